"""The section `threads`: one thread beside two, by the clock on the wall."""

import math
from argparse import Namespace

from . import catalog, direct_loop, ours
from .report import Report, figure

TARGET = 1.7
LEAST_SECONDS = 5  # the target is for longer runs


def run(names: list[str], given: Namespace, report: Report) -> None:
    report.table("Job", "One thread (s)", "Two (s)", "Speed-up", "Serial share", "Error")
    for name in names:
        job = catalog.build(name, given.fineness)
        options = ours.options_for(name, given)
        exact = direct_loop.reference(job)
        seconds, error = {1: math.inf, 2: math.inf}, 0.0
        for threads in [1, 2] * (given.repeats or 1):
            result = ours.sweep_alone(job, options | {"threads": threads})
            seconds[threads] = min(seconds[threads], result.elapsed)
            error = max(result.error(exact, options, ours.TOLERANCE), error)
        speed_up = seconds[1] / seconds[2]
        # Amdahl's law: the time on p threads is that on one, times serial + (1 - serial) / p.
        serial = min(max(2 / speed_up - 1, 0), 1)
        times = map(figure, (*seconds.values(), speed_up))
        report.row(name, *times, f"{serial:.0%}", f"{error:.0e}")
        report.judge(name, error, ours.TOLERANCE)
        if seconds[1] > LEAST_SECONDS and speed_up < TARGET:
            report.missed.append(f"{name}: a speed-up of {figure(speed_up)}, not {TARGET}")
