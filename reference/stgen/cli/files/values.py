"""Files of bits and of costs."""

import math
import re

from bitarray import bitarray

from stgen import checks
from stgen.bits import Vector, vector
from stgen.cli.files.reading import label, read_text
from stgen.errors import ArgumentError
from stgen.notation import from_hex, to_hex

_SEPARATORS = r"\s,;\"\ufeff\u200b"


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
