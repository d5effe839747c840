"""One timed sweep by infgmres."""

import math
import multiprocessing
import resource
import time
import warnings
from argparse import Namespace
from typing import NamedTuple

import infgmres

from . import catalog
from .direct_loop import Reference
from .job import Array, Job, Options

TOLERANCE = 1e-3
COUNTERS = ("factorizations", "direct_solves", "steps")
HAS_GOAL = "goal" in infgmres.options()

PLAIN_OPTIONS: Options = {"keep": "outputs", "threads": 1}
OPTIONS = PLAIN_OPTIONS | {"error_tolerance": TOLERANCE} | ({"goal": "outputs"} if HAS_GOAL else {})


class Run(NamedTuple):
    outputs: Array  # values x outputs x loads
    seconds: float  # of the processor, so that a busy machine disturbs a ratio little
    counters: list[int]
    warnings: list[str]
    elapsed: float  # on the wall
    peak_bytes: int  # of the process, with the caller's arrays

    def error(self, reference: Reference, options: Options, tolerance: float) -> float:
        """The worst of any output. An error of output_floor counts as the tolerance at most."""
        return reference.error(self.outputs, float(options.get("output_floor", 0)) / tolerance)


class SweepError(Exception):
    """The library raised an error, or its process died."""


def options_for(name: str, given: Namespace) -> Options:
    return OPTIONS | catalog.JOBS[name].options | dict(given.set)


def make_problem(job: Job) -> infgmres.Problem:
    problem = infgmres.Problem(job.n)
    for term in [] if callable(job.matrix) else job.matrix:
        problem.add_term(*term)
    if callable(job.loads):
        box = job.matrix if callable(job.matrix) else None
        problem.set_black_box(box, job.loads, job.loads(job.mus[0]).shape[1])
    else:
        for load in job.loads if isinstance(job.loads, list) else [(job.loads, "1")]:
            problem.add_rhs_term(*load)
    return problem


def sweep(job: Job, options: Options) -> Run:
    """Timed from the caller's arrays to the last output."""
    start, on_wall = time.process_time(), time.perf_counter()
    problem = make_problem(job)
    solver = infgmres.Solver(problem, **options)
    solver.set_outputs(job.outputs)
    solver.set_targets(job.mus)
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", infgmres.AccuracyWarning)
        outputs = solver.solve(progress=False)(job.mus)
    outputs = outputs.reshape(len(job.mus), job.outputs.shape[1], -1)
    counters = [solver[name] for name in COUNTERS]
    seconds, elapsed = time.process_time() - start, time.perf_counter() - on_wall
    peak = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Run(outputs, seconds, counters, [str(w.message) for w in said], elapsed, peak)


def sweep_within(limit: float, job: Job, options: Options) -> Run | None:
    """In a process of its own, which is stopped a second after the limit. Then there is no run."""
    receiver, sender = multiprocessing.Pipe()

    def work() -> None:
        try:
            sender.send(sweep(job, options))
        except infgmres.Error as error:
            sender.send(str(error))

    # Forked, because a black box cannot be pickled.
    child = multiprocessing.get_context("fork").Process(target=work)
    child.start()
    sender.close()
    try:
        # poll() cannot wait for more than some weeks.
        answer: Run | str | None = receiver.recv() if receiver.poll(min(limit + 1, 1e6)) else None
    except EOFError:
        child.join()
        answer = f"its process ended with status {child.exitcode}"
    finally:
        child.kill()
        child.join()
        receiver.close()
    if isinstance(answer, str):
        raise SweepError(answer)
    return answer


def sweep_alone(job: Job, options: Options) -> Run:
    """In a process of its own, however long it takes."""
    run = sweep_within(math.inf, job, options)
    assert run is not None
    return run
