"""What is to be minimized: the user's ``Problem``, and the ``Objective`` that a method calls."""

import math
import reprlib
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from .arguments import accepts, check_bounds, check_integrality, check_x0, name_of
from .arrays import as_array
from .benchmarks import Benchmark

ROUNDING = 1e-9  # a value may be below a minimum by ROUNDING * max(1, |minimum|)


@dataclass(frozen=True, eq=False)
class Problem:
    """An objective function and its bounds, for ``minimize``, ``compare`` and ``viz.film``.

    Attributes
    ----------
    func, bounds, integrality, args, vectorized
        As in ``minimize``.
    minimum : float, optional
        The lowest value, if you know it. Tables and figures then show errors, and targets can be
        set. A value below ``minimum - 1e-9 * max(1, abs(minimum))`` raises a ValueError.
    name : str, optional
        The problem's label in ``compare``. The default is the function's name.
    """

    func: Callable[..., Any]
    bounds: Any
    _: KW_ONLY
    minimum: float | None = None
    name: str | None = None
    integrality: Any = None
    args: Any = ()
    vectorized: bool = False

    def __post_init__(self) -> None:
        if not callable(self.func):
            raise TypeError(
                f"func must be a function, not {self.func!r}. Pass it without calling it, "
                "or pass a benchmark such as bt.benchmarks.get('sphere', dim=10)."
            )
        low, high = check_bounds(self.bounds)
        check_integrality(self.integrality, low, high)
        known = isinstance(self.minimum, Real) and math.isfinite(self.minimum)
        if not known and self.minimum is not None:
            raise ValueError(
                f"minimum must be the lowest value, one finite number, not {self.minimum!r}. "
                "If you do not know it, leave it out."
            )
        name = name_of(self.func) if self.name is None else self.name
        if not (isinstance(name, str) and name.strip() and name.isprintable()):
            raise ValueError(f"name must be one line of plain text, not {name!r}.")
        args = () if self.args is None else self.args
        object.__setattr__(self, "args", tuple(args) if isinstance(args, tuple | list) else (args,))
        object.__setattr__(self, "name", name.strip())
        object.__setattr__(self, "bounds", list(zip(low.tolist(), high.tolist(), strict=True)))
        if isinstance(self.func, Benchmark) and (self.args or len(low) != self.func.dim):
            raise ValueError(
                f"The benchmark {self.func.name} takes {self.func.dim} variables, and no further "
                "arguments. Leave out args and bounds."
            )


def as_problem(
    func: Any, bounds: Any = None, vectorized: bool = False, args: Any = (), integrality: Any = None
) -> Problem:
    """Return the problem that the arguments of ``minimize`` describe."""
    if not isinstance(func, Problem):
        bounds = func.bounds if bounds is None and isinstance(func, Benchmark) else bounds
        return Problem(func, bounds, integrality=integrality, args=args, vectorized=vectorized)
    another_box = bounds is not None and not np.array_equal(bounds, func.bounds)
    has_args = args is not None and not (isinstance(args, tuple) and not args)
    if another_box or has_args or integrality is not None or (vectorized and not func.vectorized):
        raise TypeError(
            f"The Problem {func.name!r} has its own bounds, args, integrality and "
            "vectorized. Give them to bt.Problem, and leave them out here."
        )
    return func


class Population(NamedTuple):
    """Individuals, one in each row, and their fitness. It unpacks as ``points, fitness``.

    Attributes
    ----------
    points : ndarray of shape (n, D)
    fitness : ndarray of shape (n,)
    """

    points: ndarray
    fitness: ndarray

    def take(self, rows: ndarray | slice) -> "Population":
        """Return the given rows."""
        if isinstance(rows, ndarray) and rows.dtype.kind == "i":  # the same as below, but faster
            return Population(self.points.take(rows, axis=0), self.fitness.take(rows))
        return Population(self.points[rows], self.fitness[rows])

    def join(self, other: "Population") -> "Population":
        """Return these rows followed by the other's."""
        return Population(
            np.concatenate([self.points, other.points]),
            np.concatenate([self.fitness, other.fitness]),
        )

    def best(self, n: int) -> "Population":
        """Return the ``n`` fittest rows, fittest first."""
        return self.take(self.fitness.argsort(kind="stable")[:n])


class BudgetSpent(Exception):
    """The budget ran out part-way through a batch; ``paid`` is the part that was evaluated."""

    def __init__(self, paid: Population) -> None:
        self.paid = paid


class Objective:
    """A problem during one search: it counts the evaluations, and remembers the best point.

    ``low`` and ``high`` are the bounds that a method sees. For an integer variable, they lie half
    a unit beyond the first and last integer, so that rounding makes all integers equally likely.
    A ``watcher`` is called with the fitness values of each batch.
    """

    def __init__(
        self,
        problem: Problem,
        rng: Generator,
        max_evals: int | None = None,
        x0: Any = None,
        watcher: Callable[[ndarray], None] | None = None,
    ) -> None:
        self.problem, self.max_evals, self._watcher = problem, max_evals, watcher
        self._func, self.vectorized = problem.func, problem.vectorized
        if isinstance(problem.func, Benchmark):  # it takes batches, and draws any noise from rng
            self._func, self.vectorized = partial(problem.func, rng=rng), True

        self.bounds = np.array(problem.bounds)
        self.low, self.high = low, high = self.bounds.T.copy()
        self.x0 = None if x0 is None else check_x0(x0, low, high)
        self._whole = whole = check_integrality(problem.integrality, low, high)
        self._first, self._last = np.ceil(low[whole]), np.floor(high[whole])
        margin = np.where(self._first < self._last, 0.5, 0)
        low[whole], high[whole] = self._first - margin, self._last + margin

        self.nfev = 0
        self.best_x, self.best_fun = low, np.inf

    def evaluate(self, points: ndarray) -> Population:
        """Return the points with their fitness. NaN becomes infinity, so that it ranks last.

        The points may differ from those given: ``x0`` takes the place of the very first, and
        integer variables are rounded.
        """
        if self.x0 is not None and self.nfev == 0:
            points = np.vstack([self.x0, points[1:]])
        if len(self._whole) > 0:
            points = points.copy()
            rounded = points[:, self._whole].round().clip(self._first, self._last)
            points[:, self._whole] = rounded + 0.0  # the sum turns -0.0 into 0.0
        if self.max_evals is not None and self.nfev + len(points) > self.max_evals:
            raise BudgetSpent(self._measure(points[: self.max_evals - self.nfev]))
        return self._measure(points)

    def _measure(self, points: ndarray) -> Population:
        if len(points) == 0:
            return Population(points, np.empty(0))
        if self.nfev == 0 and len(points) == points.shape[1] > 1:
            # On a square batch a one-point function can return the right shape by accident.
            return self._measure(points[:-1]).join(self._measure(points[-1:]))
        try:
            values = self._all_at_once(points) if self.vectorized else self._one_at_a_time(points)
        except (TypeError, ValueError, IndexError) as error:
            if self.nfev == 0:
                error.add_note(self._how_func_is_called())
            raise
        return self._count(points, values)

    def _all_at_once(self, points: ndarray) -> ndarray:
        # func is given a copy, in case it overwrites its argument.
        values, n = _numbers(self._func(points.copy(), *self.problem.args)), len(points)
        if values.shape != (n,):
            got = "a single number" if values.ndim == 0 else f"shape {values.shape}"
            raise ValueError(f"func returned {got} for {n} points, but must return {n} numbers.")
        return values

    def _one_at_a_time(self, points: ndarray) -> ndarray:
        func, args, values = self._func, self.problem.args, []
        try:
            for point in points.copy():
                value = func(point, *args) if args else func(point)
                values.append(value if isinstance(value, float) else _one_number(value))
        except BaseException:  # an interrupt: remember what a slow function has already told us
            if values:
                self._count(points[: len(values)], np.array(values))
            raise
        return np.fromiter(values, float, len(values))

    def _count(self, points: ndarray, values: ndarray) -> Population:
        fitness = np.fmin(values, np.inf)  # fmin skips NaN
        self.nfev += len(points)
        if self._watcher is not None:
            self._watcher(fitness)
        i = fitness.argmin()
        if fitness[i] < self.best_fun:
            self.best_x, self.best_fun = points[i].copy(), fitness.item(i)
            least = self.problem.minimum
            if least is not None and self.best_fun < least - ROUNDING * max(1, abs(least)):
                raise ValueError(
                    f"The problem {self.problem.name!r} has minimum={least}, but its value at "
                    f"{self.best_x.tolist()} is {self.best_fun!r}. So the errors of all runs would "
                    "be wrong. Give the correct minimum with all its digits, or leave minimum out."
                )
        return Population(points, fitness)

    def _how_func_is_called(self) -> str:
        if not accepts(self._func, 1 + len(self.problem.args)):
            return (
                "func is called as func(x, *args), where x holds all the variables. Give other "
                "arguments to minimize as args=(a, b), or fix them with functools.partial."
            )
        return (
            "With vectorized=False, func is given one point, an array of D floats, and returns one "
            "number. With vectorized=True, it is given an (n, D) array, and returns n numbers. "
            "Integer variables are floats too, so write x.astype(int) to use them as indices."
        )


def _one_number(answer: Any) -> float:
    values = _numbers(answer)
    if values.size != 1:
        raise ValueError(
            f"func returned {values.size} numbers for one point, but must return one number. "
            "Combine several objectives or constraints into one value, as lesson 11 does."
        )
    return values.item()


def _numbers(answer: Any) -> ndarray:
    if answer is None:
        raise TypeError("func returned None: is its `return` missing?")
    try:
        values = as_array(answer)
    except ValueError:
        raise ValueError("func returned items of different lengths.") from None
    if values.dtype.kind in "fiub" or all(isinstance(value, Real) for value in values.flat):
        return values.astype(float, copy=False)
    kind = "text" if values.dtype.kind in "US" else "something other than real numbers"
    raise TypeError(f"func returned {kind}: {reprlib.repr(answer)}.")
