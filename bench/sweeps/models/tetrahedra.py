"""Unstructured meshes by gmsh."""

from collections.abc import Callable

import gmsh
import numpy as np

from ..job import Array


def mesh(build: Callable[[], list[int]], size: float, order: int) -> tuple[Array, list[Array]]:
    """Points, and the tetrahedra of each volume that `build` makes and returns."""
    options = {
        "General.Terminal": 0,
        "General.NumThreads": 1,
        "Mesh.MeshSizeMax": size,
        "Mesh.ElementOrder": order,
        "Mesh.SecondOrderLinear": 1,
        "Mesh.MeshSizeExtendFromBoundary": 0,
    }
    gmsh.initialize(interruptible=False)
    try:
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        volumes = build()
        gmsh.model.mesh.generate(3)
        tags, xyz, _ = gmsh.model.mesh.getNodes()
        points = np.zeros((int(tags.max()) + 1, 3))
        points[tags] = xyz.reshape(-1, 3)
        kind, width = (11, 10) if order == 2 else (4, 4)
        nodes = [gmsh.model.mesh.getElementsByType(kind, volume)[1] for volume in volumes]
        cells = [each.reshape(-1, width).astype(int) for each in nodes]
    finally:
        gmsh.finalize()
    used = np.unique(np.vstack(cells))
    cells = [np.searchsorted(used, each) for each in cells]
    if order == 2:  # gmsh has the last two edges the other way around than VTK
        cells = [each[:, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]] for each in cells]
    return points[used], cells
