import matplotlib.pyplot as plt
import numpy as np
import scipy.sparse as sp

import infgmres

# A steel shaft of 1 m and 40 mm in one plane, with a deflection and a slope at each node.
n, h, bending, mass = 20, 0.05, 26.4e3, 9.86
unit = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
element = bending / h**3 * unit * np.outer([1, h, 1, h], [1, h, 1, h])
K = np.zeros((2 * n + 2, 2 * n + 2))
for first in range(0, 2 * n, 2):
    K[first : first + 4, first : first + 4] += element
inertia = np.tile([mass * h, mass * h * 1e-4], n + 1)
# Bearings at 0 and 0.8 m, and a disc at the free end.
bearings, polar = np.zeros((2, len(K)))
bearings[[0, 32]] = 1
inertia[-2:] += 15, 0.15
polar[-1] = 0.3

# The disc's spin couples the two planes by a skew matrix. mu and speed are in hertz.
both = sp.eye(2)
problem = infgmres.Problem(2 * len(K))
problem.define("speed", 0)
problem.add_term(sp.kron(both, K + np.diag(2e7 * bearings)), 1)
problem.add_term(sp.kron(both, sp.diags(500 * bearings)), "2i*pi*mu")
problem.add_term(sp.kron([[0, 1], [-1, 0]], sp.diags(polar)), "2i*pi*mu * 2*pi*speed")
problem.add_term(sp.kron(both, sp.diags(inertia)), "-(2*pi*mu)^2")
problem.set_rhs(np.random.default_rng(0).standard_normal(2 * len(K)))  # excites every mode
solver = infgmres.Solver(problem, error_tolerance=1e-6)
solver.set_targets(np.linspace(5, 550, 80))

points = []
for speed in (speeds := np.linspace(5, 200, 30)):
    solver.define(speed=speed)
    modes = solver.solve().modes()
    planes = modes.shapes.reshape(len(modes), 2, -1)
    for frequency, (x, y) in zip(modes.frequency, planes, strict=True):
        points.append((60 * speed, frequency, np.vdot(y, x).imag))  # positive if x leads y
rpm, hertz, whirl = np.transpose(points)

figure, axes = plt.subplots(figsize=(9, 3.5), layout="constrained")
axes.plot(rpm[whirl > 0], hertz[whirl > 0], "^", markersize=4, label="Forward whirl")
axes.plot(rpm[whirl < 0], hertz[whirl < 0], "v", markersize=4, label="Backward whirl")
axes.plot(60 * speeds, speeds, "k--", label="Once a revolution")
axes.set(xlabel="Speed (rpm)", ylabel="Natural frequency (Hz)")
figure.legend(loc="outside right upper")
figure.savefig("campbell.png")
