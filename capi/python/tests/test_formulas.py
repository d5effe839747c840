import gc
import pickle

import numpy as np
import pytest
from sample import K, M, assert_close, b, direct, mus

import infgmres


def with_mass(f):
    return direct(a=lambda mu: (K + f(mu) * M).toarray())


def kinked(mu):
    return -abs(mu - 0.25) + 0.1j * np.interp(mu, [0, 1], [1, 2])


def test_a_plain_function_is_a_coefficient():
    x = infgmres.solve([(K, 1), (M, lambda mu: kinked(mu))], b, mus)
    gc.collect()
    assert_close(x(mus), with_mass(kinked))


def test_a_function_may_fail_away_from_the_targets():
    known = {mu: -(mu**2) for mu in mus}
    x = infgmres.solve(
        [(K, 1), (M, lambda mu: -(mu**2) if 0.1 <= mu <= 0.5 else known[mu])], b, mus
    )
    assert_close(x(mus), direct())
    with pytest.raises(KeyError):
        x(0.7)


def test_functions_in_pickles_and_files(tmp_path):
    x = infgmres.solve([(K, 1), (M, "f(mu)")], b, mus, define={"f": kinked})
    assert_close(pickle.loads(pickle.dumps(x))(mus), with_mass(kinked))
    x.save(tmp_path / "x")
    assert_close(infgmres.load(tmp_path / "x", {"f": kinked})(mus), with_mass(kinked))
    with pytest.raises(infgmres.Error, match=r"load\(path, functions"):
        infgmres.load(tmp_path / "x")


def test_a_function_by_its_series():
    problem = infgmres.Problem(len(b))
    problem.define_series("f", lambda z, s, order: (-s / (1 + z)) ** np.arange(order + 1) / (1 + z))
    problem.add_term(K, 1)
    problem.add_term(M, "f(mu)")
    problem.set_rhs(b)
    solver = infgmres.Solver(problem)
    solver.set_targets(mus)
    assert_close(solver.solve()(mus), with_mass(lambda mu: 1 / (1 + mu)))


def test_constants_and_tables_travel_with_the_solution():
    points, values = [0, 0.25, 1], [1, 2 + 1j, 0.5]
    define = {"eta": 0.1j, "g": infgmres.Table(points, values)}
    x = infgmres.solve([(K, 1), (M, "eta*g(mu)")], b, mus, define=define)
    expected = with_mass(lambda mu: 0.1j * np.interp(mu, points, values))
    assert_close(x(mus), expected)
    assert_close(pickle.loads(pickle.dumps(x))(mus), expected)


def test_a_table_as_a_coefficient():
    problem = infgmres.Problem(1)
    problem.add_term([[1]], infgmres.Table([1, 100], [1, 1e4], "loglog", hold_ends=True))
    assert_close(problem.coefficients([10, 1000]), [[100], [1e4]], 1e-14)
    problem.add_term([[1]], infgmres.Table([1, 100], [1, 2]))
    with pytest.raises(infgmres.InputError, match="100") as caught:
        problem.coefficients(1000)
    assert "INFGMRES" not in str(caught.value)
    with pytest.raises(infgmres.InputError, match="one value for each"):
        problem.define("short", infgmres.Table([1, 2, 3], [1, 2]))
