"""Where a format's bits lie: its blocks, their places and codes, and how a receiver reads them."""

from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from bitarray import bitarray

from stgen.bits import Vector, concatenated, vector
from stgen.checks import Shape
from stgen.construction import StaircaseCode
from stgen.extensions.hiding.keys import Secret
from stgen.notation import from_bytes

Residues = Callable[[Sequence[int]], bytes]
"""Gives the samples at some positions, each modulo 4. That is all that a receiver reads."""
ShapeRule = Callable[[int, int], Shape]
"""Gives the shape of the code for a word of n bits that carries r."""

_BIT_0 = bytes(value & 1 for value in range(256))
_BIT_1 = bytes((value >> 1) & 1 for value in range(256))


class CoverBlock(NamedTuple):
    """Consecutive places of the shuffle. Each layer is XORed down to n bits, which carry r bits."""

    places: slice
    n: int
    r: int

    @property
    def place_count(self) -> int:
        """How many places the block has. They fold if they are more than n."""
        return int(self.places.stop - self.places.start)


@dataclass(frozen=True)
class Layout:
    """The blocks of one format in one cover."""

    secret: Secret
    sample_count: int
    blocks: Sequence[CoverBlock]
    layer_count: int
    shape_rule: ShapeRule

    @cached_property
    def positions(self) -> "array[int]":
        """The sample of each place (clause C.2)."""
        return self.secret.positions(self.sample_count, self.blocks[-1].places.stop)

    @cached_property
    def keys(self) -> bitarray:
        """A bit for each place. It decides which step flips which of two layers (clause C.8), or
        which step flips a single layer if both cost the same (clause C.4)."""
        label = b"layers" if self.layer_count == 2 else b"directions"
        enough_bytes = len(self.positions) // 8 + 1
        return bitarray(from_bytes(self.secret.expand(label, enough_bytes)))

    @cached_property
    def code_seed(self) -> bytes:
        """The seed of every block's code (clause C.1)."""
        return self.secret.expand(b"code", 32)

    def layers(self, block: CoverBlock, residues: bytes) -> list[bitarray]:
        """Each layer's bits at a block's places (clauses C.4 and C.8)."""
        low = low_bits(residues)
        if self.layer_count == 1:
            return [low]
        high = _packed(residues.translate(_BIT_1))
        first = high ^ (low & self.keys[block.places])
        second = first ^ low
        return [first, second]

    def carried(self, block: CoverBlock, layer: bitarray) -> Vector:
        """The r bits that one layer of a block carries: the syndrome of its folded bits."""
        word = layer[: block.n]
        for start in range(block.n, len(layer), block.n):
            stretch = layer[start : start + block.n]
            word[: len(stretch)] ^= stretch
        if block.r == block.n:  # No code is needed, or possible (clause C.14).
            return vector(word)
        code = code_of(self.shape_rule, block.n, block.r, self.code_seed)
        return code.syndrome(word)

    def read(self, residues: Residues) -> Vector:
        """What the blocks carry, padding included."""
        parts = []
        for block in self.blocks:
            block_residues = residues(self.positions[block.places])
            for layer in self.layers(block, block_residues):
                parts.append(self.carried(block, layer))
        return concatenated(parts)


@lru_cache(maxsize=6)
def code_of(shape_rule: ShapeRule, n: int, r: int, seed: bytes) -> StaircaseCode:
    """A block's code. Deriving one is slow, and most blocks share theirs."""
    return StaircaseCode.from_shape(shape_rule(n, r), seed)


def low_bits(residues: bytes) -> bitarray:
    """Bit 0 of each sample."""
    return _packed(residues.translate(_BIT_0))


def _packed(flags: bytes) -> bitarray:
    bits = bitarray(endian="big")
    bits.pack(flags)
    return bits
