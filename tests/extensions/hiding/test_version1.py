"""The format, against a reader written straight from container.md."""

import hashlib
import hmac
import itertools
import random

import pytest
from bitarray import bitarray

import stgen
from stgen.extensions import capacity, code_for_size, hide, reveal
from stgen.extensions.hiding import version1
from stgen.extensions.hiding.keys import Secret
from support import refused


def expand(secret, label, size):
    return hashlib.shake_256(secret + label).digest(size)


def shuffled(secret, total):
    chunks = (expand(secret, b"positions" + c.to_bytes(8, "big"), 8192) for c in itertools.count())
    draws = (int.from_bytes(c[at : at + 8], "big") for c in chunks for at in range(0, 8192, 8))
    order = list(range(total))
    for i in range(total):
        j = i + next(draws) % (total - i)
        order[i], order[j] = order[j], order[i]
    return order


@pytest.mark.clause("C.1")
def test_keys():
    secret = hashlib.pbkdf2_hmac("sha256", b"caf\xc3\xa9", b"stgen-container-v1", 600_000, 32)
    assert Secret.from_key("cafe\u0301").value == secret
    for empty in "", b"":
        with refused("parameter", "empty"):
            Secret.from_key(empty)
    with refused("encoding"):
        Secret.from_key("\udcff")


@pytest.mark.clause("C.2")
@pytest.mark.parametrize("wanted", [0, 1, 200, 2499, 2500, 20_000])
def test_sparse_and_dense_shuffles_agree_with_the_definition(wanted):
    assert list(Secret(b"s").positions(20_000, wanted)) == shuffled(b"s", 20_000)[:wanted]


@pytest.mark.clause("C.3", "C.4")
def test_every_length_fits_at_the_lowest_rate():
    for total in 480, 489, 490, 3000, 9999:
        assert version1.capacity(total) == (total - 480) // 10
        for length in range(version1.capacity(total) + 1):
            layout, M = version1.blocks(total, length), version1.block_bits(total, length)
            assert layout[-1].places.stop <= total and sum(b.r for b in layout) == 120 + 8 * length
            assert all(n <= 20 * r and 5 * r <= 4 * n for _, n, r in layout)
            assert M == 100 or 8 * length * 2000 > (M - 1) * (total - 480)


@pytest.mark.clause("C.4", "C.5")
@pytest.mark.usefixtures("quick_keys")
def test_the_layout_worked_on_paper():
    """100 bytes in 5480 samples: M = 320, so blocks of 320 and 480 bits in 2000 and 3000 places."""
    message, secret = bytes(range(100)), Secret.from_key("k").value
    stego = hide(random.Random(0).randbytes(5480), message, "k", list_size=2, version=1).samples
    low_bits, carried = bitarray([stego[at] & 1 for at in shuffled(secret, 5480)]), bitarray()
    for start, n, r in (0, 480, 120), (480, 2000, 320), (2480, 3000, 480):
        code = code_for_size(n, r, expand(secret, b"code", 32))
        carried += stgen.extract(code, low_bits[start : start + n])
    fields = bytes.fromhex("01 0140 00000064")
    check = hmac.digest(expand(secret, b"check", 32), fields + message, "sha256")[:8]
    assert carried.tobytes() == fields + check + message


@pytest.mark.clause("C.6")
@pytest.mark.usefixtures("quick_keys")
def test_damage_gives_no_message_and_never_wrong_bytes():
    stego = hide(bytes(800), b"ab", "k", version=1).samples
    assert capacity(stego) == 32 and reveal(stego, "k") == b"ab"
    for position in range(0, 800, 7):
        damaged = bytearray(stego)
        damaged[position] ^= 1
        try:
            assert reveal(damaged, "k") == b"ab"  # A few bits touch no check.
        except stgen.NotFoundError:
            continue
    for samples, key in (stego, "K"), (stego[:-1], "k"), (bytes(800), "k"), (b"", "k"):
        with pytest.raises(stgen.NotFoundError, match="no message found"):
            reveal(samples, key)


@pytest.mark.clause("C.6")
def test_a_forged_length_is_rejected_from_the_header_alone():
    secret, asked = Secret(b"s"), []
    header = bitarray(360) + bitarray(f"{1:08b}{1600:016b}{2**32 - 1:032b}") + bitarray(64)
    with pytest.raises(stgen.NotFoundError):
        version1.read(secret, 10**9, lambda at: asked.append(len(at)) or header.unpack())
    assert asked == [480]
