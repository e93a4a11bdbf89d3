"""Running a learner's own method or operator, so that an error names the one at fault."""

import inspect
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from . import operators as op
from .arguments import accepts, check_rates, name_of, warn
from .arrays import as_array, inside, read_only
from .black_widow import BlackWidow, Generation
from .problem import BudgetSpent, Objective, Population

if TYPE_CHECKING:
    from .optimize import Search

Operator = Callable[..., Any]


def run_function(method: Callable[..., Any], search: "Search", rng: Generator) -> None:
    """Run ``my_search(f, n, rng)`` until the budget, the callback or the method itself ends it."""
    f = CountedFunction(search, name_of(method))
    try:
        with suppress(SearchOver):
            method(f, search.settings.population_size, rng)
    except Exception as error:
        if f.failure and error.__cause__:  # SciPy wraps f's error in one of its own
            raise f.failure from None
        raise
    if search.population is None:
        raise f.failure or ValueError(
            f"The method {name_of(method)} returned without evaluating a point. It must call "
            "f(points), in an ordinary function with no `yield`."
        )


class SearchOver(BaseException):
    """Ends a method's loop. Like Ctrl-C, it passes through ``except Exception``."""


class CountedFunction:
    """The ``f`` that a plain function is given. Each call is a generation of the search.

    A hill climber calls ``f`` for every point, so each NumPy call on this path costs time.
    """

    def __init__(self, search: "Search", name: str) -> None:
        self._search, self._f, self._name = search, search.f, name
        self.low, self.high = read_only(search.f.low), read_only(search.f.high)
        self.x0 = None if search.f.x0 is None else search.f.x0.copy()
        self._left = f"The method {name} left the search space"
        self._refusals = 0
        self.failure: Exception | None = None

    @property
    def progress(self) -> float:
        """The fraction of the budget that is used, from 0 to 1."""
        t, T = self._search.settings.clock(self._search.nit, self._f.nfev)
        return t / T

    def __call__(self, points: Any) -> Any:
        """Return m values for an (m, D) array, or a number for one point. NaN becomes infinity."""
        if self._search.over:
            self._stop()
        try:
            array = self._read(points)
            batch = array.reshape(-1, len(self._f.low))
            values = self._generation(batch) if len(batch) > 0 else np.empty(0)
        except Exception as error:
            self.failure = error
            raise
        return values.copy() if array.ndim == 2 else values.item()

    def _read(self, points: Any) -> ndarray:
        low, high = self._f.low, self._f.high
        try:
            array = as_array(points).astype(float, copy=False)
        except (TypeError, ValueError):
            given = f"{points!r:.80}"
        else:
            if array.ndim <= 2 and (array.shape[-1] if array.ndim else 1) == len(low):
                fix = "np.clip(points, f.low, f.high) keeps points within the bounds."
                return inside(array, low, high, self._left, fix)
            given = f"shape {array.shape}"
        raise ValueError(
            f"The method {self._name} gave f {given}. f takes m points as an (m, {len(low)}) "
            f"array, or one point of shape ({len(low)},)."
        )

    def _generation(self, batch: ndarray) -> ndarray:
        """Evaluate a batch, tell the search, and return the values."""
        search, f, before = self._search, self._f, self._search.population
        points = batch
        if before is None:
            search.settings.check_start(min(search.settings.population_size, len(batch)))
            if f.x0 is not None and not np.array_equal(batch[0], f.x0):
                # x0 cannot replace a point here: the method would believe in a wrong value.
                points = np.vstack([f.x0, batch])
        try:
            newborn = f.evaluate(points)
        except BudgetSpent as spent:
            newborn = spent.paid

        count = len(newborn.points)
        after = newborn.best(count) if count > 1 else newborn
        if before is None:
            search.begin(after)
        else:
            lives = np.zeros(len(before.points) + count, dtype=bool)
            lives[len(before.points) :] = True  # the new points replace all the old ones
            search.add(Generation(before, newborn, lives, after))
        if count < len(points):
            self._stop()
        return newborn.fitness[-len(batch) :]  # without the value of an added x0

    def _stop(self) -> None:
        self._refusals += 1
        if self._refusals == 2:
            warn(
                f"The method {self._name} caught the exception that ends its search, and may never "
                "stop. Write `except Exception:` in place of a bare `except:`."
            )
        raise SearchOver


ARGUMENTS = {
    "initialize": ("n", "low", "high", "rng"),
    "opposite": ("spiders", "low", "high"),
    "rates": ("t", "T"),
    "count_maters": ("n", "pc"),
    "pair_up": ("n_maters", "rng"),
    "procreate": ("mothers", "fathers", "brood", "rng"),
    "father_lives": ("father_fitness", "child_fitness"),
    "cannibalize": ("family_fitness", "cr"),
    "mutate": ("spiders", "low", "high", "rng"),
    "select": ("fitness", "n"),
}


class State(NamedTuple):
    """What an operator with a parameter named ``state`` can see. Its arrays are read-only.

    Attributes
    ----------
    low, high : ndarray
        The bounds of the search space.
    t, T : int
        The fraction ``t / T`` of the budget is used. During initialization, ``t`` is 0.
    points, fitness : ndarray
        The population when this generation began, fittest first. Empty during initialization.
    """

    low: ndarray
    high: ndarray
    t: int
    T: int
    points: ndarray
    fitness: ndarray


def with_checks(method: Any, search: "Search") -> Any:
    """Return the method, with checks around any operator that is not the package's own."""
    if not isinstance(method, BlackWidow):
        return method
    parts = {role: getattr(method, role) for role in ARGUMENTS}
    own = {
        role: part
        for role, part in parts.items()
        if callable(part) and part not in _OURS.get(role, [getattr(op, role, None)])
    }
    return CheckedMethod(method, own, search) if own else method


_OURS: dict[str, list[Any]] = {  # in any other role, the package's operator has the role's name
    "rates": [op.adaptive_rates, op.linear_rates, op.printed_rates],
    "father_lives": [op.eat_father, op.save_father],
    "cannibalize": [op.cannibalize, op.cannibalize_matlab],
    "mutate": [op.swap, op.gaussian_step],
}


class CheckedMethod:
    """A method whose own operators are checked, and shown the ``state`` if they ask for it."""

    def __init__(self, method: BlackWidow, own: dict[str, Operator], search: "Search") -> None:
        self._low, self._high = read_only(search.f.low), read_only(search.f.high)
        nobody = Population(np.empty((0, len(self._low))), np.empty(0))
        self._now = (*search.settings.clock(0, 0), nobody)
        parts: dict[str, Any] = {role: self._wrap(role, part) for role, part in own.items()}
        self._method = replace(method, **parts)

    # A learner's `select` may return its rows in any order, so both of these sort them.
    def start(self, f: Objective, n: int, rng: Generator) -> Population:
        population = self._method.start(f, n, rng)
        return population.best(len(population.points))

    def step(self, old: Population, f: Objective, t: int, T: int, rng: Generator) -> Generation:
        self._now = t, T, old
        generation = self._method.step(old, f, t, T, rng)
        generation.after = generation.after.best(len(generation.after.points))
        return generation

    def _state(self) -> State:
        t, T, (points, fitness) = self._now
        return State(self._low, self._high, t, T, read_only(points), read_only(fitness))

    def _wrap(self, role: str, operator: Operator) -> Operator:
        label = f"{role}={name_of(operator)}"
        call = passing_state(role, operator, self._state)

        def run(*args: Any) -> Any:
            if role == "mutate" and len(args[0]) == 0:
                return args[0]  # Pm = 0: the learner's operator need not handle this
            try:
                answer = call(*(arg.copy() if isinstance(arg, ndarray) else arg for arg in args))
            except Exception as error:
                error.add_note(f"This came from the operator {label}. {_usage(role)}")
                raise
            try:
                return _check_answer(role, answer, args, self._low, self._high)
            except (TypeError, ValueError) as error:
                raise type(error)(f"The operator {label} failed: {error}") from None

        return run


def _usage(role: str) -> str:
    return f"It is given ({', '.join(ARGUMENTS[role])}), and `state` if it has that parameter too."


def passing_state(role: str, operator: Operator, state: Callable[[], State]) -> Operator:
    """Return the operator as a function of its role's usual arguments."""
    count = len(ARGUMENTS[role])
    try:
        parameters = inspect.signature(operator).parameters
    except (TypeError, ValueError):  # a compiled function need not say what it takes
        return operator
    wanted = parameters.get("state")
    # A parameter that has a default of its own is the learner's, and only shares the name.
    if wanted is not None and (wanted.default is wanted.empty or wanted.default is None):
        if accepts(operator, count, "state"):  # it follows the usual arguments
            return lambda *args: operator(*args, state=state())
        if not accepts(operator, count) and accepts(operator, count + 1):  # it is among them
            i = list(parameters).index("state")
            return lambda *args: operator(*args[:i], state(), *args[i:])
    if not accepts(operator, count):
        takes = f"{role}={name_of(operator)} takes ({', '.join(parameters)})"
        raise TypeError(f"The operator {takes}. {_usage(role)}")
    return operator


def _check_answer(role: str, answer: Any, args: Any, low: ndarray, high: ndarray) -> Any:
    if answer is None:
        raise TypeError("it returned None. Is its `return` missing?")
    clip = "np.clip(points, low, high) keeps points within the bounds."
    match role:
        case "rates":
            return check_rates(answer)
        case "count_maters":
            return _even(answer, args[0])
        case "pair_up":
            return tuple(_rows(answer, (2, args[0] // 2), args[0]))
        case "select":
            return _rows(answer, (args[1],), len(args[0]))
        case "father_lives" | "cannibalize":
            return _mask(answer, args[0].shape)
        case "initialize":
            shape: tuple[int, ...] = (args[0], len(low))
        case "procreate":
            shape = (len(args[0]), args[2], len(low))
            clip = "Add a parameter `state`, and return np.clip(children, state.low, state.high)."
        case _:
            shape = args[0].shape
    return inside(_shaped(answer, shape).astype(float), low, high, "it left the search space", clip)


def _shaped(answer: Any, shape: tuple[int, ...]) -> ndarray:
    array = as_array(answer)
    if array.shape != shape:
        raise ValueError(f"it returned shape {array.shape}, and must return shape {shape}.")
    return array


def _even(answer: Any, most: int) -> int:
    if _shaped(answer, ()).item() not in range(2, most + 1, 2):
        raise ValueError(f"it returned {answer}, and must return an even number from 2 to {most}.")
    return int(answer)


def _mask(answer: Any, shape: tuple[int, ...]) -> ndarray:
    array = _shaped(answer, shape)
    if not np.isin(array, [0, 1]).all():
        raise TypeError("it must return True or False for each spider.")
    return array.astype(bool)


def _rows(answer: Any, shape: tuple[int, ...], limit: int) -> ndarray:
    array = _shaped(answer, shape)
    if array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= limit:
        raise ValueError(f"it must return integer row numbers from 0 to {limit - 1}.")
    return array
