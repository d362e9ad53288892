"""Pillow as a codec: from a bare file to an image's values, and from values to a bare image."""

import io
import warnings
from array import array
from collections.abc import Iterator

from PIL import Image, UnidentifiedImageError

from stgen.extensions.images.formats import base
from stgen.extensions.images.formats.base import ImageFile, UnfitError, convert_first, damaged
from stgen.extensions.images.samples import ImageLayout, ImageSamples

_MODES = {
    "L": (1, False, 8),
    "LA": (1, True, 8),
    "RGB": (3, False, 8),
    "RGBA": (3, True, 8),
    "I;16": (1, False, 16),
}
"""The channels, alpha and depth of each."""
_MODE_NAMES = {traits: mode for mode, traits in _MODES.items()}
_BIG_ENDIAN_16 = "I;16B"
_NATIVE_16 = "I;16N"
_OTHER_MODES = {"P": base.PALETTE, "PA": base.PALETTE, "F": base.FLOATING}
_PARTLY_KNOWN = ("TIFF", "BMP", "JPEG")
"""A file of these may be valid although Pillow cannot read it."""
_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_BAND_PIXELS = 1 << 18
"""Pixels leave Pillow in bands of this size, which spares a copy of the whole image."""


def decode(file: ImageFile) -> Image.Image:
    """The file's pixels, in one of the modes that clause C.7 covers."""
    image = _decoded(file.bare(), file.FORMAT)
    padded = file.padded()
    if padded and _differ(image, _decoded(padded, file.FORMAT)):
        raise base.cut_short()  # The noise took the place of missing pixels.
    return image


def _differ(one: Image.Image, other: Image.Image) -> bool:
    pairs = zip(_bands(one), _bands(other), strict=False)
    return any(band != other_band for band, other_band in pairs)


def _decoded(data: bytes, file_format: str) -> Image.Image:
    image = None
    try:
        with warnings.catch_warnings(action="ignore"), io.BytesIO(data) as stream:
            image = Image.open(stream, formats=[file_format])
            _check_opened(image)
            image.load()
    except (UnfitError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise base.too_large() from None
    except Exception as error:  # Pillow's decoders raise many types.
        raise _undecodable(error, file_format, was_opened=image is not None) from None
    return image.convert("I;16") if _is_deep_pgm(image) else image


def _check_opened(image: Image.Image) -> None:
    """Refuse an image by its header, before its pixels are loaded."""
    base.check_size(*image.size)
    if getattr(image, "is_animated", False):
        raise UnfitError(base.SEVERAL)
    if image.mode in _MODES or image.mode == _BIG_ENDIAN_16 or _is_deep_pgm(image):
        return
    if image.mode == "1":
        raise base.one_bit()
    raise convert_first(_OTHER_MODES.get(image.mode, f"an image of mode {image.mode}"))


def _is_deep_pgm(image: Image.Image) -> bool:
    """Pillow reads a 16-bit PGM into 32-bit integers."""
    return image.format == "PPM" and image.mode == "I"


def _undecodable(error: Exception, file_format: str, *, was_opened: bool) -> UnfitError:
    """The refusal of a file on which Pillow failed."""
    cause = str(error)
    is_truncated = "truncated" in cause.lower()
    if type(error) is UnidentifiedImageError:
        cause = "its header is not understood"
    if file_format not in _PARTLY_KNOWN or is_truncated:
        return damaged(cause)
    doubt = "a damaged image, or one" if was_opened else "an image"
    return convert_first(f"{doubt} that Pillow cannot decode ({cause})")


def turned(image: Image.Image, orientation: int) -> Image.Image:
    """The image as an EXIF orientation shows it."""
    return image.transpose(_TURNS[orientation]) if orientation in _TURNS else image


def is_opaque(image: Image.Image) -> bool:
    """Is the last channel, an alpha of 8 bits, 255 in every pixel?"""
    least_and_greatest_alpha = image.getextrema()[-1]
    return least_and_greatest_alpha == (255, 255)


def layout_of(image: Image.Image) -> ImageLayout:
    """The layout of a decoded image, with its colour key as stored."""
    key = image.info.get("transparency")
    if isinstance(key, int):
        key = (key,)
    mode = "I;16" if _is_deep(image) else image.mode
    channels, alpha, depth = _MODES[mode]
    return ImageLayout(image.width, image.height, channels, alpha, depth, key)


def values_of(image: Image.Image) -> "array[int]":
    """A copy of all its values."""
    layout = layout_of(image)
    values = array(layout.typecode, [0]) * layout.value_count
    for place, band in _bands(image):
        values[place] = band
    return values


def has_values(image: Image.Image, values: "array[int]") -> bool:
    """Does the image hold exactly these values?"""
    if layout_of(image).value_count != len(values):
        return False
    return all(values[place] == band for place, band in _bands(image))


def image_of(samples: ImageSamples) -> Image.Image:
    """An image of these values, with no metadata and no colour key."""
    layout = samples.layout
    mode = _MODE_NAMES[layout.channels, layout.alpha, layout.depth]
    packing = _NATIVE_16 if layout.depth == 16 else mode
    data = memoryview(samples.values).cast("B")
    return Image.frombytes(mode, (layout.width, layout.height), data, "raw", packing)


def _is_deep(image: Image.Image) -> bool:
    return image.mode.startswith("I;16")


def _bands(image: Image.Image) -> Iterator[tuple[slice, "array[int]"]]:
    """The values, some rows at a time, each band with its place among all the values."""
    typecode = layout_of(image).typecode
    packing = _NATIVE_16 if _is_deep(image) else image.mode
    rows = max(1, _BAND_PIXELS // image.width)
    at = 0
    for top in range(0, image.height, rows):
        bottom = min(top + rows, image.height)
        crop = image.crop((0, top, image.width, bottom))
        band = array(typecode, crop.tobytes("raw", packing))
        yield slice(at, at + len(band)), band
        at += len(band)
