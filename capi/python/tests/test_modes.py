import pickle
import warnings

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from numpy.linalg import norm
from sample import assert_close, b, direct, mus, terms

import infgmres

n = 120
K = sp.csr_array(sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(n, n))) * (n + 1) ** 2
M = sp.eye(n)
C = sp.diags(np.where(np.arange(n) < 20, 3.0, 0.1))
loads = np.column_stack([np.sin(np.arange(n) ** 2), np.eye(n)[30]])
band = np.linspace(1, 30, 200)
damped = [(K, 1), (C, "1i*mu"), (M, "-mu^2")]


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


def test_a_growing_mode_has_a_negative_damping_ratio():
    zeta, w = np.array([0.02, -0.01, 0.03, 0.01]), np.array([1.0, 2, 3, 4])
    for s in 1j, -1j:
        a = [(np.diag(w**2), 1), (np.diag(2 * zeta * w), f"{s.imag}i*mu"), (np.eye(4), "-mu^2")]
        x = infgmres.solve(a, np.ones(4), np.linspace(0.5, 4.5, 60))
        with pytest.warns(infgmres.AccuracyWarning, match="both sides"):
            assert_close(x.modes().damping_ratio, zeta)
        assert_close(x.modes(s_per_mu=s).damping_ratio, zeta)
        assert_close(x.modes(s_per_mu=-s).damping_ratio, -zeta)
    with pytest.raises(infgmres.InputError, match="s_per_mu"):
        x.modes(s_per_mu=0)


@pytest.mark.parametrize("ends", [(0.01, 3), (2, 4.5), (-3.1, 3.1)])
def test_a_band_on_the_unit_circle_is_a_sampled_system(ends):
    s = np.array([-0.002 + 0.1j, 0.01 + 1j, -0.02 + 2.4j, -0.03 - 2.6j])
    angles = np.linspace(*ends, 90)
    x = infgmres.solve(
        [(np.eye(4), "mu"), (np.diag(np.exp(s)), -1)], np.ones(4), np.exp(1j * angles)
    )
    s = s[(s.imag - ends[0]) % (2 * np.pi) < ends[1] - ends[0]]
    assert_close(x.modes().frequency, abs(s))
    assert_close(x.modes().damping_ratio, -s.real / abs(s))
    with pytest.raises(infgmres.InputError, match="unit circle"):
        x.modes(s_per_mu=1j)


def test_no_false_modes_far_from_normal():
    below, above, middle = 3 + 0.5j, 0.2 + 0.5j, -3.1 - 1j
    a = sp.diags([below, middle, above], [-1, 0, 1], shape=(200, 200))
    x = infgmres.solve(
        [(sp.eye(200), "1i*mu"), (a, -1)], np.eye(200)[0], np.linspace(-1.5, 0.5, 20)
    )
    exact = (middle + 2 * np.sqrt(below * above) * np.cos(np.pi * np.arange(1, 201) / 201)) / 1j
    assert all(abs(exact - pole).min() < 1e-3 for pole in x.modes().pole)


def test_the_warning_counts_what_all_bases_leave_out():
    a = [(K, 1), (M, "0.3i*mu - mu^2")]
    x = infgmres.solve(a, loads[:, 0] + 1, np.linspace(2, 64, 100), direct="always")
    everything = x.modes(tolerance=0.1)
    with pytest.warns(infgmres.AccuracyWarning, match="left out") as said:
        strict = x.modes(tolerance=1e-15)
    peaks = everything.pole[(everything.frequency < 64) & (everything.share > 0.01)]
    missing = sum(abs(strict.pole - pole).min(initial=1) > 1e-3 for pole in peaks)
    assert f"({missing} of them)" in str(said[0].message)


@pytest.mark.parametrize("options", [{}, {"inner": "bicgstab", "equilibrate": 0}])
def test_a_derivative_warns_where_it_is_wrong(options):
    x = infgmres.solve(damped, loads, band[:80], error_tolerance=1e-3, **options)
    warned = []
    for mu in np.geomspace(2, 80, 16):
        a = (K + 1j * mu * C - mu**2 * M).toarray()
        exact = np.linalg.solve(a, (2 * mu * M - 1j * C) @ np.linalg.solve(a, loads))
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            error = (norm(x.derivative(mu) - exact, axis=0) / norm(exact, axis=0)).max()
        assert error > 1e-5 if said else error < 1e-3
        warned.append(bool(said))
    assert 0 < sum(warned) < len(warned)


def test_a_derivative_warns_of_rounding_errors():
    # The load is balanced, so x is smooth at 0, but its error grows with 1 / mu^2.
    free = sp.diags([-1, np.r_[1, np.full(28, 2), 1], -1], [-1, 0, 1], shape=(30, 30), dtype=float)
    a = [(free, "1+0.02i"), (sp.eye(30), "-mu^2")]
    x = infgmres.solve(a, np.eye(30)[3] - np.eye(30)[25], np.geomspace(1e-5, 1, 40))
    with pytest.warns(infgmres.AccuracyWarning, match="error of the derivative"):
        x.derivative(1e-5)


@pytest.mark.parametrize("options", [{}, {"direct": "always"}, {"center": 0, "max_centers": 1}])
def test_quadratic_forms(options):
    some = band[:100:9]
    x = infgmres.solve(damped, loads, some, output_rows=[3, 50], **options)
    exact = np.array([np.linalg.solve((K + 1j * m * C - m**2 * M).toarray(), loads) for m in some])
    for solution, rows, q in [
        (x, slice(None), K),
        (x, slice(None), sp.csc_array(C + 1j * sp.eye(n, k=1))),
        (x.outputs, [3, 50], np.array([[2, 1j], [-1j, 1]])),
    ]:
        form = solution.quadratic(q)
        expected = np.array([np.diag(v[rows].conj().T @ (q @ v[rows])) for v in exact])
        assert (abs(form(some) / expected - 1) < 10 * form.error(some) + 1e-11).all()
        assert form.error(some).max() < 2e-4
        assert np.iscomplexobj(form(some)) == (q is not K and solution is x)
    with pytest.raises(infgmres.InputError, match="shape"):
        x.quadratic(np.eye(3))


def test_a_quadratic_form_warns_outside_the_band():
    form = infgmres.solve(damped, loads, band[:40], error_tolerance=1e-2).quadratic(M)
    with pytest.warns(infgmres.AccuracyWarning, match="quadratic form"):
        form(90.0)
