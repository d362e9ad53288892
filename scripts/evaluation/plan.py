"""Which experiments are run, and how often."""

from dataclasses import dataclass
from functools import cache

from evaluation.ldgm import DEGREES
from stgen import bounds, construction, tables
from stgen.checks import Shape
from stgen.extensions import fast_theorem1, shape_for_size

MAIN = "1001-507"
LIST_SIZES = (64, 256, 1024)
SWEEP = (16, 32, 64, 128, 256, 512, 1024, 2048, 4096)
COST_PROFILES = ("uniform", "square", "forbidden")
OTHER_SIZES = ("1000:50", "1000:100", "1000:700", "1000:800")
ONE_CALL = ("predictor", "distance", "radius", "opponent")
"""The methods that run once. Their count is their effort: the trials of a simulation, the
look-ahead of the bounds on the radius, or the opponent's beam."""
WORST_CASE_SEED = b"example"
"""That of the codes whose radius is bounded, and for which hard words are sought."""


@dataclass(frozen=True)
class Setting:
    """A code, named as a preset or as "n:bits", and a way to find its changes."""

    code: str
    method: str = "list"
    """"list" (Algorithm 2), "guided", a cost profile, or one of `ONE_CALL`. "any radius" bounds
    the radius of a fresh code, and "ldgm" puts an LDGM code of the same size in its place."""
    list_size: int = 256
    round_limit: int = 2

    def __str__(self) -> str:
        return f"{self.code} {self.method} L={self.list_size} wb={self.round_limit}"


def shape_of(code: str) -> Shape:
    """The shape that a setting's code names."""
    if code in tables.TABLE_2:
        return tables.TABLE_2[code]
    n, bits = map(int, code.split(":"))
    return shape_for_size(n, bits)


def n_and_k(code: str) -> tuple[int, int]:
    """The length and the dimension of a code."""
    return construction.n_and_k(shape_of(code))


def least_changes(code: str) -> float:
    """The finite-length bound."""
    return float(bounds.least_mean_changes(*n_and_k(code)))


@cache
def r_alg(preset: str, list_size: int) -> int:
    """Theorem 1's estimate, which every preset has."""
    estimate = fast_theorem1.estimate(shape_of(preset), list_size).r_alg
    assert estimate is not None
    return estimate


def at_ldgm_rates(n: int, method: str = "ldgm") -> list[Setting]:
    """A method at length n and each rate that has an LDGM code."""
    L = 1024 if method == "guided" else 256
    settings = []
    for rate in DEGREES:
        k = round(n * rate)
        settings.append(Setting(f"{n}:{n - k}", method, L))
    return settings


def full() -> dict[Setting, int]:
    """The trials of each setting."""
    plan = {}
    for L in SWEEP:
        plan[Setting(MAIN, "list", L)] = 100
        plan[Setting(MAIN, "guided", L)] = 100
        plan[Setting(MAIN, "predictor", L)] = 1000
    for preset in tables.TABLE_2:
        for L in LIST_SIZES:
            plan[Setting(preset, "list", L)] = 300
            plan[Setting(preset, "predictor", L)] = 1000
        plan[Setting(preset, round_limit=1)] = 100
        plan[Setting(preset, "guided", 1024)] = 60
        plan[Setting(preset, "distance")] = 200
        plan[Setting(preset, "radius")] = 20
        plan[Setting(preset, "any radius")] = 8
        plan[Setting(preset, "opponent")] = 300
    for size in OTHER_SIZES:
        plan[Setting(size)] = 60
        plan[Setting(size, "guided")] = 60
    for profile in COST_PROFILES:
        plan[Setting(MAIN, profile, 1024)] = 100
    plan[Setting(MAIN, "guided", 64)] = 300
    plan[Setting(MAIN, "guided", 1024)] = 300
    plan[Setting(MAIN, "guided", 16384)] = 60
    for n, trials in [(10_000, 20), (1500, 30), (1000, 40)]:
        for setting in at_ldgm_rates(n):
            plan[setting] = trials
    for n in 1500, 1000:
        for setting in at_ldgm_rates(n, "list"):
            plan[setting] = 100
        for setting in at_ldgm_rates(n, "guided"):
            plan[setting] = 30
    return plan


def quick() -> dict[Setting, int]:
    """Every step of the full run at next to no precision."""
    cheap = ("list", *ONE_CALL)
    plan = {}
    for setting in full():
        if setting.list_size <= 1024:
            plan[setting] = 2 if setting.method in cheap else 1
    return plan
