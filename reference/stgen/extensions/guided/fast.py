"""A beam search that ranks its candidates by cost so far plus a look-ahead."""

import math
from dataclasses import dataclass, field
from functools import lru_cache

from bitarray import bitarray

from stgen import checks
from stgen.construction import StaircaseCode
from stgen.errors import ArgumentError, NotFoundError
from stgen.extensions.guided.costs import Costs, checked_costs
from stgen.extensions.guided.lookahead import Stage, build_stages
from stgen.extensions.packed import error_of, pack
from stgen.limits import MAX_CELLS, MAX_LOOKAHEAD, MAX_PARAMETER
from stgen.linear_code import Decoded

_DEFAULT_CELLS = 1 << 24
_DEFAULT_LOOKAHEAD = 13


@dataclass(frozen=True)
class GuidedDecoder:
    """Keeps at most `list_size` candidates, and minimises the changes or the sum of `costs`.

    `costs` has one number per cover bit; `math.inf` forbids a change. `lookahead` is D, the
    number of checks that the tables cover; by default it suits the code and the list size.
    """

    list_size: int = 256
    costs: Costs | None = field(default=None, repr=False)
    lookahead: int | None = None

    def __post_init__(self) -> None:
        checks.integer("the list size", self.list_size, 1, MAX_PARAMETER)
        if self.lookahead is not None:
            checks.integer("the look-ahead", self.lookahead, 0, MAX_LOOKAHEAD)
        if self.costs is not None:
            object.__setattr__(self, "costs", checked_costs(self.costs))

    def prepare(self, code: StaircaseCode) -> None:
        """Build the tables now instead of in the first `decode`. They are kept only if the
        decoder has no costs, and then for the last few codes."""
        self._stages(code)

    def decode(self, code: StaircaseCode, c0: bitarray) -> Decoded:
        """Return the cheapest error found, or raise `NotFoundError` if all break a ban."""
        checks.instance("code", code, StaircaseCode)
        syndrome = code.syndrome(checks.word("c0", c0, code.n))
        self._depth(code)
        if not syndrome.any():  # Where changes are free, the search might prefer some.
            return Decoded(error_of(code, syndrome, 0))
        candidates: list[int] = [pack(syndrome)]
        spent: list[float] = [0.0]
        for stage in self._stages(code):
            candidates, spent = _advance(stage, candidates, spent, int(self.list_size))
        cost, changes = min(zip(spent, candidates, strict=True), default=(math.inf, 0))
        if cost == math.inf:
            raise NotFoundError(
                "found no way to embed without changing a forbidden position; "
                "forbid fewer positions, embed fewer bits or raise the list size"
            )
        return Decoded(error_of(code, syndrome, changes))

    def _stages(self, code: StaircaseCode) -> list[Stage]:
        depth = self._depth(checks.instance("code", code, StaircaseCode))
        if self.costs is None:
            return _plain_stages(code, depth)
        return build_stages(code, depth, [float(cost) for cost in self.costs])

    def _depth(self, code: StaircaseCode) -> int:
        """D for this code, once the costs and the tables are known to fit it."""
        if self.costs is not None and len(self.costs) != code.n:
            raise ArgumentError(
                f"costs: expected {code.n}, one per cover bit, got {len(self.costs)}", "length"
            )
        if self.lookahead is None:
            depth = min(_DEFAULT_LOOKAHEAD, (_DEFAULT_CELLS // code.n).bit_length() - 1)
            if self.costs is None:
                return depth
            # Tables with costs serve one block, so they should cost about what its search does.
            return min(depth, max(8, int(self.list_size).bit_length() + 2))
        if code.n << min(self.lookahead, code.n - code.k) > MAX_CELLS:
            raise ArgumentError(
                f"a look-ahead of {self.lookahead} at n = {code.n} is past the limit of "
                f"{MAX_CELLS} table cells",
                "limit",
            )
        return int(self.lookahead)


@lru_cache(maxsize=4)
def _plain_stages(code: StaircaseCode, depth: int) -> list[Stage]:
    return build_stages(code, depth, [1] * code.n)


def _advance(
    stage: Stage, candidates: list[int], spent: list[float], keep: int
) -> tuple[list[int], list[float]]:
    """Build the best `keep` children of the candidates, and close the stage's checks."""
    flips, flip_costs, check_costs = stage.flips, stage.flip_costs, stage.check_costs
    moves, closing, closed = len(flips), len(check_costs) - 1, stage.checks
    children, children_spent = [], []
    for i in stage.select(candidates, spent, keep):
        parent, move = i // moves, i % moves
        child = candidates[parent] ^ flips[move]
        children.append(child >> closed)
        children_spent.append(spent[parent] + flip_costs[move] + check_costs[child & closing])
    return children, children_spent
