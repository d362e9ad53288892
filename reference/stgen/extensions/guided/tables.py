"""The twin's look-ahead tables (clause G.3), laid out so that one slice ranks many children.

Within a stage the tables are exact, so the search may decide several bits at once and still keep
the very candidates of clause G.4 (clause G.6). A *leg* is such a run of bits. A *move* changes any
subset of a short leg's bits, or one bit of a long leg. Moves are in lexicographic order. In a
long leg, a move may be followed by any move that comes before it in that order.

Here a syndrome is an int whose bit 0 is the first open check.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from stgen.construction import StaircaseCode
from stgen.extensions.guided import rules
from stgen.extensions.guided.cells import RAISED, interleaved, lesser, permuted
from stgen.extensions.guided.rules import FULL, WholeCosts
from stgen.extensions.packed import pack
from stgen.extensions.sizes import ceil_div

SUBSET_BITS = 4
"""The most bits whose subsets are all moves. Each doubles a leg's table."""
_LONG_STAGE = 12
"""From this many free bits on, changes are rare enough for a leg to take them one at a time."""
LONGEST_LEG = 128
BANNED = 1 << 28
"""What a forbidden parity bit costs: more than all allowed changes together."""
CLOSING_BITS = 8
"""The most checks whose cost is looked up at once."""


class _Bit(NamedTuple):
    position: int
    row: int
    cost: int


@dataclass
class Leg:
    """All that a candidate needs to pass one leg. The lists have one item per move."""

    size: int
    """How many windows there are."""
    shift: int
    """How many information bits follow the leg's last."""
    changes: list[int] = field(default_factory=lambda: [0])
    """The bits that the move changes; the leg's last is bit 0."""
    flips: list[int] = field(default_factory=lambda: [0])
    """What it adds to the syndrome."""
    costs: list[int] = field(default_factory=lambda: [0])
    still_open: list[int] = field(default_factory=list)
    """How many moves may follow it. 1 is move 0 alone, which changes nothing."""
    tables: list[bytes] = field(default_factory=list)
    """T_t for the last bit t that it decides."""
    ranks: bytes = b""
    """For each move in turn and each window: the move's cost plus the cell that it leads to."""
    closings: list[list[int]] = field(default_factory=list)
    """One table per run of checks closed after the leg. It maps a syndrome to its parity cost."""


def legs(code: StaircaseCode, costs: WholeCosts, depth: int) -> list[Leg]:
    """The legs of a code, from the first to the last."""
    backwards = []
    table = b"\0"
    for stage, rows in reversed(_stages_with_rows(code)):
        parity_costs = costs[code.k + stage.checks.start : code.k + stage.checks.stop]
        table = _with_earlier_checks(table, parity_costs, depth)
        bits = zip(stage.bits, rows, costs[stage.bits.start : stage.bits.stop], strict=True)
        free = [_Bit(t, row, cost) for t, row, cost in bits if cost is not None]
        closings = _closings(tuple(parity_costs))
        for run in _runs(free[::-1]):
            leg, table = _leg(run, table, code.k)
            leg.closings = closings
            closings = []  # Only the stage's last leg closes its checks.
            backwards.append(leg)
    return backwards[::-1]


@lru_cache(maxsize=4)
def equal_cost_legs(code: StaircaseCode, depth: int) -> list[Leg]:
    """Without costs the tables depend on the code alone, so they are kept."""
    return legs(code, [1] * code.n, depth)


@lru_cache(maxsize=4)
def _stages_with_rows(code: StaircaseCode) -> list[tuple[rules.Stage, list[int]]]:
    found = []
    for stage in rules.stages(code.shape):
        rows = [pack(code.P[t]) >> stage.checks.start for t in stage.bits]
        found.append((stage, rows))
    return found


def _with_earlier_checks(table: bytes, costs: WholeCosts, depth: int) -> bytes:
    """Slide the window back over checks with these parity costs."""
    entering = costs[:depth]
    cells_that_stay = 1 << (depth - len(entering))
    while len(table) > cells_that_stay:  # The farthest check leaves.
        half = len(table) // 2
        table = lesser(table[:half], table[half:])
    for cost in reversed(entering):
        changed = table.translate(RAISED[FULL if cost is None else cost])
        table = interleaved(table, changed)
    return table


def _runs(bits: list[_Bit]) -> list[list[_Bit]]:
    """Cut a stage's free bits into legs of even length."""
    if len(bits) <= SUBSET_BITS:
        return [bits]
    longest = SUBSET_BITS if len(bits) < _LONG_STAGE else LONGEST_LEG
    count = ceil_div(len(bits), longest)
    return [bits[i * len(bits) // count : (i + 1) * len(bits) // count] for i in range(count)]


def _leg(bits: Sequence[_Bit], table: bytes, k: int) -> tuple[Leg, bytes]:
    """The leg of these bits, given from the last to the first, and the table before it."""
    last = bits[0].position if bits else 0
    leg = Leg(len(table), shift=k - 1 - last)
    mask = len(table) - 1
    is_short = len(bits) <= SUBSET_BITS
    move_count = 2 ** len(bits) if is_short else 1  # A long leg gains its moves in the loop.
    leg.tables = [table] * move_count
    leg.still_open = [1] * move_count
    ranks = [table]
    for position, row, cost in bits:
        own_bit = 1 << (last - position)
        changed = permuted(table, row & mask).translate(RAISED[cost])
        if is_short:
            so_far = b"".join(ranks)
            ranks = [so_far, permuted(so_far, row & mask).translate(RAISED[cost])]
            leg.changes += [changes | own_bit for changes in leg.changes]
            leg.flips += [flip ^ row for flip in leg.flips]
            leg.costs += [earlier + cost for earlier in leg.costs]
        else:
            leg.still_open.append(len(ranks))
            leg.tables.append(table)
            ranks.append(changed)
            leg.changes.append(own_bit)
            leg.flips.append(row)
            leg.costs.append(cost)
        if cost < table[row & mask]:  # Otherwise later bits flip the same checks as cheaply.
            table = lesser(table, changed)
    leg.ranks = b"".join(ranks)
    return leg, table


@lru_cache(maxsize=256)
def _closings(costs: tuple[int | None, ...]) -> list[list[int]]:
    closings = []
    for start in range(0, len(costs), CLOSING_BITS):
        sums = [0]
        for cost in costs[start : start + CLOSING_BITS]:
            sums += [total + (BANNED if cost is None else cost) for total in sums]
        closings.append(sums)
    return closings
