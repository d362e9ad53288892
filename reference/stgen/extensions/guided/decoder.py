"""`GuidedDecoder`: the fast twin, with checked arguments, defaults and costs of any kind."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import cast

from bitarray import bitarray

from stgen import checks, memory
from stgen.construction import StaircaseCode
from stgen.extensions.arrays import Numbers, cost_row
from stgen.extensions.guided import rules
from stgen.extensions.guided.costs import as_specified
from stgen.extensions.guided.port import Command, Port
from stgen.extensions.guided.solver import Solver
from stgen.extensions.guided.tables import equal_cost_legs
from stgen.limits import DEFAULT_MEMORY_LIMIT
from stgen.linear_code import Decoded

_DEFAULT_LOOKAHEAD = 14
_DEFAULT_CELLS = 1 << 24
"""A long code gets a shorter look-ahead, so that n·2^D stays within this."""
_LEAST_LOOKAHEAD_WITH_COSTS = 8


@dataclass(frozen=True)
class GuidedDecoder:
    """Keeps at most `list_size` candidates, and minimises the changes or the sum of `costs`.

    `costs` has one number per cover bit; `math.inf` forbids a change. `lookahead` is D, the
    number of checks that the tables cover; by default it suits the code and the list size.
    Without costs, or with whole numbers from 1 to 127, the result is that of spec/guided.md.
    `memory_limit` is the most bytes that a search in Python may take.

    `port` is the command of an adapter, such as ["./adapter"] from `stgen build-port`. It then
    does the search, in a process that ends with this decoder, and gives that same result.
    """

    list_size: int = 256
    costs: Numbers | None = field(default=None, repr=False)
    lookahead: int | None = None
    memory_limit: int = field(default=DEFAULT_MEMORY_LIMIT, kw_only=True, repr=False)
    port: "Port | Command | None" = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        rules.check_parameters(self.list_size, 0 if self.lookahead is None else self.lookahead)
        memory.check_limit(self.memory_limit)
        if self.costs is not None:
            object.__setattr__(self, "costs", tuple(cost_row(self.costs)))
        if self._engine is not None and self._engine is not self.port:
            object.__setattr__(self, "port", self._engine.command)

    @cached_property
    def _engine(self) -> Port | None:
        return self.port if isinstance(self.port, Port | None) else Port(self.port)

    def prepare(self, code: StaircaseCode) -> None:
        """Build the tables now instead of in the first `decode`. They are kept only if the
        decoder has no costs and no port, and then for the last few codes."""
        solver = self._solver(code)
        if self.costs is None and self.port is None:
            equal_cost_legs(code, solver.lookahead)

    def decode(self, code: StaircaseCode, c0: bitarray) -> Decoded:
        """Return the cheapest error found, or raise `NotFoundError` if all break a ban."""
        solver = self._solver(code)
        z = code.syndrome(checks.word("c0", c0, code.n))
        costs = self._row(code)
        if z.any() and (whole := as_specified(costs)):
            return Decoded(solver.specified_error(code, z, whole))
        return Decoded(solver.cheapest_error(code, z, costs))

    def _row(self, code: StaircaseCode) -> tuple[float, ...]:
        return (1.0,) * code.n if self.costs is None else cast(tuple[float, ...], self.costs)

    def _solver(self, code: StaircaseCode) -> Solver:
        """The search for this code, once the costs and the tables are known to fit it."""
        checks.instance("code", code, StaircaseCode)
        if self.lookahead is not None:
            depth = int(self.lookahead)
        elif self.costs is None:
            depth = _deepest_default(code.n)
        else:
            depth = lookahead_with_costs(code.n, int(self.list_size))
        rules.check_fit(code, depth, len(self._row(code)))
        solver = Solver(int(self.list_size), depth, self.memory_limit, self._engine)
        solver.check_memory(code)
        return solver


def _deepest_default(n: int) -> int:
    return min(_DEFAULT_LOOKAHEAD, (_DEFAULT_CELLS // n).bit_length() - 1)


def lookahead_with_costs(n: int, list_size: int) -> int:
    """Tables with costs serve one block, so they should take about as long as its search."""
    in_step = 3 * list_size.bit_length() // 2 - 2  # 8 at a list of 64, and 14 at 1024
    return min(max(in_step, _LEAST_LOOKAHEAD_WITH_COSTS), _deepest_default(n))
