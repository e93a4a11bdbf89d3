"""The checks, hints and solutions of lesson 20."""

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from bwo_teach.exercises.authoring import (
    MAXIMIZING,
    POSSIBLE_CAUSE,
    Answer,
    Code,
    Number,
    Trial,
    agree,
)

DRAWS = 40_000


def my_recombine(table: ndarray, values: ndarray, mu: int) -> ndarray:
    return table[np.argsort(values)[:mu]].mean(axis=0)


def check_recombine(answer: Answer) -> None:
    rng, example = np.random.default_rng(0), np.array([[0.0, 4], [2, 0], [9, 9], [4, 2]])
    cases = [{"table": example, "values": np.array([7.0, 1, 30, 3]), "mu": 2}]
    for shape, mu in [((8, 3), 3), ((5, 2), 1), ((8,), 2), ((40, 5), 10), ((20,), 5)]:
        cases.append({"table": rng.normal(size=shape), "values": rng.normal(size=shape[0])})
        cases[-1]["mu"] = mu
    agree(
        answer,
        my_recombine,
        cases,
        "Take the mu rows with the lowest values, and average them, column by column.",
        highest=(lambda table, values, mu: my_recombine(table, -values, mu), MAXIMIZING),
        unsorted=(
            lambda table, values, mu: table[:mu].mean(axis=0),
            "your function takes the first rows. The table is not sorted by its values.",
        ),
        no_axis=(
            lambda table, values, mu: np.mean(my_recombine(table, values, mu)),
            "your function averages the columns together too. Pass axis=0.",
        ),
        everyone=(lambda table, values, mu: table.mean(axis=0), "your function averages all rows."),
        total=(
            lambda table, values, mu: mu * my_recombine(table, values, mu),
            "your function returns the sum of the rows.",
        ),
    )


def my_step_sizes(sigma: float, n: int, dim: int, rng: Generator) -> ndarray:
    return sigma * np.exp(rng.standard_normal(n) / np.sqrt(2 * dim))


def _array(trial: Trial, shape: tuple[int, ...], meaning: str) -> ndarray:
    array = trial.array(shape, meaning)
    trial.refuse(not isinstance(trial.answer, ndarray), "Convert the result with np.array.")
    return array


def _is_not_normal(numbers: ndarray) -> bool:
    """Say whether many numbers with the mean 0 clearly do not lie on a bell curve."""
    return bool(abs(np.mean(np.abs(numbers) < numbers.std()) - 0.683) > 0.03)


def check_step_sizes(answer: Answer) -> None:
    meaning, dims, spreads = "a step size for each offspring", np.array([2, 10, 3]), []
    _array(Trial(answer, sigma=3.0, n=4, dim=2, rng=0).uses_rng(), (4,), meaning)
    for sigma, dim in zip([3.0, 0.001, 50.0], dims.tolist(), strict=True):
        trial = Trial(answer, sigma=sigma, n=DRAWS, dim=dim, rng=1)
        sizes = _array(trial, (DRAWS,), meaning)
        trial.refuse(sizes.min() <= 0, "A step size is not positive. Multiply sigma by np.exp(…).")
        trial.refuse(
            len(np.unique(sizes)) < 0.9 * DRAWS,
            "Many step sizes are equal. Draw a new random number for each offspring.",
        )
        logarithms = np.log(sizes / sigma)
        trial.refuse(
            abs(np.mean(logarithms > 0) - 0.5) > 0.02 or _is_not_normal(logarithms),
            "log(result / sigma) must have a normal distribution around 0, and yours does not. "
            "Multiply sigma by np.exp(tau * N), with N from rng.standard_normal.",
        )
        spreads.append(logarithms.std())
    if not np.allclose(spreads, (2 * dims) ** -0.5, rtol=0.025):
        known = {"tau is missing": 1, "tau lacks its 2": dims**-0.5}
        known["tau lacks its square root"] = 1 / (2 * dims)
        causes = [words for words, tau in known.items() if np.allclose(spreads, tau, rtol=0.025)]
        trial.fail(
            f"For dim = {dims.tolist()}, your results imply tau = {np.round(spreads, 2).tolist()}, "
            f"but it must be {np.round((2 * dims) ** -0.5, 2).tolist()}."
            + "".join(f" {POSSIBLE_CAUSE} {cause}." for cause in causes),
            show=False,
        )


def my_steps(shape: ndarray, n: int, rng: Generator) -> ndarray:
    return rng.standard_normal((n, len(shape))) @ np.linalg.cholesky(shape).T


def check_steps(answer: Answer) -> None:
    shapes = [np.array([[4, 1.8], [1.8, 1]]), np.array([[1, -2, 0.5], [-2, 9, 0], [0.5, 0, 2]])]
    _array(Trial(answer, shape=shapes[1], n=5, rng=0).uses_rng(), (5, 3), "a step in each row")
    trials = [Trial(answer, shape=shape, n=DRAWS, rng=1) for shape in shapes]
    tables = [_array(t, (DRAWS, len(t.args["shape"])), "a step in each row") for t in trials]
    found = [table.T @ table / DRAWS for table in tables]

    def fits(expected: list[ndarray]) -> bool:
        sizes = [np.sqrt(np.outer(one.diagonal(), one.diagonal())) for one in expected]
        return all(
            np.abs((a - b) / c).max() < 0.05 for a, b, c in zip(found, expected, sizes, strict=True)
        )

    if not fits(shapes):
        known = {
            "your steps are A.T @ z. For steps in rows, write Z @ A.T": [
                factor.T @ factor for factor in map(np.linalg.cholesky, shapes)
            ],
            "you multiply by C itself, and not by its factor A": [one @ one for one in shapes],
            "only the diagonal of C is used": [np.diag(one.diagonal()) for one in shapes],
        }
        causes = [f" {POSSIBLE_CAUSE} {words}." for words, wrong in known.items() if fits(wrong)]
        i = np.argmax([np.abs(a - b).max() for a, b in zip(found, shapes, strict=True)])
        trials[i].fail(
            f"The covariance matrix of your steps is {found[i].round(1).tolist()}, but must be "
            f"about equal to `shape`.{''.join(causes)}",
            show=False,
        )
    trials[0].refuse(
        _is_not_normal(tables[0][:, 0]) or np.abs(tables[0].mean(axis=0)).max() > 0.07,
        "The steps are not normal numbers around 0. Draw z with rng.standard_normal.",
    )


def my_new_shape(shape: ndarray, steps: ndarray, c: float) -> ndarray:
    return (1 - c) * shape + c * steps.T @ steps / len(steps)


def check_new_shape(answer: Answer) -> None:
    rng = np.random.default_rng(0)
    cases = [{"shape": np.eye(2), "steps": np.array([[2.0, 1], [-1, -3], [0, 1]]), "c": 0.25}]
    for mu, dim, c in [(2, 2, 0.5), (5, 3, 0.1), (2, 4, 0.8)]:
        factor = rng.normal(size=(dim, dim))
        cases.append({"shape": factor @ factor.T, "steps": rng.normal(1, 2, (mu, dim)), "c": c})
    agree(
        answer,
        my_new_shape,
        cases,
        "Return (1 - c) times the old matrix, plus c times the average of np.outer(s, s).",
        total=(
            lambda shape, steps, c: (1 - c) * shape + c * steps.T @ steps,
            "your function does not divide the sum by the number of steps.",
        ),
        exchanged=(
            lambda shape, steps, c: my_new_shape(shape, steps, 1 - c),
            "c and 1 - c are exchanged.",
        ),
        centred=(
            lambda shape, steps, c: (1 - c) * shape + c * np.cov(steps.T),
            "np.cov subtracts the average step, which this update must keep.",
        ),
        average=(
            lambda shape, steps, c: my_new_shape(shape, steps.mean(axis=0)[None], c),
            "your function averages the steps first. Average their products.",
        ),
    )


EXERCISES = [
    Code(
        "recombine",
        my_recombine,
        check_recombine,
        [
            "np.argsort(values) lists the row numbers, from the lowest value to the highest.",
            "Take the first mu of those rows of the table. Then mean(axis=0) averages the rows.",
        ],
    ),
    Code(
        "step_sizes",
        my_step_sizes,
        check_step_sizes,
        [
            "First compute tau from dim. Then draw all n numbers with rng.standard_normal(n).",
            "np.exp works on a whole array, so the formula needs no loop.",
        ],
    ),
    Code(
        "shaped_steps",
        my_steps,
        check_steps,
        [
            "One step is A @ rng.standard_normal(len(shape)). A loop can make n of them.",
            "To make them all at once, draw a table Z of shape (n, D). The steps are Z @ A.T.",
        ],
    ),
    Number(
        "covariance_by_hand",
        1.25,
        [
            "For each step, multiply its first coordinate by its second. Average the two products.",
            "In the identity matrix, the entries off the diagonal are 0.",
        ],
        "The products are 2 and 3, and their average is 2.5. So the entry is 0.5 × 0 + 0.5 × 2.5. "
        "It is positive, because in each step both variables change in the same direction.",
        wrong={
            2.5: "you left out either the factor c, or the division by mu.",
            1.75: "you began with 1. Off its diagonal, the identity matrix has 0.",
            -0.25: "you averaged the steps first, or lost a sign. (-1) × (-3) is 3.",
        },
    ),
    Code(
        "new_shape",
        my_new_shape,
        check_new_shape,
        [
            "np.mean([np.outer(s, s) for s in steps], axis=0) is the average in the formula.",
            "Add c times that average to (1 - c) times the old matrix.",
        ],
    ),
]
