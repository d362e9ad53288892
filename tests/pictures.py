"""Small images for the tests."""

import io
import random
import struct
import zlib
from pathlib import Path

from PIL import Image, ImageCms

HIDE = "hide --key k --message hello --list-size 4"
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def noise(mode, values=range(256), size=(48, 40)):
    length = len(Image.new(mode, size).tobytes())
    return Image.frombytes(mode, size, bytes(random.Random(0).choices(values, k=length)))


def opened(name):
    return Image.open(io.BytesIO(Path(name).read_bytes()))


def raw_png(width, height, depth, colour_type, row_bytes):
    def chunk(kind, data):
        return (
            struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        )

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, depth, colour_type, 0, 0, 0))
    pixels = chunk(b"IDAT", zlib.compress(bytes((row_bytes + 1) * height)))
    return b"\x89PNG\r\n\x1a\n" + header + pixels + chunk(b"IEND", b"")


def saved(image, file_format, **options):
    stream = io.BytesIO()
    image.save(stream, file_format, **options)
    return stream.getvalue()
