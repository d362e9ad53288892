"""The plot of changes against time."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib.axes import Axes

from benchmarks.c_port import Setting
from evaluation import plots
from evaluation.data import Figure
from evaluation.plan import MAIN, n_and_k
from stgen import bounds


def draw(
    path: Path, results: Mapping[Setting, tuple[Figure, float]], peers: Sequence[Sequence[str]]
) -> None:
    """Plot the C port on the main preset, and peers, each a label, mean changes and ms."""
    plain = {s: result for s, result in results.items() if s.preset == MAIN and not s.with_costs}

    def content(axes: Axes) -> None:
        for label, guided, colour, style in [
            ("Algorithm 2", False, plots.BLUE, "s-"),
            ("guided decoder", True, plots.RED, "o-"),
        ]:
            points = [(ms, f.mean) for s, (f, ms) in plain.items() if bool(s.lookahead) == guided]
            axes.plot(*zip(*points, strict=True), style, color=colour, label=label, markersize=5)
        if peers:
            points = [(float(ms), float(changes)) for _, changes, ms in peers]
            axes.plot(*zip(*points, strict=True), "^:", color=plots.GREEN, label="STC")
            for (label, _, _), point in zip(peers, points, strict=True):
                axes.annotate(label, point, (6, 2), textcoords="offset points", fontsize=8)
        bound = float(bounds.least_mean_changes(*n_and_k(MAIN)))
        axes.axhline(bound, color="black", label="finite-length bound")
        axes.set(title="494 message bits in 1001 cover bits, in C", xscale="log")
        axes.set(xlabel="milliseconds per block", ylabel="mean changes (fewer is better)")
        axes.xaxis.set_major_formatter("{x:g}")

    plots.save(content, path)
