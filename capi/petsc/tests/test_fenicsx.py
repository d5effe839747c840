"""Runs the gallery's FEniCSx example on all ranks."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from mpi4py import MPI
from numpy.testing import assert_allclose
from scipy.sparse.linalg import spsolve

EXAMPLE = Path(__file__).resolve().parents[3] / "docs/examples/room.py"
COMM = MPI.COMM_WORLD


def whole_matrix(matrix):
    offsets, columns, values = matrix.getValuesCSR()
    rows = sp.csr_matrix((values, columns, offsets), shape=(len(offsets) - 1, matrix.size[1]))
    return sp.vstack(COMM.allgather(rows), "csc")


def whole(local):
    return np.concatenate(COMM.allgather(local))


@pytest.mark.filterwarnings("default", "error::infgmres.AccuracyWarning")
def test_room(shared_folder, monkeypatch):
    monkeypatch.chdir(shared_folder)
    monkeypatch.setenv("XDG_CACHE_HOME", str(shared_folder))  # for the compiled forms
    names = runpy.run_path(str(EXAMPLE))
    K, M, B = (whole_matrix(matrix) for matrix, _ in names["terms"])
    b, c = (whole(names[name].array) for name in ("speaker", "microphone"))
    table, x = names["admittance"], names["x"]
    fields = [whole(x(f)) for f in table.points]

    # The room's area, the ceiling's length and the speaker's strength.
    assert_allclose([M.sum(), B.sum(), b.sum()], [15, 5, 1], rtol=1e-3)
    for f, admittance, field in zip(table.points, table.values, fields, strict=True):
        k = 2 * np.pi * f / 343
        expected = spsolve(K - k**2 * M + 1j * k * admittance * B, b)
        assert np.linalg.norm(field - expected) <= 1e-3 * np.linalg.norm(expected)
        assert_allclose(x.outputs(f)[0], c @ expected, rtol=1e-3)
    assert COMM.rank > 0 or Path("room.png").stat().st_size > 10_000
