"""Arrays and text as C wants them, and results as users want them."""

import ctypes
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from . import _raw
from ._errors import Error, InputError

Array: TypeAlias = NDArray[Any]
Reals: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = "ArrayLike | scipy.sparse.sparray[Any, Any] | scipy.sparse.spmatrix[Any]"


def text(name: str, value: str) -> bytes:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {type(value).__name__}")
    if "\0" in value:
        raise InputError(f"{name} holds a null character")
    return value.encode()


def numbers(name: str, values: object) -> Array:
    """The values in double precision, real or complex as they are."""
    array = np.asarray(values.toarray() if scipy.sparse.issparse(values) else values)  # type: ignore[attr-defined]
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold numbers, not {type(values).__name__} of {array.dtype}")
    return array.astype(complex if array.dtype.kind == "c" else float, copy=False)


def columns(name: str, values: object, rows: int) -> Array:
    """One or more vectors of that length. The result has one in each row, as C stores them."""
    array = numbers(name, values)
    if array.ndim not in (1, 2) or len(array) != rows:
        raise InputError(f"{name} has the shape {array.shape}, but needs ({rows},) or ({rows}, k)")
    return np.atleast_2d(array.T)


class _Rows(NamedTuple):
    """What C reads of a csr_array. Making one takes longer than a small black box's assembly."""

    data: Array
    indices: Array
    indptr: Array
    format: str = "csr"
    has_canonical_format: bool = True


def _nonzero_rows(dense: Array) -> _Rows:
    """Several times quicker than SciPy's conversion, which goes through triplets."""
    kept = dense != 0
    kind = np.int32 if dense.size < 2**31 else np.int64
    indices = np.empty(dense.shape, kind)
    indices[:] = np.arange(dense.shape[1], dtype=kind)
    if kept.all():
        offsets = dense.shape[1] * np.arange(len(dense) + 1, dtype=kind)
        return _Rows(dense.ravel(), indices.ravel(), offsets)
    offsets = np.zeros(len(dense) + 1, kind)
    np.cumsum(kept.sum(axis=1), out=offsets[1:])
    return _Rows(dense[kept], indices[kept], offsets)


def compressed(name: str, matrix: Any, shape: tuple[int, int]) -> Any:
    """A sparse or dense matrix in compressed rows or columns, whose arrays C can read."""
    if is_dense := not scipy.sparse.issparse(matrix):
        matrix = numbers(name, matrix)
    if matrix.shape != shape:
        raise InputError(f"{name} has the shape {matrix.shape}, but needs {shape}")
    if is_dense:
        return _nonzero_rows(matrix)
    if matrix.format not in ("csr", "csc"):
        matrix = scipy.sparse.csr_array(matrix)
    lines, room = shape[matrix.format == "csc"], min(len(matrix.indices), len(matrix.data))
    if len(matrix.indptr) != lines + 1 or matrix.indptr.max() > room:
        raise InputError("a sparse matrix is damaged: its indptr does not fit its other arrays")
    return matrix


def sparse_columns(name: str, values: Any, rows: int) -> tuple[object, ...] | None:
    """C's arguments for vectors that are sparse or mostly rows of zeros, or else None."""
    if not scipy.sparse.issparse(values):
        dense = columns(name, values, rows).T
        if dense.flags.f_contiguous or 4 * len(used := np.flatnonzero(dense.any(axis=1))) > rows:
            return None
        # This spares the transposition of a large array.
        count = dense.shape[1]
        parts = dense[used].T.ravel(), np.tile(used, count), len(used) * np.arange(count + 1)
    else:
        given: Any = values  # SciPy's types know no arrays of one dimension here
        given = given.reshape(-1, 1) if given.ndim == 1 else given
        matrix = compressed(name, given, (rows, given.shape[1])).tocsc()
        parts = numbers(name, matrix.data), matrix.indices, matrix.indptr
    entries, indices, offsets = parts
    places = (pointer(np.asarray(each, np.int64)) for each in (offsets, indices))
    return len(offsets) - 1, *places, pointer(entries), flags(entries)


def give_columns(dense: Any, sparse: Any, name: str, values: object, rows: int) -> int:
    """Calls whichever of the two C functions suits the vectors, after its first arguments."""
    if arguments := sparse_columns(name, values, rows):
        return int(sparse(*arguments))
    vectors = columns(name, values, rows)
    return int(dense(len(vectors), pointer(vectors), flags(vectors)))


def row_numbers(rows: ArrayLike, n: int) -> NDArray[np.int64]:
    """Rows as NumPy takes them: integers, negative ones from the end, or a mask."""
    chosen = np.atleast_1d(rows)
    if chosen.dtype == bool and chosen.shape == (n,):
        chosen = np.flatnonzero(chosen)
    if chosen.size == 0:
        raise InputError("no row is chosen")
    if chosen.dtype.kind not in "iu" or chosen.ndim != 1:
        raise InputError(f"rows must be a list of integers, or a mask of length {n}")
    if (outside := chosen[(chosen < -n) | (chosen >= n)]).size:
        raise InputError(f"row {outside[0]} is outside 0..{n - 1}")
    return chosen.astype(np.int64) % n


def pointer(array: Array | None) -> object:
    """Keeps the array alive. It is copied unless it is contiguous, as every new result is."""
    if array is None:
        return None
    kind = ctypes.c_double if array.dtype.kind in "fc" else np.ctypeslib.as_ctypes_type(array.dtype)
    readable = array.flags.c_contiguous and array.flags.aligned
    return (array if readable else array.copy()).ctypes.data_as(ctypes.POINTER(kind))


def flags(array: Array) -> int:
    return _raw.INFGMRES_COMPLEX if array.dtype.kind == "c" else 0


def one_load_dropped(values: Array, axis: int = -1) -> Array:
    """Moves the axis of the loads last, or drops it if there is one load."""
    moved = np.moveaxis(values, axis, -1)
    return moved[..., 0][()] if moved.shape[-1] == 1 else moved


def real_if_possible(compute: Callable[[Array], Array], mu: Array) -> Array:
    """compute(mu) gives a result of mu's type, or refuses a real mu if the result is complex."""
    try:
        return compute(mu)
    except Error as error:
        if error.status != "complex_result":
            raise
    return compute(mu.astype(complex))
