"""A run that can be inspected and resumed."""

import ctypes
import math
import operator
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial
from numbers import Complex, Real
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _callbacks
from ._arrays import Array, Matrix, Reals, compressed, flags, give_columns, numbers, pointer, text
from ._callbacks import Progress
from ._calls import Handle, call_with_callbacks, exiting_at_sigterm
from ._errors import InputError, check
from ._family import Family, Ranges, named_reals, new_family
from ._files import file_name
from ._library import lib
from ._problem import Form, Problem, give_matrix
from ._progress import reporter
from ._solution import FilePath, Solution, new_solution


class Option(NamedTuple):
    """An option, or a counter, which has no default and cannot be set."""

    name: str
    type: str
    default: str
    help: str


def options() -> dict[str, Option]:
    """The options and counters of a solver, by name."""
    found = []
    for index in range(lib.infgmres_option_count()):
        fields = [ctypes.c_char_p() for _ in Option._fields]
        check(lib.infgmres_option_describe(index, *map(ctypes.byref, fields)))
        found.append(Option(*((field.value or b"").decode() for field in fields)))
    return {option.name: option for option in found}


_TYPES = {option.name: option.type for option in options().values()}


class Solver(Handle):
    """A run on the problem as it is now. `solver[name]` is an option or a counter.

    `center` may be complex. `inner` may be a function `inner(sigma, rhs, tolerance)` that solves
    A(sigma) x = rhs to that relative residual, and returns x or (x, iterations). `transposed_inner`
    is such a function for A(sigma).T, which the adjoint of an unsymmetric problem needs beside it.
    """

    def __init__(self, problem: Problem, **options: Any) -> None:
        if not isinstance(problem, Problem):
            raise TypeError(f"a Solver is made from a Problem, not {type(problem).__name__}")
        self._lock = threading.RLock()
        self._has_checkpoint = False
        self._inner: object = None
        self._transposed_inner: object = None
        with problem._lock:
            super().__init__(lib.infgmres_solver_destroy, problem._callbacks)
            self._functions = dict(problem._functions)
            self._rows = problem.rows
            check(lib.infgmres_solver_create(problem._handle, ctypes.byref(self._handle)))
        # Setting center resets center_imag.
        for name in sorted(options, key=lambda name: name == "center_imag"):
            self[name] = options[name]

    def __repr__(self) -> str:
        return f"<infgmres.Solver: {self._rows} rows, {self['steps']} steps, rank {self['rank']}>"

    def __getitem__(self, name: str) -> Any:
        label = text("an option's name", name)
        with self._lock:
            if _TYPES.get(name) == "string":
                return self._read(lib.infgmres_solver_get_string, label, ctypes.c_char_p).decode()
            if _TYPES.get(name) == "int":
                return self._read(lib.infgmres_solver_get_int, label, ctypes.c_int64)
            value = self._read(lib.infgmres_solver_get_real, label, ctypes.c_double)
            if name == "center" and self["center_imag"]:
                return complex(value, self["center_imag"])
            return value

    def __setitem__(self, name: str, value: Any) -> None:
        label = text("an option's name", name)
        with self._lock:
            if name == "inner" and callable(value):
                self._set_inner(_callbacks.inner_solver(value, self._rows))
            elif name == "transposed_inner" and (value is None or callable(value)):
                entry = value and _callbacks.inner_solver(value, self._rows)
                check(lib.infgmres_solver_set_transposed_inner_callback(self._handle, entry, None))
                self._transposed_inner = entry
            elif isinstance(value, str):
                check(lib.infgmres_solver_set_string(self._handle, label, text(name, value)))
                if name == "inner":
                    self._set_inner(None)
            elif name == "center" and isinstance(value, Complex) and np.isfinite(complex(value)):
                check(lib.infgmres_solver_set_real(self._handle, label, float(value.real)))
                self["center_imag"] = value.imag
            elif isinstance(value, Real | np.bool_):
                check(lib.infgmres_solver_set_real(self._handle, label, float(value)))
            else:
                self[name]  # an unknown name is the first thing to report
                raise TypeError(f"the option {name} takes a real number or a string, not {value!r}")

    def _set_inner(self, entry: object) -> None:
        check(lib.infgmres_solver_set_inner_callback(self._handle, entry, None))
        self._inner = entry

    def _give_targets(self, give: Callable[[object, int, object, int], int], mus: object) -> None:
        points = numbers("mus", mus)
        with self._lock:
            self._call(lambda: give(self._handle, points.size, pointer(points), flags(points)))

    def _give_interval(self, give: Callable[[object, object, int], int], *ends: complex) -> None:
        pair = numbers("an interval", ends)
        if pair.shape != (2,):
            raise InputError("each end of an interval is one number")
        with self._lock:
            self._call(lambda: give(self._handle, pointer(pair), flags(pair)))

    def set_targets(self, mus: ArrayLike) -> None:
        """Replaces all targets and intervals by these values of mu. The basis is kept."""
        self._give_targets(lib.infgmres_solver_set_targets, mus)

    def add_targets(self, mus: ArrayLike) -> None:
        self._give_targets(lib.infgmres_solver_add_targets, mus)

    def set_interval(self, first: complex, last: complex) -> None:
        """Replaces all targets and intervals by the whole segment between two values of mu."""
        self._give_interval(lib.infgmres_solver_set_interval, first, last)

    def add_interval(self, first: complex, last: complex) -> None:
        self._give_interval(lib.infgmres_solver_add_interval, first, last)

    def set_outputs(self, c: "Matrix | None", labels: Sequence[str] | None = None) -> None:
        """Declares the outputs c.T @ x, each of which then meets error_tolerance by itself.

        Solutions and their files keep the labels, one for each output, and plots show them.
        """
        vectors: Any = np.empty((self._rows, 0)) if c is None else c
        with self._lock, self._labelling(labels, lambda: math.prod(np.shape(vectors)[1:])):
            calls = lib.infgmres_solver_set_outputs, lib.infgmres_solver_set_sparse_outputs
            dense, sparse = (partial(call, self._handle) for call in calls)
            check(give_columns(dense, sparse, "outputs", vectors, self._rows))

    @contextmanager
    def _labelling(self, labels: Sequence[str] | None, count: Callable[[], int]) -> Iterator[None]:
        """Checks the labels before the outputs are declared, and gives them afterwards."""
        given = [] if labels is None else [labels] if isinstance(labels, str) else labels
        names = [text("a label", label) for label in given]
        if labels is not None and len(names) != count():
            raise InputError(f"there are {count()} outputs, but {len(names)} labels")
        yield
        for output, name in enumerate(names):
            check(lib.infgmres_solver_set_output_label(self._handle, output, name))

    def set_checkpoint(self, path: FilePath | None) -> None:
        """solve goes on from the targets that are finished in that file, and saves its own there.

        It saves as it goes, at its end, and at Ctrl-C or SIGTERM.
        """
        with self._lock:
            name = None if path is None else file_name(path)
            check(lib.infgmres_solver_set_checkpoint(self._handle, name))  # type: ignore[arg-type]
            self._has_checkpoint = path is not None

    def define(self, /, **constants: complex) -> None:
        """Gives constants of the problem new values, for the next solve. The ordering is kept."""
        with self._lock:
            for name, given in constants.items():
                value = numbers(f"the constant {name}", given)
                if value.size != 1:
                    raise InputError(f"the constant {name} must be one number, not {value.size}")
                define = lib.infgmres_solver_define_constant
                check(define(self._handle, text("a name", name), pointer(value), flags(value)))

    def replace_term(self, index: int, matrix: Matrix, form: Form = "general") -> None:
        """Gives that term, counted from 0, a new matrix. The same pattern keeps its ordering."""
        matrix = compressed("the matrix", matrix, (self._rows, self._rows))
        with self._lock:
            give_matrix(
                "infgmres_solver_replace_term", self._handle, operator.index(index), matrix, form
            )

    def _run(self, run: Callable[[], int], progress: Progress | bool | None) -> None:
        with self._lock, reporter(progress, self.__getitem__) as report:
            entry = _callbacks.progress(report)
            check(lib.infgmres_solver_set_progress_callback(self._handle, entry, None))
            try:
                call_with_callbacks(run)
            finally:
                lib.infgmres_solver_set_progress_callback(self._handle, None, None)

    @overload
    def solve(self, progress: Progress | bool | None = None) -> Solution: ...
    @overload
    def solve(self, progress: Progress | bool | None = None, *, parameters: Ranges) -> Family: ...
    def solve(
        self, progress: Progress | bool | None = None, *, parameters: Ranges | None = None
    ) -> Solution | Family:
        """Runs until every target meets the tolerances, or warns and says why one does not.

        `progress` is True or False to show or hide the bar, or a function `progress(step,
        residual)` that stops the run by returning True. After an exception, Ctrl-C included,
        `solution()` gives the best solution so far and `solve()` resumes.

        With `parameters`, a range for each of some constants, it returns a Family for all their
        values. That run cannot be resumed.
        """
        if parameters is not None:
            count, names, ranges = named_reals(parameters, (2,))
            family, run = new_family(self), lib.infgmres_solver_solve_family
            made = ctypes.byref(family._handle)
            self._run(lambda: run(self._handle, count, names, pointer(ranges), made), progress)
            return family
        with self._lock, exiting_at_sigterm() if self._has_checkpoint else nullcontext():
            self._run(lambda: lib.infgmres_solver_solve(self._handle), progress)
            return self.solution()

    def iterate(self, steps: int) -> None:
        """Takes that many more steps at the current center, whatever the tolerances."""
        self._run(lambda: lib.infgmres_solver_iterate(self._handle, operator.index(steps)), False)

    def solution(self) -> Solution:
        """A snapshot, which further steps do not change."""
        with self._lock:
            return new_solution(lambda made: lib.infgmres_solver_solution(self._handle, made), self)

    def history(self, name: str) -> Reals:
        """One value a step, such as the "residual". infgmres.h lists the names."""
        read, label, count = lib.infgmres_solver_history, text("a name", name), ctypes.c_int64()
        with self._lock:
            check(read(self._handle, label, 0, None, ctypes.byref(count)))
            values = np.empty(count.value)
            check(read(self._handle, label, len(values), pointer(values), ctypes.byref(count)))
        return values

    def poles(self) -> tuple[Array, Reals]:
        """Estimated poles of x(mu), and their errors. Trust those whose error is small."""
        read, count = lib.infgmres_solver_poles, ctypes.c_int64()
        with self._lock:
            check(read(self._handle, 0, None, None, ctypes.byref(count)))
            poles, errors = np.empty(count.value, complex), np.empty(count.value)
            arrays = pointer(poles), pointer(errors)
            check(read(self._handle, len(poles), *arrays, ctypes.byref(count)))
        return poles, errors

    def convergence_factor(self, mu: ArrayLike, outliers: int = 0) -> Reals:
        """The predicted reduction of the gmres residual per step."""
        points = numbers("mu", mu)
        factors = np.empty(points.shape)
        arrays = pointer(points), pointer(factors)
        with self._lock:
            predict = lib.infgmres_solver_convergence_factor
            check(predict(self._handle, outliers, points.size, *arrays, flags(points)))
        return factors[()]
