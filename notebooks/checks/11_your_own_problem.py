"""The checks, hints and solutions of lesson 11."""

from typing import Any

import numpy as np
from numpy import ndarray

from bwo_teach.exercises.authoring import (
    POSSIBLE_CAUSE,
    Answer,
    Code,
    Number,
    Trial,
    agree,
    as_text,
    same_numbers,
    search_spaces,
)

RESIDUALS_CANCEL = (
    "your function squares the sum of the residuals, so positive and negative residuals cancel. "
    "Square each residual before you add."
)
LOGARITHM = "your function returns the logarithm of the value. Convert the logarithm back."
TWO_BASES = "your function mixes two bases. np.exp reverses np.log, and 10**x reverses np.log10."


def my_violation(g: ndarray) -> ndarray:
    return np.maximum(g, 0).sum(axis=1)


def check_violation(answer: Answer) -> None:
    cases = [np.array([[-1.0, -2], [0.5, -3], [2, 3]])]
    cases += [rng.normal(size=(6, len(low))).round(2) for low, _, rng in search_spaces(5)]
    agree(
        answer,
        my_violation,
        [{"g": g} for g in cases],
        "For each row, return the total violation, which is the sum of max(0, g_i) over the "
        "constraints.",
        plain=(
            lambda g: g.sum(axis=1),
            "your function adds the negative entries too, so a satisfied constraint cancels the "
            "violation of another constraint.",
        ),
        late=(
            lambda g: g.sum(axis=1).clip(0),
            "your function adds the negative entries too, so a satisfied constraint cancels the "
            "violation of another constraint.",
        ),
        sizes=(
            lambda g: np.abs(g).sum(axis=1),
            "your function adds absolute values, so satisfied constraints are penalized too.",
        ),
        count=(
            lambda g: (g > 0).sum(axis=1),
            "your function counts the violated constraints. Add the sizes of the violations, so "
            "that the search can tell which infeasible design is nearer to the feasible region.",
        ),
        columns=(
            lambda g: g.clip(0).sum(axis=0),
            "your function sums down the columns. Each design is a row, so sum along the rows.",
        ),
    )


def my_stall(price: float, helpers: int) -> tuple[float, list[float]]:
    customers = min(300 - 20 * price, 30 * helpers)
    income, wages = customers * price, 60 * helpers
    profit = income - 1.5 * customers - wages
    return -profit, [140 - customers, wages - 0.3 * income]


def check_stall(answer: Answer) -> None:
    """Accept any form of the constraints that makes exactly the same plans feasible."""
    plans = [(8.0, 5), (7.0, 5), (7.5, 6), (4.0, 3), (14.5, 1), (15.0, 8), (1.0, 1)]
    plans += [
        (price + 0.013, helpers) for price in np.arange(1, 15, 0.25) for helpers in range(1, 9)
    ]
    for price, helpers in plans:
        trial = Trial(answer, price=price, helpers=helpers)
        pair = isinstance(trial.answer, tuple | list) and len(trial.answer) == 2
        trial.refuse(
            not pair,
            "The result is not a pair. Return two things: the value to minimize, and a list of "
            "constraint values.",
        )
        value, g = trial.answer
        right, rules = my_stall(price, helpers)
        trial.refuse(
            same_numbers(value, -right),
            "The first number is the profit. We minimize, so return -profit.",
        )
        if not same_numbers(value, right):
            customers = 140 - rules[0]
            trial.fail(
                f"The first number is {as_text(value)}, but must be -profit, which is {right:.6g} "
                f"here. This plan serves {customers:.6g} customers: the smaller of the demand and "
                "the number that the helpers can serve."
            )
        numbers = np.ndim(g) == 1 and np.asarray(g).dtype.kind in "fiu" and np.isfinite(g).all()
        trial.refuse(
            not numbers or len(g) == 0,
            "The second part of the result is not a list of finite numbers. Give each constraint "
            "as a number g, and not as True or False. The size of g tells the search how far a "
            "plan is from being feasible.",
        )
        broken = ["serves fewer than 140 customers", "pays over 30% of its income in wages"]
        for rule, words in zip(rules, broken, strict=True):
            trial.refuse(
                rule > 0 and max(g) <= 0,
                f"This plan is infeasible, because it {words}. But none of your constraint values "
                "is above 0.",
            )
        trial.refuse(
            max(rules) <= 0 < max(g),
            f"This plan is feasible, but your constraint value g[{np.argmax(g)}] is above 0.",
        )


def my_log_scale(u: float, low: float, high: float) -> float:
    return low * (high / low) ** u


def check_log_scale(answer: Answer) -> None:
    ranges = [(0.01, 100.0), (1.0, 1000.0), (2.0, 50.0), (1e-6, 0.3), (1e-12, 1e-10)]
    cases: list[dict[str, Any]] = [
        {"u": u, "low": low, "high": high}
        for low, high in ranges
        for u in (0.25, 0.5, 0.0, 1.0, 0.9)
    ]

    def exponent(u: float, low: float, high: float) -> float:
        return np.log10(my_log_scale(u, low, high))

    agree(
        answer,
        my_log_scale,
        cases,
        "u = 0 must give `low`, and u = 1 must give `high`. Between them, equal steps in u must "
        "multiply the result by equal factors.",
        linear=(
            lambda u, a, b: a + u * (b - a),
            "your scale is linear, so equal steps in u add equal amounts. On a log scale, equal "
            "steps in u multiply the result by equal factors.",
        ),
        power=(
            lambda u, a, b: 10**u,
            "your function returns 10**u, which runs from 1 to 10 for all bounds. The result "
            "must run from `low` to `high`.",
        ),
        backwards=(
            lambda u, a, b: my_log_scale(u, b, a),
            "your scale is reversed. u = 0 must give `low`, and u = 1 must give `high`.",
        ),
        factor=(
            lambda u, a, b: (b / a) ** u,
            "your scale starts at 1. At u = 0 the result must be `low`.",
        ),
        top=(
            lambda u, a, b: a * b**u,
            "your scale ends at low * high. At u = 1 the result must be `high`.",
        ),
        exponents=(
            lambda u, a, b: np.float64(10) ** (a + u * (b - a)),
            "your function treats `low` and `high` as exponents. They are the smallest and the "
            "largest value of the parameter itself.",
        ),
        log10=(exponent, LOGARITHM),
        log=(lambda u, a, b: np.log(my_log_scale(u, a, b)), LOGARITHM),
        natural=(lambda u, a, b: 10 ** np.log(my_log_scale(u, a, b)), TWO_BASES),
        decimal=(lambda u, a, b: np.exp(exponent(u, a, b)), TWO_BASES),
    )
    for case in cases:  # a log scale has tiny values, which only a relative tolerance can compare
        trial, right = Trial(answer, **case), my_log_scale(**case)
        if abs(float(trial.answer) / right - 1) > 1e-4:
            trial.fail(
                f"The result is {as_text(trial.answer)}, but must be {right:.6g}. {POSSIBLE_CAUSE} "
                "your function rounds the result, or adds a small constant.",
                right=right,
            )


def misfit(predicted: ndarray, observed: ndarray) -> float:
    return np.sum((predicted - observed) ** 2)


def check_misfit(answer: Answer) -> None:
    cases = [np.array([[1.0, 5, 4], [3, 2, 5]])]
    cases += [rng.normal(size=(2, 2 + len(low))).round(2) for low, _, rng in search_spaces(5)]
    agree(
        answer,
        misfit,
        [{"predicted": a, "observed": b} for a, b in cases],
        "Return the sum of the squared residuals, where residual = predicted - observed.",
        cancel=(
            lambda a, b: (a - b).sum() ** 2,
            RESIDUALS_CANCEL,
        ),
        sizes=(
            lambda a, b: np.abs(a - b).sum(),
            "your function adds the absolute values of the residuals. Add the squares of the "
            "residuals.",
        ),
        mean=(
            lambda a, b: ((a - b) ** 2).mean(),
            "your function returns the mean of the squared residuals. The mean gives the same "
            "best fit, but this exercise asks for the sum.",
        ),
        each=(
            lambda a, b: (a - b) ** 2,
            "your function returns the separate squares. Add the squares, and return one number.",
        ),
    )


EXERCISES = [
    Code(
        "stall",
        my_stall,
        check_stall,
        [
            "First compute the number of customers. That number is limited both by the demand "
            "and by the helpers.",
            "profit = income - cost of the cups - wages. We minimize, so the objective is -profit.",
            "Write each constraint in the form g <= 0. For example, the constraint customers >= "
            "140 becomes g = 140 - customers.",
        ],
    ),
    Number(
        "feasibility_rank",
        3,
        [
            "Divide the designs into feasible and infeasible designs. Which group comes first?",
            "R and S are both infeasible. Which rule decides between two infeasible designs?",
        ],
        "The order is Q, P, S, R. The cost is ignored when two infeasible designs are compared.",
        wrong={
            2: "you ranked by cost alone. S is cheaper than P and Q, but P and Q are feasible, "
            "and S is infeasible.",
            4: "you put R before S because R is cheaper. Between two infeasible designs, only "
            "the total violation counts.",
        },
    ),
    Code(
        "violation",
        my_violation,
        check_violation,
        [
            "A constraint is satisfied when g <= 0. How much should a satisfied constraint add "
            "to the total violation?",
            "np.maximum(g, 0) replaces the value of every satisfied constraint by 0.",
            "Then sum along each row, with axis=1.",
        ],
    ),
    Code(
        "log_scale",
        my_log_scale,
        check_log_scale,
        [
            "Take low = 1 and high = 100. The results for u = 0, 0.5 and 1 must be 1, 10 and "
            "100. What are the logarithms of these three results?",
            "The logarithm of the result is linear in u. It runs from log(low) to log(high).",
            "Compute np.log(low) + u * (np.log(high) - np.log(low)), and then apply np.exp.",
        ],
        "On a log scale, every order of magnitude from low to high gets an equal part of the "
        "range of u.",
    ),
    Code(
        "misfit_bug",
        misfit,
        check_misfit,
        [
            "In the example, no prediction equals its observation. Why is the misfit 0?",
            "Look at the parentheses. Which operation comes first, the sum or the square?",
        ],
        "The function squared the sum of the residuals. The misfit is the sum of the squared "
        "residuals.",
        planted=RESIDUALS_CANCEL,
    ),
]
