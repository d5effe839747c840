"""Derivatives of the outputs in constants, matrices and loads."""

import operator
from typing import TYPE_CHECKING, Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from . import _raw
from ._arrays import Array, Matrix, compressed, flags, numbers, one_load_dropped, pointer, text
from ._errors import InputError
from ._library import lib

if TYPE_CHECKING:
    from ._solution import Solution


def _real_if_so(values: Array, solution: "Solution", *inputs: Array) -> Array:
    real = not (solution._size(b"complex") or any(map(flags, inputs)) or values.imag.any())
    return values.real.copy() if real else values


def sensitivity(solution: "Solution", mu: ArrayLike, constant: str) -> Array:
    points, name = numbers("mu", mu), text("the constant's name", constant)
    values = np.empty((*points.shape, solution.columns, solution._size(b"output_count")), complex)
    arrays = pointer(points), pointer(values)
    compute = lib.infgmres_solution_sensitivity
    solution._call(lambda: compute(solution._handle, name, points.size, *arrays, flags(points)))
    return one_load_dropped(_real_if_so(values, solution, points), -2)


def gradient(
    solution: "Solution",
    mu: ArrayLike,
    weights: ArrayLike,
    term: int | None,
    pattern: "Matrix | None",
    rhs_term: int | None,
) -> Any:
    if (term is None) == (rhs_term is None) or (term is None) != (pattern is None):
        raise InputError("gradient needs either term and pattern, or rhs_term alone")
    n, loads = solution.adjoint.rows, solution.columns
    points, given = numbers("mu", mu), numbers("weights", weights)
    shape = (*points.shape, solution._size(b"output_count"), *([loads] if loads > 1 else []))
    if given.shape != shape:
        raise InputError(f"weights has the shape {given.shape}, but the outputs have {shape}")
    stored = (np.swapaxes(given, -1, -2) if loads > 1 else given).astype(complex)
    index = operator.index(term if term is not None else rhs_term)  # type: ignore[arg-type]
    arguments = solution._handle, index, points.size, pointer(points), pointer(stored)

    if pattern is None:
        values = np.empty((loads, n), complex)
        of_loads = lib.infgmres_solution_rhs_gradient
        solution._call(lambda: of_loads(*arguments, pointer(values), flags(points)))
        return one_load_dropped(_real_if_so(values, solution, points, given), 0)

    places = compressed("pattern", pattern, (n, n))
    if not places.has_canonical_format:
        places = places.copy()
        places.sum_duplicates()
    entries = np.empty(len(places.indices), complex)
    offsets, indices = (np.asarray(each, np.int64) for each in (places.indptr, places.indices))
    arrays = pointer(offsets), pointer(indices), pointer(entries)
    layout = _raw.INFGMRES_CSC if places.format == "csc" else 0
    of_term = lib.infgmres_solution_gradient
    solution._call(lambda: of_term(*arguments, *arrays, layout | flags(points)))
    parts = (
        _real_if_so(entries, solution, points, given),
        places.indices.copy(),
        places.indptr.copy(),
    )
    return (scipy.sparse.csc_array if layout else scipy.sparse.csr_array)(parts, shape=(n, n))
