"""Fresh cases for differential testing, so that a table of answers cannot pass (clause P.7)."""

from collections import UserDict
from collections.abc import Callable, Collection
from functools import cached_property
from itertools import count, islice

from stgen.conformance import adapter, parts
from stgen.conformance.cases import Case
from stgen.conformance.dice import Dice
from stgen.conformance.operations import Draw
from stgen.conformance.protocol import Fields, Json

_KINDS = [(part.name, draw) for part in parts.ALL for draw in part.draws]
"""The cases take these in turn."""


class _Later(UserDict[str, Json]):
    """Fields that are drawn when first read, so that a case costs nothing until it runs."""

    def __init__(self, draw: Callable[[], Fields]) -> None:
        self._draw = draw

    @cached_property
    def data(self) -> Fields:  # type: ignore[override]  # It is never replaced.
        return self._draw()


def _kind(number: int) -> tuple[str, Draw]:
    """The part and the draw of a case. Numbers start at 1."""
    return _KINDS[(number - 1) % len(_KINDS)]


def first_cases(seed: str, total: int, only: Collection[str]) -> list[Case]:
    """The first cases of a seed. If `only` names parts, the first of those."""
    wanted_parts = {part for part, _ in _KINDS if not only or part in only}
    if not wanted_parts:
        return []

    def is_wanted(number: int) -> bool:
        part, _ = _kind(number)
        return part in wanted_parts

    numbers = filter(is_wanted, count(1))
    return [random_case(seed, number) for number in islice(numbers, total)]


def random_case(seed: str, number: int) -> Case:
    """Case `number` of a seed; it does not depend on how many are drawn."""
    part, draw = _kind(number)
    judge = parts.OPERATIONS[draw.operation].judge

    def drawn() -> Fields:
        dice = Dice(f"{seed}/{number}".encode(errors="backslashreplace"))
        dice.run_seed = seed
        return draw.fields(dice)

    def bounds() -> Fields:
        assert judge is not None
        return judge.expected(adapter.tokens(case.request))

    case: Case = Case(
        id=f"random/{number}",
        comment="A random case, answered by the reference.",
        part=part,
        clauses=[draw.clause],
        flags=["random", *draw.flags],
        operation=draw.operation,
        input=_Later(drawn),
        expected=_Later(bounds) if judge else None,
    )
    return case
