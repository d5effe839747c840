"""Statuses as exceptions and warnings."""

import inspect
import re
import warnings

import numpy as np

from ._library import lib


class Error(Exception):
    """An error of the library. `status` names it, as in "singular"."""

    status = "argument"


class InputError(Error, ValueError):
    """An argument, expression, option or file that cannot be right."""


class SolverError(Error, np.linalg.LinAlgError):
    """A(mu) is singular, or the inner solver fails on it."""


class OutOfMemoryError(Error, MemoryError):
    """An allocation failed."""


class FileError(Error, OSError):
    """A file cannot be read or written."""


class AccuracyWarning(UserWarning):
    """The result is usable, but may miss a tolerance. `status` says why, as in "max_steps"."""

    status = ""


_CLASSES: dict[str, type[Error]] = {
    "argument": InputError,
    "coefficient": InputError,
    "expression": InputError,
    "format": InputError,
    "limit": InputError,
    "option": InputError,
    "out_of_range": InputError,
    "parameter": InputError,
    "inner_solver": SolverError,
    "singular": SolverError,
    "out_of_memory": OutOfMemoryError,
    "file": FileError,
}


def _in_python_words(message: str) -> str:
    message = re.sub(r"^infgmres_\w+: ", "", message)
    message = message.replace("infgmres_solution_load_with_functions", "load(path, functions=...)")
    message = message.replace("INFGMRES_HOLD_ENDS", "hold_ends=True")
    return re.sub(r"\binfgmres_(problem|solver|solution)_", r"\1.", message)


def _users_stack_level() -> int:
    level, frame = 0, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    return level


def check(status: int) -> None:
    """Raises or warns, with the message of this thread's latest call."""
    if status == 0:
        return
    name = lib.infgmres_status_name(status).decode().split("_", 2)[-1].lower()
    message = _in_python_words(lib.infgmres_last_error().decode(errors="replace"))
    if status < 0:
        error = _CLASSES.get(name, Error)(message)
        error.status = name
        raise error
    warn(message, name)


def warn(message: str, status: str) -> None:
    warning = AccuracyWarning(message)
    warning.status = status
    warnings.warn(warning, stacklevel=_users_stack_level())
