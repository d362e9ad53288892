"""What a sender knows of a cover: its samples, and what each change would cost."""

import math
import operator
import random
from array import array
from bisect import bisect_left
from collections.abc import Callable, MutableSequence, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import compress, count
from typing import Any, NamedTuple

from stgen.errors import ArgumentError, NotFoundError
from stgen.extensions import arrays
from stgen.extensions.arrays import Numbers, Row, whole
from stgen.extensions.guided import ideal
from stgen.extensions.guided.costs import least_wet

_SURVEY_WITH_COSTS, _SURVEY_WITHOUT_COSTS = 1 << 19, 1 << 12
"""A larger cover is judged by this many samples, drawn at random."""
_FINENESS, _WIDTH, _TOLERANCE = 128, 1.09, 0.1
"""These keep the bound within about 0.5%."""
_BITS_PER_SAMPLE, _BITS_PER_ONE_WAY_SAMPLE = 1.1, 0.88
"""Roughly the most bits that a sample carries: if it may change both ways, and if only one way."""


def residues_at(samples: Row, positions: Sequence[int]) -> bytes:
    """These samples modulo 4, which is all that a receiver reads."""
    return _residues(_at(samples, positions))


def _at(items: Any, positions: Sequence[int]) -> list[Any]:
    return [items[position] for position in positions]


def _residues(values: list[Any]) -> bytes:
    with suppress(TypeError):
        return bytes([value & 3 for value in values])
    return bytes([whole(value) & 3 for value in values])


class Survey(NamedTuple):
    """What a whole cover offers."""

    sample_count: int
    usable: int
    """How many samples may change."""
    one_way: int
    """How many of those allow only one of the two steps."""
    least_cost: float
    """The rate-distortion bound for the message."""
    temperature: float
    """That of the ideal coder that meets the bound."""

    @property
    def bits_per_sample(self) -> float:
        """About the most that two layers carry in one of the usable samples."""
        one_way = self.one_way / max(self.usable, 1)
        return one_way * _BITS_PER_ONE_WAY_SAMPLE + (1 - one_way) * _BITS_PER_SAMPLE

    def no_room(self, task: str, needed: float, *, may_shorten: bool = True) -> NotFoundError:
        """Say what is lacking, and only such remedies as can help."""
        remedies = {
            "shorten the message": may_shorten,
            "allow more samples to change": self.usable < self.sample_count,
            "allow both +1 and -1": 10 * self.one_way > self.usable,
            "use a larger cover": self.usable == self.sample_count,
            "try another key or seed": self.usable >= needed,
        }
        return NotFoundError(
            f"found no way to {task} without a forbidden change: {self.usable} of the "
            f"{self.sample_count} samples are usable, and about {math.ceil(needed)} are needed; "
            + ", or ".join(remedy for remedy, helps in remedies.items() if helps)
        )


@dataclass
class Cover:
    """Whole numbers that may each change once, by +1 or -1."""

    samples: Any
    allows: Callable[[int, int], bool]
    """May the sample at this position take this value?"""
    edges: Set[int] | None
    """If it is known, the only values from which `allows` may refuse a step."""
    costs: Sequence[Sequence[float]]
    """No map if every change costs 1, one map for both steps, or one for +1 and one for -1."""
    wet_cost: float
    settled: dict[int, int] = field(default_factory=dict)
    """Steps that are already decided, by position. Those samples count as changed."""

    def offers(self, positions: Sequence[int]) -> tuple[bytes, list[float], list[float]]:
        """At these positions: the samples modulo 4, what +1 costs, and what -1 costs. A step that
        is not allowed costs infinity."""
        values, edges = _at(self.samples, positions), self.edges
        if not self.costs:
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

    def survey(self, bits: int) -> Survey:
        """Count the usable samples, and work out what an ideal coder would spend on them.

        That coder makes wet changes only if the dry ones cannot carry the bits.
        """
        N, most = len(self.samples), _SURVEY_WITH_COSTS if self.costs else _SURVEY_WITHOUT_COSTS
        drawn = range(N) if most >= N else sorted(random.Random(0).sample(range(N), most))
        share, (_, up, down) = N / len(drawn), self.offers(drawn)
        cheaper = [plus if plus < minus else minus for plus, minus in zip(up, down, strict=True)]
        in_order = sorted(range(len(cheaper)), key=cheaper.__getitem__)
        for ceiling in self.wet_cost, math.inf:
            allowed, start = bisect_left(in_order, ceiling, key=cheaper.__getitem__), 0
            groups = list[ideal.Group]()
            while start < allowed:  # Estimate each run from one sample. Keep cheap runs short.
                length = min(start // _FINENESS | 1, allowed - start)
                i, start = in_order[start + length // 2], start + length
                groups.append(([c for c in (up[i], down[i]) if c < ceiling], share * length))
            if sum(length * math.log2(1 + len(costs)) for costs, length in groups) >= bits:
                break
        forbidden = cheaper.count(math.inf)
        one_way = up.count(math.inf) + down.count(math.inf) - 2 * forbidden
        usable, bound = round(N - share * forbidden), ideal.bound(groups, bits, _TOLERANCE)
        return Survey(N, usable, round(share * one_way), *bound)

    def apply(self, raised: Sequence[int], lowered: Sequence[int]) -> Sequence[float]:
        """Make these changes and the settled ones, and return what each has cost."""
        paid = array("d")
        for step, positions, which_map in (1, raised, 0), (-1, lowered, -1):
            changed = [*positions, *(at for at in self.settled if self.settled[at] == step)]
            for position in changed:
                self.samples[position] = operator.index(self.samples[position]) + step
            paid.fromlist(_at(self.costs[which_map], changed) if self.costs else [1] * len(changed))
        return paid


class BitCover(Cover):
    """Bits, for which either step is the same change: it inverts the bit."""

    def __init__(self, cover: Numbers, costs: Numbers | None, wet_cost: float | None) -> None:
        bits, shape = arrays.bit_row("the cover", cover), arrays.shape_of(cover)
        super().__init__(bits, lambda *_: True, None, *checked_costs(costs, wet_cost, shape))
        if len(self.costs) > 1:
            raise ArgumentError("costs: a bit has one cost, so give one map and not two", "length")

    def offers(self, positions: Sequence[int]) -> tuple[bytes, list[float], list[float]]:
        """At these positions: the bits, and their costs once for each step."""
        costs = _at(self.costs[0], positions) if self.costs else [1.0] * len(positions)
        return self.samples[positions].unpack(), costs, costs

    def survey(self, bits: int) -> Survey:
        """The same as for samples, but one sorted list of costs says it all."""
        N = len(self.samples)
        if not self.costs:
            return Survey(N, N, 0, *ideal.bound([([1.0], N)], bits, _TOLERANCE))
        ordered = sorted(self.costs[0])
        dry, usable = bisect_left(ordered, self.wet_cost), bisect_left(ordered, math.inf)
        groups = ideal.grouped(ordered[: dry if dry >= bits else usable], _WIDTH)
        return Survey(N, usable, 0, *ideal.bound(groups, bits, _TOLERANCE))

    def apply(self, raised: Sequence[int], lowered: Sequence[int]) -> Sequence[float]:
        """Invert these bits, and return what each has cost."""
        changed = [*raised, *lowered]
        self.samples[changed] = ~self.samples[changed]
        return _at(self.costs[0], changed) if self.costs else [1.0] * len(changed)


def checked_costs(
    costs: Numbers | None, wet_cost: float | None, shape: tuple[int, ...]
) -> tuple[list[Sequence[float]], float]:
    """A cover's `costs` and `wet_cost`, from a caller's."""
    maps = [] if costs is None else arrays.cost_maps(costs, shape)
    return maps, least_wet(maps, wet_cost)


def copied(
    samples: Numbers, sample_range: tuple[int, int], costs: Numbers | None, wet_cost: float | None
) -> Cover:
    """A flat copy of a caller's samples, once they, their range and their costs are checked."""
    copy = arrays.copy_of(samples)
    low, high = _allowed_range(copy, sample_range, arrays.exact_range(samples))
    checked = checked_costs(costs, wet_cost, arrays.shape_of(samples))
    return Cover(copy, lambda _, value: low <= value <= high, {low, high}, *checked)


def _allowed_range(
    samples: MutableSequence[int], sample_range: tuple[int, int], exact: tuple[int, int] | None
) -> tuple[int, int]:
    """The range that both the caller and the samples' type allow. The samples must lie in it."""
    try:
        low, high = map(operator.index, sample_range)
    except (TypeError, ValueError):
        raise ArgumentError("sample_range must be two integers, the least first") from None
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
