"""The checks, hints and solutions of lesson 07."""

import numpy as np
from numpy import ndarray

from bwo_teach.exercises.authoring import (
    MAXIMIZING,
    Answer,
    Code,
    Number,
    agree,
)

EVERYONES_CHILDREN = (
    "your function compares each father with the children of all the families. Compare each "
    "father only with the children in his own row."
)


def my_save_father(father_fitness: ndarray, child_fitness: ndarray) -> ndarray:
    return father_fitness < child_fitness.min(axis=1)


def check_save_father(answer: Answer) -> None:
    rng = np.random.default_rng(0)
    cases = [
        (np.array([1.0, 5, 9, 6.5]), np.array([[2.0, 3, 4], [4, 7, 8], [1.5, 2, 3], [7, 8, 9]]))
    ]
    for pairs, brood in [(1, 2), (3, 3), (40, 2), (40, 6)]:
        cases.append((rng.integers(-4, 3, pairs) * 1.0, rng.integers(-3, 6, (pairs, brood)) * 1.0))
    cases.append((1e-20 * cases[-1][0], 1e-20 * cases[-1][1]))  # as late in a search
    agree(
        answer,
        my_save_father,
        [{"father_fitness": f, "child_fitness": c} for f, c in cases],
        "A father (the less fit parent) survives exactly when his fitness value is lower than "
        "the value of every child in his own row.",
        some=(
            lambda f, c: f < c.max(axis=1),
            "your function saves a father who is fitter than at least one child. The father must "
            "be fitter than all of his children.",
        ),
        mean=(
            lambda f, c: f < c.mean(axis=1),
            "your function compares the father with the mean of his children. The father must be "
            "fitter than each child.",
        ),
        highest=(lambda f, c: f > c.max(axis=1), MAXIMIZING),
        eaten=(
            lambda f, c: f >= c.min(axis=1),
            "your comparison is reversed, so the result is True for the fathers that are eaten "
            "(discarded).",
        ),
        beaten=(
            lambda f, c: f > c.min(axis=1),
            "your comparison is reversed, so the result is True for the fathers that are eaten "
            "(discarded).",
        ),
        everyone=(
            lambda f, c: f < c.min(),
            EVERYONES_CHILDREN,
        ),
        tie=(
            lambda f, c: f <= c.min(axis=1),
            "your function saves a father who only ties with his best child. The father must be "
            "strictly fitter.",
        ),
    )


EXERCISES = [
    Number(
        "saved_count",
        1,
        [
            "Take one family at a time. A lower value is fitter. Which child is the most "
            "difficult for the father to beat?",
            "A father is saved only if his value is strictly lower than the lowest value among "
            "his own children.",
        ],
        "Only the first father is saved. The second father is less fit than one of his children, "
        "and the third father only ties with his best child.",
        wrong={
            2: "you saved a father who ties with a child, or a father who is fitter than only "
            "some of his children. Neither father is saved.",
            3: "you saved every father who is fitter than at least one child. A father must be "
            "fitter than all of his children.",
            0: "you treated a higher value as fitter. We minimize, so a lower value is fitter.",
        },
    ),
    Code(
        "save_father",
        my_save_father,
        check_save_father,
        [
            "A father is fitter than all of his children exactly when he is fitter than one "
            "particular child. Which child?",
            "child_fitness.min(axis=1) gives the fitness value of the best child in each family.",
        ],
    ),
]
