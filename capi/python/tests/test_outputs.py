import matplotlib.pyplot as plt
import numpy as np
import pytest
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
