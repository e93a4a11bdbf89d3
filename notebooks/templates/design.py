"""Find the best design: one goal, variables of any kind, and constraints (lesson 11).

The search is differential evolution with the feasibility rules. On a budget that is too small for
a population, it is a hill climber that starts from the best of a random sample.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray

from bwo_teach.arguments import check_count

from .runs import BudgetSpent, Row, Run, Seed, check_runs, make_runs, name_of, print_table, rows_of
from .variables import Checked, Kind, Rules, Space, choice, de_trials, integer, log_real, real

__all__ = ["choice", "integer", "log_real", "real", "solve"]

EQUALITY_TOLERANCE = 1e-6  # for the sum of all |h|, in units of their typical sizes


class Answers(dict[str, dict[str, Any]]):
    """Each run's answer, by a label such as "DE, run 1". ``best`` is the best of the answers.

    An answer has its ``goal``, whether it is ``feasible``, its ``design`` and its ``constraints``.
    In ``runs``, a goal that was minimized is called ``fun``, and one that was maximized ``goal``.
    It is infinitely bad if a run found nothing feasible.
    """

    best: dict[str, Any]
    runs: list[Row]


def solve(
    goal: Callable[..., float],
    variables: dict[str, Kind],
    inequalities: Rules = None,
    equalities: Rules = None,
    *,
    maximize: bool = False,
    budget: int | None = None,
    runs: int | None = None,
    population_size: int | None = None,
    tolerance: float = 1e-12,
    rng: Seed = None,
) -> Answers:
    """Minimize or maximize ``goal``, print a table of the answers, and return them.

    Each function takes the variables by name. ``inequalities`` returns a dict of values that must
    be at most 0, and ``equalities`` a dict of values that must be 0. ``goal`` is called only for
    designs that satisfy the inequalities.

    ``budget`` is the number of evaluations in each run: by default 2,500 for each variable, and at
    least 10,000. There are five runs, and one of random search as a baseline. With a budget under
    1,000 there is a single run, unless you give ``runs``. The population grows with the budget.
    """
    generator = np.random.default_rng(rng)
    with np.errstate(all="ignore"):
        space = Space(variables, inequalities, equalities, tolerance, generator)
        budget = 2500 * max(4, space.dim) if budget is None else check_count("budget", budget, 10)
        runs = check_runs(runs, budget)
        usual = max(20, 6 * space.dim, round(math.sqrt(budget) / 2))
        generations = 450 if space.has_equalities else 60  # that a run needs
        usual = min(usual, max(16, budget // generations))
        n = usual if population_size is None else check_count("population_size", population_size, 4)
        if population_size is not None and n > budget / 2:
            raise ValueError(f"The population size, {n}, must be from 4 to half of the budget.")

        methods: list[tuple[str, Any]] = [("DE", partial(evolve, n=n))] * runs
        if population_size is None and budget < 200 * space.dim:
            methods = [("climber", partial(climb, space=space))] * runs
        if runs > 1:
            methods.append(("random search", sample))
        problem = Problem(goal, space, -1 if maximize else 1)
        plan = [(label, partial(problem.search, method)) for label, method in methods]
        done = make_runs(plan, budget, generator)
    return report(problem, done)


class Trial(NamedTuple):
    """A point, its constraints, and the value to minimize, which is 0 if it was not calculated."""

    point: ndarray
    checked: Checked
    cost: float

    def rank(self, allowed_gap: float = EQUALITY_TOLERANCE) -> tuple[float, float]:
        """Python compares pairs by their first members first, as the feasibility rules do."""
        violation = self.checked.violation + max(0, self.checked.gap - allowed_gap)
        return violation, self.cost if violation == 0 else 0


class Problem:
    """A goal in a space. ``sign`` is -1 if the goal is maximized."""

    def __init__(self, goal: Callable[..., float], space: Space, sign: int) -> None:
        self.goal, self.space, self.sign = goal, space, sign
        self.is_noisy = False

    def evaluate(self, run: Run, point: ndarray) -> Trial:
        """Spend one evaluation on a point."""
        run.spend()
        design = self.space.decode(point)
        checked = self.space.check(design)
        if checked.violation > 0:
            return Trial(point, checked, 0)
        result = self.space.numbers(lambda **x: {"value": self.goal(**x)}, design, "goal", "")
        if result is None:
            return Trial(point, Checked(np.inf, np.inf, {}), 0)
        return Trial(point, checked, self.sign * result["value"])

    def search(self, method: Callable[..., None], run: Run) -> None:
        """Make a run. A small part of its budget is kept to evaluate its winner again."""

        def f(point: ndarray) -> Trial:
            trial = self.evaluate(run, point)
            if run.best is None or trial.rank() < run.best.rank():
                run.best = trial
            return trial

        repeats = min(30, max(1, run.budget // 30))
        run.budget -= repeats
        try:
            with suppress(BudgetSpent):
                method(f, self.space.dim, run)
        except Exception as error:
            if run.best is not None and run.best.rank()[0] == 0:
                design, goal = self.space.decode(run.best.point), self.sign * run.best.cost
                error.add_note(f"This run's best design so far is {design}, with the goal {goal}.")
            raise
        run.budget += repeats

        again = [self.evaluate(run, run.best.point)]
        if again[0][1:] != run.best[1:]:  # the winner was partly lucky, so take a new mean
            self.is_noisy = True
            again += [self.evaluate(run, run.best.point) for _ in range(repeats - 1)]
            run.best = self.mean_of(again)

    def mean_of(self, trials: list[Trial]) -> Trial:
        """Return one point's mean constraint values, and its mean cost where it was feasible."""
        defined = [trial.checked.values for trial in trials if trial.checked.violation < np.inf]
        costs = [trial.cost for trial in trials if trial.checked.violation == 0]
        if not costs:
            return trials[0]
        means = {name: float(np.mean([one[name] for one in defined])) for name in defined[0]}
        return Trial(trials[0].point, self.space.measure(means), float(np.mean(costs)))


Evaluate = Callable[[ndarray], Trial]


def allowed_gap(first: list[Trial], progress: float) -> float:
    """Return the equalities' tolerance. It shrinks to its final value at 80% of the run."""
    gaps = [trial.checked.gap for trial in first if trial.checked.gap < np.inf]
    widest = max(float(np.median(gaps or [0])), EQUALITY_TOLERANCE)
    return EQUALITY_TOLERANCE * (widest / EQUALITY_TOLERANCE) ** max(0, 1 - progress / 0.8)


def evolve(f: Evaluate, dim: int, run: Run, n: int) -> None:
    """Differential evolution: each trial replaces its target, unless it is worse."""
    first = [f(point) for point in run.rng.random((n, dim))]
    population = first.copy()
    while True:
        allowed = allowed_gap(first, run.progress)
        for i, point in enumerate(de_trials(np.array([one.point for one in population]), run.rng)):
            trial = f(point)
            if trial.rank(allowed) <= population[i].rank(allowed):
                population[i] = trial


def climb(f: Evaluate, dim: int, run: Run, space: Space) -> None:
    """Sample for a quarter of the budget. Then take ever smaller steps from the best point."""
    rng, seen = run.rng, set[str]()

    def new(propose: Callable[[], ndarray]) -> Trial:
        """Evaluations are expensive, so try hard not to evaluate a design twice."""
        for _ in range(200):
            if (design := repr(space.decode(point := propose()))) not in seen:
                break
        seen.add(design)
        return f(point)

    def step() -> ndarray:
        moves = rng.random(dim) < 2 / (dim + 1)
        moves[rng.integers(dim)] = True
        point = best.point + moves * 0.5 * 0.03**run.progress * rng.standard_normal(dim)
        if rng.random() < 0.15:  # a small step seldom changes a choice, so draw one value anew
            point[rng.integers(dim)] = rng.random()
        return point.clip(0, 1)

    first = [new(lambda: rng.random(dim)) for _ in range(max(1, run.budget // 4))]
    best = min(first, key=Trial.rank)
    while True:
        trial, allowed = new(step), allowed_gap(first, run.progress)
        if trial.rank(allowed) <= best.rank(allowed):
            best = trial


def sample(f: Evaluate, dim: int, run: Run) -> None:
    """Random search."""
    while True:
        f(run.rng.random(dim))


def report(problem: Problem, runs: list[Run]) -> Answers:
    """Print a column for each run, and a note about anything suspicious."""
    space, answers = problem.space, Answers()
    costs = {run: run.best.cost if run.best.rank()[0] == 0 else np.inf for run in runs}
    for run, cost in costs.items():
        is_baseline = run.method == "random search"
        answers[run.method if is_baseline else f"{run.method}, run {run.number + 1}"] = {
            "goal": problem.sign * cost if cost < np.inf else np.nan,
            "feasible": bool(cost < np.inf),
            "design": space.decode(run.best.point),
            "constraints": run.best.checked.values,
        }
    column = "fun" if problem.sign > 0 else "goal"
    answers.runs = rows_of(
        runs, name_of(problem.goal), space.dim, lambda run: {column: problem.sign * costs[run]}
    )
    columns = answers.values()
    table = [
        ["", *answers],
        *([key, *(one[key] for one in columns)] for key in ("goal", "feasible")),
    ]
    for part in ("design", "constraints"):
        for name in dict.fromkeys(name for one in columns for name in one[part]):
            table.append([name, *(one[part].get(name, np.nan) for one in columns)])
    print_table(table)

    winner = min(runs, key=lambda run: run.best.rank())
    label = list(answers)[runs.index(winner)]
    answers.best, notes = answers[label], space.notes()
    if answers.best["feasible"]:
        print(f"The best feasible design is from {label}. Its goal is {answers.best['goal']:.8g}.")
        if names := on_a_bound(space, winner.best.point):
            notes.append(f"On a bound: {', '.join(names)}. Is each such bound a real limit?")
    else:
        notes.append(
            "No run found a feasible design. Can all the constraints hold at once? An equality "
            "needs thousands of evaluations, so solve it for one variable if you can."
        )
    if problem.is_noisy:
        notes.append("The problem is noisy, so each result is a mean of new evaluations.")
    elif disagree(costs):
        notes.append(
            "The runs disagree, so there may be a better design. Try ten times the budget. "
            "The population grows with it, unless you have set population_size."
        )
    for note in notes:
        print("Note:", note)
    return answers


def disagree(costs: dict[Run, float]) -> bool:
    """Say whether the runs differ by over a thousandth of their gain over random search."""
    lowest = min(costs.values())
    baseline = [cost for run, cost in costs.items() if run.method == "random search"]
    others = [cost for run, cost in costs.items() if run.method != "random search" and run.finished]
    gain = baseline[0] - lowest if baseline and baseline[0] < np.inf else abs(lowest)
    return max(others, default=lowest) > lowest + 1e-3 * gain + 1e-12 * abs(lowest)


def on_a_bound(space: Space, point: ndarray) -> list[str]:
    """Return the numeric variables that are at an end of their range."""
    names = []
    for (name, kind), u in zip(space.variables.items(), point, strict=True):
        ends = kind(0), kind(1)
        is_a_range = isinstance(ends[0], int | float) and kind(0.5) not in ends  # not yes or no
        if is_a_range and (min(u, 1 - u) < 1e-6 or kind(u) in ends):
            names.append(name)
    return names
