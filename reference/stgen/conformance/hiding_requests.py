"""The fields of a `hide` request, as the reference's adapter and the judge read them (P.8)."""

import math
from dataclasses import dataclass

from stgen.conformance.protocol import parse_bytes, parse_costs, parse_integer, parse_integers
from stgen.errors import ArgumentError
from stgen.extensions.guided.rules import WholeCosts


@dataclass(frozen=True)
class Request:
    """A cover, what its changes cost, and what to hide in it."""

    key: bytes
    least: int
    greatest: int
    samples: list[int]
    up: WholeCosts
    down: WholeCosts
    message: bytes

    def cost(self, position: int, step: int) -> float:
        """What it costs to add `step` to a sample; infinite if that is not allowed."""
        if step == 0:
            return 0
        cost = (self.up if step > 0 else self.down)[position]
        in_range = self.least <= self.samples[position] + step <= self.greatest
        return cost if abs(step) == 1 and in_range and cost is not None else math.inf

    def offers(self, position: int) -> tuple[int, ...]:
        """The costs of a sample's allowed changes, the cheaper first."""
        costs = (self.cost(position, step) for step in (1, -1))
        return tuple(sorted(int(cost) for cost in costs if cost < math.inf))


def parse_request(
    key: str, least: str, greatest: str, samples: str, up: str, down: str, message: str
) -> Request:
    """Read and check the fields, in their order on the line."""
    values, low, high = parse_integers(samples), parse_integer(least), parse_integer(greatest)
    up_costs, down_costs = parse_costs(up, len(values)), parse_costs(down, len(values))
    if not len(up_costs) == len(down_costs) == len(values):
        raise ArgumentError("each direction has one cost per sample", "length")
    if low >= high or min(values) < low or max(values) > high:
        raise ArgumentError("the range must hold two values or more, and every sample")
    return Request(parse_bytes(key), low, high, values, up_costs, down_costs, parse_bytes(message))
