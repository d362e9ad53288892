import pytest
from bitarray import bitarray
from hypothesis import given
from hypothesis import strategies as st

import stgen
from stgen import ListDecoder, StaircaseCode, algorithm2
from stgen.block_codes import check_decodable
from stgen.conformance.protocol import list_checksum
from stgen.extensions import FastListDecoder
from support import (
    EXAMPLE,
    TINY_CODES,
    all_words,
    bits,
    product_with,
    random_word,
    refused,
    with_word,
)

BOTH = pytest.mark.parametrize("decoder", [ListDecoder, FastListDecoder])


def restricted(code, word, i):
    """The columns of G_i."""
    K, N = map(sum, zip(*code.shape[:i], strict=True))
    return word[:K] + word[code.k : code.k + N]


def G_i(code, i):
    K = sum(k_i for k_i, _ in code.shape[:i])
    return [restricted(code, row, i) for row in code.generator_matrix()[:K]]


def block_weights(shape, e):
    owner = [i for part in (0, 1) for i, block in enumerate(shape) for _ in range(block[part])]
    return [sum(e[j] for j in range(len(e)) if owner[j] == i) for i in range(len(shape))]


def brute_list(code, c0, limits, w_b):
    """L_i for i = len(limits), from the definition and not from L_(i-1)."""
    i = len(limits)
    rows, found = G_i(code, i), set()
    for x in all_words(len(rows)):
        e = product_with(x, rows) ^ restricted(code, c0, i)
        weights = block_weights(code.shape[:i], e)
        within = all(sum(weights[: j + 1]) <= limit for j, limit in enumerate(limits))
        if within and max(weights[1:], default=0) <= w_b:
            found.add(e.to01())
    return found


@pytest.mark.clause("5.3", "5.4", "5.5", "5.6", "5.7")
@given(with_word(TINY_CODES), st.integers(1, 8), st.integers(0, 4), st.integers(2, 3))
def test_lists_limits_and_result_equal_brute_force(case, L, w_1, w_b):
    code, c0 = case
    decoder, limits, sizes, w = ListDecoder(L, w_1, w_b), [], [], w_1
    for step in decoder.steps(code, c0):
        while not (expected := brute_list(code, c0, [*limits, w], w_b)):
            w += 1
        assert (step.weight_limit, {entry.e.to01() for entry in step.entries}) == (w, expected)
        limits.append(w)
        sizes.append(len(expected))
        w += len(expected) < L
    result = decoder.decode(code, c0)
    assert (result.weight_limits, result.list_sizes) == (tuple(limits), tuple(sizes))
    assert result.error.to01() == min(expected, key=lambda e: (e.count("1"), e))


def test_steps_are_the_lists_frozen():
    decoder, c0 = ListDecoder(4), random_word(12)
    expected = list(algorithm2.lists(EXAMPLE, c0, 4, 2, 2))
    steps = list(decoder.steps(EXAMPLE, c0))
    assert [(step.weight_limit, list(step.entries)) for step in steps] == expected
    assert len(set(steps)) == 3


@pytest.mark.clause("5.3")
@BOTH
def test_step_1_ignores_the_round_limit(decoder):
    code = StaircaseCode([(3, 1)], bits("1", "1", "1"))
    assert decoder(1, 3, 1).decode(code, bitarray("0001")).list_sizes == (4 + 4,)


@pytest.mark.clause("5.5")
@BOTH
def test_an_empty_list_is_repeated(decoder):
    code = StaircaseCode([(1, 1), (1, 4)], bits("1 0000", "0 1111"))
    result = decoder(1, 0, 2).decode(code, bitarray("00 1 1100"))
    assert (result.weight_limits, result.list_sizes) == ((1, 3), (2, 2))
    assert result.error == bitarray("00 1 1100")


@pytest.mark.clause("5.6")
@pytest.mark.parametrize("name", ["1000-343", "1000-802"])
def test_the_limit_rule_on_presets(name):
    code = StaircaseCode.from_preset(name, b"")
    result = ListDecoder(64).decode(code, random_word(code.n))
    sizes, limits = result.list_sizes, result.weight_limits
    assert limits == tuple(2 + sum(size < 64 for size in sizes[:i]) for i in range(len(sizes)))
    assert max(sizes) > 64


@pytest.mark.clause("5.1")
@BOTH
def test_parameters(decoder):
    assert decoder() == decoder(list_size=256, start_limit=2, round_limit=2)
    for bad in (0, 2, 2), (1, -1, 2), (1, 2, 0), (2.0, 2, 2), ("8", 2, 2), (True, 2, 2):
        with refused("parameter"):
            decoder(*bad)
    with refused("length", "expected 12 bits, got 6"):
        decoder().decode(EXAMPLE, bitarray(6))
    with refused("parameter", "StaircaseCode"):
        decoder().decode(stgen.LinearCode(EXAMPLE.P), bitarray(12))


@pytest.mark.clause("5.8", "7.2")
def test_a_block_that_w_b_cannot_cover_is_refused_before_the_first_step():
    code = StaircaseCode.from_shape([(2, 3), (1, 1), (1, 3), (1, 3)], b"")
    with refused("radius", "block 3 exceeds the round limit w_b = 1"):
        ListDecoder(round_limit=1).steps(code, bitarray(code.n))
    assert not ListDecoder(round_limit=2).decode(code, bitarray(code.n)).error.any()
    with refused("radius"):
        check_decodable(StaircaseCode.from_shape([(2, 1), (1, 30)], b""), 2, 2)
    with refused("radius"):
        check_decodable(StaircaseCode([(1, 1), (1, 2)], bits("100", "000")), 2, 1)


@pytest.mark.clause("7.1")
@BOTH
def test_limits_on_parameters(decoder):
    assert decoder(2**20, 2**20, 2**20).decode(EXAMPLE, bitarray(12)).list_sizes == (16, 32, 64)
    for bad in (2**20 + 1, 2, 2), (1, 2**20 + 1, 2), (1, 2, 2**20 + 1):
        with refused("limit", "1048576"):
            decoder(*bad)


@pytest.mark.clause("7.1")
def test_the_limit_on_patterns_is_exact():
    def check(shape, w_1, w_b=2):
        check_decodable(StaircaseCode.from_shape(shape, b""), w_1, w_b)

    check([(19, 1)], 999)  # 2^20 patterns
    check([(20, 1)], 10)  # half of 2^21
    check([(1, 1), (1446, 1)], 2)  # 1 + 1447 + C(1447, 2) = 1047629
    check_decodable(StaircaseCode([(1, 20)], bits("1" * 20)), 0, 2)
    for step, shape, w_1 in [
        (1, [(20, 1)], 11),
        (2, [(1, 1), (1447, 1)], 2),
        (1, [(1, 21)], 2),
        (1, [(1, 20)], 0),
        (1, [(30, 20)], 2),
    ]:
        with refused("limit", f"step {step} .*1048576 patterns"):
            check(shape, w_1)


@pytest.mark.clause("5.10")
def test_list_checksum():
    word = bitarray()
    word.frombytes(b"123456789")
    assert list_checksum([word]) == 0xCBF43926
    assert list_checksum([word, word]) == 2 * 0xCBF43926 - 2**32
