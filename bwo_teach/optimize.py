"""``minimize``: make an initial population, then repeat generations until the budget is spent."""

from array import array
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from .arguments import accepts, check_count, check_memory, check_name, check_rng, name_of
from .arrays import as_table
from .black_widow import ABWO, BWO, MBWO, MBWO_GAUSS, BlackWidow, Generation
from .operators import cannibalize_matlab
from .own_code import run_function, with_checks
from .problem import BudgetSpent, Objective, Population, Problem, as_problem
from .rivals import (
    BBO,
    GA,
    IWO,
    RandomSearch,
    Rival,
    cma_es,
    differential_evolution,
    elitist,
    own_size,
)

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Result", "minimize"]

Method = BlackWidow | Rival | Callable[..., Any]

EVALS_PER_VARIABLE = 10_000  # the budget when none is given
METHODS: dict[str, Method] = {
    "bwo": BWO,
    "abwo": ABWO,
    "mbwo": MBWO,
    "mbwo-gauss": MBWO_GAUSS,
    "bwo-matlab": replace(BWO, cannibalize=cannibalize_matlab),
    "abwo-matlab": replace(ABWO, cannibalize=cannibalize_matlab),
    "mbwo-matlab": replace(MBWO, cannibalize=cannibalize_matlab),
    "ga": GA(),
    "bbo": BBO(),
    "iwo": IWO(),
    "random": RandomSearch(),
    "de": differential_evolution,
    "cma": cma_es,
}


@dataclass(frozen=True, eq=False)
class Result:
    """What a search found.

    Attributes
    ----------
    x : ndarray
        The best point that was evaluated.
    fun : float
        The value of the objective function at ``x``.
    nfev : int
        The number of points evaluated (not the number of calls to ``func``).
    nit : int
        The number of generations after the initial population.
    message : str
        Why the search stopped.
    history : DataFrame
        A row for each generation (0 is the initial population): ``generation``, ``nfev``,
        the population's ``best`` and ``median`` fitness, ``pc``, ``pm``, the number of ``pairs``,
        and ``fathers_saved``. For a method that is a plain function, ``best`` is the best so far.
        Where pandas is not installed, ``history`` is a dict of those columns.
    bounds : ndarray
        The search space, with one (low, high) row for each variable.
    generations : tuple of Generation
        With ``record=True``, the phases of each generation. Otherwise empty.
    curve : ndarray
        For each row of ``history``: the points evaluated so far, and the best value among them.
    spiders : bool
        Whether the method was a ``BlackWidow``. The player then calls the individuals spiders.
    """

    x: ndarray
    fun: float
    nfev: int
    nit: int
    message: str
    history: "pd.DataFrame" = field(repr=False)
    bounds: ndarray = field(repr=False)
    generations: tuple[Generation, ...] = field(repr=False)
    curve: ndarray = field(repr=False)
    spiders: bool = field(repr=False)


def minimize(
    func: Callable[..., Any] | Problem,
    bounds: Any = None,
    *,
    method: str | Method = "mbwo",
    population_size: int | None = None,
    max_iter: int | None = None,
    max_evals: int | None = None,
    rng: int | Generator | None = None,
    vectorized: bool = False,
    callback: Callable[..., Any] | None = None,
    record: bool = False,
    args: Any = (),
    x0: Any = None,
    integrality: Any = None,
) -> Result:
    """Search within the bounds for the point where the objective function ``func`` is lowest.

    Parameters
    ----------
    func : callable or Problem
        Takes one point, of shape (D,), and returns a number. NaN, or a masked value, ranks
        last, like infinity.
    bounds : sequence of (low, high), or scipy.optimize.Bounds
        The search space: one pair for each variable. A benchmark or a Problem has its own bounds.
    method : str, BlackWidow or function
        "bwo", "abwo" and "mbwo" follow the paper's text; with the suffix "-matlab", they follow
        the inventor's program. "mbwo-gauss" is MBWO with Gaussian mutation. The rivals are "ga",
        "bbo", "iwo", "random", SciPy's "de" and pycma's "cma". This "ga" is a real-coded genetic
        algorithm, and not the bit-string GA of lesson 13. A method can also be a function
        ``my_search(f, n, rng)`` that calls ``f(points)`` in a loop.
    population_size : int, optional
        The number of individuals, at least 4. By default it is 15 D for "de", 4 + 3 ln D (rounded
        down) for "cma", and 100 for every other method.
    max_iter : int, optional
        The number of generations. If neither limit is given, the paper's methods and "random"
        make the paper's 500 generations. A function, "de" and "cma" make 10,000 D evaluations.
    max_evals : int, optional
        The maximum number of evaluations. Schedules follow the fraction of the budget that is
        used. If both limits are given, they follow the larger fraction.
    rng : int or numpy.random.Generator, optional
        The same seed gives the same search.
    vectorized : bool
        If True, ``func`` takes an (n, D) array and returns n numbers, which is much faster.
    callback : callable, optional
        Called after each generation with an object that has ``x``, ``fun``, ``nfev`` and
        ``nit``. The callback stops the search by returning True or raising StopIteration.
    record : bool
        Keep every phase of every generation, as the search player needs.
    args : tuple
        Further arguments: ``func`` is called as ``func(x, *args)``. A list is unpacked too, so
        to pass one list, write ``args=([1, 2],)``.
    x0 : array_like, optional
        An initial guess. It is evaluated first, and replaces one of the random initial points.
    integrality : array_like of bool, optional
        True for each variable that must be an integer. It is rounded before ``func`` is called.

    Returns
    -------
    Result

    Raises
    ------
    ValueError, TypeError
        For bad input, if the budget ends with the initial population, if ``func`` never returns a
        finite number, or if the search's arrays would need more than 1 GiB.
    KeyboardInterrupt
        On Ctrl-C. The exception's ``best_so_far`` is the Result up to then, and its message shows
        the best point. Any error after the first generation also has ``best_so_far``.

    Examples
    --------
    >>> result = minimize(lambda x: (x[0] - 1) ** 2 + abs(x[1]), [(-5, 5), (-1, 9)], rng=0)
    >>> result.x.shape
    (2,)
    """
    problem = as_problem(func, bounds, vectorized, args, integrality)
    method, rng = find_method(method), check_rng(rng)
    if callback is not None and not callable(callback):
        raise TypeError(f"callback must be a function or None, not {callback!r}.")
    if max_iter is None and max_evals is None and not callable(method):
        max_iter = 500
    settings = check_settings(
        method, len(problem.bounds), population_size, max_iter, max_evals, record
    )
    search = Search(method, Objective(problem, rng, settings.max_evals, x0), settings, callback)
    result = search.run(rng)
    if result.fun == np.inf:
        raise ValueError(
            f"func returned nothing finite at any of {result.nfev} points, only NaN or "
            "infinity. Call func yourself at a point inside the bounds, and check the bounds."
        )
    return result


def evolve(method: Any, f: Objective, n: int, rng: Generator, search: "Search") -> None:
    """Run the loop that every population method shares. ``search`` records the progress."""
    population = method.start(f, n, rng)
    search.begin(population)
    while not search.over:
        t, T = search.settings.clock(search.nit + 1, f.nfev)
        try:
            generation = method.step(population, f, t, T, rng)
        except BudgetSpent as spent:  # keep the best of the points that were evaluated
            generation = elitist(population, spent.paid)
        search.add(generation)
        population = generation.after


def find_method(method: Any) -> Method:
    """Return the method that a name, an object or a function stands for."""
    if isinstance(method, BlackWidow | Rival):
        return method
    if not callable(method):
        return METHODS[check_name("method", method, METHODS)]
    if not accepts(method, 3):
        raise TypeError(
            f"The method {name_of(method)} must take three arguments, (f, n, rng): the function to "
            "minimize, the population size and a random generator. To use your own operator, "
            "write method=dataclasses.replace(bt.MBWO, mutate=my_mutation)."
        )
    return method


class Settings(NamedTuple):
    """The population size, the budget, and whether to record. At least one limit is a number."""

    population_size: int
    max_iter: int | None
    max_evals: int | None
    record: bool = False

    def clock(self, nit: int, nfev: int) -> tuple[int, int]:
        """Return the (t, T) for schedules, from whichever limit is further along."""
        _, max_iter, max_evals, _ = self
        if max_evals and (max_iter is None or nfev * max_iter > nit * max_evals):
            return nfev, max_evals
        return nit, max_iter or 1

    def check_start(self, cost: int) -> None:
        """Refuse a budget that the initial population would use up."""
        if self.max_evals is not None and self.max_evals <= cost:
            raise ValueError(
                f"max_evals={self.max_evals} leaves no search after the {cost} evaluations that "
                f"the initial population needs. Raise max_evals well above {cost}, or pass a "
                f"population_size below {self.population_size}."
            )


def check_settings(
    method: Method, dim: int, size: Any, max_iter: Any, max_evals: Any, record: bool = False
) -> Settings:
    """Fill in the defaults, and refuse settings that leave no search or do not fit in memory."""
    least = 5 if method is differential_evolution else 4
    n = own_size(method, dim) if size is None else check_count("population_size", size, least)
    if max_iter is not None:
        max_iter = check_count("max_iter", max_iter, 0)
    if max_evals is not None:
        max_evals = check_count("max_evals", max_evals, 1)
    elif max_iter is None:
        max_evals = EVALS_PER_VARIABLE * dim
    settings = Settings(n, max_iter, max_evals, record)

    start, batch = (n, n) if callable(method) else method.batch_sizes(n, dim)
    if method in METHODS.values() or not callable(method):  # only a call shows what a function does
        # A random search is a search from its first point.
        settings.check_start(start - 1 if isinstance(method, RandomSearch) else start)
    copies = 6.0  # of a batch, while a generation is made
    if record:  # a typical generation evaluates over half of the largest batch
        copies += min(np.inf if max_iter is None else max_iter, 2 * (max_evals or np.inf) / batch)
    check_memory(
        copies * (max(start, batch) + n) * (dim + 2),
        f"population_size={n} in {dim} dimensions",
        "Lower max_iter or max_evals, or leave out record=True." if record else "Lower the size.",
    )
    return settings


_HISTORY = {
    "generation": "int64",
    "nfev": "int64",
    "best": "float64",
    "median": "float64",
    "pc": "float64",
    "pm": "float64",
    "pairs": "int64",
    "fathers_saved": "int64",
}


class Search:
    """Takes each generation as it is made. ``over`` says why to stop, and is "" until then."""

    def __init__(
        self,
        method: Method,
        f: Objective,
        settings: Settings,
        callback: Callable[..., Any] | None = None,
    ) -> None:
        self.method, self.f, self.settings, self.callback = method, f, settings, callback
        self.population: Population | None = None
        self.nit, self.over = 0, ""
        self._history = array("d")
        self._generations: list[Generation] = []

    def run(self, rng: Generator) -> Result:
        """Carry out the search. Whatever cuts it short is given the best point so far."""
        method, f, n = self.method, self.f, self.settings.population_size
        # Linux hands freed memory back to the system unless a larger block has been freed before.
        # Freeing one now saves a third of a 30-D run's time. Elsewhere it is harmless.
        np.empty(min(2 * n * (len(f.low) + 1) ** 2, 4_000_000))
        try:
            if callable(method):
                run_function(method, self, rng)
            else:
                evolve(with_checks(method, self), f, n, rng, self)
        except BaseException as error:
            if f.best_fun < np.inf and (isinstance(error, KeyboardInterrupt) or self.nit > 0):
                vars(error)["best_so_far"] = self._result(f"Cut short by {name_of(error)}.")
                vars(error).setdefault("__notes__", []).append(
                    f"The best of the {f.nfev:,} points so far is x = {f.best_x.tolist()}, where "
                    f"fun = {f.best_fun!r}. The exception's `best_so_far` holds the whole result: "
                    "in a notebook, run `import sys; result = sys.last_value.best_so_far`."
                )
            raise
        return self._result(self.over or "The method returned.")

    def begin(self, population: Population) -> None:
        """Take the initial population."""
        self._log(population, np.nan, np.nan, 0, 0)

    def add(self, generation: Generation) -> None:
        """Take the next generation."""
        self.nit += 1
        pairs = len(generation.fathers)
        saved = np.count_nonzero(generation.lives[generation.fathers]) if pairs else 0
        self._log(generation.after, generation.pc, generation.pm, pairs, saved)
        if self.settings.record:
            self._generations.append(generation)
        if self.callback is not None and self._asks_to_stop(self.callback):
            self.over = "The callback asked to stop."

    def _log(self, population: Population, pc: float, pm: float, pairs: int, saved: Any) -> None:
        f, fitness = self.f, population.fitness
        n = len(fitness)
        median = fitness.item((n - 1) // 2) / 2 + fitness.item(n // 2) / 2  # fitness is sorted
        # A function shows us only the points that it tries, and not its population.
        best = f.best_fun if callable(self.method) else fitness.item(0)
        self._history.fromlist([self.nit, f.nfev, best, median, pc, pm, pairs, saved, f.best_fun])
        self.population = population
        if f.nfev == self.settings.max_evals:
            self.over = f"Reached max_evals={f.nfev}."
        elif self.nit == self.settings.max_iter:
            self.over = f"Reached max_iter={self.nit}."

    def _best_x(self) -> ndarray:
        """Return the best point ever evaluated. Of equals, the population's leader wins."""
        if self.population is not None and self.population.fitness[0] == self.f.best_fun:
            return self.population.points[0].copy()
        return self.f.best_x.copy()

    def _asks_to_stop(self, callback: Callable[..., Any]) -> bool:
        f = self.f
        try:
            stop = callback(
                SimpleNamespace(x=self._best_x(), fun=f.best_fun, nfev=f.nfev, nit=self.nit)
            )
        except StopIteration:
            return True
        if not isinstance(stop, bool | np.bool_ | None):
            raise TypeError(
                f"The callback returned {stop!r:.60}. Return None to continue, and True to stop."
            )
        return bool(stop)

    def _result(self, message: str) -> Result:
        table = np.array(self._history).reshape(-1, len(_HISTORY) + 1)  # the last: best so far
        history = {name: table[:, i].astype(_HISTORY[name]) for i, name in enumerate(_HISTORY)}
        return Result(
            x=self._best_x(),
            fun=self.f.best_fun,
            nfev=self.f.nfev,
            nit=self.nit,
            message=message,
            history=as_table(history),
            bounds=self.f.bounds,
            generations=tuple(self._generations),
            curve=table[:, [1, -1]],  # nfev, and the best so far
            spiders=isinstance(self.method, BlackWidow),
        )
