"""Random covers and costs for a sender's cases (clause P.7)."""

from stgen.conformance.dice import Dice
from stgen.conformance.protocol import Fields, Json

KINDS = ("one block",) * 6 + ("several blocks", "folded")
"""What a random case is drawn from. The last two are slow, so they are rare."""
_REACH = 2**30
"""How far a range may start below 0, and how wide it may be. It stays within 32 signed bits."""


def random_costs(dice: Dice, N: int) -> Json:
    """Costs within a factor of 8, with one in 16 forbidden."""
    unit = dice.scaled(1, 1000)
    costs = [dice.randint(unit, 8 * unit) for _ in range(15)]
    return dice.items(N, [*costs, "x"])


def rarely_cheap_costs(dice: Dice, N: int) -> Json:
    """For a long cover: one change in 64 is cheap, and one in 16 is forbidden. The cheap ones then
    carry the message at a rate where luck matters little."""
    unit = dice.scaled(1, 8)
    dear = [12 * unit] * 59
    forbidden = ["x"] * 4
    return dice.items(N, [unit, *dear, *forbidden])


def random_cover(dice: Dice, N: int) -> Fields:
    """The fields of `covers.COVER`."""
    least = dice.choice([0, 0, -dice.scaled(1, _REACH)])
    greatest = least + dice.scaled(3, _REACH)
    inner_values = [dice.randint(least, greatest) for _ in range(14)]
    costs = random_costs(dice, N)
    other_costs = random_costs(dice, N)
    samples = dice.items(N, [least, greatest, *inner_values])
    choices: list[tuple[Json, Json]] = [("equal", "equal"), (costs, costs), (costs, other_costs)]
    up, down = dice.choice(choices)
    return {
        "least": least,
        "greatest": greatest,
        "samples": samples,
        "up_costs": up,
        "down_costs": down,
    }


def long_random_cover(dice: Dice, N: int) -> Fields:
    """The same for a cover that folds. Its numbers are short, so that it fits a line."""
    costs = rarely_cheap_costs(dice, N)
    samples = dice.items(N, range(10))
    return {"least": 0, "greatest": 9, "samples": samples, "up_costs": costs, "down_costs": costs}
