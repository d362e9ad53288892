"""The guided decoder as spec/guided.md states it. `GuidedDecoder` gives the same, much sooner.

On vectors, `+` is the specification's ‖ and `^` is its +.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from bitarray import bitarray

from stgen import checks
from stgen.bits import vector
from stgen.construction import StaircaseCode
from stgen.extensions.guided import rules
from stgen.extensions.guided.rules import FULL, Stage, WholeCosts

Table = list[int]
"""One cell for each word on a window, indexed by that word as a binary number."""
ZERO = vector("0")
ONE = vector("1")


@dataclass(slots=True)
class Candidate:
    """The changes decided so far (clause G.4)."""

    u: bitarray
    """The changes to the first information bits."""
    s: bitarray
    """z + u·P. On the closed checks these are the parity changes; the rest is still to be met."""
    cost: int


class ClosedStage(NamedTuple):
    """A stage once its checks are closed, as clause G.7 traces it."""

    table: Table
    """The table of the stage's last information bit."""
    entries: list[bitarray]
    """Each candidate as u ‖ p, the best first. In the last stage these are whole errors."""


def tables(code: StaircaseCode, costs: WholeCosts, D: int) -> dict[int, Table]:
    """Clause G.3: T_t for each information bit t, in one pass from the last column to the first."""
    T: dict[int, Table] = {}
    table = [0]
    for stage in reversed(rules.stages(code.shape)):
        for j in reversed(stage.checks):
            table = table + plus(table, costs[code.k + j])  # The cells 0 ‖ x, then 1 ‖ x.
            if len(table) > 2**D:  # The farthest check leaves the window.
                table = lesser(table[0::2], table[1::2])
        for t in reversed(stage.bits):
            T[t] = table
            row = window(code.P[t], stage, D)
            changed = plus([table[x ^ row] for x in range(len(table))], costs[t])
            table = lesser(table, changed)
    return T


def plus(table: Table, cost: int | None) -> Table:
    """Each cell after one more change."""
    if cost is None:
        return [FULL] * len(table)
    return [cell + cost if cell + cost < FULL else FULL for cell in table]


def lesser(first: Table, second: Table) -> Table:
    """The cell-wise minimum."""
    return [a if a < b else b for a, b in zip(first, second, strict=True)]


def window(word: bitarray, stage: Stage, D: int) -> int:
    """The bits of an r-bit word on a stage's window, as a binary number."""
    first = stage.checks.start
    digits = word[first : first + D].to01()
    return int(digits, 2) if digits else 0


def search(
    code: StaircaseCode, z: bitarray, costs: WholeCosts, L: int, D: int
) -> Iterator[ClosedStage]:
    """Clauses G.4 and G.5."""
    T = tables(code, costs, D)
    candidates = [Candidate(bitarray(), z, 0)]
    for stage in rules.stages(code.shape):
        for t in stage.bits:
            parents = candidates
            candidates = []
            for parent in parents:
                candidates.extend(children(parent, code.P[t], costs[t]))
            if len(candidates) > L:
                candidates.sort(key=lambda c: (c.cost + T[t][window(c.s, stage, D)], c.u))
                del candidates[L:]
        for j in stage.checks:
            candidates = list(closed(candidates, j, costs[code.k + j]))
        if not candidates:
            raise rules.no_way()
        candidates.sort(key=lambda c: (c.cost, c.u))
        entries = [c.u + c.s[: stage.checks.stop] for c in candidates]
        last_bit = stage.bits[-1]
        yield ClosedStage(T[last_bit], entries)


def children(parent: Candidate, row: bitarray, cost: int | None) -> Iterator[Candidate]:
    """Leave the next information bit alone, or change it if that is allowed."""
    yield Candidate(parent.u + ZERO, parent.s, parent.cost)
    if cost is not None:
        yield Candidate(parent.u + ONE, parent.s ^ row, parent.cost + cost)


def closed(candidates: list[Candidate], j: int, cost: int | None) -> Iterator[Candidate]:
    """Where check j is not met, parity bit j must change. If it may not, the candidate is lost."""
    for candidate in candidates:
        if not candidate.s[j]:
            yield candidate
        elif cost is not None:
            yield Candidate(candidate.u, candidate.s, candidate.cost + cost)


def trace(
    code: StaircaseCode, c0: bitarray, costs: WholeCosts, L: int, D: int
) -> list[ClosedStage]:
    """Every stage of a decoding, with checked arguments. The result is `[-1].entries[0]`."""
    rules.check_parameters(L, D)
    checks.instance("code", code, StaircaseCode)
    rules.check_fit(code, D, len(costs))
    rules.check_whole(costs)
    word = checks.word("c0", c0, code.n)
    z = bitarray(code.syndrome(word))
    return list(search(code, z, rules.divided_by_gcd(costs), L, D))
