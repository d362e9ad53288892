"""`embed_bits` on small covers, and the fewest changes that we reach at 1001:494."""

import math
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
_Case = tuple[bitarray, bitarray, bytes, list[float] | None]
"""The arguments of a `Way`."""


def _total_cost(
    port: Port | None, cover: bitarray, message: bitarray, seed: bytes, costs: list[float] | None
) -> float:
    return embed_bits(cover, message, seed, costs=costs, port=port).cost


def ways(port: Port) -> dict[str, Way]:
    """The columns of the table."""
    return {"port": partial(_total_cost, port), "Python": partial(_total_cost, None)}


def sizes(columns: Mapping[str, Way], covers: int) -> Iterator[Sequence[object]]:
    """The mean cost over the bound, and the median time of a call."""
    heading = ["size", "costs"]
    for name in columns:
        heading += [name, "ms"]
    yield heading
    for n, r in SIZES:
        equal_bound = float(bounds.least_mean_changes(n, n - r))
        yield f"{n}:{r}", "equal", *_cells(columns, covers, n, r, None, equal_bound)
        uniform = [(i + 0.5) / n for i in range(n)]
        uniform_bound = least_cost(uniform, r)
        yield f"{n}:{r}", "uniform", *_cells(columns, covers, n, r, uniform, uniform_bound)


def _random_case(n: int, r: int, seed: bytes, costs: list[float] | None) -> _Case:
    shuffled = None if costs is None else random.sample(costs, n)
    cover = urandom(n)
    message = urandom(r)
    return cover, message, seed, shuffled


def _cells(
    columns: Mapping[str, Way], covers: int, n: int, r: int, costs: list[float] | None, bound: float
) -> Iterator[str]:
    """The columns take turns on the same covers, so that a slow spell of the machine hits all."""
    ratios: dict[str, list[float]] = {name: [] for name in columns}
    times: dict[str, list[float]] = {name: [] for name in columns}
    for batch in range(math.ceil(covers / _COVERS_PER_SEED)):
        seed = b"%d" % batch
        cases = [_random_case(n, r, seed, costs) for _ in range(_COVERS_PER_SEED)]
        for name, way in columns.items():
            stride = _PYTHON_SHARE if "Python" in name else 1
            for case in cases[::stride]:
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
        error = decoder.decode(code, urandom(code.n)).error
        changes.append(error.count())
    yield "covers of 1001:494", "mean changes"
    yield covers, Figure.of(changes).text(2)
