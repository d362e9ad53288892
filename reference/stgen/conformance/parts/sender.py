"""The part `sender`: stego samples, which are judged since no reply is fixed (clause P.8)."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from stgen.bits import Vector
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Difference, Draw, Judge, Operation, Part, Tokens
from stgen.conformance.parts.container import stretched
from stgen.conformance.parts.guided import with_infinite_bans
from stgen.conformance.protocol import (
    Fields,
    Json,
    parse_bytes,
    parse_costs,
    parse_integer,
    parse_integers,
    token,
    word_field,
)
from stgen.errors import ArgumentError, NotFoundError
from stgen.extensions.guided import ideal
from stgen.extensions.guided.rules import WholeCosts
from stgen.extensions.hiding import api, hide_in_place, version1, version2
from stgen.extensions.hiding.cover import residues_at
from stgen.extensions.hiding.keys import Secret
from stgen.notation import from_bytes

COST_MARGIN_PERCENT = 60
"""How far a sender's total cost may pass the bound."""
_TOLERANCE = 1e-9
_LIST_SIZE = 32
"""Shorter than a user's default, and enough for the margin."""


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


def parse_request(asked: Tokens) -> Request:
    """Read and check the fields."""
    samples = parse_integers(asked["samples"])
    least, greatest = parse_integer(asked["least"]), parse_integer(asked["greatest"])
    up, down = (parse_costs(asked[name], len(samples)) for name in ("up_costs", "down_costs"))
    if not len(up) == len(down) == len(samples):
        raise ArgumentError("each direction has one cost per sample", "length")
    if least >= greatest or min(samples) < least or max(samples) > greatest:
        raise ArgumentError("the range must hold two values or more, and every sample")
    key, message = parse_bytes(asked["key"]), parse_bytes(asked["payload"])
    return Request(key, least, greatest, samples, up, down, message)


def _hide(asked: Tokens) -> Fields:
    request = parse_request(asked)
    costs = [with_infinite_bans(request.up), with_infinite_bans(request.down)]
    hide_in_place(
        request.samples,
        lambda _, value: request.least <= value <= request.greatest,
        request.message,
        stretched(request.key),
        edges={request.least, request.greatest},
        costs=None if {*request.up, *request.down} == {1} else costs,
        list_size=_LIST_SIZE,
    )
    return {"stego_samples": [*request.samples]}


def bounds(asked: Tokens) -> Fields:
    """What a `hide` case expects: the rate-distortion bound of each version's layout, rounded."""
    request = parse_request(asked)
    N, length = len(request.samples), len(request.message)
    offers = [request.offers(position) for position in stretched(request.key).positions(N, N)]
    cheaper = [costs[:1] for costs in offers]  # In version 1, +1 and -1 flip the same bit.
    blocks, H = version1.blocks(N, length), version2.header_places(N)
    first = sum(_least_cost(cheaper[block.places], block.r) for block in blocks)
    runs = (offers[:H], version2.HEADER_BITS), (offers[H:], version2.body_bits(length))
    second = sum(_least_cost(run, version2.LAYERS * R) for run, R in runs)
    return {"bounds": [round(first), round(second)]}


def _least_cost(offers: Sequence[tuple[int, ...]], bits: int) -> float:
    return ideal.bound([*Counter(offers).items()], bits, _TOLERANCE)[0]


def _found_in(key: bytes, samples: Sequence[int]) -> tuple[int, bytes] | None:
    with suppress(NotFoundError):
        return api.read(stretched(key), len(samples), partial(residues_at, samples))
    return None


def _padding(secret: Secret, samples: Sequence[int], length: int) -> Vector:
    """The bits after the message in a container of version 2 (clause C.9)."""
    N, residues = len(samples), partial(residues_at, samples)
    spread = version2.layout(secret, N, [version2.header_block(N)]).read(residues).tobytes()[1]
    body = version2.layout(secret, N, version2.body_blocks(N, length, spread)).read(residues)
    return body[version2.LAYERS * version2.body_bits(length) :]


def _faults(
    asked: Tokens, expected: Fields, flags: Sequence[str], reply: str
) -> Iterator[Difference]:
    """Only the first is meant to be read."""
    is_scarce = "scarce" in flags
    if is_scarce and reply == "error not-found":
        return
    request = parse_request(asked)
    try:
        stego = parse_integers(reply.removeprefix("ok "))
    except ArgumentError:
        yield Difference("reply", "ok and the stego samples", reply)
        return
    if len(stego) != len(request.samples):
        yield Difference("number of samples", str(len(request.samples)), str(len(stego)))
        return
    total = 0.0
    for position, (old, new) in enumerate(zip(request.samples, stego, strict=True)):
        cost = request.cost(position, new - old)
        if cost == math.inf:
            allowed = [old + step for step in (-1, 0, 1) if request.cost(position, step) < math.inf]
            hint = _broken_rule(request, old, new)
            yield Difference(
                f"sample {position}", " or ".join(map(str, allowed)), str(new), hint=hint
            )
        total += cost
    found = _found_in(request.key, stego)
    if found is None:
        yield Difference("revealed message", request.message.hex() or "an empty one", "not-found")
    elif found[1] != request.message:
        difference = Difference("revealed message", request.message.hex(), found[1].hex())
        if found == _found_in(request.key, request.samples):
            hint = "this is the message that the cover held before; destroy it (clause C.11)"
            difference = replace(difference, hint=hint)
        yield difference
    else:
        if found[0] == version2.VERSION:
            padding = _padding(stretched(request.key), stego, len(found[1]))
            if padding.any():
                yield Difference("padding", "0" * len(padding), padding.to01())
        bound = int(token(expected["bounds"]).split(",")[found[0] - 1])
        most = bound * (100 + COST_MARGIN_PERCENT) // 100
        if total > most and not is_scarce:
            hint = f"the container is valid, and the bound for its version {found[0]} is {bound}"
            yield Difference("total cost", f"at most {most}", f"{total:.0f}", hint=hint)


def _broken_rule(request: Request, old: int, new: int) -> str:
    if {old, new} == {request.least, request.greatest} and abs(new - old) > 1:
        return "the sample went from one end of the range to the other (clause C.4)"
    if abs(new - old) > 1:
        return f"the sample changed by {abs(new - old)}, and not by 1 (clauses C.4 and C.11)"
    if not request.least <= new <= request.greatest:
        return "the sample left the range (clause C.4)"
    return f"a change of {new - old:+} is forbidden there"


def _random(dice: Dice) -> Fields:
    """The message is long enough for luck to matter little."""
    length = dice.scaled(48, 96)
    N = version1.HEADER_SAMPLES + 20 * length + dice.scaled(0, 1000)
    least = dice.choice([0, 0, -dice.scaled(1, 1 << 30)])
    greatest = least + dice.scaled(3, 1 << 30)
    values = [least, greatest, *(dice.randint(least, greatest) for _ in range(14))]
    unit = dice.scaled(1, 1000)
    costs: list[int | str] = [*(dice.randint(unit, 8 * unit) for _ in range(15)), "x"]
    up, down = dice.items(N, costs), dice.items(N, costs)
    choices: list[tuple[Json, Json]] = [("equal", "equal"), (up, up), (up, down)]
    up_costs, down_costs = dice.choice(choices)
    return {
        "key": word_field(from_bytes(dice.key())),
        "least": least,
        "greatest": greatest,
        "samples": dice.items(N, values),
        "up_costs": up_costs,
        "down_costs": down_costs,
        "payload": dice.word(8 * length),
    }


_HIDE = Operation(
    "hide",
    {
        "key": "word",
        "least": "integer",
        "greatest": "integer",
        "samples": "items",
        "up_costs": "items",
        "down_costs": "items",
        "payload": "word",
    },
    {"stego_samples": "items"},
    _hide,
    judge=Judge(bounds, _faults),
)
PART = Part("sender", 10, [_HIDE], [Draw("hide", "P.8", _random)])
