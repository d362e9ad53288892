"""The model port's `embed-bits`: clauses C.14 and P.8."""

from functools import partial
from itertools import islice

from conformance.model.binary import Binary
from conformance.model.lines import Refusal
from conformance.model.sender import Sender


class BitsSender(Sender, Binary):
    def op_embed_bits(self, seed, cover, costs, payload):
        (value, N), (message, m) = self.word(cover), self.word(payload)
        bits, wanted = f"{value:0{N}b}", iter(f"{message:0{m}b}")
        all_costs, first_costs = self.change_costs(costs, N), None
        for t, (at, r) in enumerate(self.binary_blocks(seed, N, m)):
            z = self.carried_by_block(bits, at, r) ^ int("".join(islice(wanted, r)), 2)
            costs = self.of_this_block([all_costs[i] for i in at], first_costs)
            first_costs = first_costs or costs
            if r < len(at):
                places = self.unless_later(t, partial(self.flipped, z, costs, m))
            else:
                places = self.overwritten(z, costs)
            value ^= sum(1 << N - 1 - at[i] for i in places)
        return [self.written(value, N)]

    def overwritten(self, z, costs):
        """The places to change in a block that has no code."""
        places = [i for i, bit in enumerate(f"{z:0{len(costs)}b}") if bit == "1"]
        if any(costs[i] is None for i in places):
            if self.makes("no-code-flips-forbidden"):
                return places
            if self.makes("no-code-skips-forbidden"):
                return [i for i in places if costs[i] is not None]
            raise Refusal("not-found")
        if None in costs and self.makes("no-code-gives-up"):
            raise Refusal("not-found")
        return places
