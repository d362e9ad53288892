"""The cover and the costs in a sender's request: reading them, their bound, and random ones."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from stgen.conformance.dice import Dice
from stgen.conformance.operations import Form, Tokens
from stgen.conformance.protocol import Fields, Json, parse_costs, parse_integer, parse_integers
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
RANDOM_KINDS = (*["one block"] * 6, "several blocks", "folded")
"""What a random case is drawn from. The last two are slow, so they are rare."""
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
        return cost if abs(step) == 1 and in_range and cost is not None else math.inf

    def paid(self, stego: Sequence[int]) -> dict[int, float]:
        """What each change in a stego costs, by position."""
        pairs = enumerate(zip(self.samples, stego, strict=True))
        return {at: self.cost(at, new - old) for at, (old, new) in pairs if new != old}

    def least_cost(self, positions: Iterable[int], bits: int, *, most_offers: int = 2) -> float:
        """The rate-distortion bound for so many bits in these samples. With `most_offers` of 1,
        a sample offers only its cheaper change."""
        steps = Counter(
            (
                self.up[at] if self.samples[at] < self.greatest else None,
                self.down[at] if self.samples[at] > self.least else None,
            )
            for at in positions
        )
        groups = Counter[tuple[int, ...]]()
        for costs, count in steps.items():
            offers = sorted(cost for cost in costs if cost is not None)
            groups[tuple(offers[:most_offers])] += count
        return ideal.bound(list(groups.items()), bits, _TOLERANCE)

    def maps(self) -> list[list[float]] | None:
        """The costs as the library takes them."""
        if {*self.up, *self.down} == {1}:
            return None
        return [[math.inf if c is None else c for c in costs] for costs in (self.up, self.down)]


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


def random_costs(dice: Dice, N: int) -> Json:
    """Costs within a factor of 8, with one in 16 forbidden."""
    unit = dice.scaled(1, 1000)
    costs = [dice.randint(unit, 8 * unit) for _ in range(15)]
    return dice.items(N, [*costs, "x"])


def rarely_cheap_costs(dice: Dice, N: int) -> Json:
    """For a long cover: one change in 64 is cheap, and one in 16 is forbidden. The cheap ones then
    carry the message at a rate where luck matters little."""
    unit = dice.scaled(1, 8)
    return dice.items(N, [unit, *[12 * unit] * 59, *["x"] * 4])


def random_cover(dice: Dice, N: int) -> Fields:
    """The fields of `COVER`."""
    least = dice.choice([0, 0, -dice.scaled(1, 1 << 30)])
    greatest = least + dice.scaled(3, 1 << 30)
    values = [least, greatest, *(dice.randint(least, greatest) for _ in range(14))]
    up = random_costs(dice, N)
    down = random_costs(dice, N)
    samples = dice.items(N, values)
    choices: list[tuple[Json, Json]] = [("equal", "equal"), (up, up), (up, down)]
    up, down = dice.choice(choices)
    return dict(zip(COVER, (least, greatest, samples, up, down), strict=True))


def long_random_cover(dice: Dice, N: int) -> Fields:
    """The same for a cover that folds. Its numbers are short, so that it fits a line."""
    costs = rarely_cheap_costs(dice, N)
    return dict(zip(COVER, (0, 9, dice.items(N, range(10)), costs, costs), strict=True))
