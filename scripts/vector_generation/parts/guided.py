"""The guided decoder, clause by clause. Each case is asked as a decoding and as an embedding."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import count

from bitarray import bitarray

from stgen.conformance import adapter
from stgen.conformance.cases import Case
from stgen.conformance.protocol import (
    Fields,
    Json,
    parse_costs,
    parse_word,
    request_line,
    token,
    word_field,
)
from stgen.construction import n_and_k
from stgen.extensions.guided import plain, rules
from stgen.extensions.sizes import even_shape
from stgen.limits import MAX_CELLS, MAX_COST, MAX_LENGTH, MAX_LOOKAHEAD, MAX_PARAMETER
from stgen.notation import parse_shape, shape_text
from vector_generation.common import (
    EXAMPLE,
    case,
    code_of,
    expecting,
    explicit,
    listed,
    noisy,
    number,
    pick,
    seeded,
    sparse,
    text,
    with_blocks,
)
from vector_generation.coverage import Quantity, blocks_of, k_and_r, number_in, replied, steps_in
from vector_generation.quantities import TIME

Costs = str | Sequence[int | str]
"""The field itself, or the items to draw it from."""
Shows = Callable[[Fields], bool]
"""Says whether the fields of a decoding show what a case is about."""

_DECODING, _EMBEDDING = ("guided-decode",), ("guided-embed",)
_OPERATIONS = _DECODING + _EMBEDDING
_SEARCH = "G.2 G.3 G.4 G.5 G.7"
_SWEEP_CASES = 90
_MOST_WORKING_CELLS = 100
_ANY = range(1, MAX_COST + 1, 3)
_DEAR = (97, 110, 126, 127)
_MIXED = "3:2,1:1x3,2:1,1:2x2,4:1,2:3,1:1x2"
COSTS: dict[str, Costs] = {
    "equal": "equal",
    "ones": [1],
    "small": [1, 2, 3],
    "any": _ANY,
    "dear": _DEAR,
    "far-apart": [1, 127],
    "equal-bans": [1, 1, 1, "x"],
    "small-bans": [1, 2, 3, 5, 8, "x"],
    "dear-bans": [*_DEAR, 60, "x"],
    "gcd-2": [2, 4, 6, 126],
    "gcd-3": [6, 9, 15],
    "gcd-42": [84, 126],
    "gcd-127": [127],
    "gcd-bans": [20, 30, 50, 120, "x"],
    "gcd-1": [6, 10, 15],
}


def guided() -> Iterator[Case]:
    """The cases of the part `guided`, but for the refusals that every operation shares."""
    for family in _stages, _costs, _bans, _windows, _ranks, _list_sizes, _long_codes, _sweep:
        yield from family()
    yield from _refusals()


def _decoded(fields: Fields) -> Fields:
    return adapter.results(request_line("guided-decode", fields))


def _has_result(fields: Fields) -> bool:
    return "e" in _decoded(fields)


def _fields(label: str, code: Fields, L: Json, D: Json, costs: Costs) -> Fields:
    n, _ = n_and_k(parse_shape(token(code["shape"])))
    field = costs if isinstance(costs, str) else listed(f"{label}/costs", n, costs)
    return code | {"list_size": L, "lookahead": D, "costs": field, "c0": noisy(label, n)}


def both(
    name: str,
    flags: str,
    why: str,
    code: Fields,
    L: Json,
    D: Json,
    costs: Costs = "equal",
    c0: Fields | Shows | None = None,
    operations: Sequence[str] = _OPERATIONS,
) -> Iterator[Case]:
    """A decoding of `c0`, or of a word that shows an event or else has a result; its embedding."""
    drawn: Iterator[Fields] = (_fields(f"{name}/{i}", code, L, D, costs) for i in count())
    if callable(c0):
        drawn = filter(c0, drawn)
    elif c0 is None and "x" in costs:
        drawn = filter(_has_result, drawn)
    fields = next(drawn) | ({"c0": c0} if isinstance(c0, dict) else {})
    built = code_of(code)
    fields["cover"] = noisy(f"{name}/cover", built.n)
    difference = parse_word(token(fields["cover"])) ^ parse_word(token(fields["c0"]))
    fields["message"] = word_field(built.syndrome(difference))
    for operation in operations:
        made = case(f"{operation}/{name}", "guided", _SEARCH, flags, why, operation, **fields)
        yield replace(made, working=_working(made)) if operation in _DECODING else made


def _working(made: Case) -> Fields:
    """For a small decoding: its stages, and each one's traced table and list."""
    code, L, D = made.code(), int(made.argument("list_size")), int(made.argument("lookahead"))
    if code.n * max(L, 1 << D) > _MOST_WORKING_CELLS or not made.reply.startswith("ok"):
        return {}
    trace = plain.trace(code, made.word("c0"), _whole_costs(made), L, D)
    return {
        "stages": [[len(stage.bits), len(stage.checks)] for stage in rules.stages(code.shape)],
        "tables": [[*stage.table] for stage in trace],
        "lists": [[entry.to01() for entry in stage.entries] for stage in trace],
    }


def _stages() -> Iterator[Case]:
    why, costs = "The worked example.", "2,1,3,1,4,1,2,3,x,1,2,2"
    c0 = word_field(bitarray("000000 101101"))
    yield from both("example", "", why, seeded(EXAMPLE, b"example"), 2, 3, costs, c0)
    for name, shape, why in [
        ("shortest", "1:1", "The shortest code."),
        ("four", "2:2,2:2,1:3,3:1", "Four columns do not end a stage."),
        ("five", "3:2,4:1,1:4,2:3", "Five columns end a stage."),
        ("five-in-two", "1:1,2:1,1:2,1:1", "Two blocks make exactly five columns."),
        ("six", "1:1x9", "Three blocks make a stage."),
        ("short-last", "4:2,3:2,1:1", "The last stage has two columns."),
        ("long-second", "1:1,9:1,1:2,1:7,2:2", "A stage takes its last block whole."),
    ]:
        for D in 0, 2:
            code = explicit(shape, random_blocks=True)
            yield from both(f"stages-{name}-D{D}", "stage", why, code, 3, D, [1, 2, 3])
    for bits in 4, 5, 8, 9, 12, 17, 32, 33, 64, 65, 129, 256, 257:
        why, code = f"Stages of {bits} bits.", seeded(f"{bits}:5,{bits}:1x2,2:3")
        costs_here: Costs = _ANY if bits % 2 else "equal"
        yield from both(f"bits-{bits}", "stage word-size", why, code, 5, 3, costs_here)
    for bits in 33, 66, 130, 300:
        why, code = f"All {bits} bits of a stage are forbidden.", seeded(f"{bits}:2")
        yield from both(f"bans-{bits}", "ban word-size", why, code, 8, 4, items("x" * bits, 1, 2))
    for checks in 8, 9, 16, 17, 32, 33, 64, 65, 129, 300:
        why = f"Stages of {checks} checks, most of them outside the window."
        code = explicit(f"3:{checks},3:{checks},2:1", random_blocks=True)
        yield from both(f"checks-{checks}", "stage word-size", why, code, 6, 4, _ANY)
        why, code = "Only the last check of a wide stage is forbidden.", seeded(f"4:{checks},3:2")
        costs = items([1] * (6 + checks), "x", 1, 1)
        yield from both(f"ban-at-check-{checks}", "ban word-size", why, code, 9, 2, costs)


def items(first: Iterable[int | str], *more: int | str) -> str:
    return ",".join(map(str, [*first, *more]))


def _costs() -> Iterator[Case]:
    code = explicit(_MIXED, random_blocks=True)
    n, k = n_and_k(parse_shape(_MIXED))
    for name, costs in COSTS.items():
        why = "The costs are drawn from " + (costs if isinstance(costs, str) else items(costs[:7]))
        yield from both(f"costs-{name}", "cost", f"{why}.", code, 4, 5, costs)
    for bit in 0, k - 1, k, n - 1:
        why = f"The cost of bit {bit} alone lowers the gcd."
        costs = items(90 if t == bit else 60 for t in range(n))
        yield from both(f"gcd-by-bit-{bit}", "cost", why, code, 4, 5, costs)
    why, costs = (
        "The first cost is forbidden, and the others have a gcd.",
        items("x", *[50] * (n - 1)),
    )
    yield from both("gcd-after-ban", "cost ban", why, code, 4, 5, costs)
    why, costs = "Only the last of 300 costs lowers the gcd.", items([100] * 299, 50)
    yield from both("gcd-late", "cost", why, seeded("9:1x30"), 2, 4, costs)
    why = "Numbers may have leading zeros, and are decimal."
    padded = ["010", "09", "0127", f"{1:018}"]
    yield from both("leading-zeros", "form", why, code, text("010"), text("010"), padded)


def _bans() -> Iterator[Case]:
    shape = "4:2,3:2x3"
    code, k, r = explicit(shape, random_blocks=True), 13, 8
    kinds: dict[str, Costs] = {"equal": "equal", "dear": _DEAR, "forbidden": ["x"]}
    for name, costs in kinds.items():
        why = "A zero syndrome changes nothing, and is traced like any other."
        yield from both(f"zero-{name}", "constant", why, code, 4, 3, costs, sparse(k + r))
    for check in 0, 3, r - 1:
        why = f"Every bit is forbidden, and check {check} alone is not met."
        c0 = sparse(k + r, [k + check])
        yield from both(f"no-way-{check}", "ban", why, code, 4, 3, ["x"], c0)
    for name, costs, why in [
        ("information", items("x" * k, *[4, 6] * (r // 2)), "Only parity bits may change."),
        ("parity", items(range(1, k + 1), *"x" * r), "Only information bits may change."),
        ("stage", items([3] * 4, *"xxx", *[2] * 14), "A whole stage's bits are forbidden."),
        ("last-bits", items("121x12x21x11x" + "2" * r), "Each stage's last bit is forbidden."),
    ]:
        for L, D in (1, 8), (4, 1):
            yield from both(f"bans-{name}-L{L}", "ban", why, code, L, D, costs)

    def lost_by_the_search(fields: Fields) -> bool:
        return not _has_result(fields) and _has_result(fields | {"list_size": 200})

    def has_none(fields: Fields) -> bool:
        return not _has_result(fields)

    for L, D in (1, 0), (2, 2), (3, 1):
        why = "A solution exists, but the list runs empty."
        yield from both(f"lost-L{L}", "ban", why, code, L, D, [1, 2, "x"], lost_by_the_search)
    why = "The list holds every candidate, and no solution exists."
    yield from both("unsolvable", "ban", why, code, 2**k, 3, [1, "x", "x"], has_none)
    why = "Every cell that the search meets is 255, and one solution remains."
    code, costs = with_blocks("100 010 001"), "127,126,127,x,x,x"
    yield from both("full-cells", "ban cell", why, code, 8, 3, costs, sparse(6, [3, 4, 5]))


def _windows() -> Iterator[Case]:
    for D in range(14):
        why = f"Windows of {D} checks, which shorten at the end."
        code = explicit(f"3:2,2:3,1:1x3,3:{max(D - 6, 1)},2:1x2", random_blocks=True)
        yield from both(f"D-{D}", "window", why, code, 2, D, _DEAR if D % 2 else [1, 2, 3])
    for D in 5, 6, 7, 16, MAX_LOOKAHEAD:
        why = f"D = {D}, and r = 6."
        yield from both(f"D-{D}-of-6", "window", why, seeded(EXAMPLE), 1, D, _ANY)
    why = "A window of 16 checks."
    yield from both("D-16", "window range", why, seeded("2:15,4:1"), 1, 16, _DEAR)
    for i, (shape, D) in enumerate(
        [("12:17", 17), ("8:18", 18), ("4:9,6:10", 19), ("7:20", 20)], 1
    ):
        why = f"Rows fill a window of {D} checks, and each of its bits decides a rank."
        flags, code = "window range slow", seeded(shape)
        yield from both(f"deep-rows-{i}", flags, why, code, 1, D, operations=_EMBEDDING)
    for start, D in (7, 18), (15, 18), (61, 18), (6, 19):
        why = f"A window of {D} checks starts at check {start}, so it touches four bytes."
        flags, code = "window word-size slow", seeded(f"2:{start},6:{D}")
        yield from both(f"deep-at-{start}", flags, why, code, 1, D, operations=_EMBEDDING)
    why, code = "Rows fill a window of 17 checks.", seeded("3:17")
    yield from both("deep-rows", "window range", why, code, 1, 17, operations=_DECODING)
    why = "Exactly 2^28 cells, and a table whose sum passes 2^24."
    yield from both("D-17", "window limit range", why, seeded("1:16,2030:1"), 1, 17, _DEAR)
    for name, shape, D, costs in [
        ("ones", "5:1,1:1x135", 7, COSTS["equal"]),
        ("twos", "5:1,3:2x70", 5, COSTS["small-bans"]),
        ("sevens", "5:3,3:7x38", 8, _ANY),
        ("deep", "2:30,4:31,4:3,3:2", 11, COSTS["small"]),
    ]:
        why = "Windows and stages straddle machine words."
        code = explicit(shape, random_blocks=True)
        yield from both(f"straddle-{name}", "window word-size", why, code, 4, D, costs)
    for name, shape, D, why in [
        ("longest", "1:14,16368:1", 14, "Exactly 2^28 cells, at the greatest n."),
        ("deepest", "1:19,235:1", 20, "Exactly 2^28 cells, at the greatest D."),
        ("few-checks", "1:5,1019:1", 20, "The limit on cells counts r where D is greater."),
    ]:
        operations = _EMBEDDING if "2^28" in why else _OPERATIONS  # Such a trace is slow.
        code = seeded(shape)
        yield from both(f"cells-{name}", "limit range", why, code, 1, D, operations=operations)


def _ranks() -> Iterator[Case]:
    for i, (L, D) in enumerate([(1, 6), (3, 0), (3, 7), (12, 2), (12, 6), (60, 1), (60, 5)], 1):
        why = "Cells are full, and ranks and the spread of costs pass 255."
        code = explicit("4:7,3:6,5:9,3:5,2:6", random_blocks=True)
        yield from both(f"high-ranks-{i}", "cell rank", why, code, L, D, _DEAR)
    for total in 254, 255, 256:
        why = f"The cheapest way to a cell costs exactly {total}."
        costs = items([127, 127, 127, 126, total - 253])
        code = with_blocks("000 000")
        yield from both(f"cell-{total}", "cell", why, code, 2, 3, costs, sparse(5, [2, 3, 4]))
    for checks in 3, 259, 517:
        why = "The dearer of two candidates is the cheaper in a narrow integer."
        code, c0 = with_blocks("1" * checks), sparse(1 + checks, range(1, 1 + checks))
        costs = items([127] * checks, 126)
        yield from both(f"spread-{checks}", "rank range", why, code, 2, 0, costs, c0)
    why, code = "Over 2^8 checks of one stage change, and each counts.", with_blocks("1" * 700)
    yield from both(
        "many-checks", "rank range", why, code, 2, 0, "equal", sparse(701, range(1, 401))
    )
    for checks in 5, 20, 600:
        why = f"A short list keeps children whose ranks are {checks} dear changes apart."
        code, c0 = with_blocks("1" * checks, "1 1 1 1"), sparse(checks + 6, [checks + 5])
        costs = items([126, *[127] * (checks + 5)])
        yield from both(f"rank-gap-{checks}", "rank range", why, code, 64, 1, costs, c0)
    for size, checks in (2**8, 4), (2**15, 516), (2**16, 1032):
        why = f"The two candidates' costs lie on both sides of {size}."
        code, half = with_blocks("1" * checks), checks // 2
        costs, c0 = items([126, *[127] * checks]), sparse(1 + checks, range(1, 1 + half))
        yield from both(f"costs-around-{size}", "rank range", why, code, 2, 0, costs, c0)
    for bit in 0, 7, 31, 63, 64, 255, 1024:
        k = bit + 3
        rows = sparse(2 * k, range(2 * bit, 2 * bit + 4))
        code, c0 = {"shape": f"{k}:2", "source": {"matrix": rows}}, sparse(k + 2, [k, k + 1])
        for L in 1, 4:
            why = f"The two cheapest errors are bits {bit} and {bit + 1}."
            yield from both(f"tie-at-{bit}-L{L}", "tie word-size", why, code, L, 2, "equal", c0)
    for L in 1, 2, 7, 16:
        why, code = "Rows of zeros make most ranks tie.", with_blocks("00 " * 6, "0 0 0 0", "11 00")
        yield from both(f"ties-L{L}", "tie", why, code, L, 2)


def _list_sizes() -> Iterator[Case]:
    def beats_greed(fields: Fields) -> bool:
        return _decoded(fields)["e"] != _decoded(fields | {"list_size": 2})["e"]

    code = explicit("3:3,2:4,1:3", random_blocks=True)
    for L in 63, 64, 65, 256, 257, 2**15, 2**16, 2**16 + 1, MAX_PARAMETER - 1, MAX_PARAMETER:
        why = f"L = {L}, and 2^k = 64."
        yield from both(f"L-{L}", "range threshold", why, code, L, 0, [1, 2, 3], beats_greed)
    for L, costs in (127, _ANY), (255, _DEAR), (256, "equal"), (257, [1, 2]), (1000, "equal"):
        why = f"The list is cut to {L} candidates at many bits."
        yield from both(f"cut-to-{L}", "range threshold", why, seeded("9:2,2:3x4"), L, 2, costs)
    why = "The list is cut to 2^16 + 1 candidates."
    flags, code = "range threshold slow", seeded("17:2")
    yield from both("cut-to-65537", flags, why, code, 2**16 + 1, 1, operations=_DECODING)


def _long_codes() -> Iterator[Case]:
    lowest_rate = shape_text(even_shape(256 * 12, 12, first_block_bits=10))
    rows: list[tuple[str, str, int, int, Costs, str]] = [
        ("preset", "14:1,1:1x493", 8, 5, "equal", "The shape of the preset 1001-507."),
        (
            "preset-costs",
            "14:1,4:1x197",
            4,
            4,
            [*_ANY, "x"],
            "1000-802, with a few bans.",
        ),
        ("lowest-rate", lowest_rate, 3, 4, "equal", "Rate 1/256: stages of hundreds of bits."),
        ("lowest-rate-costs", lowest_rate, 3, 4, [*_ANY, *"x" * 40], "The same, half forbidden."),
        ("heavy", "3:1,3:30x60", 4, 2, [126, 127], "Costs pass 2^16 in the middle of the search."),
        ("tallest", "16383:1", 1, 0, [2, 3, 3, 3], "The greatest n, in one stage."),
        ("widest", "2:4100", 2, 1, _DEAR, "Over 4096 checks in one stage."),
        ("dearest", "1:16383", 2, 0, [126, 127, 127], "Costs pass 10^6, which is no infinity."),
        ("most-stages", "2:3x300", 2, 2, "equal", "Over 256 stages, and over 256 changes."),
    ]
    for name, shape, L, D, costs, why in rows:
        yield from both(name, "range", why, seeded(shape), L, D, costs)


def _sweep() -> Iterator[Case]:
    """Small codes of every make, whose many selections meet what no aimed case foresees."""
    sizes = [f"{k}:{n}" for k in (1, 1, 2, 3, 4, 7) for n in (1, 1, 2, 3, 5)]
    for i in range(1, _SWEEP_CASES + 1):
        label = f"sweep/{i}"
        v = pick(f"{label}/v", [2, 3, 5, 8, 14])
        shape = ",".join(pick(f"{label}/{j}", sizes) for j in range(v))
        code = explicit(shape, random_blocks=True) if i % 4 else seeded(shape, label.encode())
        L, D = pick(f"{label}/L", [1, 2, 3, 4, 7, 16, 33]), pick(f"{label}/D", range(8))
        costs = [*COSTS.values()][i % len(COSTS)]
        yield from both(label, "mixed", "Random blocks and parameters.", code, L, D, costs)


def _refusals() -> Iterator[Case]:
    """Clause G.1. The words are zero, so a short cut for a zero syndrome must not come first."""
    fields: Fields
    faults: list[tuple[str, str, str, Fields]] = []
    for D in MAX_LOOKAHEAD + 1, 32, 64, 256 + 3, 2**16 + 3, 2**32 + 3, 10**18 - 1:
        faults.append((f"D-{D}", "limit", f"D = {D}, though r is small.", {"lookahead": number(D)}))
    for cost in 0, MAX_COST + 1, 255, 256, 257, 2**16 + 1, 2**32 + 1, 10**18 - 1:
        for bit in 0, 11:
            costs = items(cost if t == bit else 1 for t in range(12))
            kind, why = "limit" if cost else "parameter", f"Bit {bit} costs {cost}."
            faults.append((f"cost-{cost}-at-{bit}", kind, why, {"costs": costs}))
    for cost in 0, MAX_COST + 1:
        kind, why = "limit" if cost else "parameter", "Costs are checked before they are divided."
        faults.append((f"costs-all-{cost}", kind, why, {"costs": items([cost] * 12)}))
    for size in 1, 6, 11, 13, 12 + 2**8:
        why = f"There are {size} costs, not 12."
        faults.append((f"{size}-costs", "length", why, {"costs": listed("costs", size, [1])}))
    ones = items([1] * 11)
    bad = "X", "xx", "1x", "x1", "+1", "-1", "1.0", "1e0", "0x1", "1_0", "inf", "equal"
    forms = [f"{ones},{item}" for item in (*bad, f"{1:019}")]
    forms += [f"{ones},1,", f",{ones},1", f"{ones},,1", f"{ones};1", "Equal", "equals", "equal,1"]
    for i, form in enumerate(forms, 1):
        faults.append((f"costs-form-{i}", "encoding", f"{form} is no costs.", {"costs": form}))
    for n, r, D in (257, 20, 20), (8193, 15, 15), (8193, 15, 20), (4096, 20, 20), (257, 200, 20):
        why = f"n = {n}, r = {r} and D = {D} are past the limit on cells."
        fields = seeded(f"1:{r - 1},{n - r - 1}:1") | {"lookahead": D, "message": sparse(r)}
        fields |= {"cover": sparse(n), "c0": sparse(n)}
        faults.append((f"cells-{n}-{r}-{D}", "limit", why, fields))
    valid = _fields("", seeded(EXAMPLE), 2, 3, "equal")
    valid |= {"c0": sparse(12), "cover": sparse(12), "message": sparse(6)}
    for name, kind, why, fields in faults:
        for operation in _OPERATIONS:
            label, given = f"invalid/{operation}/{name}", valid | fields
            made = case(label, "guided", "G.1 7.2", "invalid", why, operation, **given)
            yield expecting(kind, made)


def _whole_costs(made: Case) -> rules.WholeCosts:
    return parse_costs(made.argument("costs"), sum(k_and_r(made)))


def _given_costs(made: Case) -> set[int]:
    return {cost for cost in _whole_costs(made) if cost is not None}


def _stages_of(made: Case) -> list[rules.Stage]:
    return rules.stages(tuple(blocks_of(made)))


def _window(made: Case) -> int:
    return min(int(made.argument("lookahead")), k_and_r(made)[1])


def _cells(made: Case) -> list[int]:
    return [sum(k_and_r(made)) << _window(made)]


def _total(made: Case) -> list[int]:
    costs = rules.reduced(_whole_costs(made))
    return [sum(costs[bit] or 0 for bit in parse_word(replied(made, "e")).search(1))]


_BOTH = " ".join(_OPERATIONS)
_N = MAX_LENGTH

# fmt: off
QUANTITIES = [
    Quantity("n", _BOTH, lambda c: [sum(k_and_r(c))], 2, _N, refused=[_N + 1]),
    Quantity("L", _BOTH, number_in("list_size"), 1, MAX_PARAMETER, [256, 2**16],
             [0, MAX_PARAMETER + 1, 2**32 + 2]),
    Quantity("D", _BOTH, number_in("lookahead"), 0, MAX_LOOKAHEAD, [8, 9, 16, 17], [21, 2**32 + 3]),
    Quantity("checks of a window", _BOTH, lambda c: [_window(c)], 0, MAX_LOOKAHEAD, [8, 9, 16],
             reach=(17, TIME)),
    Quantity("n·2^min(D, r)", _BOTH, _cells, 2, MAX_CELLS, refused=[MAX_CELLS + 2**15, 2**32]),
    Quantity("a cost", _BOTH, _given_costs, 1, MAX_COST, refused=[0, 128, 257, 2**32 + 1]),
    Quantity("the costs' gcd", _BOTH, lambda c: [math.gcd(*_given_costs(c)) or 1], 1, MAX_COST),
    Quantity("stages", _BOTH, lambda c: [len(_stages_of(c))], 1, None, reach=(1025, TIME)),
    Quantity("bits of a stage", _BOTH, lambda c: [len(s.bits) for s in _stages_of(c)], 1, _N - 1,
             [32, 33, 64, 65, 256, 257]),
    Quantity("checks of a stage", _BOTH, lambda c: [len(s.checks) for s in _stages_of(c)], 1,
             _N - 1, [8, 9, 16, 17, 32, 33, 64, 65], reach=(4097, TIME)),
    Quantity("sum of a table", "guided-decode", steps_in("table_sums"), 0, None,
             reach=(2**24 + 1, TIME)),
    Quantity("candidates of a list", "guided-decode", steps_in("sizes"), 1, MAX_PARAMETER,
             [255, 256, 257], reach=(2**16 + 1, TIME)),
    Quantity("cost of e", "guided-decode", _total, 0, None,
             reach=(2**17, TIME)),
]
# fmt: on
