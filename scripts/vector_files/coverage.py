"""What the vectors cover of each quantity's range, measured on the cases themselves."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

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
    reach: tuple[int, str] | None = None
    """The least that the greatest case must reach, and why that is not `most`."""

    def values(self, cases: Iterable[Case]) -> set[int]:
        """Its values in those cases that have any."""
        found: set[int] = set()
        for case in cases:
            with suppress(LookupError, ValueError):  # A malformed request has none.
                found.update(self.measure(case))
        return found

    def gaps(self, answered: set[int], refused: set[int]) -> list[str]:
        """The boundaries that have no case."""
        top = self.reach[0] if self.reach else self.most
        assert top is not None
        exact = {self.least, *self.edges} | (set() if self.reach else {top})
        beyond = [size for size in _MACHINE_SIZES if size < top] + [top - 1]
        return [
            *(f"at {value}" for value in sorted(exact - answered)),
            *(f"beyond {size}" for size in beyond if max(answered, default=0) <= size),
            *(f"refused at {value}" for value in self.refused if value not in refused),
        ]


def blocks_of(case: Case) -> list[tuple[int, int]]:
    """The shape, even one a little past the limit on n."""
    return _blocks(case.argument("shape"))


@cache
def _blocks(shape: str) -> list[tuple[int, int]]:
    runs = re.findall(r"(\d+):(\d+)(?:x(\d+))?", shape)
    return [(int(k), int(n)) for k, n, x in runs for _ in range(min(int(x or 1), MAX_LENGTH))]


def k_and_r(case: Case) -> tuple[int, int]:
    """The code's k and r."""
    return _k_and_r(case.argument("shape"))


@cache
def _k_and_r(shape: str) -> tuple[int, int]:
    k, r = map(sum, zip(*_blocks(shape), strict=True))
    return k, r


def number_in(name: str) -> Measure:
    """The measure that reads a number of the request."""
    return lambda case: [int(case.argument(name))]


def bits_in(case: Case, name: str) -> int:
    """The length of a word of the request."""
    return int(case.argument(name).partition(":")[0])


def replied(case: Case, name: str) -> str:
    """One field of the reply."""
    return dict(case.fields_of(case.reply) or ())[name]


def steps_in(name: str) -> Measure:
    """The measure that reads a list of the reply."""
    return lambda case: map(int, replied(case, name).split(","))


def message_bytes(case: Case) -> int:
    """The length of the revealed message."""
    return int(replied(case, "message").partition(":")[0]) // 8


def coverage(cases: Sequence[Case], quantities: Iterable[Quantity]) -> tuple[str, list[str]]:
    """The page, and each boundary that has no case."""
    groups = defaultdict(list)
    for case in cases:
        groups[case.operation, case.reply.startswith("ok")].append(case)
    lines, gaps = [], []
    for quantity in quantities:
        by_range = defaultdict(list)
        for operation in quantity.operations.split():
            answered = quantity.values(groups[operation, True])
            refused = quantity.values(groups[operation, False]) if quantity.refused else set()
            missing = quantity.gaps(answered, refused)
            gaps += [f"{operation} has no case with {quantity.name} {gap}" for gap in missing]
            by_range[min(answered, default=0), max(answered, default=0)].append(f"`{operation}`")
        lines += [_row(quantity, names, *covered) for covered, names in by_range.items()]
    return _HEAD + "".join(lines), gaps


def _row(quantity: Quantity, operations: list[str], low: int, high: int) -> str:
    most = "or more" if quantity.most is None else f"to {_shown(quantity.most)}"
    reason = f" ({quantity.reach[1]})" if quantity.reach else ""
    covered = f"{_shown(low)} to {_shown(high)}{reason}"
    return f"| {quantity.name} | {', '.join(operations)} | {quantity.least} {most} | {covered} |\n"


def _shown(value: int) -> str:
    bits = value.bit_length() - 1
    if value >= 2**14 and value == 2**bits:
        return f"2^{bits}"
    return f"over 2^{bits}" if value > 2**64 else str(value)
