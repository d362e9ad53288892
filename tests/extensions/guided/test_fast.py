import math
from array import array
from fractions import Fraction

import pytest
from bitarray import bitarray
from hypothesis import given
from hypothesis import strategies as st

import stgen
from evaluation.baselines import QUOTED
from stgen.extensions import GuidedDecoder
from stgen.extensions.guided.lookahead import build_stages
from support import (
    EXAMPLE,
    TINY_CODES,
    all_words,
    bits,
    codes,
    codes_with_any_blocks,
    coset,
    coset_leader,
    random_word,
    refused,
    with_word,
)

COSTS = st.sampled_from([0, 0.25, 1, 1, 3, 100, math.inf])
WIDE = codes_with_any_blocks(
    st.lists(st.tuples(st.integers(1, 3), st.integers(1, 7)), min_size=1, max_size=2)
)


def total(costs, e):
    return sum(costs[position] for position in e.search(1))


@given(with_word(codes() | WIDE), st.integers(1, 20), st.integers(0, 8))
def test_the_error_is_valid_and_depends_on_the_coset_alone(case, size, depth):
    code, c0 = case
    decoder = GuidedDecoder(size, lookahead=depth)
    e = decoder.decode(code, c0).error
    assert code.syndrome(e) == code.syndrome(c0)
    assert decoder.decode(code, e).error == e


@given(with_word(TINY_CODES | WIDE))
def test_a_list_that_holds_everything_finds_the_coset_leader(case):
    assert GuidedDecoder(512, lookahead=2).decode(*case).error == coset_leader(*case)


@given(with_word(TINY_CODES | WIDE))
def test_one_candidate_is_enough_if_the_look_ahead_sees_every_check(case):
    assert GuidedDecoder(1, lookahead=14).decode(*case).error.count() == coset_leader(*case).count()


@given(with_word(TINY_CODES | WIDE), st.sampled_from([(512, 0), (1, 14)]), st.data())
def test_costs_are_minimised_and_bans_are_kept(case, setting, data):
    code, c0 = case
    costs = data.draw(st.lists(COSTS, min_size=code.n, max_size=code.n))
    least = min(total(costs, e) for e in coset(code, c0))
    decoder = GuidedDecoder(setting[0], costs, setting[1])
    if least == math.inf:
        with pytest.raises(stgen.NotFoundError, match="forbidden"):
            decoder.decode(code, c0)
    else:
        e = decoder.decode(code, c0).error
        assert (code.syndrome(e), total(costs, e)) == (code.syndrome(c0), least)


def test_ties_go_to_the_candidate_with_more_ways():
    """Syndromes 10 and 01 each need one change, but three later bits give 01."""
    code = stgen.StaircaseCode([(3, 1), (3, 1)], bits("00", "00", "00", "01", "01", "01"))
    stage = build_stages(code, 2, [1] * code.n)[0]
    assert stage.select([0b01, 0b10], [0, 0], 1) == [8]  # Move 0 of the second; check 0 is bit 0.
    assert stage.select([0b01, 0b10], [0, 1], 1) == [0]  # Weight comes first.


def test_it_beats_algorithm_2_and_stc_on_a_preset():
    code = stgen.StaircaseCode.from_preset("1000-802", b"")
    decoder = GuidedDecoder(1024, lookahead=11)
    changes = [decoder.decode(code, random_word(code.n, i)).error.count() for i in range(20)]
    assert sum(changes) / 20 < QUOTED["1000-802"].prototype_1024 < QUOTED["1000-802"].stc_12


def test_thirty_percent_forbidden():
    code = stgen.StaircaseCode.from_preset("1001-507", b"")
    costs = [math.inf if position * 7919 % 10 < 3 else 1 for position in range(code.n)]
    y, m = random_word(code.n), random_word(494)
    stego = stgen.embed(code, y, m, GuidedDecoder(64, costs))
    assert stgen.extract(code, stego) == m and total(costs, y ^ stego) < 150


@pytest.mark.parametrize("scale", [5e-324, 1, 1e307])
def test_the_scale_of_the_costs_does_not_matter(scale):
    costs = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
    decoder = GuidedDecoder(costs=[cost * scale for cost in costs])
    for z in all_words(6):
        c0 = bitarray(6) + z
        least = min(total(costs, e) for e in coset(EXAMPLE, c0))
        assert total(costs, decoder.decode(EXAMPLE, c0).error) == least


def test_costs_may_be_any_sequence_and_are_copied():
    import numpy as np

    costs, c0 = list(range(1, 13)), bitarray("000000 111111")
    decoder = GuidedDecoder(costs=costs)
    expected = decoder.decode(EXAMPLE, c0)
    for same in range(1, 13), array("f", costs), [*map(Fraction, costs)], np.array(costs, np.uint8):
        assert GuidedDecoder(np.int64(8), same).decode(EXAMPLE, c0) == expected
    costs[:] = [math.inf] * 12
    assert decoder.decode(EXAMPLE, c0) == expected
    with refused("parameter", "flatten"):
        GuidedDecoder(costs=np.ones((3, 4)))


def test_free_changes_are_not_made_for_nothing():
    assert not GuidedDecoder(1, [0, 1] * 6).decode(EXAMPLE, bitarray(12)).error.any()


@pytest.mark.parametrize("bad", [math.nan, -1, -math.inf, "1", None, 1j, [1], 10**400])
def test_bad_costs(bad):
    with refused("parameter", "cost 2 is"):
        GuidedDecoder(costs=[1, 1, bad])


def test_bad_arguments():
    with refused("length", "expected 12, one per cover bit, got 11"):
        GuidedDecoder(costs=[1] * 11).decode(EXAMPLE, bitarray(12))
    for bad in (
        {"list_size": 0},
        {"lookahead": -1},
        {"costs": "111"},
        {"costs": {0: 1}},
        {"costs": 1},
    ):
        with refused("parameter"):
            GuidedDecoder(**bad)
    with refused("limit", "table cells"):
        GuidedDecoder(lookahead=20).prepare(stgen.StaircaseCode.from_preset("1001-507", b""))
