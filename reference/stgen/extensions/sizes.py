"""A code for any cover length and message length (clauses 3.9 and 3.10)."""

from itertools import groupby
from math import inf

from stgen import checks
from stgen.checks import BytesLike, Shape
from stgen.construction import StaircaseCode
from stgen.errors import ArgumentError
from stgen.limits import MAX_LENGTH


def shape_for_size(cover_length: int, message_length: int, *, version: int = 1) -> Shape:
    """The shape that hides `message_length` bits in `cover_length`.

    The rule's `version` 1 serves rates from 1/20 to 4/5, and any decoder. Version 2 serves
    every rate below 1 and makes fewer changes, but needs `GuidedDecoder`.
    """
    if isinstance(version, bool) or version not in (1, 2):
        raise ArgumentError(f"the size rule's version is 1 or 2, not {checks.brief(version)}")
    n = checks.integer("the cover length", cover_length, 2, MAX_LENGTH)
    r = checks.integer("the message length", message_length, 1, inf)
    if version == 1:
        fewest = ceil_div(n, 20)
        most = 4 * n // 5
    else:
        fewest = 1
        most = n - 1
    if not fewest <= r <= most:
        cause = f"a cover of {n} bits takes {fewest} to {most} message bits, not {checks.brief(r)}"
        if version == 1:
            cause += "; version 2 of the size rule (version=2, --size-rule 2) takes 1 to n - 1"
        raise ArgumentError(cause)
    return even_shape(n, r, first_block_bits=4) if version == 1 else sloped_shape(n, r)


def code_for_size(
    cover_length: int, message_length: int, seed: BytesLike, *, version: int = 1
) -> StaircaseCode:
    """The code that the seed gives on the shape that this `version` of the size rule gives."""
    shape = shape_for_size(cover_length, message_length, version=version)
    return StaircaseCode.from_shape(shape, seed)


def sloped_shape(n: int, r: int, head: int = 8, tail: int = 6) -> Shape:
    """Clause 3.10: check j covers the first K_j information bits, and K_j rises along a line.

    The line starts `head` checks ahead, which fills the list early. At least `tail` checks cover
    every bit, so that the last bits are held by more than one.
    """
    k = n - r
    K = [min(k, 4 + ceil_div(k * (j + head), r + head - tail)) for j in range(r)]
    shape = []
    K_before = 0
    for K_i, run in groupby(K):  # Each run of checks with the same K_j is a block.
        k_i = K_i - K_before
        n_i = len(list(run))
        shape.append((k_i, n_i))
        K_before = K_i
    return tuple(shape)


def even_shape(n: int, r: int, first_block_bits: int) -> Shape:
    """A first block that is long enough to fill the list, then small blocks mixed evenly."""
    k = n - r
    n_1 = max(1, r - 4 * (k - 1))
    checks_left = r - n_1
    wanted_k_1 = max(14, first_block_bits * n // r)
    greatest_k_1 = k - ceil_div(checks_left, 2)
    k_1 = max(1, min(wanted_k_1, greatest_k_1))
    count = min(k - k_1, checks_left)
    later = zip(_even_parts(k - k_1, count), _even_parts(checks_left, count), strict=True)
    return ((k_1, n_1), *later)


def _even_parts(total: int, count: int) -> list[int]:
    return [(i + 1) * total // count - i * total // count for i in range(count)]


def ceil_div(a: int, b: int) -> int:
    """a / b, rounded up."""
    return -(-a // b)
