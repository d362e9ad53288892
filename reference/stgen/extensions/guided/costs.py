"""Checking a caller's costs of change."""

import math
from collections.abc import Iterator
from typing import Protocol, SupportsFloat

from stgen.checks import brief, flat_length
from stgen.errors import ArgumentError


class Costs(Protocol):
    """A sequence of numbers: a list, a tuple, an `array`, a flat NumPy array."""

    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[SupportsFloat]: ...
    def __getitem__(self, position: int, /) -> SupportsFloat: ...


def checked_cost(position: int, value: SupportsFloat) -> float:
    """One cost as a float: not negative, and infinite where no change is allowed."""
    try:
        cost = math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        cost = math.nan
    if not cost >= 0:
        raise ArgumentError(
            f"cost {position} is {brief(value)}; a cost is a number from 0 up, or inf to forbid"
        )
    return cost


def checked_costs(costs: Costs) -> tuple[float, ...]:
    """A copy of `costs` as floats."""
    flat_length("costs", costs)
    return tuple(checked_cost(position, value) for position, value in enumerate(costs))
