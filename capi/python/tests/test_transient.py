import math
import warnings

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp

import infgmres

transient = infgmres.Solution.transient

n = 10
eye = np.eye(n)
K = (n + 1) ** 2 * (2 * eye - np.eye(n, k=1) - np.eye(n, k=-1))  # modes near pi, 2 pi, ...
force, rows = eye[2], [2, 7]
times = np.linspace(0, 6, 601)


def pulse(t):
    return np.exp(-(((t - 1.5) / 0.3) ** 2))


def rising_tone(t):
    """It is still on at the last time."""
    return (1 + np.tanh(4 * (t - 2))) * (0.5 + np.sin(9 * t))


def sweep(terms, band=(0, 40), b=force, **options):
    return infgmres.solve(
        terms, b, interval=band, output_rows=rows, error_tolerance=1e-5, **options
    )


def stepped(a, b, signal):
    """Exact steps for a signal that is straight within each: it and its slope join the state."""
    u, size = signal(np.linspace(0, 6, 3001)), len(a)
    joined = scipy.linalg.block_diag(a, [[0, 1], [0, 0]])
    joined[:size, size] = b
    step = scipy.linalg.expm(2e-3 * joined)[:size]
    states = [np.zeros(size)]
    for drive in np.c_[u[:-1], np.diff(u) / 2e-3] @ step[:, size:].T:
        states.append(step[:, :size] @ states[-1] + drive)
    return np.array(states)[::5, rows]


def vibration(k, c, signal, f=force):
    return stepped(np.block([[0 * eye, eye], [-k, -c]]), np.r_[0 * f, f], signal)


def assert_matches(found, expected, tolerance=2e-4):
    assert found.shape == expected.shape
    assert (abs(found - expected).max(axis=0) <= tolerance * abs(expected).max(axis=0)).all()


@pytest.fixture(scope="module")
def string():
    return sweep([(K, "1 + 1e-4i*mu"), (eye, "0.1i*mu - mu^2")]).outputs


@pytest.mark.parametrize("signal", [pulse, rising_tone])
def test_a_structure(string, signal):
    expected = vibration(K, 0.1 * eye + 1e-4 * K, signal)
    assert_matches(transient(string, times, signal, 1j), expected)
    assert_matches(transient(string, times + 7, signal(times), 1j), expected)
    uneven = [0, 3, 250, 251, 600]
    assert_matches(transient(string, times[uneven], signal, 1j), expected[uneven])


def test_a_free_undamped_structure_in_hertz_with_two_loads():
    free = K - np.diag(K.sum(axis=1))
    x = sweep([(free, 1), (eye, "-(2*pi*mu)^2")], (0.01, 6), eye[:, [2, 4]])
    expected = np.stack([vibration(free, 0 * eye, pulse, eye[j]) for j in (2, 4)], axis=-1)
    assert_matches(transient(x, times, pulse, 2j * np.pi), expected)


@pytest.mark.parametrize(
    ("coefficient", "band", "s_per_mu"),
    [
        ("1i*mu", (0, 40), 1j),
        ("-1i*mu", (0, 40), -1j),
        ("mu", (0, 40j), 1),
        ("1i*mu", (0.1, 1e5), 1j),
        # These are right only on the band.
        ("1i*abs(mu)", (0, 40), 1j),
        (lambda mu: 1j * math.fabs(mu), (0, 40), 1j),
        (infgmres.Table([0, 40], [0, 40j]), (0, 40), 1j),
    ],
)
def test_diffusion(coefficient, band, s_per_mu):
    x = sweep([(K / 20, 1), (eye, coefficient)], band, output_floor=1e-12)
    found = transient(x, times, rising_tone, s_per_mu)
    assert_matches(found, stepped(-K / 20, force, rising_tone))


def test_a_black_box():
    x = sweep(lambda mu: sp.csr_array(K + (0.3j * mu - mu**2) * eye))
    assert_matches(transient(x, times, pulse, 1j), vibration(K, 0.3 * eye, pulse))


@pytest.mark.parametrize("delay", [7, 13.3])
def test_a_late_load_is_no_instability(delay):
    x = sweep([(K / 20, 1), (eye, "1i*mu")], b=[(force, f"exp(-1i*mu*{delay})")])
    expected = stepped(-K / 20, force, lambda t: pulse(t - delay))
    assert abs(transient(x, times, pulse, 1j) - expected).max() < 1e-6


def test_a_delay_and_the_whole_x():
    feedback, step, lag = 6 * np.outer(eye[2], eye[4]), 1e-3, 700
    terms = [(eye, "1i*mu"), (K / 20, 1), (feedback, "exp(-0.7i*mu)")]
    x = infgmres.solve(terms, force, interval=(0, 40), error_tolerance=1e-5)
    # The trapezoidal rule. The states before the first are the zeros at the end.
    states, u = np.zeros((6001 + lag, n)), pulse(step * np.arange(6001))
    inverse = np.linalg.inv(eye / step + K / 40)
    for j in range(6000):
        drive = force * (u[j] + u[j + 1]) - feedback @ (states[j - lag] + states[j + 1 - lag])
        states[j + 1] = inverse @ (states[j] / step - K @ states[j] / 40 + drive / 2)
    assert_matches(transient(x, times, pulse, 1j), states[:6001:10])


def test_a_band_that_several_bases_share():
    terms = [(K, 1), (eye, "1i*mu - mu^2")]
    x = infgmres.solve(terms, force, np.linspace(2, 40, 200), output_rows=rows, direct="always")
    with pytest.warns(infgmres.AccuracyWarning, match="no one basis"):
        x.reduced()
    with pytest.warns(infgmres.AccuracyWarning, match=r"above \|mu\| = 40:"):
        transient(x, times, 1, 1j)


@pytest.mark.parametrize(
    "signal", [1, lambda t: pulse(t) * np.cos(50 * t), lambda t: pulse(5 * t), times == 3]
)
def test_content_above_the_band_warns(string, signal):
    with pytest.warns(infgmres.AccuracyWarning, match="outside the band, above") as caught:
        warnings.filterwarnings("ignore", ".*too far apart")
        transient(string, times, signal, 1j)
    assert caught[0].filename == __file__


def test_a_step_is_still_near(string):
    with pytest.warns(infgmres.AccuracyWarning, match="outside the band"):
        found = transient(string, times, 1, 1j)
    assert_matches(found, vibration(K, 0.1 * eye + 1e-4 * K, np.ones_like), 0.05)


def test_content_below_the_band_warns_only_if_there_is_some():
    damping = infgmres.Table([10, 70], [10j, 70j])
    x = sweep([(K, 1), (eye, "-mu^2"), (eye, damping)], (10, 70)).outputs
    with pytest.warns(infgmres.AccuracyWarning, match=r"below \|mu\| = 10:"):
        transient(x, times, pulse, 1j)

    def burst(t):
        return pulse(t) * np.cos(38 * t)

    assert_matches(transient(x, times, burst, 1j), vibration(K, eye, burst), 1e-3)


def test_a_loss_factor_warns_and_gives_the_fourier_integral():
    x = sweep([(K, "1 + 0.1i"), (eye, "-mu^2")]).outputs
    with pytest.warns(infgmres.AccuracyWarning, match="before its cause"):
        found = transient(x, times, pulse, 1j)
    squares, shapes = scipy.linalg.eigh(K)
    omega = np.arange(0.005, 30, 0.01)
    h = 1 / ((1 + 0.1j) * squares - omega[:, None] ** 2) @ (shapes[rows] * shapes[2]).T
    spectrum = 0.3 * np.sqrt(np.pi) * np.exp(-((0.15 * omega) ** 2))
    waves = np.exp(1j * np.outer(times[::10] - 1.5, omega))
    assert_matches(found[::10], (waves * spectrum @ h).real * 0.01 / np.pi)
    assert_matches(transient(x, times, pulse, 1j, tolerance=0.05), found, 0.05)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ([(K, 1), (eye, "-1i*mu - mu^2")], "is unstable"),
        # A pole at s = 20, whose early response hides in the pulse's rise.
        ([(np.diag(1 - 21 * force), 1), (eye, "1i*mu")], "is unstable"),
        # A growing mode that the outputs barely see.
        (
            [(np.diag(range(1, n + 1)) + 1e-3, 1), (eye - 1.5 * np.diag(eye[0]), "1i*mu")],
            "is unstable",
        ),
        ([(K, 1), (eye, "1e-7i*mu - abs(mu)^2")], "too lightly damped"),
    ],
)
def test_what_cannot_be_resolved_warns(terms, message, monkeypatch):
    monkeypatch.setattr("infgmres._transient._MOST_VALUES", 2**11)
    x = sweep(terms, b=force + eye[7]).outputs
    with pytest.warns(infgmres.AccuracyWarning) as caught:
        transient(x, times, pulse, 1j)
    assert any(message in str(warning.message) for warning in caught)


def test_too_few_targets_or_samples_warn(string):
    terms = [(K, 1), (eye, "0.1i*mu - mu^2")]
    x = infgmres.solve(terms, force, [0, 20, 40], direct="always")
    with pytest.warns(infgmres.AccuracyWarning, match="not accurate at all frequencies"):
        warnings.filterwarnings("ignore", ".*(before its cause|unstable)")
        transient(x, times, pulse, 1j)
    with pytest.warns(infgmres.AccuracyWarning, match="too far apart"):
        warnings.filterwarnings("ignore", ".*outside the band")
        transient(string, times[::25], pulse(times[::25]), 1j)


def test_a_warning_names_the_output():
    terms = [(np.diag(force), "0.1i"), (eye, "1 + 1i*mu")]
    with pytest.warns(infgmres.AccuracyWarning, match="1 of 2 .* output 0 .* before its cause"):
        transient(sweep(terms, b=force + eye[7]).outputs, times, pulse, 1j)


def test_a_bad_tolerance(string):
    with pytest.raises(infgmres.InputError, match="tolerance"):
        string.transient(times, pulse, 1j, tolerance=0)


def test_no_signal_gives_no_response(string):
    assert np.array_equal(transient(string, times, 0, 1j), np.zeros((601, 2)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((times[::-1], pulse, 1j), "rise"),
        ((1.0, pulse, 1j), "two or more"),
        ((times, times[1:], 1j), "shape"),
        ((times, 1j * times, 1j), "real and finite"),
        ((times, lambda t: t * np.nan, 1j), "real and finite"),
        ((times * 1e-9, pulse, 1j), "less than a period"),
        ((times, pulse, 2 * np.pi), "imaginary axis"),
        ((times, pulse, 0), "s_per_mu"),
    ],
)
def test_bad_input(string, arguments, message):
    with pytest.raises(infgmres.InputError, match=message):
        transient(string, *arguments)
