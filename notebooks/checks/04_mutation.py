"""The checks, hints and solutions of lesson 04."""

from typing import Any

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from bwo_teach.exercises.authoring import (
    POSSIBLE_CAUSE,
    Answer,
    Code,
    Number,
    Trial,
)

UNCHANGED = (
    "a coordinate is swapped with itself, or no swap is made. Choose two different coordinates "
    "for every mutant."
)


def my_swap(spiders: ndarray, low: ndarray, high: ndarray, rng: Generator) -> ndarray:
    mutants = spiders.copy()
    for mutant in mutants:
        i, j = rng.choice(len(mutant), size=2, replace=False)
        mutant[i], mutant[j] = mutant[j], mutant[i]
    return mutants


def check_swap(answer: Answer) -> None:
    pairs: list[Any] = []
    for seed, (n, dim) in enumerate([(3, 3), (4, 2), (1, 6), *[(3, 4)] * 20, *[(400, 5)] * 5]):
        spiders = np.arange(1.0, n * dim + 1).reshape(n, dim)
        box: dict[str, Any] = {"low": np.zeros(dim), "high": np.full(dim, n * dim + 1.0)}
        trial = Trial(answer, spiders=spiders, **box, rng=seed)
        mutants = trial.array((n, dim), "one mutant for each spider (individual)")
        moved = ~np.isclose(mutants, spiders)
        trial.refuse(
            not np.isin(mutants.round(9) - spiders[:, :1], range(dim)).all(),
            "A mutant contains a value that its original spider does not contain. Exchange "
            "values only within each row.",
        )
        trial.refuse(
            not np.allclose(np.sort(mutants), spiders),
            f"In a mutant, one value is lost and another value appears twice. {POSSIBLE_CAUSE} "
            "the first assignment overwrites a value that the second assignment needs. Exchange "
            "both values in one assignment.",
        )
        if dim > 2:
            trial.repeats()
        trial.refuse(
            not moved.any(axis=1).all(),
            f"The mutant is equal to the original spider in {np.sum(~moved.any(axis=1))} of {n} "
            f"rows. {POSSIBLE_CAUSE} {UNCHANGED}",
        )
        trial.refuse(
            (moved.sum(axis=1) > 2).any(),
            "More than two coordinates of a mutant have changed. Exchange exactly two coordinates.",
        )
        if dim == 3:
            trial.uses_rng()
        if dim == 5:
            pairs.append(moved @ 2 ** np.arange(5))
    trial.refuse(
        not np.ptp(pairs, axis=1).any(),
        "In one call, all the spiders swap the same two coordinates. Choose new coordinates for "
        "each spider.",
    )
    _, counts = np.unique(pairs, return_counts=True)
    trial.refuse(
        len(counts) < 10,
        "Five coordinates form 10 pairs, but in 2,000 mutations your function swapped only "
        f"{len(counts)} of these pairs.",
    )
    trial.refuse(
        np.abs(counts - 200).max() > 75,
        "In 2,000 mutations, the 10 pairs of coordinates were each swapped between "
        f"{counts.min()} and {counts.max()} times. Every pair must have the same probability, "
        "which gives about 200 swaps each.",
    )


EXERCISES = [
    Number(
        "reachable",
        24,
        [
            "Does a swap change the four values, or only their order?",
            "Repeated swaps can reach every order of the values. How many orders (permutations) "
            "of four different values are there?",
        ],
        "Four different values have 4 * 3 * 2 * 1 = 24 permutations. A swap never creates a new "
        "value.",
        wrong={
            6: "you counted the points that exactly one swap can reach. A mutant can be mutated "
            "again.",
            7: "you counted the points that at most one swap can reach. A mutant can be mutated "
            "again.",
            256: "you allowed a value to appear several times. A swap only changes the order of "
            "the values.",
            23: "you did not count the starting point.",
        },
    ),
    Code(
        "swap",
        my_swap,
        check_swap,
        [
            "Start from spiders.copy(), and loop over the rows of the copy.",
            "rng.choice(D, size=2, replace=False) gives two different column numbers, i and j.",
            "row[i], row[j] = row[j], row[i] exchanges the two values.",
        ],
    ),
]
