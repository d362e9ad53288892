"""±1 embedding with cost maps: bare and in a container, in Python and with the C port."""

import os
import random
import statistics
import tracemalloc
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from PIL import Image

from stgen import StGenError
from stgen.extensions import Embedded, Hidden, embed_samples, extract_samples, hide, reveal
from stgen.notation import from_bytes

LENGTHS = (256, 1024, 3277, 13107)
_KEYS = 20
_FREE_SHARE = 0.02
_WET_COST = 1e10
_PIXELS_PER_BYTE = 20
"""0.4 message bits a pixel."""
Map = NDArray[np.float64]
Pixels = NDArray[np.uint8]


class Trial(NamedTuple):
    """One message: its cost over the bound, its wet changes, and the sender's CPU seconds."""

    ratio: float
    wet: int
    seconds: float


Way = Callable[[Pixels, Map | None, bytes, bytes], Trial]
"""Embeds in a cover with these costs a message under a key, and checks that it comes back."""


def hill(pixels: Pixels) -> Map:
    """The cost of Li, Wang, Huang and Li (ICIP 2014), with mirrored edges and a cap of 1e8."""
    second_difference = np.array([-1.0, 2.0, -1.0])
    residual = _filtered(pixels.astype(float), second_difference)
    local = _filtered(np.abs(residual), np.full(3, 1 / 3))
    inverse = 1 / (local + 1e-10)  # A flat region has no residual.
    smoothed = _filtered(inverse, np.full(15, 1 / 15))
    return np.minimum(smoothed, 1e8)


def _grey_pixels(cover: Path) -> Pixels:
    return np.asarray(Image.open(cover).convert("L"))


def _filtered(values: Map, kernel: Map) -> Map:
    """Apply the kernel along both axes."""
    values = np.pad(values, len(kernel) // 2, mode="symmetric")
    for axis in 0, 1:
        values = sliding_window_view(values, len(kernel), axis) @ kernel
    return values


def cpu_seconds() -> float:
    """Those of this process, and of the ports that it has ended."""
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system


def _trial(
    cover: Pixels, costs: Map | None, message: bytes, key: bytes, *, bare: bool, **options: Any
) -> Trial:
    bits = from_bytes(message)
    stego: Embedded | Hidden
    start = cpu_seconds()
    if bare:
        stego = embed_samples(cover, bits, key, costs=costs, **options)
    else:
        stego = hide(cover, message, key, costs=costs, **options)
    seconds = cpu_seconds() - start
    if bare:
        back = extract_samples(stego.samples, len(bits), key).tobytes()
    else:
        back = reveal(stego.samples, key)
    if back != message:
        raise StGenError(f"a message of {len(message)} bytes did not come back")
    return Trial(stego.cost_ratio, stego.wet_changes, seconds)


def ways(port: Path, long_list: int) -> dict[str, Way]:
    """The columns of the tables."""
    return {
        "bare, port": partial(_trial, bare=True, port=port),
        f"bare, port, L = {long_list}": partial(_trial, bare=True, port=port, list_size=long_list),
        "bare, Python": partial(_trial, bare=True),
        "`hide`, port": partial(_trial, bare=False, port=port),
        "`hide`, Python": partial(_trial, bare=False),
    }


class Row(NamedTuple):
    """What one row of the tables embeds."""

    name: str
    cover: Pixels
    costs: Map | None
    length: int
    messages: int


def rows(cover: Path, messages: int, lengths: Sequence[int]) -> Iterator[Row]:
    """The photograph with three kinds of cost, and noise that is mostly wet."""
    yield from _photograph_rows(_grey_pixels(cover), messages, lengths)
    rng = np.random.default_rng(0)
    yield _wet_row(rng, samples=16384, wet_share=0.7, length=695)
    yield _wet_row(rng, samples=250_000, wet_share=0.9, length=100)


def _photograph_rows(pixels: Pixels, messages: int, lengths: Sequence[int]) -> Iterator[Row]:
    hill_costs = hill(pixels)
    for length in lengths:
        yield Row("equal", pixels, None, length, messages)
    for length in lengths:
        yield Row("HILL", pixels, hill_costs, length, messages)
    is_free = np.random.default_rng(1).random(pixels.shape) < _FREE_SHARE
    partly_free = np.where(is_free, 0, hill_costs)
    yield Row(f"HILL, {_FREE_SHARE:.0%} free", pixels, partly_free, lengths[-1], messages)


def _wet_row(rng: np.random.Generator, samples: int, wet_share: float, length: int) -> Row:
    noise = rng.integers(1, 255, samples, np.uint8)
    is_wet = rng.random(samples) < wet_share
    dry_costs = rng.uniform(0.1, 0.3, samples)
    costs = np.where(is_wet, _WET_COST, dry_costs)
    return Row(f"{wet_share:.0%} wet", noise, costs, length, _KEYS)


def in_turns(columns: Mapping[str, Way], row: Row) -> dict[str, list[Trial]]:
    """Each column's trials. They take turns, so that a slow spell of the machine hits all."""
    trials: dict[str, list[Trial]] = {name: [] for name in columns}
    for i in range(row.messages):
        message = random.Random(i).randbytes(row.length)
        for name, way in columns.items():
            trials[name].append(way(row.cover, row.costs, message, b"key %d" % i))
    return trials


def _ratio_cell(trials: Sequence[Trial]) -> str:
    ratio = statistics.median(trial.ratio for trial in trials)
    wet = sum(trial.wet for trial in trials)
    return f"{ratio:.3f} ({wet} wet)" if wet else f"{ratio:.3f}"


def _time_cell(trials: Sequence[Trial]) -> str:
    return f"{statistics.median(trial.seconds for trial in trials):.2f}"


def total_costs(
    cover: Path, columns: Mapping[str, Way], messages: int, lengths: Sequence[int]
) -> Iterator[Iterator[Sequence[object]]]:
    """Two tables of medians: the cost over the bound, and the CPU seconds."""
    ratios: list[Sequence[object]] = [("costs", "bytes", *columns)]
    seconds = ratios.copy()
    for row in rows(cover, messages, lengths):
        trials = in_turns(columns, row).values()
        ratios.append((row.name, row.length, *map(_ratio_cell, trials)))
        seconds.append((row.name, row.length, *map(_time_cell, trials)))
    yield iter(ratios)
    yield iter(seconds)


def growth(cover: Path, way: Way) -> Iterator[Sequence[object]]:
    """HILL at 0.4 bits a pixel, on the cover and on ten of it. Memory is what Python allocates."""
    yield "samples", "CPU s", "peak MB"
    for copies in 1, 10:
        pixels = np.tile(_grey_pixels(cover), (copies, 1))
        message = bytes(pixels.size // _PIXELS_PER_BYTE)
        embed = partial(way, pixels, hill(pixels), message, b"key")
        seconds = embed().seconds
        tracemalloc.start()
        embed()
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        yield pixels.size, f"{seconds:.1f}", f"{peak / 1e6:.0f}"
