"""infgmres.jax, against JAX's own check and its derivatives of dense solves."""

import re
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest
import scipy.sparse as sp
from jax.test_util import check_grads
from numpy.testing import assert_allclose
from scipy.sparse.linalg import aslinearoperator

import infgmres
from infgmres.jax import Sweep

N = 24
MUS = np.linspace(0.2, 0.9, 15)
K = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(N, N), format="csr")
M = sp.eye(N, format="csr")
B, C = np.random.default_rng(0).standard_normal((2, N, 2))

jax.config.update("jax_disable_most_optimizations", True)  # compiling takes most of the time


@pytest.fixture(autouse=True)
def double_precision():
    jax.config.update("jax_enable_x64", True)


def chain(stiffness=K, b=B[:, 0], outputs=C, **options):
    terms = [(stiffness, "1 + eta*1i"), (M, "-mu^2")]
    options = {"error_tolerance": 1e-9, **options}
    return Sweep(terms, b, MUS, outputs=outputs, define={"eta": 0.1}, **options)


def dense(stiffness, eta=0.1, b=B[:, 0], c=C):
    a = (1 + 1j * eta) * stiffness - MUS[:, None, None] ** 2 * np.eye(N)
    return jax.vmap(lambda matrix: c.T @ jnp.linalg.solve(matrix, b))(a)


def loss(y):
    return jnp.sum(jnp.abs(y - 1j) ** 2)


def assert_close(found, expected, tolerance=1e-6):
    for ours, theirs in zip(jax.tree.leaves(found), jax.tree.leaves(expected), strict=True):
        assert (ours.shape, ours.dtype) == (theirs.shape, theirs.dtype)
        assert_allclose(ours, theirs, rtol=0, atol=tolerance * np.abs(theirs).max())


@pytest.fixture
def solves(monkeypatch):
    """The solver of each sweep that has run."""
    solvers, solve = [], infgmres.Solver.solve

    def counted(solver, progress):
        solvers.append(solver)
        return solve(solver, progress)

    monkeypatch.setattr(infgmres.Solver, "solve", counted)
    return solvers


@pytest.mark.parametrize("symmetric", [True, False])
def test_gradients_in_entries_loads_and_constants(symmetric):
    if symmetric:
        matrix, b, c, eta = K, B[:, 0], B[:, :1], 0.12
    else:
        matrix, b, c, eta = (K + 0.1j * sp.triu(K, 1)).tocsc(), B + 1j * C, C - 2j * B, 0.2 + 0.1j
    sweep, places = chain(matrix, b, c), matrix.tocoo()

    def ours(k, eta, b):
        return sweep(terms={0: k}, define={"eta": eta}, rhs_terms={0: b})

    def theirs(k, eta, b):
        return dense(jnp.zeros((N, N), k.dtype).at[places.row, places.col].add(k), eta, b, c)

    design = 1.1 * matrix.data, eta, b
    check_grads(ours, design, order=1, modes=["rev"], eps=1e-6)
    found, expected = (
        jax.jit(jax.value_and_grad(lambda *d, f=f: loss(f(*d)), (0, 1, 2)))(*design)
        for f in (ours, theirs)
    )
    assert_close(found, expected)


def test_repeated_entries_dense_terms_operators_and_terms_of_b():
    halves = K.tocoo()
    rows, columns = (np.tile(each, 2)[::-1] for each in (halves.row, halves.col))
    twice = sp.coo_array((np.tile(halves.data / 2, 2)[::-1], (rows, columns)))
    terms = [(twice, "1 + 0.1i"), (np.eye(N), "-mu^2"), (aslinearoperator(M), 0.01)]
    loads = [(B[:, 0], 1), (B[:, 1], "g*mu")]
    sweep = Sweep(terms, loads, MUS, outputs=C[:, 0], define={"g": 2}, error_tolerance=1e-8)

    def ours(k, m, b, g):
        return loss(sweep(terms={0: k, 1: m}, rhs_terms={1: b}, define={"g": g}))

    def theirs(k, m, b, g):
        fixed = (1 + 0.1j) * jnp.zeros((N, N)).at[rows, columns].add(k) + 0.01 * np.eye(N)
        x = jax.vmap(lambda mu: jnp.linalg.solve(fixed - mu**2 * m, B[:, 0] + g * mu * b))(MUS)
        return loss(x @ C[:, 0])

    design = twice.data * np.linspace(1, 1.01, twice.nnz), 1.1 * np.eye(N), C[:, 1], 3.0
    found, expected = (jax.jit(jax.grad(f, (0, 1, 2, 3)))(*design) for f in (ours, theirs))
    assert_close(found, expected)


def test_each_backward_pass_has_its_own_solution_and_one_solver_serves_all(solves):
    sweep, etas = chain(), np.linspace(0.05, 0.3, 6)

    def ours(eta):
        return loss(sweep(define={"eta": eta}))

    expected = jax.jit(jax.vmap(jax.grad(lambda eta: loss(dense(K.toarray(), eta)))))(etas)
    backward = [jax.vjp(ours, eta)[1] for eta in etas[:2]]
    sweep(terms={0: 2 * K.data}).block_until_ready()
    assert_close(np.array([each(1.0)[0] for each in backward]), expected[:2])
    assert len(solves) == 3
    # These are more than can wait, and term 0 must be back at its first value.
    assert_close(jax.jit(jax.vmap(jax.grad(ours)))(etas), expected)
    assert len(solves) == 3 + 6 + 2
    jax.jit(jax.jacrev(lambda eta: sweep(define={"eta": eta}).real))(0.4).block_until_ready()
    assert len(solves) == 12
    assert len(set(solves)) == 1


def test_single_precision():
    expected = jax.jit(jax.grad(lambda s: loss(dense(s * K.toarray()))))(1.25)
    jax.config.update("jax_enable_x64", False)
    sweep = chain()
    assert sweep().dtype == np.complex64
    found = jax.jit(jax.grad(lambda s: loss(sweep(terms={0: s * K.data}))))(1.25)
    assert_close(found, np.float32(expected), 1e-4)


def test_warnings_reach_the_user():
    sweep = chain(error_tolerance=1e-18)
    with pytest.warns(infgmres.AccuracyWarning):
        jax.jit(sweep)().block_until_ready()
    with pytest.warns(infgmres.AccuracyWarning):
        backward = jax.block_until_ready(jax.vjp(lambda k: loss(sweep(terms={0: k})), K.data))[1]
    with pytest.warns(infgmres.AccuracyWarning):
        jax.block_until_ready(backward(1.0))


def test_mistakes_are_named_and_the_sweep_stays_usable():
    sweep = chain()
    for mistake, message in [
        ({"terms": {2: K.data}}, r"key 2, but only \[0, 1\]"),
        ({"terms": {0: K.data[1:]}}, r"terms\[0\] has the shape \(69,\), but needs \(70,\)"),
        ({"rhs_terms": {0: B}}, r"rhs_terms\[0\] has the shape"),
        ({"define": {"zeta": 1}}, r"key 'zeta', but only \['eta'\]"),
    ]:
        with pytest.raises(infgmres.InputError, match=message):
            sweep(**mistake)
    with pytest.raises(TypeError, match="not a sparse matrix"):
        sweep(terms={0: K})
    with pytest.raises(infgmres.InputError, match="black box"):
        Sweep(lambda mu: K, B, MUS, outputs=C)
    with pytest.raises(Exception, match="finite"):  # JAX chooses the class
        sweep(define={"eta": 0.5}, terms={0: np.nan * K.data}).block_until_ready()
    assert_close(sweep(), dense(K.toarray()))


def test_the_manual():
    page = (Path(__file__).resolve().parents[2] / "docs/design.md").read_text("utf-8")
    names = {"K": K, "M": M, "b": B[:, 0], "c": C, "mus": MUS}
    exec(re.search(r"## JAX\n.*?```python\n(.*?)```", page, re.S)[1], names)
    theirs = jax.grad(lambda k, eta: jnp.sum(jnp.abs(dense(k, eta)) ** 2), (0, 1))
    dk, deta = jax.jit(theirs)(K.toarray(), 0.03)
    assert_close((names["dk"], names["deta"]), (dk[K.nonzero()], deta), 1e-3)
