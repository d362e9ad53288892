"""Proven bounds on the covering radius R of a staircase code (spec/proofs.md).

The upper bound is the value of a game. The sender decides the information bits in order, and sees
only a *window* of the next D checks. An opponent picks each check as it comes into the window.
The game is solved from its end, as the guided decoder's tables are (clause G.3).
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from stgen import checks, memory
from stgen.construction import StaircaseCode, stairs
from stgen.errors import ArgumentError
from stgen.extensions.guided.cells import RAISED, greater, interleaved, lesser, lowered, permuted
from stgen.extensions.packed import pack
from stgen.limits import DEFAULT_MEMORY_LIMIT, MAX_COSETS, MAX_LOOKAHEAD, MAX_RADIUS_CELLS
from stgen.linear_code import LinearCode

_BYTES_PER_CELL = 32
"""The arithmetic on one table makes this many copies of it, at most."""
_HIGH_CELL = 200
_DROP = 100
"""Cells differ by at most D + 1. So once one is this high, all can drop, and none passes 255."""


class RadiusBounds(NamedTuple):
    """The covering radius R is at least `lower` and at most `upper`."""

    lower: int
    upper: int


class Table(NamedTuple):
    """For each word on the window, the changes that suffice from here on, whatever comes next.

    That number is `base` plus a cell. Bit 0 of a cell's index is the window's first check.
    """

    cells: bytes
    base: int


def covering_radius_bounds(
    code: StaircaseCode, lookahead: int = 16, *, memory_limit: int = DEFAULT_MEMORY_LIMIT
) -> RadiusBounds:
    """Bound the most changes that any message can need in any cover, with the best decoder.

    `lookahead` is D, from 0 to 20. Each further check tightens the upper bound, and doubles the
    time. If D is at least n - k, both bounds are R itself. `memory_limit` is in bytes.
    """
    checks.instance("code", code, StaircaseCode)
    r = code.n - code.k
    D = min(checks.integer("the look-ahead", lookahead, 0, MAX_LOOKAHEAD), r)
    if code.n * 2**D > MAX_RADIUS_CELLS:
        raise ArgumentError(
            f"a look-ahead of {D} at n = {code.n} is past the limit of {MAX_RADIUS_CELLS} cells",
            "limit",
        )
    limit = memory.check_limit(memory_limit)
    memory.require(_BYTES_PER_CELL * 2**D, limit, "the table", "lower the look-ahead")

    (first_table,) = deque(game_tables(code, D), maxlen=1)
    upper = first_table.base + max(first_table.cells)
    if r == D:  # The opponent has no move after the first.
        return RadiusBounds(upper, upper)
    if any(n_i > D for _, n_i in code.shape):  # The sender does not even see one whole block.
        upper = min(upper, _sum_of_block_radii(code))
    return RadiusBounds(_sphere_covering_bound(code.n, r), upper)


def game_tables(code: StaircaseCode, D: int) -> Iterator[Table]:
    """The table after each information bit, from the last to the first, and then the one before."""
    table = Table(b"\0", 0)
    for rows, columns in reversed(stairs(code.shape)):
        for _ in range(columns.start, columns.stop):
            table = _before_check(table, D)
        for t in reversed(range(rows.start, rows.stop)):
            yield table
            row_on_window = (pack(code.P[t]) >> columns.start) % 2**D
            table = _before_bit(table, row_on_window)
    yield table


def _before_check(table: Table, D: int) -> Table:
    """A check that is not met costs the change of its parity bit."""
    cells, base = table
    cells = interleaved(cells, cells.translate(RAISED[1]))
    if len(cells) > 2**D:  # The farthest check is out of sight, so the opponent picks it.
        half = len(cells) // 2
        cells = greater(cells[:half], cells[half:])
    if cells[0] >= _HIGH_CELL:
        return Table(lowered(cells, _DROP), base + _DROP)
    return Table(cells, base)


def _before_bit(table: Table, row: int) -> Table:
    """The sender leaves an information bit alone, or pays 1 to add its row of P to the window."""
    changed = permuted(table.cells, row).translate(RAISED[1])
    return Table(lesser(table.cells, changed), table.base)


def _sphere_covering_bound(n: int, r: int) -> int:
    """The least weight up to which the words of n bits are as many as the 2^r syndromes."""
    weight = 0
    of_this_weight = 1
    words = 1
    while words < 2**r:
        of_this_weight = of_this_weight * (n - weight) // (weight + 1)
        weight += 1
        words += of_this_weight
    return weight


def _sum_of_block_radii(code: StaircaseCode) -> int:
    """The bound of clause 5.9."""
    radii = {C_i: _block_radius(C_i) for C_i in {block.code for block in code.blocks}}
    return sum(radii[block.code] for block in code.blocks)


def _block_radius(C_i: LinearCode) -> int:
    """The radius; or n_i, for an irregular block that is too wide for Algorithm 2."""
    n_i = C_i.n - C_i.k
    if all(row.all() for row in C_i.P):
        return (n_i + 1) // 2  # Change one information bit if most checks are not met.
    return C_i.covering_radius() if 2**n_i <= MAX_COSETS else n_i
