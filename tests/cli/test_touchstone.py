"""scikit-rf reads the command's Touchstone files, and finds what direct solves give."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
import skrf
from scipy.sparse.linalg import splu

SIDE = 12


def power_plane() -> tuple[sp.csc_array, sp.csc_array]:
    """G and C of a grid of lossy inductors over capacitors, by modified nodal analysis.

    A controlled source couples two nodes one way, so that S is not its own transpose.
    """
    step = sp.diags_array([-1.0, 1.0], offsets=[0, 1], shape=(SIDE - 1, SIDE))
    same = sp.eye_array(SIDE)
    incidence = sp.vstack([sp.kron(step, same), sp.kron(same, step)])
    branches, nodes = incidence.shape
    leaks = 1e-4 * sp.eye_array(nodes) + sp.coo_array(([5e-3], ([0], [29])), (nodes, nodes))
    g = sp.block_array([[leaks, incidence.T], [incidence, -0.05 * sp.eye_array(branches)]])
    c = sp.diags_array(np.r_[np.full(nodes, 2e-12), np.full(branches, -1e-9)])
    return sp.csc_array(g), sp.csc_array(c)


@pytest.mark.parametrize(("ports", "kind"), [(1, "z"), (2, "z"), (2, "y"), (5, "z"), (9, "y")])
def test_agrees_with_direct_solves(ports: int, kind: str, tmp_path: Path) -> None:
    g, c = power_plane()
    scipy.io.mmwrite(tmp_path / "G.mtx", g)
    scipy.io.mmwrite(tmp_path / "C.mtx", c)
    rows = 29 * np.arange(ports) % SIDE**2
    listed = ",".join(str(row + 1) for row in rows)
    name = f"plane.s{ports}p"
    arguments = f"""sweep --term G.mtx:1 --term C.mtx:1i*mu --rhs-at {listed} --output-at {listed}
        --mu-log 2*pi*1e6:2*pi*1e9:31 --hertz mu/(2*pi) --touchstone {name} --reference 25
        --error-tolerance 1e-8 --ports {"impedance" if kind == "z" else "admittance"}"""
    subprocess.run([os.environ["INFGMRES_COMMAND"], *arguments.split()], cwd=tmp_path, check=True)

    network = skrf.Network(tmp_path / name)
    np.testing.assert_allclose(network.f, np.geomspace(1e6, 1e9, 31), rtol=1e-12)
    np.testing.assert_array_equal(network.z0, 25)
    loads = np.eye(g.shape[0], dtype=complex)[:, rows]
    direct = [splu(g + 2j * np.pi * f * c).solve(loads)[rows] for f in network.f]
    np.testing.assert_allclose(getattr(network, kind), direct, rtol=1e-6)
