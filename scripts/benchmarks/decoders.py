"""The Python decoders on the same blocks."""

import hashlib
import random
import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import stgen
from stgen.bits import Vector
from stgen.extensions import FastListDecoder, GuidedDecoder, code_for_size
from stgen.notation import from_bytes

Rows = Iterator[Sequence[object]]
SEED = b"benchmark"


def _word(code: stgen.StaircaseCode, number: int) -> Vector:
    return from_bytes(hashlib.shake_256(b"%d" % number).digest(code.n))[: code.n]


def _milliseconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return 1000 * (time.process_time() - start)


def _race(
    entrants: Sequence[tuple[stgen.StaircaseCode, stgen.Decoder]], blocks: int
) -> list[float]:
    """Median milliseconds. Entrants take turns, so that noise hits all alike."""
    records: list[list[float]] = [[] for _ in entrants]
    for code, decoder in entrants:
        decoder.decode(code, _word(code, -1))  # Builds what is kept per code.
    for number in range(blocks):
        for (code, decoder), record in zip(entrants, records, strict=True):
            record.append(_milliseconds(partial(decoder.decode, code, _word(code, number))))
    return list(map(statistics.median, records))


def _peak_megabytes(code: stgen.StaircaseCode, decoder: stgen.Decoder) -> float:
    """Python's peak allocation for a first block on a new code, so with any tables."""
    fresh = stgen.StaircaseCode.from_shape(code.shape, repr(decoder).encode())
    tracemalloc.start()
    decoder.decode(fresh, _word(fresh, 0))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def side_by_side(blocks: int) -> Rows:
    """Every decoder on 1001-507."""
    code = stgen.StaircaseCode.from_preset("1001-507", SEED)
    rng = random.Random(0)
    costs = [rng.random() for _ in range(code.n)]
    decoders: dict[str, stgen.Decoder] = {
        **{f"ListDecoder({L})": stgen.ListDecoder(L) for L in (256, 1024)},
        **{f"FastListDecoder({L})": FastListDecoder(L) for L in (256, 1024)},
        **{f"GuidedDecoder({L})": GuidedDecoder(L) for L in (64, 256, 1024)},
        **{f"GuidedDecoder({L}, costs)": GuidedDecoder(L, costs) for L in (64, 1024)},
    }
    yield "decoder on 1001-507", "ms per block", "peak MB"
    times = _race([(code, decoder) for decoder in decoders.values()], blocks)
    for (name, decoder), ms in zip(decoders.items(), times, strict=True):
        yield name, f"{ms:.0f}", f"{_peak_megabytes(code, decoder):.1f}"


def growth(blocks: int) -> Rows:
    """From n = 1001 and a list of 256, to ten times either."""
    short, long = code_for_size(1001, 494, SEED), code_for_size(10010, 4940, SEED)
    yield "time grows by", "at 10 times the length", "at 10 times the list"
    kinds: list[Callable[[int], stgen.Decoder]] = [
        stgen.ListDecoder,
        FastListDecoder,
        GuidedDecoder,
    ]
    for kind in kinds:
        entrants = [(short, kind(256)), (long, kind(256)), (short, kind(2560))]
        base, *others = _race(entrants, blocks)
        yield type(kind(1)).__name__, *(f"{ms / base:.1f}" for ms in others)
