"""Pillow as a codec: from a bare file to an image's values, and from values to a bare image."""

import io
import operator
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
_OTHER_MODES = {"P": base.PALETTE, "PA": base.PALETTE, "1": base.ONE_BIT, "F": base.FLOATING}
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
    if padded and any(map(operator.ne, _bands(image), _bands(_decoded(padded, file.FORMAT)))):
        raise base.cut_short()  # The noise took the place of missing pixels.
    return image


def _decoded(data: bytes, file_format: str) -> Image.Image:
    image = None
    try:
        with warnings.catch_warnings(action="ignore"), io.BytesIO(data) as stream:
            image = Image.open(stream, formats=[file_format])
            base.check_size(*image.size)
            if getattr(image, "is_animated", False):
                raise UnfitError(base.SEVERAL)
            deep_pgm = file_format == "PPM" and image.mode == "I"
            if image.mode not in (*_MODES, "I;16B") and not deep_pgm:
                raise convert_first(_OTHER_MODES.get(image.mode, f"an image of mode {image.mode}"))
            image.load()
    except (UnfitError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise base.too_large() from None
    except Exception as error:  # Pillow's decoders raise many types.
        cause = "its header is not understood" if type(error) is UnidentifiedImageError else error
        if file_format not in _PARTLY_KNOWN or "truncated" in str(error).lower():
            raise damaged(str(cause)) from None
        doubt = "an image" if image is None else "a damaged image, or one"
        raise convert_first(f"{doubt} that Pillow cannot decode ({cause})") from None
    return image.convert("I;16") if deep_pgm else image


def turned(image: Image.Image, orientation: int) -> Image.Image:
    """The image as an EXIF orientation shows it."""
    return image.transpose(_TURNS[orientation]) if orientation in _TURNS else image


def layout_of(image: Image.Image) -> ImageLayout:
    """The layout of a decoded image, with its colour key as stored."""
    key = image.info.get("transparency")
    channels, alpha, depth = _MODES["I;16" if _is_deep(image) else image.mode]
    return ImageLayout(*image.size, channels, alpha, depth, (key,) if isinstance(key, int) else key)


def values_of(image: Image.Image) -> "array[int]":
    """A copy of all its values."""
    layout = layout_of(image)
    values = array(layout.typecode, [0]) * layout.value_count
    for place, band in _bands(image):
        values[place] = band
    return values


def has_values(image: Image.Image, values: "array[int]") -> bool:
    """Does the image hold exactly these values?"""
    same_count = layout_of(image).value_count == len(values)
    return same_count and all(values[place] == band for place, band in _bands(image))


def image_of(samples: ImageSamples) -> Image.Image:
    """An image of these values, with no metadata and no colour key."""
    layout = samples.layout
    mode = next(
        name for name in _MODES if _MODES[name] == (layout.channels, layout.alpha, layout.depth)
    )
    packing = "I;16N" if layout.depth == 16 else mode
    data = memoryview(samples.values).cast("B")
    return Image.frombytes(mode, (layout.width, layout.height), data, "raw", packing)


def _is_deep(image: Image.Image) -> bool:
    return image.mode.startswith("I;16")


def _bands(image: Image.Image) -> Iterator[tuple[slice, "array[int]"]]:
    typecode, packing = layout_of(image).typecode, "I;16N" if _is_deep(image) else image.mode
    rows, at = max(1, _BAND_PIXELS // image.width), 0
    for top in range(0, image.height, rows):
        crop = image.crop((0, top, image.width, min(top + rows, image.height)))
        band = array(typecode, crop.tobytes("raw", packing))
        yield slice(at, at + len(band)), band
        at += len(band)
