"""``compare``: every method on every problem, many times over."""

import hashlib
import os
import sys
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy import ndarray
from numpy.random import Generator

from ..benchmarks import Benchmark
from ..engine.argument_checks import check_count, check_rng, warn
from ..engine.budget import Budget
from ..engine.search import NothingFinite
from ..optimize import METHODS, minimize, prepare
from .entries import Problem, label_methods, label_problems
from .resume import Evidence, Place, refuse_other_settings, refuse_stale
from .rows import COLUMNS, FORMAT, KEY, MOST_NUMBERS, Row, key_of
from .store import EXPERIMENT, RunFile, sole_writer, stored_seed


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
    curves: bool = False,
    verify: bool = True,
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
    curves : bool
        Also return, and store, each run's progress. ``viz.convergence`` draws it.
    verify : bool
        Before reusing stored runs, check that the methods and problems behave as they did.

    Returns
    -------
    DataFrame
        ``method``, ``problem``, ``dim``, ``run``, ``seed`` (give it to ``minimize`` to replay the
        run), ``fun``, ``error`` (``fun`` minus a benchmark's minimum), ``nfev`` and ``nit``.
        A run that found nothing finite has an infinite ``fun``. With ``curves``, each ``curve``
        is an array whose rows are (evaluations, the best value so far).

    Raises
    ------
    ValueError
        For bad input, or if the file at ``path`` is in use, or holds runs made with other
        settings, methods or problems.
    """
    methods, problems = label_methods(methods), label_problems(problems)
    runs = check_count("runs", runs, 1)
    n = check_count("population_size", population_size, 4)
    budget = Budget.of(max_iter, max_evals)
    n_jobs = -1 if n_jobs == -1 else check_count("n_jobs (or -1 for all cores)", n_jobs, 1)
    for method in methods.values():
        if method is METHODS["de"]:
            check_count('population_size, for "de",', n, 5)
        for _, dim in problems:
            prepare(method, n, dim, budget)
    options = {"population_size": n, **budget._asdict(), "vectorized": vectorized}

    with ExitStack() as stack:
        if path is not None:
            path = Path(path).expanduser()
            stack.enter_context(sole_writer(path))
            rng = stored_seed(path) if rng is None else rng
        generator = check_rng(rng)
        seed = int(rng if isinstance(rng, int | np.integer) else generator.integers(2**31))
        experiment = _Experiment(methods, problems, options, curves)
        plan = experiment.plan(runs, seed)
        file = None if path is None else experiment.resume(path, plan, verify)
        done = {} if file is None else dict(file.rows)
        if file is not None:
            stack.callback(file.drop_replaced_rows)

        todo = [row for row in plan if not _is_enough(done.get(key_of(row)), curves)]
        bar = stack.enter_context(_progress(len(plan), len(plan) - len(todo)))
        for row in stack.enter_context(closing(experiment.run_all(todo, n_jobs))):
            if file is not None:
                file.add(row)
            done[key_of(row)] = row
            bar.update()

    columns = [*COLUMNS, "curve"] if curves else COLUMNS
    table = pd.DataFrame([done[key_of(row)] for row in plan], columns=columns)
    if len(failed := table[table["fun"] == np.inf]) > 0:
        warn(
            f"{len(failed)} of the {len(table)} runs found nothing finite, so their fun is inf. "
            f"The first is {_describe(dict(failed.iloc[0]))}."
        )
    return table


class _Experiment:
    """The checked arguments of one call of ``compare``."""

    def __init__(
        self,
        methods: dict[str, Any],
        problems: dict[Place, Problem],
        options: dict[str, Any],
        curves: bool,
    ) -> None:
        self.methods, self.problems, self.options, self.curves = methods, problems, options, curves

    def plan(self, runs: int, seed: int) -> list[Row]:
        """Return a row, with no result yet, for every run."""
        settings = {name: str((self.options | {"rng": seed})[name]) for name in EXPERIMENT}
        rows = [
            dict(zip(KEY, (label, *place, run), strict=True))
            for place in self.problems
            for label in self.methods
            for run in range(runs)
        ]
        shared = {"format": FORMAT, "settings": settings}
        return [row | shared | {"seed": _run_seed(seed, row)} for row in rows]

    def resume(self, path: Path, plan: list[Row], verify: bool) -> RunFile:
        """Open the results file, check what it holds, and add the evidence to each planned row."""
        file, evidence = RunFile(path, plan), Evidence(self.methods, self.problems, self.options)
        refuse_other_settings(file, plan[0]["settings"])
        if verify:
            refuse_stale(file, evidence, self._replay)
        for row in plan:
            if not _is_enough(file.rows.get(key_of(row)), self.curves):
                place = row["problem"], row["dim"]
                row["settings"] = row["settings"] | evidence.settings(row["method"], place)
        return file

    def run_all(self, rows: list[Row], n_jobs: int) -> Any:
        """Yield each row with its result, as it finishes."""
        from joblib import Parallel, delayed
        from joblib.externals.loky import get_reusable_executor

        if not rows:
            return
        jobs = (delayed(_run)(row, *self._task(row), self.options, self.curves) for row in rows)
        try:
            yield from Parallel(n_jobs, return_as="generator_unordered")(jobs)
        finally:
            if n_jobs != 1 and self._has_own_code():
                # A worker keeps the modules that it has imported, and would miss the next edit.
                get_reusable_executor(reuse=True).shutdown(kill_workers=True)

    def _task(self, row: Row) -> tuple[Any, Problem]:
        return self.methods[row["method"]], self.problems[row["problem"], row["dim"]]

    def _replay(self, row: Row) -> Row:
        method, problem = self._task(row)
        options = self.options
        if method is METHODS["de"]:  # in format 1, it could stop before its budget did
            options = options | {"max_evals": row["nfev"]}
        return _run(row, method, problem, options, False)

    def _has_own_code(self) -> bool:
        ours = [method in METHODS.values() for method in self.methods.values()]
        return not all(ours + [isinstance(p.func, Benchmark) for p in self.problems.values()])


def _run(row: Row, method: Any, problem: Problem, options: dict[str, Any], curves: bool) -> Row:
    try:
        result = minimize(problem.func, problem.bounds, method=method, rng=row["seed"], **options)
    except NothingFinite as error:
        result = error.result
    except Exception as error:
        error.add_note(f"This happened in {_describe(row)}.")
        raise
    # A few runs keep their best point, at which a later call can evaluate the problem again.
    keeps_point = row["run"] < 3 and row["dim"] <= MOST_NUMBERS and result.fun < np.inf
    return row | {
        "fun": result.fun,
        "error": result.fun - problem.minimum,
        "nfev": result.nfev,
        "nit": result.nit,
        "point": result.x if keeps_point else None,
        "curve": _corners(result.curve) if curves else None,
    }


def _corners(curve: ndarray) -> ndarray:
    """Return a curve's first and last rows and those where it falls, or an even share of them."""
    falls = np.append(True, curve[1:, 1] < curve[:-1, 1])
    falls[-1] = True
    curve = curve[falls]
    return curve[np.linspace(0, len(curve) - 1, min(len(curve), MOST_NUMBERS)).round().astype(int)]


def _is_enough(stored: Row | None, curves: bool) -> bool:
    return stored is not None and (stored["curve"] is not None or not curves)


def _describe(row: dict[Any, Any]) -> str:
    return (
        f"run {row['run']} of the method {row['method']!r} on the problem {row['problem']!r} "
        f"(dim {row['dim']}, seed {row['seed']})"
    )


def _run_seed(seed: int, row: Row) -> int:
    """Return a seed of 31 bits: few enough digits that a spreadsheet keeps them all."""
    digest = hashlib.sha256("\n".join(map(str, (seed, *key_of(row)))).encode()).digest()
    return int.from_bytes(digest[:4], "big") >> 1


def _progress(total: int, done: int) -> Any:
    from tqdm.auto import tqdm

    return tqdm(total=total, initial=done, unit="run", leave=False, disable=sys.stderr is None)
