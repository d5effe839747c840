"""All the steps in one call."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, overload

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from ._arrays import Matrix, numbers, row_numbers
from ._callbacks import Function, Progress
from ._errors import InputError
from ._family import Family, Ranges, named_reals
from ._problem import Coefficient, Problem, Table, Term
from ._solution import FilePath, Solution
from ._solver import Solver


def _is_term(item: object) -> bool:
    """Tells (array, coefficient) from a row of two numbers."""
    return isinstance(item, tuple | list) and len(item) == 2 and np.ndim(item[0]) > 0


def _is_function(item: object) -> bool:
    """A LinearOperator can be called too."""
    return callable(item) and not hasattr(item, "shape")


def _is_sum(items: object) -> bool:
    return isinstance(items, list | tuple) and len(items) > 0 and all(map(_is_term, items))


def _problem(
    a: Any, b: Any, define: Mapping[str, complex | Function | Table], some_mu: object
) -> Problem:
    terms = [] if hasattr(a, "shape") or not isinstance(a, Iterable) else list(a)
    if not _is_sum(terms) and not _is_function(a):
        raise TypeError(
            'a must be a list of (matrix, coefficient), as in [(K, 1), (M, "-mu^2")], '
            "or a function of mu"
        )
    load = b(_first(some_mu)) if _is_function(b) else b[0][0] if _is_sum(b) else b
    shape = np.shape(terms[0][0] if terms else load)
    if not shape:
        raise InputError("b must be a vector, or a matrix with a load in each column")
    problem = Problem(shape[0])
    for name, meaning in define.items():
        problem.define(name, meaning)
    for matrix, coefficient in terms:
        problem.add_term(matrix, coefficient)
    if _is_sum(b):
        for load, coefficient in b:
            problem.add_rhs_term(load, coefficient)
    elif not _is_function(b):
        problem.set_rhs(b)
    if _is_function(b):
        problem.set_black_box(None if terms else a, b, int(np.prod(np.shape(load)[1:])))
    elif not terms:
        problem.set_black_box(a)
    return problem


def _first(mus: object) -> complex:
    values = numbers("mus", mus).ravel()
    if values.size == 0:
        raise InputError("solve needs mus or an interval")
    mu = complex(values[0])
    return mu if mu.imag else mu.real


@overload
def solve(
    a: Any, b: Any, mus: ArrayLike | None = None, *, parameters: None = None, **settings: Any
) -> Solution: ...
@overload
def solve(
    a: Any, b: Any, mus: ArrayLike | None = None, *, parameters: Ranges, **settings: Any
) -> Family: ...
def solve(
    a: "Iterable[tuple[Term, Coefficient]] | Function",
    b: "Matrix | list[tuple[Matrix, Coefficient]] | Function",
    mus: ArrayLike | None = None,
    *,
    interval: tuple[complex, complex] | None = None,
    outputs: "Matrix | None" = None,
    output_rows: ArrayLike | None = None,
    output_labels: Sequence[str] | None = None,
    checkpoint: FilePath | None = None,
    define: Mapping[str, complex | Function | Table] | None = None,
    parameters: Ranges | None = None,
    progress: Progress | bool | None = None,
    **options: Any,
) -> Solution | Family:
    """Solves A(mu) x = b for many mu, and returns the function x(mu).

    Args:
        a: The terms of A(mu), as (matrix, coefficient). A matrix is sparse, dense or a
            LinearOperator. A coefficient is an expression such as "-mu^2", a number, a function
            of mu or a Table. Or a black box: a function of mu that returns the whole matrix.
        b: A vector, a matrix with a load in each column, a list of (b, coefficient), or a
            function of mu that returns such a vector or matrix.
        mus: The values of mu at which the tolerances must hold.
        interval: The ends of a segment on all of which they must hold.
        outputs: A vector or matrix c. Each output c.T @ x meets error_tolerance by itself, and
            `solution.outputs` is their function of mu.
        output_rows: Rows of x to declare as the outputs, in place of c.
        output_labels: A name for each output, which files keep and plots show.
        checkpoint: A file for the finished targets. The same call goes on from them.
        define: Numbers, functions and tables that the expressions use, by name.
        parameters: Real constants that vary, each with its range, as in {"k": (0.5, 2)}. The
            result is then a Family, and `x.at(k=1.1)` is the solution for one design.
        progress: True or False shows or hides the bar. A function `progress(step, residual)`
            replaces it, and stops the run by returning True.
        **options: Any of `infgmres.options()`, such as error_tolerance=1e-3.

    Example:
        >>> x = infgmres.solve([(K, "1 + 0.02i"), (M, "-mu^2")], b, mus, error_tolerance=1e-3)
        >>> x(mus[0])
    """
    if mus is None and interval is None:
        raise InputError("solve needs mus or an interval")
    if outputs is not None and output_rows is not None:
        raise InputError("give outputs or output_rows, not both")
    constants = dict(define or {})
    if parameters is not None:
        constants.update(zip(parameters, named_reals(parameters, (2,))[2].flat[::2], strict=True))
    problem = _problem(a, b, constants, mus if interval is None else interval)
    solver = Solver(problem, **options)
    if output_rows is not None:
        rows = row_numbers(output_rows, problem.rows)
        ones = np.ones(len(rows)), rows, np.arange(len(rows) + 1)
        outputs = scipy.sparse.csc_array(ones, shape=(problem.rows, len(rows)))
    if outputs is not None or output_labels is not None:
        solver.set_outputs(outputs, output_labels)
    solver.set_checkpoint(checkpoint)
    if mus is not None:
        solver.set_targets(mus)
    if interval is not None:
        if np.shape(interval) != (2,):
            raise InputError("an interval is a pair of numbers, its ends")
        solver.add_interval(*interval)
    if parameters is not None:
        return solver.solve(progress, parameters=parameters)
    return solver.solve(progress)
