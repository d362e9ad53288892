"""Judges a sender's stego samples, for which no one reply is right (clause P.8)."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from bitarray import bitarray

from stgen.conformance.dice import Dice
from stgen.conformance.operations import Difference, Form, Tokens, Verdict
from stgen.conformance.protocol import (
    Fields,
    Json,
    parse_costs,
    parse_integer,
    parse_integers,
    token,
)
from stgen.errors import ArgumentError
from stgen.extensions.guided import ideal
from stgen.extensions.guided.rules import WholeCosts
from stgen.notation import to_hex

COST_MARGIN_PERCENT = 60
"""How far a sender's total cost may pass the bound."""
LIST_SIZE = 32
"""The reference's list. It is shorter than a user's default, and enough for the margin."""
COVER: dict[str, Form] = {
    "least": "integer",
    "greatest": "integer",
    "samples": "items",
    "up_costs": "items",
    "down_costs": "items",
}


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
        cost = (self.up if step > 0 else self.down)[position]
        in_range = self.least <= self.samples[position] + step <= self.greatest
        return cost if abs(step) == 1 and in_range and cost is not None else math.inf

    def offers(self, position: int) -> tuple[int, ...]:
        """The costs of a sample's allowed changes, the cheaper first."""
        costs = (self.cost(position, step) for step in (1, -1))
        return tuple(sorted(int(cost) for cost in costs if cost < math.inf))

    def bounds(self, asked: Tokens) -> Fields:
        """The one bound of a format that has no header, and uses every sample."""
        offers = [*map(self.offers, range(len(self.samples)))]
        return {"bounds": [round(least_cost(offers, len(asked.word("payload"))))]}

    def maps(self) -> list[list[float]] | None:
        """The costs as the library takes them."""
        maps = [[math.inf if c is None else c for c in way] for way in (self.up, self.down)]
        return None if {*self.up, *self.down} == {1} else maps


def parse_request(asked: Tokens) -> Request:
    """Read and check the fields of `COVER`."""
    samples = parse_integers(asked["samples"])
    least, greatest = parse_integer(asked["least"]), parse_integer(asked["greatest"])
    up, down = (parse_costs(asked[name], len(samples)) for name in ("up_costs", "down_costs"))
    if least >= greatest or min(samples) < least or max(samples) > greatest:
        raise ArgumentError("the range must hold two values or more, and every sample")
    return Request(least, greatest, samples, up, down)


def least_cost(offers: Sequence[tuple[int, ...]], bits: int) -> float:
    """The rate-distortion bound for so many bits in places with these offers."""
    return ideal.bound([*Counter(offers).items()], bits, 1e-7)


class Received(NamedTuple):
    """What a receiver reads."""

    message: bitarray | None
    padding: bitarray = bitarray()
    bound: int = 0
    """Which of the case's bounds applies."""


class Sender(NamedTuple):
    """What differs between the operations that are judged."""

    expected: Callable[[Tokens], Fields]
    """The bounds, which a case expects in place of a reply."""
    receive: Callable[[Tokens, list[int]], Received]
    request: Callable[[Tokens], Request] = parse_request
    stego: Callable[[str], list[int]] = parse_integers

    def verdict(self, asked: Tokens, expected: Fields, is_scarce: bool, reply: str) -> Verdict:
        """The first thing that is wrong, and the total cost over the bound."""
        if is_scarce and reply == "error not-found":
            return None, None
        request, wanted = self.request(asked), asked.word("payload")
        try:
            stego = self.stego(reply.removeprefix("ok "))
        except ArgumentError:
            return Difference("reply", "ok and the stego samples", reply), None
        if fault := _wrong_sample(request, stego):
            return fault, None
        message, padding, which = self.receive(asked, stego)
        if message != wanted:
            is_old = message is not None and "key" in asked
            is_old = is_old and message == self.receive(asked, request.samples).message
            hint = "this is the message that the cover held before; destroy it (clause C.11)"
            got = "not-found" if message is None else to_hex(message)
            difference = Difference("revealed message", to_hex(wanted) or "an empty one", got)
            return replace(difference, hint=hint) if is_old else difference, None
        if padding.any():
            return Difference("padding", "0" * len(padding), padding.to01()), None
        total = sum(request.cost(i, new - request.samples[i]) for i, new in enumerate(stego))
        bound = int(token(expected["bounds"]).split(",")[which])
        ratio = total / bound if bound and not is_scarce else None
        most = bound * (100 + COST_MARGIN_PERCENT) // 100
        if total > most and not is_scarce:
            hint = f"the stego is valid, and the bound for its layout is {bound}"
            return Difference("total cost", f"at most {most}", f"{total:.0f}", hint=hint), ratio
        return None, ratio


def _wrong_sample(request: Request, stego: list[int]) -> Difference | None:
    if len(stego) != len(request.samples):
        return Difference("number of samples", str(len(request.samples)), str(len(stego)))
    for position, (old, new) in enumerate(zip(request.samples, stego, strict=True)):
        if request.cost(position, new - old) == math.inf:
            steps = (step for step in (-1, 0, 1) if request.cost(position, step) < math.inf)
            allowed, hint = " or ".join(str(old + step) for step in steps), _rule(request, old, new)
            return Difference(f"sample {position}", allowed, str(new), hint=hint)
    return None


def _rule(request: Request, old: int, new: int) -> str:
    if {old, new} == {request.least, request.greatest} and abs(new - old) > 1:
        return "the sample went from one end of the range to the other (clause C.4)"
    if abs(new - old) > 1:
        return f"the sample changed by {abs(new - old)}, and not by 1 (clauses C.4 and C.11)"
    if not request.least <= new <= request.greatest:
        return "the sample left the range (clause C.4)"
    return f"a change of {new - old:+} is forbidden there"


def random_costs(dice: Dice, N: int) -> Json:
    """Costs within a factor of 8, with one in 16 forbidden."""
    unit = dice.scaled(1, 1000)
    return dice.items(N, [*(dice.randint(unit, 8 * unit) for _ in range(15)), "x"])


def random_cover(dice: Dice, N: int) -> Fields:
    """The fields of `COVER`."""
    least = dice.choice([0, 0, -dice.scaled(1, 1 << 30)])
    greatest = least + dice.scaled(3, 1 << 30)
    values = [least, greatest, *(dice.randint(least, greatest) for _ in range(14))]
    up, down = random_costs(dice, N), random_costs(dice, N)
    choices: list[tuple[Json, Json]] = [("equal", "equal"), (up, up), (up, down)]
    fields = least, greatest, dice.items(N, values), *dice.choice(choices)
    return dict(zip(COVER, fields, strict=True))
