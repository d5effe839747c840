"""Sweeps on the distributed matrices of petsc4py, by libinfgmres_petsc. Start with `solve`.

All ranks make the same calls. A result is an ordinary `Solution` of this rank's rows.
"""

import ctypes
import os
import re
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from ctypes import byref, c_char_p, c_int, c_int64, c_void_p
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from petsc4py import PETSc  # type: ignore[import-not-found, unused-ignore]

from . import _raw, _solver
from ._arrays import flags, numbers, pointer, text
from ._callbacks import Function, Progress
from ._calls import Handle, call_with_callbacks
from ._errors import _CLASSES, Error, InputError, _in_python_words, warn
from ._files import file_name
from ._library import lib
from ._problem import Coefficient, Problem, Table
from ._solution import FilePath, Solution, new_solution

__all__ = ["Solver", "load", "save", "solve"]

Terms: TypeAlias = "Iterable[tuple[PETSc.Mat, Coefficient]]"
Vectors: TypeAlias = "PETSc.Vec | Sequence[PETSc.Vec]"
Loads: TypeAlias = "Vectors | Sequence[tuple[Vectors, Coefficient]]"
Meaning: TypeAlias = complex | Function | Table

_PetscInt: Any = np.ctypeslib.as_ctypes_type(PETSc.IntType)
_COMPLEX = "_complex" if np.dtype(PETSc.ScalarType).kind == "c" else ""


@cache
def _adapter() -> ctypes.CDLL:
    """Beside the main library, or else wherever the system looks."""
    name = f"libinfgmres_petsc{_COMPLEX}" + (".1.dylib" if sys.platform == "darwin" else ".so.1")
    beside = Path(os.environ.get("INFGMRES_LIBRARY") or __file__).with_name(name)
    try:
        adapter = ctypes.CDLL(str(beside.absolute()) if beside.exists() else name)
        theirs, ours = (ctypes.cast(each.infgmres_version, c_void_p) for each in (adapter, lib))  # type: ignore[arg-type, attr-defined, unused-ignore]
        if theirs.value != ours.value:
            raise OSError("it has loaded another libinfgmres than this package")
    except OSError as fault:
        raise ImportError(
            f"cannot use {name} ({fault}): build it with the PETSc of petsc4py, and set "
            "INFGMRES_LIBRARY to the path of the libinfgmres beside it"
        ) from fault
    adapter.infgmres_petsc_last_error.restype = c_char_p
    return adapter


def _call(
    name: str, *arguments: object, by: Callable[[Callable[[], int]], None] = call_with_callbacks
) -> None:
    """Calls infgmres_petsc_NAME, and raises or warns with its message."""
    status = 0

    def run() -> int:
        nonlocal status
        status = getattr(_adapter(), f"infgmres_petsc_{name}")(*arguments)
        # This status lets the exception of a Python callback be raised.
        return status if status == _raw.INFGMRES_ERROR_CALLBACK else 0

    try:
        by(run)
    except Error as failure:
        if failure.status != "callback":
            raise
    except SystemError as failure:
        # A Mat or a PC in Python leaves its exception pending, which ctypes does not expect.
        cause: BaseException = failure
        while isinstance(cause, SystemError) and cause.__cause__:
            cause = cause.__cause__
        raise cause from None
    if status == 0:
        return
    kind = lib.infgmres_status_name(status).decode().split("_", 2)[-1].lower()
    message = _in_python_words(_adapter().infgmres_petsc_last_error().decode(errors="replace"))
    message = re.sub(r"\binfgmres_petsc_", "solver.", message)
    if status > 0:
        return warn(message, kind)
    error = _CLASSES.get(kind, Error)(message)
    error.status = kind
    raise error


def _handle_of(name: str, item: Any, kind: Any) -> c_void_p:
    if not isinstance(item, kind):
        raise TypeError(f"{name} must be a PETSc.{kind.__name__}, not {type(item).__name__}")
    return c_void_p(item.handle)


def _vectors(name: str, given: Vectors) -> tuple[object, "ctypes.Array[c_void_p]"]:
    """A count and an array of Vec."""
    listed = given if isinstance(given, list | tuple) else [given]
    handles = [_handle_of(name, vector, PETSc.Vec) for vector in listed]
    return _PetscInt(len(handles)), (c_void_p * len(handles))(*handles)


def _anchor_on(comm: "PETSc.Comm | None") -> "PETSc.Vec":
    """Solutions sum over PETSc's copy of a communicator, which lasts while an object is on it."""
    return PETSc.Vec().create(comm)


def _communicator(item: Any) -> c_void_p:
    """An MPI_Comm is a pointer or an int, and either fits."""
    comm = c_void_p()
    _adapter().PetscObjectGetComm(c_void_p(item.handle), byref(comm))
    return comm


def _is_sum(b: object) -> bool:
    """Tells (vectors, coefficient) pairs from vectors."""
    return isinstance(b, list | tuple) and any(isinstance(each, list | tuple) for each in b)


class _Names(Problem):
    """Checks definitions and coefficients as any problem does, and passes them on to a sweep."""

    def __init__(self, sweep: c_void_p) -> None:
        super().__init__(1)
        self._sweep = sweep

    def define(self, name: str, meaning: Meaning) -> None:
        super().define(name, meaning)
        start = self._sweep, name.encode()
        if isinstance(meaning, Table):
            points, values = numbers(name, meaning.points), numbers(name, meaning.values)
            table = c_int64(len(points)), pointer(points), pointer(values)
            hold = _raw.INFGMRES_HOLD_ENDS if meaning.hold_ends else 0
            rule = meaning.interpolation.encode()
            _call("define_table", *start, *table, rule, c_int(flags(values) | hold))
        elif callable(meaning):
            _call("define_value_function", *start, self._callbacks[-1], None)
        else:
            value = numbers(name, meaning)
            _call("define_constant", *start, pointer(value), c_int(flags(value)))


class Solver(_solver.Solver):
    """An `infgmres.Solver` whose inner solver is a KSP. Its arguments are those of `solve`.

    It holds PETSc objects, which all ranks must free together: use it in a `with` statement, or
    call `close`. Its solutions stay valid after that.
    """

    def __init__(
        self,
        a: Terms,
        b: Loads,
        *,
        p: Terms = (),
        define: Mapping[str, Meaning] | None = None,
        petsc_options: Mapping[str, object] | None = None,
        **options: Any,
    ) -> None:
        self._sweep = c_void_p()
        self._lock = threading.RLock()
        self._petsc_options = dict(petsc_options or {})
        terms = [] if isinstance(a, PETSc.Mat) else list(a)
        if not terms or not all(isinstance(term, tuple | list) for term in terms):
            raise TypeError('a must be a list of (Mat, coefficient), as in [(K, 1), (M, "-mu^2")]')
        first = terms[0][0]
        if not _handle_of("a term's matrix", first, PETSc.Mat):
            raise InputError("a term's matrix has not been created, or has been destroyed")
        self._rows = first.getLocalSize()[0]
        self._anchor = _anchor_on(first.comm)
        _call(f"create{_COMPLEX}", _communicator(first), _PetscInt(self._rows), byref(self._sweep))
        try:
            names = _Names(self._sweep)
            Handle.__init__(self, lambda handle: None, [self._anchor])
            self._describe(names, terms, b, p, define or {})
            self._callbacks += names._callbacks
            self._functions = names._functions
            _call("get_solver", self._sweep, byref(self._handle))
            # Setting center resets center_imag.
            for name in sorted(options, key=lambda name: name == "center_imag"):
                self[name] = options[name]
        except BaseException:
            self.close()
            raise

    def _describe(
        self, names: _Names, a: Terms, b: Loads, p: Terms, define: Mapping[str, Meaning]
    ) -> None:
        for name, meaning in define.items():
            names.define(name, meaning)
        for call, terms in ("add_term", a), ("add_preconditioner_term", p):
            for matrix, coefficient in terms:
                handle = _handle_of("a term's matrix", matrix, PETSc.Mat)
                _call(call, self._sweep, names._expression(coefficient), handle)
        if _is_sum(b):
            for load, coefficient in b:
                _call(
                    "add_rhs_term",
                    self._sweep,
                    names._expression(coefficient),
                    *_vectors("b", load),
                )
        else:
            _call("set_rhs", self._sweep, *_vectors("b", b))

    def close(self) -> None:
        """Frees the KSP and its matrices."""
        if self._sweep:
            _adapter().infgmres_petsc_destroy(self._sweep)
        self._sweep, self._handle = c_void_p(), c_void_p()

    def __enter__(self) -> "Solver":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __del__(self) -> None:
        if getattr(self, "_sweep", None):
            self.close()

    def __repr__(self) -> str:
        if not self._sweep:
            return "<infgmres.petsc.Solver: closed>"
        return super().__repr__().replace("infgmres.", "infgmres.petsc.")

    def __setitem__(self, name: str, value: Any) -> None:
        if name in ("inner", "transposed_inner"):
            raise InputError(
                "the inner solver is the KSP: choose it by petsc_options or solver.ksp"
            )
        super().__setitem__(name, value)

    @property
    def ksp(self) -> "PETSc.KSP":
        """The inner solver, to configure in code. The solver sets its operators and its rtol."""
        handle = c_void_p()
        _call("get_ksp", self._sweep, byref(handle))
        # petsc4py wraps a handle only where PETSc hands it over.
        _adapter().PetscObjectCompose(c_void_p(self._anchor.handle), b"ksp", handle)
        ksp = self._anchor.query("ksp")
        self._anchor.compose("ksp", None)
        return ksp

    def set_outputs(self, c: "Vectors | None", labels: Sequence[str] | None = None) -> None:
        """Declares the outputs c.T @ x, each of which then meets error_tolerance by itself."""
        count, vectors = _vectors("outputs", [] if c is None else c)
        with self._labelling(labels, lambda: len(vectors)):
            _call("set_outputs", self._sweep, count, vectors)

    def define(self, /, **constants: complex) -> None:
        """Gives constants of the problem new values, for the next solve."""
        for name, given in constants.items():
            value = numbers(f"the constant {name}", given)
            if value.size != 1:
                raise InputError(f"the constant {name} must be one number, not {value.size}")
            label = text("a name", name)
            _call("change_constant", self._sweep, label, pointer(value), c_int(flags(value)))

    @contextmanager
    def _options_in_database(self) -> Iterator[None]:
        """Those that the database has already, as from the command line, take precedence."""
        database = PETSc.Options("infgmres_")
        added = {key: value for key, value in self._petsc_options.items() if key not in database}
        for key, value in added.items():
            database[key] = value
        try:
            yield
        finally:
            for key in added:
                del database[key]

    def solve(self, progress: Progress | bool | None = None) -> Solution:  # type: ignore[override]
        """Like `infgmres.Solver.solve`, without parameters. Only the first rank shows a bar."""
        if self._anchor.comm.rank > 0 and not callable(progress):
            progress = False
        with self._options_in_database():
            _call("solve", self._sweep, by=partial(self._run, progress=progress))
        return self.solution()

    def iterate(self, steps: int) -> None:
        """Takes that many more steps at the current center, whatever the tolerances."""
        with self._options_in_database():
            _call("iterate", self._sweep, c_int64(steps), by=partial(self._run, progress=False))


def solve(
    a: Terms,
    b: Loads,
    mus: ArrayLike | None = None,
    *,
    interval: tuple[complex, complex] | None = None,
    outputs: "Vectors | None" = None,
    p: Terms = (),
    define: Mapping[str, Meaning] | None = None,
    petsc_options: Mapping[str, object] | None = None,
    progress: Progress | bool | None = None,
    **options: Any,
) -> Solution:
    """Solves A(mu) x = b for many mu, and returns this rank's rows of the function x(mu).

    Args:
        a: The terms of A(mu), as (Mat, coefficient). A coefficient may be complex with a real
            PETSc too.
        b: A Vec, a list with a Vec for each load, or a list of (b, coefficient).
        outputs: A Vec or a list of them. `solution.outputs` is the same on all ranks.
        p: Terms like those of a, from whose sum the preconditioner is built.
        petsc_options: Options of the KSP, without a prefix, as in {"pc_type": "gamg"}.
        mus, interval, define, progress, **options: As in `infgmres.solve`.
    """
    if mus is None and interval is None:
        raise InputError("solve needs mus or an interval")
    if interval is not None and np.shape(interval) != (2,):
        raise InputError("an interval is a pair of numbers, its ends")
    with Solver(a, b, p=p, define=define, petsc_options=petsc_options, **options) as solver:
        if outputs is not None:
            solver.set_outputs(outputs)
        if mus is not None:
            solver.set_targets(mus)
        if interval is not None:
            solver.add_interval(*interval)
        return solver.solve(progress)


def save(solution: Solution, path: FilePath, comm: "PETSc.Comm | None" = None) -> None:
    """Saves the rows of all ranks under one name. comm is PETSc.COMM_WORLD unless it is given."""
    if not isinstance(solution, Solution):
        raise TypeError(f"save takes a Solution, not {type(solution).__name__}")
    anchor = _anchor_on(comm)
    _call("save", _communicator(anchor), solution._handle, file_name(path))


def load(
    path: FilePath,
    rows: int | None = None,
    comm: "PETSc.Comm | None" = None,
    *,
    functions: Mapping[str, Function] | None = None,
) -> Solution:
    """Reads a solution that any number of ranks saved. This rank gets that many rows, or its share.

    No file can hold Python functions. If the coefficients call any, give them by name.
    """
    names = Problem(1)
    for name, function in (functions or {}).items():
        names.define(name, function)
    names._callbacks.append(anchor := _anchor_on(comm))
    count = _PetscInt(PETSc.DECIDE if rows is None else rows)

    def read(made: object) -> int:
        _call("load", _communicator(anchor), count, file_name(path), names._handle, made)
        return 0

    return new_solution(read, names)
