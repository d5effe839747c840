"""Finds and loads the shared library. ctypes releases the GIL for every call of it."""

import ctypes
import os
import sys
from pathlib import Path
from typing import cast

from . import _raw


def _path() -> str:
    if chosen := os.environ.get("INFGMRES_LIBRARY"):
        return chosen
    for packaged in Path(__file__).parent.glob("libinfgmres.*"):
        return str(packaged)
    return "libinfgmres.1.dylib" if sys.platform == "darwin" else "libinfgmres.so.1"


def _load() -> _raw.Library:
    try:
        library = ctypes.CDLL(_path())
        for name, (result, *arguments) in _raw.SIGNATURES.items():
            function = getattr(library, name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as fault:
        raise ImportError(
            f"cannot use the infgmres library ({fault}): install the package with pip, "
            "or set INFGMRES_LIBRARY to the path of a library that is no older than the package"
        ) from fault
    return cast(_raw.Library, library)


lib = _load()


def version() -> str:
    return lib.infgmres_version().decode()
