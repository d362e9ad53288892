"""Small images for the tests, and writers and readers of files that owe nothing to Pillow."""

import io
import random
import re
import struct
import zlib
from pathlib import Path

from PIL import Image, ImageCms

HIDE = "hide --key k --message hello --list-size 4"
PROFILE = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
WIDTH, HEIGHT = 48, 40
PNG_VALUES_PER_PIXEL = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2)]
ADAM7 += [(0, 1, 1, 2)]


def noise(mode, values=range(256), size=(WIDTH, HEIGHT)):
    length = len(Image.new(mode, size).tobytes())
    return Image.frombytes(mode, size, bytes(random.Random(0).choices(values, k=length)))


def raster(bytes_per_pixel):
    return random.Random(0).randbytes(WIDTH * HEIGHT * bytes_per_pixel)


def opened(name):
    return Image.open(io.BytesIO(Path(name).read_bytes()))


def saved(image, file_format, **options):
    stream = io.BytesIO()
    image.save(stream, file_format, **options)
    return stream.getvalue()


def cut(data, size):
    return [data[at : at + size] for at in range(0, len(data), size)]


def integers(data, depth, order="big"):
    return [int.from_bytes(value, order) for value in cut(data, depth // 8)]


def png_of(*chunks):
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        len(content).to_bytes(4) + kind + content + zlib.crc32(kind + content).to_bytes(4)
        for kind, content in [*chunks, (b"IEND", b"")]
    )


def png(colour_type, depth=8, before=(), after=(), pixels=None, interlaced=False, size=None):
    """Of noise, unless `pixels` are given. `size` overrides what the header states."""
    step = max(1, PNG_VALUES_PER_PIXEL[colour_type] * depth // 8)
    rows = cut(raster(step) if pixels is None else pixels, WIDTH * step)
    if depth < 8:
        rows = [row[: WIDTH * depth // 8] for row in rows]
    elif interlaced:
        rows = [b"".join(cut(row, step)[x::dx]) for x, y, dx, dy in ADAM7 for row in rows[y::dy]]
    header = struct.pack(">IIBBxxB", *(size or (WIDTH, HEIGHT)), depth, colour_type, interlaced)
    stream = zlib.compress(b"".join(b"\0" + row for row in rows))
    data = [(b"IDAT", part) for part in cut(stream, 1000)]
    return png_of((b"IHDR", header), *before, *data, *after)


def png_chunks(data):
    chunks, at = [], 8
    while at < len(data):
        end = at + 8 + int.from_bytes(data[at : at + 4])
        assert data[end : end + 4] == zlib.crc32(data[at + 4 : end]).to_bytes(4)
        chunks.append((data[at + 4 : at + 8], data[at + 8 : end]))
        at = end + 4
    assert chunks.pop() == (b"IEND", b"")
    return chunks


def ancillary_chunks(data):
    return [chunk for chunk in png_chunks(data) if chunk[0] not in (b"IHDR", b"IDAT")]


def tiff(pixels, tags, order="<"):
    """One strip. A tag's value is a list of shorts, a (numerator, denominator), or bytes."""
    per_pixel = len(tags[258])
    tags = {256: [WIDTH], 257: [HEIGHT], 273: [8], 277: [per_pixel], 279: [len(pixels)]} | tags
    body, entries = pixels, b""
    for tag, value in sorted(tags.items()):
        kind, code = {list: (3, "H"), tuple: (5, "I"), bytes: (7, "B")}[type(value)]
        field = struct.pack(f"{order}{len(value)}{code}", *value)
        if len(field) > 4:
            body, field = body + field, struct.pack(f"{order}I", 8 + len(body))
        entries += struct.pack(f"{order}HHI4s", tag, kind, 1 if kind == 5 else len(value), field)
    header = struct.pack(f"{order}2sHI", b"II" if order == "<" else b"MM", 42, 8 + len(body))
    return header + body + struct.pack(f"{order}H", len(tags)) + entries + bytes(4)


def bmp(pixels, bits, masks=(), density=(0, 0), version5=b"", trailer=b""):
    """Top row first. `version5` is the rest of such a header, from the colour space on."""
    size = 124 if version5 else 40
    header = struct.pack("<IiiHHI4x2i8x", size, WIDTH, -HEIGHT, 1, bits, 3 * bool(masks), *density)
    header += struct.pack(f"<{len(masks)}I", *masks)
    if version5:
        header = (header.ljust(56, b"\0") + version5).ljust(size, b"\0")
    return b"BM" + struct.pack("<8xI", 14 + len(header)) + header + pixels + trailer


def with_segments(jpeg, *segments):
    """Puts (marker, content) pairs in the place of the JFIF segment."""
    parts = [bytes([255, marker]) + (len(data) + 2).to_bytes(2) + data for marker, data in segments]
    return jpeg[:2] + b"".join(parts) + jpeg[4 + int.from_bytes(jpeg[4:6]) :]


def stored_values(data):
    """The values of a file that stgen wrote, in reading order."""
    return {b"\x89": _png_values, b"I": _tiff_values, b"B": _bmp_values, b"P": _pnm_values}[
        data[:1]
    ](data)


def _png_values(data):
    chunks = png_chunks(data)
    width, _, depth, colour_type, interlaced = struct.unpack(">IIBBxxB", chunks[0][1])
    assert not interlaced
    step = PNG_VALUES_PER_PIXEL[colour_type] * depth // 8
    stream = zlib.decompress(b"".join(content for kind, content in chunks if kind == b"IDAT"))
    above, pixels = bytes((width + 1) * step), b""
    for method, *filtered in cut(stream, 1 + width * step):
        row = bytearray(step)
        for at, byte in enumerate(filtered):
            a, b, c = row[at], above[at + step], above[at]
            guess = _paeth(a, b, c) if method == 4 else (0, a, b, (a + b) // 2)[method]
            row.append((byte + guess) % 256)
        above, pixels = row, pixels + row[step:]
    return integers(pixels, depth)


def _paeth(a, b, c):
    return min(a, b, c, key=lambda near: abs(a + b - c - near))


def _tiff_values(data):
    (at,) = struct.unpack_from("<I", data, 4)
    entries = data[at + 2 : at + 2 + 12 * data[at]]
    tags = {tag: value for tag, _, _, value in struct.iter_unpack("<HHII", entries)}
    assert tags[259] == 1 and tags[262] in (1, 2) and tags.get(339, 1) == 1
    return integers(data[tags[273] :][: tags[279]], 16 if tags[258] == 16 else 8, "little")


def _bmp_values(data):
    start, width, _, bits = struct.unpack_from("<I4xiixxH", data, 10)
    rows = cut(data[start:], width * bits // 8)[::-1]
    return [value for row in rows for pixel in cut(row, bits // 8) for value in pixel[::-1]]


def _pnm_values(data):
    header = re.match(rb"P[56]\s\d+\s\d+\s(\d+)\s", data)
    return integers(data[header.end() :], int(header[1]).bit_length())
