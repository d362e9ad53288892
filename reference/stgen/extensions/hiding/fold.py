"""Turn a block into words, each with a target syndrome and the cheapest way to flip each bit."""

import math
import operator
import sys
from array import array
from itertools import compress, count
from typing import NamedTuple

from bitarray import bitarray

from stgen.bits import Vector, vector
from stgen.extensions.hiding.cover import Cover
from stgen.extensions.hiding.layout import Block, Layout, low_bits

_FAR_NATS = 5
"""If a second-layer change has odds below e^-5, ruling it out costs almost nothing."""


class Word(NamedTuple):
    """A word to decode, and for each of its bits the cheapest change that flips it."""

    target: Vector
    """The syndrome that the flipped bits must have."""
    positions: "array[int]"
    rises: bitarray
    """1 where the change is +1, and 0 where it is -1."""
    costs: list[float]


def fold(cover: Cover, layout: Layout, block: Block, wanted: bitarray, T: float) -> list[Word]:
    """The words, one for each layer, that make a block carry `wanted` and then zeros.

    T is the temperature of the ideal coder on this cover.
    """
    at, keys = layout.positions[block.places], layout.keys[block.places]
    all_residues, words = bytearray(), list[Word]()
    for start in range(0, len(at), block.n):
        positions, stretch_keys = at[start : start + block.n], keys[start : start + block.n]
        residues, up, down = cover.offers(positions)
        all_residues += residues
        if layout.layer_count == 1:
            flips = [_either_step(up, down, stretch_keys)]
        else:
            rises, first, second = low_bits(residues) ^ stretch_keys, down, up
            for i in rises.search(1) if up != down else ():  # There +1 flips the first layer.
                first[i], second[i] = second[i], first[i]
            flips = [(rises, _priced(first, second, cover, T)), (~rises, second)]
        for word, (rises, costs) in zip(words, flips, strict=False):
            for bit in compress(count(), map(operator.lt, costs, word.costs)):
                word.positions[bit], word.rises[bit] = positions[bit], rises[bit]
                word.costs[bit] = costs[bit]
        words = words or [Word(vector(), positions[:], *flip) for flip in flips]
    for i, layer in enumerate(layout.layers(block, bytes(all_residues))):
        bits = wanted[i * block.r : (i + 1) * block.r]
        target = layout.carried(block, layer) ^ (bits + bitarray(block.r - len(bits)))
        words[i] = Word(target, *words[i][1:])
    return words


def _either_step(
    up: list[float], down: list[float], coins: bitarray
) -> tuple[bitarray, list[float]]:
    """With one layer both steps flip the bit. Take the cheaper one, and let a coin break a tie."""
    if up == down:
        return coins, up
    choices = zip(up, down, coins, strict=True)
    rises = [coin if plus == minus else plus < minus for plus, minus, coin in choices]
    return bitarray(rises, "big"), [*map(min, up, down)]


def _priced(first: list[float], second: list[float], cover: Cover, T: float) -> list[float]:
    """Raise the first layer's costs, since a sample changed there is lost to the second layer.

    The ideal coder makes such a change with odds e^(-c1/T) / (1 + e^(-c2/T)). The extra cost is
    below T. It is not added where it could make a dry cost wet or infinite.
    """
    if not cover.costs:
        return first
    far, safe = _FAR_NATS * T, min(cover.wet_cost, sys.float_info.max) - T
    log1p, exp = math.log1p, math.exp
    return [
        c1 + T * log1p(exp(-c2 / T)) if c2 < far and c1 < safe else c1
        for c1, c2 in zip(first, second, strict=True)
    ]
