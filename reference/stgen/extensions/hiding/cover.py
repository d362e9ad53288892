"""What a sender knows of a cover: its samples, and what each change would cost."""

import math
import operator
import random
from collections import Counter
from collections.abc import Callable, MutableSequence, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, compress, count, pairwise
from typing import Any, NamedTuple

from stgen.errors import ArgumentError
from stgen.extensions import arrays
from stgen.extensions.arrays import Numbers, whole
from stgen.extensions.guided import ideal
from stgen.extensions.guided.costs import WET_RATIO

_SURVEY_WITH_COSTS = 1 << 19
_SURVEY_WITHOUT_COSTS = 1 << 12
"""A larger cover is judged by this many samples, drawn at random."""
_FINENESS = 128
_TOLERANCE = 1e-5


def residues_at(samples: Numbers, positions: Sequence[int]) -> bytes:
    """These samples modulo 4, which is all that a receiver reads."""
    return _residues(_at(samples, positions))


def _at(items: Any, positions: Sequence[int]) -> list[Any]:
    return [items[position] for position in positions]


def _residues(values: list[Any]) -> bytes:
    try:
        return bytes([value & 3 for value in values])
    except TypeError:
        return bytes([whole(value) & 3 for value in values])


class Survey(NamedTuple):
    """What a whole cover offers."""

    usable: int
    """How many samples may change."""
    least_cost: float
    """The rate-distortion bound for the message."""
    slope: float
    """The λ of the ideal coder that meets the bound."""


@dataclass
class Cover:
    """Whole numbers that may each change once, by +1 or -1."""

    samples: Any
    allows: Callable[[int, int], bool]
    """May the sample at this position take this value?"""
    edges: Set[int] | None
    """If it is known, the only values from which `allows` may refuse a step."""
    costs: list[Sequence[float]] | None
    settled: dict[int, int] = field(default_factory=dict)
    """Steps that are already decided, by position. Those samples count as changed."""

    def offers(self, positions: Sequence[int]) -> tuple[bytes, list[float], list[float]]:
        """At these positions: the samples modulo 4, what +1 costs, and what -1 costs. A step that
        is not allowed costs infinity."""
        values, edges = _at(self.samples, positions), self.edges
        if self.costs is None:
            up, down = [1.0] * len(values), [1.0] * len(values)
        else:
            ups, downs = self.costs[0], self.costs[-1]
            up = _at(ups, positions)
            down = up.copy() if downs is ups else _at(downs, positions)
        everyone = range(len(values))
        for i in everyone if edges is None else compress(count(), map(edges.__contains__, values)):
            for step, costs in (1, up), (-1, down):
                if not self.allows(positions[i], whole(values[i]) + step):
                    costs[i] = math.inf
        for position, step in self.settled.items():
            if position in positions:
                i = positions.index(position)
                values[i], up[i], down[i] = whole(values[i]) + step, math.inf, math.inf
        return _residues(values), up, down

    def cost(self, position: int, step: int) -> float:
        """What one change costs."""
        if self.costs is None:
            return 1.0
        return self.costs[0 if step > 0 else -1][position]

    @cached_property
    def wet_gap(self) -> tuple[float, float]:
        """The dearest dry cost and the least wet one, or 0 and infinity if none is wet.

        Wet costs start at one that is over 2^14 times both the next lower one and 1. Below a map's
        least cost stands 2^14, so that a map in large units is not wet for that alone.
        """
        maps = {id(costs): costs for costs in self.costs or ()}.values()
        high = {cost for costs in maps for cost in filter(WET_RATIO.__lt__, costs)} - {math.inf}
        if high:
            low = max(filter(WET_RATIO.__ge__, chain(*maps)), default=WET_RATIO)
            for dry, wet in pairwise([max(low, 1), *sorted(high)]):
                if wet > dry * WET_RATIO:
                    return dry, wet
        return 0, math.inf

    def survey(self, bits: int) -> Survey:
        """Count the usable samples, and work out what an ideal coder would spend on them."""
        N = len(self.samples)
        most = _SURVEY_WITHOUT_COSTS if self.costs is None else _SURVEY_WITH_COSTS
        positions = range(N) if most >= N else sorted(random.Random(0).sample(range(N), most))
        share = N / len(positions)
        _, up, down = self.offers(positions)
        cheaper = [plus if plus < minus else minus for plus, minus in zip(up, down, strict=True)]
        in_order = sorted(range(len(cheaper)), key=cheaper.__getitem__)
        usable = len(cheaper) - cheaper.count(math.inf)
        alike = Counter[tuple[float, float]]()
        for i, length in ideal.runs(usable, _FINENESS):
            alike[up[in_order[i]], down[in_order[i]]] += length
        groups = [([*filter(math.isfinite, costs)], share * n) for costs, n in alike.items()]
        return Survey(round(share * usable), *ideal.bound(groups, bits, _TOLERANCE))


def copied(samples: Numbers, sample_range: tuple[int, int], costs: Numbers | None) -> Cover:
    """A flat copy of a caller's samples, once they, their range and their costs are checked."""
    copy = arrays.copy_of(samples)
    low, high = _allowed_range(copy, sample_range, arrays.exact_range(samples))
    maps = None if costs is None else arrays.cost_maps(costs, arrays.shape_of(samples))
    return Cover(copy, lambda _, value: low <= value <= high, {low, high}, maps)


def _allowed_range(
    samples: MutableSequence[int], sample_range: tuple[int, int], exact: tuple[int, int] | None
) -> tuple[int, int]:
    """The range that both the caller and the samples' type allow. The samples must lie in it."""
    try:
        low, high = map(operator.index, sample_range)
    except (TypeError, ValueError):
        raise ArgumentError(
            "sample_range must be two integers, the least and the greatest"
        ) from None
    if exact is not None:
        low, high = max(low, exact[0]), min(high, exact[1])
    if low >= high:
        raise ArgumentError(f"sample_range must hold at least two values, not {low} to {high}")
    may_stray = (low, high) != arrays.exact_range(samples)
    if may_stray and samples and not low <= min(samples) <= max(samples) <= high:
        raise ArgumentError(
            f"the samples run from {min(samples)} to {max(samples)}, outside {low} to {high}; "
            "set sample_range"
        )
    return low, high
