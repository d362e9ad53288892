"""Reading users' files as they save them, and writing files whole or not at all."""

import codecs
import errno
import io
import math
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterable
from contextlib import nullcontext
from pathlib import Path

from bitarray import bitarray

from stgen import checks
from stgen.bits import Vector, vector
from stgen.errors import ArgumentError
from stgen.limits import MAX_TEXT_BYTES
from stgen.notation import from_hex, to_hex

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SEPARATORS = r"\s,;\"\ufeff\u200b"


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


def read_bits(path: str, role: str, length: int, as_hex: bool) -> Vector:
    """A word of `length` bits, from 0s and 1s or from hex, with any white space or commas."""
    name, text = f"{role} ({label(path)})", read_text(path)
    if as_hex:
        text = re.sub(r"\b0[xX]", "", text)
    if stray := re.search(f"[^{'0-9a-fA-F' if as_hex else '01'}{_SEPARATORS}]", text):
        line = len(text[: stray.end()].splitlines())
        hint = "; for hex, pass --hex" if not as_hex and stray[0] in "23456789abcdefABCDEFx" else ""
        wanted = "a hex digit" if as_hex else "0 or 1"
        raise ArgumentError(f"{name}, line {line}: {stray[0]!r} is not {wanted}{hint}", "encoding")
    digits = re.sub(f"[{_SEPARATORS}]+", "", text)
    return from_hex(digits, length, name) if as_hex else checks.word(name, vector(digits), length)


def bits_text(word: bitarray, as_hex: bool) -> str:
    """A word as `read_bits` reads it."""
    return to_hex(word) if as_hex else word.to01()


def read_costs(path: str, count: int) -> list[float]:
    """Numbers, or inf, between white space, commas or semicolons."""
    name, text = f"costs ({label(path)})", read_text(path)
    # "0,5" on its own may have a decimal comma; reading it as two costs would be a silent error.
    cells = re.findall(r"[^\s;]+", text)
    pairs = [cell for cell in cells if re.fullmatch(r'"?\d+,\d+([eE][-+]?\d+)?"?', cell)]
    if pairs and "." not in text:
        raise ArgumentError(
            f"{name}: {checks.brief(pairs[0])} is ambiguous; write decimals with a point, "
            "or put a space after a separating comma",
            "encoding",
        )
    costs: list[float] = []
    for line, row in enumerate(text.splitlines(), 1):
        for item in re.findall(f"[^{_SEPARATORS}]+", row):
            if (cost := _cost(item)) is None:
                raise ArgumentError(
                    f"{name}, line {line}: {checks.brief(item)} is not a number from 0 up, or inf",
                    "encoding",
                )
            costs.append(cost)
    if len(costs) != count:
        raise ArgumentError(f"{name}: expected {count} numbers, got {len(costs)}", "length")
    return costs


def _cost(item: str) -> float | None:
    if item.lower().removeprefix("+") in ("inf", "infinity", "∞"):
        return math.inf
    try:
        cost = float(item)
    except ValueError:
        return None
    return cost if 0 <= cost < math.inf else None  # 1e999 is no ban that anyone asked for.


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
