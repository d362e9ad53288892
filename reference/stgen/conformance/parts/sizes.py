"""The part `sizes`: a shape for any size (clause 3.9)."""

from stgen.conformance import hints
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw, Form, Operation, Part, Tokens
from stgen.conformance.protocol import Fields
from stgen.extensions import shape_for_size
from stgen.limits import MAX_LENGTH
from stgen.notation import shape_text

_LENGTHS: dict[str, Form] = {"cover_length": "number", "message_length": "number"}


def size(asked: Tokens, version: int = 1) -> Fields:
    """The shape that a version of the size rule gives."""
    n = asked.number("cover_length")
    r = asked.number("message_length")
    return {"shape": shape_text(shape_for_size(n, r, version=version))}


def _random(dice: Dice) -> Fields:
    """The rule serves rates from 1/20 to 4/5. The draw reaches one bit past each end."""
    n = dice.scaled(2, MAX_LENGTH)
    too_few = (n - 1) // 20
    too_many = 4 * n // 5 + 1
    return {"cover_length": n, "message_length": dice.randint(too_few, too_many)}


SIZE = Operation(
    "size", inputs=_LENGTHS, outputs={"shape": "string"}, answer=size, hints=[hints.shape]
)
PART = Part("sizes", rank=5, operations=[SIZE], draws=[Draw("size", "3.9", _random)])
