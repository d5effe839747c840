import pickle

import numpy as np
import pytest
from sample import K, M, assert_close, b, direct, matrix, n, terms

import infgmres

band = np.linspace(0.1, 0.5, 300)


def radiating(mu):
    return K + (0.1j * np.sqrt(mu) - mu**2) * M


def wave(mu):
    return np.exp(0.5j * mu * np.arange(n))


def test_a_function_assembles_the_matrix():
    asked = []
    x = infgmres.solve(lambda mu: asked.append(mu) or radiating(mu), b, band)
    assemblies = len(asked)
    assert assemblies <= 60
    assert all(type(mu) is float and mu in band for mu in asked)
    expected = direct(band, a=lambda mu: radiating(mu).toarray())
    assert_close(x(band), expected)
    assert_close(pickle.loads(pickle.dumps(x))(band), expected)
    assert len(asked) == assemblies
    with pytest.warns(infgmres.AccuracyWarning, match="not checked at mu = 0.7") as caught:
        x(0.7)
    assert caught[0].message.status == "misfit"


def test_a_real_box_gives_a_real_x():
    x = infgmres.solve(matrix, [(b, "1 + mu")], band)
    assert x(band).dtype == float
    assert_close(x(band), direct(band, lambda mu: (1 + mu) * b))


def test_a_function_gives_the_load():
    assert_close(infgmres.solve(terms, wave, band)(band), direct(band, wave))


def test_functions_give_both_on_an_interval_and_off_the_axis():
    def loads(mu):
        return np.column_stack([wave(mu), b])

    x = infgmres.solve(matrix, loads, interval=(0.1, 0.5))
    assert_close(x([0.1234]), direct([0.1234], loads))
    points = band + 0.1j
    assert_close(infgmres.solve(matrix, loads, points)(points), direct(points, loads))


def test_a_box_adds_to_the_terms():
    problem = infgmres.Problem(n)
    problem.add_term(K, 1)
    problem.set_black_box(lambda mu: -(mu**2) * M, wave)
    solver = infgmres.Solver(problem)
    solver.set_targets(band)
    assert_close(solver.solve()(band), direct(band, wave))
    residual = np.linalg.norm(wave(0.2) - matrix(0.2) @ b) / np.linalg.norm(wave(0.2))
    assert problem.residual(0.2, b) == pytest.approx(residual)


def test_an_exception_comes_back_with_its_place():
    with pytest.raises(ZeroDivisionError) as caught:
        infgmres.solve(lambda mu: K * (1 / (mu < 0.45)), b, band)
    assert caught.value.__notes__ == ["in the black box, at mu = 0.5"]


@pytest.mark.parametrize(
    ("wrong", "cause"),
    [(np.nan * K, r"values\[0\]"), (K[1:], r"A has the shape \(59, 60\)"), (None, "A must hold")],
)
def test_a_wrong_matrix_is_refused_with_its_place(wrong, cause):
    with pytest.raises(infgmres.InputError, match=f"^at mu = 0.5, .*{cause}"):
        infgmres.solve(lambda mu: K if mu < 0.45 else wrong, b, band)


def test_wrong_arguments():
    with pytest.raises(infgmres.Error, match="gave 2 columns of b"):
        infgmres.solve(terms, lambda mu: b if mu < 0.45 else np.ones((n, 2)), band)
    with pytest.raises(infgmres.InputError, match="must be a vector"):
        infgmres.solve(matrix, 1.0, band)
    for arguments in [(), (K,)]:
        with pytest.raises(TypeError, match="a black box is a function"):
            infgmres.Problem(n).set_black_box(*arguments)
