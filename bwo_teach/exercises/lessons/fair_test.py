"""Lesson 10."""

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from ..exercise import Code, Exercise
from ..trial import Answer, Trial, boxes


def my_gaussian_step(spiders: ndarray, low: ndarray, high: ndarray, rng: Generator) -> ndarray:
    mutants = spiders.copy()
    for mutant in mutants:
        i = rng.integers(len(mutant))
        scale = 10 ** rng.uniform(np.log10(1e-6), np.log10(0.3))
        mutant[i] += rng.normal() * scale * (high[i] - low[i])
    return np.clip(mutants, low, high)


def check_legal(answer: Answer, extra: Answer = lambda *_: {}) -> None:
    """Require only that a mutation can be run. It may be as weak as it likes."""
    for seed, (low, high, rng) in enumerate(boxes(5, least=2)):
        spiders = np.vstack([low, high, rng.uniform(low, high, (2 + 10 * seed, len(low)))])
        given = {"spiders": spiders, "low": low, "high": high, "rng": seed}
        trial = Trial(answer, may_overwrite=True, **given, **extra(spiders, low, high, seed))
        mutants = trial.array(spiders.shape, "one mutant for each spider")
        trial.refuse(
            ((mutants < low - 1e-12) | (mutants > high + 1e-12)).any(),
            "Mutants leave the box. Clip them.",
        )


def check_gaussian_step(answer: Answer) -> None:
    low, high = np.array([1.0, -1000, 40]), np.array([3.0, 1000, 60])
    centre, meaning = (low + high) / 2, "one mutant for each spider"
    small = Trial(answer, spiders=np.tile(centre, (4, 1)), low=low, high=high, rng=0)
    small.array((4, 3), meaning)
    small.uses_rng()
    check_legal(answer)
    large = Trial(answer, spiders=np.tile(centre, (12_000, 1)), low=low, high=high, rng=1)
    steps = (large.array((12_000, 3), meaning) - centre) / (high - low)
    moved = steps != 0
    small.refuse((moved.sum(axis=1) > 1).any(), "Exactly one coordinate must move, and more do.")
    small.refuse(
        moved.any(axis=1).mean() < 0.99, "Exactly one coordinate must move, and none does."
    )
    small.refuse(
        moved.mean(axis=0).min() < 0.28, "Each spider must pick its own coordinate, from all."
    )
    small.refuse(abs((steps < 0).sum() - 6000) > 600, "Steps go one way more than the other.")
    sizes = np.log10(np.abs(steps[moved]))
    small.refuse(
        np.ptp(np.quantile(sizes, [0.05, 0.95])) < 2,
        "All the steps of one call have about the same size. Draw a scale for each spider.",
    )
    medians = [np.median(np.log10(np.abs(column[column != 0]))) for column in steps.T]
    small.refuse(
        np.ptp(medians) > 0.4,
        "Steps are not in proportion to the size of the range. Multiply by that coordinate's "
        "high - low.",
    )
    bottom, middle, top = np.quantile(sizes, [0.05, 0.5, 0.95])
    if np.abs(np.subtract([bottom, middle, top], [-6.1, -3.54, -0.97])).max() > 0.17:
        advice = (
            "The exponent must be uniform, from log10(1e-6) to log10(0.3), and the step Gaussian."
        )
        if abs(bottom + 6.1) < 0.2 and top > -0.8:
            advice = (
                "The small end is right. Is the exponent's upper limit log10(0.3), and not 0.3?"
            )
        small.fail(
            f"Nine in ten of its steps lie from {10**bottom:.0e} to {10**top:.0e} of the range, "
            f"and should span the scales from about 8e-07 to 1e-01. {advice}"
        )


EXERCISES: dict[str, Exercise] = {
    "gaussian_step": Code(
        my_gaussian_step,
        check_gaussian_step,
        [
            "Copy the spiders, and give each row its own column and its own scale.",
            "10 ** rng.uniform(-6, np.log10(0.3)) is log-uniform. Multiply it by that column's "
            "range.",
            "Finish with np.clip(mutants, low, high).",
        ],
    ),
    "any_mutation": Code(
        my_gaussian_step, check_legal, ["Return one mutant for each spider, inside the box."]
    ),
}
