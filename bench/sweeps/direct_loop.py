"""The peer: PARDISO at every value, or LAPACK for a dense matrix. It also gives exact outputs."""

import re
import time
from typing import Any, NamedTuple

import numpy as np
import scipy.linalg

from . import pardiso
from .job import Array, BlackBox, Job, Terms

NAMES = {name: getattr(np, name) for name in ("pi", "exp", "sqrt", "sin", "cos")}
NAMES["cot"] = lambda z: 1 / np.tan(z)

# Products in extended precision are slow, so many loads go without refinement.
MOST_LOADS_REFINED = 12


class Reference(NamedTuple):
    checked: Array  # places in the job's values
    exact: Array  # the outputs there
    seconds: float  # of a loop over all values

    def error(self, outputs: Array, least_size: float) -> float:
        """The worst relative one. An output below least_size counts as being of that size."""
        size = np.maximum(abs(self.exact), least_size + 1e-300)
        return float((abs(outputs[self.checked] - self.exact) / size).max())


def reference(job: Job) -> Reference:
    """From five values. The time leaves out assembly and analysis, which favors the loop."""
    checked = np.linspace(0, len(job.mus) - 1, 11).astype(int)[1::2]
    solve = solve_dense if callable(job.matrix) else solve_sparse
    solutions, seconds = solve(job, job.mus[checked])
    exact = job.outputs.T @ np.array(solutions)
    return Reference(checked, exact, float(np.median(seconds)) * len(job.mus))


def coefficient(formula: str, mu: float) -> complex:
    """By Python, so that the exact values owe nothing to the library."""
    expression = re.sub(r"(\d)i\b", r"\1j", formula).replace("^", "**")
    return complex(eval(expression, NAMES | {"mu": complex(mu)}))


def at(parts: Array | Terms | BlackBox, mu: float) -> Any:
    """A(mu) or b(mu)."""
    if isinstance(parts, list):
        return sum(coefficient(formula, mu) * part for part, formula in parts)
    return parts(mu) if callable(parts) else parts


def solve_dense(job: Job, mus: Array) -> tuple[list[Array], list[float]]:
    solutions, seconds = [], []
    for mu in mus:
        a, b = at(job.matrix, mu), at(job.loads, mu)
        start = time.process_time()
        solutions.append(scipy.linalg.lu_solve(scipy.linalg.lu_factor(a), b))
        seconds.append(time.process_time() - start)
    return solutions, seconds


def solve_sparse(job: Job, mus: Array) -> tuple[list[Array], list[float]]:
    assert isinstance(job.matrix, list)
    solver = pardiso.Pardiso(at(job.matrix, mus[0]))
    solutions, seconds = [], []
    for mu in mus:
        b = at(job.loads, mu)
        solver.set_matrix(at(job.matrix, mu))
        start = time.process_time()
        x = solver.call(pardiso.FACTOR_AND_SOLVE, b)
        seconds.append(time.process_time() - start)
        for _ in range(2 if b.shape[1] <= MOST_LOADS_REFINED else 0):
            long_x = x.astype(np.clongdouble)
            product = sum(coefficient(text, mu) * (part @ long_x) for part, text in job.matrix)
            x = x + solver.call(pardiso.SOLVE, b - product)
        solutions.append(x)
    solver.call(pardiso.RELEASE)
    return solutions, seconds
