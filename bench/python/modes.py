"""The modes of housing and gun beside ARPACK's. Fails if they differ. Usage: modes.py JOB..."""

import sys
import time
from collections.abc import Callable

import job
import numpy as np
import scipy.optimize
import scipy.special
from job import Array, Job
from scipy.sparse.linalg import LinearOperator, eigs, eigsh

DEGREE = 30


def enough(find: Callable[[int], Array], count: int, center: float, radius: float) -> Array:
    """The eigenvalues in a disc, from find(k), which gives the k that are nearest to its center."""
    while (abs((values := find(count)) - center) < radius).all():
        count += max(count // 4, 2)
    return values[abs(values - center) < radius]


def housing(work: Job) -> Array:
    (k, _), (m, _) = work.terms
    shift = (2 * np.pi * 1.11 * work.mus[-1]) ** 2 / 2
    inverse = LinearOperator(k.shape, job.factorize(k - shift * m).solve, dtype=float)

    def find(count: int) -> Array:
        return eigsh(k, count, m, shift, OPinv=inverse, tol=1e-11, return_eigenvectors=False)

    return np.sqrt(enough(find, 100, shift, shift) * (1 + 0.02j)) / (2 * np.pi)


def gun_in_disc(work: Job, center: float, radius: float, count: int) -> Array:
    """By shift and invert on the companion form of the Taylor polynomial."""
    orders = np.arange(DEGREE + 1)
    series = np.zeros((DEGREE + 1, 4), complex)
    series[0, 0], series[:2, 1] = 1, (-center, -radius)
    for k, gap in (2, center), (3, center - 108.8774**2):
        series[:, k] = (
            1j * np.sqrt(gap) * scipy.special.binom(0.5, orders) * (radius / gap) ** orders
        )
    matrices = [matrix for matrix, _ in work.terms]
    lu = job.factorize(sum(f * matrix for f, matrix in zip(series[0], matrices, strict=True)))
    n = len(work.loads)

    def apply(v: Array) -> Array:
        mixed = series[1:].T @ v.reshape(DEGREE, n)
        image = sum(matrix @ x for matrix, x in zip(matrices, mixed, strict=True))
        return np.r_[-lu.solve(image), v[:-n]]

    def find(count: int) -> Array:
        companion = LinearOperator((DEGREE * n, DEGREE * n), apply, dtype=complex)
        values = eigs(companion, count, ncv=3 * count + 10, tol=1e-11, return_eigenvectors=False)
        return center + radius / values

    return enough(find, count, center, radius)


def gun(work: Job) -> Array:
    # Too high a count would reach the polynomial's own eigenvalues, on which ARPACK stalls.
    low, high = gun_in_disc(work, 36000, 14500, 6), gun_in_disc(work, 74000, 26000, 12)
    return np.r_[low[low.real < 50000], high[high.real >= 50000]]


def compare(name: str) -> bool:
    work = job.read(name)
    solution = work.solve(keep="outputs")
    start = time.perf_counter()
    modes = solution.modes(shapes=False)
    seconds = time.perf_counter() - start
    exact = {"housing": housing, "gun": gun}[name](work)

    distances = abs(modes.pole[:, None] / exact - 1)
    pairs = np.array(scipy.optimize.linear_sum_assignment(np.minimum(distances, 1e-3)))
    ours, theirs = pairs[:, distances[tuple(pairs)] < 1e-3]
    inside = (exact.real >= work.mus[0]) & (exact.real <= work.mus[-1])
    errors = distances[ours, theirs]
    spurious = np.delete(modes.pole, ours)
    missing = np.setdiff1d(exact[inside], exact[theirs])
    cells = [name, inside.sum(), len(missing), (~inside[theirs]).sum(), len(spurious)]
    print("", *cells, f"{errors.max():.0e}", f"{seconds:.1f} s", "", sep=" | ", flush=True)
    if len(missing) + len(spurious):
        print("missing:", missing, "spurious:", spurious, file=sys.stderr)
    return bool(errors.max() < 1e-6 and len(missing) + len(spurious) == 0)


if __name__ == "__main__":
    print("| Job | In the band | Missing | Beyond its ends | Spurious | Worst error | Time |")
    print("|---|---|---|---|---|---|---|")
    results = [compare(name) for name in sys.argv[1:]]
    sys.exit(0 if all(results) else 1)
