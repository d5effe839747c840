"""Design studies beside our own sweeps, on one thread. It needs the packages of bench/sweeps.

Usage: studies.py [--fineness F] [--designs N] [--checks N] [bushings walls warm gradient pymor]
"""

import argparse
import itertools
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import study_models
from study_models import Design, Study
from sweeps import catalog, pardiso
from sweeps.job import Array, Job

import infgmres

TOLERANCE, DESIGNS = 1e-3, 1000
OPTIONS: dict[str, Any] = {"error_tolerance": TOLERANCE, "threads": 1}
Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[float, Result]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def random_designs(study: Study, count: int) -> list[Design]:
    random = np.random.default_rng(0)
    return [{k: random.uniform(*ends) for k, ends in study.ranges.items()} for _ in range(count)]


def sweep(job: Job, **settings: Any) -> Any:
    return infgmres.solve(job.matrix, job.loads, job.mus, outputs=job.outputs, **OPTIONS | settings)


def direct_outputs(study: Study, points: list[tuple[Design, int]]) -> Iterator[Array]:
    """At pairs of a design and a place among the values of mu."""
    job, solver = study.job, None
    for design, place in points:
        a = study.matrix(design, job.mus[place])
        solver = solver or pardiso.Pardiso(a)
        solver.set_matrix(a)
        yield job.outputs.T @ solver.call(pardiso.FACTOR_AND_SOLVE, job.loads)


def family(name: str, arguments: argparse.Namespace) -> None:
    """Each checked design gets one direct solve, where its estimate is worst."""
    study = getattr(study_models, name)(arguments.fineness)
    job, designs = study.job, random_designs(study, arguments.designs)
    alone = min(timed(lambda d=d: sweep(job, define=d).outputs(job.mus))[0] for d in designs[:2])
    set_up, x = timed(partial(sweep, job, parameters=study.ranges, keep="outputs"))
    corners = itertools.product(*study.ranges.values())
    checked = designs[: arguments.checks] + [
        dict(zip(study.ranges, c, strict=True)) for c in corners
    ]
    points, found, above = [], [], []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they are counted below
        each = timed(lambda: [x.at(**d)(job.mus) for d in designs])[0] / len(designs)
        for design in checked:
            one = x.at(**design)
            estimates = one.output_error(job.mus).reshape(len(job.mus), -1).max(axis=1)
            above.append(np.mean(estimates > TOLERANCE))
            points.append((design, int(np.argmax(estimates * (estimates <= TOLERANCE)))))
            found.append(one(job.mus[points[-1][1]]))
    pairs = zip(found, direct_outputs(study, points), strict=True)
    error = max(abs(ours.reshape(exact.shape) / exact - 1).max() for ours, exact in pairs)
    print(
        f"| {name} | {job.n} unknowns, {x.rank} vectors; a sweep {alone:.2f} s, set-up "
        f"{set_up:.1f} s, a design {each:.3f} s; error {error:.0e}, {np.mean(above):.2%} warned | "
        f"{DESIGNS * alone / (set_up + DESIGNS * each):.1f} times faster |",
        flush=True,
    )


def warm(arguments: argparse.Namespace) -> None:
    """Rows and columns of K are scaled at random, which changes its entries by up to 1%."""
    for name in "cover", "housing":
        job = catalog.build(name, arguments.fineness)
        problem, stiffness = infgmres.Problem(job.n), job.matrix[0][0]
        for term in job.matrix:
            problem.add_term(*term)
        problem.set_rhs(job.loads)
        solver = infgmres.Solver(problem, **OPTIONS)
        solver.set_outputs(job.outputs)
        solver.set_targets(job.mus)
        solver.solve()
        changed = study_models.perturbed(stiffness, 0.01)

        def again(solver: infgmres.Solver = solver, job: Job = job, k: Any = changed) -> Array:
            solver.replace_term(0, k)
            return solver.solve().outputs(job.mus)

        job = job._replace(matrix=[(changed, job.matrix[0][1]), *job.matrix[1:]])
        cold, exact = timed(lambda job=job: sweep(job).outputs(job.mus))
        seconds, found = timed(again)
        apart = abs(found / exact - 1).max()
        print(
            f"| warm, {name} | cold {cold:.2f} s, warm {seconds:.2f} s; {apart:.0e} apart | "
            f"{seconds / cold:.0%} of the time |",
            flush=True,
        )


def gradient(arguments: argparse.Namespace) -> None:
    """Of the outputs' sum of squares over the band, in all entries of the first term."""
    for name in "housing", "cabin":
        job = catalog.build(name, arguments.fineness)

        def both(job: Job = job) -> None:
            x = sweep(job, adjoint=1)
            x.gradient(job.mus, 2 * x.outputs(job.mus).conj(), 0, job.matrix[0][0])

        alone, seconds = timed(lambda job=job: sweep(job).outputs(job.mus))[0], timed(both)[0]
        print(
            f"| gradient, {name} | a sweep {alone:.2f} s, with its gradient {seconds:.2f} s | "
            f"{seconds / alone:.1f} times the time |",
            flush=True,
        )


def beside_pymor(arguments: argparse.Namespace) -> None:
    """Its reduced basis of snapshots grows until it meets the tolerance at ten random points."""
    from pymor.algorithms.gram_schmidt import gram_schmidt
    from pymor.core.logger import set_log_levels
    from pymor.models.basic import StationaryModel
    from pymor.operators.constructions import LincombOperator
    from pymor.operators.numpy import NumpyMatrixOperator
    from pymor.parameters.functionals import ProjectionParameterFunctional
    from pymor.reductors.basic import StationaryRBReductor

    set_log_levels({"pymor": "ERROR"})
    study = study_models.bushings(arguments.fineness)
    job, random = study.job, np.random.default_rng(1)
    terms = [NumpyMatrixOperator(matrix) for matrix, _ in job.matrix]
    weights = [ProjectionParameterFunctional("f", len(terms), k) for k in range(len(terms))]
    full = StationaryModel(
        LincombOperator(terms, weights),
        NumpyMatrixOperator(job.loads),
        output_functional=NumpyMatrixOperator(job.outputs.T),
    )
    points = [(d, int(random.integers(len(job.mus)))) for d in random_designs(study, 1000)]
    exact = list(direct_outputs(study, points[:10]))

    def outputs(model: Any, design: Design, mus: Array) -> Array:
        """By NumPy on its reduced matrices, which is faster than its own loop."""
        f = np.array([study.coefficients(design, mu) for mu in mus])
        a = np.tensordot(f, [term.matrix for term in model.operator.operators], 1)
        return model.output_functional.matrix @ np.linalg.solve(a, model.rhs.matrix)

    # The snapshots come from PARDISO, and their two parts make a real basis.
    snapshots = direct_outputs(
        study._replace(job=job._replace(outputs=study.identity)), points[10:]
    )
    basis, set_up, error = full.solution_space.empty(), 0.0, np.inf
    while error > TOLERANCE and len(basis) < 1000:
        start, known = time.process_time(), len(basis)
        for x in itertools.islice(snapshots, 10):
            basis.append(full.solution_space.from_numpy(np.hstack([x.real, x.imag])))
        gram_schmidt(basis, offset=known, copy=False, check=False, atol=0)
        set_up += time.process_time() - start
        projection, model = timed(
            StationaryRBReductor(full, basis, check_orthonormality=False).reduce
        )
        found = [outputs(model, design, job.mus[[place]])[0] for design, place in points[:10]]
        error = abs(np.array(found) / exact - 1).max()
    each = 10 * timed(lambda: outputs(model, points[0][0], job.mus[::10]))[0]
    total = set_up + projection + DESIGNS * each
    print(
        f"| bushings, by pyMOR | {len(basis)} vectors; set-up {set_up + projection:.1f} s, "
        f"a design {each:.3f} s; error {error:.0e} | {total:.0f} s for {DESIGNS} designs |"
    )


ROWS = {
    "bushings": partial(family, "bushings"),
    "walls": partial(family, "walls"),
    "warm": warm,
    "gradient": gradient,
    "pymor": beside_pymor,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", default=list(ROWS), help=", ".join(ROWS))
    parser.add_argument("--fineness", type=float, default=1.0)
    parser.add_argument("--designs", type=int, default=20, help="timed, to stand for 1,000")
    parser.add_argument("--checks", type=int, default=20, help="of those, beside the corners")
    given = parser.parse_args()
    if unknown := set(given.rows) - set(ROWS):
        parser.error(f"there is no row {unknown.pop()}")
    print("| Study | Measured | Result |\n|---|---|---|")
    for row in given.rows:
        ROWS[row](given)
