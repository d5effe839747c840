"""Solves A(mu) x = b for many mu. Start with `infgmres.solve`."""

from ._curves import adaptive_mus, write_touchstone
from ._errors import AccuracyWarning, Error, FileError, InputError, OutOfMemoryError, SolverError
from ._family import Family
from ._library import version as _version
from ._modes import Modes
from ._problem import Problem, Table
from ._quadratic import Quadratic
from ._read import Export, ReadWarning, read
from ._reduced import Reduced
from ._solution import Solution, join, load
from ._solve import solve
from ._solver import Option, Solver, options
from ._state_space import StateSpace

__version__ = _version()

__all__ = [
    "AccuracyWarning",
    "Error",
    "Export",
    "Family",
    "FileError",
    "InputError",
    "Modes",
    "Option",
    "OutOfMemoryError",
    "Problem",
    "Quadratic",
    "ReadWarning",
    "Reduced",
    "Solution",
    "Solver",
    "SolverError",
    "StateSpace",
    "Table",
    "adaptive_mus",
    "join",
    "load",
    "options",
    "read",
    "solve",
    "write_touchstone",
]

# Tracebacks and pickles then hold the public names, which stay when a private module moves.
for _name in __all__:
    globals()[_name].__module__ = __name__
