"""The convected Helmholtz equation in a duct with a lined section and a PML at each end.

The liner has the Ingard-Myers condition. The elements are cubic, and A is unsymmetric. mu is the
wavenumber.
"""

import math
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import occ
from ngsolve import ds, dx, grad

from ..job import Array, Job
from .forms import columns, matrix

MACH = 0.4
IMPEDANCE = "(1 + 0.01i*mu + 1i*cot(0.06*mu))"  # of a honeycomb
# The name, start and length of each.
SECTIONS = ("left", -3, 1), ("air", -2, 1), ("lined", -1, 2), ("air", 1, 1), ("right", 2, 1)


def make_mesh(fineness: float) -> Any:
    faces = []
    for name, start, length in SECTIONS:
        face = occ.MoveTo(start, 0).Rectangle(length, 1).Face()
        face.name = name
        if name == "lined":
            face.edges.Max(occ.Y).name = "liner"
        faces.append(face)
    return ng.Mesh(occ.OCCGeometry(occ.Glue(faces), dim=2).GenerateMesh(maxh=0.04 / fineness))


def duct(fineness: float) -> Job:
    space = ng.H1(make_mesh(fineness), order=3, complex=True)
    u, v = space.TnT()
    s = 1 + 3j * ng.IfPos(ng.x**2 - 4, (ng.sqrt(ng.x**2) - 2) ** 2, 0)  # the PML's stretching
    ux, vx, tu, tv = grad(u)[0], grad(v)[0], grad(u).Trace()[0], grad(v).Trace()[0]
    forms = [
        (((1 - MACH * MACH) * ux * vx / s + s * grad(u)[1] * grad(v)[1]) * dx, "1"),
        (MACH * (u * vx - ux * v) * dx, "1i*mu"),
        (s * u * v * dx, "-mu^2"),
        (u * v * ds("liner"), f"-1i*mu/{IMPEDANCE}"),
        (MACH * (tu * v - u * tv) * ds("liner"), f"1/{IMPEDANCE}"),
        (MACH * MACH * tu * tv * ds("liner"), f"1/(1i*mu*{IMPEDANCE})"),
    ]

    def modes(x: float, count: int) -> Array:
        sheet = ng.exp(-(((ng.x - x) / 0.04) ** 2))
        return columns(space, [sheet * ng.cos(m * math.pi * ng.y) * v * dx for m in range(count)])

    terms = [(matrix(space, form), formula) for form, formula in forms]
    return Job(terms, modes(-1.7, 3), modes(1.7, 4), np.linspace(1, 30, 500))
