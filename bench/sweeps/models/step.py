"""The resolvent of the flow over a backward-facing step at Re = 500, by Taylor-Hood elements.

The flow is stable but strongly non-normal, with gains of thousands. It has 4 actuators and 6
sensors. mu is the angular frequency.
"""

from typing import Any

import ngsolve as ng
import numpy as np
import scipy.sparse as sp
import scipy.sparse.linalg
from netgen import occ
from ngsolve import Grad, div, dx

from ..job import Job, Sparse
from .forms import columns, free_unknowns, matrix, vector

REYNOLDS = 30, 100, 200, 300, 400, 500  # Newton's method needs these stages


def linearized_flow(space: Any) -> Sparse:
    """The Jacobian of the Navier-Stokes equations at the steady flow."""
    (u, p), (v, q) = space.TnT()
    state = ng.GridFunction(space)
    w, r = state.components
    w.Set(ng.CF((4 * ng.y * (1 - ng.y), 0)), definedon=space.mesh.Boundaries("inlet"))
    free = free_unknowns(space)

    def stokes(viscosity: float, u: Any, p: Any) -> Any:
        return viscosity * ng.InnerProduct(Grad(u), Grad(v)) - div(v) * p - div(u) * q

    for reynolds in REYNOLDS:
        nu = 1 / reynolds
        for _ in range(12):
            jacobian = matrix(space, (stokes(nu, u, p) + (Grad(u) * w + Grad(w) * u) * v) * dx)
            residual = vector(space, (stokes(nu, w, r) + (Grad(w) * w) * v) * dx)
            change = scipy.sparse.linalg.splu(sp.csc_array(jacobian)).solve(residual)
            state.vec.FV().NumPy()[free] -= change
            if abs(change).max() < (1e-4 if reynolds == REYNOLDS[-1] else 0.2):
                break
        else:
            raise RuntimeError(f"no steady flow at Re = {reynolds}: try a larger fineness")
    return jacobian


def bump(x: float, y: float, width: float) -> Any:
    return ng.exp(-((ng.x - x) ** 2 + (ng.y - y) ** 2) / width**2)


def step(fineness: float) -> Job:
    outline = occ.MoveTo(-3, 0)
    for corner in (0, 0), (0, -1), (35, -1), (35, 1), (-3, 1):
        outline = outline.LineTo(*corner)
    shape = outline.Close().Face()
    shape.edges.name = "wall"
    shape.edges.Min(occ.X).name, shape.edges.Max(occ.X).name = "inlet", "outlet"
    mesh = ng.Mesh(occ.OCCGeometry(shape, dim=2).GenerateMesh(maxh=0.145 / fineness))
    space = ng.VectorH1(mesh, order=2, dirichlet="inlet|wall") * ng.H1(mesh, order=1)
    (u, _), (v, _) = space.TnT()
    terms = [(linearized_flow(space), "1"), (matrix(space, u * v * dx), "1i*mu")]
    actuators = (-0.5, 0.25), (0.5, -0.1)
    loads = columns(space, [bump(x, y, 0.2) * v[c] * dx for x, y in actuators for c in (0, 1)])
    outputs = columns(space, [bump(x, 0, 0.3) * v[1] * dx for x in (1, 3, 6, 12, 20, 28)])
    return Job(terms, loads, outputs, np.linspace(0.01, 2, 300))
