"""The small codes C_i that each step decodes (paper §3.2, clauses 5.8 and 7.1)."""

from functools import lru_cache

from stgen import checks
from stgen.bits import Vector, ball
from stgen.construction import StaircaseCode
from stgen.errors import ArgumentError
from stgen.limits import MAX_PATTERNS
from stgen.linear_code import LinearCode, covers_within

CACHED_TABLES = 32
"""How many tables of patterns are kept for later steps and later decodings."""


@lru_cache(maxsize=CACHED_TABLES)
def patterns_by_syndrome(C_i: LinearCode, limit: int) -> dict[Vector, list[Vector]]:
    """The words e_i of weight at most `limit`, grouped by syndrome, the lighter ones first.

    b + e_i is a codeword of C_i exactly if b and e_i have the same syndrome.
    """
    groups: dict[Vector, list[Vector]] = {}
    for e_i in ball(C_i.n, limit):
        groups.setdefault(C_i.syndrome(e_i), []).append(e_i)
    return groups


def check_decodable(code: StaircaseCode, w_1: int, w_b: int) -> None:
    """Refuse, before any list is built, a code on which Algorithm 2 could fail or run away."""
    first, *later = checks.instance("code", code, StaircaseCode).blocks
    distinct: dict[LinearCode, int] = {}  # Each later C_i, with the first i that has it.
    for i, block in enumerate(later, 2):
        distinct.setdefault(block.code, i)
    _check_patterns(1, first.code, w_1)
    for C_i, i in distinct.items():
        _check_patterns(i, C_i, w_b)
    if not covers_within(first.code, checks.greatest_pattern_weight(first.code.n)):
        raise ArgumentError(
            f"step 1 may need more than the limit of {MAX_PATTERNS} patterns to reach "
            "the covering radius of block 1; choose a smaller n_1",
            "limit",
        )
    for C_i, i in distinct.items():
        if not covers_within(C_i, w_b):
            raise ArgumentError(
                f"the covering radius of block {i} exceeds the round limit w_b = {w_b}; "
                "use GuidedDecoder (--decoder guided), raise w_b or choose a smaller n_i",
                "radius",
            )


def _check_patterns(i: int, C_i: LinearCode, limit: int) -> None:
    if min(limit, C_i.n) > checks.greatest_pattern_weight(C_i.n):
        raise ArgumentError(
            f"step {i} would enumerate more than the limit of {MAX_PATTERNS} patterns "
            f"({C_i.n} bits, weight up to {limit})",
            "limit",
        )
