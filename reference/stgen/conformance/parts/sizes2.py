"""The part `sizes2`: version 2 of the size rule (clause 3.10)."""

from dataclasses import replace
from functools import partial

from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Part
from stgen.conformance.parts.sizes import SIZE, size
from stgen.conformance.protocol import Fields
from stgen.limits import MAX_LENGTH


def _random(dice: Dice) -> Fields:
    n = dice.scaled(2, MAX_LENGTH)
    r = dice.scaled(1, n)
    return {"cover_length": n, "message_length": dice.choice([r, n - r])}


_SIZE = replace(SIZE, name="size2", answer=partial(size, version=2))
PART = Part("sizes2", rank=12, operations=[_SIZE], draws=[Draw("size2", "3.10", _random)])
