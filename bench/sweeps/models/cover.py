"""A cast aluminum gearbox cover with 2% loss: 3 forces at the boss, and 12 displacements.

It is 300 x 200 x 80 mm, with 4 mm walls, a flange, six bolt holes, a rib and a bored boss.
mu is in Hz.
"""

import gmsh
import numpy as np
import scipy.sparse.linalg

from ..job import Job
from . import elasticity, tetrahedra
from .points import nearest, unit_columns

BOLTS = [(x, y) for x in (-0.011, 0.15, 0.311) for y in (-0.011, 0.211)]
PROBES = [(0.09, 0.07, -0.014), (0.23, 0.14, 0), (0.2, 0, 0.04), (0.3, 0.08, 0.035)]


def geometry() -> list[int]:
    occ = gmsh.model.occ
    box = occ.addBox(0, 0, 0, 0.3, 0.2, 0.08)
    flange = occ.addBox(-0.022, -0.022, 0.072, 0.344, 0.244, 0.008)
    body = occ.fuse([(3, box)], [(3, flange)])[0]
    body = occ.cut(body, [(3, occ.addBox(0.004, 0.004, 0.004, 0.292, 0.192, 0.1))])[0]
    boss = occ.addCylinder(0.09, 0.07, -0.014, 0, 0, 0.016, 0.028)
    rib = occ.addBox(0.18, 0.002, 0.002, 0.005, 0.196, 0.018)
    body = occ.fuse(body, [(3, boss), (3, rib)])[0]
    holes = [occ.addCylinder(x, y, 0.07, 0, 0, 0.02, 0.005) for x, y in BOLTS]
    holes.append(occ.addCylinder(0.09, 0.07, -0.02, 0, 0, 0.03, 0.015))
    body = occ.cut(body, [(3, hole) for hole in holes])[0]
    occ.synchronize()
    return [body[0][1]]


def cover(fineness: float, bolted: bool = True) -> Job:
    points, (tets,) = tetrahedra.mesh(geometry, 0.016 / fineness, 2)
    stiffness, mass = elasticity.stiffness_and_mass(points, tets, 70e9, 0.33, 2700)
    fixed = np.zeros(len(points), bool)
    for x, y in BOLTS if bolted else []:
        fixed |= np.hypot(points[:, 0] - x, points[:, 1] - y) < 0.00501
    free = np.flatnonzero(np.repeat(~fixed, 3))
    terms = [(stiffness[free][:, free], "1 + 0.02i"), (mass[free][:, free], "-(2*pi*mu)^2")]
    probes = [3 * node + d for node in nearest(points, *PROBES) for d in range(3)]
    loads, outputs = (unit_columns(points.size, rows)[free] for rows in (probes[:3], probes))
    return Job(terms, loads, outputs, np.linspace(5, 5000, 1000))


def cover_wide(fineness: float) -> Job:
    return cover(fineness)._replace(mus=np.linspace(10, 20000, 2000))


def cover_free(fineness: float) -> Job:
    """Without supports, so A is nearly singular at the low end."""
    return cover(fineness, bolted=False)._replace(mus=np.geomspace(1, 5000, 1000))


def cover_at_modes(fineness: float) -> Job:
    """Values at and between the resonances, as modal programs choose them. Rayleigh damping."""
    job = cover(fineness)
    assert isinstance(job.matrix, list) and isinstance(job.loads, np.ndarray)
    (stiffness, _), (mass, _) = job.matrix
    squares = scipy.sparse.linalg.eigsh(stiffness, 40, mass, sigma=0, return_eigenvectors=False)
    modes = np.sort(np.sqrt(squares)) / (2 * np.pi)
    ends = np.r_[5, modes[modes < 5000], 5000]
    mus = np.sort(np.r_[ends, (ends[1:] + ends[:-1]) / 2])
    terms = [(stiffness, "1+2i*pi*mu*2e-6"), (mass, "2i*pi*mu*20-(2*pi*mu)^2")]
    return Job(terms, job.loads[:, 2:], job.outputs, mus)


def cover_200_loads(fineness: float) -> Job:
    """Forces at 200 random unknowns, and the three displacements of the boss."""
    job = cover(fineness)
    rows = np.random.default_rng(0).choice(job.n, 200, replace=False)
    assert isinstance(job.loads, np.ndarray)
    return job._replace(loads=unit_columns(job.n, rows), outputs=job.loads)
