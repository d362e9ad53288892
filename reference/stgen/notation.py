"""Words and shapes as text (clauses 1.2 and 3.1)."""

import re
from collections.abc import Iterator
from itertools import groupby, repeat

from bitarray import bitarray

from stgen import checks
from stgen.bits import Vector, vector
from stgen.checks import Shape
from stgen.errors import ArgumentError


def to_hex(word: bitarray) -> str:
    """Bit 0 is the high bit of the first byte; unused low bits are zero."""
    return vector(word).tobytes().hex()


def bytes_from_hex(text: str, name: str = "hex") -> bytes:
    """Read two hex digits per byte, and nothing else."""
    if stray := re.search("[^0-9a-fA-F]", text):
        raise ArgumentError(f"{name}: {stray[0]!r} is not a hex digit", "encoding")
    if len(text) % 2:
        raise ArgumentError(f"{name}: hex needs two digits per byte, got {len(text)}", "encoding")
    return bytes.fromhex(text)


def from_bytes(data: bytes) -> Vector:
    """All the bits of `data`, high bit first."""
    word = bitarray(endian="big")
    word.frombytes(data)
    return vector(word)


def from_hex(text: str, length: int, name: str = "word") -> Vector:
    """Read a word of `length` bits."""
    word = from_bytes(bytes_from_hex(text, name))
    digits = (length + 7) // 8 * 2
    if len(text) != digits:
        raise ArgumentError(
            f"{name}: expected {digits} hex digits for {length} bits, got {len(text)}", "encoding"
        )
    if word[length:].any():
        raise ArgumentError(f"{name}: the unused bits after bit {length - 1} must be 0", "encoding")
    return word[:length]


def shape_text(shape: Shape) -> str:
    """Write a shape with its runs folded, as in "14:1,1:1x493"."""
    runs = []
    for (k_i, n_i), run in groupby(shape):
        count = len(list(run))
        runs.append(f"{k_i}:{n_i}x{count}" if count > 1 else f"{k_i}:{n_i}")
    return ",".join(runs)


def parse_shape(text: str) -> Shape:
    """Read a shape such as "14:1,1:1x493"."""
    return checks.shape(_pairs(text))


def _pairs(text: str) -> Iterator[tuple[int, int]]:
    for run in text.split(","):
        match = re.fullmatch(r"([0-9]{1,18}):([0-9]{1,18})(?:[xX]([0-9]{1,18}))?", run.strip())
        if not match or int(match[3] or 1) == 0:
            raise ArgumentError(
                f"bad block {checks.brief(run)} in the shape; write k:n or k:nxCOUNT, "
                "as in 14:1,1:1x493",
                "shape",
            )
        k_i, n_i, count = map(int, match.groups(default="1"))
        yield from repeat((k_i, n_i), count)


def printable(text: str) -> str:
    """Escape control characters, so that others' text stays text in a terminal or in XML."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
