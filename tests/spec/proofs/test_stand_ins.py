"""Each stand-in of `symbols` gives what the real thing gives, once the unknowns have values."""

from itertools import product

import pytest
from bitarray import bitarray

import stgen
from spec.proofs import symbols
from spec.proofs.small_codes import vector, words
from spec.proofs.symbols import RING, Word, take, unknowns
from stgen import bits, checks
from support import random_word


def at(values, word):
    """The word when unknown i is values[i]. A term is 1 unless one of its unknowns is 0."""
    zeros = int("".join("3" if value == "0" else "0" for value in reversed(values)), 4)
    return bitarray([sum(not power & zeros for (power,) in bit) % 2 for bit in word])


def constant(word):
    return Word(RING(int(bit)) for bit in word)


@pytest.mark.parametrize(
    ("height", "width", "assignments"),
    [(1, 1, words(3)), (2, 3, words(10)), (41, 43, [random_word(1845).to01()])],
)
def test_products_and_rearrangements(height, width, assignments):
    supply = unknowns()
    x, y = take(supply, height), take(supply, height)
    M = tuple(take(supply, width) for _ in range(height))
    columns, inserted = symbols.transposed(M), Word(x)
    inserted[1:1] = y
    results = [symbols.times(x, M), symbols.times_columns(x ^ y, columns), *columns]
    results += [symbols.concatenated(M), x ^ y, x + y, x[1:], x[:1], inserted]
    for values in assignments:
        a, b, A = at(values, x), at(values, y), tuple(at(values, row) for row in M)
        expected = [bits.times(a, A), bits.times_columns(a ^ b, bits.transposed(A))]
        expected += [*bits.transposed(A), bits.concatenated(A), a ^ b, a + b, a[1:], a[:1]]
        assert [at(values, result) for result in results] == [*expected, a[:1] + b + a[1:]]
        assert (a + b).to01() + bits.concatenated(A).to01() == values
        assert symbols.wt(x ^ y) >= bits.wt(a ^ b)


def test_constant_words():
    for word in words(4):
        ones = list(vector(word).search(1))
        assert symbols.indicator(4, ones) == constant(bits.indicator(4, ones))
        assert symbols.wt(constant(word)) == bits.wt(vector(word))
        assert constant(word).count(1, 1, 3) == vector(word).count(1, 1, 3)
    assert symbols.indicator(3) == constant(bits.indicator(3))


def test_words_are_told_apart():
    a, b = take(unknowns(), 2)
    distinct = [Word(word) for word in product([RING.zero, RING.one, a, b, a + b, a * b], repeat=2)]
    assert (
        len({word.tobytes() for word in distinct}) == len({word.to01() for word in distinct}) == 36
    )
    assert Word([a + b]).tobytes() == Word([b + a]).tobytes()


@pytest.mark.parametrize("length", [2, 3, 5])
def test_a_word_of_unknowns_is_the_whole_ball(length):
    (pattern,) = symbols.ball([take(unknowns(), 1), take(unknowns(), length)], length, length)
    assert sorted(at(values, pattern) for values in words(length)) == sorted(bits.ball(length, 9))


def test_a_square_is_refused_before_a_digit_can_carry():
    x = take(unknowns(), 1)
    with pytest.raises(AssertionError, match="a square"):
        symbols.dot(x, [symbols.dot(x, x)])


def test_the_checks_pass_and_refuse_the_same():
    rows, ragged = ["011", "100"], ["011", "10"]
    real = checks.matrix("P", [vector(row) for row in rows])
    assert symbols.checked_matrix("P", [constant(row) for row in rows]) == tuple(
        map(constant, real)
    )
    assert symbols.checked_word("y", constant("01"), 2) == constant(
        checks.word("y", vector("01"), 2)
    )
    for word, matrix, kind, error in [
        (checks.word, checks.matrix, vector, stgen.ArgumentError),
        (symbols.checked_word, symbols.checked_matrix, constant, AssertionError),
    ]:
        with pytest.raises(error):
            word("y", kind("01"), 3)
        with pytest.raises(error):
            matrix("P", [kind(row) for row in ragged])
