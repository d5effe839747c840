"""Finite elements on the cells of a box."""

import functools
import itertools
from collections.abc import Callable, Sequence

import numpy as np
import scipy.sparse as sp

from ..job import Array, Sparse


def scaled(cells: Sequence[int], fineness: float) -> list[int]:
    return [round(count * fineness) for count in cells]


def line_element(order: int, h: float) -> list[list[Array]]:
    """Integrals over [0, h] of products of Lagrange functions.

    [a][b] takes the a-th and the b-th derivatives.
    """
    points, weights = np.polynomial.legendre.leggauss(order + 1)
    inverse = np.linalg.inv(np.vander(np.linspace(-1, 1, order + 1), increasing=True))
    functions = [np.polynomial.Polynomial(column) for column in inverse.T]
    shapes = [np.array([f.deriv(d)(points) for f in functions]) * (2 / h) ** d for d in (0, 1)]
    return [[a * weights @ b.T * h / 2 for b in shapes] for a in shapes]


class Grid:
    """The cells whose centers satisfy `inside`, with tensor-product Lagrange elements."""

    def __init__(
        self, size: Sequence[float], cells: list[int], order: int, inside: Callable[..., Array]
    ) -> None:
        self.order = order
        self.h: Array = np.divide(size, cells)
        index = np.indices(cells).reshape(len(cells), -1).T
        index = index[inside(*((index + 0.5) * self.h).T)]
        self.centers: Array = (index + 0.5) * self.h
        shape = [count * order + 1 for count in cells]
        local = np.array(list(itertools.product(range(order + 1), repeat=len(cells))))
        places = tuple(np.moveaxis(index[:, None] * order + local, -1, 0))
        used, nodes = np.unique(np.ravel_multi_index(places, shape), return_inverse=True)
        self.nodes: Array = nodes.reshape(len(index), -1)
        self.points: Array = np.column_stack(np.unravel_index(used, shape)) * self.h / order

    def element(self, i: int | None = None, j: int | None = None) -> Array:
        """The integral of (d/dx_i u)(d/dx_j v) over one cell. None takes no derivative."""
        factors = [line_element(self.order, h)[d == i][d == j] for d, h in enumerate(self.h)]
        return functools.reduce(np.kron, factors)

    def laplacian(self) -> Array:
        return np.asarray(sum(self.element(d, d) for d in range(len(self.h))))

    def stiffness(self, weight: float | Array = 1.0) -> Sparse:
        return assemble(self.nodes, self.laplacian(), weight)

    def mass(self, weight: float | Array = 1.0) -> Sparse:
        return assemble(self.nodes, self.element(), weight)

    def nearest(self, *point: float) -> int:
        return int(np.argmin(np.linalg.norm(self.points - point, axis=1)))


def assemble(unknowns: Array, element: Array, weight: float | Array = 1.0) -> Sparse:
    """`unknowns` has a row for each cell, and `weight` may have a number for each."""
    weights = np.broadcast_to(weight, len(unknowns))
    n, width = unknowns.max() + 1, unknowns.shape[1]
    unknowns, weights = unknowns[weights != 0], weights[weights != 0]
    where = np.repeat(unknowns, width, 1).ravel(), np.tile(unknowns, width).ravel()
    values = np.outer(weights, (element + element.T) / 2).ravel()
    return sp.csr_matrix((values, where), (n, n))
