"""Layered ground in 2D, with a salt body, absorbing sides and eight shots.

It is up to 25 wavelengths across.
"""

import numpy as np

from ..job import Job
from .grid import Grid, scaled
from .points import unit_columns


def seismic(fineness: float) -> Job:
    grid = Grid((6000, 2500), scaled((200, 84), fineness), 2, lambda x, z: x > 0)
    x, z = grid.centers.T
    salt = np.hypot((x - 3400) / 900, (z - 1400) / 400) < 1
    speed = np.where(salt, 4400, 1500 + 350 * np.floor((z + 0.08 * x) / 450))
    depth = np.maximum.reduce([600 - x, x - 5400, z - 1900, 0 * x]) / 600  # in the absorbing layer
    terms = [
        (grid.stiffness(), "1"),
        (grid.mass(1 / speed**2), "-(2*pi*mu)^2 * (1 - 0.01*1i)"),
        (grid.mass(40 * depth**2 / speed**2), "2*pi*1i*mu"),
    ]
    shots = [grid.nearest(position, 60) for position in np.linspace(900, 5100, 8)]
    loads = unit_columns(len(grid.points), shots)
    return Job(terms, loads, loads, np.linspace(1, 7, 300))
