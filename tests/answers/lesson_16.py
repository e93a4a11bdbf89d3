"""Answers to the exercises of lesson 16."""

import math

import numpy as np


def tabu_by_loop(values, is_tabu, best):
    allowed = [i for i in range(len(values)) if not is_tabu[i] or values[i] < best]
    return min(allowed, key=lambda i: values[i])


def with_chance(chance):
    return lambda d, t, rng: d <= 0 or (t > 0 and rng.random() < chance(d, t))


RIGHT = {
    "accept": [
        lambda d, t, rng: d <= rng.exponential(t),
        with_chance(lambda d, t: math.e ** (-d / t)),
    ],
    "tabu_move": [
        tabu_by_loop,
        lambda v, tabu, best: np.lexsort([v, tabu & (v >= best)])[0],
    ],
    "level_bound": [
        lambda n: math.e * n * (1 / np.arange(1, n + 1)).sum(),
        lambda n: sum(1 / (i / (math.e * n)) for i in range(n, 0, -1)),
    ],
}

WRONG = {
    "accept": {
        "must accept 100%": lambda d, t, rng: d < 0,
        "wrong way round": with_chance(lambda d, t: 1 - math.exp(-d / t)),
        "multiplied by": with_chance(lambda d, t: math.exp(-d * t)),
        "not divided": with_chance(lambda d, t: math.exp(-d)),
        "minus sign": with_chance(lambda d, t: math.exp(d / t)),
        "ZeroDivisionError": lambda d, t, rng: d <= 0 or rng.random() < math.exp(-d / t),
    },
    "tabu_move": {
        "lowest value among": lambda v, tabu, best: (
            (v < best).argmax() if (v < best).any() else tabu_by_loop(v, tabu, best)
        ),
        "ignores which": lambda v, tabu, best: v.argmin(),
        "never allows": lambda v, tabu, best: np.where(tabu, np.inf, v).argmin(),
        "only equals": lambda v, tabu, best: np.where(tabu & (v > best), np.inf, v).argmin(),
        "allowed moves only": lambda v, tabu, best: v[~tabu | (v < best)].argmin(),
    },
    "level_bound": {
        "leaves out the level": lambda n: sum(math.e * n / i for i in range(1, n)),
        "adds the probabilities": lambda n: sum(i / (math.e * n) for i in range(1, n + 1)),
        "only approximates": lambda n: math.e * n * math.log(n),
    },
}
