"""Dense boundary elements: the combined-field equation for a soft capsule, by collocation.

A and b are black boxes. mu is the wavenumber.
"""

import math

import numpy as np
from netgen import occ
from netgen.meshing import MeshingStep

from ..job import Array, Job


def triangles(fineness: float) -> Array:
    caps = occ.Sphere((-0.5, 0, 0), 0.5) + occ.Sphere((0.5, 0, 0), 0.5)
    shape = occ.OCCGeometry(caps + occ.Cylinder((-0.5, 0, 0), occ.X, r=0.5, h=1))
    mesh = shape.GenerateMesh(maxh=0.097 / fineness, perfstepsend=MeshingStep.MESHSURFACE)
    corners: Array = np.array(mesh.Coordinates())[mesh.Elements2D().NumPy()["nodes"][:, :3] - 1]
    return corners


def bem(fineness: float) -> Job:
    corners = triangles(fineness)
    center = corners.mean(1)
    normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    area = np.linalg.norm(normal, axis=1) / 2
    normal /= 2 * area[:, None]
    d = center[:, None] - center[None]
    r = np.linalg.norm(d, axis=2) + np.eye(len(area))  # the diagonal is replaced below
    cosine, weight = np.einsum("ijk,jk->ij", d, normal) / r, area / (4 * math.pi * r)

    def matrix(k: float) -> Array:
        a: Array = np.exp(1j * k * r) * weight * (cosine * (1 / r - 1j * k) - 1j * k)
        # A triangle acts on itself as a disc of the same area.
        np.fill_diagonal(a, 0.5 - 0.5 * (np.exp(1j * k * np.sqrt(area / math.pi)) - 1))
        return a

    def load(k: float) -> Array:
        wave: Array = np.exp(1j * k * center @ [0.6, 0.8, 0])
        return -wave[:, None]

    return Job(matrix, load, np.column_stack([area, area * center[:, 0]]), np.linspace(1, 8, 200))
