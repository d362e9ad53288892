"""Every fault of a request, alone and by the least amount, in every operation that can have it."""

from collections.abc import Iterator
from dataclasses import dataclass

from stgen.bits import concatenated
from stgen.conformance import adapter
from stgen.conformance.cases import Case
from stgen.conformance.protocol import OPERATIONS, SKIP, Fields, request_line, token
from stgen.construction import stairs
from stgen.limits import MAX_LENGTH, MAX_PARAMETER
from vector_generation.common import (
    EXAMPLE,
    KEY,
    PART_OF,
    case,
    code_of,
    expecting,
    explicit,
    listed,
    number,
    parameters,
    seeded,
    sparse,
    text,
    with_blocks,
    with_ones,
    words_for,
)

_WORDS = {
    "stego": 12,
    "cover": 12,
    "c0": 12,
    "message": 6,
    "low_bits": 484,
    "high_bits": 484,
    "key": 64,
}
VALID: Fields = {
    **seeded(EXAMPLE),
    **parameters(),
    **{name: sparse(length) for name, length in _WORDS.items()},
    "key": {"length": 64, "hex": KEY.hex()},
    "lookahead": 3,
    "costs": "equal",
    **dict.fromkeys(["width", "height", "channels", "alpha"], 1),
    "depth": 8,
    "colour_key": "none",
    "values": "1,1",
    "least": 0,
    "greatest": 255,
    "samples": listed("samples", 480, [4, 5]),
    **dict.fromkeys(["up_costs", "down_costs"], "equal"),
    "payload": sparse(0),
    "name": "1001-507",
    "cover_length": 40,
    "message_length": 12,
}
"""A right value for each field of any operation."""
_DECODERS = ("decode", "embed")
_GUIDED = ("guided-decode", "guided-embed")
_WITHOUT_WORDS = ("matrix", "digest", "theorem1")

_BAD_NUMBERS = {
    "plus": "+{}",
    "minus": "-{}",
    "point": "{}.0",
    "exponent": "{}e0",
    "hex": "0x{}",
    "underscore": "0_{}",
    "suffix": "{}z",
    "19-digits": "{:019}",
}
_BAD_SHAPES = {
    "zero-k-first": "0:2,4:2,2:2",
    "zero-n-first": "4:0,1:4,1:2",
    "zero-k-last": "4:2,2:2,0:2",
    "zero-n-last": "4:2,1:4,1:0",
    "zero-count": "4:2,9:9x0,1:2x2",
    "zeros-count": "4:2,1:2x2,1:1x00",
    "leading-comma": ",4:2,1:2x2",
    "double-comma": "4:2,,1:2x2",
    "trailing-comma": "4:2,1:2x2,",
    "no-k": "4:2,:2x2",
    "no-n": "4:2,1:x2",
    "no-count": "4:2,1:2,1:2x",
    "no-colon": "4:2,1x2",
    "two-colons": "4:2:1,1:2x2",
    "two-counts": "4:2,1:2x2x1",
    "count-first": "4:2,2x1:2",
    "semicolon": "4:2;1:2x2",
    "star": "4:2,1:2*2",
    "preset-name": "1001-507",
    "19-digit-k": f"{4:019}:2,1:2x2",
    "19-digit-n": f"4:{2:019},1:2x2",
    "19-digit-count": f"4:2,1:2x{2:019}",
    "plus-k": "+4:2,1:2x2",
    "plus-n": "4:+2,1:2x2",
    "plus-count": "4:2,1:2x+2",
    "minus-k": "4:2,-1:2x2",
    "minus-count": "4:2,1:2x-2",
    "point": "4:2.0,1:2x2",
    "underscore": "0_4:2,1:2x2",
    "suffix": "4:2,1:2x2z",
}
_HUGE_SHAPES = {
    **{f"k-wraps-{bits}": f"{2**bits + 4}:2" for bits in (16, 31, 32, 53)},
    **{f"n-wraps-{bits}": f"4:2,1:{2**bits + 2}" for bits in (16, 31, 32, 53)},
    **{f"count-wraps-{bits}": f"4:2,1:2x{2**bits + 2}" for bits in (16, 31, 32, 53)},
    "product-wraps-16": "4:2,128:128x256",
    "product-wraps-32": f"4:2,1:1x{2**31}",
    "product-wraps-64": f"4:2,16:16x{2**59}",
    "sum-wraps-16": "4:2" + ",8192:8192" * 4,
    "sum-wraps-64": "4:2" + f",{2**59}:{2**59}" * 16,
    "18-nines": f"{10**18 - 1}:{10**18 - 1}x{10**18 - 1}",
}


@dataclass(frozen=True)
class _Fault:
    """Fields that replace valid ones, in each operation that has them all or in those named."""

    name: str
    kind: str
    clause: str
    why: str
    fields: Fields
    operations: tuple[str, ...] = ()


def refusals() -> Iterator[Case]:
    """The cases, each checked against the class that it is meant to show."""
    for family in _shapes, _sources, _stairs, _words, _numbers, _blocks, _presets:
        for fault in family():
            having = (o for o in PART_OF if fault.fields.keys() <= set(OPERATIONS[o].inputs))
            for operation in fault.operations or having:
                name, clauses = f"invalid/{operation}/{fault.name}", f"{fault.clause} 7.2"
                if operation in _GUIDED and fault.clause in ("5.1", "7.1"):
                    clauses = "G.1 7.2"
                part, fields = PART_OF[operation], VALID | fault.fields
                if operation == "embed" and fault.kind == "length" and fault.clause == "4.2":
                    part = "interoperable"
                made = case(name, part, clauses, "invalid", fault.why, operation, **fields)
                yield expecting(fault.kind, made)
    yield from _lines()


def _shapes() -> Iterator[_Fault]:
    for name, shape in _BAD_SHAPES.items():
        yield _Fault(f"shape-{name}", "shape", "3.1", f"{shape} is no shape.", {"shape": shape})
    for name, shape in _HUGE_SHAPES.items():
        why = "n is far past its limit, and small again in a narrow integer."
        yield _Fault(name, "limit", "7.1", why, {"shape": shape}, _WITHOUT_WORDS)
    for name, shape, n, r in [
        ("tall", "16384:1", MAX_LENGTH + 1, 1),
        ("wide", "1:16384", MAX_LENGTH + 1, MAX_LENGTH),
        ("last-run", "16380:1,1:1,1:1", MAX_LENGTH + 1, 3),
        ("first-run", "112:1x145", MAX_LENGTH + 1, 145),
        ("by-16-bits", "65540:2", 2**16 + 6, 2),
    ]:
        words: Fields = {word: sparse(n) for word in ("stego", "cover", "c0")}
        fields: Fields = {"shape": shape, "message": sparse(r), **words, **parameters(1, 0, 1)}
        every = (*_WITHOUT_WORDS, "extract", *_DECODERS, *_GUIDED)
        yield _Fault(f"too-long-{name}", "limit", "7.1", f"n = {n}.", fields, every)


def _sources() -> Iterator[_Fault]:
    flat = token(explicit(EXAMPLE)["source"]).removeprefix("matrix:")
    sources = {
        "odd-seed": "seed:000",
        "seed-letter": "seed:0g",
        "seed-sign": "seed:+f",
        "seed-prefix": "seed:0x00",
        "seed-colon": "seed:00:00",
        "seed-as-word": "seed:8:00",
        "seed-no-colon": "seed",
        "seed-bare": "00",
        "seed-capitals": "SEED:00",
        "other-kind": "rows:00",
        "longer-kind": "seeds:00",
        "matrix-empty": "matrix:",
        "matrix-no-length": f"matrix:{flat[3:]}",
        "matrix-padding": f"matrix:{flat[:-1]}1",
        "matrix-few-digits": f"matrix:{flat[:-2]}",
        "matrix-many-digits": f"matrix:{flat}00",
    }
    for name, source in sources.items():
        operations = () if name in ("odd-seed", "matrix-padding") else ("digest", "extract")
        why = f"{source} is no source."
        yield _Fault(name, "encoding", "P.2", why, {"source": text(source)}, operations)
    for bits in 0, 30, 35, 37, 40, 42, 48, 36 + 2**16:
        why = f"P has {bits} bits, not 36."
        yield _Fault(
            f"matrix-{bits}-bits", "length", "3.2", why, {"source": {"matrix": sparse(bits)}}
        )


def _stairs() -> Iterator[_Fault]:
    for label, shape in {"small": "2:2,2:1,1:2,3:1", "wide": "2:1,1:1x130,3:1"}.items():
        code = code_of(explicit(shape))
        r = code.n - code.k
        below = [
            (row, column)
            for rows, columns in stairs(code.shape)
            for row in range(rows.start, rows.stop)
            for column in range(columns.start)
        ]
        if label == "wide":
            columns = 0, 7, 8, 31, 32, 63, 64, 65, 127, 128, 130
            below = [(134, c) for c in columns] + [(65, 63), (66, 64), (66, 0), (133, 70)]
        for i, (row, column) in enumerate(below):
            flat = concatenated(code.P)
            ones = [row * r + column] + ([*flat.search(1)] if label == "small" else [])
            fields: Fields = {"shape": shape, "source": {"matrix": sparse(len(flat), ones)}}
            fields |= words_for(label, shape)
            others = (
                ("matrix", "digest", *_DECODERS, *_GUIDED) if i in (0, 9, len(below) - 1) else ()
            )
            why = f"The only 1 below the stairs is in row {row}, column {column}."
            name = f"stray-{label}-{row}-{column}"
            yield _Fault(name, "matrix", "3.2", why, fields, ("extract", *others))
    for name, cells in {
        "column": [(2, 0), (3, 0)],
        "row": [(2, 0), (2, 1)],
        "limbs": [(2, 3), (2, 67)],
        "square": [(2, 0), (2, 64), (3, 0), (3, 64)],
        "blocks": [(3, 5), (4, 5)],
        "byte": [(2, column) for column in range(8)],
        "limb": [(3, column) for column in range(64)],
    }.items():
        why, fields = "Ones below the stairs do not cancel.", with_ones("2:70,2:1,1:1", cells)
        yield _Fault(f"strays-{name}", "matrix", "3.2", why, fields, ("digest",))
    for edge, step in (1, 1), (63, 1), (191, 5):
        shape = f"1:{edge},1:1"
        for column in range(0, edge, step):
            fields = with_ones(shape, [(1, column)])
            why = f"Of {edge} bits below the stairs, only bit {column} is 1."
            yield _Fault(f"stray-{column}-of-{edge}", "matrix", "3.2", why, fields, ("matrix",))


def _words() -> Iterator[_Fault]:
    for name, length in _WORDS.items():
        digits = token(VALID[name]).partition(":")[2]
        forms = {
            "few-digits": f"{length}:{digits[:-2]}",
            "odd-digits": f"{length}:{digits[:-1]}",
            "extra-digit": f"{length}:{digits}0",
            "many-digits": f"{length}:{digits}00",
            "letter": f"{length}:g{digits[1:]}",
            "sign": f"{length}:+{digits[1:]}",
            "no-colon": digits,
        }
        if name not in ("stego", "cover", "c0"):
            forms |= {"empty-with-digits": "0:00", "colon-alone": ":"}
        if length % 8:
            last = int(digits[-2:], 16)
            for bit in 0, -length % 8 - 1:
                forms[f"unused-bit-{bit}"] = f"{length}:{digits[:-2]}{last | 1 << bit:02x}"
        if name == "stego":
            forms |= {f"character-{ord(c)}": f"12:0{c}00" for c in "/:@G`-_x"}
            forms |= {f"length-{k}": f"{form.format(12)}:0000" for k, form in _BAD_NUMBERS.items()}
            forms |= {f"length-wraps-{bits}": f"{2**bits + 12}:0000" for bits in (16, 32, 59)}
            forms |= {
                "no-length": ":0000",
                "prefix": "12:0x0000",
                "suffix": "12:0000:",
                "bare": "0",
            }
        for form, word in forms.items():
            why = f"The {name.replace('_', ' ')} field is no word."
            yield _Fault(f"{name}-{form}", "encoding", "1.2", why, {name: text(word)})
    for n in range(9, 16):
        why = f"The first unused bit of a word of {n} bits is set."
        fields = seeded(f"{n - 1}:1") | {"stego": text(f"{n}:00{1 << 15 - n:02x}")}
        yield _Fault(f"unused-after-{n}", "encoding", "1.2", why, fields)
    for name, clause in {"stego": "4.1", "cover": "4.2", "message": "4.2", "c0": "5.1"}.items():
        right = _WORDS[name]
        for length in sorted(
            {0, 6, 12, right - 1, right + 1, right + 8, right + 256, right + 2**16}
        ):
            if length != right:
                why = f"The {name} field has {length} bits, not {right}."
                yield _Fault(f"{name}-{length}-bits", "length", clause, why, {name: sparse(length)})
    for length in 1, 4, 7, 9, 63, 65:
        why = f"A key of {length} bits is not whole bytes."
        yield _Fault(f"key-{length}-bits", "length", "P.3", why, {"key": sparse(length, [0])})


def _numbers() -> Iterator[_Fault]:
    why = "A number has no sign, even if it is 0."
    for name in "start_limit", "lookahead":
        yield _Fault(f"{name}-minus-zero", "encoding", "P.2", why, {name: text("-0")})
    names = {"list_size": "L", "start_limit": "w1", "round_limit": "wb"}
    for field, name in (
        names | {"cover_length": "n", "message_length": "r", "lookahead": "D"}
    ).items():
        for i, (form, pattern) in enumerate(_BAD_NUMBERS.items()):
            if name in ("L", "n", "D") or i < 2 or form == "19-digits":
                written = pattern.format(VALID[field])
                why = f"{written} is no number."
                yield _Fault(f"{name}-{form}", "encoding", "P.2", why, {field: text(written)})
    for field, name in names.items():
        if name != "w1":
            yield _Fault(f"{name}-0", "parameter", "5.1", f"{name} = 0.", {field: 0})
            why = f"{name} = 0 is refused even if no later block would use it."
            fields = seeded("6:6") | {field: 0}
            operations = (*_DECODERS, "theorem1")
            yield _Fault(f"{name}-0-one-block", "parameter", "5.1", why, fields, operations)
        for value in MAX_PARAMETER + 1, 2**31 + 2, 2**32, 2**32 + 2, 2**53 + 2, 10**18 - 1:
            why = f"{name} = {value}."
            yield _Fault(f"{name}-{value}", "limit", "7.1", why, {field: number(value)})


def _blocks() -> Iterator[_Fault]:
    """Clauses 5.8 and 7.1. The words are zero, so only the block is at fault."""

    def fault(name: str, kind: str, why: str, code: Fields, w_1: int, w_b: int) -> _Fault:
        built = code_of(code)
        fields = code | parameters(4, w_1, w_b) | {"message": sparse(built.n - built.k)}
        fields |= {"cover": sparse(built.n), "c0": sparse(built.n)}
        return _Fault(name, kind, "5.8" if kind == "radius" else "7.1", why, fields, _DECODERS)

    good, bad = "011 101 110 111", "011 101 110 110"
    for name, blocks in {
        "second": [good, bad, good, good],
        "middle": [good, good, bad, good],
        "last": [good, good, good, bad],
        "as-the-first": [bad, bad],
        "zero-syndromes": ["1", "00 00 00"],
        "two-checks": ["1", "11", "10"],
    }.items():
        why = "One later block misses a syndrome at w_b = 1, though others of its size do not."
        yield fault(f"radius-{name}", "radius", why, with_blocks(*blocks), 3, 1)
    for n_i in 3, 5, 7, 9, 17, 19:
        why = f"An all-ones block of {n_i} checks has radius w_b + 1."
        yield fault(f"radius-{n_i}-checks", "radius", why, seeded(f"2:1,1:{n_i}"), 2, n_i // 2)
    why = "Only the last of 300 blocks is at fault."
    yield fault("radius-late", "radius", why, seeded("1:1x299,1:3"), 2, 1)
    for n_i in 21, 31, 32, 33, 63, 64, 65, 257:
        why = f"A later block of {n_i} checks, with few patterns."
        yield fault(f"later-{n_i}-checks", "radius", why, seeded(f"2:1,1:{n_i}"), 2, 1)
        why = f"A first block of {n_i} checks."
        yield fault(f"first-{n_i}-checks", "limit", why, seeded(f"1:{n_i}"), 0, 1)
    for length, weight in [
        (21, 11), (21, 21), (32, 32), (33, 33), (64, 64), (65, 65), (72, 4), (185, 3), (1448, 2),
        (4000, 3), (16000, MAX_PARAMETER),
    ]:  # fmt: skip
        why = f"The words of {length} bits and weight at most {weight} are too many."
        name, block = f"{length}-{weight}", f"{length - 1}:1"
        yield fault(f"first-patterns-{name}", "limit", why, seeded(block), weight, 1)
        yield fault(f"later-patterns-{name}", "limit", why, seeded(f"1:1,{block},1:1"), 0, weight)
    why = "Only the last block has too many patterns, though no w_i would admit them."
    yield fault("last-patterns", "limit", why, seeded("1:1x3,184:1"), 0, 3)
    for name, shape, bits in ("2", "1446:2", 2892), ("3", "182:3", 546), ("11", "10:11", 110):
        why = "w_1 = 0, but the radius of C_1, whose B_1 is zero, gives too many patterns."
        code: Fields = {"shape": shape, "source": {"matrix": sparse(bits)}}
        yield fault(f"first-radius-{name}", "limit", why, code, 0, 1)


def _presets() -> Iterator[_Fault]:
    names = "1001 1001- 1001-50 1001-5070 01001-507 1001-0507 +1001-507 507-1001 1001_507 "
    names += "1001-507-1 1001-507x 1000-507 14:1,1:1x493 constructor"
    names += " 001-507 99-603 -507 507 - 1 1001-757 1000-0 1001-494 1001--507 __proto__ 1001:507"
    for i, name in enumerate(names.split(), 1):
        yield _Fault(f"name-{i}", "preset", "3.6", f"{name} is not in the table.", {"name": name})


def _lines() -> Iterator[Case]:
    def line(name: str, part: str, why: str, request: str) -> Case:
        operation, reply = request.split()[0], adapter.answer(request)
        expected: Fields = SKIP if reply == "skip" else {"error": reply.removeprefix("error ")}
        fields = {"line": text(request)}
        return Case(f"invalid/{name}", why, part, ["P.1"], ["invalid"], operation, fields, expected)

    for operation, part in PART_OF.items():
        valid = request_line(operation, VALID)
        for name, why, request in [
            ("missing-field", "The last field is missing.", valid.rpartition(" ")[0]),
            ("no-field", "Every field is missing.", operation),
            ("extra-field", "There is a field too many.", f"{valid} 1"),
        ]:
            yield expecting("encoding", line(f"{operation}/{name}", part, why, request))
    yield line("hello-2", "extraction", "Another version gets skip.", "hello 2")
    for version in "01", "x", "0", "10", "1x", "+1":
        name, why = f"hello-{version.replace('+', 'plus-')}", "A version is compared as text."
        yield line(name, "extraction", why, f"hello {version}")
    for name in "unheard", "digests", "diges", "DIGEST", "xdigest", "constructor", "__proto__":
        why = "An unknown operation gets skip, so that the protocol can grow."
        yield line(f"operation-{name}", "extraction", why, f"{name} 1:1 seed:")
