"""``bwo-teach assignments``: check each master, and write the students' copies."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from bwo_teach.files import add_missing

from ..course import Course, require_nbgrader
from ..grade.sandbox import Sandbox
from .master_notebooks import ID_CELL, Master, name_of, read_masters, unusable

_STUDENT = "check"  # the id of the made-up student who hands in a master's own solutions
_TIMEOUT = 120  # seconds for a cell


def release(folder: Path, masters: Path | None) -> Iterator[str]:
    """Write the students' copies to ``folder``, and yield a report. No file is replaced."""
    require_nbgrader()
    files = {}
    data_names: set[str] = set()
    every_master = read_masters(masters).values()
    # The masters are the instructor's own code. They are confined only to meet the same limits.
    possible = Sandbox([masters] if masters else [])
    sandbox = None if possible.fault() else possible
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for number, master in enumerate(every_master, start=1):
            yield f"Running {master.name} ({number} of {len(every_master)})..."
            issued = _checked(Course(Path(scratch)), master, sandbox)
            files[f"{master.name}.ipynb"] = nbformat.writes(issued).encode()
            for name, path in master.data_named_in(issued.cells).items():
                files[name] = path.read_bytes()
            data_names.update(master.data)
            yield f"{master.name}: its own solutions pass all of its tests."
            if not any(name_of(cell) == ID_CELL for cell in issued.cells):
                yield f"{master.name} has no id cell, so grade it with a roster."

    withheld = sorted(data_names - set(files))
    if withheld:
        yield f"Not handed out, since no student's copy names it: {', '.join(withheld)}."
    yield from _add_files(folder, files)


def _checked(course: Course, master: Master, sandbox: Sandbox | None) -> NotebookNode:
    """Mark the master as if a student had handed it in, and return the students' copy."""
    from ..grade.autograde import autograde
    from ..grade.runner import Conditions

    try:
        assignment = course.add(master)
        solutions = master.without_marker_cells()
        conditions = Conditions(_TIMEOUT, sandbox)
        outcome = autograde(course, assignment, solutions, _STUDENT, _STUDENT, conditions)
        failed = _failed_tests(course, master.name)
    except ValueError as error:
        raise unusable(master, str(error)) from None
    if failed:
        loss = f"its own solutions lose marks in {', '.join(failed)}"
        raise unusable(master, f"{loss}. {' '.join(outcome.errors)} Nothing was handed out.")
    return assignment.issued


def _failed_tests(course: Course, name: str) -> list[str]:
    with course.gradebook() as book:
        answers = {cell.name for cell in book.find_notebook(name, name).solution_cells}
        grades = book.find_submission_notebook(name, name, _STUDENT).grades
        tests = [grade for grade in grades if grade.name not in answers]
        return [test.name for test in tests if test.auto_score not in (None, test.max_score)]


def _add_files(folder: Path, files: dict[str, bytes]) -> list[str]:
    """Write those of ``files`` that ``folder`` lacks, and return a report."""
    added = add_missing(folder, files)
    report = [f"Added {len(added)} of {len(files)} files to {folder.resolve()}."]
    for name, content in files.items():
        path = folder / name
        if not path.is_file() or path.read_bytes() != content:
            report.append(f"Kept your {name}. For a fresh copy, rename yours and run this again.")
    return report
