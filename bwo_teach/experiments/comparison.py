"""``compare``: every method on every problem, many times over."""

import hashlib
import os
import sys
import zlib
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import ExitStack, closing
from dataclasses import fields, replace
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from .. import benchmarks
from ..arguments import accepts, check_count, check_name, check_rng, name_of, warn
from ..benchmarks import Benchmark
from ..black_widow import BlackWidow
from ..optimize import METHODS, Method, Search, Settings, check_settings, find_method
from ..problem import Objective, Problem
from .results_file import (
    FORMAT,
    ResultsFile,
    Run,
    conflicts,
    describe,
    key_of,
    sole_writer,
    table_of,
)
from .workers import in_parallel

if TYPE_CHECKING:
    import pandas as pd

MOST_RUNS = 500_000  # in one call, whose rows then take about 1 GiB
ByDimension = int | Callable[[int], int]

# An unlabelled method is named after one of these presets, and its seeds come from its name.
# So these lists must never change, even when METHODS gains a preset.
_BLACK_WIDOWS = ["bwo", "abwo", "mbwo", "mbwo-gauss", "bwo-matlab", "abwo-matlab", "mbwo-matlab"]
_RIVALS = ["ga", "bbo", "iwo", "random", "de", "cma"]


def compare(
    methods: Any,
    problems: Any,
    *,
    runs: int = 20,
    population_size: ByDimension | Mapping[str, ByDimension] | None = None,
    max_iter: ByDimension | None = None,
    max_evals: ByDimension | None = None,
    rng: int | Generator | None = None,
    vectorized: bool = False,
    n_jobs: int = 1,
    path: str | os.PathLike[str] | None = None,
    curves: bool = False,
    resume: bool = False,
    verify: bool = True,
) -> "pd.DataFrame":
    """Run every method on every problem, and return one row for each run.

    Parameters
    ----------
    methods : list or dict
        Anything that ``minimize`` takes as a method. A dict's keys label the rows.
    problems : list or dict
        Benchmarks, their names, Problems, or ``(func, bounds)`` pairs. A dict's keys label the
        rows.
    runs : int
        Runs of each method on each problem. One call makes at most 500,000 in all.
    population_size, max_iter, max_evals
        As in ``minimize``. Each may also be a function of the dimension, such as
        ``lambda dim: 1000 * dim``, and ``population_size`` may be a dict keyed by method label.
        With neither limit, every method gets 10,000 D evaluations. With no size, each method takes
        its own.
    vectorized : bool
        As in ``minimize``, for the ``(func, bounds)`` pairs. A Problem has its own setting.
    rng : int or numpy.random.Generator, optional
        The experiment's seed. A run's seed depends only on this seed and on the run's labels,
        dimension and number. With None, the seed in the file at ``path`` is used, if there is one.
    n_jobs : int
        Worker processes, or -1 for one on each core.
    path : str or Path, optional
        A CSV file that keeps each run as it finishes. Runs already there are not repeated.
        docs/results_file.md describes the file.
    curves : bool
        Also return, and store, each run's progress. ``viz.convergence`` draws it.
    resume : bool
        Say that your own methods and problems are as they were when the file's runs were made.
        Without it, a file that has runs of them is refused.
    verify : bool
        Before reusing stored runs, repeat one run of each method on each problem, and refuse the
        file if its result differs. A noisy problem needs ``verify=False``.

    Returns
    -------
    DataFrame
        ``method``, ``problem``, ``dim``, ``run``, ``seed`` (give it to ``minimize`` to replay the
        run), ``fun``, ``error`` (``fun`` minus the minimum, if known), ``nfev``, ``nit``,
        ``x`` (the best point, or None if the file does not hold it), ``population_size`` and
        ``benchmark`` (such as "Rastrigin", or "" for a problem of your own).
        A run that found nothing finite has an infinite ``fun``. With ``curves``, each ``curve``
        is an array of rows (evaluations, the best value so far): the first evaluation, each one
        that improved on the best, and the last.

    Raises
    ------
    ValueError
        For bad input, or if the file at ``path`` is in use, or holds runs made with other
        settings, methods or problems.
    """
    methods, problems = _label_methods(methods), _label_problems(problems, vectorized)
    runs = check_count("runs", runs, 1)
    if (total := runs * len(methods) * len(problems)) > MOST_RUNS:
        raise ValueError(
            f"runs={runs} makes {total:,} runs in all, and the limit is {MOST_RUNS:,}. "
            "Lower runs, or give fewer methods or problems in each call."
        )
    n_jobs = -1 if n_jobs == -1 else check_count("n_jobs (or -1 for all cores)", n_jobs, 1)
    sizes, pairs = _sizes_by_label(population_size, methods), {}
    for (name, dim), label in product(problems, methods):
        size = _at("population_size", sizes.get(label), dim)
        limits = _at("max_iter", max_iter, dim), _at("max_evals", max_evals, dim)
        settings = check_settings(methods[label], dim, size, *limits)
        pairs[label, name, dim] = Pair(methods[label], problems[name, dim], settings)

    with ExitStack() as stack:
        file = None
        if path is not None:
            path = Path(path).expanduser()
            stack.enter_context(sole_writer(path))
            file = ResultsFile(path)
            if rng is None and file.stored:
                rng = int(file.stored[0]["settings"]["rng"])
        generator = check_rng(rng)
        plan = _plan(
            pairs, runs, rng if isinstance(rng, int | np.integer) else generator.integers(2**31)
        )

        done = {}
        if file is not None:
            _refuse_another_experiment(file, plan, resume)
            if verify:
                _replay(file, pairs, n_jobs)
            done = {
                key: run for key, run in file.runs.items() if not curves or run["curve"] is not None
            }
            stack.callback(file.drop_replaced_rows)
        todo = [run for run in plan if key_of(run) not in done]
        if resume and file is not None:
            print(f"Reused {total - len(todo)} of the {total} runs from {path}.")

        bar = stack.enter_context(progress_bar(total, total - len(todo)))
        jobs = ((run, pairs[key_of(run)[:3]], curves) for run in todo)
        for run in stack.enter_context(closing(in_parallel(_carry_out, jobs, n_jobs))):
            if file is not None:
                file.add(run)
            done[key_of(run)] = run
            bar.update()

    finished = [done[key_of(run)] for run in plan]
    _warn_of_faults(finished)
    return table_of(finished, curves)


class Pair(NamedTuple):
    """One method on one problem."""

    method: Method
    problem: Problem
    settings: Settings


def _plan(pairs: dict[tuple[str, str, int], Pair], runs: int, seed: Any) -> list[Run]:
    """Return a row, with no result yet, for every run."""
    plan = []
    for (method, problem, dim), pair in pairs.items():
        size, max_iter, max_evals, _ = map(str, pair.settings)
        settings = {"rng": str(seed), "population_size": size}
        settings |= {"max_iter": max_iter, "max_evals": max_evals}
        own = [] if pair.method in METHODS.values() else ["method"]  # the user may edit these
        func = pair.problem.func
        if isinstance(func, Benchmark) and pair.problem.bounds == func.bounds:
            settings["benchmark"] = func.id.partition(" ")[0]
        else:
            own.append("problem")
        settings["own"] = "-".join(own) or "no"
        shared = {"format": FORMAT, "method": method, "problem": problem, "dim": dim}
        for run in range(runs):
            # A seed of 31 bits has few enough digits that a spreadsheet keeps them all.
            digest = hashlib.sha256(f"{seed}\n{method}\n{problem}\n{dim}\n{run}".encode()).digest()
            own_seed = int.from_bytes(digest[:4], "big") >> 1
            plan.append(shared | {"run": run, "seed": own_seed, "settings": settings})
    return plan


def _carry_out(job: tuple[Run, Pair, bool]) -> Run:
    """Make the search that ``minimize`` would make from the run's seed."""
    run, (method, problem, settings), wants_a_curve = job
    rng = np.random.default_rng(run["seed"])
    trace = 0
    steps: list[tuple[Any, float]] = []  # (evaluations, the best value so far)

    def watch(fitness: ndarray) -> None:
        nonlocal trace
        # Round away the last 28 of each value's 52 bits, so that its last digits do not count.
        bits = (fitness + 0.0).view(np.int64)  # the sum turns -0.0 into 0.0
        trace = zlib.crc32(((bits + 2**27) >> 28).astype("<i8").tobytes(), trace)
        if wants_a_curve:
            best = f.best_fun
            if not steps:
                steps.append((1, best := fitness[0]))
            for i in (fitness < best).nonzero()[0]:
                if fitness[i] < best:
                    steps.append((f.nfev - len(fitness) + i + 1, best := fitness[i]))

    f = Objective(problem, rng, settings.max_evals, watcher=watch)
    try:
        result = Search(method, f, settings).run(rng)
    except Exception as error:
        error.add_note(f"This happened in {describe(run)}.")
        raise
    if steps and steps[-1][0] < result.nfev:
        steps.append((result.nfev, result.fun))
    return run | {
        "fun": result.fun,
        "error": result.fun - (np.nan if problem.minimum is None else float(problem.minimum)),
        "nfev": result.nfev,
        "nit": result.nit,
        "x": result.x if result.fun < np.inf else None,
        "curve": np.array(steps, dtype=float) if wants_a_curve else None,
        "trace": f"{trace:08x}",
    }


def _refuse_another_experiment(file: ResultsFile, plan: list[Run], resume: bool) -> None:
    """Refuse a file with other settings, or with runs of code that the user may have edited."""
    if differences := conflicts(file.stored):
        raise ValueError(
            f"{file.path} joins several experiments: {'; '.join(differences[:3])}. Delete the "
            "rows that you do not want, or use another path. The file was not changed."
        )
    if differences := conflicts([*file.stored, *plan]):
        raise ValueError(
            f"{file.path} holds runs made with other settings. In the file and in this call, "
            f"{'; '.join(differences[:3])}. Pass the file's settings, or use another path. "
            "The file was not changed."
        )
    # Before format 4, a built-in method under another label was also marked as the user's own.
    recent = [run for run in [*file.stored, *plan] if run["format"] >= 4]
    for kind in ("method", "problem"):
        own = {run[kind] for run in recent if kind in run["settings"]["own"]}
        shared = own & {run[kind] for run in file.stored} & {run[kind] for run in plan}
        if shared and not resume:
            raise ValueError(
                f"{file.path} already has runs of your own {kind} {min(shared)!r}, and compare "
                f"cannot tell whether you have edited the {kind} since. If you have not, pass "
                "resume=True to reuse those runs. If you have, give a new path, or delete the file."
            )


def _replay(file: ResultsFile, pairs: dict[tuple[str, str, int], Pair], n_jobs: int) -> None:
    """Repeat one stored run of each pair, and refuse the file if a result differs."""
    chosen = {key[:3]: run for key, run in file.runs.items() if key[:3] in pairs}
    jobs = []
    for key, run in chosen.items():
        pair = pairs[key]
        if run["format"] == 1 and pair.method is METHODS["de"]:  # it could stop before its budget
            pair = pair._replace(settings=pair.settings._replace(max_evals=run["nfev"]))
        jobs.append((run, pair, False))
    with (
        progress_bar(len(jobs), 0, "checking stored runs") as bar,
        closing(in_parallel(_carry_out, jobs, n_jobs)) as replays,
    ):
        for now in replays:
            then = chosen[key_of(now)[:3]]
            numbers = [[run["nfev"], run["fun"], run["error"]] for run in (then, now)]
            is_same = np.allclose(numbers[0], numbers[1], rtol=1e-12, atol=0, equal_nan=True)
            if not is_same or then["trace"] not in (None, now["trace"]):
                raise ValueError(
                    f"{file.path} holds runs that are out of date: {describe(then)} gave "
                    f"{then['fun']!r}, and now takes other steps to {now['fun']!r}. Use another "
                    "path. If you have edited nothing, and the problem is noisy or the computer is "
                    "another, pass verify=False. The file was not changed."
                )
            bar.update()


def _warn_of_faults(runs: list[Run]) -> None:
    """Say if a run found nothing finite, or if runs with different seeds made the same search."""
    if failed := [run for run in runs if run["fun"] == np.inf]:
        warn(
            f"{len(failed)} of the {len(runs)} runs found nothing finite, so their fun is inf. "
            f"The first is {describe(failed[0])}."
        )
    seen: dict[tuple[Any, ...], Run] = {}
    for run in runs:
        if run["trace"] and run["x"] is not None:
            first = seen.setdefault((*key_of(run)[:3], run["trace"], run["x"].tobytes()), run)
            if first is not run:
                warn(
                    f"The runs are not independent: {describe(run)} is identical to run "
                    f"{first['run']}. If the method is random, draw every random number from the "
                    "rng that it is given, and do not create another generator."
                )
                return


def _sizes_by_label(population_size: Any, labels: Collection[str]) -> dict[str, Any]:
    """Return each method's setting. A method that a dict leaves out takes its own size."""
    if not isinstance(population_size, Mapping):
        return dict.fromkeys(labels, population_size)
    spellings = {label.lower(): label for label in labels} | {label: label for label in labels}
    sizes, unknown = {}, []
    for key, size in population_size.items():
        name = str(key).strip()
        if label := spellings.get(name) or spellings.get(name.lower()):
            sizes[label] = size
        else:
            unknown.append(key)
    if unknown and len(sizes) < len(labels):
        raise ValueError(
            f"population_size has a size for {unknown[0]!r}, which is not one of the methods' "
            f"labels, {list(labels)}. Correct that key, or leave it out."
        )
    return sizes


def _at(name: str, setting: Any, dim: int) -> Any:
    if isinstance(setting, Mapping) or (callable(setting) and not accepts(setting, 1)):
        raise TypeError(
            f"{name} must be a number, or a function of the dimension such as "
            f"lambda dim: 100 * dim, not {setting!r}."
        )
    if callable(setting) and (setting := setting(dim)) is None:
        raise TypeError(f"The function given as {name} returns None for dim={dim}.")
    return setting


def _label_methods(methods: Any) -> dict[str, Method]:
    """Return each method by its label."""
    found = {}
    for label, item in _items("methods", methods):
        method = find_method(item)
        if label is None and isinstance(item, str):
            label = check_name("method", item, METHODS)
        elif label is None:
            label = _method_name(method)
        if label in found:
            raise ValueError(_twice("methods", label))
        found[label] = method
    return found


def _label_problems(problems: Any, vectorized: bool) -> dict[tuple[str, int], Problem]:
    """Return each problem by its label and its number of variables."""
    found = {}
    for label, item in _items("problems", [problems] if _is_pair(problems) else problems):
        if isinstance(item, str):
            item = benchmarks.get(item)
        if isinstance(item, Benchmark):
            item = Problem(item, item.bounds, minimum=item.minimum, name=item.id)
        elif _is_pair(item):
            name = getattr(item[0], "__name__", type(item[0]).__name__).strip("<>")
            item = Problem(*item, name=name, vectorized=vectorized)
        elif not isinstance(item, Problem):
            raise TypeError(
                f"problems holds {item!r}. Each must be a benchmark, the name of one, a "
                "bt.Problem, or a pair such as (my_function, [(-5, 5), (0, 1)])."
            )
        key = (label or str(item.name), len(item.bounds))
        if key in found:
            raise ValueError(_twice("problems", key[0]))
        found[key] = replace(item, name=key[0])  # for its messages
    return found


def _items(argument: str, given: Any) -> list[tuple[str | None, Any]]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return [(None, given)]
    items: list[tuple[str | None, Any]]
    if isinstance(given, Mapping):
        items = [(str(label).strip(), item) for label, item in given.items()]
    else:
        items = [(None, item) for item in given]
    if not items:
        raise ValueError(f"{argument} is empty. Give at least one.")
    for label, _ in items:
        if label is not None and not (label and label.isprintable()):
            raise ValueError(f"{argument} has the label {label!r}. Use one line of plain text.")
    return items


def _is_pair(item: Any) -> bool:
    """Say whether this is (func, bounds), and not a list of two problems."""
    if not isinstance(item, tuple | list) or len(item) != 2 or not callable(item[0]):
        return False
    return not (callable(item[1]) or isinstance(item[1], str | Problem) or _is_pair(item[1]))


def _method_name(method: Method) -> str:
    """Name a method after the nearest preset, and how it differs: "mbwo(cr=0.3)"."""
    if not isinstance(method, BlackWidow):
        return next((name for name in _RIVALS if METHODS[name] == method), name_of(method))
    differences = {name: _differences(method, METHODS[name]) for name in _BLACK_WIDOWS}
    name = min(differences, key=lambda name: len(differences[name]))  # of equals, the first
    return f"{name}({', '.join(differences[name])})" if differences[name] else name


def _differences(method: BlackWidow, preset: Any) -> list[str]:
    found = []
    for field in fields(method):
        part = getattr(method, field.name)
        if part != getattr(preset, field.name):
            shown = getattr(part, "__name__", type(part).__name__) if callable(part) else part
            found.append(f"{field.name}={shown}")
    return found


def _twice(argument: str, label: str) -> str:
    return (
        f"Two {argument} are both called {label!r}. Give each a label of its own, "
        f"with a dict: {argument}={{'first': ..., 'second': ...}}."
    )


def progress_bar(total: int, done: int, title: str | None = None) -> Any:
    """Return a context manager whose ``update()`` counts one more finished run."""
    from tqdm.auto import tqdm

    hidden = {"disable": True} if sys.stderr is None or done == total else {}  # or TQDM_DISABLE
    return tqdm(desc=title, total=total, initial=done, unit="run", leave=False, **hidden)
