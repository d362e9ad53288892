"""Draws the random cases of the parts that spec/guided.md and spec/container.md add."""

from stgen.checks import Shape
from stgen.conformance.dice import Dice, any_code, cover_and_message, mixed_shape
from stgen.conformance.protocol import Fields, Json
from stgen.construction import n_and_k
from stgen.limits import MAX_COST, MAX_LOOKAHEAD, MAX_PARAMETER


def guided_decode(dice: Dice) -> Fields:
    """The fields of a `guided-decode` request."""
    shape, fields = _guided(dice)
    return fields | {"c0": dice.word(n_and_k(shape)[0])}


def guided_embed(dice: Dice) -> Fields:
    """The fields of a `guided-embed` request."""
    shape, fields = _guided(dice)
    return fields | cover_and_message(dice, shape)


def _guided(dice: Dice) -> tuple[Shape, Fields]:
    """A code and parameters that are each wide in their own way, with a search of modest size."""
    L, D, tallest, widest, v = dice.scaled(1, 64), dice.randint(0, 8), 4, 3, 150
    match dice.choice(["usual", "usual", "tall", "wide", "deep", "tiny"]):
        case "tall":
            L, D, tallest, v = dice.scaled(1, 8), dice.randint(0, 5), 600, 5
        case "wide":
            widest, v = 300, 9
        case "deep":
            D, v = dice.randint(9, 13), 12
        case "tiny":
            L, D = dice.scaled(1, MAX_PARAMETER), dice.randint(0, MAX_LOOKAHEAD)
            tallest, v = 3, 3
    first, *kinds = ((dice.scaled(1, tallest), dice.scaled(1, widest)) for _ in range(4))
    shape = mixed_shape(dice, first, kinds, v)
    costs = _guided_costs(dice, n_and_k(shape)[0])
    return shape, any_code(dice, shape) | {"list_size": L, "lookahead": D, "costs": costs}


def _guided_costs(dice: Dice, n: int) -> Json:
    if dice.random() < 0.25:
        return "equal"
    divisor = dice.choice([1, 1, dice.randint(2, 63)])
    most = dice.scaled(1, MAX_COST // divisor)
    costs = [divisor * dice.randint(1, most) for _ in range(20)]
    return dice.items(n, [*costs, *"x" * dice.choice([0, 0, 1, 4])])
