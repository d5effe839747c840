import matplotlib.pyplot as plt
import numpy as np
import scipy.sparse as sp

import infgmres

# A low-pass filter of seven lines, of 20 and 120 ohms in turn. Each is 200 sections of L and C.
ohms = np.repeat([20, 120, 20, 120, 20, 120, 20], 200)
delay = 50e-12 / 200  # of one section
n = len(ohms) + 1
branches = sp.diags([1.0, -1.0], [0, 1], shape=(n - 1, n), format="csr")
C = sp.diags(abs(branches).T @ (delay / ohms / 2))
ports = sp.eye(n, format="csc")[:, [0, n - 1]]

# Nodal analysis. The skin effect gives each section a resistance that grows with the frequency.
terms = [(C, "2i*pi*mu"), (ports @ ports.T, 1 / 50)]
for z in 20, 120:
    series = f"1 / (2i*pi*mu*{z * delay} + 2e-8*(1 + 1i)*sqrt(mu))"
    terms.append((branches[ohms == z].T @ branches[ohms == z], series))
hertz = np.linspace(1e7, 12e9, 1200)
x = infgmres.solve(terms, ports, hertz, outputs=ports, keep="outputs", error_tolerance=1e-4)
S = 2 / 50 * x(hertz) - np.eye(2)  # with both ports ended in 50 ohms

figure, axes = plt.subplots(figsize=(9, 3), layout="constrained")
axes.plot(hertz / 1e9, 20 * np.log10(abs(S[:, :, 0])), label=["S11", "S21"])
axes.set(xlabel="Frequency (GHz)", ylabel="dB")
axes.legend()
figure.savefig("line_filter.png")
