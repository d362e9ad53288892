"""Writes a picture, and reads it back to see that nothing was lost."""

import io
import struct
import zlib
from dataclasses import replace
from typing import Any

from stgen.errors import ArgumentError
from stgen.extensions.images import formats, pixels
from stgen.extensions.images.formats import chunks, png
from stgen.extensions.images.formats.base import UnfitError
from stgen.extensions.images.metadata import METRES_PER_INCH, Chunk, Metadata, Resolution
from stgen.extensions.images.reading import Picture
from stgen.extensions.images.samples import ImageSamples

_WRITES = {
    ".png": "PNG",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".bmp": "BMP",
    ".pgm": "PPM",
    ".ppm": "PPM",
    ".pnm": "PPM",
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
_COLOUR_CHUNKS = {b"gAMA", b"cHRM", b"sRGB", b"cICP"}
_DPI_TOLERANCE = 0.1
"""PNG and BMP round a resolution to whole pixels per metre."""
_NO_UNIT = 1
"""TIFF's resolution unit for a pixel aspect."""


def output_format(picture: Picture, suffix: str) -> str:
    """The format that a file name's suffix asks for, if a trial shows that it keeps everything."""
    suffix = suffix.lower()
    if suffix in _LOSSY:
        raise ArgumentError(f"{suffix} is a lossy format and would destroy the message; use .png")
    if suffix not in _WRITES:
        raise ArgumentError(f"the output's name must end in one of {', '.join(_WRITES)}")
    if suffix == ".pgm" and picture.samples.layout.channels > 1:
        raise ArgumentError(".pgm is for grey images; use .ppm or .png")
    file_format = _WRITES[suffix]
    if file_format == "PNG":
        return file_format
    if lost := _lost_in_trial(picture, file_format):
        raise ArgumentError(f"{suffix} would not keep this image's {lost}; use .png")
    return file_format


def _lost_in_trial(picture: Picture, file_format: str) -> str | None:
    """The first thing that the format loses of a tiny picture with this mode and metadata."""
    small = replace(picture.samples.layout, width=3, height=2)
    trial = replace(picture, samples=ImageSamples(small, range(small.value_count)))
    try:
        return _lost_in(_encode(trial, file_format), trial)
    except (OSError, ValueError):
        return "mode"


def write_image(picture: Picture, file_format: str) -> bytes:
    """A file that is known to read back with the picture's samples and kept metadata."""
    data = _encode(picture, file_format)
    if lost := _lost_in(data, picture):
        raise ArgumentError(
            f"the output would not keep this image's {lost}, so nothing was written; "
            "try another format"
        )
    return data


def dropped(picture: Picture, file_format: str) -> list[str]:
    """The names of all that the cover has and the output has not."""
    metadata = picture.metadata
    names = list(metadata.dropped)
    if file_format != "PNG":
        kept = {b"iCCP", b"pHYs"} if metadata.resolution else {b"iCCP"}
        for chunk in metadata.chunks or ():
            if chunk.kind not in kept:
                names.append(png.name_of(chunk))
        if metadata.exif:
            names.append("EXIF data")
    return list(dict.fromkeys(names))


def _encode(picture: Picture, file_format: str) -> bytes:
    if file_format == "PNG":
        return _encode_png(picture)
    return _saved(picture.samples, file_format, _options(picture.metadata, file_format))


def _saved(samples: ImageSamples, file_format: str, options: dict[str, Any]) -> bytes:
    stream = io.BytesIO()
    pixels.image_of(samples).save(stream, file_format, **options)
    return stream.getvalue()


def _encode_png(picture: Picture) -> bytes:
    """Pillow's header and pixels, with the picture's own chunks around the pixels."""
    bare = _saved(picture.samples, "PNG", {})
    header, *data, _end = [chunk for chunk, _ in chunks.split(bare)]
    carried = _png_chunks(picture.metadata)
    before = [chunk for chunk in carried if not chunk.after_pixels]
    after = [chunk for chunk in carried if chunk.after_pixels]
    if key := picture.samples.layout.key:
        before.append(Chunk(b"tRNS", struct.pack(f">{len(key)}H", *key)))
    return chunks.join([header, *before, *data, *after])


def _options(metadata: Metadata, file_format: str) -> dict[str, Any]:
    options: dict[str, Any] = {"icc_profile": metadata.profile}
    if file_format == "BMP":  # Or Pillow would state 96 dpi.
        options["dpi"] = 0, 0
    if metadata.resolution:
        x, y, per_inch = metadata.resolution
        if per_inch:
            options["dpi"] = x, y
        else:
            options["x_resolution"] = x
            options["y_resolution"] = y
            options["resolution_unit"] = _NO_UNIT
    return options


def _png_chunks(metadata: Metadata) -> tuple[Chunk, ...]:
    """A PNG cover's own chunks, or chunks for what another format held."""
    if metadata.chunks is not None:
        return metadata.chunks
    made = []
    if metadata.profile:
        made.append(Chunk(b"iCCP", b"ICC Profile\0\0" + zlib.compress(metadata.profile)))
    if metadata.resolution:
        x, y, per_inch = metadata.resolution
        unit = METRES_PER_INCH if per_inch else 1
        content = png.PHYS_FIELDS.pack(round(x / unit), round(y / unit), per_inch)
        made.append(Chunk(b"pHYs", content))
    if metadata.exif:
        made.append(Chunk(b"eXIf", metadata.exif))
    return tuple(made)


def _lost_in(data: bytes, picture: Picture) -> str | None:
    """The first thing that the file, decoded as a receiver decodes it, has lost."""
    try:
        file = formats.parse(data)
        image = pixels.decode(file)
        read_back = file.metadata()
    except UnfitError:
        return "samples"
    layout = picture.samples.layout
    layout_read_back = pixels.layout_of(image)
    if replace(layout_read_back, key=layout.key) != layout:
        return "mode"
    if layout_read_back.key != layout.key:
        return "transparency"
    if not pixels.has_values(image, picture.samples.values):
        return "samples"
    return _lost_metadata(picture.metadata, read_back, file.FORMAT)


def _lost_metadata(metadata: Metadata, read_back: Metadata, file_format: str) -> str | None:
    if file_format == "PNG":
        if read_back.chunks != _png_chunks(metadata):
            return "metadata"
    else:
        kinds = {chunk.kind for chunk in metadata.chunks or ()}
        unreadable_profile = b"iCCP" in kinds and not metadata.profile
        if unreadable_profile or read_back.profile != metadata.profile:
            return "colour profile"
        if kinds & _COLOUR_CHUNKS:
            return "gamma and colour space"
    if read_back.orientation != metadata.orientation:
        return "orientation"
    if not _alike(read_back.resolution, metadata.resolution):
        return "resolution or pixel aspect"
    return None


def _alike(one: Resolution | None, other: Resolution | None) -> bool:
    if one is None or other is None:
        return one == other
    error = max(abs(one.x - other.x), abs(one.y - other.y))
    return one.per_inch == other.per_inch and error < _DPI_TOLERANCE
