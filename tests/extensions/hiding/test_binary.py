import hashlib
import math
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from bitarray import bitarray, frozenbitarray
from hypothesis import given
from hypothesis import strategies as st

import stgen
from extensions.hiding.test_version1 import expand, shuffled
from stgen import bounds
from stgen.extensions import Port, code_for_size, embed_bits, extract_bits
from support import all_words, random_word, refused, words

pytestmark = pytest.mark.clause("C.14")


@given(st.integers(1, 300), st.data())
def test_every_message_comes_back(N, data):
    cover, message = data.draw(words(N)), data.draw(st.integers(1, N).flatmap(words))
    stego = embed_bits(cover, message, b"seed", list_size=2)
    assert extract_bits(stego.like(cover), len(message), b"seed") == message
    assert stego.changes == stego.cost == (stego.like(cover) ^ cover).count()


@given(st.integers(1, 8), st.data())
def test_a_tiny_cover_gets_its_cheapest_stego_or_has_none(N, data):
    cover, message = data.draw(words(N)), data.draw(st.integers(1, N).flatmap(words))
    costs = data.draw(st.lists(st.sampled_from([1, 2, 7, math.inf]), min_size=N, max_size=N))
    carriers = [y for y in all_words(N) if extract_bits(y, len(message), b"") == message]
    least = min(sum(costs[i] for i in (y ^ cover).search(1)) for y in carriers)
    if least < math.inf:
        assert embed_bits(cover, message, b"", costs=costs, list_size=128).cost == least
    else:
        with pytest.raises(stgen.NotFoundError, match="allow more samples to change"):
            embed_bits(cover, message, b"", costs=costs)


@pytest.mark.parametrize(
    ("N", "m", "blocks"),
    [
        (16_384, 200, [(16_384, 200)]),
        (16_385, 129, [(8193, 65), (8192, 64)]),
        (40_000, 127, [(40_000, 127)]),  # Folded.
        (16_387, 16_386, [(8194, 8193), (8193, 8193)]),  # The second block has no code.
    ],
)
def test_layouts_worked_on_paper(N, m, blocks, c_port):
    cover, message = random_word(N), random_word(m, 1)
    stego = embed_bits(cover, message, b"s", port=c_port, list_size=4).like(cover)
    secret = hashlib.shake_256(b"stgen-bits-v1s").digest(32)
    placed, carried = stego[shuffled(secret, N)], bitarray()
    for places, r in blocks:
        n = min(places, 16_384)
        word = bitarray([placed[j:places:n].count() % 2 for j in range(n)])
        code = r < n and code_for_size(n, r, expand(secret, b"code", 32), version=2)
        carried += stgen.extract(code, word) if code else word
        del placed[:places]
    assert carried == message == extract_bits(stego, m, b"s")


@pytest.mark.parametrize(
    "kind",
    [
        list,
        tuple,
        frozenbitarray,
        lambda bits: bitarray(bits, "little"),
        lambda bits: np.array(bits, bool),
        lambda bits: np.array(bits, float).reshape(4, -1),
    ],
)
def test_any_rows_of_bits_give_the_same_stego_in_their_own_type(kind):
    cover, message = random_word(60), random_word(20)
    expected = embed_bits(cover, message, b"").like(cover)
    given_cover = kind(cover.tolist())
    stego = embed_bits(given_cover, kind(message.tolist()), b"").like(given_cover)
    assert type(stego) is type(given_cover) and np.ravel([*stego]).tolist() == expected.tolist()
    assert extract_bits(stego, 20, b"") == message and cover == random_word(60)


@pytest.mark.clause("S.6")
@pytest.mark.parametrize(("N", "m", "stc"), [(100, 50, 1.089), (160, 16, 1.08), (256, 230, 1.044)])
def test_it_makes_fewer_changes_than_stc_at_height_12(N, m, stc, c_port):
    with Port(c_port) as port:
        stegos = (embed_bits(random_word(N, i), bitarray(m), b"", port=port) for i in range(100))
        mean = sum(stego.changes for stego in stegos) / 100
    assert mean < stc * bounds.least_mean_changes(N, N - m)


def test_costs_that_cluster_do_no_harm(c_port):
    costs = [math.inf] * 12_000 + [1e10] * 4000 + [1] * 4000
    with ProcessPoolExecutor(2) as pool:
        options = {"costs": costs, "port": c_port, "executor": pool}
        stego = embed_bits(bitarray(20_000), random_word(2000), b"", **options)
    assert stego.least_cost == pytest.approx(4000 * bounds.inverse_entropy(0.5), rel=0.005)
    assert stego.samples.find(1) >= 16_000 and stego.wet_changes == 0 and stego.cost_ratio < 1.12


@pytest.mark.parametrize(
    ("arguments", "kind", "cause"),
    [
        ({"message": []}, "parameter", "number of message bits"),
        ({"message": bitarray(13)}, "length", "at most 12, not 13"),
        ({"message": b"a"}, "parameter", "convert bytes"),
        ({"cover": "0101"}, "parameter", "convert a string"),
        ({"cover": [0, 1, 2]}, "parameter", "only 0s and 1s"),
        ({"cover": np.array([0.5, 1])}, "parameter", "only 0s and 1s"),
        ({"cover": 5}, "parameter", "only 0s and 1s"),
        ({"seed": 7}, "parameter", r"str\(x\).encode\(\)"),
        ({"costs": [1] * 11}, "length", "expected 12"),
        ({"costs": [[1] * 12] * 2}, "length", "one map"),
    ],
)
def test_bad_arguments(arguments, kind, cause):
    with refused(kind, cause):
        embed_bits(**{"cover": bitarray(12), "message": [1], "seed": b""} | arguments)
