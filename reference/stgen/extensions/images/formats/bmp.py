"""Windows and OS/2 bitmaps."""

import re
from typing import NamedTuple

from stgen.extensions.images.formats import base
from stgen.extensions.images.formats.base import ImageFile, convert_first, numbers
from stgen.extensions.images.metadata import METRES_PER_INCH, Metadata, Resolution, resolution
from stgen.extensions.sizes import ceil_div

# Where the fields start in the file.
_PIXEL_OFFSET_AT = 10
_HEADER_AT = 14
_WIDTH_AT = 18
_CODING_AT = 30
_DENSITY_AT = 38
_MASKS_AT = 54
_PROFILE_AT = 126
_COLOUR_SPACE = slice(70, 74)
_CALIBRATION = slice(74, 122)

# The sizes of the header's versions.
_CORE = 12
_VERSION_3 = 40
_WITH_ALPHA = 56
_VERSION_4 = 108
_VERSION_5 = 124

# The codings of the pixels.
_UNCOMPRESSED = 0
_RUN_LENGTHS = (1, 2)
_BIT_FIELDS = (3, 6)

_USUAL_MASKS = (0xFF0000, 0xFF00, 0xFF)
_ALL_32_BITS = 0xFFFFFFFF
_EMBEDDED_PROFILE = b"DEBM"
_LINKED_PROFILE = b"KNIL"


class _Colours(NamedTuple):
    """What the header says of the colour space."""

    profile: bytes | None = None
    dropped: str | None = None
    end: int = 0
    """How far into the file a profile, or the link to one, claims to reach."""


class Bmp(ImageFile):
    """With 8 bits a pixel, it is grey if entry i of its palette is the grey i."""

    FORMAT = "BMP"
    SIGNATURE = re.compile(b"BM")

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._start, self._header_size = numbers("<II", data, _PIXEL_OFFSET_AT)
        layout = "<HHxxH" if self._header_size == _CORE else "<iixxH"
        width, height, self._bits = numbers(layout, data, _WIDTH_AT)
        coding, stated_size = self._coding_and_size()
        if coding in _RUN_LENGTHS:
            self._end = self._start + stated_size
        else:
            row_bytes = 4 * ceil_div(width * self._bits, 32)
            self._end = self._start + row_bytes * abs(height)
        if self._start >= len(data):
            raise base.cut_short()
        self._masks = self._channel_masks(coding)

    def check_cover(self) -> None:
        if self._bits == 0:
            raise convert_first("a BMP that wraps a JPEG or PNG")
        if self._bits == 1:
            raise base.one_bit()
        if self._bits < 8:
            raise convert_first(base.PALETTE)
        if self._bits == 64:
            raise convert_first(base.DEEP_COLOUR)
        colour_masks = self._masks[:3]
        if self._bits == 16 or any(mask.bit_count() != 8 for mask in colour_masks):
            raise convert_first(base.ODD_DEPTH)

    def metadata(self) -> Metadata:
        density = self._resolution()
        colours = self._colours()
        dropped = []
        if colours.dropped:
            dropped.append(colours.dropped)
        if self._has_undeclared_alpha():
            dropped.append("alpha that the header does not declare")
        if max(self._end, colours.end) < len(self.data):
            dropped.append(base.TRAILER)
        return Metadata(colours.profile, density, dropped=tuple(dropped))

    def _coding_and_size(self) -> tuple[int, ...]:
        if self._header_size < _VERSION_3:
            return _UNCOMPRESSED, 0
        return numbers("<II", self.data, _CODING_AT)

    def _channel_masks(self, coding: int) -> tuple[int, ...]:
        """The bits of a pixel that hold red, green, blue and perhaps alpha."""
        if coding not in _BIT_FIELDS:
            return _USUAL_MASKS
        layout = "<4I" if self._header_size >= _WITH_ALPHA else "<3I"
        return numbers(layout, self.data, _MASKS_AT)

    def _resolution(self) -> Resolution | None:
        if self._header_size < _VERSION_3:
            return None
        x, y = numbers("<ii", self.data, _DENSITY_AT)
        return resolution(x, y, METRES_PER_INCH)

    def _colours(self) -> _Colours:
        space = self.data[_COLOUR_SPACE]
        if self._header_size >= _VERSION_5 and space in (_EMBEDDED_PROFILE, _LINKED_PROFILE):
            offset, size = numbers("<II", self.data, _PROFILE_AT)
            start = _HEADER_AT + offset
            end = start + size
            if space == _LINKED_PROFILE:
                return _Colours(dropped="the link to a colour profile", end=end)
            if end > len(self.data):
                return _Colours(dropped="a damaged colour profile", end=end)
            return _Colours(profile=self.data[start:end] or None, end=end)
        is_calibrated = self._header_size >= _VERSION_4 and not any(space)
        if is_calibrated and any(self.data[_CALIBRATION]):
            return _Colours(dropped="gamma and primaries")
        return _Colours()

    def _has_undeclared_alpha(self) -> bool:
        """Does any 32-bit pixel use the byte that the masks leave spare?"""
        if self._bits != 32:
            return False
        spare_bits = _ALL_32_BITS & ~sum(self._masks)
        if spare_bits.bit_length() < 8:
            return False
        spare_byte = spare_bits.bit_length() // 8 - 1
        return any(self.data[self._start + spare_byte : self._end : 4])
