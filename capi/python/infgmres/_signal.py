"""A signal in time, and Laplace's transform between it and a line of values of s."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import make_interp_spline
from scipy.signal import zoom_fft

from ._arrays import Array, Reals, numbers
from ._errors import InputError

Curve: TypeAlias = Callable[[Reals], Array]

_FADE = 250  # a continuation lasts this many radians of the highest frequency


def _reals(name: str, values: object) -> Reals:
    array = numbers(name, values)
    if array.dtype.kind == "c" or not np.isfinite(array).all():
        raise InputError(f"{name} must be real and finite")
    return array


def spline(times: Reals, values: Array, degree: int = 5) -> Curve:
    return make_interp_spline(times, values, k=min(degree, len(times) - 1))


def step_for(highest: float) -> float:
    """With eight samples a period, a spline has five digits."""
    return np.pi / 4 / highest


class Signal:
    """The user's signal, with time counted from the first of the times. It is zero before.

    Attributes:
        vagueness: How far the samples leave it open between them, over its peak.
    """

    def __init__(self, times: ArrayLike, signal: ArrayLike | Callable[[Reals], ArrayLike]) -> None:
        given = _reals("times", times)
        if given.ndim != 1 or len(given) < 2 or not (np.diff(given) > 0).all():
            raise InputError("times must be a list of two or more numbers that rise")
        self.times = given - given[0]
        self.duration = float(self.times[-1])

        def matched(values: object, t: Reals) -> Reals:
            array = _reals("the signal", values)
            if array.shape not in (t.shape, ()):
                raise InputError(f"the signal has the shape {array.shape}, but needs {t.shape}")
            return np.broadcast_to(array, t.shape)

        self.at: Curve
        self.vagueness = 0.0
        if callable(signal):
            self.at = lambda t: matched(signal(given[0] + t), t)
        else:
            samples = matched(signal, given)
            self.at = spline(self.times, samples)
            between = (self.times[1:] + self.times[:-1]) / 2
            rougher = spline(self.times, samples, 3 if len(given) > 5 else 1)
            gap = abs(self.at(between) - rougher(between)).max()
            self.vagueness = float(gap / (abs(samples).max() or 1))

    def continuation(self, highest: float) -> Curve:
        """A way to fade out after the last time that adds no frequency above the highest.

        The future cannot change the response so far, but an abrupt end would leave the band. This
        is the mean of a Gaussian process with that band, given the signal's last stretch.
        """

        def covariance(t: Reals, known: Reals) -> Array:
            radians = highest * (t[:, None] - known)
            return np.asarray(
                np.sinc(0.9 / np.pi * radians) * np.exp(-((5 * radians / _FADE) ** 2) / 2)
            )

        known = -100 / highest * np.linspace(0, 1, 160) ** 2
        past = np.maximum(self.duration + known, 0)
        values = self.at(past) * (self.duration + known >= 0)
        weights = np.linalg.solve(covariance(known, known) + 1e-9 * np.eye(len(known)), values)
        later = np.linspace(0, _FADE / highest, 2 * _FADE)
        return spline(self.duration + later, covariance(later, known) @ weights)


@dataclass(frozen=True)
class Line:
    """The points s = shift + i omega that give a response times exp(-shift t), up to its echoes.

    The echoes are a period apart. Half steps in omega keep clear of s = 0.
    """

    shift: float
    period: float
    highest: float

    @property
    def count(self) -> int:
        return round(self.highest * self.period / (2 * np.pi))

    @property
    def spacing(self) -> float:
        return self.highest / self.count

    @property
    def s(self) -> Array:
        return self.shift + 1j * self.spacing * (np.arange(self.count) + 0.5)

    def transform(self, step: float, samples: Reals) -> Array:
        """The integral of u exp(-s t), by the trapezoidal rule from t = 0."""
        damped = step * samples * np.exp(-self.shift * step * np.arange(len(samples)))
        damped[0] /= 2
        omega = [self.spacing / 2, self.highest + self.spacing / 2]
        return np.asarray(zoom_fft(damped, omega, self.count, fs=2 * np.pi / step))

    def damped_inverse(self, spectra: Array, grid: Reals) -> Reals:
        """y exp(-shift t) on an even grid, for each column."""
        span, rate = [grid[0], grid[-1]], 2 * np.pi / self.spacing
        half_step = np.exp(-0.5j * self.spacing * grid)[:, None] * self.spacing / np.pi
        blocks = np.array_split(spectra, -(-spectra.shape[1] // 64), axis=1)
        sums = (zoom_fft(y.conj(), span, len(grid), fs=rate, endpoint=True, axis=0) for y in blocks)
        return np.hstack([(half_step * y).real for y in sums])


class Sampled:
    """A signal and its continuation on even grids, for frequencies up to the highest.

    Attributes:
        grid: The times for a response. They start before 0, where it should be at rest.
        line: A line on which echoes are negligible, even if the response never dies away.
        onset: The time before which the signal is negligible.
        outside: The peak of the signal's part above the highest frequency.
    """

    def __init__(self, signal: Signal, highest: float, tolerance: float) -> None:
        end, fade = signal.duration, _FADE / highest
        steps = max(int(np.ceil(end / step_for(highest))), 16)
        self.grid = end / steps * np.arange(-(steps // 2), steps + 1, dtype=np.float64)
        period = 8 * end + 2 * fade
        self.line = Line(np.log(1e3 / tolerance) / period, period, highest)

        # Finer than the given times, so that what they show is not aliased into the band.
        fine = np.linspace(0, end, 2 * max(steps, len(signal.times) - 1) + 1)
        self._step = float(fine[1])
        if fade > 2**22 * self._step:
            raise InputError(f"the times span {end:.3g}, far less than a period in the band")
        during = signal.at(fine)
        later = signal.continuation(highest)(np.arange(end + self._step, end + fade, self._step))
        self._samples = np.concatenate([during, later])

        # An irrational offset finds a tone that the even grids alias.
        checked = np.concatenate([signal.times, fine[:-1] + 0.618034 * self._step])
        values = signal.at(checked)
        self.peak = float(abs(values).max())
        self.onset = float(fine[np.argmax(abs(during) > 1e-3 * tolerance * self.peak)])
        inside = self.line.damped_inverse(self.spectrum(self.line), self.grid)[:, 0]
        inside *= np.exp(self.line.shift * self.grid)
        self.outside = float(abs(spline(self.grid, inside)(checked) - values).max())

    def spectrum(self, line: Line) -> Array:
        return line.transform(self._step, self._samples)[:, None]
