"""The model port's `embed-samples` and `embed-bits`: clauses C.13, C.14 and P.8."""

from itertools import islice

from conformance.model.binary import Binary
from conformance.model.lines import Refusal, commas
from conformance.model.sender import Sender

SEARCH = 32, 8


class BareSender(Sender, Binary):
    def flipped(self, z, costs, n):
        """The places to change, each the cheapest of those that fold into its bit."""
        allowed = [[i for i in range(j, len(costs), n) if costs[i] is not None] for j in range(n)]
        best = [min(places, key=costs.__getitem__, default=None) for places in allowed]
        e = self.error(z, [None if i is None else costs[i] for i in best], *SEARCH)
        return [i for i, bit in zip(best, f"{e:0{n}b}", strict=True) if bit == "1"]

    def op_embed_bits(self, seed, cover, costs, payload):
        (value, N), (message, m) = self.word(cover), self.word(payload)
        bits, wanted, costs = f"{value:0{N}b}", iter(f"{message:0{m}b}"), self.cost_list(costs, N)
        for at, r in self.binary_blocks(seed, N, m):
            z = self.carried_by_block(bits, at, r) ^ int("".join(islice(wanted, r)), 2)
            if r < len(at):
                places = self.flipped(z, [costs[i] for i in at], self.n)
            else:
                places = [i for i, bit in enumerate(f"{z:0{r}b}") if bit == "1"]
                if any(costs[at[i]] is None for i in places):
                    raise Refusal("not-found")
            value ^= sum(1 << N - 1 - at[i] for i in places)
        return [self.written(value, N)]

    def op_embed_samples(self, seed, least, greatest, samples, up, down, payload):
        ends, samples, up, down = self.cover(least, greatest, samples, up, down)
        expand, (message, m) = self.expander(b"stgen-bare-v1", seed), self.word(payload)
        N, stego = len(samples), [*samples]
        self.at_most("least-m", 1, m, "parameter")
        self.at_most("bare-room", m, 3 * N // 4 * 2, "length")
        counts, n, r = self.run_layout(N, (m + 1) // 2)
        self.use(self.shape_for(n, r, 10))
        self.P = self.derive(expand(b"code", 32))
        g = (byte >> 7 - i & 1 for byte in expand(b"layers", N // 8 + 1) for i in range(8))
        places = zip(self.placed_bits(expand, range(N)), g, strict=False)
        padding = "1" if self.makes("padding-of-ones") else "0"
        wanted = iter(f"{message:0{m}b}".ljust(2 * r * len(counts), padding))
        for count in counts:
            block = [*islice(places, count)]
            for layer in 0, 1:
                bits = "".join(str((stego[i] >> 1 ^ stego[i] & (g ^ layer)) & 1) for i, g in block)
                z = self.syndrome(self.folded(bits, n)) ^ int("".join(islice(wanted, r)), 2)
                steps = [(i, 1 if (stego[i] ^ g ^ layer) & 1 else -1) for i, g in block]
                costs = [
                    (up if step > 0 else down)[i]
                    if ends[0] <= stego[i] + step <= ends[1]
                    and (stego[i] == samples[i] or self.makes("changed-in-both-layers"))
                    else None
                    for i, step in steps
                ]
                for i, step in map(steps.__getitem__, self.flipped(z, costs, n)):
                    stego[i] += step
        return [commas(stego)]
