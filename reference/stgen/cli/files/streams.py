"""The standard streams, which may be closed, full, or read by no one."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn, TextIO

from stgen.errors import ArgumentError


class _Closed(io.RawIOBase):
    """Stands in for a stream that the command was started without, and fails once it is used."""

    def __init__(self, name: str) -> None:
        self.name = name

    def readable(self) -> bool:
        return True

    def writable(self) -> bool:
        return True

    def readinto(self, _: object, /) -> NoReturn:
        raise ArgumentError(f"{self.name} is closed")

    write = readinto


@contextmanager
def standard_streams() -> Iterator[None]:
    """Make all three streams safe to use, and leave nothing for Python to fail on as it exits."""
    for stream in sys.stdin, sys.stdout, sys.stderr:
        if stream is None:  # Take its descriptor, or the next file to be opened would get it.
            os.open(os.devnull, os.O_RDONLY)
    sys.stdin = sys.stdin or _closed("standard input")
    sys.stdout = sys.stdout or _closed("standard output")
    sys.stderr = sys.stderr or io.StringIO()  # With None, `print` would use standard output.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        yield
    finally:
        _flush_or_discard(sys.stdout)
        _flush_or_discard(sys.stderr)


def is_closed_pipe(error: OSError) -> bool:
    """Has the reader of an output gone? Windows reports that as an invalid argument.

    There, an error that names a file is about that name, and not about a pipe.
    """
    is_windows_way = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or is_windows_way


def report(line: str) -> None:
    """Print on standard error. If that fails, the command's result and status still stand."""
    with suppress(OSError):
        print(line, file=sys.stderr)


def _closed(name: str) -> TextIO:
    return io.TextIOWrapper(_Closed(name), encoding="utf-8", write_through=True)


def _flush_or_discard(stream: TextIO) -> None:
    try:
        stream.flush()
    except OSError:
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
