"""Derivation, digests and extraction at the ends of their ranges, and every way to write them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from stgen.conformance.cases import Case
from stgen.conformance.protocol import OPERATIONS, Fields, token
from stgen.construction import n_and_k, stream_input
from stgen.limits import MAX_LINE
from stgen.notation import parse_shape
from vector_generation.common import (
    asked,
    code_of,
    expecting,
    explicit,
    noise,
    noisy,
    parameters,
    seeded,
    sparse,
    text,
    words_for,
)

LONGEST = seeded("1:1x8192")
"""The greatest v and the greatest k·r. It is slow to derive, so its cases stand together."""
_SHAKE_BLOCK = 136
_LARGEST_MATRIX = 1 << 16
"""The most bits of a derived P that a vector spells out."""
_SHAPES = {
    "tallest": ("16383:1", "The greatest k_1 and k."),
    "widest": ("1:16383", "The greatest n_1 and r."),
    "tallest-later": ("1:1,16381:1", "The greatest later k_i."),
    "widest-later": ("1:1,1:16381", "The greatest later n_i."),
    "later-63-64-65": ("3:2,63:63,64:64,65:65", "Later blocks near the size of a machine word."),
    "later-31-32-33": ("3:2,31:31,32:32,33:33", "Later blocks near the size of a machine word."),
    "later-255-256-257": ("3:2,255:257,256:256,257:255", "Later sizes that need a second byte."),
    "first-256": ("256:256", "Sizes whose low byte is zero, and a P of exactly 2^16 bits."),
    "first-129": ("129:200,130:128", "Sizes that are negative as signed bytes."),
    "repeated-first": ("4:3x3", "Only the first block of a run is random."),
    "returning-first": ("4:3,2:1,4:3", "A later block of the first one's size is all ones."),
    "255-blocks": ("1:1x255", "The greatest v in one byte."),
    "256-blocks": ("1:1x256", "A v whose low byte is zero."),
    "unfolded": (",".join(["1:1,2:1"] * 550), "A shape of 1100 runs."),
    "low-rate": ("80:1,19:1x815", "A long code of rate 1/20."),
}


def codes() -> Iterator[Case]:
    """The cases of the level `extraction`, and each operation's forms."""
    yield from _seeds()
    yield from _hash_blocks()
    yield from _shapes()
    yield from _longest_lines()
    yield from _forms()


def _ask(name: str, clauses: str, flags: str, why: str, operation: str, fields: Fields) -> Case:
    return expecting(None, asked(name, clauses, flags, why, operation, fields))


def _seeds() -> Iterator[Case]:
    shape = "9:5,1:2"
    overhead = len(stream_input(parse_shape(shape), b""))
    edges = [blocks * _SHAKE_BLOCK + d - overhead for blocks in (1, 2, 3) for d in range(-2, 3)]
    for size in sorted({1, 7, 8, 9, 31, 32, 33, 64, 65, 127, 128, 255, 256, 257, *edges}):
        seed = noise("seed", 8 * size).tobytes()
        why = f"A seed of {size} bytes, each a prefix of the next; {size + overhead} are absorbed."
        made = _ask(f"seed-length-{size}", "3.3", "seed", why, "matrix", seeded(shape, seed))
        yield replace(made, working={"stream_input": stream_input(parse_shape(shape), seed).hex()})
    seeds = {
        "one-zero": b"\0",
        "two-zeros": b"\0\0",
        "spaces": b" a\r\n",
        "decomposed": "e\u0301".encode(),
        "hex-text": b"00ff",
        "every-byte": bytes(range(256)),
    }
    for operation in "matrix", "digest", "extract", "embed", "decode":
        fields = words_for("seed", shape) | parameters(4)
        for name, seed in (seeds | {"none": b""}).items():
            why = "A seed is bytes, and is used as it is."
            yield _ask(f"seed-{name}", "3.3", "seed", why, operation, fields | seeded(shape, seed))
        for size in 4097, 65536, 65537:
            code: Fields = {"shape": shape, "source": {"seed": noisy("seed", 8 * size)}}
            why = f"A seed of {size} bytes."
            yield _ask(f"seed-length-{size}", "3.3", "seed", why, operation, fields | code)


def _hash_blocks() -> Iterator[Case]:
    for blocks in 1, 2:
        for offset in -16, -9, -8, -7, -1, 0, 1, 8, 9:
            bits = 8 * _SHAKE_BLOCK * blocks + offset
            why = f"The stream and the flat form have {bits} bits; a SHAKE256 block has 1088."
            for operation in "matrix", "digest":
                code = seeded(f"{bits}:1")
                yield _ask(f"flat-{bits}-bits", "3.4 3.7", "hash-block", why, operation, code)
    yield _ask(
        "shortest-line", "P.1", "range", "The shortest request.", "digest", seeded("1:1", b"")
    )
    for bits in range(1, 10):
        why = f"A flat form of {bits} bits."
        yield _ask(f"flat-{bits}-bits", "3.7", "", why, "digest", seeded(f"1:{bits}"))
    why = "A flat form of zero bytes alone."
    zeros: Fields = {"shape": "8:8,8:8", "source": {"matrix": sparse(256)}}
    for operation in "matrix", "digest", "extract":
        fields = zeros | words_for("zero-matrix", "8:8,8:8")
        yield _ask("zero-matrix", "3.2 3.7", "constant", why, operation, fields)
    for name, byte in ("starts", 0), ("ends", -1):
        codes = (seeded("16:2", i.to_bytes(2)) for i in count())
        code = next(code for code in codes if bytes.fromhex(code_of(code).digest)[byte] == 0)
        why = f"A digest that {name} with a zero byte."
        yield _ask(f"{name}-with-zero", "3.7", "", why, "digest", code)


def _shapes() -> Iterator[Case]:
    for name, (shape, why) in _SHAPES.items():
        fields = seeded(shape) | words_for(name, shape)
        n, k = n_and_k(parse_shape(shape))
        for operation in ["matrix"] * (k * (n - k) <= _LARGEST_MATRIX) + ["digest", "extract"]:
            yield _ask(name, "3.3 3.4 4.1", "range", why, operation, fields)
    why = "The greatest v, and the largest matrix."
    for operation in "digest", "extract":
        fields = LONGEST | words_for("most-blocks", "1:1x8192")
        yield _ask("most-blocks", "3.4 4.1 7.1", "range limit slow", why, operation, fields)
    for shape in "3:3,2:3,2:3,1:1", "70:65,66:3,2:70":
        why = "A given P is used whole, whatever its blocks are."
        fields = explicit(shape, random_blocks=True) | words_for(shape, shape)
        for operation in "matrix", "digest", "extract":
            yield _ask(f"given-{shape[:2].strip(':')}", "3.2", "mixed", why, operation, fields)
    for k, r in [(k, r) for k in (1, 63, 64, 65, 128) for r in (1, 63, 64, 65, 128, 192)]:
        why = f"The parity bits start at bit {k} and number {r}."
        fields = seeded(f"{k}:{r}") | words_for(f"{k}-{r}", f"{k}:{r}")
        yield _ask(f"k-{k}-r-{r}", "2.2 4.1", "word-size", why, "extract", fields)
    for name, stego in {"zero-message": sparse(600), "last-bit-only": sparse(600, [599])}.items():
        why = "Leading zero bytes of a result are written."
        fields = seeded("300:300") | {"stego": stego}
        yield _ask(name, "1.2 4.1", "constant", why, "extract", fields)


def _longest_lines() -> Iterator[Case]:
    size = (MAX_LINE - len("digest 160:16 seed:\n")) // 2
    code: Fields = {"shape": "160:16", "source": {"seed": noisy("line", 8 * size)}}
    why = "A request of exactly 2^20 bytes with its LF."
    yield _ask("longest-line", "P.1 3.3", "range limit", why, "digest", code)
    for operation, k, r in ("matrix", 2047, 2048), ("digest", 1100, 1001), ("extract", 1100, 1001):
        flat, shape = noisy("line", k * r), f"{k}:{r}"
        code = {"shape": shape, "source": {"matrix": flat}}
        why = f"A given matrix of {k * r} bits."
        made = _ask(
            "long-line", "P.1 3.2", "range", why, operation, code | words_for("line", shape)
        )
        echoes = made.reply == f"ok {token(flat)}"
        yield replace(made, expected={"matrix": flat}) if echoes else made


def _forms() -> Iterator[Case]:
    shape = "10:2,1:2x10"
    plain = seeded(shape, b"\xab\xcd\xef") | words_for("forms", shape) | parameters(10)
    matrix = token(explicit(shape)["source"]).removeprefix("matrix:")
    forms: dict[str, tuple[str, Fields]] = {
        "leading-zeros": ("Leading zeros are not octal.", {"shape": "010:02,01:02x010"}),
        "18-digit-shape": ("Each number may have 18 digits.", {"shape": _padded_shape()}),
        "split-runs": ("Runs need not be folded.", {"shape": "10:2x1,1:2x4,1:2,1:2x05"}),
        "capital-seed": ("Hex may be in capitals.", {"source": {"seed": "ABcDEF"}}),
        "capital-matrix": ("Hex may be in capitals.", {"source": text(f"matrix:{matrix.upper()}")}),
        "padded-matrix": ("A length may start with 0.", {"source": text(f"matrix:0{matrix}")}),
        "padded-numbers": (
            "Numbers may have 18 digits, and are not octal.",
            {name: text(f"{plain[name]:018}") for name in parameters()},
        ),
    }
    for name in "stego", "cover", "c0", "message":
        word = token(plain[name])
        why = "A word may have capitals, and a length of 18 digits."
        forms[f"padded-{name}"] = why, {name: text("0" * 16 + word.upper())}
    for operation, names in OPERATIONS.items():
        for name, (why, form) in forms.items():
            if form.keys() <= set(names.inputs) <= plain.keys():
                yield _ask(f"form/{name}", "1.2 3.1 P.2", "form", why, operation, plain | form)


def _padded_shape() -> str:
    return f"{10:018}:{2:018},{1:018}:{2:018}x{10:018}"
