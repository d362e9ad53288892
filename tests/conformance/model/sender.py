"""What the model port's three senders share: clauses C.4, C.9 and S.1 to S.9.

It follows one of two recipes. `SENDER_MD` is spec/sender.md, less all that a simple port may leave
out. `RELEASE_1_3` is the advice of release 1.3.0, by which a port must still pass.
"""

from fractions import Fraction
from itertools import accumulate

from conformance.model.guided import Guided
from conformance.model.lines import Refusal

SENDER_MD, RELEASE_1_3 = "sender.md", "1.3.0"
SHORT_SEARCH, WEAK_SEARCH = (32, 8), (1, 0)


def nearest(fraction):
    return int(fraction + Fraction(1, 2))


def rounded(costs, rule):
    values = {cost: rule(cost) for cost in set(costs) - {None}}
    return [values.get(cost) for cost in costs]


def roundings_of_release_1_3(costs, _):
    given = set(costs) - {None}
    unit = Fraction(min(given - {0}, default=1), 16 if 0 in given else 4)
    yield rounded(costs, lambda cost: min(max(nearest(cost / unit), 1), 127))


def roundings_of_sender_md(costs, r):
    x = sorted(cost for cost in costs if cost is not None)
    means = [Fraction(total, i - r) for i, total in enumerate(accumulate(x), 1) if i > r]
    level, left_out = min(means, default=max(x, default=0)), x
    while left_out:
        level = Fraction(max(level, left_out[0]))
        dearest = max(cost for cost in set(x) if cost <= 2 * level)
        scale, left_out = min(level, 2 * dearest), [cost for cost in x if cost > dearest]

        def rule(cost, scale=scale, dearest=dearest):
            if cost <= dearest:
                return max(nearest(Fraction(56 * cost) / scale), 1) if scale else 56
            return None

        yield rounded(costs, rule)


class Sender(Guided):
    recipe = RELEASE_1_3

    def change_costs(self, text, count):
        costs = self.cost_list(text, count)
        return rounded(costs, self.change_cost)

    def change_cost(self, cost):
        """A cost as the port holds it."""
        if cost == 0 and self.slips("free-is-forbidden"):
            return None
        for bits in 7, 16:
            if cost >> bits and self.slips(f"costs-clamped-to-{bits}-bits"):
                return 2**bits - 1
        for bits in 8, 16:
            if cost >> bits - 1 == 1 and self.slips(f"costs-signed-in-{bits}-bits"):
                return 0  # It is negative, so the cheapest of all.
        return self.narrow("change-cost", cost)

    def error(self, z, costs, search, message_bits):
        if self.makes("overwrites-low-bits"):
            return z
        if len(set(costs) - {None}) > 1 and self.makes("costs-ignored"):
            costs = [None if cost is None else 1 for cost in costs]
        if message_bits > 2000 and self.slips("weak-on-long-messages"):
            search = WEAK_SEARCH
        is_old = self.recipe == RELEASE_1_3
        for whole in (roundings_of_release_1_3 if is_old else roundings_of_sender_md)(
            costs, self.r
        ):
            try:
                return self.faultless_search(z, *search, whole)
            except Refusal:
                continue
        if z:
            raise Refusal("not-found")
        return 0

    def faultless_search(self, z, L, D, costs):
        """Clause G.4 without the mistakes of `search`, which makes it several times as quick."""
        stages, candidates = self.stages(), [(0, 0, z)]
        tables = self.tables(stages, costs, D)
        for bits, checks in stages:
            shift, mask = self.window(checks[0], D)
            for t in (t for t in bits if costs[t]):
                price, change, row, table = costs[t], 1 << self.k - 1 - t, self.P[t], tables[t]
                candidates += [(cost + price, u | change, s ^ row) for cost, u, s in candidates]
                candidates.sort(key=lambda c: (c[0] + table[c[2] >> shift & mask], c[1]))
                del candidates[L:]
            for j in checks:
                price, check = costs[self.k + j], 1 << self.r - 1 - j
                candidates = [
                    (cost + price if s & check else cost, u, s)
                    for cost, u, s in candidates
                    if price or not s & check
                ]
            if not candidates:
                raise Refusal("not-found")
        _, u, s = min(candidates)
        return u << self.r | s

    def flipped(self, z, costs, message_bits):
        """The places to change, each the cheapest of those that fold into its bit."""
        n, search = self.n, SHORT_SEARCH
        if len(costs) == n:
            priced = changed = range(n)
        else:
            folds = [range(j, len(costs), n) for j in range(n)]
            priced = changed = self.cheapest_places(folds, costs)
            if self.slips("flips-the-first-place"):
                changed = range(n)
            if self.slips("weak-when-folding"):
                search = WEAK_SEARCH
        e = self.error(z, [None if i is None else costs[i] for i in priced], search, message_bits)
        return [i for i, bit in zip(changed, f"{e:0{n}b}", strict=True) if bit == "1"]

    def cheapest_places(self, folds, costs):
        if len(folds[0]) > 2 and self.slips("two-places-of-a-fold"):
            folds = [places[:2] for places in folds]
        if None in costs and self.slips("one-forbidden-place-forbids-the-bit"):
            folds = [
                places if all(costs[i] is not None for i in places) else [] for places in folds
            ]
        if None in costs and self.slips("forbidden-place-is-free"):
            costs[:] = [cost or 0 for cost in costs]
        allowed = [[i for i in places if costs[i] is not None] for places in folds]
        if len(set(costs) - {None}) > 1 and self.slips("any-allowed-place"):
            return [places[0] if places else None for places in allowed]
        return [min(places, key=costs.__getitem__, default=None) for places in allowed]

    def of_this_block(self, costs, first_costs):
        """A block's costs, unless what the first block forbade or cost has stayed."""
        if first_costs is None:
            return costs
        pairs = list(zip(costs, first_costs + costs[len(first_costs) :], strict=False))
        differ = any((own is None) != (first is None) for own, first in pairs)
        if differ and self.slips("stale-forbidden"):
            return [None if first is None else own or 1 for own, first in pairs]
        if len(set(costs) - {None}) > 1 and self.slips("stale-costs"):
            return [None if own is None else first or own for own, first in pairs]
        return costs

    def unless_later(self, t, attempt):
        """The places that `attempt` changes in block t. A later block's failure may be lost."""
        try:
            return attempt()
        except Refusal:
            if t and self.slips("later-failure-ignored"):
                return []
            raise
