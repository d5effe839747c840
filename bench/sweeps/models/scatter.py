"""Plane waves of sound on a hard C-shaped resonator, with a PML. The loads are a black box."""

import math
from typing import Any

import ngsolve as ng
import numpy as np
from netgen import occ
from ngsolve import ds, dx, grad

from ..job import Array, Job
from .forms import columns, matrix, vector

DIRECTIONS = np.arange(180) * 2.0  # in degrees


def make_mesh(fineness: float) -> Any:
    ring = occ.Circle((0, 0), 0.6).Face() - occ.Circle((0.1, 0), 0.4).Face()
    body = ring - occ.MoveTo(0, -0.15).Rectangle(1, 0.3).Face()
    body.edges.name = "body"
    inner, outer = occ.Circle((0, 0), 1).Face(), occ.Circle((0, 0), 1.5).Face()
    layer, air = outer - inner, inner - body
    layer.name, air.name = "pml", "air"
    shape = occ.OCCGeometry(occ.Glue([air, layer]), dim=2)
    mesh = ng.Mesh(shape.GenerateMesh(maxh=0.06 / fineness))
    mesh.Curve(3)
    mesh.SetPML(ng.pml.Radial(rad=1, alpha=1j, origin=(0, 0)), "pml")
    return mesh


class Resonator:
    def __init__(self, fineness: float) -> None:
        mesh = make_mesh(fineness)
        space = ng.H1(mesh, order=3, complex=True)
        u, v = space.TnT()
        self.stiffness = matrix(space, grad(u) * grad(v) * dx)
        self.mass = matrix(space, u * v * dx)
        # The incident wave's normal derivative is taken as linear between the body's vertices.
        on_body = np.flatnonzero(vector(space, v * ds("body"))[: mesh.nv])
        self.points = np.array([vertex.point for vertex in mesh.vertices])[on_body]
        normal = ng.specialcf.normal(2)
        self.flux = [matrix(space, normal[c] * u * v * ds("body"))[:, on_body] for c in (0, 1)]
        angles = np.arange(8) * math.pi / 4
        self.microphones = columns(space, [v(0.9 * math.cos(t), 0.9 * math.sin(t)) for t in angles])

    def waves(self, k: float, degrees: Array) -> Array:
        d = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
        phase = -1j * k * np.exp(1j * k * self.points @ d)
        return np.asarray(self.flux[0] @ (phase * d[0]) + self.flux[1] @ (phase * d[1]))


def scatter(fineness: float) -> Job:
    """From all directions, with the wavenumber as mu."""
    body = Resonator(fineness)
    terms = [(body.stiffness, "1"), (body.mass, "-mu^2")]
    return Job(
        terms, lambda mu: body.waves(mu, DIRECTIONS), body.microphones, np.linspace(5, 20, 200)
    )


def scatter_angle(fineness: float) -> Job:
    """At one wavenumber, with the direction as mu, so A is constant."""
    body = Resonator(fineness)
    terms = [(body.stiffness, "1"), (body.mass, "-400")]
    return Job(terms, lambda mu: body.waves(20, np.array([mu])), body.microphones, DIRECTIONS)
