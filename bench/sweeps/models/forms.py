"""NGSolve's forms as arrays on the free unknowns, real where they can be."""

from collections.abc import Iterable
from typing import Any

import ngsolve as ng
import numpy as np
import scipy.sparse as sp

from ..job import Array, Sparse

ng.ngsglobals.msg_level = 0


def free_unknowns(space: Any) -> Array:
    return np.flatnonzero(np.array(list(space.FreeDofs())))


def matrix(space: Any, form: Any) -> Sparse:
    bilinear = ng.BilinearForm(space, check_unused=False)
    bilinear += form
    assembled = bilinear.Assemble().mat
    whole: Sparse = sp.csr_array(assembled.CSR(), shape=assembled.shape, copy=True)
    free = free_unknowns(space)
    result: Sparse = sp.csr_array(whole[free][:, free])
    if not np.any(result.data.imag):
        result = result.real.copy()
    result.eliminate_zeros()
    return result


def vector(space: Any, form: Any) -> Array:
    linear = ng.LinearForm(space)
    linear += form
    result: Array = np.array(linear.Assemble().vec)[free_unknowns(space)]
    return result if np.any(result.imag) else result.real.copy()


def columns(space: Any, forms: Iterable[Any]) -> Array:
    return np.column_stack([vector(space, form) for form in forms])
