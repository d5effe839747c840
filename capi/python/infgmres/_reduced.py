"""The small matrices behind a solution."""

import ctypes
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ._arrays import Array, flags, numbers, pointer
from ._errors import InputError
from ._library import lib

if TYPE_CHECKING:
    from ._solution import Solution


@dataclass(frozen=True, eq=False)
class Reduced:
    """x = basis @ y, where sum_k f[k] matrices[k] @ y = sum_i g[i] loads[i].

    `f, g = solution.coefficients(mu)`. Each array is real if it can be.

    Attributes:
        matrices: terms x rank x rank.
        loads: terms of b x rank x columns.
        basis: rows x rank.
        ends: The first and the last target that it serves.
    """

    matrices: Array
    loads: Array
    basis: Array
    ends: Array


def _narrowed(array: Array) -> Array:
    return array if array.imag.any() else array.real.copy()


def reduced(solution: "Solution", mu: complex | None) -> Reduced:
    point = None if mu is None else numbers("mu", mu)
    if point is not None and point.size != 1:
        raise InputError(f"mu must be one number, not {point.size}")
    rank = ctypes.c_int64()

    def read(*arrays: Array | None) -> int:
        ends, matrices, loads, basis = map(pointer, arrays)
        return lib.infgmres_solution_reduced(
            solution._handle,
            pointer(point),
            ctypes.byref(rank),
            ends,
            matrices,
            loads,
            basis,
            0 if point is None else flags(point),
        )

    # The second call gives the same warning.
    solution._call(lambda: min(read(None, None, None, None), 0))
    ends = np.empty(2, complex)
    matrices = np.empty((solution._size(b"terms"), rank.value, rank.value), complex)
    loads = np.empty((solution._size(b"rhs_terms"), solution.columns, rank.value), complex)
    basis = np.empty((rank.value, solution.rows), complex)
    solution._call(lambda: read(ends, matrices, loads, basis))
    matrices, loads, basis = (_narrowed(a).swapaxes(-1, -2) for a in (matrices, loads, basis))
    return Reduced(matrices, loads, basis, _narrowed(ends))
