"""Theorem 1: expected list sizes and distortion, in exact rationals (paper §3.3, section 6).

>>> found = estimate([(4, 2), (1, 2), (1, 2)], list_size=4)
>>> found.final_counts
(1/64, 3/16, 33/32, 135/64)
>>> found.weight_limits, found.r_alg
((2, 2, 3), 2)

The expectation is over a uniformly random c_0, and depends on the shape alone.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from math import comb

from stgen import checks
from stgen.rational import Rational, ratio, rational_text

__all__ = [
    "Counts",
    "Estimate",
    "Rational",
    "estimate",
    "expected_size",
    "first_counts",
    "next_counts",
    "r_alg",
    "rational_text",
    "steps",
]

Counts = tuple[Rational, ...]
"""V_i(0), V_i(1), ... Every V_i(j) past the end is zero."""


@dataclass(frozen=True)
class Estimate:
    """What Theorem 1 says of a shape."""

    r_alg: int | None
    """The least j with V_v(j) >= 1, if there is one."""
    list_sizes: tuple[Rational, ...] = field(repr=False)
    """The expected |L_1|..|L_v|."""
    weight_limits: tuple[int, ...] = field(repr=False)
    """w_1..w_v."""
    final_counts: Counts = field(repr=False)
    """V_v."""


def first_counts(k_1: int, n_1: int, w_1: int) -> Counts:
    """Part 1: V_1(j) = C(k_1 + n_1, j) / 2^n_1, for 0 <= j <= w_1."""
    greatest_j = min(w_1, k_1 + n_1)  # No word has more ones than bits.
    return tuple(ratio(comb(k_1 + n_1, j), 2**n_1) for j in range(greatest_j + 1))


def next_counts(V: Counts, k_i: int, n_i: int, w_i: int, w_b: int) -> Counts:
    """Part 1: V_i from V = V_(i-1). For 0 <= j <= w_i,

    V_i(j) = the sum, for ℓ = 0 to min(j, w_b), of C(k_i + n_i, ℓ) / 2^n_i · V_(i-1)(j - ℓ).
    """
    greatest_ell = min(w_b, k_i + n_i)  # For a greater ℓ, the binomial is zero.
    greatest_j = min(w_i, len(V) - 1 + greatest_ell)  # For a greater j, every term is zero.
    V_before = list(V) + [ratio(0)] * greatest_ell  # V_(i-1), with zeros as far as j goes.
    share = [ratio(comb(k_i + n_i, ell), 2**n_i) for ell in range(greatest_ell + 1)]
    V_i = []
    for j in range(greatest_j + 1):
        terms = [share[ell] * V_before[j - ell] for ell in range(min(j, greatest_ell) + 1)]
        V_i.append(sum(terms, ratio(0)))
    return tuple(V_i)


def expected_size(V: Counts) -> Rational:
    """Part 2: the expected |L_i|."""
    return sum(V, ratio(0))


def r_alg(V_v: Counts) -> int | None:
    """Part 3: the least j with V_v(j) >= 1."""
    for j, count in enumerate(V_v):
        if count >= 1:
            return j
    return None


def steps(
    shape: Iterable[Sequence[int]], list_size: int = 256, start_limit: int = 2, round_limit: int = 2
) -> Iterator[tuple[int, Counts, Rational]]:
    """Yield w_i, V_i and the expected |L_i| for i = 1..v.

    w_i rises as in Algorithm 2, with the expected |L_i| in place of the true one.
    """
    checks.list_parameters(list_size, start_limit, round_limit)
    w_i = start_limit
    V: Counts = ()
    for i, (k_i, n_i) in enumerate(checks.shape(shape), 1):
        V = first_counts(k_i, n_i, w_i) if i == 1 else next_counts(V, k_i, n_i, w_i, round_limit)
        size = expected_size(V)
        yield w_i, V, size
        if size < list_size:
            w_i += 1


def estimate(
    shape: Iterable[Sequence[int]], list_size: int = 256, start_limit: int = 2, round_limit: int = 2
) -> Estimate:
    """All three parts for a shape and the parameters L, w_1 and w_b."""
    limits = []
    sizes = []
    V_v: Counts = ()
    for w_i, V_i, size in steps(shape, list_size, start_limit, round_limit):
        limits.append(w_i)
        sizes.append(size)
        V_v = V_i
    return Estimate(r_alg(V_v), tuple(sizes), tuple(limits), V_v)
