"""What the vectors cover of each quantity's range, measured on the cases themselves."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import comb

from stgen.conformance.cases import Case
from stgen.conformance.containers import block_sizes
from stgen.extensions.hiding.version1 import HEADER_SAMPLES, block_bits
from stgen.limits import MAX_LENGTH, MAX_LINE, MAX_PARAMETER, MAX_PATTERNS

Measure = Callable[[Case], Iterable[int]]
_MACHINE_SIZES = [2**bits for bits in (8, 16, 31, 32, 53, 64)]
_HEAD = """# What the vectors cover

`scripts/vectors` measures this table on the published cases, and fails if a row lacks one of these:

- an answered case at each end of the specified range, or as near as the last column says;
- an answered case beyond each of 2^8, 2^16, 2^31, 2^32, 2^53 and 2^64 that the range passes;
- a case at each value under "edges", and a refused one at each value under "refused".

| quantity | operations | specified | covered | edges | refused | why not further |
| --- | --- | --- | --- | --- | --- | --- |
"""


@dataclass(frozen=True)
class Quantity:
    """Something that the specification lets vary, and the cases that it calls for."""

    name: str
    operations: str
    measure: Measure
    least: int
    most: int | None
    """None if the specification sets no bound, or no plain one."""
    edges: Sequence[int] = ()
    refused: Sequence[int] = ()
    reach: tuple[int, str] | None = None
    """The least that the greatest case must reach, and why that is not `most`."""

    def values(self, cases: Iterable[Case]) -> set[int]:
        """Its values in those cases that have any."""
        found: set[int] = set()
        for case in cases:
            with suppress(LookupError, ValueError):  # A malformed request has none.
                found.update(self.measure(case))
        return found

    def gaps(self, answered: set[int], refused: set[int]) -> list[str]:
        """The boundaries that have no case."""
        top = self.reach[0] if self.reach else self.most
        assert top is not None
        exact = {self.least, *self.edges} | (set() if self.reach else {top})
        beyond = [size for size in _MACHINE_SIZES if size < top] + [top - 1]
        return [
            *(f"at {value}" for value in sorted(exact - answered)),
            *(f"beyond {size}" for size in beyond if max(answered, default=0) <= size),
            *(f"refused at {value}" for value in self.refused if value not in refused),
        ]


def _blocks(case: Case) -> list[tuple[int, int]]:
    """The shape, even one a little past the limit on n."""
    runs = re.findall(r"(\d+):(\d+)(?:x(\d+))?", case.argument("shape"))
    return [(int(k), int(n)) for k, n, x in runs for _ in range(min(int(x or 1), MAX_LENGTH))]


def _k_and_r(case: Case) -> tuple[int, int]:
    k, r = map(sum, zip(*_blocks(case), strict=True))
    return k, r


def _number(name: str) -> Measure:
    return lambda case: [int(case.argument(name))]


def _bits(case: Case, name: str) -> int:
    return int(case.argument(name).partition(":")[0])


def _replied(case: Case, name: str) -> str:
    return (case.fields_of(case.reply) or {})[name]


def _steps(name: str) -> Measure:
    return lambda case: map(int, _replied(case, name).split(","))


def _seed_bytes(case: Case) -> list[int]:
    kind, _, digits = case.argument("source").partition(":")
    return [len(digits) // 2] if kind == "seed" else []


def _absorbed(case: Case) -> list[int]:
    return [25 + 8 * len(_blocks(case)) + size for size in _seed_bytes(case)]


def _binomials(blocks: slice, limit: str) -> Measure:
    def measure(case: Case) -> list[int]:
        w = int(case.argument(limit))
        return [comb(k + n, min(w, (k + n) // 2)) for k, n in set(_blocks(case)[blocks])]

    return measure


def _patterns(blocks: slice, limit: str) -> Measure:
    def measure(case: Case) -> list[int]:
        w = min(int(case.argument(limit)), 21)  # A greater weight is past the limit, or adds none.
        return [sum(comb(k + n, j) for j in range(w + 1)) for k, n in set(_blocks(case)[blocks])]

    return measure


def _length(case: Case) -> int:
    return int(_replied(case, "message").partition(":")[0]) // 8


def _rate(case: Case) -> int:
    return block_bits(_bits(case, "low_bits"), _length(case))


def _layout(case: Case) -> list[tuple[int, int]]:
    return block_sizes(_length(case), _rate(case))


def _rate_margins(case: Case) -> list[int]:
    n, r = int(case.argument("cover_length")), int(case.argument("message_length"))
    return [20 * r - n, 4 * n - 5 * r]


_CODES = "matrix digest extract embed decode"
_DECODERS = "embed decode"
_LISTS = f"{_DECODERS} theorem1"
_FIRST, _LATER = slice(1), slice(1, None)
_N, _TOP, _PAST = MAX_LENGTH, MAX_PARAMETER, MAX_PARAMETER + 1
_LINE = "a line has 2^20 bytes"
_TIME = "the time of a run"
_FEWEST_PAST = 1 + 1448 + comb(1448, 2)

# fmt: off
QUANTITIES = [
    Quantity("n", f"{_CODES} theorem1", lambda c: [sum(_k_and_r(c))], 2, _N, refused=[_N + 1]),
    Quantity("v", "digest extract embed decode", lambda c: [len(_blocks(c))], 1, _N // 2),
    Quantity("v", "matrix theorem1", lambda c: [len(_blocks(c))], 1, _N // 2,
             reach=(256, "the size of the vectors, and the time of a run")),
    Quantity("k_1", f"{_CODES} theorem1", lambda c: [_blocks(c)[0][0]], 1, _N - 1, refused=[0, _N]),
    Quantity("later k_i", f"{_CODES} theorem1", lambda c: [k for k, _ in _blocks(c)[1:]], 1, _N - 3,
             refused=[0]),
    Quantity("n_1", "matrix digest extract theorem1", lambda c: [_blocks(c)[0][1]], 1, _N - 1,
             refused=[0, _N]),
    Quantity("later n_i", "matrix digest extract theorem1",
             lambda c: [n for _, n in _blocks(c)[1:]], 1, _N - 3, [64, 65], [0]),
    Quantity("n_1", _DECODERS, lambda c: [_blocks(c)[0][1]], 1, 20, [8, 9, 16, 17], [21, 32, 64]),
    Quantity("later n_i", _DECODERS, lambda c: [n for _, n in _blocks(c)[1:]], 1, 20,
             [8, 9, 16, 17], [21, 32, 64]),
    Quantity("later k_i + n_i", _DECODERS, lambda c: map(sum, _blocks(c)[1:]), 2, _N - 2,
             [32, 33, 64, 65, 128, 129]),
    Quantity("bits of P, k·r", "digest extract embed decode",
             lambda c: [_k_and_r(c)[0] * _k_and_r(c)[1]], 1, 2**26),
    Quantity("bits of P, k·r", "matrix", lambda c: [_k_and_r(c)[0] * _k_and_r(c)[1]], 1, 2**26,
             [1087, 1088, 1089], reach=(4_000_000, _LINE)),
    Quantity("bytes that the digest absorbs", "digest",
             lambda c: [(_k_and_r(c)[0] * _k_and_r(c)[1] + 7) // 8], 1, 2**23,
             [135, 136, 137, 272]),
    Quantity("bytes of a seed", _CODES, _seed_bytes, 0, None, reach=(2**16 + 1, _LINE)),
    Quantity("bytes that the stream absorbs", "matrix", _absorbed, 38, None,
             [135, 136, 137, 271, 272, 273], reach=(2**16 + 1, _LINE)),
    Quantity("bytes of a request, with its LF", "digest", lambda c: [len(c.request) + 1], 17,
             MAX_LINE),
    Quantity("L", _LISTS, _number("list_size"), 1, _TOP, [256, 2**16], [0, _PAST, 2**32 + 2]),
    Quantity("w_1", _LISTS, _number("start_limit"), 0, _TOP, [256, 2**16], [_PAST, 2**32 + 2]),
    Quantity("w_b", _LISTS, _number("round_limit"), 1, _TOP, [256, 2**16], [0, _PAST, 2**32 + 2]),
    Quantity("w_i", "decode theorem1", _steps("limits"), 0, None, [256, 2**16],
             reach=(_PAST, "it starts at w_1 and rises slowly")),
    Quantity("entries of a list", "decode", _steps("sizes"), 1, None, [256, 2**16],
             reach=(2**17, "a port may run out of memory")),
    Quantity("a checksum", "decode", _steps("checksums"), 0, 2**32 - 1,
             reach=(2**31 + 1, "chance")),
    Quantity("wt(e)", "decode",
             lambda c: [int(_replied(c, "e").partition(":")[2], 16).bit_count()], 0, None,
             reach=(2000, "a decoder changes few bits")),
    Quantity("patterns of step 1, up to w_1", _DECODERS, _patterns(_FIRST, "start_limit"), 1,
             MAX_PATTERNS, refused=[_FEWEST_PAST]),
    Quantity("patterns of a later step", _DECODERS, _patterns(_LATER, "round_limit"), 3,
             MAX_PATTERNS, refused=[_FEWEST_PAST]),
    Quantity("greatest binomial of V_1", "theorem1", _binomials(_FIRST, "start_limit"), 1, None,
             reach=(2**1024, _TIME)),
    Quantity("greatest binomial of a later V_i", "theorem1", _binomials(_LATER, "round_limit"), 2,
             None, reach=(2**1024, _TIME)),
    Quantity("r_alg", "theorem1", _steps("r_alg"), 1, None, reach=(257, _TIME)),
    Quantity("n", "size", _number("cover_length"), 2, _N, [], [0, 1, _N + 1]),
    Quantity("r", "size", _number("message_length"), 1, 4 * _N // 5, [], [0, 4 * _N // 5 + 1]),
    Quantity("20·r − n", "size", lambda c: _rate_margins(c)[:1], 0, 245_756, refused=[-1]),
    Quantity("4·n − 5·r", "size", lambda c: _rate_margins(c)[1:], 0, 61_436, refused=[-1]),
    Quantity("bytes of a key", "reveal", lambda c: [_bits(c, "key") // 8], 1, None, [64, 65], [0],
             (2**16 + 1, "each key is slow to stretch")),
    Quantity("samples, N", "reveal", lambda c: [_bits(c, "low_bits")], HEADER_SAMPLES, None,
             [489, 490, 2**16], [0, HEADER_SAMPLES - 1], (4_000_000, _LINE)),
    Quantity("bytes of a message", "reveal", lambda c: [_length(c)], 0, 2**32 - 1,
             [48, 49, 56, 57, 255, 256], reach=(2**18, _LINE)),
    Quantity("8·length·2000", "reveal", lambda c: [16000 * _length(c)], 0, 16000 * (2**32 - 1),
             reach=(2**32 + 1, _LINE)),
    Quantity("M", "reveal", lambda c: [_rate(c)], 100, 1600, [101, 255, 256]),
    Quantity("blocks of a message", "reveal", lambda c: [len(_layout(c)) - 1], 0, None, [1, 2],
             reach=(1024, _LINE)),
    Quantity("places of a block", "reveal", lambda c: [n for n, _ in _layout(c)], 10, None, [2000],
             reach=(3990, "the last block is shorter than two full ones")),
    Quantity("places in use", "reveal", lambda c: [sum(n for n, _ in _layout(c))], HEADER_SAMPLES,
             None, [1024], reach=(2**21, _LINE)),
]
# fmt: on


def coverage(cases: Sequence[Case]) -> tuple[str, list[str]]:
    """The page, and each boundary that has no case."""
    groups = defaultdict(list)
    for case in cases:
        groups[case.operation, case.reply.startswith("ok")].append(case)
    lines, gaps = [], []
    for quantity in QUANTITIES:
        by_range = defaultdict(list)
        for operation in quantity.operations.split():
            answered = quantity.values(groups[operation, True])
            refused = quantity.values(groups[operation, False]) if quantity.refused else set()
            missing = quantity.gaps(answered, refused)
            gaps += [f"{operation} has no case with {quantity.name} {gap}" for gap in missing]
            by_range[min(answered, default=0), max(answered, default=0)].append(f"`{operation}`")
        lines += [_row(quantity, names, *covered) for covered, names in by_range.items()]
    return _HEAD + "".join(lines), gaps


def _row(quantity: Quantity, operations: list[str], low: int, high: int) -> str:
    most = "or more" if quantity.most is None else f"to {_shown(quantity.most)}"
    cells = [
        quantity.name,
        ", ".join(operations),
        f"{quantity.least} {most}",
        f"{_shown(low)} to {_shown(high)}",
        ", ".join(map(_shown, quantity.edges)),
        ", ".join(map(_shown, quantity.refused)),
        quantity.reach[1] if quantity.reach else "",
    ]
    return f"| {' | '.join(cells)} |\n"


def _shown(value: int) -> str:
    bits = value.bit_length() - 1
    if value >= 2**14 and value == 2**bits:
        return f"2^{bits}"
    return f"over 2^{bits}" if value > 2**64 else str(value)
