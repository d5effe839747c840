"""The section `baseline`: this build in turns with another, with the default tolerances."""

import os
import pickle
import subprocess
import sys
from argparse import Namespace

import numpy as np

from . import catalog, ours
from .report import Report, figure

# Each build may err by the default error_tolerance.
MOST_DIFFERENCE = 2e-4


def run(names: list[str], given: Namespace, report: Report) -> None:
    other = {"INFGMRES_LIBRARY": str(given.baseline.resolve())}
    if given.baseline_package:
        other["PYTHONPATH"] = str(given.baseline_package.resolve())
    report.table("Job", "n", "This build (s)", "Baseline (s)", "Ratio", "Difference", "Warning")
    for name in names:
        job = catalog.build(name, given.fineness)
        request = pickle.dumps((job, ours.PLAIN_OPTIONS | dict(given.set)))
        try:
            turns = [
                (sweep("this build", {}, request), sweep("the baseline", other, request))
                for _ in range(given.repeats or 3)
            ]
        except ours.SweepError as fault:
            report.row(name, f"{job.n:,}", "failed", *[""] * 4)
            report.failures.append(f"{name}: {fault}")
            continue
        new, old = (min(runs, key=lambda each: each.seconds) for runs in zip(*turns, strict=True))
        # Of the whole matrix of outputs, since a single one may have decayed to noise.
        gap, size = (
            np.linalg.norm(a, axis=(1, 2)) for a in (new.outputs - old.outputs, old.outputs)
        )
        difference = (gap / size).max()
        warned = [who for who, each in (("this build", new), ("baseline", old)) if each.warnings]
        report.row(
            *(name, f"{job.n:,}", figure(new.seconds), figure(old.seconds)),
            *(f"{new.seconds / old.seconds:.2f}", f"{difference:.0e}", ", ".join(warned) or "no"),
        )
        if not difference <= MOST_DIFFERENCE:
            report.failures.append(f"{name}: the outputs of the builds differ by {difference:.1e}")


def sweep(who: str, variables: dict[str, str], request: bytes) -> ours.Run:
    """In a new process, because a process can load only one build."""
    command = [sys.executable, "-m", f"{__package__}.baseline_worker"]
    child = subprocess.run(
        command, input=request, stdout=subprocess.PIPE, env=os.environ | variables, check=False
    )
    if child.returncode != 0:
        raise ours.SweepError(f"{who} ended with status {child.returncode}")
    answer: ours.Run = pickle.loads(child.stdout)
    return answer
