"""Mark one submission with nbgrader's autograder, and collect what the instructor should know."""

from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from nbformat import NotebookNode
from nbgrader.converters import Autograde
from nbgrader.preprocessors import CheckCellMetadata, Execute

from ..course import Assignment, Course
from ..handout.master_notebooks import is_answer, is_graded, name_of
from ..markers_cells import MARKERS_OWN
from .rescue import rescue
from .runner import CUT_SHORT, STOPPED, Conditions, Runner


class Outcome(NamedTuple):
    """What the instructor should know about a submission, and every error that it raised."""

    notes: list[str]
    errors: list[str]


def autograde(
    course: Course,
    assignment: Assignment,
    work: NotebookNode,
    key: str,
    student_id: str,
    conditions: Conditions,
) -> Outcome:
    """Mark a notebook into the gradebook, as the student ``key``. Marks given by hand stay.

    The student's problem is made from ``student_id``.
    """
    name = assignment.master.name
    rescued = rescue(work, assignment.master, assignment.complete, student_id)
    submitted = course.notebook("submitted", key, name)
    submitted.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(rescued.notebook, submitted)

    cleaning = _needed(Autograde.sanitize_preprocessors.default())
    marking = _needed(Autograde.autograde_preprocessors.default())
    marking[marking.index(Execute)] = Runner(rescued, student_id, _data_of(assignment), conditions)
    course.run(
        Autograde, name, key, sanitize_preprocessors=cleaning, autograde_preprocessors=marking
    )

    marked = nbformat.read(course.notebook("autograded", key, name), as_version=4)
    outcome = _outcome_of_running(marked)
    distinct_notes = list(dict.fromkeys(rescued.notes + outcome.notes))
    return Outcome(distinct_notes, outcome.errors)


def _data_of(assignment: Assignment) -> dict[str, Path]:
    """Return the files that the students' copy or the master's code names, and no others."""
    code = [cell for cell in assignment.master.notebook.cells if cell.cell_type == "code"]
    return assignment.master.data_named_in([*assignment.issued.cells, *code])


def _needed(steps: list[Any]) -> list[Any]:
    """Leave out nbgrader's slow check of the cells' metadata.

    All the metadata of a rescued notebook comes from the master, which has passed that check.
    """
    return [step for step in steps if step is not CheckCellMetadata]


def _outcome_of_running(marked: NotebookNode) -> Outcome:
    """Read the outputs. An unanswered cell and a failed test are ordinary, and get no note."""
    notes, errors = [], []
    for cell in marked.cells:
        place = _place(cell)
        is_test = is_graded(cell) and not is_answer(cell)
        outputs = cell.get("outputs", [])
        raised = [output for output in outputs if output.output_type == "error"]
        if any(output.get("data", {}).get("text/plain") == CUT_SHORT for output in outputs):
            notes.append(f"In {place}: {CUT_SHORT}")
        if not raised:
            if is_test and any(output.get("name") == "stderr" for output in outputs):
                notes.append(f"{place} printed a warning, for which nbgrader gives no marks.")
            continue

        error = raised[-1]
        if error.ename == "NotImplementedError":
            continue
        description = f"In {place}: {error.ename}: {error.evalue:.200}"
        errors.append(description)
        if not is_test or error.ename == STOPPED:
            notes.append(description.replace(f"{STOPPED}: ", ""))
    return Outcome(notes, errors)


def _place(cell: NotebookNode) -> str:
    if name_of(cell):
        return name_of(cell)
    if cell.id.startswith(MARKERS_OWN):
        return "the key"
    first_line = cell.source.strip().partition("\n")[0]
    return f'the added cell that begins "{first_line:.40}"'
