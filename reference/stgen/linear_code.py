"""Systematic binary linear codes (paper §2, clauses 2.1 to 2.3)."""

import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import combinations, islice
from math import comb

from bitarray import bitarray
from bitarray.util import ba2int

from stgen import checks
from stgen.bits import Matrix, Vector, concatenated, indicator, times, transposed
from stgen.bulk import SyndromeSet
from stgen.errors import ArgumentError
from stgen.limits import MAX_COSETS, MAX_LENGTH, MAX_PATTERNS


@dataclass(frozen=True, init=False, repr=False)
class LinearCode:
    """The (n, k) code with G = [I_k | P] and H = [Pᵀ | I_(n-k)]."""

    P: Matrix

    def __init__(self, P: Sequence[bitarray]) -> None:
        object.__setattr__(self, "P", checks.matrix("P", P))
        checks.integer("n", self.n, 2, MAX_LENGTH)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} n={self.n} k={self.k} digest={self.digest[:8]}>"

    def __hash__(self) -> int:
        return hash(self.digest)

    @property
    def k(self) -> int:
        """The dimension."""
        return len(self.P)

    @property
    def n(self) -> int:
        """The length: the number of cover bits. A message has n - k bits."""
        return len(self.P) + len(self.P[0])

    @cached_property
    def digest(self) -> str:
        """A fingerprint of P, in hex (clause 3.7)."""
        return hashlib.shake_256(concatenated(self.P).tobytes()).hexdigest(32)

    def generator_matrix(self) -> Matrix:
        """G, as k rows of n bits. For NumPy, which would read bytes, take each row's `tolist()`."""
        return tuple(indicator(self.k, [i]) + row for i, row in enumerate(self.P))

    def parity_check_matrix(self) -> Matrix:
        """H, as n - k rows of n bits. For NumPy, take each row's `tolist()`."""
        r = self.n - self.k
        return tuple(column + indicator(r, [j]) for j, column in enumerate(transposed(self.P)))

    def encode(self, x: bitarray) -> Vector:
        """The codeword x·G."""
        x = checks.word("x", x, self.k)
        return x + times(x, self.P)

    def syndrome(self, y: bitarray) -> Vector:
        """The syndrome y·Hᵀ."""
        y = checks.word("word", y, self.n)
        return times(y[: self.k], self.P) ^ y[self.k :]

    def leader_counts(self) -> Iterator[int]:
        """How many cosets lie at distance 0, 1, 2, ... from the code. For small n - k."""
        r = self.n - self.k
        if 2**r > MAX_COSETS:
            raise ArgumentError(
                f"2^{r} cosets are past the limit of {MAX_COSETS}; for a staircase code, "
                "stgen.extensions has covering_radius_bounds and predict_average_distance",
                "limit",
            )
        columns_of_H = {ba2int(row) for row in self.P} | {2**j for j in range(r)}
        reached = SyndromeSet.of_zero(r)  # Those of the words up to some weight.
        yield 1
        while len(reached) < 2**r:
            before = reached
            for column in columns_of_H:
                reached |= before.plus(column)
            yield len(reached) - len(before)

    def covering_radius(self) -> int:
        """R: the greatest distance from a word to the code."""
        return len(list(self.leader_counts())) - 1

    def average_distance(self) -> Fraction:
        """R_a: the mean distance from a word to the code."""
        total = sum(distance * count for distance, count in enumerate(self.leader_counts()))
        return Fraction(total, 2 ** (self.n - self.k))


@lru_cache(maxsize=256)
def covers_within(code: LinearCode, radius: int) -> bool:
    """Is the covering radius at most `radius`, a weight within the limit on patterns?"""
    cosets = 1 << (code.n - code.k)
    if radius >= code.n - code.k:
        return True
    if sum(comb(code.n, weight) for weight in range(radius + 1)) < cosets:
        return False
    return sum(islice(code.leader_counts(), radius + 1)) == cosets


@dataclass(frozen=True)
class Decoded:
    """The least that a decoder returns: e, such that c_0 + e is a codeword."""

    error: bitarray


@dataclass(frozen=True)
class ExhaustiveDecoder:
    """Finds a nearest codeword of a small code; ties go to the lexicographically least e."""

    def decode(self, code: LinearCode, c0: bitarray) -> Decoded:
        """Try the changes to the k information bits, fewest first: they determine the rest."""
        checks.instance("code", code, LinearCode)
        k = code.k
        most_changes = min(k, code.n - k)  # Changing parity bits alone needs no more than n - k.
        few_words = most_changes <= checks.greatest_pattern_weight(k)
        if not (few_words or covers_within(code, checks.greatest_pattern_weight(code.n))):
            raise ArgumentError(
                f"an exhaustive search of a ({code.n}, {k}) code may pass the limit of "
                f"{MAX_PATTERNS} patterns",
                "limit",
            )
        z = code.syndrome(c0)
        best = indicator(k) + z
        for weight in range(1, k + 1):
            if weight > best.count():
                break
            for ones in combinations(range(k), weight):
                u = indicator(k, ones)
                e = u + (z ^ times(u, code.P))
                if (e.count(), e) < (best.count(), best):
                    best = e
        return Decoded(best)
