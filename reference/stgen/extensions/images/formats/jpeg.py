"""JPEG. Its samples are those that the decoder gives."""

import re
import struct
from typing import NamedTuple

from stgen.extensions.images.formats import base, exif
from stgen.extensions.images.formats.base import ImageFile, convert_first, damaged, numbers
from stgen.extensions.images.metadata import Metadata, Resolution, resolution


class _Kind(NamedTuple):
    """A kind of application segment: its marker, and the name that starts its content."""

    marker: int
    name: bytes

    def matches(self, marker: int, content: bytes) -> bool:
        return marker == self.marker and content.startswith(self.name)


_MARKER = re.compile(rb"\xff[^\x00\x01\xd0-\xd8\xff]")
"""The end of the image, or a marker that a length follows."""
_LENGTH_BYTES = 2
_FILL = b"\xff"
_START_OF_IMAGE = b"\xff\xd8"
END_OF_IMAGE = b"\xff\xd9"
_SCAN = 0xDA
_COMMENT = 0xFE
_RESTARTS = range(0xD0, 0xD8)
_NOISE = b"".join(b"\x95" * 64 + bytes([0xFF, restart]) for restart in _RESTARTS)
"""A scan that is not complete reads some of this, whichever restart marker it waits for."""
_APPLICATIONS = range(0xE0, 0xF0)
_HUFFMAN_TABLES = 0xC4
_RESERVED = 0xC8
_ARITHMETIC_TABLES = 0xCC
_FRAMES = set(range(0xC0, 0xD0)) - {_HUFFMAN_TABLES, _RESERVED, _ARITHMETIC_TABLES}
_ARITHMETIC_FRAMES = range(0xC9, 0xD0)
_JFIF = _Kind(0xE0, b"JFIF\0")
_EXIF = _Kind(0xE1, exif.PREFIX)
_XMP = _Kind(0xE1, b"http://ns.adobe.com/xap/1.0/\0")
_PROFILE = _Kind(0xE2, b"ICC_PROFILE\0")
_MORE_PICTURES = _Kind(0xE2, b"MPF\0")
_ADOBE = _Kind(0xEE, b"Adobe")
_KNOWN = (_JFIF, _EXIF, _XMP, _PROFILE, _MORE_PICTURES, _ADOBE)
_JFIF_FIELDS = struct.Struct(">HBHH")
"""The version, the unit, and the pixels per unit across and down."""
_UNITS_PER_INCH = {1: 1, 2: 2.54}
_SHORTEST = {_JFIF: 14, _ADOBE: 12}
"""Segments that say how colour is coded, and the length from which a decoder heeds them."""


class Jpeg(ImageFile):
    """A phone's JPEG often holds a preview as a second picture; the photograph is the first."""

    FORMAT = "JPEG"
    SIGNATURE = re.compile(rb"\xff\xd8\xff")

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._segments: list[tuple[int, bytes]] = []
        self._needed: list[tuple[int, bytes]] = []
        """The segments that the decoder gets, whole; a scan's runs up to the next marker."""
        found = _MARKER.search(data)
        while found and found[0] != END_OF_IMAGE:
            marker = data[found.start() + 1]
            start = found.start()
            (length,) = numbers(">H", data, found.end())  # It counts its own bytes.
            end = found.end() + length
            content = data[found.end() + _LENGTH_BYTES : end]
            self._segments.append((marker, content))
            found = _MARKER.search(data, end)
            if marker == _SCAN:
                end_of_scan = found.start() if found else len(data)
                self._needed.append((marker, data[start:end_of_scan].rstrip(_FILL)))
            elif not _is_metadata(marker) or _codes_colour(marker, content):
                self._needed.append((marker, data[start:end]))
        if all(marker != _SCAN for marker, _ in self._segments):
            raise damaged("it ends before its pixels")
        self._end_marker = END_OF_IMAGE if found else b""
        self._trailer = data[found.end() :] if found else b""

    def bare(self, padding: bytes = b"") -> bytes:
        parts = [_START_OF_IMAGE]
        for marker, whole in self._needed:
            parts.append(whole)
            if marker == _SCAN:
                parts.append(padding)
        parts.append(self._end_marker)
        return b"".join(parts)

    def padded(self) -> bytes | None:
        """An arithmetic coder may leave out its last bytes, so it cannot be tested."""
        is_arithmetic = any(marker in _ARITHMETIC_FRAMES for marker, _ in self._segments)
        return None if is_arithmetic else self.bare(_NOISE)

    def check_cover(self) -> None:
        for marker, content in self._segments:
            if marker in _FRAMES:
                (depth,) = numbers("B", content)
                if depth != 8:
                    raise convert_first(f"a JPEG with {depth} bits per sample")

    def metadata(self) -> Metadata:
        dropped = self._dropped_segments()
        has_more_pictures = bool(self._contents(_MORE_PICTURES))
        if has_more_pictures:
            dropped.append("further pictures")
        trailer_is_pictures = has_more_pictures and self._trailer.endswith(END_OF_IMAGE)
        if self._trailer and not trailer_is_pictures:
            dropped.append(base.TRAILER)
        profile = self._profile()
        if profile is None:
            dropped.append("a damaged colour profile")
        metadata = Metadata(profile or None, self._resolution(), dropped=tuple(dropped))
        exif_data = b"".join(self._contents(_EXIF))
        xmp = b"".join(self._contents(_XMP))
        return exif.embedded(metadata, exif_data, xmp)

    def _dropped_segments(self) -> list[str]:
        names = []
        for marker, content in self._segments:
            if marker == _COMMENT:
                names.append("comments")
            elif marker in _APPLICATIONS and not _is_known(marker, content):
                names.append(f"JPEG segment APP{marker - _APPLICATIONS.start}")
        return names

    def _contents(self, kind: _Kind) -> list[bytes]:
        return [
            content.removeprefix(kind.name)
            for marker, content in self._segments
            if kind.matches(marker, content)
        ]

    def _profile(self) -> bytes | None:
        """The colour profile: empty if there is none, and None if it is damaged."""
        parts = sorted(self._contents(_PROFILE))  # Each starts with its number and their count.
        count = bytes([len(parts) % 256])
        if any(part[1:2] != count for part in parts):
            return None
        return b"".join(part[2:] for part in parts)

    def _resolution(self) -> Resolution | None:
        for content in self._contents(_JFIF):
            if len(content) >= _JFIF_FIELDS.size:
                _, unit, x, y = _JFIF_FIELDS.unpack_from(content)
                return resolution(x, y, _UNITS_PER_INCH.get(unit))
        return None


def _is_metadata(marker: int) -> bool:
    return marker in _APPLICATIONS or marker == _COMMENT


def _is_known(marker: int, content: bytes) -> bool:
    return any(kind.matches(marker, content) for kind in _KNOWN)


def _codes_colour(marker: int, content: bytes) -> bool:
    return any(
        kind.matches(marker, content) and len(content) >= shortest
        for kind, shortest in _SHORTEST.items()
    )
