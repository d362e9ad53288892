"""`embed_bits` on small covers, and the fewest changes that we reach at 1001:494."""

import os
import random
import statistics
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from bitarray import bitarray
from bitarray.util import urandom

import stgen
from evaluation.data import Figure
from evaluation.trials import least_cost
from stgen import bounds
from stgen.extensions import GuidedDecoder, Port, embed_bits
from stgen.extensions.sizes import sloped_shape

SIZES = (
    (100, 50),
    (160, 16),
    (256, 64),
    (256, 205),
    (256, 230),
    (1024, 20),
    (1024, 102),
    (1024, 512),
    (1024, 922),
    (2000, 400),
)
_COVERS_PER_SEED = 25
_PYTHON_SHARE = 5
"""Python is slower, so it gets one cover in this many."""

Way = Callable[[bitarray, bitarray, bytes, list[float] | None], float]
"""Embeds in a cover a message under a seed with these costs, and gives the total cost."""


def _total_cost(
    port: Port | None, cover: bitarray, message: bitarray, seed: bytes, costs: list[float] | None
) -> float:
    return embed_bits(cover, message, seed, costs=costs, port=port).cost


def ways(port: Port) -> dict[str, Way]:
    """The columns of the table."""
    return {"port": partial(_total_cost, port), "Python": partial(_total_cost, None)}


def sizes(columns: Mapping[str, Way], covers: int) -> Iterator[Sequence[object]]:
    """The mean cost over the bound, and the median time of a call."""
    yield "size", "costs", *(title for name in columns for title in (name, "ms"))
    for n, r in SIZES:
        uniform = [(i + 0.5) / n for i in range(n)]
        equal_bound = float(bounds.least_mean_changes(n, n - r))
        yield f"{n}:{r}", "equal", *_cells(columns, covers, n, r, None, equal_bound)
        yield f"{n}:{r}", "uniform", *_cells(columns, covers, n, r, uniform, least_cost(uniform, r))


def _cells(
    columns: Mapping[str, Way], covers: int, n: int, r: int, costs: list[float] | None, bound: float
) -> Iterator[str]:
    """The columns take turns on the same covers, so that a slow spell of the machine hits all."""
    ratios: dict[str, list[float]] = {name: [] for name in columns}
    times: dict[str, list[float]] = {name: [] for name in columns}
    for batch in range(-(-covers // _COVERS_PER_SEED)):
        cases = []
        for _ in range(_COVERS_PER_SEED):
            shuffled = None if costs is None else random.sample(costs, n)
            cases.append((urandom(n), urandom(r), b"%d" % batch, shuffled))
        for name, way in columns.items():
            for case in cases[::_PYTHON_SHARE] if "Python" in name else cases:
                start = time.perf_counter()
                total = way(*case)
                times[name].append(1000 * (time.perf_counter() - start))
                ratios[name].append(total / bound)
    for name in columns:
        yield Figure.of(ratios[name]).text(3)
        yield f"{statistics.median(times[name]):.2f}"


def record(port: Port, covers: int) -> Iterator[Sequence[object]]:
    """The longest list and look-ahead, with a long head and tail, on fresh codes and covers."""
    shape = sloped_shape(1001, 494, head=36, tail=24)
    decoder = GuidedDecoder(list_size=2**20, lookahead=18, port=port)
    changes = []
    for i in range(covers):
        if i % _COVERS_PER_SEED == 0:
            code = stgen.StaircaseCode.from_shape(shape, os.urandom(16))
        changes.append(decoder.decode(code, urandom(1001)).error.count())
    yield "covers of 1001:494", "mean changes"
    yield covers, Figure.of(changes).text(2)
