"""The model port's Algorithm 2 and Theorem 1: sections 4.2, 5, 6 and 7.1."""

import zlib
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, combinations, product, takewhile
from math import comb
from operator import mul

from conformance.model.codes import Codes
from conformance.model.lines import Refusal, commas

MOST_PATTERNS = 140_000
MOST_ENTRIES = 160_000
"""Just what the vectors need, so that a mistake cannot run away."""


class Decoder(Codes):
    def stairs(self):
        """Each block's number from 0, its rows of P, its last column's shift, and its B_i."""
        K, shift, by_size = 0, self.r, {}
        for i, (k_i, n_i) in enumerate(self.shape):
            rows, shift, K = self.P[K : K + k_i], shift - n_i, K + k_i
            B_i = [row >> shift & 2**n_i - 1 for row in rows]
            if i and self.makes("assumed-ones"):
                B_i = [2**n_i - 1] * k_i
            if i and self.makes("stale-block"):
                B_i = by_size.setdefault((k_i, n_i), B_i)
            yield i, rows, shift, B_i

    def check_patterns(self, name, length, weight):
        """The limit on patterns, as the greatest weight that this length allows."""
        weight = min(weight, length)
        totals = accumulate(comb(length, j) for j in range(length + 1))
        heaviest = sum(1 for _ in takewhile(lambda total: total <= 2**20, totals)) - 1
        exact = sum(comb(length, j) for j in range(weight + 1)) if length <= 65 else 0
        wraps = self.narrow("pattern-count", exact) < min(exact, 2**20)
        if heaviest < length and not wraps:
            self.at_most(name, weight, heaviest)

    def check_blocks(self, w_1, w_b):
        seen = set()
        for i, _, _, B_i in self.stairs():
            k_i, n_i = self.shape[i]
            self.check_patterns(
                "later-weight" if i else "first-weight", k_i + n_i, w_b if i else w_1
            )
            if n_i > 20:
                raise Refusal("radius" if i else "limit")
            key = self.shape[i] if self.makes("radius-by-size") else (n_i, *B_i)
            if not i:
                if not self.makes("first-radius-uncounted"):
                    self.check_patterns("first-weight", k_i + n_i, radius(B_i, n_i))
                if self.makes("radius-of-first"):
                    self.require("radius", radius(B_i, n_i) <= w_b, "radius")
            elif key not in seen:
                seen.add(key)
                self.require("radius", radius(B_i, n_i) <= w_b, "radius")

    def step(self, entries, stair, w, w_b):
        """An entry is its weight, u, p and the syndrome that is left."""
        i, rows, shift, B_i = stair
        k_i, n_i = self.shape[i]
        free = self.makes("wb-ignored") or (i == 0 and not self.makes("wb-at-step-1"))
        most = w - self.makes("strict-limit")
        heaviest = min(w if free else w_b, most - min(entries)[0])
        heaviest = 4 if heaviest > 4 and self.makes("wb-at-most-4") else heaviest
        if sum(comb(k_i, j) for j in range(min(heaviest, k_i, 21) + 1)) > MOST_PATTERNS:
            raise MemoryError
        changes, mask = [], 2**n_i - 1
        for weight in range(min(heaviest, k_i) + 1):
            for ones in combinations(range(k_i), weight):
                u_i = own = added = 0
                for t in ones:
                    u_i, own, added = u_i | 1 << k_i - 1 - t, own ^ B_i[t], added ^ rows[t]
                changes.append((weight, self.narrow("pattern", u_i), own, added))
        extended = []
        as_syndrome, as_weight = self.narrower("block-syndrome", mask), self.narrower("weight", w)
        for weight, u, p, z in entries:
            wanted = as_syndrome(z >> shift & mask)
            for more, u_i, own, added in changes:
                if weight + more > most:
                    break
                if len(extended) > MOST_ENTRIES:
                    raise MemoryError
                p_i = wanted ^ own
                more += p_i.bit_count()
                if more <= heaviest and weight + more <= most:
                    total = as_weight(weight + more)
                    extended.append((total, u << k_i | u_i, p << n_i | p_i, z ^ added))
        return extended

    def checksum(self, entries, K, N):
        crcs = [zlib.crc32(self.packed(u << N | p, K + N)) for _, u, p, _ in entries]
        if self.makes("checksum-xor"):
            total = 0
            for crc in crcs:
                total ^= crc
            return total
        return sum(crcs) if self.makes("checksum-unreduced") else sum(crcs) % 2**32

    def raised(self, w):
        if w >= self.n and self.makes("limit-cut-to-n"):
            return w
        return w if w == 2**20 and self.makes("limit-cut-to-most") else self.narrow("w_i", w + 1)

    def decode(self, c0, L, w, w_b):
        w, w_b = (w_b, w) if self.makes("swapped-limits") else (w, w_b)
        z = c0 % 2**self.r if self.makes("c0-parity-only") else self.syndrome(c0)
        if z == 0 and self.operation == "embed" and self.makes("zero-short-cut"):
            return 0, []
        self.check_blocks(w, w_b)
        entries, trace, K, N = [(0, 0, 0, z)], [], 0, 0
        for stair, (k_i, n_i) in zip(self.stairs(), self.shape, strict=True):
            planned = w
            while not (extended := self.step(entries, stair, w, w_b)):
                w += 1
                too_many = w - planned > 8 and (self.makes("few-repeats") or w - planned > 99)
                if too_many or self.makes("no-repeat"):
                    raise Refusal("limit")
            entries = sorted(extended)[:L] if self.makes("capped") else extended
            K, N, size = K + k_i, N + n_i, self.narrow("list-size", len(entries))
            trace.append((w, size, self.operation == "decode" and self.checksum(entries, K, N)))
            w = planned if w > planned and self.makes("repeat-forgotten") else w
            if size < L or (size == L and self.makes("at-most-L")):
                w = self.raised(w)
        least = self.n if self.makes("least-not-lightest") else min(entries)[0]
        return self.untie([u << N | p for weight, u, p, _ in entries if weight <= least], c0), trace

    def untie(self, errors, c0):
        orders = {
            "tie-first": lambda e: 0,
            "tie-greatest": lambda e: -e,
            "tie-from-the-end": lambda e: f"{e:0{self.n}b}"[::-1],
            "tie-by-x": lambda e: e ^ c0,
            "tie-1024": lambda e: e >> max(self.n - 1024, 0),
        }
        made = [
            o
            for name, o in orders.items()
            if min(errors, key=o) != min(errors) and self.makes(name)
        ]
        return min(errors, key=made[0] if made else None)

    def op_embed(self, shape, source, L, w_1, w_b, cover, message):
        self.load(shape, source)
        y, m = self.read(cover, self.n), self.read(message, self.r)
        L, w_1, w_b = self.parameters(L, w_1, w_b)
        e, _ = self.decode(
            self.syndrome(y) ^ m, 256 if self.makes("embed-default-L") else L, w_1, w_b
        )
        return [self.written(y ^ e, self.n)]

    def op_decode(self, shape, source, L, w_1, w_b, c0):
        self.load(shape, source)
        e, trace = self.decode(self.read(c0, self.n), *self.parameters(L, w_1, w_b))
        return [self.written(e, self.n), *map(commas, zip(*trace, strict=True))]

    def op_theorem1(self, shape, L, w_1, w_b):
        """V holds the counts times 2^N_i."""
        self.use(self.blocks(shape))
        (L, w, w_b), V, scale, limits = self.parameters(L, w_1, w_b), [1], 1, []
        V = [1.0] if self.makes("floats") else V
        may_underflow, in_doubles = self.r > 1074, [1.0]
        for i, (k_i, n_i) in enumerate(self.shape):
            most = min(w_b if i or self.makes("theorem-wb-at-step-1") else w, w, k_i + n_i)
            before, V = V, [0] * min(len(V) + most, w + 1)
            for ell in range(most + 1):
                share = self.narrow("binomial", comb(k_i + n_i, ell))
                for j, lighter in enumerate(before[: len(V) - ell]):
                    V[j + ell] += share * lighter
            scale *= self.narrow("syndromes", 2**n_i)
            limits.append(w)
            size = Fraction(sum(V)) / scale
            if may_underflow and self.mistake in ("r-alg-underflows", "size-underflows"):
                in_doubles = next_doubles(in_doubles, k_i, n_i, most, w)
            is_short = sum(in_doubles) < L
            if may_underflow and self.makes("size-underflows"):
                w = self.raised(w) if is_short else w
                continue
            near = size != L and abs(size - L) < 1e-9 and self.makes("float-threshold")
            if (float(size) if near else size) < L or (
                size == L and self.makes("theorem-at-most-L")
            ):
                w = self.raised(w)
        least = scale + (scale in V and self.makes("theorem-strict"))
        r_alg = next((j for j, c in enumerate(V) if c >= least), "none")
        if may_underflow and self.makes("r-alg-underflows"):
            r_alg = next((j for j, c in enumerate(in_doubles) if c >= 1), "none")
        p, q = (sum(V), scale) if self.makes("unreduced") else size.as_integer_ratio()
        return [r_alg, commas(limits), f"{Decimal(p):f}/{Decimal(q):f}"]


def next_doubles(V, k_i, n_i, most, w):
    """V_i in doubles, where a share below 2^-1074 is 0."""
    after = [0.0] * min(len(V) + most, w + 1)
    for ell in range(most + 1):
        share = comb(k_i + n_i, ell) / 2**n_i
        for j, lighter in enumerate(V[: len(after) - ell]):
            after[j + ell] += share * lighter
    return after


def radius(B_i, n_i):
    """The covering radius, by search unless the block is simple."""
    rows = set(B_i) - {0}
    if not rows:
        return n_i
    if rows == {2**n_i - 1}:
        return (n_i + 1) // 2
    if len(B_i) <= 2:  # Columns of one sort are alike, so count the ones of each sort.
        sorts = Counter(tuple(row >> j & 1 for row in B_i) for j in range(n_i))
        return max(
            min(
                sum(u)
                + sum(
                    size - ones if sum(map(mul, u, sort)) % 2 else ones
                    for (sort, size), ones in zip(sorts.items(), counts, strict=True)
                )
                for u in product((0, 1), repeat=len(B_i))
            )
            for counts in product(*(range(size + 1) for size in sorts.values()))
        )
    columns, reached, newest, distance = rows | {1 << j for j in range(n_i)}, {0}, {0}, 0
    while len(reached) < 2**n_i:
        newest = {s ^ column for s in newest for column in columns} - reached
        reached |= newest
        distance += 1
    return distance
