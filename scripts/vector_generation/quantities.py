"""The quantities of the specification and of container version 1 that the vectors must cover."""

from itertools import pairwise
from math import comb

from stgen.conformance.cases import Case
from stgen.conformance.containers import block_sizes
from stgen.extensions.hiding.version1 import HEADER_SAMPLES, block_bits
from stgen.limits import MAX_LENGTH, MAX_LINE, MAX_PARAMETER, MAX_PATTERNS
from vector_generation.coverage import (
    Measure,
    Quantity,
    bits_in,
    blocks_of,
    k_and_r,
    message_bytes,
    number_in,
    replied,
    steps_in,
)


def _seed_bytes(case: Case) -> list[int]:
    kind, _, digits = case.argument("source").partition(":")
    return [len(digits) // 2] if kind == "seed" else []


def _absorbed(case: Case) -> list[int]:
    return [25 + 8 * len(blocks_of(case)) + size for size in _seed_bytes(case)]


def _binomials(blocks: slice, limit: str) -> Measure:
    def measure(case: Case) -> list[int]:
        w = int(case.argument(limit))
        return [comb(k + n, min(w, (k + n) // 2)) for k, n in set(blocks_of(case)[blocks])]

    return measure


def _patterns(blocks: slice, limit: str) -> Measure:
    def measure(case: Case) -> list[int]:
        w = min(int(case.argument(limit)), 21)  # A greater weight is past the limit, or adds none.
        return [sum(comb(k + n, j) for j in range(w + 1)) for k, n in set(blocks_of(case)[blocks])]

    return measure


def _rises(case: Case) -> list[int]:
    return [later - earlier for earlier, later in pairwise(steps_in("limits")(case))]


def _rate(case: Case) -> int:
    return block_bits(bits_in(case, "low_bits"), message_bytes(case))


def _layout(case: Case) -> list[tuple[int, int]]:
    return block_sizes(message_bytes(case), _rate(case))


def _rate_margins(case: Case) -> list[int]:
    n, r = int(case.argument("cover_length")), int(case.argument("message_length"))
    return [20 * r - n, 4 * n - 5 * r]


_CODES = "matrix digest extract embed decode"
_DECODERS = "embed decode"
_LISTS = f"{_DECODERS} theorem1"
_FIRST, _LATER = slice(1), slice(1, None)
_N, _TOP, _PAST = MAX_LENGTH, MAX_PARAMETER, MAX_PARAMETER + 1
LINE = "a line has 2^20 bytes"
TIME = "the time of a run"
_FEWEST_PAST = 1 + 1448 + comb(1448, 2)

# fmt: off
QUANTITIES = [
    Quantity("n", f"{_CODES} theorem1", lambda c: [sum(k_and_r(c))], 2, _N, refused=[_N + 1]),
    Quantity("v", "digest extract embed decode", lambda c: [len(blocks_of(c))], 1, _N // 2),
    Quantity("runs in a shape's text", "digest", lambda c: [c.argument("shape").count(",") + 1],
             1, _N // 2),
    Quantity("runs in a shape's text", _LISTS, lambda c: [c.argument("shape").count(",") + 1],
             1, _N // 2, reach=(257, TIME)),
    Quantity("v", "matrix theorem1", lambda c: [len(blocks_of(c))], 1, _N // 2,
             reach=(256, "the size of the vectors, and the time of a run")),
    Quantity("k_1", f"{_CODES} theorem1", lambda c: [blocks_of(c)[0][0]], 1, _N - 1,
             refused=[0, _N]),
    Quantity("later k_i", f"{_CODES} theorem1", lambda c: [k for k, _ in blocks_of(c)[1:]],
             1, _N - 3, refused=[0]),
    Quantity("n_1", "matrix digest extract theorem1", lambda c: [blocks_of(c)[0][1]], 1, _N - 1,
             refused=[0, _N]),
    Quantity("later n_i", "matrix digest extract theorem1",
             lambda c: [n for _, n in blocks_of(c)[1:]], 1, _N - 3, [64, 65], [0]),
    Quantity("n_1", _DECODERS, lambda c: [blocks_of(c)[0][1]], 1, 20, [8, 9, 16, 17], [21, 32, 64]),
    Quantity("later n_i", _DECODERS, lambda c: [n for _, n in blocks_of(c)[1:]], 1, 20,
             [8, 9, 16, 17], [21, 32, 64]),
    Quantity("later k_i + n_i", _DECODERS, lambda c: map(sum, blocks_of(c)[1:]), 2, _N - 2,
             [32, 33, 64, 65, 128, 129]),
    Quantity("bits of P, k·r", "digest extract embed decode",
             lambda c: [k_and_r(c)[0] * k_and_r(c)[1]], 1, 2**26),
    Quantity("bits of P, k·r", "matrix", lambda c: [k_and_r(c)[0] * k_and_r(c)[1]], 1, 2**26,
             [1087, 1088, 1089], reach=(4_000_000, LINE)),
    Quantity("bytes that the digest absorbs", "digest",
             lambda c: [(k_and_r(c)[0] * k_and_r(c)[1] + 7) // 8], 1, 2**23,
             [135, 136, 137, 272]),
    Quantity("bytes of a seed", _CODES, _seed_bytes, 0, None, reach=(2**16 + 1, LINE)),
    Quantity("bytes that the stream absorbs", "matrix", _absorbed, 38, None,
             [135, 136, 137, 271, 272, 273], reach=(2**16 + 1, LINE)),
    Quantity("bytes of a request, with its LF", "digest", lambda c: [len(c.request) + 1], 17,
             MAX_LINE),
    Quantity("L", _LISTS, number_in("list_size"), 1, _TOP, [256, 2**16], [0, _PAST, 2**32 + 2]),
    Quantity("w_1", _LISTS, number_in("start_limit"), 0, _TOP, [256, 2**16], [_PAST, 2**32 + 2]),
    Quantity("w_b", _LISTS, number_in("round_limit"), 1, _TOP, [256, 2**16], [0, _PAST, 2**32 + 2]),
    Quantity("w_i", "decode theorem1", steps_in("limits"), 0, None, [256, 2**16],
             reach=(_PAST, "it starts at w_1 and rises slowly")),
    Quantity("w_i − w_(i−1)", "decode", _rises, 0, None, reach=(17, TIME)),
    Quantity("entries of a list", "decode", steps_in("sizes"), 1, None, [256, 2**16],
             reach=(2**20 + 1, "a port may run out of memory")),
    Quantity("a checksum", "decode", steps_in("checksums"), 0, 2**32 - 1,
             reach=(2**31 + 1, "chance")),
    Quantity("wt(e)", "decode",
             lambda c: [int(replied(c, "e").partition(":")[2], 16).bit_count()], 0, None,
             reach=(2000, "a decoder changes few bits")),
    Quantity("patterns of step 1, up to w_1", _DECODERS, _patterns(_FIRST, "start_limit"), 1,
             MAX_PATTERNS, refused=[_FEWEST_PAST]),
    Quantity("patterns of a later step", _DECODERS, _patterns(_LATER, "round_limit"), 3,
             MAX_PATTERNS, refused=[_FEWEST_PAST]),
    Quantity("greatest binomial of V_1", "theorem1", _binomials(_FIRST, "start_limit"), 1, None,
             reach=(2**1024, TIME)),
    Quantity("greatest binomial of a later V_i", "theorem1", _binomials(_LATER, "round_limit"), 2,
             None, reach=(2**1024, TIME)),
    Quantity("r_alg", "theorem1", steps_in("r_alg"), 1, None, reach=(257, TIME)),
    Quantity("n", "size", number_in("cover_length"), 2, _N, [], [0, 1, _N + 1]),
    Quantity("r", "size", number_in("message_length"), 1, 4 * _N // 5, [], [0, 4 * _N // 5 + 1]),
    Quantity("20·r − n", "size", lambda c: _rate_margins(c)[:1], 0, 245_756, refused=[-1]),
    Quantity("4·n − 5·r", "size", lambda c: _rate_margins(c)[1:], 0, 61_436, refused=[-1]),
    Quantity("bytes of a key", "reveal", lambda c: [bits_in(c, "key") // 8], 1, None, [64, 65], [0],
             (2**16 + 1, "each key is slow to stretch")),
    Quantity("samples, N", "reveal", lambda c: [bits_in(c, "low_bits")], HEADER_SAMPLES, None,
             [489, 490, 2**16], [0, HEADER_SAMPLES - 1], (4_000_000, LINE)),
    Quantity("bytes of a message", "reveal", lambda c: [message_bytes(c)], 0, 2**32 - 1,
             [48, 49, 56, 57, 255, 256], reach=(2**18, LINE)),
    Quantity("8·length·2000", "reveal", lambda c: [16000 * message_bytes(c)], 0,
             16000 * (2**32 - 1), reach=(2**32 + 1, LINE)),
    Quantity("M", "reveal", lambda c: [_rate(c)], 100, 1600, [101, 255, 256]),
    Quantity("blocks of a message", "reveal", lambda c: [len(_layout(c)) - 1], 0, None, [1, 2],
             reach=(1024, LINE)),
    Quantity("places of a block", "reveal", lambda c: [n for n, _ in _layout(c)], 10, None, [2000],
             reach=(3990, "the last block is shorter than two full ones")),
    Quantity("places in use", "reveal", lambda c: [sum(n for n, _ in _layout(c))], HEADER_SAMPLES,
             None, [1024], reach=(2**21, LINE)),
]
# fmt: on
