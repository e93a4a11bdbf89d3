"""The checks, hints and solutions of lesson 21."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from bwo_teach.exercises.authoring import (
    MAXIMIZING,
    Answer,
    Code,
    Trial,
    agree,
    cause_of,
    same_numbers,
)


def my_force(weights: ndarray, observations: ndarray) -> ndarray:
    return 10 * np.tanh((weights * observations).sum(axis=1))


def _carts(count: int) -> list[dict[str, ndarray]]:
    """Return inputs for a rule with so many weights."""
    rng = np.random.default_rng(0)
    return [
        {
            "weights": rng.normal(size=(n, count)).round(1),
            "observations": rng.uniform(-1, 1, (n, 6)).round(1),
        }
        for n in (2, 1, 6, 4, 30)
    ]


def check_force(answer: Answer) -> None:
    agree(
        answer,
        my_force,
        _carts(6),
        "For each row, multiply the weights by the observations, add, and take 10 * tanh.",
        small=(lambda w, o: my_force(w, o) / 10, "the factor 10 is missing."),
        inside=(lambda w, o: my_force(10 * w, o) / 10, "the factor 10 is inside the tanh."),
        linear=(lambda w, o: 10 * (w * o).sum(axis=1), "the tanh is missing."),
        each=(lambda w, o: 10 * np.tanh(w * o).sum(axis=1), "the tanh comes before the sum."),
        one=(
            lambda w, o: 10 * np.tanh((w * o).sum()),
            "your sum runs over all the carts. Pass axis=1.",
        ),
        pairs=(
            lambda w, o: 10 * np.tanh(w @ o.T),
            "a matrix product pairs each cart's weights with every cart's observations.",
        ),
    )


def my_lost_steps(history: ndarray) -> ndarray:
    return 200 - (np.abs(history[:, :, :3]) < 1).all(axis=2).sum(axis=0)


def _history(steps: int, carts: int, rng: Generator) -> ndarray:
    """Return observations in which each cart may fail, in its own way and at its own time."""
    history = rng.uniform(-0.9, 0.9, (steps, carts, 6)) * [1, 1, 1, 3, 3, 3]
    for cart in range(carts):
        history[rng.integers(steps + 1) :, cart, cart % 3] = [1.2, -1.5, 1, -1][cart % 4]
    return history.round(1)


def check_lost_steps(answer: Answer) -> None:
    rng = np.random.default_rng(0)
    agree(
        answer,
        my_lost_steps,
        [{"history": _history(*size, rng)} for size in [(4, 2), (9, 13), (200, 7), (1, 1)]],
        "Count the steps in which a cart's first three observations are all between -1 and 1, "
        "and subtract that count from 200.",
        kept=(lambda h: 200 - my_lost_steps(h), "you return the steps kept, and not those lost."),
        short=(
            lambda h: my_lost_steps(h) - 200 + len(h),
            "you count only the failed steps in the history. It may be shorter than 200 steps.",
        ),
        speeds=(
            lambda h: 200 - (np.abs(h) < 1).all(axis=2).sum(axis=0),
            "you limit all six observations. The last three have no limit.",
        ),
        one_side=(
            lambda h: my_lost_steps(h.clip(min=0)),
            "a fall to the left does not count. Use np.abs.",
        ),
        equal=(lambda h: my_lost_steps(0.999 * h), "exactly 1 or -1 does not count as a failure."),
    )


def my_next_mean(
    mean: ndarray, sigma: float, n: int, f: Callable[..., ndarray], rng: Generator
) -> ndarray:
    points = mean + sigma * rng.standard_normal((n, len(mean)))
    return points[np.argsort(f(points))[: n // 4]].mean(axis=0)


def _generation(answer: Answer, mean: ndarray, sigma: float, n: int) -> tuple[Trial, ndarray]:
    """Return one generation's trial, and its offspring, with the best first."""
    batches: list[ndarray] = []

    def f(points: ndarray) -> ndarray:
        """a stand-in for the trials"""
        batches.append(np.array(points))
        return np.random.default_rng(0).permutation(len(points))

    trial = Trial(answer, mean=mean, sigma=sigma, n=n, f=f, rng=0)
    shapes = [batch.shape for batch in batches]
    trial.refuse(
        shapes != [(n, len(mean))],
        f"f was given arrays of the shapes {shapes[:3]}. Call it once, with all the offspring in "
        f"a table of shape {(n, len(mean))}.",
    )
    trial.array(mean.shape, "the new mean")
    return trial.uses_rng(), batches[0][np.argsort(f(batches[0]))]


def check_next_mean(answer: Answer) -> None:
    mean = np.array([5.0, -2, 0.5])
    cases = [_generation(answer, mean, sigma, n) for sigma, n in [(1.5, 8), (0.2, 20), (3, 4000)]]
    known = {
        MAXIMIZING: [points[-(len(points) // 4) :].mean(axis=0) for _, points in cases],
        "your function returns the best offspring alone.": [points[0] for _, points in cases],
        "your function averages all the offspring.": [points.mean(axis=0) for _, points in cases],
    }
    for trial, points in cases:
        if not same_numbers(trial.answer, right := points[: len(points) // 4].mean(axis=0)):
            words = "The result is not the average of the best quarter of the offspring."
            trial.fail(words + cause_of([one.answer for one, _ in cases], known), right=right)
    z = (points - mean) / 3
    trial.refuse(
        np.abs(z.T @ z / len(z) - np.eye(3)).max() > 0.14
        or np.abs(z.mean(axis=0)).max() > 0.1
        or abs(np.mean(np.abs(z) < 1) - 0.683) > 0.03,
        f"With sigma = 3, your offspring have the average {points.mean(axis=0).round(1)} and the "
        f"standard deviations {points.std(axis=0).round(1)}. Their first two coordinates have the "
        f"correlation {np.corrcoef(points.T)[0, 1]:.1f}. Each coordinate must be the mean's, plus "
        "sigma times a standard normal number of its own.",
    )


def my_network(weights: ndarray, observations: ndarray) -> ndarray:
    inner = weights[:, :24].reshape(-1, 4, 6)
    hidden = np.tanh((inner * observations[:, None]).sum(axis=2))
    return 10 * np.tanh((weights[:, 24:] * hidden).sum(axis=1))


def check_network(answer: Answer) -> None:
    by_columns = [*np.arange(24).reshape(6, 4).T.ravel(), 24, 25, 26, 27]
    agree(
        answer,
        my_network,
        _carts(28),
        "Compute the four hidden outputs of each cart. Then weight them by v, add, and take "
        "10 * tanh.",
        small=(lambda w, o: my_network(w, o) / 10, "the factor 10 is missing."),
        linear=(
            lambda w, o: my_force(w[:, 24:], (w[:, :24].reshape(-1, 4, 6) * o[:, None]).sum(2)),
            "the hidden neurons have no tanh. Without it, the network is just a linear rule.",
        ),
        order=(
            lambda w, o: my_network(w[:, by_columns], o),
            "W is read in another order. The first six weights belong to the first neuron.",
        ),
    )


EXERCISES = [
    Code(
        "cart_force",
        my_force,
        check_force,
        [
            "weights * observations multiplies entry by entry, and has the shape (n, 6).",
            "sum(axis=1) adds along each row. Then apply np.tanh, and multiply by 10.",
        ],
    ),
    Code(
        "lost_steps",
        my_lost_steps,
        check_lost_steps,
        [
            "history[:, :, :3] has the three observations with limits. Compare their sizes with 1.",
            "all(axis=2) then says, for each step and cart, whether the cart is still up.",
            "sum(axis=0) counts those steps for each cart.",
        ],
    ),
    Code(
        "next_mean",
        my_next_mean,
        check_next_mean,
        [
            "rng.standard_normal((n, len(mean))) gives a row of normal numbers for each offspring.",
            "np.argsort(f(points))[: n // 4] gives the rows of the best quarter.",
        ],
    ),
    Code(
        "network_force",
        my_network,
        check_network,
        [
            "Hidden neuron j has the weights weights[:, 6 * j : 6 * j + 6]. Apart from the factor "
            "10, it computes what your first controller did.",
            "np.column_stack joins the four outputs into a table of shape (n, 4). The output "
            "neuron treats that table as its observations, with the weights weights[:, 24:].",
        ],
    ),
]
