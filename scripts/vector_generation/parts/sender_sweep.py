"""Covers whose range, costs, bans and layout are chosen independently (clause P.8)."""

from collections.abc import Iterator
from itertools import cycle

from stgen.conformance.cases import Case
from vector_generation.common import pick
from vector_generation.parts.sender import Items
from vector_generation.parts.sender_traps import Kind, of_kinds

_CASES = 36
_RANGES = [(0, 255), (-128, 127), (-7, -4), (3, 6), (-(2**15), 2**16)]
_COSTS: list[Items] = [
    [1],
    [1, 2, 5, 14],
    [2, 45],
    [90, 128, 300, 700],
    [30_000, 70_000, 2**21],
    [3, 4, 9, "x"],
]
_SIZES = [(700, 5), (1500, 40), (2700, 14), (5000, 26), (4700, 130), (20_000, 25), (9000, 60)]


def sender_sweep() -> Iterator[Case]:
    """Cases of the part `sender`."""
    why = "Range, costs, bans and layout vary together."
    for i, size, costs, sample_range in zip(
        range(_CASES), cycle(_SIZES), cycle(_COSTS), cycle(_RANGES)
    ):
        # Half of the samples have the least cost inwards, so that a short search will do.
        inwards = [costs[:3]] * 3 + [costs[:1]] * 3
        kinds = [_kind(f"sweep-{i}/{j}", sample_range, way, costs) for j, way in enumerate(inwards)]
        for j in range(i // len(_COSTS) % 3):  # Up to a third of the samples are frozen.
            kinds[j] = kinds[j][0], "x", "x"
        yield of_kinds(f"sweep-{i + 1}", why, kinds, sample_range, size)


def _kind(label: str, sample_range: tuple[int, int], ways_in: Items, ways_out: Items) -> Kind:
    """A sample at or near an end of the range."""
    least, greatest = sample_range
    inwards = pick(f"{label}/in", ways_in)
    outwards, gap = pick(f"{label}/out", ways_out), pick(f"{label}/gap", range(3))
    return pick(label, [(least + gap, inwards, outwards), (greatest - gap, outwards, inwards)])
