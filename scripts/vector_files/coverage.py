"""What the vectors cover of each quantity's range, measured on the cases themselves."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from stgen.conformance.cases import Case
from stgen.limits import MAX_LENGTH

Measure = Callable[[Case], Iterable[int]]
_MACHINE_SIZES = [2**bits for bits in (8, 16, 31, 32, 53, 64)]
_HEAD = """# What the vectors cover

`scripts/vectors` measures this table on the published cases. It fails unless each end of a range
has a case, and so has each size of a machine word within it. `scripts/vector_files/quantities.py`
lists the further edges and refusals that it demands. Where the cases stop short, "time" means that
a run would take too long, and "line" that a line has at most 2^20 bytes.

| quantity | operations | specified | covered |
| --- | --- | --- | --- |
"""


class Reach(NamedTuple):
    """The least that the greatest case must reach, and why that is not the quantity's `most`."""

    value: int
    reason: str


@dataclass(frozen=True)
class Quantity:
    """Something that the specification lets vary, and the cases that it calls for."""

    name: str
    operations: str
    measure: Measure
    least: int
    most: int | None
    """None if the specification sets no bound, or no plain one."""
    edges: Sequence[int] = ()
    refused: Sequence[int] = ()
    reach: Reach | None = None

    def values(self, cases: Iterable[Case]) -> set[int]:
        """Its values in those cases that have any."""
        found: set[int] = set()
        for case in cases:
            with suppress(LookupError, ValueError):  # A malformed request has none.
                found.update(self.measure(case))
        return found

    def gaps(self, answered: set[int], refused: set[int]) -> list[str]:
        """The boundaries that have no case."""
        exact = {self.least, *self.edges}
        if self.reach:
            top = self.reach.value
        else:
            assert self.most is not None
            top = self.most
            exact.add(top)
        to_exceed = [size for size in _MACHINE_SIZES if size < top]
        to_exceed.append(top - 1)
        greatest = max(answered, default=0)
        gaps = [f"at {value}" for value in sorted(exact - answered)]
        gaps += [f"beyond {size}" for size in to_exceed if greatest <= size]
        gaps += [f"refused at {value}" for value in self.refused if value not in refused]
        return gaps


def blocks_of(case: Case) -> list[tuple[int, int]]:
    """The shape, even one a little past the limit on n."""
    return _blocks(case.argument("shape"))


@cache
def _blocks(shape: str) -> list[tuple[int, int]]:
    blocks = []
    for k_i, n_i, repeats in re.findall(r"(\d+):(\d+)(?:x(\d+))?", shape):
        count = int(repeats) if repeats else 1
        blocks += [(int(k_i), int(n_i))] * min(count, MAX_LENGTH)
    return blocks


def k_and_r(case: Case) -> tuple[int, int]:
    """The code's k and r."""
    return _k_and_r(case.argument("shape"))


@cache
def _k_and_r(shape: str) -> tuple[int, int]:
    blocks = _blocks(shape)
    if not blocks:
        raise ValueError("the shape has no blocks")
    k = sum(k_i for k_i, _ in blocks)
    r = sum(n_i for _, n_i in blocks)
    return k, r


def number_in(name: str) -> Measure:
    """The measure that reads a number of the request."""
    return lambda case: [int(case.argument(name))]


def bits_in(case: Case, name: str) -> int:
    """The length of a word of the request."""
    length, _, _ = case.argument(name).partition(":")
    return int(length)


def replied(case: Case, name: str) -> str:
    """One field of the reply."""
    fields = case.fields_of(case.reply)
    if not fields:
        raise LookupError("the reply has no fields")
    return dict(fields)[name]


def steps_in(name: str) -> Measure:
    """The measure that reads a list of the reply."""
    return lambda case: map(int, replied(case, name).split(","))


def message_bytes(case: Case) -> int:
    """The length of the revealed message."""
    length, _, _ = replied(case, "message").partition(":")
    return int(length) // 8


def coverage(cases: Sequence[Case], quantities: Iterable[Quantity]) -> tuple[str, list[str]]:
    """The page, and each boundary that has no case."""
    answered_cases = defaultdict(list)
    refused_cases = defaultdict(list)
    for case in cases:
        if case.reply.startswith("ok"):
            answered_cases[case.operation].append(case)
        else:
            refused_cases[case.operation].append(case)
    lines = []
    gaps = []
    for quantity in quantities:
        by_range = defaultdict(list)
        for operation in quantity.operations.split():
            answered = quantity.values(answered_cases[operation])
            refused = quantity.values(refused_cases[operation]) if quantity.refused else set()
            for gap in quantity.gaps(answered, refused):
                gaps.append(f"{operation} has no case with {quantity.name} {gap}")
            low = min(answered, default=0)
            high = max(answered, default=0)
            by_range[low, high].append(f"`{operation}`")
        for (low, high), operations in by_range.items():
            lines.append(_row(quantity, operations, low, high))
    return _HEAD + "".join(lines), gaps


def _row(quantity: Quantity, operations: list[str], low: int, high: int) -> str:
    most = "or more" if quantity.most is None else f"to {_shown(quantity.most)}"
    reason = f" ({quantity.reach.reason})" if quantity.reach else ""
    covered = f"{_shown(low)} to {_shown(high)}{reason}"
    return f"| {quantity.name} | {', '.join(operations)} | {quantity.least} {most} | {covered} |\n"


def _shown(value: int) -> str:
    exponent = value.bit_length() - 1
    if value >= 2**14 and value == 2**exponent:
        return f"2^{exponent}"
    if value > 2**64:
        return f"over 2^{exponent}"
    return str(value)
