"""Lesson 15's experiment on the whole BBOB suite: python bbob_runs.py my_runs.csv

After an interrupt, the same command carries on. bbob_runs.csv was made so.
"""

import sys

import bwo_teach as bt

METHODS = {
    "MBWO": "mbwo",
    "repaired MBWO": "mbwo-gauss",
    "GA": "ga",
    "DE": "de",
    "CMA-ES": "cma",
    "random search": "random",
}

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    problems = [
        bt.benchmarks.bbob(function, instance, dim)
        for dim in (2, 5, 10)
        for function in range(1, 25)
        for instance in (1, 2, 3)
    ]
    bt.compare(
        METHODS,
        problems,
        runs=1,
        population_size={"DE": 20},
        max_evals=lambda dim: 1000 * dim,
        rng=15,
        curves=True,
        n_jobs=-1,
        path=sys.argv[1],
    )
