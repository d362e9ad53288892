"""Theorem 1 against the mean over every coset, for every small code."""

from collections import Counter
from operator import le

import pytest

from spec.proofs.faults import caught
from spec.proofs.list_definition import Definition
from spec.proofs.small_codes import (
    census,
    codes_of,
    grid,
    naming,
    shapes_up_to,
    words,
)
from stgen import theorem1


def weights_of_entries(definition, z, limits, w_b):
    """(i, wt(e)) for each entry of each L_i. The limits are held fixed, so no step is repeated.

    These are the lists of section 5, which test_lists.py shows Algorithm 2 to build.
    """
    for i, (N, solutions) in enumerate(definition.solutions, 1):
        for _, totals, heaviest in solutions[z[:N]]:
            if heaviest <= w_b and all(map(le, totals, limits)):
                yield i, totals[-1]


def prove(shape, seen):
    r, claims = sum(n_i for _, n_i in shape), []
    for L, w_1, w_b in grid(shape):
        limits, V, _ = zip(*theorem1.steps(shape, L, w_1, w_b), strict=True)
        sums = {(i, j): 2**r * mean for i, V_i in enumerate(V, 1) for j, mean in enumerate(V_i)}
        claims.append((limits, w_b, sums))
    for _, P in codes_of(shape):
        seen["codes"] += 1
        definition = Definition(shape, P, Counter())
        for limits, w_b, sums in claims:
            counts = Counter()
            for z in words(r):
                seen["decodings"] += 1
                counts.update(weights_of_entries(definition, z, limits, w_b))
            with naming(shape, P, limits, w_b):
                assert dict(counts) == sums, "mean"


@pytest.mark.clause("6.1")
def test_v_is_the_exact_mean_of_the_counts_on_every_small_code(proof_length):
    shapes, seen = shapes_up_to(proof_length), Counter()
    for shape in shapes:
        prove(shape, seen)
    codes, cosets = census(shapes)
    assert seen == {"codes": codes, "decodings": cosets * len(grid(shapes[0]))}


@pytest.mark.parametrize(
    "fault",
    [
        (theorem1.first_counts, "2 ** n_1", "2 ** k_1"),
        (theorem1.next_counts, "min(w_b, k_i + n_i)", "k_i + n_i"),
        (theorem1.next_counts, "V_before[j - ell]", "V_before[0]"),
        (theorem1.next_counts, "min(j, greatest_ell) + 1", "min(j, greatest_ell)"),
    ],
)
def test_a_planted_fault_is_caught(fault):
    with caught("mean", *fault):
        prove(((2, 1), (1, 2)), Counter())
