"""Solutions for whole ranges of parameters."""

import ctypes
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from ._arrays import Array, flags, numbers, pointer, text
from ._callbacks import Function
from ._calls import Handle
from ._errors import InputError, check
from ._files import file_name
from ._library import lib
from ._problem import Problem
from ._solution import FilePath, Solution, _Source, new_solution

Ranges: TypeAlias = Mapping[str, tuple[float, float]]


def named_reals(given: Mapping[str, Any], shape: tuple[int, ...]) -> tuple[int, bytes, Array]:
    """The count, the names and the numbers of ranges or of values, as C takes them."""
    if not isinstance(given, Mapping):
        raise TypeError('parameters are given by name, as in {"k": (0.5, 2)}')
    values = []
    for name, value in given.items():
        if not isinstance(name, str) or name.split() != [name]:
            raise InputError(f"{name!r} is no name of a parameter")
        values.append(numbers(f"the parameter {name}", value))
        if values[-1].shape != shape or flags(values[-1]):
            kind = "a range of two real numbers" if shape else "one real number"
            raise InputError(f"the parameter {name} needs {kind}, not {value!r}")
    return len(values), text("a name", " ".join(given)), np.array(values, float)


class Family(Handle):
    """x(mu) for all designs in a box of parameters. It never changes, and threads may share it."""

    _functions: dict[str, tuple[Function, bool]]

    def __init__(self) -> None:
        raise TypeError("a Family comes from a solve with parameters, or from infgmres.load")

    def __repr__(self) -> str:
        return f"<infgmres.Family in {', '.join(self.parameters)}: rank {self.rank}>"

    def _size(self, name: bytes) -> int:
        return int(self._read(lib.infgmres_family_get_int, name, ctypes.c_int64))

    @property
    def rank(self) -> int:
        """The number of vectors in the basis."""
        return self._size(b"rank")

    @property
    def designs(self) -> int:
        """The number of designs that solve has tried."""
        return self._size(b"designs")

    @property
    def parameters(self) -> dict[str, tuple[float, float]]:
        """The range of each."""
        ranges, name, ends = {}, ctypes.c_char_p(), np.empty(2)
        for index in range(self._size(b"parameters")):
            read = lib.infgmres_family_parameter
            check(read(self._handle, index, ctypes.byref(name), pointer(ends)))
            ranges[(name.value or b"").decode()] = float(ends[0]), float(ends[1])
        return ranges

    def at(self, /, **design: float) -> Solution:
        """The solution for these values of all parameters. Warns where it misses a tolerance."""
        count, names, values = named_reals(design, ())
        return new_solution(
            lambda made: lib.infgmres_family_at(self._handle, count, names, pointer(values), made),
            self,
        )

    def save(self, path: FilePath) -> None:
        """Writes a file that every language of infgmres reads."""
        self._call(lambda: lib.infgmres_family_save(self._handle, file_name(path)))

    def __reduce__(self) -> tuple[Any, ...]:
        with tempfile.TemporaryDirectory() as folder:
            self.save(path := Path(folder, "family"))
            return Solution._restore, (path.read_bytes(), self._functions)

    def __copy__(self) -> "Family":
        return self

    def __deepcopy__(self, memo: object) -> "Family":
        return self


def new_family(source: _Source) -> Family:
    """One that a call has yet to fill. It may call the functions of `source`."""
    family = Family.__new__(Family)
    Handle.__init__(family, lib.infgmres_family_destroy, source._callbacks)
    family._functions = dict(source._functions)
    return family


def load_family(path: FilePath, functions: Problem) -> Family:
    family, read = new_family(functions), lib.infgmres_family_load
    family._call(lambda: read(file_name(path), functions._handle, ctypes.byref(family._handle)))
    return family
