"""Costs outside the specified range."""

import math
import random
from array import array
from fractions import Fraction

import numpy as np
import pytest
from bitarray import bitarray
from hypothesis import given
from hypothesis import strategies as st

import stgen
from stgen.extensions import GuidedDecoder, code_for_size
from stgen.extensions.guided.costs import mapped
from support import (
    EXAMPLE,
    TINY_CODES,
    WIDE_CODES,
    all_words,
    coset,
    random_word,
    refused,
    with_word,
)

PRESET = stgen.StaircaseCode.from_preset("1001-507", b"")
ANY_COST = st.floats(0, allow_nan=False) | st.sampled_from([0, 1e-6, 1, 1e10, 1e13, math.inf])


def total(costs, e):
    return sum(costs[position] for position in e.search(1))


@given(st.lists(ANY_COST, min_size=2, max_size=40), st.integers(1, 20))
def test_each_try_is_in_range_keeps_the_order_and_allows_more(costs, bits):
    allowed = 0
    for whole in mapped(costs, bits):
        in_order = [whole[i] or math.inf for i in np.argsort(costs)]
        assert in_order == sorted(in_order)
        assert set(whole) <= {None, *range(1, 128)}
        before, allowed = allowed, len(whole) - whole.count(None)
        assert allowed > before
    assert allowed == sum(map(math.isfinite, costs))


@pytest.mark.parametrize(
    ("draw", "most_loss"),
    [
        (lambda rng: rng.random(), 0.005),
        (lambda rng: rng.random() ** 2, 0.005),
        (lambda rng: rng.lognormvariate(0, 2), 0.005),
        (lambda rng: rng.choice([1e-6, 1e13, *(rng.random() for _ in range(38))]), 0.005),
        (lambda rng: rng.choice([0, 1e10, *(rng.random() for _ in range(38))]), 0.005),
        # Bits that cost next to nothing carry nearly all of the message.
        (lambda rng: 10 ** rng.uniform(-6, 13), 0.03),
    ],
)
@pytest.mark.parametrize("bits", [250, 1200, 2000])
def test_what_an_ideal_coder_loses_by_the_mapping(draw, most_loss, bits):
    rng = random.Random(0)
    costs = np.array([draw(rng) for _ in range(4000)])

    def spent(believed):
        low, high = 1e-9, 1e12
        for _ in range(60):
            slope = math.sqrt(low * high)
            p = 1 / (1 + np.exp(np.minimum(slope * believed, 600)))
            carried = -(p * np.log2(p) + (1 - p) * np.log2(1 - p)).sum()
            low, high = (slope, high) if carried > bits else (low, slope)
        return (p * costs).sum()

    whole = next(w for w in mapped(costs.tolist(), bits) if len(w) - w.count(None) > bits)
    assert (
        spent(np.array([cost or math.inf for cost in whole]))
        <= (1 + most_loss) * spent(costs) + 1e-9
    )


@given(with_word(TINY_CODES | WIDE_CODES), st.data())
def test_on_small_codes_costs_are_minimised_and_bans_are_kept(case, data):
    code, c0 = case
    cost = st.sampled_from([0, 0.25, 1, 1, 3, 100, math.inf])
    costs = data.draw(st.lists(cost, min_size=code.n, max_size=code.n))
    least, decoder = min(total(costs, e) for e in coset(code, c0)), GuidedDecoder(512, costs)
    if least == math.inf:
        with pytest.raises(stgen.NotFoundError, match="forbidden"):
            decoder.decode(code, c0)
    else:
        e = decoder.decode(code, c0).error
        assert (code.syndrome(e), total(costs, e)) == (code.syndrome(c0), least)


@pytest.mark.parametrize("scale", [5e-324, 1, 1e307])
def test_the_scale_of_the_costs_does_not_matter(scale):
    costs = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
    decoder = GuidedDecoder(costs=[cost * scale for cost in costs])
    for z in all_words(6):
        c0 = bitarray(6) + z
        least = min(total(costs, e) for e in coset(EXAMPLE, c0))
        assert total(costs, decoder.decode(EXAMPLE, c0).error) == least


@pytest.mark.parametrize("position", [0, 300, 506, 507, 999])
def test_free_changes_are_not_made_for_nothing(position):
    e = bitarray(1001)
    e[position] = 1
    assert GuidedDecoder(16, [0] * 1000 + [1]).decode(PRESET, e).error == e


@given(with_word(TINY_CODES), st.data())
def test_a_wet_bit_changes_only_if_there_is_no_other_way(case, data):
    code, c0 = case
    cost = st.sampled_from([1e-3, 0.5, 7, 1e10, 1e10])
    costs = data.draw(st.lists(cost, min_size=code.n, max_size=code.n))
    e = GuidedDecoder(512, costs).decode(code, c0).error
    assert code.syndrome(e) == code.syndrome(c0)
    assert (total(costs, e) < 1e10) == any(total(costs, e) < 1e10 for e in coset(code, c0))


def test_wet_bits_are_spared_in_a_long_block_and_used_if_they_must_be():
    code = code_for_size(600, 120, b"")
    c0 = random_word(code.n)
    half = [1e10 if position % 2 else 0.5 + position / 999 for position in range(code.n)]
    assert total(half, GuidedDecoder(32, half).decode(code, c0).error) < 100
    most = [1e10 if position % 10 else 0.5 for position in range(code.n)]
    e = GuidedDecoder(32, most).decode(code, c0).error
    assert code.syndrome(e) == code.syndrome(c0) and total(most, e) < 20e10


def test_costs_may_be_any_sequence_and_are_copied():
    costs, c0 = list(range(1, 13)), bitarray("000000 111111")
    decoder = GuidedDecoder(costs=costs)
    expected = decoder.decode(EXAMPLE, c0)
    for same in range(1, 13), array("f", costs), [*map(Fraction, costs)], np.array(costs, np.uint8):
        assert GuidedDecoder(np.int64(8), same).decode(EXAMPLE, c0) == expected
    costs[:] = [math.inf] * 12
    assert decoder.decode(EXAMPLE, c0) == expected
    with refused("parameter", "flatten"):
        GuidedDecoder(costs=np.ones((3, 4)))


@pytest.mark.parametrize("bad", [math.nan, -1, -math.inf, "1", None, 1j, [1], 10**400])
def test_bad_costs(bad):
    with refused("parameter", "cost 2 is"):
        GuidedDecoder(costs=[1, 1, bad])
