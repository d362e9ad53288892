"""The four plots of the paper's section 4, and changes against the list size."""

import io
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from evaluation import baselines
from evaluation.data import Z_95, Results
from evaluation.plan import MAIN, SWEEP, Setting, at_ldgm_rates, least_changes, n_and_k, r_alg
from stgen import bounds, tables
from stgen.cli.files import write_bytes

# The presets come in pairs of one rate: n ≈ 1000, and then n ≈ 1500.
SHORT = list(tables.TABLE_2)[0::2]
LONG = list(tables.TABLE_2)[1::2]

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"


def draw_all(results: Results, folder: Path) -> None:
    """Write one PNG per plot."""
    for draw in comparison, lengths, theory, round_limits, list_sizes:
        name = draw.__name__.replace("_", "-")
        save(partial(draw, results=results), folder / f"{name}.png")


def save(draw: Callable[[Axes], None], path: Path) -> None:
    """Draw one plot, with its grid and legend, into a PNG file."""
    figure = Figure(figsize=(7.5, 4.8), layout="constrained")
    axes = figure.add_subplot()
    draw(axes)
    axes.grid(alpha=0.25)
    axes.legend(fontsize=9)
    write(figure, path)


def write(figure: Figure, path: Path) -> None:
    """Save a figure as a PNG file."""
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110, metadata={"Software": None})
    write_bytes(str(path), image.getvalue())


def plot_points(
    axes: Axes, points: Sequence[tuple[float, float]], label: str, colour: str, style: str
) -> None:
    """Draw one series of (x, y) pairs."""
    xs = [x for x, _ in points]
    ys = [y for _, y in points]
    axes.plot(xs, ys, style, color=colour, label=label, markersize=5)


def comparison(axes: Axes, results: Results) -> None:
    """Plot 1."""
    _frame(axes, "St-Gen codes at n ≈ 1500 against other codes")
    _curve(axes, LONG, least_changes, "finite-length bound", "grey", "--")
    guided = [Setting(p, "guided", 1024) for p in LONG]
    _measured(axes, results, guided, "GuidedDecoder, list 1024", RED, "o-")
    _curve(axes, LONG, lambda p: baselines.QUOTED[p].stc_12, "STC, height 12 (quoted)", GREEN, "^:")
    _measured(axes, results, map(Setting, LONG), "Algorithm 2, L = 256", BLUE, "s-")
    long_codes = at_ldgm_rates(10_000)
    _measured(axes, results, long_codes, "our LDGM codes, n = 10,000", SKY, "P-")
    _ldgm_families(axes, results, long_codes)
    _golay_family(axes)
    _hamming_codes(axes)
    _bds_codes(axes)
    axes.set_ylim(bottom=1.9)  # Room for the legend.


def _ldgm_families(axes: Axes, results: Results, settings: Iterable[Setting]) -> None:
    points = []
    for setting in settings:
        n, k = n_and_k(setting.code)
        changes = results.of(setting).mean
        for doublings in 1, 2:
            points.append(baselines.point(n, k, changes, doublings))
    plot_points(axes, points, "their stego-code families (computed)", SKY, "x")


def _golay_family(axes: Axes) -> None:
    code = baselines.golay()
    changes = float(baselines.mean_changes(code, radius=3))
    points = [baselines.point(code.n, code.k, changes, doublings) for doublings in range(3)]
    plot_points(axes, points, "Golay code and its stego-code family", PURPLE, "D-.")


def _hamming_codes(axes: Axes) -> None:
    points = []
    for r in range(2, 6):
        code = baselines.hamming(r)
        changes = float(baselines.mean_changes(code, radius=1))
        points.append(baselines.point(code.n, code.k, changes))
    plot_points(axes, points, "Hamming codes", ORANGE, "v-.")


def _bds_codes(axes: Axes) -> None:
    codes = [baselines.bds(a=2, radius=2), baselines.bds(a=2, radius=3)]
    xs, lows, highs = zip(*codes, strict=True)
    axes.vlines(xs, lows, highs, "black", lw=3, label="BDS codes (from parameters, not run)")


def lengths(axes: Axes, results: Results) -> None:
    """Plot 2."""
    _frame(axes, "St-Gen codes and our LDGM codes, by length")
    _measured(axes, results, at_ldgm_rates(10_000), "LDGM, n = 10,000", SKY, "P-")
    for n, presets, line in [(1500, LONG, "-"), (1000, SHORT, ":")]:
        guided = [Setting(p, "guided", 1024) for p in presets]
        _measured(axes, results, guided, f"GuidedDecoder, list 1024, n ≈ {n}", RED, "o" + line)
        literal = map(Setting, presets)
        _measured(axes, results, literal, f"Algorithm 2, L = 256, n ≈ {n}", BLUE, "s" + line)
        _measured(axes, results, at_ldgm_rates(n), f"LDGM, n = {n}", GREEN, "^" + line)
    axes.set_ylim(3.5, 6.2)


def theory(axes: Axes, results: Results) -> None:
    """Plot 3."""
    _frame(axes, "Theorem 1 against measurement, n ≈ 1500, L = 256")
    _curve(axes, LONG, lambda p: r_alg(p, 256), "Theorem 1", PURPLE, "D--")
    _measured(axes, results, map(Setting, LONG), "measured", BLUE, "s-")
    _curve(axes, LONG, lambda p: results.of(Setting(p, "predictor")).mean, "predictor", ORANGE, "x")


def round_limits(axes: Axes, results: Results) -> None:
    """Plot 4."""
    _frame(axes, "The round limit, n ≈ 1500, L = 256")
    _measured(axes, results, map(Setting, LONG), "$w_b$ = 2", BLUE, "s-")
    _measured(axes, results, [Setting(p, round_limit=1) for p in LONG], "$w_b$ = 1", ORANGE, "o--")


def list_sizes(axes: Axes, results: Results) -> None:
    """Changes against L."""
    for method, label, colour, style in [
        ("list", "Algorithm 2", BLUE, "s-"),
        ("predictor", "predictor of Algorithm 2", ORANGE, "x"),
        ("guided", "GuidedDecoder", RED, "o-"),
    ]:
        sizes = [L for L in (*SWEEP, 16384) if Setting(MAIN, method, L) in results]
        figures = [results.of(Setting(MAIN, method, L)) for L in sizes]
        means = [figure.mean for figure in figures]
        if method == "predictor":
            errors = None
            layer = 4  # Above the curve that it predicts.
        else:
            errors = [Z_95 * figure.error for figure in figures]
            layer = 2
        axes.errorbar(
            sizes, means, errors, fmt=style, color=colour, label=label, markersize=5, zorder=layer
        )
    axes.plot(
        sizes, [r_alg(MAIN, L) for L in sizes], "D--", color=PURPLE, label="Theorem 1", markersize=4
    )
    axes.axhline(
        baselines.QUOTED[MAIN].stc_12, color=GREEN, linestyle=":", label="STC, height 12 (quoted)"
    )
    axes.axhline(least_changes(MAIN), color="black", label="finite-length bound")
    axes.set_xscale("log", base=2)
    axes.set_xticks(sizes, labels=map(str, sizes))
    axes.set(
        title="494 message bits in 1001 cover bits",
        xlabel="list size L",
        ylabel="mean changes (fewer is better)",
    )


def _frame(axes: Axes, title: str) -> None:
    left, right = 1.4, 5.2
    steps_per_unit = 20
    steps = round((right - left) * steps_per_unit)
    xs = [left + i / steps_per_unit for i in range(steps + 1)]
    axes.plot(xs, [bounds.efficiency_bound(1 / x) for x in xs], color="black", label="bound (1)")
    axes.set(title=title, xlim=(left, right), ylim=(2.5, 6.6))
    axes.set(xlabel="1/α, cover bits per message bit", ylabel="efficiency, message bits per change")


def _curve(
    axes: Axes,
    presets: list[str],
    changes: Callable[[str], float],
    label: str,
    colour: str,
    style: str,
) -> None:
    xs = []
    ys = []
    for preset in presets:
        n, k = n_and_k(preset)
        xs.append(float(1 / bounds.rate(n, k)))
        ys.append(bounds.efficiency(n, k, changes(preset)))
    axes.plot(xs, ys, style, color=colour, label=label, markersize=5, zorder=3)


def _measured(
    axes: Axes, results: Results, settings: Iterable[Setting], label: str, colour: str, style: str
) -> None:
    figures = {setting.code: results.of(setting) for setting in settings}
    _curve(axes, list(figures), lambda p: figures[p].mean, label, colour, style)
    for preset, figure in figures.items():
        n, k = n_and_k(preset)
        margin = Z_95 * figure.error
        low = (n - k) / (figure.mean + margin)
        high = (n - k) / (figure.mean - margin)
        axes.vlines(n / (n - k), low, high, color=colour)
