"""The ideal coder of rate-distortion theory, which makes each change with odds e^(-λ·cost)."""

import math
from collections.abc import Iterator, Sequence

Group = tuple[Sequence[float], float]
"""The costs of the changes that one place allows, each from 0 to 1, and how many are like it."""


def runs(length: int, fineness: int) -> Iterator[tuple[int, int]]:
    """Cut a sorted list into runs, each 1/`fineness` as long as all before it, and give each
    one's middle and length. The cheap end, which matters most, is so kept in full."""
    start = 0
    while start < length:
        count = min(start // fineness + 1, length - start)
        yield start + count // 2, count
        start += count


def slope(groups: Sequence[Group], bits: int, tolerance: float) -> float:
    """The λ at which the changes carry this many bits, within a relative tolerance."""
    low, high = 1e-3, 1e300
    while high > low * (1 + tolerance):
        middle = math.sqrt(low) * math.sqrt(high)
        nats = sum(count * _entropy_and_cost(costs, middle)[0] for costs, count in groups)
        low, high = (middle, high) if nats > bits * math.log(2) else (low, middle)
    return high


def expected_cost(groups: Sequence[Group], at_slope: float) -> float:
    """What the ideal coder spends."""
    return sum(count * _entropy_and_cost(costs, at_slope)[1] for costs, count in groups)


def _entropy_and_cost(costs: Sequence[float], at_slope: float) -> tuple[float, float]:
    all_odds, weighted = 1.0, 0.0
    for cost in costs:
        odds = math.exp(-at_slope * cost)
        all_odds += odds
        weighted += odds * cost
    mean_cost = weighted / all_odds
    return math.log(all_odds) + at_slope * mean_cost, mean_cost
