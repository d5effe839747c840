import matplotlib.pyplot as plt
import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI

import infgmres.petsc

# A section through a room of 5 x 3 m, with a loudspeaker near one corner and an absorbing ceiling.
comm = MPI.COMM_WORLD
room = mesh.create_rectangle(comm, [np.zeros(2), np.array([5.0, 3.0])], [50, 30])
space = fem.FunctionSpace(room, ("Lagrange", 2))
p, q, at = ufl.TrialFunction(space), ufl.TestFunction(space), ufl.SpatialCoordinate(room)
ceiling = ufl.conditional(at[1] > 2.999, 1, 0)


def matrix(form):
    assembled = fem.petsc.assemble_matrix(fem.form(form))
    assembled.assemble()
    return assembled


def spot(x, y):
    bell = ufl.exp(-((at[0] - x) ** 2 + (at[1] - y) ** 2) / 0.01) / (0.01 * np.pi)
    assembled = fem.petsc.assemble_vector(fem.form(bell * q * ufl.dx))
    assembled.ghostUpdate(addv=True, mode=True)  # adds the ghosts to their owners
    return assembled


# PETSc is real here. The ceiling's admittance is complex, and comes from a table.
terms = [
    (matrix(ufl.inner(ufl.grad(p), ufl.grad(q)) * ufl.dx), 1),
    (matrix(p * q * ufl.dx), "-(2*pi*mu/c)^2"),
    (matrix(ceiling * p * q * ufl.ds), "2i*pi*mu/c * admittance(mu)"),
]
admittance = infgmres.Table([20, 150, 400], [0.02 + 0.02j, 0.06 + 0.08j, 0.25 + 0.15j], "pchip")
speaker, microphone = spot(0.6, 0.5), spot(3.7, 1.2)
x = infgmres.petsc.solve(
    terms,
    speaker,
    hertz := np.linspace(20, 400, 600),
    outputs=microphone,
    define={"c": 343, "admittance": admittance},
    petsc_options={
        "ksp_type": "preonly",
        "pc_type": "cholesky",
        "pc_factor_mat_solver_type": "mumps",
    },
    error_tolerance=1e-3,
)
pressure = x.outputs(hertz)[:, 0]  # on every rank

# x gives the rows that this rank owns.
peak = hertz[np.argmax(abs(pressure) * (hertz > 200))]
parts = comm.gather(np.c_[space.tabulate_dof_coordinates()[: x.rows, :2], abs(x(peak))])
if comm.rank == 0:
    figure, (left, right) = plt.subplots(1, 2, figsize=(9, 3), layout="constrained")
    left.plot(hertz, 20 * np.log10(abs(pressure)))
    left.set(xlabel="Frequency (Hz)", ylabel="Level at the microphone (dB)")
    right.tripcolor(*np.vstack(parts).T, shading="gouraud", cmap="magma")
    right.plot([0.6, 3.7], [0.5, 1.2], "co")
    right.set(title=f"Pressure at {peak:.0f} Hz", xlabel="m")
    right.margins(0)
    figure.savefig("room.png")
