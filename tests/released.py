"""What a program written against version 0.1.0 can observe.

``data/released_0_1.json`` is this file's output under that version. It is never made again.
"""

import inspect
import json
from dataclasses import replace
from importlib import import_module

import numpy as np

import bwo_teach as bt

MODULES = ["", ".operators", ".benchmarks", ".black_widow", ".optimize", ".experiments", ".viz"]
MODULES += [".exercises", ".coursework", ".paper", ".tables"]
METHODS = ["bwo", "abwo", "mbwo", "mbwo-gauss", "ga", "bbo", "iwo", "random"]
OVEN = [(150, 250), (10, 60), (3, 3), (-1, 1)]


def parameters(thing):
    """Return each parameter's name, kind and default, or None for a thing that is not called."""
    if not callable(thing):
        return None
    return [
        [p.name, p.kind.name, getattr(p.default, "__name__", repr(p.default))]
        for p in inspect.signature(thing).parameters.values()
    ]


def oven(x):
    return ((x - [212, 35, 3, 0.2]) ** 2).sum()


def flip(state, low, high, rng):  # `state` is this operator's own name for the spiders
    return low + high - state


def searches():
    """Return short searches, so that a last digit on another processor cannot change their path."""
    get = bt.benchmarks.get
    problems = {
        "F1": {"func": get("F1"), "max_iter": 12},
        "F3 moved": {"func": get("F3", 5).shifted(rng=1).rotated(rng=2), "max_evals": 777},
        "F14": {"func": get("F14", 3), "max_iter": 6, "max_evals": 300},
        "oven": {"func": oven, "bounds": OVEN, "max_iter": 8},
        "terraces": {"func": lambda x: np.floor(x).sum(), "bounds": [(0, 4)] * 2, "max_iter": 9},
    }
    methods = {name: name for name in METHODS} | {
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
    return runs.fillna(-1).to_dict("list")


def rotation():
    f = bt.benchmarks.get("F4", 4)
    return [*f.rotated(rng=0)(np.eye(4)), *f.rotated(rng=1).rotated(rng=2)(np.eye(4))]


if __name__ == "__main__":
    modules = [import_module(f"bwo_teach{name}") for name in MODULES]
    seen = {
        "names": {
            f"{module.__name__}:{name}": parameters(getattr(module, name))
            for module in modules
            for name in module.__all__
        },
        "searches": {label: outcome(options) for label, options in searches().items()},
        "experiments": [experiment(max_iter=5), experiment(max_evals=205)],
        "rotation": rotation(),
        "exercises": list(import_module("bwo_teach.exercises.catalog").EXERCISES),
    }
    print(json.dumps(seen, default=lambda number: number.item()))
