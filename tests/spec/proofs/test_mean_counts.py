"""Theorem 1 against the mean over every coset, for every small code."""

from collections import Counter

import pytest

from spec.proofs.faults import caught
from spec.proofs.small_codes import (
    census,
    codes_of,
    cosets_of,
    grid,
    naming,
    one_of_each,
    shapes_up_to,
)
from stgen import algorithm2, theorem1
from stgen.algorithm2 import EMPTY, Triple, block_ahead, extensions, next_target


def weights_of_entries(code, c0, limits, w_b):
    """(i, wt(e)) for each entry of each L_i. The limits are held fixed, so no step is repeated."""
    L_i = [Triple(EMPTY, EMPTY, next_target(EMPTY, block_ahead(code, c0, 0)))]
    for i, w_i in enumerate(limits, 1):
        L_i = tuple(extensions(code, c0, i, L_i, w_i, w_b))
        yield from ((i, entry.e.count()) for entry in L_i)


def prove(shape, seen):
    r, claims = sum(n_i for _, n_i in shape), []
    for L, w_1, w_b in grid(shape):
        limits, V, _ = zip(*theorem1.steps(shape, L, w_1, w_b), strict=True)
        sums = {(i, j): 2**r * mean for i, V_i in enumerate(V, 1) for j, mean in enumerate(V_i)}
        claims.append((limits, w_b, sums))
    for code, P in codes_of(shape):
        seen["codes"] += 1
        members = [c0 for _, _, c0 in one_of_each(cosets_of(P))]
        for limits, w_b, sums in claims:
            counts = Counter()
            for c0 in members:
                seen["decodings"] += 1
                counts.update(weights_of_entries(code, c0, limits, w_b))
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
        (theorem1.next_counts, "V[j - ell]", "V[0]"),
        (algorithm2.extensions, "wt(e_i) > room", "wt(e_i) >= room"),
    ],
)
def test_a_planted_fault_is_caught(fault):
    with caught("mean", *fault):
        prove(((2, 1), (1, 2)), Counter())
