"""The model port's `hide` and `embed-samples`: clauses C.3 to C.5, C.9 to C.11, C.13 and P.8."""

import hashlib
import hmac
import struct
from functools import partial
from itertools import islice

from conformance.model.container2 import Container2
from conformance.model.lines import Refusal, commas
from conformance.model.sender import Sender

FIRST_VERSION_SEARCH = 6, 5


def bits_of(data):
    return "".join(f"{byte:08b}" for byte in data)


class SampleSenders(Sender, Container2):
    version = 1
    """That of the container. In version 2, the model destroys no older message."""

    def integer(self, text):
        return -self.number(text[1:]) if text.startswith("-") else self.number(text)

    def cover(self, least, greatest, samples, up, down):
        ends = self.integer(least), self.integer(greatest)
        items = samples.split(",")
        values = {item: self.integer(item) for item in set(items)}
        samples = [values[item] for item in items]
        up, down = self.change_costs(up, len(items)), self.change_costs(down, len(items))
        self.require("two-values", ends[0] < ends[1], "parameter")
        self.require(
            "samples-in-range", ends[0] <= min(samples) <= max(samples) <= ends[1], "parameter"
        )
        return ends, samples, *self.variant((up, down), directions_swapped=(down, up))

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
                options.append((cost, new))
        if not options:
            return None, value
        return min(options)[0], self.variant(min(options), dearer_direction=max(options))[1]

    def op_hide(self, key, least, greatest, samples, up, down, message):
        cover = self.cover(least, greatest, samples, up, down)
        N, (value, bits) = len(cover[1]), self.word(message)
        secret, length = self.secret(key), bits // 8
        self.require("whole-message", bits % 8 == 0, "length")
        self.at_most("room-for-header", 480, N, "length")
        self.at_most("room", length, max(N - 480, 0) // 10, "length")

        def expand(label, size):
            return hashlib.shake_256(secret + label).digest(size)

        def payload(fields):
            check = hmac.digest(expand(b"check", 32), fields + value.to_bytes(length), "sha256")
            return bits_of(fields + check[:8] + value.to_bytes(length))

        if self.version == 2:
            H, content = self.header_places(N), payload(struct.pack(">BBI", 2, 0, length))
            runs = (H, content[:48]), (N - H, content[48:])
            return [commas(self.written_in_runs(expand, cover, runs))]
        M = max(100, -(-16000 * length // max(N - 480, 1)))
        content = payload(struct.pack(">BHI", 1, M, length))
        return [commas(self.written_in_version_1(expand, cover, M, content))]

    def written_in_version_1(self, expand, cover, M, content):
        ends, samples, up, down = cover
        N, bits, wanted = len(samples), len(content) - 120, iter(content)
        full = max(bits // M - 1, 0)
        sizes = [M] * full + [bits - full * M] * (bits > 0)
        blocks = (480, 120), *((-(-2000 * b // M), b) for b in sizes)
        positions, stego = self.placed_bits(expand, range(N)), [*samples]
        first_costs = None
        for t, (n, r) in enumerate(blocks):
            if n > N:
                raise Refusal("limit")
            if not (t and n == self.n and r != self.r and self.slips("code-kept-while-n-stays")):
                self.use(self.shape_for(n, r))
                self.P = self.derive(expand(b"code", 32))
            at = [*islice(positions, n)]
            word = int("".join(str(samples[i] % 2) for i in at), 2)
            z = self.syndrome(word) ^ int("".join(islice(wanted, r)), 2)
            changes = [self.best_change(samples[i], ends, up[i], down[i]) for i in at]
            costs = self.of_this_block([cost for cost, _ in changes], first_costs)
            first_costs = first_costs or costs
            e = self.unless_later(t, partial(self.error, z, costs, FIRST_VERSION_SEARCH, bits))
            for i, (_, new), bit in zip(at, changes, f"{e or 0:0{n}b}", strict=True):
                stego[i] = new if bit == "1" else samples[i]
        if stego[0] == samples[0] <= ends[1] - 2 and self.makes("changes-by-2"):
            stego[0] += 2
        return stego

    def op_embed_samples(self, seed, least, greatest, samples, up, down, payload):
        cover = self.cover(least, greatest, samples, up, down)
        expand, (message, m) = self.expander(b"stgen-bare-v1", seed), self.word(payload)
        N = len(cover[1])
        self.at_most("least-m", 1, m, "parameter")
        self.at_most("bare-room", m, 3 * N // 4 * 2, "length")
        return [commas(self.written_in_runs(expand, cover, [(N, f"{message:0{m}b}")]))]

    def written_in_runs(self, expand, cover, runs):
        """Each run is its count of places and its content."""
        stego = [*cover[1]]
        keys = map(int, bits_of(expand(b"layers", len(stego) // 8 + 1)))
        places = zip(self.placed_bits(expand, range(len(stego))), keys, strict=False)
        for P, content in runs:
            counts, n, r = self.run_layout(P, (len(content) + 1) // 2)
            self.use(self.shape_for(n, r, 10))
            self.P = self.derive(expand(b"code", 32))
            padding = "1" if self.makes("padding-of-ones") else "0"
            wanted, first_costs = iter(content.ljust(2 * r * len(counts), padding)), None
            for t, count in enumerate(counts):
                block = [*islice(places, count)]
                for layer in 0, 1:
                    bits = (str((stego[i] >> 1 ^ stego[i] & (g ^ layer)) & 1) for i, g in block)
                    z = self.syndrome(self.folded("".join(bits), n))
                    z ^= int("".join(islice(wanted, r)), 2)
                    steps = [(i, 1 if (stego[i] ^ g ^ layer) & 1 else -1) for i, g in block]
                    costs = self.step_costs(cover, stego, steps)
                    if layer == 0:
                        costs = self.of_this_block(costs, first_costs)
                        first_costs = first_costs or costs
                    attempt = partial(self.flipped, z, costs, len(content))
                    for i, step in map(steps.__getitem__, self.unless_later(t, attempt)):
                        stego[i] += step
        return stego

    def step_costs(self, cover, stego, steps):
        (least, greatest), samples, up, down = cover
        return [
            (up if step > 0 else down)[i]
            if least <= stego[i] + step <= greatest
            and (stego[i] == samples[i] or self.makes("changed-in-both-layers"))
            else None
            for i, step in steps
        ]
