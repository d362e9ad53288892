"""WebP and GIF. Their samples have 8 bits, and the decoder tells if they are animated."""

import re

from stgen.extensions.images.formats import exif
from stgen.extensions.images.formats.base import ImageFile, damaged, numbers
from stgen.extensions.images.metadata import Metadata, resolution

_RIFF_HEADER, _CHUNK_HEADER = 12, 8
_KNOWN_CHUNKS = {b"VP8 ", b"VP8L", b"VP8X", b"ALPH", b"ANIM", b"ANMF", b"ICCP", b"EXIF", b"XMP "}
_GIF_ASPECT = 12


class WebP(ImageFile):
    """Lossless or lossy."""

    FORMAT = "WEBP"
    SIGNATURE = re.compile(b"RIFF....WEBP", re.DOTALL)

    def check_cover(self) -> None:
        if self._end() > len(self.data):
            raise damaged("it is cut short")

    def metadata(self) -> Metadata:
        chunks: dict[bytes, bytes] = {}
        at = _RIFF_HEADER
        while at + _CHUNK_HEADER <= min(self._end(), len(self.data)):
            (size,) = numbers("<I", self.data, at + 4)
            start = at + _CHUNK_HEADER
            chunks.setdefault(self.data[at : at + 4], self.data[start : start + size])
            at = start + size + size % 2
        dropped = ("unknown WebP chunks",) if chunks.keys() - _KNOWN_CHUNKS else ()
        metadata = Metadata(chunks.get(b"ICCP") or None, dropped=dropped)
        return exif.embedded(metadata, chunks.get(b"EXIF", b""), chunks.get(b"XMP ", b""))

    def _end(self) -> int:
        return _CHUNK_HEADER + numbers("<I", self.data, 4)[0]


class Gif(ImageFile):
    """It is grey if entry i of its palette is the grey i."""

    FORMAT = "GIF"
    SIGNATURE = re.compile(b"GIF8[79]a")

    def check_cover(self) -> None:
        """Only the decoder can tell."""

    def metadata(self) -> Metadata:
        (aspect,) = numbers("B", self.data, _GIF_ASPECT)
        return Metadata(resolution=resolution(64, aspect + 15, None) if aspect else None)
