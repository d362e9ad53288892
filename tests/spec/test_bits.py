import pytest
from bitarray import bitarray
from hypothesis import given
from hypothesis import strategies as st

import stgen
from stgen import bits, notation
from support import EXAMPLE, all_words, product_with, refused, words


@pytest.mark.clause("1.1")
@given(words(9), words(9), st.lists(words(5), min_size=9, max_size=9))
def test_arithmetic(x, y, rows):
    assert bits.wt(x) == sum(x)
    assert bits.d(x, bitarray(y, endian="little")) == sum(a != b for a, b in zip(x, y, strict=True))
    assert bits.times(x, tuple(rows)) == product_with(x, rows)
    assert [list(c) for c in bits.transposed(rows)] == [list(c) for c in zip(*rows, strict=True)]
    assert bits.rows_of(bits.concatenated(rows), 5) == tuple(rows)


@pytest.mark.parametrize("radius", [0, 2, 5, 9])
def test_ball_holds_the_light_words_in_order_of_weight(radius):
    ball = list(bits.ball(5, radius))
    assert sorted(ball) == [word for word in all_words(5) if word.count() <= radius]
    assert [word.count() for word in ball] == sorted(word.count() for word in ball)


@pytest.mark.clause("1.2")
@pytest.mark.parametrize("endian", ["big", "little"])
def test_bit_0_is_the_high_bit(endian):
    assert notation.to_hex(bitarray("1011001110", endian=endian)) == "b380"
    assert notation.from_hex("B380", 10).to01() == "1011001110"


@pytest.mark.clause("1.2", "7.2")
@pytest.mark.parametrize("text", ["b3", "b38", "b38000", "b3a0", "b381", "b3 8", "b3g0"])
def test_malformed_hex(text):
    with refused("encoding"):
        notation.from_hex(text, 10)


@pytest.mark.clause("1.2")
@given(words(12), words(6))
def test_endianness_changes_no_result(cover, message):
    little = [bitarray(word, endian="little") for word in (cover, message)]
    stego = stgen.embed(EXAMPLE, cover, message)
    again = stgen.embed(EXAMPLE, *little)
    assert (again.to01(), again.endian) == (stego.to01(), "little")
    assert stgen.extract(EXAMPLE, bitarray(stego, endian="little")).tobytes() == message.tobytes()
    assert stgen.ListDecoder().decode(EXAMPLE, little[0]) == stgen.ListDecoder().decode(
        EXAMPLE, cover
    )
    code = stgen.StaircaseCode(EXAMPLE.shape, [bitarray(row, endian="little") for row in EXAMPLE.P])
    assert (code, code.digest) == (EXAMPLE, EXAMPLE.digest)
