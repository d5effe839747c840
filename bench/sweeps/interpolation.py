"""The section `interpolation`: beside direct solves at adaptive values, and a rational fit."""

import time
from argparse import Namespace

import numpy as np
import scipy.linalg

from . import catalog, direct_loop, ours, pardiso
from .job import Array, Job
from .report import Report, figure

JOBS = ["seismic", "board", "chip"]
CANDIDATES = 4  # between two samples, for the next


def loewner(mus: Array, outputs: Array, at: Array) -> Array:
    """The block Loewner interpolant in barycentric form. Every other sample is a support point.

    It is N(mu) D(mu)^-1, with N = sum H_j W_j / (mu - mu_j) and D = sum W_j / (mu - mu_j).
    An odd count of samples determines the matrices W_j.
    """
    order = np.argsort(mus)
    support, tests = order[::2], order[1::2]
    loads = outputs.shape[2]
    differences = outputs[tests, None] - outputs[support]
    blocks = differences / (mus[tests, None] - mus[support])[..., None, None]
    matrix = blocks.transpose(0, 2, 1, 3).reshape(-1, len(support) * loads)
    matrix /= np.linalg.norm(matrix, axis=1, keepdims=True)
    sizes = np.linalg.norm(matrix, axis=0)
    complement = scipy.linalg.qr((matrix / sizes).conj().T)[0][:, -loads:]
    weights = (complement / sizes[:, None]).reshape(len(support), loads, loads)
    cauchy = 1 / (at[:, None] - mus[support])
    numerator, denominator = (
        np.tensordot(cauchy, parts, 1).transpose(0, 2, 1)
        for parts in (outputs[support] @ weights, weights)
    )
    values: Array = np.linalg.solve(denominator, numerator).transpose(0, 2, 1)
    return values


def next_places(job: Job, samples: dict[int, Array], barred: Array, least_size: float) -> list[int]:
    """In the two gaps where the fit differs most from that without the latest two samples."""
    taken = np.sort(list(samples))
    inside = np.linspace(taken[:-1], taken[1:], CANDIDATES + 2).round().astype(int)
    free = np.setdiff1d(inside, np.r_[taken, barred])
    mus, outputs = job.mus[list(samples)], np.array(list(samples.values()))
    new, old = (loewner(mus[:end], outputs[:end], job.mus[free]) for end in (len(mus), -2))
    change = (abs(new - old) / np.maximum(abs(new), least_size)).max(axis=(1, 2))
    worst_first = free[np.argsort(-change)]
    _, first_in_gap = np.unique(np.searchsorted(taken, worst_first), return_index=True)
    return list(worst_first[np.sort(first_in_gap)[:2]])


def interpolate(
    job: Job, exact: direct_loop.Reference, least_size: float, goals: list[float]
) -> list[tuple[int, float] | None]:
    """For each goal, the samples and seconds at which the true error first meets it."""
    assert isinstance(job.matrix, list)
    solver = pardiso.Pardiso(direct_loop.at(job.matrix, job.mus[0]))
    samples: dict[int, Array] = {}
    reached: list[tuple[int, float] | None] = [None] * len(goals)
    seconds = 0.0
    allowed = np.setdiff1d(np.arange(len(job.mus)), exact.checked)
    places = list(allowed[(np.array([0, 1, 0.5, 0.25, 0.75]) * (len(allowed) - 1)).astype(int)])
    while len(places) > 1 and None in reached and seconds < exact.seconds:
        for place in places:
            solver.set_matrix(direct_loop.at(job.matrix, job.mus[place]))
            b = direct_loop.at(job.loads, job.mus[place])
            start = time.process_time()
            x = solver.call(pardiso.FACTOR_AND_SOLVE, b)
            seconds += time.process_time() - start
            samples[place] = job.outputs.T @ x
        fitted = np.zeros((len(job.mus), *exact.exact.shape[1:]), complex)
        fitted[exact.checked] = loewner(
            job.mus[list(samples)], np.array(list(samples.values())), job.mus[exact.checked]
        )
        for i, goal in enumerate(goals):
            if reached[i] is None and exact.error(fitted, least_size) <= goal:
                reached[i] = len(samples), seconds
        start = time.process_time()
        places = next_places(job, samples, exact.checked, least_size + 1e-300)
        seconds += time.process_time() - start
    solver.call(pardiso.RELEASE)
    return reached


def run(names: list[str], given: Namespace, report: Report) -> None:
    report.table(
        *("Job", "infgmres (s)", "Error", "Fit to 1e-3 (s)", "Samples"),
        *("Fit to our error (s)", "Samples", "Speed-up"),
    )
    for name in names:
        job = catalog.build(name, given.fineness)
        options = ours.options_for(name, given)
        exact = direct_loop.reference(job)
        sweep = ours.sweep_alone(job, options)
        error = sweep.error(exact, options, ours.TOLERANCE)
        least_size = float(options.get("output_floor", 0)) / ours.TOLERANCE
        loose, equal = interpolate(job, exact, least_size, [ours.TOLERANCE, error])
        cells = [(figure(fit[1]), fit[0]) if fit else ("never", "") for fit in (loose, equal)]
        speed_up = (equal[1] if equal else exact.seconds) / sweep.seconds
        start = name, figure(sweep.seconds), f"{error:.0e}"
        report.row(*start, *cells[0], *cells[1], figure(speed_up))
        report.judge(name, error, ours.TOLERANCE)
        if speed_up < 1:
            report.missed.append(f"{name}: a speed-up of {figure(speed_up)}, not 1")
