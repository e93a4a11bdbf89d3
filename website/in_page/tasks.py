"""The three things that a page asks of Python: a check, an experiment and a film."""

import json
import os
import random
import re
import shutil
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np

from bwo_teach.exercises.authoring import every_exercise
from bwo_teach.exercises.feedback import Outcome, judge

from . import displays
from .lesson import LearnersCell, Lesson
from .reports import MOST_LETTERS, LoopWatcher, explain, page

_films: dict[str, tuple[displays.Figure, str, Lesson]] = {}  # each with what its code printed
_folders: dict[str, Path] = {}


def prepare(post: Callable[[str], None], data: str, work: str) -> None:
    """Get ready for tasks. Each will run in ``work``, a new copy of the folder ``data``."""
    page.post = post
    _folders.update(data=Path(data), work=Path(work))
    displays.stand_in()
    every_exercise()
    LoopWatcher().start()


def carry_out(request: str) -> str:
    """Carry out a task, and return its result or its error."""
    task = json.loads(request)
    kinds: dict[str, Any] = {"check": check, "experiment": experiment, "film": film}
    page.room = MOST_LETTERS
    with redirect_stdout(page), redirect_stderr(page), warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: print(f"Warning: {message}")
        try:
            reply = kinds[task.pop("do")](**task)
        except BaseException as error:  # a learner's code may raise anything, even SystemExit
            reply = {"error": explain(error)}
    return json.dumps(reply)


def check(lessons: dict[str, Any], stem: str, cell: int) -> dict[str, Any]:
    """Run an exercise's cell, and judge the answer as its ``ex.check`` would."""
    lesson = _open(lessons, stem, cell)
    assert lesson.own and lesson.own.variable
    name, variable = lesson.own.name, lesson.own.variable
    with page.not_listening():
        lesson.run_what_is_needed()
    lesson.scope.pop(variable, None)
    lesson.run_the_cell()
    if variable not in lesson.scope:
        raise NameError(f"The check looks for `{variable}`. Give your function that name.")

    verdict = judge(name, lesson.scope[variable])
    if lines := verdict.printed.splitlines():  # the check calls a function many times
        print("Your function's first printed lines:", *lines[:12], sep="\n")
    words = str(verdict).removesuffix(f'\nFor a hint, run ex.hint("{name}").')
    is_correct = verdict.outcome is Outcome.CORRECT
    faults = [] if is_correct else [fault for used in lesson.used if (fault := _fault_of(used))]
    if faults:
        words = "\n".join(
            [f"{variable} cannot be judged yet, because of code that it uses:", *faults]
        )
    return {"correct": is_correct, "verdict": words, "uses": [used.name for used in lesson.used]}


def _fault_of(cell: LearnersCell) -> str:
    """Say what is wrong with an earlier cell of the learner's, or return ""."""
    if cell.syntax_error:
        return _syntax_fault(cell)
    if cell.variable not in cell.scope:  # only a helper of this cell is used
        return ""
    with page.not_listening():
        verdict = judge(cell.name, cell.scope[str(cell.variable)])
    if verdict.outcome is Outcome.BLANK:
        return f"{cell.variable} is not written yet."
    if verdict.outcome is not Outcome.CORRECT:
        return f"{cell.variable} does not pass its own check. {verdict.fault}"
    return ""


def _syntax_fault(cell: LearnersCell) -> str:
    assert cell.syntax_error
    return f"{cell.title} has a syntax error in line {cell.syntax_error.lineno}."


def experiment(lessons: dict[str, Any], stem: str, cell: int) -> dict[str, Any]:
    """Run an experiment's cell, and show its films and its last value."""
    lesson = _open(lessons, stem, cell)
    _note_syntax_errors(lesson)
    with page.not_listening():
        lesson.run_what_is_needed()
    displays.figures.clear()
    value = lesson.run_the_cell()
    displays.show_figures()
    displays.show(value)
    return {"uses": [used.name for used in lesson.used]}


def film(lessons: dict[str, Any], stem: str, cell: int, chosen: list[int]) -> dict[str, Any]:
    """Return a cell's film at the chosen place of each control, and the controls' values."""
    key = json.dumps([lessons, stem, cell])
    if key not in _films:  # a control that moves does not run the learner's checks again
        lesson = _open(lessons, stem, cell)
        with redirect_stdout(printed := StringIO()):
            _note_syntax_errors(lesson)
            lesson.run_what_is_needed()
            lesson.run_the_cell()
        _films[key] = displays.figures.pop(), printed.getvalue(), lesson
    (draw, controls, _), said, lesson = _films[key]
    print(re.sub(r"as saved in \w+\.ipynb", "on that page", said), end="")
    values = {name: controls[name].values[i] for name, i in zip(controls, chosen, strict=True)}
    labels = [[_label(value) for value in control.values] for control in controls.values()]
    collects_answers = "as saved in" in said  # as ex.my_mbwo does, from any lesson
    uses = None if collects_answers else [used.name for used in lesson.used]
    return {"film": draw(**values).to_json(), "values": labels, "uses": uses}


def _label(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _note_syntax_errors(lesson: Lesson) -> None:
    for used in lesson.used:
        if used.syntax_error:
            print(f"Note: {_syntax_fault(used)} So it counts as not written.")


def _open(lessons: dict[str, Any], stem: str, cell: int) -> Lesson:
    """Give a task a folder that no earlier task has changed, and random numbers of its own."""
    data, work = _folders["data"], _folders["work"]
    os.chdir(data)
    shutil.rmtree(work, ignore_errors=True)
    os.chdir(shutil.copytree(data, work))
    for name, notebook in lessons.items():  # where ex.my_mbwo looks for earlier answers
        Path(f"{name}.ipynb").write_text(json.dumps(notebook), encoding="utf-8")
    random.seed()
    np.random.seed()  # noqa: NPY002 (a learner may use the old interface)
    return Lesson(lessons[stem], stem, cell)
