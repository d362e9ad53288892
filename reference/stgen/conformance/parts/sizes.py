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
    return {"shape": shape_text(shape_for_size(*map(asked.number, _LENGTHS), version=version))}


def _random(dice: Dice) -> Fields:
    n = dice.scaled(2, MAX_LENGTH)
    return {"cover_length": n, "message_length": dice.randint((n - 1) // 20, 4 * n // 5 + 1)}


SIZE = Operation("size", _LENGTHS, {"shape": "string"}, size, [hints.shape])
PART = Part("sizes", 5, [SIZE], [Draw("size", "3.9", _random)])
