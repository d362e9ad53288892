"""The model port's fields, and the hooks through which it makes a mistake."""

import re
from functools import partial

from conformance.model.mistakes import CHECKS, LIMITS, MISREADINGS, MISTAKES, NARROWED, SLIPS

ROOM = 16385
"""A mistake that lets a longer code through ends the request, and spares the machine."""


class Refusal(Exception):
    pass


class Lines:
    """A word of n bits is an int whose highest bit is bit 0."""

    def __init__(self, mistake=None):
        assert mistake is None or mistake in MISTAKES
        self.mistake, self.operation = mistake, None
        self.exposed = set()  # The mistakes that could have changed a reply so far.

    def makes(self, mistake):
        assert mistake in MISREADINGS
        return self._makes(mistake)

    def _makes(self, mistake):
        self.exposed.add(mistake)
        return self.mistake == mistake

    def variant(self, right, **wrong):
        """The right value, unless this port makes one of the mistakes that are named."""
        for name, value in wrong.items():
            if value != right and self.makes(name.replace("_", "-")):
                return value
        return right

    def slips(self, name):
        """A mistake that each of several operations may make alone."""
        assert name in SLIPS
        return self._makes(f"{self.operation}: {name}")

    def narrow(self, name, value):
        for bits in NARROWED[name][1]:
            if value >> bits and self._makes(f"{self.operation}: {name} in {bits} bits"):
                return value % 2**bits
        return value

    def narrower(self, name, most):
        """`narrow` for a loop over values up to `most`. It is spared if all fit every width."""
        return partial(self.narrow, name) if most >> min(NARROWED[name][1]) else int

    def require(self, name, holds, kind):
        assert name in CHECKS
        if not holds and not self._makes(f"{self.operation}: no {name}"):
            raise Refusal(kind)

    def at_most(self, name, value, most, kind="limit"):
        assert name in LIMITS
        if value == most and self._makes(f"{self.operation}: {name} too strict"):
            raise Refusal(kind)
        if value == most + 1 and self._makes(f"{self.operation}: {name} too lax"):
            return
        if value > most:
            raise Refusal(kind)

    def number(self, text, kind="encoding"):
        signed = text[:1] in ("+", "-") and self.makes("signs")
        if not re.fullmatch("[0-9]+", text[signed:]):
            raise Refusal(kind)
        self.require("18-digits", len(text) <= 18, kind)
        octal = re.fullmatch("0[0-7]+", text) and self.makes("octal")
        return self.narrow("number", int(text, 8 if octal else 10))

    def octets(self, digits):
        capitals = digits != digits.lower() and self.makes("lower-case-only")
        if capitals or len(digits) % 2 or re.search("[^0-9a-fA-F]", digits):
            raise Refusal("encoding")
        return bytes.fromhex(digits)

    def packed(self, value, n):
        data = (value << -n % 8).to_bytes((n + 7) // 8)
        return mirrored(data) if self.mistake == "low-bit-first" else data

    def written(self, value, n):
        self.makes("low-bit-first")
        return f"{n}:{self.packed(value, n).hex()}"

    def word(self, text):
        """Its value and its length."""
        length, colon, digits = text.partition(":")
        if not colon or not re.fullmatch("[0-9]{1,18}", length):
            raise Refusal("encoding")
        n, data = int(length), self.octets(digits)
        self.require("digit-count", len(data) == (n + 7) // 8, "encoding")
        value = int.from_bytes(mirrored(data) if self.mistake == "low-bit-first" else data)
        self.require("unused-bits", value % (1 << -n % 8) == 0, "encoding")
        return value >> -n % 8, n

    def read(self, text, wanted):
        value, n = self.word(text)
        alike = n != wanted and (n + 7) // 8 == (wanted + 7) // 8 and self.makes("length-by-bytes")
        self.require("word-length", n == wanted or alike, "length")
        return value

    def blocks(self, shape):
        runs = []
        for run in shape.split(","):
            match = re.fullmatch("([^:x]*):([^:x]*)(?:x([^:x]*))?", run)
            if not match:
                raise Refusal("shape")
            k_i, n_i, count = (self.number(text, "shape") for text in match.groups("1"))
            self.require("positive-block", k_i > 0 and n_i > 0, "shape")
            self.require("positive-count", count > 0, "shape")
            runs.append((k_i, n_i, count))
        n = sum((k_i + n_i) * count for k_i, n_i, count in runs)
        greatest = max(map(max, runs))
        for name, most in ("sum-wraps", 2**31 - 1), ("product-wraps", 2**20):
            if n >> 32 and greatest <= most and self.slips(name):
                raise Refusal("crashed" if 0 < n % 2**32 <= 16384 else "limit")
        self.at_most("n", self.narrow("n", n), 16384)
        if n > ROOM or max(count for *_, count in runs) > ROOM:
            raise MemoryError
        return [(k_i, n_i) for k_i, n_i, count in runs for _ in range(count)]

    def parameters(self, *texts):
        L, w_1, w_b = map(self.number, texts)
        self.at_most("least-L", 1, L, "parameter")
        self.at_most("least-w_b", 1, w_b, "parameter")
        named = {"L": L, "w_1": w_1, "w_b": w_b}
        for name, value in named.items():
            self.at_most(name, value, 2**20)
        return [self.narrow(name, value) for name, value in named.items()]


def mirrored(data):
    return bytes(int(f"{byte:08b}"[::-1], 2) for byte in data)


def commas(values):
    return ",".join(map(str, values))
