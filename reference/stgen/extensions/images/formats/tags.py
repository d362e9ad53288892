"""The directory of tags with which a TIFF file and EXIF data begin."""

import math
import struct
from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import NamedTuple

from stgen.extensions.images.formats.base import damaged, numbers
from stgen.extensions.images.metadata import UPRIGHT, Resolution, resolution

_BYTE_ORDERS = {b"II": "<", b"MM": ">"}
_CLASSIC = 42
_BIG = 43
_SHORT = 3
_INTEGERS = {1: "B", _SHORT: "H", 4: "I", 6: "b", 7: "B", 8: "h", 9: "i", 16: "Q"}
_RATIONALS = {5: "II", 10: "ii"}
_FIELD_TYPES = _INTEGERS | _RATIONALS | {11: "f", 12: "d"}
_MOST_TAGS = 0xFFFF
_INCH = 2
_CENTIMETRE = 3
_UNITS_PER_INCH = {_INCH: 1, _CENTIMETRE: 2.54}


class Tag(IntEnum):
    """The tags that stgen knows."""

    NEW_SUBFILE_TYPE = 254
    SUBFILE_TYPE = 255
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
    T4_OPTIONS = 292
    T6_OPTIONS = 293
    RESOLUTION_UNIT = 296
    PREDICTOR = 317
    PALETTE = 320
    TILE_WIDTH = 322
    TILE_HEIGHT = 323
    TILE_OFFSETS = 324
    TILE_BYTES = 325
    SUBDIRECTORIES = 330
    EXTRA_SAMPLES = 338
    SAMPLE_FORMAT = 339
    JPEG_TABLES = 347
    OLD_JPEG_OFFSET = 513
    XMP = 700
    IMAGE_DEPTH = 32997
    EXIF_DIRECTORY = 34665
    PROFILE = 34675
    GPS_DIRECTORY = 34853
    INTEROPERABILITY_DIRECTORY = 40965


class _Entry(NamedTuple):
    """A tag as the directory stores it."""

    tag: int
    kind: int
    value_count: int
    field: bytes
    """The values if they fit here, or else their offset."""


class Directory:
    """The first directory, as far as the data reaches. An unreadable value counts as absent."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._order = _BYTE_ORDERS.get(data[:2], "")
        (version,) = numbers(f"{self._order}H", data, 2)
        if not self._order or version not in (_CLASSIC, _BIG):
            raise damaged("it has no TIFF header")
        count_code = "Q" if version == _BIG else "H"
        offset_code = "Q" if version == _BIG else "I"
        self._count = struct.Struct(self._order + count_code)
        self._offset = struct.Struct(self._order + offset_code)
        self._entry = struct.Struct(f"{self._order}HH{offset_code}{self._offset.size}s")
        self._first_offset_at = 8 if version == _BIG else 4

        (directory_at,) = numbers(self._offset.format, data, self._first_offset_at)
        (count,) = numbers(self._count.format, data, directory_at)
        start = directory_at + self._count.size
        fitting = (len(data) - start) // self._entry.size
        readable = min(count, fitting, _MOST_TAGS - 1)
        end = start + readable * self._entry.size
        entries = map(_Entry._make, self._entry.iter_unpack(data[start:end]))
        self._entries = {entry.tag: entry for entry in entries}
        self.tags = set(self._entries)
        self._entries_end = start + count * self._entry.size
        next_offset = data[end : end + self._offset.size]
        self.has_next = any(next_offset)

    def end(self, tags: Iterable[int]) -> int:
        """How far the directory's entries, and the values of these tags, claim to reach."""
        end = self._entries_end
        for tag in tags:
            at, size = self._place(tag)
            if at:
                end = max(end, at + size)
        return end

    def content(self, tag: int) -> bytes:
        """A tag's values, as they are stored."""
        at, size = self._place(tag)
        if size == 0:
            return b""
        if at is None:
            return self._entries[tag].field[:size]
        if at + size > len(self._data):
            return b""
        return self._data[at : at + size]

    def _place(self, tag: int) -> tuple[int | None, int]:
        """The offset of a tag's values, unless they stand in its entry, and their size."""
        entry = self._entries.get(tag)
        if entry is None:
            return None, 0
        value_size = struct.calcsize(self._order + _FIELD_TYPES.get(entry.kind, "B"))
        size = entry.value_count * value_size
        if size <= len(entry.field):
            return None, size
        (at,) = self._offset.unpack(entry.field)
        return at, size

    def integers(self, tag: int, default: int) -> list[int]:
        """The values of a tag that has one per channel, strip or tile."""
        content = self.content(tag)
        if not content or self._entries[tag].kind not in _INTEGERS:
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
        unit = self.integer(Tag.RESOLUTION_UNIT, _INCH)
        return resolution(x, y, _UNITS_PER_INCH.get(unit))

    def fall_back(self, tag: int, other: int) -> None:
        """If a tag is absent, give it the other's value."""
        if tag not in self._entries and other in self._entries:
            self._entries[tag] = self._entries[other]._replace(tag=tag)
            self.tags.add(tag)

    def rewritten(self, tags: Iterable[int], shorts: Mapping[int, int]) -> bytes:
        """The data with a first and only directory: of these tags, and of these new values.

        It goes at the end, so that every offset stays right.
        """
        entries = {tag: self._entries[tag] for tag in tags}
        for tag, value in shorts.items():
            entries[tag] = _Entry(tag, _SHORT, 1, struct.pack(f"{self._order}H", value))
        padding = bytes(len(self._data) % 2)  # A directory starts at an even offset.
        directory_at = len(self._data) + len(padding)
        header = self._data[: self._first_offset_at] + self._offset.pack(directory_at)
        body = memoryview(self._data)[len(header) :]
        return b"".join([header, body, padding, self._packed(sorted(entries.values()))])

    def _packed(self, entries: list[_Entry]) -> bytes:
        """A directory of these entries, which no other follows."""
        packed = b"".join(self._entry.pack(*entry) for entry in entries)
        return self._count.pack(len(entries)) + packed + self._offset.pack(0)

    def _type_of(self, tag: int) -> str:
        return self._order + _FIELD_TYPES[self._entries[tag].kind]

    def _real(self, tag: int) -> float:
        """A tag's first value, or 0 unless it is positive and finite."""
        content = self.content(tag)
        if not content or self._entries[tag].kind not in _FIELD_TYPES:
            return 0
        parts = struct.unpack_from(self._type_of(tag), content)
        if self._entries[tag].kind in _RATIONALS:
            numerator, denominator = parts
            value = float(numerator / denominator) if denominator else 0
        else:
            value = float(parts[0])
        return value if 0 < value < math.inf else 0
