"""Other codes: those that we compute, and figures measured elsewhere (see results.md)."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

from bitarray.util import int2ba

import stgen
from stgen import bounds
from stgen.bits import d, indicator


class Quoted(NamedTuple):
    """Mean changes over 500 blocks at a preset's size; the standard error is at most 0.3."""

    stc_7: float
    stc_10: float
    stc_12: float


QUOTED = {
    "1000-343": Quoted(187.1, 181.6, 179.4),
    "1501-509": Quoted(283.1, 274.4, 270.8),
    "1001-507": Quoted(122.1, 117.5, 115.7),
    "1501-757": Quoted(184.0, 176.7, 173.8),
    "999-603": Quoted(90.9, 86.8, 85.2),
    "1499-903": Quoted(136.7, 130.4, 127.8),
    "1002-672": Quoted(70.7, 67.8, 66.5),
    "1500-1004": Quoted(106.4, 101.5, 99.3),
    "1003-755": Quoted(49.2, 46.8, 45.8),
    "1503-1130": Quoted(73.7, 70.0, 68.6),
    "1000-802": Quoted(37.3, 35.3, 34.6),
    "1500-1202": Quoted(55.8, 52.8, 51.8),
}
STC_COST_RATIOS = {"uniform": (1.108, 1.089), "square": (1.172, 1.120), "forbidden": (1.081, 1.070)}
"""Total cost over the rate-distortion bound, at heights 10 and 12, over 40 blocks."""


def hamming(r: int) -> stgen.LinearCode:
    """The (2^r - 1, 2^r - 1 - r) Hamming code: H has every non-zero column."""
    rows = [int2ba(row, r) for row in range(2**r) if row.bit_count() > 1]
    return stgen.LinearCode(rows)


def golay() -> stgen.LinearCode:
    """The (23, 12) Golay code: row i of P is x^(11 + i) modulo its generator polynomial."""
    generator = 0b110001110101
    k, r = 12, 11
    rows = []
    remainder = 1 << (r - 1)
    for _ in range(k):
        remainder <<= 1
        if remainder >> r:
            remainder ^= generator
        rows.append(int2ba(remainder, r))
    return stgen.LinearCode(rows)


@cache
def mean_changes(code: stgen.LinearCode, radius: int) -> Fraction:
    """The exact mean changes of Algorithm 1 on a perfect code, over every message.

    As a single block, the code's list holds the one solution within its radius.
    """
    r = code.n - code.k
    block = stgen.StaircaseCode([(code.k, r)], code.P)
    decoder = stgen.ListDecoder(start_limit=radius)
    cover = indicator(code.n, [0, 2])
    total = 0
    for message in range(2**r):
        stego = stgen.embed(block, cover, int2ba(message, r), decoder)
        total += d(cover, stego)
    return Fraction(total, 2**r)


def point(n: int, k: int, changes: float, doublings: int = 0) -> tuple[float, float]:
    """1/alpha and the efficiency of a code, or of a member of its stego-code family.

    Member p embeds in the parities of groups of 2^p bits. A group that must change offers a
    choice of 2^p bits, which an ideal wet paper code turns into p more message bits.
    """
    bits = n - k + doublings * changes
    length = n * 2**doublings
    return length / bits, bits / changes


def bds(a: int, radius: int) -> tuple[float, float, float]:
    """1/alpha of a BDS code, and its efficiency at its radius and at the sphere-covering bound.

    The parameters, for a >= 2, were recalled and not compared with their source.
    """
    size_by_radius = {
        2: (6 * 4 ** (a - 1) - 1, 4 * a),
        3: (2 * 4**a - 1, 6 * a),
    }
    n, bits = size_by_radius[radius]
    least_changes = bounds.least_mean_changes(n, n - bits)
    return n / bits, bits / radius, float(bits / least_changes)
