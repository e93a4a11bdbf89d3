"""Write a paper to print, and its key, as two web pages. ``bwo-teach exam`` calls this."""

import hashlib
from html import escape
from itertools import islice
from pathlib import Path

from bwo_teach.exercises.authoring import Number

from .layout import as_html
from .question import Question
from .sets import MOST_QUESTIONS, Section, chosen_lessons, questions

_STYLE = """
@page { margin: 18mm; }
body { font: 11pt/1.4 Georgia, serif; max-width: 44em; margin: auto; }
h1 { font-size: 17pt; }
section { break-inside: avoid; border-top: 1px solid #999; }
p { margin: 0.5em 0; }
table { border-collapse: collapse; }
th, td { border: 1px solid #999; padding: 0.15em 0.7em; text-align: center; }
small { color: #444; }
.answer { text-align: right; margin: 1em 0; }
.working { height: 22mm; }
"""


def write_exam(folder: Path, lessons: str, seed: int, count: int, title: str) -> list[Path]:
    """Write the paper and its key into ``folder``, and return their paths. No file is replaced."""
    if not 1 <= count <= MOST_QUESTIONS:
        raise ValueError(f"--questions must be from 1 to {MOST_QUESTIONS}, not {count}.")
    drawn = list(islice(questions(chosen_lessons(lessons), f"exam {seed}"), count))
    body = "".join(_asked(f"{i}.", question) for i, (_, question) in enumerate(drawn, start=1))
    key = "".join(_answered(f"Question {i}:", *pair) for i, pair in enumerate(drawn, start=1))
    # The seed would let a student print the key, so the paper carries this code in its place.
    version = hashlib.sha256(body.encode()).hexdigest()[:4].upper()
    pages = {
        folder / f"exam-{version}.html": _page(
            title,
            f"<p>Name: {'_' * 40} &emsp; Version {version}</p>"
            "<p>You may use a calculator. Show your working. Unless a question says otherwise, "
            f"a lower value is better.</p>{body}",
        ),
        folder / f"exam-{version}-key.html": _page(
            f"Key: {title}",
            f"<p>Version {version}, with the seed {seed}. Lessons: {escape(lessons)}.</p>{key}",
        ),
    }
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Give --folder a folder, which need not exist yet.")
    for path in pages:
        if path.exists() or path.is_symlink():
            raise FileExistsError(f"{path} already exists. Delete it, or give another --folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for path, page in pages.items():
        path.write_text(page, encoding="utf-8")
    return list(pages)


def _page(title: str, body: str) -> str:
    head = f'<meta charset="utf-8"><title>{escape(title)}</title><style>{_STYLE}</style>'
    return f'<!doctype html>\n<html lang="en">{head}<h1>{escape(title)}</h1>{body}</html>\n'


def _asked(label: str, question: Question) -> str:
    room = "" if question.choices else '<div class="working"></div>'
    answer = f'<p class="answer">Answer: {"_" * 24}</p>'
    return f"<section>{as_html(label, question)}{room}{answer}</section>\n"


def _answered(label: str, section: Section, question: Question) -> str:
    exercise = question.exercise
    notes = [f"If {answer}: {cause}" for answer, cause in question.slips]
    if isinstance(exercise, Number) and exercise.within >= 0.01:
        notes.insert(0, f"Accept an answer within {exercise.within:g} of {exercise.number:.4f}.")
    notes.append(f"See {section}.")
    return (
        f"<section><p><b>{label} {escape(question.key)}</b> &ensp; {escape(exercise.why)}</p>"
        f"<p><small>{'<br>'.join(map(escape, notes))}</small></p></section>\n"
    )
