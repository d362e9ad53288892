"""Writing files whole or not at all."""

import errno
import os
import secrets
import shutil
import sys
from collections.abc import Iterable
from pathlib import Path

from stgen.errors import ArgumentError


def check_inputs(paths: Iterable[str | None], output: str | None = None) -> None:
    """Standard input can be read once, and an output must not replace an input."""
    given = [path for path in paths if path is not None]
    if given.count("-") > 1:
        raise ArgumentError("only one input can be -, standard input")
    if output and output != "-" and os.path.isfile(output):
        for path in given:
            if os.path.exists(path) and os.path.samefile(path, output):
                raise ArgumentError(f"{output} is also an input; choose another name for it")


def check_output(path: str | None, *, overwrite: bool = True) -> None:
    """Refuse, before any long work, an output that could not or must not be written."""
    if path is None or path == "-":
        return
    target = Path(path)
    if target.is_dir() or path.endswith(("/", os.sep)):
        raise IsADirectoryError(errno.EISDIR, "is a folder, not a file name", path or "''")
    if not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "no such folder", str(target.parent))
    if not overwrite and target.is_file():
        raise ArgumentError(f"{path} exists; pass --force to replace it")


def write_bytes(path: str | None, data: bytes, *, overwrite: bool = True) -> None:
    """Write to standard output, to a device or pipe, or atomically to a file."""
    if path is None or path == "-":
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
        return
    check_output(path, overwrite=overwrite)
    if os.path.exists(path) and not os.path.isfile(path):
        Path(path).write_bytes(data)
        return
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".stgen-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, draft)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, path) from None
    finally:
        draft.unlink(missing_ok=True)
