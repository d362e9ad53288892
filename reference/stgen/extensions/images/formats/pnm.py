"""The Netpbm formats."""

import re

from stgen.extensions.images.formats import base
from stgen.extensions.images.formats.base import ImageFile, UnfitError, convert_first, damaged
from stgen.extensions.images.metadata import Metadata

_COMMENT = rb"#[^\r\n]*+"
_NUMBER = rb"(?:\s|%b)++0*(\d{1,10})" % _COMMENT
_HEADER = re.compile(rb"P.%b(?:%b[\r\n])*+\s" % (_NUMBER * 3, _COMMENT))
"""The type, then width, height and greatest value, then the one space before the samples."""
_NEXT_IMAGE = re.compile(rb"\s*+P[1-7]\s")
_CHANNELS = {b"P2": 1, b"P3": 3, b"P5": 1, b"P6": 3}
_PLAIN = (b"P2", b"P3")
_ONE_BIT = (b"P1", b"P4")
_PAM = b"P7"
_GREATEST_OF_8_BITS = 255
_GREATEST_OF_16_BITS = 65535


class Pnm(ImageFile):
    """A PGM or PPM, in binary or in plain text."""

    FORMAT = "PPM"
    SIGNATURE = re.compile(rb"P[1-7fF][\s#]")

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._magic = data[:2]
        if self._magic in _ONE_BIT:
            raise base.one_bit()
        if self._magic == _PAM:
            raise convert_first("a PAM image")
        if self._magic not in _CHANNELS:
            raise convert_first(base.FLOATING)
        header = _HEADER.match(data)
        if header is None:
            raise damaged("its header is not three numbers")
        self._width, self._height, self._greatest = map(int, header.groups())
        base.check_size(self._width, self._height)
        self._has_comments = b"#" in header[0]
        count = self._width * self._height * _CHANNELS[self._magic]
        if self._magic in _PLAIN:
            self._body = memoryview(re.sub(_COMMENT, b"", data[header.end() :]))
            self._end = self._end_of_plain_samples(count)
        else:
            self._body = memoryview(data)[header.end() :]
            self._end = self._end_of_binary_samples(count)

    def _end_of_plain_samples(self, count: int) -> int:
        raster = re.match(rb"(?:\s*+\d++){%d}+" % count, self._body)
        if raster is None:
            raise damaged(f"it does not hold {count} numbers")
        return raster.end()

    def _end_of_binary_samples(self, count: int) -> int:
        sample_bytes = 1 if self._greatest <= _GREATEST_OF_8_BITS else 2
        end = count * sample_bytes
        if end > len(self._body):
            raise base.cut_short()
        return end

    def bare(self) -> bytes:
        header = b"%b %d %d %d\n" % (self._magic, self._width, self._height, self._greatest)
        return header + self._body[: self._end]

    def check_cover(self) -> None:
        if _NEXT_IMAGE.match(self._body, self._end):
            raise UnfitError(base.SEVERAL)
        if self._greatest not in (_GREATEST_OF_8_BITS, _GREATEST_OF_16_BITS):
            raise convert_first(f"{base.ODD_DEPTH}: its greatest value is not 255 or 65535")
        if self._greatest == _GREATEST_OF_16_BITS and _CHANNELS[self._magic] > 1:
            raise convert_first(base.DEEP_COLOUR)

    def metadata(self) -> Metadata:
        dropped = []
        if self._has_comments:
            dropped.append("comments")
        if re.search(rb"\S", self._body[self._end :]):
            dropped.append(base.TRAILER)
        return Metadata(dropped=tuple(dropped))
