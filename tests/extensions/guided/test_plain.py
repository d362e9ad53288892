"""The clauses of spec/guided.md, against brute force."""

import math

import pytest
from bitarray import bitarray
from hypothesis import given
from hypothesis import strategies as st

import stgen
from stgen.conformance.protocol import list_checksum
from stgen.extensions.guided import plain, rules
from stgen.notation import parse_shape
from support import (
    EXAMPLE,
    ROOT,
    TINY_CODES,
    WIDE_CODES,
    all_words,
    codes,
    coset,
    product_with,
    refused,
    with_whole_costs,
)

SMALL = with_whole_costs(TINY_CODES | WIDE_CODES)


def total(costs, e):
    return sum(costs[position] or math.inf for position in e.search(1))


def decode(*arguments):
    return plain.trace(*arguments)[-1].entries[0]


@pytest.mark.clause("G.1")
def test_ranges():
    c0, costs = bitarray(12), [1] * 12
    assert not decode(EXAMPLE, c0, [127, 1] * 6, 2**20, 20).any()
    long = stgen.StaircaseCode.from_shape([(238, 1), (1, 20)], b"")
    for kind, arguments in [
        ("parameter", (EXAMPLE, c0, costs, 0, 2)),
        ("parameter", (EXAMPLE, c0, [0, *costs[1:]], 1, 2)),
        ("limit", (EXAMPLE, c0, costs, 2**20 + 1, 2)),
        ("limit", (EXAMPLE, c0, costs, 1, 21)),
        ("limit", (EXAMPLE, c0, [*costs[1:], 128], 1, 2)),
        ("limit", (long, bitarray(260), [1] * 260, 1, 20)),
        ("length", (EXAMPLE, c0, costs[1:], 1, 2)),
        ("length", (EXAMPLE, c0[1:], costs, 1, 2)),
    ]:
        with refused(kind):
            plain.trace(*arguments)


@pytest.mark.clause("G.1")
def test_a_common_factor_changes_nothing():
    c0, costs = bitarray("000000 101101"), [2, 1, 3, 1, 3, 1, 2, 3, None, 1, 2, 2]
    scaled = [cost and 42 * cost for cost in costs]
    assert plain.trace(EXAMPLE, c0, scaled, 2, 6) == plain.trace(EXAMPLE, c0, costs, 2, 6)


@pytest.mark.clause("G.2")
def test_stages_worked_on_paper():
    assert rules.stages(parse_shape("4:1,1:1x3,2:2,1:1,1:9,2:2")) == [
        (range(4), range(1)),
        (range(4, 7), range(1, 4)),
        (range(7, 10), range(4, 7)),
        (range(10, 11), range(7, 16)),
        (range(11, 13), range(16, 18)),
    ]


@pytest.mark.clause("G.3")
@given(with_whole_costs(TINY_CODES), st.integers(0, 6))
def test_each_cell_equals_brute_force(case, D):
    code, _, costs = case
    tables = plain.tables(code, costs, D)
    effects = [
        (e, product_with(e[: code.k], code.P) ^ e[code.k :], total(costs, e))
        for e in all_words(code.n)
    ]
    for bits, checks in rules.stages(code.shape):
        window = slice(checks.start, checks.start + D)
        for t in bits:
            expected = [255] * 2 ** len(code.P[0][window])
            for e, syndrome, cost in effects:
                if not e[: t + 1].any():
                    x = int("0" + syndrome[window].to01(), 2)
                    expected[x] = min(expected[x], cost)
            assert tables[t] == expected


@pytest.mark.clause("G.4", "G.6")
@given(SMALL, st.integers(1, 6), st.integers(0, 5))
def test_a_stage_keeps_the_best_of_all_its_extensions(case, L, D):
    """Selecting bit by bit gives what one selection per stage does."""
    code, c0, costs = case
    costs, z = rules.divided_by_gcd(costs), code.syndrome(c0)
    tables, prefixes, expected = plain.tables(code, costs, D), [bitarray()], []

    def cost_of(u, checks):
        s = z ^ product_with(u, code.P[: len(u)])
        return total(costs, u) + total(costs[code.k :], s[:checks]), s

    for bits, checks in rules.stages(code.shape):
        ranked = []
        for u in (prefix + tail for prefix in prefixes for tail in all_words(len(bits))):
            cost, s = cost_of(u, checks.start)
            x = int("0" + s[checks.start :][:D].to01(), 2)
            ranked.append((cost + tables[bits[-1]][x], u))
        prefixes = [u for _, u in sorted(ranked)[:L] if cost_of(u, checks.stop)[0] < math.inf]
        expected.append(sorted(u + cost_of(u, 0)[1][: checks.stop] for u in prefixes))
        if not prefixes:
            with pytest.raises(stgen.NotFoundError):
                plain.trace(code, c0, costs, L, D)
            return
    assert [sorted(o.entries) for o in plain.trace(code, c0, costs, L, D)] == expected


@pytest.mark.clause("G.5", "G.6")
@given(SMALL, st.integers(0, 4))
def test_a_list_long_enough_gives_the_least_cheapest_solution(case, D):
    code, c0, costs = case
    least, e = min((total(costs, e), e) for e in coset(code, c0))
    if least == math.inf:
        with pytest.raises(stgen.NotFoundError, match="forbidden"):
            decode(code, c0, costs, 2**code.k, D)
    else:
        assert decode(code, c0, costs, 2**code.k, D) == e


@pytest.mark.clause("G.6")
@given(with_whole_costs(codes()), st.integers(1, 9), st.integers(0, 6))
def test_the_result_extracts_and_changes_no_forbidden_bit(case, L, D):
    code, cover, costs = case
    assert not decode(code, code.encode(cover[: code.k]), costs, L, D).any()
    message = ~cover[: code.n - code.k]
    try:
        e = decode(code, bitarray(code.k) + (code.syndrome(cover) ^ message), costs, L, D)
    except stgen.NotFoundError:
        assert None in costs
    else:
        assert stgen.extract(code, cover ^ e) == message and total(costs, e) < math.inf


@pytest.mark.clause("G.7")
def test_the_worked_example_is_what_the_code_does():
    page = (ROOT / "spec/guided.md").read_text(encoding="utf-8").replace(" ", "")
    costs = [2, 1, 3, 1, 4, 1, 2, 3, None, 1, 2, 2]
    for t, table in plain.tables(EXAMPLE, costs, 3).items():
        assert f"|{t}|{','.join(map(str, table))}|" in page
    trace = plain.trace(EXAMPLE, bitarray("000000 101101"), costs, 2, 3)
    for i, (table, entries) in enumerate(trace, 1):
        cells = ",".join(f"`{e.to01()}`" for e in entries)
        assert f"|{i}|{sum(table)}|{cells}|{len(entries)}|{list_checksum(entries)}|" in page
