"""infgmres beside pyMOR at equal accuracy. Usage: beside_pymor.py JOB...

With two terms, f0 C0 + f1 C1 is a real linear system in z = f1 / f0, so pyMOR works in real numbers
throughout. It is timed at the least order that is as accurate as infgmres, which a user would not
know beforehand. Each method is given up after CAP seconds, or at 1.5 times the best so far.
"""

import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import job
import numpy as np
import scipy.linalg
from job import Array
from pymor.algorithms.gram_schmidt import gram_schmidt
from pymor.algorithms.to_matrix import to_matrix
from pymor.bindings.scipy import ScipyLinearSolver
from pymor.core.logger import set_log_levels
from pymor.models.iosys import LTIModel
from pymor.reductors.basic import LTIPGReductor
from pymor.reductors.bt import BTReductor
from pymor.reductors.h2 import OneSidedIRKAReductor

CAP = 90
# Each method gives ever larger models, as functions that finish them.
Models = Iterator[Callable[[], LTIModel]]


class SymmetricLu(ScipyLinearSolver):
    """Faster than pyMOR's own call of SuperLU. It keeps the latest factors."""

    _latest: tuple[Any, Any] = None, None

    def _solve_impl(self, matrix: Any, V: Array, initial_guess: Any, promoted_type: Any) -> Array:
        if self._latest[0] is not matrix:
            self._latest = matrix, job.factorize(matrix.astype(promoted_type))
        return self._latest[1].solve(V.astype(promoted_type))


def shifts_for(z: Array, count: int) -> Array:
    places = (np.arange(count) + 0.5) / count
    if abs(z[-1].real) > abs(z[-1].imag):
        return z[0].real + places * (z[-1] - z[0]).real
    return np.geomspace(abs(z[-1]), abs(z[0]), count, endpoint=False)


def block_krylov(full: LTIModel, shifts: Array) -> Models:
    """Galerkin's projection on block Krylov spaces at real shifts."""
    solvers = [((shift * full.E - full.A).assemble(), SymmetricLu()) for shift in shifts]
    blocks = [full.B.as_range_array()] * len(shifts)
    basis = full.solution_space.empty()
    while True:
        for j, (matrix, solver) in enumerate(solvers):
            block = matrix.apply_inverse(blocks[j], solver=solver)
            # By blocks, which is faster than gram_schmidt on the whole basis.
            for _ in range(2):
                if len(basis):
                    block -= basis.lincomb(basis.inner(block))
                gram_schmidt(block, atol=0, rtol=0, check=False, copy=False)
            basis.append(block)
            blocks[j] = full.E.apply(block)
        yield LTIPGReductor(full, basis, basis).reduce


def balanced_truncation(full: LTIModel) -> Models:
    reductor = BTReductor(full.with_(shifted_system_solver=SymmetricLu()))
    for order in range(20, len(reductor.fom.hsv()), 20):
        yield partial(reductor.reduce, order)


def irka(full: LTIModel) -> Models:
    reductor = OneSidedIRKAReductor(full.with_(shifted_system_solver=SymmetricLu()), "V")
    for order in range(20, 400, 20):
        yield partial(reductor.reduce, order)


def response(model: LTIModel, z: Array) -> Array:
    """By one decomposition, which is faster than pyMOR's solve at each z."""
    a, b, c, e = (to_matrix(m, "dense") for m in (model.A, model.B, model.C, model.E))
    inverses, vectors = scipy.linalg.eig(np.linalg.solve(a, e))
    return (c @ vectors) / (z[:, None, None] * inverses - 1) @ np.linalg.solve(a @ vectors, b)


def give_up(*_: object) -> None:
    raise TimeoutError


def race(models: Models, z: Array, exact: Array, bound: float, cap: float) -> tuple[float, str]:
    """The seconds to the first model that meets the bound, without those spent on the others."""
    growing, error = 0.0, np.inf
    try:
        while True:
            signal.setitimer(signal.ITIMER_REAL, max(cap - growing, 1e-3))
            start = time.perf_counter()
            finish = next(models)
            middle = time.perf_counter()
            growing += middle - start
            found = response(model := finish(), z)
            seconds = growing + time.perf_counter() - middle
            if (error := job.worst_error(found, exact)) <= bound:
                return seconds, f"{seconds:.2f} s | {model.order} | {error:.0e}"
    except TimeoutError:
        return np.inf, f"over {cap:.0f} s | | {error:.0e}"
    except StopIteration:
        return np.inf, f"not accurate enough after {growing:.1f} s | | {error:.0e}"
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


def compare(name: str) -> None:
    work = job.read(name)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about single outputs that are far below the others
        exact = work.solve(keep="outputs")(work.mus)
    # Errors are those of the whole matrix, in which such outputs do not count.
    floor = 1e-6 * np.linalg.norm(exact, axis=(1, 2)).min()
    start = time.perf_counter()
    solution = work.solve(keep="outputs", error_tolerance=1e-3, output_floor=floor)
    ours = solution(work.mus)
    seconds = time.perf_counter() - start
    error = job.worst_error(ours, exact)
    print(f"| {name} | infgmres | {seconds:.2f} s | {solution.rank} | {error:.0e} |", flush=True)

    f = solution.coefficients(work.mus)[0]
    z = f[:, 1] / f[:, 0]
    (c0, _), (c1, _) = work.terms
    full = LTIModel.from_matrices(-c0.tocsc(), work.loads, work.loads.T, E=c1.tocsc())
    resonant = abs(z[-1].real) > abs(z[-1].imag)
    methods = {
        f"block Krylov, shifts: {count}": block_krylov(full, shifts_for(z, count))
        for count in ((1,) if resonant else (7, 5, 10))
    }
    if not resonant:  # these two aim at the imaginary axis
        methods |= {"balanced truncation": balanced_truncation(full), "IRKA": irka(full)}
    best = np.inf
    for method, models in methods.items():
        cap = min(CAP, 1.5 * best)
        seconds, cells = race(models, z, exact * f[:, :1, None], error, cap)
        best = min(best, seconds)
        print(f"| {name} | pyMOR, {method} | {cells} |", flush=True)


if __name__ == "__main__":
    set_log_levels({"pymor": "ERROR"})
    signal.signal(signal.SIGALRM, give_up)
    print("| Job | Method | Time | Order | Error |\n|---|---|---|---|---|")
    for argument in sys.argv[1:]:
        compare(argument)
