"""The section `cliffs`: asking for less, or leaving a choice to the solver, must not cost time."""

from argparse import Namespace
from dataclasses import dataclass

import numpy as np

from . import catalog, direct_loop, ours
from .direct_loop import Reference
from .job import Job, Options
from .report import Report, figure

LIMIT = 1.25


@dataclass
class Variant:
    """One way to ask for a job, and the best of its runs."""

    label: str
    job: Job
    reference: Reference
    options: Options
    seconds: float = np.inf  # stays so if no run finishes
    error: float = 0
    warning: str = ""
    fault: str = ""

    @property
    def right(self) -> bool:
        return self.error <= float(self.options["error_tolerance"])  # false for a NaN

    def run(self, limit: float) -> None:
        try:
            run = ours.sweep_within(limit, self.job, self.options)
        except ours.SweepError as fault:
            self.fault = str(fault)
            return
        if run is not None:
            error = run.error(self.reference, self.options, float(self.options["error_tolerance"]))
            self.seconds = min(self.seconds, run.seconds)
            self.error = float(np.maximum(self.error, error))
            self.warning = run.warnings[0] if run.warnings else self.warning

    def judge(self, title: str, report: Report) -> None:
        if self.fault or not self.right:
            fault = self.fault or f"an output is wrong by {self.error:.1e}"
            report.failures.append(f"{title}, {self.label}: {fault}")
        if self.warning:
            report.warnings.append(f"{title}, {self.label}: {self.warning}")


def run(names: list[str], given: Namespace, report: Report) -> None:
    chosen = dict(given.set)
    goals = [chosen["goal"]] if "goal" in chosen else ["all", "outputs"][: 1 + ours.HAS_GOAL]
    report.table("Job", "Goal", "1e-3 (s)", "1e-1", "1e-2", "A fifth of the values", "auto / never")
    for name in names:
        job = catalog.build(name, given.fineness)
        picked = np.linspace(0, len(job.mus) - 1, max(2, round(len(job.mus) / 5)))
        fifth = job._replace(mus=job.mus[picked.round().astype(int)])
        # Only a target is promised to be accurate, so the fifth has exact values of its own.
        exact, exact_fifth = direct_loop.reference(job), direct_loop.reference(fifth)
        for goal in goals:
            options = ours.options_for(name, given)
            options |= {"goal": goal} if ours.HAS_GOAL else {}
            usual = Variant("1e-3", job, exact, options)
            easier = [
                Variant("1e-1", job, exact, options | {"error_tolerance": 1e-1}),
                Variant("1e-2", job, exact, options | {"error_tolerance": 1e-2}),
                Variant("a fifth of the values", fifth, exact_fifth, options),
            ]
            never = Variant("direct=never", job, exact, options | {"direct": "never"})
            take_turns(usual, [*easier, never], given)
            report.row(name, goal, *cells(f"{name}, goal={goal}", usual, easier, never, report))
    report.paragraph(f"The limit of each ratio is {LIMIT}. Those above it are bold.")


def take_turns(usual: Variant, others: list[Variant], given: Namespace) -> None:
    for _ in range(given.repeats or 1):
        # With goal=all there is no target for the time, but for that of the loop.
        usual.run(given.patience * usual.reference.seconds)
        if usual.seconds == np.inf:
            return
        for variant in others:
            variant.run(given.patience * LIMIT * usual.seconds)


def cells(
    title: str, usual: Variant, easier: list[Variant], never: Variant, report: Report
) -> list[str]:
    def ratio(label: str, value: float) -> str:
        text = "stopped" if value == np.inf else f"{value:.2f}"
        if value <= LIMIT:
            return text
        report.missed.append(f"{title}, {label}: {text}")
        return f"**{text}**"

    usual.judge(title, report)
    if usual.seconds == np.inf:
        return ["failed" if usual.fault else ratio(usual.label, np.inf), *[""] * 4]
    row = [figure(usual.seconds)]
    for variant in easier:
        variant.judge(title, report)
        times = variant.seconds / usual.seconds
        row.append("failed" if variant.fault else ratio(variant.label, times))

    # Without direct solves a job may be out of reach. That is no fault if the library says so.
    if never.warning:
        return [*row, "never warns"]
    never.judge(title, report)
    if never.fault or not never.right:
        return [*row, "never fails"]
    if never.seconds == np.inf:
        return [*row, "never is stopped"]
    return [*row, ratio("direct=auto over direct=never", usual.seconds / never.seconds)]
