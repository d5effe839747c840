"""infgmres.petsc on all ranks, against SciPy's direct solves of the whole problem."""

import gc

import numpy as np
import pytest
import scipy.sparse as sp
from mpi4py import MPI
from numpy.testing import assert_allclose
from petsc4py import PETSc
from scipy.sparse.linalg import spsolve

import infgmres
import infgmres.petsc

COMM = MPI.COMM_WORLD
N = 60
OWN = slice(N * COMM.rank // COMM.size, N * (COMM.rank + 1) // COMM.size)
SIZES = OWN.stop - OWN.start, N
K = sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (N, N), "csr")
M = sp.diags(np.linspace(1, 2, N), format="csr")
G = sp.diags([-1.0, 1.0], [-1, 1], (N, N), "csr")
B, C = np.eye(N)[7], np.eye(N)[50]
MUS = np.linspace(0.02, 0.2, 9)
MUMPS = {"ksp_type": "preonly", "pc_type": "lu", "pc_factor_mat_solver_type": "mumps"}


def mat(matrix):
    rows = matrix[OWN]
    return PETSc.Mat().createAIJ((SIZES, SIZES), csr=(rows.indptr, rows.indices, rows.data))


def vec(values):
    vector = PETSc.Vec().createMPI(SIZES)
    vector.array[:] = values[OWN]
    return vector


def direct(matrix, b=B):
    return spsolve(sp.csc_matrix(matrix, dtype=complex), b)


def damped():
    return [(mat(K), "1 + 0.02i"), (mat(M), "-mu^2")]


def test_every_kind_of_coefficient_and_load():
    eta = infgmres.Table([0.05, 0.25], [0.01, 0.05], hold_ends=True)
    x = infgmres.petsc.solve(
        [(mat(K), "E*(1 + 1i*eta(mu))"), (mat(M), lambda mu: -(mu**2)), (mat(G), 0.01)],
        [([vec(B), vec(C)], 1), ([vec(C), vec(B)], "1i*mu")],
        MUS,
        outputs=vec(C),
        define={"E": 2, "eta": eta},
        petsc_options=MUMPS,
    )
    assert isinstance(x, infgmres.Solution)
    assert "infgmres_pc_type" not in PETSc.Options()
    for mu in MUS:
        a = 2 * (1 + 1j * np.interp(mu, eta.points, eta.values)) * K - mu**2 * M + 0.01 * G
        expected = direct(a, np.c_[B, C] + 1j * mu * np.c_[C, B])
        assert_allclose(x(mu), expected[OWN], rtol=1e-5)
        assert_allclose(x.outputs(mu)[0], C @ expected, rtol=1e-5)


def test_a_solution_outlives_all_else_and_still_sums_over_the_ranks():
    x = infgmres.petsc.solve(damped(), vec(B), interval=(0.02, 0.2), petsc_options=MUMPS)
    gc.collect()
    PETSc.garbage_cleanup()
    expected = direct((1 + 0.02j) * K - 0.11**2 * M)
    assert_allclose(x.project(np.ones(N)[OWN])(0.11), expected.sum(), rtol=1e-5)
    assert_allclose(x.select([0, -1])(0.11), expected[[0, -1]], rtol=1e-5)
    assert_allclose(x.norm(0.11), np.linalg.norm(expected), rtol=1e-5)


def test_a_design_study_with_a_ksp_that_is_set_in_code():
    terms = [(mat(K), "E*(1 + 0.02i)"), (mat(M), "-mu^2"), (mat(G), 0.01)]
    with infgmres.petsc.Solver(terms, vec(B), define={"E": 1}, adjoint=1) as solver:
        solver.ksp.setType("preonly")
        solver.ksp.pc.setType("lu")
        solver.ksp.pc.setFactorSolverType("mumps")
        solver.set_outputs([vec(C)], ["sensor"])
        solver.set_targets(MUS)
        for modulus in 1, 3:
            solver.define(E=modulus)
            x = solver.solve()
            assert solver["inner_iterations"] <= 2 * solver["rank"]
            a = modulus * (1 + 0.02j) * K - MUS[4] ** 2 * M + 0.01 * G
            assert_allclose(x(MUS[4]), direct(a)[OWN], rtol=1e-5)
            assert_allclose(x.adjoint(MUS[4]), direct(a.T, C)[OWN], rtol=1e-5)
            assert x.output_labels == ("sensor",)
    with pytest.raises(infgmres.InputError, match="NULL"):
        solver.solve()


def test_a_saved_solution_opens_with_other_rows_and_on_one_process(shared_folder):
    path = shared_folder / "x"
    terms, functions = [(mat(K), "1 + 0.02i"), (mat(M), "f(mu)")], {"f": lambda mu: -(mu**2)}
    x = infgmres.petsc.solve(terms, vec(B), MUS, define=functions, petsc_options=MUMPS)
    infgmres.petsc.save(x, path)
    expected = direct((1 + 0.02j) * K - 0.2**2 * M)
    assert_allclose(infgmres.load(path, functions)(0.2), expected, rtol=1e-5)
    for rows in None, 7 if COMM.rank > 0 else N - 7 * (COMM.size - 1):
        part = infgmres.petsc.load(path, rows, functions=functions)
        assert part.rows == (rows or SIZES[0])
        assert_allclose(part(0.2), expected[part.own_rows], rtol=1e-5)
        assert_allclose(part.select(-1)(0.2), expected[-1], rtol=1e-5)
    with pytest.raises(infgmres.FileError):
        infgmres.petsc.load(path.with_name("none"))


class Stiffness:
    def __init__(self):
        self.matrix, self.broken = mat(K), False

    def mult(self, shell, x, y):
        self.matrix.mult(x, y)
        if self.broken:
            raise KeyError("out of order")


def test_a_python_matrix_with_a_preconditioner_may_fail():
    shell = PETSc.Mat().createPython((SIZES, SIZES), stiffness := Stiffness())
    shell.setUp()
    shell.assemble()
    terms, options = [(shell, 1), (mat(M), "mu")], {**MUMPS, "ksp_type": "gmres"}
    with infgmres.petsc.Solver(terms, vec(B), p=[(mat(K), 1)], petsc_options=options) as solver:
        solver.set_targets(MUS)
        stiffness.broken = True
        with pytest.raises(KeyError):
            solver.solve()
        stiffness.broken = False
        assert_allclose(solver.solve()(0.2), direct(K + 0.2 * M)[OWN], atol=1e-6)


def test_a_coefficients_exception_is_raised():
    with pytest.raises(ZeroDivisionError):
        infgmres.petsc.solve([(mat(K), lambda mu: 1 // 0)], vec(B), MUS)


def test_a_warning_has_its_status():
    with pytest.warns(infgmres.AccuracyWarning, match="max_steps") as caught:
        infgmres.petsc.solve(damped(), vec(B), MUS, petsc_options=MUMPS, max_steps=2)
    assert caught[0].message.status == "max_steps"


@pytest.mark.parametrize(
    ("change", "kind", "words"),
    [
        (lambda: {"a": [(K, 1)]}, TypeError, "must be a PETSc.Mat, not csr_matrix"),
        (lambda: {"a": mat(K)}, TypeError, "list of"),
        (lambda: {"a": [(PETSc.Mat(), 1)]}, infgmres.InputError, "not been created"),
        (lambda: {"a": [(mat(K), "mu +")]}, infgmres.InputError, r"mu \+"),
        (lambda: {"b": B}, TypeError, "must be a PETSc.Vec, not ndarray"),
        (lambda: {"b": PETSc.Vec().createMPI(2 * N)}, infgmres.InputError, "local rows"),
        (lambda: {"mus": None}, infgmres.InputError, "needs mus"),
        (lambda: {"inner": "lu"}, infgmres.InputError, "petsc_options"),
        (lambda: {"petsc_options": {"pc_type": "nonsense"}}, infgmres.SolverError, "nonsense"),
    ],
)
def test_bad_input(change, kind, words):
    with pytest.raises(kind, match=words):
        infgmres.petsc.solve(**{"a": damped(), "b": vec(B), "mus": MUS, **change()})
