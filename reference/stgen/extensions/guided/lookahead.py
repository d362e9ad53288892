"""The stages and look-ahead tables that `GuidedDecoder` walks through.

A stage decides a few information bits and then closes the parity checks that no later bit
touches. Its table is indexed by a candidate's next D syndrome bits, the closing ones included,
and ranks them by the least cost at which later bits can satisfy those D checks. One backward
pass builds all the tables.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from stgen.construction import StaircaseCode
from stgen.extensions.guided.ranking import ByCost, ByWeight, Cells, Ranking, Select
from stgen.extensions.packed import packed_rows

STAGE_BITS = 3
"""Information bits per stage. Three share one selection of survivors, at 8 children each."""
STAGE_CHECKS = 4
"""The most checks that one stage closes."""


@dataclass(frozen=True)
class Stage:
    """All that a candidate needs to pass one stage."""

    flips: list[int]
    """What each move, a subset of the stage's bits, XORs into a packed candidate."""
    flip_costs: list[float]
    """What each move costs."""
    checks: int
    """How many checks the stage closes."""
    check_costs: list[float]
    """By the syndrome left on those checks: what changing their parity bits costs."""
    select: Select


def build_stages(code: StaircaseCode, depth: int, costs: Sequence[float]) -> list[Stage]:
    """The stages of a code, with tables over `depth` checks and one cost per cover bit."""
    ranking: Ranking
    if min(costs) == max(costs) < math.inf:
        ranking, costs = ByWeight(), [1.0] * code.n
    else:
        ranking = ByCost()
        if any(1e300 < cost < math.inf for cost in costs):  # A sum must not overflow into a ban.
            costs = [cost / 2**32 for cost in costs]
    rows = packed_rows(code)
    cells = [ranking.nothing]
    stages = []
    for bits, checks in reversed(list(_spans(code))):
        check_costs = [costs[code.k + j] for j in checks]
        for cost in reversed(check_costs):
            cells = _with_earlier_check(ranking, cells, cost, depth)
        free = [(rows[t] >> checks.start, costs[t]) for t in bits if costs[t] < math.inf]
        flips = [0]
        for row, _ in free:
            flips += [flip ^ row for flip in flips]
        flip_costs = _subset_sums([cost for _, cost in free])
        select = ranking.selector(cells, flips, flip_costs)
        stages.append(Stage(flips, flip_costs, len(checks), _subset_sums(check_costs), select))
        for row, cost in free:
            cells = ranking.optional(cells, row & (len(cells) - 1), cost)
    return stages[::-1]


def _spans(code: StaircaseCode) -> Iterator[tuple[range, range]]:
    """Cut the staircase into stages: each one's information bits and checks."""
    t = j = bits = checks = 0
    for k_i, n_i in code.shape:
        for is_check in [False] * k_i + [True] * n_i:
            if checks == STAGE_CHECKS or (bits == STAGE_BITS and not is_check):
                yield range(t, t + bits), range(j, j + checks)
                t, j, bits, checks = t + bits, j + checks, 0, 0
            bits, checks = bits + (not is_check), checks + is_check
    yield range(t, t + bits), range(j, j + checks)


def _with_earlier_check(ranking: Ranking, cells: Cells, cost: float, depth: int) -> Cells:
    """Slide the window one check back: the farthest check drops out, the new one is bit 0."""
    if depth == 0:
        return cells
    if len(cells) == 1 << depth:
        half = len(cells) // 2
        cells = ranking.either(cells[:half], cells[half:])
    wider = cells * 2
    wider[0::2] = cells
    wider[1::2] = ranking.charged(cells, cost)
    return wider


def _subset_sums(terms: list[float]) -> list[float]:
    sums: list[float] = [0.0]
    for term in terms:
        sums += [total + term for total in sums]
    return sums
