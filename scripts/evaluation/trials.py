"""One trial: a fresh code, cover and message, all fixed by the seed and the trial's number."""

import math
import random

from bitarray import bitarray
from bitarray.util import int2ba

import stgen
from evaluation import ldgm, opponent
from evaluation.plan import WORST_CASE_SEED, Setting, shape_of
from stgen.bits import indicator
from stgen.extensions import (
    FastListDecoder,
    GuidedDecoder,
    covering_radius_bounds,
    predict_average_distance,
    predict_changes,
)
from stgen.extensions.guided import ideal

Measures = dict[str, float]
_COST_EXPONENTS = {"uniform": 1, "square": 2}
_FORBIDDEN_SHARE = 0.3


def run_trial(seed: int, trial: int, settings: list[Setting]) -> list[Measures]:
    """Measure settings of one code on the same block, so that they share its tables."""
    rng = random.Random(f"{seed}/{settings[0].code}/{trial}")
    code = stgen.StaircaseCode.from_shape(shape_of(settings[0].code), rng.randbytes(16))
    r = code.n - code.k
    cover = int2ba(rng.getrandbits(code.n), code.n, "big")
    message = int2ba(rng.getrandbits(r), r, "big")
    c0 = indicator(code.k) + (code.syndrome(cover) ^ message)
    results = []
    for setting in settings:
        own_rng = random.Random(f"{seed}/{setting}/{trial}")
        error, measures = _decode(setting, code, c0, own_rng)
        if error is not None and stgen.extract(code, cover ^ error) != message:
            raise stgen.StGenError(f"trial {trial} of {setting} did not extract")
        results.append(measures)
    return results


def run_once(seed: int, effort: int, settings: list[Setting]) -> list[Measures]:
    """Measure settings whose method is one of `ONE_CALL`."""
    return [_once(seed, effort, setting) for setting in settings]


def _once(seed: int, effort: int, setting: Setting) -> Measures:
    """The changes, with their standard error if they are a mean."""
    shape = shape_of(setting.code)
    if setting.method == "distance":
        prediction = predict_average_distance(shape, trials=effort, seed=seed)
        return {"mean": prediction.mean_changes, "error": prediction.standard_error}
    if setting.method == "predictor":
        prediction = predict_changes(shape, setting.list_size, trials=effort, seed=seed)
        return {"mean": prediction.mean_changes, "error": prediction.standard_error}
    code = stgen.StaircaseCode.from_shape(shape, WORST_CASE_SEED)
    if setting.method == "radius":
        return {"mean": covering_radius_bounds(code, effort).upper, "error": 0}
    decoder = FastListDecoder(setting.list_size)
    c0 = opponent.hard_word(code, decoder, effort)
    return {"mean": decoder.decode(code, c0).error.count(), "error": 0}


def _decode(
    setting: Setting, code: stgen.StaircaseCode, c0: bitarray, rng: random.Random
) -> tuple[bitarray | None, Measures]:
    L = setting.list_size
    if setting.method == "ldgm":
        return None, {"changes": ldgm.changes(code.n, code.k, rng)}
    if setting.method == "any radius":
        return None, {"changes": covering_radius_bounds(code).upper}
    if setting.method == "list":
        decoder = FastListDecoder(L, start_limit=2, round_limit=setting.round_limit)
        result = decoder.decode(code, c0)
        return result.error, {"changes": result.error.count(), **list_measures(result, L)}
    if setting.method == "guided":
        error = GuidedDecoder(L).decode(code, c0).error
        return error, {"changes": error.count()}
    costs = draw_costs(setting.method, code.n, rng)
    try:
        error = GuidedDecoder(L, costs).decode(code, c0).error
    except stgen.NotFoundError:
        return None, {"failed": 1}
    total = sum(costs[position] for position in error.search(1))
    return error, {"failed": 0, "ratio": total / least_cost(costs, code.n - code.k)}


def list_measures(result: stgen.ListResult, L: int) -> Measures:
    """How long the lists get, and how soon they shrink once the limit stops rising."""
    waits = _waits(result)
    short_waits = [wait for wait in waits if wait <= 2]
    return {
        "peak": max(result.list_sizes) / L,
        "repeated": float(_repeats_a_step(result, L)),
        "longest_wait": max(waits, default=0),
        "short_waits": len(short_waits) / len(waits) if waits else 1,
    }


def _repeats_a_step(result: stgen.ListResult, L: int) -> bool:
    """Whether a limit rose by more than the length of the list before it called for."""
    sizes = result.list_sizes
    limits = result.weight_limits
    for i in range(1, len(sizes)):
        planned = limits[i - 1] + 1 if sizes[i - 1] < L else limits[i - 1]
        if limits[i] > planned:
            return True
    return False


def _waits(result: stgen.ListResult) -> list[int]:
    """Proposition 2's s, for each stretch of steps with the same limit."""
    sizes = result.list_sizes
    limits = result.weight_limits
    waits = []
    waiting = False
    for i in range(1, len(sizes)):
        if limits[i] > limits[i - 1]:
            continue
        starts_stretch = i == 1 or limits[i - 1] > limits[i - 2]
        if starts_stretch:
            waits.append(0)
            waiting = True
        if sizes[i] < sizes[i - 1]:
            waiting = False
        if waiting:
            waits[-1] += 1
    return waits


def draw_costs(profile: str, n: int, rng: random.Random) -> list[float]:
    """Uniform on (0, 1); its square; or 1, with 30% of the positions forbidden."""
    if profile == "forbidden":
        forbidden = set(rng.sample(range(n), round(_FORBIDDEN_SHARE * n)))
        return [math.inf if position in forbidden else 1 for position in range(n)]
    return [rng.random() ** _COST_EXPONENTS[profile] for _ in range(n)]


def least_cost(costs: list[float], bits: int) -> float:
    """The rate-distortion bound."""
    groups = [([cost], 1) for cost in costs if cost < math.inf]
    return ideal.bound(groups, bits, tolerance=1e-4)
