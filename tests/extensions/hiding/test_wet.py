"""Wet and skewed costs."""

import math

import numpy as np
import pytest
from bitarray import bitarray

from stgen.extensions import GuidedDecoder, embed_samples, hide, reveal
from stgen.extensions.hiding.cover import copied
from support import EXAMPLE, random_word, refused

pytestmark = pytest.mark.usefixtures("quick_keys")


def mostly_wet(seed, count, wet=1e10):
    rng = np.random.default_rng(seed)
    costs = np.where(rng.random(count) < 0.7, wet, rng.uniform(0.1, 0.3, count))
    return rng.integers(1, 255, count), costs


@pytest.mark.parametrize(("seed", "wet"), [*enumerate([1e10, 1e13, 1e308, 20_000])])
def test_a_short_list_changes_no_wet_sample(seed, wet):
    cover, costs = mostly_wet(seed, 4096, wet)
    stego = embed_samples(cover, random_word(1400), b"", costs=costs, list_size=2)
    assert costs[stego.like(cover) != cover].max() < 1 and stego.wet_changes == 0


def test_twenty_keys_stay_dry_and_near_the_bound(c_port):
    ratios = []
    for seed in range(20):
        (cover, costs), message = mostly_wet(seed, 16384), random_word(8 * 695, seed).tobytes()
        hidden = hide(cover, message, f"key {seed}", costs=costs, port=c_port)
        assert costs[hidden.like(cover) != cover].max() < 1
        assert reveal(hidden.samples, f"key {seed}") == message
        ratios.append(hidden.cost_ratio)
    assert np.median(ratios) <= 1.25


@pytest.mark.clause("S.7")
def test_wet_changes_are_counted_where_the_dry_samples_are_too_few():
    cover, costs = mostly_wet(0, 1000)
    stego = embed_samples(cover, random_word(700), b"", costs=costs, list_size=8)
    assert stego.wet_changes == (costs[stego.like(cover) != cover] > 1).sum() > 0


@pytest.mark.parametrize(
    ("costs", "least_wet"),
    [
        ([0.1, 0.3, 1e10, 1e13], 1e8),
        ([1, 1e4, 1e7, 1e10], 1e8),
        ([0.1, 0.3, 1e6, 1e13], 1e6),
        ([0, 1e-9, 1, math.inf], math.inf),
        ([1, 16384, 16384 * 6000, math.inf], 1e8),
        ([1, 1, 16385, 2e4], 16385),
        ([1e6, 2e6, 3e6, 4e6], 1e8),
        ([1e6, 2e6, 3e6, 1e13], 1e8),
        ([1e9, 2e9, 3e9, math.inf], math.inf),
    ],
)
def test_where_wet_costs_start(costs, least_wet):
    assert copied(bytes(4), (0, 9), costs, None).wet_cost == least_wet
    assert copied(bytes(4), (0, 9), [[costs[0]] * 4, costs], None).wet_cost == least_wet


@pytest.mark.clause("S.4")
def test_the_first_layer_leaves_free_samples_for_the_second(c_port, monkeypatch):
    rng, count = np.random.default_rng(0), 30_000
    cover, costs = (
        rng.integers(1, 255, count),
        rng.uniform(1, 2, count) * (rng.random(count) > 0.15),
    )

    def cost():
        return embed_samples(cover, random_word(9000), b"", costs=costs, port=c_port).cost

    priced = cost()
    monkeypatch.setattr("stgen.extensions.guided.solver.add_prices", lambda *_: None)
    assert priced < 0.95 * cost()


FLAT, INDEX = np.full(5000, 100, "u1"), np.arange(5000)


@pytest.mark.parametrize(("wet_cost", "counted_from"), [(None, 1e8), (1e4, 1e4), (math.inf, 1e99)])
def test_wet_costs_with_no_gap_below_them_are_counted(wet_cost, counted_from, c_port):
    costs = np.where(INDEX % 5, 1e10, 1.0)
    costs[1:3] = 1e4, 1e7
    stego = embed_samples(FLAT, random_word(1600), b"", costs=costs, wet_cost=wet_cost, port=c_port)
    paid = costs[stego.like(FLAT) != FLAT]
    assert stego.wet_changes == (paid >= counted_from).sum() and paid.max() == 1e10


def test_a_wet_cost_steers_the_search_and_the_bound():
    costs, bits = np.where(INDEX % 2, 1.01, 1.0), random_word(500)
    wet = embed_samples(FLAT, bits, b"", costs=costs, wet_cost=1.01, list_size=4)
    assert not (wet.like(FLAT) != FLAT)[1::2].any()
    assert (
        wet.least_cost > 1.1 * embed_samples(FLAT, bits, b"", costs=costs, list_size=4).least_cost
    )
    c0, whole = bitarray("000000000001"), [4] * 11 + [5]
    assert GuidedDecoder(costs=whole).decode(EXAMPLE, c0).error == c0
    assert not GuidedDecoder(costs=whole, wet_cost=5).decode(EXAMPLE, c0).error[11]
    for bad in -1, math.nan, "1e8":
        with refused("parameter", "the wet cost"):
            GuidedDecoder(wet_cost=bad)


@pytest.mark.parametrize("huge", [1e10, 1e200, 1.7e308])
def test_huge_costs_give_the_figures_of_forbidden_ones(huge):
    near_1 = np.random.default_rng(0).uniform(0.9, 1.1, 5000)
    first, second = (
        embed_samples(FLAT, random_word(500), b"", costs=np.where(INDEX % 10, near_1, cost))
        for cost in (huge, math.inf)
    )
    assert first == second and 1 < first.cost_ratio < 1.3


@pytest.mark.parametrize("unit", [1e-300, 1e9, 1e300])
def test_the_unit_of_a_map_does_not_matter(unit):
    costs = np.random.default_rng(0).uniform(1, 3, 5000)
    plain, scaled = (embed_samples(FLAT, random_word(300), b"", costs=costs * u) for u in (1, unit))
    assert scaled.wet_changes == 0 and scaled.cost_ratio == pytest.approx(plain.cost_ratio)


def test_a_few_free_samples_need_no_elimination(monkeypatch):
    monkeypatch.delattr("stgen.extensions.guided.elimination.solve")
    costs = np.random.default_rng(0).uniform(1, 3, 5000)
    costs[::50], costs[1::50] = 0, 1e-9
    assert embed_samples(FLAT, random_word(2000), b"", costs=costs).cost_ratio < 1.25
