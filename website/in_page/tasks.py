"""The three things that a page asks of Python: a check, an experiment and a film.

Before a task, ``js/worker.js`` puts Python's memory back as it was at the start. Only an experiment
goes on from the one above it, and a film from the same film at another setting.
"""

import json
import os
import pickle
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
from .lesson import Cell, Lesson
from .reports import MOST_LETTERS, LoopWatcher, called_files, explain, needs_a_notebook, page

state: dict[str, Any] = {}  # what the last task left for one that goes on from it
_folders: dict[str, Path] = {}


def prepare(post: Callable[[str], None], data: str, work: str) -> None:
    """Get ready for tasks. They will run in ``work``, with a copy of each file in ``data``."""
    page.post = post
    _folders.update(data=Path(data), work=Path(work))
    displays.stand_in()
    every_exercise()
    LoopWatcher().start()


def carry_out(request: str) -> str:
    """Carry out a task for one cell of a lesson, and return its result or its error."""
    task = json.loads(request)
    kind, lessons, stem = task.pop("do"), task.pop("lessons"), task.pop("stem")
    cells = lessons[stem]["cells"][: task.pop("cell") + 1]
    *above, cell = (Cell.of(cell) for cell in cells if cell["cell_type"] == "code")
    if "lesson" not in state:
        plan = Path(__file__).with_name("plans") / f"{stem}.json"
        state["lesson"] = Lesson(json.loads(plan.read_bytes()))
    tasks: dict[str, Any] = {"check": check, "experiment": experiment, "film": film}
    page.room, page.in_view = MOST_LETTERS, "" if cell.is_the_lessons else cell.file
    with redirect_stdout(page), redirect_stderr(page), warnings.catch_warnings():
        warnings.showwarning = lambda message, *_: print(f"Warning: {message}")
        try:
            _enter_the_folder({} if kind == "check" else lessons)
            _seed_anew()
            reply = tasks[kind](state["lesson"], above, cell, **task)
        except BaseException as error:  # a learner's code may raise anything, even SystemExit
            reply = {"error": explain(error)}
    for key in {"error", "verdict"} & set(reply):
        reply[key] += _about_a_missing_name(reply[key], state["lesson"], above, kind)
    return json.dumps(reply)


def check(lesson: Lesson, above: list[Cell], cell: Cell) -> dict[str, Any]:
    """Run an exercise's cell, and judge the answer as its ``ex.check`` would."""
    lesson.catch_up(above, with_long_cells=False)
    lesson.scope.pop(cell.variable, None)
    with called_files() as called:
        try:
            lesson.run(cell)
        except BaseException:
            _note_faults(lesson)
            raise
        if cell.variable not in lesson.scope:
            raise NameError(f"The check looks for `{cell.variable}`. Give your function that name.")
        verdict = judge(cell.name, lesson.scope[cell.variable])
    if lines := verdict.printed.splitlines():  # the check calls a function many times
        print("Your function's first printed lines:", *lines[:12], sep="\n")

    words = str(verdict).removesuffix(f'\nFor a hint, run ex.hint("{cell.name}").')
    is_correct = verdict.outcome is Outcome.CORRECT
    used = [one for one in above if one.name and one.file in called]
    if not is_correct:
        _note_faults(lesson)
        if faults := [fault for one in used if (fault := _fault_of(lesson, one))]:
            reason = f"{cell.variable} cannot be judged yet, because of code that it uses:"
            words = "\n".join([reason, *faults])
    return {"correct": is_correct, "verdict": words, "uses": [one.name for one in used]}


def _fault_of(lesson: Lesson, answer: Cell) -> str:
    """Say what is wrong with an earlier answer, or return ""."""
    with page.not_listening():
        verdict = judge(answer.name, lesson.scope.get(answer.variable))
    if verdict.outcome is Outcome.BLANK:
        return f"{answer.variable} is not written yet."
    if verdict.outcome is not Outcome.CORRECT:
        return f"{answer.variable} does not pass its own check. {verdict.fault}"
    return ""


def experiment(lesson: Lesson, above: list[Cell], cell: Cell) -> dict[str, Any]:
    """Run an experiment's cell, and show its films and its last value."""
    lesson.catch_up(above, with_long_cells=True)
    _note_faults(lesson)
    displays.figures.clear()
    value = lesson.run(cell)
    displays.show_figures()
    displays.show(None if cell.source.rstrip().endswith(";") else value)
    return {"uses": [one.name for one in above if one.name]}


def film(lesson: Lesson, above: list[Cell], cell: Cell, chosen: list[int]) -> dict[str, Any]:
    """Return a cell's film at the chosen place of each control, and the controls' values."""
    if "film" not in state:  # a control that moves does not run the learner's checks again
        with redirect_stdout(printed := StringIO()):
            lesson.catch_up(above, with_long_cells=True)
        _note_faults(lesson)
        with redirect_stdout(printed):
            lesson.run(cell)
        state["film"] = displays.figures.pop(), printed.getvalue()
    else:
        _note_faults(lesson)
    (draw, controls, _), said = state["film"]
    print(re.sub(r"as saved in \w+\.ipynb", "on that page", said), end="")
    values = {name: controls[name].values[i] for name, i in zip(controls, chosen, strict=True)}
    labels = [[_label(value) for value in control.values] for control in controls.values()]
    collects_answers = "as saved in" in said  # as ex.my_mbwo does, from any lesson
    uses = None if collects_answers else [one.name for one in above if one.name]
    return {"film": draw(**values).to_json(), "values": labels, "uses": uses}


def _label(value: Any) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def _note_faults(lesson: Lesson) -> None:
    for fault in lesson.faults.values():
        print(f"Note: {fault}")


def _about_a_missing_name(words: str, lesson: Lesson, above: list[Cell], kind: str) -> str:
    """Say why a name that a notebook might have is missing here, or return ""."""
    if not (missing := re.search(r"name '(\w+)' is not defined", words)):
        return ""
    if package := lesson.left_out.get(missing[1]):
        return f"\n{needs_a_notebook(package)}"
    if missing[1] in lesson.left_out:
        return (
            f"\nThe lesson sets {missing[1]} in lines that this page leaves out, because they "
            "draw, take long or need more than NumPy. Copy the lines that you need into your "
            "editor, or use the notebook. If you set it yourself further up, give yours another "
            "name, because the lesson's would replace it."
        )
    if not any("experiment" in cell.tags and cell.id not in lesson.ran for cell in above):
        return ""
    advice = "run that one first" if kind == "experiment" else "copy those lines into your answer"
    return f"\nIf an experiment above sets {missing[1]}, {advice}."


def _enter_the_folder(lessons: dict[str, Any]) -> None:
    """Restore the data files, and save the notebooks in which ``ex.my_mbwo`` looks for answers."""
    os.chdir(shutil.copytree(_folders["data"], _folders["work"], dirs_exist_ok=True))
    for name, notebook in lessons.items():
        Path(f"{name}.ipynb").write_text(json.dumps(notebook), encoding="utf-8")


def _seed_anew() -> None:
    """Memory that is put back would repeat its random numbers. A learner's own seed stays."""

    def generators() -> bytes:
        return pickle.dumps((random.getstate(), np.random.get_state()))  # noqa: NPY002

    if state.get("generators") in (None, generators()):
        random.seed()
        np.random.seed()  # noqa: NPY002 (a learner may use the old interface)
        state["generators"] = generators()
