"""What a question is, and the three ways to write one: ``number``, ``items`` and ``choice``.

A *kind* of question is a function that takes a random number generator, and returns a question.
Each question lists its *slips*: the familiar wrong answers, each with its cause.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from numbers import Real
from random import Random
from typing import Any

from bwo_teach.exercises.authoring import POSSIBLE_CAUSE, Mistake, Number, as_text

Table = Sequence[Sequence[Any]]
Slips = Sequence[tuple[Any, str]]
MINIMIZE = "you took a higher value to be better. We minimize, so a lower value is better."
LETTER = 'one letter in quotes, such as "A"'
LETTERS_IN_ANY_ORDER = 'letters in quotes, in any order, such as "A C"'
LETTERS_IN_ORDER = 'letters in quotes, in order, such as "C A B"'
POINT = "a point, such as (1.5, -2)"
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Items:
    """Like the course's ``Number``, for an answer that is some letters or several numbers."""

    right: Any
    hints: list[str]
    why: str
    wrong: Slips
    form: str

    def check(self, answer: Any) -> None:
        """Raise a ``Mistake`` if the answer is wrong."""
        given, right = self.read(answer), self.read(self.right)
        if given == right:
            return
        for slip, cause in self.wrong:
            if given == self.read(slip):
                raise Mistake(cause)
        if not given or {type(item) for item in given} != {type(item) for item in right}:
            raise Mistake(f"Answer with {self.form}. You gave {as_text(answer)}.")
        if self.form != LETTERS_IN_ANY_ORDER and len(given) != len(right):
            raise Mistake(
                f"Your answer has the length {len(given)}, and should have the length "
                f"{len(right)}. Answer with {self.form}."
            )
        raise Mistake("")

    def read(self, answer: Any) -> list[Any]:
        """Return the letters or the numbers of an answer, however they are separated."""
        if isinstance(answer, str):
            text = answer.upper().replace("−", "-").replace(" AND ", " ")
            words = re.findall(r"-?\d*\.?\d+|[^\s,;()\[\]]", text)
            found = [float(word) if re.search(r"\d", word) else word for word in words]
        elif isinstance(answer, Iterable):
            found = [item for part in answer for item in self.read(part)]
        else:
            found = []
            with suppress(OverflowError):
                found = [round(float(answer), 6) + 0.0] if isinstance(answer, Real) else []
        return sorted(set(found), key=str) if self.form == LETTERS_IN_ANY_ORDER else found


@dataclass(frozen=True)
class Question:
    """A question with its numbers, and the exercise that checks an answer to it.

    ``form`` says how to type an answer. ``key`` and ``slips`` are the right answer and the wrong
    ones, as a person would write them.
    """

    text: str
    table: list[list[str]]
    choices: list[str]
    form: str
    key: str
    slips: list[tuple[str, str]]
    exercise: Number | Items


Kind = Callable[[Random], Question]


class Unsuitable(Exception):
    """The numbers that were drawn do not make a good question."""


def require(condition: object) -> None:
    """Ask for other numbers unless the condition holds."""
    if not condition:
        raise Unsuitable


def draw(kind: Kind, rng: Random) -> Question:
    """Draw numbers until they make a good question of this kind."""
    for _ in range(10_000):
        try:
            return kind(rng)
        except Unsuitable:
            continue
    raise RuntimeError(f"{kind.__name__} found no suitable numbers. Loosen what it requires.")


def number(
    text: str,
    right: float,
    hint: str,
    why: str,
    slips: Slips,
    table: Table = (),
    rounded: bool = False,
) -> Question:
    """Return a question whose answer is a number. A ``rounded`` answer needs two decimals."""
    within = 0.01 if rounded else 1e-6
    values = [right, *(value for value, _ in slips)]
    require(all(abs(a - b) > 2.5 * within for a, b in combinations(values, 2)))
    wrong = {round(value, 9): tidy(cause) for value, cause in slips}
    key, *rest = (tidy(f"{v:.2f}" if rounded else plain(round(v, 4))) for v in values)
    written = list(zip(rest, wrong.values(), strict=True))
    if rounded:
        wrong |= {round(value, 2): cause for value, cause in wrong.items()}
    exercise = Number("practice", round(right, 9), [tidy(hint)], tidy(why), within, wrong)
    if rounded:
        text += " Two decimals are enough."
    return Question(tidy(text), _cells(table), [], "a number", key, written, exercise)


def items(
    text: str, right: Any, form: str, hint: str, why: str, slips: Slips, table: Table = ()
) -> Question:
    """Return a question whose answer is some letters, or several numbers."""
    wrong = [(slip, f"{POSSIBLE_CAUSE} {tidy(cause)}") for slip, cause in slips]
    exercise = Items(right, [tidy(hint)], tidy(why), wrong, form)
    answers = [exercise.read(answer) for answer in [right, *(slip for slip, _ in slips)]]
    require(all(answers) and all(a != b for a, b in combinations(answers, 2)))

    def write(answer: Any) -> str:
        if form == LETTERS_IN_ANY_ORDER:
            return spaced(sorted(answer))
        return tidy(plain(tuple(answer)) if isinstance(right, tuple) else spaced(answer))

    written = [(write(slip), tidy(cause)) for slip, cause in slips]
    return Question(tidy(text), _cells(table), [], form, write(right), written, exercise)


def choice(rng: Random, text: str, right: str, hint: str, why: str, wrong: Slips) -> Question:
    """Return a question with shuffled choices. Each wrong choice comes with a reply."""
    options = shuffled(rng, [right, *(option for option, _ in wrong)])
    options.sort(key=lambda option: option == "None of them")
    require(len(set(options)) == len(options))
    letter = dict(zip(options, "abcdefgh", strict=False))
    replies = [(letter[option], tidy(reply)) for option, reply in wrong]
    form = 'one letter in quotes, such as "a"'
    exercise = Items(letter[right], [tidy(hint)], tidy(why), replies, form)
    choices = [tidy(f"({letter[option]}) {option}") for option in options]
    key, written = f"({letter[right]})", sorted((f"({slip})", reply) for slip, reply in replies)
    return Question(tidy(text), [], choices, form, key, written, exercise)


def others(replies: dict[str, str], right: str) -> Slips:
    """Return the wrong choices, for a kind whose right choice depends on its story."""
    return [(option, reply) for option, reply in replies.items() if option != right]


def shuffled(rng: Random, things: Iterable[Any]) -> list[Any]:
    things = list(things)
    return rng.sample(things, len(things))


def plain(value: Any) -> str:
    """Write a number without needless digits, or a tuple of numbers as a point."""
    if isinstance(value, tuple):
        return f"({', '.join(map(plain, value))})"
    return value if isinstance(value, str) else f"{round(value, 9) + 0:.10g}"


def term(value: float) -> str:
    """Write a number inside a calculation, where a negative number needs brackets."""
    return f"({plain(value)})" if value < 0 else plain(value)


def spaced(values: Iterable[Any], between: str = " ") -> str:
    return between.join(map(plain, values))


def listed(values: Iterable[Any]) -> str:
    """Write values as a sentence does: "1, 2 and 3"."""
    *rest, last = map(plain, values)
    return f"{', '.join(rest)} and {last}" if rest else last


def tidy(text: str) -> str:
    """Raise each exponent, and give each negative number a true minus sign."""
    text = re.sub(r"\^(-?\d+)", lambda power: power[1].translate(_RAISED), text)
    return re.sub(r"(?<!\w)-(?=\d)", "−", text)


def _cells(table: Table) -> list[list[str]]:
    return [[tidy(plain(cell)) for cell in row] for row in table]
