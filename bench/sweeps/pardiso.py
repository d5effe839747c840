"""MKL's PARDISO, from the package mkl of this Python environment."""

import ctypes
import sys
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

from .job import Array, Sparse

# Its phases, and its kinds of complex matrix.
ANALYZE, FACTOR_AND_SOLVE, SOLVE, RELEASE = 11, 23, 33, -1
SYMMETRIC, GENERAL = 6, 13


def load_mkl() -> ctypes.CDLL:
    found = sorted(Path(sys.prefix, "lib").glob("libmkl_rt.so*"))
    if not found:
        sys.exit("the direct loop needs MKL, on x86-64 Linux: pip install mkl")
    return ctypes.CDLL(str(found[0]))


class Pardiso:
    """For matrices that are symmetric if the first is. It analyzes a pattern only once."""

    def __init__(self, first: Sparse) -> None:
        self.library = load_mkl()
        self.symmetric = abs(first - first.T).max() <= 1e-14 * abs(first).max()
        self.handle = np.zeros(64, np.int64)
        self.indices: Array = np.zeros(0, np.int32)
        self.settings = np.zeros(64, np.int32)
        # No defaults, METIS, late perturbation, 2 x 2 pivots, indices from 0.
        self.settings[[0, 1, 9, 20, 34]] = 1, 2, 15, 1, 1
        self.settings[[10, 12]] = not self.symmetric  # scaling and matching

    def set_matrix(self, matrix: Sparse) -> None:
        a = sp.coo_array(sp.triu(matrix) if self.symmetric else matrix)
        every = np.arange(a.shape[0])  # PARDISO wants the whole diagonal
        where = np.r_[a.row, every], np.r_[a.col, every]
        self.a = sp.csr_array((np.r_[a.data, 0j * every], where))
        analyzed = self.indices
        self.offsets, self.indices = self.a.indptr.astype(np.int32), self.a.indices.astype(np.int32)
        if not np.array_equal(analyzed, self.indices):
            self.call(ANALYZE)

    def call(self, phase: int, b: Array | None = None) -> Array:
        b = np.asfortranarray(np.zeros((self.a.shape[0], 1)) if b is None else b, complex)
        x, status = np.zeros_like(b), ctypes.c_int()
        kind = SYMMETRIC if self.symmetric else GENERAL
        matrix = len(b), self.a.data, self.offsets, self.indices
        arguments = self.handle, 1, 1, kind, phase, *matrix, 0, b.shape[1], self.settings, 0, b, x
        self.library.pardiso(*map(by_reference, arguments), ctypes.byref(status))
        if status.value != 0:
            raise RuntimeError(f"PARDISO failed with status {status.value}")
        return x


def by_reference(value: Any) -> object:
    if isinstance(value, int):
        return ctypes.byref(ctypes.c_int(value))
    return ctypes.c_void_p(value.ctypes.data)
