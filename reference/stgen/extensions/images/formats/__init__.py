"""What each kind of file declares, read from its own bytes.

Pillow scales, converts and invents without saying so, and stops at metadata that it dislikes. So
it is given the pixels alone, and every decision rests on these modules.
"""

from stgen.extensions.images.formats.base import ImageFile, UnfitError
from stgen.extensions.images.formats.bmp import Bmp
from stgen.extensions.images.formats.jpeg import Jpeg
from stgen.extensions.images.formats.png import Png
from stgen.extensions.images.formats.pnm import Pnm
from stgen.extensions.images.formats.tiff import Tiff
from stgen.extensions.images.formats.web import Gif, WebP


def parse(data: bytes) -> ImageFile:
    """The file as the format that its first bytes name."""
    for kind in Png, Jpeg, Tiff, Bmp, Pnm, WebP, Gif:
        if kind.SIGNATURE.match(data):
            return kind(data)
    raise UnfitError("not a PNG, JPEG, TIFF, BMP, WebP or PNM image")
