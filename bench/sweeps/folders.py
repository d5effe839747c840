"""The section `write`: grid jobs as files, for `infgmres sweep` and the other benchmarks."""

from argparse import Namespace
from pathlib import Path

import numpy as np
import scipy.io
import scipy.sparse as sp

from . import catalog
from .job import Job
from .report import Report


def run(names: list[str], given: Namespace, report: Report) -> None:
    report.table("Job", "n", "Folder")
    for name in names:
        job, folder = catalog.build(name, given.fineness), given.folder.resolve() / name
        write(job, folder)
        report.row(name, f"{job.n:,}", folder)


def write(job: Job, folder: Path) -> None:
    assert isinstance(job.matrix, list) and job.loads is job.outputs
    folder.mkdir(parents=True, exist_ok=True)
    arguments = []
    for k, (matrix, formula) in enumerate(job.matrix):
        scipy.io.mmwrite(folder / f"C{k}.mtx", matrix, symmetry="symmetric")
        arguments += ["--term", f"C{k}.mtx:{formula}"]
    scipy.io.mmwrite(folder / "b.mtx", sp.coo_matrix(job.outputs))
    np.savetxt(folder / "mu.txt", job.mus)
    arguments += ["--rhs", "b.mtx", "--output", "b.mtx", "--mu-file", "mu.txt"]
    (folder / "arguments.txt").write_text("\n".join(arguments) + "\n")
