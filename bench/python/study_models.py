"""Jobs whose coefficients have parameters."""

import re
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from sweeps.direct_loop import coefficient
from sweeps.job import Array, Job, Sparse
from sweeps.models import housing
from sweeps.models.grid import Grid, assemble, scaled
from sweeps.models.points import unit_columns

Design = dict[str, float]


class Study(NamedTuple):
    job: Job
    ranges: dict[str, tuple[float, float]]

    @property
    def identity(self) -> Sparse:
        return sp.eye_array(self.job.n, format="csr")

    def coefficients(self, design: Design, mu: float) -> list[complex]:
        def value(name: re.Match[str]) -> str:
            return f"({design[name[0]]})" if name[0] in design else name[0]

        return [coefficient(re.sub(r"\w+", value, text), mu) for _, text in self.job.matrix]

    def matrix(self, design: Design, mu: float) -> Sparse:
        pairs = zip(self.coefficients(design, mu), self.job.matrix, strict=True)
        return sum(f * matrix for f, (matrix, _) in pairs)


def bushings(fineness: float) -> Study:
    """Local parameters: the stiffness and loss of six bushings, and a mass at the boss."""
    from sweeps.models import cover, tetrahedra  # which need gmsh

    job = cover.cover(fineness, bolted=False)
    points, _ = tetrahedra.mesh(cover.geometry, 0.016 / fineness, 2)
    springs = np.zeros(points.shape)
    for x, y in cover.BOLTS:
        hole = np.hypot(points[:, 0] - x, points[:, 1] - y) < 0.00501
        springs[hole] = 2e6 / hole.sum()
    rubber, lump = (sp.diags_array(d).tocsr() for d in (springs.ravel(), job.loads.sum(axis=1)))
    terms = [*job.matrix, (rubber, "k*(1+1i*eta)"), (lump, "-m*(2*pi*mu)^2")]
    ranges = {"k": (0.5, 2), "eta": (0.05, 0.3), "m": (0, 0.2)}
    return Study(job._replace(matrix=terms, loads=job.loads[:, 2:]), ranges)


def walls(fineness: float) -> Study:
    """Global parameters: the moduli of the housing's floor, its divider and two pairs of sides."""
    cells = scaled((36, 24, 12), fineness)
    tx, ty, tz = np.divide(housing.SIZE, cells)

    def part(x: Array, y: Array, z: Array) -> Array:
        sides = (y < ty) | (y > 0.4 - ty), (x < tx) | (x > 0.6 - tx)
        return np.select([z < tz, abs(x - 0.223) < tx / 2, *sides], [1, 2, 3, 4])

    grid = Grid(housing.SIZE, cells, 2, lambda *point: part(*point) > 0)

    def block(i: int, j: int) -> Array:
        shear = grid.element(j, i) + (i == j) * grid.laplacian()
        return housing.LAME * grid.element(i, j) + housing.SHEAR * shear

    unknowns = np.hstack([3 * grid.nodes + d for d in range(3)])
    free = np.repeat((grid.points[:, 2] > 0) | (grid.points[:, 0] > 0.05), 3)
    stiffness = np.block([[block(i, j) for j in range(3)] for i in range(3)])
    elements = [(stiffness, part(*grid.centers.T) == k, f"e{k}*(1+0.02i)") for k in range(1, 5)]
    elements.append((np.kron(np.eye(3), grid.element()), housing.DENSITY, "-(2*pi*mu)^2"))
    terms = [(assemble(unknowns, e, 1.0 * w)[free][:, free], text) for e, w, text in elements]
    points = (0.6, 0.13, 0.2), (0.37, 0.4, 0.15)
    loads = unit_columns(len(free), [3 * grid.nearest(*p) + d for p in points for d in range(3)])
    job = Job(terms, loads[free], loads[free], np.linspace(10, 6000, 400))
    return Study(job, {f"e{k}": (0.7, 1.3) for k in range(1, 5)})


def perturbed(matrix: Sparse, size: float) -> Sparse:
    """D K D for a random diagonal D, so that it stays symmetric and definite."""
    factors = sp.diags_array(
        1 + size / 2 * np.random.default_rng(0).uniform(-1, 1, matrix.shape[0])
    )
    return sp.csr_array(factors @ matrix @ factors)
