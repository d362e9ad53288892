"""A caller's costs of change: checking them, and mapping them to the specified range."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence

from stgen.extensions.guided import ideal
from stgen.extensions.guided.rules import WholeCosts
from stgen.limits import MAX_COST, MAX_LENGTH

WET_RATIO = float(MAX_LENGTH)
"""A cost over this many times the next lower one is more than all lower ones of a word together."""
_UNITS_PER_NAT = 10
"""A bit whose odds of changing are e^-x gets the cost 10·x."""
_HOPELESS_NATS = 11.5
"""At first, a bit whose odds are below e^-11.5 is forbidden."""
_LEAST_TOP = 32
"""The dearest bit gets at least this cost, so that the others can be told apart."""
_WIDENING = 2
"""After a failure, the ceiling rises to this many times the cheapest cost that was left out."""
_MOST_CLIPPING = 16
"""The dearest bit may be clipped to the range by this factor; past that, all are scaled down."""
_FINENESS, _TOLERANCE = 8, 0.02
"""The scale need only be roughly right."""


def as_specified(costs: Sequence[float]) -> WholeCosts | None:
    """The costs as they are, if each is infinite or a whole number in the specified range."""
    whole: dict[float, int | None] = {cost: cost for cost in range(1, MAX_COST + 1)}
    whole[math.inf] = None
    try:
        return [whole[cost] for cost in costs]
    except KeyError:
        return None


def mapped(costs: Sequence[float], message_bits: int) -> Iterator[WholeCosts]:
    """Whole-number costs to try in turn. Each allows more bits, and the last all finite ones.

    The costs are scaled by how unlikely an ideal coder is to change each bit, and rounded to at
    least 1, so that no change is free. Costs that are `WET_RATIO` times the next lower one are
    tried only after all lower ones.
    """
    ordered = sorted(filter(math.isfinite, costs))
    allowed = 0
    for end in _gaps(ordered):
        dearest = ordered[end - 1] or 1
        groups = [([ordered[i] / dearest], count) for i, count in ideal.runs(end, _FINENESS)]
        nats = ideal.slope(groups, message_bits, _TOLERANCE)  # those of the dearest bit
        while allowed < end:
            ceiling = max(dearest * (_HOPELESS_NATS / nats), ordered[allowed] * _WIDENING)
            allowed = bisect_right(ordered, ceiling, hi=end)
            top = ordered[allowed - 1]
            units = _UNITS_PER_NAT * nats * (top / dearest)
            yield _rounded(costs, top, min(max(units, _LEAST_TOP), _MOST_CLIPPING * MAX_COST))


def _gaps(ordered: Sequence[float]) -> Iterator[int]:
    """Each place at which sorted costs leap by `WET_RATIO`, and then their end."""
    end = 0
    while end < len(ordered):
        end += 1
        while (reach := bisect_right(ordered, ordered[end - 1] * WET_RATIO)) > end:
            end = reach
        yield end


def _rounded(costs: Sequence[float], top: float, units: float) -> WholeCosts:
    """Scale so that `top` costs `units`, clip to the range, and forbid what is dearer."""
    divisor, floor = top or 1, math.floor  # It takes half the time of `round`.
    whole = [None if cost > top else floor(cost / divisor * units + 0.5) or 1 for cost in costs]
    return whole if units <= MAX_COST else [cost and min(cost, MAX_COST) for cost in whole]
