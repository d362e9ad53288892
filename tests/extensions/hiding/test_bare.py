import math
import random

import numpy as np
import pytest
from bitarray import bitarray

import stgen
from stgen.extensions import embed_samples, extract_samples
from stgen.extensions.hiding import bare
from support import random_word, refused

pytestmark = pytest.mark.clause("C.13")
COVER = random.Random(0).randbytes(3000)


@pytest.mark.parametrize(
    ("count", "length"),
    [(8, 1), (40, 1), (3000, 1), (3000, 2), (3000, 7), (3000, 2049), (300, 330), (3000, 3900)],
)
def test_round_trip_with_changes_of_one(count, length):
    cover, bits = COVER[:count], random_word(length)
    stego = embed_samples(cover, bits, b"seed", list_size=8)
    steps = [new - old for old, new in zip(cover, stego.like(cover), strict=True) if new != old]
    assert {*steps} <= {-1, 1} and len(steps) == stego.changes == stego.cost
    assert extract_samples(stego.like(cover), length, b"seed") == bits


def test_the_seed_matters_and_endianness_does_not():
    bits = random_word(100)
    stego = embed_samples(COVER, bits, b"", list_size=4)
    assert embed_samples(COVER, bitarray(bits, "little"), bytearray(), list_size=4) == stego
    for other in bits.tolist(), np.array(bits.tolist(), bool):
        assert embed_samples(COVER, other, b"", list_size=4) == stego
    assert extract_samples(stego.samples, 100, b"\0") != bits


def test_an_array_with_a_pair_of_maps_and_a_range():
    rng = np.random.default_rng(0)
    cover, (up, down) = rng.integers(-3, 4, (20, 8, 8), np.int16), rng.random((2, 20, 8, 8))
    up[:5], calls, bits = math.inf, [], random_word(501)
    stego = embed_samples(
        cover,
        bits,
        b"s",
        costs=(up, down),
        sample_range=(-3, 3),
        progress=lambda *c: calls.append(c),
    )
    samples = stego.like(cover)
    change = samples - cover
    assert (samples.dtype, abs(samples).max(), calls) == (np.int16, 3, [(1, 1)])
    assert stego.cost == pytest.approx(up[change == 1].sum() + down[change == -1].sum())
    assert 1 < stego.cost_ratio == stego.cost / stego.least_cost < 1.4
    assert extract_samples(samples, 501, b"s") == bits


def test_every_run_within_the_limit_has_a_code():
    for count in [*range(2, 60), 1364, 1366, 1367, 2731, 2732]:
        for length in range(1, 2 * (3 * count // 4) + 1)[-90:]:
            block, *_ = layout = bare.blocks(count, length)
            assert 2 * block.r * len(layout) >= length and layout[-1].places.stop == count
            if length % 2 == 0 and (count < 60 or length == 2 * (3 * count // 4)):
                assert len(extract_samples(bytes(count), length, b"")) == length


def test_a_hopeless_cover_is_refused():
    costs = [math.inf if position % 10 else 1 for position in range(3000)]
    with pytest.raises(stgen.NotFoundError, match="300 of the 3000 samples are usable"):
        embed_samples(COVER, random_word(1000), b"", costs=costs)


@pytest.mark.parametrize(
    ("arguments", "kind", "cause"),
    [
        ({"bits": bitarray()}, "parameter", "number of bits"),
        ({"bits": bitarray(4501)}, "length", "at most 4500 bits"),
        ({"samples": b""}, "length", "at most 0 bits"),
        ({"bits": b"bytes"}, "parameter", "convert bytes"),
        ({"bits": np.full(8, 2, np.uint8)}, "parameter", "only 0s and 1s"),
        ({"seed": "text"}, "parameter", "encode"),
        ({"seed": 7}, "parameter", "seed must be bytes"),
        ({"costs": [1]}, "length", "expected 3000"),
        ({"sample_range": (0, 9)}, "parameter", "set sample_range"),
        ({"list_size": 0}, "parameter", "list size"),
    ],
)
def test_bad_arguments(arguments, kind, cause):
    with refused(kind, cause):
        embed_samples(**{"samples": COVER, "bits": bitarray(8), "seed": b""} | arguments)


@pytest.mark.parametrize(
    ("length", "kind"), [(0, "parameter"), (1.0, "parameter"), (4501, "length")]
)
def test_bad_lengths(length, kind):
    with refused(kind):
        extract_samples(COVER, length, b"")


@pytest.mark.parametrize(
    ("cover", "length", "advice"),
    [
        (bytes([9]) * 600, 900, "819 are needed; shorten the message, or use a larger cover$"),
        (bytes(600), 660, "750 are needed; shorten the message, or allow both [+]1 and -1, or use"),
    ],
)
def test_a_failure_names_only_remedies_that_help(cover, length, advice):
    with pytest.raises(stgen.NotFoundError, match=f"600 of the 600 .* {advice}"):
        embed_samples(cover, random_word(length), b"")
