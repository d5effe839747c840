"""An L-shaped room with an absorbing ceiling and one loudspeaker: about 250 resonances."""

import numpy as np

from ..job import Job
from .grid import Grid, scaled
from .points import unit_columns


def room(fineness: float) -> Job:
    cells = scaled((27, 19, 12), fineness)
    grid = Grid((6.1, 4.3, 2.7), cells, 2, lambda x, y, z: (x < 4.4) | (y < 3.1))
    ceiling = grid.centers[:, 2] > 2.7 - grid.h[2]
    terms = [
        (grid.stiffness(), "1"),
        (grid.mass(), "-(2*pi*mu/343)^2"),
        (grid.mass(ceiling / grid.h[2]), "1i*2*pi*mu/343 * 0.15/(1 + 120/(1i*mu))"),
    ]
    loads = unit_columns(len(grid.points), [grid.nearest(0.5, 0.7, 1.1)])
    return Job(terms, loads, loads, np.linspace(20, 300, 1000))
