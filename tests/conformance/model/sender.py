"""The model port's `hide`, which writes version 1: clauses C.3 to C.5 and P.8."""

import hashlib
import hmac
import struct
from itertools import islice

from conformance.model.container import Container
from conformance.model.guided import Guided
from conformance.model.lines import Refusal, commas

LIST_SIZE, LOOKAHEAD = 6, 5


class Sender(Guided, Container):
    def integer(self, text):
        return -self.number(text[1:]) if text.startswith("-") else self.number(text)

    def best_change(self, value, ends, up, down):
        """The cost of flipping the sample's low bit, and its value then."""
        least, greatest = ends
        options = []
        for cost, new in (up, value + 1), (down, value - 1):
            if not least <= new <= greatest:
                other_end = least if new > greatest else greatest
                new = self.variant(None, leaves_the_range=new, wraps_at_the_ends=other_end)
            if cost is None and self.makes("bans-ignored"):
                cost = 1
            if cost is not None and new is not None:
                options.append((self.narrow("change-cost", cost), new))
        if not options:
            return None, value
        return min(options)[0], self.variant(min(options), dearer_direction=max(options))[1]

    def error(self, z, costs, L=LIST_SIZE, D=LOOKAHEAD):
        if self.makes("overwrites-low-bits"):
            return z
        given = set(costs) - {None}
        if len(given) > 1 and self.makes("costs-ignored"):
            costs, given = [None if cost is None else 1 for cost in costs], {1}
        unit = min(given - {0}, default=1) / (16 if 0 in given else 4)
        scaled = [None if cost is None else min(round(cost / unit) or 1, 127) for cost in costs]
        return self.search(z, L, D, scaled)[0]

    def cover(self, least, greatest, samples, up, down):
        ends = self.integer(least), self.integer(greatest)
        items = samples.split(",")
        values = {item: self.integer(item) for item in set(items)}
        samples = [values[item] for item in items]
        up, down = self.cost_list(up, len(items)), self.cost_list(down, len(items))
        self.require("two-values", ends[0] < ends[1], "parameter")
        self.require(
            "samples-in-range", ends[0] <= min(samples) <= max(samples) <= ends[1], "parameter"
        )
        return ends, samples, *self.variant((up, down), directions_swapped=(down, up))

    def op_hide(self, key, least, greatest, samples, up, down, message):
        ends, samples, up, down = self.cover(least, greatest, samples, up, down)
        N, (value, bits) = len(samples), self.word(message)
        secret, length = self.secret(key), bits // 8
        self.require("whole-message", bits % 8 == 0, "length")
        self.at_most("room-for-header", 480, N, "length")
        self.at_most("room", length, max(N - 480, 0) // 10, "length")

        def expand(label, size):
            return hashlib.shake_256(secret + label).digest(size)

        M = max(100, -(-16000 * length // max(N - 480, 1)))
        fields, message = struct.pack(">BHI", 1, M, length), value.to_bytes(length)
        check = hmac.digest(expand(b"check", 32), fields + message, "sha256")[:8]
        payload = iter("".join(f"{byte:08b}" for byte in fields + check + message))
        full = max(bits // M - 1, 0)
        sizes = [M] * full + [bits - full * M] * (bits > 0)
        positions, stego = self.placed_bits(expand, range(N)), [*samples]
        for n, r in (480, 120), *((-(-2000 * b // M), b) for b in sizes):
            if n > N:
                raise Refusal("limit")
            self.use(self.shape_for(n, r))
            self.P, at = self.derive(expand(b"code", 32)), [*islice(positions, n)]
            cover = int("".join(str(samples[i] % 2) for i in at), 2)
            z = self.syndrome(cover) ^ int("".join(islice(payload, r)), 2)
            changes = [self.best_change(samples[i], ends, up[i], down[i]) for i in at]
            e = self.error(z, [cost for cost, _ in changes])
            for i, (_, new), bit in zip(at, changes, f"{e:0{n}b}", strict=True):
                stego[i] = new if bit == "1" else samples[i]
        if stego[0] == samples[0] <= ends[1] - 2 and self.makes("changes-by-2"):
            stego[0] += 2
        return [commas(stego)]
