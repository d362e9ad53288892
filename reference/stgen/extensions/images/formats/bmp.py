"""Windows and OS/2 bitmaps."""

import re

from stgen.extensions.images.formats import base
from stgen.extensions.images.formats.base import ImageFile, convert_first, numbers
from stgen.extensions.images.metadata import METRES_PER_INCH, Metadata, resolution

# Where the fields start in the file.
_HEADER, _CORE_BITS, _BITS, _DENSITY, _MASKS, _COLOUR_SPACE, _PROFILE = 14, 24, 28, 38, 54, 70, 126
# The sizes of the header's versions.
_CORE, _VERSION_3, _VERSION_4, _VERSION_5 = 12, 40, 108, 124
_BIT_FIELDS = (3, 6)
_CALIBRATION = slice(74, 122)
_EMBEDDED_PROFILE, _LINKED_PROFILE = b"DEBM", b"KNIL"


class Bmp(ImageFile):
    """With 8 bits a pixel, it is grey if entry i of its palette is the grey i."""

    FORMAT = "BMP"
    SIGNATURE = re.compile(b"BM")

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        (self._header_size,) = numbers("<I", data, _HEADER)

    def check_cover(self) -> None:
        (bits,) = numbers("<H", self.data, _CORE_BITS if self._header_size == _CORE else _BITS)
        compression = 0
        if self._header_size >= _VERSION_3:
            _, compression = numbers("<HI", self.data, _BITS)
        if bits == 0:
            raise convert_first("a BMP that wraps a JPEG or PNG")
        if bits < 8:
            raise convert_first(base.ONE_BIT if bits == 1 else base.PALETTE)
        if bits == 64:
            raise convert_first(base.DEEP_COLOUR)
        masks = numbers("<3I", self.data, _MASKS) if compression in _BIT_FIELDS else ()
        if bits == 16 or any(mask.bit_count() != 8 for mask in masks):
            raise convert_first(base.ODD_DEPTH)

    def metadata(self) -> Metadata:
        if self._header_size < _VERSION_3:
            return Metadata()
        x, y = numbers("<ii", self.data, _DENSITY)
        space = self.data[_COLOUR_SPACE : _COLOUR_SPACE + 4]
        profile, dropped = None, []
        if self._header_size >= _VERSION_5 and space == _EMBEDDED_PROFILE:
            offset, size = numbers("<II", self.data, _PROFILE)
            profile = self.data[_HEADER + offset : _HEADER + offset + size]
            if len(profile) < size:
                profile, dropped = None, ["a damaged colour profile"]
        elif self._header_size >= _VERSION_5 and space == _LINKED_PROFILE:
            dropped = ["the link to a colour profile"]
        elif self._header_size >= _VERSION_4 and not any(space) and any(self.data[_CALIBRATION]):
            dropped = ["gamma and primaries"]
        return Metadata(profile or None, resolution(x, y, METRES_PER_INCH), dropped=tuple(dropped))
