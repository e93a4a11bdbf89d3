"""``compare``: every method on every problem, many times over."""

import hashlib
import os
import sys
from typing import Any

import numpy as np
import pandas as pd
from numpy.random import Generator

from ..engine.argument_checks import check_count, check_rng
from ..engine.budget import Budget
from ..optimize import METHODS, minimize, prepare
from .entries import Problem, label_methods, label_problems
from .fingerprint import fingerprint
from .store import COLUMNS, KEY, Row, RunFile, key_of


def compare(
    methods: Any,
    problems: Any,
    *,
    runs: int = 20,
    population_size: int = 100,
    max_iter: int | None = None,
    max_evals: int | None = None,
    rng: int | Generator | None = None,
    vectorized: bool = False,
    n_jobs: int = 1,
    path: str | os.PathLike[str] | None = None,
) -> pd.DataFrame:
    """Run every method on every problem, and return one row for each run.

    Parameters
    ----------
    methods : list or dict
        Anything that ``minimize`` takes as a method. A dict's keys label the rows.
    problems : list or dict
        Benchmarks, their names, or ``(func, bounds)`` pairs. A dict's keys label the rows.
    runs : int
        Runs of each method on each problem.
    population_size, max_iter, max_evals, vectorized
        As in ``minimize``, for every run.
    rng : int or numpy.random.Generator, optional
        The experiment's seed. A run's own seed comes from this, its labels, its dimension and
        its number, and from nothing else. None takes the seed in the file at ``path``, if any.
    n_jobs : int
        Worker processes, or -1 for one on each core.
    path : str or Path, optional
        A CSV file that keeps each run as it finishes. Runs already there are not repeated.

    Returns
    -------
    DataFrame
        ``method``, ``problem``, ``dim``, ``run``, ``seed`` (give it to ``minimize`` to replay the
        run), ``fun``, ``error`` (``fun`` minus a benchmark's minimum), ``nfev`` and ``nit``.

    Raises
    ------
    ValueError
        For bad input, or if the file at ``path`` holds runs made with other settings.
    """
    from joblib import Parallel, delayed

    methods, problems = label_methods(methods), label_problems(problems)
    runs = check_count("runs", runs, 1)
    n = check_count(
        "population_size", population_size, 5 if METHODS["de"] in methods.values() else 4
    )
    max_iter, max_evals = budget = Budget.of(max_iter, max_evals)
    n_jobs = -1 if n_jobs == -1 else check_count("n_jobs (or -1 for all cores)", n_jobs, 1)
    options = {"population_size": n, "max_iter": max_iter, "max_evals": max_evals}
    file = None if path is None else RunFile(path)
    done = {} if file is None else file.rows
    seed = _experiment_seed(rng, list(done.values()))

    plan = []
    for (title, dim), problem in problems.items():
        for label, method in methods.items():
            prepare(method, n, dim, budget)
            settings: dict[str, Any] = {"rng": seed, **options}
            if file is not None:
                known_as = "de" if method is METHODS["de"] else method
                settings |= {"method": fingerprint(known_as), "problem": fingerprint(problem)}
            for run in range(runs):
                row: Row = dict(zip(KEY, (label, title, dim, run), strict=True))
                plan.append(row | {"seed": _run_seed(seed, row), "settings": settings})
    if file is not None:
        _refuse_to_mix(file, plan)

    todo = [row for row in plan if key_of(row) not in done]
    options["vectorized"] = vectorized
    jobs = (
        delayed(_run)(row, methods[row["method"]], problems[row["problem"], row["dim"]], options)
        for row in todo
    )
    with _progress(len(plan), len(plan) - len(todo)) as bar:
        for row in Parallel(n_jobs, return_as="generator_unordered")(jobs):
            if file is not None:
                file.append(row)
            done[key_of(row)] = row
            bar.update()
    return pd.DataFrame([done[key_of(row)] for row in plan], columns=COLUMNS)


def _run(row: Row, method: Any, problem: Problem, options: dict[str, Any]) -> Row:
    func, bounds, minimum = problem
    result = minimize(func, bounds, method=method, rng=row["seed"], **options)
    return row | {
        "fun": result.fun,
        "error": result.fun - minimum,
        "nfev": result.nfev,
        "nit": result.nit,
    }


def _experiment_seed(rng: Any, stored: list[Row]) -> int:
    if rng is None and stored:
        return int(stored[0]["settings"]["rng"])
    generator = check_rng(rng)
    return int(rng if isinstance(rng, int | np.integer) else generator.integers(2**31))


def _run_seed(seed: int, row: Row) -> int:
    """Return a seed of 31 bits: few enough digits that a spreadsheet keeps them all."""
    digest = hashlib.sha256("\n".join(map(str, (seed, *key_of(row)))).encode()).digest()
    return int.from_bytes(digest[:4], "big") >> 1


def _refuse_to_mix(file: RunFile, plan: list[Row]) -> None:
    methods = {row["method"]: row["settings"]["method"] for row in plan}
    problems = {(row["problem"], row["dim"]): row["settings"]["problem"] for row in plan}
    differences = set()
    for row in file.rows.values():
        stored = row["settings"]
        for name in ("rng", "population_size", "max_iter", "max_evals"):
            there, here = stored.get(name), str(plan[0]["settings"][name])
            if there != here:
                differences.add(f"{name} is {there} in the file and {here} in this call")
        if methods.get(row["method"]) not in (None, stored.get("method")):
            differences.add(f"the method {row['method']!r} has other operators or rates")
        if problems.get((row["problem"], row["dim"])) not in (None, stored.get("problem")):
            differences.add(f"the problem {row['problem']!r} has other code, data or bounds")
    if differences:
        raise ValueError(
            f"{file.path} holds runs made with other settings: {'; '.join(sorted(differences))}. "
            "Use the same settings, or another path. The file was not changed."
        )


def _progress(total: int, done: int) -> Any:
    from tqdm.auto import tqdm

    return tqdm(total=total, initial=done, unit="run", leave=False, disable=sys.stderr is None)
