"""TIFF and BigTIFF."""

import re
from typing import NamedTuple

from stgen.extensions.images.formats import base, exif, jpeg
from stgen.extensions.images.formats.base import ImageFile, UnfitError, convert_first, damaged
from stgen.extensions.images.formats.tags import Directory, Tag
from stgen.extensions.images.metadata import Metadata
from stgen.extensions.sizes import ceil_div

_STRIPS_AND_TILES = {
    Tag.STRIP_OFFSETS,
    Tag.ROWS_PER_STRIP,
    Tag.STRIP_BYTES,
    Tag.TILE_WIDTH,
    Tag.TILE_HEIGHT,
    Tag.TILE_OFFSETS,
    Tag.TILE_BYTES,
}
_OLD_JPEG_TAGS = range(512, 522)
_YCBCR_TAGS = range(529, 533)
_CODING = {
    Tag.T4_OPTIONS,
    Tag.T6_OPTIONS,
    Tag.PREDICTOR,
    Tag.PALETTE,
    Tag.JPEG_TABLES,
    *_OLD_JPEG_TAGS,
    *_YCBCR_TAGS,
}
_PIXEL_TAGS = {
    Tag.WIDTH,
    Tag.HEIGHT,
    Tag.BITS_PER_SAMPLE,
    Tag.SAMPLES_PER_PIXEL,
    Tag.EXTRA_SAMPLES,
    Tag.COMPRESSION,
    Tag.PHOTOMETRIC,
    Tag.FILL_ORDER,
    Tag.PLANAR,
    Tag.SAMPLE_FORMAT,
    *_STRIPS_AND_TILES,
    *_CODING,
}
_KEPT_TAGS = {Tag.ORIENTATION, Tag.X_RESOLUTION, Tag.Y_RESOLUTION, Tag.RESOLUTION_UNIT, Tag.PROFILE}
_SUBFILE_TYPES = {Tag.NEW_SUBFILE_TYPE, Tag.SUBFILE_TYPE}
_POINTERS = {
    Tag.SUBDIRECTORIES,
    Tag.OLD_JPEG_OFFSET,
    Tag.EXIF_DIRECTORY,
    Tag.GPS_DIRECTORY,
    Tag.INTEROPERABILITY_DIRECTORY,
}
"""Tags that lead to data of their own, which may be what follows the pixels."""

# Values of PHOTOMETRIC.
_WHITE_IS_ZERO = 0
_GREY = 1
_RGB = 2
_PALETTE = 3
_CMYK = 5
_YCBCR = 6
_OTHER_COLOURS = {
    _WHITE_IS_ZERO: "an image in which 0 is white",
    _PALETTE: base.PALETTE,
    _CMYK: "an image of mode CMYK",
    _YCBCR: "an image of mode YCbCr",
}

# Values of SAMPLE_FORMAT.
_UNSIGNED = 1
_SIGNED = 2
_FLOATING = 3
_OTHER_NUMBERS = {_SIGNED: "an image with signed samples", _FLOATING: base.FLOATING}

# Values of COMPRESSION.
_UNCOMPRESSED = 1
_OLD_JPEG = 6
_JPEG = 7

# Values of EXTRA_SAMPLES.
_UNSPECIFIED = 0
_PREMULTIPLIED = 1
_ALPHA = 2

# Values of PLANAR, FILL_ORDER and ORIENTATION.
_SEPARATE_PLANES = 2
_REVERSED_BITS = 2
_SWAPS_AXES = range(5, 9)


class _Grid(NamedTuple):
    """How each plane of an image is cut into pieces: strips or tiles."""

    height: int
    piece_width: int
    piece_height: int
    across: int
    down: int

    def rows_in(self, piece: int) -> int:
        """The image's rows in a piece. Pieces are counted in reading order, plane after plane."""
        row_of_pieces = (piece // self.across) % self.down
        top = row_of_pieces * self.piece_height
        return min(self.piece_height, self.height - top)


class Tiff(ImageFile):
    """A sender turns a TIFF upright."""

    FORMAT = "TIFF"
    SIGNATURE = re.compile(rb"II[*+]\0|MM\0[*+]")

    def __init__(self, data: bytes) -> None:
        super().__init__(data)
        self._directory = Directory(data)
        self._is_tiled = Tag.TILE_WIDTH in self._directory.tags
        strip_tags = (Tag.STRIP_OFFSETS, Tag.STRIP_BYTES)
        tile_tags = (Tag.TILE_OFFSETS, Tag.TILE_BYTES)
        self._used = tile_tags if self._is_tiled else strip_tags
        self._unused = strip_tags if self._is_tiled else tile_tags
        # Writers put the tags of strips on tiles, and the reverse.
        for used, unused in zip(self._used, self._unused, strict=True):
            self._directory.fall_back(used, unused)
        self._per_pixel = self._directory.integer(Tag.SAMPLES_PER_PIXEL, 0)
        if self._directory.end(self._directory.tags & _PIXEL_TAGS) > len(data):
            raise damaged("its directory is cut short")
        is_separate = self._directory.integer(Tag.PLANAR, 1) == _SEPARATE_PLANES
        self._planes = max(self._per_pixel, 1) if is_separate else 1
        self.premultiplied = self._directory.integers(Tag.EXTRA_SAMPLES, _ALPHA) == [_PREMULTIPLIED]

    def bare(self) -> bytes:
        self._checked_end_of_pixels()
        tags = (self._directory.tags & _PIXEL_TAGS) - set(self._unused)
        if self._per_pixel <= 1:  # Pillow misreads a single 16-bit plane that is called separate.
            tags.discard(Tag.PLANAR)
        as_stored = {Tag.EXTRA_SAMPLES.value: _ALPHA} if self.premultiplied else {}
        return self._directory.rewritten(tags, as_stored)

    def check_cover(self) -> None:
        directory = self._directory
        if directory.has_next or directory.integer(Tag.IMAGE_DEPTH, 1) > 1:
            raise UnfitError(base.SEVERAL)
        other_formats = set(directory.integers(Tag.SAMPLE_FORMAT, _UNSIGNED)) - {_UNSIGNED}
        if other_formats:
            what = _OTHER_NUMBERS.get(min(other_formats), "an image of untyped or complex data")
            raise convert_first(what)
        depths = set(directory.integers(Tag.BITS_PER_SAMPLE, 1))
        if depths == {1}:
            raise base.one_bit()
        self._check_channels()
        if depths not in ({8}, {16}):
            raise convert_first(base.ODD_DEPTH)
        if depths == {16} and self._per_pixel > 1:
            raise convert_first(base.DEEP_COLOUR)
        if self._planes > 1:
            self._check_planes()

    def metadata(self) -> Metadata:
        directory = self._directory
        turn = exif.orientation(directory, directory.content(Tag.XMP))
        resolution = directory.resolution()
        if resolution and turn in _SWAPS_AXES:
            resolution = resolution._replace(x=resolution.y, y=resolution.x)
        others = sorted(directory.tags - _PIXEL_TAGS - _KEPT_TAGS - _SUBFILE_TYPES)
        dropped = [f"TIFF tag {tag}" for tag in others]
        if self._has_trailer():
            dropped.append(base.TRAILER)
        profile = directory.content(Tag.PROFILE) or None
        return Metadata(profile, resolution, turn=turn, dropped=tuple(dropped))

    def _has_trailer(self) -> bool:
        """Does anything but zeros follow the pixels and the tags' values?"""
        directory = self._directory
        end = max(directory.end(directory.tags), self._checked_end_of_pixels())
        if directory.tags & _POINTERS:
            return False
        return self.data[end:].strip(b"\0") != b""

    def _check_planes(self) -> None:
        """The decoder would silently misread these."""
        directory = self._directory
        if directory.integer(Tag.FILL_ORDER, 1) == _REVERSED_BITS:
            raise convert_first("an image in separate planes with reversed bits")
        if self._per_pixel == 2:
            raise convert_first("an image with grey and alpha in separate planes")
        meaning = directory.integer(Tag.EXTRA_SAMPLES, _UNSPECIFIED)
        if self._per_pixel == 4 and meaning == _UNSPECIFIED:
            raise convert_first("an image whose fourth plane is not declared to be alpha")

    def _grid(self) -> _Grid:
        directory = self._directory
        width = directory.integer(Tag.WIDTH, 0)
        height = directory.integer(Tag.HEIGHT, 0)
        base.check_size(width, height)
        piece_height_tag = Tag.TILE_HEIGHT if self._is_tiled else Tag.ROWS_PER_STRIP
        piece_width = directory.integer(Tag.TILE_WIDTH, width)
        piece_height = directory.integer(piece_height_tag, height)
        if min(width, height, piece_width, piece_height) < 1:
            raise damaged("its strips or tiles have no size")
        across = ceil_div(width, piece_width)
        down = ceil_div(height, piece_height)
        return _Grid(height, piece_width, piece_height, across, down)

    def _checked_end_of_pixels(self) -> int:
        """It refuses a short strip or tile, which the decoder would fill from what follows it."""
        directory = self._directory
        grid = self._grid()
        offsets_tag, sizes_tag = self._used
        offsets = directory.integers(offsets_tag, len(self.data))
        sizes = directory.integers(sizes_tag, 0)
        if len(offsets) < self._planes * grid.across * grid.down:
            raise base.cut_short()
        if 0 in offsets:
            raise convert_first("a sparse image, some of whose pixels are not stored")
        samples_per_plane = max(self._per_pixel // self._planes, 1)
        bits_per_pixel = directory.integer(Tag.BITS_PER_SAMPLE, 1) * samples_per_plane
        row_bytes = ceil_div(grid.piece_width * bits_per_pixel, 8)
        coding = directory.integer(Tag.COMPRESSION, _UNCOMPRESSED)
        end = 0
        for piece, offset in enumerate(offsets):
            stated = sizes[piece] if piece < len(sizes) else 0  # Some writers state none.
            needed = grid.rows_in(piece) * row_bytes if coding == _UNCOMPRESSED else stated
            if 0 < stated < needed or offset + max(needed, 1) > len(self.data):
                raise base.cut_short()
            if coding == _JPEG and self.data.find(jpeg.END_OF_IMAGE, offset, offset + stated) < 0:
                raise base.cut_short()
            end = max(end, offset + max(stated, needed))
        return end

    def _check_channels(self) -> None:
        directory = self._directory
        colours = directory.integer(Tag.PHOTOMETRIC, _WHITE_IS_ZERO)
        if colours == _YCBCR and directory.integer(Tag.COMPRESSION, 0) in (_OLD_JPEG, _JPEG):
            colours = _RGB  # As in a JPEG file, the samples are what the decoder gives.
        if colours == _WHITE_IS_ZERO and directory.integer(Tag.BITS_PER_SAMPLE, 1) == 16:
            raise UnfitError("an image in which 0 is white; convert it to a 16-bit grey PNG first")
        if colours not in (_GREY, _RGB):
            raise convert_first(_OTHER_COLOURS.get(colours, "neither grey nor RGB"))
        colour_channels = 3 if colours == _RGB else 1
        extra_channels = self._per_pixel - colour_channels
        meanings = directory.integers(Tag.EXTRA_SAMPLES, _ALPHA)
        if extra_channels > 1 or (extra_channels == 1 and _UNSPECIFIED in meanings):
            raise convert_first("an image with extra channels, which would be lost")
