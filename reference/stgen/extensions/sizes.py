"""A code for any cover length and message length (clause 3.9)."""

from fractions import Fraction
from math import ceil, floor, inf

from stgen import checks
from stgen.checks import BytesLike, Shape
from stgen.construction import StaircaseCode
from stgen.errors import ArgumentError
from stgen.limits import MAX_LENGTH

_LEAST_RATE, _GREATEST_RATE = Fraction(1, 20), Fraction(4, 5)


def shape_for_size(cover_length: int, message_length: int) -> Shape:
    """The shape that hides `message_length` bits in `cover_length`, at rates 1/20 to 4/5."""
    n = checks.integer("the cover length", cover_length, 2, MAX_LENGTH)
    r = checks.integer("the message length", message_length, 1, inf)
    fewest, most = ceil(n * _LEAST_RATE), floor(n * _GREATEST_RATE)
    if not fewest <= r <= most:
        raise ArgumentError(
            f"a cover of {n} bits takes {fewest} to {most} message bits "
            f"(rates {_LEAST_RATE} to {_GREATEST_RATE}), not {checks.brief(r)}"
        )
    return even_shape(n, r, first_block_bits=4)


def even_shape(n: int, r: int, first_block_bits: int) -> Shape:
    """A first block that is long enough to fill the list, then small blocks mixed evenly."""
    k = n - r
    n_1 = max(1, r - 4 * (k - 1))
    checks_left = r - n_1
    k_1 = max(1, min(max(14, first_block_bits * n // r), k - (checks_left + 1) // 2))
    count = min(k - k_1, checks_left)
    later = zip(_even_parts(k - k_1, count), _even_parts(checks_left, count), strict=True)
    return ((k_1, n_1), *later)


def code_for_size(cover_length: int, message_length: int, seed: BytesLike) -> StaircaseCode:
    """The code that hides `message_length` bits in `cover_length`, at rates 1/20 to 4/5."""
    return StaircaseCode.from_shape(shape_for_size(cover_length, message_length), seed)


def _even_parts(total: int, count: int) -> list[int]:
    return [(i + 1) * total // count - i * total // count for i in range(count)]
