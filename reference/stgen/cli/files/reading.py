"""Reading a file's bytes, or its text in the encodings that people save it in."""

import codecs
import errno
import io
import os
import sys
from typing import BinaryIO

from stgen.errors import ArgumentError
from stgen.limits import MAX_TEXT_BYTES

_CHUNK_BYTES = 1 << 20
_DOS_END_OF_FILE = "\x1a"


def label(path: str) -> str:
    """A file's name in a message."""
    return "standard input" if path == "-" else path


def read_bytes(path: str, most: int, limit: str = "the limit is") -> bytes:
    """A file's content, refused if it has more than `most` bytes."""

    def too_long(size: int | str) -> ArgumentError:
        return ArgumentError(f"{label(path)} has {size} bytes; {limit} {most}", "limit")

    def content(stream: BinaryIO) -> bytes:
        data = io.BytesIO()
        while chunk := stream.read(_CHUNK_BYTES):
            data.write(chunk)
            size = data.tell()
            if size > most:  # A pipe has no size, and may have no end.
                raise too_long(f"over {size}" if stream.read(1) else size)
        return data.getvalue()

    if path == "-":
        return content(sys.stdin.buffer)
    if os.path.isdir(path):  # Windows would call this "Permission denied".
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
    with open(path, "rb") as file:
        size = os.path.getsize(path)
        if size > most:
            raise too_long(size)
        return content(file)


def read_text(path: str) -> str:
    """A file in UTF-8 or UTF-16, with or without a byte-order mark, or in UTF-32 with one."""
    data = read_bytes(path, MAX_TEXT_BYTES)
    try:
        return data.decode(_encoding(data)).removesuffix(_DOS_END_OF_FILE)
    except UnicodeDecodeError as error:
        raise ArgumentError(
            f"{label(path)} is not UTF-8 or UTF-16 text (byte {error.start}); save it as UTF-8",
            "encoding",
        ) from None


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows in the zero byte of its first character.
    if data[0:1] == b"\0":
        return "utf-16-be"
    if data[1:2] == b"\0":
        return "utf-16-le"
    return "utf-8-sig"
