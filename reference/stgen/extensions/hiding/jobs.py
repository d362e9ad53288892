"""Finding the changes of each block, in this process or on an executor."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from typing import NamedTuple

from bitarray import bitarray

from stgen.bits import Vector
from stgen.construction import StaircaseCode
from stgen.extensions.guided.decoder import cheapest_error, check_memory, lookahead_with_costs
from stgen.extensions.guided.few_bans import light_error

_JOBS_IN_FLIGHT = 64

Change = tuple[int, int]
"""A sample's position, and its step of +1 or -1."""


class Word(NamedTuple):
    """A word to decode, and for each of its bits the change that flips it."""

    syndrome: Vector
    positions: Sequence[int]
    rises: Sequence[int]
    """1 where the change is +1, and 0 where it is -1."""
    costs: list[float]


@dataclass(frozen=True)
class Job:
    """The words of one block, small enough to send to a worker."""

    code: Callable[[], StaircaseCode]
    words: Sequence[Word]
    list_size: int
    shared_lookahead: int | None
    """If all finite costs are equal, the look-ahead of tables that the blocks share."""
    memory_limit: int

    def solve(self) -> list[Change]:
        """Decode the words in turn. A sample that one has changed is forbidden to the next."""
        code = self.code()
        depth = max(self.shared_lookahead or 0, lookahead_with_costs(code, self.list_size))
        check_memory(code, self.list_size, depth, self.memory_limit)
        steps: dict[int, int] = {}
        for syndrome, positions, rises, costs in self.words:
            if steps:
                pairs = zip(positions, costs, strict=True)
                costs = [math.inf if position in steps else cost for position, cost in pairs]
            error = self._error(code, syndrome, costs)
            steps |= {positions[bit]: 1 if rises[bit] else -1 for bit in error.search(1)}
        return list(steps.items())

    def _error(self, code: StaircaseCode, syndrome: Vector, costs: list[float]) -> Vector:
        if self.shared_lookahead is not None:
            forbidden = bitarray(map(math.isinf, costs), "big")
            error = light_error(code, syndrome, forbidden, self.list_size, self.shared_lookahead)
            if error is not None:
                return error
        depth = lookahead_with_costs(code, self.list_size)
        return cheapest_error(code, syndrome, costs, self.list_size, depth)


def solve_all(jobs: Iterable[Job], executor: Executor | None) -> Iterator[list[Change]]:
    """Each job's result in order. Unlike `Executor.map`, this holds few jobs at a time."""
    if executor is None:
        yield from map(Job.solve, jobs)
        return
    waiting: deque[Future[list[Change]]] = deque()
    try:
        for job in jobs:
            waiting.append(executor.submit(job.solve))
            if len(waiting) == _JOBS_IN_FLIGHT:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        for future in waiting:
            future.cancel()
