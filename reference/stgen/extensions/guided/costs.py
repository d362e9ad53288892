"""A caller's costs: which of them are wet, and how they map to the specified range."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise

from stgen.extensions.arrays import checked_cost
from stgen.extensions.guided import ideal
from stgen.extensions.guided.rules import WholeCosts
from stgen.limits import MAX_COST, MAX_LENGTH

_USUAL_WET_COST = 1e8
"""The least of the values with which the usual cost functions mark a sample as wet."""
_WET_RATIO = float(MAX_LENGTH)
"""One change at this many times the next lower cost is dearer than changing every cheaper bit."""
_UNITS_PER_NAT = 10
"""A bit whose odds of changing are e^-x gets the cost 10·x."""
_HOPELESS_NATS = 11.5
"""At first, a bit whose odds are below e^-11.5 is forbidden."""
_LEAST_TOP = 32
"""The dearest bit gets at least this cost, so that the others can be told apart."""
_WIDENING = 2
"""After a failure, the ceiling rises to this many times the cheapest cost that was left out."""
_MOST_CLIPPING = 16
"""Costs above the range are clipped to it. If the dearest is this many times too high, all are
scaled down first."""
_WIDTH, _TOLERANCE = 1.5, 0.2
"""The scale need only be roughly right."""
_SPECIFIED = {math.inf: None} | {float(cost): cost for cost in range(1, MAX_COST + 1)}


def least_wet(maps: Sequence[Sequence[float]], wet_cost: float | None) -> float:
    """The wet rule: a finite cost is wet if it is at least the result, which may be infinite.

    By default, wet costs start at 1e8, or earlier at the first cost over 2^14 times the next
    lower one (taken as at least 1). If this default would make every cost wet, none is.
    """
    if wet_cost is not None:
        return checked_cost("the wet cost", wet_cost)
    high = {cost for costs in maps for cost in costs if cost > _WET_RATIO} - {math.inf}
    if not high:
        return math.inf
    steps = sorted(high)
    if (low := max(filter(_WET_RATIO.__ge__, chain(*maps)), default=None)) is not None:
        steps.insert(0, max(low, 1))
    leaps = (cost for lower, cost in pairwise(steps) if cost > lower * _WET_RATIO)
    wet = min(next(leaps, math.inf), _USUAL_WET_COST)
    return wet if steps[0] < wet else math.inf


def as_specified(costs: Sequence[float]) -> WholeCosts | None:
    """The costs as they are, if each is infinite or a whole number in the specified range."""
    try:
        if costs[0] == costs[-1] and costs.count(costs[0]) == len(costs):
            return [_SPECIFIED[costs[0]]] * len(costs)
        return [_SPECIFIED[cost] for cost in costs]
    except KeyError:
        return None


def mapped(costs: Sequence[float], message_bits: int) -> Iterator[WholeCosts]:
    """Whole-number costs to try in turn. Each allows more bits, and the last all finite ones.

    The costs are scaled by how unlikely an ideal coder is to change each bit, and rounded to at
    least 1, so that no change is free.
    """
    ordered = sorted(filter(math.isfinite, costs))
    allowed, T = 0, ideal.bound(ideal.grouped(ordered, _WIDTH), message_bits, _TOLERANCE)[1]
    while allowed < len(ordered):
        allowed = bisect_right(ordered, max(T * _HOPELESS_NATS, ordered[allowed] * _WIDENING))
        top = ordered[allowed - 1]
        units = _UNITS_PER_NAT * (top / T) if T else 0
        yield _rounded(costs, top, min(max(units, _LEAST_TOP), _MOST_CLIPPING * MAX_COST))


def _rounded(costs: Sequence[float], top: float, units: float) -> WholeCosts:
    """Scale so that `top` costs `units`, clip to the range, and forbid what is dearer."""
    divisor, floor = top or 1, math.floor  # It takes half the time of `round`.
    whole = [None if cost > top else floor(cost / divisor * units + 0.5) or 1 for cost in costs]
    return whole if units <= MAX_COST else [cost and min(cost, MAX_COST) for cost in whole]
