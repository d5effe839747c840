import matplotlib.pyplot as plt
import numpy as np
import skfem
from skfem.helpers import dd, ddot, trace

import infgmres

# An aluminium plate, 600 x 400 x 3 mm, clamped all round.
nu, bending, mass = 0.33, 70e9 * 0.003**3 / (12 * (1 - 0.33**2)), 2700 * 0.003
mesh = skfem.MeshTri.init_tensor(np.linspace(0, 0.6, 61), np.linspace(0, 0.4, 41))
basis = skfem.Basis(mesh, skfem.ElementTriMorley())
curvature = skfem.BilinearForm(
    lambda u, v, _: (1 - nu) * ddot(dd(u), dd(v)) + nu * trace(dd(u)) * trace(dd(v))
)
free = basis.complement_dofs(basis.get_dofs())
K = bending * curvature.assemble(basis)[free][:, free]
M = mass * skfem.BilinearForm(lambda u, v, _: u * v).assemble(basis)[free][:, free]
force = basis.point_source(np.array([0.13, 0.09]))[free]

# A coating makes the loss factor depend on the frequency.
eta = infgmres.Table([20, 200, 1500], [0.005, 0.02, 0.04], "loglog")
terms = [(K, "1 + 1i*eta(mu)"), (M, "-(2*pi*mu)^2")]
hertz = np.linspace(20, 1500, 1000)
x = infgmres.solve(terms, force, hertz, outputs=force, define={"eta": eta}, error_tolerance=1e-3)
mobility = 2j * np.pi * hertz * x.outputs(hertz)[:, 0]

peak = hertz[np.argmax(abs(mobility) * (hertz > 600))]
shape = np.zeros(basis.N)
shape[free] = x(peak).imag
figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3), layout="constrained")
left.semilogy(hertz, abs(mobility))
left.set(xlabel="Frequency (Hz)", ylabel="Mobility (m/s per N)")
right.tripcolor(*mesh.p, mesh.t.T, shape[basis.nodal_dofs[0]], shading="gouraud", cmap="RdBu")
right.set(title=f"Deflection at {peak:.0f} Hz", aspect="equal", xlabel="m")
figure.savefig("plate.png")
