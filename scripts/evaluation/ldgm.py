"""Our own LDGM codes, decoded by Filler and Fridrich's bias propagation (arXiv:0710.0192)."""

import math
import random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

DEGREES = {
    0.37: {2: 2710, 3: 2258, 6: 1890, 7: 614, 14: 2528},
    0.5: {2: 1787, 3: 1762, 6: 1028, 7: 1147, 13: 122, 14: 479, 15: 1159, 40: 2516},
    0.65: {2: 2454, 3: 1921, 6: 1357, 7: 838, 13: 1116, 15: 29, 16: 222, 29: 742, 33: 1321},
    0.75: {2: 2912, 3: 1892, 5: 408, 6: 873, 7: 74, 8: 1126, 16: 926, 21: 187, 33: 1241, 40: 361},
}
"""By k/n, the edges in 10,000 at checks of each degree: recalled, not compared with that paper."""
_SHORT_GAMMAS = {0.37: 0.9, 0.5: 1.35, 0.65: 1.8, 0.75: 2.2}
_LONG_GAMMAS = {0.37: 0.8, 0.5: 1.1, 0.65: 1.4, 0.75: 1.65}
"""By k/n, for short and for long codes. Tuned on other seeds than those reported."""
_LONGEST_SHORT_CODE = 1500
_SHORT_ROUNDS = 30
_LONG_ROUNDS = 10
"""Rounds of propagation before each decimation."""
_BITS_PER_FIXED_BIT = 1000
"""A decimation fixes one information bit in this many, and at least one."""


class Graph(NamedTuple):
    """The generator matrix, whose ones are at (bits[i], checks[i]). A check is a cover bit."""

    n: int
    k: int
    bits: Integers
    checks: Integers


def draw(n: int, k: int, rng: random.Random) -> Graph:
    """A random code whose information bits have equal degrees, to within one."""
    checks = np.repeat(np.arange(n), _check_degrees(n, k))
    edge_count = len(checks)
    shuffled = rng.sample(range(edge_count), edge_count)
    graph = Graph(n, k, np.array(shuffled) % k, checks)
    while True:
        doubles = _double_edges(graph)
        if len(doubles) == 0:
            return graph
        for i in doubles:  # A double edge would cancel, so it trades ends with another.
            j = rng.randrange(edge_count)
            graph.bits[i], graph.bits[j] = graph.bits[j], graph.bits[i]


def _check_degrees(n: int, k: int) -> Integers:
    """The degree of each check: n evenly spaced quantiles of the checks' distribution."""
    edge_shares = DEGREES[k / n]
    degrees = np.array(list(edge_shares), np.int64)
    check_shares = [share / degree for degree, share in edge_shares.items()]
    ends = np.cumsum(check_shares)
    midpoints = (np.arange(n) + 0.5) / n * ends[-1]
    chosen: Integers = degrees[np.searchsorted(ends, midpoints)]
    return chosen


def _double_edges(graph: Graph) -> Integers:
    """The edges that join the same bit and check as an earlier one."""
    pairs = graph.checks * graph.k + graph.bits
    _, first_edges = np.unique(pairs, return_index=True)
    return np.delete(np.arange(len(pairs)), first_edges)


def quantise(graph: Graph, word: Integers) -> Integers:
    """A light error e such that word + e is a codeword.

    A bias is P(0) - P(1) and odds are P(0) / P(1). Biases multiply at a check, and odds at a bit.
    """
    n, k, bits, checks = graph
    if n <= _LONGEST_SHORT_CODE:
        gamma = _SHORT_GAMMAS[k / n]
        rounds = _SHORT_ROUNDS
    else:
        gamma = _LONG_GAMMAS[k / n]
        rounds = _LONG_ROUNDS
    fixed_at_once = max(1, k // _BITS_PER_FIXED_BIT)
    error = word.copy()
    free = np.ones(k, bool)
    to_bit = np.zeros(len(bits))
    odds = np.ones(len(bits))
    beliefs = np.ones(k)
    while len(bits):
        for _ in range(rounds):
            at_bit = beliefs[bits]
            to_check = (at_bit - odds) / (at_bit + odds) + 1e-7  # Not 0, as we divide by it.
            products = math.tanh(gamma) * (1.0 - 2 * error)
            np.multiply.at(products, checks, to_check)
            to_bit = (to_bit + products[checks] / to_check) / 2
            odds = (1 + to_bit) / (1 - to_bit)
            beliefs = np.ones(k)
            np.multiply.at(beliefs, bits, odds)
        # Decimation: fix the surest bits, add them to their checks, and drop their edges.
        sureness = np.where(free, np.maximum(beliefs, 1 / beliefs), 0)
        surest_first = np.argsort(-sureness, kind="stable")
        free[surest_first[:fixed_at_once]] = False
        kept = free[bits]
        dropped = ~kept
        is_one = beliefs[bits[dropped]] < 1
        np.bitwise_xor.at(error, checks[dropped], is_one)
        bits = bits[kept]
        checks = checks[kept]
        to_bit = to_bit[kept]
        odds = odds[kept]
    return error


def changes(n: int, k: int, rng: random.Random) -> int:
    """The changes of a fresh code on a random word, whose coset is that of a random message."""
    graph = draw(n, k, rng)
    word = np.array(rng.choices((0, 1), k=n))
    return int(quantise(graph, word).sum())
