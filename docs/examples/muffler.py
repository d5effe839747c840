import matplotlib.pyplot as plt
import ngsolve as ng
import numpy as np
import scipy.sparse as sp
from netgen.occ import MoveTo, OCCGeometry, X

import infgmres

# A 50 mm duct that widens to 200 mm for 300 mm, in two dimensions.
air = MoveTo(-0.2, -0.025).Rectangle(0.7, 0.05).Face() + MoveTo(0, -0.1).Rectangle(0.3, 0.2).Face()
air.edges.Min(X).name, air.edges.Max(X).name = "inlet", "outlet"
space = ng.H1(ng.Mesh(OCCGeometry(air, dim=2).GenerateMesh(maxh=0.01)), order=3)
p, q = space.TnT()


def matrix(form):
    assembled = ng.BilinearForm(form).Assemble().mat  # its arrays die with it
    return sp.csr_array(assembled.CSR(), shape=assembled.shape, copy=True)


def vector(end):
    return np.array(ng.LinearForm(q * ng.ds(end)).Assemble().vec)


# Both ends absorb plane waves, and one of amplitude 1 comes in. The wavenumber is 2 pi mu / c.
terms = [
    (matrix(ng.grad(p) * ng.grad(q) * ng.dx), 1),
    (matrix(p * q * ng.dx), "-(2*pi*mu/c)^2"),
    (matrix(p * q * ng.ds("inlet|outlet")), "2i*pi*mu/c"),
]
wave = [(vector("inlet"), "4i*pi*mu/c")]
mean = vector("outlet") / 0.05
hertz = np.linspace(10, 3000, 1000)
x = infgmres.solve(terms, wave, hertz, outputs=mean, define={"c": 343}, error_tolerance=1e-3)
loss = -20 * np.log10(abs(x.outputs(hertz)[:, 0]))

plane = 10 * np.log10(1 + ((4 - 1 / 4) / 2 * np.sin(2 * np.pi * hertz / 343 * 0.3)) ** 2)
figure, axes = plt.subplots(figsize=(9, 3), layout="constrained")
axes.plot(hertz, loss, label="Finite elements")
axes.plot(hertz, plane, "--", label="Plane waves alone")
axes.set(xlabel="Frequency (Hz)", ylabel="Transmission loss (dB)")
axes.legend()
figure.savefig("muffler.png")
