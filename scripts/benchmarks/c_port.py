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
_MOST_COST = 63


class Setting(NamedTuple):
    """What to measure. Without a look-ahead, the decoder is Algorithm 2."""

    list_size: int
    lookahead: int | None
    blocks: int
    preset: str = "1001-507"
    with_costs: bool = False


SETTINGS = (
    Setting(list_size=64, lookahead=None, blocks=500),
    Setting(list_size=256, lookahead=None, blocks=300),
    Setting(list_size=1024, lookahead=None, blocks=200),
    Setting(list_size=4096, lookahead=None, blocks=100),
    Setting(list_size=16, lookahead=12, blocks=2000),
    Setting(list_size=64, lookahead=13, blocks=2000),
    Setting(list_size=192, lookahead=13, blocks=4000),
    Setting(list_size=1024, lookahead=14, blocks=500),
    Setting(list_size=16384, lookahead=16, blocks=200),
    Setting(list_size=262144, lookahead=18, blocks=200),
    Setting(list_size=32, lookahead=13, blocks=2000, preset="1003-755"),
    Setting(list_size=96, lookahead=13, blocks=2000, preset="1003-755"),
    Setting(list_size=64, lookahead=10, blocks=1000, with_costs=True),
    Setting(list_size=192, lookahead=10, blocks=1000, with_costs=True),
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
        requests = [block.request for block in blocks]
        replies, all_ms = _run(adapter, requests)
        _, first_ms = _run(adapter, requests[:1])
        times.append((all_ms - first_ms) / (len(blocks) - 1))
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
    cover = _random_word(n, rng)
    message = _random_word(n - k, rng)
    costs = rng.choices(range(1, _MOST_COST + 1), k=n) if setting.with_costs else [1] * n
    if setting.lookahead is None:
        operation = "embed"
        parameters = "2 2"  # w_1 and w_b
    else:
        operation = "guided-embed"
        listed = ",".join(map(str, costs)) if setting.with_costs else "equal"
        parameters = f"{setting.lookahead} {listed}"
    head = f"{operation} {shape_text(shape)} seed:{code:02x} {setting.list_size}"
    return _Block(f"{head} {parameters} {cover} {message}\n", cover, costs)


def _random_word(length: int, rng: random.Random) -> str:
    """A word as a request writes it."""
    bits = int2ba(rng.getrandbits(length), length, "big")
    return token(word_field(bits))


def _run(adapter: Path, requests: list[str]) -> tuple[list[str], float]:
    """The replies, and the CPU milliseconds that they took."""
    start = _children_seconds()
    output = subprocess.check_output([adapter], input="".join(requests), text=True)
    seconds = _children_seconds() - start
    return output.splitlines(), 1000 * seconds


def _children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def rows(results: dict[Setting, tuple[Figure, float]]) -> Iterator[Sequence[object]]:
    """The table of what `measure` gave."""
    yield "C port on", "decoder", "L", "D", "blocks", "mean changes or cost", "ms per block"
    for setting, (figure, ms) in results.items():
        where = setting.preset
        if setting.with_costs:
            where += f", costs 1 to {_MOST_COST}"
        decoder = "Algorithm 2" if setting.lookahead is None else "guided"
        total = figure.text(0 if setting.with_costs else 2)
        time = f"{ms:.2f}" if ms < 10 else f"{ms:.0f}"
        lookahead = setting.lookahead or ""
        yield where, decoder, setting.list_size, lookahead, setting.blocks, total, time
