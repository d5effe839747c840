"""SciPy's splu at every mu. Prints its seconds, its worst residual, and the ordering that it used.

Usage: splu_loop.py FOLDER COEFFICIENTS
"""

import sys
import time
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse
import scipy.sparse.linalg
from numpy.typing import NDArray

Matrix = scipy.sparse.csc_matrix


def read(folder: Path, flag: str) -> list[Matrix]:
    """The matrices that follow that flag in the job's arguments."""
    words = (folder / "arguments.txt").read_text().splitlines()
    names = [words[k + 1].split(":")[0] for k, word in enumerate(words) if word == flag]
    return [Matrix(scipy.io.mmread(folder / name)) for name in names]


def sweep(
    terms: list[Matrix], loads: Matrix, coefficients: NDArray[np.complex128], ordering: str
) -> tuple[float, float]:
    """The seconds to all outputs, and the worst residual."""
    rhs = loads.toarray().astype(complex)
    seconds = worst = 0.0
    outputs = []
    for row in coefficients:
        start = time.perf_counter()
        matrix = row[0] * terms[0]
        for k in range(1, len(terms)):
            matrix += row[k] * terms[k]
        x = scipy.sparse.linalg.splu(matrix, permc_spec=ordering).solve(rhs)
        outputs.append(loads.T @ x)
        seconds += time.perf_counter() - start
        residuals = np.linalg.norm(rhs - matrix @ x, axis=0) / np.linalg.norm(rhs, axis=0)
        worst = max(worst, residuals.max())
    return seconds, worst


def main() -> None:
    folder = Path(sys.argv[1])
    terms, loads = read(folder, "--term"), read(folder, "--rhs")[0]
    coefficients = np.loadtxt(sys.argv[2], ndmin=2).view(complex)
    trial = coefficients[:: max(len(coefficients) // 10, 1)]
    best = min(("COLAMD", "MMD_AT_PLUS_A"), key=lambda each: sweep(terms, loads, trial, each)[0])
    print(*sweep(terms, loads, coefficients, best), best)


if __name__ == "__main__":
    main()
