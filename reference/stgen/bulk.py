"""The core's two tricks for speed. Each replaces a loop over bits by a few calls on long strings.

tests/spec/test_bulk.py holds each to its one-line definition.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

from bitarray import bitarray, bits2bytes


def columns_by_bytes(M: Sequence[bitarray]) -> Iterator[bitarray]:
    """The columns of M. By definition, they are `zip(*M)`.

    Eight rows give one byte of every column. So M is taken eight rows at a time, and their bytes
    are dealt out to the columns, which lie one after another in a single buffer.
    """
    height, width = len(M), len(M[0])
    column_bytes = bits2bytes(height)
    buffer = bytearray(width * column_bytes)
    for byte in range(column_bytes):
        eight_rows = M[8 * byte : 8 * byte + 8]
        buffer[byte::column_bytes] = _byte_of_each_column(eight_rows)
    bits = bitarray(buffer=buffer, endian="big")
    for start in range(0, len(bits), 8 * column_bytes):
        yield bits[start : start + height]


def _byte_of_each_column(rows: Sequence[bitarray]) -> bytes:
    """Each column of up to eight rows as one byte, with the first row in its high bit."""
    merged = bitarray(8 * len(rows[0]))
    for i, row in enumerate(rows):
        bit_i = bytes([0x80 >> i])
        merged |= bitarray(buffer=row.unpack(one=bit_i))  # A byte for each bit of the row.
    return merged.tobytes()


@dataclass(frozen=True)
class SyndromeSet:
    """A set of syndromes of r bits, each taken as a number. Bit s of `members` says if s is in."""

    r: int
    members: int

    @classmethod
    def of_zero(cls, r: int) -> "SyndromeSet":
        """The set that holds the syndrome 0 alone."""
        return cls(r, members=1)

    def __len__(self) -> int:
        return self.members.bit_count()

    def __or__(self, other: "SyndromeSet") -> "SyndromeSet":
        return SyndromeSet(self.r, self.members | other.members)

    def plus(self, column: int) -> "SyndromeSet":
        """By definition, this is `{s ^ column for s in self}`.

        Inverting bit j moves each syndrome that lacks it up by 2^j, and each other one down.
        """
        members = self.members
        for j, lacking in enumerate(_lacking_each_bit(self.r)):
            if column >> j & 1:
                moved_up = (members & lacking) << 2**j
                moved_down = (members >> 2**j) & lacking
                members = moved_up | moved_down
        return SyndromeSet(self.r, members)


@lru_cache(maxsize=4)
def _lacking_each_bit(r: int) -> list[int]:
    """For each j, the members of the set of all syndromes whose bit j is 0."""
    return [int(("0" * 2**j + "1" * 2**j) * 2 ** (r - j - 1), 2) for j in range(r)]
