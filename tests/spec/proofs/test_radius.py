"""The bounds on the covering radius, against brute force on every small code."""

from itertools import pairwise

import pytest

from spec.proofs.faults import caught
from spec.proofs.small_codes import census, codes_of, corners, covering_radius, naming, shapes_up_to
from stgen.extensions import covering_radius_bounds, radius

pytestmark = pytest.mark.clause("2.3")


def sum_of_block_radii(shape, P):
    ends = corners(shape)
    blocks = pairwise(ends)
    return sum(covering_radius([row[N:n] for row in P[K:k]]) for (K, N), (k, n) in blocks)


def prove(shape):
    count = 0
    for code, P in codes_of(shape):
        R, r, uppers = covering_radius(P), len(P[0]), []
        for D in range(r + 2):
            with naming(shape, P, D):
                lower, upper = covering_radius_bounds(code, D)
                assert lower <= R, "lower"
                assert upper >= R, "upper"
                assert r > D or lower == upper, "exact"
                uppers.append(upper)
        assert max(uppers) <= sum_of_block_radii(shape, P), "clause 5.9"
        count += 1
    return count


def test_the_bounds_hold_for_every_small_code(proof_length):
    shapes = shapes_up_to(proof_length)
    assert sum(map(prove, shapes)) == census(shapes)[0]


@pytest.mark.parametrize(
    "fault",
    [
        ("upper", radius._before_check, "greater(", "lesser("),
        ("upper", radius._before_bit, "RAISED[1]", "RAISED[0]"),
        ("lower", radius._sphere_covering_bound, "return weight", "return weight + 1"),
        ("clause 5.9", radius.covering_radius_bounds, "> D for", "> 99 for"),
    ],
)
def test_a_planted_fault_is_caught(fault):
    with caught(*fault):
        prove(((2, 1), (1, 2)))
