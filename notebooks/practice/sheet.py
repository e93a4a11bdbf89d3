"""Show a learner a set of questions, and mark the answers.

Nothing is remembered between calls. The cell holds the lessons, the set's number and the answers,
so running it again always marks those answers against the same questions.
"""

import os
import sys
from html import escape
from itertools import islice
from random import randrange
from textwrap import fill
from typing import Any, NamedTuple

from bwo_teach.exercises.authoring import Mistake

from .layout import address_in_jupyter, address_on_the_site, as_html, as_plain_text
from .question import Question
from .sets import MOST_QUESTIONS, Section, chosen_lessons, questions

# The outputs that come with the course must not change by chance, or link to files that only
# JupyterLab has, because GitHub and the site show them too.
_IS_STORED = "BWO_TEACH_STORE" in os.environ


class Marked(NamedTuple):
    """A question, with our reply to the learner's answer."""

    label: str
    section: Section
    question: Question
    is_right: bool
    reply: str


def new_set(lessons: str, count: int = 6) -> None:
    """Print the code for a new set of ``count`` questions on these lessons."""
    chosen_lessons(lessons)  # a mistake is easier to mend here than in the copy
    if not _is_a_question_number(count):
        raise ValueError(f"count must be an integer from 1 to {MOST_QUESTIONS}, not {count!r}.")
    print("# A new set. These lines replace the cell under “Answer the questions”.")
    lessons, number = " ".join(lessons.split()), 4821 if _IS_STORED else randrange(1000, 100_000)
    print(f'practice.quiz(\n    "{lessons}",\n    number={number},\n    answers={{')
    print(*(f"        {place}: ...," for place in range(1, count + 1)), "    },\n)", sep="\n")


def quiz(lessons: str, number: int, answers: dict[int, Any]) -> None:
    """Show the questions of the set with this ``number``, and mark each answer that is given.

    ``answers`` has an entry for each question: your answer, ``...``, "hint" or "show".
    """
    if type(number) is not int:
        raise ValueError(f"The set's number must be an integer, such as 4821, not {number!r}.")
    if not (isinstance(answers, dict) and answers and all(map(_is_a_question_number, answers))):
        raise ValueError(
            f"answers must be a dict whose keys are question numbers from 1 to {MOST_QUESTIONS}, "
            "such as {1: ..., 2: 0.5}."
        )
    drawn = islice(questions(chosen_lessons(lessons), f"practice {number}"), max(answers))
    marked = [
        Marked(f"Question {place}.", section, question, *mark(question, answers[place]))
        for place, (section, question) in enumerate(drawn, start=1)
        if place in answers
    ]
    title = f"Set {number}: {sum(one.is_right for one in marked)} of {len(marked)} right so far."
    shell: Any = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if hasattr(shell, "kernel") and not _IS_STORED:
        page = f"<p><b>{title}</b></p>{''.join(map(_in_a_notebook, marked))}"
        text = "\n\n".join([title, *map(_printed, marked)])
        shell.display_pub.publish({"text/html": page, "text/plain": text})
    else:
        print(title, *map(_printed, marked), sep="\n\n")


def mark(question: Question, answer: Any) -> tuple[bool, str]:
    """Return whether an answer is right, and what to tell the learner."""
    word = answer.strip().lower() if isinstance(answer, str) else None
    if answer is ... or answer is None or word == "":
        return False, f"Answer with {question.form}."
    if word == "hint":
        return False, f"Hint: {question.exercise.hints[0]} Answer with {question.form}."
    if word == "show":
        return False, f"The answer is {question.key}. {question.exercise.why}"
    try:
        question.exercise.check(answer)
    except Mistake as mistake:
        return False, f"✗ Not right yet. {mistake.diagnosis}".strip()
    return True, f"✓ Correct. {question.exercise.why}"


def _is_a_question_number(value: Any) -> bool:
    return type(value) is int and 1 <= value <= MOST_QUESTIONS


def _printed(one: Marked) -> str:
    link = f"[{one.section}]({address_on_the_site(one.section)})"
    place = link if sys.platform == "emscripten" else one.section
    text = f"{one.label} {as_plain_text(one.question)}\n→ {one.reply}\nSee {place}."
    return "\n".join(fill(line, 72) for line in text.splitlines()) if _IS_STORED else text


def _in_a_notebook(one: Marked) -> str:
    link = f'<a href="{escape(address_in_jupyter(one.section))}">{escape(str(one.section))}</a>'
    colour = "#009E73" if one.is_right else "#D55E00" if one.reply.startswith("✗") else "#999"
    style = f"border-left: 4px solid {colour}; padding-left: 0.7em"
    reply = f'<p style="{style}">{escape(one.reply)}<br>See {link}.</p>'
    return f"<hr>{as_html(one.label, one.question)}{reply}"
