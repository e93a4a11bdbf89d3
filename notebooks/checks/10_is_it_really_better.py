"""The checks, hints and solutions of lesson 10."""

from typing import Any

import numpy as np
from numpy import ndarray
from numpy.random import Generator

import bwo_teach as bt
from bwo_teach import benchmarks
from bwo_teach.exercises.authoring import (
    POSSIBLE_CAUSE,
    Answer,
    Code,
    Mistake,
    Trial,
    as_operator,
    same_numbers,
    search_spaces,
)

ONE_EACH = "one mutant for each row of `points`"


def my_gaussian_step(points: ndarray, low: ndarray, high: ndarray, rng: Generator) -> ndarray:
    mutants = points.copy()
    for mutant in mutants:
        i = rng.integers(len(mutant))
        scale = 10 ** rng.uniform(np.log10(1e-6), np.log10(0.3))
        mutant[i] += rng.normal() * scale * (high[i] - low[i])
    return np.clip(mutants, low, high)


def check_any_mutation(answer: Answer) -> None:
    """Require only that a mutation runs, early and late in a search."""
    for seed, (low, high, rng) in enumerate(search_spaces(6, least=2)):
        population = np.vstack([low, high, rng.uniform(low, high, (98, len(low)))])
        fitness, advice = np.arange(100.0), ""
        if seed == 5:
            population, fitness = population[[2] * 100], np.zeros(100)
            advice = (
                "\nIn this example the whole population is at one point, as it can be late "
                "in a search."
            )
        t = [1, 10, 20, 30, 49, 49][seed]
        state = {"low": low, "high": high, "points": population, "fitness": fitness}
        mutate = as_operator("mutate", answer, t=t, T=49, **state)
        points = population[: 4 + 10 * seed]
        try:
            trial = Trial(mutate, may_overwrite=True, points=points, low=low, high=high, rng=seed)
            mutants = trial.array(points.shape, ONE_EACH)
            trial.refuse(
                ((mutants < low - 1e-12) | (mutants > high + 1e-12)).any(),
                "Some mutants are outside the search space. Clip the mutants to the bounds.",
            )
        except Mistake as mistake:
            raise Mistake(mistake.diagnosis + advice, mistake.example) from None


def check_gaussian_step(answer: Answer) -> None:
    low, high = np.array([1.0, -1000, 40]), np.array([3.0, 1000, 60])
    centre = (low + high) / 2

    def mutate_the_centre(count: int, seed: int) -> Trial:
        points = np.tile(centre, (count, 1))
        state = {"low": low, "high": high, "points": points, "fitness": np.zeros(count)}
        mutate = as_operator("mutate", answer, t=1, T=49, **state)
        return Trial(mutate, points=points, low=low, high=high, rng=seed)

    small = mutate_the_centre(4, seed=0)
    small.array((4, 3), ONE_EACH)
    small.uses_rng()
    check_any_mutation(answer)
    large = mutate_the_centre(12_000, seed=1)
    steps = (large.array((12_000, 3), ONE_EACH) - centre) / (high - low)
    moved = steps != 0
    small.refuse(
        (moved.sum(axis=1) > 1).any(),
        "In some mutants, more than one coordinate has moved. Exactly one coordinate must move.",
    )
    small.refuse(
        moved.any(axis=1).mean() < 0.99,
        f"In {1 - moved.any(axis=1).mean():.0%} of the mutants, no coordinate has moved. Exactly "
        "one coordinate must move.",
    )
    small.refuse(
        moved.mean(axis=0).min() < 0.28,
        f"One of the three coordinates moved in only {moved.mean(axis=0).min():.0%} of the "
        "mutants, and the expected fraction is 33%. Choose a coordinate for each point "
        "separately, and give every coordinate the same probability.",
    )
    small.refuse(
        abs((steps < 0).sum() - 6000) > 600,
        f"{(steps < 0).sum() / 12_000:.0%} of the steps are negative. A Gaussian step is negative "
        "with probability 50%.",
    )
    sizes = np.log10(np.abs(steps[moved]))
    small.refuse(
        np.ptp(np.quantile(sizes, [0.05, 0.95])) < 2,
        "In one call, the central 90% of the step sizes span less than two orders of magnitude. "
        "Draw a new log-uniform scale for each point.",
    )
    medians = [np.median(np.log10(np.abs(column[column != 0]))) for column in steps.T]
    small.refuse(
        np.ptp(medians) > 0.4,
        "The step sizes are not proportional to the range of each variable. Multiply each step "
        "by high - low of the chosen coordinate.",
    )
    bottom, middle, top = np.quantile(sizes, [0.05, 0.5, 0.95])
    if np.abs(np.subtract([bottom, middle, top], [-6.1, -3.54, -0.97])).max() > 0.17:
        advice = (
            "Check two things. First, the step is rng.normal() * scale * (high - low). "
            "Second, the scale is 10**e, where the exponent e is uniform from log10(1e-6) to "
            "log10(0.3)."
        )
        if abs(bottom + 6.1) < 0.2 and top > -0.8:
            advice = (
                f"The smallest steps have the right size. {POSSIBLE_CAUSE} the upper limit "
                "of the exponent is too high. That limit must be log10(0.3), and not 0.3."
            )
        small.fail(
            "As fractions of the range, your step sizes have the 5th, 50th and 95th percentiles "
            f"{10**bottom:.1e}, {10**middle:.1e} and {10**top:.1e}. The expected percentiles are "
            f"about 8e-07, 3e-04 and 1e-01. {advice}"
        )


def my_fair_test(one: Any, other: Any, f: Any, total: int) -> list[list[float]]:
    budget = total // 40  # 2 methods with 20 runs each
    errors = []
    for method in (one, other):
        runs = [bt.minimize(f, method=method, max_evals=budget, rng=seed) for seed in range(20)]
        errors.append([run.fun - f.minimum for run in runs])
    return errors


def check_fair_test(answer: Answer) -> None:
    """Pass two methods whose generations differ in cost, and record the evaluations of each run."""
    benchmark, log = benchmarks.get("periodic", dim=3), list[tuple[int, list[ndarray]]]()

    def record(values: ndarray) -> None:
        if log:
            log[-1][1].append(values)
            spent[0] += len(values)
        if spent[0] > total:
            raise Mistake(
                f"Your experiment makes more than `total` evaluations. Here `total` is {total:,}."
            )

    def method(side: int, about: str) -> Answer:
        def search(f: Any, n: int, rng: Generator) -> None:
            log.append((side, []))
            rng.random(side)  # so that the two methods differ, even with the same seed
            while True:
                f(rng.uniform(f.low, f.high, ([1, 7][side] * n, 3)))

        search.__doc__ = about
        return search

    for total in (100_000, 400_000):
        spent, f = [0], benchmark.watched(record)
        log.clear()
        one, other = (
            method(0, "a method with few evaluations per generation"),
            method(1, "a method with many evaluations per generation"),
        )
        trial = Trial(answer, one=one, other=other, f=f, total=total)
        sides = [[np.concatenate(run) for who, run in log if who == side] for side in (0, 1)]
        trial.refuse(
            not all(sides),
            "Your experiment does not run both of the methods that it receives, `one` and `other`.",
        )
        trial.refuse(
            min(map(len, sides)) < 10,
            f"One method has only {min(map(len, sides))} runs. Too few runs cannot separate a "
            "real difference from random variation. Make at least 10 runs of each method.",
        )
        trial.refuse(
            len({len(run) for runs in sides for run in runs}) > 1,
            f"The runs do not all get the same number of evaluations. {POSSIBLE_CAUSE} the runs "
            "are limited by generations, and a generation costs more evaluations in one method "
            "than in the other method.",
        )
        trial.refuse(
            len(sides[0]) != len(sides[1]),
            f"The two methods have {len(sides[0])} and {len(sides[1])} runs. Give each method the "
            "same number of runs.",
        )
        trial.refuse(
            any(len({run[0] for run in runs}) < len(runs) for runs in sides),
            "Some runs of one method begin at the same point, so the runs are not independent. "
            f"{POSSIBLE_CAUSE} those runs have the same seed.",
        )
        trial.refuse(
            spent[0] < total / 2,
            f"Your experiment makes only {spent[0]:,} evaluations. Use at least half of `total`.",
        )
        given = np.sort(trial.array((2, len(sides[0])), "a list of errors for each method"))
        finals = np.sort([[run.min() for run in runs] for runs in sides])
        trial.refuse(
            same_numbers(given, finals),
            "The result contains the final objective values. Return the errors: error = value - "
            "f.minimum.",
        )
        trial.refuse(
            not same_numbers(given, finals - benchmark.minimum),
            "The returned numbers are not the final errors of the runs. Return two lists: first "
            "the errors of `one`, and then the errors of `other`.",
        )
    spent[0] = 0
    first = trial.answer
    trial.refuse(
        not same_numbers(Trial(answer, **trial.args).answer, first),
        "A second call gives different results, so nobody could reproduce your experiment. Give "
        "each run a fixed seed.",
    )


EXERCISES = [
    Code(
        "fair_test",
        my_fair_test,
        check_fair_test,
        [
            "Which resource must be equal for the two methods: generations or evaluations? Look "
            "at the figure above.",
            "bt.minimize(f, method=one, max_evals=..., rng=...) makes one run. Give each run of "
            "a method a different seed.",
            "With 20 runs of each method there are 40 runs, so each run can have total // 40 "
            "evaluations.",
        ],
        "The runs have equal budgets of evaluations, each method has many independent runs, and "
        "the seeds make the experiment reproducible.",
    ),
    Code(
        "gaussian_step",
        my_gaussian_step,
        check_gaussian_step,
        [
            "Copy `points`, and loop over the rows of the copy. Each row needs three random "
            "numbers: a coordinate, a scale and a Gaussian number.",
            "scale = 10 ** rng.uniform(-6, np.log10(0.3)) is log-uniform. For coordinate i, the "
            "step is rng.normal() * scale * (high[i] - low[i]).",
            "Finish with np.clip(mutants, low, high).",
        ],
    ),
    Code(
        "any_mutation",
        my_gaussian_step,
        check_any_mutation,
        [
            "Return one mutant for each row of `points`. Every mutant must be inside the search "
            "space."
        ],
    ),
]
