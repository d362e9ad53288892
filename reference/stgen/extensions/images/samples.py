"""An image's usable samples as a flat sequence (clause C.7). Needs no Pillow."""

import sys
from array import array
from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import accumulate

from bitarray import bitarray
from bitarray.util import count_n, ones

from stgen.errors import ArgumentError

_CHUNK = 4096
"""Samples per entry of the index that finds the i-th usable one."""


@dataclass(frozen=True)
class ImageLayout:
    """What clause C.7 needs to know about an image, besides its values."""

    width: int
    height: int
    channels: int
    """1 for grey or 3 for colour; alpha does not count."""
    alpha: bool = False
    depth: int = 8
    key: tuple[int, ...] | None = None
    """The transparent colour, one value per channel. A value past the greatest bars nothing."""

    def __post_init__(self) -> None:
        if min(self.width, self.height) < 1:
            raise ArgumentError("an image has a width and a height of at least 1")
        if self.channels not in (1, 3) or self.depth not in (8, 16):
            raise ArgumentError("an image has 1 or 3 channels of 8 or 16 bits")
        if self.key is not None and (self.alpha or len(self.key) != self.channels):
            raise ArgumentError("a colour key has one value per channel, and excludes alpha")

    @property
    def greatest(self) -> int:
        """The greatest value of a sample."""
        return (1 << self.depth) - 1

    @property
    def values_per_pixel(self) -> int:
        """The channels, and alpha."""
        return self.channels + 1 if self.alpha else self.channels

    @property
    def value_count(self) -> int:
        """How many values the image has, alpha included."""
        return self.width * self.height * self.values_per_pixel

    @property
    def typecode(self) -> str:
        """The type of an `array` of the values."""
        return "B" if self.depth == 8 else "H"

    def with_masked_key(self) -> "ImageLayout":
        """The layout as a sender uses and writes it: the key keeps only `depth` bits."""
        if self.key is None:
            return self
        return replace(self, key=tuple(value & self.greatest for value in self.key))


class ImageSamples:
    """The colour samples in reading order, less those that transparency rules out.

    `values` holds pixel after pixel, each with its alpha last. An `array` of the layout's type
    is changed in place, and anything else is copied.
    """

    def __init__(self, layout: ImageLayout, values: Iterable[int]) -> None:
        self.layout = layout
        self.values = _as_array(layout, values)
        self._greatest = layout.greatest
        self._barred = _barred_values(layout)
        self._length = layout.width * layout.height * layout.channels
        self._chunks: list[bitarray] = []
        usable = self._usable_mask()
        if usable is not None:
            starts = range(0, self._length, _CHUNK)
            self._chunks = [usable[start : start + _CHUNK] for start in starts]
            counts = [chunk.count() for chunk in self._chunks]
            self._usable_before = list(accumulate(counts, initial=0))
            self._length = self._usable_before[-1]
        self._dense = self._length == len(self.values)  # Every value is a usable sample.

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, position: int) -> int:
        if self._dense:
            return self.values[position]
        return self.values[self._value_index(position)]

    def __setitem__(self, position: int, value: int) -> None:
        self.values[self._value_index(position)] = value

    @property
    def flat(self) -> "array[int] | ImageSamples":
        """The same samples, as their plain array if that has no others: it is faster to read."""
        return self.values if self._dense else self

    @property
    def edges(self) -> set[int]:
        """The only values from which `allows` may refuse a step."""
        edges = {0, self._greatest}
        for barred in self._barred:
            for value in barred:
                edges.update((value - 1, value + 1))
        return edges

    def allows(self, position: int, value: int) -> bool:
        """May this sample take this value?"""
        if self.layout.key is None:
            return 0 <= value <= self._greatest
        channel = self.map_index(position) % self.layout.channels
        return 0 <= value <= self._greatest and value not in self._barred[channel]

    @property
    def map_shape(self) -> tuple[int, ...]:
        """The shape of an array with one number per colour sample, usable or not."""
        if self.layout.channels == 1:
            return self.layout.height, self.layout.width
        return self.layout.height, self.layout.width, self.layout.channels

    def map_index(self, position: int) -> int:
        """Where a usable sample lies in an array of `map_shape`, flattened in C order."""
        if not 0 <= position < self._length:
            raise IndexError(f"no sample {position} among {self._length}")
        if not self._chunks:
            return position
        chunk = bisect_right(self._usable_before, position) - 1
        rank = position - self._usable_before[chunk]
        within = count_n(self._chunks[chunk], rank + 1) - 1  # count_n ends just past the bit.
        return chunk * _CHUNK + within

    def _value_index(self, position: int) -> int:
        index = self.map_index(position)
        alphas_before = index // self.layout.channels if self.layout.alpha else 0
        return index + alphas_before

    def _usable_mask(self) -> bitarray | None:
        """One bit per colour sample, or None if all are usable."""
        channels = self.layout.channels
        step = self.layout.values_per_pixel
        if self.layout.alpha:
            visible = _none_of(self.values[channels::step], {0})
            planes = [visible] * channels
        elif self.layout.key is not None:
            planes = [_none_of(self.values[c::step], self._barred[c]) for c in range(channels)]
        else:
            return None
        if all(plane.all() for plane in planes):
            return None
        mask = bitarray(self._length)
        for channel, plane in enumerate(planes):
            mask[channel::channels] = plane
        return mask


def _as_array(layout: ImageLayout, values: Iterable[int]) -> "array[int]":
    if not isinstance(values, array) or values.typecode != layout.typecode:
        try:
            values = array(layout.typecode, iter(values))
        except (OverflowError, TypeError):
            raise ArgumentError(f"values must be integers from 0 to {layout.greatest}") from None
    if len(values) != layout.value_count:
        raise ArgumentError(f"expected {layout.value_count} values, got {len(values)}", "length")
    return values


def _barred_values(layout: ImageLayout) -> list[set[int]]:
    """By channel: the colour key's value, and an end of the range that only it leads to."""
    if layout.key is None:
        return [set() for _ in range(layout.channels)]
    by_channel = []
    for value in layout.key:
        barred = {value}
        if value == 1:
            barred.add(0)
        if value == layout.greatest - 1:
            barred.add(layout.greatest)
        by_channel.append(barred)
    return by_channel


def _none_of(plane: "array[int]", barred: set[int]) -> bitarray:
    """One bit per value of the plane, set unless the value is barred."""
    data = plane.tobytes()
    size = plane.itemsize
    storable = range(256**size)
    allowed = ones(len(plane))
    for value in barred:
        if value not in storable:
            continue
        differs = bitarray(len(plane))
        for place, byte in enumerate(value.to_bytes(size, sys.byteorder)):
            differs |= _other_than(data[place::size], byte)
        allowed &= differs
    return allowed


def _other_than(data: bytes, byte: int) -> bitarray:
    """One bit per byte of the data, set unless it is this byte."""
    table = bytearray([1] * 256)
    table[byte] = 0
    bits = bitarray()
    bits.pack(data.translate(table))
    return bits
