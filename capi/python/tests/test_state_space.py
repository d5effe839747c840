"""Models in time, against direct solves and ngspice."""

import shutil
import subprocess

import numpy as np
import pytest
import scipy.linalg
from numpy.linalg import norm

import infgmres

POWERS = ["1", "1i*mu", "-mu^2"]
ngspice = pytest.mark.skipif(not shutil.which("ngspice"), reason="needs ngspice")


def response(system, s):
    shifted = np.multiply.outer(s, np.eye(len(system.A))) - system.A
    return system.C @ np.linalg.solve(shifted, system.B[None]) + system.D


def direct(matrices, b, c, s):
    a = sum(np.multiply.outer(s**k, matrix) for k, matrix in enumerate(matrices))
    return c.T @ np.linalg.solve(a, b[None])


def error(ours, exact):
    return (norm(ours - exact, axis=(1, 2)) / norm(exact, axis=(1, 2))).max()


def solved(matrices, b, c, mus, **options):
    return infgmres.solve(list(zip(matrices, POWERS, strict=False)), b, mus, outputs=c, **options)


def random_system(seed):
    """A structure with spread or local damping, an RC network or an RLC one, and its band."""
    random = np.random.default_rng(seed)
    n, kind = random.integers(6, 24), seed % 4

    def values(count, decades):
        return np.diag(10 ** random.uniform(-decades / 2, decades / 2, count))

    # A tree, with a few loops and one branch to ground.
    ends = [(i, random.integers(i)) for i in range(1, n)]
    ends += [random.choice(n, 2, replace=False) for _ in range(n // 4)]
    branches = np.array([np.eye(n)[i] - np.eye(n)[j] for i, j in ends] + [np.eye(n)[0]])
    k, m = branches.T @ values(len(branches), 2) @ branches, values(n, 1)
    w = np.sqrt(scipy.linalg.eigvalsh(k, m))
    if kind < 2:
        damping = 10 ** random.uniform(-3, -1) * k + kind * np.diag(np.eye(n)[2])
        matrices, mus = [k, damping, m], np.linspace(0, w[n // 2], 150)
    elif kind == 2:
        matrices, mus = [k, 1e-9 * m * (random.random(n) < 0.8)], np.geomspace(1e5, 1e10, 150)
    else:
        resistance, inductance = (values(len(branches), 1) for _ in range(2))
        conductance = np.block([[0 * m, branches.T], [-branches, 0.1 * resistance]])
        storage = scipy.linalg.block_diag(1e-11 * m, 1e-9 * inductance)
        matrices, mus = [conductance, storage], np.geomspace(1e7, 5e9, 150)
    ports = np.eye(len(matrices[0]))[:, random.choice(n, random.integers(1, 4), replace=False)]
    return matrices, ports, mus


@pytest.mark.parametrize("seed", range(8))
def test_models_of_ports_are_real_stable_and_passive(seed):
    matrices, ports, mus = random_system(seed)
    system = solved(matrices, ports, ports, mus, error_tolerance=1e-3).state_space(1j)
    assert not any(map(np.iscomplexobj, system))
    s = 0.5j * (mus[:-1:3] + mus[1::3])
    assert error(response(system, s), direct(matrices, ports, ports, s)) < 1e-3
    poles = np.linalg.eigvals(system.A)
    assert poles.real.max() < 0
    peaks = abs(poles.imag + np.outer(np.linspace(-4, 4, 13), poles.real))
    s = 1j * np.r_[np.geomspace(1e-5 * mus[1], 1e7 * mus[-1], 300), peaks[peaks > 0]]
    power = response(system, s) * (s[:, None, None] if len(matrices) == 3 else 1)
    least = np.linalg.eigvalsh(power + power.conj().swapaxes(1, 2))[:, 0]
    assert (least > -1e-9 * norm(power, axis=(1, 2))).all()


def test_ports_without_damping():
    k = 2 * np.eye(12) - np.eye(12, k=1) - np.eye(12, k=-1)
    matrices, ports, mus = [k, 0 * k, np.eye(12)], np.eye(12)[:, [2, 7]], np.linspace(0.1, 0.8, 40)
    system = solved(matrices, ports, ports, mus, error_tolerance=1e-3).state_space(1j)
    assert error(response(system, 1j * mus), direct(matrices, ports, ports, 1j * mus)) < 1e-3
    s = 1j * np.geomspace(1e-3, 1e3, 500)
    power = s[:, None, None] * response(system, s)
    least = np.linalg.eigvalsh(power + power.conj().swapaxes(1, 2))[:, 0]
    assert (least > -1e-9 * norm(power, axis=(1, 2))).all()


def test_the_tolerance_sets_the_size():
    k = 2 * np.eye(100) - np.eye(100, k=1) - np.eye(100, k=-1)
    matrices, b, mus = [k, np.eye(100)], np.eye(100)[:, [40]], np.geomspace(1e-4, 1, 50)
    x = solved(matrices, b, b, mus)
    for tolerance in 1e-2, 1e-4:
        system = x.state_space(1j, tolerance=tolerance)
        # Zolotarev's degree for a square root over four decades, which this nearly is.
        assert len(system.A) <= np.log(4 / tolerance) * np.log(16e4) / np.pi**2
        assert error(response(system, 1j * mus), direct(matrices, b, b, 1j * mus)) < tolerance


def test_without_outputs_the_model_gives_x():
    k = 2 * np.eye(150) - np.eye(150, k=1) - np.eye(150, k=-1)
    matrices, b, mus = [k, 0.1 * k, np.eye(150)], np.eye(150)[:, [40]], np.linspace(0, 0.1, 50)
    system = solved(matrices, b, None, mus).state_space(1j)
    s = 1j * mus[::7]
    assert error(response(system, s), direct(matrices, b, np.eye(150), s)) < 1e-4


def test_a_growing_mode_is_kept_with_a_warning():
    matrices, b = [np.diag([1.0, 4]), np.diag([0.1, -0.04]), np.eye(2)], np.ones((2, 1))
    with pytest.warns(infgmres.AccuracyWarning, match="unstable"):
        system = solved(matrices, b, b, np.linspace(0.1, 3, 80)).state_space(1j)
    assert np.linalg.eigvals(system.A).real.max() == pytest.approx(0.02)


@pytest.mark.parametrize(
    ("coefficient", "exact"),
    [
        ("1/(2 + 1i*mu)", lambda mu: 2 + 1j * mu),
        ("1 + 1i*mu + exp(-1i*mu)/2", lambda mu: 1 / (1 + 1j * mu + np.exp(-1j * mu) / 2)),
        ("9*(1 + 0.02i) - mu^2", lambda mu: 1 / (9 * (1 + 0.02j) - mu**2)),
    ],
    ids=["inductor", "delay", "loss_factor"],
)
def test_other_coefficients(coefficient, exact):
    mus = np.linspace(1, 9, 50)
    system = infgmres.solve([(np.eye(1), coefficient)], [1.0], mus, output_rows=[0]).state_space(1j)
    assert abs(response(system, 1j * mus).ravel() / exact(mus) - 1).max() < 1e-4
    assert np.linalg.eigvals(system.A).real.max() < 0


def small_board():
    """A plane of 4 by 3 cells with a regulator, as matrices and as a subcircuit."""
    ends = [(i, i + 1) for i in range(12) if i % 4 < 3] + [(i, i + 4) for i in range(8)]
    branches = np.array([np.eye(12)[i] - np.eye(12)[j] for i, j in ends] + [np.eye(12)[6]])
    capacity = 1e-11 * (1 + np.arange(12) % 5)
    lines = [".subckt board n1 n12"] + [f"C{i} n{i + 1} 0 {c}" for i, c in enumerate(capacity)]
    for k, (a, b) in enumerate([(f"n{i + 1}", f"n{j + 1}") for i, j in ends] + [("n7", "0")]):
        lines += [f"R{k} {a} m{k} 0.5", f"L{k} m{k} {b} 2n"]
    conductance = np.block([[np.zeros((12, 12)), branches.T], [branches, -0.5 * np.eye(18)]])
    matrices = [conductance, np.diag(np.r_[capacity, np.full(18, -2e-9)])]
    return matrices, np.eye(30)[:, [0, 11]], "\n".join([*lines, ".ends\n"])


def simulate(folder, model, elements, analysis):
    control = [".control", "set numdgt=12", *analysis, "wrdata result v(a) v(b)", "quit", ".endc"]
    lines = ["* test", f".include {model}", "X1 a b board", *elements, *control, ".end\n"]
    (folder / "test.cir").write_text("\n".join(lines))
    subprocess.run(["ngspice", "-n", "-b", "test.cir"], cwd=folder, check=True, timeout=60)
    return np.loadtxt(folder / "result")


@ngspice
def test_ngspice_runs_the_subcircuit(tmp_path):
    matrices, ports, netlist = small_board()
    x = solved(matrices, ports, ports, 2 * np.pi * np.geomspace(1e5, 1e9, 200))
    # The names are like those of the inner nodes.
    x.spice(tmp_path / "board.sub", 1j, ports=["n_x1", "N_y1"])
    assert ".subckt board n_x1 N_y1\n" in (tmp_path / "board.sub").read_text()

    ac = simulate(tmp_path, "board.sub", ["I1 0 a dc 0 ac 1"], ["ac dec 20 1e5 1e9"])
    exact = direct(matrices, ports, ports, 2j * np.pi * ac[:, 0])[:, :, 0]
    assert abs((ac[:, [1, 4]] + 1j * ac[:, [2, 5]]) / exact - 1).max() < 1e-4

    (tmp_path / "full.sub").write_text(netlist)
    load = ["I1 0 a sin(0 0.3 1e8)", "D1 b 0 diode", ".model diode D(rs=1)"]
    ours, full = (
        simulate(tmp_path, model, load, ["tran 10p 60n 0 10p", "linearize"])[:, [1, 3]]
        for model in ("board.sub", "full.sub")
    )
    assert full[:, 1].max() < -0.8 * full[:, 1].min()  # the diode conducts
    assert abs(ours - full).max() < 0.01 * abs(full).max()


def test_what_cannot_be_a_subcircuit_is_refused(tmp_path):
    matrices, ports, _ = small_board()
    x = solved(matrices, ports, ports, np.geomspace(1e6, 1e8, 20))
    path = tmp_path / "model.sub"
    for names, cause in [
        (["a"], "1 names for 2"),
        (["a", "A"], "twice"),
        (["a", "GND"], "ground"),
        (["a b"], "space"),
        (["a", "b\n.end"], "no name"),
    ]:
        with pytest.raises(infgmres.InputError, match=cause):
            x.spice(path, 1j, names)
    with pytest.raises(infgmres.InputError, match="no name"):
        x.spice(path, 1j, name="a=b")
    with pytest.raises(infgmres.Error, match="one output for each load"):
        x.select([0]).spice(path, 1j)
    with pytest.raises(infgmres.InputError, match="s_per_mu"):
        x.state_space(0)
    assert not path.exists()


def test_a_sharp_peak_between_the_targets_draws_no_warning():
    """A cantilever with a dashpot near its root, which hardly damps the first mode."""
    h, stiffness, mass = 1 / 40, np.zeros((82, 82)), np.zeros((82, 82))
    units = np.outer([1, h, 1, h], [1, h, 1, h])
    bending = [[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]]
    inertia = [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]
    for first in range(0, 80, 2):
        stiffness[first : first + 4, first : first + 4] += 2800 / h**3 * units * bending
        mass[first : first + 4, first : first + 4] += 3.1 * h / 420 * units * inertia
    matrices = stiffness[2:, 2:], np.diag(20.0 * np.eye(80)[10]), mass[2:, 2:]
    b, c = np.eye(80)[:, [78]], np.eye(80)[:, [40]]
    terms = list(zip(matrices, ["1", "2i*pi*mu", "-(2*pi*mu)^2"], strict=True))
    mus = np.linspace(1, 2000, 400)
    x = infgmres.solve(terms, b, mus, outputs=c, error_tolerance=1e-3, one_basis=1)
    s = 2j * np.pi * np.r_[16.82, mus[::20]]
    assert error(response(x.outputs.state_space(2j * np.pi), s), direct(matrices, b, c, s)) < 1e-2
