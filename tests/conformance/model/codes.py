"""The model port's codes: sections 3 and 4.1."""

import hashlib
import math
import re
from collections import Counter
from itertools import groupby, pairwise

import numpy as np

from conformance.model.lines import Lines, Refusal, commas, mirrored
from support import ROOT

SPECIFICATION = (ROOT / "spec/specification.md").read_text(encoding="utf-8")
PRESETS = dict(re.findall(r"\| (\d+-\d+) \| `(.*?)`", SPECIFICATION))


class Codes(Lines):
    def __init__(self, mistake=None):
        super().__init__(mistake)
        self.stale = {}

    def use(self, shape):
        self.shape = shape
        self.k, self.r = map(sum, zip(*shape, strict=True))
        self.n = self.k + self.r

    def load(self, shape, source):
        self.use(self.blocks(shape))
        if source.startswith("seed:"):
            self.P = self.derive(self.octets(source[5:]))
        elif source.startswith("matrix:"):
            k, r = self.k, self.r
            flat = f"{self.read(source[7:], k * r):0{k * r}b}"
            self.check_stairs([flat[t * r : (t + 1) * r] for t in range(k)])
        else:
            raise Refusal("encoding")
        for mistake, key in ("stale-code", shape), ("stale-seed", (source, self.k, self.r)):
            if self.makes(mistake):
                self.P = self.stale.setdefault(key, self.P)

    def check_stairs(self, rows):
        K = N = 0
        for k_i, n_i in self.shape:
            first = max(N - 1, 0) if self.makes("stairs-next-column") else 0
            own = rows[K : K + (1 if self.makes("stairs-first-row") else k_i)]
            self.require("stairs", not any("1" in row[first:N] for row in own), "matrix")
            K, N = K + k_i, N + n_i
        self.P = [int(row, 2) for row in rows]

    def stream(self, seed):
        order = "little" if self.makes("little-endian-numbers") else "big"
        seed = seed.split(b"\0")[0] if b"\0" in seed and self.makes("seed-as-c-string") else seed
        seed = seed[:4096] if len(seed) > 4096 and self.makes("seed-cut") else seed
        seed = seed.strip() if seed != seed.strip() and self.makes("seed-trimmed") else seed
        numbers = [len(self.shape), *(size for block in self.shape for size in block)]
        head = b"".join(self.narrow("stream-number", x).to_bytes(4, order) for x in numbers)
        head += self.narrow("seed-length", len(seed)).to_bytes(8, order)
        shake = hashlib.shake_128 if self.makes("shake128") else hashlib.shake_256
        data = shake(b"stgen-code-v1" + head + seed).digest(self.k * self.r // 8 + len(self.shape))
        data = mirrored(data) if self.makes("stream-low-bit-first") else data
        return f"{int.from_bytes(data):0{8 * len(data)}b}"

    def derive(self, seed):
        stream, at, K, columns = self.stream(seed), 0, 0, []
        for i, (k_i, n_i) in enumerate(self.shape):
            height, start = K or k_i, self.narrow("stream-position", at)
            chunk, at = stream[start : start + height * n_i], at + height * n_i
            at += -at % 8 if self.makes("stream-realigned") else 0
            if i and self.makes("transposed-upper"):
                drawn = [chunk[j * height : (j + 1) * height] for j in range(n_i)]
            else:
                drawn = [chunk[j::n_i] for j in range(n_i)]
            if i or self.makes("first-block-ones"):
                drawn = [column[:K] + "1" * k_i for column in drawn]
            columns += [column.ljust(self.k, "0") for column in drawn]
            K += k_i
        digits = np.frombuffer("".join(columns).encode(), np.uint8).reshape(self.r, self.k)
        data, size = np.packbits(digits.T - ord("0"), axis=1).tobytes(), (self.r + 7) // 8
        rows = (data[start : start + size] for start in range(0, len(data), size))
        return [int.from_bytes(row) >> -self.r % 8 for row in rows]

    def syndrome(self, y):
        z = y % 2**self.r
        rows = self.P[:32] if self.k > 32 and self.makes("information-32") else self.P
        for row, bit in zip(rows, f"{y:0{self.n}b}", strict=False):
            z ^= row if bit == "1" else 0
        lost = self.r - 64 if self.r > 64 and self.makes("syndrome-64") else 0
        return z >> lost << lost

    def flat(self):
        return "".join(f"{row:0{self.r}b}" for row in self.P)

    def shape_for(self, n, r, factor=4):
        k = n - r
        n_1 = max(1, r - 4 * (k - 1))
        rest = r - n_1
        tall = factor * (n // r) if self.makes("quotient-first") else factor * n // r
        tall += factor * n % r > 0 and self.makes("quotient-rounded-up")
        k_1 = max(1, min(max(14, tall), k - (rest + 1 - self.makes("half-rounded-down")) // 2))
        count = min(k - k_1, rest)
        in_doubles = self.makes("parts-in-doubles")

        def edge(total, j):
            if in_doubles:
                return int(j * (total / count))
            if int(total * (j / count)) != j * total // count and self.slips("parts-ratio-first"):
                return int(total * (j / count))
            return self.narrow("part-product", j * total) // count

        def part(total, j):
            return edge(total, j + 1) - edge(total, j)

        return [(k_1, n_1)] + [(part(k - k_1, j), part(rest, j)) for j in range(count)]

    def second_shape(self, n, r):
        k, K = n - r, []
        for j in range(r):
            top = self.narrow("slope-product", k * (j + 8))
            in_doubles = math.ceil(k / (r + 2) * (j + 8))
            rows = self.variant(-(-top // (r + 2)), slope_in_doubles=in_doubles)
            ratio_first = math.ceil(k * ((j + 8) / (r + 2)))
            if ratio_first != k * (j + 8) / (r + 2) == rows and self.slips("slope-ratio-first"):
                rows = ratio_first
            K.append(min(k, 4 + rows))
        levels = [0, *sorted(set(K))]
        counts = Counter(K)
        return [(level - before, counts[level]) for before, level in pairwise(levels)]

    def op_size2(self, n, r):
        n, r = self.number(n), self.number(r)
        self.at_most("n", n, 16384)
        self.at_most("least-m", 1, r, "parameter")
        self.at_most("bare-room", r, n - 1, "parameter")
        runs = [(pair, len(list(run))) for pair, run in groupby(self.second_shape(n, r))]
        return [commas(f"{k}:{n}" + f"x{count}" * (count > 1) for (k, n), count in runs)]

    def op_preset(self, name):
        if name not in PRESETS:
            raise Refusal("preset")
        return [PRESETS[name]]

    def op_matrix(self, shape, source):
        self.load(shape, source)
        flat = self.flat()
        if self.makes("transposed-reply"):
            flat = "".join(flat[j :: self.r] for j in range(self.r))
        return [self.written(int(flat, 2), len(flat))]

    def op_digest(self, shape, source):
        self.load(shape, source)
        data = self.packed(int(self.flat(), 2), self.k * self.r)
        if self.makes("digest-padded-rows"):
            data = b"".join(self.packed(row, self.r) for row in self.P)
        if self.makes("digest-sha3"):
            return [hashlib.sha3_256(data).hexdigest()]
        return [hashlib.shake_256(data).hexdigest(32)]

    def op_extract(self, shape, source, stego):
        self.load(shape, source)
        return [self.written(self.syndrome(self.read(stego, self.n)), self.r)]

    def op_size(self, n, r):
        n, r = self.number(n), self.number(r)
        self.at_most("n", n, 16384)
        if r < 1:
            raise Refusal("parameter")
        self.at_most("lowest-rate", n, 20 * r, "parameter")
        self.at_most("highest-rate", self.narrow("rate-product", 5 * r), 4 * n, "parameter")
        runs = [(pair, len(list(run))) for pair, run in groupby(self.shape_for(n, r))]
        if self.makes("unfolded"):
            runs = [(pair, 1) for pair, count in runs for _ in range(count)]
        return [commas(f"{k}:{n}" + f"x{count}" * (count > 1) for (k, n), count in runs)]
