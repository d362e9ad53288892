"""WebP and GIF. Their samples have 8 bits, and the decoder tells if they are animated."""

import re
import struct

from stgen.extensions.images.formats import base, exif
from stgen.extensions.images.formats.base import ImageFile, numbers
from stgen.extensions.images.metadata import Metadata, resolution

_RIFF_HEADER = 12
_CHUNK_HEADER = struct.Struct("<4sI")
"""A chunk's type and size. The whole file is one chunk, of type RIFF."""
_KNOWN_CHUNKS = {b"VP8 ", b"VP8L", b"VP8X", b"ALPH", b"ANIM", b"ANMF", b"ICCP", b"EXIF", b"XMP "}
_GIF_ASPECT_AT = 12


class WebP(ImageFile):
    """Lossless or lossy."""

    FORMAT = "WEBP"
    SIGNATURE = re.compile(b"RIFF....WEBP", re.DOTALL)

    def metadata(self) -> Metadata:
        (riff_size,) = numbers("<4xI", self.data)
        end = _CHUNK_HEADER.size + riff_size
        chunks = self._chunks(end)
        dropped = []
        if chunks.keys() - _KNOWN_CHUNKS:
            dropped.append("unknown WebP chunks")
        if _padded_to_even(end) < len(self.data):
            dropped.append(base.TRAILER)
        metadata = Metadata(profile=chunks.get(b"ICCP") or None, dropped=tuple(dropped))
        return exif.embedded(metadata, chunks.get(b"EXIF", b""), chunks.get(b"XMP ", b""))

    def _chunks(self, end: int) -> dict[bytes, bytes]:
        """The content of the first chunk of each type."""
        chunks: dict[bytes, bytes] = {}
        at = _RIFF_HEADER
        while at + _CHUNK_HEADER.size <= min(end, len(self.data)):
            kind, size = _CHUNK_HEADER.unpack_from(self.data, at)
            start = at + _CHUNK_HEADER.size
            chunks.setdefault(kind, self.data[start : start + size])
            at = start + _padded_to_even(size)
        return chunks


class Gif(ImageFile):
    """It is grey if entry i of its palette is the grey i."""

    FORMAT = "GIF"
    SIGNATURE = re.compile(b"GIF8[79]a")

    def metadata(self) -> Metadata:
        (aspect,) = numbers("B", self.data, _GIF_ASPECT_AT)
        if aspect == 0:
            return Metadata()
        # GIF89a: a pixel's width is to its height as aspect + 15 is to 64.
        return Metadata(resolution=resolution(64, aspect + 15, None))


def _padded_to_even(size: int) -> int:
    return size + size % 2
