"""A job's folder as the arguments of infgmres.solve."""

import os
import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import scipy.io
import scipy.sparse as sp
from numpy.typing import NDArray

import infgmres

Array = NDArray[Any]


class Job(NamedTuple):
    terms: list[tuple[sp.csr_array, str]]
    loads: Array
    mus: Array

    def solve(self, **options: Any) -> infgmres.Solution:
        """With the loads as the outputs."""
        return infgmres.solve(*self, outputs=self.loads, progress=False, **options)


def read(name: str) -> Job:
    parents = filter(None, map(os.environ.get, ("INFGMRES_JOBS", "INFGMRES_DATA")))
    folder = next((Path(p, name) for p in parents if Path(p, name).is_dir()), None)
    if folder is None:
        sys.exit(f"there is no folder {name} in INFGMRES_JOBS or INFGMRES_DATA")
    words = (folder / "arguments.txt").read_text().splitlines()
    pairs = list(zip(words[::2], words[1::2], strict=True))
    terms = [value.split(":") for flag, value in pairs if flag == "--term"]
    given = dict(pairs)
    if "--mu-file" in given:
        mus = np.loadtxt(folder / given["--mu-file"])
    else:
        first, last, count = given.get("--mu", given.get("--mu-log", "")).split(":")
        space = np.linspace if "--mu" in given else np.geomspace
        mus = space(float(first), float(last), int(count))
    return Job(
        [(sp.csr_array(scipy.io.mmread(folder / file)), formula) for file, formula in terms],
        sp.csc_array(scipy.io.mmread(folder / given["--rhs"])).toarray(),
        mus,
    )


def worst_error(found: Array, expected: Array) -> float:
    """Of the whole matrix of outputs, at the worst mu."""
    size, miss = (np.linalg.norm(a, axis=(1, 2)) for a in (expected, found - expected))
    return float((miss / size).max())


def factorize(matrix: sp.sparray) -> sp.linalg.SuperLU:
    """SuperLU at its best for a symmetric matrix."""
    return sp.linalg.splu(
        sp.csc_array(matrix), "MMD_AT_PLUS_A", 1e-3, options={"SymmetricMode": True}
    )
