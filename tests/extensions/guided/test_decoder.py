import math
import tracemalloc

from bitarray import bitarray
from hypothesis import given
from hypothesis import strategies as st

import stgen
from evaluation.baselines import QUOTED
from stgen.extensions import GuidedDecoder, code_for_size
from support import (
    EXAMPLE,
    TINY_CODES,
    WIDE_CODES,
    codes,
    coset_leader,
    random_word,
    refused,
    with_word,
)


def total(costs, e):
    return sum(costs[position] for position in e.search(1))


@given(with_word(codes() | WIDE_CODES), st.integers(1, 20), st.integers(0, 8))
def test_the_error_is_valid_and_depends_on_the_coset_alone(case, size, depth):
    code, c0 = case
    decoder = GuidedDecoder(size, lookahead=depth)
    e = decoder.decode(code, c0).error
    assert code.syndrome(e) == code.syndrome(c0)
    assert decoder.decode(code, e).error == e


@given(with_word(TINY_CODES | WIDE_CODES))
def test_a_list_that_holds_everything_finds_the_coset_leader(case):
    assert GuidedDecoder(512, lookahead=2).decode(*case).error == coset_leader(*case)


@given(with_word(TINY_CODES | WIDE_CODES))
def test_one_candidate_is_enough_if_the_look_ahead_sees_every_check(case):
    assert GuidedDecoder(1, lookahead=14).decode(*case).error.count() == coset_leader(*case).count()


def test_it_beats_stc_on_a_preset():
    code = stgen.StaircaseCode.from_preset("1000-802", b"")
    decoder = GuidedDecoder(256)
    changes = [decoder.decode(code, random_word(code.n, i)).error.count() for i in range(20)]
    assert sum(changes) / 20 < QUOTED["1000-802"].stc_12


def test_thirty_percent_forbidden():
    code = stgen.StaircaseCode.from_preset("1001-507", b"")
    costs = [math.inf if position * 7919 % 10 < 3 else 1 for position in range(code.n)]
    y, m = random_word(code.n), random_word(494)
    stego = stgen.embed(code, y, m, GuidedDecoder(64, costs))
    assert stgen.extract(code, stego) == m and total(costs, y ^ stego) < 150


def test_bad_arguments():
    with refused("length", "expected 12, one per cover bit, got 11"):
        GuidedDecoder(costs=[1] * 11).decode(EXAMPLE, bitarray(12))
    for bad in (
        {"list_size": 0},
        {"lookahead": -1},
        {"costs": "111"},
        {"costs": {0: 1}},
        {"costs": 1},
    ):
        with refused("parameter"):
            GuidedDecoder(**bad)
    with refused("limit", "table cells"):
        GuidedDecoder(lookahead=20).prepare(stgen.StaircaseCode.from_preset("1001-507", b""))


def test_the_memory_limit_is_checked_first_and_is_kept():
    with refused("limit", "memory limit of 4 GiB"):
        GuidedDecoder(2**20).prepare(code_for_size(16384, 8192, b""))
    code = code_for_size(200, 100, b"")
    with refused("limit", "memory limit"):
        GuidedDecoder(2000, lookahead=10, memory_limit=1_500_000).decode(code, bitarray(200))
    tracemalloc.start()
    GuidedDecoder(2000, lookahead=10, memory_limit=1_900_000).decode(code, random_word(200))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 700_000 < peak < 1_900_000
