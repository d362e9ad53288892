"""Vectors and matrices over F2 (paper §2, clause 1.1).

`^` is the paper's +, and `+` is its concatenation ||. A matrix is a tuple of rows.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, TypeVar

from bitarray import bitarray, frozenbitarray
from bitarray.util import count_and, count_xor

from stgen.bulk import columns_by_bytes

Vector = frozenbitarray
Matrix = tuple[Vector, ...]

if TYPE_CHECKING:  # The default lets users write a bare `Triple` before Python 3.13.
    import typing_extensions

    AnyVector = typing_extensions.TypeVar("AnyVector", bound=bitarray, default=Vector)
else:
    AnyVector = TypeVar("AnyVector", bound=bitarray)


def vector(bits: Iterable[int] | str = ()) -> Vector:
    """The vector with these bits."""
    return frozenbitarray(bitarray(bits, endian="big"))


def indicator(length: int, ones: Iterable[int] = ()) -> Vector:
    """The vector that is 1 at the given positions and 0 elsewhere."""
    x = bitarray(length, endian="big")
    for position in ones:
        x[position] = 1
    return frozenbitarray(x)


def wt(x: bitarray) -> int:
    """The Hamming weight."""
    return x.count()


def d(x: bitarray, y: bitarray) -> int:
    """The Hamming distance."""
    return count_xor(vector(x), vector(y))


def times(x: bitarray, M: Matrix) -> Vector:
    """The product x·M: the sum of the rows that x selects."""
    total = bitarray(len(M[0]), endian="big")
    for i in x.search(1):
        total ^= M[i]
    return frozenbitarray(total)


def times_columns(x: bitarray, columns: Matrix) -> bitarray:
    """The product x·M, for an M that is given by its columns."""
    product = bitarray(0, "big")
    for column in columns:
        product.append(count_and(x, column) % 2)
    return product


def concatenated(parts: Iterable[bitarray]) -> Vector:
    """The parts one after another."""
    whole = bitarray(endian="big")
    for part in parts:
        whole += part
    return frozenbitarray(whole)


def rows_of(flat: bitarray, width: int) -> Matrix:
    """The matrix that reads as `flat`, row by row."""
    flat = bitarray(flat, "big")
    return tuple(Vector(flat[start : start + width]) for start in range(0, len(flat), width))


def transposed(M: Sequence[bitarray]) -> Matrix:
    """The matrix whose rows are the columns of M: `zip(*M)`, but quick for a large M."""
    return tuple(Vector(column) for column in columns_by_bytes(M))


def ball(length: int, radius: int) -> Iterator[Vector]:
    """Every vector of weight at most `radius`, the lighter ones first."""
    for weight in range(min(radius, length) + 1):
        for ones in combinations(range(length), weight):
            yield indicator(length, ones)


class Draft:
    """A matrix that starts as zeros and is filled block by block."""

    def __init__(self, height: int, width: int) -> None:
        self._columns = [bitarray(height, endian="big") for _ in range(width)]

    def fill(self, rows: slice, columns: slice, bits: bitarray) -> None:
        """Write `bits` into these rows and columns, row by row."""
        count = columns.stop - columns.start
        for j, column in enumerate(self._columns[columns]):
            column[rows] = bits[j::count]

    def matrix(self) -> Matrix:
        """The rows as they stand."""
        return transposed(self._columns)
