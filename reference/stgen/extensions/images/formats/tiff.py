"""TIFF and BigTIFF."""

import re

from stgen.extensions.images.formats import base, exif
from stgen.extensions.images.formats.base import ImageFile, UnfitError, convert_first, damaged
from stgen.extensions.images.formats.tags import Directory, Tag
from stgen.extensions.images.metadata import Metadata

_STRIPS_AND_TILES = {273, 278, 279, 322, 323, 324, 325}
_CODING = {292, 293, 317, 320, 347, *range(512, 522), *range(529, 533)}
"""Options and tables of the compressions, the palette, and the parameters of YCbCr."""
_PIXEL_TAGS = {
    *_STRIPS_AND_TILES,
    *_CODING,
    *(Tag.WIDTH, Tag.HEIGHT, Tag.BITS_PER_SAMPLE, Tag.SAMPLES_PER_PIXEL, Tag.EXTRA_SAMPLES),
    *(Tag.COMPRESSION, Tag.PHOTOMETRIC, Tag.FILL_ORDER, Tag.PLANAR, Tag.SAMPLE_FORMAT),
}
_KEPT_TAGS = {Tag.ORIENTATION, Tag.X_RESOLUTION, Tag.Y_RESOLUTION, Tag.RESOLUTION_UNIT, Tag.PROFILE}
_SUBFILE_TYPES = {254, 255}
_POINTERS = {330, 513, 34665, 34853, 40965}
"""Tags that lead to data of their own, which may be what follows the pixels."""
_WHITE_IS_ZERO, _GREY, _RGB, _YCBCR = 0, 1, 2, 6
_OTHER_COLOURS = {
    _WHITE_IS_ZERO: "an image in which 0 is white",
    3: base.PALETTE,
    5: "an image of mode CMYK",
    _YCBCR: "an image of mode YCbCr",
}
_UNSIGNED = 1
_OTHER_NUMBERS = {2: "an image with signed samples", 3: base.FLOATING}
_UNCOMPRESSED, _OLD_JPEG, _JPEG = 1, 6, 7
_UNSPECIFIED, _PREMULTIPLIED, _ALPHA = 0, 1, 2
_SEPARATE_PLANES = _REVERSED_BITS = 2
_SWAPS_AXES = range(5, 9)


class Tiff(ImageFile):
    """A sender turns a TIFF upright."""

    FORMAT = "TIFF"
    SIGNATURE = re.compile(rb"II[*+]\0|MM\0[*+]")

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._directory = Directory(data)
        self._unused = set[int]()  # Writers put the tags of strips on tiles, and the reverse.
        for pair in (Tag.STRIP_OFFSETS, Tag.TILE_OFFSETS), (Tag.STRIP_BYTES, Tag.TILE_BYTES):
            used, unused = pair[::-1] if Tag.TILE_WIDTH in self._directory.tags else pair
            self._directory.fall_back(used, unused)
            self._unused.add(unused)
        self._per_pixel = self._directory.integer(Tag.SAMPLES_PER_PIXEL, 0)
        if self._directory.end(self._directory.tags & _PIXEL_TAGS) > len(data):
            raise damaged("its directory is cut short")
        is_separate = self._directory.integer(Tag.PLANAR, 1) == _SEPARATE_PLANES
        self._planes = max(self._per_pixel, 1) if is_separate else 1
        self.premultiplied = self._directory.integers(Tag.EXTRA_SAMPLES, _ALPHA) == [_PREMULTIPLIED]

    def bare(self) -> bytes:
        self._end_of_pixels()
        tags = (self._directory.tags & _PIXEL_TAGS) - self._unused
        if self._per_pixel <= 1:  # Pillow misreads a single 16-bit plane that is called separate.
            tags.discard(Tag.PLANAR)
        as_stored = {Tag.EXTRA_SAMPLES.value: _ALPHA} if self.premultiplied else {}
        return self._directory.rewritten(tags, as_stored)

    def check_cover(self) -> None:
        tags = self._directory
        if tags.has_next or tags.integer(Tag.IMAGE_DEPTH, 1) > 1:
            raise UnfitError(base.SEVERAL)
        if other := set(tags.integers(Tag.SAMPLE_FORMAT, _UNSIGNED)) - {_UNSIGNED}:
            raise convert_first(
                _OTHER_NUMBERS.get(min(other), "an image of untyped or complex data")
            )
        depths = set(tags.integers(Tag.BITS_PER_SAMPLE, 1))
        if depths == {1}:
            raise convert_first(base.ONE_BIT)
        self._check_channels()
        if depths not in ({8}, {16}):
            raise convert_first(base.ODD_DEPTH)
        if depths == {16} and self._per_pixel > 1:
            raise convert_first(base.DEEP_COLOUR)
        if self._planes > 1:
            self._check_planes()

    def metadata(self) -> Metadata:
        tags = self._directory
        turn = exif.orientation(tags, tags.content(Tag.XMP))
        resolution = tags.resolution()
        if resolution and turn in _SWAPS_AXES:
            resolution = resolution._replace(x=resolution.y, y=resolution.x)
        others = sorted(tags.tags - _PIXEL_TAGS - _KEPT_TAGS - _SUBFILE_TYPES)
        dropped = tuple(f"TIFF tag {tag}" for tag in others)
        end = max(tags.end(tags.tags), self._end_of_pixels())
        if not tags.tags & _POINTERS and self.data[end:].strip(b"\0"):
            dropped += (base.TRAILER,)
        return Metadata(tags.content(Tag.PROFILE) or None, resolution, turn=turn, dropped=dropped)

    def _check_planes(self) -> None:
        """The decoder would silently misread these."""
        tags = self._directory
        if tags.integer(Tag.FILL_ORDER, 1) == _REVERSED_BITS:
            raise convert_first("an image in separate planes with reversed bits")
        if self._per_pixel == 2:
            raise convert_first("an image with grey and alpha in separate planes")
        if self._per_pixel == 4 and tags.integer(Tag.EXTRA_SAMPLES, _UNSPECIFIED) == _UNSPECIFIED:
            raise convert_first("an image whose fourth plane is not declared to be alpha")

    def _end_of_pixels(self) -> int:
        """It refuses a short strip or tile, which the decoder would fill from what follows it."""
        tags = self._directory
        width, height = tags.integer(Tag.WIDTH, 0), tags.integer(Tag.HEIGHT, 0)
        base.check_size(width, height)
        tiled = Tag.TILE_WIDTH in tags.tags
        piece_width = tags.integer(Tag.TILE_WIDTH, width)
        piece_height = tags.integer(Tag.TILE_HEIGHT if tiled else Tag.ROWS_PER_STRIP, height)
        if min(width, height, piece_width, piece_height) < 1:
            raise damaged("its strips or tiles have no size")
        across, down = len(range(0, width, piece_width)), len(range(0, height, piece_height))
        offsets = tags.integers(Tag.TILE_OFFSETS if tiled else Tag.STRIP_OFFSETS, len(self.data))
        sizes = tags.integers(Tag.TILE_BYTES if tiled else Tag.STRIP_BYTES, 0)
        if len(offsets) < self._planes * across * down:
            raise base.cut_short()
        if 0 in offsets:
            raise convert_first("a sparse image, some of whose pixels are not stored")
        bits = tags.integer(Tag.BITS_PER_SAMPLE, 1) * max(self._per_pixel // self._planes, 1)
        coding, end = tags.integer(Tag.COMPRESSION, _UNCOMPRESSED), 0
        for i, offset in enumerate(offsets):
            stated = sizes[i] if i < len(sizes) else 0  # Some writers state none.
            rows = min(piece_height, height - i // across % down * piece_height)
            needed = rows * ((piece_width * bits + 7) // 8) if coding == _UNCOMPRESSED else stated
            lacks_end = coding == _JPEG and self.data.find(b"\xff\xd9", offset, offset + stated) < 0
            if lacks_end or 0 < stated < needed or offset + max(needed, 1) > len(self.data):
                raise base.cut_short()
            end = max(end, offset + max(stated, needed))
        return end

    def _check_channels(self) -> None:
        tags = self._directory
        colours = tags.integer(Tag.PHOTOMETRIC, _WHITE_IS_ZERO)
        if colours == _YCBCR and tags.integer(Tag.COMPRESSION, 0) in (_OLD_JPEG, _JPEG):
            colours = _RGB  # As in a JPEG file, the samples are what the decoder gives.
        if colours == _WHITE_IS_ZERO and tags.integer(Tag.BITS_PER_SAMPLE, 1) == 16:
            raise UnfitError("an image in which 0 is white; convert it to a 16-bit grey PNG first")
        if colours not in (_GREY, _RGB):
            raise convert_first(_OTHER_COLOURS.get(colours, "neither grey nor RGB"))
        extra_channels = self._per_pixel - (3 if colours == _RGB else 1)
        meanings = tags.integers(Tag.EXTRA_SAMPLES, _ALPHA)
        if extra_channels > 1 or (extra_channels == 1 and _UNSPECIFIED in meanings):
            raise convert_first("an image with extra channels, which would be lost")
