"""Callbacks, signals, threads and the progress bar."""

import io
import signal
import sys
import threading
import time
import types

import numpy as np
import pytest
import scipy.sparse as sp
from sample import K, M, assert_close, b, direct, matrix, mus, n, terms
from scipy.sparse.linalg import LinearOperator

import infgmres


def make_solver(stiffness=K, **options):
    problem = infgmres.Problem(n)
    problem.add_term(stiffness, 1)
    problem.add_term(M, "-mu^2")
    problem.set_rhs(b)
    solver = infgmres.Solver(problem, **options)
    solver.set_targets(mus)
    return solver


def long_run():
    """A sweep over hundreds of resonances."""
    size = 20_000
    problem = infgmres.Problem(size)
    problem.add_term(sp.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(size, size)), "1 + 1e-4i")
    problem.add_term(sp.eye(size), "-mu^2")
    problem.set_rhs(np.cos(np.arange(size) ** 2))
    solver = infgmres.Solver(problem, threads=1)
    solver.set_interval(0.01, 0.1)
    return solver


def test_an_inner_solver():
    solver = make_solver(inner=lambda sigma, rhs, _: (np.linalg.solve(matrix(sigma), rhs), 3))
    assert_close(solver.solve()(mus), direct())
    assert solver["inner_used"] == "callback"
    assert solver["inner_iterations"] > 0


def test_a_callbacks_exception_is_raised_and_the_run_resumes():
    solver = make_solver(inner=lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        solver.solve()
    solver["inner"] = lambda sigma, rhs, tolerance: rhs[1:]
    with pytest.raises(infgmres.InputError, match="59 numbers, not 60"):
        solver.solve()
    solver["inner"] = "auto"
    with pytest.raises(KeyError):
        solver.solve(lambda step, residual: {}[step])
    with pytest.warns(infgmres.AccuracyWarning) as caught:
        solver.solve(lambda step, residual: True)
    assert caught[0].message.status == "stopped"
    assert_close(solver.solve()(mus), direct())


def test_a_real_operator_may_not_return_complex_numbers():
    with pytest.raises(infgmres.InputError, match="dtype is real"):
        make_solver(LinearOperator((n, n), lambda x: 1j * (K @ x), dtype=float)).solve()


def test_a_callback_may_use_other_solvers_but_not_change_its_own():
    solver, seen = make_solver(), []
    solver.solve(lambda step, residual: seen.append(infgmres.solve(terms, b, mus[:1])(mus[:1])))
    assert_close(seen[-1], direct()[:1])
    solver = make_solver()
    with pytest.raises(infgmres.Error) as caught:
        solver.solve(lambda step, residual: solver.set_targets([1]))
    assert caught.value.status == "state"


def test_ctrl_c_stops_the_run():
    solver, begun = long_run(), threading.Event()

    def press_ctrl_c():
        begun.wait()
        time.sleep(0.002)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=press_ctrl_c).start()
    with pytest.raises(KeyboardInterrupt):
        solver.solve(lambda step, residual: begun.set())
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler
    assert solver["residual"] > 1e-8
    steps = solver["steps"]
    solver.iterate(1)
    assert solver["steps"] > steps


def test_the_gil_is_released():
    x, many = infgmres.solve(terms, b, mus), np.tile(mus, 100)
    go, ran = threading.Event(), threading.Event()
    threading.Thread(target=lambda: go.wait() and ran.set()).start()
    # With this interval a thread keeps the GIL until it gives it up, and NumPy does not here.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        go.set()
        assert any(x.norm(many) is not None and ran.is_set() for _ in range(1000))
    finally:
        sys.setswitchinterval(interval)


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize("place", ["pipe", "terminal", "notebook"])
@pytest.mark.parametrize("progress", [None, True, False])
def test_where_the_bar_shows(place, progress, monkeypatch):
    stream = Terminal() if place == "terminal" else io.StringIO()
    monkeypatch.setattr(sys, "stdout" if place == "notebook" else "stderr", stream)
    monkeypatch.setattr(infgmres._progress, "_QUIET_SECONDS", 0)
    if place == "notebook":
        shell = types.SimpleNamespace(kernel=None)
        monkeypatch.setitem(
            sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell)
        )
    infgmres.solve(terms, b, mus, progress=progress)
    assert ("infgmres" in stream.getvalue()) == (place != "pipe" if progress is None else progress)
    assert not progress or "100%" in stream.getvalue()
