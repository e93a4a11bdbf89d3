"""Measure speed and memory, all sides in one run: ``uv run --group benchmark tools/benchmark.py``.

The sides of each comparison take turns, and each is timed by the fastest of its turns.
To see whether a change has cost time, name a commit: it is then raced against today's code.
"""

import importlib
import math
import os
import platform
import sys
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import bwo
import numpy as np
from scipy.optimize import differential_evolution

import bwo_teach as bt
from bwo_teach.benchmarks import rastrigin
from releases import ROOT, unpack

vars(sys).pop("tracebacklimit", None)  # importing bwo hides all tracebacks


def race(*sides: Callable[[], Any], turns: int = 7) -> list[float]:
    """Return each side's best time, in seconds."""
    best = [math.inf] * len(sides)
    for _ in range(turns):
        for i, side in enumerate(sides):
            began = time.perf_counter()
            side()
            best[i] = min(best[i], time.perf_counter() - began)
    return best


def search(dim: int, func: Any = rastrigin, **options: Any) -> bt.Result:
    return bt.minimize(func, [(-5.12, 5.12)] * dim, vectorized=True, rng=0, **options)


def per_evaluation(dim: int) -> None:
    batches = []
    counts = dict.fromkeys(["SciPy's DE", "bwo", "bwo, with the formula in plain Python"], 0)
    de, peer, plain_peer = counts

    def recorded(x: np.ndarray) -> np.ndarray:
        batches.append(x)
        return rastrigin(x)

    def for_de(columns: np.ndarray) -> np.ndarray:
        counts[de] += columns.shape[1]
        return rastrigin(columns.T)

    def for_bwo(x: list[float]) -> float:  # it takes one list at a time
        counts[peer] += 1
        return rastrigin(np.array([x]))[0]

    def plain(x: list[float]) -> float:
        counts[plain_peer] += 1
        return 10 * dim + sum(v * v - 10 * math.cos(2 * math.pi * v) for v in x)

    nfev, box, turns = search(dim, recorded).nfev, [(-5.12, 5.12)] * dim, 7
    start = np.random.default_rng(0).uniform(-5.12, 5.12, (100, dim))
    options = {"maxiter": 200, "tol": 0, "polish": False, "updating": "deferred", "seed": 0}
    ours, alone, *others = race(
        partial(search, dim),
        lambda: [rastrigin(batch) for batch in batches],
        lambda: differential_evolution(for_de, box, init=start, vectorized=True, **options),
        lambda: bwo.minimize(for_bwo, bounds=box, npop=100, maxiter=30),
        lambda: bwo.minimize(plain, bounds=box, npop=100, maxiter=30),
        turns=turns,
    )
    print(f"D = {dim}: {1e6 * ours / nfev:.2f} us for an evaluation")
    for name, seconds in zip(counts, others, strict=True):
        print(f"  {seconds * turns / counts[name] / (ours / nfev):.1f} times less than {name}")
    print(f"  a run takes {ours / alone:.2f} times as long as its objective alone")


def package_in(folder: Path) -> Any:
    """Import that folder's package under its real name, by which it knows its own functions."""
    for name in [name for name in sys.modules if name.partition(".")[0] == "bwo_teach"]:
        del sys.modules[name]
    sys.path.insert(0, str(folder))
    package = importlib.import_module("bwo_teach")
    package.compare("mbwo", "F1", runs=2, max_iter=2, rng=0)  # this loads the rest of the package
    sys.path.pop(0)
    return package


def against(commit: str) -> None:
    old, new, f = package_in(unpack(commit)), package_in(ROOT), rastrigin
    cases: dict[str, dict[str, Any]] = {
        "D = 2": {"bounds": [(-5, 5)] * 2},
        "D = 10": {},
        "D = 30": {"bounds": [(-5, 5)] * 30},
        "10 spiders": {"population_size": 10},
        "5 generations": {"max_iter": 5},
        "GA": {"method": "ga"},
        "one point at a time": {"func": sum, "vectorized": False, "max_iter": 50},
    }
    print(f"Time of a search, as a fraction of {commit}'s:")
    for label, case in cases.items():
        options = {"func": f, "bounds": [(-5, 5)] * 10, "vectorized": True, "rng": 0} | case
        now, then = race(*(partial(side.minimize, **options) for side in (new, old)), turns=25)
        print(f"  {label}: {now / then:.2f}")
    for label, method, budget, curves in [
        ("an experiment", "mbwo", 100_000, False),
        ("an experiment with curves", "mbwo", 100_000, True),
        ("a climber's experiment, with curves", climber, 2000, True),
    ]:
        options = {"runs": 5, "max_evals": budget, "rng": 0, "curves": curves}
        sides = (partial(side.compare, method, ["F1", "F10"], **options) for side in (new, old))
        now, then = race(*sides, turns=5)
        print(f"  {label}: {now / then:.2f}")


def climber(f: Any, n: int, rng: np.random.Generator) -> None:
    best = rng.uniform(f.low, f.high)
    value = f(best)
    while True:
        trial = (best + 0.1 * rng.standard_normal(len(best))).clip(f.low, f.high)
        if (trial_value := f(trial)) < value:
            best, value = trial, trial_value


def scaling(dim: int) -> None:
    base, crowd, long = race(
        partial(search, dim, max_iter=100),
        partial(search, dim, max_iter=100, population_size=1000),
        partial(search, dim, max_iter=1000),
    )
    print(f"  ten times the population takes {crowd / base:.1f} times as long")
    print(f"  ten times the generations take {long / base:.1f} times as long")
    for generations in (100, 1000):
        tracemalloc.start()
        history = search(dim, max_iter=generations).history.memory_usage().sum()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(
            f"  {generations} generations peak at {peak / 1e3:.0f} kB (history {history / 1e3:.0f})"
        )


def workers() -> None:
    problems = [bt.benchmarks.get("rastrigin", dim) for dim in (10, 30)]
    job = partial(bt.compare, ["bwo", "mbwo"], problems, rng=0)
    one, two = race(partial(job, n_jobs=1), partial(job, n_jobs=2), turns=3)
    print(f"compare is {one / two:.2f} times faster on 2 workers ({one:.0f} s on 1)")


if __name__ == "__main__":
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, NumPy {np.__version__}")
    for dim in (10, 30):
        per_evaluation(dim)
        scaling(dim)
    workers()
    for commit in sys.argv[1:]:
        against(commit)
