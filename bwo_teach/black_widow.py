"""Algorithm 1 of the paper: the operators put together. BWO, ABWO and MBWO are its presets."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from . import operators as op
from .arguments import check_count, check_rate, check_rates
from .problem import Objective, Population

__all__ = ["ABWO", "BWO", "MBWO", "MBWO_GAUSS", "BlackWidow"]


_no_rows = np.empty(0, dtype=int).copy  # called to make each default below


@dataclass(slots=True)
class Generation:
    """The parents, offspring and survivors of one generation.

    Attributes
    ----------
    before, after : Population
        The population at the start and at the end, fittest first.
    newborn : Population
        The offspring: the children, family by family, and then the mutants.
    lives : ndarray of bool
        For each row of ``before.join(newborn)``, whether it competed for a place in ``after``.
    mothers, fathers, originals : ndarray of int
        Rows of ``before``: the pairs, and the individuals that were copied to make the mutants.
    pc, pm : float
        The rates used, or NaN for a method without them.
    """

    before: Population
    newborn: Population
    lives: ndarray
    after: Population
    mothers: ndarray = field(default_factory=_no_rows)
    fathers: ndarray = field(default_factory=_no_rows)
    originals: ndarray = field(default_factory=_no_rows)
    pc: float = np.nan
    pm: float = np.nan

    @property
    def children(self) -> Population:
        """The offspring that are not mutants."""
        return self.newborn.take(slice(len(self.newborn.points) - len(self.originals)))

    @property
    def mutants(self) -> Population:
        """The mutated copies of the rows ``originals``."""
        return self.newborn.take(slice(len(self.newborn.points) - len(self.originals), None))


@dataclass(frozen=True, kw_only=True)
class BlackWidow:
    """A Black Widow algorithm, described by its operators. The defaults make BWO.

    Change a part with ``dataclasses.replace(bt.MBWO, mutate=my_mutation)``. Your function takes
    the same arguments as the operator that it replaces in :mod:`bwo_teach.operators`. An extra
    parameter named ``state`` receives the bounds, the progress and the population.

    Attributes
    ----------
    opposite : callable or None
        MBWO's first change: if given, initialization also evaluates each spider's opposite.
    father_lives : callable
        MBWO's second change: ``save_father`` in place of ``eat_father``.
    rates : (float, float) or callable
        Constant (Pc, Pm), or a schedule such as ``adaptive_rates``, MBWO's third change.
        Pc and Pm are fractions of the population, and not probabilities.
    cr : float
        The cannibalism rate. Despite its name, it is the fraction of children that *survive*.
    brood : int or None
        The number of children of each pair, rounded up to an even number. None means D.
    initialize, count_maters, pair_up, procreate, cannibalize, mutate, select : callable
        The other steps.
    """

    initialize: Callable[..., ndarray] = op.initialize
    opposite: Callable[..., ndarray] | None = None
    rates: tuple[float, float] | Callable[..., tuple[float, float]] = (0.6, 0.4)
    count_maters: Callable[..., int] = op.count_maters
    pair_up: Callable[..., tuple[ndarray, ndarray]] = op.pair_up
    procreate: Callable[..., ndarray] = op.procreate
    father_lives: Callable[..., ndarray] = op.eat_father
    cannibalize: Callable[..., ndarray] = op.cannibalize
    mutate: Callable[..., ndarray] = op.swap
    select: Callable[..., ndarray] = op.select
    cr: float = 0.44
    brood: int | None = None

    def start(self, f: Objective, n: int, rng: Generator) -> Population:
        """Make the initial population (Algorithm 1, "Initialization")."""
        spiders = self.initialize(n, f.low, f.high, rng)
        if self.opposite is not None:
            spiders = np.concatenate([spiders, self.opposite(spiders, f.low, f.high)])  # Eq. 2
        everyone = f.evaluate(spiders)
        return everyone.take(self.select(everyone.fitness, n))

    def step(self, old: Population, f: Objective, t: int, T: int, rng: Generator) -> Generation:
        """Make the next population (Algorithm 1, the body of its loop).

        ::

            set the rates Pc and Pm for this generation
            parent selection: pair up the best spiders, a fraction Pc of the population
            crossover:        blend each pair into a brood of children
            mutation:         copy some of the parents, and change each copy
            brood selection:  in each family, remove the father and the worst other members
            replacement:      keep the best N of the survivors and the mutants

        The lessons put brood selection before mutation. The two steps are independent, and in the
        order above, one call of ``f`` evaluates all the offspring.
        """
        spiders, fitness = old
        n, dim = spiders.shape
        pc, pm = self.rates(t, T) if callable(self.rates) else self.rates  # Eq. 3 and 4

        # Parent selection (mate)
        n_maters = self.count_maters(n, pc)
        mothers, fathers = self.pair_up(n_maters, rng)

        # Crossover (born), Eq. 1
        children = self.procreate(spiders[mothers], spiders[fathers], self.brood_size(dim), rng)

        # Mutation (mutated)
        originals = rng.permutation(n_maters)[: round(pm * n)]
        mutants = self.mutate(spiders[originals], f.low, f.high, rng)

        # Brood selection (eaten)
        newborn = f.evaluate(np.concatenate([children.reshape(-1, dim), mutants]))
        lives = self._who_lives(fitness, mothers, fathers, newborn.fitness, self.brood_size(dim))

        # Replacement (next)
        everyone, pool = old.join(newborn), _with_reserve(lives, n, n_maters)
        new = everyone.take(pool[self.select(everyone.fitness[pool], n)])
        return Generation(old, newborn, lives, new, mothers, fathers, originals, pc, pm)

    def _who_lives(
        self, old: ndarray, mothers: ndarray, fathers: ndarray, newborn: ndarray, brood: int
    ) -> ndarray:
        """Say whether each old spider, then each child and each mutant, survives."""
        children = newborn[: len(mothers) * brood].reshape(-1, brood)  # a row for each family
        families = np.concatenate([old[mothers][:, None], children], axis=1)
        family_lives = self.cannibalize(families, self.cr)

        n = len(old)
        lives = np.zeros(n + len(newborn), dtype=bool)  # only parents and offspring can survive
        lives[fathers] = self.father_lives(old[fathers], children)
        lives[mothers] = family_lives[:, 0]
        lives[n : n + children.size] = family_lives[:, 1:].ravel()
        lives[n + children.size :] = True  # the mutants
        return lives

    def brood_size(self, dim: int) -> int:
        """Return the number of children that each pair has."""
        size = dim if self.brood is None else self.brood
        return size + size % 2

    def batch_sizes(self, n: int, dim: int) -> tuple[int, int]:
        """Return the evaluations for the initial population, and the most for one generation."""
        return n if self.opposite is None else 2 * n, n // 2 * self.brood_size(dim) + n

    def __post_init__(self) -> None:
        check_rate("cr", self.cr)
        if self.brood is not None:
            object.__setattr__(self, "brood", check_count("brood", self.brood, 1))
        if not callable(self.rates):
            object.__setattr__(self, "rates", check_rates(self.rates))
        for name in (f.name for f in fields(self) if f.name not in ("cr", "brood", "rates")):
            part = getattr(self, name)
            if not callable(part) and not (name == "opposite" and part is None):
                raise TypeError(
                    f"{name} must be a function, not {part!r}. "
                    "Pass one of your own, or one from bt.operators, without calling it."
                )


def _with_reserve(lives: ndarray, n: int, n_maters: int) -> ndarray:
    """Return the rows of the survivors. If there are fewer than ``n``, add old spiders."""
    (pool,) = lives.nonzero()
    if len(pool) >= n:
        return pool
    reserve = (np.arange(n) + n_maters) % n  # first the non-parents, and then the parents
    return np.concatenate([pool, reserve[~lives[reserve]]])[:n]


BWO = BlackWidow()
ABWO = replace(BWO, rates=op.linear_rates, cr=0.5)
MBWO = replace(BWO, opposite=op.opposite, father_lives=op.save_father, rates=op.adaptive_rates)
MBWO_GAUSS = replace(MBWO, mutate=op.gaussian_step)  # ours, not the paper's: see lesson 10
