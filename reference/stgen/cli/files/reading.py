"""Reading users' files as they save them."""

import codecs
import io
import os
import sys
from contextlib import nullcontext

from stgen.errors import ArgumentError
from stgen.limits import MAX_TEXT_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def label(path: str) -> str:
    """A file's name in a message."""
    return "standard input" if path == "-" else path


def read_bytes(path: str, most: int, limit: str = "the limit is") -> bytes:
    """A file's content, refused if it has more than `most` bytes."""
    if path == "-" and not sys.stdin:
        raise ArgumentError("standard input is closed")
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as stream:
        size = os.path.getsize(path) if path != "-" else 0
        data = io.BytesIO()
        while max(size, data.tell()) <= most and (chunk := stream.read(1 << 20)):
            data.write(chunk)
        if max(size, data.tell()) > most:  # A pipe has no size, and may have no end.
            given = size or (f"over {data.tell()}" if stream.read(1) else data.tell())
            raise ArgumentError(f"{label(path)} has {given} bytes; {limit} {most}", "limit")
    return data.getvalue()


def read_text(path: str) -> str:
    """A file in UTF-8 or UTF-16, with or without a byte-order mark, or in UTF-32 with one."""
    data = read_bytes(path, MAX_TEXT_BYTES)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    if encoding == "utf-8-sig" and 0 in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding).removesuffix("\x1a")  # DOS tools end a file with Ctrl-Z.
    except UnicodeDecodeError as error:
        raise ArgumentError(
            f"{label(path)} is not UTF-8 or UTF-16 text (byte {error.start}); save it as UTF-8",
            "encoding",
        ) from None
