"""The part `theorem1`: the expected lists (section 6)."""

import re
from collections.abc import Iterator
from fractions import Fraction

from stgen.conformance import hints
from stgen.conformance.dice import Dice, wide_shape
from stgen.conformance.operations import Draw, Operation, Part, Tokens
from stgen.conformance.parts.exact import PARAMETERS, decodable, parameters, parse_parameters
from stgen.conformance.protocol import Fields, Json
from stgen.construction import n_and_k
from stgen.extensions import fast_theorem1
from stgen.limits import MAX_PARAMETER
from stgen.notation import parse_shape, shape_text
from stgen.rational import rational_text

_DOUBLE_BITS = 53
_ROUNDING_ERROR = Fraction(1, 10**12)
"""The relative error that a computation in doubles may gather."""
_SHOWN_LENGTH = 100
_SHOWN_WEIGHT = 12


def _steps(asked: Tokens) -> Iterator[tuple[int, list[int], int]]:
    shape = parse_shape(asked["shape"])
    L, w_1, w_b = parse_parameters(asked)
    return fast_theorem1.scaled_steps(shape, L, w_1, w_b)


def _theorem1(asked: Tokens) -> Fields:
    limits: list[Json] = []
    for step in _steps(asked):
        w_i, counts, scale = step
        limits.append(w_i)
    weights_reached = [j for j, count in enumerate(counts) if count >= scale]
    return {
        "r_alg": min(weights_reached, default=None),
        "limits": limits,
        "last_size": rational_text(Fraction(sum(counts), scale)),
    }


def _counts(asked: Tokens) -> Fields:
    n, _ = n_and_k(parse_shape(asked["shape"]))
    if n > _SHOWN_LENGTH:
        return {}
    V: list[Json] = []
    for w_i, counts, scale in _steps(asked):
        if w_i > _SHOWN_WEIGHT:
            return {}
        V.append([rational_text(Fraction(count, scale)) for count in counts])
    return {"counts": V}


def _rational(_: Tokens, right: Tokens, got: Tokens) -> Iterator[str]:
    is_fraction = re.fullmatch("[0-9]+(/[0-9]+)?", got["last_size"])
    if hints.wrong_fields(right, got) == ["last_size"] and is_fraction:
        expected = Fraction(right["last_size"])
        value = Fraction(got["last_size"])
        if value == expected:
            yield "the value is right; write it as p/q in lowest terms (clause P.2)"
        significant_bits = len(f"{value.numerator:b}".rstrip("0"))
        is_close = abs(value - expected) < _ROUNDING_ERROR * expected
        if significant_bits <= _DOUBLE_BITS and is_close:
            yield "the value is rounded to the 53 bits of a double; compute exactly (clause 6.1)"


def _random(dice: Dice) -> Fields:
    if dice.random() < 0.5:
        shape = wide_shape(dice, 30)
    else:
        shape, _ = decodable(dice)
    L = dice.scaled(1, MAX_PARAMETER)
    w_1 = dice.scaled(0, 100)
    w_b = dice.scaled(1, 40)
    return {"shape": shape_text(shape)} | parameters(L, w_1, w_b)


_THEOREM1 = Operation(
    "theorem1",
    inputs={"shape": "string", **PARAMETERS},
    outputs={"r_alg": "count", "limits": "steps", "last_size": "rational"},
    answer=_theorem1,
    hints=[_rational, hints.other_parameters(_theorem1)],
    working=_counts,
)
PART = Part("theorem1", rank=4, operations=[_THEOREM1], draws=[Draw("theorem1", "6.1", _random)])
