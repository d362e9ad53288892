"""Predicts Algorithm 2's mean changes, and a code's average distance, without decoding.

Theorem 1 follows expected counts, which rare lucky runs dominate, while a real list holds whole
entries and its lightest ones die out. This simulation keeps whole entries but only their
histogram of weights: at each step it deals every count out at random over the block's syndromes.
"""

import math
import random
import statistics
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from stgen import checks
from stgen.block_codes import check_decodable
from stgen.construction import StaircaseCode
from stgen.errors import ArgumentError
from stgen.extensions.packed import pack
from stgen.limits import MAX_TRIALS
from stgen.linear_code import LinearCode

Histogram = dict[int, int]
"""By weight: the number of entries."""
Dealt = list[tuple[int, int, int]]
"""Entries as (weight, syndrome, count) triples."""
Profile = dict[int, list[tuple[int, int]]]
"""By syndrome: each pattern weight, rising, with the number of patterns."""

_PATTERN_BUDGET = 50_000
"""How many patterns to enumerate, in all, on fresh draws of B_1."""
_PATTERNS_PER_SYNDROME = 4
"""Roughly how many patterns step 1 tries for each syndrome if it must raise w_1."""
_CODE_SEED_BYTES = 16
_GREATEST_SEED = 2**64 - 1
_ENDLESS_LIST = 2**64
"""An entry with this many lighter ones ahead of it never ends up the lightest."""
_HEAVIEST = 20
"""In an endless list, a block's patterns beyond this weight are as good as never needed."""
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
    """Predict the mean changes of Algorithm 2 over the codes that seeds give on a shape.

    Their B_1 is random, and their later blocks are all ones. Other blocks may do better or worse.

    `list_size`, `start_limit` and `round_limit` are those of `stgen.ListDecoder`. The mean is
    over so many simulated `trials`, which the `seed` makes repeatable.
    """
    checks.list_parameters(list_size, start_limit, round_limit)
    w_1 = int(start_limit)  # A NumPy integer would overflow as w_i grows.
    return _simulate(shape, list_size, w_1, round_limit, trials, seed, _check_derived_code)


def _check_derived_code(code: StaircaseCode, w_1: int, w_b: int) -> None:
    """The caller may have a code of this shape with other blocks, which is not to blame."""
    try:
        check_decodable(code, w_1, w_b)
    except ArgumentError as error:
        assumption = "the predictor takes B_1 to be random and every later block to be all ones"
        raise ArgumentError(f"{assumption}, and then {error}", error.kind) from None


def predict_average_distance(
    shape: Iterable[Sequence[int]], *, trials: int = 400, seed: int = 0
) -> Prediction:
    """Predict R_a, the mean changes of a decoder that misses nothing, over the codes that seeds
    give on a shape. Their B_1 is random, and their later blocks are all ones.

    The mean is over so many simulated `trials`, which the `seed` makes repeatable.
    """
    pairs = checks.shape(shape)
    widest = max(n_i for _, n_i in pairs)
    if widest >= _HEAVIEST:
        raise ArgumentError(
            f"a block with n_i = {widest} has too many syndromes to simulate; "
            "stgen.bounds.least_mean_changes(n, k) gives the lower bound on R_a",
            "limit",
        )
    limits = [min(k_i + n_i, _HEAVIEST) for k_i, n_i in pairs]
    w_1 = limits[0]
    w_b = max(limits[1:], default=1)
    return _simulate(pairs, _ENDLESS_LIST, w_1, w_b, trials, seed, check=lambda *_: None)


def _simulate(
    shape: Iterable[Sequence[int]],
    list_size: int,
    start_limit: int,
    round_limit: int,
    trials: int,
    seed: int,
    check: Callable[[StaircaseCode, int, int], None],
) -> Prediction:
    trials = checks.integer("trials", trials, 2, MAX_TRIALS)
    seed = checks.integer("seed", seed, 0, _GREATEST_SEED)
    rng = random.Random(seed)
    code = StaircaseCode.from_shape(shape, rng.randbytes(_CODE_SEED_BYTES))
    check(code, start_limit, round_limit)
    later_codes = [block.code for block in code.blocks[1:]]
    profiles = {C_i: _profile(C_i, round_limit) for C_i in set(later_codes)}
    later = [(C_i.n - C_i.k, profiles[C_i]) for C_i in later_codes]

    results = []
    for runs in _runs_per_draw(code.shape[0], start_limit, trials):
        first = StaircaseCode.from_shape(code.shape[:1], rng.randbytes(_CODE_SEED_BYTES))
        check(first, start_limit, round_limit)
        first_profiles: dict[int, Profile] = {}
        for _ in range(runs):
            histogram, w_1 = _first_step(rng, first.blocks[0].code, first_profiles, start_limit)
            results.append(_finish(rng, histogram, w_1, later, list_size))
    error = statistics.stdev(results) / math.sqrt(trials)
    return Prediction(statistics.fmean(results), error, trials)


def _runs_per_draw(first_block: tuple[int, int], w_1: int, trials: int) -> list[int]:
    """Share the trials evenly among as many draws of B_1 as the budget allows."""
    k_1, n_1 = first_block
    length = k_1 + n_1
    patterns_within_w_1 = sum(math.comb(length, w) for w in range(min(w_1, length) + 1))
    patterns_of_repeats = _PATTERNS_PER_SYNDROME * 2**n_1
    affordable = _PATTERN_BUDGET // max(patterns_within_w_1, patterns_of_repeats)
    draws = max(1, min(trials, affordable))
    starts = [math.ceil(draw * trials / draws) for draw in range(draws + 1)]
    return [stop - start for start, stop in pairwise(starts)]


def _first_step(
    rng: random.Random, C_1: LinearCode, profiles: dict[int, Profile], w_1: int
) -> tuple[Histogram, int]:
    """L_1, and w_1 after any repeats. `profiles` keeps those of C_1 by weight limit."""
    dealt = _deal(rng, {0: 1}, C_1.n - C_1.k)
    while True:
        if w_1 not in profiles:
            profiles[w_1] = _profile(C_1, w_1)
        histogram = _extend(dealt, profiles[w_1], w_1)
        if histogram:
            return histogram, w_1
        w_1 += 1


def _finish(
    rng: random.Random, histogram: Histogram, w_i: int, later: list[tuple[int, Profile]], L: int
) -> int:
    """Run steps 2 to v and return the least weight in L_v."""
    for n_i, profile in later:
        if sum(histogram.values()) < L:
            w_i += 1
        dealt = _deal(rng, histogram, n_i)
        histogram = _extend(dealt, profile, w_i)
        while not histogram:
            w_i += 1
            histogram = _extend(dealt, profile, w_i)
    return min(histogram)


def _profile(C_i: LinearCode, limit: int) -> Profile:
    """Count the patterns one column of H at a time, without listing them."""
    H_columns = [pack(row) for row in C_i.P]
    H_columns += [1 << j for j in range(C_i.n - C_i.k)]
    heaviest = min(limit, C_i.n)
    by_weight: list[Counter[int]] = [Counter() for _ in range(heaviest + 1)]
    by_weight[0][0] = 1  # The one pattern of weight 0 has the syndrome 0.
    for column in H_columns:
        # The heaviest go first, so that no pattern takes this column twice.
        for heavier, lighter in pairwise(reversed(by_weight)):
            heavier.update({syndrome ^ column: count for syndrome, count in lighter.items()})
    profile: Profile = defaultdict(list)
    for weight, counts in enumerate(by_weight):
        for syndrome, count in counts.items():
            profile[syndrome].append((weight, count))
    return profile


def _deal(rng: random.Random, histogram: Histogram, n_i: int) -> Dealt:
    """Give each entry a random syndrome, a bit at a time."""
    dealt = [(weight, 0, count) for weight, count in histogram.items()]
    for _ in range(n_i):
        halves = []
        for weight, syndrome, count in dealt:
            ones = _heads(rng, count)
            if ones:
                halves.append((weight, 2 * syndrome + 1, ones))
            if ones < count:
                halves.append((weight, 2 * syndrome, count - ones))
        dealt = halves
    return dealt


def _heads(rng: random.Random, coins: int) -> int:
    """How many of so many fair coins show heads."""
    if coins < _NORMAL_FROM:
        return rng.getrandbits(coins).bit_count()
    if coins > sys.float_info.max:
        return coins // 2  # Chance is far below a float's precision by now.
    return round(rng.gauss(coins / 2, math.sqrt(coins) / 2))


def _extend(dealt: Dealt, profile: Profile, w_i: int) -> Histogram:
    histogram: Histogram = defaultdict(int)
    for weight, syndrome, count in dealt:
        for added, patterns in profile.get(syndrome, ()):
            if weight + added > w_i:
                break
            histogram[weight + added] += count * patterns
    return histogram
