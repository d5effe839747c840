"""A(mu) = K - mu^2 M. Neither matrix is symmetric, so that a transposition shows."""

import numpy as np
import scipy.sparse as sp

n = 60
K = sp.csr_array(sp.diags([-1.3, 3.0, -0.7], [-1, 0, 1], shape=(n, n)))
M = sp.csr_array(sp.diags([np.linspace(1, 2, n), np.full(n - 2, 0.1)], [0, 2]))
b = np.cos(np.arange(1, n + 1) ** 2)
mus = np.linspace(0.1, 0.5, 7)
terms = [(K, 1), (M, "-mu^2")]


def matrix(mu):
    return (K - mu**2 * M).toarray()


def direct(points=mus, rhs=b, a=matrix):
    return np.array([np.linalg.solve(a(mu), rhs(mu) if callable(rhs) else rhs) for mu in points])


def assert_close(found, expected, tolerance=1e-6):
    assert np.shape(found) == np.shape(expected)
    assert np.linalg.norm(found - expected) <= tolerance * np.linalg.norm(expected)
