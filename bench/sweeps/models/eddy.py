"""Eddy currents over five decades in an aluminum plate with a hole, beside a steel bar.

It has 12 magnetic dipoles and 48 field sensors. mu is in Hz. A is complex symmetric.
"""

import math

import ngsolve as ng
import numpy as np
from netgen import occ
from ngsolve import curl, dx

from ..job import Job
from .forms import columns, matrix

MU0 = 4e-7 * math.pi
GAUGE = 1e-6  # the air does not conduct, so A would be singular without this small mass term


def eddy(fineness: float) -> Job:
    plate = occ.Box((-0.15, -0.15, -0.02), (0.15, 0.15, 0))
    plate = plate - occ.Box((-0.12, -0.12, -1), (-0.02, -0.02, 1))
    bar = occ.Box((-0.1, 0.04, -0.07), (0.1, 0.08, -0.04))
    box = occ.Box((-0.6, -0.6, -0.6), (0.6, 0.6, 0.6))
    box.faces.name = "far"
    air = box - plate - bar
    plate.mat("plate")
    bar.mat("steel")
    air.mat("air")
    plate.maxh = bar.maxh = 0.013 / fineness
    shape = occ.OCCGeometry(occ.Glue([air, plate, bar]))
    mesh = ng.Mesh(shape.GenerateMesh(maxh=0.3 / fineness, grading=0.5))
    space = ng.HCurl(mesh, order=0, dirichlet="far")
    u, v = space.TnT()
    nu = mesh.MaterialCF({"steel": 1 / (500 * MU0)}, default=1 / MU0)
    sigma = mesh.MaterialCF({"plate": 3.5e7, "steel": 5e6}, default=0)
    terms = [
        (matrix(space, (nu * curl(u) * curl(v) + GAUGE * nu * u * v) * dx), "1"),
        (matrix(space, sigma * u * v * dx("plate|steel")), "2i*pi*mu"),
    ]
    dipoles = [(x, y, 0.03) for x in np.linspace(-0.1, 0.1, 4) for y in (-0.08, 0.001, 0.08)]
    sensors = [
        (x, y, 0.012) for x in np.linspace(-0.13, 0.13, 8) for y in np.linspace(-0.12, 0.12, 6)
    ]
    loads = columns(space, [curl(v)[2](*point) for point in dipoles])
    outputs = columns(space, [curl(v)[2](*point) for point in sensors])
    return Job(terms, loads, outputs, np.logspace(0, 5, 201))
