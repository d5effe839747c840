import matplotlib.pyplot as plt
import numpy as np
import scipy.sparse as sp
from scipy.ndimage import gaussian_filter

import infgmres


def line(cells):
    differences = sp.diags([1.0, -1.0], [0, 1], shape=(cells - 1, cells))
    return differences.T @ differences


# Scalar waves on the upper half of a grid with absorbing edges. mu is the wavenumber, per cell.
ny, nx = 18, 44
row, column = np.indices((ny, nx))
edges = 1.0 * (row == ny - 1) + (column == 0) + (column == nx - 1)
source, focus = (1.0 * ((row == 0) & (column == at)).ravel() for at in (6, 37))
region = (row < 15) & (column >= 10) & (column < 34)


def permittivity(density):
    return sp.diags(1 + 1.25 * density.ravel(), format="csr")


density = np.zeros((ny, nx))
problem = infgmres.Problem(ny * nx)
problem.add_term(permittivity(density), "-mu^2")
problem.add_term(sp.kronsum(line(nx), line(ny)), 1)
problem.add_term(sp.diags(edges.ravel()), "1i*mu")
problem.set_rhs(source)
solver = infgmres.Solver(problem, adjoint=1, error_tolerance=1e-2)
solver.set_outputs(focus)
solver.set_targets(k := np.linspace(0.3, 0.5, 40))

# Climb the mean of log |y|^2: the logarithm makes the weak parts of the band count.
x = solver.solve()
empty = y = x.outputs(k)
for step in np.linspace(0.3, 0.15, 10):
    slope = x.gradient(k, 2 / y / len(k), term=0, pattern=sp.eye(ny * nx)).diagonal().real
    smooth = region * gaussian_filter(slope.reshape(ny, nx), 1)
    density = np.clip(density + step * smooth / abs(smooth[region]).mean(), 0, 1)
    solver.replace_term(0, permittivity(density))
    x = solver.solve()
    y = x.outputs(k)

figure, (left, middle, right) = plt.subplots(1, 3, figsize=(9, 2.6), layout="constrained")
intensity = np.mean(abs(x(k)) ** 2, axis=0).reshape(ny, nx)
left.imshow(np.vstack([density[::-1], density]), cmap="Greys")
left.plot([6, 37], [ny - 0.5] * 2, "o")
left.set(title="Source, lens and focus", xticks=[], yticks=[])
middle.imshow(np.vstack([intensity[::-1], intensity]), cmap="magma", vmax=np.mean(abs(y) ** 2))
middle.set(title="Mean intensity", xticks=[], yticks=[])
right.plot(k, 20 * np.log10(abs(np.hstack([empty, y]))), label=["No lens", "Optimized"])
right.set(xlabel="Wavenumber (per cell)", ylabel="Level at the focus (dB)")
right.legend()
figure.savefig("lens.png")
