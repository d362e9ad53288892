"""Strategies, and brute-force oracles that share no code with the package."""

import random
import sys
from contextlib import contextmanager
from itertools import product
from pathlib import Path

import pytest
from bitarray import bitarray
from hypothesis import strategies as st

import stgen

ROOT = Path(__file__).resolve().parent.parent
STGEN = [sys.executable, "-m", "stgen"]
EXAMPLE = stgen.StaircaseCode.from_shape([(4, 2), (1, 2), (1, 2)], seed=b"example")


def not_on_windows(reason):
    return pytest.mark.skipif(sys.platform == "win32", reason=reason)


def bits(*rows):
    return [bitarray(row) for row in rows]


def random_word(length, seed=0):
    rng = random.Random(f"{length}/{seed}")
    return bitarray([rng.getrandbits(1) for _ in range(length)])


def words(length):
    return st.integers(0, 2**length - 1).map(lambda value: bitarray(f"{value:0{length}b}"))


def shapes(most_blocks=12, first=8, later=4):
    head = st.tuples(st.integers(1, first), st.integers(1, 3))
    tail = st.lists(st.tuples(st.integers(1, later), st.integers(1, 2)), max_size=most_blocks - 1)
    return st.builds(lambda a, b: [a, *b], head, tail)


def codes(shapes=None):
    return st.builds(
        stgen.StaircaseCode.from_shape, SHAPES if shapes is None else shapes, st.binary(max_size=8)
    )


@st.composite
def codes_with_any_blocks(draw, shapes):
    blocks = [[draw(words(n_i)) for _ in range(k_i)] for k_i, n_i in draw(shapes)]
    return stgen.StaircaseCode.from_blocks(blocks, seed=draw(st.binary(max_size=2)))


def with_word(codes):
    return codes.flatmap(lambda code: st.tuples(st.just(code), words(code.n)))


@st.composite
def with_whole_costs(draw, codes):
    """A code, a word, and costs in the guided decoder's range, with None where forbidden."""
    code, word = draw(with_word(codes))
    values = draw(st.sampled_from([[1], [1, 2, 3], range(1, 128), [126, 127], [1, 127], [6, 9]]))
    values, rng = [*values], random.Random(draw(st.integers(0, 99)))
    bans = draw(st.sampled_from([0, 0, 0.1, 0.3]))
    return code, word, [None if rng.random() < bans else rng.choice(values) for _ in word]


SHAPES = shapes()
TINY_SHAPES = shapes(4, 3, 2).filter(lambda shape: sum(map(sum, shape)) <= 11)
TINY_CODES = codes_with_any_blocks(TINY_SHAPES)
WIDE_CODES = codes_with_any_blocks(
    st.lists(st.tuples(st.integers(1, 3), st.integers(1, 7)), min_size=1, max_size=2)
)
PARAMETERS = st.tuples(st.integers(1, 40), st.integers(0, 3), st.integers(1, 3))


def all_words(length):
    return [bitarray(word) for word in product((0, 1), repeat=length)]


def product_with(x, rows):
    """x·M, one bit at a time."""
    columns = range(len(rows[0]))
    return bitarray([sum(x[t] & row[j] for t, row in enumerate(rows)) % 2 for j in columns])


def coset(code, c0):
    """Every e for which c0 + e is a codeword."""
    G = code.generator_matrix()
    return [c0 ^ product_with(x, G) for x in all_words(code.k)]


def coset_leader(code, c0):
    return min(coset(code, c0), key=lambda e: (e.count(), e.to01()))


@contextmanager
def refused(kind, match=None):
    with pytest.raises(stgen.ArgumentError, match=match) as caught:
        yield
    assert isinstance(caught.value, ValueError) and isinstance(caught.value, stgen.StGenError)
    assert caught.value.kind == kind


def fake_port(folder, action):
    """The command of an adapter that leaves a file PID.pid, greets, and then does `action`."""
    script = f"""
import os, sys, time
open(os.path.join(sys.argv[1], f"{{os.getpid()}}.pid"), "w").close()
for line in sys.stdin:
    print("ok 1") if line.startswith("hello") else {action}
"""
    return [sys.executable, "-uc", script, str(folder)]


def is_running(pid_file):
    """A process that has ended and waits for its parent does not count."""
    if sys.platform == "win32":
        import _winapi

        try:
            process = _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, int(pid_file.stem))
        except OSError:
            return False
        try:
            return _winapi.WaitForSingleObject(process, 0) == _winapi.WAIT_TIMEOUT
        finally:
            _winapi.CloseHandle(process)
    try:
        return Path("/proc", pid_file.stem, "cmdline").read_bytes() != b""
    except OSError:
        return False
