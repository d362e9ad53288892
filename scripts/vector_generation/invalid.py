"""Cases that must be refused. Each has exactly one fault."""

from collections.abc import Iterator

from stgen.bits import indicator
from stgen.conformance.cases import Case
from stgen.conformance.protocol import Fields, word_field
from vector_generation.common import EXAMPLE, PART_OF, case, expecting, explicit, parameters, seeded

_PARTS = PART_OF | {"embed": "interoperable"}


def _zeros(length: int) -> Fields:
    return word_field(indicator(length))


def _decoding(shape: str, n: int, w_1: int = 2, w_b: int = 2) -> Fields:
    return {**seeded(shape), **parameters(4, w_1, w_b), "c0": _zeros(n)}


def _matrix(length: int, digits: str) -> Fields:
    return {"source": {"matrix": {"length": length, "hex": digits}}}


_VALID: Fields = {
    **explicit(EXAMPLE),
    **parameters(),
    **{name: _zeros(12) for name in ("stego", "cover", "c0")},
    "message": _zeros(6),
}
_FAULTS: list[tuple[str, str, str, str, str, Fields]] = [
    (
        "unknown-preset",
        "preset",
        "preset",
        "3.6",
        "A preset is named n-k, not n-(n-k).",
        {"name": "1001-494"},
    ),
    (
        "short-stego",
        "extract",
        "length",
        "4.1",
        "One bit short, in as many bytes.",
        {"stego": _zeros(11)},
    ),
    (
        "long-stego",
        "extract",
        "length",
        "4.1",
        "One bit long, in as many bytes.",
        {"stego": _zeros(13)},
    ),
    ("empty-stego", "extract", "length", "4.1", "A word of no bits.", {"stego": _zeros(0)}),
    (
        "padding",
        "extract",
        "encoding",
        "1.2",
        "An unused bit is set.",
        {"stego": {"length": 12, "hex": "0001"}},
    ),
    (
        "few-digits",
        "extract",
        "encoding",
        "1.2",
        "A byte is missing.",
        {"stego": {"length": 12, "hex": "00"}},
    ),
    (
        "many-digits",
        "extract",
        "encoding",
        "1.2",
        "A byte too many.",
        {"stego": {"length": 12, "hex": "000000"}},
    ),
    (
        "not-hex",
        "extract",
        "encoding",
        "1.2",
        "A letter past f.",
        {"stego": {"length": 12, "hex": "0g00"}},
    ),
    ("odd-seed", "matrix", "encoding", "1.2", "Half a byte of seed.", {"source": {"seed": "abc"}}),
    ("no-rows", "matrix", "shape", "3.1", "A block with k_i = 0.", seeded("4:2,0:2")),
    ("no-columns", "matrix", "shape", "3.1", "A block with n_i = 0.", seeded("4:0,1:2")),
    ("empty-run", "matrix", "shape", "3.1", "A run of no blocks.", seeded("4:2,1:2x0")),
    ("half-a-block", "matrix", "shape", "3.1", "A block without n_i.", seeded("4:2,1")),
    ("shape-junk", "matrix", "shape", "3.1", "A letter after the shape.", seeded("4:2z")),
    ("w1-too-large", "decode", "limit", "7.1", "w_1 = 2^20 + 1.", parameters(w_1=(1 << 20) + 1)),
    ("wb-too-large", "decode", "limit", "7.1", "w_b = 2^20 + 1.", parameters(w_b=(1 << 20) + 1)),
    (
        "first-radius-20",
        "decode",
        "limit",
        "7.1",
        "The radius of C_1 passes the limit at n_1 = 20.",
        _decoding("1:20", 21, w_1=0),
    ),
    (
        "empty-key",
        "reveal",
        "parameter",
        "C.1",
        "A key of no bytes.",
        {"key": _zeros(0), "low_bits": _zeros(480)},
    ),
    ("one-too-long", "digest", "limit", "7.1", "n = 16385.", seeded("14:1,1:1x8185")),
    ("huge-block", "digest", "limit", "7.1", "k_1 wraps to 4 in 32 bits.", seeded("4294967300:2")),
    (
        "huge-run",
        "digest",
        "limit",
        "7.1",
        "A run too long to allocate.",
        seeded("4:2,1:1x1000000000000"),
    ),
    (
        "matrix-size",
        "extract",
        "length",
        "3.2",
        "P has 35 bits, not 36.",
        _matrix(35, "0000000000"),
    ),
    (
        "no-staircase",
        "extract",
        "matrix",
        "3.2",
        "A 1 just left of B_3.",
        _matrix(36, "0000000040"),
    ),
    ("short-cover", "embed", "length", "4.2", "The cover is one bit short.", {"cover": _zeros(11)}),
    (
        "short-message",
        "embed",
        "length",
        "4.2",
        "A short message is not padded.",
        {"message": _zeros(5)},
    ),
    (
        "long-message",
        "embed",
        "length",
        "4.2",
        "A long message is not cut.",
        {"message": _zeros(7)},
    ),
    (
        "short-c0",
        "decode",
        "length",
        "5.1",
        "c_0 is a whole word, not a syndrome.",
        {"c0": _zeros(6)},
    ),
    ("L-zero", "decode", "parameter", "5.1", "L = 0.", parameters(0)),
    ("wb-zero", "decode", "parameter", "5.1", "w_b = 0.", parameters(w_b=0)),
    ("L-too-large", "decode", "limit", "7.1", "L = 2^20 + 1.", parameters((1 << 20) + 1)),
    (
        "L-wraps",
        "decode",
        "limit",
        "7.1",
        "L wraps to 256 in 32 bits.",
        parameters((1 << 32) + 256),
    ),
    (
        "radius",
        "decode",
        "radius",
        "5.8",
        "Radius 2 at w_b = 1, though this word would decode.",
        _decoding("4:2,1:3", 10, w_b=1),
    ),
    (
        "radius-3",
        "decode",
        "radius",
        "5.8",
        "Radius 3 at w_b = 2, in a middle block.",
        _decoding("4:2,1:5,1:1", 14),
    ),
    (
        "first-patterns",
        "decode",
        "limit",
        "7.1",
        "Step 1 has 2^41 patterns.",
        _decoding("40:1", 41, w_1=41),
    ),
    (
        "later-patterns",
        "decode",
        "limit",
        "7.1",
        "Step 2 has over 2^20 patterns.",
        _decoding("2:1,1447:1", 1451),
    ),
    (
        "first-radius",
        "decode",
        "limit",
        "7.1",
        "Step 1 could repeat past the limit.",
        _decoding("2:40", 42),
    ),
    ("theorem1-L-zero", "theorem1", "parameter", "6.2", "L = 0.", parameters(0)),
    (
        "rate-low",
        "size",
        "parameter",
        "3.9",
        "Just below 1/20.",
        {"cover_length": 1001, "message_length": 50},
    ),
    (
        "rate-high",
        "size",
        "parameter",
        "3.9",
        "Just above 4/5.",
        {"cover_length": 1000, "message_length": 801},
    ),
    (
        "size-too-long",
        "size",
        "limit",
        "3.9",
        "n = 16385.",
        {"cover_length": 16385, "message_length": 8000},
    ),
]


def invalid() -> Iterator[Case]:
    """The refusals, each checked against the class that it is meant to show."""
    for name, operation, kind, clause, why, fault in _FAULTS:
        part, fields = _PARTS[operation], _VALID | fault
        made = case(f"invalid/{name}", part, f"{clause} 7.2", "invalid", why, operation, **fields)
        yield expecting(kind, made)
