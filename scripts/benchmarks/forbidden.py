"""`embed_bits` with equal costs, where a random share of the cover is forbidden."""

import math
import random
import statistics
import time
from collections.abc import Iterator, Sequence
from itertools import product

from bitarray.util import urandom

from stgen import NotFoundError
from stgen.extensions import Port, embed_bits

_LENGTHS = (16_384, 100_000)
_ALLOWED_SHARES = (0.9, 0.5, 0.1)
_LOADS = (0.5, 0.7, 0.85, 0.95)
"""The message's length, as a share of the allowed bits."""
_FAILURE_COVERS = ((1000, 900), (1000, 500), (1000, 100))
"""The cover's bits, and how many of them are allowed."""
_FAILURE_LOADS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
_COVERS_PER_SEED = 10


def _cost_ratio(N: int, allowed: int, load: float, port: Port | None, seed: bytes) -> float | None:
    """The cost over the bound on a random cover, or None if it has no solution."""
    costs = [1.0] * allowed + [math.inf] * (N - allowed)
    random.shuffle(costs)
    message = urandom(round(load * allowed))
    try:
        return embed_bits(urandom(N), message, seed, costs=costs, port=port).cost_ratio
    except NotFoundError:
        return None


def costs(port: Port, covers: int) -> Iterator[Sequence[object]]:
    """The cost over the bound, of the covers that have a solution, and the median time."""
    yield "bits", "allowed", "load", "engine", "solved", "mean", "worst", "s"
    for N, share, load in product(_LENGTHS, _ALLOWED_SHARES, _LOADS):
        for name, engine in ("port", port), ("Python", None):
            figures = _figures(N, round(share * N), load, engine, covers)
            yield N, f"{share:.0%}", f"{load:.0%}", name, *figures


def _figures(N: int, allowed: int, load: float, port: Port | None, covers: int) -> list[str]:
    ratios = []
    times = []
    for _ in range(covers):
        start = time.perf_counter()
        ratio = _cost_ratio(N, allowed, load, port, b"seed")
        times.append(time.perf_counter() - start)
        if ratio is not None:
            ratios.append(ratio)
    mean = f"{statistics.fmean(ratios):.3f}" if ratios else ""
    worst = f"{max(ratios):.3f}" if ratios else ""
    return [f"{len(ratios)} of {covers}", mean, worst, f"{statistics.median(times):.2f}"]


def failures(port: Port, covers: int) -> Iterator[Sequence[object]]:
    """The share of covers that have no solution."""
    seeds = [b"%d" % (i // _COVERS_PER_SEED) for i in range(covers)]
    yield "allowed bits", *(f"load {load:.0%}" for load in _FAILURE_LOADS)
    for N, allowed in _FAILURE_COVERS:
        cells = []
        for load in _FAILURE_LOADS:
            ratios = [_cost_ratio(N, allowed, load, port, seed) for seed in seeds]
            cells.append(f"{ratios.count(None) / covers:.1%}")
        yield f"{allowed} of {N}", *cells
