import pytest
from hypothesis import given, settings

import stgen
from stgen import theorem1
from stgen.extensions import FastListDecoder, fast_theorem1
from stgen.extensions.fast import whole_steps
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


@pytest.mark.clause("5.10")
@given(with_word(codes(shapes(6))), PARAMETERS)
def test_its_whole_steps_are_the_lists_of_the_literal_one(case, parameters):
    fast = whole_steps(FastListDecoder(*parameters), *case)
    for ours, step in zip(fast, stgen.ListDecoder(*parameters).steps(*case), strict=True):
        assert sorted(ours.errors(case[0].n)) == sorted(e.tobytes() for _, e, _ in step.entries)


@given(shapes(30), PARAMETERS)
def test_theorem_1_on_integers_equals_the_rational_recursion(shape, parameters):
    assert fast_theorem1.estimate(shape, *parameters) == theorem1.estimate(shape, *parameters)
