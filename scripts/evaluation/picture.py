"""The README's picture: a staircase matrix, and Algorithm 2's list growing along it."""

from pathlib import Path

from matplotlib.figure import Figure

import stgen
from evaluation import plots
from stgen.bits import indicator
from stgen.construction import stairs


def draw(path: Path) -> None:
    """Decode one word of a small code with L = 32."""
    code = stgen.StaircaseCode.from_shape([(6, 1)] + [(1, 1)] * 39, b"picture")
    c0 = indicator(code.n, range(code.k, code.n, 3))
    sizes = stgen.ListDecoder(32).decode(code, c0).list_sizes
    figure = Figure(figsize=(7.5, 3.5), layout="constrained")
    matrix, lists = figure.subplots(1, 2, width_ratios=[2, 3])
    matrix.imshow([row.tolist() for row in code.P], cmap="Blues", vmax=1.3)
    edge = [(columns.start - 0.5, rows.stop - 0.5) for rows, columns in stairs(code.shape)]
    matrix.step(*zip(*edge, strict=True), where="post", color=plots.RED)
    matrix.text(3, 38, "only zeros")
    matrix.set(title="the matrix P", xlabel="check", ylabel="information bit")
    lists.bar(range(len(sizes)), sizes, color=plots.BLUE)
    lists.axhline(32, color=plots.RED, label="L: below it, one more change is allowed")
    lists.set(title="the list, stair by stair", xlabel="check", ylabel="entries", ylim=(0, 62))
    lists.legend(fontsize=9, loc="upper right")
    plots.write(figure, path)
