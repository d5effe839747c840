"""The section `size`: time and memory on meshes that are too fine for a direct loop."""

from argparse import Namespace

import numpy as np

from . import catalog, ours
from .direct_loop import Reference
from .report import Report, figure


def run(names: list[str], given: Namespace, report: Report) -> None:
    report.table("Job", "n", "infgmres (s)", "Peak memory (GB)", "One direct value (s)", "Error")
    for name in names:
        job = catalog.build(name, given.fineness)
        options = ours.options_for(name, given)
        sweep = ours.sweep_alone(job, options)
        last = np.array([len(job.mus) - 1])
        exactly = options | {"direct": "always", "error_tolerance": 1e-3 * ours.TOLERANCE}
        direct = ours.sweep_alone(job._replace(mus=job.mus[last]), exactly)
        error = sweep.error(Reference(last, direct.outputs, 0), options, ours.TOLERANCE)
        figures = map(figure, (sweep.elapsed, sweep.peak_bytes / 1e9, direct.elapsed))
        report.row(name, f"{job.n:,}", *figures, f"{error:.0e}")
        report.judge(name, error, ours.TOLERANCE)
        report.warnings += [f"{name}: {text}" for text in sweep.warnings[:1]]
