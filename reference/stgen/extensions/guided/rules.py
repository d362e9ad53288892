"""What the plain decoder and its twin share: arguments, stages and windows (clauses G.1, G.2)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from stgen import checks
from stgen.checks import Shape
from stgen.construction import StaircaseCode
from stgen.errors import ArgumentError, NotFoundError
from stgen.limits import MAX_CELLS, MAX_COST, MAX_LOOKAHEAD, MAX_PARAMETER

WholeCosts = Sequence[int | None]
"""One cost per cover bit, from 1 to `MAX_COST`; None forbids a change."""

STAGE_COLUMNS = 5
"""A stage takes blocks until it has this many columns of G."""
FULL = 255
"""The greatest value of a table's cell."""


class Stage(NamedTuple):
    """Consecutive blocks: their information bits, and the checks that they close."""

    bits: range
    checks: range


def stages(shape: Shape) -> list[Stage]:
    """Clause G.2."""
    found = []
    first_bit = 0
    first_check = 0
    K = 0
    N = 0
    for i, (k_i, n_i) in enumerate(shape, 1):
        K += k_i
        N += n_i
        columns = (K - first_bit) + (N - first_check)
        if columns >= STAGE_COLUMNS or i == len(shape):
            found.append(Stage(range(first_bit, K), range(first_check, N)))
            first_bit = K
            first_check = N
    return found


def divided_by_gcd(costs: WholeCosts) -> WholeCosts:
    """The costs divided by their greatest common divisor (clause G.1)."""
    distinct = [cost for cost in set(costs) if cost is not None]
    divisor = math.gcd(*distinct)
    if divisor <= 1:  # It is 0 if every bit is forbidden.
        return costs
    return [None if cost is None else cost // divisor for cost in costs]


def check_parameters(list_size: int, lookahead: int) -> None:
    """Check L and D."""
    checks.integer("the list size", list_size, 1, MAX_PARAMETER)
    checks.integer("the look-ahead", lookahead, 0, MAX_LOOKAHEAD)


def check_fit(code: StaircaseCode, lookahead: int, cost_count: int) -> None:
    """Check that the costs and the tables suit the code."""
    if cost_count != code.n:
        cause = f"costs: expected {code.n}, one per cover bit, got {cost_count}"
        raise ArgumentError(cause, "length")
    widest_window = min(lookahead, code.n - code.k)
    if code.n * 2**widest_window > MAX_CELLS:
        raise ArgumentError(
            f"a look-ahead of {lookahead} at n = {code.n} is past the limit of "
            f"{MAX_CELLS} table cells",
            "limit",
        )


def check_whole(costs: WholeCosts) -> None:
    """Check that each cost is in the specified range."""
    for position, cost in enumerate(costs):
        if cost is not None:
            checks.integer(f"cost {position}", cost, 1, MAX_COST)


def no_way() -> NotFoundError:
    """The refusal of clause G.5."""
    return NotFoundError(
        "found no way to embed without changing a forbidden position; "
        "forbid fewer positions, embed fewer bits or raise the list size"
    )
