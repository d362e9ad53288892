"""Writing a file whole or not at all, and a stream or device as a stream."""

import errno
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from stgen.cli.files.drafts import drafted
from stgen.errors import ArgumentError

_DESCRIPTOR = re.compile(
    r"(?:/dev|/proc/(?P<process>[0-9]+)(?:/task/[0-9]+)?)/fd/(?P<number>[0-9]{1,9})"
)
"""Where names such as /dev/stdout lead: to an open descriptor of some process."""
_STANDARD_OUTPUT = 1
_MOST_LINKS = 40
"""As many symbolic links as Linux follows."""


def is_standard_output(path: str | None) -> bool:
    """Is the output absent, -, or a name such as /dev/stdout?"""
    return path is None or path == "-" or _own_descriptor(path) == _STANDARD_OUTPUT


def check_not_replaced(inputs: Iterable[str | Path], output: str | None) -> None:
    """An output must not replace an input, under any of its names."""
    if output and output != "-" and os.path.isfile(output):
        for path in inputs:
            with suppress(OSError):
                if os.path.samestat(os.stat(0 if path == "-" else path), os.stat(output)):
                    raise ArgumentError(f"{output} is also an input; choose another name for it")


def check_output(path: str | None, *, overwrite: bool = True) -> None:
    """Refuse, before any long work, an output that could not or must not be written."""
    if path is None or is_standard_output(path):
        sys.stdout.write("")  # Even a write of nothing fails on a stream that is closed or full.
        with suppress(io.UnsupportedOperation):
            os.write(sys.stdout.fileno(), b"")
        return
    target = Path(path)
    with suppress(FileNotFoundError, NotADirectoryError):
        target.lstat()  # This refuses a name that is too long, which `is_dir` may let pass.
    if target.is_dir() or path.endswith(("/", os.sep)):
        raise IsADirectoryError(errno.EISDIR, "is a folder, not a file name", path or "''")
    if not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "no such folder", str(target.parent))
    if not overwrite and target.exists() and not is_stream(path):
        raise ArgumentError(f"{path} exists; pass --force to replace it")
    with _naming(path):
        if not is_stream(path):
            with drafted(Path(os.path.realpath(path)), b"trial"):
                pass  # It is enough that a draft can be written.
        elif not target.is_fifo() or _own_descriptor(path) is not None:
            with _stream(path) as stream:
                os.write(stream.fileno(), b"")
        elif not os.access(path, os.W_OK):  # To open and close a pipe would end it for its reader.
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))


def write_bytes(
    path: str | None, data: bytes, *, overwrite: bool = True, is_program: bool = False
) -> None:
    """Add to a stream, device or pipe, or replace a file in one step."""
    sys.stdout.flush()
    if path is None or is_standard_output(path):
        _write_all(sys.stdout.buffer, data)
        return
    check_output(path, overwrite=overwrite)
    with _naming(path):
        if is_stream(path):
            with _stream(path) as stream:
                stream.write(data)
        else:
            target = Path(os.path.realpath(path))
            with drafted(target, data, is_program=is_program) as draft:
                draft.replace(target)


def _stream(path: str) -> BinaryIO:
    if (descriptor := _own_descriptor(path)) is not None:
        return open(descriptor, "wb", closefd=False)
    return open(path, "ab" if os.path.isfile(path) else "wb")


@contextmanager
def _naming(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None


def _write_all(stream: BinaryIO, data: bytes) -> None:
    """Under `python -u`, one `write` may take only a part."""
    rest = memoryview(data)
    while rest:
        written = stream.write(rest)
        rest = rest[written:]
    stream.flush()


def is_stream(path: str) -> bool:
    """Is this a device, a pipe or an open descriptor?"""
    is_device_or_pipe = os.path.exists(path) and not os.path.isfile(path)
    return is_device_or_pipe or _descriptor(path) is not None


def _own_descriptor(path: str) -> int | None:
    found = _descriptor(path)
    if found and found["process"] in (None, str(os.getpid())):
        return int(found["number"])
    return None


def _descriptor(path: str) -> re.Match[str] | None:
    """Follow links one by one, since the last would lead on to the file behind the stream."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.split(path)
        folder = os.path.realpath(folder)
        if found := _DESCRIPTOR.fullmatch(os.path.join(folder, name)):
            return found
        if not os.path.islink(path):
            return None
        path = os.path.join(folder, os.readlink(path))
    raise OSError(errno.ELOOP, os.strerror(errno.ELOOP), path)
