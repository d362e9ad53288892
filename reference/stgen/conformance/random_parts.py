"""Draws the random cases of the parts that spec/guided.md and spec/container.md add."""

from stgen.checks import Shape
from stgen.conformance import containers, containers2
from stgen.conformance.dice import Dice, any_code, cover_and_message, mixed_shape
from stgen.conformance.protocol import Fields, Json, word_field
from stgen.construction import n_and_k
from stgen.extensions.hiding import version1, version2
from stgen.limits import MAX_COST, MAX_LOOKAHEAD, MAX_PARAMETER
from stgen.notation import from_bytes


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


def reveal_any(dice: Dice) -> Fields:
    """The fields of a `reveal-any` request, and its working values."""
    length, spread = dice.scaled(0, 1000), dice.choice([0, 0, *version2.SPREADS])
    most_spare = 1 << 20 if spread and length < 32 else 60_000
    N = version1.HEADER_SAMPLES + 10 * length + dice.scaled(0, most_spare)
    low, high = dice.word(N), dice.word(N)
    if dice.random() < 0.15:
        fields, working = containers.container(
            dice.key(), low, version1.block_bits(N, length), length
        )
        return fields | working | {"high_bits": high}
    forgeries = [
        containers2.Forgery(version=dice.randint(3, 255)),
        containers2.Forgery(claimed_spread=dice.randint(9, 255)),
        containers2.Forgery(wrong_bits=(dice.randrange(containers2.MESSAGE_START + 8 * length),)),
    ]
    forgery = dice.choice(forgeries) if dice.random() < 0.25 else None
    padding = dice.getrandbits(1)
    fields, working = containers2.container(dice.key(), low, high, spread, length, forgery, padding)
    return fields | working


def image(dice: Dice) -> Fields:
    """The fields of an `image-samples` request."""
    width = dice.scaled(1, 3000)
    height, channels, depth = (
        dice.scaled(1, 6000 // width),
        dice.choice([1, 3]),
        dice.choice([8, 16]),
    )
    greatest = 2**depth - 1
    values = [0, 0, 1, 2, greatest - 1, greatest, *(dice.scaled(0, greatest) for _ in range(6))]
    transparency = dice.choice(["none", "alpha", "key", "key"])
    key = dice.choices([*values, 256 + dice.choice(values)], k=channels)
    alpha = int(transparency == "alpha")
    return {
        "width": width,
        "height": height,
        "channels": channels,
        "alpha": alpha,
        "depth": depth,
        "colour_key": ",".join(map(str, key)) if transparency == "key" else "none",
        "values": dice.items(width * height * (channels + alpha), values),
    }


def hide(dice: Dice) -> Fields:
    """The fields of a `hide` request. The message is long enough for luck to matter little."""
    length = dice.scaled(24, 60)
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
