"""Writes a picture, in a format that keeps its samples and all that was read with them."""

import io
from typing import Any

from PIL import Image, PngImagePlugin

from stgen.errors import ArgumentError
from stgen.extensions.images.reading import COLOUR_CHUNKS, Picture, read_image

_WRITES = {
    ".png": "PNG",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".bmp": "BMP",
    ".pgm": "PPM",
    ".ppm": "PPM",
}
_LOSSY = {
    ".jpg",
    ".jpeg",
    ".jpe",
    ".jfif",
    ".webp",
    ".avif",
    ".heic",
    ".heif",
    ".jxl",
    ".jp2",
    ".gif",
}


def output_format(picture: Picture, suffix: str) -> str:
    """The format that a file name's suffix asks for, if a trial shows that it keeps everything."""
    suffix = suffix.lower()
    if suffix in _LOSSY:
        raise ArgumentError(f"{suffix} is a lossy format and would destroy the message; use .png")
    if suffix not in _WRITES:
        raise ArgumentError(f"the output's name must end in one of {', '.join(_WRITES)}")
    if suffix == ".pgm" and picture.image.mode.startswith("RGB"):
        raise ArgumentError(".pgm is for grey images; use .ppm or .png")
    if _WRITES[suffix] != "PNG" and (lost := _lost_in(picture, _WRITES[suffix])):
        raise ArgumentError(f"{suffix} would not keep this image's {lost}; use .png")
    return _WRITES[suffix]


def write_image(picture: Picture, file_format: str) -> bytes:
    """Encode the picture's pixels with its profile, resolution, orientation and transparency."""
    return _encode(picture, picture.image, file_format)


def _encode(picture: Picture, image: Image.Image, file_format: str) -> bytes:
    options: dict[str, Any] = {"icc_profile": picture.icc_profile}
    if picture.dpi:
        options["dpi"] = picture.dpi
    if file_format == "PNG":
        if picture.exif:
            options["exif"] = picture.exif
        options["pnginfo"] = PngImagePlugin.PngInfo()
        for kind, content in picture.png_chunks:
            options["pnginfo"].add(kind, content)
    if file_format == "TIFF":  # Otherwise the cover's compression, perhaps JPEG, carries over.
        options["compression"] = "raw"
        image = image.copy()
    stream = io.BytesIO()
    image.save(stream, file_format, **options)
    return stream.getvalue()


def _lost_in(picture: Picture, file_format: str) -> str | None:
    """What a small crop loses on its way through a format."""
    crop = picture.image.crop((0, 0, 3, 2))
    try:
        back = read_image(_encode(picture, crop, file_format), "a trial")
    except (OSError, ValueError):
        return "mode"
    dpi_error = max(
        abs(a - b) for a, b in zip(picture.dpi or (0, 0), back.dpi or (0, 0), strict=True)
    )
    kept = {
        "mode": back.image.mode == crop.mode and back.image.tobytes() == crop.tobytes(),
        "transparency": back.image.info.get("transparency") == crop.info.get("transparency"),
        "colour profile": back.icc_profile == picture.icc_profile,
        "gamma and colour space": not any(kind in COLOUR_CHUNKS for kind, _ in picture.png_chunks),
        "orientation": back.orientation == picture.orientation,
        "resolution": not picture.dpi or dpi_error < 0.1,
    }
    return next((name for name, is_kept in kept.items() if not is_kept), None)
