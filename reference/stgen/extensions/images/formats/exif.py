"""EXIF data and XMP, which JPEG, WebP and PNG files embed alike."""

import re
from dataclasses import replace

from stgen.extensions.images.formats.base import UnfitError
from stgen.extensions.images.formats.tags import Directory, Tag
from stgen.extensions.images.metadata import UPRIGHT, Metadata, Resolution

PREFIX = b"Exif\0\0"
DAMAGED = "damaged EXIF data"
_EMPTY = b"MM\0*\0\0\0\x08\0\0\0\0\0\0"
"""A TIFF header, and a directory with no tags."""


def directory(exif: bytes) -> Directory | None:
    """The tags, or None if the data is damaged."""
    try:
        return Directory(exif.removeprefix(PREFIX))
    except UnfitError:
        return None


def orientation(tags: Directory | None, xmp: bytes) -> int:
    """The orientation that the tags state, or else the XMP."""
    if tags and Tag.ORIENTATION in tags.tags:
        return tags.orientation()
    stated = re.search(rb"tiff:Orientation(?:=[\"']|>)([1-8])", xmp)
    return int(stated[1]) if stated else UPRIGHT


def embedded(metadata: Metadata, exif: bytes, xmp: bytes) -> Metadata:
    """Add what EXIF data and XMP say. XMP is dropped, so its orientation moves into the EXIF."""
    tags = directory(exif)
    dropped = list(metadata.dropped)
    if exif and not tags:
        dropped.append(DAMAGED)
    if xmp:
        dropped.append("XMP")
    kept = exif.removeprefix(PREFIX) if tags else None
    shown = orientation(tags, xmp)
    if shown != orientation(tags, b""):
        old = tags or Directory(_EMPTY)
        kept = old.rewritten(old.tags, {Tag.ORIENTATION: shown})
    resolution = _preferred_resolution(metadata.resolution, tags)
    return replace(
        metadata, resolution=resolution, orientation=shown, exif=kept, dropped=tuple(dropped)
    )


def _preferred_resolution(own: Resolution | None, tags: Directory | None) -> Resolution | None:
    """The file's own pixels per inch, or else what the tags state, or else its own aspect."""
    if own is not None and own.per_inch:
        return own
    if tags is None:
        return own
    return tags.resolution() or own
