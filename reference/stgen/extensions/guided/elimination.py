"""Gaussian elimination, which turns a word with forbidden bits into a shorter one without any.

A search fails if it reaches a check that no allowed bit can still meet. Here the checks are summed
until each has a last allowed bit of its own, its *pivot*. With the pivots as parity bits, the
allowed bits form another staircase code, on which every search has a result (clause G.6).
"""

from itertools import groupby
from typing import NamedTuple

from bitarray import bitarray
from bitarray.util import ba2int, int2ba

from stgen.bits import Vector, indicator, transposed, vector
from stgen.construction import StaircaseCode, stairs
from stgen.extensions.guided.rules import WholeCosts

_MOST_MATRIX_BITS = 3_600_000
"""The shorter code keeps only so many of the cheapest bits, so that its P fits a port's line."""


class Reduced(NamedTuple):
    """A word to decode, whose solutions are solutions of the given one."""

    code: StaircaseCode | None
    """None if no choice is left: `z` is then the error itself."""
    z: Vector
    positions: list[int]
    """For each of its bits, the position in the given word."""


def reduced(code: StaircaseCode, z: Vector, costs: WholeCosts) -> Reduced | None:
    """The word on the allowed bits, or None if they hold no solution."""
    k, r = code.k, len(z)
    allowed = [
        position
        for rows, columns in stairs(code.shape)
        for position in [*range(rows.start, rows.stop), *range(k + columns.start, k + columns.stop)]
        if costs[position] is not None
    ]
    H_columns = [code.P[t] if t < k else indicator(r, [t - k]) for t in allowed]
    checks = _solved([ba2int(bitarray(row, "little")) for row in transposed([z, *H_columns])])
    if 0 in checks:  # Elimination has reached 0 = 1, so there is no solution.
        return None
    pivots = sorted(checks)
    free = [bit for bit in range(1, max(pivots, default=0)) if bit not in checks]
    free.sort(key=lambda bit: costs[allowed[bit - 1]] or 0)
    free = sorted(free[: _MOST_MATRIX_BITS // r])
    positions = [allowed[bit - 1] for bit in free + pivots]
    target = vector(checks[pivot] & 1 for pivot in pivots)
    if not free:
        return Reduced(None, target, positions)
    P = transposed([int2ba(checks[pivot], len(allowed) + 1, "little")[free] for pivot in pivots])
    return Reduced(StaircaseCode(_shape(free, pivots), P), target, positions)


def _solved(rows: list[int]) -> dict[int, int]:
    """Reduce the rows, and key each by its highest set bit, which no other row has set. Bit 0 of
    a row is its bit of the syndrome."""
    by_pivot: dict[int, int] = {}
    pivots = 0
    for row in rows:
        while shared := row & pivots:
            row ^= by_pivot[shared.bit_length() - 1]
        if row:
            pivot = row.bit_length() - 1
            if pivots >> pivot:  # Only a row with a later pivot can hold this one.
                by_pivot |= {p: other ^ row for p, other in by_pivot.items() if other >> pivot & 1}
            by_pivot[pivot] = row
            pivots |= 1 << pivot
    return by_pivot


def _shape(free: list[int], pivots: list[int]) -> list[tuple[int, int]]:
    """A block is a run of free bits and the pivots after it. Earlier pivots join the first."""
    is_pivot = set(pivots).__contains__
    in_order = sorted(free + [pivot for pivot in pivots if pivot > free[0]])
    runs = [len(list(run)) for _, run in groupby(in_order, is_pivot)]
    runs[1] += len(free) + len(pivots) - len(in_order)
    return list(zip(runs[::2], runs[1::2], strict=True))
