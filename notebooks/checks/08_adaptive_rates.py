"""The checks, hints and solutions of lesson 08."""

import numpy as np

from bwo_teach.exercises.authoring import (
    Answer,
    Code,
    Number,
    agree,
)

UPSIDE_DOWN = "the fraction in your exponent is upside down. The exponent is -T/t, and not -t/T."


def my_adaptive_rates(t: int, T: int) -> tuple[float, float]:
    moved = np.exp(-T / t)
    return 0.83 - (0.83 - 0.6) * moved, 0.25 + (0.5 - 0.25) * moved


def schedule(t: int, T: int) -> tuple[float, float]:
    moved = np.exp(-T / t)
    return 0.83 - 0.23 * moved, 0.25 + 0.25 * moved


def check_rates(answer: Answer) -> None:
    def rates(moved: float, pm_start: float = 0.25) -> tuple[float, float]:
        return 0.83 - 0.23 * moved, pm_start + 0.25 * moved

    agree(
        answer,
        my_adaptive_rates,
        [{"t": t, "T": T} for t, T in [(100, 200), (1, 500), (30, 30), (7, 9), (350, 500), (1, 1)]],
        "Return (Pc, Pm). Pc starts at 0.83 and decreases, and Pm starts at 0.25 and increases.",
        fraction=(
            lambda t, T: rates(np.exp(-t / T)),
            UPSIDE_DOWN,
        ),
        order=(
            lambda t, T: rates(np.exp(-T / t))[::-1],
            "the two rates are exchanged. Return Pc first.",
        ),
        printed=(
            lambda t, T: rates(np.exp(-T / t), 0.5),
            "your function follows Eq. 4 as it is misprinted in the paper. Pm must start from "
            "its minimum.",
        ),
        straight=(
            lambda t, T: rates(t / T),
            "your rates change along a straight line. Each rate must move by the fraction "
            "exp(-T/t) of its range.",
        ),
        sign=(lambda t, T: rates(np.exp(T / t)), "your exponent has no minus sign."),
    )


EXERCISES = [
    Number(
        "final_pc",
        0.7454,
        [
            "Put t = T into Eq. 3. What is the exponent?",
            "The exponent is -1, and exp(-1) is about 0.37. So Pc has moved 37% of the way from "
            "0.83 to 0.6.",
        ],
        "0.83 - 0.23 * exp(-1) is about 0.745. Each rate moves through only 37% of its stated "
        "range.",
        within=0.006,
        wrong={
            0.6: "you gave Pc_min. The schedule never reaches Pc_min.",
            0.83: "you gave the value at which Pc starts.",
            0.6846: "you moved Pc by the fraction 1 - exp(-1) of its range. Compare your formula "
            "with Eq. 3.",
        },
    ),
    Code(
        "adaptive_rates",
        my_adaptive_rates,
        check_rates,
        [
            "Each rate starts at one end of its range, and moves towards the other end. At which "
            "end does Pc start? At which end does Pm start?",
            "For both rates, rate = start + (end - start) * np.exp(-T / t).",
        ],
    ),
]
