import math
import statistics

import numpy as np
import pytest

import stgen
from stgen import bounds
from stgen.extensions import (
    FastListDecoder,
    fast_theorem1,
    predict_average_distance,
    predict_changes,
    shape_for_size,
)
from support import random_word, refused


@pytest.mark.parametrize(
    ("shape", "parameters"),
    [
        ([(8, 5)], (4, 0, 2)),
        ([(6, 2)] + [(1, 1), (3, 2), (1, 4)] * 6, (16, 2, 2)),
        ([(8, 1)] + [(2, 1)] * 30, (2, 1, 1)),
    ],
)
def test_it_agrees_with_real_decoding(shape, parameters):
    codes = (stgen.StaircaseCode.from_shape(shape, b"%d" % i) for i in range(300))
    decoder = FastListDecoder(*parameters)
    changes = [decoder.decode(c, random_word(c.n, i)).error.count() for i, c in enumerate(codes)]
    prediction = predict_changes(shape, *parameters)
    error = math.hypot(prediction.standard_error, statistics.stdev(changes) / math.sqrt(300))
    assert abs(prediction.mean_changes - statistics.fmean(changes)) < 4 * error


@pytest.mark.parametrize(
    "shape",
    [[(6, 1)] + [(1, 1)] * 11, [(4, 2)] + [(3, 2)] * 5, [(3, 1)], [(70, 1), (30, 1), (25, 7)]],
)
def test_the_average_distance_agrees_with_enumeration(shape):
    codes = (stgen.StaircaseCode.from_shape(shape, b"%d" % i) for i in range(100))
    exact = statistics.fmean(code.average_distance() for code in codes)
    prediction = predict_average_distance(shape, trials=1000)
    assert prediction.mean_changes == pytest.approx(exact, abs=4 * prediction.standard_error)


def test_huge_lists_approach_the_bound():
    shape = [(14, 1)] + [(1, 1)] * 60
    small, huge = (predict_changes(shape, L, trials=60).mean_changes for L in (16, 2**20))
    assert bounds.least_mean_changes(135, 74) - 0.5 < huge < small


def test_it_is_seeded():
    def predict(seed):
        return predict_changes([(6, 1)] + [(1, 1)] * 40, 8, trials=50, seed=seed)

    assert predict(1) == predict(1) != predict(2)


def test_lists_may_outgrow_a_float():
    shape = [(2, 1)] + [(60, 1)] * 110  # Each block multiplies the list by 946, to 2^1089.
    prediction = predict_changes(shape, start_limit=222, trials=2)
    assert prediction.mean_changes == pytest.approx(bounds.least_mean_changes(6713, 6602), abs=2)


def test_numpy_integers_do_not_overflow():
    shape, plain = [(1, 2)] * 200, (100, 2, 2)
    small = [np.int8(number) for number in plain]
    assert predict_changes(shape, *small, trials=2) == predict_changes(shape, *plain, trials=2)
    assert fast_theorem1.estimate(shape, *small) == fast_theorem1.estimate(shape, *plain)


def test_it_refuses_what_algorithm_2_refuses():
    with refused("radius"):
        predict_changes([(2, 1), (1, 5)])
    with refused("parameter"):
        predict_changes([(2, 1)], trials=1)


@pytest.mark.parametrize(("r", "version"), [(50, 1), (100, 1), (200, 1), (100, 2)])
def test_the_average_distance_of_a_low_rate_lies_near_the_bound(r, version):
    prediction = predict_average_distance(shape_for_size(1000, r, version=version), trials=8)
    assert prediction.mean_changes == pytest.approx(
        bounds.least_mean_changes(1000, 1000 - r), abs=1.5
    )


def test_a_block_too_wide_to_simulate_is_refused_with_the_call_that_answers():
    with refused("limit", "least_mean_changes"):
        predict_average_distance([(4, 1), (1, 20)])


def test_a_refusal_says_that_the_blocks_are_taken_to_be_all_ones():
    with refused("radius", "takes .* every later block to be all ones, and then the covering"):
        predict_changes([(8, 2), (12, 5)])
