"""The model port's `extract-bits`: clause C.14."""

from itertools import islice

from conformance.model.container2 import Container2


class Binary(Container2):
    def binary_blocks(self, seed, N, m):
        """Each block's positions and r. Its code is loaded, unless it carries its own word."""
        expand = self.expander(b"stgen-bits-v1", seed)
        self.at_most("least-m", 1, m, "parameter")
        self.at_most("bare-room", m, N, "length")
        c = self.variant(
            min(-(-N // 16384), max(1, m // 64)),
            bits_c_plus_one=min(N // 16384 + 1, max(1, m // 64)),
            bits_c_64_up=min(-(-N // 16384), -(-m // 64)),
        )
        positions, size = self.placed_bits(expand, range(N)), None
        for t in range(c):
            places, r = (
                self.variant(x // c + (t < x % c), bits_spread_evenly=(t + 1) * x // c - t * x // c)
                for x in (N, m)
            )
            n = min(places, 16384)
            is_stale = (
                size and size[0] == n and size[1] != r and self.slips("code-kept-while-n-stays")
            )
            if r < n and size != (n, r) and not is_stale:
                size = n, r
                self.use(self.second_shape(n, r))
                self.P = self.derive(expand(b"code", 32))
            yield [*islice(positions, places)], r

    def carried_by_block(self, bits, at, r):
        n = min(len(at), 16384)
        word = self.folded("".join([bits[i] for i in at]), n)
        return word if r >= n else self.syndrome(word)

    def op_extract_bits(self, seed, length, stego):
        (value, N), m = self.word(stego), self.number(length)
        bits, blocks = f"{value:0{N}b}", self.binary_blocks(seed, N, m)
        message = "".join(f"{self.carried_by_block(bits, at, r):0{r}b}" for at, r in blocks)
        return [self.written(int(message, 2), m)]
