"""The twin's search (clauses G.4 and G.5), over the legs of `tables`.

The candidates stand in lexicographic order, and so do the moves. So their children's ranks, one
byte each, are in that order too, and the best L are found by a threshold, with no sorting.
"""

import heapq
from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate, compress, count, islice

from bitarray import bitarray

from stgen.extensions.guided.cells import RAISED
from stgen.extensions.guided.rules import FULL
from stgen.extensions.guided.tables import BANNED, Leg

_BELOW = [bytes(rank < threshold for rank in range(FULL + 1)) for threshold in range(FULL + 1)]
"""`ranks.translate(_BELOW[threshold])` has a 1 for each rank below the threshold."""


def search(legs: Iterable[Leg], syndrome: int, list_size: int) -> list[tuple[int, int]]:
    """The last list, as each candidate's cost and changes; information bit 0 is the highest."""
    beam = _Beam(syndrome, list_size)
    for leg in legs:
        beam.advance(leg)
        for parity_costs in leg.closings:
            beam.close(parity_costs)
        if not beam.costs:
            break
    return list(zip(beam.costs, beam.changes, strict=True))


class _Beam:
    """The candidates, as three lists in step."""

    def __init__(self, syndrome: int, list_size: int) -> None:
        self.syndromes = [syndrome]
        self.costs = [0]
        self.changes = [0]
        self._list_size = list_size
        self._threshold = 1  # The last one is a good guess at the next.

    def advance(self, leg: Leg) -> None:
        """Keep the best candidates that decide all the bits of a leg."""
        width = len(leg.flips)
        moves = self._move(leg, self._best(leg, None), width)
        while leg.still_open[-1] > 1:  # In a long leg, one move may follow another.
            open_moves = [leg.still_open[move] for move in moves]
            if max(open_moves) == 1:
                break
            starts = [0, *accumulate(open_moves)]
            children = []
            for index in self._best(leg, open_moves):
                parent = bisect_right(starts, index) - 1
                move = index - starts[parent]
                children.append(parent * width + move)
            moves = self._move(leg, children, width)

    def close(self, parity_costs: list[int]) -> None:
        """Pay for the parity bits of the next checks, and drop who may not."""
        mask = len(parity_costs) - 1
        closed = mask.bit_length()
        pairs = zip(self.costs, self.syndromes, strict=True)
        self.costs = [cost + parity_costs[syndrome & mask] for cost, syndrome in pairs]
        self.syndromes = [syndrome >> closed for syndrome in self.syndromes]
        if parity_costs[mask] >= BANNED:  # One of these parity bits is forbidden.
            allowed = [cost < BANNED for cost in self.costs]
            self.syndromes = list(compress(self.syndromes, allowed))
            self.costs = list(compress(self.costs, allowed))
            self.changes = list(compress(self.changes, allowed))

    def _move(self, leg: Leg, children: Iterable[int], width: int) -> list[int]:
        """Become these children, each `parent * width + move`, and return their moves."""
        # Local names are quicker than attributes in the loop.
        old_syndromes = self.syndromes
        old_costs = self.costs
        old_changes = self.changes
        flips = leg.flips
        move_costs = leg.costs
        bits = leg.changes
        shift = leg.shift

        syndromes = []
        costs = []
        changes = []
        moves = []
        for child in children:
            parent = child // width
            move = child % width
            moves.append(move)
            if move:
                syndromes.append(old_syndromes[parent] ^ flips[move])
                costs.append(old_costs[parent] + move_costs[move])
                changes.append(old_changes[parent] | (bits[move] << shift))
            else:
                syndromes.append(old_syndromes[parent])
                costs.append(old_costs[parent])
                changes.append(old_changes[parent])
        self.syndromes = syndromes
        self.costs = costs
        self.changes = changes
        return moves

    def _best(self, leg: Leg, open_moves: list[int] | None) -> Iterable[int]:
        """The indices of the best children. Ranks are taken relative to the cheapest parent."""
        table = leg.ranks
        size = leg.size
        mask = size - 1
        least = min(self.costs)
        if max(self.costs) - least > FULL:
            return self._best_of_any_ranks(leg, open_moves)
        if open_moves is None:
            rows = [
                table[syndrome & mask :: size].translate(RAISED[cost - least])
                for syndrome, cost in zip(self.syndromes, self.costs, strict=True)
            ]
        else:
            rows = [
                table[syndrome & mask : moves * size : size].translate(RAISED[cost - least])
                for syndrome, cost, moves in zip(
                    self.syndromes, self.costs, open_moves, strict=True
                )
            ]
        ranks = b"".join(rows)
        if len(ranks) <= self._list_size:
            return range(len(ranks))
        threshold, room = self._find_threshold(ranks)
        if threshold == FULL:  # The cut falls among ranks too large for a byte.
            return self._best_of_any_ranks(leg, open_moves)
        if threshold == 0:
            ties = compress(count(), ranks.translate(_BELOW[1]))
            return list(islice(ties, room))
        ranks = ranks.replace(bytes([threshold]), b"\0", room)  # The first `room` ties stay.
        stays = bitarray()
        stays.pack(ranks.translate(_BELOW[threshold]))
        return stays.search(1)

    def _find_threshold(self, ranks: bytes) -> tuple[int, int]:
        """The greatest rank that stays, and how many children of that rank do."""
        threshold = self._threshold
        room = self._list_size - ranks.translate(_BELOW[threshold]).count(1)
        while room <= 0:
            threshold -= 1
            room += ranks.count(threshold)
        ties = ranks.count(threshold)
        while ties < room:
            room -= ties
            threshold += 1
            ties = ranks.count(threshold)
        self._threshold = threshold
        return threshold, room

    def _best_of_any_ranks(self, leg: Leg, open_moves: list[int] | None) -> list[int]:
        """The same on whole numbers, which is several times slower."""
        mask = leg.size - 1
        if open_moves is None:
            open_moves = [len(leg.flips)] * len(self.costs)
        ranks = (
            cost + leg.costs[m] + leg.tables[m][(syndrome ^ leg.flips[m]) & mask]
            for syndrome, cost, moves in zip(self.syndromes, self.costs, open_moves, strict=True)
            for m in range(moves)
        )
        best = heapq.nsmallest(self._list_size, zip(ranks, count()))
        return sorted(child for _, child in best)
