"""The directory of tags with which a TIFF file and EXIF data begin."""

import struct
from collections.abc import Iterable, Mapping
from enum import IntEnum

from stgen.extensions.images.formats.base import damaged, numbers
from stgen.extensions.images.metadata import UPRIGHT, Resolution, resolution

_BYTE_ORDERS = {b"II": "<", b"MM": ">"}
_CLASSIC, _BIG = 42, 43
_SHORT = 3
_INTEGERS = {1: "B", _SHORT: "H", 4: "I", 6: "b", 7: "B", 8: "h", 9: "i", 16: "Q"}
_RATIONALS = {5: "II", 10: "ii"}
_FIELD_TYPES = _INTEGERS | _RATIONALS | {11: "f", 12: "d"}
_MOST_TAGS = 0xFFFF
_INCH, _CENTIMETRE = 2, 3
_UNITS_PER_INCH = {_INCH: 1, _CENTIMETRE: 2.54}


class Tag(IntEnum):
    """The tags that stgen reads."""

    WIDTH = 256
    HEIGHT = 257
    BITS_PER_SAMPLE = 258
    COMPRESSION = 259
    PHOTOMETRIC = 262
    FILL_ORDER = 266
    STRIP_OFFSETS = 273
    ORIENTATION = 274
    SAMPLES_PER_PIXEL = 277
    ROWS_PER_STRIP = 278
    STRIP_BYTES = 279
    X_RESOLUTION = 282
    Y_RESOLUTION = 283
    PLANAR = 284
    RESOLUTION_UNIT = 296
    TILE_WIDTH = 322
    TILE_HEIGHT = 323
    TILE_OFFSETS = 324
    TILE_BYTES = 325
    EXTRA_SAMPLES = 338
    SAMPLE_FORMAT = 339
    XMP = 700
    IMAGE_DEPTH = 32997
    PROFILE = 34675


class Directory:
    """The first directory, as far as the data reaches. An unreadable value counts as absent."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._order = _BYTE_ORDERS.get(data[:2], "")
        (version,) = numbers(f"{self._order}H", data, 2)
        if not self._order or version not in (_CLASSIC, _BIG):
            raise damaged("it has no TIFF header")
        self._count = struct.Struct(self._order + ("Q" if version == _BIG else "H"))
        self._offset = struct.Struct(self._order + ("Q" if version == _BIG else "I"))
        size = self._offset.size  # The header's own offset field also starts here.
        self._entry = struct.Struct(f"{self._order}HH{self._offset.format[1]}{size}s")
        (start,) = numbers(self._offset.format, data, size)
        (count,) = numbers(self._count.format, data, start)
        start += self._count.size
        fitting = min(count, (len(data) - start) // self._entry.size, _MOST_TAGS - 1)
        end = start + fitting * self._entry.size
        self._entries = {entry[0]: entry for entry in self._entry.iter_unpack(data[start:end])}
        self.tags = set(self._entries)
        self._entries_end = start + count * self._entry.size
        self.has_next = any(data[end : end + size])

    def end(self, tags: Iterable[int]) -> int:
        """How far the directory's entries, and the values of these tags, claim to reach."""
        return max([self._entries_end, *(at + size for at, size in map(self._place, tags) if at)])

    def content(self, tag: int) -> bytes:
        """A tag's values, as they are stored."""
        at, size = self._place(tag)
        if at is None:
            return bytes(self._entries[tag][3][:size]) if size else b""
        return self._data[at : at + size] if at + size <= len(self._data) else b""

    def _place(self, tag: int) -> tuple[int | None, int]:
        """The offset of a tag's values, unless they stand in its entry, and their size."""
        _, kind, count, field = self._entries.get(tag, (tag, 0, 0, b""))
        size = count * struct.calcsize(self._order + _FIELD_TYPES.get(kind, "B"))
        return (self._offset.unpack(field)[0] if size > len(field) else None), size

    def integers(self, tag: int, default: int) -> list[int]:
        """The values of a tag that has one per channel, strip or tile."""
        content = self.content(tag)
        if not content or self._entries[tag][1] not in _INTEGERS:
            return [default]
        return [value for (value,) in struct.iter_unpack(self._type_of(tag), content)]

    def integer(self, tag: int, default: int) -> int:
        """The value of a tag that has one."""
        return max(self.integers(tag, default))

    def orientation(self) -> int:
        """From 1 to 8."""
        value = self.integer(Tag.ORIENTATION, UPRIGHT)
        return value if 1 <= value <= 8 else UPRIGHT

    def resolution(self) -> Resolution | None:
        """The resolution or pixel aspect, if the tags state one."""
        x = self._real(Tag.X_RESOLUTION)
        y = self._real(Tag.Y_RESOLUTION) or x
        return resolution(x, y, _UNITS_PER_INCH.get(self.integer(Tag.RESOLUTION_UNIT, _INCH)))

    def fall_back(self, tag: int, other: int) -> None:
        """If a tag is absent, give it the other's value."""
        if other in self._entries:
            self._entries.setdefault(tag, (tag, *self._entries[other][1:]))
            self.tags.add(tag)

    def rewritten(self, tags: Iterable[int], shorts: Mapping[int, int]) -> bytes:
        """The data with a first and only directory: of these tags, and of these new values.

        It goes at the end, so that every offset stays right.
        """
        entries = {tag: self._entries[tag] for tag in tags}
        for tag, value in shorts.items():
            entries[tag] = tag, _SHORT, 1, struct.pack(f"{self._order}H", value)
        packed = [self._entry.pack(*entry) for entry in sorted(entries.values())]
        size, padding = self._offset.size, bytes(len(self._data) % 2)
        header = self._data[:size] + self._offset.pack(len(self._data) + len(padding))
        directory = [self._count.pack(len(packed)), *packed, self._offset.pack(0)]
        return b"".join([header, memoryview(self._data)[len(header) :], padding, *directory])

    def _type_of(self, tag: int) -> str:
        return self._order + _FIELD_TYPES[self._entries[tag][1]]

    def _real(self, tag: int) -> float:
        """A tag's first value, or 0 unless it is positive and finite."""
        content = self.content(tag)
        if not content or self._entries[tag][1] not in _FIELD_TYPES:
            return 0
        numerator, denominator, *_ = *struct.unpack_from(self._type_of(tag), content), 1
        value = float(numerator / denominator) if denominator else 0
        return value if 0 < value < float("inf") else 0
