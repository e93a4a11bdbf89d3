"""The checks, hints and solutions of lesson 09."""

from typing import Any

import numpy as np
from numpy import ndarray

from bwo_teach import operators as op
from bwo_teach.exercises.authoring import (
    MAXIMIZING,
    Answer,
    Code,
    Number,
    agree,
)

DIVIDES_BY_N = (
    "your standard deviation divides by n. The runs are a sample, so divide by n - 1: use ddof=1."
)


def my_program_rule(family_fitness: ndarray, cr: float) -> ndarray:
    lives = op.cannibalize(family_fitness, 0)  # k is at least 1, so the best two survive
    lives[-1] = op.cannibalize(family_fitness, cr)[-1]
    return lives


def check_program_rule(answer: Answer) -> None:
    rng, cases = np.random.default_rng(0), []
    for shape in [(3, 7), (2, 5), (4, 11), (1, 9), (5, 21)]:
        for cr in (0.44, 0.2, 0.77, 0.0, 1.0):
            no_ties = rng.permutation(np.prod(shape)).reshape(shape) - 3.0
            cases.append({"family_fitness": no_ties, "cr": cr})
    agree(
        answer,
        my_program_rule,
        cases,
        "Each family keeps only the survivors that the next family does not overwrite. Which "
        "family is not followed by another family?",
        text=(
            op.cannibalize,
            "your function follows the paper's text, in which every family keeps k + 1 members. "
            "The program overwrites some of those members.",
        ),
        two=(
            lambda x, cr: op.cannibalize(x, 0),
            "your function keeps two members of every family. Nothing overwrites the survivors "
            "of the last family.",
        ),
        first=(
            lambda x, cr: my_program_rule(x[::-1], cr)[::-1],
            "your function keeps k + 1 members of the first family. The family that is not "
            "overwritten is the last family.",
        ),
    )


def my_summarize(values: ndarray) -> tuple[Any, ...]:
    return np.min(values), np.mean(values), np.median(values), np.std(values, ddof=1)


def table_row(values: ndarray) -> tuple[Any, ...]:
    return np.min(values), np.mean(values), np.median(values), np.std(values, ddof=1)


def check_summary(answer: Answer) -> None:
    def ending(last: Answer) -> Answer:
        return lambda v: (*my_summarize(v)[:3], last(v))

    cases = [[4.0, 1, 20, 2], [3.0, 30, 5, 0, -2], np.random.default_rng(0).lognormal(size=20)]
    agree(
        answer,
        my_summarize,
        [{"values": np.array(values)} for values in cases],
        "Return the best value, the mean, the median and the sample standard deviation, in that "
        "order.",
        highest=(lambda v: (v.max(), *my_summarize(v)[1:]), MAXIMIZING),
        order=(
            lambda v: np.take(my_summarize(v), [0, 2, 1, 3]),
            "the mean and the median are exchanged. The mean comes before the median.",
        ),
        whole=(ending(np.std), DIVIDES_BY_N),
        variance=(
            ending(lambda v: v.var(ddof=1)),
            "your last number is a variance. The standard deviation is the square root of the "
            "variance.",
        ),
        both=(
            ending(np.var),
            "your last number is a variance. The standard deviation is the square root of the "
            "variance.",
        ),
    )


EXERCISES = [
    Number(
        "largest_std",
        4.472,
        [
            "The 20 values add up to 20, and no value is below 0. How can you make the values as "
            "unequal as possible?",
            "The standard deviation is largest when 19 runs end at 0, and one run ends at 20.",
            "Compute np.std([0] * 19 + [20], ddof=1).",
        ],
        "19 zeros and one 20 have the standard deviation sqrt(20), which is about 4.47. No other "
        "20 values with a minimum of 0 and a mean of 1 have a larger standard deviation.",
        within=0.035,
        wrong={
            4.359: "you chose the right values, but divided by n = 20. The sample standard "
            "deviation divides by n - 1, so pass ddof=1 to np.std.",
            20: "you gave the worst value, or the variance. The question asks for the standard "
            "deviation.",
            1: "you put half of the runs at 0 and half at 2. The values can be much more unequal.",
        },
    ),
    Number(
        "overwritten",
        11,
        [
            "Write down the position in the list at which each family starts.",
            "The families start at positions 1, 3, 5 and 7.",
            "At which position do the five survivors of the last family end?",
        ],
        "The first three families keep 2 survivors each, and the last family keeps all 5. The "
        "total is 3 * 2 + 5 = 11.",
        wrong={
            20: "you counted all the survivors of all the families. Each family overwrites some "
            "survivors of the previous family.",
            8: "you counted two survivors for every family. Nothing overwrites the survivors of "
            "the last family.",
        },
    ),
    Code(
        "program_rule",
        my_program_rule,
        check_program_rule,
        [
            "How many survivors of each family remain in the list? One family is an exception.",
            "op.cannibalize uses k = max(1, round(cr * number of children)). Which value of cr "
            "keeps only the best two members of each family?",
            "Make the mask with that value of cr. Then replace the last row of the mask by the "
            "last row of op.cannibalize(family_fitness, cr).",
        ],
    ),
    Code(
        "summarize_bug",
        table_row,
        check_summary,
        [
            "Compare the result of the function with pd.Series(values).describe(). Which "
            "statistic differs?",
            "NumPy and pandas have different defaults for the argument ddof of std.",
        ],
        "By default np.std divides by n, and pandas divides by n - 1. With 20 runs, the two "
        "standard deviations differ by less than 3%.",
        planted=DIVIDES_BY_N,
    ),
]
