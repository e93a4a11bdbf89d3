"""Find the trade-off between two or three objectives: the Pareto front (lesson 17).

The search is NSGA-II with the feasibility rules. Other methods can race it, and each run is
scored by its hypervolume.
"""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from bwo_teach import viz
from bwo_teach.arguments import check_count

from .runs import BudgetSpent, Row, Run, Seed, check_runs, make_runs, name_of, print_table, rows_of
from .variables import Design, Kind, Rules, Space, choice, de_trials, integer, log_real, real

__all__ = ["choice", "de", "find_front", "integer", "log_real", "nsga2", "random_search", "real"]

Method = Callable[["Archive", int, Generator], None]


class Designs(list[Design]):
    """The non-dominated designs of all runs, best first in the first objective.

    Each is a dict of its objectives, variables and constraints. ``runs`` has each run's
    ``hypervolume``, and ``reference`` is the point from which those were measured.
    """

    runs: list[Row]
    reference: dict[str, float]


def find_front(
    objectives: Callable[..., dict[str, float]],
    variables: dict[str, Kind],
    inequalities: Rules = None,
    *,
    maximize: Collection[str] = (),
    methods: Mapping[str, Method] | None = None,
    reference: Mapping[str, float] | None = None,
    budget: int | None = None,
    runs: int | None = None,
    population_size: int | None = None,
    tolerance: float = 1e-12,
    film: bool = True,
    rng: Seed = None,
) -> Designs:
    """Search for the Pareto front, print some of its designs, and return all of them.

    Each function takes the variables by name, and returns a dict. The objectives are minimized,
    apart from those named in ``maximize``. Each value of ``inequalities`` must be at most 0.

    ``budget`` is the number of evaluations in each run: by default 1,000 for each variable, and at
    least 5,000. Each method makes five runs, or one if the budget is under 1,000. With no
    ``methods``, NSGA-II runs beside one run of random search.

    ``reference`` gives the worst acceptable value of each objective, for the hypervolume. Without
    it, the reference point lies a tenth of the front's extent beyond the front of all runs.
    """
    if not isinstance(maximize, list | tuple | set):
        raise TypeError('Give a list of the objectives to maximize, such as maximize=["profit"].')
    if not isinstance(methods, Mapping | None):
        raise TypeError('Give the methods as a dict, such as {"NSGA-II": nsga2, "DE": de}.')
    generator = np.random.default_rng(rng)
    with np.errstate(all="ignore"):
        space = Space(variables, inequalities, None, tolerance, generator)
        budget = 1000 * max(5, space.dim) if budget is None else check_count("budget", budget, 20)
        runs = check_runs(runs, budget)
        n = min(50, budget // 5) if population_size is None else population_size
        if not 4 <= check_count("population_size", n, 4) <= budget / 2:
            raise ValueError(f"The population size, {n}, must be from 4 to half of the budget.")
        chosen = [item for item in (methods or {"NSGA-II": nsga2}).items() for _ in range(runs)]
        if methods is None and runs > 1:
            chosen.append(("random search", random_search))
        problem = Problem(objectives, space, maximize, reference)

        def search(method: Method, run: Run) -> None:
            run.best = Archive(problem, run, n)
            run.budget -= 1  # the last evaluation shows whether a design's values repeat
            with suppress(BudgetSpent):
                method(run.best, n, run.rng)
            run.budget += 1
            if len(run.best.points) == 0:
                raise ValueError(f"The method {run.method} returned without calling f.")
            run.spend()
            again, _ = problem.evaluate(run.best.points[0])
            problem.is_noisy |= again != run.best.results[0].tolist()

        done = make_runs(
            [(label, partial(search, how)) for label, how in chosen], budget, generator
        )
    return report(problem, done, film, is_a_comparison=methods is not None)


def nsga2(f: "Archive", n: int, rng: Generator) -> None:
    """NSGA-II. Its survivor selection is the archive's, so only the breeding is left to do."""
    f(rng.random((n, f.dim)))
    while True:
        f(breed(f.points, rng))


def de(f: "Archive", n: int, rng: Generator) -> None:
    """Differential evolution, with NSGA-II's survivor selection."""
    f(rng.random((n, f.dim)))
    while True:
        f(de_trials(f.points, rng))


def random_search(f: "Archive", n: int, rng: Generator) -> None:
    """A baseline, which learns nothing from its earlier points."""
    while True:
        f(rng.random((n, f.dim)))


def breed(points: ndarray, rng: Generator) -> ndarray:
    """Return a child for each row of a sorted population, by tournaments, SBX and mutation."""
    n, dim = points.shape
    one, other = points[rng.integers(n, size=(2, 2, n)).min(axis=0)]
    u, v = rng.random((n, dim)), rng.uniform(-1, 1, (n, dim))
    spread = np.where(u < 0.5, 2 * u, 1 / (2 - 2 * u)) ** (1 / 16) * rng.choice([-1, 1], (n, dim))
    children = np.where(rng.random((n, dim)) < 0.5, one, (one + other + spread * (one - other)) / 2)
    mutants = children + np.sign(v) * (1 - np.abs(v) ** (1 / 21))
    # One mutation in five draws a new value, because a small step seldom changes a choice.
    mutants = np.where(rng.random((n, dim)) < 0.2, rng.random((n, dim)), mutants)
    return np.where(rng.random((n, dim)) < 1 / dim, mutants, children).clip(0, 1)


class Problem:
    """Objectives in a space. Their ``names`` are known once one design has been feasible."""

    def __init__(
        self,
        objectives: Callable[..., dict[str, float]],
        space: Space,
        maximize: Collection[str],
        reference: Mapping[str, float] | None,
    ) -> None:
        self.objectives, self.space = objectives, space
        self.maximize, self.reference = maximize, reference
        self.names: list[str] = []
        self.is_noisy = False

    def evaluate(self, point: ndarray) -> tuple[list[float], Design]:
        """Return [violation, three numbers to minimize], and the design with all its values."""
        design = self.space.decode(point)
        violation, _, constraints = self.space.check(design)
        if violation > 0:
            return [violation, 0, 0, 0], design
        values = self.space.numbers(self.objectives, design, "objectives", '{"cost": x, "time": y}')
        if values is None:
            return [np.inf, 0, 0, 0], design
        if not self.names:
            self.learn_names(list(values))
        if values.keys() != set(self.names):
            raise TypeError(f"Always return the same two or three objectives, not {[*values]}.")
        # Twelve digits, so that a rounding error cannot decide about dominance.
        costs = [float(f"{cost:.12g}") for cost in self.as_costs(values)]
        return [0, *costs, 0][:4], values | design | constraints

    def learn_names(self, names: list[str]) -> None:
        if len(names) not in (2, 3):
            raise TypeError(f"Return two or three objectives, and not {names}.")
        if unknown := set(self.maximize) - set(names):
            raise TypeError(f"maximize has {sorted(unknown)}, but the objectives are {names}.")
        if shared := self.space.variables.keys() & names:
            raise TypeError(f"An objective and a variable have the same name: {sorted(shared)}.")
        if self.reference is not None and set(self.reference) != set(names):
            raise TypeError(f"reference must be a dict with a value for each of {names}.")
        self.names = names

    def as_costs(self, values: Mapping[str, float]) -> list[float]:
        """Change the sign of each objective that is maximized. Doing so twice undoes it."""
        return [0 - values[name] if name in self.maximize else values[name] for name in self.names]


class Archive:
    """The ``f`` that a method is given. It keeps the best ``n`` designs that it has evaluated.

    ``f(points)`` takes rows of ``f.dim`` numbers from 0 to 1. It returns a row for each point: the
    total violation, and then three numbers to minimize, which are 0 if they were not calculated.
    ``f.points`` and ``f.results`` are the archive, best first. The budget ends the method's loop.
    """

    def __init__(self, problem: Problem, run: Run, n: int) -> None:
        self._problem, self._run, self._n, self.dim = problem, run, n, problem.space.dim
        self.points, self.results = np.empty((0, self.dim)), np.empty((0, 4))
        self.designs: list[Design] = []
        self.history = [np.empty((0, 3))]  # the feasible members' costs, after each call

    def __call__(self, points: Any) -> ndarray:
        points = np.array(points, dtype=float, ndmin=2)
        if points.shape[1:] != (self.dim,) or not ((points >= 0) & (points <= 1)).all():
            raise ValueError(f"f takes rows of {self.dim} numbers, each from 0 to 1.")
        evaluated = []
        try:
            for point in points:
                self._run.spend()
                evaluated.append(self._problem.evaluate(point))
        finally:  # also if the budget, or an interrupt, ends the batch early
            results = np.reshape([result for result, _ in evaluated], (-1, 4))
            self._keep(points[: len(results)], results, [design for _, design in evaluated])
        return results

    def _keep(self, points: ndarray, results: ndarray, designs: list[Design]) -> None:
        points, results = np.vstack([self.points, points]), np.vstack([self.results, results])
        best, designs = best_first(results)[: self._n], self.designs + designs
        self.points, self.results = points[best], results[best]
        self.designs = [designs[row] for row in best]
        self.history.append(self.results[self.results[:, 0] == 0, 1:])


def undominated(costs: ndarray) -> ndarray:
    """Say for each row whether no other row dominates it."""
    no_worse = np.all([column[:, None] <= column for column in costs.T], axis=0)
    return ~(no_worse & ~no_worse.T).any(axis=0)


def best_first(results: ndarray) -> ndarray:
    """Return the order of the rows: by violation, then by front, and then by crowding distance."""
    violations, costs = results[:, 0], results[:, 1:]
    fronts, distances = np.full(len(costs), np.inf), np.zeros(len(costs))
    distinct = np.unique(results, axis=0, return_index=True)[1]  # a copy joins no front
    remaining, number = distinct[violations[distinct] == 0], 0
    while len(remaining) > 0:
        first, number = undominated(costs[remaining]), number + 1
        members, remaining = remaining[first], remaining[~first]
        fronts[members] = number
        for column in costs.T:
            order = members[column[members].argsort()]
            if (extent := column[order[-1]] - column[order[0]]) > 0:
                distances[order[1:-1]] += (column[order[2:]] - column[order[:-2]]) / extent
                distances[order[[0, -1]]] = np.inf
    return np.lexsort((-distances, fronts, violations))


def hypervolume(costs: ndarray, reference: ndarray) -> float:
    """Return the volume that these rows dominate, up to the reference point."""
    costs = costs[(costs < reference).all(axis=1)]
    costs = costs[costs[:, 0].argsort()]
    if costs.shape[1] == 2:
        slices = reference[1] - np.minimum.accumulate(costs[:, 1])
    else:
        slices = [hypervolume(costs[: i + 1, 1:], reference[1:]) for i in range(len(costs))]
    return float(np.sum(np.diff(costs[:, 0], append=reference[0]) * slices))


def report(problem: Problem, runs: list[Run], film: bool, is_a_comparison: bool) -> Designs:
    """Print the front of all the runs, their hypervolumes, and a note on anything suspicious."""
    names, notes = problem.names, problem.space.notes()
    results = np.vstack([run.best.results for run in runs])
    rows = np.unique(results, axis=0, return_index=True)[1]
    rows = rows[results[rows, 0] == 0]
    rows = rows[undominated(results[rows, 1:])]
    everyone = [design for run in runs for design in run.best.designs]
    designs, front = Designs(everyone[row] for row in rows), results[rows, 1 : 1 + len(names)]
    designs.runs, designs.reference = [], {}
    if not designs:
        print(*(f"Note: {note}" for note in [*notes, "No run found a feasible design."]), sep="\n")
        return designs

    shown = np.unique(np.linspace(0, len(designs) - 1, 10).round().astype(int))
    print(f"{len(shown)} of the {len(designs)} non-dominated designs:")
    print_table([["row", *designs[0]], *([row, *designs[row].values()] for row in shown)], digits=5)

    extent = np.ptp(front, axis=0)
    corner = front.max(axis=0) + np.where(extent > 0, extent / 10, 1)
    if problem.reference is not None:
        corner = np.array(problem.as_costs(problem.reference), dtype=float)
    by_name = dict(zip(names, corner.tolist(), strict=True))
    designs.reference = dict(zip(names, problem.as_costs(by_name), strict=True))
    point = ", ".join(f"{name} = {value:.6g}" for name, value in designs.reference.items())
    volumes = {run: hypervolume(run.best.history[-1][:, : len(names)], corner) for run in runs}
    # The label holds the reference point, so that bt.stats never compares across two such points.
    label = f"{name_of(problem.objectives)} from {point}"
    designs.runs = rows_of(
        runs, label, problem.space.dim, lambda run: {"hypervolume": volumes[run]}
    )
    print(f"Hypervolumes from the reference point {point}:")
    for method in dict.fromkeys(run.method for run in runs):
        own = [volume for run, volume in volumes.items() if run.method == method]
        print(f"  {method}:", *(f"{volume:.4g}" for volume in own[:8]), *["..."] * (len(own) > 8))

    first = [volumes[run] for run in runs if run.method == runs[0].method and run.finished]
    if not any(volumes.values()):
        notes.append("No design is better than the reference point in every objective.")
    elif len(designs) == 1:
        notes.append("One design is best in every objective. Is the list `maximize` right?")
    elif not is_a_comparison and first and min(first) < 0.97 * max(first):
        notes.append("The runs disagree, so try ten times the budget, and twice the population.")
    if problem.is_noisy:
        notes.append("The problem is noisy, so this front is too optimistic.")
    if film and len(designs) > 1:
        film_trade_offs(problem, runs[0].best.history, front)
    for note in notes:
        print("Note:", note)
    return designs


def film_trade_offs(problem: Problem, history: list[ndarray], front: ndarray) -> None:
    """For each pair of objectives, film the first run beside the final front of all runs."""
    signs = np.array(problem.as_costs(dict.fromkeys(problem.names, 1)))
    labels = [
        f"{name} ({'low' if sign > 0 else 'high'} is good)"
        for name, sign in zip(problem.names, signs, strict=True)
    ]
    frames = history[1 :: 1 + len(history) // 200]
    for pair in map(list, combinations(range(len(signs)), 2)):
        final = front[:, pair] * signs[pair]
        margin = 0.1 * np.where(np.ptp(final, axis=0) > 0, np.ptp(final, axis=0), 1)
        film = viz.animate(
            [{"the first run": {"points": costs[:, pair] * signs[pair]}} for costs in frames],
            np.column_stack([final.min(axis=0) - margin, final.max(axis=0) + margin]),
            names=[labels[i] for i in pair],
            fixed={"the front of all runs": {"points": final}},
        )
        viz.play(film, "The first run's population approaches the front of all runs.")
