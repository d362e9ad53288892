"""Splits a PNG file into its chunks, and joins chunks into a file."""

import io
import struct
import zlib
from collections.abc import Iterable, Iterator

from stgen.extensions.images.metadata import Chunk

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_HEAD = struct.Struct(">I4s")
_CHECKSUM_BYTES = 4
FRAME_BYTES = _HEAD.size + _CHECKSUM_BYTES
"""A chunk's length, type and checksum."""


def split(data: bytes) -> Iterator[tuple[Chunk, bool]]:
    """Each chunk up to IEND or the end of the data, and whether its checksum is right."""
    view = memoryview(data)
    at = len(SIGNATURE)
    after_pixels = False
    while at + _HEAD.size <= len(data):
        size, kind = _HEAD.unpack_from(data, at)
        start = at + _HEAD.size
        end = start + size
        content = view[start:end]
        checksum = data[end : end + _CHECKSUM_BYTES]
        yield Chunk(kind, content, after_pixels), checksum == _checksum(kind, content)
        if kind == b"IEND":
            return
        if kind == b"IDAT":
            after_pixels = True
        at = end + _CHECKSUM_BYTES


def join(chunks: Iterable[Chunk]) -> bytes:
    """A file of these chunks and IEND."""
    stream = io.BytesIO()
    stream.write(SIGNATURE)
    for kind, content, _ in [*chunks, Chunk(b"IEND", b"")]:
        stream.write(_HEAD.pack(len(content), kind))
        stream.write(content)
        stream.write(_checksum(kind, content))
    return stream.getvalue()


def _checksum(kind: bytes, content: bytes | memoryview) -> bytes:
    return zlib.crc32(content, zlib.crc32(kind)).to_bytes(_CHECKSUM_BYTES)
