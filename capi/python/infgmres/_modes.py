"""The resonances of a solution."""

import ctypes
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ._arrays import Array, Reals, pointer
from ._errors import check
from ._library import lib
from ._state_space import one_complex

if TYPE_CHECKING:
    from ._solution import Solution


@dataclass(frozen=True, eq=False, repr=False)
class Modes:
    """The poles in and near the band, by rising frequency. Each array has one entry for each.

    Attributes:
        pole: The complex mu at which A(mu) is singular.
        frequency: |pole|, in the units of mu; on the unit circle, |log(pole)|.
        damping_ratio: -Re s / |s| for the time factor exp(s t): negative if the mode grows.
        q: The quality factor, 1 / (2 damping_ratio).
        residual: |A(pole) x| / |pole A'(pole) x|.
        share: How much of the response at the nearest target is this mode's.
        shapes: shapes[j] is the x of mode j in the solution's rows, or None if not asked for.
    """

    pole: Array
    frequency: Reals
    damping_ratio: Reals
    q: Reals
    residual: Reals
    share: Reals
    shapes: Array | None

    def __len__(self) -> int:
        return len(self.pole)

    def __repr__(self) -> str:
        table = zip(
            self.frequency, self.damping_ratio, self.q, self.residual, self.share, strict=True
        )
        lines = ["{:13.7g} {:13.4g} {:10.4g} {:9.1e} {:9.2g}".format(*row) for row in table]
        return "\n".join(["    frequency damping_ratio          q  residual     share", *lines])


def _values(handle: object, name: str) -> Reals:
    read, count = lib.infgmres_modes_values, ctypes.c_int64()
    check(read(handle, name.encode(), 0, None, ctypes.byref(count)))
    values = np.empty(count.value)
    check(read(handle, name.encode(), len(values), pointer(values), ctypes.byref(count)))
    return values


def find_modes(
    solution: "Solution", tolerance: float, with_shapes: bool, s_per_mu: complex | None
) -> Modes:
    find = lib.infgmres_solution_modes_with_time_factor
    factor = one_complex("s_per_mu", s_per_mu)
    handle = ctypes.c_void_p()
    try:
        solution._call(lambda: find(solution._handle, tolerance, factor, ctypes.byref(handle)))
        pole = _values(handle, "pole") + 1j * _values(handle, "pole_imag")
        shapes = np.empty((len(pole), solution.rows), complex) if with_shapes else None
        if with_shapes:
            check(lib.infgmres_modes_shapes(handle, 0, len(pole), pointer(shapes)))
        names = "frequency", "damping_ratio", "q", "residual", "share"
        return Modes(pole, shapes=shapes, **{name: _values(handle, name) for name in names})
    finally:
        lib.infgmres_modes_destroy(handle)
