"""The core's tricks for speed, each against its one-line definition."""

import pytest
from bitarray import bitarray
from hypothesis import given
from hypothesis import strategies as st

from stgen.bulk import SyndromeSet, columns_by_bytes
from support import random_word


@pytest.mark.parametrize("height", [1, 7, 8, 9, 17])
@pytest.mark.parametrize("width", [1, 8, 13])
def test_the_columns_on_either_side_of_a_whole_byte(height, width):
    M = [bitarray(random_word(width, seed), endian="little") for seed in range(height)]
    assert [tuple(column) for column in columns_by_bytes(M)] == list(zip(*M, strict=True))


@given(st.integers(1, 7), st.data())
def test_adding_a_column_to_a_set_of_syndromes(r, data):
    def packed(syndromes):
        return SyndromeSet(r, sum(2**s for s in syndromes))

    syndrome = st.integers(0, 2**r - 1)
    syndromes, column = data.draw(st.sets(syndrome)), data.draw(syndrome)
    assert packed(syndromes).plus(column) == packed({s ^ column for s in syndromes})
    assert len(packed(syndromes) | SyndromeSet.of_zero(r)) == len(syndromes | {0})
