"""What the formats share: the questions that a file answers, and the reasons to refuse one."""

import re
import struct
from abc import ABC, abstractmethod
from typing import ClassVar

from stgen.errors import ArgumentError
from stgen.extensions.images.metadata import Metadata
from stgen.limits import MAX_PIXELS

PALETTE = "a palette image"
FLOATING = "a floating-point image"
ODD_DEPTH = "an image whose samples have neither 8 nor 16 full bits"
DEEP_COLOUR = "a 16-bit colour or grey-and-alpha image, which would lose depth"
SEVERAL = "animated or has several pages; save one frame as a PNG first"
TRAILER = "data after the image"


class UnfitError(ArgumentError):
    """A refusal whose message follows "FILE is"."""


def convert_first(what: str) -> UnfitError:
    """The refusal of a valid file, with the remedy."""
    return UnfitError(f"{what}; convert it to an 8-bit grey, RGB or RGBA PNG first")


def one_bit() -> UnfitError:
    """The refusal of a 1-bit image, with a second remedy that needs no conversion."""
    refusal = convert_first("a 1-bit image")
    return UnfitError(f"{refusal}, or use embed_bits in Python, which embeds in it as it is")


def damaged(cause: str) -> UnfitError:
    """The refusal of a file that breaks the rules of its format."""
    return UnfitError(f"a damaged image: {cause}")


def cut_short() -> UnfitError:
    """The refusal of a file that lacks some of its pixels."""
    return damaged("its pixels are cut short")


def too_large() -> UnfitError:
    """The refusal of an image with too many pixels."""
    return UnfitError(f"past the limit of {MAX_PIXELS // 10**6} megapixels", "limit")


def check_size(width: int, height: int) -> None:
    """Refuse an image before any memory is spent on it."""
    if width * height > MAX_PIXELS:
        raise too_large()


def numbers(layout: str, data: bytes | memoryview, at: int = 0) -> tuple[int, ...]:
    """Integers of a header, in the notation of `struct`."""
    if at + struct.calcsize(layout) > len(data):
        raise damaged("a header is cut short")
    return struct.unpack_from(layout, data, at)


class ImageFile(ABC):
    """A file's bytes, read as one format. Any method may raise `UnfitError`."""

    FORMAT: ClassVar[str]
    """Pillow's name for the format."""
    SIGNATURE: ClassVar[re.Pattern[bytes]]
    premultiplied = False
    """Are the stored colours multiplied by alpha?"""

    def __init__(self, data: bytes) -> None:
        self.data = data

    def bare(self) -> bytes:
        """The file without any metadata that could stop or mislead the decoder.

        It is refused if it lacks pixels, which the decoder would make up.
        """
        return self.data

    def padded(self) -> bytes | None:
        """Where only decoding shows such a lack: the bare file, with noise after its pixels."""
        return None

    def check_cover(self) -> None:  # noqa: B027  # Of some formats, only the decoder can tell.
        """Refuse the file if the decoder would not give its samples as they are stored."""

    @abstractmethod
    def metadata(self) -> Metadata:
        """All that the file holds besides its pixels."""
