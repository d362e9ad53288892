"""What a sender knows of a cover: its samples, and what each change would cost."""

import math
import operator
from array import array
from collections.abc import Callable, Iterable, MutableSequence, Sequence, Set
from dataclasses import dataclass, field
from itertools import compress, count
from typing import Any, NamedTuple

from stgen.errors import ArgumentError
from stgen.extensions import arrays
from stgen.extensions.arrays import Numbers, Row, whole
from stgen.extensions.guided.wet import least_wet


def residues_at(samples: Row, positions: Sequence[int]) -> bytes:
    """These samples modulo 4, which is all that a receiver reads."""
    return _residues(gathered(samples, positions))


def gathered(items: Any, positions: Sequence[int]) -> list[Any]:
    """The items at these positions."""
    if len(positions) < 2:  # `itemgetter` is the quickest way, but takes two positions or more.
        return [items[position] for position in positions]
    return list(operator.itemgetter(*positions)(items))


def _residues(values: list[Any]) -> bytes:
    try:
        return bytes([value & 3 for value in values])  # Modulo 4, but a float raises `TypeError`.
    except TypeError:  # Some are whole numbers of another type, such as floats.
        return bytes([whole(value) & 3 for value in values])


class Offers(NamedTuple):
    """Some samples, and their changes. A step that is not allowed costs infinity."""

    residues: bytes
    """The samples modulo 4."""
    up: list[float]
    """What +1 costs."""
    down: list[float]
    """What -1 costs."""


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

    def offers(self, positions: Sequence[int]) -> Offers:
        """What the samples at these positions offer."""
        values = gathered(self.samples, positions)
        up = self._costs_at(+1, positions)
        down = self._costs_at(-1, positions) if len(self.costs) == 2 else up.copy()
        for i in self._maybe_at_an_edge(values):
            value = whole(values[i])
            if not self.allows(positions[i], value + 1):
                up[i] = math.inf
            if not self.allows(positions[i], value - 1):
                down[i] = math.inf
        for position, step in self.settled.items():
            if position in positions:
                i = positions.index(position)
                values[i] = whole(values[i]) + step
                up[i] = math.inf
                down[i] = math.inf
        return Offers(_residues(values), up, down)

    def apply(self, raised: Sequence[int], lowered: Sequence[int]) -> Sequence[float]:
        """Make these changes and the settled ones, and return what each has cost."""
        paid = array("d")
        for step, positions in [(+1, raised), (-1, lowered)]:
            settled = [at for at, settled_step in self.settled.items() if settled_step == step]
            changed = [*positions, *settled]
            for position in changed:
                self.samples[position] = operator.index(self.samples[position]) + step
            paid.fromlist(self._costs_at(step, changed))
        return paid

    def _costs_at(self, step: int, positions: Sequence[int]) -> list[float]:
        """What the maps ask for this step, whether or not it is allowed."""
        if not self.costs:
            return [1.0] * len(positions)
        cost_map = self.costs[0] if step > 0 else self.costs[-1]
        return gathered(cost_map, positions)

    def _maybe_at_an_edge(self, values: list[Any]) -> Iterable[int]:
        """The indices of the values from which a step may be refused."""
        if self.edges is None:
            return range(len(values))
        is_at_an_edge = map(self.edges.__contains__, values)
        return compress(count(), is_at_an_edge)


class BitCover(Cover):
    """Bits, for which either step is the same change: it inverts the bit."""

    def __init__(self, cover: Numbers, costs: Numbers | None, wet_cost: float | None) -> None:
        bits = arrays.bit_row("the cover", cover)
        maps, least_wet_cost = checked_costs(costs, wet_cost, arrays.shape_of(cover))
        if len(maps) > 1:
            raise ArgumentError("costs: a bit has one cost, so give one map and not two", "length")
        super().__init__(
            bits, allows=lambda *_: True, edges=None, costs=maps, wet_cost=least_wet_cost
        )
        self.sorted_costs = sorted(maps[0]) if maps else []

    def offers(self, positions: Sequence[int]) -> Offers:
        """The bits at these positions, and their costs once for each step."""
        costs = self._costs_at(+1, positions)
        return Offers(self.samples[positions].unpack(), costs, costs)

    def apply(self, raised: Sequence[int], lowered: Sequence[int]) -> Sequence[float]:
        """Invert these bits, and return what each has cost."""
        changed = [*raised, *lowered]
        self.samples[changed] = ~self.samples[changed]
        return self._costs_at(+1, changed)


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
    maps, least_wet_cost = checked_costs(costs, wet_cost, arrays.shape_of(samples))

    def allows(_position: int, value: int) -> bool:
        return low <= value <= high

    return Cover(copy, allows, edges={low, high}, costs=maps, wet_cost=least_wet_cost)


def _allowed_range(
    samples: MutableSequence[int], sample_range: tuple[int, int], exact: tuple[int, int] | None
) -> tuple[int, int]:
    """The range that both the caller and the samples' type allow. The samples must lie in it."""
    try:
        low, high = map(operator.index, sample_range)
    except (TypeError, ValueError):
        raise ArgumentError("sample_range must be two integers, the least first") from None
    if exact is not None:
        low = max(low, exact[0])
        high = min(high, exact[1])
    if low >= high:
        raise ArgumentError(f"sample_range must hold at least two values, not {low} to {high}")
    may_stray = (low, high) != arrays.exact_range(samples)
    if may_stray and samples:
        least = min(samples)
        greatest = max(samples)
        if least < low or greatest > high:
            raise ArgumentError(
                f"the samples run from {least} to {greatest}, outside {low} to {high}; "
                "set sample_range"
            )
    return low, high
