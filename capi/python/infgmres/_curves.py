"""Values of mu that resolve the peaks, and Touchstone files, as the command makes them."""

import operator
import os
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, numbers, pointer
from ._errors import InputError, warn
from ._files import Answer, file_name
from ._library import version
from ._solution import Solution


def adaptive_mus(
    solution: Solution, low: complex, high: complex, count: int = 2, *, log: bool = False
) -> Array:
    """`count` evenly spaced values of mu, and as many between them as the peaks need, in order.

    It follows the outputs, or the norm if there are none. Solve with that interval first.
    """
    ends = numbers("low and high", [low, high])
    if ends.shape != (2,) or not np.isfinite(ends).all() or ends[0] == ends[1]:
        raise InputError("low and high must be two different finite numbers")
    if not 2 <= operator.index(count) <= 10**8:
        raise InputError("count must be from 2 to 100,000,000")
    if log and (not ends.all() or abs(np.angle(ends[1] / ends[0])) > 1e-12):
        raise InputError("with log, low and high must have the same sign or complex phase")

    curves = solution._outputs_or_rows()
    has_outputs = bool(curves._size(b"outputs"))
    sampling = Answer("sampler", count, curves.columns, curves.rows if has_outputs else 1)
    found = []
    while (parts := sampling.array("wanted", float)).size:
        mus = ends[0] * abs(ends[1] / ends[0]) ** parts if log else ends[0] + np.diff(ends) * parts
        mus[parts == 1] = ends[1]
        found.append(mus)
        values = curves(mus) if has_outputs else curves.norm(mus)
        by_load = values.reshape(len(mus), -1, curves.columns).swapaxes(1, 2).astype(complex)
        residuals = curves.residual(mus)
        sampling.renew("supply", by_load.size, pointer(by_load), residuals.size, pointer(residuals))
    if remark := sampling.text("notes"):
        warn(f"adaptive_mus {remark}", "accuracy")
    ordered: Array = np.concatenate(found)[sampling.array("order", np.int64)]
    return ordered


def write_touchstone(
    path: str | os.PathLike[str],
    hertz: ArrayLike,
    values: ArrayLike,
    *,
    ports: Literal["impedance", "admittance"],
    reference: float = 50,
) -> None:
    """Writes the S-parameters of N ports, each of which is a load and an output, to a .sNp file.

    values: the outputs at those frequencies, with the shape (len(hertz), N, N).
    ports: whether they are impedances in ohms, or admittances in siemens.
    reference: the impedance of all ports. The time factor is exp(+i omega t).
    """
    if ports not in ("impedance", "admittance"):
        raise InputError('ports must be "impedance" or "admittance"')
    frequencies, matrices = numbers("hertz", hertz), numbers("values", values)
    if frequencies.ndim != 1 or frequencies.size == 0 or frequencies.dtype.kind == "c":
        raise InputError("hertz must be a list of real frequencies")
    count = len(frequencies)
    if matrices.shape in ((count,), (count, 1)):
        matrices = matrices.reshape(count, 1, 1)
    n = matrices.shape[-1] if matrices.ndim == 3 else 0
    if n == 0 or matrices.shape != (count, n, n):
        raise InputError(f"values has the shape {matrices.shape}, but needs ({count}, N, N)")
    arrays = pointer(frequencies), pointer(matrices.swapaxes(1, 2).astype(complex))
    header = version().encode(), ports == "impedance", float(reference)
    Answer("touchstone", file_name(path), *header, n, count, *arrays)
