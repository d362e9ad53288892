"""The road from a cover to its stego: fold each block, solve its words, and apply the changes."""

import math
from array import array
from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future
from functools import partial
from typing import Self

from bitarray import bitarray

from stgen import checks, memory
from stgen.errors import ArgumentError
from stgen.extensions.guided.port import Command, Port
from stgen.extensions.guided.solver import Solver
from stgen.extensions.hiding.cover import BitCover, Cover, Survey
from stgen.extensions.hiding.fold import Word, fold
from stgen.extensions.hiding.layout import Layout, ShapeRule, code_of
from stgen.extensions.hiding.report import Embedded
from stgen.limits import MAX_PARAMETER

Progress = Callable[[int, int], None]
"""Called with the blocks done and the blocks in all."""
Changes = tuple[list[int], list[int]]
"""The positions of the samples that change by +1, and of those that change by -1."""

_JOBS_IN_FLIGHT = 64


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
        self._list_size, self._memory_limit = list_size, memory.check_limit(memory_limit)
        self._port = port if isinstance(port, Port | None) else Port(port)
        self._owns_port, self._executor, self._progress = self._port is not port, executor, progress

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._port and self._owns_port:
            self._port.close()

    def write(self, cover: Cover, survey: Survey, layout: Layout, payload: bitarray) -> Embedded:
        """Make the layout carry the payload and then zeros. On failure, no sample changes."""
        raised, lowered = array("Q"), array("Q")
        jobs = self._jobs(cover, survey, layout, payload)
        for done, changes in enumerate(_results(jobs, self._executor), 1):
            raised.fromlist(changes[0])
            lowered.fromlist(changes[1])
            if self._progress is not None:
                self._progress(done, len(layout.blocks))
        paid = cover.apply(raised, lowered)
        wet = 0 if cover.wet_cost == math.inf else sum(cost >= cover.wet_cost for cost in paid)
        total, bound = float(sum(paid)), survey.least_cost
        return Embedded(cover.samples, len(paid), cost=total, least_cost=bound, wet_changes=wet)

    def _jobs(
        self, cover: Cover, survey: Survey, layout: Layout, payload: bitarray
    ) -> Iterator[Callable[[], Changes]]:
        """One for each block. A job holds all that it needs, so a worker process can do it."""
        layers, sent = layout.layer_count, 0
        settings = Solver(self._memory_limit, self._port, cover.wet_cost)
        facts = {"has_costs": bool(cover.costs), "is_binary": isinstance(cover, BitCover)}
        solvers = {
            size: settings.for_words(*size, layers * count, self._list_size, **facts)
            for size, count in Counter(block[1:] for block in layout.blocks).items()
        }
        for block in layout.blocks:
            wanted, sent = payload[sent : sent + layers * block.r], sent + layers * block.r
            words = fold(cover, layout, block, wanted, survey.temperature)
            yield partial(_solve, solvers[block[1:]], layout.shape_rule, layout.code_seed, words)


def _solve(solver: Solver, shape_rule: ShapeRule, seed: bytes, words: list[Word]) -> Changes:
    """Decode a block's words in turn. A sample that one has changed is forbidden to the next."""
    n, r = len(words[0].costs), len(words[0].target)
    code = code_of(shape_rule, n, r, seed) if r < n else None
    if code is not None:
        solver.check_memory(code)
    raised, lowered = [], []
    for i, (target, positions, rises, costs) in enumerate(words, 1):
        e = solver.error(code, target, costs)
        raised += [positions[bit] for bit in (e & rises).search(1)]
        lowered += [positions[bit] for bit in (e & ~rises).search(1)]
        for later in words[i:]:
            for bit in e.search(1):  # A sample belongs to the same bit in every word.
                if later.positions[bit] == positions[bit]:
                    later.costs[bit] = math.inf
    return raised, lowered


def _results(jobs: Iterable[Callable[[], Changes]], executor: Executor | None) -> Iterator[Changes]:
    """Each job's result in order. Unlike `Executor.map`, this holds few jobs at a time."""
    if executor is None:
        yield from (job() for job in jobs)
        return
    waiting: deque[Future[Changes]] = deque()
    try:
        for job in jobs:
            waiting.append(executor.submit(job))
            if len(waiting) == _JOBS_IN_FLIGHT:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()
