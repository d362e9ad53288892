"""An image's usable samples as a flat sequence, without copying the pixels (clause C.7)."""

from bisect import bisect_right
from itertools import accumulate

from bitarray import bitarray
from bitarray.util import count_n
from PIL import Image

_CHUNK = 4096
"""Samples per entry of the index that finds the i-th usable one."""


class ImageSamples:
    """The colour samples in reading order, less those that transparency rules out."""

    def __init__(self, image: Image.Image) -> None:
        pixels = image.load()
        assert pixels is not None
        self._pixels, self._width = pixels, image.width
        self._channels = 3 if image.mode.startswith("RGB") else 1
        self._greatest = 65535 if image.mode.startswith("I;16") else 255
        self._barred = _barred_values(image, self._channels, self._greatest)
        self._usable = _usable_mask(image, self._channels, self._barred)
        self._length = image.width * image.height * self._channels
        if self._usable is not None:
            starts = range(0, self._length, _CHUNK)
            self._chunks = [self._usable[start : start + _CHUNK] for start in starts]
            self._before = list(accumulate((chunk.count() for chunk in self._chunks), initial=0))
            self._length = self._before[-1]

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, position: int) -> int:
        xy, channel = self._locate(position)
        pixel = self._pixels[xy]
        return pixel[channel] if isinstance(pixel, tuple) else int(pixel)

    def __setitem__(self, position: int, value: int) -> None:
        xy, channel = self._locate(position)
        pixel = self._pixels[xy]
        if isinstance(pixel, tuple):
            self._pixels[xy] = (*pixel[:channel], value, *pixel[channel + 1 :])
        else:
            self._pixels[xy] = value

    def allows(self, position: int, value: int) -> bool:
        """May this sample take this value?"""
        _, channel = self._locate(position)
        return 0 <= value <= self._greatest and value not in self._barred[channel]

    def _locate(self, position: int) -> tuple[tuple[int, int], int]:
        if self._usable is not None:
            chunk = bisect_right(self._before, position) - 1
            within = count_n(self._chunks[chunk], position - self._before[chunk] + 1) - 1
            position = chunk * _CHUNK + within
        pixel, channel = divmod(position, self._channels)
        return (pixel % self._width, pixel // self._width), channel


def _barred_values(image: Image.Image, channels: int, greatest: int) -> list[set[int]]:
    """By channel: the colour key's value, and an end of the range that only it leads to."""
    key = image.info.get("transparency")
    if key is None or "A" in image.getbands():
        return [set() for _ in range(channels)]
    stranded = {1: 0, greatest - 1: greatest}
    return [{value, stranded.get(value, value)} for value in (key if channels > 1 else [key])]


def _usable_mask(image: Image.Image, channels: int, barred: list[set[int]]) -> bitarray | None:
    """One bit per sample, or None if all are usable."""
    if "A" in image.getbands():
        planes = [_nonzero(image.getchannel("A").tobytes())] * channels
    elif not barred[0]:
        return None
    elif image.mode.startswith("I;16"):
        data = image.tobytes()
        low, high = (data[1::2], data[::2]) if image.mode == "I;16B" else (data[::2], data[1::2])
        planes = [~bitarray(len(low))]
        for value in barred[0]:
            planes[0] &= _none_of(low, {value & 255}) | _none_of(high, {value >> 8})
    else:
        planes = [_none_of(image.getchannel(c).tobytes(), barred[c]) for c in range(channels)]
    if all(plane.all() for plane in planes):
        return None
    mask = bitarray(len(planes[0]) * channels)
    for channel, plane in enumerate(planes):
        mask[channel::channels] = plane
    return mask


def _nonzero(data: bytes) -> bitarray:
    bits = bitarray()
    bits.pack(data)
    return bits


def _none_of(data: bytes, values: set[int]) -> bitarray:
    return _nonzero(data.translate(bytes(value not in values for value in range(256))))
