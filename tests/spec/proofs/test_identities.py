"""Identities over GF(2), which hold for every matrix and every word of a shape at once."""

from itertools import pairwise
from types import SimpleNamespace
from unittest import mock

import pytest

from spec.proofs.faults import caught
from spec.proofs.small_codes import corners, shapes_up_to
from spec.proofs.symbols import RING, Word, any_code, dot, take, unknowns
from stgen import Decoded, LinearCode, StaircaseCode, algorithm1, algorithm2, tables


def start_of(shape):
    """The first blocks, up to the one that brings n to 100."""
    return shape[: next(i for i, corner in enumerate(corners(shape)) if sum(corner) >= 100)]


def times_g(x, P, first=0):
    """x·[I | P], where x selects among the rows from `first` on."""
    information = [RING.zero] * len(P)
    information[first : first + len(x)] = x
    columns = zip(*P[first : first + len(x)], strict=True)
    return Word(information + [dot(x, column) for column in columns])


def check_matrices(code, x, y):
    G, H = code.generator_matrix(), code.parity_check_matrix()
    assert [[dot(g, h) for h in H] for g in G] == [[0] * (code.n - code.k)] * code.k, "G·Hᵀ"
    assert code.syndrome(y) == [dot(y, h) for h in H], "y·Hᵀ"
    product = [dot(x, column) for column in zip(*G, strict=True)]
    assert code.encode(x) == product == times_g(x, code.P), "x·G"


def check_embedding(code, x, y, m):
    """Whatever a decoder does, the e that it returns is c_0 + x·G for some x."""
    decoder = SimpleNamespace(decode=lambda _, c0: Decoded(c0 ^ times_g(x, code.P)))
    stego = algorithm1.emb(code, y, m, decoder)
    assert algorithm1.ext(code, stego) == m, "Ext(Emb(y, m))"


def one_solution(*block_and_target, solutions=algorithm2.solutions):
    """An empty list would be repeated for ever."""
    found = solutions(*block_and_target)
    assert len(found) == 1, "one extension"
    return found


def check_steps(code, x, e):
    """c_0 = e + x·G is any word, and x any choice for it, so each list has one entry for all.

    The patterns on offer are the blocks of e. The limits are n, so no weight decides anything.
    """
    c0, k, n, P = e ^ times_g(x, code.P), code.k, code.n, code.P
    steps = algorithm2.lists(code, c0, 1, n, n)
    ends, rest = [*corners(code.shape), (k, n - k)], c0
    for i, (_, [entry]) in zip(range(1, len(code.shape) + 1), steps, strict=True):
        (first, _), (K, N), (next_K, next_N) = ends[i - 1 : i + 2]
        rest ^= times_g(x[first:K], P, first)  # Now c_0 + x[0:K]·G[0:K].
        assert (entry.x, entry.e) == (x[:K], rest[:K] + rest[k : k + N]), "equation 3"
        assert entry.b == rest[K:next_K] + rest[k + N : k + next_N], "b is"


def prove(shape):
    (k, r), supply = corners(shape)[-1], unknowns()
    x, y, m, e = (take(supply, length) for length in (k, k + r, r, k + r))
    patterns = [e[s:t] + e[k + a : k + b] for (s, a), (t, b) in pairwise(corners(shape))]
    watched = mock.patch.object(algorithm2, "solutions", one_solution)
    with any_code(shape, supply, patterns) as code, watched:
        check_matrices(code, x, y)
        check_embedding(code, x, y, m)
        check_steps(code, x, e)


@pytest.mark.clause("2.1", "2.2", "4.1", "4.2", "5.2")
def test_the_identities_hold_for_every_shape_up_to_8():
    for shape in shapes_up_to(8):
        prove(shape)


@pytest.mark.clause("2.1", "2.2", "4.1", "4.2", "5.2")
@pytest.mark.parametrize("shape", sorted(set(map(start_of, tables.TABLE_2.values()))))
def test_the_identities_hold_for_the_start_of_each_preset(shape):
    prove(shape)


@pytest.mark.parametrize(
    "fault",
    [
        ("G·Hᵀ", LinearCode.parity_check_matrix, "[j]", "[0]"),
        ("y·Hᵀ", LinearCode.syndrome, " ^ y[self.k:]", ""),
        ("x·G", LinearCode.encode, "x + times(x, self.P)", "times(x, self.P) + x"),
        ("Ext", algorithm1.emb, "indicator(code.k) + z", "z + indicator(code.k)"),
        ("Ext", algorithm1.emb, " ^ m", ""),
        ("one extension", algorithm2.solutions, "C_i.syndrome(b)", "b[C_i.k :]"),
        ("equation 3", algorithm2.solutions, "e_i ^ b", "e_i"),
        ("equation 3", algorithm2.lists, "e[:K] + e_i[:k_i]", "e_i[:k_i] + e[:K]"),
        ("equation 3", algorithm2.lists, "block.rows.start", "block.rows.stop"),
        ("b is", algorithm2.lists, " ^ times_columns(new_x, B_prime)", ""),
        ("b is", StaircaseCode.upper_columns.func, "[:rows.start]", "[:rows.start][::-1]"),
    ],
)
def test_a_planted_fault_is_caught(fault):
    with caught(*fault):
        prove(((2, 1), (1, 2), (2, 1)))
