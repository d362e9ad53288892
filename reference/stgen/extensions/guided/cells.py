"""Arithmetic on whole tables of one-byte cells, at the speed of `bytes` and `int` methods.

A table's length is a power of two. Sums stop at 255.
"""

from functools import cache

from stgen.extensions.guided.rules import FULL

_PAGE = 256
"""The cells that one `bytes.translate` can look up."""
_XORED = [bytes(index ^ row for index in range(_PAGE)) for row in range(_PAGE)]
"""`_XORED[row].translate(page)` has `page[x ^ row]` in cell x."""
RAISED = [bytes(range(cost, FULL)).ljust(_PAGE, b"\xff") for cost in range(FULL + 1)]
"""`table.translate(RAISED[cost])` adds `cost` to every cell."""
_COMPLEMENT = bytes(reversed(range(_PAGE)))
"""`table.translate(_COMPLEMENT)` takes every cell from 255."""


def permuted(table: bytes, row: int) -> bytes:
    """The table whose cell x is `table[x ^ row]`."""
    size = len(table)
    if size == _PAGE:
        return _XORED[row].translate(table)
    if size < _PAGE:
        return _XORED[row][:size].translate(table.ljust(_PAGE))
    within_page = row % _PAGE  # The row's low bits reorder each page, and its high bits the pages.
    across_pages = row - within_page
    reordered = _XORED[within_page].translate
    starts = [page ^ across_pages for page in range(0, size, _PAGE)]
    return b"".join([reordered(table[start : start + _PAGE]) for start in starts])


def lowered(table: bytes, amount: int) -> bytes:
    """Each cell less `amount`, which none may be below."""
    less_amount = bytes(amount) + bytes(range(_PAGE - amount))
    return table.translate(less_amount)


def greater(first: bytes, second: bytes) -> bytes:
    """The cell-wise maximum."""
    complement = lesser(first.translate(_COMPLEMENT), second.translate(_COMPLEMENT))
    return complement.translate(_COMPLEMENT)


def lesser(first: bytes, second: bytes) -> bytes:
    """The cell-wise minimum, with each table taken as one long number."""
    high_bits, low_bits = _masks(len(first))
    a = int.from_bytes(first, "little")
    b = int.from_bytes(second, "little")
    differ = a ^ b
    # In each byte, the high bit of `by_low` says whether a >= b on the low seven bits. If the
    # high bits of a and b differ, the high bit of a gives the answer instead.
    by_low = (a | high_bits) - (b & low_bits)
    b_wins = (by_low ^ ((by_low ^ a) & differ)) & high_bits
    b_cells = (b_wins >> 7) * FULL  # All ones in each byte that is taken from b.
    least = a ^ (differ & b_cells)
    return least.to_bytes(len(first), "little")


@cache
def _masks(size: int) -> tuple[int, int]:
    high_bits = int.from_bytes(b"\x80" * size)
    low_bits = int.from_bytes(b"\x7f" * size)
    return high_bits, low_bits


def interleaved(even: bytes, odd: bytes) -> bytes:
    """The table with one more index bit at the low end, which chooses between these two."""
    both = bytearray(2 * len(even))
    both[0::2] = even
    both[1::2] = odd
    return bytes(both)
