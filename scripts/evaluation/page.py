"""Fills the tables of results.md, each between a pair of marker comments."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from evaluation import baselines, claims, plan
from evaluation.baselines import QUOTED
from evaluation.data import Results
from evaluation.ldgm import DEGREES
from evaluation.plan import LIST_SIZES, MAIN, Setting, least_changes
from stgen import StaircaseCode
from stgen.cli.files import write_bytes
from stgen.extensions import covering_radius_bounds

Rows = Iterator[Sequence[object]]


def filled(results: Results, template: str) -> str:
    """The page with every table made anew."""

    def fill(match: re.Match[str]) -> str:
        return f"<!-- {match[1]} -->\n{markdown(_TABLES[match[1]](results))}\n<!-- end -->"

    return re.sub(r"<!-- (\w+) -->\n.*?<!-- end -->", fill, template, flags=re.DOTALL)


def write(results: Results, template: Path, target: Path) -> None:
    """Write the filled page."""
    write_bytes(str(target), filled(results, template.read_text(encoding="utf-8")).encode())


def markdown(rows: Iterable[Sequence[object]]) -> str:
    """A table whose first row is its heading."""
    heading, *body = rows
    lines = [heading, ["---"] * len(heading), *body]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def _algorithm2(results: Results) -> Rows:
    yield "preset", "bound", *(f"L = {L}" for L in LIST_SIZES), "L = 256, w_b = 1"
    for p in QUOTED:
        settings = [*(Setting(p, "list", L) for L in LIST_SIZES), Setting(p, round_limit=1)]
        yield p, f"{least_changes(p):.2f}", *(results.of(s).text() for s in settings)


def _distance(results: Results) -> Rows:
    yield "preset", "R_a, estimated", "the code's gap: R_a less the bound", "the decoder's gap"
    for p in QUOTED:
        R_a, guided = results.of(Setting(p, "distance")), results.of(Setting(p, "guided", 1024))
        yield p, R_a.text(), f"{R_a.mean - least_changes(p):.1f}", f"{guided.mean - R_a.mean:.1f}"


def _worst_case(results: Results) -> Rows:
    yield (
        "preset",
        "R is at least",
        "R is at most",
        "e is at least",
        "most changes found for Algorithm 2",
        "upper bound at D = 16, mean of 8 seeds",
        "its standard deviation",
    )
    for p in QUOTED:
        code = StaircaseCode.from_preset(p, plan.WORST_CASE_SEED)
        lower = covering_radius_bounds(code, lookahead=0).lower
        upper = round(results.of(Setting(p, "radius")).mean)
        efficiency = math.floor(100 * (code.n - code.k) / upper) / 100
        hardest = round(results.of(Setting(p, "opponent")).mean)
        by_seed = results.of(Setting(p, "any radius"))
        deviation = by_seed.error * math.sqrt(by_seed.trials)
        yield (
            p,
            lower,
            upper,
            f"{efficiency:.2f}",
            hardest,
            f"{by_seed.mean:.1f}",
            f"{deviation:.1f}",
        )


def _guided(results: Results) -> Rows:
    yield "preset", "GuidedDecoder, list 1024", "STC, height 12", "height 10", "height 7"
    for p, quoted in QUOTED.items():
        yield (
            p,
            results.of(Setting(p, "guided", 1024)).text(),
            quoted.stc_12,
            quoted.stc_10,
            quoted.stc_7,
        )


def _ldgm(results: Results) -> Rows:
    yield "code or decoder", "n", *(f"k/n = {rate}" for rate in DEGREES)
    for n in 1000, 1500, 10_000:
        for method, name in ({"ldgm": "LDGM"} | (claims.DECODERS if n < 10_000 else {})).items():
            yield name, n, *(results.efficiency(s).text() for s in plan.at_ldgm_rates(n, method))


def _costs(results: Results) -> Rows:
    yield "costs", "GuidedDecoder, list 1024", "its failures", "STC, height 12", "height 10"
    names = "uniform on (0, 1)", "the square of that", "1, with 30% of positions forbidden"
    for name, profile in zip(names, plan.COST_PROFILES, strict=True):
        ratio, failed = (results.of(Setting(MAIN, profile, 1024), m) for m in ("ratio", "failed"))
        stc = (f"{value:.3f}" for value in baselines.STC_COST_RATIOS[profile][::-1])
        yield name, ratio.text(3), f"{failed.mean * failed.trials:.0f} of {failed.trials}", *stc


def _other_sizes(results: Results) -> Rows:
    yield "size", "bound", "Algorithm 2", "GuidedDecoder"
    for size in plan.OTHER_SIZES:
        cells = (results.of(Setting(size, method)).text() for method in ("list", "guided"))
        yield size, f"{least_changes(size):.2f}", *cells


_TABLES: dict[str, Callable[[Results], Rows]] = {
    "algorithm2": _algorithm2,
    "guided": _guided,
    "distance": _distance,
    "worst_case": _worst_case,
    "ldgm": _ldgm,
    "costs": _costs,
    "other_sizes": _other_sizes,
    "claims": claims.rows,
}
