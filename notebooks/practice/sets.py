"""Draw a mixed set of questions. The same lessons and the same seed always give the same set."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from random import Random
from typing import NamedTuple

from .kinds import KINDS
from .question import Question, draw, shuffled

MOST_QUESTIONS = 100
_BY_NUMBER = {lesson.partition("_")[0]: lesson for lesson in KINDS}


class Section(NamedTuple):
    """The part of a lesson that teaches a question."""

    lesson: str
    heading: str

    def __str__(self) -> str:
        number = self.lesson.partition("_")[0]
        return f"{'lesson' if number.isdigit() else 'appendix'} {number}, “{self.heading}”"


def chosen_lessons(text: str) -> list[str]:
    """Return the lessons that a text such as "00-05, 13, B" names."""
    fix = 'Name the lessons in quotes, as in "00-05, 13, B", or write "all".'
    if not isinstance(text, str) or not text.strip(", "):
        raise ValueError(f"{text!r} is not a choice of lessons. {fix}")
    chosen = set[str]()
    for word in re.findall(r"[^\s,]+", re.sub(r"\s*[-–]\s*", "-", text.upper())):
        numbers = [word]
        if word == "ALL":
            numbers = list(_BY_NUMBER)
        elif ends := re.fullmatch(r"(\d\d?)(?:-(\d\d?))?", word):
            numbers = [f"{n:02}" for n in range(int(ends[1]), int(ends[2] or ends[1]) + 1)]
        if not numbers or not set(numbers) <= set(_BY_NUMBER):
            raise ValueError(
                f"There are no questions for {word!r}. {fix} "
                f"The lessons are {', '.join(_BY_NUMBER)}."
            )
        chosen.update(_BY_NUMBER[number] for number in numbers)
    return sorted(chosen)


def questions(lessons: list[str], seed: str) -> Iterator[tuple[Section, Question]]:
    """Yield endless questions. The lessons take turns, and no kind repeats until all are used."""
    rng = Random(f"{seed} {lessons}")
    while True:
        piles = [
            shuffled(rng, [(Section(lesson, h), k) for h, ks in KINDS[lesson].items() for k in ks])
            for lesson in shuffled(rng, lessons)
        ]
        for turn in zip_longest(*piles):
            for section, kind in filter(None, turn):
                yield section, draw(kind, rng)
