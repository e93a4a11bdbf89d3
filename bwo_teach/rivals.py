"""The paper's rivals GA, BBO and IWO, and three baselines: random search, DE and CMA-ES.

The constants are those of the paper's Table 2. All other detail is ours: see docs/paper.md.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from .black_widow import Generation
from .operators import count_maters, initialize, procreate, select
from .problem import Objective, Population


def elitist(
    before: Population, newborn: Population, choose: Callable[[ndarray, int], ndarray] = select
) -> Generation:
    """Make a generation in which old and new compete for the same number of places."""
    everyone = before.join(newborn)
    chosen = choose(everyone.fitness, len(before.fitness))
    lives = np.zeros(len(everyone.fitness), dtype=bool)
    lives[chosen] = True
    return Generation(before, newborn, lives, everyone.take(chosen))


class Rival:
    """What the rivals have in common: n uniform points first, and about n more each generation."""

    def start(self, f: Objective, n: int, rng: Generator) -> Population:
        return f.evaluate(initialize(n, f.low, f.high, rng)).best(n)

    def batch_sizes(self, n: int, dim: int) -> tuple[int, int]:
        """Return the evaluations for the initial population, and the most for one generation."""
        return n, n


@dataclass(frozen=True)
class RandomSearch(Rival):
    """Draw n new points each generation, and remember the best."""

    def step(self, old: Population, f: Objective, t: int, T: int, rng: Generator) -> Generation:
        return elitist(old, f.evaluate(initialize(len(old.points), f.low, f.high, rng)))


@dataclass(frozen=True)
class GA(Rival):
    """A real-coded genetic algorithm: tournaments, BLX-0, Gaussian mutation and elitism."""

    def step(self, old: Population, f: Objective, t: int, T: int, rng: Generator) -> Generation:
        pc, pm = 0.67, 0.33
        n, dim = old.points.shape
        # Each parent wins a tournament of two: in a sorted population, the lower row does.
        winners = rng.integers(n, size=(2, count_maters(n, pc) // 2, 2)).min(axis=2)
        mothers, fathers = np.sort(winners, axis=0)
        children = procreate(old.points[mothers], old.points[fathers], 2, rng).reshape(-1, dim)

        originals = rng.permutation(n)[: round(pm * n)]
        rows, columns = np.arange(len(originals)), rng.integers(dim, size=len(originals))
        mutants = old.points[originals]
        mutants[rows, columns] += 0.1 * (f.high - f.low)[columns] * rng.standard_normal(len(rows))

        newborn = f.evaluate(np.concatenate([children, mutants.clip(f.low, f.high)]))
        generation = elitist(old, newborn)
        return replace(
            generation, mothers=mothers, fathers=fathers, originals=originals, pc=pc, pm=pm
        )


@dataclass(frozen=True)
class BBO(Rival):
    """Biogeography-based optimization: worse individuals copy coordinates from better ones."""

    def step(self, old: Population, f: Objective, t: int, T: int, rng: Generator) -> Generation:
        x = old.points
        n, dim = x.shape
        emigration = np.linspace(1, 0, n)
        migrates = rng.random((n, dim)) < 1 - emigration[:, None]
        donors = rng.choice(n, size=(n, dim), p=emigration / emigration.sum())
        donated = x[donors, np.arange(dim)]
        moved = np.where(migrates, x + 0.9 * (donated - x), x)
        noise = 0.02 * (f.high - f.low) * rng.standard_normal((n, dim))
        mutates = rng.random((n, dim)) < 0.4
        moved = np.where(mutates, moved + noise, moved)

        def keep(fitness: ndarray, n: int) -> ndarray:
            kept = round(0.6 * n)  # the best 60% of the old, and the best of the new for the rest
            rows = np.concatenate([np.arange(kept), n + select(fitness[n:], n - kept)])
            return rows[select(fitness[rows], n)]

        return elitist(old, f.evaluate(moved.clip(f.low, f.high)), keep)


@dataclass(frozen=True)
class IWO(Rival):
    """Invasive weed optimization: fitter weeds have more seeds, in a shrinking radius."""

    def step(self, old: Population, f: Objective, t: int, T: int, rng: Generator) -> Generation:
        finite = np.isfinite(old.fitness)
        values = old.fitness[finite] / 2  # halved, so that no difference can overflow
        if len(values) > 0 and values[0] < values[-1]:
            vigour = np.zeros(len(finite))
            vigour[finite] = (values[-1] - values) / (values[-1] - values[0])
        else:  # the formula is 0/0 when all are equal: then every weed counts as the best
            vigour = np.ones(len(finite))
        parents = np.repeat(old.points, np.floor(5 * vigour).astype(int), axis=0)
        sigma = ((T - t) / max(T - 1, 1)) ** 2 * (0.5 - 0.001) + 0.001
        seeds = parents + sigma * rng.standard_normal(parents.shape)
        return elitist(old, f.evaluate(seeds.clip(f.low, f.high)))

    def batch_sizes(self, n: int, dim: int) -> tuple[int, int]:
        return n, 5 * n


def differential_evolution(f: Any, n: int, rng: Generator) -> None:
    """SciPy's default, DE/best/1/bin, in a unit cube. From one seed, both try the same points."""
    middle, width = (f.low + f.high) / 2, f.high - f.low
    start = initialize(n, f.low, f.high, rng)
    if f.x0 is not None:
        start[0] = f.x0
    trials = units = ((start - middle) * (1 / np.where(width, width, np.inf)) + 0.5).clip(0, 1)
    values, rows, deck = np.full(n, np.inf), np.arange(n), np.arange(n)
    while True:
        new = f((middle + (trials - 0.5) * width).clip(f.low, f.high))
        units, values = np.where((new <= values)[:, None], trials, units), np.minimum(new, values)
        swap = [0, values.argmin()]  # the best individual moves to row 0
        units[swap], values[swap] = units[swap[::-1]], values[swap[::-1]]

        scale, pairs = rng.uniform(0.5, 1), []
        for row in range(n):
            rng.shuffle(deck)
            pairs.append([other for other in deck[:3].tolist() if other != row][:2])
        one, other = units[np.transpose(pairs)]
        certain, crosses = rng.integers(len(width), size=n), rng.random(units.shape) < 0.7
        crosses[rows, certain] = True
        trials = np.where(crosses, units[0] + scale * (one - other), units)
        outside = (trials < 0) | (trials > 1)
        trials[outside] = rng.random(outside.sum())


def cma_es(f: Any, n: int, rng: Generator) -> None:
    """pycma's CMA-ES. Each time that it stops, it restarts with twice the population size.

    It searches a unit cube, which is mapped to the search space. The doubling ends at 2,048 points.
    """
    import cma

    (free,) = (f.high - f.low).nonzero()
    low, width = f.low[free], (f.high - f.low)[free]
    dim = max(2, len(free))  # pycma needs two variables
    options = {
        "bounds": [0, 1],
        "randn": lambda *shape: rng.standard_normal(shape),
        "seed": np.nan,  # leave NumPy's global generator alone,
        "AdaptSigma": cma.sigma_adaptation.CMAAdaptSigmaCSA,  # as the rule for D >= 300 does not
        "tolx": 1e-14,
        "verbose": -9,  # print nothing, and write no file
        "signals_filename": "",
    }
    mean = rng.uniform(0.1, 0.9, dim)
    if f.x0 is not None:
        mean[: len(free)] = (f.x0[free] - low) / width
    while True:
        strategy = cma.CMAEvolutionStrategy(mean, 0.2, options | {"popsize": n})
        spread = 0.0
        while not strategy.stop():
            units = strategy.ask()
            points = np.tile(f.low, (n, 1))
            points[:, free] = low + width * np.array(units)[:, : len(free)]
            values = f(points.clip(f.low, f.high)).clip(-1e300, 1e300)  # its sums need finite ones
            strategy.tell(units, values.tolist())
            # pycma stops when the values agree to within 1e-11, which suits values of about 1.
            # If the values or their differences are smaller, the tolerance shrinks with them.
            spread = max(spread, np.ptp(values))
            scale = min(1, spread, abs(values.min()))
            strategy.opts.update(tolfun=1e-11 * scale, tolfunhist=1e-12 * scale)
        mean = rng.uniform(0.1, 0.9, dim)
        n = max(n, min(2 * n, 2048))


def own_size(method: Any, dim: int) -> int:
    """Return the population size that a method's authors recommend."""
    if method is differential_evolution:
        return 15 * dim  # SciPy's default
    if method is cma_es:
        return 4 + int(3 * math.log(max(2, dim)))  # pycma's default
    return 100  # the paper's size
