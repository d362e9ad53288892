"""Rare events that a port can mishandle: values on both sides of a machine size, different things
with one fingerprint, and zero bytes inside derived strings."""

import struct
from collections.abc import Iterator
from itertools import count

from stgen.bits import rows_of
from stgen.conformance.cases import Case
from stgen.conformance.containers import Forgery, stretched
from stgen.conformance.lists import Step
from stgen.conformance.protocol import Fields, Json
from stgen.extensions.hiding.version1 import block_bits
from vector_generation.common import (
    KEY,
    PART_OF,
    case,
    explicit,
    noise,
    parameters,
    seeded,
    with_blocks,
    words_for,
)
from vector_generation.edges.containers import CHECK_START, reveal_case
from vector_generation.edges.decoding import both

_KEY_WITH_ZEROS = b"zeros 113"
"""Its secret and its check value's key each hold a zero byte."""


def coincidences() -> Iterator[Case]:
    """Cases of the levels and of the part `container`."""
    for family in _straddling_weights, _long_list, _many_runs, _similar_blocks, _similar_requests:
        yield from family()
    yield from _zero_bytes()


def _straddling_weights() -> Iterator[Case]:
    for size, blocks in (128, 80), (256, 162), (512, 325):

        def straddles(steps: list[Step], size: int = size) -> bool:
            return min(steps[-1].entries) < size <= max(steps[-1].entries)

        why = f"The last list has weights on both sides of {size}."
        code = seeded(f"3:1,1:4x{blocks},2:1x4")
        yield from both(f"weights-around-{size}", "5.7", "range", why, code, (64, 2, 2), straddles)


def _long_list() -> Iterator[Case]:
    why = "A list of over 2^20 entries, some of them with one CRC-32, is kept whole."
    limits = 2**20, 2, 2
    yield next(both("longest-list", "5.2 5.6", "range slow memory", why, seeded("162:1x2"), limits))


def _many_runs() -> Iterator[Case]:
    why, code = "The greatest v, with no run folded.", seeded(",".join(["1:1"] * 8192))
    yield case("digest/most-runs", "extraction", "3.1", "range form slow", why, "digest", **code)


def _similar_blocks() -> Iterator[Case]:
    for k, n in (5, 2), (17, 2), (33, 2), (70, 1), (130, 1):
        rows = [row.to01() for row in rows_of(noise(f"similar/{k}", k * n), n)]
        rows[:2] = "1" * n, "0" * n
        others = {"swapped": [rows[1], rows[0], *rows[2:]], "longer": ["0" * n, *rows]}
        for name, t in ("first", 0), ("middle", k // 2), ("last", k - 1):
            others[name] = [*rows[:t], "10"[int(rows[t][0])] + rows[t][1:], *rows[t + 1 :]]
        for name, other in others.items():
            why = f"Two blocks of about {k * n} bits are nearly alike ({name})."
            code = with_blocks("1", " ".join(rows), " ".join(other))
            yield from both(f"alike-{k}-{name}", "5.4", "mixed", why, code, (1, 2, 1 + n // 2))


def _similar_requests() -> Iterator[Case]:
    bits, why = 8 * 5000, "A long seed or shape that differs from the one before in one place."
    shape = ",".join(["2:1", "1:2"] * 40)
    changes: list[tuple[str, list[Json]]] = [
        (shape, []),
        (shape, [bits - 1]),
        (shape, [bits // 2]),
        (shape.removesuffix("1:2") + "2:1", [bits // 2]),
    ]
    for i, (blocks, flips) in enumerate(changes, 1):
        source: Fields = {"seed": {"length": bits, "noise": "alike", "flips": flips}}
        fields: Fields = {"shape": blocks, "source": source}
        yield case(f"digest/alike/{i}", "extraction", "3.3", "sequence", why, "digest", **fields)

    matrix = explicit("2:2,2:1,2:2", random_blocks=True)
    shapes = "2:2,2:1,2:2", "4:3,2:2", "1:3,5:2", "6:5"
    for operation in "extract", "decode", "embed":
        for i, shape in enumerate(shapes, 1):
            why = "The matrix of the request before, with another shape of the same k and r."
            fields = matrix | {"shape": shape} | words_for("alike", shape) | parameters(2, 1, 3)
            name, part = f"{operation}/one-matrix/{i}", PART_OF[operation]
            yield case(name, part, "3.2 P.1", "sequence", why, operation, **fields)


def _zero_bytes() -> Iterator[Case]:
    def check_value(message: bytes) -> bytes:
        return stretched(KEY).check_value(struct.pack(">BHI", 1, block_bits(600, 4), 4) + message)

    for at in 0, 3, 7:
        message = next(m for m in (i.to_bytes(4) for i in count()) if check_value(m)[at] == 0)
        why = f"Byte {at} of the check value is zero."
        yield reveal_case(f"check-zero-{at}", "constant", why, 600, message)
        forgery = Forgery(wrong_bits=(CHECK_START + 63,))
        why += " Its last bit is wrong."
        yield reveal_case(f"check-zero-{at}-wrong", "forged", why, 600, message, forgery=forgery)
    why = "The secret and the check value's key hold zero bytes."
    yield reveal_case("secret-zero", "key", why, 520, b"key", key=_KEY_WITH_ZEROS)
