"""A few numbers that show how a problem or a method behaves, so that a change can be noticed."""

import warnings
from typing import Any

import numpy as np
from numpy import ndarray

from ..engine.budget import Budget
from ..engine.interface import Method
from ..engine.objective import Objective
from ..optimize import minimize
from .entries import Problem

GENERATIONS = 25
STANDARD_BOX = [[-1.0 - i, 2.0 + i] for i in range(10)]
STANDARD_SIZE = 100, Budget(GENERATIONS, 10_000)


def fixed_points(bounds: Any) -> ndarray:
    """Return eight points of a box: near two opposite corners, and six spread between."""
    low, high = np.transpose(bounds)
    steps = np.sqrt(np.arange(len(low)) * 7.3 + 2.1)  # no two variables move alike
    spread = (0.37 + np.arange(1, 7)[:, None] * steps) % 1
    shares = np.vstack([0.02 * spread[0], 1 - 0.02 * spread[1], spread])
    return np.clip(low + shares * (high - low), low, high)


def values_at(problem: Problem, points: ndarray, vectorized: bool, seed: int = 0) -> ndarray:
    """Return the problem's values. A noisy benchmark draws its noise from ``seed``."""
    f = Objective(problem.func, problem.bounds, vectorized, np.random.default_rng(seed))
    return f.evaluate(points).fitness


def tiny_search(method: Any, bounds: Any, n: int, budget: Budget) -> ndarray:
    """Return three numbers that sum up a short, seeded search. The user's problem is not called.

    They are NaN for a method that works only on its own problem.
    """
    low, high = np.transpose(bounds)
    width = np.where(high > low, high - low, 1)
    weights = np.sqrt(np.arange(len(low)) + 2.0)
    total = 0.0

    def ripples(points: ndarray) -> ndarray:
        nonlocal total
        z = (points - low) / width - (0.2 + 0.6 * (weights % 1))
        total += float((z * z * weights).sum())
        hills = np.abs((5 * z + 0.5) % 1 - 0.5).sum(axis=1)
        # Rounded, so that the last digit, which depends on the processor, decides no ranking.
        return np.round((z * z).sum(axis=1) + np.abs(z.sum(axis=1)) + 0.3 * hills, 6)

    max_iter, max_evals = budget
    if isinstance(method, Method):
        max_iter = min(GENERATIONS, GENERATIONS if max_iter is None else max_iter)
    else:  # a plain function may try one point at a time
        max_evals = min(GENERATIONS * max(n, 20), max_evals or GENERATIONS * max(n, 20))
    options: dict[str, Any] = {"max_iter": max_iter, "max_evals": max_evals, "vectorized": True}
    options["record"] = n * len(low) <= 10_000
    try:
        with warnings.catch_warnings(action="ignore"):
            result = minimize(ripples, bounds, method=method, population_size=n, rng=0, **options)
    except Exception:  # if that is a real fault, the first run will report it
        return np.full(3, np.nan)
    survivors = sum(np.count_nonzero(generation.lives) for generation in result.generations)
    rates = np.nansum(result.history[["pc", "pm"]].to_numpy())
    return np.array([result.nfev + 1e-3 * survivors, total, rates])


def agree(now: ndarray, then: ndarray, slack: float = 0) -> ndarray:
    """Say which values are the same, but for rounding."""
    return np.isclose(now, then, rtol=1e-11, atol=slack, equal_nan=True)
