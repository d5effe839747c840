"""SuiteSparse's KLU, which circuit simulators use, from the system's library."""

import ctypes
import ctypes.util
import sys
import time

import numpy as np

from .job import Array, Sparse


def address(array: Array) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


class Klu:
    """Chooses its pivots for the first matrix, and keeps them. Matrices are compressed columns."""

    def __init__(self, first: Sparse) -> None:
        name = ctypes.util.find_library("klu")
        if name is None:
            sys.exit("the loop for circuits needs KLU, which is part of SuiteSparse")
        self.library = ctypes.CDLL(name)
        self.library.klu_analyze.restype = self.library.klu_z_factor.restype = ctypes.c_void_p
        self.common = ctypes.create_string_buffer(1024)  # room for a klu_common
        self.library.klu_defaults(self.common)
        self.arrays = first.indptr.astype(np.int32), first.indices.astype(np.int32)
        self.pattern = [address(each) for each in self.arrays]
        self.symbolic = ctypes.c_void_p(
            self.library.klu_analyze(first.shape[0], *self.pattern, self.common)
        )
        self.numeric = ctypes.c_void_p(
            self.library.klu_z_factor(
                *self.pattern, address(first.data), self.symbolic, self.common
            )
        )
        if not self.numeric:
            sys.exit("KLU cannot factor the matrix")

    def solve(self, values: Array, b: Array) -> tuple[Array, float]:
        """x for the matrix with those entries, and the seconds to refactor and solve."""
        x = np.array(b, complex, order="F")
        handles = self.symbolic, self.numeric
        start = time.process_time()
        done = self.library.klu_z_refactor(*self.pattern, address(values), *handles, self.common)
        done = done and self.library.klu_z_solve(*handles, *x.shape, address(x), self.common)
        seconds = time.process_time() - start
        if not done:
            sys.exit("KLU cannot keep its pivots")
        return x, seconds
