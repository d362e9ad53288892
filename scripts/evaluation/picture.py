"""The README's picture: a staircase matrix, and Algorithm 2's list growing along it."""

from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

import stgen
from evaluation import plots
from stgen.bits import indicator
from stgen.construction import stairs

_LIST_SIZE = 32


def draw(path: Path) -> None:
    """Decode one word of a small code."""
    code = stgen.StaircaseCode.from_shape([(6, 1)] + [(1, 1)] * 39, b"picture")
    c0 = indicator(code.n, range(code.k, code.n, 3))
    sizes = stgen.ListDecoder(_LIST_SIZE).decode(code, c0).list_sizes
    figure = Figure(figsize=(7.5, 3.5), layout="constrained")
    matrix, lists = figure.subplots(1, 2, width_ratios=[2, 3])
    _draw_matrix(matrix, code)
    _draw_lists(lists, sizes)
    plots.write(figure, path)


def _draw_matrix(axes: Axes, code: stgen.StaircaseCode) -> None:
    axes.imshow([row.tolist() for row in code.P], cmap="Blues", vmax=1.3)
    # A cell is centred on its index, so its border is half a unit away.
    lefts = [columns.start - 0.5 for _, columns in stairs(code.shape)]
    bottoms = [rows.stop - 0.5 for rows, _ in stairs(code.shape)]
    axes.step(lefts, bottoms, where="post", color=plots.RED)
    axes.text(3, 38, "only zeros")
    axes.set(title="the matrix P", xlabel="check", ylabel="information bit")


def _draw_lists(axes: Axes, sizes: Sequence[int]) -> None:
    axes.bar(range(len(sizes)), sizes, color=plots.BLUE)
    axes.axhline(_LIST_SIZE, color=plots.RED, label="L: below it, one more change is allowed")
    axes.set(title="the list, stair by stair", xlabel="check", ylabel="entries", ylim=(0, 62))
    axes.legend(fontsize=9, loc="upper right")
