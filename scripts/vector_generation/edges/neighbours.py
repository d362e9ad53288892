"""Requests in a row, where what an adapter remembers of one must not colour the next (P.1)."""

from collections.abc import Iterator
from itertools import count, cycle

from stgen.bits import concatenated
from stgen.conformance.cases import Case
from stgen.conformance.protocol import OPERATIONS, Fields, token, word_field
from stgen.notation import from_bytes
from vector_generation.common import (
    asked,
    code_of,
    expecting,
    explicit,
    parameters,
    seeded,
    sparse,
    text,
    with_blocks,
    words_for,
)
from vector_generation.edges.containers import reveal_case
from vector_generation.edges.decoding import both
from vector_generation.edges.refusals import VALID
from vector_generation.parts.container2 import reveal_any_case
from vector_generation.parts.guided import Costs, items

Pair = tuple[Fields, Fields]
_SHAPE = "6:3,3:3,4:3,3:3,2:2"
_N, _R = 32, 14
_WITH_CODE = [name for name, operation in OPERATIONS.items() if "source" in operation.inputs]
_MOST_TRIES = 400


def neighbours() -> Iterator[Case]:
    """Cases of every part but `sender`."""
    for family in _codes, _parameters, _costs, _words, _images, _blocks, _keys, _samples:
        yield from family()
    yield from _after_refusals()


def thue_morse(length: int) -> tuple[list[int], list[int]]:
    """Two bit strings on which every polynomial hash agrees: in 32 bits from a length of 256, and
    in 64 from 2048. Sums and XORs agree too."""
    first = [i.bit_count() % 2 for i in range(length)]
    return first, [1 - bit for bit in first]


def _base(label: str, shape: str = _SHAPE) -> Fields:
    guided: Fields = {"lookahead": 2, "costs": "equal"}
    return seeded(shape) | words_for(label, shape) | parameters(2, 1, 3) | guided


def _in_a_row(name: str, why: str, operation: str, pair: Pair) -> Iterator[Case]:
    """Two answered requests, with words for which their replies differ."""
    for attempt in range(_MOST_TRIES):
        made = []
        for i, change in enumerate(pair, 1):
            fields = _base(f"{name}/{attempt}", token(change.get("shape", _SHAPE))) | change
            made.append(asked(f"pair/{name}/{i}", "P.1", "sequence", why, operation, fields))
        if made[0].reply != made[1].reply and all(case.reply.startswith("ok") for case in made):
            yield from made
            return
    raise AssertionError(f"{operation} gives one reply to both of {name}")


def _everywhere(name: str, why: str, pair: Pair) -> Iterator[Case]:
    for operation, names in OPERATIONS.items():
        if pair[0].keys() <= set(names.inputs) <= _base("").keys():
            yield from _in_a_row(name, why, operation, pair)


def _codes() -> Iterator[Case]:
    matrix = concatenated(code_of(explicit(_SHAPE, random_blocks=True)).P)
    given: Fields = {"source": {"matrix": word_field(matrix)}}
    seeds = {
        "polynomial-32": [bytes(bits) for bits in thue_morse(256)],
        "polynomial-64": [bytes(bits) for bits in thue_morse(2048)],
        "crc-32": [bytes(5), bytes.fromhex("410671db01")],  # The second is the CRC's polynomial.
        "times-31": [b"Aa", b"BB"],
        "anagram": [b"\x12\x34", b"\x34\x12"],
        "shorter": [b"ab", b"a"],
        "emptied": [b"\0", b""],
        "leading-zero": [b"\1", b"\0\1"],
        "after-zero": [b"a\0b", b"a\0c"],
        "no-text": [b"\xfe", b"\xff"],
        "letter-case": [b"a", b"A"],
    }
    pairs: dict[str, Pair] = {
        name: (seeded(_SHAPE, a), seeded(_SHAPE, b)) for name, (a, b) in seeds.items()
    }
    pairs["seed-like-matrix"] = given, seeded(_SHAPE, matrix.tobytes())
    shapes = {
        "digits": ("11:2,1:1", "1:12,1:1"),
        "transposed": ("3:2,2:1x3", "2:3,1:2x3"),
        "count": ("5:2,1:2x3,2:1x2", "5:2,1:2x2,2:1x3"),
        "cut-short": ("5:2,1:2x3,2:1", "5:2,1:2x3"),
        "same-sizes": ("5:2,2:2,2:2", "5:2,1:1,3:3"),
        "low-byte": ("5:2,1:1", "261:2,1:1"),
    }
    pairs |= {name: (seeded(a), seeded(b)) for name, (a, b) in shapes.items()}
    operations = cycle(_WITH_CODE)
    for name, pair in pairs.items():
        why = "Two codes that a careless key of a cache would take for one."
        for operation in {"digest": 0, "digest" if "64" in name else next(operations): 0}:
            yield from _in_a_row(name, why, operation, pair)
    why, pair = (
        "Shape and seed read alike when joined.",
        (seeded("5:2", b"\x11\xaa"), seeded("5:211", b"\xaa")),
    )
    yield from _in_a_row("joined", why, "digest", pair)
    for name, bit in ("first", 0), ("inner", 8 * _R + 7), ("last", len(matrix) - 1):
        other = word_field(matrix ^ from_bytes((1 << 255 - bit).to_bytes(32))[: len(matrix)])
        why = f"Two matrices that differ in their {name} bit."
        yield from _everywhere(f"matrix-{name}", why, (given, {"source": {"matrix": other}}))
    why, long = "Two seeds that differ in byte 301.", bytes(300)
    yield from _in_a_row(
        "long", why, "digest", (seeded("5:2", long + b"a"), seeded("5:2", long + b"b"))
    )
    why = "Two codes of one n and k."
    yield from _everywhere("seed", why, (seeded(_SHAPE, b"a"), seeded(_SHAPE, b"b")))
    yield from _everywhere("to-matrix", why, (seeded(_SHAPE), given))
    yield from _everywhere("blocks", why, ({"shape": _SHAPE}, {"shape": "6:3,4:3,3:3,3:3,2:2"}))


def _parameters() -> Iterator[Case]:
    for name, limits in {
        "L": ((1, 1, 3), (30, 1, 3)),
        "w1": ((1, 0, 3), (1, 4, 3)),
        "wb": ((1, 6, 2), (1, 6, 4)),
        "swapped": ((1, 2, 4), (1, 4, 2)),
        "joined": ((11, 0, 3), (1, 10, 3)),
        "L-low-bytes": ((2**16 + 1, 1, 3), (1, 1, 3)),
        "w1-low-byte": ((1, 256, 2), (1, 0, 2)),
    }.items():
        first, second = (parameters(*each) | {"shape": "3:3,2:3,3:3,1:3"} for each in limits)
        yield from _everywhere(name, "Only the parameters differ.", (first, second))
        if len(name) < 3:
            yield from _everywhere(f"{name}-back", "Only the parameters differ.", (second, first))
    for name, pair in {"guided-L": ((1, 2), (9, 2)), "D": ((1, 0), (1, 9))}.items():
        low, high = ({"list_size": L, "lookahead": D} for L, D in pair)
        yield from _everywhere(name, "Only L or D differs.", ({**low}, {**high}))
        yield from _everywhere(f"{name}-back", "Only L or D differs.", ({**high}, {**low}))


def _costs() -> Iterator[Case]:
    ones, nines = [1] * _N, [9] * _N
    lists: dict[str, tuple[Costs, Costs]] = {
        "first": (nines, [1, *nines[1:]]),
        "inner": (nines, [*nines[:15], 1, *nines[16:]]),
        "last": (nines, [*nines[1:], 1]),
        "parity": (ones, ones[_R:] + [3] * _R),
        "moved-ban": (["x", 1] * (_N // 2), [1, "x"] * (_N // 2)),
        "lifted-ban": (["x", 1] * (_N // 2), ones),
        "digits": ([1, 11] * (_N // 2), [11, 1] * (_N // 2)),
    }
    for name, (first, second) in lists.items():
        pair: Pair = {"costs": items(first)}, {"costs": items(second)}
        yield from _everywhere(f"costs-{name}", "Only the costs differ.", pair)
    a, b = ({"shape": "8:8x16", "costs": items(1 + bit for bit in t)} for t in thue_morse(256))
    yield from _everywhere("costs-polynomial", "Two lists of costs with one hash.", ({**a}, {**b}))


def _words() -> Iterator[Case]:
    for field, length in ("stego", _N), ("c0", _N), ("cover", _N), ("message", _R):
        pair: Pair = {field: sparse(length, [3])}, {field: sparse(length, [3, length - 1])}
        yield from _everywhere(field, "Only the last bit of one word differs.", pair)
    for operation in _WITH_CODE:
        for i, name in enumerate(["seed"] * 2 + ["matrix"] * 2):
            fields = _base("again") | (explicit(_SHAPE, random_blocks=True) if i > 1 else {})
            fields["costs"] = items([2, 4, 6, 8] * (_N // 4))
            why = "A request that is asked twice."
            yield asked(f"again/{name}-{i % 2 + 1}", "P.1", "sequence", why, operation, fields)


def _images() -> Iterator[Case]:
    image: Fields = {"width": 4, "height": 1, "channels": 3, "alpha": 0, "depth": 8}
    image |= {"colour_key": "254,1,7", "values": "255,0,7,254,1,0,0,7,255,7,254,1"}
    plain = image | {"colour_key": "none"}
    pairs: dict[str, Pair] = {
        "depth": (image, image | {"depth": 16}),
        "key": (image, image | {"colour_key": "254,1,1"}),
        "no-key": (image, plain),
        "alpha": (plain | {"width": 3, "alpha": 1}, plain),
        "channels": (image, image | {"width": 12, "channels": 1, "colour_key": "7"}),
    }
    for name, pair in pairs.items():
        yield from _in_a_row(name, "Two images with the same values.", "image-samples", pair)


def _blocks() -> Iterator[Case]:
    """Two B_i of one code, whose tables of patterns must not be taken for one."""
    rows = [["1", "0"][bit] for bit in thue_morse(256)[0]]
    for name, blocks, w_b in [
        ("reshaped", ["11 01 10", "110 110"], 2),
        ("reshaped-zeros", ["00 00", "0 0 0 0", "0000"], 4),
        ("same-rows", ["01 01 00", "001 001 000", "1 1 0"], 3),
        ("same-sum", ["01 10 11", "11 11 00", "10 10 10"], 2),
        ("decimal", ["0001 1100", "1011 0010", "1000 0011", "1101 0100"], 4),
        ("hex", ["00001 10010", "10001 00010", "10000 01001", "10001 01000"], 5),
        ("times-31", ["00001 00000", "00000 11111"], 5),
        ("polynomial", [" ".join(rows), " ".join(rows).translate({48: 49, 49: 48})], 1),
        ("same-columns", ["100 110 111", "001 011 111"], 2),
    ]:
        why, code = (
            "Later blocks that a careless key would take for one.",
            with_blocks("1", *blocks),
        )
        limits = 1, 0 if name == "polynomial" else 20, w_b  # So high that every pattern is used.
        yield from both(f"blocks-{name}", "5.4", "mixed", why, code, limits)


def _keys() -> Iterator[Case]:
    # The two collide under the multipliers 31 and 33, and the first one's secret starts with zero.
    key, other = (bytes(22 + 96 * bit for bit in bits) for bits in thue_morse(32))
    why = "A key as long as a secret is stretched too, and its secret starts with a zero byte."
    made = reveal_case("pair/key/1", "key sequence", why, 520, b"key", key=key)
    yield made
    fields = {**made.input, "key": word_field(from_bytes(other))}
    why = "A wrong key with the string hash of the one before."
    yield expecting("not-found", asked("pair/key/2", "C.1", "key sequence", why, "reveal", fields))


def _samples() -> Iterator[Case]:
    whole = reveal_any_case("turns", "", "", 520, 0, b"key").input
    steps: list[tuple[str | None, Fields]] = [(None, {})]
    for change in {"high_bits": sparse(520)}, {"low_bits": sparse(520)}, {"key": sparse(8)}:
        steps += [("not-found", {**change}), (None, {})]
    yield from _steps("one-field", "reveal-any", {**whole}, steps)


def _after_refusals() -> Iterator[Case]:
    """What was right for a code may be wrong for the next request, and the other way round."""
    stray: Fields = {"source": {"matrix": sparse(_R * (_N - _R), [_R * (_N - _R - 1)])}}
    faults: list[tuple[str, Fields]] = [
        ("encoding", {"source": text("seed:0")}),
        ("shape", {"shape": f"{_SHAPE},"}),
        ("matrix", stray),
        ("length", {"source": {"matrix": sparse(8)}}),
        ("length", {"stego": sparse(_N + 1)}),
        ("length", {"c0": sparse(_N + 1)}),
        ("length", {"message": sparse(_R + 1)}),
        ("radius", {"round_limit": 1}),
        ("parameter", {"list_size": 0}),
        ("not-found", {"costs": items("x" * _N)}),
    ]
    for operation in "digest", "extract", "decode", "embed", "guided-decode":
        steps: list[tuple[str | None, Fields]] = [(None, {})]
        for kind, fault in faults:
            if fault.keys() <= set(OPERATIONS[operation].inputs):
                steps += [(kind, fault), (kind, fault), (None, {})]
        yield from _steps("refusals", operation, _base("refusals"), steps)
    for operation in "decode", "embed":
        steps = [
            (None, {}),
            ("limit", {"start_limit": 3}),
            ("limit", {"round_limit": 3}),
            (None, {}),
        ]
        fields = _base("limits", "184:1x2") | parameters(1, 0, 1)
        yield from _steps("limits", operation, fields, steps)
    steps = [(None, {}), ("limit", {"lookahead": 20}), (None, {})]
    yield from _steps("limits", "guided-embed", _base("limits", "240:20"), steps)
    whole = reveal_case("", "", "", 520, b"key").input
    empty: Fields = {"key": sparse(0)}
    steps = [(None, {}), ("parameter", empty), ("parameter", empty), (None, {})]
    steps += [("not-found", {"low_bits": VALID["low_bits"]}), (None, {})]
    yield from _steps("refusals", "reveal", {**whole}, steps)


def _steps(
    name: str, operation: str, fields: Fields, steps: list[tuple[str | None, Fields]]
) -> Iterator[Case]:
    why = "Refusals and right requests on one code or key take turns."
    for i, (kind, change) in zip(count(1), steps):
        made = asked(f"turns/{name}-{i}", "P.1 7.2", "sequence", why, operation, fields | change)
        yield expecting(kind, made)
