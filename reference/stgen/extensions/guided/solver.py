"""From a word and its costs to an error. Every choice of how to search is made here.

That is: the defaults of L and D, Python or a port, rounding the costs, retries, and elimination.
"""

import heapq
import math
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from bitarray import bitarray

from stgen import memory
from stgen.bits import Vector, indicator
from stgen.construction import StaircaseCode
from stgen.extensions.guided import elimination, few_bans, rules
from stgen.extensions.guided.costs import as_specified, mapped
from stgen.extensions.guided.port import Port
from stgen.extensions.guided.rules import WholeCosts
from stgen.extensions.guided.search import search
from stgen.extensions.guided.tables import LONGEST_LEG, equal_cost_legs, legs
from stgen.extensions.packed import error_of, pack

DEFAULT_LIST_SIZE = 32
"""The shortest list that a sender takes by default."""
_LIST_SIZES = ((40, 112), (10, 48), (0, DEFAULT_LIST_SIZE))
"""Pairs (least n/r, L), for equal costs in Python. A longer list helps more at a low rate."""
_LIST_SIZE_WITH_COSTS = 80
_PORT_LIST_SIZE, _PORT_LOOKAHEAD = 192, 11
_HARDER_LIST_SIZE = 1024
"""The least list for a word on which a search has failed."""
_FINALISTS = 64
"""With rounded costs, this many of the last list are compared by their true costs."""
_BYTES_PER_CELL, _BYTES_PER_CHILD, _BYTES_PER_CANDIDATE = 5, 4, 500
"""What a search in Python takes, besides the bits of its candidates."""


def default_lookahead(n: int, list_size: int, *, has_costs: bool) -> int:
    """D is at most 14, with at most 2^24 cells. Tables with costs serve only one word, so they
    should take about as long as its search: D is 8 at a list of 64, and 14 at 1024."""
    deepest = min(14, ((1 << 24) // n).bit_length() - 1)
    return min(max(3 * list_size.bit_length() // 2 - 2, 8), deepest) if has_costs else deepest


def _binary_settings(n: int, r: int, *, has_port: bool, has_costs: bool) -> tuple[int, int]:
    """L and D with which a port beats STC at height 12, and Python beats it at height 10.

    Long words help STC more than us, so they get the longest list. With equal costs the tables
    are reused, so D can be greater. A low rate needs many tables, so there D stays small.
    """
    if not has_port:
        return 128, 10 if has_costs or n > 4096 else 12
    if n > 4096 or has_costs:
        return 384 if n > 4096 else 224, 11
    return (160, 10) if n >= 4 * r else (224, 12)


@dataclass(frozen=True)
class Solver:
    """The settings of a search, which must have been checked."""

    memory_limit: int
    port: Port | None
    wet_cost: float
    list_size: int = DEFAULT_LIST_SIZE
    lookahead: int = 0
    shared_lookahead: int = 0
    """If it is not 0, all finite costs are equal, and words share tables of this depth."""

    def for_words(
        self, n: int, r: int, count: int, list_size: int | None, *, has_costs: bool, is_binary: bool
    ) -> "Solver":
        """A sender's settings for `count` words of one code. `list_size` is the caller's."""
        if is_binary:
            L, D = _binary_settings(n, r, has_port=self.port is not None, has_costs=has_costs)
            L = list_size or L
        elif self.port is not None:
            L, D = list_size or _PORT_LIST_SIZE, _PORT_LOOKAHEAD
        else:
            by_rate = next(L for ratio, L in _LIST_SIZES if n >= ratio * r)
            L = list_size or (_LIST_SIZE_WITH_COSTS if has_costs else by_rate)
            D = default_lookahead(n, L, has_costs=True)
        shared = min(7 + count.bit_length(), ((3 << 23) // n).bit_length() - 1)
        shared = 0 if has_costs or is_binary or self.port else shared
        return Solver(self.memory_limit, self.port, self.wet_cost, L, D, shared)

    def check_memory(self, code: StaircaseCode) -> None:
        """Refuse, before any work, a search in Python that could pass the memory limit."""
        remedy = "lower the list size or the look-ahead"
        memory.require(self._bytes(code), self.memory_limit, "the guided decoder", remedy)

    def specified_error(self, code: StaircaseCode, z: Vector, costs: Sequence[float]) -> Vector:
        """The result of clause G.5, unless a cost is wet or outside the specified range."""
        if not (z.any() and (whole := as_specified(costs))) or self._dry(costs) != costs:
            return self.error(code, z, costs)
        if errors := self._finalists(code, z, whole, 1):
            return errors[0]
        raise rules.no_way()

    def error(self, code: StaircaseCode | None, z: Vector, costs: Sequence[float]) -> Vector:
        """The best error found with the syndrome z. It has a wet bit only if every error does,
        and `NotFoundError` means that every error has a forbidden one. Without a code, e = z.
        The caller has run `check_memory` on the code."""
        if code is None:
            if any(costs[bit] == math.inf for bit in z.search(1)):
                raise rules.no_way()
            return z
        if not z.any():
            return indicator(code.n)
        if self.shared_lookahead:
            forbidden, D = bitarray(map(math.isinf, costs), "big"), self.shared_lookahead
            if e := few_bans.light_error(code, z, forbidden, self.list_size, D):
                return e
        for attempt, whole in enumerate(self._roundings(costs, len(z))):
            is_promising = not attempt and code.n - whole.count(None) >= len(z)
            errors = self._finalists(code, z, whole, _FINALISTS) if is_promising else []
            if errors := errors or self._after_elimination(code, z, whole):
                return _cheapest(errors, costs)
        raise rules.no_way()

    def _dry(self, costs: Sequence[float]) -> Sequence[float]:
        """The costs with every wet bit forbidden."""
        if (wet := self.wet_cost) == math.inf:
            return costs
        return [cost if cost < wet else math.inf for cost in costs]

    def _roundings(self, costs: Sequence[float], r: int) -> Iterator[WholeCosts]:
        """Costs in the specified range, each allowing more bits: first the dry, then the wet."""
        dry = self._dry(costs)
        yield from [whole] if (whole := as_specified(dry)) else mapped(dry, r)
        if dry != costs:
            forbidden = dry.count(math.inf)
            yield from (whole for whole in mapped(costs, r) if whole.count(None) < forbidden)

    def _finalists(
        self, code: StaircaseCode, z: Vector, costs: WholeCosts, most: int
    ) -> list[Vector]:
        """The best of the last list. A port tells only the first."""
        if self.port is not None:
            e = self.port.error(code, z, costs, self.list_size, self.lookahead)
            return [] if e is None else [e]
        costs, D = rules.reduced(costs), self.lookahead
        path = equal_cost_legs(code, D) if costs.count(1) == code.n else legs(code, costs, D)
        best = heapq.nsmallest(most, search(path, pack(z), self.list_size))
        return [error_of(code, z, changes) for _, changes in best]

    def _after_elimination(self, code: StaircaseCode, z: Vector, costs: WholeCosts) -> list[Vector]:
        if (word := elimination.reduced(code, z, costs)) is None:
            return []
        errors = [word.z]
        if word.code is not None:
            harder = replace(self, list_size=max(self.list_size, _HARDER_LIST_SIZE))
            solver = harder if harder._bytes(word.code) <= self.memory_limit else self
            kept = [costs[position] for position in word.positions]
            errors = solver._finalists(word.code, word.z, kept, _FINALISTS)
        return [indicator(code.n, (word.positions[bit] for bit in e.search(1))) for e in errors]

    def _bytes(self, code: StaircaseCode) -> int:
        if self.port is not None:
            return 0
        depth = min(max(self.lookahead, self.shared_lookahead), code.n - code.k)
        longest_stage = max(len(stage.bits) for stage in rules.stages(code.shape))
        children = _BYTES_PER_CHILD * min(longest_stage, LONGEST_LEG)
        parent_and_child = 2 * sys.getsizeof(1 << code.n)
        candidate = parent_and_child + children + _BYTES_PER_CANDIDATE
        return (_BYTES_PER_CELL * code.k << depth) + min(self.list_size, 1 << code.k) * candidate


def _cheapest(errors: list[Vector], costs: Sequence[float]) -> Vector:
    """The error of least true cost and, of several, that with the fewest changes."""
    if len(errors) == 1:
        return errors[0]
    paid = {e: [costs[bit] for bit in e.search(1)] for e in errors}
    scale = 1 if min(map(sum, paid.values())) < math.inf else len(costs)  # A sum may overflow.
    return min(errors, key=lambda e: (sum([cost / scale for cost in paid[e]]), e.count()))
