#!/usr/bin/env python3
"""Sweeps problems with tables and as black boxes, and checks them against the true A(mu).

It needs the package infgmres. Jobs are folders in INFGMRES_JOBS or INFGMRES_DATA.
"""

import argparse
import os
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse as sp

import infgmres

VALUES = 1000
CHECKED_ENTRIES = 3e8  # of A, in all the true residuals of one sweep

Function = Callable[[float], Any]


@dataclass
class Job:
    terms: list[tuple[Any, Any]]
    b: Any
    mus: np.ndarray
    tolerance: float = 1e-8

    def assembler(self, define: dict[str, Any] | None = None) -> Function:
        formulas = infgmres.Problem(1)
        for name, meaning in (define or {}).items():
            formulas.define(name, meaning)
        for _, coefficient in self.terms:
            formulas.add_term([[1]], coefficient)
        matrices = [matrix for matrix, _ in self.terms]
        return lambda mu: sum(
            f * matrix for f, matrix in zip(formulas.coefficients(mu), matrices, strict=True)
        )


@dataclass
class Counted:
    function: Function
    calls: int = 0
    seconds: float = 0

    def __call__(self, mu: float) -> Any:
        start = time.perf_counter()
        result = self.function(mu)
        self.calls += 1
        self.seconds += time.perf_counter() - start
        return result


def read_job(name: str) -> Job:
    roots = [os.environ.get(variable) for variable in ("INFGMRES_JOBS", "INFGMRES_DATA")]
    folders = [Path(root, name) for root in roots if root and Path(root, name).is_dir()]
    if not folders:
        sys.exit(f"{name} is neither in INFGMRES_JOBS nor in INFGMRES_DATA")
    folder = folders[0]
    words = (folder / "arguments.txt").read_text().splitlines()
    pairs = list(zip(words[::2], words[1::2], strict=True))
    given = dict(pairs)
    terms = [value.split(":", 1) for flag, value in pairs if flag == "--term"]
    if "--mu" in given:
        first, last, _ = map(float, given["--mu"].split(":"))
    else:
        first, last = np.loadtxt(folder / given["--mu-file"])[[0, -1]]
    return Job(
        [(sp.csr_array(scipy.io.mmread(folder / file)), text) for file, text in terms],
        np.squeeze(sp.coo_array(scipy.io.mmread(folder / given["--rhs"])).toarray()),
        np.linspace(first, last, VALUES),
        float(given.get("--tolerance", 1e-8)),
    )


def plane_wave_job(cells: int = 120) -> Job:
    """A wave meets a lossy disc in the unit square, with up to 6.4 wavelengths across."""
    h = 1 / cells
    x, y = (np.indices((cells, cells)).reshape(2, -1) + 0.5) * h
    steps = sp.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(cells - 1, cells)) / h
    walls = sp.diags_array(np.r_[1.0, np.zeros(cells - 2), 1.0]) / h
    contrast = (0.8 + 0.05j) * (np.hypot(x - 0.52, y - 0.47) < 0.45)
    terms = [
        (sp.csr_array(sp.kronsum(steps.T @ steps, steps.T @ steps)), "1"),
        (sp.csr_array(sp.diags_array(1 + contrast)), "-mu^2"),
        (sp.csr_array(sp.kronsum(walls, walls)), "-1i*mu"),
    ]
    return Job(
        terms,
        lambda mu: mu**2 * contrast * np.exp(1j * mu * (0.8 * x + 0.6 * y)),
        np.linspace(2, 40, VALUES),
    )


def timed_solve(a: Any, b: Any, job: Job, **options: Any) -> tuple[infgmres.Solution, float, str]:
    """Also gives the seconds, and the status with its message."""
    start = time.perf_counter()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        x = infgmres.solve(a, b, job.mus, tolerance=job.tolerance, progress=False, **options)
    status = "; ".join(f"{one.message.status}: {one.message}" for one in caught)
    return x, time.perf_counter() - start, status or "ok"


def residuals(x: infgmres.Solution, a: Function, job: Job) -> tuple[float, float]:
    """The largest true residual, and the largest reported one at the same values."""
    count = min(VALUES, int(CHECKED_ENTRIES / a(job.mus[0]).nnz))
    mus = job.mus[np.linspace(0, VALUES - 1, count).round().astype(int)]
    true = 0.0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", infgmres.AccuracyWarning)
        for batch in np.array_split(mus, 1 + count // 20):
            for mu, value in zip(batch, x(batch), strict=True):
                b = job.b(mu) if callable(job.b) else job.b
                sizes = np.linalg.norm(b - a(mu) @ value, axis=0) / np.linalg.norm(b, axis=0)
                true = np.maximum(true, sizes.max())
        return float(true), float(x.residual(mus).max())


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def tables(_: list[str]) -> bool:
    """housing, with a modulus that rises by 10% and a loss factor of 1% to 3%, with scatter."""
    job = read_job("housing")
    (stiffness, _), mass = job.terms
    points = np.geomspace(job.mus[0], job.mus[-1], 30)
    rise, scatter = np.linspace(0, 1, 30), np.random.default_rng(1).uniform(-1, 1, (2, 30))
    define = {
        "E": infgmres.Table(points, 0.95 + 0.1 * rise + 0.003 * scatter[0]),
        "eta": infgmres.Table(points, 0.01 + 0.02 * rise + 0.001 * scatter[1]),
    }
    plain = timed_solve(job.terms, job.b, job)[1]
    job.terms = [(stiffness, "E(mu) * (1 + 1i*eta(mu))"), mass]
    x, seconds, status = timed_solve(job.terms, job.b, job, define=define)
    true, _ = residuals(x, job.assembler(define), job)
    header("Plain", "With tables", "Ratio", "True residual", "Status")
    row(f"{plain:.1f} s", f"{seconds:.1f} s", f"{seconds / plain:.2f}", f"{true:.1e}", status)
    return true <= job.tolerance or status != "ok"


def boxes(names: list[str]) -> bool:
    """A as a black box; in plane_wave, b. The time leaves out that of the assemblies."""
    figures = "Tolerance", "True residual", "Reported"
    header("Problem", "n", "Assemblies", *figures, "Time", "With terms", "Status")
    right = True
    for name in names:
        job = plane_wave_job() if name == "plane_wave" else read_job(name)
        if callable(job.b):
            box, with_terms = Counted(job.b), ""
            x, seconds, status = timed_solve(job.terms, box, job)
        else:
            box, with_terms = (
                Counted(job.assembler()),
                f"{timed_solve(job.terms, job.b, job)[1]:.1f} s",
            )
            x, seconds, status = timed_solve(box, job.b, job)
        true, reported = residuals(x, job.assembler(), job)
        figures = f"{job.tolerance:.0e}", f"{true:.1e}", f"{reported:.1e}"
        own_time = f"{seconds - box.seconds:.1f} s"
        row(name, f"{x.rows:,}", box.calls, *figures, own_time, with_terms, status)
        right = right and (true <= job.tolerance or status != "ok")
    return right


def faults(_: list[str]) -> bool:
    """utrecht, with one fault at a time."""
    job = read_job("utrecht")
    sound, random = job.assembler(), np.random.default_rng(1)
    first, place = job.terms[0][0], 0.37 * job.mus[0] + 0.63 * job.mus[-1]

    def noisy(mu: float) -> Any:
        a = sound(mu)
        a.data *= 1 + 1e-6 * random.uniform(-1, 1, a.nnz)
        return a

    def failing(mu: float) -> Any:
        if mu > place:
            raise RuntimeError("the mesh is too coarse")
        return sound(mu)

    header("The box", "Assemblies", "True residual", "Reported", "Status")
    right = True
    for name, a in {
        "Jumps by 5%": lambda mu: sound(mu) + 0.05 * (mu > place) * first,
        "Has noise of 1e-6": noisy,
        "Gives NaN": lambda mu: sound(mu) * (np.nan if mu > place else 1),
        "Fails": failing,
    }.items():
        box = Counted(a)
        try:
            x, _, status = timed_solve(box, job.b, job)
        except (infgmres.Error, RuntimeError) as error:
            row(name, box.calls, "", "", ", ".join([str(error), *getattr(error, "__notes__", [])]))
            continue
        true, reported = residuals(x, a, job)
        row(name, box.calls, f"{true:.1e}", f"{reported:.1e}", status)
        right = right and (true <= job.tolerance or status != "ok")
    return right


def main() -> int:
    sections = {section.__name__: section for section in (tables, boxes, faults)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("section", choices=sections)
    parser.add_argument(
        "--jobs", default="gun,room,sandwich_beam,plane_wave", help="for boxes: %(default)s"
    )
    arguments = parser.parse_args()
    if sections[arguments.section](arguments.jobs.split(",")):
        return 0
    print("A residual is above its tolerance, with no warning.", file=sys.stderr)
    return 1


if __name__ == "__main__":
    sys.exit(main())
