"""Reads an image as a receiver does, or as a sender does, who must lose nothing."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from stgen.errors import ArgumentError
from stgen.extensions.images import formats, pixels
from stgen.extensions.images.formats.base import UnfitError, convert_first
from stgen.extensions.images.metadata import Metadata
from stgen.extensions.images.samples import ImageSamples


@dataclass(frozen=True)
class Picture:
    """A cover's samples, and what must be written back with them."""

    samples: ImageSamples
    metadata: Metadata


def read_samples(data: bytes, name: str) -> ImageSamples:
    """The samples of clause C.7. No metadata but the colour key is looked at."""
    with _naming(name):
        image = pixels.decode(formats.parse(data))
    return ImageSamples(pixels.layout_of(image), pixels.values_of(image))


def read_image(data: bytes, name: str) -> Picture:
    """A cover, unless it is too large or its samples cannot be kept as they are stored."""
    with _naming(name):
        file = formats.parse(data)
        file.check_cover()
        metadata = file.metadata()
        image = pixels.turned(pixels.decode(file), metadata.turn)
        if file.premultiplied and not pixels.is_opaque(image):
            raise convert_first("an image with premultiplied alpha that is not fully opaque")
    layout = pixels.layout_of(image).with_masked_key()
    return Picture(ImageSamples(layout, pixels.values_of(image)), metadata)


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except UnfitError as error:
        raise ArgumentError(f"{name} is {error}", error.kind) from None
