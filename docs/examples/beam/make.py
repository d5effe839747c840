"""Writes the tutorial's files: a steel cantilever, 1 m x 40 mm x 10 mm, in 100 beam elements."""

import numpy as np
import scipy.io
import scipy.sparse as sp

elements, length = 100, 1.0
bending, mass = 210e9 * 0.04 * 0.01**3 / 12, 7850 * 0.04 * 0.01  # EI, and mass per length

# Each node has a deflection and a rotation.
h = length / elements
scale = np.outer([1, h, 1, h], [1, h, 1, h])
k = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
m = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]
n = 2 * elements
for name, element in ("K", bending / h**3 * scale * k), ("M", mass * h / 420 * scale * m):
    whole = np.zeros((n + 2, n + 2))
    for first in range(0, n, 2):
        whole[first : first + 4, first : first + 4] += element
    scipy.io.mmwrite(f"{name}.mtx", sp.coo_array(whole[2:, 2:]), symmetry="symmetric")
scipy.io.mmwrite("tip.mtx", sp.coo_array(([1.0], ([n - 2], [0])), shape=(n, 1)))
