"""The ideal coder of rate-distortion theory, which makes each change with odds e^(-cost / T).

Its *temperature* T is a cost too: changes that cost much more than T are rare.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

Group = tuple[Sequence[float], float]
"""The finite costs of the changes that one place allows, and how many places are like it."""

_NEVER = 700
"""A change that costs this many times T has odds too small for a float."""
_SPAN = math.log(1000)
"""T is sought from a thousandth of the least cost to a thousand times the greatest."""
_LOG_OF_LEAST_FLOAT = -744
_LOG_OF_GREATEST_FLOAT = 709
_FIRST_GUESS = -0.8
"""log T is usually about this far from the logarithm of a typical cost."""
_FLAT = 1e-200
"""A slope below this gives Newton's method no direction."""
_NARROWEST = 1e-9
"""The bisection of log T ends at this width, whatever the tolerance."""
_GROUP_WIDTH = 1.09
_NEGLIGIBLE = 1 / 10
"""Costs below this share of a typical one are far below T, so they may count alike."""


def grouped(ordered: Sequence[float], bits: int) -> list[Group]:
    """Groups for sorted costs of one change each. Costs that are close count as their mean."""
    if not ordered:
        return []
    negligible = _NEGLIGIBLE * ordered[min(bits, len(ordered) - 1)]
    groups: list[Group] = []
    start = 0
    while start < len(ordered):
        dearest = ordered[start] * _GROUP_WIDTH if ordered[start] > negligible else negligible
        stop = bisect_right(ordered, dearest, start)
        mean = sum(ordered[start:stop]) / (stop - start)
        if mean == math.inf:  # The sum has overflowed.
            mean = ordered[start]
        groups.append(([mean], stop - start))
        start = stop
    return groups


def bound(groups: Sequence[Group], bits: int, tolerance: float) -> float:
    """What the ideal coder spends on this many bits. Sorted groups are quickest.

    T is found by Newton's method on log T, with bisection wherever that would leave the interval.
    The relative error is about tolerance^3.
    """
    positive = [cost for costs, _ in groups for cost in costs if cost]
    if bits == 0 or not positive:
        return 0.0
    low = max(math.log(min(positive)) - _SPAN, _LOG_OF_LEAST_FLOAT)
    high = min(math.log(max(positive)) + _SPAN, _LOG_OF_GREATEST_FLOAT)
    typical = _typical(groups, bits)
    if typical == 0:
        typical = positive[0]
    log_T = math.log(typical) + _FIRST_GUESS
    wanted_nats = bits * math.log(2)
    while True:
        if not low < log_T < high:
            log_T = (low + high) / 2
        T = math.exp(log_T)
        nats, spent, slope = _totals(groups, T)
        step = math.inf
        if slope > _FLAT:
            step = math.log(wanted_nats / nats) * nats / slope
        missing_nats = wanted_nats - nats
        if abs(step) <= tolerance and abs(missing_nats) <= tolerance * nats:
            spent += missing_nats * (1 + step / 2)  # Each further nat costs T, as T moves on.
            return T * max(spent, 0)
        if high - low <= max(tolerance**3, _NARROWEST):
            return T * spent
        if nats > wanted_nats:
            high = log_T
        else:
            low = log_T
        log_T += step


def _typical(groups: Sequence[Group], bits: int) -> float:
    """The least cost in the group with which the places so far are as many as the bits."""
    places = 0.0
    for costs, count in groups:
        places += count
        if places >= bits:
            return min(costs, default=0)
    last_costs, _ = groups[-1]
    return min(last_costs, default=0)


class _Totals(NamedTuple):
    nats: float
    """What the places carry."""
    spent: float
    """What they cost, in units of T."""
    slope: float
    """How fast the nats grow with log T."""


def _totals(groups: Sequence[Group], T: float) -> _Totals:
    logs = 0.0
    spent = 0.0
    slope = 0.0
    for costs, count in groups:
        all_odds = 1.0
        first_moment = 0.0
        second_moment = 0.0
        for cost in costs:
            x = cost / T
            if x < _NEVER:
                odds = math.exp(-x)
                all_odds += odds
                first_moment += odds * x
                second_moment += odds * x * x
        mean = first_moment / all_odds
        logs += count * math.log(all_odds)
        spent += count * mean
        slope += count * (second_moment / all_odds - mean * mean)
    return _Totals(nats=logs + spent, spent=spent, slope=slope)
