"""What every template shares: independent runs on a budget, and a row of results for each.

A template says what it will cost before it starts, and reports its progress if it is slow. After
an interrupt, it returns the best result so far.
"""

import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from bwo_teach.arguments import check_count

Seed = int | Generator | None
Row = dict[str, Any]


class BudgetSpent(BaseException):
    """Ends a run. Like Ctrl-C, it passes through ``except Exception``."""


class Progress:
    """Prints how far the work has come: after 2 seconds, and then less and less often."""

    def __init__(self, total: int) -> None:
        self.total, self.done = total, 0
        self.began, self.next_report = time.monotonic(), 2.0

    def add(self, count: int) -> None:
        seconds = time.monotonic() - self.began
        left = seconds * (self.total - self.done) / max(self.done, 1)
        if seconds > self.next_report and self.done > 0 and left >= 1:
            print(
                f"{self.done:,} of {self.total:,} evaluations, about {left:,.0f} s left", flush=True
            )
            self.next_report = min(2 * seconds, seconds + 60)
        self.done += count


@dataclass(eq=False)
class Run:
    """One run of one method. The method keeps its best result so far in ``best``."""

    method: str
    number: int
    budget: int
    rng: Generator
    report: Progress
    nfev: int = 0
    best: Any = None
    finished: bool = False

    @property
    def progress(self) -> float:
        """The fraction of the budget that is used, from 0 to 1."""
        return self.nfev / self.budget

    def spend(self, count: int = 1) -> int:
        """Pay for up to ``count`` evaluations, and return how many the budget allowed."""
        count = min(count, self.budget - self.nfev)
        if count <= 0:
            raise BudgetSpent
        self.nfev += count
        self.report.add(count)
        return count


def make_runs(
    plan: Sequence[tuple[str, Callable[[Run], Any]]], budget: int, rng: Seed
) -> list[Run]:
    """Make a run for each (label, method) of the plan. Return the runs that have a result."""
    report, labels = Progress(len(plan) * budget), [label for label, _ in plan]
    counts = ", ".join(f"{labels.count(label)} of {label}" for label in dict.fromkeys(labels))
    print(f"Runs: {counts}. Evaluations: {budget:,} in each, {report.total:,} in all.", flush=True)
    runs: list[Run] = []
    try:
        for i, own_rng in enumerate(np.random.default_rng(rng).spawn(len(plan))):
            label, method = plan[i]
            runs.append(Run(label, labels[:i].count(label), budget, own_rng, report))
            with suppress(BudgetSpent):
                method(runs[-1])
            runs[-1].finished = True
    except KeyboardInterrupt:
        if not runs or runs[0].best is None:
            raise
        print(f"Interrupted after {report.done:,} evaluations, so the last run is unfinished.")
    return [run for run in runs if run.best is not None]


def check_runs(runs: int | None, budget: int) -> int:
    """Return the number of runs. A budget under 1,000 means that evaluations are expensive."""
    usual = 5 if budget >= 1000 else 1
    return usual if runs is None else check_count("runs", runs, 1)


def rows_of(runs: list[Run], problem: str, dim: int, results: Callable[[Run], Row]) -> list[Row]:
    """Return a row for each run, as ``bt.stats`` takes them. An interrupted run has no row."""
    return [
        {"method": run.method, "problem": problem, "dim": dim, "run": run.number, "nfev": run.nfev}
        | results(run)
        for run in runs
        if run.finished
    ]


def one_number(value: Any, what: str) -> float:
    """Return what a user's function gave as a float. A complex number is not defined, so NaN."""
    if isinstance(value, float):
        return value
    kind = np.asarray(value).dtype.kind if np.asarray(value, dtype=object).ndim == 0 else ""
    if kind not in ("f", "i", "u", "c"):
        raise TypeError(f"{what} must be one number, and not {value!r}.")
    return float(value.real) if value.imag == 0 else np.nan


def name_of(function: Any) -> str:
    """Return a label for a problem: the name of its function."""
    return getattr(function, "__name__", "problem").strip("<>")


def print_table(rows: Iterable[Iterable[Any]], digits: int = 7) -> None:
    """Print rows in columns, with so many significant digits."""
    cells = [[f"{x:.{digits}g}" if isinstance(x, float) else str(x) for x in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=False)]
    for row in cells:
        print(*map(str.rjust, row, widths), sep="  ")
    print()
