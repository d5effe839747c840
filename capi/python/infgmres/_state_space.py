"""A model in time of a solution's outputs."""

import ctypes
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from . import _raw
from ._arrays import Array, flags, numbers, pointer
from ._errors import InputError, check
from ._library import lib

if TYPE_CHECKING:
    from ._solution import Solution


class StateSpace(NamedTuple):
    """The outputs are C (s I - A)^-1 B + D, with a column for each load."""

    A: Array
    B: Array
    C: Array
    D: Array


def one_complex(name: str, value: complex | None) -> object:
    """A pointer to it, or None."""
    if value is None:
        return None
    number = numbers(name, value)
    if number.size != 1:
        raise InputError(f"{name} must be one number, not {number.size}")
    return pointer(number.astype(complex).ravel())


def _size(model: object, name: bytes) -> int:
    value = ctypes.c_int64()
    check(lib.infgmres_state_space_get_int(model, name, ctypes.byref(value)))
    return value.value


def state_space(
    solution: "Solution", s_per_mu: complex, mu: complex | None, tolerance: float
) -> StateSpace:
    fit, model = lib.infgmres_solution_state_space, ctypes.c_void_p()
    wishes = (
        one_complex("s_per_mu", s_per_mu),
        one_complex("mu", mu),
        tolerance,
        _raw.INFGMRES_COMPLEX,
    )
    try:
        solution._call(lambda: fit(solution._handle, *wishes, ctypes.byref(model)))
        n, m, p = (_size(model, name) for name in (b"states", b"inputs", b"outputs"))
        kind = complex if _size(model, b"complex") else float
        arrays = [np.empty(shape, kind) for shape in ((n, n), (m, n), (n, p), (m, p))]
        a, b, c, d = map(pointer, arrays)
        check(lib.infgmres_state_space_matrices(model, a, b, c, d, flags(arrays[0])))
        return StateSpace(*(array.T for array in arrays))
    finally:
        lib.infgmres_state_space_destroy(model)
