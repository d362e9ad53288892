"""The reference against spec/sender.md: rounding, ties, and the advice when there is no way."""

import math
import random
import re
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from bitarray import bitarray
from hypothesis import given, settings
from hypothesis import strategies as st

import stgen
from stgen.extensions import GuidedDecoder, Port, code_for_size, embed_bits, embed_samples, hide
from stgen.extensions.guided import costs as rounding
from stgen.extensions.guided import elimination
from stgen.extensions.guided.costs import SortedCosts, mapped
from stgen.extensions.hiding import binary
from stgen.notation import shape_text
from support import EXAMPLE, ROOT, STGEN, random_word

pytestmark = pytest.mark.usefixtures("quick_keys")


def attempts_by_the_text(costs, r, wet_cost):
    """Clauses S.3 and S.7 in fractions: the scale and the kept bits of each attempt."""
    allowed = {bit for bit, cost in enumerate(costs) if cost < math.inf}
    dry = {bit for bit in allowed if costs[bit] < wet_cost} or allowed
    x = sorted(costs[bit] for bit in dry)
    fractions = [Fraction(sum(x[:m]), m - r) for m in range(r + 1, len(x) + 1)]
    level, kept = min(fractions, default=max(x, default=0)), set()
    while kept != allowed:
        if kept:
            level = max(level, min(costs[bit] for bit in allowed - kept))
        kept = {bit for bit in (allowed if kept >= dry else dry) if costs[bit] <= 2 * level}
        yield min(level, 2 * max(costs[bit] for bit in kept)), kept


@pytest.mark.clause("S.3", "S.7")
@settings(max_examples=300)
@given(
    st.lists(st.integers(0, 9) | st.integers(0, 2**21) | st.just(math.inf), max_size=30),
    st.integers(1, 12),
    st.sampled_from([math.inf, 5, 1000]),
)
def test_the_rounding_is_that_of_the_text(costs, r, wet_cost):
    attempts = SortedCosts(sorted(costs), r, wet_cost).attempts()
    by_the_text = attempts_by_the_text(costs, r, wet_cost)
    for attempt, (scale, kept) in zip(attempts, by_the_text, strict=True):
        whole = rounding.rounded(costs, attempt)
        assert {bit for bit, cost in enumerate(whole) if cost is not None} == kept
        for bit in kept:
            exact = max(1, Fraction(56 * costs[bit]) / scale) if scale else 56
            assert abs(whole[bit] - exact) <= Fraction(1, 2)


@pytest.mark.clause("S.3", "S.4", "S.5", "S.7", "S.8")
def test_the_worked_example_is_what_the_code_does(monkeypatch):
    def line(name, costs):
        return f"{name}={','.join('x' if c in (None, math.inf) else f'{c:g}' for c in costs)}\n"

    text = (ROOT / "spec/sender.md").read_text(encoding="utf-8").replace(" ", "")
    searched, ask = [], Port.error
    monkeypatch.setattr(Port, "error", lambda *given: searched.append(given[3]) or ask(*given))
    cover, message = bitarray("101100111000"), bitarray("11010")
    costs = [9, 2, math.inf, 30, 4, 1, 500, 6, 3, 12, 0, 5]
    with Port([*STGEN, "adapter"]) as port:
        stego = embed_bits(cover, message, b"example", costs=costs, port=port).samples
        embed_bits(cover, message, b"example", port=port)
    word = [costs[position] for position in binary.layout(b"example", 12, 5).positions]
    first, second, _ = mapped(word, 5)
    assert searched[0] == first
    expected = [line("word'scosts", word), f"stego={stego.to01()}"]
    expected += [line("roundedcosts", whole) for whole in (first, second, searched[1])]
    attempt = next(SortedCosts(sorted(word), 5, math.inf).attempts())
    rounding.add_prices(first, [1] + [math.inf] * 11, attempt)
    expected.append(f"from{searched[0][0]}to{first[0]}.")

    def search(piece, z, _):
        rows = ",".join(row.to01() for row in piece.P)
        expected.append(f"shape={shape_text(piece.shape)}P={rows}z={z.to01()}")
        return bitarray(piece.k) + z

    code = code_for_size(12, 5, binary.layout(b"example", 12, 5).code_seed, version=2)
    elimination.solve(code, bitarray("01001"), searched[0], search)
    assert [item for item in expected if item not in text] == []


def repeat_ratio(changed_positions, N):
    counts = np.bincount(np.concatenate(changed_positions), minlength=N)
    return N * (counts * (counts - 1)).sum() / counts.sum() ** 2


@pytest.mark.clause("S.5")
def test_no_bit_is_favoured_in_a_short_message(c_port):
    """Without noise, the ratio is 4.7."""
    with Port(c_port) as port:
        covers = [random_word(1024, i) for i in range(400)]
        stegos = [embed_bits(cover, bitarray(20), b"", port=port).samples for cover in covers]
    changed = [[*(cover ^ stego).search(1)] for cover, stego in zip(covers, stegos, strict=True)]
    assert repeat_ratio(changed, 1024) < 1.6
    assert np.mean([len(positions) for positions in changed]) < 2.75


@pytest.mark.clause("S.9")
@pytest.mark.parametrize("costs", [None, [1, 1, 1, 2] * 6000])
def test_no_place_of_a_fold_is_favoured(costs, c_port):
    """The words have 2,048 bits, each of which stands for about twelve samples."""
    rng, N = np.random.default_rng(0), 24_000
    with Port(c_port) as port:
        covers = rng.integers(1, 255, (250, N), np.uint8)
        stegos = [embed_samples(x, bitarray(16), b"", costs=costs, port=port) for x in covers]
    changed = [np.flatnonzero(x != stego.like(x)) for x, stego in zip(covers, stegos, strict=True)]
    assert repeat_ratio(changed, N) < 3  # Taking the first place of each fold gives over 12.


@pytest.mark.clause("S.5", "S.9")
def test_the_noise_follows_from_the_call_alone(c_port):
    cover = random.Random(0).randbytes(60_000)
    alone = hide(cover, b"a tied message", "key", port=c_port)
    with ProcessPoolExecutor(2) as pool:
        assert hide(cover, b"a tied message", "key", port=c_port, executor=pool) == alone


def test_the_guided_decoder_adds_no_noise():
    c0 = bitarray("000000000011")
    assert GuidedDecoder(costs=[0.5] * 12).decode(EXAMPLE, c0) == GuidedDecoder().decode(
        EXAMPLE, c0
    )


def failure(N, m, is_forbidden):
    """The error for a cover whose places are forbidden by this rule."""
    costs = [1] * N
    for place, position in enumerate(binary.layout(b"", N, m).positions):
        costs[position] = math.inf if is_forbidden(place) else 1
    with pytest.raises(stgen.NotFoundError) as caught:
        embed_bits(bitarray(N), random_word(m), b"", costs=costs, list_size=2)
    wet = [min(cost, 1e10) for cost in costs]
    assert embed_bits(bitarray(N), random_word(m), b"", costs=wet, list_size=2).wet_changes
    return str(caught.value)


def test_a_failure_at_the_first_checks_is_named():
    """The first 20 checks see 46 information bits and their own 20 parity bits."""
    text = failure(1000, 400, lambda place: place < 46 or 600 <= place < 620)
    assert "934 of the 1000 samples are usable, but block 1 of 1 has no solution" in text
    count, usable = map(int, re.search(r"first (\d+) of its 400 .* only (\d+) bits", text).groups())
    assert count <= 20 and usable == 0 and "needed" not in text
    assert "another key or seed" in text and "finite wet cost" in text


def test_a_block_that_comes_short_is_named():
    text = failure(40_000, 300, lambda place: 13_334 <= place < 26_667 and place % 200)
    assert "block 2 of 3 has no solution, since its 100 message bits depend on only 67 bits" in text


def test_too_few_usable_bits_in_all_are_named():
    assert "about 40 are needed" in failure(40, 40, lambda place: place < 20)


def test_a_decoder_that_has_proved_a_failure_advises_no_longer_list():
    with pytest.raises(stgen.NotFoundError, match=r"every way .* finite wet cost") as caught:
        GuidedDecoder(costs=[0.5] + [math.inf] * 11).decode(EXAMPLE, bitarray("000000000011"))
    assert "list" not in str(caught.value)
