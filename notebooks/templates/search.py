"""Search over a representation of your own, given a start and a move (lessons 13, 14 and 16).

A solution can be anything: a list, an array, a dict or a tree. You supply three functions.

* ``cost(solution)`` returns the number to minimize. Return ``math.inf`` for an infeasible solution.
* ``start(rng)`` returns a random solution. You may also give one solution in place of a function.
* ``move(solution, rng)`` returns a slightly different solution. It is given a copy, which it may
  change and return.

``budget`` is the number of evaluations in each run. Each method makes five runs, or one if the
budget is under 1,000. To compare two settings of one method, give each its own ``label``.
"""

import math
import pickle
from collections import deque
from collections.abc import Callable
from copy import deepcopy
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from bwo_teach.arguments import check_count

from .runs import Row, Run, Seed, check_runs, make_runs, name_of, one_number, rows_of

__all__ = ["anneal", "genetic_algorithm", "tabu_search"]

Cost = Callable[[Any], float]
Move = Callable[[Any, Generator], Any]
Crossover = Callable[[Any, Any, Generator], Any]


class Found(NamedTuple):
    """The best solution of all runs, its cost, and a row for each run."""

    solution: Any
    cost: float
    runs: list[Row]


def anneal(
    cost: Cost,
    start: Any,
    move: Move,
    *,
    first_temperature: float | None = None,
    budget: int = 10_000,
    runs: int | None = None,
    rng: Seed = None,
    label: str = "annealing",
) -> Found:
    """Simulated annealing, which cools to a hundredth of its first temperature.

    By default, that temperature is half the mean change in cost over some random moves.
    A first temperature of 0 makes a hill climber.
    """
    if first_temperature is not None and not 0 <= first_temperature < math.inf:
        raise ValueError(f"first_temperature must be 0 or more, and not {first_temperature}.")

    def method(search: Search, run: Run) -> None:
        current, temperature = search.started(), first_temperature
        if temperature is None:
            walk = [current]
            for _ in range(min(100, run.budget // 10)):
                walk.append(search.moved(walk[-1].solution))
            changes = np.abs(np.diff([step.cost for step in walk if step.cost < math.inf]))
            temperature = changes[changes > 0].mean() / 2 if changes.any() else 0
            current = run.best
        while True:
            trial = search.moved(current.solution)
            # This accepts a move that is worse by d with the probability exp(-d / T).
            allowed = temperature * 0.01**run.progress * run.rng.exponential()
            if trial.cost <= current.cost + allowed:
                current = trial

    return race(label, method, cost, start, move, budget, runs, rng)


def tabu_search(
    cost: Cost,
    start: Any,
    move: Move,
    *,
    neighbours: int = 30,
    tenure: int = 50,
    budget: int = 10_000,
    runs: int | None = None,
    rng: Seed = None,
    label: str = "tabu search",
) -> Found:
    """Tabu search. Each step tries some random neighbours, and takes the best, even if it is worse.

    Since the move can be anything, whole solutions are tabu: the last ``tenure`` of them.
    """
    neighbours, tenure = check_count("neighbours", neighbours, 1), check_count("tenure", tenure, 0)

    def method(search: Search, run: Run) -> None:
        current, recent = search.started(), deque[bytes](maxlen=tenure)
        while True:
            recent.append(pickle.dumps(current.solution))  # as bytes, any two can be compared
            trials = [search.moved(current.solution) for _ in range(neighbours)]
            trials.sort(key=by_cost)
            allowed = (one for one in trials if pickle.dumps(one.solution) not in recent)
            current = next(allowed, trials[0])

    return race(label, method, cost, start, move, budget, runs, rng)


def genetic_algorithm(
    cost: Cost,
    start: Any,
    move: Move,
    crossover: Crossover | None = None,
    *,
    population_size: int | None = None,
    budget: int = 10_000,
    runs: int | None = None,
    rng: Seed = None,
    label: str = "GA",
) -> Found:
    """A GA with tournaments of two, in which the best of the parents and the children survive.

    ``crossover(mother, father, rng)`` returns one child, and ``move`` is the mutation. By default,
    the population size is half the square root of the budget.
    """
    usual = max(4, round(math.sqrt(check_count("budget", budget, 10)) / 2))
    n = usual if population_size is None else check_count("population_size", population_size, 2)
    if n > budget / 2:
        raise ValueError(f"The population size, {n}, must be at most half of the budget.")

    def method(search: Search, run: Run) -> None:
        population = sorted((search.started() for _ in range(n)), key=by_cost)
        while True:
            children = []
            # In a sorted population, the winner of a tournament is its lower row.
            for mother, father in run.rng.integers(n, size=(n, 2, 2)).min(axis=2):
                child = population[mother].solution
                if crossover is not None and run.rng.random() < 0.8:
                    parents = deepcopy(child), deepcopy(population[father].solution)
                    child = returned(crossover(*parents, run.rng), "crossover")
                    if isinstance(child, tuple) and not isinstance(parents[0], tuple):
                        raise TypeError("Your crossover must return one child, and not a pair.")
                children.append(search.moved(child))
            population = sorted(children + population, key=by_cost)[:n]  # a child wins a tie

    return race(label, method, cost, start, move, budget, runs, rng)


class Scored(NamedTuple):
    solution: Any
    cost: float


def by_cost(scored: Scored) -> float:
    return scored.cost


def returned(solution: Any, function: str) -> Any:
    if solution is None:
        raise TypeError(f"Your {function} returned None. End it with a `return` of the solution.")
    return solution


class Search:
    """Makes and evaluates the solutions of one run, and remembers the best."""

    def __init__(self, cost: Cost, start: Any, move: Move, run: Run) -> None:
        self.cost, self.start, self.move, self.run = cost, start, move, run

    def started(self) -> Scored:
        """Return an initial solution, with its cost."""
        solution = self.start(self.run.rng) if callable(self.start) else self.start
        return self.scored(deepcopy(returned(solution, "start")))

    def moved(self, solution: Any) -> Scored:
        """Return a neighbour, with its cost. The solution itself stays as it was."""
        return self.scored(returned(self.move(deepcopy(solution), self.run.rng), "move"))

    def scored(self, solution: Any) -> Scored:
        self.run.spend()
        value = one_number(self.cost(deepcopy(solution)), "The cost")
        scored = Scored(solution, math.inf if math.isnan(value) else value)
        if self.run.best is None or scored.cost < self.run.best.cost:
            self.run.best = scored
        return scored


def race(
    label: str,
    method: Callable[[Search, Run], None],
    cost: Cost,
    start: Any,
    move: Move,
    budget: int,
    runs: int | None,
    rng: Seed,
) -> Found:
    """Make the runs of one method, print their results, and return the best."""

    def one_run(run: Run) -> None:
        method(Search(cost, start, move, run), run)

    budget = check_count("budget", budget, 10)
    done = make_runs([(label, one_run)] * check_runs(runs, budget), budget, rng)
    print("The lowest cost in each run:", ", ".join(f"{run.best.cost:.7g}" for run in done))
    best = min((run.best for run in done), key=by_cost)
    if best.cost == math.inf:
        print("Note: No run found a solution with a finite cost. Check `cost` and `start`.")
    dim = len(best.solution) if hasattr(best.solution, "__len__") else 1
    rows = rows_of(done, name_of(cost), dim, lambda run: {"fun": run.best.cost})
    return Found(best.solution, best.cost, rows)
