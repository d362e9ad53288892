"""Predicts Algorithm 2's mean changes without decoding.

Theorem 1 follows expected counts, which rare lucky runs dominate, while a real list holds whole
entries and its lightest ones die out. This simulation keeps whole entries but only their
histogram of weights: at each step it deals every count out at random over the block's syndromes.
"""

import math
import random
import statistics
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from stgen import checks
from stgen.block_codes import check_decodable
from stgen.construction import StaircaseCode
from stgen.extensions.fast import moves_of
from stgen.limits import MAX_TRIALS
from stgen.linear_code import LinearCode

Histogram = dict[int, int]
Profile = dict[int, list[tuple[int, int]]]
"""By syndrome: each pattern weight, rising, with the number of patterns."""

_PATTERN_BUDGET = 50_000
"""How many patterns to enumerate, in all, on fresh draws of B_1."""
_NORMAL_FROM = 1 << 12
"""From this count on, a normal variate stands in for a binomial one."""


@dataclass(frozen=True)
class Prediction:
    """The mean changes per block over the simulated runs."""

    mean_changes: float
    standard_error: float
    trials: int


def predict_changes(
    shape: Iterable[Sequence[int]],
    list_size: int = 256,
    start_limit: int = 2,
    round_limit: int = 2,
    *,
    trials: int = 400,
    seed: int = 0,
) -> Prediction:
    """Predict the mean changes of Algorithm 2 over the codes of a shape."""
    checks.list_parameters(list_size, start_limit, round_limit)
    trials = checks.integer("trials", trials, 2, MAX_TRIALS)
    rng = random.Random(checks.integer("seed", seed, 0, (1 << 64) - 1))
    code = StaircaseCode.from_shape(shape, rng.randbytes(16))
    check_decodable(code, start_limit, round_limit)
    profiles = {C_i: _profile(C_i, round_limit) for C_i in {b.code for b in code.blocks[1:]}}
    later = [(b.code.n - b.code.k, profiles[b.code]) for b in code.blocks[1:]]

    k_1, n_1 = code.shape[0]
    patterns = sum(math.comb(k_1 + n_1, w) for w in range(min(start_limit, k_1 + n_1) + 1))
    draws = max(1, min(trials, _PATTERN_BUDGET // max(patterns, 1 << n_1 + 2)))
    results = []
    for trial in range(trials):
        if trial * draws % trials < draws:  # `draws` times, evenly spaced, from trial 0 on.
            first = StaircaseCode.from_shape(code.shape[:1], rng.randbytes(16))
            check_decodable(first, start_limit, round_limit)
            first_profiles: dict[int, Profile] = {}
        dealt = _deal(rng, {0: 1}, n_1)
        w_i = start_limit - 1
        histogram: Histogram = {}
        while not histogram:
            w_i += 1
            if w_i not in first_profiles:
                first_profiles[w_i] = _profile(first.blocks[0].code, w_i)
            histogram = _extend(dealt, first_profiles[w_i], w_i)
        results.append(_finish(rng, histogram, w_i, later, list_size))
    error = statistics.stdev(results) / math.sqrt(trials)
    return Prediction(statistics.fmean(results), error, trials)


def _finish(
    rng: random.Random, histogram: Histogram, w_i: int, later: list[tuple[int, Profile]], L: int
) -> int:
    """Run steps 2 to v and return the least weight in L_v."""
    for n_i, profile in later:
        if sum(histogram.values()) < L:
            w_i += 1
        dealt = _deal(rng, histogram, n_i)
        while not (histogram := _extend(dealt, profile, w_i)):
            w_i += 1
    return min(histogram)


def _profile(C_i: LinearCode, limit: int) -> Profile:
    moves = moves_of(C_i, limit)
    return {s: [(weight, len(patterns)) for weight, patterns in moves[s]] for s in moves}


def _deal(rng: random.Random, histogram: Histogram, n_i: int) -> list[tuple[int, int, int]]:
    """Give each entry a random syndrome, a bit at a time: (weight, syndrome, count) triples."""
    dealt = [(weight, 0, count) for weight, count in histogram.items()]
    for _ in range(n_i):
        halves = []
        for weight, syndrome, count in dealt:
            if count < _NORMAL_FROM:
                ones = rng.getrandbits(count).bit_count()
            else:
                ones = round(rng.gauss(count / 2, math.sqrt(count) / 2))
            if ones:
                halves.append((weight, 2 * syndrome + 1, ones))
            if ones < count:
                halves.append((weight, 2 * syndrome, count - ones))
        dealt = halves
    return dealt


def _extend(dealt: list[tuple[int, int, int]], profile: Profile, w_i: int) -> Histogram:
    histogram: Histogram = defaultdict(int)
    for weight, syndrome, count in dealt:
        for added, patterns in profile.get(syndrome, ()):
            if weight + added > w_i:
                break
            histogram[weight + added] += count * patterns
    return histogram
