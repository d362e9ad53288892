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
        name = match[1]
        rows = _TABLES[name](results)
        return f"<!-- {name} -->\n{markdown(rows)}\n<!-- end -->"

    return re.sub(r"<!-- (\w+) -->\n.*?<!-- end -->", fill, template, flags=re.DOTALL)


def write(results: Results, template: Path, target: Path) -> None:
    """Write the filled page."""
    text = filled(results, template.read_text(encoding="utf-8"))
    write_bytes(str(target), text.encode())


def markdown(rows: Iterable[Sequence[object]]) -> str:
    """A table whose first row is its heading."""
    heading, *body = rows
    rule = ["---"] * len(heading)
    return "\n".join(_markdown_row(row) for row in [heading, rule, *body])


def _markdown_row(row: Sequence[object]) -> str:
    return "| " + " | ".join(str(cell) for cell in row) + " |"


def _algorithm2(results: Results) -> Rows:
    yield "preset", "bound", *(f"L = {L}" for L in LIST_SIZES), "L = 256, w_b = 1"
    for p in QUOTED:
        settings = [Setting(p, "list", L) for L in LIST_SIZES]
        settings.append(Setting(p, round_limit=1))
        cells = [results.of(setting).text() for setting in settings]
        yield p, f"{least_changes(p):.2f}", *cells


def _distance(results: Results) -> Rows:
    yield "preset", "R_a, estimated", "the code's gap: R_a less the bound", "the decoder's gap"
    for p in QUOTED:
        R_a = results.of(Setting(p, "distance"))
        guided = results.of(Setting(p, "guided", 1024))
        code_gap = R_a.mean - least_changes(p)
        decoder_gap = guided.mean - R_a.mean
        yield p, R_a.text(), f"{code_gap:.1f}", f"{decoder_gap:.1f}"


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
        hundredths = math.floor(100 * (code.n - code.k) / upper)  # A lower bound rounds down.
        efficiency = hundredths / 100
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
        names = {"ldgm": "LDGM"}
        if n < 10_000:
            names.update(claims.DECODERS)
        for method, name in names.items():
            settings = plan.at_ldgm_rates(n, method)
            cells = [results.efficiency(setting).text() for setting in settings]
            yield name, n, *cells


def _costs(results: Results) -> Rows:
    yield "costs", "GuidedDecoder, list 1024", "its failures", "STC, height 12", "height 10"
    names = "uniform on (0, 1)", "the square of that", "1, with 30% of positions forbidden"
    for name, profile in zip(names, plan.COST_PROFILES, strict=True):
        setting = Setting(MAIN, profile, 1024)
        ratio = results.of(setting, "ratio")
        failed = results.of(setting, "failed")
        failures = f"{failed.mean * failed.trials:.0f} of {failed.trials}"
        stc_10, stc_12 = baselines.STC_COST_RATIOS[profile]
        yield name, ratio.text(3), failures, f"{stc_12:.3f}", f"{stc_10:.3f}"


def _other_sizes(results: Results) -> Rows:
    yield "size", "bound", "Algorithm 2", "GuidedDecoder"
    for size in plan.OTHER_SIZES:
        algorithm2 = results.of(Setting(size, "list"))
        guided = results.of(Setting(size, "guided"))
        yield size, f"{least_changes(size):.2f}", algorithm2.text(), guided.text()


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
