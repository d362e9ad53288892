"""A word uses a wet bit, or fails on its bans, only if brute force finds no other way."""

import math
import random
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import stgen
from stgen.bits import indicator
from stgen.extensions import GuidedDecoder, code_for_size, embed_bits, extract_bits
from stgen.extensions.guided import elimination
from support import TINY_CODES, WIDE_CODES, coset, random_word, with_word

pytestmark = pytest.mark.clause("S.8")


@st.composite
def with_costs(draw, among):
    code, c0 = draw(with_word(TINY_CODES | WIDE_CODES))
    return code, c0, [draw(st.sampled_from(among)) for _ in c0]


def dearest(costs, e):
    return max((costs[position] for position in e.search(1)), default=0)


def cheapest(code, z, costs):
    return min(coset(code, indicator(code.k) + z), key=lambda e: total(costs, e))


def total(costs, e):
    return sum(costs[position] or math.inf for position in e.search(1))


@settings(max_examples=300)
@given(with_costs([1, 2, 3, None]), st.sampled_from([1, 3, 3_600_000]))
def test_the_pieces_hold_a_solution_if_any_exists_and_one_piece_the_cheapest(case, most_bits):
    code, c0, costs = case
    z, least = code.syndrome(c0), min(total(costs, e) for e in coset(code, c0))

    def search(piece, target, kept):
        r = piece.n - piece.k
        assert None not in kept and (piece.k * r <= most_bits or r == 1)
        return cheapest(piece, target, kept)

    with mock.patch.object(elimination, "MOST_MATRIX_BITS", most_bits):
        if least == math.inf:
            with pytest.raises(stgen.NotFoundError):
                elimination.solve(code, z, costs, search)
            return
        e = elimination.solve(code, z, costs, search)
    assert code.syndrome(e) == z and total(costs, e) < math.inf
    assert total(costs, e) == least or most_bits < 3_600_000


def test_a_long_word_with_half_its_bits_forbidden_stays_near_the_bound(c_port, monkeypatch):
    """The 1,192 free bits and 7,000 pivots are too many for one line of the protocol."""
    solved, solve = [], elimination.solve
    monkeypatch.setattr(elimination, "solve", lambda *word: solved.append(1) or solve(*word))
    costs = random.Random(0).sample([1, math.inf] * 8192, 16384)
    cover, message = random_word(16384), random_word(7000)
    stego = embed_bits(cover, message, b"", costs=costs, port=c_port, list_size=8)
    assert solved and stego.cost_ratio < 1.08
    assert extract_bits(stego.samples, 7000, b"") == message


@settings(max_examples=300)
@given(with_costs([0.25, 0.5, 1e10, math.inf]))
def test_the_shortest_search_is_as_dry_as_brute_force(case):
    code, c0, costs = case
    costs[0] = 0.25  # Whole numbers alone would ask for the specified result.
    least = min(dearest(costs, e) for e in coset(code, c0))
    decoder = GuidedDecoder(1, costs, lookahead=0)
    if least == math.inf:
        with pytest.raises(stgen.NotFoundError):
            decoder.decode(code, c0)
    else:
        e = decoder.decode(code, c0).error
        assert code.syndrome(e) == code.syndrome(c0)
        assert dearest(costs, e) < math.inf and (dearest(costs, e) > 1) == (least > 1)


def test_the_specified_search_may_still_fail_where_a_solution_exists():
    code, rng = code_for_size(400, 100, b""), random.Random(1)
    allowed, c0 = [i < 40 or rng.random() < 0.3 for i in range(400)], random_word(400)
    with pytest.raises(stgen.NotFoundError):
        GuidedDecoder(2, [1 if a else math.inf for a in allowed], 0).decode(code, c0)
    e = GuidedDecoder(2, [0.5 if a else math.inf for a in allowed], 0).decode(code, c0).error
    assert code.syndrome(e) == code.syndrome(c0) and all(allowed[i] for i in e.search(1))
