"""The kinds of variable, and the constraints, that ``design`` and ``trade_off`` share.

A search works on points whose coordinates u run from 0 to 1. Each kind of variable decodes one u.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from .runs import one_number

Kind = Callable[[float], Any]
Rules = Callable[..., dict[str, Any]] | None
Design = dict[str, Any]

SAMPLE = 20  # random designs, from which each constraint's typical size is measured


def real(low: float, high: float) -> Kind:
    """A real number from ``low`` to ``high``."""
    if not -np.inf < low <= high < np.inf:
        raise ValueError(f"Give finite bounds, with the lower one first, and not {low} and {high}.")
    return lambda u: min(low + u * (high - low), float(high))


def log_real(low: float, high: float) -> Kind:
    """A positive number, for which every order of magnitude gets the same attention."""
    if not 0 < low <= high < np.inf:
        raise ValueError(f"A logarithmic scale needs 0 < low <= high, and not {low} and {high}.")
    return lambda u: min(low * (high / low) ** u, float(high))


def integer(low: int, high: int) -> Kind:
    """An integer from ``low`` to ``high``, both included."""
    if low % 1 != 0 or high % 1 != 0 or low > high:
        raise ValueError(f"Give two integers, with the lower one first, and not {low} and {high}.")
    return lambda u: int(min(low + u * (high - low + 1) // 1, high))


def choice(options: Iterable[Any]) -> Kind:
    """One of these options."""
    if isinstance(options, str | set) or not (listed := list(options)):
        raise ValueError('Give a list of the options, such as choice(["steel", "brass"]).')
    position = integer(0, len(listed) - 1)
    return lambda u: listed[position(u)]


class Checked(NamedTuple):
    """How far a design is from satisfying the constraints, in units of their typical sizes."""

    violation: float  # the sum of all g above the tolerance
    gap: float  # the sum of all |h|
    values: dict[str, float]  # by names such as "g: stress"


class Space:
    """The variables and the constraints of a problem: each g <= 0, and each h = 0.

    ``tolerance`` allows for rounding errors in g. It is a fraction of each constraint's typical
    size, so the units of a constraint make no difference.
    """

    def __init__(
        self, variables: dict[str, Kind], g: Rules, h: Rules, tolerance: float, rng: Generator
    ) -> None:
        if not (
            isinstance(variables, dict) and variables and all(map(callable, variables.values()))
        ):
            raise TypeError(
                "Give a dict of variables: real(…), log_real(…), integer(…) or choice(…)."
            )
        if not tolerance >= 0:
            raise ValueError(f"Give a tolerance that is not negative, and not {tolerance}.")
        self.variables, self.dim, self.tolerance = variables, len(variables), tolerance
        self.rules = {letter: rules for letter, rules in [("g", g), ("h", h)] if rules}
        self.error = ""  # why some designs are not defined
        self.sizes: dict[str, float] = {}
        if self.rules:
            print(f"To measure the constraints, {SAMPLE} random designs are checked first.")
            sample = [self.check(self.decode(u)).values for u in rng.random((SAMPLE, self.dim))]
            for name in {name for values in sample for name in values}:
                sizes = [abs(values[name]) for values in sample if values.get(name)]
                self.sizes[name] = float(np.median(sizes)) if sizes else 1

    @property
    def has_equalities(self) -> bool:
        """Whether any h was given. A function that returns {} gives none."""
        return any(name.startswith("h") for name in self.sizes)

    def decode(self, point: ndarray) -> Design:
        """Return the design that a point stands for."""
        kinds = zip(self.variables.items(), point.tolist(), strict=True)
        return {name: kind(u) for (name, kind), u in kinds}

    def check(self, design: Design) -> Checked:
        """Evaluate the constraints. Where one is not defined, the violation is infinite."""
        values: dict[str, float] = {}
        for letter, rules in self.rules.items():
            own = self.numbers(rules, design, "constraints", '{"size": 4 - x} for x >= 4')
            if own is None:
                return Checked(np.inf, np.inf, {})
            values |= {f"{letter}: {name}": value for name, value in own.items()}
        return self.measure(values)

    def measure(self, values: dict[str, float]) -> Checked:
        """Add up these values of the constraints."""
        violation = gap = 0.0
        for name, value in values.items():
            relative = value / self.sizes.get(name, 1)
            if name.startswith("g"):
                violation += max(relative - self.tolerance, 0)
            else:
                gap += abs(relative)
        return Checked(violation, gap, values)

    def numbers(
        self, function: Callable[..., Any], design: Design, what: str, example: str
    ) -> dict[str, float] | None:
        """Return a function's dict of numbers for a design, or None where it is not defined."""
        try:
            returned = function(**design)
        except (ArithmeticError, ValueError) as error:
            self.error = str(error)
            return None
        if not isinstance(returned, dict):
            raise TypeError(f"Return the {what} as a dict, such as {example}.")
        values = {name: one_number(x, f"In the {what}, {name!r}") for name, x in returned.items()}
        if not all(map(math.isfinite, values.values())):
            self.error = "a value is NaN, infinite or complex"
            return None
        return values

    def notes(self) -> list[str]:
        """Say if any design was not defined."""
        words = f"Some designs count as infeasible, because of the error: {self.error}."
        return [words] if self.error else []


def de_trials(points: ndarray, rng: Generator) -> ndarray:
    """Return a trial for each point by differential evolution, DE/rand/1/bin (lesson 12)."""
    n, dim = points.shape
    a, b, c = points[[rng.choice(n, 3, replace=False) for _ in range(n)]].swapaxes(0, 1)
    mutants = a + rng.uniform(0.5, 1, (n, 1)) * (b - c)
    from_mutant = rng.random((n, dim)) < 0.9
    from_mutant[np.arange(n), rng.integers(dim, size=n)] = True
    trials = np.where(from_mutant, mutants, points)
    # A coordinate that would cross a bound moves halfway to that bound.
    return np.where(trials < 0, points / 2, np.where(trials > 1, (points + 1) / 2, trials))
