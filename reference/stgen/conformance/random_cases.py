"""Fresh cases for differential testing, so that a table of answers cannot pass (clause P.7)."""

from collections import UserDict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

from stgen import tables
from stgen.checks import Shape
from stgen.conformance import random_parts, senders
from stgen.conformance.cases import Case
from stgen.conformance.containers import Forgery, container
from stgen.conformance.dice import Dice, any_code, cover_and_message, mixed_shape, seeded
from stgen.conformance.protocol import OPERATIONS, Fields, Json, request_line
from stgen.construction import n_and_k
from stgen.extensions.hiding import version1
from stgen.limits import MAX_LENGTH, MAX_PARAMETER
from stgen.notation import shape_text


@dataclass(frozen=True)
class _Kind:
    """A sort of case. `draw` gives the request's fields; any others are working values."""

    part: str
    operation: str
    clause: str
    draw: Callable[[Dice], Fields]
    flags: tuple[str, ...] = ()


class _Later(UserDict[str, Json]):
    """Fields that are drawn when first read, so that a case costs nothing until it runs."""

    def __init__(self, draw: Callable[[], Fields]) -> None:
        self._draw = draw

    @cached_property
    def data(self) -> Fields:  # type: ignore[override]  # It is never replaced.
        return self._draw()


def random_case(seed: str, number: int) -> Case:
    """Case `number` of a seed; it does not depend on how many are drawn."""
    kind = _KINDS[(number - 1) % len(_KINDS)]
    names = OPERATIONS[kind.operation].inputs

    @cache
    def drawn() -> Fields:
        dice = Dice(f"{seed}/{number}".encode(errors="backslashreplace"))
        dice.run_seed = seed
        return kind.draw(dice)

    def bounds() -> Fields:
        return senders.bounds(request_line(kind.operation, drawn()))

    return Case(
        id=f"random/{number}",
        comment="A random case, answered by the reference.",
        part=kind.part,
        clauses=[kind.clause],
        flags=["random", *kind.flags],
        operation=kind.operation,
        input=_Later(lambda: {name: drawn()[name] for name in names}),
        expected=_Later(bounds) if kind.part == "sender" else None,
        working=_Later(lambda: {name: v for name, v in drawn().items() if name not in names}),
    )


def _wide_shape(dice: Dice, v: int) -> Shape:
    """Blocks of any size, which no decoder need accept."""
    first = dice.scaled(1, 8000), dice.scaled(1, 600)
    kinds = [(dice.scaled(1, 300), dice.scaled(1, 100)) for _ in range(dice.randint(1, 3))]
    return mixed_shape(dice, first, kinds, v)


def _parameters(L: int, w_1: int, w_b: int) -> Fields:
    return {"list_size": L, "start_limit": w_1, "round_limit": w_b}


def _decodable(dice: Dice) -> tuple[Shape, Fields]:
    """A code and parameters that are each wide in their own way, with lists of modest size."""
    L, w_1, w_b = dice.scaled(1, 256), dice.randrange(4), dice.choice([1, 2, 2, 2, 3])
    first, tallest, widest, v = (dice.randint(1, 16), dice.randint(1, 4)), 5, 2, 300
    match dice.choice(["usual", "usual", "tall", "wide", "tiny"]):
        case "tall":
            L, w_1, w_b = dice.scaled(1, 8), dice.randrange(2), 1
            first, tallest, widest, v = (dice.scaled(1, 600), 1), 300, 1, 3
        case "wide":
            w_b = dice.randint(3, 6)
            first, tallest, widest, v = (dice.randint(1, 6), dice.randint(1, 14)), 3, 2 * w_b, 9
        case "tiny":
            L, w_1, w_b = (dice.scaled(low, MAX_PARAMETER) for low in (1, 0, 1))
            first, tallest, widest, v = (dice.randint(1, 4), dice.randint(1, 6)), 3, 6, 4
    kinds = [(dice.scaled(1, tallest), dice.randint(1, widest)) for _ in range(dice.randint(1, 3))]
    return mixed_shape(dice, first, kinds, v), _parameters(L, w_1, w_b)


def _digest(dice: Dice) -> Fields:
    return any_code(dice, _wide_shape(dice, 300))


def _extract(dice: Dice) -> Fields:
    shape = _wide_shape(dice, 300)
    return any_code(dice, shape) | {"stego": dice.word(n_and_k(shape)[0])}


def _embed_in_a_preset(dice: Dice) -> Fields:
    shape = dice.choice(list(tables.TABLE_2.values()))
    return seeded(dice, shape) | _parameters(256, 2, 2) | cover_and_message(dice, shape)


def _embed(dice: Dice) -> Fields:
    shape, parameters = _decodable(dice)
    return any_code(dice, shape) | parameters | cover_and_message(dice, shape)


def _decode(dice: Dice) -> Fields:
    shape, parameters = _decodable(dice)
    return any_code(dice, shape) | parameters | {"c0": dice.word(n_and_k(shape)[0])}


def _theorem1(dice: Dice) -> Fields:
    shape = _wide_shape(dice, 30) if dice.random() < 0.5 else _decodable(dice)[0]
    limits = dice.scaled(1, MAX_PARAMETER), dice.scaled(0, 100), dice.scaled(1, 40)
    return {"shape": shape_text(shape)} | _parameters(*limits)


def _size(dice: Dice) -> Fields:
    n = dice.scaled(2, MAX_LENGTH)
    return {"cover_length": n, "message_length": dice.randint((n - 1) // 20, 4 * n // 5 + 1)}


def _reveal(dice: Dice) -> Fields:
    length = dice.scaled(0, 1000)
    least = version1.HEADER_SAMPLES + 10 * length
    N = least + dice.scaled(0, dice.choice([200 * length, 1 << 21]))
    M = version1.block_bits(N, length)
    forgeries = [
        Forgery(version=dice.randint(2, 255)),
        Forgery(claimed_rate=M ^ 1 << dice.randrange(16)),
        Forgery(wrong_bits=(dice.randrange(version1.HEADER_BITS + 8 * length),)),
    ]
    forgery = dice.choice(forgeries) if dice.random() < 0.25 else None
    fields, working = container(dice.key(), dice.word(N), M, length, forgery)
    return fields | working


_DECODE = _Kind("exact", "decode", "5.4", _decode)
_EMBED = _Kind("exact", "embed", "4.2", _embed)
_GUIDED_DECODE = _Kind("guided", "guided-decode", "G.4", random_parts.guided_decode)
_KINDS = (
    _DECODE,
    _Kind("extraction", "extract", "4.1", _extract),
    _Kind("interoperable", "embed", "4.2", _embed_in_a_preset, ("quality",)),
    _EMBED,
    _DECODE,
    _Kind("extraction", "digest", "3.4", _digest),
    _DECODE,
    _Kind("theorem1", "theorem1", "6.1", _theorem1),
    _EMBED,
    _Kind("sizes", "size", "3.9", _size),
    _Kind("container", "reveal", "C.6", _reveal),
    _GUIDED_DECODE,
    _Kind("guided", "guided-embed", "G.5", random_parts.guided_embed),
    _GUIDED_DECODE,
    _Kind("container2", "reveal-any", "C.12", random_parts.reveal_any),
    _Kind("images", "image-samples", "C.7", random_parts.image),
    _Kind("sender", "hide", "P.8", random_parts.hide),
)
"""The cases take these kinds in turn."""
