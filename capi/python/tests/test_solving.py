import copy
import multiprocessing
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp
from sample import K, M, assert_close, b, direct, matrix, mus, n, terms
from scipy.sparse.linalg import aslinearoperator

import infgmres


def make_problem():
    problem = infgmres.Problem(n)
    for term in terms:
        problem.add_term(*term)
    problem.set_rhs(b)
    return problem


def test_one_load_has_no_axis():
    for load in (b, b[:, None], sp.csc_array(b[:, None]), list(b)):
        x = infgmres.solve(terms, load, mus)
        assert x(mus).dtype == float
        assert_close(x(mus), direct())
        assert_close(x(mus[2]), direct()[2])
    assert x(mus[:6].reshape(2, 3)).shape == (2, 3, n)
    assert x([]).shape == (0, n)
    assert isinstance(x.residual(mus[0]), float)


def test_several_complex_loads_at_complex_mu():
    loads, points = np.column_stack([b, 1j * b[::-1], b**2]), mus * (1 + 0.2j)
    x = infgmres.solve(terms, loads, points)
    expected = direct(points, loads)
    assert_close(x(points), expected)
    assert_close(x(points[::-2]), expected[::-2])
    assert_close(x.norm(points), np.linalg.norm(expected, axis=1))
    assert x.residual(points).shape == (7, 3)
    assert (x.rows, x.columns, x.tolerance) == (n, 3, 1e-8)


def with_wide_indices(a):
    wide = sp.csr_array(a)
    wide.indptr, wide.indices = wide.indptr.astype(np.int64), wide.indices.astype(np.int64)
    return wide


@pytest.mark.parametrize(
    "convert",
    [
        *(sp.csr_matrix, sp.csc_array, sp.coo_array, sp.lil_array, sp.dia_array, sp.dok_array),
        lambda a: sp.bsr_array(a, blocksize=(2, 2)),
        with_wide_indices,
        lambda a: a.toarray(),
        lambda a: np.asfortranarray(a.toarray()),
        lambda a: a.toarray().tolist(),
        aslinearoperator,
    ],
)
@pytest.mark.parametrize("factor", [1, 1 + 0.3j])
def test_every_kind_of_matrix(convert, factor):
    x = infgmres.solve([(convert(factor * K), 1), (M, "-mu^2")], b, mus)
    assert_close(x(mus), direct(a=lambda mu: (factor * K - mu**2 * M).toarray()))


def test_other_number_types():
    a = [(np.eye(n, dtype=bool), "mu"), (sp.diags(np.arange(n, dtype=np.float32)), np.int8(2))]
    x = infgmres.solve(a, np.ones(n, np.uint8), range(1, 4))
    assert_close(x(2), 1 / (2 + 2 * np.arange(n)))


def test_numbers_as_coefficients_keep_every_digit():
    values = [1 / 3, -1e-300, -0.1 - 1e22j / 7, np.float32(0.1), 2j]
    problem = infgmres.Problem(1)
    for value in values:
        problem.add_term([[1]], value)
    assert list(problem.coefficients(0.5)) == values


def test_one_triangle():
    full = (K + 1j * M + (K + 1j * M).conj().T).toarray()
    problem = infgmres.Problem(n)
    problem.add_term(np.triu(full), 1, "hermitian")
    problem.set_rhs(b)
    assert problem.residual(0, np.linalg.solve(full, b)) < 1e-14


def test_a_complex_coefficient_of_real_data():
    x = infgmres.solve([*terms, (M, "0.1i*mu")], b, mus)
    assert_close(x(mus), direct(a=lambda mu: matrix(mu) + 0.1j * mu * M))


def test_a_load_that_depends_on_mu_on_an_interval():
    x = infgmres.solve(terms, [(b, 1), (b**2, "mu")], interval=(0.1, 0.5))
    assert_close(x([0.123]), direct([0.123], lambda mu: b + mu * b**2))


def test_derivative():
    x = infgmres.solve(terms, b, mus, tolerance=1e-11)
    assert_close(x.derivative(0.3), direct([0.3], 0.6 * M @ direct([0.3])[0])[0])


def test_select_and_project():
    x = infgmres.solve(terms, b, mus)
    assert_close(x.select([-1, 3])(mus), direct()[:, [-1, 3]])
    assert_close(x.select(b > 0.9)(mus), direct()[:, b > 0.9])
    c = np.column_stack([1j * b, b**2])
    assert_close(x.project(c)(mus), direct() @ c)


def test_true_residual_of_several_loads():
    problem, loads = make_problem(), np.column_stack([b, b**2])
    problem.set_rhs(loads)
    assert_close(problem.residual(mus, direct(rhs=loads) * [0.5, 1j]), [[0.5, 2**0.5]] * 7)


def test_a_solver_resumes():
    solver = infgmres.Solver(make_problem(), tolerance=1e-3, center=0.3 + 0.01j)
    assert (solver["center"], solver["inner"]) == (0.3 + 0.01j, "auto")
    solver.set_targets(mus[:3])
    rough = solver.solve()
    before = rough(mus[0])
    solver["tolerance"] = 1e-10
    solver.add_targets(mus[3:])
    assert_close(solver.solve()(mus), direct(), 1e-8)
    assert (rough(mus[0]) == before).all()
    assert len(solver.history("residual")) == solver["steps"] > 0


def test_poles():
    problem = infgmres.Problem(n)
    problem.add_term(sp.diags(np.arange(1.0, n + 1) ** 2), 1)
    problem.add_term(sp.eye(n), "-mu")
    problem.set_rhs(np.ones(n))
    solver = infgmres.Solver(problem, scale=50)
    solver.iterate(20)
    assert abs(solver.poles()[0] - 4).min() < 1e-7
    assert solver.convergence_factor(2j, outliers=1) == pytest.approx(0.5)


def test_files_and_pickles(tmp_path, monkeypatch):
    x = infgmres.solve(terms, b, mus)
    monkeypatch.setenv("HOME", str(tmp_path))
    x.save("~/é.sol")
    for again in infgmres.load(tmp_path / "é.sol"), pickle.loads(pickle.dumps(x)), copy.deepcopy(x):
        assert_close(again(mus), x(mus), 1e-14)
    with pytest.raises(TypeError, match="a Solution can"):
        copy.copy(make_problem())


def test_solutions_cross_threads_and_processes():
    x = infgmres.solve(terms, b, mus)
    processes = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
    for pool in ThreadPoolExecutor(4), processes:
        with pool:
            assert_close(np.array(list(pool.map(x, mus))), direct())


def test_a_target_on_a_peak_of_the_residual_costs_few_steps():
    """Of 1,000 values, one lies close to a resonance of this undamped membrane."""
    line = sp.diags([-1.0, 2, -1], [-1, 0, 1], (150, 150)) * 151**2
    stiffness, load = sp.kronsum(1.3 * line, line), np.cos(np.arange(150**2) ** 2.0)
    steps = []
    for count in 100, 1000:
        problem = infgmres.Problem(len(load))
        problem.add_term(stiffness, "1")
        problem.add_term(sp.eye(len(load)), "-mu^2")
        problem.set_rhs(load)
        solver = infgmres.Solver(problem, threads=1)
        solver.set_targets(np.linspace(0, 5, count))
        solver.solve()
        steps.append(solver["steps"])
    assert steps[1] <= steps[0] + 4


def test_the_example():
    example = Path(__file__).parents[1] / "examples/damped_string.py"
    subprocess.run([sys.executable, example], check=True)
