"""The outputs of a sweep as a function that JAX can differentiate. Needs the extra `jax`."""

import hashlib
import operator
import threading
from collections.abc import Iterable, Mapping
from functools import cached_property, partial
from typing import Any, Literal, TypeAlias

import jax
import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator

from ._arrays import Array, Matrix, numbers
from ._callbacks import Function
from ._errors import InputError
from ._problem import Coefficient, Table, Term
from ._solution import Solution
from ._solve import _is_function, _is_sum, _problem
from ._solver import Solver

__all__ = ["Sweep"]

# An argument of a call and a key in it, as ("terms", 0) or ("define", "eta").
_Key: TypeAlias = tuple[Literal["terms", "rhs_terms", "define"], Any]
_Design: TypeAlias = dict[_Key, Any]

# JAX does not say when it drops a backward pass, so only this many solutions wait for theirs.
_MOST_WAITING = 4


class _Entries:
    """What a matrix stores, in its own order. Entries in one place add up."""

    def __init__(self, matrix: Any) -> None:
        self._n = np.shape(matrix)[0]
        if scipy.sparse.issparse(matrix):
            stored = matrix.tocoo()  # type: ignore[attr-defined]
            self.values = np.array(stored.data)
            self._flat = stored.row.astype(np.int64) * self._n + stored.col
        else:
            self.values = np.array(matrix)
            self._flat = np.arange(self.values.size)

    @cached_property
    def _places(self) -> tuple[Array, Array, Array]:
        """The columns and offsets of compressed rows, and the place of each entry in them."""
        flat, place = np.unique(self._flat, return_inverse=True)
        return flat % self._n, np.searchsorted(flat, self._n * np.arange(self._n + 1)), place

    def matrix(self, values: Array) -> Any:
        columns, offsets, place = self._places
        sums = np.zeros(len(columns), np.result_type(values, float))
        np.add.at(sums, place, values.ravel())
        return scipy.sparse.csr_array((sums, columns, offsets), shape=(self._n, self._n))

    def pick(self, matrix: Any) -> Any:
        """The transpose of the map `matrix`."""
        return matrix.data[self._places[2]].reshape(self.values.shape)


def _digest(design: _Design) -> bytes:
    digest = hashlib.sha256()
    for key, values in sorted(design.items()):
        digest.update(f"{key}{values.dtype}".encode())
        digest.update(values.tobytes())
    return digest.digest()


def _on_host(design: _Design) -> _Design:
    """Copies, since JAX may reuse its buffers."""
    return {key: numbers(key[0], values).copy() for key, values in design.items()}


class Sweep:
    """The outputs at `mus`, as a function of matrices, loads and constants, for `jax.grad`.

    The arguments are those of `infgmres.solve`, but no black box is allowed.

    Example:
        >>> sweep = Sweep([(K, "1 + eta*1i"), (M, "-mu^2")], b, mus, outputs=c, define={"eta": 0.1})
        >>> jax.grad(lambda k: abs(sweep(terms={0: k})).sum())(K.data)
    """

    def __init__(
        self,
        a: "Iterable[tuple[Term, Coefficient]]",
        b: "Matrix | list[tuple[Matrix, Coefficient]]",
        mus: ArrayLike,
        *,
        outputs: Matrix,
        define: Mapping[str, complex | Function | Table] | None = None,
        **options: Any,
    ) -> None:
        if _is_function(a) or _is_function(b):
            raise InputError("a black box has no gradients: give A and b as sums of terms")
        terms: Any = a if hasattr(a, "shape") else list(a)
        loads: Any = b if _is_sum(b) else [(b, 1)]
        self._mus, self._define = numbers("mus", mus).copy(), dict(define or {})
        self._outputs: Any = outputs if scipy.sparse.issparse(outputs) else np.asarray(outputs)
        self._outputs, self._options = self._outputs.copy(), options
        problem = _problem(terms, b, self._define, self._mus)
        self._solver = self._new_solver(problem)
        count = 1 if self._outputs.ndim == 1 else self._outputs.shape[1]
        self._shape = (*self._mus.shape, count, *([problem.columns] if problem.columns > 1 else []))

        # For each term, its entries or its operator.
        self._terms = [(m if isinstance(m, LinearOperator) else _Entries(m), f) for m, f in terms]
        self._load_coefficients = [g for _, g in loads]
        self._first: _Design = {}
        for index, (term, _) in enumerate(self._terms):
            if isinstance(term, _Entries):
                self._first["terms", index] = term.values
        for index, (load, _) in enumerate(loads):
            self._first["rhs_terms", index] = numbers("b", load).copy()
        for name, meaning in self._define.items():
            if not (callable(meaning) or isinstance(meaning, Table)):
                self._first["define", name] = numbers(name, meaning).reshape(()).copy()

        self._lock = threading.Lock()  # JAX may run callbacks on several threads
        self._in_solver = dict(self._first)
        self._waiting: dict[bytes, Solution] = {}
        self._used: dict[bytes, Solution] = {}  # jax.jacrev comes back to it for each row
        self._function = jax.custom_vjp(partial(self._call_back, adjoint=False))
        self._function.defvjp(self._forward, self._backward, symbolic_zeros=True)

    def __call__(
        self,
        *,
        terms: Mapping[int, Any] | None = None,
        rhs_terms: Mapping[int, Any] | None = None,
        define: Mapping[str, Any] | None = None,
    ) -> Any:
        """A complex JAX array like `x.outputs(mus)`. What is not given has its first value.

        Args:
            terms: New entries for terms of A, counted from 0. They stand for `matrix.tocoo().data`
                of a sparse matrix, and for the whole of a dense one.
            rhs_terms: New loads for terms of b. A plain b is term 0.
            define: New values of constants.
        """
        design: _Design = {("terms", operator.index(k)): v for k, v in (terms or {}).items()}
        design |= {("rhs_terms", operator.index(k)): v for k, v in (rhs_terms or {}).items()}
        design |= {("define", name): v for name, v in (define or {}).items()}
        return self._function({key: self._checked(key, given) for key, given in design.items()})

    def _checked(self, key: _Key, given: Any) -> Any:
        """Refuses a mistake while tracing, since JAX wraps the exceptions of a callback."""
        argument, which = key
        if key not in self._first:
            known = [name for kind, name in self._first if kind == argument]
            raise InputError(f"{argument} has the key {which!r}, but only {known} can change")
        if scipy.sparse.issparse(given):
            raise TypeError(f"{argument}[{which!r}] must be an array, not a sparse matrix")
        values, shape = jax.numpy.asarray(given), self._first[key].shape
        if values.shape != shape:
            raise InputError(
                f"{argument}[{which!r}] has the shape {values.shape}, but needs {shape}"
            )
        return values.astype(complex if jax.numpy.iscomplexobj(values) else float)

    def _call_back(self, design: _Design, adjoint: bool) -> Any:
        result = jax.ShapeDtypeStruct(self._shape, jax.dtypes.canonicalize_dtype(complex))

        def outputs(given: _Design) -> Array:
            design = _on_host(given)
            with self._lock:
                x = self._solve(design, adjoint)
                if adjoint:
                    self._waiting[_digest(design)] = x
                    if len(self._waiting) > _MOST_WAITING:
                        del self._waiting[next(iter(self._waiting))]
            return x.outputs(self._mus).astype(result.dtype)

        return jax.pure_callback(outputs, result, design, vmap_method="sequential")

    def _forward(self, primals: _Design) -> tuple[Any, tuple[_Design, dict[_Key, None], Any]]:
        design = {key: primal.value for key, primal in primals.items()}
        wanted = {key: None for key, primal in primals.items() if primal.perturbed}
        y = self._call_back(design, adjoint=True)
        return y, (design, wanted, y)

    def _backward(self, saved: tuple[_Design, dict[_Key, None], Any], weights: Any) -> Any:
        design, wanted, y = saved
        if isinstance(weights, jax.custom_derivatives.SymbolicZero):
            return (dict.fromkeys(design),)
        results = {
            key: jax.ShapeDtypeStruct(design[key].shape, design[key].dtype) for key in wanted
        }

        # Taking y makes this wait for the forward pass, even where the weights do not depend on it.
        def gradients(given: _Design, weights: Any, _y: Any) -> _Design:
            x, found = self._solution_of(_on_host(given)), {}
            for key, result in results.items():
                # JAX's cotangents are not conjugated either. A real input takes the real part.
                value = np.asarray(self._gradient(x, key, numbers("weights", weights)))
                found[key] = (value if result.dtype.kind == "c" else value.real).astype(
                    result.dtype
                )
            return found

        found = jax.pure_callback(gradients, results, design, weights, y, vmap_method="sequential")
        return (dict.fromkeys(design) | found,)

    def _gradient(self, x: Solution, key: _Key, weights: Array) -> Any:
        argument, which = key
        if argument == "define":
            return np.sum(weights * x.sensitivity(self._mus, which))
        if argument == "rhs_terms":
            return x.gradient(self._mus, weights, rhs_term=which).reshape(self._first[key].shape)
        entries: Any = self._terms[which][0]
        return entries.pick(x.gradient(self._mus, weights, which, entries.matrix(entries.values)))

    def _solution_of(self, design: _Design) -> Solution:
        """That of the forward pass with these values, which is solved again if it was dropped."""
        digest = _digest(design)
        with self._lock:
            x = self._waiting.pop(digest, None) or self._used.get(digest)
            self._used = {digest: x or self._solve(design, adjoint=True)}
            return self._used[digest]

    def _new_solver(self, problem: Any) -> Solver:
        solver = Solver(problem, **self._options)
        solver.set_outputs(self._outputs)
        solver.set_targets(self._mus)
        return solver

    def _solve(self, design: _Design, adjoint: bool) -> Solution:
        self._used = {}
        design = self._first | design
        changed = [key for key in design if not np.array_equal(design[key], self._in_solver[key])]
        if any(argument == "rhs_terms" for argument, _ in changed):
            self._solver = self._new_solver(self._whole_problem(design))  # a solver's b is fixed
            self._in_solver = design
        else:
            for key in changed:
                argument, which = key
                if argument == "define":
                    self._solver.define(**{which: design[key]})
                else:
                    self._solver.replace_term(which, self._matrix(which, design))
                self._in_solver[key] = design[key]
        self._solver["adjoint"] = adjoint
        return self._solver.solve(progress=False)

    def _matrix(self, index: int, design: _Design) -> Any:
        term = self._terms[index][0]
        return term.matrix(design["terms", index]) if isinstance(term, _Entries) else term

    def _whole_problem(self, design: _Design) -> Any:
        a = [(self._matrix(k, design), f) for k, (_, f) in enumerate(self._terms)]
        b = [(design["rhs_terms", i], g) for i, g in enumerate(self._load_coefficients)]
        constants = {name: v for (argument, name), v in design.items() if argument == "define"}
        return _problem(a, b, self._define | constants, self._mus)
