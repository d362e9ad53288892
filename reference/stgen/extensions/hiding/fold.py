"""From a block to its words, and from their errors back to samples (clauses S.1, S.2 and S.9)."""

from collections.abc import Sequence
from typing import NamedTuple

from bitarray import bitarray

from stgen.bits import Vector
from stgen.extensions.hiding.cover import BitCover, Cover, gathered
from stgen.extensions.hiding.keys import Noise
from stgen.extensions.hiding.layout import CoverBlock, Layout, low_bits


class Word(NamedTuple):
    """One layer of a block, folded."""

    target: Vector
    """The syndrome that the flipped bits must have."""
    costs: list[float]
    """What it costs to flip each bit, at the cheapest of its places."""
    noise: Noise
    sorted_costs: list[float] | None
    """The same costs in rising order, if that is known already."""


class Changes(NamedTuple):
    """The positions of the samples that change by +1, and of those that change by -1."""

    raised: list[int]
    lowered: list[int]


def fold(cover: Cover, layout: Layout, block: CoverBlock, wanted: bitarray) -> list[Word]:
    """The words, one for each layer, that make a block carry `wanted` and then zeros.

    A block may have millions of places, so they are read n at a time.
    """
    all_residues = bytearray()
    least_costs: list[list[float]] = []
    for start in range(block.places.start, block.places.stop, block.n):
        stretch = slice(start, min(start + block.n, block.places.stop))
        residues, up, down = cover.offers(layout.positions[stretch])
        all_residues += residues
        layer_costs = _layer_costs(layout, residues, layout.keys[stretch], up, down)
        if not least_costs:
            least_costs = layer_costs
            continue
        for least, costs in zip(least_costs, layer_costs, strict=True):
            least[: len(costs)] = [a if a < b else b for a, b in zip(least, costs, strict=False)]

    words = []
    for i, layer in enumerate(layout.layers(block, bytes(all_residues))):
        content = wanted[i * block.r : (i + 1) * block.r]
        padding = bitarray(block.r - len(content))
        content = content + padding
        target = layout.carried(block, layer) ^ content
        noise = Noise(layout.secret, layer.tobytes() + content.tobytes(), block.n)
        words.append(Word(target, least_costs[i], noise, _known_order(cover, block)))
    return words


def _known_order(cover: Cover, block: CoverBlock) -> list[float] | None:
    """A small cover of bits is one word, so its costs need not be sorted a second time."""
    if isinstance(cover, BitCover) and len(cover.sorted_costs) == block.n:
        return cover.sorted_costs
    return None


def _layer_costs(
    layout: Layout, residues: bytes, keys: bitarray, up: list[float], down: list[float]
) -> list[list[float]]:
    """Clause S.1: for each layer, what it costs to flip each of these places."""
    if layout.layer_count == 1:
        if up is down:
            return [up]
        return [list(map(min, up, down))]
    first = down.copy()
    second = up.copy()
    if up != down:
        for place in _up_flips_first(residues, keys).search(1):
            first[place] = up[place]
            second[place] = down[place]
    return [first, second]


def _up_flips_first(residues: bytes, keys: bitarray) -> bitarray:
    """Clause C.8: 1 where +1 flips the first of two layers, and 0 where -1 does."""
    return low_bits(residues) ^ keys


def unfold(
    cover: Cover, layout: Layout, block: CoverBlock, layer: int, e: Vector, noise: Noise
) -> Changes:
    """Clause S.9: the changes that flip the bits of e in one layer of a block."""
    bits = e.search(1)
    if block.place_count == block.n:
        first_place = block.places.start
        places = [first_place + bit for bit in bits]
    else:
        draws = noise.draws()
        places = [_cheapest_place(cover, layout, block, layer, bit, draws[bit]) for bit in bits]

    positions = gathered(layout.positions, places)
    if isinstance(cover, BitCover):  # Either step inverts a bit.
        return Changes(raised=positions, lowered=[])
    rises = _rises(cover, layout, layer, positions, layout.keys[places])
    raised = [positions[i] for i in rises.search(1)]
    lowered = [positions[i] for i in rises.search(0)]
    return Changes(raised, lowered)


def _cheapest_place(
    cover: Cover, layout: Layout, block: CoverBlock, layer: int, bit: int, draw: int
) -> int:
    """Of the places that fold into this bit, a cheapest one. The draw breaks a tie."""
    places = slice(block.places.start + bit, block.places.stop, block.n)
    residues, up, down = cover.offers(layout.positions[places])
    costs = _layer_costs(layout, residues, layout.keys[places], up, down)[layer]
    least = min(costs)
    ties = [i for i, cost in enumerate(costs) if cost == least]
    chosen = ties[draw % len(ties)]
    return int(places.start) + block.n * chosen


def _rises(
    cover: Cover, layout: Layout, layer: int, positions: Sequence[int], keys: bitarray
) -> bitarray:
    """1 where the layer's bit is flipped by +1, and 0 where it is flipped by -1."""
    residues, up, down = cover.offers(positions)
    if layout.layer_count == 2:
        up_flips_first = _up_flips_first(residues, keys)
        return up_flips_first if layer == 0 else ~up_flips_first
    if up == down:
        return keys
    rises = bitarray()
    for plus, minus, key in zip(up, down, keys, strict=True):
        if plus == minus:
            rises.append(key)
        else:
            rises.append(plus < minus)
    return rises
