"""`embed_bits` on small covers, and the fewest changes that we reach at 1001:494."""

import math
import os
import random
import statistics
import time
from collections.abc import Iterator, Sequence

from bitarray.util import urandom

import stgen
from evaluation.data import Figure
from evaluation.trials import least_cost
from stgen import bounds
from stgen.extensions import GuidedDecoder, Port, embed_bits
from stgen.extensions.sizes import sloped_shape

_SIZES = "100:50 160:16 256:64 256:205 256:230 1024:20 1024:102 1024:512 1024:922 2000:400"
_COVERS_PER_SEED = 25


def _mean(values: Sequence[float], digits: int) -> str:
    error = statistics.stdev(values) / math.sqrt(len(values))
    return Figure(len(values), statistics.fmean(values), error).text(digits)


def sizes(port: Port, covers: int) -> Iterator[Sequence[object]]:
    """The mean cost over the bound, and the median time of a call. Python gets fewer covers."""
    yield "size", "costs", "port", "ms", "Python", "ms"
    for n, r in (map(int, size.split(":")) for size in _SIZES.split()):
        uniform = [(i + 0.5) / n for i in range(n)]
        equal = float(bounds.least_mean_changes(n, n - r))
        for name, bound in ("equal", equal), ("uniform", least_cost(uniform, r)):
            cells = []
            for engine, count in (port, covers), (None, covers // 5):
                ratios, times = [], []
                for i in range(count):
                    costs = None if name == "equal" else random.sample(uniform, n)
                    case = urandom(n), urandom(r), b"%d" % (i // _COVERS_PER_SEED)
                    start = time.perf_counter()
                    ratios.append(embed_bits(*case, costs=costs, port=engine).cost / bound)
                    times.append(1000 * (time.perf_counter() - start))
                cells += [_mean(ratios, 3), f"{statistics.median(times):.2f}"]
            yield f"{n}:{r}", name, *cells


def record(port: Port, covers: int) -> Iterator[Sequence[object]]:
    """The longest list and look-ahead, with a long head and tail, on fresh codes and covers."""
    shape, decoder = sloped_shape(1001, 494, 36, 24), GuidedDecoder(2**20, None, 18, port=port)
    changes = []
    for i in range(covers):
        if i % _COVERS_PER_SEED == 0:
            code = stgen.StaircaseCode.from_shape(shape, os.urandom(16))
        changes.append(decoder.decode(code, urandom(1001)).error.count())
    yield "covers of 1001:494", "mean changes"
    yield covers, _mean(changes, 2)
