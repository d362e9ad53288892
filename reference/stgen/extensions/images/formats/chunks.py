"""Splits a PNG file into its chunks, and joins chunks into a file."""

import io
import struct
import zlib
from collections.abc import Iterable, Iterator

from stgen.extensions.images.metadata import Chunk

SIGNATURE = b"\x89PNG\r\n\x1a\n"
FRAME_BYTES = 12
"""A chunk's length, type and checksum."""
_HEAD = struct.Struct(">I4s")


def split(data: bytes) -> Iterator[tuple[Chunk, bool]]:
    """Each chunk up to IEND or the end of the data, and whether its checksum is right."""
    at, view, after_pixels = len(SIGNATURE), memoryview(data), False
    while at + _HEAD.size <= len(data):
        size, kind = _HEAD.unpack_from(data, at)
        start = at + _HEAD.size
        content = view[start : start + size]
        at += size + FRAME_BYTES
        yield (
            Chunk(kind, content, after_pixels),
            data[start + size : at] == _checksum(kind, content),
        )
        if kind == b"IEND":
            return
        after_pixels |= kind == b"IDAT"


def join(chunks: Iterable[Chunk]) -> bytes:
    """A file of these chunks and IEND."""
    stream = io.BytesIO()
    stream.write(SIGNATURE)
    for kind, content, _ in *chunks, Chunk(b"IEND", b""):
        stream.writelines([_HEAD.pack(len(content), kind), content, _checksum(kind, content)])
    return stream.getvalue()


def _checksum(kind: bytes, content: bytes | memoryview) -> bytes:
    return zlib.crc32(content, zlib.crc32(kind)).to_bytes(4)
