"""The two ways in which `GuidedDecoder` ranks the children of its candidates.

A look-ahead table has one cell for each value of a candidate's next D syndrome bits. A ranking
says what a cell holds, and turns a finished table into a function that picks the best children.
Child `parent * 2^b + move` makes the changes of `move`, a subset of the stage's b bits.
"""

import math
import sys
from array import array
from collections.abc import Callable
from functools import cache
from typing import Protocol

Cells = list[float]
Select = Callable[[list[int], list[float], int], list[int]]
"""From the candidates, what each has spent, and a count: that many best children."""


class Ranking(Protocol):
    """What the backward pass needs to know about cells."""

    nothing: float
    """The cell of an empty set of checks."""

    def charged(self, cells: Cells, cost: float) -> Cells:
        """Each cell after one more change."""

    def either(self, first: Cells, second: Cells) -> Cells:
        """Cell by cell, the choice between two alternatives."""

    def optional(self, cells: Cells, row: int, cost: float) -> Cells:
        """Cell by cell, the choice of whether to add `row` to the syndrome at this cost."""

    def selector(self, cells: Cells, flips: list[int], flip_costs: list[float]) -> Select:
        """Rank by cost so far, plus the move's cost, plus the cell that the move leads to."""


class ByWeight:
    """For equal costs: the least weight, with ties broken by the number of ways to reach it.

    A cell is the sum of 2^(-40·weight) over all ways, so the lightest ways dominate it and
    their number scales it. A rank is one byte, 16 per change less 2·log2(ways), which lets
    `bytes` methods rank all the children at once.
    """

    nothing = 1.0
    _CHANGE = 2.0**-40

    def charged(self, cells: Cells, cost: float) -> Cells:
        return [cell * self._CHANGE for cell in cells]

    def either(self, first: Cells, second: Cells) -> Cells:
        return [a + b for a, b in zip(first, second, strict=True)]

    def optional(self, cells: Cells, row: int, cost: float) -> Cells:
        factor = self._CHANGE
        return [cell + factor * cells[s ^ row] for s, cell in enumerate(cells)]

    def selector(self, cells: Cells, flips: list[int], flip_costs: list[float]) -> Select:
        window, width = len(cells) - 1, len(flips)
        table = _ranks_of_children(cells, flips)

        def select(candidates: list[int], spent: list[float], count: int) -> list[int]:
            least = min(spent)
            heavier = {weight: _HEAVIER[min(int(weight - least), 16)] for weight in set(spent)}
            ranks = b"".join(
                [
                    table[(at := (candidate & window) * width) : at + width].translate(heavier[w])
                    for candidate, w in zip(candidates, spent, strict=True)
                ]
            )
            return _least_bytes(ranks, count)

        return select


class ByCost:
    """For unequal costs: a cell is the least cost."""

    nothing = 0.0

    def charged(self, cells: Cells, cost: float) -> Cells:
        return [cell + cost for cell in cells]

    def either(self, first: Cells, second: Cells) -> Cells:
        return [a if a < b else b for a, b in zip(first, second, strict=True)]

    def optional(self, cells: Cells, row: int, cost: float) -> Cells:
        return [a if a < (b := cells[s ^ row] + cost) else b for s, a in enumerate(cells)]

    def selector(self, cells: Cells, flips: list[int], flip_costs: list[float]) -> Select:
        table, window = array("d", cells), len(cells) - 1
        moves = [(flip & window, cost) for flip, cost in zip(flips, flip_costs, strict=True)]

        def select(candidates: list[int], spent: list[float], count: int) -> list[int]:
            windows = [candidate & window for candidate in candidates]
            ranks = [
                so_far + cost + table[ahead ^ flip]
                for so_far, ahead in zip(spent, windows, strict=True)
                for flip, cost in moves
            ]
            best = sorted(range(len(ranks)), key=ranks.__getitem__)[:count]
            return [child for child in best if ranks[child] < math.inf]

        return select


_HEAVIER = [bytes(min(rank + 16 * changes, 255) for rank in range(256)) for changes in range(17)]
"""Tables for `bytes.translate` that add 0..16 changes to a rank, which saturates."""


@cache
def _rank_by_top_bits() -> bytes:
    """The rank of a cell from the top 16 bits of its double: the exponent and 4 more bits.

    Taking the logarithm this way involves no rounding that could differ between machines.
    """

    def rank(top: int) -> int:
        exponent, fraction = (top >> 4) - 1023, top & 15
        weight = (39 - exponent) // 40
        half_bits = 2 * (exponent + 40 * weight) + (fraction >= 7)  # 1 + 7/16 is about √2.
        return max(0, min(16 * weight + 15 - min(half_bits, 15), 255))

    return bytes(map(rank, range(1 << 14)))


def _ranks_of_children(cells: Cells, flips: list[int]) -> bytes:
    """For each window in turn, the rank that each move leads to, with the move's changes."""
    quarters = array("H", array("d", cells).tobytes())
    rank_of = _rank_by_top_bits()
    table = bytes([rank_of[top] for top in quarters[3 if sys.byteorder == "little" else 0 :: 4]])
    for bit in range(len(flips).bit_length() - 1):  # Each bit doubles the moves per window.
        lane, row = "BHIQ"[bit], flips[1 << bit] & (len(cells) - 1)
        kept, heavier = array(lane, table), array(lane, table.translate(_HEAVIER[1]))
        both = kept * 2
        both[0::2] = kept
        both[1::2] = array(lane, [heavier[s ^ row] for s in range(len(cells))])
        table = both.tobytes()
    return table


def _least_bytes(ranks: bytes, count: int) -> list[int]:
    """The indices of the `count` least ranks, the earlier index winning a tie."""
    best: list[int] = []
    find = ranks.find
    for rank in range(256):
        i = find(rank)
        while i >= 0:
            best.append(i)
            if len(best) == count:
                return best
            i = find(rank, i + 1)
    return best
