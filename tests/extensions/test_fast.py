import math

import pytest
from hypothesis import given, settings

import stgen
from stgen import theorem1
from stgen.conformance.cases import published_cases
from stgen.extensions import FastListDecoder, fast_theorem1
from stgen.notation import parse_shape
from support import PARAMETERS, SHAPES, codes, codes_with_any_blocks, refused, shapes, with_word


@settings(max_examples=150)
@given(with_word(codes(shapes(70)) | codes_with_any_blocks(SHAPES)), PARAMETERS)
def test_the_fast_decoder_equals_the_literal_one(case, parameters):
    try:
        expected = stgen.ListDecoder(*parameters).decode(*case)
    except stgen.ArgumentError as error:
        with refused(error.kind):
            FastListDecoder(*parameters).decode(*case)
    else:
        assert FastListDecoder(*parameters).decode(*case) == expected


def patterns(case):
    """The most that one step enumerates."""
    shape = parse_shape(case.argument("shape"))
    limits = [case.expected["limits"][0], *[int(case.argument("round_limit"))] * (len(shape) - 1)]
    return max(
        sum(math.comb(k + n, j) for j in range(min(limit, k + n) + 1))
        for (k, n), limit in set(zip(shape, limits, strict=True))
    )


def is_quick_and_well_formed(case):
    """The others have very many patterns, or a fault that only the protocol can have."""
    if case.operation != "decode":
        return False
    if "error" in case.expected:
        return case.expected["error"] != "encoding"
    return "slow" not in case.flags and patterns(case) < 4000


@pytest.mark.parametrize(
    "case", [c for c in published_cases() if is_quick_and_well_formed(c)], ids=lambda case: case.id
)
def test_the_fast_decoder_meets_the_decoding_vectors(case):
    def decode():
        code = case.code()
        parameters = (int(case.argument(n)) for n in ("list_size", "start_limit", "round_limit"))
        return FastListDecoder(*parameters).decode(code, case.word("c0"))

    if "error" in case.expected:
        with refused(case.expected["error"]):
            decode()
        return
    result = decode()
    assert result.error.tobytes().hex() == case.expected["e"]["hex"]
    assert list(result.list_sizes) == case.expected["sizes"]
    assert list(result.weight_limits) == case.expected["limits"]


@given(shapes(30), PARAMETERS)
def test_theorem_1_on_integers_equals_the_rational_recursion(shape, parameters):
    assert fast_theorem1.estimate(shape, *parameters) == theorem1.estimate(shape, *parameters)
