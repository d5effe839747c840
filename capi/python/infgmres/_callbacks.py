"""The user's functions as C callbacks. They get copies, never the library's memory."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _raw
from ._arrays import Array, numbers
from ._calls import callback, interrupt
from ._errors import InputError

Function: TypeAlias = Callable[..., Any]
InnerSolver: TypeAlias = Callable[[Any, Array, float], ArrayLike | tuple[ArrayLike, int]]
Progress: TypeAlias = Callable[[int, float], object]


def _number(pair: Any) -> complex:
    return complex(pair[0], pair[1]) if pair[1] else float(pair[0])


def _view(address: Any, count: int, kind: type) -> Array:
    return np.ctypeslib.as_array(address, (2 * count if kind is complex else count,)).view(kind)


def _store(who: str, result: object, target: Array) -> None:
    values = numbers(f"the result of {who}", result).ravel()
    if values.size != target.size:
        raise InputError(f"{who} returned {values.size} numbers, not {target.size}")
    if values.dtype.kind == "c" and target.dtype.kind != "c":
        if values.imag.any():
            raise InputError(f"{who} returned complex numbers, but its dtype is real")
        values = values.real
    target[:] = values


def value_function(name: str, function: Function) -> object:
    def body(z: Any, value: Any) -> None:
        _store(f"the function {name}", function(_number(z)), _view(value, 1, complex))

    return callback(_raw.infgmres_value_callback, body)


def taylor_function(name: str, function: Function) -> object:
    def body(z: Any, scale: float, order: int, series: Any) -> None:
        result = function(_number(z), scale, order)
        _store(f"the function {name}", result, _view(series, order + 1, complex))

    return callback(_raw.infgmres_function_callback, body)


def operator(apply: Callable[[Array], object], n: int, kind: type) -> object:
    def body(x: Any, y: Any) -> None:
        _store("a LinearOperator", apply(_view(x, n, kind).copy()), _view(y, n, kind))

    return callback(_raw.infgmres_operator_callback, body)


def assembly(fill: Callable[[complex, object], None]) -> object:
    def body(pair: Any, sample: object) -> None:
        mu = _number(pair)
        try:
            fill(mu, sample)
        except Exception as failure:
            notes = [*getattr(failure, "__notes__", []), f"in the black box, at mu = {mu}"]
            failure.__dict__["__notes__"] = notes  # add_note needs Python 3.11
            raise

    return callback(_raw.infgmres_assembly_callback, body)


def inner_solver(solve: InnerSolver, n: int) -> object:
    def body(sigma: Any, tolerance: float, rhs: Any, x: Any, iterations: Any, flags: int) -> None:
        kind = complex if flags & _raw.INFGMRES_COMPLEX else float
        result: Any = solve(_number(sigma), _view(rhs, n, kind).copy(), tolerance)
        if isinstance(result, tuple):
            result, iterations[0] = result
        # With A(sigma) and rhs real, the real part of x has no larger a residual than x.
        _store("the inner solver", np.real(result) if kind is float else result, _view(x, n, kind))

    return callback(_raw.infgmres_inner_callback, body)


def progress(report: Progress) -> object:
    def body(step: int, residual: float) -> bool:
        try:
            answer = report(step, residual)
        except Exception as failure:
            interrupt(failure)
            return True
        return answer is True or answer is np.True_

    return callback(_raw.infgmres_progress_callback, body)
