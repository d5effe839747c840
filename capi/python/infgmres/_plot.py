"""Response plots."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import numbers
from ._errors import InputError
from ._solution import Solution

try:
    import matplotlib.pyplot as plt
    from matplotlib.figure import Figure
except ImportError as fault:
    raise ImportError("plotting needs matplotlib: pip install matplotlib") from fault

_MOST_CURVES = 64
_MOST_LABELS = 10


def plot(
    solution: Solution,
    mus: ArrayLike,
    labels: Sequence[str] | None,
    xlabel: str,
    ylabel: str,
    log_mu: bool,
) -> Figure:
    rows, loads = solution.rows, solution.columns
    if rows * loads > _MOST_CURVES:
        raise InputError(
            f"{rows} rows and {loads} loads give over {_MOST_CURVES} curves: "
            "plot solution.select(rows) or solution.project(c)"
        )
    if labels is None:
        labels = [
            f"output {row}" + (f", load {load}" if loads > 1 else "")
            for row in range(rows)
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
    for curve, label in zip(abs(values).T, labels, strict=True):
        size.semilogy(along, curve, label=label, linewidth=1.2)
    phase.plot(along, np.angle(values, deg=True), linewidth=1)
    error.semilogy(along, np.maximum(errors, np.finfo(float).eps), linewidth=1)
    error.axhline(solution.error_tolerance, color="black", linestyle="--", linewidth=0.8)
    size.set(ylabel=ylabel)
    phase.set(ylabel="Phase (°)", yticks=[-180, -90, 0, 90, 180])
    error.set(ylabel="Estimated error", xlabel=xlabel, xscale="log" if log_mu else "linear")
    for axes in (size, phase, error):
        axes.grid(alpha=0.3)
        axes.margins(x=0)
    if 1 < len(labels) <= _MOST_LABELS:
        size.legend()
    return figure
