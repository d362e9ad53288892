"""The quantities that the specification lets vary, and how to measure each on a case."""

from itertools import pairwise
from math import comb, gcd

from stgen.conformance.cases import Case
from stgen.conformance.protocol import parse_costs, parse_integers, parse_numbers, parse_word
from stgen.extensions.guided import rules
from stgen.extensions.hiding import bare, version1, version2
from stgen.extensions.hiding.layout import CoverBlock
from stgen.limits import (
    MAX_CELLS,
    MAX_COST,
    MAX_LENGTH,
    MAX_LINE,
    MAX_LOOKAHEAD,
    MAX_PARAMETER,
    MAX_PATTERNS,
)
from vector_files.coverage import (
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
    return version1.block_bits(bits_in(case, "low_bits"), message_bytes(case))


def _layout(case: Case) -> list[tuple[int, int]]:
    return [block[1:] for block in version1.blocks(bits_in(case, "low_bits"), message_bytes(case))]


def _rate_margins(case: Case) -> list[int]:
    n, r = int(case.argument("cover_length")), int(case.argument("message_length"))
    return [20 * r - n, 4 * n - 5 * r]


def _whole_costs(case: Case) -> rules.WholeCosts:
    return parse_costs(case.argument("costs"), sum(k_and_r(case)))


def _given_costs(case: Case) -> set[int]:
    return {cost for cost in _whole_costs(case) if cost is not None}


def _stages(case: Case) -> list[rules.Stage]:
    return rules.stages(tuple(blocks_of(case)))


def _window(case: Case) -> int:
    return min(int(case.argument("lookahead")), k_and_r(case)[1])


def _total_cost(case: Case) -> list[int]:
    costs = rules.divided_by_gcd(_whole_costs(case))
    return [sum(costs[bit] or 0 for bit in parse_word(replied(case, "e")).search(1))]


def _spread(case: Case) -> int:
    return bytes.fromhex(str(case.working["header"]))[1]


def _body(case: Case) -> list[CoverBlock]:
    if "runs" not in case.working:
        raise LookupError("the message is of version 1")
    return version2.body_blocks(bits_in(case, "low_bits"), message_bytes(case), _spread(case))


def _places(case: Case) -> int:
    blocks = _body(case)
    return int(blocks[-1].places.stop - blocks[0].places.start)


def _folded(case: Case) -> list[int]:
    return [block.places.stop - block.places.start - block.n for block in _body(case)]


def _padding(case: Case) -> list[int]:
    return [2 * (sum(block.r for block in _body(case)) - version2.body_bits(message_bytes(case)))]


def _bare_run(case: Case) -> list[CoverBlock]:
    return bare.blocks(bits_in(case, "low_bits"), int(case.argument("length")))


def _bare_room(case: Case) -> list[int]:
    return [2 * (3 * bits_in(case, "low_bits") // 4) - int(case.argument("length"))]


def _image_samples(case: Case) -> list[int]:
    samples = replied(case, "sequence")
    return [0 if samples == "none" else samples.count(",") + 1]


def _sample_count(case: Case) -> int:
    return len(parse_integers(case.argument("samples")))


def _room_left(case: Case) -> list[int]:
    return [version1.capacity(_sample_count(case)) - bits_in(case, "payload") // 8]


def _change_costs(case: Case) -> list[int]:
    items = f"{case.argument('up_costs')},{case.argument('down_costs')}".split(",")
    return [int(item) for item in set(items) if item.isdigit()]


_CODES = "matrix digest extract embed decode"
_DECODERS = "embed decode"
_LISTS = f"{_DECODERS} theorem1"
_GUIDED = "guided-decode guided-embed"
_IMAGE, _BARE = "image-samples", "extract-samples"
_FIRST, _LATER = slice(1), slice(1, None)
_N, _TOP, _PAST = MAX_LENGTH, MAX_PARAMETER, MAX_PARAMETER + 1
LINE, TIME = "line", "time"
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
             reach=(256, TIME)),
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
    Quantity("n", "size2", number_in("cover_length"), 2, _N, [], [1, _N + 1]),
    Quantity("r", "size2", number_in("message_length"), 1, _N - 1, [], [0, _N]),
    Quantity("bytes of a key", "reveal", lambda c: [bits_in(c, "key") // 8], 1, None, [64, 65], [0],
             (2**16 + 1, "each key is slow to stretch")),
    Quantity("samples, N", "reveal", lambda c: [bits_in(c, "low_bits")], 480, None,
             [489, 490, 2**16], [0, 479], (4_000_000, LINE)),
    Quantity("bytes of a message", "reveal", lambda c: [message_bytes(c)], 0, 2**32 - 1,
             [48, 49, 56, 57, 255, 256], reach=(2**18, LINE)),
    Quantity("8·length·2000", "reveal", lambda c: [16000 * message_bytes(c)], 0,
             16000 * (2**32 - 1), reach=(2**32 + 1, LINE)),
    Quantity("M", "reveal", lambda c: [_rate(c)], 100, 1600, [101, 255, 256]),
    Quantity("blocks of a message", "reveal", lambda c: [len(_layout(c)) - 1], 0, None, [1, 2],
             reach=(1024, LINE)),
    Quantity("places of a block", "reveal", lambda c: [n for n, _ in _layout(c)], 10, None, [2000],
             reach=(3990, "the last block is shorter than two full ones")),
    Quantity("places in use", "reveal", lambda c: [sum(n for n, _ in _layout(c))], 480,
             None, [1024], reach=(2**21, LINE)),
    Quantity("n", _GUIDED, lambda c: [sum(k_and_r(c))], 2, _N, refused=[_N + 1]),
    Quantity("L", _GUIDED, number_in("list_size"), 1, _TOP, [256, 2**16], [0, _PAST, 2**32 + 2]),
    Quantity("D", _GUIDED, number_in("lookahead"), 0, MAX_LOOKAHEAD, [8, 9, 16, 17],
             [21, 2**32 + 3]),
    Quantity("checks of a window", _GUIDED, lambda c: [_window(c)], 0, MAX_LOOKAHEAD, [8, 9, 16],
             reach=(17, TIME)),
    Quantity("n·2^min(D, r)", _GUIDED, lambda c: [sum(k_and_r(c)) << _window(c)], 2, MAX_CELLS,
             refused=[MAX_CELLS + 2**15, 2**32]),
    Quantity("a cost", _GUIDED, _given_costs, 1, MAX_COST, refused=[0, 128, 257, 2**32 + 1]),
    Quantity("the costs' gcd", _GUIDED, lambda c: [gcd(*_given_costs(c)) or 1], 1, MAX_COST),
    Quantity("stages", _GUIDED, lambda c: [len(_stages(c))], 1, None, reach=(1025, TIME)),
    Quantity("bits of a stage", _GUIDED, lambda c: [len(s.bits) for s in _stages(c)], 1, _N - 1,
             [32, 33, 64, 65, 256, 257]),
    Quantity("checks of a stage", _GUIDED, lambda c: [len(s.checks) for s in _stages(c)], 1,
             _N - 1, [8, 9, 16, 17, 32, 33, 64, 65], reach=(4097, TIME)),
    Quantity("sum of a table", "guided-decode", steps_in("table_sums"), 0, None,
             reach=(2**24 + 1, TIME)),
    Quantity("candidates of a list", "guided-decode", steps_in("sizes"), 1, MAX_PARAMETER,
             [255, 256, 257], reach=(2**16 + 1, TIME)),
    Quantity("cost of e", "guided-decode", _total_cost, 0, None,
             reach=(2**17, TIME)),
    Quantity("samples, N", "reveal-any", lambda c: [bits_in(c, "low_bits")], 480, None,
             [489, 490, 1024, 2**16], [0, 479], (2 * MAX_LINE - 128, LINE)),
    Quantity("spread", "reveal-any", lambda c: [_spread(c)], 0, 8, version2.SPREADS[1:], [1, 9]),
    Quantity("bytes of a message", "reveal-any", lambda c: [message_bytes(c)], 0, 2**32 - 1,
             [49, 50, 57, 58, 255, 256], reach=(2**16 + 1, TIME)),
    Quantity("H", "reveal-any", lambda c: [_body(c)[0].places.start], 120, None,
             [255, 256, 257, 6144, 6145], reach=(11_584, LINE)),
    Quantity("the body's P", "reveal-any", lambda c: [_places(c)], 128, None,
             [16384, 16385], reach=(2**19, TIME)),
    Quantity("the body's c", "reveal-any", lambda c: [len(_body(c))], 1, None,
             [2, 3], reach=(257, TIME)),
    Quantity("the body's r", "reveal-any", lambda c: [_body(c)[0].r], 32, 1024, [64]),
    Quantity("the body's n", "reveal-any", lambda c: [_body(c)[0].n], 128, 16384, [8191, 8192]),
    Quantity("t·P", "reveal-any", lambda c: [len(_body(c)) * _places(c)], 128, None,
             [], reach=(2**27, TIME)),
    Quantity("places of a block past n", "reveal-any", _folded, 0, None,
             [1, 8192], reach=(2**15, TIME)),
    Quantity("bits of padding", "reveal-any", _padding, 0, None,
             [2, 4], reach=(9, "there are fewer than 2·c")),
    Quantity("bytes of a seed", _BARE, lambda c: [bits_in(c, "seed") // 8], 0, None,
             [122, 123, 124], reach=(2**16 + 1, LINE)),
    Quantity("samples, N", _BARE, lambda c: [bits_in(c, "low_bits")], 2, None, [16384, 16385],
             [0, 1], (1920 * 1080, LINE)),
    Quantity("m", _BARE, number_in("length"), 1, None, [2, 2048, 2049], [0, 2**32 + 8],
             (2**21, LINE)),
    Quantity("greatest m − m", _BARE, _bare_room, 0, None, [1], [-1], (2**17, TIME)),
    Quantity("c", _BARE, lambda c: [len(_bare_run(c))], 1, None, [2, 3], reach=(1025, LINE)),
    Quantity("N", "extract-bits", lambda c: [bits_in(c, "stego")], 1, None, [16384, 16385], [0],
             (1920 * 1080, TIME)),
    Quantity("m", "extract-bits", number_in("length"), 1, None, [127, 128], [0], (2**16 + 1, TIME)),
    Quantity("width", _IMAGE, number_in("width"), 1, None, reach=(2**16 + 1, LINE)),
    Quantity("height", _IMAGE, number_in("height"), 1, None, reach=(2**16 + 1, LINE)),
    Quantity("depth", _IMAGE, number_in("depth"), 8, 16, refused=[7, 9, 15, 17]),
    Quantity("a value", _IMAGE, lambda c: parse_numbers(c.argument("values")), 0, 65535,
             [255, 256], [256, 65536]),
    Quantity("a value of the key", _IMAGE, lambda c: parse_numbers(c.argument("colour_key")),
             0, None, [1, 2, 253, 254, 255, 256, 257, 65533, 65534, 65535, 65536],
             reach=(2**32 + 1, "no format stores more")),
    Quantity("samples", _IMAGE, _image_samples, 0, None, reach=(2**16 + 1, LINE)),
    Quantity("samples, N", "hide", lambda c: [_sample_count(c)], 480, None, [490], [479],
             (2**16 + 1, TIME)),
    Quantity("bytes of a message", "hide", lambda c: [bits_in(c, "payload") // 8], 0, 2**32 - 1,
             reach=(257, TIME)),
    Quantity("capacity − length", "hide", _room_left, 0, None, refused=[-1], reach=(257, TIME)),
    Quantity("−LEAST", "hide", lambda c: [max(0, -int(c.argument("least")))], 0, 2**31),
    Quantity("GREATEST", "hide", number_in("greatest"), -5, 2**31 - 1, [1, 255, 65535]),
    Quantity("a cost", "hide", _change_costs, 0, None, [255, 257],
             reach=(2**20 + 1, "totals stay below 2^31")),
]
# fmt: on
