"""A reduced model as a state-space model."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import scipy.linalg

from ._arrays import Array
from ._errors import InputError, warn
from ._reduced import Reduced

if TYPE_CHECKING:
    from ._solution import Solution

_ROUNDING = 1e-11
_FAR = 1e9  # a pole this many times above the band acts as a constant


class StateSpace(NamedTuple):
    """The outputs are C (s I - A)^-1 B + D, with a column for each load."""

    A: Array
    B: Array
    C: Array
    D: Array


def _powers(values: Array, t: Array, degree: int, complaint: str) -> Array:
    """c with values[j] = sum_p t[j]^p c[p]. Parts that are rounding errors are made zero."""
    vandermonde = np.vander(t, degree + 1, increasing=True)
    c = np.linalg.lstsq(vandermonde, values, rcond=None)[0]
    noise = _ROUNDING * abs(values).max(axis=0)
    if not (abs(vandermonde @ c - values) <= noise).all():
        raise InputError(f"there is no state-space model, since {complaint}")
    return np.asarray(c.real * (abs(c.real) > noise) + 1j * c.imag * (abs(c.imag) > noise))


def _first_order(g: Array, b: Array, c: Array, shift: float) -> tuple[Array, Array, Array]:
    """M, B and C with c (g0 + t g1 + t^2 g2)^-1 b = C (I + (t - shift) M)^-1 B."""
    lu = scipy.linalg.lu_factor(g[0] + shift * g[1] + shift**2 * g[2])
    m, b = scipy.linalg.lu_solve(lu, g[1] + shift * g[2]), scipy.linalg.lu_solve(lu, b)
    if not g[2].any():
        return m, b, c
    # The state is y and t y / shift.
    top = np.hstack([m, shift * scipy.linalg.lu_solve(lu, g[2])])
    m = np.vstack([top, top - np.eye(*top.shape) / shift])
    return m, np.vstack([b, b]), np.hstack([c, 0 * c])


def _standard_form(m: Array, b: Array, c: Array, shift: float) -> StateSpace:
    """Splits off the eigenvalues of M that are nearly 0, as a singular mass matrix gives them."""
    kind = "complex" if np.iscomplexobj(m) else "real"
    schur, z, size = scipy.linalg.schur(  # type: ignore[call-overload]
        m, kind, sort=lambda x, y=0: abs(x + 1j * y) * _FAR > 1
    )
    b, c = z.conj().T @ b, c @ z
    kept, rest = slice(size), slice(size, None)
    coupling = np.zeros_like(schur[kept, rest])
    if coupling.size:
        coupling = scipy.linalg.solve_sylvester(
            schur[kept, kept], -schur[rest, rest], -schur[kept, rest]
        )
    inverse = np.linalg.inv(schur[kept, kept])
    return StateSpace(
        shift * np.eye(size) - inverse,
        inverse @ (b[kept] - coupling @ b[rest]),
        c[:, kept],
        (c[:, kept] @ coupling + c[:, rest]) @ b[rest],
    )


def _check(system: StateSpace, solution: "Solution", model: Reduced, s_per_mu: complex) -> None:
    first, last = model.ends
    # Irrational places meet no pole of an undamped model, and some lie near each end.
    places = 0.618034 ** np.array([1, 2, 4, 8, 16, 32])
    worst = 0.0
    for mu in first + (last - first) * np.r_[places, 1 - places[2:5]]:
        f, g = solution.coefficients(mu)
        y = np.linalg.solve(np.tensordot(f, model.matrices, 1), np.tensordot(g, model.loads, 1))
        states = np.linalg.solve(s_per_mu * mu * np.eye(len(system.A)) - system.A, system.B)
        if size := float(np.linalg.norm(expected := model.basis @ y)):
            misfit = float(np.linalg.norm(system.C @ states + system.D - expected))
            worst = max(worst, misfit / size)
    if not worst <= solution.error_tolerance:
        warn(
            f"the state-space model is off by {worst:.2g}: the response may grow with s, which "
            "C (s I - A)^-1 B + D cannot. Use the matrices of solution.reduced() instead",
            "accuracy",
        )


def state_space(solution: "Solution", s_per_mu: complex, mu: complex | None) -> StateSpace:
    if not 0 < abs(s_per_mu) < np.inf:
        raise InputError(f"s_per_mu is {s_per_mu}, but must be finite and not 0")
    model = solution.reduced(mu)
    nearest, farthest = sorted(model.ends, key=abs)
    farthest = farthest or 1
    unit = abs(s_per_mu * farthest)  # t = s / unit
    mus = farthest * np.linspace(0.25, 1, 7)
    f, g = solution.coefficients(mus)
    t = s_per_mu * mus / unit
    terms = np.tensordot(_powers(f, t, 2, "A is not linear or quadratic in mu"), model.matrices, 1)
    loads = np.tensordot(_powers(g, t, 0, "b depends on mu")[0], model.loads, 1)
    if not (terms.imag.any() or loads.imag.any()):
        terms, loads = terms.real, loads.real

    # On the positive axis, a stable model has no pole.
    shift = 0.707107 * np.sqrt(abs(nearest / farthest) or 1e-2)
    a, b, c, d = _standard_form(*_first_order(terms, loads, model.basis, shift), shift)
    system = StateSpace(unit * a, unit * b, c, d)
    _check(system, solution, model, s_per_mu)
    return system
