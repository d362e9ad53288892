"""`GuidedDecoder`: the fast twin, with checked arguments, defaults and costs of any kind."""

import math
from dataclasses import dataclass, field
from typing import cast

from bitarray import bitarray

from stgen import checks, memory
from stgen.bits import Vector
from stgen.construction import StaircaseCode
from stgen.errors import NotFoundError
from stgen.extensions.arrays import Numbers, cost_row
from stgen.extensions.guided import rules
from stgen.extensions.guided.costs import as_specified
from stgen.extensions.guided.effort import default_lookahead
from stgen.extensions.guided.elimination import NoSolutionError
from stgen.extensions.guided.port import Command, Port
from stgen.extensions.guided.solver import Solver, WordCosts
from stgen.extensions.guided.tables import equal_cost_legs
from stgen.extensions.guided.wet import least_wet
from stgen.limits import DEFAULT_MEMORY_LIMIT
from stgen.linear_code import Decoded


@dataclass(frozen=True)
class GuidedDecoder:
    """Keeps at most `list_size` candidates, and minimises the changes or the sum of `costs`.

    `costs` has one number per cover bit; `math.inf` forbids a change. `lookahead` is D, the
    number of checks that the tables cover; by default it suits the code and the list size.
    Without costs, or with whole numbers from 1 to 127, the result is that of spec/guided.md.
    `memory_limit` is the most bytes that a search in Python may take.
    A bit that costs `wet_cost` or more changes only if there is no other way.

    `port` is a `Port`, or the command of an adapter, such as ["./adapter"] from `stgen build-port`.
    It then does the search, and gives that same result. A command's process ends with the decoder.
    """

    list_size: int = 256
    costs: Numbers | None = field(default=None, repr=False)
    lookahead: int | None = None
    memory_limit: int = field(default=DEFAULT_MEMORY_LIMIT, kw_only=True, repr=False)
    port: "Port | Command | None" = field(default=None, kw_only=True, repr=False)
    wet_cost: float | None = field(default=None, kw_only=True, repr=False)

    def __post_init__(self) -> None:
        lookahead = 0 if self.lookahead is None else self.lookahead
        rules.check_parameters(self.list_size, lookahead)
        memory.check_limit(self.memory_limit)
        maps = [] if self.costs is None else [tuple(cost_row(self.costs))]
        self._engine: Port | None
        self._least_wet: float
        # The class is frozen, so plain assignments would fail.
        if maps:
            object.__setattr__(self, "costs", maps[0])
        if isinstance(self.port, Port | None):
            object.__setattr__(self, "_engine", self.port)
        else:
            engine = Port(self.port)
            object.__setattr__(self, "_engine", engine)
            object.__setattr__(self, "port", engine.command)
        object.__setattr__(self, "_least_wet", least_wet(maps, self.wet_cost))

    def prepare(self, code: StaircaseCode) -> None:
        """Build the tables now instead of in the first `decode`. They are kept only if the
        decoder has no costs and no port, and then for the last few codes."""
        solver = self._solver(code)
        if self.costs is None and self.port is None:
            equal_cost_legs(code, solver.lookahead)

    def decode(self, code: StaircaseCode, c0: bitarray) -> Decoded:
        """Return the cheapest error found, or raise `NotFoundError` if none is allowed."""
        solver = self._solver(code)
        z = code.syndrome(checks.word("c0", c0, code.n))
        try:
            return Decoded(self._error(solver, code, z))
        except NoSolutionError as cause:
            raise NotFoundError(
                f"every way to embed in this word changes a forbidden position, since {cause}; "
                "forbid fewer positions, give them a finite wet cost, or try another seed"
            ) from None

    def _error(self, solver: Solver, code: StaircaseCode, z: Vector) -> Vector:
        """The result of clause G.5, unless a cost is wet or outside the specified range."""
        costs = self._costs(code)
        whole = as_specified(costs)
        has_wet = any(self._least_wet <= cost < math.inf for cost in set(costs))
        if whole is None or has_wet or not z.any():
            return solver.error(code, z, WordCosts(costs, sorted(costs)))
        return solver.specified_error(code, z, whole)

    def _costs(self, code: StaircaseCode) -> tuple[float, ...]:
        if self.costs is None:
            return (1.0,) * code.n
        return cast(tuple[float, ...], self.costs)

    def _solver(self, code: StaircaseCode) -> Solver:
        """The search for this code, once the settings and the costs are known to fit it."""
        checks.instance("code", code, StaircaseCode)
        L = int(self.list_size)
        if self.lookahead is None:
            D = default_lookahead(code.n, L, has_costs=self.costs is not None)
        else:
            D = int(self.lookahead)
        rules.check_fit(code, D, len(self._costs(code)))
        solver = Solver(self.memory_limit, self._engine, self._least_wet, L, D)
        solver.check_memory(code)
        return solver
