"""The level `interoperable`: embedding with any decoder (clauses 4.2 and P.5)."""

from stgen import tables
from stgen.bits import d
from stgen.conformance.dice import Dice, cover_and_message, seeded
from stgen.conformance.operations import Draw, Part, Tokens
from stgen.conformance.parts.exact import EMBED, parameters
from stgen.conformance.protocol import Fields
from stgen.errors import ArgumentError

OPERATION = EMBED.name


def changes(asked: Tokens, right: Tokens, got: Tokens) -> tuple[int, int] | None:
    """The port's changes and the reference's, if the port's word carries the message."""
    cover = asked.word("cover")
    try:
        stego = got.word("stego")
        if got == right or asked.code().syndrome(stego) == asked.word("message"):
            return d(cover, stego), d(cover, right.word("stego"))
    except ArgumentError:
        pass
    return None


def _embed_in_a_preset(dice: Dice) -> Fields:
    shape = dice.choice(list(tables.TABLE_2.values()))
    return seeded(dice, shape) | parameters(L=256, w_1=2, w_b=2) | cover_and_message(dice, shape)


PART = Part(
    "interoperable", rank=2, draws=[Draw(OPERATION, "4.2", _embed_in_a_preset, flags=("quality",))]
)
