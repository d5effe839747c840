import numpy as np
import scipy.sparse as sp

import infgmres

# A damped string: ((1 + 0.02i) K - mu^2 M) x = b.
n = 2000
K = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(n, n)) * (n + 1) ** 2
M = sp.eye(n)
b = np.ones(n)
mus = np.linspace(1, 40, 1000)

x = infgmres.solve([(K, "1 + 0.02i"), (M, "-mu^2")], b, mus, error_tolerance=1e-4)
print(x(mus).shape)  # (1000, 2000)
print(x.modes().frequency[:3])  # about pi, 3 pi and 5 pi: the modes that b excites

exact = sp.linalg.spsolve(sp.csc_array((1 + 0.02j) * K - 7.7**2 * M), b)
assert np.linalg.norm(x(7.7) - exact) < 1e-3 * np.linalg.norm(exact)
