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
    noise = hashlib.shake_256(b"%d" % number).digest(code.n)
    return from_bytes(noise)[: code.n]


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
            decode = partial(decoder.decode, code, _word(code, number))
            record.append(_milliseconds(decode))
    return [statistics.median(record) for record in records]


def _peak_megabytes(code: stgen.StaircaseCode, decoder: stgen.Decoder) -> float:
    """Python's peak allocation for a first block on a new code, so with any tables."""
    fresh = stgen.StaircaseCode.from_shape(code.shape, repr(decoder).encode())
    tracemalloc.start()
    decoder.decode(fresh, _word(fresh, 0))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def side_by_side(blocks: int) -> Rows:
    """Every decoder on 1001-507."""
    code = stgen.StaircaseCode.from_preset("1001-507", SEED)
    rng = random.Random(0)
    costs = [rng.random() for _ in range(code.n)]
    decoders: dict[str, stgen.Decoder] = {
        "ListDecoder(256)": stgen.ListDecoder(256),
        "ListDecoder(1024)": stgen.ListDecoder(1024),
        "FastListDecoder(256)": FastListDecoder(256),
        "FastListDecoder(1024)": FastListDecoder(1024),
        "GuidedDecoder(64)": GuidedDecoder(64),
        "GuidedDecoder(256)": GuidedDecoder(256),
        "GuidedDecoder(1024)": GuidedDecoder(1024),
        "GuidedDecoder(64, costs)": GuidedDecoder(64, costs),
        "GuidedDecoder(1024, costs)": GuidedDecoder(1024, costs),
    }
    yield "decoder on 1001-507", "ms per block", "peak MB"
    times = _race([(code, decoder) for decoder in decoders.values()], blocks)
    for (name, decoder), ms in zip(decoders.items(), times, strict=True):
        yield name, f"{ms:.0f}", f"{_peak_megabytes(code, decoder):.1f}"


def growth(blocks: int) -> Rows:
    """From n = 1001 and a list of 256, to ten times either."""
    short = code_for_size(1001, 494, SEED)
    long = code_for_size(10010, 4940, SEED)
    yield "time grows by", "at 10 times the length", "at 10 times the list"
    kinds: dict[str, Callable[[int], stgen.Decoder]] = {
        "ListDecoder": stgen.ListDecoder,
        "FastListDecoder": FastListDecoder,
        "GuidedDecoder": GuidedDecoder,
    }
    for name, kind in kinds.items():
        entrants = [(short, kind(256)), (long, kind(256)), (short, kind(2560))]
        base, longer_code, longer_list = _race(entrants, blocks)
        yield name, f"{longer_code / base:.1f}", f"{longer_list / base:.1f}"
