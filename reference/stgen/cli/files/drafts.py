"""Replacing files whole or not at all: each is written as a draft beside it, and then renamed.

A draft lies in its target's own folder, so on Windows it inherits that folder's access list.
"""

import os
import secrets
import shutil
import sys
from collections.abc import Collection, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from stgen.cli.processes import supervised

# Permissions of a new file, before the umask.
_PRIVATE = 0o600
_ORDINARY = 0o666
_PROGRAM = 0o777
_READ_BITS = 0o444
_EXECUTE_BITS = 0o111


@contextmanager
def drafted(target: Path, data: bytes, *, is_program: bool = False) -> Iterator[Path]:
    """A draft with this data and the target's access. It is removed unless it has been renamed."""
    draft = target.with_name(f".stgen-{secrets.token_hex(6)}.tmp")
    is_replacing = target.exists()
    new_mode = _PROGRAM if is_program else _ORDINARY
    mode = _PRIVATE if is_replacing else new_mode
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            stream.write(data)
            stream.flush()
            if is_replacing:
                _copy_access(target, draft)
            os.fsync(stream.fileno())
        if is_program:
            _make_executable(draft)
        yield draft
    finally:
        draft.unlink(missing_ok=True)


def _copy_access(target: Path, draft: Path) -> None:
    """Copy the permissions, and as far as the system allows the group, owner and access list."""
    old, new = target.stat(), draft.stat()
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
        with suppress(OSError):
            os.chown(draft, old.st_uid, -1)
    shutil.copystat(target, draft)
    os.utime(draft, ns=(new.st_atime_ns, new.st_mtime_ns))  # `copystat` set the old times.


def _make_executable(path: Path) -> None:
    """If no one may run the file, let those run it who may read it."""
    mode = path.stat().st_mode
    if not mode & _EXECUTE_BITS:
        path.chmod(mode | (mode & _READ_BITS) >> 2)  # Each x bit is two below its r bit.


def write_folder(folder: Path, contents: Mapping[str, bytes], outdated: Collection[str]) -> None:
    """Write these files and remove the outdated ones. If a draft fails, nothing changes."""
    with ExitStack() as cleanup:
        for path in reversed([folder, *folder.parents]):
            if not path.exists():
                path.mkdir()
                cleanup.callback(_remove_if_empty, path)
        drafts = {
            name: cleanup.enter_context(drafted(folder / name, data))
            for name, data in contents.items()
        }
        with supervised() as supervisor, supervisor.starting():  # No interrupt stops halfway.
            for name in outdated:
                (folder / name).unlink()
            for name, draft in drafts.items():
                draft.replace(folder / name)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
