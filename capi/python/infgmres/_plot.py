"""Response plots."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Reals, numbers
from ._errors import InputError
from ._solution import Solution

try:
    import matplotlib.pyplot as plt
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine
    from matplotlib.lines import Line2D
except ImportError as fault:
    raise ImportError("plotting needs matplotlib: pip install matplotlib") from fault

_MOST_CURVES = 64
_LABELS_IN_A_COLUMN = 24
# Each round through the colours takes the next pattern.
_DASHES = [(), (4, 1.5), (1, 1), (5, 1, 1, 1), (9, 2), (1, 3), (5, 1, 1, 1, 1, 1)]


def _broken_at_wraps(along: Reals, degrees: Reals) -> tuple[Reals, Reals]:
    """Where the phase wraps, the curve runs to one edge, breaks, and returns from the other."""
    j = np.flatnonzero(abs(np.diff(degrees)) > 180)
    edge = np.copysign(180, degrees[j])
    leaving, entering = abs(edge - degrees[j]), abs(edge + degrees[j + 1])
    share = leaving / np.maximum(leaving + entering, np.finfo(float).tiny)
    crossing = along[j] + share * (along[j + 1] - along[j])
    places, gap = np.repeat(j + 1, 3), np.column_stack([edge, np.nan * edge, -edge])
    return np.insert(along, places, np.repeat(crossing, 3)), np.insert(degrees, places, gap.ravel())


def _add_legend(figure: Figure, lines: Sequence[Line2D], labels: Sequence[str]) -> None:
    """Widens the figure by a strip for it: it covers nothing, and the axes keep their size."""
    columns = -(-len(labels) // _LABELS_IN_A_COLUMN)
    legend = figure.legend(
        lines,
        labels,
        loc="upper right",
        ncols=columns,
        frameon=False,
        fontsize="small",
        handlelength=3,
    )
    width = figure.get_figwidth()
    widened = width + legend.get_window_extent().width / figure.dpi + 0.1
    figure.set_figwidth(widened)
    figure.set_layout_engine(ConstrainedLayoutEngine(rect=(0, 0, width / widened, 1)))


def plot(
    solution: Solution,
    mus: ArrayLike,
    labels: Sequence[str] | None,
    xlabel: str,
    ylabel: str,
    log_mu: bool,
    title: str | None,
) -> Figure:
    rows, loads = solution.rows, solution.columns
    if rows * loads > _MOST_CURVES:
        raise InputError(
            f"{rows} rows and {loads} loads give over {_MOST_CURVES} curves: "
            "plot solution.select(rows) or solution.project(c)"
        )
    if labels is None:
        labels = [
            (name or f"output {row}") + (f", load {load}" if loads > 1 else "")
            for row, name in enumerate(solution.output_labels or [""] * rows)
            for load in range(loads)
        ]
    elif len(labels) != rows * loads:
        raise InputError(f"there are {rows * loads} curves, but {len(labels)} labels")
    points = numbers("mus", mus).ravel()
    if np.ptp(points.real) and np.ptp(points.imag):
        raise InputError("a plot needs values of mu on a line along the real or the imaginary axis")
    along = points.imag if np.ptp(points.imag) else points.real
    curves = solution.select(np.arange(rows))
    values = curves(points).reshape(len(points), -1)
    errors = curves.output_error(points).reshape(len(points), -1)

    figure, (size, phase, error) = plt.subplots(
        3, sharex=True, figsize=(7, 6), height_ratios=[3, 1.4, 1.4], layout="constrained"
    )
    colours = plt.rcParams["axes.prop_cycle"].by_key().get("color", ["black"])
    for j, label in enumerate(labels):
        turn, colour = divmod(j, len(colours))
        style = {"color": colours[colour], "linestyle": (0, _DASHES[turn % len(_DASHES)])}
        size.semilogy(along, abs(values[:, j]), label=label, linewidth=1.2, **style)
        phase.plot(*_broken_at_wraps(along, np.angle(values[:, j], deg=True)), linewidth=1, **style)
        error.semilogy(along, np.maximum(errors[:, j], np.finfo(float).eps), linewidth=1, **style)
    error.axhline(solution.error_tolerance, color="black", linestyle="--", linewidth=0.8)
    size.set(ylabel=ylabel, title=title or "")
    phase.set(ylabel="Phase (°)", yticks=[-180, -90, 0, 90, 180])
    error.set(ylabel="Estimated error", xlabel=xlabel, xscale="log" if log_mu else "linear")
    for axes in (size, phase, error):
        axes.grid(alpha=0.3)
        axes.margins(x=0)
    figure.align_ylabels()
    if len(labels) > 1 or any(solution.output_labels):
        _add_legend(figure, size.lines, labels)
    return figure
