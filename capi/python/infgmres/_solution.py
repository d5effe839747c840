"""The function x(mu)."""

import ctypes
import os
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    Array,
    Matrix,
    Reals,
    columns,
    flags,
    numbers,
    one_load_dropped,
    pointer,
    real_if_possible,
    row_numbers,
    text,
)
from ._callbacks import Function
from ._calls import Handle
from ._errors import InputError, check
from ._files import file_name
from ._gradients import gradient, sensitivity
from ._library import lib
from ._modes import Modes, find_modes
from ._problem import Problem
from ._quadratic import Quadratic
from ._reduced import Reduced, reduced
from ._state_space import StateSpace, one_complex, state_space

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FilePath: TypeAlias = str | os.PathLike[str]
Sampler: TypeAlias = Callable[[object, int, object, object, object, int], int]


class Solution(Handle):
    """x(mu), cheap to evaluate at any mu. It never changes, and threads may share it.

    A result has the shape of mu, then an axis for the rows where it has one, then an axis for the
    loads if there are several. So with one load, `solution(mus)[j]` is the vector x(mus[j]).
    """

    _functions: dict[str, tuple[Function, bool]]

    def __init__(self) -> None:
        raise TypeError("a Solution comes from infgmres.solve, a Solver or infgmres.load")

    def __repr__(self) -> str:
        rows = f"{self.rows} {'outputs' if self._size(b'outputs') else 'rows'}"
        return f"<infgmres.Solution: {rows}, {self.columns} loads, rank {self.rank}>"

    def _size(self, name: bytes) -> int:
        return int(self._read(lib.infgmres_solution_get_int, name, ctypes.c_int64))

    def _real(self, name: bytes) -> float:
        return float(self._read(lib.infgmres_solution_get_real, name, ctypes.c_double))

    @property
    def rows(self) -> int:
        return self._size(b"rows")

    @property
    def own_rows(self) -> range:
        """The rows of x that it holds: all, unless it is a part of a distributed solution."""
        return range(first := self._size(b"first_row"), first + self.rows)

    @property
    def output_labels(self) -> tuple[str, ...]:
        """Those of the declared outputs. One that has none has an empty one."""
        read, label = lib.infgmres_solution_output_label, ctypes.c_char_p()
        labels = []
        for output in range(self._size(b"output_count")):
            check(read(self._handle, output, ctypes.byref(label)))
            labels.append((label.value or b"").decode(errors="replace"))
        return tuple(labels)

    @property
    def columns(self) -> int:
        """The number of loads."""
        return self._size(b"columns")

    @property
    def rank(self) -> int:
        """The number of vectors in the basis."""
        return self._size(b"rank")

    @property
    def pieces(self) -> int:
        return self._size(b"pieces")

    @property
    def tolerance(self) -> float:
        return self._real(b"tolerance")

    @property
    def error_tolerance(self) -> float:
        return self._real(b"error_tolerance")

    def _sample(self, sampler: Sampler, mu: Array, x: Array | None, residual: Array | None) -> None:
        arrays = pointer(mu), pointer(x), pointer(residual)
        self._call(lambda: sampler(self._handle, mu.size, *arrays, flags(mu)))

    def _vectors(self, sampler: Sampler, mu: ArrayLike) -> Array:
        def compute(points: Array) -> Array:
            x = np.empty((*points.shape, self.columns, self.rows), points.dtype)
            self._sample(sampler, points, x, None)
            return one_load_dropped(x, -2)

        points = numbers("mu", mu)
        if self._size(b"complex"):
            return compute(points.astype(complex))
        return real_if_possible(compute, points)

    def __call__(self, mu: ArrayLike) -> Array:
        """x(mu), real if it can be. Warns where it misses a tolerance."""
        return self._vectors(lib.infgmres_solution_evaluate, mu)

    def derivative(self, mu: ArrayLike) -> Array:
        """dx/dmu. Warns where its estimated error is above error_tolerance."""
        return self._vectors(lib.infgmres_solution_derivative, mu)

    def residual(self, mu: ArrayLike) -> Reals:
        """|b - A(mu) x| / |b|, without forming x."""
        points = numbers("mu", mu).astype(complex)
        residual = np.empty((*points.shape, self.columns))
        self._sample(lib.infgmres_solution_evaluate, points, None, residual)
        return one_load_dropped(residual)

    def norm(self, mu: ArrayLike) -> Reals:
        """The 2-norm of the whole x, without forming it."""
        points = numbers("mu", mu)
        norm = np.empty((*points.shape, self.columns))
        self._sample(lib.infgmres_solution_norm, points, norm, None)
        return one_load_dropped(norm)

    def error(self, mu: ArrayLike) -> Reals:
        """The estimated relative error of the whole x, or inf where there is no estimate."""
        points = numbers("mu", mu)
        error = np.empty((*points.shape, self.columns))
        self._sample(lib.infgmres_solution_error, points, error, None)
        return one_load_dropped(error)

    def output_error(self, mu: ArrayLike) -> Reals:
        """The estimated relative error of each output, in the shape of the outputs' values."""
        points = numbers("mu", mu)
        error = np.empty((*points.shape, self.columns, self._size(b"output_count")))
        self._sample(lib.infgmres_solution_error, points, None, error)
        return one_load_dropped(error, -2)

    @cached_property
    def outputs(self) -> "Solution":
        """A small solution whose rows are the outputs that were declared before solving."""
        return new_solution(lambda made: lib.infgmres_solution_outputs(self._handle, made), self)

    @cached_property
    def adjoint(self) -> "Solution":
        """After a solve with adjoint=1: w(mu), with A(mu).T @ w = c for each declared output."""
        return new_solution(lambda made: lib.infgmres_solution_adjoint(self._handle, made), self)

    def sensitivity(self, mu: ArrayLike, constant: str) -> Array:
        """The derivative of the outputs in a named constant, in their shape. Needs adjoint=1."""
        return sensitivity(self, mu, constant)

    def gradient(
        self,
        mu: ArrayLike,
        weights: ArrayLike,
        term: int | None = None,
        pattern: "Matrix | None" = None,
        *,
        rhs_term: int | None = None,
    ) -> Any:
        """The gradient of sum(weights * outputs(mu)), without conjugation. Needs adjoint=1.

        With `term`, counted from 0, it is a sparse matrix with the derivative in each entry of that
        term that `pattern` stores. With `rhs_term`, it is that in each entry of those loads.
        """
        return gradient(self, mu, weights, term, pattern, rhs_term)

    def project(self, c: Matrix) -> "Solution":
        """A small solution whose values are c.T @ x(mu), without conjugation."""
        vectors = columns("c", c, self.rows)
        return new_solution(
            lambda made: lib.infgmres_solution_project(
                self._handle, len(vectors), pointer(vectors), flags(vectors), made
            ),
            self,
        )

    def select(self, rows: ArrayLike) -> "Solution":
        """A small solution whose values are x(mu)[rows]."""
        chosen = row_numbers(rows, self._size(b"global_rows"))
        return new_solution(
            lambda made: lib.infgmres_solution_select(
                self._handle, len(chosen), pointer(chosen), 0, made
            ),
            self,
        )

    def quadratic(self, q: Matrix) -> Quadratic:
        """The function mu -> x^H q x for each load, with no work of size n at each mu."""
        return Quadratic(self, q)

    def _outputs_or_rows(self) -> "Solution":
        return self.outputs if self._size(b"output_count") and not self._size(b"outputs") else self

    def modes(
        self,
        *,
        tolerance: float | None = None,
        shapes: bool = True,
        s_per_mu: complex | None = None,
    ) -> Modes:
        """The resonances in and near the band whose residuals are within the tolerance, 1e-4.

        It warns if that leaves out a peak of the response. The time factor is exp(s t) with
        s = s_per_mu * mu, as 1j or -1j give it. Without that it is inferred, with a warning if
        that is a guess.
        """
        return find_modes(self, float(tolerance or 0), shapes, s_per_mu)

    def coefficients(self, mu: ArrayLike) -> tuple[Array, Array]:
        """Those of A and those of b, each with the shape of mu and then an axis for the terms."""
        points = numbers("mu", mu)
        f, g = (np.empty((*points.shape, self._size(n)), complex) for n in (b"terms", b"rhs_terms"))
        self._sample(lib.infgmres_solution_coefficients, points, f, g)
        return f, g

    def reduced(self, mu: complex | None = None) -> Reduced:
        """The reduced model that serves mu. Without mu, it warns if none serves all targets."""
        return reduced(self, mu)

    def state_space(
        self, s_per_mu: complex, mu: complex | None = None, *, tolerance: float | None = None
    ) -> StateSpace:
        """A small model (A, B, C, D) from the loads to the outputs, or to x if there are none.

        Laplace's variable is s = s_per_mu * mu: give 2j * pi for hertz, and 1j for radians a
        second. The model is real, stable and, at ports, passive where the response is, and warns
        where it misses the tolerance, which is error_tolerance unless it is given. With mu, its
        band is only that of reduced(mu).
        """
        return state_space(self, s_per_mu, mu, float(tolerance or 0))

    def spice(
        self,
        path: FilePath,
        s_per_mu: complex,
        ports: Sequence[str] | None = None,
        *,
        name: str | None = None,
        tolerance: float | None = None,
    ) -> None:
        """Writes that model as a subcircuit, which is named after the file unless it has a name.

        Load j is the current into port j, and output j is its voltage.
        """
        names = (
            [ports] if isinstance(ports, str) else [] if ports is None else list(map(str, ports))
        )
        if spaced := [port for port in names if " " in port]:
            raise InputError(f"the port {spaced[0]!r} is no name in SPICE, since it holds a space")
        arguments = (
            file_name(path),
            one_complex("s_per_mu", s_per_mu),
            float(tolerance or 0),
            text("name", name or ""),
            text("ports", " ".join(names)),
        )
        self._call(lambda: lib.infgmres_solution_spice(self._handle, *arguments))

    def transient(
        self,
        times: ArrayLike,
        signal: ArrayLike | Callable[[Reals], ArrayLike],
        s_per_mu: complex,
        *,
        tolerance: float | None = None,
    ) -> Reals:
        """The outputs, or x if there are none, for the loads times a signal, from rest at times[0].

        The signal is its values at the times, or a function of an array of times. Laplace's
        variable is s = s_per_mu * mu. It warns of an error above the tolerance times an output's
        peak: by default 1e-3, or error_tolerance if that is larger.
        """
        from ._transient import transient  # scipy.signal is slow to import

        return transient(self._outputs_or_rows(), times, signal, s_per_mu, tolerance)

    def plot(
        self,
        mus: ArrayLike,
        *,
        labels: Sequence[str] | None = None,
        xlabel: str = "μ",
        ylabel: str = "Magnitude",
        log_mu: bool = False,
        title: str | None = None,
    ) -> "Figure":
        """Magnitude, phase and estimated error of the outputs against mu. Needs matplotlib."""
        from ._plot import plot

        return plot(self._outputs_or_rows(), mus, labels, xlabel, ylabel, log_mu, title)

    def save(self, path: FilePath) -> None:
        """Writes a file that every language of infgmres reads."""
        self._call(lambda: lib.infgmres_solution_save(self._handle, file_name(path)))

    def __reduce__(self) -> tuple[Any, ...]:
        with tempfile.TemporaryDirectory() as folder:
            self.save(path := Path(folder, "solution"))
            return self._restore, (path.read_bytes(), self._functions)

    @staticmethod
    def _restore(saved: bytes, functions: dict[str, tuple[Function, bool]]) -> Any:
        problem = Problem(1)
        for name, (function, is_series) in functions.items():
            (problem.define_series if is_series else problem.define)(name, function)
        with tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "solution")).write_bytes(saved)
            return load(path, problem)

    def __copy__(self) -> "Solution":
        return self

    def __deepcopy__(self, memo: object) -> "Solution":
        return self


class _Source(Protocol):
    _callbacks: list[object]
    _functions: dict[str, tuple[Function, bool]]


def new_solution(create: Callable[[object], int], source: _Source) -> Solution:
    """The solution that create(address) makes. It may call the functions of `source`."""
    solution = Solution.__new__(Solution)
    Handle.__init__(solution, lib.infgmres_solution_destroy, source._callbacks)
    solution._functions = dict(source._functions)
    solution._call(lambda: create(ctypes.byref(solution._handle)))
    return solution


def join(solutions: Iterable[Solution]) -> Solution:
    """One solution from several bands of one problem, or from a distributed one's parts."""
    given = list(solutions)
    if not given or not all(isinstance(each, Solution) for each in given):
        raise InputError("join needs a list of solutions, with at least one")
    handles = (ctypes.c_void_p * len(given))(*(each._handle for each in given))
    # The result takes its coefficients from one of them.
    source = SimpleNamespace(
        _callbacks=[entry for each in given for entry in each._callbacks],
        _functions=given[0]._functions,
    )
    return new_solution(lambda made: lib.infgmres_solution_join(len(given), handles, made), source)


def load(path: FilePath, functions: Problem | Mapping[str, Function] | None = None) -> Any:
    """Reads a saved Solution or Family.

    No file can hold Python functions. If the coefficients call any, give them by name, or give a
    problem that defines them.
    """
    if isinstance(functions, Problem):
        problem = functions
    else:
        problem = Problem(1)
        for name, function in (functions or {}).items():
            problem.define(name, function)
    with problem._lock:
        read = lib.infgmres_solution_load_with_functions
        try:
            return new_solution(lambda made: read(file_name(path), problem._handle, made), problem)
        except InputError as refusal:
            if refusal.status != "parameter":
                raise
        from ._family import load_family  # which is built on this module

        return load_family(path, problem)
