"""The ideal coder of rate-distortion theory, which makes each change with odds e^(-cost / T).

Its *temperature* T is a cost too: changes that cost much more than T are rare.
"""

import math
from collections.abc import Iterator, Sequence

Group = tuple[Sequence[float], float]
"""The finite costs of the changes that one place allows, and how many places are like it."""

_NEVER = 700
"""A change that costs this many times T has odds too small for a float."""
_SPAN = math.log(1000)
"""T is sought from a thousandth of the least cost to a thousand times the greatest."""
_LEAST_LOG, _GREATEST_LOG = -744, 709
"""The logarithms of about the least and the greatest positive float."""


def runs(length: int, fineness: int) -> Iterator[tuple[int, int]]:
    """Cut a sorted list into runs, and give the middle and the length of each.

    A run is about 1/`fineness` as long as all before it, so the cheap end is kept in full.
    Its length is odd, so that it has a middle.
    """
    start = 0
    while start < length:
        count = min(start // fineness | 1, length - start)
        yield start + count // 2, count
        start += count


def bound(groups: Sequence[Group], bits: int, tolerance: float) -> tuple[float, float]:
    """What the ideal coder spends on this many bits, and its T within a relative tolerance."""
    positive = [cost for costs, _ in groups for cost in costs if cost]
    if not (bits and positive):
        return 0.0, 0.0
    low = max(math.log(min(positive)) - _SPAN, _LEAST_LOG)
    high = min(math.log(max(positive)) + _SPAN, _GREATEST_LOG)
    wanted, log_T = bits * math.log(2), math.log(positive[len(positive) // 2]) - 1
    while True:  # Newton's method on log T, with bisection wherever it would leave the interval.
        if not low < log_T < high:
            log_T = (low + high) / 2
        T = math.exp(log_T)
        nats, spent, growth = _totals(groups, T)
        step = math.log(wanted / nats) * nats / growth if growth > 1e-200 else math.inf
        if abs(step) <= tolerance:
            return T * max(spent + wanted - nats, 0), T  # One more nat costs T.
        if high - low <= tolerance:
            return T * spent, T
        low, high = (low, log_T) if nats > wanted else (log_T, high)
        log_T += step


def _totals(groups: Sequence[Group], T: float) -> tuple[float, float, float]:
    """The nats carried, the cost spent in units of T, and how fast the nats grow with log T."""
    logs = spent = growth = 0.0
    for costs, count in groups:
        all_odds, first, second = 1.0, 0.0, 0.0
        for cost in costs:
            if (x := cost / T) < _NEVER:
                odds = math.exp(-x)
                all_odds += odds
                first += odds * x
                second += odds * x * x
        mean = first / all_odds
        logs += count * math.log(all_odds)
        spent += count * mean
        growth += count * (second / all_odds - mean * mean)
    return logs + spent, spent, growth
