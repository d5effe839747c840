"""Calls libinfgmres_files, which holds the code that Python shares with the command.

It is loaded on first use, so that solving needs none of the readers' dependencies.
"""

import ctypes
import os
import sys
from ctypes import POINTER, c_char_p, c_double, c_int, c_int64, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from ._arrays import Array
from ._errors import Error, FileError, InputError, OutOfMemoryError

_REALS = POINTER(c_double)
_ARGUMENTS: dict[str, list[Any]] = {
    "read": [c_char_p, c_char_p, c_int, c_int, c_int64, c_char_p],
    "unit_vectors": [c_char_p, c_int64, c_char_p],
    "touchstone": [c_char_p, c_char_p, c_int, c_double, c_int64, c_int64, _REALS, _REALS],
    "sampler": [c_int64, c_int64, c_int64],
    "supply": [c_void_p, c_int64, _REALS, c_int64, _REALS],
    "field": [c_void_p, c_char_p, POINTER(c_int64)],
    "destroy": [c_void_p],
}

# The messages are written for the command.
_PYTHON_WORDS = {
    "give that list as --dofs FILE": "give that list as dofs=",
    "--dofs FILE": "dofs=",
    "--term identity:EXPR": "scipy.sparse.identity(n)",
}


def _path() -> str:
    """Beside the main library, or else wherever the system looks."""
    name = "libinfgmres_files" + (".dll" if sys.platform == "win32" else ".so")
    beside = Path(os.environ.get("INFGMRES_LIBRARY") or __file__).with_name(name)
    return str(beside.absolute()) if beside.exists() else name


@cache
def _library() -> ctypes.CDLL:
    try:
        library = ctypes.CDLL(_path())
        for name, arguments in _ARGUMENTS.items():
            function = getattr(library, f"infgmres_files_{name}")
            function.restype = None if name == "destroy" else c_void_p
            function.argtypes = arguments
    except (OSError, AttributeError) as fault:
        raise ImportError(
            f"this needs libinfgmres_files, which cannot be used ({fault}): install the package "
            "with pip, or build the target infgmres_files beside the library in INFGMRES_LIBRARY"
        ) from fault
    return library


def file_name(path: str | os.PathLike[str]) -> bytes:
    name = os.fsencode(os.path.expanduser(path))
    if b"\0" in name:
        raise InputError("the path holds a null character")
    return name


class Answer:
    """The fields that a call returns. Its error is raised."""

    def __init__(self, function: str, *arguments: object) -> None:
        self._library = _library()
        self._handle = getattr(self._library, f"infgmres_files_{function}")(*arguments)
        self._check(self._handle)

    def __del__(self) -> None:
        if getattr(self, "_handle", None):
            self._library.infgmres_files_destroy(self._handle)

    def renew(self, function: str, *arguments: object) -> None:
        self._check(getattr(self._library, f"infgmres_files_{function}")(self._handle, *arguments))

    def _check(self, handle: int | None) -> None:
        message = self.text("error") if handle else "out of memory"
        if not message:
            return
        error: Error
        if not handle or message.endswith("out of memory while reading this file"):
            error, status = OutOfMemoryError(message), "out_of_memory"
        elif message.startswith(("cannot open '", "cannot read '", "cannot write '")):
            error, status = FileError(message), "file"
        else:
            error, status = InputError(message), "format"
        error.status = status
        raise error

    def array(self, name: str, dtype: DTypeLike) -> Array:
        size = c_int64()
        address = self._library.infgmres_files_field(self._handle, name.encode(), size)
        if size.value == 0:
            return np.empty(0, dtype)
        return np.frombuffer(
            memoryview((ctypes.c_char * size.value).from_address(address)), dtype
        ).copy()

    def text(self, name: str) -> str:
        words = self.array(name, np.uint8).tobytes().decode(errors="replace")
        for flag, argument in _PYTHON_WORDS.items():
            words = words.replace(flag, argument)
        return words
