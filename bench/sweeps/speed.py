"""The section `speed`: infgmres beside a direct solve at every value."""

from argparse import Namespace

from . import catalog, direct_loop, ours
from .report import Report, figure


def run(names: list[str], given: Namespace, report: Report) -> None:
    report.table(
        *("Job", "n", "Loop (s)", "infgmres (s)", "Speed-up", "Target", "Error"),
        *("Factorizations", "Direct solves", "Steps", "Warning"),
    )
    held = sum(measure(name, given, report) for name in names)
    report.paragraph(f"{held} of {len(names)} are right, without a warning and fast enough.")


def measure(name: str, given: Namespace, report: Report) -> bool:
    entry, job = catalog.JOBS[name], catalog.build(name, given.fineness)
    options = ours.options_for(name, given)
    target = given.share * entry.target
    loop = direct_loop.reference(job)
    limit = given.patience * loop.seconds / target
    start = name, f"{job.n:,}", figure(loop.seconds)
    try:
        run = ours.sweep_within(limit, job, options)
    except ours.SweepError as fault:
        report.row(*start, "failed", "", f"{target:g}", *[""] * 5)
        report.failures.append(f"{name}: {fault}")
        return False
    if run is None:
        report.row(*start, f"stopped at {figure(limit + 1)}", "", f"{target:g}", *[""] * 5)
        report.missed.append(f"{name}: unfinished")
        return False

    speed_up, error = loop.seconds / run.seconds, run.error(loop, options, ours.TOLERANCE)
    report.row(
        *(*start, figure(run.seconds), figure(speed_up), f"{target:g}", f"{error:.0e}"),
        *(f"{count:,}" for count in run.counters),
        "yes" if run.warnings else "no",
    )
    right = report.judge(name, error, ours.TOLERANCE)
    if speed_up < target:
        report.missed.append(f"{name}: a speed-up of {figure(speed_up)}, not {target:g}")
    report.warnings += [f"{name}: {text}" for text in run.warnings[:1]]
    return right and speed_up >= target and not run.warnings
