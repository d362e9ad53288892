"""Algorithms 1 and 2 on every coset of every small code."""

from collections import Counter

import pytest

import stgen
from spec.proofs.faults import bare_code, caught, planted
from spec.proofs.list_definition import Definition
from spec.proofs.small_codes import (
    census,
    codes_of,
    cosets_of,
    grid,
    naming,
    one_of_each,
    shapes_up_to,
    syndrome,
    vector,
)
from stgen import algorithm1, algorithm2, block_codes
from stgen.extensions import FastListDecoder, fast


class Recorder:
    """A decoder that keeps what another returned."""

    def __init__(self, decoder):
        self.decoder = decoder

    def decode(self, code, c0):
        self.result = self.decoder.decode(code, c0)
        return self.result


@pytest.fixture
def steps(monkeypatch):
    """Each w_i and L_i of the last literal decoding. Listening in spares a second decoding."""
    heard, lists = [], algorithm2.lists

    def listen(*arguments):
        heard[:] = lists(*arguments)
        return iter(heard)

    monkeypatch.setattr(algorithm2, "lists", listen)
    return heard


def least_lightest(errors):
    return min(errors, key=lambda e: (e.count("1"), e))


def refusal(decoder, code, c0):
    try:
        decoder.decode(code, c0)
    except stgen.ArgumentError as error:
        return error.kind
    return None


def check_guarantees(e, z, coset, radii, unlimited):
    assert "1" in z or "1" not in e, "unchanged cover"
    assert e.count("1") <= sum(radii), "bound"
    assert not unlimited or e == least_lightest(coset), "coset leader"


def check_lists(steps, result, limits, lists):
    assert [w_i for w_i, _ in steps] == limits, "limits"
    assert [sorted(entry.e.to01() for entry in L_i) for _, L_i in steps] == lists, "lists"
    assert result.error.to01() == least_lightest(lists[-1]), "tie rule"
    assert result.weight_limits == tuple(limits), "reported limits"
    assert result.list_sizes == tuple(map(len, lists)), "reported sizes"


def check_embedding(code, P, z, y, twin, result):
    """Embeds in y the message that calls for the syndrome z, with the fast decoder."""
    m, recorder = vector(syndrome(P, y.to01())) ^ vector(z), Recorder(twin)
    stego = stgen.embed(code, y, m, recorder)
    assert recorder.result == result, "fast decoder"
    assert y ^ stego == result.error, "distance"


def prove(shape, points, steps, seen):
    """The literal decoder gets a varying member of each coset, and the fast one gets 0 ‖ z."""
    decoders = [(point, stgen.ListDecoder(*point), FastListDecoder(*point)) for point in points]
    for code, P in codes_of(shape):
        seen["codes"] += 1
        definition, cosets = Definition(shape, P, seen), list(one_of_each(cosets_of(P)))
        for (L, w_1, w_b), literal, twin in decoders:
            for z, coset, c0 in cosets:
                seen["decodings"] += 1
                with naming(shape, P, c0, literal):
                    if definition.refuses(w_b):
                        seen["a refusal"] += 1
                        assert refusal(literal, code, c0) == "radius", "refusal"
                        assert refusal(twin, code, c0) == "radius", "fast refusal"
                        continue
                    result = literal.decode(code, c0)
                    e, unlimited = result.error.to01(), min(w_1, w_b) >= code.n
                    check_guarantees(e, z, coset, definition.radii, unlimited)
                    limits, lists = definition.lists(z, L, w_1, w_b)
                    check_lists(steps, result, limits, lists)
                    check_embedding(code, P, z, ~c0, twin, result)
                    seen["no limits"] += unlimited
                    seen["a tie"] += sum(x.count("1") == e.count("1") for x in lists[-1]) > 1


@pytest.mark.clause("4.1", "4.2", "5.2", "5.3", "5.4", "5.5", "5.6", "5.7", "5.8", "5.9")
def test_both_list_decoders_follow_section_5_on_every_small_code(proof_length, steps):
    shapes, seen = shapes_up_to(proof_length), Counter()
    for shape in shapes:
        prove(shape, grid(shape), steps, seen)
    codes, cosets = census(shapes)
    assert (seen["codes"], seen["decodings"]) == (codes, cosets * len(grid(shapes[0])))
    rules = ["a repeat of step 1", "a later repeat", "below L", "at L", "above L"]
    rules += ["a pattern past w_b", "a tie", "a refusal", "no limits"]
    assert [rule for rule in rules if not seen[rule]] == []


FAULTS = [
    (
        "refusal",
        0,
        block_codes.check_decodable,
        "covers_within(C_i, w_b)",
        "covers_within(C_i, w_b + 1)",
    ),
    (
        "the covering",
        0,
        block_codes.check_decodable,
        "covers_within(C_i, w_b)",
        "covers_within(C_i, w_b - 1)",
    ),
    (
        "fast refusal",
        0,
        FastListDecoder._steps,
        "self.start_limit, self.round_limit",
        "self.start_limit, 9",
    ),
    ("distance", 1, algorithm1.emb, "y ^ e", "y ^ c0"),
    ("unchanged cover", 3, algorithm2.lightest, "min(", "max("),
    ("coset leader", 3, algorithm2.lightest, "(wt(triple.e), triple.e)", "triple.e"),
    ("bound", 3, algorithm2.lightest, "wt(triple.e),", "triple.e.any(), -wt(triple.e),"),
    ("limits", 1, algorithm2.lists, "if len(L_i) < L", "if len(L_i) <= L"),
    ("limits", 0, algorithm2.lists, "break\n            w_i += 1", "break\n            w_i += 2"),
    ("limits", 2, algorithm2.lists, "w_b if i > 1 else w_i", "w_b"),
    ("lists", 2, algorithm2.lists, "w_b if i > 1 else w_i", "w_i"),
    ("lists", 1, algorithm2.lists, "w_i - wt(e)", "w_i"),
    ("tie rule", 1, algorithm2.lightest, "triple.e))", "triple.x))"),
    ("reported limits", 1, stgen.ListDecoder.decode, "append(w_i)", "append(w_i + 1)"),
    ("reported sizes", 1, stgen.ListDecoder.decode, "len(L_i)", "min(len(L_i), self.list_size)"),
    ("fast decoder", 1, FastListDecoder._steps, "size < self", "size <= self"),
    ("fast decoder", 1, fast.PackedStep.result, "min(lightest)", "max(lightest)"),
    ("fast decoder", 1, fast._extend, "w_i - weight)", "w_i)"),
]
"""The claim that must fail, the point of the grid, and the fault."""


@pytest.mark.parametrize(("claim", "point", "function", "right", "wrong"), FAULTS)
def test_a_planted_fault_is_caught(claim, point, function, right, wrong, steps):
    shape = ((2, 1), (1, 2))
    with caught(claim, function, right, wrong):
        prove(shape, [grid(shape)[point]], steps, Counter())


def test_faults_are_planted_in_code_without_its_comments_and_formatting():
    worded = 'def f(x):\n    """min(x)"""\n    return min(  # min(x)\n        x [ 1 : ],\n    )'
    assert bare_code(worded) == "def f(x):\n    return min(x[1:])"


def test_a_fault_is_planted_after_a_local_variable_is_renamed():
    source = "def f(limit, e):\n    room = limit - wt(e)\n    return room"
    faulty = planted(source, {"limit", "e", "room"}, "w_i - wt(e)", "w_i + 1")
    assert faulty == source.replace("limit - wt(e)", "limit + 1")
    with pytest.raises(AssertionError, match="plant this fault anew"):
        planted(source, {"limit", "e", "room"}, "w_i + wt(e)", "w_i")
