"""Files as release 1.3 wrote them. Running this module writes those that are missing."""

from pathlib import Path

import numpy as np
import scipy.sparse as sp

import infgmres

FOLDER = Path(__file__).parents[3] / "tests/api/saved"
N = 40
HELD = sp.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(N, N)).toarray() * N**2
SPRING, LOAD = np.diag(np.arange(N) == 9) * N**2.0, np.eye(N)[0]
FREE = HELD - np.diag(np.arange(N) % (N - 1) == 0) * N**2
MUS, LOW = np.linspace(1, 10, 20), np.geomspace(1e-4, 5, 20)


def write_family():
    terms = [(HELD, "1+0.02i"), (SPRING, "k"), (np.eye(N), "-mu^2")]
    return infgmres.solve(terms, LOAD, MUS, parameters={"k": (0, 1)}, error_tolerance=1e-5)


def write_extended():
    """Its lowest targets are served by a span with products in extended precision."""
    terms = [(FREE, "1+0.02i"), (np.eye(N), "-mu^2")]
    return infgmres.solve(terms, LOAD, LOW, error_tolerance=1e-6, direct="never")


def test_a_family_opens():
    x = infgmres.load(FOLDER / "v4_family.sol").at(k=0.3)
    for mu in MUS:
        exact = np.linalg.solve((1 + 0.02j) * HELD + 0.3 * SPRING - mu**2 * np.eye(N), LOAD)
        assert np.linalg.norm(x(mu) - exact) < 1e-5 * np.linalg.norm(exact)


def test_a_span_in_extended_precision_keeps_its_low_floor():
    x, mu = infgmres.load(FOLDER / "v4_extended.sol"), LOW[0]
    # The sum of all equations leaves only the inertia.
    assert abs(-(mu**2) * x(mu).sum() - 1) < 1e-6
    assert x.error(mu) < 1e-6


if __name__ == "__main__":
    for name, write in ("family", write_family), ("extended", write_extended):
        if not (path := FOLDER / f"v4_{name}.sol").exists():
            write().save(path)
