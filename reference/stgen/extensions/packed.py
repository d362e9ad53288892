"""Decoder candidates packed into one int each.

The low n - k bits are the syndrome that is still to be cancelled, check 0 lowest. Above them
stand the changes to the information bits, bit 0 highest, so that comparing two finished
candidates compares their errors lexicographically. Changing information bit t is one XOR with
`rows[t]`. The parity bits of the error follow from the information bits.
"""

from functools import lru_cache

from bitarray import bitarray
from bitarray.util import ba2int, int2ba

from stgen.bits import Vector, times, vector
from stgen.linear_code import LinearCode


def pack(syndrome: bitarray) -> int:
    """The candidate that has changed nothing yet."""
    return ba2int(bitarray(syndrome, endian="little"))


@lru_cache(maxsize=8)
def packed_rows(code: LinearCode) -> tuple[int, ...]:
    """For each information bit, what changing it does to a candidate."""
    rows = []
    for t, row in enumerate(code.P):
        own_bit = 1 << (code.n - 1 - t)
        rows.append(own_bit | pack(row))
    return tuple(rows)


def error_of(code: LinearCode, syndrome: Vector, changes: int) -> Vector:
    """The error with this syndrome and these changes to the information bits."""
    u = vector(int2ba(changes, code.k, endian="big"))
    parity = syndrome ^ times(u, code.P)
    return u + parity
