"""Reads an image with all that must be kept, and refuses one that would lose something."""

import io
import struct
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from PIL import ExifTags, Image, ImageFile, TiffImagePlugin, UnidentifiedImageError

from stgen.errors import ArgumentError
from stgen.limits import MAX_PIXELS

_READS = ("PNG", "JPEG", "TIFF", "BMP", "WEBP", "PPM", "GIF")
_MODES = ("L", "LA", "RGB", "RGBA", "I;16", "I;16B")
_OTHER_MODES = {"P": "a palette", "PA": "a palette", "1": "a 1-bit", "F": "a floating-point"}
_REMEDY = "convert it to an 8-bit grey, RGB or RGBA PNG first"
COLOUR_CHUNKS = (b"gAMA", b"cHRM", b"sRGB", b"cICP")
_TEXT_CHUNKS = (b"tEXt", b"zTXt", b"iTXt")


@dataclass(frozen=True)
class Picture:
    """Decoded pixels, and what must be written back with them."""

    image: Image.Image
    icc_profile: bytes | None
    dpi: tuple[float, float] | None
    orientation: int
    exif: bytes | None
    png_chunks: tuple[tuple[bytes, bytes], ...]


def read_image(data: bytes, name: str) -> Picture:
    """Decode an image file, unless it is too large or its samples cannot be kept as they are."""
    with _reading(name), io.BytesIO(data) as stream:
        image = Image.open(stream, formats=_READS)
        if image.width * image.height > MAX_PIXELS:
            raise _too_large(name)
        if problem := _unsupported(image, data):
            raise ArgumentError(f"{name} is {problem}")
        dpi = _dpi(image)
        image.load()
        if image.mode == "I":  # A 16-bit PGM.
            return Picture(image.convert("I;16"), None, None, 1, None, ())
        exif = image.getexif()
        orientation = exif.get(ExifTags.Base.Orientation, 1)
        raw_exif = None if image.format == "TIFF" else image.info.get("exif")
        if orientation not in range(2, 9):
            orientation = 1
        elif not raw_exif or ExifTags.Base.Orientation not in _parsed(raw_exif):
            raw_exif = None if image.format == "TIFF" else exif.tobytes()  # It came from XMP.
        chunks = tuple(_png_chunks(data)) if image.format == "PNG" else ()
        profile = _bmp_profile(data) if image.format == "BMP" else image.info.get("icc_profile")
        return Picture(image, profile or None, dpi, orientation, raw_exif, chunks)


@contextmanager
def _reading(name: str) -> Iterator[None]:
    """Turn whatever Pillow raises on a bad file into one clear refusal."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (ArgumentError, MemoryError):
        raise
    except Image.DecompressionBombError:
        raise _too_large(name) from None
    except UnidentifiedImageError:
        formats = "PNG, JPEG, TIFF, BMP, WebP or PNM"
        raise ArgumentError(f"{name} is not a {formats} image that can be read") from None
    except Exception as error:  # Pillow's decoders raise many types on damaged input.
        raise ArgumentError(f"{name} is a damaged image: {error}") from None


def _too_large(name: str) -> ArgumentError:
    return ArgumentError(f"{name} is past the limit of {MAX_PIXELS // 10**6} megapixels", "limit")


def _unsupported(image: ImageFile.ImageFile, data: bytes) -> str | None:
    # A phone's JPEG often holds a preview as a second frame; the photograph is the first.
    if image.format != "MPO" and getattr(image, "is_animated", False):
        return "animated or has several pages; save one frame as a PNG first"
    depth = _stored_depth(image, data)
    if image.mode in _OTHER_MODES:
        return f"{_OTHER_MODES[image.mode]} image; {_REMEDY}"
    if image.format == "PPM" and image.mode == "I":
        return None if depth else f"an image whose greatest value is not 255 or 65535; {_REMEDY}"
    if image.mode not in _MODES:
        return f"an image of mode {image.mode}; {_REMEDY}"
    if image.format == "TIFF" and _stored_channels(image) > len(image.getbands()):
        return f"an image with extra channels, which would be lost; {_REMEDY}"
    if image.format == "TIFF" and depth == 16 and _white_is_zero(image):
        return "a 16-bit image in which 0 is white; convert it to a 16-bit grey PNG first"
    if depth == 16 and not image.mode.startswith("I;16"):
        return f"a 16-bit colour or grey-and-alpha image, which would lose depth; {_REMEDY}"
    if depth not in (8, 16):
        return f"an image whose samples have neither 8 nor 16 full bits; {_REMEDY}"
    return None


def _stored_depth(image: ImageFile.ImageFile, data: bytes) -> int | None:
    """Bits per sample in the file, which Pillow may silently scale to 8."""
    if image.format == "PNG":
        return data[24]
    if isinstance(image, TiffImagePlugin.TiffImageFile):
        return int(max(image.tag_v2.get(TiffImagePlugin.BITSPERSAMPLE, (1,))))
    if image.format == "PPM" and image.tile[0][0] != "raw":
        arguments = image.tile[0][3]
        greatest = arguments[-1] if isinstance(arguments, tuple) else None
        return {255: 8, 65535: 16}.get(greatest) if isinstance(greatest, int) else None
    return 8


def _stored_channels(tiff: Image.Image) -> int:
    return int(tiff.getexif().get(TiffImagePlugin.SAMPLESPERPIXEL, 1))


def _white_is_zero(tiff: Image.Image) -> bool:
    return bool(tiff.getexif().get(TiffImagePlugin.PHOTOMETRIC_INTERPRETATION, 0) == 0)


def _bmp_profile(data: bytes) -> bytes | None:
    """The profile that a version 5 header embeds, which Pillow does not read."""
    if int.from_bytes(data[14:18], "little") < 124 or data[70:74] != b"DEBM":
        return None
    offset, size = struct.unpack_from("<II", data, 126)
    return data[14 + offset : 14 + offset + size]


def _dpi(image: Image.Image) -> tuple[float, float] | None:
    tiff = isinstance(image, TiffImagePlugin.TiffImageFile)
    if tiff and TiffImagePlugin.X_RESOLUTION not in image.getexif():
        return None  # Pillow reports 1 dpi for a TIFF that states none.
    x, y = map(float, image.info.get("dpi", (0, 0)))
    if tiff and image.getexif().get(ExifTags.Base.Orientation) in range(5, 9):
        x, y = y, x  # Pillow turns a TIFF upright as it loads it.
    return (x, y) if 0 < x < 1e8 and 0 < y < 1e8 else None


def _parsed(raw_exif: bytes) -> Image.Exif:
    exif = Image.Exif()
    exif.load(raw_exif)
    return exif


def _png_chunks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """The colour and text chunks, which Pillow would drop on saving."""
    at = 8
    while at + 12 <= len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        if kind == b"IEND":
            return
        if kind in COLOUR_CHUNKS + _TEXT_CHUNKS:
            yield kind, data[at + 8 : at + 8 + size]
        at += size + 12
