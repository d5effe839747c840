"""A van's cabin in u-p form, which is unsymmetric. mu is in Hz.

It has a clamped 1.5 mm steel floor with a viscoelastic patch, air, and a 60 mm roof liner. The
loads are a force on the floor and a loudspeaker. The outputs are two ears (Pa) and the floor (m).
"""

from typing import Any

import gmsh
import numpy as np
import scipy.sparse as sp
import skfem
from scipy.spatial import KDTree
from skfem.helpers import dd, ddot, dot, grad, trace

from ..job import Job, Sparse
from . import tetrahedra
from .points import nearest, unit_columns

OMEGA = "(2*pi*mu)"
INERTIA = f"-{OMEGA}^2"
# The liner by Johnson, Champoux and Allard: porosity 0.97, resistivity 15,000, tortuosity 1.05,
# and lengths of 100 and 200 micrometers.
DENSITY = (
    f"(1.05*1.21/0.97*(1 + 15000*0.97/(1i*{OMEGA}*1.21*1.05)"
    f"*sqrt(1 + 4i*1.05^2*1.84e-5*1.21*{OMEGA}/(15000*1e-4*0.97)^2)))"
)
BULK = (
    f"(1.4*101325/0.97/(1.4 - 0.4/(1 + 8*1.84e-5/(1i*4e-8*0.71*{OMEGA}*1.21)"
    f"*sqrt(1 + 1i*1.21*{OMEGA}*0.71*4e-8/(16*1.84e-5)))))"
)
ZENER = "(0.05 + 1.5*(1i*mu/400)^0.6)/(1 + (1i*mu/400)^0.6)"
RIGIDITY = 210e9 * 0.0015**3 / (12 * 0.91)

LAPLACE = skfem.BilinearForm(lambda u, v, _: dot(grad(u), grad(v)))
MASS = skfem.BilinearForm(lambda u, v, _: u * v)


def geometry(fineness: float) -> list[int]:
    occ = gmsh.model.occ

    def prism(corners: list[tuple[float, float]]) -> Any:
        p = [occ.addPoint(x, 0, z) for x, z in corners]
        loop = occ.addCurveLoop([occ.addLine(a, b) for a, b in zip(p, p[1:] + p[:1], strict=True)])
        made = occ.extrude([(2, occ.addPlaneSurface([loop]))], 0, 1.3, 0)
        return next(entity for entity in made if entity[0] == 3)

    air = prism([(0, 0), (2.1, 0), (2.1, 0.7), (1.9, 1.1), (0.6, 1.1), (0, 0.6)])
    air = occ.cut([air], [(3, occ.addBox(1.45, 0.15, 0, 0.2, 1.0, 0.75))])[0][0]  # a seat back
    liner = prism([(0.6, 1.1), (1.9, 1.1), (1.9, 1.16), (0.6, 1.16)])
    parts = occ.fragment([air, liner], [(2, occ.addRectangle(0.25, 0.25, 0, 1.0, 0.75))])[1]
    occ.synchronize()
    # Bending waves are shorter than sound, so the floor gets finer cells.
    field = gmsh.model.mesh.field
    box = field.add("Box")
    extent = {"XMin": 0.24, "XMax": 1.26, "YMin": 0.24, "YMax": 1.01, "ZMin": -0.01, "ZMax": 0.01}
    for name, value in (extent | {"VIn": 0.035 / fineness, "VOut": 1, "Thickness": 0.5}).items():
        field.setNumber(box, name, value)
    field.setAsBackgroundMesh(box)
    return [parts[0][0][1], parts[1][0][1]]


def floor_of(mesh: Any) -> Any:
    x, y, z = mesh.p[:, mesh.facets].mean(1)
    triangles = mesh.facets[:, (abs(z) < 1e-9) & (abs(x - 0.75) < 0.5) & (abs(y - 0.625) < 0.375)]
    corners = np.unique(triangles)
    return skfem.MeshTri(mesh.p[:2, corners].copy(), np.searchsorted(corners, triangles).copy())


def bending(u: Any, v: Any, _: Any) -> Any:
    return RIGIDITY * (0.7 * ddot(dd(u), dd(v)) + 0.3 * trace(dd(u)) * trace(dd(v)))


def patch_bending(u: Any, v: Any, at: Any) -> Any:
    return bending(u, v, at) * (np.hypot(at.x[0] - 0.85, at.x[1] - 0.6) < 0.22)


def cabin(fineness: float) -> Job:
    points, volumes = tetrahedra.mesh(lambda: geometry(fineness), 0.125 / fineness, 1)
    mesh = skfem.MeshTet(points.T.copy(), np.vstack(volumes).T.copy())
    air, liner = (
        skfem.Basis(mesh, skfem.ElementTetP2(), elements=cells)
        for cells in np.split(np.arange(mesh.nelements), [len(volumes[0])])
    )
    floor = floor_of(mesh)
    plate = skfem.Basis(floor, skfem.ElementTriMorley(), intorder=4)
    free = plate.complement_dofs(plate.get_dofs())
    first, n = len(free), len(free) + air.N  # the pressures follow the plate's unknowns

    # The pressure on the floor, as a part of that in the air.
    pressure = skfem.Basis(floor, skfem.ElementTriP2(), intorder=4)
    same: Any = KDTree(air.doflocs.T).query(np.c_[pressure.doflocs.T, np.zeros(pressure.N)])[1]
    pick = sp.csr_array((np.ones(len(same)), (np.arange(len(same)), same)), (len(same), air.N))
    coupling = MASS.assemble(pressure, plate)[free] @ pick

    def put(block: Sparse, row: int, column: int) -> Sparse:
        a = sp.coo_array(block)
        return sp.csr_array((a.data, (a.row + row, a.col + column)), shape=(n, n))

    def on_plate(form: Any) -> Sparse:
        return put(form.assemble(plate)[free][:, free], 0, 0)

    terms = [
        (on_plate(skfem.BilinearForm(bending)), "1 + 0.01i"),
        (on_plate(skfem.BilinearForm(patch_bending)), ZENER),
        (7850 * 0.0015 * on_plate(MASS), INERTIA),
        (put(LAPLACE.assemble(air) / 1.21, first, first), "1"),
        (put(MASS.assemble(air) / (1.21 * 343**2), first, first), INERTIA),
        (put(LAPLACE.assemble(liner), first, first), f"1/{DENSITY}"),
        (put(MASS.assemble(liner), first, first), f"{INERTIA}/{BULK}"),
        (put(coupling, 0, first), "1"),
        (put(coupling.T, first, 0), f"{OMEGA}^2"),
    ]
    shaker = int(np.searchsorted(free, plate.nodal_dofs[0][nearest(floor.p.T, (0.48, 0.47))[0]]))
    places = (1.2, 0.35, 0.9), (1.9, 0.9, 0.8), (0.3, 0, 0.3)
    left, right, speaker = (first + node for node in nearest(air.doflocs.T, *places))
    force, source = unit_columns(n, [shaker, speaker]).T
    loads = [(np.c_[force, 0 * force], "1"), (np.c_[0 * force, source], f"1e-4i*{OMEGA}")]
    return Job(terms, loads, unit_columns(n, [left, right, shaker]), np.linspace(10, 500, 981))
