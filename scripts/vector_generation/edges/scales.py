"""Counts that no limit names, each past the sizes of a buffer, and random codes of every scale."""

from collections.abc import Iterator
from itertools import islice, product

from stgen.bits import indicator
from stgen.conformance.cases import Case
from stgen.conformance.protocol import Fields, word_field
from stgen.construction import n_and_k, stairs
from stgen.notation import parse_shape
from vector_generation.common import (
    asked,
    expecting,
    explicit,
    parameters,
    pick,
    seeded,
    sparse,
    with_ones,
    words_for,
)
from vector_generation.edges.codes import LONGEST
from vector_generation.edges.decoding import both
from vector_generation.parts import guided
from vector_generation.parts.guided import COSTS, Costs, items

_SWEEP_CASES = 30
_SWEEP_COSTS: list[Costs] = ["equal", [1, 2], range(1, 128, 9), [*[3, 5] * 40, "x"]]
_MOST_GIVEN_BITS = 2500


def scales() -> Iterator[Case]:
    """Cases of every part that takes a shape."""
    for family in (
        _given_matrices,
        _runs,
        _heights,
        _failing_bans,
        _list_counts,
        _guided_counts,
        _theorem1,
        _sizes,
    ):
        yield from family()
    yield from _sweep()


def _given_matrices() -> Iterator[Case]:
    for label, shape in {
        "long": "1:1x1100",
        "tall": "9000:1,7000:2",
        "wide": "2:9000,3:70",
    }.items():
        steps = stairs(parse_shape(shape))
        corners = [(rows.stop - 1, columns.start) for rows, columns in steps[-3:]]
        words = words_for(label, shape)
        why = "A large given matrix, with ones on its last stairs."
        fields = with_ones(shape, corners) | words
        for operation in "digest", "extract":
            yield expecting(None, asked(f"given-{label}", "3.2", "range", why, operation, fields))
        rows, columns = steps[-1]
        ends = product({rows.start, (rows.start + rows.stop) // 2, rows.stop - 1}, (0, -1))
        for row, column in sorted({(row, end % columns.start) for row, end in ends}):
            why = f"The only 1 below the stairs is in row {row}, column {column}."
            fields, name = with_ones(shape, [(row, column)]), f"stray-{label}-{row}-{column}"
            yield expecting("matrix", asked(name, "3.2 7.2", "invalid", why, "digest", fields))
    shape, ones = "1:1x300", [(t, j) for t in range(300) for j in (t, t + 1 + t % 7) if j < 300]
    why = "A given matrix of over 256 blocks."
    yield from both("given-long", "3.2 5.4", "range", why, with_ones(shape, ones), (2, 1, 1))
    yield from guided.both("given-long", "range", why, with_ones(shape, ones), 2, 3, [1, 2])


def _runs() -> Iterator[Case]:
    shape, why = ",".join(["1:1,2:1"] * 130), "A shape of over 256 runs."
    yield from both("many-runs", "3.1 5.4", "range", why, seeded(shape), (1, 1, 1))
    fields: Fields = {"shape": shape, **parameters(3, 1, 1)}
    yield asked("many-runs", "3.1 6.1", "range", why, "theorem1", fields)
    for name, faulty, kind in [
        ("many-runs", ",".join(["8:8"] * 1024) + ",1:1", "limit"),
        ("late-zero", f"{shape},0:1", "shape"),
        ("late-letter", f"{shape}z", "shape"),
    ]:
        why = "Only the last of many runs is at fault."
        yield expecting(
            kind, asked(f"{name}-last", "3.1 7.1", "invalid", why, "digest", seeded(faulty))
        )


def _heights() -> Iterator[Case]:
    for k in 8, 16, 31, 32, 33, 63, 64, 65, 128, 256:
        why = f"A first block and a later one of exactly {k} rows."
        code = seeded(f"{k}:2,{k}:2,1:1")
        yield from both(f"rows-{k}", "5.3 5.4", "word-size", why, code, (1, 1, 2), None, ["decode"])


def _failing_bans() -> Iterator[Case]:
    """A huge cost that stands for a ban overflows, or cancels, when it is paid many times."""
    for checks in 2, 3, 4, 8, 16, 32, 64, 256, 1024:
        why = f"The cheaper candidate fails exactly {checks} forbidden checks of one stage."
        code: Fields = {
            "shape": f"1:{checks}",
            "source": {"matrix": word_field(~indicator(checks))},
        }
        c0, costs = sparse(1 + checks, [0]), items([9], *"x" * checks)
        for D in (0, 2) if checks < 64 else (0,):
            name = f"failing-{checks}-D{D}"
            yield from guided.both(name, "ban range", why, code, 2, D, costs, c0, ["guided-decode"])
    shape = "4:2,3:2x3"
    code = explicit(shape, random_blocks=True)
    for ones in [2], [20], [5, 9], [0, 13, 19]:
        why, name = "Only the bits of one solution may change.", f"only-{ones[0]}"
        costs = items(3 + t % 2 if t in ones else "x" for t in range(21))
        yield from guided.both(name, "ban", why, code, 8, 2, costs, sparse(21, ones))
    why = "The search loses its way, though the parity bits alone would do."
    code, costs = with_ones("1:4,1:1", [(0, 0), (0, 4)]), "1,x,9,1,1,1,x"
    for made in guided.both("lost-easily", "ban", why, code, 1, 1, costs, sparse(7, [2])):
        yield expecting("not-found", made)


def _list_counts() -> Iterator[Case]:
    blocks = islice(product(range(1, 8), repeat=3), 260)
    ones = [
        (3 * i + t, 3 * i + j)
        for i, rows in enumerate(blocks)
        for t, j in product(range(3), repeat=2)
        if rows[t] >> j & 1
    ]
    why, code = "Over 256 blocks of one size, no two alike.", with_ones("3:3x260", ones)
    yield from both("many-tables", "5.4", "range", why, code, (1, 2, 3), sparse(1560), ["decode"])
    why, code = (
        "Over 64 sizes of block.",
        seeded(",".join(f"{k}:{n}" for k, n in product(range(1, 18), range(1, 5)))),
    )
    yield from both("many-sizes", "5.4", "range", why, code, (1, 0, 2))
    for checks in 12, 17:
        c0, why = sparse(checks + 1, range(1, checks + 1)), f"Step 1 is repeated {checks} times."
        code = with_ones(f"1:{checks}", [])
        yield from both(f"repeats-first-{checks}", "5.5", "repeat", why, code, (1, 0, 1), c0)
        c0, why = sparse(checks + 3, range(3, checks + 3)), f"Step 2 is repeated {checks} times."
        code, limits = with_ones(f"1:1,1:{checks}", []), (1, 0, checks)
        yield from both(f"repeats-later-{checks}", "5.5", "repeat", why, code, limits, c0)
    why = "The weights in one list lie over 64 apart."
    code, c0 = with_ones("1:9x9", [(0, j) for j in range(81)]), sparse(90, range(9, 89))
    yield from both("weights-apart", "5.4 5.7", "range", why, code, (1, 99, 9), c0)
    why = "Over 256 entries are the lightest."
    code = with_ones("20:1x2", [(t, t // 20) for t in range(40)])
    yield from both("many-ties", "5.7", "tie range", why, code, (1, 2, 1), sparse(42, [40, 41]))
    why, code = "A long list lasts for many steps.", seeded("12:1,1:1x24")
    yield from both("lasting-list", "5.6", "range threshold", why, code, (3000, 3, 2))
    why, code = "A long list of long entries.", seeded("2000:1,3:2x2")
    yield from both("long-entries", "5.10", "range", why, code, (9, 1, 2))


def _guided_counts() -> Iterator[Case]:
    why, code = "Over 1024 stages, and over 4096 checks in them.", seeded("1:4x1100")
    yield from guided.both("thousand-stages", "range", why, code, 2, 1, [1, 2])
    why = "The greatest v, whose rows reach over 4096 checks ahead."
    embedding = ["guided-embed"]
    yield from guided.both(
        "most-blocks", "range slow", why, LONGEST, 2, 2, "equal", None, embedding
    )
    why = "Checks past 2^13 decide the result."
    code, costs = seeded("3:9000,2:3"), [1, 2]
    yield from guided.both("far-checks", "range", why, code, 32, 1, costs)
    why, code = "Over 256 information bits change.", seeded("1:1,1:1x600")
    costs_line = items([1] * 602, *"x" * 600)
    yield from guided.both("many-changes", "range ban", why, code, 8, 3, costs_line)
    why, code = "Over 256 candidates last for many stages.", seeded("8:1,1:1x40")
    yield from guided.both("lasting-list", "range threshold", why, code, 300, 3, [1, 2, 3])
    why, code = "Over 1024 candidates tie at the cut.", with_ones("13:1,1:1", [])
    yield from guided.both("many-ties", "range tie", why, code, 1200, 1)
    why, code = "A long list of long candidates.", seeded("3:1,2:1x60")
    yield from guided.both("long-entries", "range", why, code, 70, 4)
    why, code = "The tables take over 2^24 cells, and the last ones decide.", seeded("3:1,4:1x280")
    yield from guided.both("many-cells", "range window", why, code, 2, 14, "equal", None, embedding)
    for D in 10, 12, 13, 15:
        why, code = f"A window of {D} checks slides over many stages.", seeded("4:1,2:1x50")
        costs_here = COSTS["any" if D % 2 else "small"]
        yield from guided.both(f"slide-{D}", "window", why, code, 2, D, costs_here, None, embedding)
    for D in 16, 17, 18:
        why, code = f"A window of {D} checks slides.", seeded("4:3,2:3x7")
        yield from guided.both(f"slide-{D}", "window", why, code, 1, D, [5, 6, 9], None, embedding)


def _theorem1() -> Iterator[Case]:
    for name, shape, limits, why in [
        ("long-products", "300:1,300:1,1:1", (4, 301, 250), "Both factors have many terms."),
        ("long-run", "5:2,7:3x150", (50, 3, 4), "A long run, in which the limit stalls and rises."),
        ("rising", "1:1x300", (2**20, 0, 1), "The limit rises over 256 times."),
        ("r-alg-1024", "1000:4800", (1, 1900, 1), "r_alg is above 1024."),
        ("later-at-L", "2:1,2:1,2:1", (16, 9, 3), "The second size is exactly L."),
        ("later-below-L", "2:1,2:1,2:1", (17, 9, 3), "The second size is L - 1."),
        ("later-count-one", "2:1,3:2", (1, 1, 1), "V_2(1) is exactly 1."),
        ("size-wraps-32", "32:1,1:1", (9, 33, 1), "The first size is 2^32."),
        ("size-wraps-64", "64:1,1:1", (9, 65, 1), "The first size is 2^64."),
        ("size-overflows", "1030:1,1:1", (9, 1031, 1), "The first size is past every double."),
        ("ratio-overflows", "4:1100,1:1", (9, 1104, 1), "Both terms of a size are past doubles."),
        ("returning-sizes", "3:2,2:3,4:1,3:2,1:4,2:3", (9, 2, 3), "Blocks of one length differ."),
    ]:
        fields: Fields = {"shape": shape, **parameters(*limits)}
        yield expecting(None, asked(name, "6.1 6.2 6.3", "range", why, "theorem1", fields))


def _sizes() -> Iterator[Case]:
    for n, percent in product((703, 2049), (6, 13, 26, 33, 49, 51, 66, 67, 79)):
        fields: Fields = {"cover_length": n, "message_length": n * percent // 100}
        yield asked(f"scale-{n}-{percent}", "3.9", "", "A long shape.", "size", fields)


def _any_shape(label: str, bits: list[int], checks: list[int], counts: list[int]) -> str:
    runs = (
        f"{pick(f'{label}/{j}/k', bits)}:{pick(f'{label}/{j}/n', checks)}"
        f"x{pick(f'{label}/{j}/x', counts)}"
        for j in range(pick(f"{label}/runs", [2, 3, 4]))
    )
    return ",".join(runs)


def _any_code(label: str, shape: str) -> Fields:
    n, k = n_and_k(parse_shape(shape))
    if k * (n - k) <= _MOST_GIVEN_BITS:
        return explicit(shape, random_blocks=True)
    return seeded(shape, label.encode())


def _sweep() -> Iterator[Case]:
    """Several sizes are large at once, as in no aimed case."""
    why = "A random code and parameters, over several orders of magnitude."
    for i in range(1, _SWEEP_CASES + 1):
        label = f"scale/{i}"
        shape = _any_shape(label, [1, 2, 3, 6, 11, 19], [1, 2, 3], [1, 2, 5, 13])
        limits = pick(f"{label}/L", [1, 4, 17, 70]), pick(f"{label}/w_1", range(4)), 3
        yield from both(label, "5.4 5.6 5.7", "mixed", why, _any_code(label, shape), limits)
        shape = _any_shape(f"{label}/guided", [1, 2, 5, 9, 21], [1, 2, 6, 11, 37], [1, 2, 7])
        L, D = pick(f"{label}/guided/L", [1, 5, 18, 40]), pick(f"{label}/D", range(10))
        costs = pick(f"{label}/costs", _SWEEP_COSTS)
        yield from guided.both(label, "mixed", why, _any_code(label, shape), L, D, costs)
        shape = _any_shape(f"{label}/code", [1, 7, 50, 333], [1, 5, 60, 290], [1, 2, 4])
        fields = seeded(shape, bytes(range(i, 4 * i))) | words_for(label, shape)
        yield asked(label, "3.4 4.1", "mixed", why, "extract" if i % 2 else "digest", fields)
