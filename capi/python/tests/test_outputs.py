import matplotlib.pyplot as plt
import numpy as np
import pytest
import scipy.sparse
import scipy.sparse.linalg
from sample import assert_close, b, direct, mus, n, terms

import infgmres

loads = np.column_stack([b, b**2])
c = np.column_stack([1j * b, np.ones(n), np.arange(n)])


@pytest.mark.parametrize("keep", ["all", "outputs"])
def test_declared_outputs(keep):
    x = infgmres.solve(terms, loads, mus, outputs=c, error_tolerance=1e-5, keep=keep)
    expected = c.T @ direct(rhs=loads)
    assert (abs(x.outputs(mus) / expected - 1) <= 1e-4).all()
    assert x.rows == (n if keep == "all" else 3)
    assert x.output_error(mus).shape == expected.shape
    assert (x.output_error(mus) <= x.error_tolerance).all()


def test_output_rows():
    x = infgmres.solve(terms, b, mus, output_rows=[-1, 2])
    assert_close(x.outputs(mus), direct()[:, [-1, 2]])


def test_the_estimate_follows_the_true_error():
    x = infgmres.solve(terms, b, mus, error_tolerance=1e-2, direct="never")
    true = np.linalg.norm(x(mus) - direct(), axis=1) / np.linalg.norm(direct(), axis=1)
    assert x.error(mus).shape == true.shape
    assert true.max() / 10 <= x.error(mus).max() <= 1e-2


def test_plot():
    x = infgmres.solve(terms, 1j * loads, mus, outputs=c)
    size, phase, error = x.plot(mus, xlabel="Hz", log_mu=True).axes
    expected = (c.T @ direct(rhs=1j * loads))[:, 1, 0]
    assert size.lines[2].get_label() == "output 1, load 0"
    assert_close(size.lines[2].get_ydata(), abs(expected))
    assert_close(phase.lines[2].get_ydata(), np.angle(expected, deg=True))
    assert (error.get_xlabel(), error.get_xscale()) == ("Hz", "log")
    plt.close("all")
    with pytest.raises(infgmres.InputError, match="select"):
        infgmres.solve(terms, loads, mus).plot(mus)


def test_many_ports_keep_only_the_vectors_that_matter():
    side, ports, mus = 120, 32, np.geomspace(0.01, 300, 60)
    line = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(side, side))
    k, m = scipy.sparse.kronsum(line, line, "csc"), scipy.sparse.eye_array(side**2) / side**2
    b = np.zeros((side**2, ports))
    b[np.random.default_rng(0).choice(side**2, ports, replace=False), range(ports)] = 1
    problem = infgmres.Problem(side**2)
    problem.add_term(k, "1")
    problem.add_term(m / 4, "1i*mu")
    problem.add_term(m * 0.75, "1i*mu")
    problem.set_rhs(b)
    solver = infgmres.Solver(problem, error_tolerance=1e-4, direct="never", threads=1)
    solver.set_outputs(b)
    solver.set_targets(mus)
    x = solver.solve()
    # Each complex solve would give a real basis two vectors.
    assert x.rank < 1.8 * solver["steps"]
    for mu in mus[[0, 40, -1]]:
        exact = b.T @ scipy.sparse.linalg.splu((k + 1j * mu * m).tocsc()).solve(b + 0j)
        assert abs(x.outputs(mu) / exact - 1).max() < 1e-4
