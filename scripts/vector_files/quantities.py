"""The quantities that the specification lets vary, and how to measure each on a case."""

from itertools import pairwise
from math import comb, gcd

from stgen.conformance.cases import Case
from stgen.conformance.protocol import parse_costs, parse_integers, parse_numbers, parse_word
from stgen.construction import stream_input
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
    Reach,
    bits_in,
    blocks_of,
    k_and_r,
    message_bytes,
    number_in,
    replied,
    steps_in,
)

_FIRST = slice(0, 1)
_LATER = slice(1, None)
"""Which blocks of the shape a measure reads."""
_HEAVIEST_PATTERN = 21
"""A greater weight is past the limit on patterns, or adds none."""
_RATE_FACTOR = 8 * version1.BLOCK_SAMPLES
"""What version 1 multiplies a message's bytes by, on the way to its rate."""


# Fields of the request and the reply


def _bits_of(name: str) -> Measure:
    return lambda case: [bits_in(case, name)]


def _bytes_of(name: str) -> Measure:
    return lambda case: [bits_in(case, name) // 8]


def _numbers_in(name: str) -> Measure:
    return lambda case: parse_numbers(case.argument(name))


def _request_bytes(case: Case) -> list[int]:
    return [len(case.request + "\n")]


def _revealed_bytes(case: Case) -> list[int]:
    return [message_bytes(case)]


# Codes


def _n(case: Case) -> int:
    k, r = k_and_r(case)
    return k + r


def _code_length(case: Case) -> list[int]:
    return [_n(case)]


def _block_count(case: Case) -> list[int]:
    return [len(blocks_of(case))]


def _shape_runs(case: Case) -> list[int]:
    return [len(case.argument("shape").split(","))]


def _k_i(blocks: slice) -> Measure:
    return lambda case: [k_i for k_i, _ in blocks_of(case)[blocks]]


def _n_i(blocks: slice) -> Measure:
    return lambda case: [n_i for _, n_i in blocks_of(case)[blocks]]


def _later_widths(case: Case) -> list[int]:
    return [k_i + n_i for k_i, n_i in blocks_of(case)[_LATER]]


def _matrix_bits(case: Case) -> list[int]:
    k, r = k_and_r(case)
    return [k * r]


def _matrix_bytes(case: Case) -> list[int]:
    k, r = k_and_r(case)
    return [(k * r + 7) // 8]


def _seed_bytes(case: Case) -> list[int]:
    kind, _, digits = case.argument("source").partition(":")
    return [len(digits) // 2] if kind == "seed" else []


def _absorbed(case: Case) -> list[int]:
    shape = tuple(blocks_of(case))
    return [len(stream_input(shape, bytes(size))) for size in _seed_bytes(case)]


def _n_and_r(case: Case) -> tuple[int, int]:
    n = int(case.argument("cover_length"))
    r = int(case.argument("message_length"))
    return n, r


def _low_rate_margin(case: Case) -> list[int]:
    n, r = _n_and_r(case)
    return [20 * r - n]


def _high_rate_margin(case: Case) -> list[int]:
    n, r = _n_and_r(case)
    return [4 * n - 5 * r]


# Algorithm 2 and Theorem 1


def _distinct_widths(case: Case, blocks: slice) -> set[int]:
    return {k_i + n_i for k_i, n_i in blocks_of(case)[blocks]}


def _binomials(blocks: slice, limit: str) -> Measure:
    def measure(case: Case) -> list[int]:
        w = int(case.argument(limit))
        return [comb(width, min(w, width // 2)) for width in _distinct_widths(case, blocks)]

    return measure


def _pattern_count(width: int, w: int) -> int:
    return sum(comb(width, weight) for weight in range(w + 1))


def _patterns(blocks: slice, limit: str) -> Measure:
    def measure(case: Case) -> list[int]:
        w = min(int(case.argument(limit)), _HEAVIEST_PATTERN)
        return [_pattern_count(width, w) for width in _distinct_widths(case, blocks)]

    return measure


def _rises(case: Case) -> list[int]:
    limits_of = steps_in("limits")
    return [later - earlier for earlier, later in pairwise(limits_of(case))]


def _error_weight(case: Case) -> list[int]:
    return [parse_word(replied(case, "e")).count()]


# The guided decoder


def _whole_costs(case: Case) -> rules.WholeCosts:
    return parse_costs(case.argument("costs"), _n(case))


def _given_costs(case: Case) -> set[int]:
    return {cost for cost in _whole_costs(case) if cost is not None}


def _costs_gcd(case: Case) -> list[int]:
    divisor = gcd(*_given_costs(case))  # 0 if every bit is forbidden.
    return [max(divisor, 1)]


def _total_cost(case: Case) -> list[int]:
    costs = rules.divided_by_gcd(_whole_costs(case))
    error = parse_word(replied(case, "e"))
    paid = [costs[bit] for bit in error.search(1)]
    return [sum(cost for cost in paid if cost is not None)]


def _stages(case: Case) -> list[rules.Stage]:
    return rules.stages(tuple(blocks_of(case)))


def _stage_count(case: Case) -> list[int]:
    return [len(_stages(case))]


def _stage_bits(case: Case) -> list[int]:
    return [len(stage.bits) for stage in _stages(case)]


def _stage_checks(case: Case) -> list[int]:
    return [len(stage.checks) for stage in _stages(case)]


def _window(case: Case) -> int:
    _, r = k_and_r(case)
    return min(int(case.argument("lookahead")), r)


def _window_checks(case: Case) -> list[int]:
    return [_window(case)]


def _table_cells(case: Case) -> list[int]:
    return [_n(case) << _window(case)]


# Container version 1


def _rate_numerator(case: Case) -> list[int]:
    return [_RATE_FACTOR * message_bytes(case)]


def _rate(case: Case) -> list[int]:
    return [version1.block_bits(bits_in(case, "low_bits"), message_bytes(case))]


def _layout(case: Case) -> list[CoverBlock]:
    return version1.blocks(bits_in(case, "low_bits"), message_bytes(case))


def _message_blocks(case: Case) -> list[int]:
    _header, *body = _layout(case)
    return [len(body)]


def _block_places(case: Case) -> list[int]:
    return [block.n for block in _layout(case)]


def _places_in_use(case: Case) -> list[int]:
    return [sum(_block_places(case))]


# Container version 2


def _spread(case: Case) -> int:
    header = bytes.fromhex(str(case.working["header"]))
    _version, spread, *_ = header
    return spread


def _header_spread(case: Case) -> list[int]:
    return [_spread(case)]


def _body(case: Case) -> list[CoverBlock]:
    if "runs" not in case.working:
        raise LookupError("the message is of version 1")
    return version2.body_blocks(bits_in(case, "low_bits"), message_bytes(case), _spread(case))


def _header_places(case: Case) -> list[int]:
    return [_body(case)[0].places.start]


def _place_count(blocks: list[CoverBlock]) -> int:
    return int(blocks[-1].places.stop - blocks[0].places.start)


def _body_places(case: Case) -> list[int]:
    return [_place_count(_body(case))]


def _body_blocks(case: Case) -> list[int]:
    return [len(_body(case))]


def _body_r(case: Case) -> list[int]:
    return [_body(case)[0].r]


def _body_n(case: Case) -> list[int]:
    return [_body(case)[0].n]


def _blocks_times_places(case: Case) -> list[int]:
    blocks = _body(case)
    return [len(blocks) * _place_count(blocks)]


def _folded(case: Case) -> list[int]:
    return [block.place_count - block.n for block in _body(case)]


def _padding(case: Case) -> list[int]:
    carried = sum(block.r for block in _body(case))
    needed = version2.body_bits(message_bytes(case))
    return [version2.LAYERS * (carried - needed)]


# Samples without a container


def _bare_blocks(case: Case) -> list[int]:
    blocks = bare.blocks(bits_in(case, "low_bits"), int(case.argument("length")))
    return [len(blocks)]


def _bare_room(case: Case) -> list[int]:
    N = bits_in(case, "low_bits")
    greatest_m = version2.LAYERS * (3 * N // 4)
    return [greatest_m - int(case.argument("length"))]


# Images and hiding


def _image_samples(case: Case) -> list[int]:
    samples = replied(case, "sequence")
    if samples == "none":
        return [0]
    return [len(samples.split(","))]


def _sample_count(case: Case) -> int:
    return len(parse_integers(case.argument("samples")))


def _cover_samples(case: Case) -> list[int]:
    return [_sample_count(case)]


def _room_left(case: Case) -> list[int]:
    capacity = version1.capacity(_sample_count(case))
    length = bits_in(case, "payload") // 8
    return [capacity - length]


def _depth_below_zero(case: Case) -> list[int]:
    least = int(case.argument("least"))
    return [max(0, -least)]


def _change_costs(case: Case) -> list[int]:
    up = case.argument("up_costs").split(",")
    down = case.argument("down_costs").split(",")
    return [int(item) for item in set(up + down) if item.isdigit()]


_CODES = "matrix digest extract embed decode"
_DECODERS = "embed decode"
_LISTS = f"{_DECODERS} theorem1"
_GUIDED = "guided-decode guided-embed"
_IMAGE = "image-samples"
_BARE = "extract-samples"
LINE = "line"
TIME = "time"
_FEWEST_PAST = _pattern_count(width=1448, w=2)
"""A count of patterns just past `MAX_PATTERNS`."""

# fmt: off
QUANTITIES = [
    Quantity("n", f"{_CODES} theorem1", _code_length,
             least=2, most=MAX_LENGTH, refused=[MAX_LENGTH + 1]),
    Quantity("v", "digest extract embed decode", _block_count,
             least=1, most=MAX_LENGTH // 2),
    Quantity("runs in a shape's text", "digest", _shape_runs,
             least=1, most=MAX_LENGTH // 2),
    Quantity("runs in a shape's text", _LISTS, _shape_runs,
             least=1, most=MAX_LENGTH // 2, reach=Reach(257, TIME)),
    Quantity("v", "matrix theorem1", _block_count,
             least=1, most=MAX_LENGTH // 2, reach=Reach(256, TIME)),
    Quantity("k_1", f"{_CODES} theorem1", _k_i(_FIRST),
             least=1, most=MAX_LENGTH - 1, refused=[0, MAX_LENGTH]),
    Quantity("later k_i", f"{_CODES} theorem1", _k_i(_LATER),
             least=1, most=MAX_LENGTH - 3, refused=[0]),
    Quantity("n_1", "matrix digest extract theorem1", _n_i(_FIRST),
             least=1, most=MAX_LENGTH - 1, refused=[0, MAX_LENGTH]),
    Quantity("later n_i", "matrix digest extract theorem1", _n_i(_LATER),
             least=1, most=MAX_LENGTH - 3, edges=[64, 65], refused=[0]),
    Quantity("n_1", _DECODERS, _n_i(_FIRST),
             least=1, most=20, edges=[8, 9, 16, 17], refused=[21, 32, 64]),
    Quantity("later n_i", _DECODERS, _n_i(_LATER),
             least=1, most=20, edges=[8, 9, 16, 17], refused=[21, 32, 64]),
    Quantity("later k_i + n_i", _DECODERS, _later_widths,
             least=2, most=MAX_LENGTH - 2, edges=[32, 33, 64, 65, 128, 129]),
    Quantity("bits of P, k·r", "digest extract embed decode", _matrix_bits,
             least=1, most=2**26),
    Quantity("bits of P, k·r", "matrix", _matrix_bits,
             least=1, most=2**26, edges=[1087, 1088, 1089], reach=Reach(4_000_000, LINE)),
    Quantity("bytes that the digest absorbs", "digest", _matrix_bytes,
             least=1, most=2**23, edges=[135, 136, 137, 272]),
    Quantity("bytes of a seed", _CODES, _seed_bytes,
             least=0, most=None, reach=Reach(2**16 + 1, LINE)),
    Quantity("bytes that the stream absorbs", "matrix", _absorbed,
             least=38, most=None, edges=[135, 136, 137, 271, 272, 273],
             reach=Reach(2**16 + 1, LINE)),
    Quantity("bytes of a request, with its LF", "digest", _request_bytes,
             least=17, most=MAX_LINE),
    Quantity("L", _LISTS, number_in("list_size"),
             least=1, most=MAX_PARAMETER, edges=[256, 2**16],
             refused=[0, MAX_PARAMETER + 1, 2**32 + 2]),
    Quantity("w_1", _LISTS, number_in("start_limit"),
             least=0, most=MAX_PARAMETER, edges=[256, 2**16],
             refused=[MAX_PARAMETER + 1, 2**32 + 2]),
    Quantity("w_b", _LISTS, number_in("round_limit"),
             least=1, most=MAX_PARAMETER, edges=[256, 2**16],
             refused=[0, MAX_PARAMETER + 1, 2**32 + 2]),
    Quantity("w_i", "decode theorem1", steps_in("limits"),
             least=0, most=None, edges=[256, 2**16],
             reach=Reach(MAX_PARAMETER + 1, "it starts at w_1 and rises slowly")),
    Quantity("w_i − w_(i−1)", "decode", _rises,
             least=0, most=None, reach=Reach(17, TIME)),
    Quantity("entries of a list", "decode", steps_in("sizes"),
             least=1, most=None, edges=[256, 2**16],
             reach=Reach(2**20 + 1, "a port may run out of memory")),
    Quantity("a checksum", "decode", steps_in("checksums"),
             least=0, most=2**32 - 1, reach=Reach(2**31 + 1, "chance")),
    Quantity("wt(e)", "decode", _error_weight,
             least=0, most=None, reach=Reach(2000, "a decoder changes few bits")),
    Quantity("patterns of step 1, up to w_1", _DECODERS, _patterns(_FIRST, "start_limit"),
             least=1, most=MAX_PATTERNS, refused=[_FEWEST_PAST]),
    Quantity("patterns of a later step", _DECODERS, _patterns(_LATER, "round_limit"),
             least=3, most=MAX_PATTERNS, refused=[_FEWEST_PAST]),
    Quantity("greatest binomial of V_1", "theorem1", _binomials(_FIRST, "start_limit"),
             least=1, most=None, reach=Reach(2**1024, TIME)),
    Quantity("greatest binomial of a later V_i", "theorem1", _binomials(_LATER, "round_limit"),
             least=2, most=None, reach=Reach(2**1024, TIME)),
    Quantity("r_alg", "theorem1", steps_in("r_alg"),
             least=1, most=None, reach=Reach(257, TIME)),
    Quantity("n", "size", number_in("cover_length"),
             least=2, most=MAX_LENGTH, refused=[0, 1, MAX_LENGTH + 1]),
    Quantity("r", "size", number_in("message_length"),
             least=1, most=4 * MAX_LENGTH // 5, refused=[0, 4 * MAX_LENGTH // 5 + 1]),
    Quantity("20·r − n", "size", _low_rate_margin,
             least=0, most=245_756, refused=[-1]),
    Quantity("4·n − 5·r", "size", _high_rate_margin,
             least=0, most=61_436, refused=[-1]),
    Quantity("n", "size2", number_in("cover_length"),
             least=2, most=MAX_LENGTH, refused=[1, MAX_LENGTH + 1]),
    Quantity("r", "size2", number_in("message_length"),
             least=1, most=MAX_LENGTH - 1, refused=[0, MAX_LENGTH]),
    Quantity("bytes of a key", "reveal", _bytes_of("key"),
             least=1, most=None, edges=[64, 65], refused=[0],
             reach=Reach(2**16 + 1, "each key is slow to stretch")),
    Quantity("samples, N", "reveal", _bits_of("low_bits"),
             least=480, most=None, edges=[489, 490, 2**16], refused=[0, 479],
             reach=Reach(4_000_000, LINE)),
    Quantity("bytes of a message", "reveal", _revealed_bytes,
             least=0, most=2**32 - 1, edges=[48, 49, 56, 57, 255, 256], reach=Reach(2**18, LINE)),
    Quantity("8·length·2000", "reveal", _rate_numerator,
             least=0, most=_RATE_FACTOR * (2**32 - 1), reach=Reach(2**32 + 1, LINE)),
    Quantity("M", "reveal", _rate,
             least=100, most=1600, edges=[101, 255, 256]),
    Quantity("blocks of a message", "reveal", _message_blocks,
             least=0, most=None, edges=[1, 2], reach=Reach(1024, LINE)),
    Quantity("places of a block", "reveal", _block_places,
             least=10, most=None, edges=[2000],
             reach=Reach(3990, "the last block is shorter than two full ones")),
    Quantity("places in use", "reveal", _places_in_use,
             least=480, most=None, edges=[1024], reach=Reach(2**21, LINE)),
    Quantity("n", _GUIDED, _code_length,
             least=2, most=MAX_LENGTH, refused=[MAX_LENGTH + 1]),
    Quantity("L", _GUIDED, number_in("list_size"),
             least=1, most=MAX_PARAMETER, edges=[256, 2**16],
             refused=[0, MAX_PARAMETER + 1, 2**32 + 2]),
    Quantity("D", _GUIDED, number_in("lookahead"),
             least=0, most=MAX_LOOKAHEAD, edges=[8, 9, 16, 17], refused=[21, 2**32 + 3]),
    Quantity("checks of a window", _GUIDED, _window_checks,
             least=0, most=MAX_LOOKAHEAD, edges=[8, 9, 16], reach=Reach(17, TIME)),
    Quantity("n·2^min(D, r)", _GUIDED, _table_cells,
             least=2, most=MAX_CELLS, refused=[MAX_CELLS + 2**15, 2**32]),
    Quantity("a cost", _GUIDED, _given_costs,
             least=1, most=MAX_COST, refused=[0, 128, 257, 2**32 + 1]),
    Quantity("the costs' gcd", _GUIDED, _costs_gcd,
             least=1, most=MAX_COST),
    Quantity("stages", _GUIDED, _stage_count,
             least=1, most=None, reach=Reach(1025, TIME)),
    Quantity("bits of a stage", _GUIDED, _stage_bits,
             least=1, most=MAX_LENGTH - 1, edges=[32, 33, 64, 65, 256, 257]),
    Quantity("checks of a stage", _GUIDED, _stage_checks,
             least=1, most=MAX_LENGTH - 1, edges=[8, 9, 16, 17, 32, 33, 64, 65],
             reach=Reach(4097, TIME)),
    Quantity("sum of a table", "guided-decode", steps_in("table_sums"),
             least=0, most=None, reach=Reach(2**24 + 1, TIME)),
    Quantity("candidates of a list", "guided-decode", steps_in("sizes"),
             least=1, most=MAX_PARAMETER, edges=[255, 256, 257], reach=Reach(2**16 + 1, TIME)),
    Quantity("cost of e", "guided-decode", _total_cost,
             least=0, most=None, reach=Reach(2**17, TIME)),
    Quantity("samples, N", "reveal-any", _bits_of("low_bits"),
             least=480, most=None, edges=[489, 490, 1024, 2**16], refused=[0, 479],
             reach=Reach(2 * MAX_LINE - 128, LINE)),
    Quantity("spread", "reveal-any", _header_spread,
             least=0, most=8, edges=version2.SPREADS[1:], refused=[1, 9]),
    Quantity("bytes of a message", "reveal-any", _revealed_bytes,
             least=0, most=2**32 - 1, edges=[49, 50, 57, 58, 255, 256],
             reach=Reach(2**16 + 1, TIME)),
    Quantity("H", "reveal-any", _header_places,
             least=120, most=None, edges=[255, 256, 257, 6144, 6145], reach=Reach(11_584, LINE)),
    Quantity("the body's P", "reveal-any", _body_places,
             least=128, most=None, edges=[16384, 16385], reach=Reach(2**19, TIME)),
    Quantity("the body's c", "reveal-any", _body_blocks,
             least=1, most=None, edges=[2, 3], reach=Reach(257, TIME)),
    Quantity("the body's r", "reveal-any", _body_r,
             least=32, most=1024, edges=[64]),
    Quantity("the body's n", "reveal-any", _body_n,
             least=128, most=16384, edges=[8191, 8192]),
    Quantity("t·P", "reveal-any", _blocks_times_places,
             least=128, most=None, reach=Reach(2**27, TIME)),
    Quantity("places of a block past n", "reveal-any", _folded,
             least=0, most=None, edges=[1, 8192], reach=Reach(2**15, TIME)),
    Quantity("bits of padding", "reveal-any", _padding,
             least=0, most=None, edges=[2, 4], reach=Reach(9, "there are fewer than 2·c")),
    Quantity("bytes of a seed", _BARE, _bytes_of("seed"),
             least=0, most=None, edges=[122, 123, 124], reach=Reach(2**16 + 1, LINE)),
    Quantity("samples, N", _BARE, _bits_of("low_bits"),
             least=2, most=None, edges=[16384, 16385], refused=[0, 1],
             reach=Reach(1920 * 1080, LINE)),
    Quantity("m", _BARE, number_in("length"),
             least=1, most=None, edges=[2, 2048, 2049], refused=[0, 2**32 + 8],
             reach=Reach(2**21, LINE)),
    Quantity("greatest m − m", _BARE, _bare_room,
             least=0, most=None, edges=[1], refused=[-1], reach=Reach(2**17, TIME)),
    Quantity("c", _BARE, _bare_blocks,
             least=1, most=None, edges=[2, 3], reach=Reach(1025, LINE)),
    Quantity("N", "extract-bits", _bits_of("stego"),
             least=1, most=None, edges=[16384, 16385], refused=[0], reach=Reach(1920 * 1080, TIME)),
    Quantity("m", "extract-bits", number_in("length"),
             least=1, most=None, edges=[127, 128], refused=[0], reach=Reach(2**16 + 1, TIME)),
    Quantity("width", _IMAGE, number_in("width"),
             least=1, most=None, reach=Reach(2**16 + 1, LINE)),
    Quantity("height", _IMAGE, number_in("height"),
             least=1, most=None, reach=Reach(2**16 + 1, LINE)),
    Quantity("depth", _IMAGE, number_in("depth"),
             least=8, most=16, refused=[7, 9, 15, 17]),
    Quantity("a value", _IMAGE, _numbers_in("values"),
             least=0, most=65535, edges=[255, 256], refused=[256, 65536]),
    Quantity("a value of the key", _IMAGE, _numbers_in("colour_key"),
             least=0, most=None, edges=[1, 2, 253, 254, 255, 256, 257, 65533, 65534, 65535, 65536],
             reach=Reach(2**32 + 1, "no format stores more")),
    Quantity("samples", _IMAGE, _image_samples,
             least=0, most=None, reach=Reach(2**16 + 1, LINE)),
    Quantity("samples, N", "hide", _cover_samples,
             least=480, most=None, edges=[490], refused=[479], reach=Reach(2**16 + 1, TIME)),
    Quantity("bytes of a message", "hide", _bytes_of("payload"),
             least=0, most=2**32 - 1, reach=Reach(257, TIME)),
    Quantity("capacity − length", "hide", _room_left,
             least=0, most=None, refused=[-1], reach=Reach(257, TIME)),
    Quantity("−LEAST", "hide", _depth_below_zero,
             least=0, most=2**31),
    Quantity("GREATEST", "hide", number_in("greatest"),
             least=-5, most=2**31 - 1, edges=[1, 255, 65535]),
    Quantity("a cost", "hide", _change_costs,
             least=0, most=None, edges=[255, 257],
             reach=Reach(2**20 + 1, "totals stay below 2^31")),
]
# fmt: on
