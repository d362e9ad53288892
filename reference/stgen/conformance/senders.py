"""Judges a sender's stego samples, for which no one reply is right (clause P.8)."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from bitarray import bitarray

from stgen.conformance import locations
from stgen.conformance.covers import Request, parse_request
from stgen.conformance.operations import Difference, Tokens, Verdict
from stgen.conformance.protocol import Fields, parse_integers, parse_numbers, token
from stgen.errors import ArgumentError
from stgen.extensions.hiding.layout import Layout
from stgen.notation import to_hex

COST_MARGIN_PERCENT = 60
"""How far a sender's total cost may pass the bound."""
BLOCK_MARGIN_PERCENT = 30
"""How far the cost of each block may pass its bound, in the part `real-costs`."""
LIST_SIZE = 32
"""The reference's list. It is shorter than a user's default, and enough for the margins."""


class Received(NamedTuple):
    """What a receiver reads."""

    message: bitarray | None
    padding: bitarray = bitarray()
    bound: int = 0
    """Which of the case's bounds applies."""


@dataclass(frozen=True)
class SenderJudge:
    """The three rules of clause P.8, and what differs between the operations."""

    receive: Callable[[Tokens, list[int]], Received]
    request: Callable[[Tokens], Request] = parse_request
    stego: Callable[[str], list[int]] = parse_integers
    layout: Callable[[Tokens], Layout] | None = None
    """The blocks that carry the message, if the request alone decides them."""

    def expected(self, asked: Tokens) -> Fields:
        """What a case expects in place of a reply: here, the bound for the whole cover."""
        request = self.request(asked)
        every_position = range(len(request.samples))
        bound = request.least_cost(every_position, len(asked.word("payload")))
        return {"bounds": [round(bound)]}

    def verdict(self, asked: Tokens, expected: Fields, is_scarce: bool, reply: str) -> Verdict:
        """The first thing that is wrong, and the cost over the bound."""
        if is_scarce and reply == "error not-found":
            return Verdict(None)
        try:
            stego = self.stego(reply.removeprefix("ok "))
        except ArgumentError:
            return Verdict(Difference("reply", "ok and the stego samples", reply))
        request = self.request(asked)
        if fault := _wrong_sample(request, stego):
            return Verdict(fault)
        received = self.receive(asked, stego)
        if fault := self._wrong_message(asked, request, received):
            return Verdict(fault)
        if is_scarce:
            return Verdict(None)
        bounds = parse_numbers(token(expected["bounds"]))
        return self._cost_verdict(asked, request.paid(stego), bounds, received)

    def _wrong_message(
        self, asked: Tokens, request: Request, received: Received
    ) -> Difference | None:
        """Rule 2."""
        wanted = asked.word("payload")
        message = received.message
        if message == wanted:
            padding = received.padding
            if padding.any():
                return Difference("padding", "0" * len(padding), padding.to01())
            return None

        shown = "not-found" if message is None else to_hex(message)
        fault = Difference("revealed message", to_hex(wanted) or "an empty one", shown)
        if message is None:
            return fault
        bit = locations.first_wrong_bit(wanted, message)
        if self.layout is not None:
            return replace(fault, bit=bit, block=locations.in_layout(self.layout(asked), bit))
        if message == self.receive(asked, request.samples).message:
            hint = "this is the message that the cover held before; destroy it (clause C.11)"
            return replace(fault, bit=bit, hint=hint)
        return replace(fault, bit=bit)

    def _cost_verdict(
        self, asked: Tokens, paid: dict[int, float], bounds: Sequence[int], received: Received
    ) -> Verdict:
        """Rule 3."""
        total = sum(paid.values())
        return _within_margin("total cost", total, bounds[received.bound], COST_MARGIN_PERCENT)


class BlockJudge(SenderJudge):
    """For the part `real-costs`: each block has its own bound, and the margin is tighter."""

    def expected(self, asked: Tokens) -> Fields:
        """A bound for each block."""
        request = self.request(asked)
        layout = self._layout(asked)
        bounds = [
            request.least_cost(layout.positions[block.places], layout.layer_count * block.r)
            for block in layout.blocks
        ]
        return {"bounds": [round(bound) for bound in bounds]}

    def _cost_verdict(
        self, asked: Tokens, paid: dict[int, float], bounds: Sequence[int], received: Received
    ) -> Verdict:
        layout = self._layout(asked)
        verdicts = []
        for t, (block, bound) in enumerate(zip(layout.blocks, bounds, strict=True)):
            cost = sum(paid.get(position, 0) for position in layout.positions[block.places])
            verdicts.append(_within_margin(f"cost of block {t}", cost, bound, BLOCK_MARGIN_PERCENT))
        return max(verdicts, key=lambda verdict: verdict.cost_ratio or 0)

    def _layout(self, asked: Tokens) -> Layout:
        assert self.layout is not None
        return self.layout(asked)


def _within_margin(name: str, cost: float, bound: int, margin_percent: int) -> Verdict:
    ratio = cost / bound if bound else None
    most = bound * (100 + margin_percent) // 100
    if cost <= most:
        return Verdict(None, ratio)
    hint = f"the stego is valid, and the bound for its layout is {bound}"
    return Verdict(Difference(name, f"at most {most}", f"{cost:.0f}", hint=hint), ratio)


def _wrong_sample(request: Request, stego: list[int]) -> Difference | None:
    """Rule 1."""
    if len(stego) != len(request.samples):
        return Difference("number of samples", str(len(request.samples)), str(len(stego)))
    for position, cost in request.paid(stego).items():
        if cost == math.inf:
            old = request.samples[position]
            new = stego[position]
            steps = [step for step in (-1, 0, 1) if request.cost(position, step) < math.inf]
            allowed = " or ".join(str(old + step) for step in steps)
            hint = _broken_rule(request, old, new)
            return Difference(f"sample {position}", allowed, str(new), hint=hint)
    return None


def _broken_rule(request: Request, old: int, new: int) -> str:
    if {old, new} == {request.least, request.greatest} and abs(new - old) > 1:
        return "the sample went from one end of the range to the other (clause C.4)"
    if abs(new - old) > 1:
        return f"the sample changed by {abs(new - old)}, and not by 1 (clauses C.4 and C.11)"
    if not request.least <= new <= request.greatest:
        return "the sample left the range (clause C.4)"
    return f"a change of {new - old:+} is forbidden there"
