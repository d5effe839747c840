"""Runs the tutorial and the gallery. `pytest --basetemp FOLDER` keeps their pictures."""

import os
import re
import runpy
import shutil
import subprocess
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from numpy.testing import assert_allclose
from scipy.sparse.linalg import spsolve

DOCS = Path(__file__).resolve().parents[2] / "docs"


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


def run(name):
    names = runpy.run_path(str(DOCS / f"examples/{name}.py"))
    assert Path(f"{name}.png").stat().st_size > 10_000
    return names


def tutorial_blocks(language):
    shutil.copytree(DOCS / "examples/beam", ".", dirs_exist_ok=True)
    text = (DOCS / "tutorial.md").read_text("utf-8")
    return "\n".join(re.findall(rf"```{language}\n(.*?)```", text, re.S))


def cantilever(hertz, stiffness_factor, mass_factor=1):
    """The tip's deflection per tip force, and per base motion, of the continuous beam."""
    bending = 700 * stiffness_factor
    k = (3.14 * mass_factor * (2 * np.pi * hertz) ** 2 / bending) ** 0.25
    modes = 1 + np.cos(k) * np.cosh(k)
    receptance = (np.sin(k) * np.cosh(k) - np.cos(k) * np.sinh(k)) / (bending * k**3 * modes)
    return receptance, (np.cos(k) + np.cosh(k)) / modes


def test_tutorial():
    names = {}
    exec(tutorial_blocks("python"), names)
    hertz = names["hertz"]
    receptance, transmissibility = cantilever(hertz, 1 + 0.02j)
    assert_allclose(names["response"], receptance, rtol=3e-3)
    assert_allclose(names["transmissibility"], transmissibility, rtol=3e-3)
    roots = np.array([1.875104, 4.694091, 7.854757, 10.995541, 14.137168, 17.278760, 20.420352])
    natural = roots**2 * np.sqrt(700 / 3.14) / (2 * np.pi)
    assert_allclose(names["modes"].pole, natural * np.sqrt(1 + 0.02j), rtol=1e-5)
    s = 2j * np.pi * hertz
    rayleigh = cantilever(hertz, 1 + 1e-5 * s, 1 + 1 / s)[0]
    assert_allclose(names["x_rayleigh"].outputs(hertz)[:, 0], rayleigh, rtol=3e-3)
    eta = 10 ** np.interp(np.log10(hertz), [0, 2, 3], np.log10([0.01, 0.05, 0.02]))
    measured = cantilever(hertz, 1 + 1j * eta)[0]
    assert_allclose(names["x_measured"].outputs(hertz)[:, 0], measured, rtol=3e-3)
    assert names["worst"] <= 1e-3


def test_tutorial_command():
    folder = Path(os.environ["INFGMRES_COMMAND"]).parent
    environment = {**os.environ, "PATH": f"{folder}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["sh", "-ec", tutorial_blocks("sh")], env=environment, check=True)
    table = np.genfromtxt("response.csv", delimiter=",", names=True)
    expected = cantilever(table["mu_re"], 1 + 0.02j)[0]
    assert_allclose(table["out1_re"] + 1j * table["out1_im"], expected, rtol=3e-3)


def test_the_beams_files_are_what_its_script_writes():
    runpy.run_path(str(DOCS / "examples/beam/make.py"))
    for name in "K.mtx", "M.mtx", "tip.mtx":
        made, shipped = (scipy.io.mmread(f / name) for f in (Path(), DOCS / "examples/beam"))
        assert_allclose(made.toarray(), shipped.toarray(), rtol=1e-14)


def test_plate():
    names = run("plate")
    for j in 0, 333, 999:
        f = names["hertz"][j]
        eta = np.exp(np.interp(np.log(f), np.log([20, 200, 1500]), np.log([0.005, 0.02, 0.04])))
        a = sp.csc_array((1 + 1j * eta) * names["K"] - (2 * np.pi * f) ** 2 * names["M"])
        expected = 2j * np.pi * f * names["force"] @ spsolve(a, names["force"])
        assert_allclose(names["mobility"][j], expected, rtol=3e-3)


def test_muffler():
    names = run("muffler")
    low = names["hertz"] < 300
    assert_allclose(names["loss"][low], names["plane"][low], atol=0.3)
    K, M, B = (matrix for matrix, _ in names["terms"])
    for j in 500, 999:
        k = 2 * np.pi * names["hertz"][j] / 343
        p = spsolve(sp.csc_array(K - k**2 * M + 1j * k * B), 2j * k * names["wave"][0][0])
        assert_allclose(names["loss"][j], -20 * np.log10(abs(names["mean"] @ p)), atol=0.03)


def test_line_filter():
    names = run("line_filter")
    f, delay = names["hertz"], names["delay"]
    # From the far port, where 1 V stands across 50 ohms, back through each section.
    volts, amperes = np.ones(len(f), complex), np.full(len(f), 1 / 50, complex)
    for z in names["ohms"][::-1]:
        shunt = 2j * np.pi * f * delay / z / 2
        amperes += shunt * volts
        volts += (2j * np.pi * f * z * delay + 2e-8 * (1 + 1j) * np.sqrt(f)) * amperes
        amperes += shunt * volts
    incoming = (volts + 50 * amperes) / 2
    assert_allclose(names["S"][:, 1, 0], 1 / incoming, rtol=1e-3)
    assert_allclose(names["S"][:, 0, 0], volts / incoming - 1, atol=1e-3)


def test_delay():
    names = run("delay")
    omega = names["omega"]
    k = np.sqrt(1j * omega)
    rod = np.sinh(0.3 * k) * np.sinh(0.5 * k) / (k * np.sinh(k))
    expected = rod / (1 + 6 * np.exp(-1j * omega) * rod)
    assert_allclose(names["x"].outputs(omega)[:, 0], expected, rtol=1e-3)


def test_lens():
    names = run("lens")
    ny, nx, k = names["ny"], names["nx"], names["k"]
    laplacian = sp.kronsum(names["line"](nx), names["line"](ny))
    for density, y in (np.zeros(ny * nx), names["empty"]), (names["density"].ravel(), names["y"]):
        for j in 0, 20, 39:
            diagonal = 1j * k[j] * names["edges"].ravel() - k[j] ** 2 * (1 + 1.25 * density)
            field = spsolve(sp.csc_array(laplacian + sp.diags(diagonal)), names["source"])
            assert_allclose(y[j, 0], names["focus"] @ field, rtol=1e-2)
    gain = 20 * np.log10(abs(names["y"] / names["empty"]))
    assert gain.min() > 5
    assert gain.mean() > 10


def test_monte_carlo():
    names = run("monte_carlo")
    modulus, spring, eta = names["designs"].T[:, :, None]
    axial = modulus * (1 + 1j * eta) * 1e-4
    k = 2 * np.pi * names["hertz"] * np.sqrt(0.12 / axial)
    # The continuous rod moves as cos(kx) + r sin(kx).
    r = spring * (1 + 0.1j) / (axial * k)
    expected = (np.cos(k) + r * np.sin(k)) / (axial * k * (r * np.cos(k) - np.sin(k)))
    assert_allclose(names["responses"], expected, rtol=2e-2)
    band = np.percentile(abs(expected), [5, 95], axis=0)
    assert_allclose([names["low"], names["high"]], band, rtol=1e-2)


def test_campbell():
    names = run("campbell")
    bearings, inertia = np.diag(names["bearings"]), names["inertia"][:, None]
    stiffness, n = names["K"] + 2e7 * bearings, len(bearings)
    for speed in names["speeds"]:
        # In z = x + iy there is one plane, and a forward whirl has a positive frequency.
        damping = 500 * bearings - 2j * np.pi * speed * np.diag(names["polar"])
        companion = np.vstack([np.eye(n, 2 * n, n), -np.hstack([stiffness, damping]) / inertia])
        s = np.linalg.eigvals(companion) / (2 * np.pi)
        expected = np.sort((abs(s) * np.sign(s.imag))[abs(s) < 550])
        found = (names["hertz"] * np.sign(names["whirl"]))[names["rpm"] == 60 * speed]
        assert_allclose(np.sort(found[abs(found) < 550]), expected, rtol=1e-4)
