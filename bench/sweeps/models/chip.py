"""Silicon on copper on a cooled polymer base, with six heat sources, in 2D.

It has no resonance, but spans nine decades.
"""

import numpy as np

from ..job import Job
from .grid import Grid, scaled
from .points import unit_columns


def chip(fineness: float) -> Job:
    cells = scaled((160, 40), fineness)
    grid = Grid((0.04, 0.01), cells, 2, lambda x, z: (z < 0.008) | (abs(x - 0.018) < 0.011))
    z = grid.centers[:, 1]
    layers = [z < 0.003, z < 0.008, z > 0]
    conduction = grid.stiffness(np.select(layers, [0.3, 400, 140]))
    cooling = grid.mass(50 * (z < grid.h[1]) / grid.h[1])
    capacity = grid.mass(np.select(layers, [1.9e6, 3.4e6, 1.6e6]))
    sources = [grid.nearest(x, 0.01) for x in (0.008, 0.011, 0.016, 0.019, 0.024, 0.028)]
    loads = unit_columns(len(grid.points), sources)
    terms = [(conduction + cooling, "1"), (capacity, "2*pi*1i*mu")]
    return Job(terms, loads, loads, np.geomspace(1e-5, 1e4, 500))
