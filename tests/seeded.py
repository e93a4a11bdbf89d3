"""Seeded searches, experiments and statistics, with every setting given.

``data/seeded.json`` is this script's output at version 0.2. It is never made again.
"""

import json
from dataclasses import replace

import numpy as np
from own_methods import pso

import bwo_teach as bt

METHODS = ["bwo", "abwo", "mbwo", "mbwo-gauss", "ga", "bbo", "iwo", "random"]
METHODS += ["bwo-matlab", "abwo-matlab", "mbwo-matlab"]
OVEN = [(150, 250), (10, 60), (3, 3), (-1, 1)]


def oven(x):
    return ((x - [212, 35, 3, 0.2]) ** 2).sum()


def flip(state, low, high, rng):  # `state` is this operator's own name for the spiders
    return low + high - state


def towards_the_best(spiders, low, high, rng, state):
    return spiders + rng.random() * state.t / state.T * (state.points[0] - spiders)


def searches():
    """Return short searches, so that a last digit on another processor cannot change their path."""
    get = bt.benchmarks.get
    problems = {
        "F1": {"func": get("F1"), "max_iter": 12},
        "F3 moved": {"func": get("F3", 5).shifted(rng=1).rotated(rng=2), "max_evals": 777},
        "F14": {"func": get("F14", 3), "max_iter": 6, "max_evals": 300},
        "oven": {"func": oven, "bounds": OVEN, "max_iter": 8},
        "terraces": {"func": lambda x: np.floor(x).sum(), "bounds": [(0, 4)] * 2, "max_iter": 9},
        "options": {
            "func": lambda x, scale: scale * oven(x),
            "bounds": OVEN,
            "max_evals": 333,
            "args": (2,),
            "x0": [200, 30, 3, 0],
            "integrality": [False, True, False, False],
        },
    }
    methods = {name: name for name in METHODS} | {
        "function": pso,
        "state": replace(bt.MBWO, mutate=towards_the_best),
        "few": replace(bt.MBWO, rates=(0.2, 0.05), cr=0, brood=3),
        "own": replace(bt.BWO, mutate=flip, rates=bt.operators.printed_rates),
        "wasteful": replace(bt.BWO, select=lambda fitness, n: fitness.argsort(kind="stable")[-n:]),
    }
    return {
        f"{label} on {name}": problem | {"method": method, "population_size": 20, "rng": 3}
        for label, method in methods.items()
        for name, problem in problems.items()
    }


def outcome(options):
    result = bt.minimize(**options, record=True)
    history, last = result.history.fillna(-1), result.generations[-1]
    return {
        "best": [*result.x, result.fun],
        "counts": [result.nfev, result.nit, int(last.lives.sum()), len(last.children.points)],
        "history": [*history.iloc[-1], *history.sum()],
        "last": [*last.after.points.mean(axis=0), *last.mothers[:3], *last.originals[:3]],
        "text": [result.message, *history.columns],
    }


def experiment(**budget):
    problems = {"F1": "F1", "noisy": bt.benchmarks.get("F14", 3), "oven": (oven, OVEN)}
    runs = bt.compare(["mbwo", "de"], problems, runs=2, population_size=10, rng=5, **budget)
    return runs.loc[:, :"x"].fillna(-1).to_dict("list")


def rotation():
    f = bt.benchmarks.get("F4", 4)
    return [*f.rotated(rng=0)(np.eye(4)), *f.rotated(rng=1).rotated(rng=2)(np.eye(4))]


def statistics():
    """Return what no choice between an exact and an approximate p-value can change."""
    problems = ["F1", "F3", "F4", "F6", "F7", "F8"]
    options = {"runs": 8, "population_size": 10, "max_evals": 300, "rng": 5, "curves": True}
    runs = bt.compare(["mbwo", "ga", pso], problems, **options)
    duels = bt.stats.duels(runs, "mbwo")
    return [
        *bt.stats.summary(runs).iloc[:3, 1:].to_numpy().ravel(),
        *duels[["A", "low", "high", "p"]].to_numpy().ravel(),
        *bt.stats.overall(runs, "mbwo")[["won", "tied", "lost"]].to_numpy().ravel(),
        *bt.stats.friedman(runs)[0],
    ]


def observed():
    """Return all of the above as JSON."""
    seen = {
        "searches": {label: outcome(options) for label, options in searches().items()},
        "experiments": [experiment(max_iter=5), experiment(max_evals=205)],
        "rotation": rotation(),
        "statistics": statistics(),
    }
    return json.dumps(seen, default=lambda numbers: numbers.tolist())


if __name__ == "__main__":
    print(observed())
