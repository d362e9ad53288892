"""The guided decoder as spec/guided.md states it. `GuidedDecoder` gives the same, much sooner.

On vectors, `+` is the specification's ‖ and `^` is its +.
"""

from collections.abc import Iterator
from typing import NamedTuple

from bitarray import bitarray

from stgen import checks
from stgen.construction import StaircaseCode
from stgen.extensions.guided import rules
from stgen.extensions.guided.rules import FULL, Stage, WholeCosts

Table = list[int]
"""One cell for each word on a window, indexed by that word as a binary number."""


class Candidate(NamedTuple):
    """The changes decided so far (clause G.4)."""

    u: bitarray
    """The changes to the first information bits."""
    s: bitarray
    """z + u·P. On the closed checks these are the parity changes; the rest is still to be met."""
    cost: int


class Outcome(NamedTuple):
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
            table = table + [plus(cell, costs[code.k + j]) for cell in table]
            if len(table) > 2**D:  # The farthest check leaves the window.
                table = list(map(min, table[0::2], table[1::2]))
        for t in reversed(stage.bits):
            T[t], row = table, window(code.P[t], stage, D)
            table = [min(T[t][x], plus(T[t][x ^ row], costs[t])) for x in range(len(table))]
    return T


def plus(cell: int, cost: int | None) -> int:
    """A cell after one more change."""
    return FULL if cost is None else min(cell + cost, FULL)


def window(word: bitarray, stage: Stage, D: int) -> int:
    """The bits of an r-bit word on a stage's window, as a binary number."""
    first = stage.checks.start
    return int("0" + word[first : first + D].to01(), 2)


def search(
    code: StaircaseCode, z: bitarray, costs: WholeCosts, L: int, D: int
) -> Iterator[Outcome]:
    """Clauses G.4 and G.5."""
    T = tables(code, costs, D)
    candidates = [Candidate(bitarray(), z, 0)]
    for stage in rules.stages(code.shape):
        for t in stage.bits:
            ranked = [
                (child.cost + T[t][window(child.s, stage, D)], child.u, child)
                for candidate in candidates
                for child in children(candidate, code.P[t], costs[t])
            ]
            candidates = [child for _, _, child in sorted(ranked)[:L]]
        for j in stage.checks:
            candidates = list(closed(candidates, j, costs[code.k + j]))
        if not candidates:
            raise rules.no_way()
        candidates.sort(key=lambda candidate: (candidate.cost, candidate.u))
        yield Outcome(T[stage.bits[-1]], [u + s[: stage.checks.stop] for u, s, _ in candidates])


def children(parent: Candidate, row: bitarray, cost: int | None) -> Iterator[Candidate]:
    """Leave the next information bit alone, or change it if that is allowed."""
    yield Candidate(parent.u + bitarray("0"), parent.s, parent.cost)
    if cost is not None:
        yield Candidate(parent.u + bitarray("1"), parent.s ^ row, parent.cost + cost)


def closed(candidates: list[Candidate], j: int, cost: int | None) -> Iterator[Candidate]:
    """Where check j is not met, parity bit j must change. If it may not, the candidate is lost."""
    for candidate in candidates:
        if not candidate.s[j]:
            yield candidate
        elif cost is not None:
            yield candidate._replace(cost=candidate.cost + cost)


def trace(code: StaircaseCode, c0: bitarray, costs: WholeCosts, L: int, D: int) -> list[Outcome]:
    """Every stage of a decoding, with checked arguments. The result is `[-1].entries[0]`."""
    rules.check_parameters(L, D)
    rules.check_fit(checks.instance("code", code, StaircaseCode), D, len(costs))
    rules.check_whole(costs)
    z = bitarray(code.syndrome(checks.word("c0", c0, code.n)))
    return list(search(code, z, rules.reduced(costs), L, D))
