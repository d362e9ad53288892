"""Argument checks, kept out of the algorithms' way."""

import operator
import reprlib
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import SupportsIndex, TypeVar, cast

from bitarray import bitarray, frozenbitarray

from stgen.errors import ArgumentError, Kind
from stgen.limits import MAX_LENGTH, MAX_PARAMETER, MAX_PATTERNS

Shape = tuple[tuple[int, int], ...]
"""The pairs (k_i, n_i)."""

BytesLike = bytes | bytearray | memoryview
"""What stgen takes wherever it takes bytes."""

_T = TypeVar("_T")


def brief(value: object) -> str:
    """Show a caller's value in an error message, on one short line."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"a {value.bit_length()}-bit number"
    return " ".join(reprlib.repr(value).split())


def instance(name: str, value: object, expected: type[_T]) -> _T:
    """Return `value` if it has the expected type."""
    if not isinstance(value, expected):
        raise ArgumentError(f"{name} must be a {expected.__name__}, not {type(value).__name__}")
    return value


def integer(name: str, value: object, low: int, high: float, kind: Kind = "parameter") -> int:
    """Return `value` as an int from `low` to `high`."""
    try:
        number = operator.index(cast(SupportsIndex, value))
    except TypeError:
        number = None
    if number is None or isinstance(value, bool):
        raise ArgumentError(f"{name} must be an integer, not {brief(value)}", kind)
    if number < low:
        raise ArgumentError(f"{name} must be at least {low}, not {brief(number)}", kind)
    if number > high:
        raise ArgumentError(f"{name} is {brief(number)}, past the limit of {high}", "limit")
    return number


def octets(name: str, value: object) -> bytes:
    """Return a copy of a bytes-like `value`."""
    if not isinstance(value, BytesLike):
        hint = ""
        if isinstance(value, str):
            hint = "; encode the text first"
        elif isinstance(value, Integral):
            hint = "; for a number x, write str(x).encode()"
        raise ArgumentError(f"{name} must be bytes, not {type(value).__name__}{hint}")
    return bytes(value)


def word(name: str, value: object, length: int) -> frozenbitarray:
    """Return a bitarray of the given length as a frozen big-endian one."""
    if not isinstance(value, bitarray):
        raise ArgumentError(
            f"{name} must be a bitarray, not {type(value).__name__}{_conversion_hint(value)}"
        )
    if len(value) != length:
        raise ArgumentError(f"{name}: expected {length} bits, got {len(value)}", "length")
    if type(value) is frozenbitarray and value.endian == "big":
        return value
    return frozenbitarray(value, endian="big")


def _conversion_hint(value: object) -> str:
    if isinstance(value, str):
        return "; convert a string x of 0s and 1s with bitarray(x)"
    if isinstance(value, BytesLike):
        return "; convert bytes x, eight bits each, with bitarray(buffer=x)"
    if hasattr(value, "flat"):  # bitarray(x) would read a NumPy array's memory as packed bits.
        return "; convert an array x of 0s and 1s with bitarray([int(bit) for bit in x.flat])"
    if isinstance(value, Iterable):
        return "; convert a sequence x of 0s and 1s with bitarray([int(bit) for bit in x])"
    return ""


def _matrix_conversion(value: object) -> str:
    rows = "x.tolist()" if hasattr(value, "tolist") else "x"
    return f"[bitarray([int(bit) for bit in row]) for row in {rows}]"


def matrix(name: str, rows: Sequence[bitarray]) -> tuple[frozenbitarray, ...]:
    """Return a frozen copy of a matrix with at least one row and one column."""
    if not isinstance(rows, Sequence) or (rows and not isinstance(rows[0], bitarray)):
        raise ArgumentError(
            f"{name} must be a sequence of bitarray rows; convert a matrix x of 0s and 1s with "
            + _matrix_conversion(rows),
            "matrix",
        )
    if not (rows and rows[0]):
        raise ArgumentError(f"{name} must have at least one row and one column", "length")
    width = len(rows[0])
    if all(_is_frozen_word(row, width) for row in rows):  # Quick, since it names no row.
        return cast(tuple[frozenbitarray, ...], tuple(rows))
    return tuple(word(f"row {i} of {name}", row, width) for i, row in enumerate(rows))


def _is_frozen_word(value: object, length: int) -> bool:
    return type(value) is frozenbitarray and value.endian == "big" and len(value) == length


def shape(pairs: Iterable[Sequence[int]]) -> Shape:
    """Return a valid shape (clause 3.1), giving up as soon as it passes the limit on n."""
    if isinstance(pairs, str | bytes) or not isinstance(pairs, Iterable):
        raise ArgumentError(f"a shape is a list of (k_i, n_i) pairs, not {brief(pairs)}", "shape")
    blocks: list[tuple[int, int]] = []
    n = 0
    for i, pair in enumerate(pairs, 1):
        try:
            k_i, n_i = pair
        except (TypeError, ValueError):
            raise ArgumentError(f"block {i} is {brief(pair)}, not a pair", "shape") from None
        if not (_is_plain_size(k_i) and _is_plain_size(n_i)):
            k_i = integer(f"k_{i}", k_i, 1, MAX_LENGTH, "shape")
            n_i = integer(f"n_{i}", n_i, 1, MAX_LENGTH, "shape")
        blocks.append((k_i, n_i))
        n += k_i + n_i
        if n > MAX_LENGTH:
            raise ArgumentError(f"the shape is longer than the limit of n = {MAX_LENGTH}", "limit")
    if not blocks:
        raise ArgumentError("a shape needs at least one block", "shape")
    return tuple(blocks)


def _is_plain_size(value: object) -> bool:
    return type(value) is int and 1 <= value <= MAX_LENGTH


def list_parameters(list_size: int, start_limit: int, round_limit: int) -> None:
    """Check L, w_1 and w_b (clause 5.1)."""
    integer("the list size L", list_size, 1, MAX_PARAMETER)
    integer("the start limit w_1", start_limit, 0, MAX_PARAMETER)
    integer("the round limit w_b", round_limit, 1, MAX_PARAMETER)


def greatest_pattern_weight(length: int) -> int:
    """The greatest w such that the words of weight at most w stay within MAX_PATTERNS."""
    total = 1
    count = 1  # C(length, w)
    for w in range(length):
        count = count * (length - w) // (w + 1)
        total += count
        if total > MAX_PATTERNS:
            return w
    return length
