"""The reference's choices as a sender: from blocks to jobs, and from their changes to the stego."""

import math
import operator
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import compress, count
from typing import NamedTuple

from bitarray import bitarray

from stgen import checks, memory
from stgen.bits import Vector, vector
from stgen.construction import StaircaseCode
from stgen.errors import ArgumentError
from stgen.extensions.guided.costs import WET_RATIO
from stgen.extensions.guided.decoder import lookahead_with_costs
from stgen.extensions.guided.port import Command, Port
from stgen.extensions.guided.solver import Solver
from stgen.extensions.hiding import version2
from stgen.extensions.hiding.cover import Cover, Survey
from stgen.extensions.hiding.jobs import Job, Word, solve_all
from stgen.extensions.hiding.keys import Secret
from stgen.limits import MAX_PARAMETER

Progress = Callable[[int, int], None]
"""Called with the blocks done and the blocks in all."""

_LIST_SIZES = ((40, 112), (10, 48), (0, 32))
"""Without costs: from how many bits per carried bit on, which list size. At low rates a longer
list gains more, and costs less."""
_LIST_SIZE_WITH_COSTS = 80
_PORT_LIST_SIZE, _PORT_LOOKAHEAD = 192, 11
_LEAST_SHARED_LOOKAHEAD = 7
_SHARED_CELLS = 3 << 23
"""The most cells, n·2^D, of the tables that blocks share."""
_FAR_NATS = 5
"""A change whose odds are below e^-5 is hardly missed in the second layer."""

_Fold = tuple["array[int]", bitarray, list[float]]
"""A `Word` but for its syndrome."""


class Effort(NamedTuple):
    """How hard and where to search."""

    list_size: int | None
    memory_limit: int
    port: Port | None
    executor: Executor | None
    progress: Progress | None


@contextmanager
def effort_of(
    list_size: int | None,
    memory_limit: int,
    port: "Port | Command | None",
    executor: Executor | None,
    progress: Progress | None,
) -> Iterator[Effort]:
    """A caller's options, once they are checked. The port's processes end with the block."""
    if list_size is not None:
        list_size = checks.integer("the list size", list_size, 1, MAX_PARAMETER)
    if executor is not None and not hasattr(executor, "submit"):
        raise ArgumentError("executor must be a concurrent.futures.Executor")
    if progress is not None and not callable(progress):
        raise ArgumentError("progress must be a function of the blocks done and the blocks in all")
    engine = port if isinstance(port, Port | None) else Port(port)
    try:
        yield Effort(list_size, memory.check_limit(memory_limit), engine, executor, progress)
    finally:
        if engine is not None and engine is not port:
            engine.close()


class Spent(NamedTuple):
    """What the changes came to."""

    changes: int
    cost: float
    least_cost: float
    wet_changes: int


@dataclass(frozen=True)
class Sender:
    """A cover to write into."""

    secret: Secret
    cover: Cover
    survey: Survey
    effort: Effort

    def write(self, jobs: Iterable[Job], job_count: int) -> Spent:
        """Solve the jobs, and only then change the samples."""
        cover, progress = self.cover, self.effort.progress
        positions, steps = array("Q", cover.settled), array("b", cover.settled.values())
        for done, changes in enumerate(solve_all(jobs, self.effort.executor), 1):
            positions.extend(position for position, _ in changes)
            steps.extend(step for _, step in changes)
            if progress is not None:
                progress(done, job_count)
        for position, step in zip(positions, steps, strict=True):
            cover.samples[position] = operator.index(cover.samples[position]) + step
        paid = array("d", map(cover.cost, positions, steps))
        wet = sum(cost >= cover.wet_gap[1] for cost in paid)
        return Spent(len(paid), float(sum(paid)), self.survey.least_cost, wet)

    def job(
        self, code: Callable[[], StaircaseCode], words: list[Word], list_size: int, uses: int
    ) -> Job:
        """`list_size` is the default in Python. `uses` counts the words that share the code."""
        n, (given, memory_limit, port, *_) = len(words[0].costs), self.effort
        if port is not None:
            solver = Solver(given or _PORT_LIST_SIZE, _PORT_LOOKAHEAD, memory_limit, port)
            return Job(code, words, solver, None)
        L = given or list_size
        deepest = (_SHARED_CELLS // n).bit_length() - 1
        shared = min(_LEAST_SHARED_LOOKAHEAD + uses.bit_length(), deepest)
        solver = Solver(L, lookahead_with_costs(n, L), memory_limit)
        return Job(code, words, solver, shared if self.cover.costs is None else None)

    def layered_jobs(self, blocks: Sequence[version2.Block], payload: Vector) -> Iterator[Job]:
        """The jobs that make these blocks carry the payload, padded with zeros (clause C.9)."""
        places, seed, sent = blocks[-1].places.stop, self.secret.code_seed(), 0
        positions = self.secret.positions(len(self.cover.samples), places)
        keys = version2.layer_keys(self.secret, places)
        uses = Counter((block.n, block.r) for block in blocks)
        for block in blocks:
            at, size = positions[block.places], (block.n, block.r)
            residues, folds = self._folded(block.n, at, keys[block.places])
            words = []
            for layer, fold in zip(
                version2.layers(residues, keys[block.places]), folds, strict=True
            ):
                syndrome = bitarray(version2.carried(block, layer, seed))
                wanted, sent = payload[sent : sent + block.r], sent + block.r
                syndrome[: len(wanted)] ^= wanted
                words.append(Word(vector(syndrome), *fold))
            list_size = _LIST_SIZE_WITH_COSTS
            if self.cover.costs is None:
                list_size = next(L for ratio, L in _LIST_SIZES if block.n >= ratio * block.r)
            code = partial(version2.code_of, size, seed)
            yield self.job(code, words, list_size, version2.LAYERS * uses[size])

    def _folded(self, n: int, at: "array[int]", keys: bitarray) -> tuple[bytes, list[_Fold]]:
        """A block's samples modulo 4, and for each bit of each layer its cheapest change."""
        all_residues, folds = bytearray(), list[_Fold]()
        for start in range(0, len(at), n):
            positions = at[start : start + n]
            residues, up, down = self.cover.offers(positions)
            all_residues += residues
            rises = version2.low_bits(residues) ^ keys[start : start + n]
            first, second = down, up
            if up != down:
                for i in rises.search(1):
                    first[i], second[i] = second[i], first[i]
            stretch = [
                (positions, rises, self._priced(first, second)),
                (positions[:], ~rises, second),
            ]
            for (chosen, rising, least), (_, rises, costs) in zip(folds, stretch, strict=False):
                for bit in compress(count(), map(operator.lt, costs, least)):
                    chosen[bit], rising[bit], least[bit] = positions[bit], rises[bit], costs[bit]
            folds = folds or stretch
        return bytes(all_residues), folds

    def _priced(self, first: list[float], second: list[float]) -> list[float]:
        """A change in the first layer also pays for the one that it rules out in the second.

        The ideal coder makes it with odds e^(-λ·c1) / (1 + e^(-λ·c2)). The price is left out where
        it would bring dry costs near wet ones.
        """
        slope, (dry, wet) = self.survey.slope, self.cover.wet_gap
        if self.cover.costs is None or not slope or wet <= (dry + 1 / slope) * WET_RATIO:
            return first
        far, log1p, exp = _FAR_NATS / slope, math.log1p, math.exp
        return [
            c1 + log1p(exp(-slope * c2)) / slope if c2 < far else c1
            for c1, c2 in zip(first, second, strict=True)
        ]
