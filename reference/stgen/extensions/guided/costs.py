"""From any costs to the whole numbers that the search takes (clauses S.3 to S.5)."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from stgen.extensions.guided.rules import WholeCosts
from stgen.limits import MAX_COST

_UNITS = 56
"""What a cost that equals the scale is rounded to."""
_HOPELESS = 2
"""A bit is left out if it costs more than this many times the level."""
_COARSEST = 2
"""The scale is at most this many times the dearest cost, so that the costs can be told apart."""
_RIVAL_UNITS = 42
"""A bit has a price if it would cost the second layer fewer units than this."""
_PRICE_DIVISOR = 4
_NOISE_VALUES = 8
_TIES_FACTOR = 4
"""Without noise, the repeat ratio is about 1 + equals / r^2. Up to 1 + 1/4, it is left alone."""
_SPECIFIED: dict[float, int | None] = {cost: cost for cost in range(1, MAX_COST + 1)}
_SPECIFIED[math.inf] = None


class Attempt(NamedTuple):
    """How one try at a word treats the costs."""

    scale: float
    """The cost that is rounded to 56."""
    cheapest: float
    dearest: float
    """The greatest cost that is not left out."""
    kept: int
    """How many bits are not left out."""


class SortedCosts:
    """The costs of a word with r checks, in rising order and without the forbidden ones."""

    def __init__(self, in_order: list[float], r: int, wet_cost: float) -> None:
        self._r = r
        self._all = in_order[: bisect_left(in_order, math.inf)]
        self._dry = in_order[: bisect_left(in_order, wet_cost)]
        if not self._dry:  # The wet bits then stand in for the dry ones (clause S.3).
            self._dry = self._all

    def attempts(self) -> Iterator[Attempt]:
        """Clauses S.3 and S.7. Each keeps more bits: first dry ones alone, and in the end all."""
        level = self._level()
        kept = 0
        while kept < len(self._all):
            level = max(level, self._all[kept])
            eligible = self._dry if kept < len(self._dry) else self._all
            kept = bisect_right(eligible, _HOPELESS * level)
            dearest = eligible[kept - 1]
            scale = min(level, _COARSEST * dearest)
            yield Attempt(scale, self._all[0], dearest, kept)

    def is_tied(self) -> bool:
        """Clause S.5: do so many bits cost the same that some positions would be favoured?"""
        if len(self._dry) <= self._r:
            return False
        cost = self._dry[self._r]
        equals = bisect_right(self._dry, cost) - bisect_left(self._dry, cost)
        return favours_positions(equals, self._r)

    def _level(self) -> float:
        """Clause S.3: the least value of (the sum of the m cheapest costs) / (m - r).

        Any m gives a value that is at least the level. The costs up to that value give a better m.
        """
        ordered = self._dry
        r = self._r
        if len(ordered) <= r:
            return max(ordered, default=0)
        level = math.inf
        m = min(2 * r, len(ordered))
        while m > r:
            value = sum(ordered[:m]) / (m - r)
            if value >= level:
                break
            level = value
            m = bisect_right(ordered, level)
        return level


def favours_positions(equals: int, r: int) -> bool:
    """Clause S.5: would ties among this many equal costs show, in a word with r checks?"""
    return _TIES_FACTOR * equals > r**2


def mapped(costs: Sequence[float], message_bits: int) -> Iterator[WholeCosts]:
    """Whole-number costs to try in turn. Each allows more bits, and the last all finite ones."""
    for attempt in SortedCosts(sorted(costs), message_bits, math.inf).attempts():
        yield rounded(costs, attempt)


def rounded(costs: Sequence[float], attempt: Attempt) -> list[int | None]:
    """Clause S.3. A cost is at least 1, so that no change is made for nothing."""
    scale, cheapest, dearest, kept = attempt
    if cheapest == dearest and kept == len(costs) and kept > 1:  # All are alike: round only one.
        return rounded([dearest], attempt) * kept
    if scale == 0:
        return [_UNITS if cost == 0 else None for cost in costs]
    # For speed: floats alone, a local `floor`, and `x or 1` in place of `max(x, 1)`.
    units = float(_UNITS)
    floor = math.floor
    return [(floor(cost / scale * units + 0.5) or 1) if cost <= dearest else None for cost in costs]


def add_prices(whole: list[int | None], rival_costs: Sequence[float], attempt: Attempt) -> None:
    """Clause S.4: a bit that the first layer changes is lost to the second, so it costs more if it
    is cheap there. `rival_costs` are those of the second layer."""
    cheap = attempt.scale * (_RIVAL_UNITS / _UNITS)
    cheap_bits = [bit for bit, rival_cost in enumerate(rival_costs) if rival_cost < cheap]
    for bit in cheap_bits:
        cost = whole[bit]
        if cost is not None:
            rival = math.floor(rival_costs[bit] / attempt.scale * _UNITS + 0.5)
            whole[bit] = cost + (_RIVAL_UNITS - rival) // _PRICE_DIVISOR


def add_noise(whole: list[int | None], noise: bytes) -> None:
    """Clause S.5: each cost rises by 0 to 7, as its byte of noise says."""
    whole[:] = [
        None if cost is None else cost + byte % _NOISE_VALUES
        for cost, byte in zip(whole, noise, strict=True)
    ]


def as_specified(costs: Sequence[float]) -> WholeCosts | None:
    """The costs as they are, if each is infinite or a whole number in the specified range."""
    try:
        return [_SPECIFIED[cost] for cost in costs]
    except KeyError:
        return None
