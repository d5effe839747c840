import matplotlib.pyplot as plt
import numpy as np
import scipy.sparse as sp

import infgmres

# A plastic rod of 1 m and 1 cm^2. One end sits on a rubber mount, and the other is driven.
n, area, density = 250, 1e-4, 1200
strain = sp.diags([-1.0, 1.0], [0, 1], shape=(n, n + 1)) * n
mount, tip = (sp.eye(n + 1, format="csc")[:, [end]] for end in (0, n))
nominal = {"modulus": 3e9, "spring": 4e5, "eta": 0.03}
problem = infgmres.Problem(n + 1)
for name, value in nominal.items():
    problem.define(name, value)
problem.add_term(area / n * strain.T @ strain, "modulus * (1 + 1i*eta)")
problem.add_term(mount @ mount.T, "spring * (1 + 0.1i)")
problem.add_term(sp.diags(np.r_[0.5, np.ones(n - 1), 0.5] * density * area / n), "-(2*pi*mu)^2")
problem.set_rhs(tip)
solver = infgmres.Solver(problem, error_tolerance=1e-3)
solver.set_outputs(tip)
solver.set_targets(hertz := np.linspace(20, 2200, 220))
planned = abs(solver.solve().outputs(hertz)[:, 0])

# The modulus scatters by 4%, the mount by 25% and the loss factor by 30%.
random = np.random.default_rng(0)
designs = list(nominal.values()) * random.lognormal(0, [0.04, 0.25, 0.3], (100, 3))
responses = []
for modulus, spring, eta in designs:
    solver.define(modulus=modulus, spring=spring, eta=eta)
    responses.append(solver.solve().outputs(hertz)[:, 0])
low, high = np.percentile(np.abs(responses), [5, 95], axis=0)

figure, axes = plt.subplots(figsize=(9, 3), layout="constrained")
axes.fill_between(hertz, low, high, alpha=0.3, label="90% of the rods")
axes.semilogy(hertz, planned, label="Nominal")
axes.set(xlabel="Frequency (Hz)", ylabel="Receptance (m/N)")
axes.legend()
figure.savefig("monte_carlo.png")
