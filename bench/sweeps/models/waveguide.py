"""A WR-90 guide with three cavities between irises and two TE10 ports, on a Yee grid's edges.

mu is in GHz, and lengths are in mm.
"""

import functools

import numpy as np
import scipy.sparse as sp

from ..job import Array, Job, Sparse
from .grid import scaled

SIZE = 22.86, 10.16, 100.0
IRISES = (23, 11.5), (40, 8), (58.5, 8), (75.5, 11.5)  # position and opening


def curl_curl(cells: list[int], h: Array) -> Sparse:
    def d(axis: int, component: int) -> Sparse:
        factors: list[Sparse] = [sp.identity(cells[k] + (k != component)) for k in range(3)]
        factors[axis] = sp.diags([-1.0, 1.0], [0, 1], (cells[axis], cells[axis] + 1)) / h[axis]
        return functools.reduce(sp.kron, factors)

    blocks = [[None, -d(2, 1), d(1, 2)], [d(2, 0), None, -d(0, 2)], [-d(1, 0), d(0, 1), None]]
    curl: Sparse = sp.bmat(blocks).tocsr()
    return (curl.T @ curl).tocsr()


def waveguide(fineness: float) -> Job:
    cells = scaled((24, 11, 110), fineness)
    h = np.divide(SIZE, cells)
    edges = []  # their midpoints, for each direction
    for c in range(3):
        index = np.indices([cells[d] + (d != c) for d in range(3)]).reshape(3, -1).T
        edges.append((index + 0.5 * np.eye(3)[c]) * h)
    x, y, z = np.vstack(edges).T
    along_y = np.repeat([False, True, False], [len(each) for each in edges])
    metal = (np.minimum(x, SIZE[0] - x) < 1e-9) | (np.minimum(y, SIZE[1] - y) < 1e-9)
    for position, opening in IRISES:
        metal |= (abs(z - position) < h[2]) & (abs(x - SIZE[0] / 2) > opening / 2)
    free = ~metal
    ends = [along_y & (abs(z - end) < 1e-9) for end in (0, SIZE[2])]
    permittivity = 1.0 + 8 * ((np.hypot(x - 8, z - 49) < 2) & (y < 6))
    ports = (ends[0] | ends[1]) / h[2]
    terms = [
        (curl_curl(cells, h)[free][:, free], "1"),
        (sp.diags(permittivity[free]).tocsr(), "-(2*pi*mu/299.79)^2 * (1 - 1e-4*1i)"),
        (sp.diags(ports[free]).tocsr(), "1i*sqrt((2*pi*mu/299.79)^2 - (pi/22.86)^2)"),
    ]
    loads = np.column_stack([(end * np.sin(np.pi * x / SIZE[0]))[free] for end in ends])
    return Job(terms, loads, loads, np.linspace(8, 12.4, 1000))
