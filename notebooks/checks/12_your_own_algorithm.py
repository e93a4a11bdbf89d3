"""The checks, hints and solutions of lesson 12."""

from itertools import product
from typing import Any

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from bwo_teach import minimize
from bwo_teach.exercises.authoring import (
    POSSIBLE_CAUSE,
    USE_RNG,
    Answer,
    Code,
    Mistake,
    Trial,
    describe_error,
    is_not_uniform,
    same_numbers,
)


def my_de(f: Any, n: int, rng: Generator) -> None:
    F, CR = 0.7, 0.9  # the scale factor and the crossover rate
    dim = len(f.low)
    points = rng.uniform(f.low, f.high, (n, dim))
    values = f(points)
    while True:
        trials = points.copy()
        for i in range(n):  # points[i] is the target vector
            others = [row for row in range(n) if row != i]
            a, b, c = points[rng.choice(others, size=3, replace=False)]
            mutant = np.clip(a + F * (b - c), f.low, f.high)
            from_mutant = rng.random(dim) < CR  # binomial crossover
            from_mutant[rng.integers(dim)] = True
            trials[i, from_mutant] = mutant[from_mutant]
        trial_values = f(trials)
        wins = trial_values <= values
        points[wins], values[wins] = trials[wins], trial_values[wins]


def _plateaus(points: ndarray) -> ndarray:
    """A function with plateaus, so that a trial vector often ties with its target vector."""
    return np.round(2 * np.sin(points @ np.arange(3.0, 3 + points.shape[1])))


def _bounds(dim: int) -> tuple[ndarray, ndarray]:
    return np.arange(dim) % 7 - 9.0, np.arange(dim) % 5 * 2 + 5.0


def _batches(answer: Answer, dim: int, n: int, generations: int, seed: int) -> list[ndarray]:
    """Run a method, and return the points of each call of f, the initial population first."""
    batches = []

    def recorded(points: ndarray) -> ndarray:
        batches.append(points)
        return _plateaus(points)

    # The method's loop never ends, so minimize must stop it when the budget is spent.
    options: dict[str, Any] = {"population_size": n, "max_iter": generations, "vectorized": True}
    try:
        minimize(recorded, np.column_stack(_bounds(dim)), method=answer, rng=seed, **options)
    except NotImplementedError:
        raise
    except (Exception, SystemExit) as error:
        raise Mistake(describe_error(answer, error), f"{n} points in {dim} dimensions") from None
    if any(len(batch) != n for batch in batches):
        raise Mistake(
            f"One call of f received a batch of {min(set(map(len, batches)) - {n})}, but n is "
            f"{n}. Call f once for the initial population and once in each generation, with all n "
            "points."
        )
    if generations > 1 and any(same_numbers(batches[0], later) for later in batches[1:3]):
        raise Mistake(
            "Your function evaluates the initial population again. Store the value of each point "
            "in an array, and evaluate only the trial vectors."
        )
    if len(batches) <= generations:
        raise Mistake(
            f"Your function stops by itself, after {len(batches) - 1} generations. Use a loop "
            "that never ends, because bt.minimize stops the loop when the budget is spent."
        )
    return batches


def _origins(points: ndarray, trials: ndarray, any_rows: bool = False) -> list[list[Any]]:
    """For each trial vector, list the rows (i, a, b, c) from which it could have been made."""
    rows = np.indices((len(points),) * 3).reshape(3, -1).T
    a, b, c = points[rows.T]
    mutants = np.clip(a + 0.7 * (b - c), *_bounds(points.shape[1]))
    found = []
    for trial in trials:
        from_mutant = np.abs(mutants - trial) < 1e-9
        fits = np.argwhere((from_mutant | (trial == points)[:, None]).all(axis=2))
        fours = [(i, *rows[k]) for i, k in fits]
        found.append([four for four in fours if any_rows or len(set(four)) == 4])
    return found


def _select(points: ndarray, trials: ndarray) -> list[ndarray]:
    """Return each population that could come next. The method may keep its rows in any order."""
    after = []
    for order in product(*({four[0] for four in some} for some in _origins(points, trials))):
        if len(set(order)) == len(points):
            own = points[list(order)]
            after.append(np.where((_plateaus(trials) <= _plateaus(own))[:, None], trials, own))
    return after


def _check_crossover(answer: Answer) -> None:
    """Use the first generation: a target's coordinate is also in the initial population."""

    def kept(start: ndarray, trials: ndarray) -> ndarray:
        return np.array([np.isin(new, old) for new, old in zip(trials.T, start.T, strict=True)]).T

    wide = kept(*_batches(answer, 400, 20, 1, 0))
    if abs(wide.mean() - 0.1) > 0.02:
        raise Mistake(
            f"In the binomial crossover: {1 - wide.mean():.0%} of the coordinates of the trial "
            "vectors are new, but with CR = 0.9 about 90% must come from the mutant vectors. "
            "Draw a random number for each coordinate of each trial vector."
        )
    if wide.mean(axis=0).max() > 0.7 or wide.mean(axis=1).max() > 0.3:
        raise Mistake(
            "In the binomial crossover: the choices between target vector and mutant vector are "
            f"not independent. {POSSIBLE_CAUSE} one random number decides for many trial vectors, "
            "or for many coordinates. Draw a random number for each coordinate of each trial "
            "vector."
        )
    flat = np.vstack([kept(*_batches(answer, 2, 100, 1, seed)) for seed in range(15)])
    if flat.all(axis=1).any():
        raise Mistake(
            f"In the binomial crossover: in two dimensions, {flat.all(axis=1).sum()} of "
            f"{len(flat):,} trial vectors have no new coordinate. One coordinate, chosen at "
            "random for each trial vector, must always come from the mutant vector."
        )
    if flat.mean(axis=0).min() < 0.01:
        raise Mistake(
            "In the binomial crossover: in two dimensions, the same coordinate almost always "
            "comes from the mutant vector. Choose the guaranteed coordinate at random for each "
            "trial vector."
        )


def check_de(answer: Answer) -> None:
    dim, n, starts, picks = 100, 6, [], []
    for seed in range(16):
        start, *batches = _batches(answer, dim, n, 4 if seed < 6 else 1, seed)
        if seed == 0 and not same_numbers(_batches(answer, dim, n, 4, seed), [start, *batches]):
            raise Mistake(f"The same seed gives different searches. {USE_RNG}")
        if not all(origins := _origins(start, batches[0])):
            raise Mistake(
                "In the mutation: a mutant vector was made from a repeated point, or from its "
                "own target vector. The points a, b and c must be three different points, and "
                "none of them may be the target vector."
                if all(_origins(start, batches[0], any_rows=True))
                else "In the mutation or the crossover: a trial vector has a coordinate that "
                "comes neither from its target vector nor from the mutant vector a + F * (b - "
                "c). Use F = 0.7, and clip the mutant vector to the bounds."
            )
        if seed == 0:
            _check_crossover(answer)
        starts.append((start - _bounds(dim)[0]) / np.ptp(_bounds(dim), axis=0))
        picks.append([some[0] for some in origins])
        populations = [start]
        for trials in batches:
            populations = [new for old in populations[:20] for new in _select(old, trials)]
            if not populations:
                raise Mistake(
                    "In the selection: the trial vectors of the first generation are right, but "
                    "later trial vectors were not made from the expected population. A trial "
                    "vector replaces its target vector when f(trial) <= f(target), so also when "
                    "they tie. Update the stored value too."
                )
    fractions = np.ravel(starts)
    if len(np.unique(fractions)) < 0.9 * len(fractions) or is_not_uniform(fractions):
        raise Mistake(
            "In the initialization: the points are not uniformly distributed in the search "
            "space, or different seeds give the same points."
        )
    i, a, b, c = np.moveaxis(np.array(picks), 2, 0)
    patterns = set(zip(*((x - i).ravel() % n for x in (a, b, c)), strict=True))
    same_a = np.mean([np.bincount(row).max() for row in a])
    if len(patterns) < 30 or same_a > 3.8 or not 0.2 < np.mean(b < c) < 0.8:
        raise Mistake(
            "In the mutation: the choices of a, b and c follow a pattern. Choose a, b and c at "
            "random, and choose again for each trial vector."
        )
    _batches(answer, 2, 4, 1100, 0)


def my_mutation(points: ndarray, size: float, rng: Generator) -> ndarray:
    b, c = points[rng.integers(len(points), size=(2, len(points)))]
    return points + size * (points[0] - points) + size * (b - c)  # called DE/current-to-best/1


def check_mutation(answer: Answer) -> None:
    def mutants(points: ndarray, size: float) -> ndarray:
        trial = Trial(answer, points=points, size=size, rng=0).repeats()
        return trial.array(points.shape, "one mutant vector for each row of `points`")

    points = np.random.default_rng(0).uniform(-5, 5, (40, 10))
    mutants(points[:8, :3], 0.5)
    if np.array_equal(mutants(points, 0.3), mutants(points, 0.9)):
        raise Mistake(
            "The mutants are the same for size = 0.3 and size = 0.9, so there is nothing to tune. "
            "Let `size` control the mutation."
        )
    try:
        mutants(points[[0] * 8, :3], 0.5)
    except Mistake as mistake:
        note = "Here the whole population is at one point, as it can be late in a search."
        raise Mistake(f"{mistake.diagnosis}\n{note}", mistake.example) from None


EXERCISES = [
    Code(
        "de",
        my_de,
        check_de,
        [
            "Keep two arrays, points and values. Inside a `while True` loop, build all n trial "
            "vectors, and then call f once.",
            "For the target vector in row i, let `others` be the list of all the other row "
            "numbers. rng.choice(others, size=3, replace=False) gives the rows of a, b and c.",
            "For the binomial crossover, make the mask rng.random(dim) < CR, and set one random "
            "entry of the mask to True. Where the mask is True, the trial vector takes the "
            "coordinate of the mutant vector.",
            "For the selection, the mask trial_values <= values says which rows to replace, in "
            "both arrays.",
        ],
    ),
    Code(
        "de_mutation",
        my_mutation,
        check_mutation,
        [
            "points[0] is the best member, so points[0] - points holds a step towards it for "
            "every row.",
            "One idea is to start from each member, and to add `size` times that step. Add a "
            "scaled difference of two random members too, or the population will soon collapse.",
        ],
        "The mutation runs, and uses `size`. Only an experiment can show whether it is a good one.",
    ),
]
