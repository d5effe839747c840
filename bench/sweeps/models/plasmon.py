"""Light scattered by two gold nanorods, with a spherical PML and second-order edge elements.

The loads are two polarizations of a plane wave, as a power series in the wavenumber. mu is in eV,
and lengths are in nm. A is complex symmetric.
"""

import math
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import occ
from ngsolve import curl, dx

from ..job import Job
from .forms import columns, matrix

K = "(mu/197.327)"
# Gold's susceptibility: Drude's term and two Lorentz poles.
CHI = (
    "(4.97 - 8.9^2/(mu*(mu + 0.07i)) + 1.1*2.75^2/(2.75^2 - mu^2 - 0.5i*mu)"
    " + 1.3*3.5^2/(3.5^2 - mu^2 - 1.1i*mu))"
)


def rod(side: int) -> Any:
    a, b = occ.Pnt(side * 20, 0, 0), occ.Pnt(side * 70, 0, 0)
    return occ.Sphere(a, 15) + occ.Sphere(b, 15) + occ.Cylinder(a, occ.Dir(side, 0, 0), r=15, h=50)


def make_mesh(fineness: float) -> Any:
    gold = rod(-1) + rod(1)
    gold.mat("gold")
    gold.maxh = 10 / fineness
    inner, outer = occ.Sphere((0, 0, 0), 220), occ.Sphere((0, 0, 0), 380)
    outer.faces.name = "wall"
    air, layer = inner - gold, outer - inner
    air.mat("air")
    layer.mat("pml")
    shape = occ.OCCGeometry(occ.Glue([gold, air, layer]))
    mesh = ng.Mesh(
        shape.GenerateMesh(maxh=85 / fineness, curvaturesafety=1.0 * fineness, grading=0.5)
    )
    mesh.Curve(2)
    mesh.SetPML(ng.pml.Radial(rad=220, alpha=2j, origin=(0, 0, 0)), "pml")
    return mesh


def plasmon(fineness: float) -> Job:
    space = ng.HCurl(make_mesh(fineness), order=2, type1=True, complex=True, dirichlet="wall")
    u, v = space.TnT()
    terms = [
        (matrix(space, curl(u) * curl(v) * dx), "1"),
        (matrix(space, u * v * dx), f"-{K}^2"),
        (matrix(space, u * v * dx("gold")), f"-{K}^2*{CHI}"),
    ]
    loads = [
        (
            columns(space, [(ng.z / 15) ** j * v[c] * dx("gold") for c in (0, 1)]),
            f"{K}^2*{CHI}*(15i*{K})^{j}/{math.factorial(j)}",
        )
        for j in range(8)
    ]
    # The two dipole moments, and the field in the gap.
    outputs = columns(space, [v[0] * dx("gold"), v[1] * dx("gold"), v[0](0.3, 0.2, 0.1)])
    return Job(terms, loads, outputs, np.linspace(1.0, 3.2, 400))
