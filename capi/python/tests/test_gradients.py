import pickle

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator

import infgmres

N, MUS, TOLERANCE = 80, np.linspace(0.2, 1.2, 15), 1e-5


class Rod:
    """A(mu) = K + k S - mu^2 (1 - 0.05i) M and b(mu) = (1 + g mu) B, with dense references."""

    def __init__(self, seed, symmetric, loads=2, outputs=3):
        random = np.random.default_rng(seed)
        below = -random.uniform(0.5, 1, N - 1)
        above = below if symmetric else -random.uniform(0.5, 1, N - 1)
        self.K = sp.diags_array([below, random.uniform(2, 3, N), above], offsets=[-1, 0, 1]).tocsr()
        self.S = sp.diags_array(1.0 * (random.random(N) < 0.2)).tocsr()
        self.M = sp.diags_array(random.uniform(1, 2, N)).tocsr()
        self.B, self.C = random.normal(size=(N, loads)), random.normal(size=(N, outputs))
        self.terms = [(self.K, "1"), (self.S, "k^2"), (self.M, "-mu^2*(1-0.05i)")]

    def a(self, mu, k=1.5):
        return (self.K + k**2 * self.S - mu**2 * (1 - 0.05j) * self.M).toarray()

    def outputs(self, k=1.5, g=0.0):
        return np.array(
            [self.C.T @ np.linalg.solve(self.a(m, k), (1 + g * m) * self.B) for m in MUS]
        )

    def pairs(self):
        return [
            (np.linalg.solve(self.a(m).T, self.C), np.linalg.solve(self.a(m), self.B)) for m in MUS
        ]

    def solve(self, b=None, terms=None, **options):
        settings = {"define": {"k": 1.5, "g": 0.3}, "error_tolerance": TOLERANCE, "outputs": self.C}
        return infgmres.solve(
            terms or self.terms, self.B if b is None else b, MUS, **settings | options
        )

    def solver(self, **options):
        problem = infgmres.Problem(N)
        problem.define("k", 1.5)
        for term in self.terms:
            problem.add_term(*term)
        problem.set_rhs(self.B)
        solver = infgmres.Solver(problem, error_tolerance=TOLERANCE, **options)
        solver.set_outputs(self.C)
        solver.set_targets(MUS)
        return solver


def close(found, expected, tolerance=10 * TOLERANCE):
    assert found.shape == expected.shape
    assert np.linalg.norm(found - expected) <= tolerance * np.linalg.norm(expected)


@pytest.mark.parametrize("direct", ["never", "always"])
@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_derivatives_match_direct_solves(seed, symmetric, direct):
    rod = Rod(seed, symmetric)
    x = rod.solve([(rod.B, "1+g*mu")], adjoint=1, direct=direct)
    close(x.adjoint(MUS), np.array([w for w, _ in rod.pairs()]))
    h = 1e-5
    close(
        x.sensitivity(MUS, "k"), (rod.outputs(1.5 + h, 0.3) - rod.outputs(1.5 - h, 0.3)) / (2 * h)
    )
    close(x.sensitivity(MUS, "g"), rod.outputs(g=1) - rod.outputs())

    weights = np.random.default_rng(seed).normal(size=(len(MUS), 3, 2, 2)) @ [1, 1j]
    scaled = zip(MUS, weights * (1 + 0.3 * MUS)[:, None, None], rod.pairs(), strict=True)
    parts = [(m, w @ weight, u) for m, weight, (w, u) in scaled]
    of_m = sum(m**2 * (1 - 0.05j) * left @ u.T for m, left, u in parts)
    for pattern in (rod.K, sp.triu(rod.K).tocsc(), rod.K.tocoo()):
        close(x.gradient(MUS, weights, 2, pattern).toarray(), of_m * (pattern.toarray() != 0))
    close(x.gradient(MUS, weights, rhs_term=0), sum(left for _, left, _ in parts))


def test_outputs_among_the_loads_of_a_symmetric_problem_cost_no_step():
    rod = Rod(1, symmetric=True, loads=3)
    rod.C = rod.B[:, [2, 0]]
    plain, both = rod.solver(direct="never"), rod.solver(direct="never", adjoint=1)
    plain.solve()
    x = both.solve()
    assert both["steps"] == plain["steps"]
    for each in (x, pickle.loads(pickle.dumps(x))):
        close(each.adjoint(MUS), np.array([w for w, _ in rod.pairs()]))
        assert each.adjoint.error(MUS).shape == (len(MUS), 2)
    close(x.sensitivity(MUS, "k"), np.array([-3 * w.T @ rod.S @ u for w, u in rod.pairs()]))


def test_the_adjoint_uses_the_factors_of_x_and_can_be_resumed():
    rod = Rod(2, symmetric=False)
    solver = rod.solver(adjoint=1, direct="never", center=0.7, max_centers=1)
    with pytest.warns(infgmres.AccuracyWarning):
        solver.solve(lambda step, _: solver["rank"] > 0 and step == 3)
    x = solver.solve()
    assert solver["factorizations"] == 1
    close(x.adjoint(MUS), np.array([w for w, _ in rod.pairs()]))

    stopped = rod.solver(adjoint=1, direct="never", center=0.7, max_centers=1)
    with pytest.warns(infgmres.AccuracyWarning, match="in the adjoint"):
        stopped.solve(lambda step, _: step == solver["steps"] - 20)
    assert np.array_equal(stopped.solve().adjoint(MUS), x.adjoint(MUS))


def test_a_saved_solution_keeps_its_adjoint_but_not_the_matrices():
    rod = Rod(3, symmetric=False, loads=1)
    x = rod.solve(adjoint=1)
    loaded, weights = pickle.loads(pickle.dumps(x)), np.ones((len(MUS), 3))
    expected = -sum(np.outer(w.sum(1), u) for w, u in rod.pairs()) * (rod.K.toarray() != 0)
    close(loaded.gradient(MUS, weights, term=0, pattern=rod.K).toarray(), expected)
    with pytest.raises(infgmres.Error, match="matrices"):
        loaded.sensitivity(MUS, "k")
    kept = rod.solve(adjoint=1, keep="outputs", goal="outputs")
    assert kept.rows == 3
    close(kept.gradient(MUS, weights, term=0, pattern=rod.K).toarray(), expected)


def test_callbacks_supply_a_transpose_or_are_told_to():
    rod = Rod(4, symmetric=False)
    expected = np.array([w for w, _ in rod.pairs()])
    free = [(LinearOperator((N, N), m.dot, m.T.dot, dtype=float), f) for m, f in rod.terms]

    def inner(sigma, rhs, _):
        return np.linalg.solve(rod.a(sigma), rhs)

    def back(sigma, rhs, _):
        return np.linalg.solve(rod.a(sigma).T, rhs)

    with pytest.raises(infgmres.Error, match="transpose of A"):
        rod.solve(adjoint=1, inner=inner)
    x = rod.solve(terms=free, adjoint=1, inner=inner, transposed_inner=back)
    close(x.adjoint(MUS), expected)
    close(x.sensitivity(MUS, "k"), np.array([-3 * w.T @ rod.S @ u for w, u in rod.pairs()]))


def test_refusals_name_their_cause():
    rod = Rod(5, symmetric=True, loads=1)
    x, weights = rod.solve(adjoint=1), np.ones((len(MUS), 3))
    for call, cause in [
        (lambda: rod.solve().sensitivity(MUS, "k"), "adjoint=1"),
        (lambda: x.select([0]).gradient(MUS, weights, 0, rod.K), "adjoint=1"),
        (lambda: rod.solve(adjoint=1, outputs=None), "no outputs"),
        (lambda: rod.solve(lambda _: rod.B, adjoint=1), "black box"),
        (lambda: x.sensitivity(MUS, "q"), "it defines k, g"),
        (lambda: x.gradient(MUS, weights, 3, rod.K), "no term 3"),
        (lambda: x.gradient(MUS, weights, 0), "term and pattern"),
        (lambda: x.gradient(MUS, weights[1:], 0, rod.K), "shape"),
        (lambda: x.gradient(MUS, weights * np.nan, 0, rod.K), "finite"),
    ]:
        with pytest.raises(infgmres.Error, match=cause):
            call()
    order = rod.solve(terms=[*rod.terms, (rod.S, "besselj(k, mu)")], adjoint=1)
    with pytest.warns(infgmres.AccuracyWarning, match="no derivative in k"):
        assert np.isnan(order.sensitivity(MUS, "k")).all()


def test_a_changed_problem_is_solved_anew_and_earlier_solutions_stay():
    rod = Rod(6, symmetric=False)
    solver = rod.solver()
    first, before = solver.solve(), rod.outputs()
    solver.define(k=0.5)
    close(solver.solve().outputs(MUS), rod.outputs(k=0.5))
    for matrix in (1.01 * rod.K, rod.K + 0.1 * sp.eye_array(N, k=7)):
        solver.replace_term(0, matrix)
        rod.K = matrix
        close(solver.solve().outputs(MUS), rod.outputs(k=0.5))
    with pytest.raises(infgmres.Error, match="no constant"):
        solver.define(q=1)
    with pytest.raises(infgmres.Error, match="no term 3"):
        solver.replace_term(3, rod.K)
    close(solver.solution().outputs(MUS), rod.outputs(k=0.5))
    close(first.outputs(MUS), before)


@pytest.mark.parametrize("symmetric", [True, False])
def test_many_loads_are_swept_from_the_side_of_few_outputs(symmetric):
    rod = Rod(7, symmetric, loads=30, outputs=2)
    solver = rod.solver(goal="outputs", keep="outputs", direct="always")
    close(solver.solve()(MUS), rod.outputs())
    assert solver["steps"] < 3 * len(MUS)

    x = rod.solve([(rod.B, "1+g*mu")], goal="outputs", keep="outputs", direct="never")
    expected = rod.outputs(g=0.3)
    for each in (x, x.outputs, pickle.loads(pickle.dumps(x))):
        assert (each.rows, each.columns) == (2, 30)
        assert np.abs(each(MUS) / expected - 1).max() <= TOLERANCE
        assert each.output_error(MUS).shape == expected.shape
    close(x.derivative(0.7), (x(0.7 + 1e-6) - x(0.7 - 1e-6)) / 2e-6, 1e-3)
    with pytest.warns(infgmres.AccuracyWarning, match="x was not formed"):
        assert np.isnan(x.norm(MUS)).all()
    for call in (x.modes, x.reduced, lambda: x.select([0])):
        with pytest.raises(infgmres.Error, match="only the outputs"):
            call()


def test_loads_that_are_a_function_are_assembled_once_for_each_target():
    rod, calls = Rod(8, symmetric=False, loads=12, outputs=2), []
    phases = np.outer(np.arange(N), np.arange(12))

    def b(mu):
        calls.append(mu)
        return rod.B * np.exp(1j * mu * phases) * (np.arange(N) % 5 == 1)[:, None]

    x = rod.solve(b, goal="outputs", keep="outputs")
    assert len(calls) <= len(MUS) + 5
    expected = np.array([rod.C.T @ np.linalg.solve(rod.a(mu), b(mu)) for mu in MUS])
    for each in (x, pickle.loads(pickle.dumps(x))):
        assert np.abs(each(MUS) / expected - 1).max() <= TOLERANCE
    with pytest.warns(infgmres.AccuracyWarning, match="not checked"):
        x(0.55)


def test_a_constant_matrix_is_factored_once():
    rod = Rod(9, symmetric=False)
    problem = infgmres.Problem(N)
    problem.add_term(rod.K, "2")
    problem.add_rhs_term(rod.B, "exp(mu)")
    solver = infgmres.Solver(problem, direct="always", threads=1)
    solver.set_targets(MUS)
    expected = np.exp(MUS)[:, None, None] * np.linalg.solve(2 * rod.K.toarray(), rod.B)
    close(solver.solve()(MUS), expected, 1e-12)
    assert solver["factorizations"] == 1


def test_sparse_loads_and_outputs_are_summed_like_dense_ones():
    rod = Rod(10, symmetric=True)
    c = sp.csc_array(([1, 2j, 3, 4], [5, 2, 5, 9], [0, 3, 4]), shape=(N, 2))
    rod.C = c.toarray()
    close(rod.solve(outputs=c).outputs(MUS), rod.outputs())
    rod.B = rod.C
    close(rod.solve(c).outputs(MUS), rod.outputs())
    close(rod.solve([(c.tocoo(), "1"), (rod.B, "g*mu")]).outputs(MUS), rod.outputs(g=0.3))
    with pytest.raises(infgmres.InputError, match="is 80, outside"):
        rod.solve(sp.csc_array(([1.0], [N], [0, 1]), shape=(N, 1)))
