import pickle

import numpy as np
import pytest
import scipy.sparse as sp
from sample import K, M, b, mus, n, terms
from scipy.sparse.linalg import aslinearoperator

import infgmres
from infgmres import InputError, solve

damaged = sp.csr_array(K, copy=True)
damaged.indptr[-1] += 1000


@pytest.mark.parametrize(
    ("kind", "words", "action"),
    [
        (TypeError, "list of", lambda: solve(K, b, mus)),
        (TypeError, "list of", lambda: solve([K, M], b, mus)),
        (TypeError, "list of", lambda: solve([("1", K)], b, mus)),
        (TypeError, "not NoneType", lambda: solve([(K, None)], b, mus)),
        (TypeError, "b must hold numbers", lambda: solve(terms, None, mus)),
        (TypeError, "tolerance takes", lambda: solve(terms, b, mus, tolerance=1j)),
        (InputError, r"\(60, 59\)", lambda: solve([(K[:, 1:], 1)], b, mus)),
        (InputError, r"\(60, 59\)", lambda: solve([(aslinearoperator(K[:, 1:]), 1)], b, mus)),
        (InputError, "damaged", lambda: solve([(damaged, 1)], b, mus)),
        (InputError, r"b has the shape \(1, 60\)", lambda: solve(terms, b[None], mus)),
        (InputError, "(?i)nan", lambda: solve([(np.nan * K, 1)], b, mus)),
        (InputError, "nan", lambda: solve([(K, np.nan)], b, mus)),
        (InputError, "sqr", lambda: solve([(K, "sqr(mu)")], b, mus)),
        (InputError, "null", lambda: solve([(K, "1\0+mu")], b, mus)),
        (InputError, "tolerence", lambda: solve(terms, b, mus, tolerence=1)),
        (InputError, "mus or an interval", lambda: solve(terms, b)),
        (InputError, "pair", lambda: solve(terms, b, interval=(1, 2, 3))),
        (InputError, "row 60 is outside", lambda: solve(terms, b, mus).select([n])),
        (InputError, "integers", lambda: solve(terms, b, mus).select([1.5])),
        (InputError, "c has the shape", lambda: solve(terms, b, mus).project(b[1:])),
        (InputError, None, lambda: infgmres.load(__file__)),
        (OSError, "nonesuch", lambda: infgmres.load("nonesuch")),
        (np.linalg.LinAlgError, "singular", lambda: solve([(0 * K, "mu")], b, mus)),
        (infgmres.Error, r"call problem\.add_term", lambda: infgmres.Solver(infgmres.Problem(1))),
    ],
)
def test_refusals(kind, words, action):
    with pytest.raises(kind, match=words) as caught:
        action()
    assert "infgmres_" not in str(caught.value).lower()


def test_an_error_crosses_processes():
    with pytest.raises(InputError) as caught:
        solve([(K, "mu +")], b, mus)
    again = pickle.loads(pickle.dumps(caught.value))
    assert (again.status, str(again)) == ("expression", str(caught.value))


def test_a_warning_points_at_the_caller_and_leaves_an_honest_result():
    with pytest.warns(infgmres.AccuracyWarning) as caught:
        x = solve(terms, b, mus, max_steps=2)
    assert (caught[0].message.status, caught[0].filename) == ("max_steps", __file__)
    with pytest.warns(infgmres.AccuracyWarning):
        value, residual = x(0.5), x.residual(0.5)
    true = np.linalg.norm(b - (K - 0.25 * M) @ value) / np.linalg.norm(b)
    assert residual == pytest.approx(true, rel=0.5)
