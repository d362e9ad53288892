"""A shortcut for equal costs with a few forbidden bits, as in a photograph without a cost map.

The search never changes a forbidden bit, but its tables ignore that. So all blocks of a code can
share one deep set of tables. The result is valid, and need not be that of spec/guided.md.
"""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

from bitarray import bitarray
from bitarray.util import ba2int

from stgen.bits import Vector
from stgen.construction import StaircaseCode
from stgen.extensions.guided.search import search
from stgen.extensions.guided.tables import BANNED, Leg, equal_cost_legs
from stgen.extensions.packed import error_of, pack

_FEW = 10
"""At most one bit in this many may be forbidden; with more, the tables mislead."""


def light_error(
    code: StaircaseCode, z: Vector, forbidden: bitarray, list_size: int, depth: int
) -> Vector | None:
    """An error with the syndrome z that avoids the forbidden bits, if the shortcut finds one."""
    if _FEW * forbidden.count() > code.n:
        return None
    forbidden_bits = ba2int(forbidden[: code.k])
    forbidden_checks = pack(forbidden[code.k :])
    legs = _obeying(equal_cost_legs(code, depth), forbidden_bits, forbidden_checks)
    last_list = search(legs, pack(z), list_size)
    if not last_list:
        return None
    _, changes = min(last_list)
    return error_of(code, z, changes)


def _obeying(legs: list[Leg], forbidden_bits: int, forbidden_checks: int) -> Iterator[Leg]:
    """The legs without the moves and the parity changes that are forbidden."""
    for leg in legs:
        own_bits = (1 << leg.changes[-1].bit_length()) - 1
        banned_bits = (forbidden_bits >> leg.shift) & own_bits
        if banned_bits:
            leg = _without_moves(leg, banned_bits)
        closings = []
        for costs in leg.closings:
            own_checks = len(costs) - 1  # A mask, since there is a cost for each subset.
            banned = forbidden_checks & own_checks
            if banned:
                costs = [BANNED if unmet & banned else cost for unmet, cost in enumerate(costs)]
            closings.append(costs)
            forbidden_checks >>= own_checks.bit_length()
        if closings != leg.closings:
            leg = replace(leg, closings=closings)
        yield leg


def _without_moves(leg: Leg, banned: int) -> Leg:
    kept = [move for move, changes in enumerate(leg.changes) if not changes & banned]
    return replace(
        leg,
        changes=[leg.changes[move] for move in kept],
        flips=[leg.flips[move] for move in kept],
        costs=[leg.costs[move] for move in kept],
        still_open=[bisect_left(kept, leg.still_open[move]) for move in kept],
        tables=[leg.tables[move] for move in kept],
        ranks=b"".join([leg.ranks[move * leg.size : (move + 1) * leg.size] for move in kept]),
    )
