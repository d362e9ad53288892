"""The adapter protocol's fields, on a line and in a vector file (clauses P.1, P.2, P.6)."""

import hashlib
import re
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import TypeAlias, TypeVar
from zlib import crc32

from bitarray import bitarray

from stgen.bits import Vector, indicator, rows_of
from stgen.checks import brief
from stgen.construction import StaircaseCode, n_and_k
from stgen.errors import ArgumentError
from stgen.notation import bytes_from_hex, from_bytes, from_hex, parse_shape, to_hex

Json: TypeAlias = "int | str | list[Json] | dict[str, Json] | None"
Fields: TypeAlias = dict[str, Json]
_T = TypeVar("_T")
SKIP: Fields = {"skip": True}
"""What a case expects if the right reply is `skip`."""
CHECKSUM_MODULUS = 2**32
_MANY_BLOCKS = 100
_kept_code = lru_cache(maxsize=64)(StaircaseCode.from_shape)
"""A code of hundreds of blocks is slow to derive, and several cases ask about each."""


def word_field(word: bitarray) -> Fields:
    """A word as the vector files hold it."""
    return {"length": len(word), "hex": to_hex(word)}


def list_checksum(errors: Iterable[bitarray | bytes]) -> int:
    """The sum of the CRC-32 of each e in a list, which no order changes (clause 5.10)."""
    crcs = [crc32(e if isinstance(e, bytes) else e.tobytes()) for e in errors]
    return sum(crcs) % CHECKSUM_MODULUS


def expanded(recipe: Mapping[str, Json]) -> bitarray:
    """The word that a recipe stands for: noise or zeros, with some bits inverted (clause P.6)."""
    length = recipe["length"]
    label = recipe.get("noise")
    flips = recipe.get("flips", [])
    assert isinstance(length, int) and isinstance(flips, list)
    word = indicator(length, (flip for flip in flips if isinstance(flip, int)))
    if isinstance(label, str):
        noise = from_bytes(_noise(label, length // 8 + 1))
        return word ^ noise[:length]
    return word


def _noise(label: str, byte_count: int) -> bytes:
    return hashlib.shake_256(label.encode()).digest(byte_count)


def token(value: Json) -> str:
    """A field of a vector file as it stands on a line."""
    match value:
        case None:
            return "none"
        case {"length": length, "hex": digits}:
            return f"{length}:{digits}"
        case {"length": length} if isinstance(value, dict):
            return f"{length}:{to_hex(expanded(value))}"
        case {"count": int(count), "noise": str(label), "among": list(items)}:
            by_byte = [str(items[byte % len(items)]) for byte in range(256)]
            return ",".join([by_byte[byte] for byte in _noise(label, count)])
        case {"text": text}:
            return str(text)
        case {"seed": dict() as recipe}:
            return f"seed:{to_hex(expanded(recipe))}"
        case {"seed": seed}:
            return f"seed:{seed}"
        case {"matrix": matrix}:
            return f"matrix:{token(matrix)}"
        case list():
            return ",".join(map(token, value))
        case _:
            return str(value)


def parse_number(text: str) -> int:
    """Read a decimal number."""
    if not re.fullmatch("[0-9]{1,18}", text):
        raise ArgumentError(f"{brief(text)} is not a number", "encoding")
    return int(text)


def parse_numbers(text: str) -> list[int]:
    """Read numbers with commas between them."""
    return _items(text, parse_number)


def parse_integer(text: str) -> int:
    """Read a number that may have a minus sign."""
    if text.startswith("-"):
        return -parse_number(text.removeprefix("-"))
    return parse_number(text)


def parse_integers(text: str) -> list[int]:
    """Read integers with commas between them."""
    return _items(text, parse_integer)


def _items(text: str, parse: Callable[[str], _T]) -> list[_T]:
    items = text.split(",")
    values = {item: parse(item) for item in set(items)}  # A long list repeats itself.
    return [values[item] for item in items]


def parse_costs(text: str, count: int) -> list[int | None]:
    """Read `equal` as `count` ones, or else numbers, with None for each `x`."""
    if text == "equal":
        return [1] * count
    return _items(text, lambda item: None if item == "x" else parse_number(item))


def parse_word(text: str) -> Vector:
    """Read LENGTH:HEX."""
    length, colon, digits = text.partition(":")
    if not colon:
        raise ArgumentError(f"{brief(text)} is not a word of the form LENGTH:HEX", "encoding")
    return from_hex(digits, parse_number(length))


def parse_bytes(text: str) -> bytes:
    """Read a word of whole bytes."""
    word = parse_word(text)
    if len(word) % 8:
        raise ArgumentError(f"{len(word)} bits are not whole bytes", "length")
    return word.tobytes()


@lru_cache(maxsize=2)  # Neighbouring cases often share a code.
def parse_code(shape_token: str, source: str) -> StaircaseCode:
    """Read a shape with either seed:HEX or matrix:WORD."""
    shape = parse_shape(shape_token)
    kind, colon, value = source.partition(":")
    if kind == "seed" and colon:
        seed = bytes_from_hex(value, "seed")
        if len(shape) >= _MANY_BLOCKS:
            return _kept_code(shape, seed)
        return StaircaseCode.from_shape(shape, seed)
    if kind != "matrix":
        raise ArgumentError(f"{brief(source)} is neither a seed nor a matrix", "encoding")
    flat = parse_word(value)
    n, k = n_and_k(shape)
    r = n - k
    if len(flat) != k * r:
        raise ArgumentError(f"matrix: expected {k * r} bits, got {len(flat)}", "length")
    return StaircaseCode(shape, rows_of(flat, r))
