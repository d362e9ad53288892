import pytest
from hypothesis import given
from hypothesis import strategies as st

import stgen
from stgen import tables
from stgen.extensions import GuidedDecoder, code_for_size, shape_for_size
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
    with refused("parameter", f"takes 51 to 800 message bits, not {r}; version 2"):
        shape_for_size(1001, r)


def test_a_message_past_the_limit_on_n_is_a_fault_of_rate():
    with refused("parameter", "takes 5 to 80 message bits"):
        shape_for_size(100, 10**5000)


@pytest.mark.clause("3.10")
@given(st.integers(2, 16384).flatmap(lambda n: st.tuples(st.just(n), st.integers(1, n - 1))))
def test_version_2_gives_each_check_its_bits(size):
    (n, r), K, covered = size, 0, []
    for k_i, n_i in stgen.checks.shape(shape_for_size(n, r, version=2)):
        K += k_i
        covered += [K] * n_i
    assert n - r == K and covered == [min(K, 4 - K * (j + 8) // -(r + 2)) for j in range(r)]


@pytest.mark.clause("3.10")
def test_version_2_worked_on_paper():
    """At 20:6, K_j = min(14, 4 + ceil(14·(j + 8) / 8)) is 14 at once. At 30:18 it is 9, 10, 10,
    11, and then 12."""
    assert shape_for_size(20, 6, version=2) == ((14, 6),)
    assert shape_for_size(30, 18, version=2) == ((9, 1), (1, 2), (1, 1), (1, 14))
    shape = shape_for_size(100, 50, version=2)
    assert (shape[:2], shape[-1]) == (((12, 1), (1, 1)), (1, 11))
    for r, version in (0, 2), (20, 2), (6, 3), (6, True):
        with refused("parameter"):
            shape_for_size(20, r, version=version)


@pytest.mark.parametrize("size", [(160, 4), (1024, 51), (256, 205), (100, 90), (2, 1), (99, 98)])
def test_the_guided_decoder_takes_the_sizes_that_version_1_refuses(size):
    code, message = code_for_size(*size, b"", version=2), random_word(size[1])
    stego = stgen.embed(code, random_word(size[0]), message, GuidedDecoder(8, lookahead=6))
    assert stgen.extract(code, stego) == message


def test_algorithm_2_names_the_decoder_that_a_shape_of_version_2_needs():
    with refused("radius", "GuidedDecoder"):
        stgen.embed(code_for_size(100, 50, b"", version=2), random_word(100), random_word(50))
