"""The C port, through its adapter."""

import random
import resource
import statistics
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from bitarray.util import int2ba

from evaluation.data import Figure
from stgen import tables
from stgen.conformance.c_port import build
from stgen.conformance.protocol import parse_word, token, word_field
from stgen.construction import n_and_k
from stgen.notation import shape_text

_CODES = 10
"""The blocks of a setting are shared among this many codes."""


class Setting(NamedTuple):
    """What to measure. Without a look-ahead, the decoder is Algorithm 2."""

    list_size: int
    lookahead: int | None
    blocks: int
    preset: str = "1001-507"
    with_costs: bool = False


SETTINGS = (
    Setting(64, None, 500),
    Setting(256, None, 300),
    Setting(1024, None, 200),
    Setting(4096, None, 100),
    Setting(16, 12, 2000),
    Setting(64, 13, 2000),
    Setting(192, 13, 4000),
    Setting(1024, 14, 500),
    Setting(16384, 16, 200),
    Setting(262144, 18, 200),
    Setting(32, 13, 2000, "1003-755"),
    Setting(96, 13, 2000, "1003-755"),
    Setting(64, 10, 1000, with_costs=True),
    Setting(192, 10, 1000, with_costs=True),
)


@contextmanager
def built() -> Iterator[Path]:
    """The adapter, compiled for this machine."""
    with tempfile.TemporaryDirectory() as folder:
        adapter = Path(folder, "adapter")
        build(adapter)
        yield adapter


def measure(adapter: Path, setting: Setting) -> tuple[Figure, float]:
    """The total cost per block, and the median over the codes of the CPU milliseconds per block.

    A code's first block, which derives the code and builds its tables, is not timed.
    """
    totals: list[int] = []
    times = []
    for code in range(_CODES):
        rng = random.Random(f"{setting}/{code}")
        blocks = [_block(setting, code, rng) for _ in range(setting.blocks // _CODES)]
        replies, whole = _run(adapter, [block.request for block in blocks])
        times.append((whole - _run(adapter, [blocks[0].request])[1]) / (len(blocks) - 1))
        for block, reply in zip(blocks, replies, strict=True):
            changed = parse_word(reply.removeprefix("ok ")) ^ parse_word(block.cover)
            totals.append(sum(block.costs[position] for position in changed.search(1)))
    return Figure.of(totals), statistics.median(times)


class _Block(NamedTuple):
    request: str
    cover: str
    costs: Sequence[int]


def _block(setting: Setting, code: int, rng: random.Random) -> _Block:
    shape = tables.TABLE_2[setting.preset]
    n, k = n_and_k(shape)
    cover, message = (token(word_field(int2ba(rng.getrandbits(b), b, "big"))) for b in (n, n - k))
    costs = rng.choices(range(1, 64), k=n) if setting.with_costs else [1] * n
    if setting.lookahead is None:
        operation, parameters = "embed", "2 2"
    else:
        listed = ",".join(map(str, costs)) if setting.with_costs else "equal"
        operation, parameters = "guided-embed", f"{setting.lookahead} {listed}"
    head = f"{operation} {shape_text(shape)} seed:{code:02x} {setting.list_size}"
    return _Block(f"{head} {parameters} {cover} {message}\n", cover, costs)


def _run(adapter: Path, requests: list[str]) -> tuple[list[str], float]:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    lines = subprocess.check_output([adapter], input="".join(requests), text=True).splitlines()
    return lines, 1000 * (sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)


def rows(results: dict[Setting, tuple[Figure, float]]) -> Iterator[Sequence[object]]:
    """The table of what `measure` gave."""
    yield "C port on", "decoder", "L", "D", "blocks", "mean changes or cost", "ms per block"
    for setting, (figure, ms) in results.items():
        where = setting.preset + ", costs 1 to 63" * setting.with_costs
        decoder = "Algorithm 2" if setting.lookahead is None else "guided"
        total = figure.text(0 if setting.with_costs else 2)
        time = f"{ms:.2f}" if ms < 10 else f"{ms:.0f}"
        L, D = setting.list_size, setting.lookahead or ""
        yield where, decoder, L, D, setting.blocks, total, time
