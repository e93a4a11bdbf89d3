"""The checks, hints and solutions of lesson 17."""

from collections.abc import Callable
from functools import partial
from typing import Any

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
    same_numbers,
)


def my_dominance(values: ndarray) -> ndarray:
    no_worse = np.all([column[:, None] <= column for column in values.T], axis=0)
    better = np.any([column[:, None] < column for column in values.T], axis=0)
    return no_worse & better


def check_dominance(answer: Answer) -> None:
    rng = np.random.default_rng(0)
    tables = [np.array([[4.0, 9.6], [4.0, 22.8], [5.6, 3.7], [6.4, 6.7], [8.0, 1.2]])]
    tables += [rng.integers(-2, 3, size) / 2 for size in [(4, 2), (7, 3), (12, 2), (30, 3), (1, 2)]]
    for values in tables[:2]:
        Trial(answer, values=values).mask((len(values),) * 2, "an entry for each pair of designs")
    agree(
        answer,
        my_dominance,
        [{"values": values} for values in tables],
        "Entry [i, j] is True if design i is no worse than design j in every objective, and "
        "better in at least one objective.",
        transposed=(
            lambda v: my_dominance(v).T,
            "your entry [i, j] says that j dominates i. Either the rows and columns are "
            "exchanged, or your function prefers higher values.",
        ),
        weak=(
            lambda v: (v[:, None] <= v).all(axis=2),
            "your function lets a design dominate itself. A design must also be better in at "
            "least one objective.",
        ),
        copies=(
            lambda v: (v[:, None] <= v).all(axis=2) & ~np.eye(len(v), dtype=bool),
            "your function lets two equal rows dominate each other. Neither row is better in "
            "any objective.",
        ),
        strict=(
            lambda v: (v[:, None] < v).all(axis=2),
            "your function requires a design to be better in every objective. A tie in some "
            "objectives is allowed.",
        ),
        one=(
            lambda v: (v[:, None] < v).any(axis=2),
            "your function asks only whether a design is better in some objective. The design "
            "must also be no worse in all the others.",
        ),
        two=(
            lambda v: my_dominance(v[:, :2]),
            "your function reads only the first two columns. There may be more objectives.",
        ),
    )


def my_crowding(values: ndarray) -> ndarray:
    distances = np.zeros(len(values))
    for column in values.T:
        order = column.argsort()
        ordered = column[order]
        distances[order[1:-1]] += (ordered[2:] - ordered[:-2]) / (ordered[-1] - ordered[0])
        distances[order[[0, -1]]] = np.inf
    return distances


def _gaps(values: ndarray, scaled: bool = True, end: float = np.inf) -> ndarray:
    """Return the contribution of each objective to each crowding distance."""
    ordered = np.sort(values, axis=0)
    gaps = np.full(values.shape, end, dtype=float)
    gaps[1:-1] = (ordered[2:] - ordered[:-2]) / (np.ptp(values, axis=0) if scaled else 1)
    return np.take_along_axis(gaps, values.argsort(axis=0).argsort(axis=0), axis=0)


def check_crowding(answer: Answer) -> None:
    rng = np.random.default_rng(0)
    fronts = [np.array([[3.0, 20], [1, 50], [9, 10], [2, 30]])]
    for n, objectives in [(5, 2), (3, 2), (2, 2), (9, 2), (10, 3), (25, 3)]:
        on_a_sphere = rng.dirichlet(np.ones(objectives), n) ** 0.5
        fronts.append(on_a_sphere * [4, 90, 0.5][:objectives] - 2)
    with np.errstate(invalid="ignore"):
        agree(
            answer,
            my_crowding,
            [{"values": values} for values in fronts],
            "For each objective, sort the designs. The first and the last get np.inf. Every other "
            "design adds (next value - previous value) / (largest value - smallest value).",
            unscaled=(
                lambda v: _gaps(v, scaled=False).sum(axis=1),
                "your function does not divide each gap by the range of its objective.",
            ),
            ends=(
                lambda v: _gaps(v, end=0).sum(axis=1),
                "your function adds nothing for the two ends. Give them np.inf.",
            ),
            mean=(
                lambda v: _gaps(v).mean(axis=1),
                "your function returns the mean over the objectives. Return the sum.",
            ),
            last=(
                lambda v: _gaps(v)[:, -1],
                "only the last objective counts. Add to the distances with +=, and not with =.",
            ),
            unsorted=(
                lambda v: _gaps(v)[v.argsort(axis=0), np.arange(v.shape[1])].sum(axis=1),
                "your distances are in sorted order. Entry i must belong to row i of `values`.",
            ),
            two=(
                lambda v: my_crowding(v[:, :2]),
                "your function reads only the first two columns. There may be more objectives.",
            ),
        )


def my_one_number(fronts: ndarray, distances: ndarray) -> ndarray:
    return fronts + 0.5 * np.exp(-distances)


def check_one_number(answer: Answer) -> None:
    cases = [
        ([1, 2], [0.5, 0.5]),
        ([1, 1], [1.5, 0.25]),
        ([2, 1, 1, 2], [0.1, 1.2, 0.1, 1.9]),
        ([1, 1, 2, 2], [np.inf, 0.4, np.inf, 0.4]),
        ([2, 1, 1, 2], [np.inf, 0, np.inf, 0]),
        (np.repeat([3, 1, 40, 2, 41], 7), np.tile([0.011, np.inf, 0, 2.9, 0.01, 1, 3], 5)),
    ]
    for case in cases:
        fronts, distances = np.array(case[0]), np.array(case[1])
        with np.errstate(all="ignore"):
            trial = Trial(answer, fronts=fronts, distances=distances)
        fitness = trial.array(fronts.shape, "one finite number for each design")
        not_lower = fitness[:, None] >= fitness
        for i, j in np.argwhere((fronts[:, None] < fronts) & not_lower):
            cause = "the crowding distance changes the number by as much as a whole front does."
            if distances[i] == distances[j]:
                cause = MAXIMIZING if fitness[i] > fitness[j] else "`fronts` is not used."
            trial.fail(
                f"Design {i} is in a better front than design {j}, but its fitness, "
                f"{fitness[i]:.6g}, is not below {fitness[j]:.6g}. {POSSIBLE_CAUSE} {cause}"
            )
        less_crowded = (fronts[:, None] == fronts) & (distances[:, None] > distances)
        for i, j in np.argwhere(less_crowded & not_lower):
            cause = "your function prefers a small distance. An isolated design is more valuable."
            if fitness[i] == fitness[j]:
                cause = "your function ignores the distances, or rounds them, or cuts them off."
            trial.fail(
                f"Designs {i} and {j} are in one front, and design {i} has the larger crowding "
                f"distance. But its fitness, {fitness[i]:.6g}, is not below {fitness[j]:.6g}. "
                f"{POSSIBLE_CAUSE} {cause}"
            )


def my_nsga2(
    points: ndarray,
    values: ndarray,
    f: Callable[..., ndarray],
    fitness: Callable[..., ndarray],
    rng: Generator,
    vary: Callable[..., ndarray],
) -> tuple[ndarray, ndarray]:
    n = len(points)
    winners = rng.integers(n, size=(2, n)).min(axis=0)
    children = vary(points[winners], rng)
    points, values = np.vstack([points, children]), np.vstack([values, f(children)])
    best = fitness(values).argsort()[:n]
    return points[best], values[best]


def _objectives(points: ndarray) -> ndarray:
    return np.column_stack([points[:, 0] + points[:, 2], points[:, 1] ** 2])


def _places(values: ndarray) -> ndarray:
    """a stand-in for the Pareto fitness: each row's place, in an order of its own"""
    return np.sin(np.asarray(values) @ [40, 90]).argsort().argsort().astype(float)


def _one_generation(answer: Answer, n: int, seed: int) -> tuple[Trial, ndarray]:
    """Check one generation, and return its trial and the row numbers of its parents."""
    points, children = np.random.default_rng([seed, n]).random((2, n, 3))
    points = points[_places(_objectives(points)).argsort()]
    seen: dict[str, list[Any]] = {"parents": [], "evaluated": []}

    def f(table: ndarray) -> ndarray:
        """two objectives of three variables"""
        seen["evaluated"].append(len(table))
        return _objectives(np.asarray(table))

    def vary(parents: ndarray, rng: Generator) -> ndarray:
        """a stand-in for crossover and mutation"""
        seen["parents"].append(np.array(parents))
        return children.copy()

    parts = {"f": f, "fitness": _places, "rng": seed, "vary": vary}
    trial = Trial(answer, points=points, values=_objectives(points), **parts)  # type: ignore[arg-type]
    shapes = [parents.shape for parents in seen["parents"]]
    trial.refuse(
        shapes != [points.shape],
        f"`vary` was given arrays of the shapes {shapes[:3]}. Call it once, with the {n} parents "
        f"themselves, in a table of shape {points.shape}.",
    )
    matches = (seen["parents"][0][:, None] == points).all(axis=2)
    trial.refuse(not matches.any(axis=1).all(), "Some of the parents are not rows of `points`.")
    trial.refuse(
        sum(seen["evaluated"]) != n,
        f"The generation costs {sum(seen['evaluated'])} evaluations, but must cost {n}. Evaluate "
        "each child once. The values of the old population are already known.",
    )
    _check_survivors(trial, points, children)
    return trial, matches.argmax(axis=1)


def _check_survivors(trial: Trial, points: ndarray, children: ndarray) -> None:
    n, pool = len(points), np.vstack([points, children])
    trial.refuse(
        not isinstance(trial.answer, tuple | list) or len(trial.answer) != 2,
        "The result must be two arrays: the new points, and their objective values.",
    )
    new_points, new_values = trial.answer
    order = _places(_objectives(pool)).argsort()
    if not same_numbers(new_points, pool[order[:n]]):
        apart = np.concatenate([_places(_objectives(part)) for part in (points, children)])
        known = [
            (pool[order[::-1][:n]], MAXIMIZING),
            (pool[np.sort(order[:n])], "you keep the right individuals, but do not sort them."),
            (pool[order], "you keep all 2n individuals."),
            (children[_places(_objectives(children)).argsort()], "only the children compete."),
            (children, "only the children compete."),
        ]
        causes = [cause for wrong, cause in known if same_numbers(new_points, wrong)]
        if np.shape(new_points) == points.shape and same_numbers(
            np.sort(new_points, axis=0), np.sort(pool[apart < n / 2], axis=0)
        ):
            causes.append("you call `fitness` on the old population and the children separately.")
        trial.fail(
            f"The new points are not the best {n} of the old population and the children "
            "together, with the best first." + (f" {POSSIBLE_CAUSE} {causes[0]}" if causes else ""),
            right=pool[order[:n]],
        )
    trial.refuse(
        not same_numbers(new_values, _objectives(pool[order[:n]])),
        "The new points are right, but the second array does not hold their objective values. "
        "Take the same rows of both tables.",
    )


def check_nsga2(answer: Answer) -> None:
    generation = partial(_one_generation, answer)
    generation(6, 0)
    generation(10, 1)[0].uses_rng()
    trials, rows = zip(*(generation(40, seed) for seed in range(60)), strict=True)
    mean = np.mean(rows)  # its standard error is 0.2
    if abs(mean - 12.7) > 1.4:  # 12.8 if a tournament may draw a row twice, and 12.7 if not
        cause = "the parents come from too few rows, or a tournament has more than two entrants."
        if mean > 23:
            cause = "the higher row number wins each tournament. Row 0 is the best individual."
        elif mean > 12.7:
            cause = "the parents are taken without a tournament."
        trials[0].fail(
            f"In a population of 40, the mean row number of your parents is {mean:.1f}. With "
            f"tournaments of two, it is about 12.8. {POSSIBLE_CAUSE} {cause}",
            show=False,
        )


EXERCISES = [
    Code(
        "dominance",
        my_dominance,
        check_dominance,
        [
            "Begin with two rows, a and b. Which two conditions make a dominate b?",
            "(a <= b).all() says that a is no worse in every objective. (a < b).any() says that a "
            "is better in at least one.",
            "Two loops over the rows are enough. Or compare all pairs at once: values[:, None] "
            "<= values has the shape (n, n, objectives).",
        ],
    ),
    Code(
        "crowding_distance",
        my_crowding,
        check_crowding,
        [
            "Begin with np.zeros(len(values)), and loop over the columns of `values`.",
            "order = column.argsort() lists the row numbers from the lowest value to the highest. "
            "The neighbours of row order[k] are the rows order[k - 1] and order[k + 1].",
            "Add each scaled gap to distances[order[k]]. Set the distances of the rows order[0] "
            "and order[-1] to np.inf.",
        ],
    ),
    Code(
        "one_number",
        my_one_number,
        check_one_number,
        [
            "Begin with the front number, and add a small amount that depends on the distance.",
            "The amount must fall as the distance grows. It must stay below 1, even for the "
            "distance 0, and must be finite for np.inf.",
            "1 / (2 + d) is such an amount, and so is 0.5 * np.exp(-d).",
        ],
    ),
    Code(
        "nsga2",
        my_nsga2,
        check_nsga2,
        [
            "The population is sorted, so the winner of a tournament is the lower of two random "
            "row numbers.",
            "np.vstack joins the old points and the children. Join their objective values in the "
            "same order.",
            "fitness(all_values).argsort()[:n] gives the rows to keep, with the best first. Take "
            "those rows of both tables.",
        ],
    ),
    Number(
        "hypervolume_by_hand",
        20,
        [
            "Draw the four points and the reference point. Is one of the four points dominated?",
            "Cut the region into vertical strips. Each strip begins at a non-dominated point, and "
            "ends at the next such point, or at the reference point.",
        ],
        "The point (4, 4) is dominated, and adds nothing. The three strips have the areas 1 × 1, "
        "3 × 3 and 2 × 5.",
        wrong={
            37: "you added the four rectangles. Count the area where they overlap only once.",
            31: "you added three whole rectangles. Count the area where they overlap only once.",
            19: "you made a step at (4, 4). A dominated point does not change the region.",
            10: "you left out the last strip, which ends at the reference point.",
        },
    ),
]
