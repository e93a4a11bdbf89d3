"""The checks, hints and solutions of lesson 02."""

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from bwo_teach.exercises.authoring import (
    POSSIBLE_CAUSE,
    USE_RNG,
    Answer,
    Code,
    Number,
    Trial,
    agree,
    is_not_uniform,
)

SCALAR_ALPHA = (
    f"Every child lies on the straight line between its parents. {POSSIBLE_CAUSE} alpha is a "
    "scalar. Draw alpha as a vector, with one random number for each coordinate."
)


def my_procreate(mothers: ndarray, fathers: ndarray, brood: int, rng: Generator) -> ndarray:
    broods = []
    for mother, father in zip(mothers, fathers, strict=True):
        children = []
        for _ in range(brood // 2):
            alpha = rng.random(len(mother))
            children.append(alpha * mother + (1 - alpha) * father)
            children.append(alpha * father + (1 - alpha) * mother)
        broods.append(children)
    return np.array(broods)


def check_procreate(answer: Answer) -> None:
    meaning, seen = "the axes are pairs, children and variables, in that order", []
    for seed, (pairs, brood, dim) in enumerate([(2, 4, 2), (3, 2, 4), (1, 6, 1), (300, 6, 3)]):
        rng = np.random.default_rng(seed)
        mothers = (50 * np.arange(pairs)[:, None] + rng.integers(10, size=(pairs, dim))).astype(
            float
        )
        fathers = mothers + rng.choice([-8, -4, -1, 2, 5], (pairs, dim))
        trial = Trial(answer, mothers=mothers, fathers=fathers, brood=brood, rng=seed)
        children = trial.array((pairs, brood, dim), meaning)
        trial.uses_rng()
        alpha = (children - fathers[:, None]) / (mothers - fathers)[:, None]
        outside = (np.abs(alpha - 0.5) > 0.5 + 1e-9).any(axis=(1, 2))
        trial.refuse(
            outside.any() and not outside[0] and outside[1:].all() and seed == 0,
            "The children of the first pair are inside their parents' rectangle, but some "
            f"children of the second pair are not. {POSSIBLE_CAUSE} a pair does not use its own "
            "mother and father (its two parents).",
        )
        trial.refuse(
            outside.any(),
            "A child lies outside its parents' rectangle. Compare your formula with Eq. 1.",
        )
        trial.refuse(
            dim > 1 and np.allclose(alpha, alpha[:, :, :1]),
            SCALAR_ALPHA,
        )
        has_twin = np.isclose(alpha[:, :, None] + alpha[:, None], 1).all(axis=3).any(axis=2)
        trial.refuse(
            not has_twin.all(),
            "The children do not come in pairs that satisfy y1 + y2 = mother + father. In Eq. 1, "
            "the second child uses the same alpha as the first child, with the two parents "
            "exchanged.",
        )
        trial.refuse(
            len(np.unique(alpha.round(9))) < 0.9 * alpha.size,
            "The same value of alpha is used again. Draw a new alpha for every two children, and "
            "for every pair of parents.",
        )
        seen.append(alpha.round(9).ravel())
    trial.refuse(
        np.isin(seen[0], seen[-1]).all(),
        f"Two different seeds gave the same values of alpha. {USE_RNG}",
    )
    trial.refuse(
        is_not_uniform(seen[-1]),
        "The values of alpha are not uniformly distributed from 0 to 1. Use rng.random.",
    )


def my_count_maters(n: int, pc: float) -> int:
    pairs = round(pc * n / 2)
    return 2 * min(max(pairs, 1), n // 2)


def check_count_maters(answer: Answer) -> None:
    cases = [(100, 0.6), (10, 0.72), (10, 0.66), (10, 0.0), (7, 1.0), (6, 1.0), (30, 0.02)]
    cases += [(n, pc) for n in (4, 11, 23, 100, 251) for pc in (0.137, 0.413, 0.83, 0.99)]
    agree(
        answer,
        my_count_maters,
        [{"n": n, "pc": pc} for n, pc in cases if abs(pc * n / 2 % 1 - 0.5) > 0.01 or pc == 1],
        "The number of pairs is round(pc * n / 2), but at least 1 and at most n // 2. Return the "
        "number of parents, which is twice the number of pairs.",
        pairs=(
            lambda n, pc: my_count_maters(n, pc) / 2,
            "your function counts pairs. Return the number of parents.",
        ),
        bare=(
            lambda n, pc: round(pc * n / 2),
            "your function counts pairs. Return the number of parents.",
        ),
        down=(
            lambda n, pc: 2 * max(1, int(pc * n / 2)),
            "your function rounds the number of pairs down. Round to the nearest integer.",
        ),
        cut=(
            lambda n, pc: 2 * int(pc * n / 2),
            "your function rounds the number of pairs down. Round to the nearest integer.",
        ),
    )
    whole = Trial(answer, n=10, pc=0.6)
    if np.asarray(whole.answer).dtype.kind == "f":
        whole.fail(
            f"Your function returns the float {whole.answer}. Return an integer: use int(...).",
            show=False,
        )


def my_pair_up(n_maters: int, rng: Generator) -> tuple[ndarray, ndarray]:
    shuffled = rng.permutation(n_maters)
    one, other = shuffled[: n_maters // 2], shuffled[n_maters // 2 :]
    return np.minimum(one, other), np.maximum(one, other)


def check_pair_up(answer: Answer) -> None:
    pairings = set()
    for n, seed in [(8, 0), (2, 0), (20, 0), (10, 1), *((6, seed) for seed in range(300))]:
        trial = Trial(answer, n_maters=n, rng=seed)
        rows = trial.array(
            (2, n // 2),
            "first the row numbers of the mothers, and then the row numbers of the fathers",
        )
        if n > 6:
            trial.uses_rng()
        trial.refuse(
            rows.dtype.kind not in "iu",
            "The row numbers are not of an integer type, so they cannot index an array.",
        )
        trial.refuse(
            sorted(rows.ravel()) != list(range(n)),
            f"A spider mates twice, or does not mate at all. Use each of the rows 0 to {n - 1} "
            "exactly once.",
        )
        trial.refuse(
            (rows[0] > rows[1]).any(),
            "In some pair, the mother has a higher row number than the father. The mother is the "
            "fitter parent, and the population is sorted with the fittest spider first.",
        )
        if n == 6:
            pairings.add(frozenset(zip(*rows, strict=True)))
    trial.refuse(
        len(pairings) < 15,
        "Six spiders can be paired in 15 ways, but with 300 seeds your function made only "
        f"{len(pairings)} of these pairings. Shuffle all the rows together.",
    )


EXERCISES = [
    Number(
        "second_child",
        4,
        [
            "Find the formula for the second child in Eq. 1. Which parent is multiplied by alpha?",
            "The second child is alpha * father + (1 - alpha) * mother.",
        ],
        "The second child is at 0.25 * 10 + 0.75 * 2 = 4, and the first child is at 8. The two "
        "children have the same midpoint as their parents.",
        within=0.001,
        wrong={
            8: "you computed the first child. In the formula for the second child, the parents "
            "are exchanged.",
            6: "you computed the midpoint of the parents. A child is at the midpoint only when "
            "alpha = 0.5.",
        },
    ),
    Code(
        "count_maters",
        my_count_maters,
        check_count_maters,
        [
            "First compute the number of pairs, and then the number of parents.",
            "The number of pairs is round(pc * n / 2), before the two limits are applied.",
            "Use max and min to keep the number of pairs from 1 to n // 2. Then multiply by 2.",
        ],
    ),
    Code(
        "pair_up",
        my_pair_up,
        check_pair_up,
        [
            "There are two steps: pair the row numbers at random, and then decide which row of "
            "each pair is the mother. The population is sorted, so which row is the fitter "
            "parent?",
            "rng.permutation(n_maters) shuffles the row numbers. Split the result into two "
            "halves, and pair the halves entry by entry.",
            "np.minimum(a, b) gives the lower number of each pair, and np.maximum(a, b) gives "
            "the higher number.",
        ],
    ),
    Code(
        "procreate",
        my_procreate,
        check_procreate,
        [
            "Loop over zip(mothers, fathers), and make one brood (the offspring of one pair) in "
            "each iteration.",
            "For one brood, repeat this step brood // 2 times: draw alpha = rng.random(D), and "
            "append both children of Eq. 1.",
            "np.array turns a list of broods into an array of shape (pairs, brood, D).",
        ],
    ),
]
