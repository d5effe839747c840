"""The command line."""

import argparse
import sys
from pathlib import Path

from . import baseline, circuit, cliffs, folders, interpolation, size, speed, threads
from .catalog import GRID_JOBS, JOBS, UNSYMMETRIC_JOBS
from .report import Report

DESCRIPTION = """\
Times infgmres on engineering jobs, and prints a table in Markdown.
A wrong answer fails the command; a missed target is only reported.

sections:
  speed          beside a direct solve at every value (the default)
  interpolation  beside direct solves at adaptive values, and a rational fit
  cliffs         whether asking for less ever takes longer
  threads        one thread beside two, and the serial share
  size           time and memory with no peer, for a large --fineness
  circuit        a small circuit from INFGMRES_DATA, beside a loop of KLU
  baseline       the grid jobs, in turns with another build of the library
  write          nine of the jobs as folders, for `infgmres sweep` and INFGMRES_JOBS"""

SECTIONS = {
    "speed": (speed.run, list(JOBS)),
    "interpolation": (interpolation.run, interpolation.JOBS),
    "cliffs": (cliffs.run, list(JOBS)),
    "threads": (threads.run, list(JOBS)),
    "size": (size.run, list(JOBS)),
    "circuit": (circuit.run, circuit.CIRCUITS),
    "baseline": (baseline.run, GRID_JOBS),
    "write": (folders.run, [*GRID_JOBS, *UNSYMMETRIC_JOBS]),
}


def positive(text: str) -> float:
    if not float(text) > 0:
        raise argparse.ArgumentTypeError(f"{text} is not positive")
    return float(text)


def setting(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not (name and value):
        raise argparse.ArgumentTypeError(f"{text} is not NAME=VALUE")
    return name, value


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="./bootstrap bench-sweeps",
        usage="%(prog)s [SECTION] [JOB ...] [OPTION ...]",
        description=DESCRIPTION,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("names", nargs="*", metavar="JOB", help=f"all by default: {', '.join(JOBS)}")
    add("--fineness", type=positive, default=1, help="scales the cells along each axis (1)")
    add(
        "--patience",
        type=positive,
        default=5,
        help="stop a run at this many times the time that its target allows (5)",
    )
    add("--share", type=positive, default=1, help="the part of each speed-up that is asked for (1)")
    add(
        "--set",
        type=setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a further option of the solver",
    )
    add(
        "--repeats",
        type=int,
        help="the best of so many runs, in cliffs and threads (1), circuit and baseline (3)",
    )
    add("--baseline", type=Path, metavar="LIBRARY", help="the other libinfgmres.so")
    add(
        "--baseline-package",
        type=Path,
        metavar="FOLDER",
        help="its capi/python, if it lacks a function that this Python package calls",
    )
    add("--folder", type=Path, help="where `write` makes a folder for each job")
    return parser


def main() -> int:
    parser = make_parser()
    given = parser.parse_intermixed_args()
    section = given.names.pop(0) if given.names and given.names[0] in SECTIONS else "speed"
    run, jobs = SECTIONS[section]
    for name in given.names:
        if name not in jobs:
            parser.error(f"{section} has no job {name}, only {', '.join(jobs)}")
    if given.repeats is not None and given.repeats < 1:
        parser.error("--repeats must be at least 1")
    if section == "baseline" and not (given.baseline and given.baseline.is_file()):
        parser.error("baseline needs --baseline with the path of a libinfgmres.so")
    if given.baseline_package and not (given.baseline_package / "infgmres").is_dir():
        parser.error(f"{given.baseline_package} does not hold the package infgmres")
    if section == "write" and not given.folder:
        parser.error("write needs --folder")
    report = Report()
    run(given.names or jobs, given, report)
    return report.finish()


if __name__ == "__main__":
    sys.exit(main())
