"""The section `write`: jobs as files, for `infgmres sweep` and the other benchmarks."""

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
    assert isinstance(job.matrix, list) and not callable(job.loads)
    folder.mkdir(parents=True, exist_ok=True)
    arguments, symmetric = [], folder.name in catalog.GRID_JOBS
    for k, (matrix, formula) in enumerate(job.matrix):
        path = folder / f"C{k}.mtx"
        scipy.io.mmwrite(path, matrix, symmetry="symmetric" if symmetric else "general")
        arguments += ["--term", f"C{k}.mtx:{formula}"]
    # The other benchmarks take only constant loads.
    loads = job.loads[0][0] if isinstance(job.loads, list) else job.loads
    scipy.io.mmwrite(folder / "b.mtx", sp.coo_matrix(loads))
    outputs = "b.mtx" if job.loads is job.outputs else "c.mtx"
    scipy.io.mmwrite(folder / outputs, sp.coo_matrix(job.outputs))
    np.savetxt(folder / "mu.txt", job.mus)
    arguments += ["--rhs", "b.mtx", "--output", outputs, "--mu-file", "mu.txt"]
    (folder / "arguments.txt").write_text("\n".join(arguments) + "\n")
