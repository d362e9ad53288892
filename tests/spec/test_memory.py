"""The memory limit, and Algorithm 2 within it."""

import tracemalloc

import pytest
from bitarray import bitarray

from stgen import ListDecoder, StaircaseCode, list_memory, memory
from stgen.block_codes import patterns_by_syndrome
from stgen.extensions import FastListDecoder
from support import random_word, refused

BOTH = pytest.mark.parametrize("decoder", [ListDecoder, FastListDecoder])


@pytest.mark.parametrize(
    ("text", "size"),
    [("4G", 2**32), ("1.5 GiB", 3 * 2**29), ("500mb", 500 * 2**20), ("2k", 2048), ("77", 77)],
)
def test_sizes(text, size):
    assert memory.parse_size(text) == size


@pytest.mark.parametrize("text", ["", "G", "-1G", "1,5G", "4X", "1e9", "inf", "9" * 5000])
def test_bad_sizes(text):
    with refused("parameter", "is no size"):
        memory.parse_size(text)


def test_a_refusal_names_the_cause_the_sizes_and_the_remedies():
    memory.require(2048, 2048, "the table", "shrink it")
    with refused("limit", "the table would .* 2 KiB, with 3 MiB or more; shrink it, or raise"):
        memory.require(3 << 20, 2048, "the table", "shrink it")


@BOTH
@pytest.mark.parametrize("limit", [0, 4e9, "4G", None])
def test_the_limit_is_a_positive_integer(decoder, limit):
    with refused("parameter", "the memory limit"):
        decoder(memory_limit=limit)


@pytest.mark.clause("7.1")
@BOTH
@pytest.mark.parametrize(
    ("shape", "parameters"),
    [([(6, 1)] + [(1, 1)] * 7, (1, 30, 2)), ([(60, 1), (1, 2)], (1, 2, 2))],
)
def test_the_limit_is_near_what_python_allocates(decoder, shape, parameters):
    code = StaircaseCode.from_shape(shape, b"")
    c0 = random_word(code.n)
    patterns_by_syndrome.cache_clear()
    tracemalloc.start()
    try:
        result = decoder(*parameters).decode(code, c0)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert decoder(*parameters, memory_limit=2 * peak).decode(code, c0) == result
    with refused("limit", "would pass the memory limit"):
        decoder(*parameters, memory_limit=peak * 2 // 3).decode(code, c0)


@BOTH
@pytest.mark.parametrize("parameters", [(256, 30, 2), (2**20, 2, 2)])
def test_a_runaway_is_refused_while_its_lists_are_small(decoder, parameters, monkeypatch):
    monkeypatch.setattr(list_memory, "_SMALL_LISTS", 1 << 20)
    code = StaircaseCode.from_shape([(6, 1)] + [(1, 1)] * 200, b"")
    with refused("limit", "by Theorem 1, list .* 256 MiB"):
        decoder(*parameters, memory_limit=1 << 28).decode(code, random_word(code.n))


def test_a_forecast_does_not_count_on_the_luck_of_a_few_light_entries(monkeypatch):
    monkeypatch.setattr(list_memory, "_SMALL_LISTS", 1 << 16)
    code = StaircaseCode.from_shape([(11, 3), (30, 2), (30, 1), (30, 2), (30, 2)], b"")
    c0 = random_word(code.n, seed=8)  # Its lists stay far below their mean.
    result = FastListDecoder(1000, 3).decode(code, c0)
    assert FastListDecoder(1000, 3, memory_limit=3 << 20).decode(code, c0) == result


def test_tables_of_patterns_are_refused_before_they_are_built():
    code = StaircaseCode.from_shape([(2, 1)] + [(k, 1) for k in range(150, 182)], b"")
    with refused("limit", "the error patterns would pass the memory limit of 4 GiB"):
        ListDecoder(1, 0, 3).decode(code, bitarray(code.n))


def test_a_list_is_refused_before_it_is_built():
    """L_1 has 2 entries, and L_2 would have about 45,000, which take over 16 MiB."""
    code = StaircaseCode.from_shape([(1, 1), (300, 1)], b"")
    steps = ListDecoder(1, 4, 2, memory_limit=20 << 20).steps(code, bitarray(code.n))
    assert len(next(steps).entries) == 2
    tracemalloc.start()
    try:
        patterns_by_syndrome(code.blocks[1].code, 2)
        tables, _ = tracemalloc.get_traced_memory()
        with refused("limit", "list 2 would pass"):
            next(steps)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak - tables < 1 << 20
