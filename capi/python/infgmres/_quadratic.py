"""x^H Q x as a function of mu."""

import ctypes
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _raw
from ._arrays import (
    Array,
    Matrix,
    Reals,
    compressed,
    flags,
    numbers,
    one_load_dropped,
    pointer,
    real_if_possible,
)
from ._calls import Handle
from ._library import lib

if TYPE_CHECKING:
    from ._solution import Solution


class Quadratic(Handle):
    """x^H Q x. A result has the shape of mu, then an axis for the loads if there are several."""

    def __init__(self, solution: "Solution", q: Matrix) -> None:
        super().__init__(lib.infgmres_quadratic_destroy, solution._callbacks)
        self._columns = solution.columns
        matrix = compressed("q", q, (solution.rows, solution.rows))
        values = numbers("q", matrix.data)
        offsets, indices = (np.asarray(each, np.int64) for each in (matrix.indptr, matrix.indices))
        arrays = pointer(offsets), pointer(indices), pointer(values)
        form = flags(values) | (_raw.INFGMRES_CSC if matrix.format == "csc" else 0)
        made = ctypes.byref(self._handle)
        self._call(lambda: lib.infgmres_solution_quadratic(solution._handle, *arrays, form, made))

    def _sample(self, mu: Array, values: Array | None, error: Array | None) -> None:
        arrays = pointer(mu), pointer(values), pointer(error)
        self._call(
            lambda: lib.infgmres_quadratic_evaluate(self._handle, mu.size, *arrays, flags(mu))
        )

    def __call__(self, mu: ArrayLike) -> Array:
        """Real if Q is Hermitian and mu real. Warns of an error above twice error_tolerance."""

        def compute(points: Array) -> Array:
            values = np.empty((*points.shape, self._columns), points.dtype)
            self._sample(points, values, None)
            return one_load_dropped(values)

        return real_if_possible(compute, numbers("mu", mu))

    def error(self, mu: ArrayLike) -> Reals:
        """The estimated relative error, or inf where there is no estimate."""
        points = numbers("mu", mu)
        error = np.empty((*points.shape, self._columns))
        self._sample(points, None, error)
        return one_load_dropped(error)
