"""The checks, hints and solutions of lesson 13."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from bwo_teach.exercises.authoring import (
    MAXIMIZING,
    POSSIBLE_CAUSE,
    Answer,
    Code,
    Mistake,
    Number,
    Trial,
    cause_of,
    same_numbers,
)

DRAWS = 6000


def _fractions(trial: Trial, n: int) -> ndarray:
    """Return the fraction of the selected parents that came from each of n rows."""
    rows = trial.array((trial.args["count"],), "a row number for each parent")
    trial.refuse(
        not np.isin(rows, np.arange(n)).all(),
        "The result contains numbers that are not row numbers. Return row numbers, which run "
        f"from 0 to {n - 1} here, and not the values in those rows.",
    )
    trial.refuse(
        rows.dtype.kind not in "iu",
        "The row numbers are not of an integer type, so they cannot index an array.",
    )
    return np.bincount(rows, minlength=n) / len(rows)


def _near(fractions: ndarray, probabilities: ndarray) -> bool:
    return bool(np.abs(fractions - probabilities).max() < 0.036)


def _check_selection(
    call: Callable[[int, int], Trial],
    probabilities: ndarray,
    task: str,
    *known: tuple[ndarray, str],
) -> None:
    """``call(count, seed)`` makes a trial. ``known`` pairs wrong probabilities with their cause."""
    for count in (4, 1, 2 * len(probabilities)):
        _fractions(call(count, 0), len(probabilities))
    trial = call(DRAWS, 1).uses_rng()
    fractions = _fractions(trial, len(probabilities))
    if not _near(fractions, probabilities):
        causes = (f"{POSSIBLE_CAUSE} {cause}" for wrong, cause in known if _near(fractions, wrong))
        trial.fail(
            f"The rows were selected with the frequencies {fractions.round(2).tolist()}, but the "
            f"expected probabilities are {probabilities.round(2).tolist()}. {next(causes, task)}",
            show=False,
        )
    rows = np.asarray(trial.answer)
    trial.refuse(
        np.mean(rows[1:] == rows[:-1]) > np.sum(probabilities**2) + 0.08,
        "Equal row numbers are next to each other too often, so a parent would often be paired "
        "with itself. Return the row numbers in the order in which they were drawn.",
    )


def my_roulette(scores: ndarray, count: int, rng: Generator) -> ndarray:
    return rng.choice(len(scores), size=count, p=scores / scores.sum())


def check_roulette(answer: Answer) -> None:
    for given in ([10.0, 60, 30], [5, 0, 40, 5, 20, 5], [0.5, 0.25, 0.125], [101, 102, 103, 104]):
        scores = np.array(given)
        ranks, lifted = scores.argsort().argsort() + 1, scores - scores.min()
        inverse = 1 / np.maximum(scores, 1e-9)
        _check_selection(
            lambda count, seed, s=scores: Trial(answer, scores=s, count=count, rng=seed),  # type: ignore[misc]
            scores / scores.sum(),
            "The probability of each row must be its score divided by the sum of all the scores.",
            (
                np.full(len(scores), 1 / len(scores)),
                "your function gives every row the same probability.",
            ),
            (
                ranks / ranks.sum(),
                "your function uses the ranks of the scores, which is rank selection. Use the "
                "scores themselves.",
            ),
            (
                lifted / lifted.sum(),
                "your function subtracts the lowest score. Use the scores unchanged.",
            ),
            (
                inverse / inverse.sum(),
                "your function favours low scores. In roulette selection, a higher score is "
                "better.",
            ),
        )


def my_tournament(values: ndarray, count: int, k: int, rng: Generator) -> ndarray:
    entrants = rng.integers(len(values), size=(count, k))
    return entrants[np.arange(count), values[entrants].argmin(axis=1)]


def _probabilities(values: ndarray, k: int, again: bool = True) -> ndarray:
    """Return each row's probability of winning. ``again`` means drawing with replacement."""
    n, ranks = len(values), values.argsort().argsort()
    drawn = np.zeros(k) if again else np.arange(k)
    none_better = np.prod((np.arange(n, -1, -1)[:, None] - drawn).clip(0) / (n - drawn), axis=1)
    return -np.diff(none_better)[ranks]


def check_tournament(answer: Answer) -> None:
    for given, k in [([3.0, 1, 2], 2), ([-4, 7, 0, -9, 2], 3), ([5, 4, 6], 1), ([2, 9, 1, 8], 4)]:
        values = np.array(given, dtype=float)
        _check_selection(
            lambda count, seed, v=values, k=k: Trial(answer, values=v, count=count, k=k, rng=seed),  # type: ignore[misc]
            _probabilities(values, k),
            "For each parent, draw k rows from the whole population. Return the row number of "
            "the entrant with the lowest value, and not the position among the k entrants.",
            (_probabilities(-values, k), MAXIMIZING),
            (
                _probabilities(values, k, again=False),
                "your function draws the entrants without replacement. A row may be drawn twice "
                "for one tournament.",
            ),
            (
                _probabilities(np.arange(len(values)), k),
                "your function lets the lowest row number win. The values are not sorted, so "
                "compare the values.",
            ),
            (
                _probabilities(values, 2),
                "every tournament in your function has two entrants. Use k entrants.",
            ),
        )
    tied = Trial(answer, values=np.array([5.0, 5, 5]), count=300, k=2, rng=0)
    tied.refuse(
        _fractions(tied, 3).min() == 0,
        f"When the values are equal, some rows never win. {POSSIBLE_CAUSE} your function looks up "
        "the winning value in the whole population. Return the row number of an entrant.",
    )


def my_one_point(one: ndarray, other: ndarray, rng: Generator) -> tuple[ndarray, ndarray]:
    cut = rng.integers(1, len(one))
    return np.concatenate([one[:cut], other[cut:]]), np.concatenate([other[:cut], one[cut:]])


def check_one_point(answer: Answer) -> None:
    for one, other in [([0] * 5, [1] * 5), ([1, 0], [0, 1]), ([3, 1, 4, 1], [2, 7, 1, 8])]:
        a, b, cuts = np.array(one), np.array(other), []
        for seed in range(200):
            trial = Trial(answer, one=a, other=b, rng=seed)
            first, second = trial.array(
                (2, len(a)), "two children, each with the same length as the parents"
            )
            if seed == 0 and len(a) > 2:
                trial.uses_rng()
            trial.refuse(
                (np.sort([first, second], axis=0) != np.sort([a, b], axis=0)).any(),
                "At some position, the two children do not have the two genes of the parents. "
                f"{POSSIBLE_CAUSE} the children use different cut points, or a slice was "
                "overwritten before it was used. Use one cut for both children, and remember "
                "that a slice is not a copy.",
            )
            (changes,) = np.diff(first == a).nonzero()
            trial.refuse(
                len(changes) == 0,
                "The children are copies of the parents. Put the cut point between two genes, "
                "and not at an end of the string.",
            )
            trial.refuse(
                len(changes) > 1,
                f"A child changes from one parent to the other at {len(changes)} positions. Use "
                "exactly one cut point.",
            )
            cuts.append(changes[0])
        trial.refuse(
            np.bincount(cuts, minlength=len(a) - 1).min() < 70 / (len(a) - 1),
            "With 200 seeds, the gaps between the genes were cut "
            f"{np.bincount(cuts, minlength=len(a) - 1).tolist()} times. All L - 1 gaps must have "
            "the same probability.",
        )


def my_bit_flip(bits: ndarray, rate: float, rng: Generator) -> ndarray:
    return np.where(rng.random(len(bits)) < rate, 1 - bits, bits)


def check_bit_flip(answer: Answer) -> None:
    bits = np.array([0, 1, 1, 0, 1, 0, 0, 1])
    for rate, seeds in [(0.25, 1200), (1.0, 5), (0.0, 5), (0.05, 1200)]:
        flips = []
        for seed in range(seeds):
            trial = Trial(answer, bits=bits, rate=rate, rng=seed)
            mutant = trial.array(bits.shape, "a string with the same length as `bits`")
            trial.refuse(
                not np.isin(mutant, [0, 1]).all(),
                "The mutant contains a value that is not 0 or 1. A flipped bit is 1 - bit.",
            )
            if seed < 5 and rate == 0.25:
                trial.uses_rng()
            flips.append(mutant != bits)
        counts, each = np.sum(flips, axis=1), np.mean(flips, axis=0)
        trial.refuse(
            np.abs(each - rate).max() > 5.5 * np.sqrt(rate * (1 - rate) / seeds)
            or abs(each.mean() - rate) > 2 * np.sqrt(rate * (1 - rate) / seeds),
            f"Depending on its position, a bit flipped in {each.min():.0%} to {each.max():.0%} of "
            f"the calls, but each bit should flip with probability {rate:.0%}. A flip changes a 0 "
            "to 1, and a 1 to 0.",
        )
        trial.refuse(
            not np.isclose(counts.var(), len(bits) * rate * (1 - rate), rtol=0.4),
            f"The number of flipped bits has the variance {counts.var():.2g}. If the bits flipped "
            f"independently, the variance would be about {len(bits) * rate * (1 - rate):.2g}. "
            "Draw one random number for each bit.",
        )


def my_children(parents: ndarray, crossover: Answer, mutate: Answer, rng: Generator) -> ndarray:
    children = []
    for one, other in zip(parents[0::2], parents[1::2], strict=True):
        pair = crossover(one, other, rng) if rng.random() < 0.9 else (one, other)
        children += [mutate(child, rng) for child in pair]
    return np.array(children)


# The check's strings record their own story, in three genes: a parent's row number, the row number
# of that parent's mate (or -1 if it was not crossed), and the number of mutations.
def _crossover(one: ndarray, other: ndarray, rng: Generator) -> tuple[ndarray, ndarray]:
    """a stand-in for crossover"""
    if np.shape(one) != (3,) or np.shape(other) != (3,):
        raise Mistake("`crossover` must be given two single rows of `parents`.")
    return np.array([one[0], other[0], one[2]]), np.array([other[0], one[0], other[2]])


def _mutate(child: ndarray, rng: Generator) -> ndarray:
    """a stand-in for mutation"""
    if np.shape(child) != (3,):
        raise Mistake(f"`mutate` must be given one child, but got the shape {np.shape(child)}.")
    return np.add(child, [0, 0, 1])


def _crossed_pairs(answer: Answer, n: int) -> tuple[Trial, ndarray]:
    """Check the children of n parents, and say which pairs were crossed."""
    parents = np.array([[row, -1, 0] for row in range(n)])
    trial = Trial(answer, parents=parents, crossover=_crossover, mutate=_mutate, rng=n)
    children = trial.array((n, 3), "one child for each parent")
    rows, mates, mutations = children[children[:, 0].argsort()].T
    trial.refuse(
        (rows != np.arange(n)).any(),
        "Some parents are used twice, and others never. Take the pairs in order, and keep both "
        "children of each pair.",
    )
    trial.refuse(
        (mutations != 1).any(),
        f"{np.sum(mutations != 1)} of {n} children were not mutated exactly once. Keep what "
        "`mutate` returns, for the copies as well as for the children of crossover.",
    )
    trial.refuse(
        ((mates != -1) & (mates != np.arange(n) ^ 1)).any(),
        "The wrong parents were crossed. The pairs are rows 0 and 1, rows 2 and 3, and so on.",
    )
    crossed = (mates != -1).reshape(-1, 2)
    trial.refuse(
        (crossed[:, 0] != crossed[:, 1]).any(),
        "In some pairs, only one child comes from crossover. Decide once for the whole pair.",
    )
    return trial, crossed[:, 0]


def check_children(answer: Answer) -> None:
    for n in (2, 6):
        _crossed_pairs(answer, n)
    trial, crossed = _crossed_pairs(answer, 4000)
    trial.repeats()
    if abs(crossed.mean() - 0.9) > 0.04:
        advice = "Cross a pair if a uniform random number is below 0.9."
        if crossed.all() or not crossed.any():
            advice = "Draw a new random number for each pair."
        trial.fail(f"{crossed.mean():.0%} of the pairs were crossed, and not 90%. {advice}", False)


def my_elitism(
    population: ndarray, values: ndarray, children: ndarray, child_values: ndarray
) -> tuple[ndarray, ndarray]:
    best, worst = values.argmin(), child_values.argmax()
    new, new_values = children.copy(), child_values.copy()
    new[worst], new_values[worst] = population[best], values[best]
    return new, new_values


def check_elitism(answer: Answer) -> None:
    cases = [([4, 2, 7], [3, 9, 1]), ([5, 8, 6, 3], [9, 4, 7, 6]), ([7, 9, 8], [2, 1, 4])]
    trials, found = [], []
    for old, young in cases:
        values, child_values = np.array(old, dtype=float), np.array(young, dtype=float)
        trial = Trial(
            answer,
            population=np.outer(old, [1, 10]),  # each string shows its own value
            values=values,
            children=np.outer(young, [1, 10]),
            child_values=child_values,
        )
        trial.refuse(
            not isinstance(trial.answer, tuple | list) or len(trial.answer) != 2,
            "The result must be two arrays: the next population, and its values.",
        )
        strings, new_values = trial.answer
        trial.refuse(
            np.shape(new_values) != values.shape
            or not same_numbers(strings, np.outer(new_values, [1, 10])),
            f"The result must have {len(old)} strings, each in the same row as its value. Make "
            "the same change to both arrays.",
        )
        trials.append(trial)
        found.append(sorted(new_values))

    def replaced(elite: Answer, loser: Answer) -> list[list[int]]:
        return [sorted({*young} - {loser(young)} | {elite(old)}) for old, young in cases]

    known = {
        MAXIMIZING: replaced(max, min),
        "the worst old individual is kept, and not the best.": replaced(max, max),
        "the best child is replaced, and not the worst.": replaced(min, min),
        "no old individual is kept.": [sorted(young) for _, young in cases],
    }
    for trial, got, right in zip(trials, found, replaced(min, max), strict=True):
        trial.refuse(
            got != right,
            f"In sorted order, the new values must be {right}. The best old individual always "
            f"replaces the worst child.{cause_of(found, known)}",
        )


EXERCISES = [
    Number(
        "wheel_share",
        0.3,
        [
            "Write down the four new scores, and their sum.",
            "The probability of an individual is its score divided by the sum of all the scores.",
        ],
        "The probability is 150 / 500 = 0.3, and was 0.5 before. The ranking is unchanged, but "
        "the selection pressure is much lower.",
        within=0.004,
        wrong={
            0.5: "you gave the probability before 100 was added to the scores.",
            0.75: "you added 100 to the sum only once. Each of the four scores increases by 100.",
        },
    ),
    Code(
        "roulette",
        my_roulette,
        check_roulette,
        [
            "First turn the scores into probabilities that add up to 1. Then draw `count` row "
            "numbers with those probabilities.",
            "The probabilities are scores / scores.sum().",
            "rng.choice(len(scores), size=count, p=...) draws row numbers with the probabilities "
            "p.",
        ],
    ),
    Code(
        "tournament",
        my_tournament,
        check_tournament,
        [
            "Begin with one tournament: draw k row numbers, and find which of those rows has the "
            "lowest value.",
            "entrants = rng.integers(len(values), size=k) draws the rows, and values[entrants] "
            "gives their values.",
            "The winner is entrants[values[entrants].argmin()]. Hold `count` such tournaments.",
        ],
    ),
    Code(
        "one_point",
        my_one_point,
        check_one_point,
        [
            "Draw one cut point, and use that cut point for both children. Which cut points "
            "leave at least one gene on each side?",
            "cut = rng.integers(1, len(one)) is such a cut point.",
            "The first child is np.concatenate([one[:cut], other[cut:]]). For the second child, "
            "exchange the parents.",
        ],
    ),
    Code(
        "bit_flip",
        my_bit_flip,
        check_bit_flip,
        [
            "A uniform random number from 0 to 1 is below `rate` with probability `rate`. How "
            "many such numbers do you need?",
            "rng.random(len(bits)) < rate is a mask of the bits that flip.",
            "np.where(mask, 1 - bits, bits) makes a new string, in which those bits are flipped.",
        ],
    ),
    Code(
        "children",
        my_children,
        check_children,
        [
            "Begin with an empty list, and loop over the pairs. The pair that starts in row i is "
            "parents[i] and parents[i + 1].",
            "rng.random() < 0.9 is True with probability 0.9. If it is True, the two children come "
            "from `crossover`. Otherwise they are the two parents.",
            "In both cases, append mutate(child, rng) for each of the two children.",
        ],
    ),
    Code(
        "elitism",
        my_elitism,
        check_elitism,
        [
            "Begin with copies of `children` and `child_values`. Only one row changes.",
            "values.argmin() is the row of the best old individual, and child_values.argmax() is "
            "the row of the worst child.",
            "Write the old individual into that row of the new table, and its value into the same "
            "row of the new values.",
        ],
    ),
]
