import pickle

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator, splu

import infgmres

SIDE, MUS, TOLERANCE = 20, np.linspace(0.05, 0.7, 60), 1e-4
RANGES = {"k": (0.7, 1.4), "eta": (0.02, 0.1), "g": (-1.0, 1.0)}


class Membrane:
    """A(mu) = K + k S + i eta mu M - mu^2 M and b(mu) = B + g mu F, with direct references."""

    def __init__(self, seed=0, symmetric=True, loads=1):
        random, n = np.random.default_rng(seed), SIDE**2
        drift = 0.0 if symmetric else 0.03
        line = sp.diags_array([-1 - drift, 2, -1 + drift], offsets=[-1, 0, 1], shape=(SIDE, SIDE))
        self.K = sp.kronsum(line, line).tocsr()
        self.S = sp.diags_array(0.3 * (random.random(n) < 0.03)).tocsr()
        self.M = sp.diags_array(random.uniform(1, 1.2, n)).tocsr()
        self.B, self.F = random.normal(size=(2, n, loads))
        self.C = random.normal(size=(n, 3))
        self.terms = [(self.K, "1"), (self.S, "k"), (self.M, "1i*eta*mu"), (self.M, "-mu^2")]

    def x(self, mu, k, eta, g):
        a = self.K + k * self.S + (1j * eta * mu - mu**2) * self.M
        return splu(a.tocsc()).solve(self.B + g * mu * self.F + 0j).squeeze()

    def solve(self, mus=MUS, **settings):
        usual = {"parameters": RANGES, "outputs": self.C, "error_tolerance": TOLERANCE}
        usual["threads"] = 1
        b = [(self.B, "1"), (self.F, "g*mu")]
        return infgmres.solve(self.terms, b, mus, **usual | settings)


MODEL, DESIGN = Membrane(), {"k": 1.1, "eta": 0.03, "g": 0.5}


@pytest.fixture(scope="module")
def family():
    return MODEL.solve()


def refused(status, words, call, *arguments, **keywords):
    with pytest.raises(infgmres.Error, match=words) as caught:
        call(*arguments, **keywords)
    assert caught.value.status == status


@pytest.mark.parametrize("seed, symmetric, loads", [(1, True, 2), (2, False, 1)])
def test_designs_match_direct_solves(seed, symmetric, loads):
    model, random = Membrane(seed, symmetric, loads), np.random.default_rng(seed)
    family = model.solve()
    assert family.rank < SIDE**2 and family.parameters == RANGES
    inside = {name: random.uniform(*ends) for name, ends in RANGES.items()}
    for design in inside, {name: random.choice(ends) for name, ends in RANGES.items()}:
        x = family.at(**design)
        exact = np.array([model.x(mu, **design) for mu in MUS])
        outputs = np.array([model.C.T @ each for each in exact])
        errors, norms = abs(x.outputs(MUS) / outputs - 1), np.linalg.norm(exact, axis=1)
        assert errors.max() <= TOLERANCE
        assert np.all(errors <= 10 * x.output_error(MUS) + TOLERANCE / 100)
        assert np.all(np.linalg.norm(x(MUS) - exact, axis=1) <= TOLERANCE * norms)
        assert np.allclose(x.norm(MUS), norms, rtol=TOLERANCE, atol=0)


def test_a_design_is_an_ordinary_solution(family, tmp_path):
    x, mu = family.at(**DESIGN), 0.4321
    x.save(tmp_path / "design.sol")
    exact = MODEL.x(mu, **DESIGN)
    for found in x(mu), infgmres.load(tmp_path / "design.sol")(mu):
        assert np.linalg.norm(found - exact) <= TOLERANCE * np.linalg.norm(exact)
    squares = scipy.linalg.eigvalsh((MODEL.K + 1.1 * MODEL.S).toarray(), MODEL.M.toarray())
    assert np.allclose(x.modes(tolerance=1e-2).frequency[:5], np.sqrt(squares[:5]), rtol=1e-5)
    with pytest.warns(infgmres.AccuracyWarning):
        x(2.0)


@pytest.mark.parametrize("keep", ["all", "outputs"])
def test_a_saved_family_gives_the_same_designs(family, keep, tmp_path):
    made = family if keep == "all" else MODEL.solve(MUS[:8], keep=keep)
    made.save(path := tmp_path / "family.sol")
    x = made.at(**DESIGN)
    for copy in infgmres.load(path), pickle.loads(pickle.dumps(made)):
        assert copy.parameters == RANGES and copy.at(**DESIGN).rows == x.rows
        assert np.allclose(copy.at(**DESIGN).outputs(MUS[:8]), x.outputs(MUS[:8]), TOLERANCE, 0)
    path.write_bytes(path.read_bytes()[:-9])
    refused("format", "truncated", infgmres.load, path)


def test_an_interval_and_a_function_of_a_parameter():
    terms = [(MODEL.K, "1"), (MODEL.S, "f(k)"), (MODEL.M, "mu")]
    family = infgmres.solve(
        terms, MODEL.B, interval=(0, 1), define={"f": np.exp}, parameters={"k": (-2, 2)}
    )
    x = family.at(k=1)(0.123)
    exact = splu((MODEL.K + np.e * MODEL.S + 0.123 * MODEL.M).tocsc()).solve(MODEL.B[:, 0])
    assert x.dtype == float and np.linalg.norm(x - exact) <= 1e-4 * np.linalg.norm(exact)


def test_ranges_that_are_too_wide_leave_a_family_that_warns():
    with pytest.warns(infgmres.AccuracyWarning, match="too wide") as caught:
        family = MODEL.solve(max_steps=20)
    assert caught[0].message.status == "wide_range"
    with pytest.warns(infgmres.AccuracyWarning, match="for k = 1.1, eta = 0.03, g = 0.5, the tol"):
        x = family.at(**DESIGN)
    with pytest.warns(infgmres.AccuracyWarning):
        x.outputs(MUS)


def test_refusals_name_their_cause(family):
    refused("out_of_range", "k is 1.5, outside its range", family.at, **DESIGN | {"k": 1.5})
    refused("parameter", "eta has no value", family.at, k=1, g=0)
    refused("parameter", 'no parameter "h"', family.at, h=1, **DESIGN)
    refused("argument", "one real number", family.at, **DESIGN | {"k": 1j})
    refused("parameter", '"h" is no constant', MODEL.solve, parameters=RANGES | {"h": (0, 1)})
    refused("argument", "lower end first", MODEL.solve, parameters=RANGES | {"k": (2, 1)})
    refused("argument", "a range of two", MODEL.solve, parameters=RANGES | {"k": 1})
    refused("state", "no adjoint", MODEL.solve, adjoint=1)
    terms, ranges = [(aslinearoperator(MODEL.K), "k")], {"k": (1, 2)}
    refused("state", "matrices", infgmres.solve, terms, MODEL.B, MUS, parameters=ranges)
    singular = [(MODEL.S, "k")]
    refused("singular", "singular", infgmres.solve, singular, MODEL.B, MUS, parameters=ranges)


def test_a_solver_counts_the_run_and_stays_usable():
    problem = infgmres.Problem(SIDE**2)
    problem.define("k", 1.1)
    problem.define("eta", 0.03)
    for term in MODEL.terms:
        problem.add_term(*term)
    problem.set_rhs(MODEL.B)
    solver = infgmres.Solver(problem, error_tolerance=TOLERANCE, max_centers=2)
    solver.set_targets(MUS[:20])
    with pytest.warns(infgmres.AccuracyWarning, match="stopped"):
        solver.solve(lambda step, residual: True, parameters={"k": (1, 2)})
    family = solver.solve(parameters={"k": (1, 2)})
    assert solver["rank"] == family.rank and solver["factorizations"] == 2
    exact = MODEL.x(MUS[9], **DESIGN | {"g": 0})
    for x in family.at(k=1.1), solver.solve():
        assert np.linalg.norm(x(MUS[9]) - exact) <= TOLERANCE * np.linalg.norm(exact)


def test_checkpoints_and_derivatives_are_refused(tmp_path):
    refused("state", "has no checkpoint", MODEL.solve, checkpoint=tmp_path / "family.sol")
    refused("state", "set derivative to 0", MODEL.solve, derivative=1)
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("ignore::infgmres.AccuracyWarning")
def test_a_sharp_mode_that_the_load_barely_drives_is_found():
    n, loss = 150, 1e-6
    k = sp.diags_array([-1.0, 2, -1], offsets=[-1, 0, 1], shape=(n, n)).toarray() * n**2
    b = np.eye(n)[30] + (1 + 1e-6) * np.eye(n)[-31]
    peaks = np.sqrt(1.1 * np.linalg.eigvalsh(k)[1:8:2])
    terms = [(k, f"k*(1+{loss}i)"), (np.eye(n), "-mu^2")]
    mus = np.r_[np.linspace(1, 28, 40), peaks]
    made = infgmres.solve(terms, b, mus, parameters={"k": (0.8, 1.3)}, error_tolerance=1e-2)
    x = pickle.loads(pickle.dumps(made)).at(k=1.1)
    for mu in peaks:
        exact = np.linalg.solve(1.1 * (1 + 1j * loss) * k - mu**2 * np.eye(n), b)
        assert np.linalg.norm(x(mu) - exact) < 1e-2 * np.linalg.norm(exact)
