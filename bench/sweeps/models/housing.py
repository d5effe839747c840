"""An open aluminum box with a dividing wall, clamped along one edge.

It has 2% damping and six point forces.
"""

import numpy as np

from ..job import Array, Job
from .grid import Grid, assemble, scaled
from .points import unit_columns

SIZE = 0.6, 0.4, 0.2
LAME, SHEAR, DENSITY = 5.1e10, 2.6e10, 2700


def housing(fineness: float) -> Job:
    cells = scaled((36, 24, 12), fineness)
    tx, ty, tz = np.divide(SIZE, cells)  # each wall is one cell thick

    def walls(x: Array, y: Array, z: Array) -> Array:
        sides = (x < tx) | (x > 0.6 - tx) | (y < ty) | (y > 0.4 - ty)
        return np.asarray(sides | (z < tz) | (abs(x - 0.223) < tx / 2))

    grid = Grid(SIZE, cells, 2, walls)

    def block(i: int, j: int) -> Array:
        mixed = LAME * grid.element(i, j) + SHEAR * grid.element(j, i)
        return np.asarray(mixed + (i == j) * SHEAR * grid.laplacian())

    element = np.block([[block(i, j) for j in range(3)] for i in range(3)])
    unknowns = np.hstack([3 * grid.nodes + d for d in range(3)])
    free = np.repeat((grid.points[:, 2] > 0) | (grid.points[:, 0] > 0.05), 3)
    stiffness = assemble(unknowns, element)[free][:, free]
    mass = assemble(unknowns, DENSITY * np.kron(np.eye(3), grid.element()))[free][:, free]
    mass.eliminate_zeros()
    points = (0.6, 0.13, 0.2), (0.37, 0.4, 0.15)
    rows = [3 * grid.nearest(*point) + d for point in points for d in range(3)]
    loads = unit_columns(len(free), rows)[free]
    terms = [(stiffness, "1 + 0.02*1i"), (mass, "-(2*pi*mu)^2")]
    return Job(terms, loads, loads, np.linspace(10, 6000, 1000))
