"""From a word and its costs to an error: rounding, searching and trying again (clause S.7)."""

import heapq
import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from bitarray import bitarray

from stgen import memory
from stgen.bits import Vector, indicator
from stgen.construction import StaircaseCode
from stgen.extensions.guided import elimination, few_bans, rules
from stgen.extensions.guided.costs import (
    SortedCosts,
    add_noise,
    add_prices,
    rounded,
)
from stgen.extensions.guided.elimination import NoSolutionError
from stgen.extensions.guided.port import Port
from stgen.extensions.guided.rules import WholeCosts
from stgen.extensions.guided.search import search
from stgen.extensions.guided.tables import LONGEST_LEG, equal_cost_legs, legs
from stgen.extensions.packed import error_of, pack

_HARDER_LIST_SIZE = 1024
"""The least list for a word on which a search has failed."""
_FINALISTS = 64
"""With rounded costs, this many of the last list are compared by their true costs."""

# What a search in Python takes, besides the bits of its candidates.
_BYTES_PER_CELL = 5
_BYTES_PER_CHILD = 4
_BYTES_PER_CANDIDATE = 500


class WordCosts(NamedTuple):
    """What steers the search of one word."""

    costs: Sequence[float]
    in_order: list[float]
    """The same costs, sorted."""
    rival_costs: Sequence[float] | None = None
    """Those of the second layer, if this is the first of two (clause S.4)."""
    noise: Callable[[], bytes] | None = None
    """Gives a byte for each bit, which breaks ties (clause S.5)."""


@dataclass(frozen=True)
class Solver:
    """The settings of a search, which must have been checked."""

    memory_limit: int
    port: Port | None
    wet_cost: float
    list_size: int
    lookahead: int
    shared_lookahead: int = 0
    """If it is not 0, all finite costs are equal, and words share tables of this depth."""

    def check_memory(self, code: StaircaseCode) -> None:
        """Refuse, before any work, a search in Python that could pass the memory limit."""
        remedy = "lower the list size or the look-ahead"
        memory.require(self._bytes(code), self.memory_limit, "the guided decoder", remedy)

    def specified_error(self, code: StaircaseCode, z: Vector, costs: WholeCosts) -> Vector:
        """The result of clause G.5."""
        errors = self._finalists(code, z, costs, most=1)
        if not errors:
            raise rules.no_way()
        return errors[0]

    def error(self, code: StaircaseCode, z: Vector, word_costs: WordCosts) -> Vector:
        """The best error found with the syndrome z. It has a wet bit only if every error does,
        and `NoSolutionError` means that every error has a forbidden one.

        The caller has run `check_memory` on the code.
        """
        if not z.any():
            return indicator(code.n)
        costs, in_order, rival_costs, noise = word_costs
        ordered = SortedCosts(in_order, len(z), self.wet_cost)
        noise_bytes = None
        if noise is not None and ordered.is_tied():
            noise_bytes = noise()
        if self.shared_lookahead > 0 and noise_bytes is None:
            forbidden = bitarray(map(math.isinf, costs), "big")
            e = few_bans.light_error(code, z, forbidden, self.list_size, self.shared_lookahead)
            if e is not None:
                return e

        failure = NoSolutionError("none of its bits may change")
        for number, attempt in enumerate(ordered.attempts()):
            whole = rounded(costs, attempt)
            if noise_bytes is not None:
                add_noise(whole, noise_bytes)
            elif rival_costs is not None:
                add_prices(whole, rival_costs, attempt)
            if number == 0 and attempt.kept >= len(z):
                errors = self._finalists(code, z, whole, _FINALISTS)
                if errors:
                    return _cheapest(errors, costs)
            try:
                return elimination.solve(code, z, whole, self._harder_search)
            except NoSolutionError as error:
                failure = error
        raise failure

    def _finalists(
        self, code: StaircaseCode, z: Vector, costs: WholeCosts, most: int
    ) -> list[Vector]:
        """The best of the last list. A port tells only the first."""
        if self.port is not None:
            e = self.port.error(code, z, costs, self.list_size, self.lookahead)
            return [] if e is None else [e]
        costs = rules.divided_by_gcd(costs)
        if costs.count(1) == code.n:
            path = equal_cost_legs(code, self.lookahead)
        else:
            path = legs(code, costs, self.lookahead)
        last_list = search(path, pack(z), self.list_size)
        best = heapq.nsmallest(most, last_list)
        return [error_of(code, z, changes) for _, changes in best]

    def _harder_search(self, code: StaircaseCode, z: Vector, costs: WholeCosts) -> Vector:
        """Search a piece of clause S.8, with a long list if the memory limit allows it."""
        harder = replace(self, list_size=max(self.list_size, _HARDER_LIST_SIZE))
        solver = harder if harder._bytes(code) <= self.memory_limit else self
        return solver.specified_error(code, z, costs)

    def _bytes(self, code: StaircaseCode) -> int:
        if self.port is not None:
            return 0
        lookahead = max(self.lookahead, self.shared_lookahead)
        widest_window = min(lookahead, code.n - code.k)
        tables = _BYTES_PER_CELL * code.k * (1 << widest_window)
        longest_stage = max(len(stage.bits) for stage in rules.stages(code.shape))
        children = _BYTES_PER_CHILD * min(longest_stage, LONGEST_LEG)
        parent_and_child = 2 * sys.getsizeof(1 << code.n)
        candidate = parent_and_child + children + _BYTES_PER_CANDIDATE
        longest_list = min(self.list_size, 1 << code.k)
        return tables + longest_list * candidate


def _cheapest(errors: list[Vector], costs: Sequence[float]) -> Vector:
    """The error of least true cost. Of several, the first with the fewest changes."""
    if len(errors) == 1:
        return errors[0]
    paid = {e: [costs[bit] for bit in e.search(1)] for e in errors}
    every_sum_overflows = min(map(sum, paid.values())) == math.inf
    scale = len(costs) if every_sum_overflows else 1

    def cost_and_changes(e: Vector) -> tuple[float, int]:
        return sum([cost / scale for cost in paid[e]]), e.count()

    return min(errors, key=cost_and_changes)
