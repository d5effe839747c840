"""A sweep as its caller holds it."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Sparse: TypeAlias = Any  # any of SciPy's sparse matrices and arrays
Terms: TypeAlias = list[tuple[Any, str]]  # the sum of each matrix times its formula in mu
BlackBox: TypeAlias = Callable[[Any], Array]
Options: TypeAlias = dict[str, Any]


class Job(NamedTuple):
    """Asks for outputs^T x at each of the mus, where matrix(mu) x = loads(mu)."""

    matrix: Terms | BlackBox
    loads: Array | Terms | BlackBox
    outputs: Array
    mus: Array

    @property
    def n(self) -> int:
        return len(self.outputs)
