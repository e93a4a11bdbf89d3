"""Methods as a learner would write them: plain functions that import nothing from the package."""

import numpy as np
from scipy import optimize


def pso(f, n, rng):
    x = rng.uniform(f.low, f.high, (n, len(f.low)))
    velocity = np.zeros_like(x)
    best, best_value = x.copy(), f(x)
    while True:
        own, social = rng.random((2, *x.shape))
        pull = own * (best - x) + social * (best[best_value.argmin()] - x)
        velocity = (0.9 - 0.5 * f.progress) * velocity + 1.5 * pull
        x = np.clip(x + velocity, f.low, f.high)
        value = f(x)
        better = value < best_value
        best[better], best_value[better] = x[better], value[better]


def annealing(f, n, rng):
    optimize.dual_annealing(f, optimize.Bounds(f.low, f.high), seed=rng)


def simplex(f, n, rng):
    box = optimize.Bounds(f.low, f.high)
    optimize.minimize(f, rng.uniform(f.low, f.high), method="Nelder-Mead", bounds=box)
