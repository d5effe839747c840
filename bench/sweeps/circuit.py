"""The section `circuit`: where a factorization is nearly free, beside KLU's refactorizations."""

import os
import sys
from argparse import Namespace
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse as sp
import scipy.sparse.linalg

from . import direct_loop, ours
from .job import Array, Job
from .klu import Klu
from .report import Report, figure

CIRCUITS = ["mna5"]
TARGET = 2


def read(name: str) -> Job:
    """E x' = A x + b u, with the ports as outputs."""
    folder = Path(os.environ.get("INFGMRES_DATA", ""), name)
    if not folder.is_dir():
        sys.exit(f"circuit needs {name}/A.mtx, E.mtx and b.mtx in the folder INFGMRES_DATA")
    a, e, b = (sp.csr_array(scipy.io.mmread(folder / f"{part}.mtx")) for part in "AEb")
    return Job([(e, "1i*mu"), (a, "-1")], b.toarray(), b.toarray(), np.geomspace(1e-3, 1e3, 500))


def exact_outputs(job: Job) -> direct_loop.Reference:
    """By SuperLU with partial pivoting, at every 25th value."""
    checked = np.arange(0, len(job.mus), 25)
    b = direct_loop.at(job.loads, 0).astype(complex)
    matrices = (sp.csc_array(direct_loop.at(job.matrix, mu)) for mu in job.mus[checked])
    exact = [job.outputs.T @ scipy.sparse.linalg.splu(a).solve(b) for a in matrices]
    return direct_loop.Reference(checked, np.array(exact), 0)


def refactoring_loop(job: Job) -> tuple[Array, float]:
    """The time leaves out assembly, analysis and outputs, which favors the loop."""
    klu = Klu(sp.csc_array(direct_loop.at(job.matrix, job.mus[len(job.mus) // 2])))
    outputs, seconds = [], 0.0
    for mu in job.mus:
        matrix = sp.csc_array(direct_loop.at(job.matrix, mu))
        x, took = klu.solve(matrix.data, direct_loop.at(job.loads, mu))
        outputs.append(job.outputs.T @ x)
        seconds += took
    return np.array(outputs), seconds


def run(names: list[str], given: Namespace, report: Report) -> None:
    report.table(
        *("Job", "n", "KLU (s)", "KLU's error", "direct", "infgmres (s)", "Error"),
        *("Speed-up", "Target"),
    )
    repeats = range(given.repeats or 3)
    for name in names:
        job = read(name)
        exact = exact_outputs(job)
        outputs, seconds = min((refactoring_loop(job) for _ in repeats), key=lambda each: each[1])
        start = name, f"{job.n:,}", figure(seconds), f"{exact.error(outputs, 0):.0e}"
        for direct in ("auto", "always"):
            options = ours.OPTIONS | {"direct": direct} | dict(given.set)
            best = min((ours.sweep(job, options) for _ in repeats), key=lambda each: each.seconds)
            speed_up, error = seconds / best.seconds, best.error(exact, options, ours.TOLERANCE)
            report.row(
                *start, direct, figure(best.seconds), f"{error:.0e}", figure(speed_up), TARGET
            )
            report.judge(name, error, ours.TOLERANCE)
            if speed_up < TARGET:
                report.missed.append(f"{name}, {direct}: a speed-up of {figure(speed_up)}")
            report.warnings += [f"{name}: {text}" for text in best.warnings[:1]]
