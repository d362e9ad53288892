"""`GuidedDecoder`: the fast twin, with checked arguments, defaults and costs of any kind."""

from dataclasses import dataclass, field, replace
from typing import cast

from bitarray import bitarray

from stgen import checks, memory
from stgen.construction import StaircaseCode
from stgen.extensions.arrays import Numbers, cost_row
from stgen.extensions.guided import rules
from stgen.extensions.guided.costs import least_wet
from stgen.extensions.guided.port import Command, Port
from stgen.extensions.guided.solver import Solver, default_lookahead
from stgen.extensions.guided.tables import equal_cost_legs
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
        rules.check_parameters(self.list_size, 0 if self.lookahead is None else self.lookahead)
        memory.check_limit(self.memory_limit)
        maps = [] if self.costs is None else [tuple(cost_row(self.costs))]
        port = self.port if isinstance(self.port, Port | None) else Port(self.port)
        vars(self)["costs"] = maps[0] if maps else None  # The class is frozen.
        vars(self)["_settings"] = Solver(self.memory_limit, port, least_wet(maps, self.wet_cost))
        if port is not None and port is not self.port:
            vars(self)["port"] = port.command

    def prepare(self, code: StaircaseCode) -> None:
        """Build the tables now instead of in the first `decode`. They are kept only if the
        decoder has no costs and no port, and then for the last few codes."""
        solver, _ = self._suited(code)
        if self.costs is None and self.port is None:
            equal_cost_legs(code, solver.lookahead)

    def decode(self, code: StaircaseCode, c0: bitarray) -> Decoded:
        """Return the cheapest error found, or raise `NotFoundError` if none is allowed."""
        solver, costs = self._suited(code)
        z = code.syndrome(checks.word("c0", c0, code.n))
        return Decoded(solver.specified_error(code, z, costs))

    def _suited(self, code: StaircaseCode) -> tuple[Solver, list[float]]:
        """The search and the costs for this code, once they are known to fit it."""
        checks.instance("code", code, StaircaseCode)
        costs = [1.0] * code.n if self.costs is None else [*cast(tuple[float], self.costs)]
        L, D = int(self.list_size), self.lookahead
        D = default_lookahead(code.n, L, has_costs=self.costs is not None) if D is None else int(D)
        rules.check_fit(code, D, len(costs))
        solver: Solver = replace(vars(self)["_settings"], list_size=L, lookahead=D)
        solver.check_memory(code)
        return solver, costs
