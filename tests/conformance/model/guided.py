"""The model port's guided decoder: clauses G.1 to G.7."""

import math
from functools import lru_cache
from itertools import pairwise

import numpy as np

from conformance.model.decoder import Decoder
from conformance.model.lines import Refusal, commas

MOST_CANDIDATES = 140_000
"""Just what the vectors need, so that a mistake cannot run away."""


class Guided(Decoder):
    """A candidate is its cost, u and s. A forbidden bit's cost is None."""

    def cost_list(self, text, count):
        if text == "equal":
            return [1] * count
        bans = ("x", "X") if "X" in text and self.makes("capital-ban") else ("x",)
        items = text.split(",")
        values = {item: None if item in bans else self.number(item) for item in set(items)}
        self.require("cost-count", len(items) == count, "length")
        return [values[item] for item in items]

    def guided_parameters(self, L, D, costs):
        L, D, costs = self.number(L), self.number(D), self.cost_list(costs, self.n)
        self.at_most("least-L", 1, L, "parameter")
        self.at_most("L", L, 2**20)
        self.at_most("D", D, 20)
        given = {self.narrow("cost", cost) for cost in set(costs) - {None}}
        divisor = math.gcd(*given) or 1
        early = divisor > 1 and self.makes("gcd-before-checks")
        for cost in given:
            self.at_most("least-cost", 1, cost, "parameter")
            self.at_most("cost", cost // divisor if early else cost, 127)
        depth = D if self.r < D and self.makes("cells-by-D") else min(D, self.r)
        length = self.k if depth > 13 and self.makes("cells-by-k") else self.n
        self.at_most(
            "longest-for-D", self.narrow("cells", length << depth) >> depth, 2**28 >> depth
        )
        if self.n << min(D, self.r) > 2**28:
            raise MemoryError
        if divisor > 1:
            skipped = self.makes("no-gcd") or (None in costs and self.makes("gcd-if-no-bans"))
            divisor = (
                1 if skipped or (divisor not in given and self.makes("gcd-is-least")) else divisor
            )
        other = math.gcd(*filter(None, costs[: self.k])) or 1
        divisor = other if other != divisor and self.makes("gcd-of-information") else divisor
        D = 16 if depth > 16 and self.makes("window-at-most-16") else self.narrow("D", D)
        return self.narrow("L", L), D, [cost and cost // divisor for cost in costs]

    def stages(self):
        """Each stage's bits and checks."""
        least = 5 - self.makes("stage-of-4") + self.makes("stage-of-6")
        weight, ends, K, N = not self.makes("stage-by-bits"), [(0, 0)], 0, 0
        for k_i, n_i in self.shape:
            K, N = K + k_i, N + n_i
            if K - ends[-1][0] + weight * (N - ends[-1][1]) >= least:
                ends.append((K, N))
        if ends[-1] != (K, N):
            merged = len(ends) > 1 and self.makes("short-stage-merged")
            ends[len(ends) - merged :] = [(K, N)]
        return [(range(a[0], b[0]), range(a[1], b[1])) for a, b in pairwise(ends)]

    def window(self, first, D):
        """The shift and the mask that give s|W."""
        width = min(D, self.r - first)
        mask, lost = 2**width - 1, first % 64 + width - 64
        if lost > 0 and self.makes("window-in-one-word"):
            mask = mask >> lost << lost
        return self.r - first - width, mask

    def tables(self, stages, costs, D):
        sums = self.makes("cells-wrap"), 255 - self.makes("cells-stop-at-254")
        ban = 127 if None in costs and self.makes("ban-is-dear") else None
        met, own_bit = self.makes("far-check-met"), self.makes("table-with-own-bit")
        T, tables = b"\0", {}
        for bits, checks in reversed(stages):
            for j in reversed(checks):
                T += T.translate(adding(costs[self.k + j] or ban, *sums))
                if len(T) > 2**D:
                    T = T[::2] if met else np.minimum(as_array(T[::2]), as_array(T[1::2])).tobytes()
            shift, mask = self.window(checks[0], D)
            for t in reversed(bits):
                before, row = T, self.P[t] >> shift & mask
                if t or own_bit:
                    changed = T.translate(adding(costs[t] or ban, *sums))
                    T = np.minimum(
                        as_array(T), as_array(changed)[np.arange(len(T)) ^ row]
                    ).tobytes()
                tables[t] = T if own_bit else before
        return tables

    def selected(self, children, cells, L):
        """The L best, in the order of their ranks."""
        if self.makes("rank-without-table"):
            cells = [0] * len(cells)
        ranked = [(c[0] + cell, c[1], c) for c, cell in zip(children, cells, strict=True)]
        if 255 in cells and self.makes("full-cell-removes"):
            ranked = [item for item in ranked if item[0] - item[2][0] < 255]
        if len(ranked) <= L:
            return [child for *_, child in ranked]
        if max(ranked)[0] >> 16 and self.slips("ranks-in-16-bits"):
            ranked = [(rank % 2**16, *rest) for rank, *rest in ranked]
        least = min(children)[0]
        top = least + 255
        orders = {
            "ranks-cut": lambda item: (min(item[0], 255), item[1]),
            "spread-cut": lambda item: (min(item[0], top), item[1]),
            "wraps-between-selections": lambda item: ((item[0] - least) % 2**16, item[1]),
            "ties-by-cost": lambda item: (item[0], item[2]),
            "ties-to-greatest": lambda item: (item[0], -item[1]),
            "ties-in-list-order": lambda item: item[0],
        }
        self.exposed.update(orders)
        ranked.sort(key=orders.get(self.mistake))
        if ranked[L][0] == ranked[L - 1][0] and self.makes("ties-all-stay"):
            L = sum(rank <= ranked[L][0] for rank, *_ in ranked[: 2 * L])
        return [child for *_, child in ranked[:L]]

    def closed(self, candidates, bits, checks, costs, D):
        paid = checks[:D] if len(checks) > D and self.makes("closes-window-only") else checks
        prices = [costs[self.k + j] for j in reversed(paid)]
        if None in prices and self.makes("parity-ban-ignored"):
            prices = [price or 1 for price in prices]
        shift, check_mask, bit_mask = self.r - paid.stop, 2 ** len(paid) - 1, 2 ** len(bits) - 1
        as_checks = self.narrower("stage-checks", check_mask)
        as_changes = self.narrower("stage-changes", bit_mask)
        for cost, u, s in candidates:
            unmet = as_checks(s >> shift & check_mask)
            due = [price for j, price in enumerate(prices) if unmet >> j & 1]
            if None not in due:
                own = u & bit_mask
                u += as_changes(own) - own
                yield self.narrow("total", cost + sum(due)), u, s

    def search(self, z, L, D, costs):
        stages, candidates, trace = self.stages(), [(0, 0, z)], []
        tables = self.tables(stages, costs, D)
        for mistake, key in ("stale-tables", D), ("stale-depth", tuple(costs)):
            if self.makes(mistake):
                tables = self.stale.setdefault((tuple(self.shape), tuple(self.P), key), tables)
        for bits, checks in stages:
            shift, mask = self.window(checks[0], D)
            traced = tables[bits[0] if self.makes("first-table-traced") else bits[-1]]
            for t in bits:
                price = costs[t] or (self.makes("information-ban-ignored") and 1)
                children = [(cost, 2 * u, s) for cost, u, s in candidates]
                if price:
                    children += [(cost + price, u + 1, s ^ self.P[t]) for cost, u, s in children]
                if len(children) > MOST_CANDIDATES:
                    raise MemoryError
                cells = [tables[t][s >> shift & mask] for *_, s in children]
                candidates = self.selected(children, cells, L)
                if max(candidates, default=[0])[0] >> 15:
                    candidates = [(self.narrow("kept-cost", c), u, s) for c, u, s in candidates]
            is_high = max(candidates, default=[0])[0] >> 16 and checks.stop < self.r
            if is_high and self.slips("cost-in-16-bits-between-stages"):
                candidates = [(cost % 2**16, u, s) for cost, u, s in candidates]
            if is_high and self.slips("cost-saturates-between-stages"):
                candidates = [(min(cost, 2**16 - 1), u, s) for cost, u, s in candidates]
            before, candidates = len(candidates), [*self.closed(candidates, bits, checks, costs, D)]
            if not candidates:
                raise Refusal("not-found")
            if self.operation == "guided-decode":
                early = before != len(candidates) and self.makes("size-before-checks")
                size = self.narrow("list-size", before if early else len(candidates))
                entries = [(0, u, s >> self.r - checks.stop, 0) for _, u, s in candidates]
                checksum = self.checksum(entries, bits.stop, checks.stop)
                trace.append((self.narrow("table-sum", sum(traced)), size, checksum))
        return self.result(candidates), trace

    def result(self, candidates):
        best = min(candidates)
        for mistake, order in {
            "result-greatest": lambda c: (c[0], -c[1]),
            "result-lightest": lambda c: (c[1].bit_count() + c[2].bit_count(), c[1]),
        }.items():
            if (other := min(candidates, key=order)) != best and self.makes(mistake):
                best = other
        return best[1] << self.r | best[2]

    def op_guided_embed(self, shape, source, L, D, costs, cover, message):
        self.load(shape, source)
        y, m = self.read(cover, self.n), self.read(message, self.r)
        e, _ = self.search(self.syndrome(y) ^ m, *self.guided_parameters(L, D, costs))
        return [self.written(y ^ e, self.n)]

    def op_guided_decode(self, shape, source, L, D, costs, c0):
        self.load(shape, source)
        z = self.syndrome(self.read(c0, self.n))
        e, trace = self.search(z, *self.guided_parameters(L, D, costs))
        return [self.written(e, self.n), *map(commas, zip(*trace, strict=True))]


def as_array(table):
    return np.frombuffer(table, np.uint8)


@lru_cache(maxsize=1024)
def adding(cost, wraps, full):
    """What each cell becomes after one more change."""
    if cost is None:
        return b"\xff" * 256
    return bytes((cell + cost) % 256 if wraps else min(cell + cost, full) for cell in range(256))
