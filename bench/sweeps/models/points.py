"""Loads and outputs at single unknowns."""

from collections.abc import Sequence

import numpy as np

from ..job import Array


def nearest(points: Array, *places: Sequence[float]) -> list[int]:
    return [int(np.argmin(((points - place) ** 2).sum(1))) for place in places]


def unit_columns(n: int, rows: Sequence[int] | Array) -> Array:
    columns = np.zeros((n, len(rows)))
    columns[rows, np.arange(len(rows))] = 1
    return columns
