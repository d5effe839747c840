"""A(mu) and b."""

import cmath
import ctypes
import operator
import threading
from dataclasses import dataclass
from functools import partial
from numbers import Number
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator

from . import _callbacks, _raw
from ._arrays import (
    Array,
    Matrix,
    Reals,
    compressed,
    flags,
    give_columns,
    numbers,
    one_load_dropped,
    pointer,
    real_if_possible,
    text,
)
from ._callbacks import Function
from ._calls import Handle
from ._errors import InputError, check
from ._library import lib

Coefficient: TypeAlias = "str | complex | Function | Table"
Term: TypeAlias = "Matrix | LinearOperator[Any]"
Form: TypeAlias = Literal["general", "symmetric", "hermitian"]

_FORMS = {"general": 0, "symmetric": _raw.INFGMRES_SYMMETRIC, "hermitian": _raw.INFGMRES_HERMITIAN}


@dataclass(frozen=True, eq=False)
class Table:
    """A function that is known at real points, in rising or falling order.

    Outside them it is an error, unless `hold_ends` continues the first and the last value.
    """

    points: ArrayLike
    values: ArrayLike
    interpolation: Literal["linear", "loglog", "pchip"] = "linear"
    hold_ends: bool = False


def give_matrix(function: str, owner: object, which: object, matrix: Any, form: Form) -> None:
    """Calls that C function, or its twin for 32-bit indices, with a compressed matrix."""
    values = numbers("a term's matrix", matrix.data)
    offsets, indices = matrix.indptr, matrix.indices
    if offsets.dtype == indices.dtype == np.int32:
        function += "_i32"
    else:
        offsets, indices = np.asarray(offsets, np.int64), np.asarray(indices, np.int64)
    layout = _raw.INFGMRES_CSC if matrix.format == "csc" else 0
    arrays = pointer(offsets), pointer(indices), pointer(values)
    check(getattr(lib, function)(owner, which, *arrays, form_flag(form) | layout | flags(values)))


def form_flag(form: Form) -> int:
    if form not in _FORMS:
        raise InputError(f"the form is {form!r}, not one of {', '.join(_FORMS)}")
    return _FORMS[form]


def _add_matrix(problem: object, n: int, coefficient: bytes, matrix: Any, form: Form) -> None:
    matrix = compressed(f"the matrix for '{coefficient.decode()}'", matrix, (n, n))
    give_matrix("infgmres_problem_add_term", problem, coefficient, matrix, form)


def _set_rhs(problem: object, n: int, b: object) -> None:
    calls = lib.infgmres_problem_set_rhs, lib.infgmres_problem_set_sparse_rhs
    dense, sparse = (partial(call, problem) for call in calls)
    check(give_columns(dense, sparse, "b", b, n))


def _fill_sample(
    sample: object, n: int, mu: complex, a: Function | None, b: Function | None
) -> None:
    matrix, loads = (None if part is None else part(mu) for part in (a, b))
    try:
        if a is not None:
            _add_matrix(sample, n, b"1", matrix, "general")
        if b is not None:
            _set_rhs(sample, n, loads)
    except (InputError, TypeError) as refusal:
        cause = str(refusal).replace("the matrix for '1'", "A").replace("a term's matrix", "A")
        raise InputError(f"at mu = {mu}, the black box gave what was refused: {cause}") from None


class Problem(Handle):
    """A(mu) x = b with n unknowns, and no terms yet. It copies the arrays that it is given.

    A coefficient is an expression such as "-mu^2", a number, a function of mu, or a `Table`.
    """

    def __init__(self, n: int) -> None:
        super().__init__(lib.infgmres_problem_destroy, [])
        self._lock = threading.RLock()
        self._functions: dict[str, tuple[Function, bool]] = {}
        self._unnamed = 0
        check(lib.infgmres_problem_create(operator.index(n), ctypes.byref(self._handle)))

    def __repr__(self) -> str:
        return f"<infgmres.Problem: {self.rows} rows, {self.terms} terms, {self.columns} loads>"

    def _size(self, name: bytes) -> int:
        with self._lock:
            return int(self._read(lib.infgmres_problem_get_int, name, ctypes.c_int64))

    @property
    def rows(self) -> int:
        return self._size(b"rows")

    @property
    def columns(self) -> int:
        """The number of loads: the columns of b."""
        return self._size(b"columns")

    @property
    def terms(self) -> int:
        return self._size(b"terms")

    def define(self, name: str, meaning: complex | Function | Table) -> None:
        """Lets later coefficients use `name`: a number, or a function or table of one argument."""
        label = text("a name", name)
        with self._lock:
            if isinstance(meaning, Table):
                self._define_table(label, meaning)
            elif callable(meaning):
                entry = _callbacks.value_function(name, meaning)
                check(lib.infgmres_problem_define_value_function(self._handle, label, entry, None))
                self._callbacks.append(entry)
                self._functions[name] = meaning, False
            else:
                value = numbers(f"the constant {name}", meaning)
                if value.size != 1:
                    raise InputError(f"the constant {name} must be one number, not {value.size}")
                define = lib.infgmres_problem_define_constant
                check(define(self._handle, label, pointer(value), flags(value)))

    def define_series(self, name: str, taylor: Function) -> None:
        """Defines a function by `taylor(z, scale, order)`: f^(j)(z) scale^j / j!, j = 0..order."""
        entry = _callbacks.taylor_function(name, taylor)
        with self._lock:
            define = lib.infgmres_problem_define_function
            check(define(self._handle, text("a name", name), entry, None))
            self._callbacks.append(entry)
            self._functions[name] = taylor, True

    def _define_table(self, name: bytes, table: Table) -> None:
        points = numbers("a table's points", table.points)
        values = numbers("a table's values", table.values)
        if flags(points) or points.ndim != 1 or values.shape != points.shape:
            raise InputError("a table needs a list of real points, and one value for each")
        check(
            lib.infgmres_problem_define_table(
                self._handle,
                name,
                len(points),
                pointer(points),
                pointer(values),
                text("the interpolation", table.interpolation),
                flags(values) | (_raw.INFGMRES_HOLD_ENDS if table.hold_ends else 0),
            )
        )

    def _expression(self, coefficient: Coefficient) -> bytes:
        if isinstance(coefficient, str):
            return text("the coefficient", coefficient)
        if isinstance(coefficient, Table) or callable(coefficient):
            name = f"coefficient{self._unnamed + 1}"
            self.define(name, coefficient)
            self._unnamed += 1
            return f"{name}(mu)".encode()
        if not isinstance(coefficient, Number):
            raise TypeError(
                "a coefficient is a string, a number, a function or a Table, "
                f"not {type(coefficient).__name__}; the matrix comes first"
            )
        value = complex(coefficient)
        if not cmath.isfinite(value):
            raise InputError(f"a coefficient is {coefficient}")
        return (f"{value.real}{value.imag:+}i" if value.imag else f"{value.real}").encode()

    def add_term(self, matrix: Term, coefficient: Coefficient, form: Form = "general") -> None:
        """Adds coefficient(mu) * matrix to A(mu). The matrix is sparse, dense or a LinearOperator.

        With the form "symmetric" or "hermitian", it is one triangle of such a matrix.
        """
        with self._lock:
            n, expression = self.rows, self._expression(coefficient)
            if not isinstance(matrix, LinearOperator):
                _add_matrix(self._handle, n, expression, matrix, form)
                return
            if matrix.shape != (n, n):
                raise InputError(f"an operator has the shape {matrix.shape}, but needs {(n, n)}")
            if form_flag(form):
                raise InputError("an operator applies the whole matrix, and takes no form")
            kind = complex if np.dtype(matrix.dtype).kind == "c" else float
            entry = _callbacks.operator(matrix.matvec, n, kind)
            add = lib.infgmres_problem_add_operator
            check(add(self._handle, expression, entry, None, flags(np.empty(0, kind))))
            back = _callbacks.operator(lambda x: np.conj(matrix.rmatvec(np.conj(x))), n, kind)
            self._callbacks += entry, back
            set_transpose = lib.infgmres_problem_set_operator_transpose
            check(set_transpose(self._handle, self.terms - 1, back, None))

    def set_rhs(self, b: Matrix) -> None:
        """Replaces the right-hand side by a vector, or by a matrix with a load in each column."""
        with self._lock:
            _set_rhs(self._handle, self.rows, b)

    def add_rhs_term(self, b: Matrix, coefficient: Coefficient) -> None:
        """Adds coefficient(mu) * b to the right-hand side."""
        with self._lock:
            calls = lib.infgmres_problem_add_rhs_term, lib.infgmres_problem_add_sparse_rhs_term
            expression = self._expression(coefficient)
            dense, sparse = (partial(call, self._handle, expression) for call in calls)
            check(give_columns(dense, sparse, "b", b, self.rows))

    def set_black_box(
        self, a: Function | None = None, b: Function | None = None, loads: int = 1
    ) -> None:
        """Adds a(mu) to A(mu), and b(mu), which has `loads` columns, to the right-hand side.

        They replace an earlier black box. `solve` calls them at some of the targets, and finds a
        short sum of terms for them. The pattern of a(mu) may change with mu.
        """
        parts = [part for part in (a, b) if part is not None]
        if not parts or not all(map(callable, parts)):
            raise TypeError("a black box is a function a(mu), a function b(mu), or both")
        with self._lock:
            n, count = self.rows, 0 if b is None else operator.index(loads)
            entry = _callbacks.assembly(lambda mu, sample: _fill_sample(sample, n, mu, a, b))
            check(lib.infgmres_problem_set_black_box(self._handle, count, entry, None))
            self._callbacks.append(entry)

    def coefficients(self, mu: ArrayLike) -> Array:
        """The coefficients of A, with the shape of mu and then an axis for the terms."""

        def compute(points: Array) -> Array:
            values = np.empty((*points.shape, self.terms), points.dtype)
            self._call(
                lambda: lib.infgmres_problem_coefficients(
                    self._handle, points.size, pointer(points), pointer(values), flags(points)
                )
            )
            return values

        with self._lock:
            return real_if_possible(compute, numbers("mu", mu))

    def residual(self, mu: ArrayLike, x: ArrayLike) -> Reals:
        """The true |b - A(mu) x| / |b| of any x that has the shape of a solution's values."""
        points, values = numbers("mu", mu), numbers("x", x)
        with self._lock:
            loads = self.columns
            shape = (*points.shape, self.rows, *([loads] if loads > 1 else []))
            if values.shape != shape:
                raise InputError(f"x has the shape {values.shape}, but needs {shape}")
            kind = np.result_type(points, values)
            stored = (np.swapaxes(values, -1, -2) if loads > 1 else values).astype(kind, copy=False)
            result = np.empty((*points.shape, loads))
            arrays = pointer(points.astype(kind)), pointer(stored), pointer(result)
            self._call(
                lambda: lib.infgmres_problem_residual(
                    self._handle, points.size, *arrays, flags(stored)
                )
            )
        return one_load_dropped(result)
