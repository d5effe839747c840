"""Runs the code of docs/recipes.md on models whose answers are known."""

import re
from pathlib import Path

import meshio
import ngsolve as ng
import numpy as np
import scipy.linalg
import scipy.sparse as sp
import skfem
from netgen.occ import Glue, OCCGeometry, WorkPlane
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.sparse.linalg import spsolve
from scipy.special import jve
from skfem.models.elasticity import lame_parameters, linear_elasticity

import infgmres

PAGE = (Path(__file__).resolve().parents[2] / "docs/recipes.md").read_text("utf-8")


def recipe(heading, **names):
    opening, *sections = PAGE.split("\n## ")
    (section,) = (text for text in sections if text.startswith(heading))
    exec("\n".join(re.findall(r"```python\n(.*?)```", opening + section, re.S)), names)
    return names


def line(elements, length):
    """The stiffness and mass of linear elements with free ends."""
    h, inner = length / elements, np.r_[1, np.full(elements - 1, 2.0), 1]
    stiffness, mass = (
        sp.diags([side, middle * inner, side], [-1, 0, 1], shape=(elements + 1,) * 2, format="csr")
        for side, middle in ((-1.0, 1), (1.0, 2))
    )
    return stiffness / h, mass * h / 6


def held_rod():
    """Its modes are near 25, 75, 125, ... Hz."""
    stiffness, mass = line(12, 1)
    return 1e4 * stiffness[1:, 1:], mass[1:, 1:]


def test_random_response():
    K, M = held_rod()
    C, forces, sensors = 3 * M + 2e-5 * K, np.eye(12)[:, [3, 11]], [5, 11]
    white = np.array([[2, 0.7], [0.7, 1]])

    # The second force is the later one, by a filter 1 / (1 + s / 200).
    def spectra(hertz):
        lag = np.c_[np.ones(len(hertz)), 1 / (1 + 2j * np.pi * hertz / 200)]
        return lag[:, :, None] * white * lag[:, None, :].conj()

    found = recipe("Random", K=K, C=C, M=M, forces=forces, sensors=sensors, spectra=spectra)
    inverse, a, b = np.linalg.inv(M.toarray()), np.zeros((25, 25)), np.zeros((25, 2))
    a[:12, 12:24] = np.eye(12)
    a[12:24] = inverse @ np.c_[-K.toarray(), -C.toarray(), forces[:, 1]]
    a[24, 24], b[24, 1], b[12:24, 0] = -200, 200, inverse @ forces[:, 0]
    covariance = scipy.linalg.solve_continuous_lyapunov(a, -b @ white @ b.T / 2)
    assert_allclose(found["rms"], np.sqrt(covariance.diagonal()[sensors]), rtol=1e-3)


def test_third_octave_bands():
    K, M = held_rod()
    found = recipe("Velocity", K=K, M=M, force=np.eye(12)[11], sensor=11)
    squares, shapes = scipy.linalg.eigh(K.toarray(), M.toarray())

    def receptance(f):
        return (shapes[11] ** 2 / ((1 + 0.02j) * squares - (2 * np.pi * f) ** 2)).sum()

    assert_allclose(found["centers"][[0, 7, -1]], [20, 100, 800], rtol=0.01)
    for center, level in zip(found["centers"], found["level"], strict=True):
        low, high = center / 10**0.05, center * 10**0.05
        power = quad(lambda f: abs(2e9 * np.pi * f * receptance(f)) ** 2, low, high)[0]
        assert_allclose(level, 10 * np.log10(power / (high - low)), atol=0.01)
    f = found["hertz"][7, 30]
    assert_allclose(
        found["acceleration"][7, 30], -((2 * np.pi * f) ** 2) * receptance(f), rtol=1e-3
    )


def test_group_delay():
    """A Butterworth ladder of order 7 between 1 ohm ends, with its corner at 1 MHz."""
    angles, corner = np.pi * (2 * np.arange(7) + 1) / 14, 2e6 * np.pi
    parts, branches = 2 * np.sin(angles) / corner, np.diff(np.eye(4), axis=0)
    terms = [
        (np.diag([1.0, 0, 0, 1]), 1),
        (np.diag(parts[::2]), "2i*pi*mu"),
        (branches.T / parts[1::2] @ branches, "1/(2i*pi*mu)"),
    ]
    hertz = np.geomspace(1e4, 1e7, 60)
    found = recipe("Group delay", terms=terms, source=np.eye(4)[0], port=3, hertz=hertz)
    poles = 1j * corner * np.exp(1j * angles)
    expected = (1 / (2j * np.pi * hertz[:, None] - poles)).real.sum(axis=1)
    assert_allclose(found["delay"], expected, rtol=1e-4)


def test_deflection_shape(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mesh = skfem.MeshTet.init_tensor(np.linspace(0, 1, 9), [0, 0.1, 0.2], [0, 0.05])
    basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTetP1()))
    free = basis.complement_dofs(basis.get_dofs(lambda p: p[0] == 0))
    K = linear_elasticity(*lame_parameters(70e9, 0.3)).assemble(basis)[free][:, free]
    M = skfem.BilinearForm(lambda u, v, _: 2700 * (u * v).sum(0)).assemble(basis)[free][:, free]
    force = np.eye(len(free))[-1]
    terms = [(K, "1 + 0.2i"), (M, "-(2*pi*mu)^2")]
    x = infgmres.solve(terms, force, [100, 120, 140], error_tolerance=1e-6)
    recipe("A deflection", x=x, frequency=120, points=mesh.p.T, tetrahedra=mesh.t.T, free=free)

    written, expected = meshio.read("shape.vtu"), np.zeros(basis.N, complex)
    expected[free] = spsolve(sp.csc_array((1 + 0.2j) * K - (240 * np.pi) ** 2 * M), force)
    expected = expected[basis.nodal_dofs].T
    assert np.array_equal(written.cells_dict["tetra"], mesh.t.T)
    assert_allclose(written.point_data["amplitude"], np.linalg.norm(expected, axis=1), rtol=1e-4)
    instants = ((expected * np.exp(1j * t)).real for t in np.linspace(0, 2 * np.pi, 3600))
    real = written.point_data["real"]
    largest = max(instants, key=lambda u: np.linalg.norm(u) * np.sign((u * real).sum()))
    assert_allclose(real, largest, atol=2e-3 * abs(largest).max())


def test_structure_in_air():
    """A piston on a spring drives a closed tube of 1 m."""
    area, spring, mass = 0.01, 4e3, 0.02
    H, Q = (area * matrix for matrix in line(2000, 1))
    K, M, L = sp.csr_array([[spring]]), sp.csr_array([[mass]]), area * sp.eye(1, 2001)
    found = recipe("A structure in air", K=K, M=M, H=H, Q=Q, L=L, force=[1], microphone=2000)
    omega = 2 * np.pi * found["hertz"]
    at_the_end = 1.2 * 343 * omega / np.sin(omega / 343)  # per metre of the piston
    stiffness = spring * (1 + 0.02j) - mass * omega**2 + area * at_the_end * np.cos(omega / 343)
    assert_allclose(found["pressure"], at_the_end / stiffness, rtol=3e-3)


def test_free_structure():
    """A steel beam of 1 m, driven and measured at one end."""
    bending, mass = 700, 3.14
    basis = skfem.Basis(skfem.MeshLine(np.linspace(0, 1, 101)), skfem.ElementLineHermite())
    K = bending * skfem.BilinearForm(lambda u, v, _: (u.hess * v.hess)[0, 0]).assemble(basis)
    M = mass * skfem.BilinearForm(lambda u, v, _: u * v).assemble(basis)
    R, end = np.zeros((basis.N, 2)), np.eye(basis.N)[0]
    R[::2, 0], R[::2, 1], R[1::2, 1] = 1, basis.mesh.p[0], 1
    found = recipe("A free", K=K, M=M, R=R, force=end, sensor=end)
    omega, lossy = 2 * np.pi * found["hertz"], bending * (1 + 0.02j)
    k = (mass * omega**2 / lossy) ** 0.25
    modes = np.cos(k) * np.cosh(k) - 1
    expected = (np.sin(k) * np.cosh(k) - np.cos(k) * np.sinh(k)) / (lossy * k**3 * modes)
    assert_allclose(found["response"], expected, rtol=1e-3)
    assert_allclose(found["elastic"], expected + 4 / (mass * omega**2), rtol=1e-3)


def test_curl_curl():
    """A metre of a long coil of one turn and radius 20 mm, round a rod of 10 mm."""
    mu0, sigma = 4e-7 * np.pi, 1e7
    rod, bore, air = (WorkPlane().Circle(0, 0, radius).Face() for radius in (0.01, 0.02, 0.04))
    gap, outside = bore - rod, air - bore
    rod.name, gap.name, outside.name, rod.maxh = "rod", "gap", "outside", 0.002
    mesh = ng.Mesh(OCCGeometry(Glue([rod, gap, outside]), dim=2).GenerateMesh(maxh=0.01))
    mesh.Curve(3)
    a, v = ng.HCurl(mesh, order=3).TnT()

    def matrix(form):
        assembled = ng.BilinearForm(form).Assemble().mat
        return sp.csr_array(assembled.CSR(), shape=assembled.shape, copy=True)

    found = recipe(
        "Curl",
        K=matrix(ng.curl(a) * ng.curl(v) / mu0 * ng.dx),
        S=matrix(sigma * a * v * ng.dx("rod")),
        M=matrix(a * v * ng.dx),
        coil=np.array(ng.LinearForm(ng.curl(v) * ng.dx("rod|gap")).Assemble().vec),
        size=0.08,
    )
    omega = 2 * np.pi * found["hertz"]
    ka = 0.01 * np.sqrt(-1j * omega * mu0 * sigma)
    flux = mu0 * np.pi * (0.02**2 - 0.01**2 + 0.01**2 * 2 * jve(1, ka) / (ka * jve(0, ka)))
    assert_allclose(found["inductance"], flux.real, rtol=1e-3)
    assert_allclose(found["resistance"], -omega * flux.imag, rtol=1e-3)
