"""The checks before decoding (clauses 5.8 and 7.1), on blocks whose radius no formula gives."""

from collections.abc import Iterator
from itertools import count, permutations

from stgen.bits import rows_of
from stgen.conformance.cases import Case
from stgen.conformance.protocol import Fields
from stgen.linear_code import LinearCode, covers_within
from vector_generation.common import (
    asked,
    expecting,
    noise,
    parameters,
    seeded,
    with_blocks,
    words_for,
)
from vector_generation.edges.decoding import both

_SIZES = [
    (2, 3),
    (4, 3),
    (3, 4),
    (7, 4),
    (5, 5),
    (12, 5),
    (4, 6),
    (20, 6),
    (9, 8),
    (6, 10),
    (2, 17),
]


def radii() -> Iterator[Case]:
    """Cases of the level `exact`."""
    for family in _random_blocks, _one_syndrome_short, _decoys, _lookalikes:
        yield from family()


def _refused(name: str, kind: str, why: str, code: Fields, w_b: int, operation: str) -> Case:
    fields = code | words_for(name, str(code["shape"])) | parameters(2, 1, w_b)
    return expecting(kind, asked(name, "5.8 7.1 7.2", "invalid", why, operation, fields))


def _random_blocks() -> Iterator[Case]:
    for i, (k, n) in enumerate(_SIZES):
        rows = rows_of(noise(f"radius/{k}/{n}", k * n), n)
        radius = next(w for w in count(1) if covers_within(LinearCode(rows), w))
        code = with_blocks("10 01 11", " ".join(row.to01() for row in rows), "1 0")
        name, why = f"radius-of-{k}-{n}", f"A random later block has radius {radius}."
        yield from both(name, "5.4 5.8", "mixed", why, code, (9, 2, radius), None, ["decode"])
        yield _refused(f"{name}-less", "radius", why, code, radius - 1, ("decode", "embed")[i % 2])


def _one_syndrome_short() -> Iterator[Case]:
    for n in 3, 5, 7:
        rows = [f"{value:0{n}b}" for value in range(2**n) if value.bit_count() > 1]
        why = f"Every syndrome of {n} checks has a pattern of weight 1."
        code = with_blocks("1", " ".join(rows))
        yield from both(f"perfect-{n}", "5.4 5.8", "mixed", why, code, (2, 1, 1), None, ["decode"])
        for t in sorted({0, len(rows) // 2, len(rows) - 1}):
            why = f"Only the syndrome {rows[t]} has no pattern; another has two."
            code = with_blocks("1", " ".join([*rows[:t], rows[t - 1], *rows[t + 1 :]]))
            yield _refused(f"missed-{rows[t]}", "radius", why, code, 1, "decode")


def _decoys() -> Iterator[Case]:
    """The block at fault is neither the tallest, nor the widest, nor in one fixed place."""
    why = "Only 182:3 has too many patterns."
    for i, order in enumerate(permutations(["183:1", "182:3", "1:5"]), 1):
        code, operation = seeded(",".join(["300:1", *order])), ("decode", "embed")[i % 2]
        yield _refused(f"decoys-patterns-{i}", "limit", why, code, 3, operation)
    why = "Only the smallest later block has radius 2."
    for i, order in enumerate(permutations(["011 101 110 111", "10", "1 1 1 1 1 1 1"]), 1):
        code, operation = with_blocks("11", *order), ("decode", "embed")[i % 2]
        yield _refused(f"decoys-radius-{i}", "radius", why, code, 1, operation)


def _lookalikes() -> Iterator[Case]:
    """A block that w_b = 1 covers, and then one that it does not."""
    hamming = "011 101 110 111"
    for name, good, bad in [
        ("right-aligned", "11", "011"),
        ("left-aligned", "11", "110"),
        ("reshaped", "11 01 10", "110 110"),
        ("same-sum", "11 11", "10 10"),
        ("same-weight", hamming, "111 111 110 100"),
        ("cut-short", hamming, "011 101 110"),
        ("same-start", hamming, "011 101 110 100"),
        ("same-end", hamming, "001 101 110 111"),
    ]:
        why = "A later block is refused, though one much like it is not."
        yield _refused(f"lookalike-{name}", "radius", why, with_blocks("1", good, bad), 1, "decode")
    why = "w_1 covers the first block, and w_b does not cover its twin."
    fields = with_blocks("111", "111") | words_for("twin", "1:3x2") | parameters(2, 2, 1)
    yield expecting("radius", asked("lookalike-first", "5.8 7.2", "invalid", why, "embed", fields))
