import pytest
from hypothesis import given
from hypothesis import strategies as st

import stgen
from stgen import tables
from stgen.extensions import code_for_size, shape_for_size
from support import random_word, refused

pytestmark = pytest.mark.clause("3.9")


def sizes(longest):
    return st.integers(2, longest).flatmap(
        lambda n: st.tuples(st.just(n), st.integers(-(-n // 20), 4 * n // 5))
    )


def check_shape(n, r):
    shape = shape_for_size(n, r)
    assert (sum(map(sum, shape)), sum(n_i for _, n_i in shape)) == (n, r)
    assert min(map(min, shape)) >= 1
    later = shape[1:]
    assert all(min(block) == 1 and block[1] <= (2 if 3 * r < 2 * n else 4) for block in later)
    for part in zip(*later, strict=True):  # Every prefix holds its share, to within one.
        running, whole = 0, sum(part)
        for i, size in enumerate(part, 1):
            running += size
            assert abs(running * len(part) - i * whole) < len(part)


def test_every_small_size():
    for n in range(2, 130):
        for r in range(-(-n // 20), 4 * n // 5 + 1):
            check_shape(n, r)


@given(sizes(16384))
def test_large_sizes(size):
    check_shape(*size)


@given(sizes(200))
def test_the_default_decoder_takes_every_size(size):
    code = code_for_size(*size, b"seed")
    message = random_word(size[1])
    assert stgen.extract(code, stgen.embed(code, random_word(size[0]), message)) == message


def test_shapes_worked_on_paper():
    assert shape_for_size(1001, 494) == tables.TABLE_2["1001-507"]
    assert shape_for_size(30, 5) == ((23, 1), (1, 2), (1, 2))
    assert shape_for_size(9, 7) == ((1, 3), (1, 4))


@pytest.mark.parametrize("r", [50, 801])
def test_a_rate_out_of_range_states_the_range(r):
    with refused("parameter", f"takes 51 to 800 message bits .*not {r}"):
        shape_for_size(1001, r)


def test_a_message_past_the_limit_on_n_is_a_fault_of_rate():
    with refused("parameter", "takes 5 to 80 message bits"):
        shape_for_size(100, 10**5000)
