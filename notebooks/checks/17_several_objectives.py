"""The checks, hints and solutions of lesson 17."""

from collections.abc import Callable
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
    cause_of,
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


def my_best_first(fronts: ndarray, distances: ndarray) -> list[int]:
    return sorted(range(len(fronts)), key=lambda row: (fronts[row], -distances[row]))


def check_best_first(answer: Answer) -> None:
    cases = [  # no two individuals tie, so each case has one right order
        ([2, 1, 1], [np.inf, 0.4, 1.5]),
        ([2, 1, 3, 1, 2], [0.1, 1.2, 0.7, 0, 1.9]),
        ([2, 2, 1, 1], [0.4, np.inf, 0.01, np.inf]),
        (np.repeat([3, 1, 40, 2, 41], 7), np.tile([0.011, np.inf, 0, 2.9, 0.01, 1, 3], 5)),
    ]
    agree(
        answer,
        my_best_first,
        [{"fronts": np.array(fronts), "distances": np.array(gaps)} for fronts, gaps in cases],
        "Sort by the front number, and within one front put the larger distance first.",
        crowded=(
            lambda fronts, distances: np.lexsort((distances, fronts)),
            "your function prefers a small distance. An isolated individual is more valuable.",
        ),
        last_front=(
            lambda fronts, distances: np.lexsort((-distances, -fronts)),
            "your function puts the last front first. Front 1 is the best.",
        ),
        distance_first=(
            lambda fronts, distances: np.lexsort((fronts, -distances)),
            "your function compares the distances before the fronts.",
        ),
        fronts_only=(
            lambda fronts, distances: fronts.argsort(kind="stable"),
            "your function ignores the distances.",
        ),
        places=(
            lambda fronts, distances: np.lexsort((-distances, fronts)).argsort(),
            "your function returns the place of each row. Return the rows in their order.",
        ),
    )
    tied = Trial(answer, fronts=np.array([1, 1, 1]), distances=np.array([np.inf, 0.5, np.inf]))
    tied.refuse(
        tied.array((3,), "the row numbers").tolist() not in ([0, 2, 1], [2, 0, 1]),
        "Rows 0 and 2 tie. Both must come before row 1, in either order.",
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


def _one_generation(answer: Answer, n: int, seed: int) -> tuple[Trial, ndarray, ndarray]:
    """Make one generation. Return its trial, its pool and the row numbers of its parents."""
    points, children = np.random.default_rng([seed, n]).random((2, n, 3))
    points = _sorted(points)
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
    return trial, np.vstack([points, children]), matches.argmax(axis=1)


def _check_survivors(generations: list[tuple[Trial, ndarray]]) -> None:
    """Take some trials, each with its pool: the old points, followed by the children."""
    for trial, _ in generations:
        trial.refuse(
            not isinstance(trial.answer, tuple | list) or len(trial.answer) != 2,
            "The result must be two arrays: the new points, and their objective values.",
        )
    found = [trial.answer[0] for trial, _ in generations]
    slips = [_slips(pool) for _, pool in generations]
    cause = cause_of(found, {words: [one[words] for one in slips] for words in slips[0]})
    for trial, pool in generations:
        right = _sorted(pool)[: len(pool) // 2]
        if not same_numbers(trial.answer[0], right):
            trial.fail(
                f"The new points are not the best {len(right)} of the old population and the "
                "children together, with the best first. Call `fitness` once, on the joined "
                f"values.{cause}",
                right=right,
            )
        trial.refuse(
            not same_numbers(trial.answer[1], _objectives(right)),
            "The new points are right, but the second array does not hold their objective values. "
            "Take the same rows of both tables.",
        )


def _sorted(points: ndarray) -> ndarray:
    return points[_places(_objectives(points)).argsort()]


def _slips(pool: ndarray) -> dict[str, ndarray]:
    n = len(pool) // 2
    return {
        MAXIMIZING: _sorted(pool)[::-1][:n],
        "you keep the right individuals, but do not sort them.": pool[
            _places(_objectives(pool)) < n
        ],
        "you keep all 2n individuals.": _sorted(pool),
        "only the children compete.": _sorted(pool[n:]),
        "the children simply replace the old population.": pool[n:],
    }


def check_nsga2(answer: Answer) -> None:
    made = [_one_generation(answer, n, seed) for seed, n in enumerate([6, 10] + 60 * [40])]
    trials, pools, rows = zip(*made, strict=True)
    _check_survivors(list(zip(trials, pools, strict=True)))
    trials[1].uses_rng()
    mean = np.mean(rows[2:])  # its standard error is 0.2
    if abs(mean - 12.7) > 1.4:  # 12.8 if a tournament may draw a row twice, and 12.7 if not
        cause = "the parents come from too few rows, or a tournament has more than two entrants."
        if mean > 23:
            cause = "the higher row number wins each tournament. Row 0 is the best individual."
        elif mean > 12.7:
            cause = "the parents are taken without a tournament."
        trials[2].fail(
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
        "best_first",
        my_best_first,
        check_best_first,
        [
            "Sort the row numbers, range(len(fronts)), and not the fronts themselves.",
            "The key of a row is a tuple. Its first entry is the front number. Which second entry "
            "puts a large distance first?",
            "key=lambda row: (fronts[row], -distances[row]) follows both rules.",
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
