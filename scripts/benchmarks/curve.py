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
    algorithm2 = []
    guided = []
    for setting, (changes, ms) in results.items():
        if setting.preset != MAIN or setting.with_costs:
            continue
        if setting.lookahead:
            guided.append((ms, changes.mean))
        else:
            algorithm2.append((ms, changes.mean))

    def content(axes: Axes) -> None:
        plots.plot_points(axes, algorithm2, "Algorithm 2", plots.BLUE, "s-")
        plots.plot_points(axes, guided, "guided decoder", plots.RED, "o-")
        if peers:
            _draw_peers(axes, peers)
        bound = float(bounds.least_mean_changes(*n_and_k(MAIN)))
        axes.axhline(bound, color="black", label="finite-length bound")
        axes.set(title="494 message bits in 1001 cover bits, in C", xscale="log")
        axes.set(xlabel="milliseconds per block", ylabel="mean changes (fewer is better)")
        axes.xaxis.set_major_formatter("{x:g}")

    plots.save(content, path)


def _draw_peers(axes: Axes, peers: Sequence[Sequence[str]]) -> None:
    labels = [label for label, _, _ in peers]
    xs = [float(ms) for _, _, ms in peers]
    ys = [float(changes) for _, changes, _ in peers]
    axes.plot(xs, ys, "^:", color=plots.GREEN, label="STC")
    for label, x, y in zip(labels, xs, ys, strict=True):
        axes.annotate(label, (x, y), xytext=(6, 2), textcoords="offset points", fontsize=8)
