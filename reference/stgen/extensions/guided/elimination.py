"""Gaussian elimination, for a word on which a search has failed (clause S.8).

A search fails if it reaches a check that no allowed bit can still meet. Here the checks are summed
until each has a last allowed bit of its own, its *pivot*. With the pivots as parity bits, the
allowed bits form staircase codes, on which every search has a result (clause G.6).

An *equation* is a sum of checks, held as an int. Its bit 0 is the right-hand side, and its bit i
stands for allowed bit i, counted from 1 in the order of the stairs.
"""

from collections.abc import Callable, Iterator
from itertools import groupby

from bitarray import bitarray
from bitarray.util import ba2int, int2ba

from stgen.bits import Vector, indicator, transposed, vector
from stgen.construction import StaircaseCode, stairs
from stgen.errors import NotFoundError
from stgen.extensions.guided.rules import WholeCosts

Search = Callable[[StaircaseCode, Vector, WholeCosts], Vector]
"""Gives an error with this syndrome, for a word that has no forbidden bit."""

MOST_MATRIX_BITS = 3_600_000
"""The P of a piece has at most this many bits, so that it fits a port's line."""


class NoSolutionError(NotFoundError):
    """Every error with the wanted syndrome changes a forbidden bit. The text says why."""


def solve(code: StaircaseCode, z: Vector, costs: WholeCosts, search: Search) -> Vector:
    """An error on the allowed bits, found piece by piece. Raises `NoSolutionError` if none is."""
    allowed = [position for position in _in_stair_order(code) if costs[position] is not None]
    equations = _by_pivot(_checks(code, z, allowed))
    changed = 0  # Bit i says whether allowed bit i changes.
    for piece in _pieces(equations):
        piece_costs = {bit: costs[allowed[bit - 1]] for bit in piece}
        for bit in _solve_piece(piece, equations, changed, piece_costs, search):
            changed |= 1 << bit
    positions = [position for bit, position in enumerate(allowed, 1) if (changed >> bit) & 1]
    return indicator(code.n, positions)


def _in_stair_order(code: StaircaseCode) -> Iterator[int]:
    """The positions of each block's information bits, and then of its parity bits."""
    k = code.k
    for rows, columns in stairs(code.shape):
        yield from range(rows.start, rows.stop)
        yield from range(k + columns.start, k + columns.stop)


def _checks(code: StaircaseCode, z: Vector, allowed: list[int]) -> list[int]:
    """The equation of each check."""
    k, r = code.k, len(z)
    H_columns = [code.P[t] if t < k else indicator(r, [t - k]) for t in allowed]
    rows = transposed([z, *H_columns])
    return [ba2int(bitarray(row, "little")) for row in rows]


def _by_pivot(checks: list[int]) -> dict[int, int]:
    """Equations with the same solutions, each under its highest bit, which is its alone."""
    equations: dict[int, int] = {}
    for count, equation in enumerate(checks, 1):
        pivot = equation.bit_length() - 1
        while pivot in equations:
            equation ^= equations[pivot]
            pivot = equation.bit_length() - 1
        if equation == 1:  # This says 0 = 1.
            raise NoSolutionError(_cause(checks, count))
        if equation != 0:
            equations[pivot] = equation
    return equations


def _cause(checks: list[int], count: int) -> str:
    """Say why the first `count` checks have no solution."""
    r = len(checks)
    usable = _bits_in(checks)
    if usable < r:
        return f"its {r} message bits depend on only {usable} bits that may change"
    return (
        f"the first {count} of its {r} message bits depend on only {_bits_in(checks[:count])} "
        "bits that may change, and no choice of those gives them"
    )


def _bits_in(equations: list[int]) -> int:
    """How many allowed bits occur in these equations."""
    union = 0
    for equation in equations:
        union |= equation
    left_sides = union >> 1
    return left_sides.bit_count()


def _pieces(equations: dict[int, int]) -> Iterator[range]:
    """Runs of allowed bits. Each ends in a pivot, and is as long as the limit on its P allows."""
    start = 1
    stop = 1
    pivot_count = 0
    for pivot in sorted(equations):
        free_count = pivot - start - pivot_count
        matrix_bits = free_count * (pivot_count + 1)  # If the piece took this pivot too.
        if pivot_count > 0 and matrix_bits > MOST_MATRIX_BITS:
            yield range(start, stop)
            start = stop
            pivot_count = 0
        pivot_count += 1
        stop = pivot + 1
    if pivot_count > 0:
        yield range(start, stop)


def _solve_piece(
    piece: range,
    equations: dict[int, int],
    changed: int,
    costs: dict[int, int | None],
    search: Search,
) -> list[int]:
    """The bits of a piece that change, once the earlier pieces have made the changes `changed`."""
    pivots = [bit for bit in piece if bit in equations]
    free = [bit for bit in piece if bit not in equations]
    rows = _with_one_pivot_each(piece, [equations[pivot] for pivot in pivots], changed)
    target = vector(row & 1 for row in rows)
    if not free:
        return [pivots[j] for j in target.search(1)]

    places = [bit - piece.start + 1 for bit in free]
    P_columns = [int2ba(row, len(piece) + 1, "little")[places] for row in rows]
    P = transposed(P_columns)
    code = StaircaseCode(_shape(piece, equations), P)
    bits = free + pivots
    e = search(code, target, [costs[bit] for bit in bits])
    return [bits[position] for position in e.search(1)]


def _with_one_pivot_each(piece: range, equations: list[int], changed: int) -> list[int]:
    """The equations on a piece's own bits, counted from 1, each without the pivots of the others.

    The changes of the earlier pieces move to the right-hand side.
    """
    rows: dict[int, int] = {}
    pivots = 0
    for equation in equations:
        known_terms = equation & (changed | 1)  # The earlier changes, and the right-hand side.
        right_side = known_terms.bit_count() % 2
        left_side = equation >> piece.start
        row = (left_side << 1) | right_side
        other_pivots = int2ba(row & pivots, endian="little")
        for pivot in other_pivots.search(1):
            row ^= rows[pivot]
        own_pivot = row.bit_length() - 1
        rows[own_pivot] = row
        pivots |= 1 << own_pivot
    return list(rows.values())


def _shape(piece: range, equations: dict[int, int]) -> list[tuple[int, int]]:
    """A block is a run of free bits and the pivots after it. Earlier pivots join the first."""
    runs = [len(list(run)) for _, run in groupby(piece, lambda bit: bit in equations)]
    if piece.start in equations:
        earlier_pivots = runs.pop(0)
        runs[1] += earlier_pivots
    free_runs = runs[0::2]
    pivot_runs = runs[1::2]
    return list(zip(free_runs, pivot_runs, strict=True))
