"""A 2-D function sampled on a grid, and shaded so that its low places show."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy import ndarray

from ..engine.objective import Objective

SHADES = 12


def as_objective(func: Callable[..., Any], bounds: Any, vectorized: bool) -> Objective:
    """Wrap a function for drawing, or refuse it if it cannot be drawn as a map."""
    f = Objective(func, bounds, vectorized, np.random.default_rng(0))
    if np.count_nonzero(f.high > f.low) != 2 or len(f.low) != 2:
        raise ValueError(
            f"A map needs exactly two variables that can both move, and this has {len(f.low)}. "
            "Use dim=2, or plot result.history instead."
        )
    return f


def grid(low: ndarray, high: ndarray, size: int) -> Sequence[ndarray]:
    """Return x1 and x2 at each point of a square grid, a row for each x2."""
    return np.meshgrid(*np.linspace(low, high, size).T)


def sample(f: Objective, low: ndarray, high: ndarray, size: int) -> ndarray:
    """Return values on a grid, a row for each x2. A slow one-point function gets fewer."""
    size = size if f.vectorized else size // 3
    x1, x2 = grid(low, high, size)
    return f.evaluate(np.column_stack([x1.ravel(), x2.ravel()])).fitness.reshape(size, size)


def levels(values: ndarray) -> ndarray:
    """Return the values at which the shade changes. They lie closest together at the low end."""
    finite = values[np.isfinite(values)]
    steps = np.unique(np.quantile(finite, np.linspace(0, 1, SHADES + 1) ** 2) if finite.size else 0)
    return steps if len(steps) > 1 else steps + np.array([0, 1 + abs(steps[0])])


def shade(values: ndarray) -> ndarray:
    """Return a number from 0 (lowest) to 1 (highest) for each value."""
    inner = levels(values)[1:-1]
    return np.searchsorted(inner, values) / max(1, len(inner))
