"""The cover and the costs in a sender's request: reading them, and their bound."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from stgen.conformance.operations import Form, Tokens
from stgen.conformance.protocol import parse_costs, parse_integer, parse_integers
from stgen.errors import ArgumentError
from stgen.extensions.guided import ideal
from stgen.extensions.guided.rules import WholeCosts

COVER: dict[str, Form] = {
    "least": "integer",
    "greatest": "integer",
    "samples": "items",
    "up_costs": "items",
    "down_costs": "items",
}
_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Request:
    """A cover, and what its changes cost."""

    least: int
    greatest: int
    samples: list[int]
    up: WholeCosts
    down: WholeCosts

    def __post_init__(self) -> None:
        if not len(self.up) == len(self.down) == len(self.samples):
            raise ArgumentError("each direction has one cost per sample", "length")

    def cost(self, position: int, step: int) -> float:
        """What it costs to add `step` to a sample; infinite if that is not allowed."""
        if step == 0:
            return 0
        cost = self.up[position] if step > 0 else self.down[position]
        in_range = self.least <= self.samples[position] + step <= self.greatest
        if cost is None or abs(step) != 1 or not in_range:
            return math.inf
        return cost

    def paid(self, stego: Sequence[int]) -> dict[int, float]:
        """What each change in a stego costs, by position."""
        pairs = enumerate(zip(self.samples, stego, strict=True))
        return {at: self.cost(at, new - old) for at, (old, new) in pairs if new != old}

    def least_cost(self, positions: Iterable[int], bits: int, *, most_offers: int = 2) -> float:
        """The rate-distortion bound for so many bits in these samples. With `most_offers` of 1,
        a sample offers only its cheaper change."""
        up_and_down_costs = Counter(
            (
                self.up[at] if self.samples[at] < self.greatest else None,
                self.down[at] if self.samples[at] > self.least else None,
            )
            for at in positions
        )
        groups = Counter[tuple[int, ...]]()
        for costs, count in up_and_down_costs.items():
            offers = sorted(cost for cost in costs if cost is not None)
            groups[tuple(offers[:most_offers])] += count
        return ideal.bound(list(groups.items()), bits, _TOLERANCE)

    def maps(self) -> list[list[float]] | None:
        """The costs as the library takes them."""
        if {*self.up, *self.down} == {1}:
            return None
        return [with_infinities(self.up), with_infinities(self.down)]


def with_infinities(costs: WholeCosts) -> list[float]:
    """Whole costs as the library takes them: a forbidden change costs `inf`."""
    return [math.inf if cost is None else cost for cost in costs]


def parse_request(asked: Tokens) -> Request:
    """Read and check the fields of `COVER`."""
    samples = parse_integers(asked["samples"])
    least = parse_integer(asked["least"])
    greatest = parse_integer(asked["greatest"])
    up = parse_costs(asked["up_costs"], len(samples))
    down = parse_costs(asked["down_costs"], len(samples))
    if least >= greatest or min(samples) < least or max(samples) > greatest:
        raise ArgumentError("the range must hold two values or more, and every sample")
    return Request(least, greatest, samples, up, down)
