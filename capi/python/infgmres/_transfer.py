"""A solution as a transfer function of Laplace's s."""

import ctypes
from typing import TYPE_CHECKING

import numpy as np

from ._arrays import Array, Reals, flags, pointer
from ._errors import Error, InputError, check
from ._library import lib

if TYPE_CHECKING:
    from ._solution import Solution


def _served(solution: "Solution", mu: complex | None) -> tuple[Array, bool]:
    """The first and last target of the basis that serves mu, and whether it warned of others."""
    point = None if mu is None else np.array([mu], complex)
    rank, ends, status = ctypes.byref(ctypes.c_int64()), np.empty(2, complex), 0

    def read() -> int:
        nonlocal status
        arrays = pointer(ends), None, None, None
        status = lib.infgmres_solution_reduced(
            solution._handle, pointer(point), rank, *arrays, flags(ends)
        )
        return min(status, 0)

    solution._call(read)
    return ends, status > 0


def _band(solution: "Solution") -> Array:
    """The outermost targets. A basis tells only its own, so this walks outward through them."""
    ends, several = _served(solution, None)
    for side in (0, 1) if several else ():
        outward = (ends[1] - ends[0] or ends[0] or 1) * (2 * side - 1)
        reach = 1e-3
        while reach < 1e9:
            try:
                found = _served(solution, ends[side] + reach * outward)[0]
            except Exception:  # a coefficient need not exist past the band
                break
            beyond = ((found - ends[side]) / outward).real
            if beyond.max() > 0:
                ends[side], reach = found[beyond.argmax()], 1e-3
            else:
                reach *= 2
    return ends


class Transfer:
    """H(s) for Im s >= 0, with a column for each row and load. H(conj s) is taken as conj H(s).

    Nothing here warns: a value that misses a tolerance matters only as far as a signal excites it.
    """

    def __init__(self, solution: "Solution", s_per_mu: complex) -> None:
        if not 0 < abs(s_per_mu) < np.inf:
            raise InputError(f"s_per_mu is {s_per_mu}, but must be finite and not 0")
        self.solution, self.s_per_mu = solution, s_per_mu
        self.of_outputs = bool(solution._size(b"outputs"))
        self.curves = solution.rows * solution.columns
        ends = s_per_mu * _band(solution)
        if ends[0] == ends[1]:
            raise InputError("a transient needs a band: solve with interval=(0, highest)")
        if np.ptp(ends.imag) <= np.ptp(ends.real):
            raise InputError(
                f"s = s_per_mu * mu runs from {ends[0]:.3g} to {ends[1]:.3g}, but must run along "
                "the imaginary axis: give 2j * pi for hertz, and 1j for radians a second"
            )
        self._mirrored = ends.imag.sum() < 0
        lowest, self.highest = sorted(-ends.imag if self._mirrored else ends.imag)
        self.lowest = max(lowest, 0.0)

    def _mu(self, s: Array) -> Array:
        return np.asarray((s.conj() if self._mirrored else s) / self.s_per_mu, complex)

    def __call__(self, s: Array) -> tuple[Array, Reals]:
        """H and its relative error, which is 1 where nothing is known."""
        below = s.imag < self.lowest
        try:
            values, errors = self._evaluate(s)
        except Exception:
            if not below.any():
                raise
            # A coefficient, such as a table, ends with the band.
            values, errors = self._evaluate(np.where(below, 1j * self.lowest * (1 + 1e-12), s))
            errors[below] = 1
        # Far from the band, an estimate of the error means little.
        errors[s.imag < self.lowest - (self.highest - self.lowest) / 10] = 1
        return values, errors

    def _evaluate(self, s: Array) -> tuple[Array, Reals]:
        x, mu = self.solution, self._mu(s)
        values = np.empty((len(s), x.columns, x.rows), complex)
        errors = np.empty((len(s), x.columns, x.rows if self.of_outputs else 1))
        whole, each = (None, pointer(errors)) if self.of_outputs else (pointer(errors), None)
        at = x._handle, len(mu), pointer(mu)
        x._call(
            lambda: min(lib.infgmres_solution_evaluate(*at, pointer(values), None, flags(mu)), 0)
        )
        x._call(lambda: min(lib.infgmres_solution_error(*at, whole, each, flags(mu)), 0))
        unknown = ~np.isfinite(values)
        values[unknown] = 0
        errors = np.where(unknown, 1, np.fmin(errors, 1))
        values = values.conj() if self._mirrored else values
        return values.reshape(len(s), -1), errors.reshape(len(s), -1)

    def continues_to(self, s: Array, tolerance: float) -> bool:
        """Whether H is analytic on this line Re s > 0, and real where that meets the real axis.

        That fails for abs(mu), for most tables, for a constant loss factor and for a black box.
        """
        around = self._mu(s)[:, None] + 1e-3 * s[0].real / self.s_per_mu * 1j ** np.arange(4)
        try:
            f = np.concatenate(self.solution.coefficients(around), axis=-1)
            values, errors = self._evaluate(np.r_[s[0].real, s[len(s) // 2]])
        except Exception:  # a user's function may take only real numbers
            return False
        along, across = f[:, 0] - f[:, 2], f[:, 1] - f[:, 3]
        allowed = tolerance / 10 * abs(along) + 1e-14 * abs(f[:, 0])
        cauchy_riemann = (abs(along + 1j * across) <= allowed).all()
        real = abs(values[0].imag).max() <= tolerance * abs(values[0]).max()
        return bool(cauchy_riemann and real and errors.min() < 1)

    def growth(self) -> float:
        """The largest real part of a pole that the solution resolves."""
        x, modes, count = self.solution, ctypes.c_void_p(), ctypes.c_int64()
        try:
            x._call(lambda: min(lib.infgmres_solution_modes(x._handle, 0, ctypes.byref(modes)), 0))
            check(lib.infgmres_modes_values(modes, b"pole", 0, None, ctypes.byref(count)))
            parts = np.empty((2, count.value))
            for name, part in zip((b"pole", b"pole_imag"), parts, strict=True):
                into = len(part), pointer(part), ctypes.byref(count)
                check(lib.infgmres_modes_values(modes, name, *into))
        except Error:  # the tests of causality remain
            return -np.inf
        finally:
            lib.infgmres_modes_destroy(modes)
        return float((self.s_per_mu * (parts[0] + 1j * parts[1])).real.max(initial=-np.inf))
