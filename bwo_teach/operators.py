"""The steps of Black Widow Optimization, one function each, in the order they happen.

Section and equation numbers refer to Semchedine & Bensoula (2022). Throughout:

* a spider is one row of an array, and a population is sorted from best to worst;
* fitness is the value of the objective function, so **lower is fitter**;
* ``low`` and ``high`` hold one bound for each of the D variables;
* all random numbers come from ``rng``, and no function changes the arrays that it is given.
"""

import math

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from .arguments import check_axes

__all__ = [
    "adaptive_rates",
    "cannibalize",
    "cannibalize_matlab",
    "count_maters",
    "eat_father",
    "gaussian_step",
    "initialize",
    "linear_rates",
    "opposite",
    "pair_up",
    "printed_rates",
    "procreate",
    "save_father",
    "select",
    "swap",
]

_SPIDERS = "the spiders themselves, of shape (n, D), and not their row numbers"
_FAMILIES = "a table of values with a row for each family. For one family, write values[None]"


def initialize(n: int, low: ndarray, high: ndarray, rng: Generator) -> ndarray:
    """Draw ``n`` spiders uniformly from the search space (§2.1). Returns shape (n, D)."""
    return low + (high - low) * rng.random((n, len(low)))


def opposite(spiders: ndarray, low: ndarray, high: ndarray) -> ndarray:
    """Reflect each spider through the centre of the search space (Eq. 2)."""
    return np.clip(low + high - spiders, low, high)  # the clip only undoes rounding error


def adaptive_rates(t: int, T: int) -> tuple[float, float]:
    """Return MBWO's (Pc, Pm) at step ``t`` of 1...T (Eq. 3, and Eq. 4 corrected)."""
    moved = math.exp(-T / t)
    return 0.83 - (0.83 - 0.6) * moved, 0.25 + (0.5 - 0.25) * moved


def printed_rates(t: int, T: int) -> tuple[float, float]:
    """Return (Pc, Pm) with Eq. 4 as printed: Pm starts at its maximum, and rises past it."""
    pc, _ = adaptive_rates(t, T)
    return pc, 0.5 + (0.5 - 0.25) * math.exp(-T / t)


def linear_rates(t: int, T: int) -> tuple[float, float]:
    """Return ABWO's (Pc, Pm). Table 2 gives their end values; we assume a linear change."""
    return 0.8 - (0.8 - 0.6) * t / T, 0.2 + (0.4 - 0.2) * t / T


def count_maters(n: int, pc: float) -> int:
    """Return the number of parents: ``round(pc * n / 2)`` pairs, limited to 1 ... ``n // 2``."""
    return 2 * min(max(1, round(pc * n / 2)), n // 2)


def pair_up(n_maters: int, rng: Generator) -> tuple[ndarray, ndarray]:
    """Pair the best ``n_maters`` spiders at random (parent selection, §2.2).

    Returns the row numbers of the mothers and of the fathers. The mother is the fitter parent.
    In a sorted population, the fitter parent has the lower row number.
    """
    one, other = rng.permutation(n_maters).reshape(2, -1)
    return np.minimum(one, other), np.maximum(one, other)


def procreate(mothers: ndarray, fathers: ndarray, brood: int, rng: Generator) -> ndarray:
    """Make ``brood`` children from each pair of parents by blend crossover, BLX-0 (Eq. 1).

    ``brood`` is even. The parents have shape (pairs, D), and the result (pairs, brood, D).
    """
    check_axes("procreate", _SPIDERS, 2, mothers=mothers, fathers=fathers)
    pairs, dim = mothers.shape
    alpha = rng.random((brood // 2, pairs, dim))  # a fresh vector for each two children
    step = alpha * (mothers - fathers)
    first = fathers + step  # = alpha * mother + (1 - alpha) * father
    second = mothers - step  # = alpha * father + (1 - alpha) * mother
    return np.concatenate([first, second]).swapaxes(0, 1)  # pairs first, then children


def eat_father(father_fitness: ndarray, child_fitness: ndarray) -> ndarray:
    """Say which fathers survive in BWO: none (sexual cannibalism, §2.3)."""
    return np.zeros(len(father_fitness), dtype=bool)


def save_father(father_fitness: ndarray, child_fitness: ndarray) -> ndarray:
    """Say which fathers survive in MBWO: each father that is fitter than all his children (§3.2).

    The arguments have shapes (pairs,) and (pairs, brood).
    """
    check_axes("save_father", _FAMILIES, 2, child_fitness=child_fitness)
    return father_fitness < child_fitness.min(axis=1)


def cannibalize(family_fitness: ndarray, cr: float) -> ndarray:
    """Say which spiders survive sibling cannibalism and matriphagy (brood selection, §2.3).

    Each row is a family: the mother's fitness, then the fitness of each child. The best k + 1
    members survive, where k = max(1, round(cr * children)). Returns True for each survivor.
    """
    check_axes("cannibalize", _FAMILIES, 2, family_fitness=family_fitness)
    families, size = family_fitness.shape
    k = max(1, round(cr * (size - 1)))
    best = family_fitness.argsort(axis=1, kind="stable")[:, : k + 1]
    lives = np.zeros((families, size), dtype=bool)
    lives[np.arange(families)[:, None], best] = True
    return lives


def cannibalize_matlab(family_fitness: ndarray, cr: float) -> ndarray:
    """Say which spiders survive in the MATLAB program that BWO was published with.

    The program writes each family's k + 1 survivors to a list, but advances by only two positions.
    So each family keeps only its best two members, except the last family, which keeps k + 1.
    """
    lives = cannibalize(family_fitness, cr=0)  # k is at least 1, so this keeps two
    has_twins = family_fitness.shape[1] == 3  # then the program's last family keeps all three
    lives[-1:] = True if has_twins else cannibalize(family_fitness[-1:], cr)
    return lives


def swap(spiders: ndarray, low: ndarray, high: ndarray, rng: Generator) -> ndarray:
    """Copy each spider, with two different coordinates exchanged (swap mutation, §2.4).

    If the two variables have different ranges, their relative positions in the ranges are swapped.
    """
    check_axes("swap", _SPIDERS, 2, spiders=spiders)
    width = high - low
    (free,) = width.nonzero()  # a variable with low == high never moves
    n, k = len(spiders), len(free)
    if k < 2:  # nothing to swap with: draw the free variable anew
        return initialize(n, low, high, rng)

    # For each spider, this is: i, j = rng.choice(k, size=2, replace=False).
    # To do all of them at once, number the k * (k - 1) ordered pairs and draw one number each.
    i, j = np.divmod(rng.integers(k * (k - 1), size=n), k - 1)  # i of k, j of the other k - 1
    j += j >= i  # step over i, so that j differs from it
    target, source = free[np.array([i, j])], free[np.array([j, i])]

    scale = width[target] / width[source]  # 1 for equal ranges...
    offset = low[target] - scale * low[source]  # ...and this is 0: then the swap is exact
    rows = np.arange(n)
    mutants = spiders.copy()
    mutants[rows, target] = scale * spiders[rows, source] + offset
    return np.minimum(np.maximum(mutants, low), high)  # only undoes rounding error


def gaussian_step(spiders: ndarray, low: ndarray, high: ndarray, rng: Generator) -> ndarray:
    """Copy each spider, and add a random step to one coordinate (lesson 10's Gaussian mutation).

    The step's standard deviation is drawn log-uniformly from 1e-6 to 0.3 of the variable's range.
    """
    check_axes("gaussian_step", _SPIDERS, 2, spiders=spiders)
    n = len(spiders)
    (free,) = (high - low).nonzero()
    mutants = spiders.copy()
    if len(free) > 0:
        column = rng.choice(free, size=n)
        scale = (high - low)[column] * 10 ** rng.uniform(-6, np.log10(0.3), size=n)
        mutants[np.arange(n), column] += scale * rng.standard_normal(n)
    return np.clip(mutants, low, high)


def select(fitness: ndarray, n: int) -> ndarray:
    """Return the row numbers of the ``n`` fittest spiders, fittest first (replacement, §2.4)."""
    check_axes("select", "one value for each spider, such as f(spiders)", 1, fitness=fitness)
    return fitness.argsort(kind="stable")[:n]
