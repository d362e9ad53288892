"""The wet rule: which of a caller's finite costs are paid only if there is no other way."""

import math
from collections.abc import Sequence
from itertools import chain, pairwise

from stgen.extensions.arrays import checked_cost
from stgen.limits import MAX_LENGTH

_USUAL_WET_COST = 1e8
"""The least of the values with which the usual cost functions mark a sample as wet."""
_WET_RATIO = float(MAX_LENGTH)
"""One change at this many times the next lower cost is dearer than changing every cheaper bit."""


def least_wet(maps: Sequence[Sequence[float]], wet_cost: float | None) -> float:
    """A finite cost is wet if it is at least the result, which may be infinite.

    By default, wet costs start at 1e8, or earlier at the first cost over 2^14 times the next
    lower one (taken as at least 1). If this default would make every cost wet, none is.
    """
    if wet_cost is not None:
        return checked_cost("the wet cost", wet_cost)
    high_costs = {cost for costs in maps for cost in costs if cost > _WET_RATIO}
    high_costs.discard(math.inf)
    if not high_costs:
        return math.inf

    levels = sorted(high_costs)
    dearest_low = max((cost for cost in chain(*maps) if cost <= _WET_RATIO), default=None)
    if dearest_low is not None:
        levels.insert(0, max(dearest_low, 1))
    leaps = [cost for lower, cost in pairwise(levels) if cost > lower * _WET_RATIO]
    wet = min([*leaps, _USUAL_WET_COST])
    if wet <= levels[0]:  # Every cost would be wet.
        return math.inf
    return wet
