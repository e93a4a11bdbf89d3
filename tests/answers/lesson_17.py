"""Answers to the exercises of lesson 17."""

import numpy as np


def dominance_by_rows(values):
    return [((row <= values).all(axis=1) & (row != values).any(axis=1)).tolist() for row in values]


def dominance_in_integers(values):
    no_worse = (values[:, None] <= values).all(axis=2)
    return 1 * (no_worse & ~no_worse.T)


def crowding_in_lists(values, scaled=True, end=float("inf"), back=True):
    distances = [0.0] * len(values)
    for column in values.T.tolist():
        order = sorted(range(len(column)), key=column.__getitem__)
        spread = max(column) - min(column) if scaled else 1
        for k, row in enumerate(order):
            inner = 0 < k < len(order) - 1
            gap = (column[order[k + 1]] - column[order[k - 1]]) / spread if inner else end
            distances[row if back else k] += gap
    return distances


def crowding_by_padding(values):
    scaled = (values - values.min(axis=0)) / np.ptp(values, axis=0)
    padded = np.pad(np.sort(scaled, axis=0), [(1, 1), (0, 0)], constant_values=(-np.inf, np.inf))
    places = scaled.argsort(axis=0).argsort(axis=0)
    return np.take_along_axis(padded[2:] - padded[:-2], places, axis=0).sum(axis=1)


def nsga2_in_lists(points, values, f, fitness, rng, vary):
    n = len(points)
    first, second = rng.permutation(n), rng.permutation(n)
    children = vary([points[min(pair)] for pair in zip(first, second, strict=True)], rng)
    points, values = [*points, *children], [*values, *f(children)]
    best = sorted(range(2 * n), key=fitness(np.array(values)).__getitem__)[:n]
    return [[points[i] for i in best], [values[i] for i in best]]


def nsga2_with(pick=np.min, k=2, keep=lambda scores, n: scores.argsort()[:n], slip=""):
    def generation(points, values, f, fitness, rng, vary):
        n = len(points)
        winners = pick(rng.integers(n, size=(n, k)), axis=1)
        children = vary(winners if slip == "rows" else points[winners], rng)
        pool = np.concatenate([children, points])
        known = f(pool) if slip == "again" else np.concatenate([f(children), values])
        best = keep(fitness(known), n)
        return pool[best], values if slip == "old values" else known[best]

    return generation


RIGHT = {
    "dominance": [dominance_by_rows, dominance_in_integers],
    "crowding_distance": [crowding_in_lists, crowding_by_padding],
    "best_first": [
        lambda fronts, distances: np.argsort(fronts + 1 / (2 + distances)),
        lambda fronts, distances: np.lexsort((-distances, fronts)),
    ],
    "nsga2": [nsga2_in_lists, nsga2_with()],
}

WRONG = {
    "dominance": {
        "j dominates i": lambda v: dominance_in_integers(-v),
        "dominate itself": lambda v: (v[:, None] <= v).all(axis=2),
        "A tie in some": lambda v: (v[:, None] < v).all(axis=2),
        "asks only whether": lambda v: (v[:, None] < v).any(axis=2),
        "first two columns": lambda v: dominance_by_rows(v[:, :2]),
        "each pair of designs": lambda v: dominance_in_integers(v).any(axis=0),
    },
    "crowding_distance": {
        "does not divide": lambda v: crowding_in_lists(v, scaled=False),
        "nothing for the two ends": lambda v: crowding_in_lists(v, end=0),
        "in sorted order": lambda v: crowding_in_lists(v, back=False),
        "the mean": lambda v: crowding_by_padding(v) / v.shape[1],
        "only the last": lambda v: crowding_by_padding(v[:, -1:]),
    },
    "best_first": {
        "prefers a small": lambda fronts, distances: np.argsort(fronts - 1 / (2 + distances)),
        "ignores the distances": lambda f, distances: sorted(range(len(f)), key=f.__getitem__),
        "last front first": lambda fronts, distances: np.lexsort((distances, fronts))[::-1],
        "before the fronts": lambda fronts, distances: np.lexsort((fronts, -distances)),
        "place of each row": lambda fronts, distances: np.lexsort((-distances, fronts)).argsort(),
    },
    "nsga2": {
        "higher row number wins": nsga2_with(pick=np.max),
        "without a tournament": nsga2_with(k=1),
        "more than two entrants": nsga2_with(k=3),
        "maximizing": nsga2_with(keep=lambda scores, n: (-scores).argsort()[:n]),
        "only the children": nsga2_with(keep=lambda scores, n: scores[:n].argsort()),
        "all 2n": nsga2_with(keep=lambda scores, n: scores.argsort()),
        "parents themselves": nsga2_with(slip="rows"),
        "already known": nsga2_with(slip="again"),
        "same rows of both": nsga2_with(slip="old values"),
    },
}
