import pickle

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from sample import assert_close, b, direct, mus, terms

import infgmres

n = 120
K = sp.csr_array(sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(n, n))) * (n + 1) ** 2
M = sp.eye(n)
C = sp.diags(np.where(np.arange(n) < 20, 3.0, 0.1))
loads = np.column_stack([np.sin(np.arange(n) ** 2), np.eye(n)[30]])
band = np.linspace(1, 30, 200)
damped = [(K, 1), (C, "1i*mu"), (M, "-mu^2")]


def response(system, s):
    return system.C @ np.linalg.solve(s * np.eye(len(system.A)) - system.A, system.B) + system.D


def test_modes_match_dense_eigenvalues():
    companion = np.block([[0 * M.toarray(), M.toarray()], [K.toarray(), 1j * C.toarray()]])
    exact = scipy.linalg.eigvals(companion)
    exact = np.sort(exact[(exact.real > 1) & (exact.real < 30)])
    x = infgmres.solve(damped, loads, band, output_rows=[3, 50])
    modes = x.modes()
    inside = modes.frequency < 30
    assert_close(modes.pole[inside], exact, 1e-8)
    assert_close(modes.damping_ratio[inside], exact.imag / abs(exact))
    assert_close(modes.q, 0.5 / modes.damping_ratio)
    for pole, shape in zip(modes.pole, modes.shapes, strict=True):
        assert_close((K + 1j * pole * C) @ shape, pole**2 * shape, 3e-4)
    assert len(str(modes).splitlines()) == len(modes) + 1

    small = pickle.loads(pickle.dumps(x.outputs)).modes()
    assert_close(abs(small.shapes), abs(modes.shapes[:, [3, 50]]))
    assert x.modes(shapes=False).shapes is None
    with pytest.raises(infgmres.InputError, match="tolerance"):
        x.modes(tolerance=2)


def test_a_python_function_is_needed_at_real_mu_only():
    def stiffening(mu):
        assert np.isreal(mu)
        return 1 + 0.05j + 0.01 * mu

    modes = infgmres.solve([(K, stiffening), (M, "-mu^2")], loads, band).modes()
    k = scipy.linalg.eigvalsh(K.toarray())[:5]
    assert_close(modes.pole[:5], 0.005 * k + np.sqrt((0.005 * k) ** 2 + k * (1 + 0.05j)), 1e-8)


def test_an_unresolved_peak_is_a_warning():
    x = infgmres.solve(damped, loads, band, error_tolerance=1e-2)
    with pytest.warns(infgmres.AccuracyWarning, match="left out"):
        assert len(x.modes(tolerance=1e-13)) < len(x.modes(tolerance=0.1))


def test_reduced_matrices():
    x = infgmres.solve(terms, [(b, 1), (b**2, "exp(1i*mu)")], mus, direct="never")
    model = x.reduced()
    assert (model.ends == mus[[0, -1]]).all()
    f, g = x.coefficients(mus[2])
    y = np.linalg.solve(np.tensordot(f, model.matrices, 1), np.tensordot(g, model.loads, 1))
    assert_close(model.basis @ y[:, 0], direct(rhs=lambda mu: b + np.exp(1j * mu) * b**2)[2])
    with pytest.raises(infgmres.InputError, match="one number"):
        x.reduced(mus)
    with pytest.raises(infgmres.InputError, match="b depends on mu"):
        x.state_space(1j)


@pytest.mark.parametrize("capacity", [M, sp.diags(np.arange(n) % 15 == 0, dtype=float)])
def test_state_space_of_diffusion_is_real(capacity):
    hertz = np.geomspace(1e-2, 1e2, 60)
    x = infgmres.solve([(K, 1), (capacity, "2i*pi*mu")], loads, hertz, outputs=loads)
    system = x.state_space(2j * np.pi)
    assert not any(map(np.iscomplexobj, system))
    assert np.linalg.eigvals(system.A).real.max() < 0
    for s in 2j * np.pi * hertz[::10]:
        expected = loads.T @ np.linalg.solve((K + s * capacity).toarray(), loads)
        assert_close(response(system, s), expected)


def test_state_space_of_a_structure():
    system = infgmres.solve(damped, loads, band, outputs=loads).state_space(1j)
    for mu in band[::40]:
        a = (K + 1j * mu * C - mu**2 * M).toarray()
        assert_close(response(system, 1j * mu), loads.T @ np.linalg.solve(a, loads))


def test_no_state_space_with_a_delay():
    x = infgmres.solve([*damped, (M, "exp(-1i*mu)")], loads, band)
    with pytest.raises(infgmres.InputError, match="not linear or quadratic"):
        x.state_space(1j)


def test_an_inductor_has_no_state_space():
    # A current drives L = 1 in series with R = 2, so the voltage is s + 2.
    a = [(np.array([[0, 1], [1, -2]]), 1), (np.diag([0, -1]), "1i*mu")]
    x = infgmres.solve(a, [1, 0], np.linspace(1, 9, 50), output_rows=[0], direct="never")
    with pytest.warns(infgmres.AccuracyWarning, match="grow with s"):
        x.state_space(1j)
