"""The road from a cover to its stego: fold each block, solve its words, and apply the changes.

spec/sender.md gives the steps as clauses.
"""

import math
from array import array
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from typing import NamedTuple, Self

from bitarray import bitarray

from stgen import checks, memory
from stgen.bits import Vector
from stgen.errors import ArgumentError
from stgen.extensions.guided import effort
from stgen.extensions.guided.elimination import NoSolutionError
from stgen.extensions.guided.port import Command, Port
from stgen.extensions.guided.solver import Solver, WordCosts
from stgen.extensions.hiding.cover import BitCover, Cover
from stgen.extensions.hiding.fold import Word, fold, unfold
from stgen.extensions.hiding.keys import Noise
from stgen.extensions.hiding.layout import Layout, ShapeRule, code_of
from stgen.extensions.hiding.report import Embedded
from stgen.extensions.hiding.survey import Survey
from stgen.limits import MAX_PARAMETER

Progress = Callable[[int, int], None]
"""Called with the blocks done and the blocks in all."""

_JOBS_IN_FLIGHT = 64


class _Solved(NamedTuple):
    """A word's error, and the noise that chooses among the places of each of its bits."""

    error: Vector
    noise: Noise


@dataclass(frozen=True)
class _Job:
    """The words of one block. It holds all that it needs, so a worker process can do it."""

    name: str
    """What an error calls the block."""
    solver: Solver
    shape_rule: ShapeRule
    code_seed: bytes
    words: list[Word]
    has_costs: bool

    def run(self) -> list[_Solved]:
        """Decode the words in turn. A bit that the first has changed is forbidden to the second."""
        if len(self.words) == 1:
            return [self._solve(self.words[0], rival_costs=None)]
        first, second = self.words
        rival_costs = second.costs if self.has_costs else None
        first_solved = self._solve(first, rival_costs)
        for bit in first_solved.error.search(1):
            second.costs[bit] = math.inf
        second_solved = self._solve(second, rival_costs=None)
        return [first_solved, second_solved]

    def _solve(self, word: Word, rival_costs: list[float] | None) -> _Solved:
        try:
            return _Solved(self._error(word, rival_costs), word.noise)
        except NoSolutionError as cause:
            raise NoSolutionError(f"{self.name} has no solution, since {cause}") from None

    def _error(self, word: Word, rival_costs: list[float] | None) -> Vector:
        n, r = len(word.costs), len(word.target)
        if r == n:
            if any(word.costs[bit] == math.inf for bit in word.target.search(1)):
                raise NoSolutionError("each of its bits must equal a message bit")
            return word.target
        code = code_of(self.shape_rule, n, r, self.code_seed)
        self.solver.check_memory(code)
        ordered = word.sorted_costs
        if ordered is None:
            ordered = sorted(word.costs)
        costs = WordCosts(word.costs, ordered, rival_costs, word.noise.for_costs)
        return self.solver.error(code, word.target, costs)


class Sender:
    """A caller's options, once they are checked. As a context, it closes a port that it opened."""

    def __init__(
        self,
        list_size: int | None,
        memory_limit: int,
        port: "Port | Command | None",
        executor: Executor | None,
        progress: Progress | None,
    ) -> None:
        if list_size is not None:
            list_size = checks.integer("the list size", list_size, 1, MAX_PARAMETER)
        if executor is not None and not hasattr(executor, "submit"):
            raise ArgumentError("executor must be a concurrent.futures.Executor")
        if progress is not None and not callable(progress):
            raise ArgumentError("progress must be a function of the blocks done and those in all")
        self._list_size = list_size
        self._memory_limit = memory.check_limit(memory_limit)
        self._port = port if isinstance(port, Port | None) else Port(port)
        self._owns_port = self._port is not port
        self._executor = executor
        self._progress = progress

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._port is not None and self._owns_port:
            self._port.close()

    def write(self, cover: Cover, survey: Survey, layout: Layout, payload: bitarray) -> Embedded:
        """Make the layout carry the payload and then zeros. On failure, no sample changes."""
        raised = array("Q")
        lowered = array("Q")
        results = _results(self._jobs(cover, layout, payload), self._executor)
        for done, (block, words) in enumerate(zip(layout.blocks, results, strict=True), 1):
            for layer, (e, noise) in enumerate(words):
                changes = unfold(cover, layout, block, layer, e, noise)
                raised.fromlist(changes.raised)
                lowered.fromlist(changes.lowered)
            if self._progress is not None:
                self._progress(done, len(layout.blocks))
        return apply_and_report(cover, survey, raised, lowered)

    def _jobs(self, cover: Cover, layout: Layout, payload: bitarray) -> Iterator[_Job]:
        """One for each block."""
        block_counts = Counter((block.n, block.r) for block in layout.blocks)
        solvers = {}
        for (n, r), count in block_counts.items():
            solvers[n, r] = self._solver(cover, n, r, word_count=count * layout.layer_count)
        start = 0
        for number, block in enumerate(layout.blocks, 1):
            stop = start + layout.layer_count * block.r
            words = fold(cover, layout, block, payload[start:stop])
            name = f"block {number} of {len(layout.blocks)}"
            solver = solvers[block.n, block.r]
            yield _Job(name, solver, layout.shape_rule, layout.code_seed, words, bool(cover.costs))
            start = stop

    def _solver(self, cover: Cover, n: int, r: int, word_count: int) -> Solver:
        """The settings for this many words of n bits that carry r."""
        has_port = self._port is not None
        has_costs = bool(cover.costs)
        is_binary = isinstance(cover, BitCover)
        choose = effort.for_bits if is_binary else effort.for_samples
        L, D = choose(n, r, self._list_size, has_port=has_port, has_costs=has_costs)
        shares_tables = not (has_port or has_costs or is_binary)
        shared_D = effort.shared_lookahead(n, word_count) if shares_tables else 0
        return Solver(self._memory_limit, self._port, cover.wet_cost, L, D, shared_D)


def apply_and_report(
    cover: Cover, survey: Survey, raised: Sequence[int], lowered: Sequence[int]
) -> Embedded:
    """Make these changes, and say what they have cost."""
    paid = cover.apply(raised, lowered)
    wet_changes = 0
    if cover.wet_cost < math.inf:
        wet_changes = sum(1 for cost in paid if cost >= cover.wet_cost)
    return Embedded(
        cover.samples,
        changes=len(paid),
        cost=float(sum(paid)),
        least_cost=survey.least_cost,
        wet_changes=wet_changes,
    )


def _results(jobs: Iterable[_Job], executor: Executor | None) -> Iterator[list[_Solved]]:
    """Each job's result in order. Unlike `Executor.map`, this holds few jobs at a time."""
    if executor is None:
        for job in jobs:
            yield job.run()
        return
    waiting: deque[Future[list[_Solved]]] = deque()
    try:
        for job in jobs:
            waiting.append(executor.submit(job.run))
            if len(waiting) == _JOBS_IN_FLIGHT:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()
