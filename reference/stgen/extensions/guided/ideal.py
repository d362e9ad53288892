"""The ideal coder of rate-distortion theory, which makes each change with odds e^(-cost / T).

Its *temperature* T is a cost too: changes that cost much more than T are rare.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate

Group = tuple[Sequence[float], float]
"""The finite costs of the changes that one place allows, and how many places are like it."""

_NEVER = 700
"""A change that costs this many times T has odds too small for a float."""
_SPAN = math.log(1000)
"""T is sought from a thousandth of the least cost to a thousand times the greatest."""
_LEAST_LOG, _GREATEST_LOG = -744, 709
"""The logarithms of about the least and the greatest positive float."""


def grouped(ordered: Sequence[float], width: float) -> list[Group]:
    """Groups for sorted costs of one change each. Those within a factor of `width` count alike."""
    groups, start = list[Group](), 0
    while start < len(ordered):
        run = ordered[start : bisect_right(ordered, ordered[start] * width, start)]
        groups.append(([min(sum(run) / len(run), run[-1])], len(run)))  # The sum may overflow.
        start += len(run)
    return groups


def bound(groups: Sequence[Group], bits: int, tolerance: float) -> tuple[float, float]:
    """What the ideal coder spends on this many bits, and its T. Sorted groups are quickest.

    The relative error is about tolerance^3 for the cost, and tolerance^2 for T.
    """
    positive = [cost for costs, _ in groups for cost in costs if cost]
    if not (bits and positive):
        return 0.0, 0.0
    low = max(math.log(min(positive)) - _SPAN, _LEAST_LOG)
    high = min(math.log(max(positive)) + _SPAN, _GREATEST_LOG)
    typical = bisect_left([*accumulate([count for _, count in groups])], bits)
    guess = min(groups[min(typical, len(groups) - 1)][0], default=0) or positive[0]
    wanted, log_T = bits * math.log(2), math.log(guess) - 0.8
    while True:  # Newton's method on log T, with bisection wherever it would leave the interval.
        if not low < log_T < high:
            log_T = (low + high) / 2
        T = math.exp(log_T)
        nats, spent, growth = _totals(groups, T)
        step = math.log(wanted / nats) * nats / growth if growth > 1e-200 else math.inf
        if abs(step) <= tolerance and abs(wanted - nats) <= tolerance * nats:
            rest = (wanted - nats) * (1 + step / 2)  # Each further nat costs T, as T moves on.
            return T * max(spent + rest, 0), T * math.exp(step)
        if high - low <= max(tolerance**3, 1e-9):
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
