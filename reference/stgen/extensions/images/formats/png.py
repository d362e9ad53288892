"""PNG: its header, its colour key, and the chunks that stay true when samples change."""

import re
import struct
import zlib

from stgen.extensions.images.formats import base, chunks, exif
from stgen.extensions.images.formats.base import (
    ImageFile,
    UnfitError,
    convert_first,
    damaged,
    numbers,
)
from stgen.extensions.images.formats.tags import Directory
from stgen.extensions.images.metadata import (
    METRES_PER_INCH,
    Chunk,
    Metadata,
    Resolution,
    resolution,
)
from stgen.extensions.sizes import ceil_div
from stgen.limits import MAX_METADATA_BYTES

# The colour types.
_GREY = 0
_RGB = 2
_PALETTE = 3
_GREY_ALPHA = 4
_RGBA = 6

_VALUES_PER_PIXEL = {_GREY: 1, _RGB: 3, _PALETTE: 1, _GREY_ALPHA: 2, _RGBA: 4}
_KEY_BYTES = {_GREY: 2, _RGB: 6}
_INTERLACE_METHOD = slice(12, 13)
"""Its place in IHDR."""
_CRITICAL = (b"IHDR", b"PLTE", b"IDAT", b"IEND")
_STAY_TRUE = {
    b"gAMA",
    b"cHRM",
    b"sRGB",
    b"iCCP",
    b"cICP",
    b"mDCV",
    b"cLLI",
    b"bKGD",
    b"sPLT",
    b"pCAL",
    b"sCAL",
    b"sTER",
}
"""Chunks that are marked unsafe to copy, though a change of ±1 does not touch what they say."""
_XMP = b"XML:com.adobe.xmp"
_EXIF_AS_TEXT = b"Raw profile type exif"
PHYS_FIELDS = struct.Struct(">IIB")
"""The pixels per unit across and down, and whether the unit is the metre."""
_ADAM7 = [
    (0, 0, 8, 8),
    (4, 0, 8, 8),
    (0, 4, 4, 8),
    (2, 0, 4, 4),
    (0, 2, 2, 4),
    (1, 0, 2, 2),
    (0, 1, 1, 2),
]
"""The first pixel of each pass of an interlaced image, and its steps across and down."""
_ONE_PASS = [(0, 0, 1, 1)]
_FILTER_BYTES = 1
"""Each row starts with the number of its filter."""
_INFLATE_STEP = 1 << 14
"""Compressed bytes at a time; they grow at most 1032-fold."""


class Png(ImageFile):
    """An ancillary chunk that is damaged counts as absent, as it does for a viewer."""

    FORMAT = "PNG"
    SIGNATURE = re.compile(re.escape(chunks.SIGNATURE))

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._chunks: list[Chunk] = []
        self._broken: list[Chunk] = []
        for chunk, checksum_fits in chunks.split(data):
            if checksum_fits and chunk.kind.isalpha():
                self._chunks.append(chunk)
            else:
                self._broken.append(chunk)
        headers = self._all(b"IHDR")
        if not headers:
            raise damaged("it has no readable IHDR chunk")
        self._header = headers[0]
        self._width, self._height, self._depth, self._type = numbers(">IIBB", self._header.content)
        if self._type not in _VALUES_PER_PIXEL:
            raise damaged(f"there is no colour type {self._type}")
        if any(chunk.kind == b"IDAT" for chunk in self._broken):
            raise damaged("an IDAT chunk is cut short or has a wrong checksum")
        base.check_size(self._width, self._height)

    def bare(self) -> bytes:
        self._check_rows()
        parts = [self._header]
        if key := self._key():
            parts.append(key)
        parts += self._all(b"IDAT")
        return chunks.join(parts)

    def check_cover(self) -> None:
        for kind, _, _ in self._chunks:
            is_critical = kind[:1].isupper()
            if is_critical and kind not in _CRITICAL:
                raise convert_first(f"a PNG with the unknown critical chunk {kind.decode()}")
        if self._all(b"acTL") and self._all(b"fdAT"):
            raise UnfitError(base.SEVERAL)
        if self._type == _PALETTE:
            raise convert_first(base.PALETTE)
        if self._depth == 1:
            raise base.one_bit()
        if self._depth not in (8, 16):
            raise convert_first(base.ODD_DEPTH)
        if self._depth == 16 and self._type != _GREY:
            raise convert_first(base.DEEP_COLOUR)

    def metadata(self) -> Metadata:
        key = self._key()
        kept = []
        dropped = []
        if self._broken:
            dropped.append("a damaged chunk")
        for chunk in self._chunks:
            if chunk.kind in (b"IHDR", b"IDAT", b"IEND") or chunk is key:
                continue
            if self._stays_true(chunk):
                kept.append(chunk)
            elif chunk.kind == b"eXIf":
                dropped.append(exif.DAMAGED)
            else:
                dropped.append(name_of(chunk))
        if self._end_of_chunks() < len(self.data):
            dropped.append(base.TRAILER)
        return Metadata(
            self._profile(),
            self._resolution(),
            self._orientation(),
            chunks=tuple(kept),
            dropped=tuple(dropped),
        )

    def _end_of_chunks(self) -> int:
        sizes = (len(chunk.content) + chunks.FRAME_BYTES for chunk in self._chunks + self._broken)
        return len(chunks.SIGNATURE) + sum(sizes)

    def _all(self, kind: bytes) -> list[Chunk]:
        return [chunk for chunk in self._chunks if chunk.kind == kind]

    def _first(self, kind: bytes, start: bytes = b"") -> bytes:
        """What follows `start` in the first such chunk that begins with it."""
        for chunk in self._all(kind):
            content = bytes(chunk.content)
            if content.startswith(start):
                return content.removeprefix(start)
        return b""

    def _key(self) -> Chunk | None:
        """The first tRNS chunk that is in place and holds one colour."""
        for chunk in self._all(b"tRNS"):
            if len(chunk.content) == _KEY_BYTES.get(self._type) and not chunk.after_pixels:
                return chunk
        return None

    def _bytes_of_rows(self) -> int:
        """The size that the header promises for the decompressed pixels."""
        interlaced = any(self._header.content[_INTERLACE_METHOD])
        passes = _ADAM7 if interlaced else _ONE_PASS
        bits_per_pixel = _VALUES_PER_PIXEL[self._type] * self._depth
        total = 0
        for x, y, across, down in passes:
            columns = len(range(x, self._width, across))
            rows = len(range(y, self._height, down))
            if columns > 0:
                row_bytes = _FILTER_BYTES + ceil_div(columns * bits_per_pixel, 8)
                total += rows * row_bytes
        return total

    def _check_rows(self) -> None:
        """The decoder would silently leave missing rows black."""
        missing = self._bytes_of_rows()
        inflater = zlib.decompressobj()
        try:
            for _, content, _ in self._all(b"IDAT"):
                for at in range(0, len(content), _INFLATE_STEP):
                    if missing > 0 and not inflater.eof:
                        missing -= len(inflater.decompress(content[at : at + _INFLATE_STEP]))
        except zlib.error:
            raise damaged("its pixels cannot be decompressed") from None
        if missing > 0:
            raise base.cut_short()

    def _stays_true(self, chunk: Chunk) -> bool:
        is_colour = self._type in (_RGB, _RGBA)
        if chunk.kind == b"sBIT":  # Once the lowest bits change, all bits are significant.
            channels = 3 if is_colour else 1
            return set(chunk.content[:channels]) == {self._depth}
        if chunk.kind == b"PLTE":  # In a colour image, it suggests a palette.
            return is_colour and not chunk.after_pixels
        if chunk.kind == b"eXIf":
            return exif.directory(bytes(chunk.content)) is not None
        safe_to_copy = chunk.kind[3:].islower()
        return safe_to_copy or chunk.kind in _STAY_TRUE

    def _profile(self) -> bytes | None:
        _, _, after_name = self._first(b"iCCP").partition(b"\0")
        return _inflated_after_method(after_name) or None

    def _resolution(self) -> Resolution | None:
        content = self._first(b"pHYs")
        if len(content) != PHYS_FIELDS.size:
            return None
        x, y, in_metres = PHYS_FIELDS.unpack(content)
        return resolution(x, y, METRES_PER_INCH if in_metres else None)

    def _orientation(self) -> int:
        return exif.orientation(self._exif_tags(), self._text(_XMP))

    def _exif_tags(self) -> Directory | None:
        """Those of the first readable eXIf chunk, or else those stored as text."""
        for chunk in self._all(b"eXIf"):
            tags = exif.directory(bytes(chunk.content))
            if tags is not None:
                return tags
        return exif.directory(self._exif_as_text())

    def _exif_as_text(self) -> bytes:
        """ImageMagick writes three lines of heading, and then hex digits."""
        digits = self._text(_EXIF_AS_TEXT).split(b"\n", 3)[-1]
        try:
            return bytes.fromhex(digits.decode())
        except ValueError:
            return b""

    def _text(self, keyword: bytes) -> bytes:
        start = keyword + b"\0"
        if international := self._first(b"iTXt", start):
            return _international_text(international)
        if plain := self._first(b"tEXt", start):
            return plain
        return _inflated_after_method(self._first(b"zTXt", start))


def name_of(chunk: Chunk) -> str:
    """A chunk in a message."""
    return f"PNG chunk {chunk.kind.decode()}"


def _international_text(fields: bytes) -> bytes:
    """The text of an iTXt chunk, from what follows its keyword.

    That is a compression flag, a method, a language, a translated keyword, and the text.
    """
    is_compressed = fields[0] != 0
    text = fields[2:].split(b"\0", 2)[-1]
    return _inflated(text) if is_compressed else text


def _inflated_after_method(data: bytes) -> bytes:
    """The first byte names the compression method, of which PNG has only one."""
    return _inflated(data[1:])


def _inflated(data: bytes) -> bytes:
    """Nothing, if the data is damaged or grows past the limit."""
    inflater = zlib.decompressobj()
    try:
        result = inflater.decompress(data, MAX_METADATA_BYTES)
    except zlib.error:
        return b""
    return result if inflater.eof else b""
