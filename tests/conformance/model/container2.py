"""The model port's `reveal-any` and `extract-samples`: clauses C.8 to C.13."""

import hashlib
import hmac
import math
import struct
from itertools import islice

from conformance.model.container import Container
from conformance.model.lines import Refusal

DIGITS = bytes.maketrans(b"0123", bytes(range(4)))


class Container2(Container):
    def header_places(self, N):
        root = math.isqrt(self.narrow("64N", 64 * N))
        return self.variant(
            min(N // 4, root),
            H_quarter_up=min(-(-N // 4), root),
            H_root_up=min(N // 4, math.isqrt(64 * N - 1) + 1),
            H_root_strict=min(N // 4, math.isqrt(64 * N - 1)),
            H_root_first=min(N // 4, 8 * math.isqrt(N)),
            H_root_only=root,
        )

    def run_layout(self, P, R):
        """Each block's count of places, then n and r."""
        by_bits, by_places = -(-R // 1024), -(-P // 16384)
        c = self.variant(
            max(by_bits, min(by_places, R // 64)),
            c_bits_plus_one=max(R // 1024 + 1, min(by_places, R // 64)),
            c_bits_down=max(1, R // 1024, min(by_places, R // 64)),
            c_places_plus_one=max(by_bits, min(P // 16384 + 1, R // 64)),
            c_places_down=max(by_bits, min(P // 16384, R // 64)),
            c_64_up=max(by_bits, min(by_places, -(-R // 64))),
        )
        r = self.variant(-(-R // c), r_down=R // c)
        n = self.variant(
            min(P // c, 256 * r, 16384),
            n_up=min(-(-P // c), 256 * r, 16384),
            n_any_rate=min(P // c, 16384),
            n_any_length=min(P // c, 256 * r),
        )
        edges = [self.narrow("signed-tP", self.narrow("tP", t * P)) // c for t in range(c + 1)]
        doubles = [int(t * (P / c)) for t in range(c + 1)]
        edges = doubles if doubles != edges and self.slips("edges-in-doubles") else edges
        doubles = [int(P * (t / c)) for t in range(c + 1)]
        edges = doubles if doubles != edges and self.slips("edges-ratio-first") else edges
        edges = self.variant(edges, even_blocks=[t * (P // c) for t in range(c)] + [P])
        return [edges[t + 1] - edges[t] for t in range(c)], n, r

    def carried_by_run(self, places, P, R, seed):
        return int(self.bits_of_run(places, P, R, seed), 2).to_bytes(R // 4)

    def bits_of_run(self, places, P, R, seed):
        """`places` gives each place's residue and its g."""
        counts, n, r = self.run_layout(P, R)
        self.use(self.shape_for(n, r, self.variant(10, first_block_of_4=4)))
        self.P, pairs = self.derive(seed), []
        first = {(v, g): str(v >> 1 ^ v & g) for v in range(4) for g in (0, 1)}
        second = {(v, g): str(v >> 1 ^ v & g ^ v & 1) for v, g in first}
        second = self.variant(second, second_layer_is_low={(v, g): str(v & 1) for v, g in first})
        for count in counts:
            block = [*islice(places, count)]
            layers = ("".join(map(layer.get, block)) for layer in (first, second))
            pairs.append([f"{self.syndrome(self.folded(bits, n)):0{r}b}" for bits in layers])
        by_layer = "".join(map("".join, zip(*pairs, strict=True)))
        bits = self.variant("".join(map("".join, pairs)), layer_by_layer=by_layer)
        if "1" in bits[2 * R :] and self.makes("padding-checked"):
            raise Refusal("not-found")
        return bits[: 2 * R].ljust(2 * R, "0")

    def folded(self, bits, n):
        starts = range(0, len(bits), n)
        whole = starts[: len(bits) // n]
        if len(bits) > 2**16 and 2**16 % n and self.makes("fold-offset-16"):
            bits = "".join(
                bits[i : i + 2**16].ljust(-(-(2**16) // n) * n, "0")
                for i in range(0, len(bits), 2**16)
            )
            starts = whole = range(0, len(bits), n)
        shorter = {
            "no-folding": starts[:1],
            "folds-once": starts[:2],
            "folds-7-times": starts[:8],
            "whole-folds": whole,
        }
        for name, fewer in shorter.items():
            starts = fewer if fewer != starts and self.slips(name) else starts
        word = 0
        for start in starts:
            word ^= int(bits[start : start + n].ljust(n, "0"), 2)
        return word

    def second_version(self, secret, residues):
        def expand(label, size):
            return hashlib.shake_256(secret + label).digest(size)

        N = len(residues)
        self.at_most("least-N", 480, N, "not-found")
        order = range(8) if self.makes("g-low-bit-first") else range(7, -1, -1)

        def keys():
            return (byte >> i & 1 for byte in expand(b"layers", N // 8 + 1) for i in order)

        placed, g, seed = self.placed_bits(expand, residues), keys(), expand(b"code", 32)
        H = self.header_places(N)
        header = self.carried_by_run(zip(placed, g, strict=False), H, 24, seed)
        version, spread, length = struct.unpack(">BBI", header)
        length = self.narrow("length", length)
        self.require("second-version", version == 2, "not-found")
        self.require("spread-not-1", spread != 1, "not-found")
        self.at_most("spread", spread, 8, "not-found")
        self.at_most("second-capacity", length, max(N - 480, 0) // 10, "not-found")
        R = 4 * (8 + length)
        wanted = self.narrow("spread-places", R << spread) if spread else N
        P = self.variant(min(N - H, wanted), spread_ignored=N - H)
        g = keys() if self.makes("g-restarts") else g
        body = self.carried_by_run(zip(placed, g, strict=False), P, R, seed)
        check = hmac.digest(expand(b"check", 32), header + body[8:], "sha256")
        compared = self.variant(8, second_check_cut=7)
        if length or not self.makes("second-empty-unchecked"):
            self.require("second-check", check[:compared] == body[:compared], "not-found")
        return [self.written(int.from_bytes(body[8:]), 8 * length)]

    def residues(self, low_bits, high_bits):
        (low, N), (high, count) = self.word(low_bits), self.word(high_bits)
        self.require("equal-lengths", count == N, "length")
        residues = int(f"{low:b}", 16) + 2 * int(f"{high % 2**N:b}", 16)
        return f"{residues:0{N}x}"[:N].encode().translate(DIGITS)

    def expander(self, label, seed):
        value, size = self.word(seed)
        self.require("whole-key", size % 8 == 0, "length")
        seed = value.to_bytes((size + 7) // 8)
        seed = self.variant(seed, bare_seed_trimmed=seed.strip(b"\0 "))
        secret = hashlib.shake_256(label + seed).digest(32)
        if self.slips("stale-secret"):
            secret = self.stale.setdefault(len(seed), secret)
        return lambda label, size: hashlib.shake_256(secret + label).digest(size)

    def op_extract_samples(self, seed, length, low_bits, high_bits):
        expand, m = self.expander(b"stgen-bare-v1", seed), self.number(length)
        residues = self.residues(low_bits, high_bits)
        N = len(residues)
        self.at_most("least-m", 1, m, "parameter")
        self.at_most(
            "bare-room", m, self.variant(3 * N // 4 * 2, room_rounded=3 * N // 2), "length"
        )
        g = (byte >> 7 - i & 1 for byte in expand(b"layers", N // 8 + 1) for i in range(8))
        places = zip(self.placed_bits(expand, residues), g, strict=False)
        R = self.variant((m + 1) // 2, R_rounded_down=m // 2)
        bits = self.bits_of_run(places, N, R, expand(b"code", 32)).ljust(m, "0")
        return [self.written(int(self.variant(bits[:m], last_bits=bits[-m:]), 2), m)]

    def op_reveal_any(self, key, low_bits, high_bits):
        residues, secret = self.residues(low_bits, high_bits), self.secret(key)
        readers = [
            lambda: self.op_reveal(key, low_bits),
            lambda: self.second_version(secret, residues),
        ]
        first, second = readers[:: -1 if self.makes("second-version-first") else 1]
        try:
            found = first()
        except Refusal:
            return second()
        return second() if found == ["0:"] and self.makes("empty-is-no-message") else found
