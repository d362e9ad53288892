"""The format, against a reader written straight from container.md."""

import hmac
import math
import random

import pytest
from bitarray import bitarray
from hypothesis import given
from hypothesis import strategies as st

import stgen
from extensions.hiding.test_version1 import expand, shuffled
from stgen.extensions import hide, reveal
from stgen.extensions.hiding import version1, version2
from stgen.extensions.hiding.keys import Secret

pytestmark = pytest.mark.usefixtures("quick_keys")


def carried(secret, samples, start, ends, n, r):
    """The bits of a run whose blocks end at these places."""
    order, keys, bits = shuffled(secret, len(samples)), bitarray(), bitarray()
    keys.frombytes(expand(secret, b"layers", len(samples)))
    k_1 = 10 * n // r
    parts = [
        (j + 1) * (n - r - k_1) // (r - 1) - j * (n - r - k_1) // (r - 1) for j in range(r - 1)
    ]
    shape = [(k, 1) for k in (k_1, *parts)]
    code = stgen.StaircaseCode.from_shape(shape, expand(secret, b"code", 32))
    for first, end in zip([start, *ends], ends, strict=False):
        words = bitarray(n), bitarray(n)
        for place in range(first, end):
            high, low = divmod(samples[order[place]] % 4, 2)
            words[0][(place - first) % n] ^= high ^ (low & keys[place])
            words[1][(place - first) % n] ^= high ^ (low & keys[place]) ^ low
        bits += stgen.extract(code, words[0]) + stgen.extract(code, words[1])
    return bits


@pytest.mark.clause("C.8", "C.9", "C.10", "C.11")
@pytest.mark.parametrize(
    ("count", "length", "spread", "H", "ends", "n", "r"),
    [
        (1000, 3, 8, 250, [1000], 750, 44),  # H = N div 4
        (40_000, 0, 0, 1600, [40_000], 8192, 32),  # Folded nearly five times.
        (40_001, 42, 8, 1600, [14_400, 27_200, 40_001], 12_800, 67),  # R = 200, and padding.
        (40_000, 1, 8, 1600, [10_816], 9216, 36),  # The spread leaves places unused.
    ],
)
def test_layouts_worked_on_paper(count, length, spread, H, ends, n, r):
    rng, secret = random.Random(0), Secret.from_key("k").value
    cover, message = [rng.randint(-9, 9) for _ in range(count)], rng.randbytes(length)
    costs = None if spread else [1] * count
    stego = hide(cover, message, "k", sample_range=(-9, 9), costs=costs, list_size=4).samples
    header = bytes([2, spread, 0, 0, 0, length])
    check = hmac.digest(expand(secret, b"check", 32), header + message, "sha256")[:8]
    assert carried(secret, stego, 0, [H], H, 24).tobytes() == header
    body = carried(secret, stego, H, ends, n, r)
    assert body.tobytes()[: 8 + length] == check + message and not body[64 + 8 * length :].any()
    assert {b - a for a, b in zip(cover, stego, strict=True)} == {-1, 0, 1}


@pytest.mark.clause("C.9", "C.10")
@given(st.integers(0, 22), st.sampled_from(version2.SPREADS), st.data())
def test_every_message_has_blocks_that_hold_it_and_a_code(scale, spread, data):
    count = 480 + data.draw(st.integers(0, 2**scale))
    length = data.draw(st.integers(0, version1.capacity(count)) | st.just(version1.capacity(count)))
    header, body = version2.header_block(count), version2.body_blocks(count, length, spread)
    assert sum(2 * block.r for block in body) >= 64 + 8 * length
    ends = [block.places.stop for block in (header, *body)]
    assert [block.places.start for block in body] == ends[:-1] and ends[-1] <= count
    assert spread or ends[-1] == count
    for block in header, body[0], body[-1]:
        shape = version2.even_shape(block.n, block.r, 10)
        assert block.n <= min(16384, block.places.stop - block.places.start)
        assert [*map(sum, zip(*stgen.checks.shape(shape), strict=True))] == [
            block.n - block.r,
            block.r,
        ]


@pytest.mark.clause("C.12")
def test_damage_gives_no_message_and_never_wrong_bytes():
    stego, lost = hide(bytes([9]) * 800, b"ab", "k").samples, 0
    for position in range(0, 800, 7):
        damaged = bytearray(stego)
        damaged[position] ^= 1 + position % 3
        try:
            assert reveal(damaged, "k") == b"ab"  # A few bits touch no check.
        except stgen.NotFoundError:
            lost += 1
    assert lost > 100
    for samples, key in (stego, "K"), (stego[:-1], "k"):
        with pytest.raises(stgen.NotFoundError, match="no message found"):
            reveal(samples, key)


@pytest.mark.clause("C.12")
def test_a_wrong_key_reads_the_header_alone():
    asked = []
    with pytest.raises(stgen.NotFoundError):
        version2.read(Secret(b"s"), 10**7, lambda at: asked.append(len(at)) or bytes(len(at)))
    assert asked == [math.isqrt(64 * 10**7)]
