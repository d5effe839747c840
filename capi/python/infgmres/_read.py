"""The command's readers."""

import os
import re
import warnings
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from ._arrays import text
from ._errors import InputError
from ._files import Answer, file_name


class ReadWarning(UserWarning):
    """Says how a file was read, where it could also have been read in another way."""


class Export(NamedTuple):
    """A matrix from a file, and the label of each row, such as "107.3", if the file has any."""

    matrix: "scipy.sparse.csr_array[Any, Any]"
    labels: tuple[str, ...] | None

    def __repr__(self) -> str:
        rows, columns = self.matrix.shape
        return f"<infgmres.Export: {rows} x {columns}, {'with' if self.labels else 'no'} labels>"

    def at(self, *labels: str) -> "scipy.sparse.csr_array[Any, Any]":
        """A column for each label, such as "107.3" or "107.z": a unit load, or an output.

        If several rows have that label, the load is spread over them, and the output is their mean.
        """
        if not labels or not all(
            re.fullmatch(rb"[^.,]+\.[^.,]+", text("a label", x)) for x in labels
        ):
            raise InputError('at needs labels, each a node and a direction such as "107.3"')
        return _export(Answer("unit_vectors", ",".join(labels).encode(), *_rows(self)), "").matrix


def _rows(model: Export | None) -> tuple[int, bytes]:
    if model is None:
        return 0, b""
    return model.matrix.shape[0], text("labels", "".join(f"{x}\n" for x in model.labels or ()))


def _export(answer: Answer, path: str) -> Export:
    for note in dict.fromkeys(answer.text("notes").splitlines()):
        for flag, value in (("--no-mirror", False), ("--mirror", True)):
            note = note.replace(f"{flag} {path};", f"{flag};").replace(flag, f"mirror={value}")
        warnings.warn(note, ReadWarning, stacklevel=3)
    rows, columns, is_complex = answer.array("shape", np.int64)
    values = answer.array("values", complex if is_complex else float)
    places = answer.array("rows", np.int32), answer.array("columns", np.int32)
    matrix = scipy.sparse.csr_array((values, places), shape=(rows, columns))
    return Export(matrix, tuple(answer.text("labels").split()) or None)


def read(
    path: str | os.PathLike[str],
    *,
    like: Export | None = None,
    dofs: str | os.PathLike[str] | None = None,
    mirror: bool | None = None,
    vectors: bool = False,
) -> Export:
    """Reads a file in any format that the command knows. "FILE/NAME" picks a part of it.

    like: a matrix of the same model, whose rows and labels this one gets.
    dofs: a file with the label of each row, such as Ansys's .mapping.
    mirror: whether the file holds half of a symmetric matrix, if it does not say so itself.
    vectors: the file holds loads or outputs, even if it could be a square matrix.
    """
    if like is not None and not isinstance(like, Export):
        raise TypeError(f"like must be what read returned, not {type(like).__name__}")
    if like is not None and dofs is not None:
        raise InputError("give like or dofs, but not both")
    name, list_name = file_name(path), b"" if dofs is None else file_name(dofs)
    choice = -1 if mirror is None else bool(mirror)
    answer = Answer("read", name, list_name, choice, bool(vectors), *_rows(like))
    return _export(answer, os.fsdecode(name))
