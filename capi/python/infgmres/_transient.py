"""The response in time, as the inverse Laplace transform of H(s) U(s).

Where H continues to the right of the imaginary axis, a line there serves even undamped and free
systems. Otherwise the axis itself is sampled ever more finely. Either way, a response that is right
is at rest before its cause, which checks the result.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Reals, one_load_dropped
from ._errors import InputError, warn
from ._signal import Line, Sampled, Signal, spline
from ._transfer import Transfer

if TYPE_CHECKING:
    from ._solution import Solution

_FEW_VALUES = 2**12  # of s: so many are taken without asking whether the signal needs them
_MOST_VALUES = 2**17
_MOST_NUMBERS = 2**24  # values times curves
_KAISER = 14  # that window's beta: its spectrum falls to 2e-5
_VISIBLE = 1e-3  # of the response to it, well above that


@dataclass
class _Response:
    """Values on the signal's grid, and doubts as shares of each curve's peak."""

    line: Line
    values: Reals
    peaks: Reals
    inexact: Reals  # from the solution's error in the band
    below: Reals  # and below it
    early: Reals
    unsettled: Reals

    def doubt(self) -> float:
        return float(np.max([self.inexact, self.below, self.early, self.unsettled]))

    def not_causal(self, outside: Reals | float, tolerance: float) -> Reals:
        """What is early, unless a fault that is warned of explains it: each shows there too."""
        others = np.maximum(np.max([self.inexact, self.below, self.unsettled], axis=0), outside)
        return np.where((others > tolerance) & (self.early < 10 * others), 0, self.early)


def _sizes(transfer: Transfer, values: Array) -> Reals:
    """An output is judged by itself, unless it is zero to rounding. A whole x is judged as one."""
    sizes = values.reshape(transfer.solution.columns, -1)
    floor = sizes.max(axis=1, keepdims=True) * (1e-10 if transfer.of_outputs else 1)
    return np.asarray(np.maximum(sizes, np.maximum(floor, np.finfo(float).tiny)).ravel())


def _respond(transfer: Transfer, signal: Sampled, line: Line) -> _Response:
    spectra, errors = transfer(line.s)
    spectra *= signal.spectrum(line)
    damped = line.damped_inverse(spectra, signal.grid)
    undamping = np.exp(line.shift * signal.grid)[:, None]
    values = damped * undamping
    # An output that the signal has not reached by the last time is judged by what is to come.
    to_come = abs(np.fft.ifft(spectra, axis=0)).max(axis=0) * line.highest / np.pi
    peaks = _sizes(transfer, np.maximum(abs(values[signal.grid >= 0]).max(axis=0), to_come / 10))
    # What shows before the onset is as large after it, where undamping magnifies it.
    early = abs(damped[signal.grid < signal.onset]).max(axis=0) * undamping[-1] / peaks
    norms = _sizes(transfer, np.linalg.norm(spectra, axis=0))
    errors *= abs(spectra)
    low = line.s.imag < transfer.lowest
    inexact, below = (np.linalg.norm(errors[part], axis=0) / norms for part in (~low, low))
    return _Response(line, values, peaks, inexact, below, early, unsettled=0 * early)


def _on_the_axis(transfer: Transfer, signal: Sampled, tolerance: float, most: int) -> _Response:
    """Doubles the period until the echoes no longer change the response."""
    line = Line(0, signal.line.period / 2, signal.line.highest)
    response = _respond(transfer, signal, line)
    while True:
        line, previous = Line(0, 2 * line.period, line.highest), response
        response = _respond(transfer, signal, line)
        change = abs(response.values - previous.values).max(axis=0) / response.peaks
        enough = np.maximum(tolerance / 2, (response.inexact + response.below) / 10)
        response.unsettled = np.where(change <= enough, 0, change)
        if not response.unsettled.any() or 2 * line.count > most:
            return response


def _best_response(transfer: Transfer, signal: Sampled, tolerance: float, most: int) -> _Response:
    if not transfer.continues_to(signal.line.s, tolerance):
        return _on_the_axis(transfer, signal, tolerance, most)
    shifted = _respond(transfer, signal, signal.line)
    largest = shifted.peaks.argmax()
    if shifted.not_causal(signal.outside / signal.peak, tolerance)[largest] <= tolerance:
        return shifted
    # A table is analytic only piece by piece.
    on_axis = _on_the_axis(transfer, signal, tolerance, min(most, 4 * signal.line.count))
    return min(shifted, on_axis, key=_Response.doubt)


def _sampled(transfer: Transfer, signal: Signal, tolerance: float, most: int) -> Sampled:
    """Up to the top of the band or, if that takes many values, as high as the signal needs."""
    count = min(_FEW_VALUES, most)
    while True:
        highest = min(transfer.highest, 2 * np.pi * count / (8 * signal.duration))
        sampled = Sampled(signal, highest, tolerance)
        count *= 2
        resolved = sampled.outside <= tolerance / 100 * sampled.peak
        if resolved or highest == transfer.highest or count > most:
            return sampled


def _grows_quickly(transfer: Transfer, duration: float) -> bool:
    """Whether a Kaiser pulse of some length has a response before it.

    That finds poles far to the right of the band, which are not among the modes, and which hide
    in the rise of a slower signal.
    """
    slower = np.zeros(transfer.curves)
    lengths = max(int(np.log(transfer.highest * duration) / np.log(4)), 1) + 1
    for highest in transfer.highest / 4.0 ** np.arange(lengths)[::-1]:
        half = _KAISER / highest  # the pulse lasts from -half to half
        s = Line(0.35 / half, 40 * half, highest).s
        if not transfer.continues_to(s, _VISIBLE):
            continue
        spectra, errors = transfer(s)
        root = np.sqrt(_KAISER**2 + (s * half) ** 2)
        spectra *= (np.sinh(root) / root)[:, None]
        before = np.exp(np.outer(-half * np.linspace(1, 3, 30), 1j * s.imag))
        early = abs((before @ spectra).real).max(axis=0) - (errors * abs(spectra)).sum(axis=0)
        # The echo of a late arrival looks early too, but is tiny beside a slower response.
        sizes = _sizes(transfer, abs(spectra).sum(axis=0))
        if slower.any() and (early > _VISIBLE * np.maximum(sizes, slower)).any():
            return True
        slower = sizes
    return False


def _worst(transfer: Transfer, sizes: Reals, tolerance: float) -> str:
    missed = np.count_nonzero(sizes > tolerance)
    if not transfer.of_outputs or missed == len(sizes):
        return "the transient"
    load, output = divmod(int(sizes.argmax()), transfer.solution.rows)
    of_load = f", load {load}" if transfer.solution.columns > 1 else ""
    return f"{missed} of {len(sizes)} transients are in doubt: that of output {output}{of_load}"


def _doubts(
    transfer: Transfer, signal: Signal, sampled: Sampled, response: _Response, tolerance: float
) -> list[str]:
    line, per_mu = response.line, abs(transfer.s_per_mu)
    above = np.geomspace(0.9 * line.highest, (1 - 1e-12) * transfer.highest, 32)
    gain = abs(transfer(line.shift + 1j * above)[0]).max(axis=0) / response.peaks
    outside = sampled.outside * np.maximum(1 / sampled.peak, gain)
    if line.highest == transfer.highest:
        too_high = "outside the band, above |mu| = {:.3g}: widen the band, or smooth the signal"
    else:
        too_high = "above |mu| = {:.3g}, too high for so long a time: take fewer times or outputs"
    early = response.not_causal(outside, tolerance)
    causes = {
        "the signal has content " + too_high.format(line.highest / per_mu): outside,
        f"the signal has content outside the band, below |mu| = {transfer.lowest / per_mu:.3g}: "
        "solve from 0": response.below,
        "the signal's samples are too far apart: give more, or a function": np.array(
            [signal.vagueness]
        ),
        "the solution is not accurate at all frequencies of the signal: solve on an interval, "
        "with a smaller error_tolerance": response.inexact,
        "the response dies away too slowly to be resolved: the system is free, or too lightly "
        "damped": response.unsettled,
        "the response starts before its cause, as it does with a loss factor, a table that is not "
        "causal, an unstable system, or an output that is mere noise": early,
    }
    doubts = [
        f"{_worst(transfer, sizes, tolerance)} may be off by {sizes.max():.2g} of its peak, "
        f"since {cause}"
        for cause, sizes in causes.items()
        if not sizes.max() <= tolerance
    ]
    grows = transfer.growth() > max(line.shift, tolerance / signal.duration)
    if grows or _grows_quickly(transfer, signal.duration):
        doubts.append(
            "the system is unstable, and the transient lacks the part that grows. If it should be "
            "stable, check the sign of s_per_mu"
        )
    return doubts


def transient(
    solution: "Solution",
    times: ArrayLike,
    signal: ArrayLike | Callable[[Reals], ArrayLike],
    s_per_mu: complex,
    tolerance: float | None,
) -> Reals:
    if tolerance is None:
        tolerance = max(1e-3, solution.error_tolerance)
    elif not 0 < tolerance < 1:
        raise InputError(f"tolerance is {tolerance}, but must be between 0 and 1")
    given, transfer = Signal(times, signal), Transfer(solution, s_per_mu)
    most = min(_MOST_VALUES, _MOST_NUMBERS // transfer.curves)
    if most < _FEW_VALUES / 8:
        raise InputError(
            f"{solution.rows} rows and {solution.columns} loads are too many for a transient: "
            "take that of solution.select(rows) or solution.project(c)"
        )
    sampled = _sampled(transfer, given, tolerance, most)
    values = np.zeros((len(given.times), transfer.curves))
    if sampled.peak:
        response = _best_response(transfer, sampled, tolerance, most)
        for doubt in _doubts(transfer, given, sampled, response, tolerance):
            warn(doubt, "accuracy")
        values = spline(sampled.grid, response.values)(given.times)
    return one_load_dropped(values.reshape(-1, solution.columns, solution.rows), -2)
