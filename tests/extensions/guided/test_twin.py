"""The fast twin gives exactly what the plain decoder gives."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import stgen
from stgen.extensions import GuidedDecoder
from stgen.extensions.guided import cells, plain, rules
from stgen.extensions.guided.search import search
from stgen.extensions.guided.tables import legs
from stgen.extensions.packed import error_of, pack
from support import codes, codes_with_any_blocks, random_word, shapes, with_whole_costs

BLOCKS = st.tuples(st.integers(1, 18), st.integers(1, 11))
CODES = (
    codes()
    | codes(shapes(8, 40, 30))
    | codes_with_any_blocks(st.lists(BLOCKS, min_size=1, max_size=4))
)


@settings(max_examples=250)
@given(with_whole_costs(CODES), st.integers(1, 40), st.integers(0, 10))
def test_the_last_list_and_the_result_are_equal(case, L, D):
    code, c0, costs = case
    z = code.syndrome(c0)
    found = search(legs(code, rules.divided_by_gcd(costs), D), pack(z), L)
    decoder = GuidedDecoder(L, [cost or math.inf for cost in costs], D)
    try:
        entries = plain.trace(code, c0, costs, L, D)[-1].entries
    except stgen.NotFoundError:
        assert found == []
        with pytest.raises(stgen.NotFoundError):
            decoder.decode(code, c0)
    else:
        assert [error_of(code, z, changes) for _, changes in sorted(found)] == entries
        assert decoder.decode(code, c0).error == entries[0]


@pytest.mark.parametrize(
    "shape", [[(14, 1)] + [(1, 1)] * 150, [(14, 1)] + [(3, 1)] * 60, [(500, 1)] + [(255, 1)] * 5]
)
def test_long_codes_with_equal_costs(shape):
    code = stgen.StaircaseCode.from_shape(shape, b"")
    c0 = random_word(code.n)
    expected = plain.trace(code, c0, [1] * code.n, 20, 5)[-1].entries[0]
    assert GuidedDecoder(20, lookahead=5).decode(code, c0).error == expected


def test_the_minimum_of_every_pair_of_cells():
    first, second = bytes(range(256)) * 256, bytes(sorted([*range(256)] * 256))
    assert cells.lesser(first, second) == bytes(map(min, first, second))
