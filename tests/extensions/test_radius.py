"""`covering_radius_bounds` on whole presets. tests/spec/proofs/ has it on every small code."""

import pytest
from bitarray import bitarray
from hypothesis import given
from hypothesis import strategies as st

import stgen
from evaluation import opponent
from stgen.bits import indicator
from stgen.conformance.cases import published_cases
from stgen.extensions import FastListDecoder, code_for_size, covering_radius_bounds, radius
from support import EXAMPLE, ROOT, WIDE_CODES, all_words, codes, random_word, refused, shapes

pytestmark = pytest.mark.clause("2.3")
HARD = [case for case in published_cases() if "hard" in case.flags]


def cell(table, syndrome, first, D):
    return table.cells[int("0" + syndrome[first : first + D].to01()[::-1], 2)]


def played(code, tables, D, z):
    """The error of a sender that sees D checks. `tables[t]` is the one after information bit t."""
    u, left = bitarray(code.k), bitarray(z)
    for block in code.blocks:
        first = block.columns.start
        for t in range(code.k)[block.rows]:
            if 1 + cell(tables[t], left ^ code.P[t], first, D) < cell(tables[t], left, first, D):
                u[t], left = 1, left ^ code.P[t]
    return u + left


def of_the_best_opponent(code, tables, D):
    """A syndrome whose every check is the worse one for the sender, when it comes into view.

    Every block must have one check, and every later block one information bit.
    """
    r, k_1, start = code.n - code.k, code.shape[0][0], tables[-1].cells
    z = bitarray(f"{start.index(max(start)):0{r}b}"[::-1])
    left = played(code, tables, D, z)[:k_1] + bitarray(code.k - k_1) + z
    left = bitarray(code.syndrome(left))
    for first, t in enumerate(range(k_1, code.k), 1):

        def choices(syndrome, first=first, t=t):
            unchanged = cell(tables[t], syndrome, first, D)
            return unchanged, 1 + cell(tables[t], syndrome ^ code.P[t], first, D)

        if first + D <= r:
            newest = indicator(r, [first + D - 1])
            if min(choices(left ^ newest)) > min(choices(left)):
                z, left = z ^ newest, left ^ newest
        unchanged, changed = choices(left)
        if changed < unchanged:
            left ^= code.P[t]
    return z


def game(code, D):
    *after_each_bit, first = radius.game_tables(code, D)
    return [*reversed(after_each_bit), first]


@pytest.mark.parametrize(
    ("preset", "bounds"),
    [("1000-343", (172, 299)), ("1001-507", (110, 192)), ("1000-802", (32, 54))],
)
def test_the_game_is_a_strategy(preset, bounds):
    code = stgen.StaircaseCode.from_preset(preset, b"example")
    assert covering_radius_bounds(code) == bounds
    tables, r = game(code, 16), code.n - code.k
    cases = [(random_word(code.n, seed), random_word(r, seed)) for seed in range(20)]
    cases += [(case.word("c0"), bitarray(r)) for case in HARD if case.code() == code]
    assert len(cases) == 21
    for cover, message in cases:
        e = played(code, tables, 16, code.syndrome(cover) ^ message)
        assert stgen.extract(code, cover ^ e) == message and e.count() <= bounds[1]


def test_the_best_opponent_makes_the_strategy_pay_the_whole_bound():
    """The bound is past 255, so the cells have been lowered on the way."""
    code = stgen.StaircaseCode.from_preset("1501-757", b"example")
    tables = game(code, 6)
    z = of_the_best_opponent(code, tables, 6)
    e = played(code, tables, 6, z)
    assert code.syndrome(e) == z and e.count() == covering_radius_bounds(code, 6).upper > 255


@given(codes(shapes(6, 8, 3)) | WIDE_CODES, st.integers(0, 9))
def test_the_bounds_enclose_the_radius_of_longer_codes(code, D):
    lower, upper = covering_radius_bounds(code, D)
    assert lower <= code.covering_radius() <= upper
    assert upper <= sum(block.code.covering_radius() for block in code.blocks)
    assert covering_radius_bounds(code, 20) == (code.covering_radius(),) * 2


def test_a_wide_block_of_ones_counts_as_half_its_checks():
    code = stgen.StaircaseCode.from_blocks([[bitarray("1" * 41)] * 2], seed=b"")
    assert covering_radius_bounds(code, 4).upper == 21


def test_the_opponent_finds_the_hardest_word_of_a_small_code():
    decoder = FastListDecoder(1, 0, 2)
    changes = [decoder.decode(EXAMPLE, bitarray(6) + z).error.count() for z in all_words(6)]
    c0 = opponent.hard_word(EXAMPLE, decoder, beam=64)
    assert decoder.decode(EXAMPLE, c0).error.count() == max(changes) > min(changes) + 2


def test_the_hard_vectors_are_as_hard_as_the_results_say():
    table = (ROOT / "spec/manual/results.md").read_text("utf-8").partition("## The worst case")[2]
    found = {row.split(" | ")[0][2:]: row.split(" | ") for row in table.splitlines()[:22]}
    assert len(HARD) == 4
    for case in HARD:
        changes = int(case.expected["e"]["hex"], 16).bit_count()
        assert changes == int(found[case.id.rpartition("/")[2]][4])


def test_refusals():
    with refused("limit", "look-ahead is 21"):
        covering_radius_bounds(EXAMPLE, 21)
    with refused("parameter", "at least 0"):
        covering_radius_bounds(EXAMPLE, -1)
    with refused("limit", "limit of 2147483648 cells"):
        covering_radius_bounds(code_for_size(2049, 200, b""), 20)
    with refused("limit", "memory limit"):
        covering_radius_bounds(EXAMPLE, memory_limit=1000)
    with refused("parameter", "StaircaseCode"):
        covering_radius_bounds(stgen.LinearCode(EXAMPLE.P))
    with refused("limit", "covering_radius_bounds"):
        code_for_size(100, 21, b"").covering_radius()
