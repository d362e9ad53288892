"""How often two covers change the same position, with equal costs and one seed."""

import statistics
import time
from collections.abc import Iterator, Sequence

import numpy as np
from bitarray.util import urandom

from stgen.extensions import Port, embed_bits, embed_samples

_ROWS = (
    (embed_bits, 300, 8),
    (embed_bits, 1024, 20),
    (embed_bits, 1024, 102),
    (embed_bits, 16_384, 64),
    (embed_bits, 65_536, 64),
    (embed_samples, 65_536, 64),
    (embed_samples, 65_536, 1000),
)
"""The call, the cover's length and the message's bits."""


def ratios(port: Port, covers: int) -> Iterator[Sequence[object]]:
    """With c_i changes at position i of N, the repeat ratio is N·Σ c_i(c_i − 1) / (Σ c_i)²."""
    rng = np.random.default_rng()
    yield "call", "size", "repeat ratio", "mean changes", "ms"
    for embed, N, m in _ROWS:
        levels = 2 if embed is embed_bits else 256
        counts = np.zeros(N, np.int64)
        times = []
        for _ in range(covers):
            cover = rng.integers(0, levels, N, np.uint8)
            start = time.perf_counter()
            stego = embed(cover, urandom(m), b"seed", port=port)
            times.append(1000 * (time.perf_counter() - start))
            changed = stego.like(cover) != cover
            counts[changed] += 1
        ratio = N * (counts * (counts - 1)).sum() / counts.sum() ** 2
        mean_changes = counts.sum() / covers
        ms = statistics.median(times)
        yield f"`{embed.__name__}`", f"{N}:{m}", f"{ratio:.2f}", f"{mean_changes:.2f}", f"{ms:.2f}"
