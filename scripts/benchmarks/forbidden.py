"""`embed_bits` with equal costs, where a random share of the cover is forbidden."""

import math
import random
import statistics
import time
from collections.abc import Iterator, Sequence

from bitarray.util import urandom

from stgen import NotFoundError
from stgen.extensions import Port, embed_bits

_SHARES = (0.1, 0.5, 0.9)
_LOADS = (0.5, 0.7, 0.85, 0.95)
"""The message's length, as a share of the allowed bits."""
_FAILURE_LOADS = (0.5, 0.6, 0.7, 0.8, 0.9)


def _embedded(N: int, share: float, load: float, port: Port | None, seed: bytes) -> float | None:
    """The cost over the bound on a random cover, or None if it has no solution."""
    allowed = round(N * (1 - share))
    costs = [1.0] * allowed + [math.inf] * (N - allowed)
    random.shuffle(costs)
    message = urandom(round(load * allowed))
    try:
        return embed_bits(urandom(N), message, seed, costs=costs, port=port).cost_ratio
    except NotFoundError:
        return None


def costs(port: Port, covers: int) -> Iterator[Sequence[object]]:
    """The cost over the bound, of the covers that have a solution, and the median time."""
    yield "bits", "forbidden", "load", "engine", "solved", "mean", "worst", "s"
    for N in 16_384, 100_000:
        for share in _SHARES:
            for load in _LOADS:
                for name, engine in ("port", port), ("Python", None):
                    yield (
                        N,
                        f"{share:.0%}",
                        f"{load:.0%}",
                        name,
                        *_row(N, share, load, engine, covers),
                    )


def _row(N: int, share: float, load: float, port: Port | None, covers: int) -> list[str]:
    ratios = []
    times = []
    for _ in range(covers):
        start = time.perf_counter()
        ratio = _embedded(N, share, load, port, b"seed")
        times.append(time.perf_counter() - start)
        if ratio is not None:
            ratios.append(ratio)
    figures = [f"{statistics.fmean(ratios):.3f}", f"{max(ratios):.3f}"] if ratios else ["", ""]
    return [f"{len(ratios)} of {covers}", *figures, f"{statistics.median(times):.2f}"]


def failures(port: Port, covers: int) -> Iterator[Sequence[object]]:
    """How many covers of 1,000 bits have no solution. Every tenth cover gets a new seed."""
    yield "forbidden", *(f"load {load:.0%}" for load in _FAILURE_LOADS)
    for share in _SHARES:
        cells = []
        for load in _FAILURE_LOADS:
            ratios = [_embedded(1000, share, load, port, b"%d" % (i // 10)) for i in range(covers)]
            cells.append(f"{ratios.count(None) / covers:.1%}")
        yield f"{share:.0%}", *cells
