"""A power plane with decoupling capacitors and 32 ports, by modified nodal analysis."""

import numpy as np
import scipy.sparse as sp

from ..job import Job, Sparse, Terms
from .grid import scaled
from .points import unit_columns

CAPACITORS, PORTS = 40, 32


def board(fineness: float) -> Job:
    nx, ny = scaled((160, 110), fineness)
    nodes = nx * ny
    random = np.random.default_rng(7)
    steps: list[Sparse] = [sp.diags([-1.0, 1.0], [0, 1], (c - 1, c)) for c in (nx, ny)]
    plane = sp.vstack([sp.kron(steps[0], sp.identity(ny)), sp.kron(sp.identity(nx), steps[1])])
    # The last site is that of the supply.
    sites = random.choice(nodes, CAPACITORS + PORTS + 1, replace=False)
    pick: Sparse = sp.identity(nodes, format="csr")
    blocks: list[list[Sparse]] = [
        [plane, None],
        [pick[sites[:CAPACITORS]], -sp.identity(CAPACITORS)],
        [pick[sites[-1:]], None],
    ]
    incidence: Sparse = sp.bmat(blocks)
    resistance = np.r_[np.full(plane.shape[0], 1e-3), np.full(CAPACITORS, 0.03), 2e-3]
    inductance = np.r_[np.full(plane.shape[0], 1.3e-10), np.full(CAPACITORS, 1e-9), 2e-8]
    capacitance = np.r_[np.full(nodes, 6.5e-9 / nodes), 10 ** random.uniform(-9, -5, CAPACITORS)]
    dielectric_loss = np.r_[0.02 * capacitance[:nodes], np.zeros(CAPACITORS + len(inductance))]
    blocks = [[None, incidence.T], [incidence, -sp.diags(resistance)]]
    terms: Terms = [
        (sp.bmat(blocks).tocsr(), "1"),
        (sp.diags(np.r_[capacitance, -inductance]).tocsr(), "2*pi*1i*mu"),
        (sp.diags(dielectric_loss).tocsr(), "2*pi*mu"),
    ]
    loads = unit_columns(len(dielectric_loss), sites[CAPACITORS:-1])
    return Job(terms, loads, loads, np.geomspace(1e4, 1e9, 500))
