"""The checks, hints and solutions of lesson 16."""

from typing import Any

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
    agree,
    same_numbers,
)

DRAWS = 3000


def my_accept(worse_by: float, temperature: float, rng: Generator) -> Any:
    if worse_by <= 0:
        return True
    return temperature > 0 and rng.random() < np.exp(-worse_by / temperature)


def _fraction_accepted(answer: Answer, worse_by: float, temperature: float, draws: int) -> float:
    """Make one checked call, and then count the moves that are accepted in many calls."""
    trial = Trial(answer, worse_by=worse_by, temperature=temperature, rng=0).repeats()
    trial.mask((), "True if the move is accepted")
    rng = np.random.default_rng(1)
    return float(np.mean([bool(answer(worse_by, temperature, rng)) for _ in range(draws)]))


def check_accept(answer: Answer) -> None:
    for worse_by, temperature in [(-3.0, 2.0), (-0.01, 0.0), (0.0, 0.0), (0.0, 5.0), (0.5, 0.0)]:
        right = float(worse_by <= 0)
        if (fraction := _fraction_accepted(answer, worse_by, temperature, 50)) != right:
            raise Mistake(
                f"With worse_by = {worse_by:g} and temperature = {temperature:g}, your rule "
                f"accepts {fraction:.0%} of the moves, but must accept {right:.0%}. A move that is "
                "no worse is always accepted, and at the temperature 0 no other move is accepted."
            )
    d, t = np.array([(0.5, 4.0), (6.0, 3.0), (0.1, 0.2), (0.3, 0.1)]).T
    cases = zip(d.tolist(), t.tolist(), strict=True)
    found = np.array([_fraction_accepted(answer, *case, DRAWS) for case in cases])
    misses = np.abs(found - np.exp(-d / t))
    if misses[i := misses.argmax()] >= 0.05:
        known = {
            "the comparison with the random number is the wrong way round.": 1 - np.exp(-d / t),
            "the exponent is not divided by the temperature.": np.exp(-d),
            "the exponent is multiplied by the temperature.": np.exp(-d * t),
            "the minus sign in the exponent is missing, or no random number is drawn.": 1,
        }
        causes = [words for words, wrong in known.items() if np.abs(found - wrong).max() < 0.05]
        raise Mistake(
            f"With worse_by = {d[i]:g} and temperature = {t[i]:g}, your rule accepts "
            f"{found[i]:.0%} of the moves, and the formula gives {np.exp(-d[i] / t[i]):.0%}."
            + "".join(f" {POSSIBLE_CAUSE} {cause}" for cause in causes)
        )
    Trial(answer, worse_by=1.0, temperature=1.0, rng=0).uses_rng()


def my_tabu_move(values: ndarray, is_tabu: ndarray, best: float) -> Any:
    allowed = ~is_tabu | (values < best)
    return np.where(allowed, values, np.inf).argmin()


def check_tabu_move(answer: Answer) -> None:
    example = {"values": np.array([41.0, 38, 40, 43]), "is_tabu": np.arange(4) == 1}
    cases: list[dict[str, Any]] = [example | {"best": best} for best in (37.0, 39.0, 38.0)]
    rng = np.random.default_rng(0)
    for _ in range(120):
        values, is_tabu = rng.integers(2000, 2008, 6).astype(float), rng.permutation(6) < 3
        cases.append(
            {"values": values, "is_tabu": is_tabu, "best": values.min() + rng.integers(-1, 5)}
        )
    agree(
        answer,
        my_tabu_move,
        cases,
        "Return the position in `values` of the lowest value among the allowed moves.",
        no_memory=(lambda v, tabu, best: v.argmin(), "your function ignores which moves are tabu."),
        no_aspiration=(
            lambda v, tabu, best: my_tabu_move(v, tabu, -np.inf),
            "your function never allows a tabu move. The aspiration criterion allows a tabu move "
            "whose value is below `best`.",
        ),
        ties=(
            lambda v, tabu, best: my_tabu_move(v, tabu, best + 0.5),
            "your function allows a tabu move that only equals `best`. The search could then "
            "step straight back to its best plan.",
        ),
        shorter=(
            lambda v, tabu, best: v[~tabu | (v < best)].argmin(),
            "your function counts the position among the allowed moves only. Return the position "
            "in the whole array.",
        ),
        value=(
            lambda v, tabu, best: v[my_tabu_move(v, tabu, best)],
            "your function returns the value of the move. Return the number of the move.",
        ),
        highest=(lambda v, tabu, best: np.where(~tabu | (v < best), v, 0).argmax(), MAXIMIZING),
    )


def my_level_bound(n: int) -> float:
    return sum(np.e * n / i for i in range(1, n + 1))


def check_level_bound(answer: Answer) -> None:
    agree(
        answer,
        my_level_bound,
        [{"n": n} for n in (2, 3, 10, 57)],
        "Add up the mean time e * n / i for each level i from 1 to n.",
        short=(
            lambda n: my_level_bound(n) - np.e,
            "your sum leaves out the level i = n. Python's range stops before its second argument.",
        ),
        probabilities=(
            lambda n: (n + 1) / (2 * np.e),
            "your function adds the probabilities. The mean time on a level is 1 divided by the "
            "probability of leaving the level.",
        ),
        no_e=(lambda n: my_level_bound(n) / np.e, "your function leaves out the factor e."),
        logarithm=(
            lambda n: np.e * n * np.log(n),
            "your function returns e * n * log(n), which only approximates the sum.",
        ),
    )


def my_next_sigma(sigma: float, succeeded: bool) -> float:
    return sigma * 1.5 if succeeded else sigma * 1.5**-0.25


def check_next_sigma(answer: Answer) -> None:
    factors = []
    for sigma in (1.0, 0.2, 1e-12, 30.0):
        trials = [Trial(answer, sigma=sigma, succeeded=won) for won in (True, False)]
        grow, shrink = (trial.array((), "the new step size").item() / sigma for trial in trials)
        trials[0].refuse(
            grow <= 1,
            f"After a success, your function multiplies sigma by {grow:.3g}. A success must "
            "increase the step size.",
        )
        trials[1].refuse(
            not 0 < shrink < 1,
            f"After a failure, your function multiplies sigma by {shrink:.3g}. A failure must "
            "decrease the step size, even a tiny step size, and the step size must stay above 0.",
        )
        factors.append([grow, shrink])
        trials[0].refuse(
            not same_numbers(factors[0], factors[-1]),
            "The ratio of the new step size to the old step size depends on sigma. Multiply by a "
            "fixed factor, so that the rule works at every order of magnitude.",
        )
    if not 1.099 < grow < 3.001:
        raise Mistake(f"A success multiplies sigma by {grow:.3g}. Choose a factor from 1.1 to 3.")
    steady = np.log(shrink) / np.log(shrink / grow)
    if abs(steady - 0.2) > 0.012:
        raise Mistake(
            f"With your factors, sigma stays constant on average when {steady:.0%} of the steps "
            "succeed. The one-fifth rule requires 20%."
        )


EXERCISES = [
    Number(
        "acceptance",
        0.3679,
        [
            "First find Delta: by how much is the new value worse than the old value?",
            "Delta = 9 - 7 and T = 2. The acceptance probability is np.exp(-Delta / T).",
        ],
        "exp(-2 / 2) = exp(-1), which is about 0.37. At T = 0.2, the same step is accepted with "
        "a probability of about 1 in 22,000.",
        within=0.01,
        wrong={
            0.1353: "you computed exp(-Delta). Divide Delta by T first.",
            2.718: "you left out the minus sign in the exponent. A probability is at most 1.",
        },
    ),
    Code(
        "accept",
        my_accept,
        check_accept,
        [
            "There are three cases: the move is no worse, the move is worse and the temperature is "
            "0, and the move is worse and the temperature is above 0.",
            "rng.random() < p is True with the probability p.",
            "Deal with the temperature 0 before you divide by the temperature.",
        ],
    ),
    Code(
        "tabu_move",
        my_tabu_move,
        check_tabu_move,
        [
            "First make a mask of the allowed moves. A move can be allowed for two reasons.",
            "For masks, ~ means 'not', and | means 'or'.",
            "np.where(allowed, values, np.inf) hides the other moves, and keeps every position.",
        ],
    ),
    Code(
        "level_bound",
        my_level_bound,
        check_level_bound,
        [
            "Step 3 of the proof gives the time for one level. Step 4 joins the levels.",
            "range(1, n + 1) gives the levels from 1 to n.",
        ],
    ),
    Code(
        "next_sigma",
        my_next_sigma,
        check_next_sigma,
        [
            "First choose the factor for a success. One success and four failures together must "
            "leave sigma unchanged.",
            "If a success multiplies sigma by g, and a failure multiplies sigma by x, then g * "
            "x**4 = 1. Solve this equation for x.",
        ],
        "The step size stays constant on average when about one step in five succeeds.",
    ),
]
