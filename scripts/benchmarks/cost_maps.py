"""±1 embedding in a grey photograph, with equal costs and with HILL's."""

import random
import statistics
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from PIL import Image

from stgen import NotFoundError, StGenError
from stgen.extensions import hide, reveal

LENGTHS = (256, 1024, 3277, 13107)
_KEYS = 20
Map = NDArray[np.float64]


def hill(pixels: NDArray[np.uint8]) -> Map:
    """The cost of Li, Wang, Huang and Li (ICIP 2014), with mirrored edges and a cap of 1e8."""
    second_difference = np.array([-1.0, 2.0, -1.0])
    residual = _filtered(pixels.astype(float), second_difference)
    local = _filtered(np.abs(residual), np.full(3, 1 / 3))
    return np.minimum(_filtered(1 / (local + 1e-10), np.full(15, 1 / 15)), 1e8)


def _filtered(values: Map, kernel: Map) -> Map:
    """Apply the kernel along both axes."""
    values = np.pad(values, len(kernel) // 2, mode="symmetric")
    for axis in 0, 1:
        values = sliding_window_view(values, len(kernel), axis) @ kernel
    return values


def total_costs(
    cover: Path, list_size: int | None, messages: int, lengths: Sequence[int]
) -> Iterator[Sequence[object]]:
    """The cost over the bound, header included, and CPU seconds in one process."""
    pixels = np.asarray(Image.open(cover).convert("L"))
    yield (
        "costs",
        "bytes",
        "bound",
        f"cost / bound, list {list_size or 'default'}",
        "hide s",
        "reveal s",
    )
    for name, costs in ("equal", None), ("HILL", hill(pixels)):
        for length in lengths:
            ratios, hiding, revealing = [], [], []
            for number in range(messages):
                message, key = random.Random(number).randbytes(length), f"key {number}"
                start = time.process_time()
                hidden = hide(pixels, message, key, costs=costs, list_size=list_size)
                middle = time.process_time()
                if reveal(hidden.samples, key) != message:
                    raise StGenError(f"a message of {length} bytes did not come back")
                ratios.append(hidden.cost_ratio)
                hiding.append(middle - start)
                revealing.append(time.process_time() - middle)
            seconds = (f"{statistics.median(times):.1f}" for times in (hiding, revealing))
            yield (
                name,
                length,
                f"{hidden.least_cost:.2f}",
                f"{statistics.fmean(ratios):.3f}",
                *seconds,
            )


def mostly_forbidden() -> Iterator[Sequence[object]]:
    """100 bytes in 250,000 samples, of which a random tenth may change."""
    yield "keys tried", "messages revealed", "forbidden samples changed"
    revealed = broken = 0
    for number in range(_KEYS):
        rng = np.random.default_rng(number)
        cover, allowed = rng.integers(0, 256, 250_000), rng.permutation(250_000) < 25_000
        message, key = rng.bytes(100), f"key {number}"
        with suppress(NotFoundError):
            stego = hide(cover, message, key, costs=np.where(allowed, 1, np.inf)).like(cover)
            revealed += reveal(stego, key) == message
            broken += int((stego != cover)[~allowed].sum())
    yield _KEYS, revealed, broken
