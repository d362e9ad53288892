"""The model port's `reveal`: clauses C.1 to C.6."""

import hashlib
import hmac
import math
import struct
import unicodedata
from itertools import chain, islice

import numpy as np

from conformance.model.codes import Codes

SECRETS = {}


class Container(Codes):
    def secret(self, text):
        value, bits = self.word(text)
        self.require("whole-key", bits % 8 == 0, "length")
        self.require("empty-key", bits > 0, "parameter")
        key = given = value.to_bytes((bits + 7) // 8)
        text = key.decode(errors="surrogateescape")
        for mistake, changed in {
            "key-as-c-string": key.split(b"\0")[0],
            "key-cut": key[:64],
            "key-hashed-early": hashlib.sha256(key).digest() if len(key) == 64 else key,
            "key-trimmed": key.strip(),
            "key-normalised": unicodedata.normalize("NFC", text).encode(errors="surrogateescape"),
        }.items():
            key = changed if changed != given and self.makes(mistake) else key
        key = key[: self.narrow("key-length", len(key))]
        if key not in SECRETS:
            if self.mistake and (key != given or bits % 8 or not bits):
                return hashlib.sha256(key).digest()  # As wrong as its stretched form, and quick.
            SECRETS[key] = hashlib.pbkdf2_hmac("sha256", key, b"stgen-container-v1", 600_000)
        return SECRETS[key]

    def placed_bits(self, expand, bits):
        """The low bits in the order of their places."""
        return chain.from_iterable([bits[j] for j in run] for run in self.places(expand, len(bits)))

    def places(self, expand, N):
        """The shuffle, in runs of 1024 places."""
        if self.operation.startswith("extract-") and self.slips("stale-places"):
            expand = self.stale.setdefault(("places", N), expand)
        order, kind = list(range(N)), ">i8" if self.makes("signed-draws") else ">u8"
        self.narrow("place", N - 1), self.narrow("draw", 2**64 - 1)
        for c, start in enumerate(range(0, N, 1024)):
            label = b"positions" + self.narrow("draw-counter", c).to_bytes(8)
            draws = np.frombuffer(expand(label, 8192), kind)[: N - start]
            if ": draw in" in (self.mistake or ""):
                draws = np.array([self.narrow("draw", draw) for draw in draws.tolist()], kind)
            own = np.arange(start, start + len(draws), dtype=kind)
            for i, j in enumerate((own + draws % (N - own)).tolist(), start):
                order[i], order[j] = order[j], order[i]
            run = order[start : start + 1024]
            if ": place in" in (self.mistake or ""):
                run = [self.narrow("place", place) for place in run]
            yield run
        raise IndexError("no place is left")

    def quotient(self, name, bits, divisor):
        """ceil(2000·bits / divisor)"""
        exact = -(-self.narrow("bits-times-2000", 2000 * bits) // divisor)
        wrong = {
            "rounded-down": 2000 * bits // divisor,
            "in-doubles": math.ceil(bits / (divisor / 2000)),
        }
        made = [v for way, v in wrong.items() if v != exact and self.makes(f"{name}-{way}")]
        return made[0] if made else exact

    def op_reveal(self, key, low_bits):
        value, N = self.word(low_bits)
        secret = self.secret(key)
        self.at_most("header-places", 480, N, "not-found")

        def expand(label, size):
            return hashlib.shake_256(secret + label).digest(size)

        placed, codes = self.placed_bits(expand, f"{value:0{N}b}"), {}

        def carried(n, r):
            size = n if self.makes("stale-block-code") else (n, r)
            if size not in codes:
                self.use(self.shape_for(n, r))
                codes[size] = self.shape, self.derive(expand(b"code", 32))
            shape, self.P = codes[size]
            self.use(shape)
            return f"{self.syndrome(int(''.join(islice(placed, n)), 2)):0{r}b}"

        header = int(carried(480, 120), 2).to_bytes(15)
        version, claimed, length = struct.unpack(">BHI", header[:7])
        claimed, length = self.narrow("M", claimed), self.narrow("length", length)
        self.require("version", version == 1, "not-found")
        capacity = (N - 480 + 9 * self.makes("capacity-rounded-up")) // 10
        self.at_most("capacity", length, capacity, "not-found")
        M = max(100, self.quotient("rate", 8 * length, max(N - 480, 1)))
        M = claimed if claimed != M and self.makes("header-rate-trusted") else M
        self.require("header-rate", claimed == M, "not-found")
        sizes = [M] * (8 * length // M)
        if rest := 8 * length % M:
            merged = sizes and not self.makes("short-last-block")
            sizes = [*sizes[:-1], M + rest] if merged else [*sizes, rest]
        bits = "".join(carried(self.quotient("places", b, M), b) for b in sizes)
        message = int(bits or "0", 2).to_bytes(length)
        check = hmac.digest(expand(b"check", 32), header[:7] + message, "sha256")
        compared = 7 if self.makes("check-cut") else 8
        if length or not self.makes("empty-unchecked"):
            self.require("check-value", check[:compared] == header[7 : 7 + compared], "not-found")
        return [self.written(int.from_bytes(message), 8 * length)]
