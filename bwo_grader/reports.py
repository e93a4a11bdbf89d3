"""Read students' scores from the gradebook, and write them as tables for the instructor."""

import csv
import hashlib
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from bwo_teach.files import protect, write_whole

from .course import Course
from .mark.by_hand import grades_of, is_waiting
from .record import Record, Work, has_marks, save_record

_MAYBE = "CHECK: no file is theirs for certain, but one that has no student may be."
_OLD_MARKS = (
    "CHECK: marks by hand were given to an older copy, or beside other automatic marks. "
    "Change each, or press Resolve."
)

Cell = str | float | None  # None is an empty cell


class Score(NamedTuple):
    """One student's marks in one assignment. ``waiting`` is the worth of what is still unmarked."""

    tests: float
    total: float
    waiting: float


class _MarksRow(NamedTuple):
    """A row of marks.csv. The fields' names are the table's headings."""

    student: str
    assignment: str
    marks: float | None
    out_of: float | None
    to_mark_by_hand: float | None
    notes: str


def score_of(book: Any, key: str, assignment: str, work: Work) -> Score:
    """Return one student's marks in one assignment."""
    tests = _worth_of_each_test(book, assignment)
    grades = grades_of(book, key, assignment)
    waiting = [grade for grade in grades if is_waiting(grade, work)]
    return Score(
        tests=sum(grade.score for grade in grades if grade.name in tests),
        total=book.find_submission(assignment, key).score,
        waiting=sum(grade.max_score for grade in waiting),
    )


def _worth_of_each_test(book: Any, assignment: str) -> dict[str, float]:
    """Return the points of each cell that is marked automatically, by the cell's name."""
    notebook = book.find_notebook(assignment, assignment)
    answers = {cell.name for cell in notebook.solution_cells}
    return {
        cell.name: cell.max_score
        for cell in notebook.grade_cells
        if cell.cell_type == "code" and cell.name not in answers
    }


def write_marks(course: Course, record: Record) -> list[str]:
    """Write marks.csv: a row for each student and assignment, and for each file with no student."""
    unplaced = record.get("unplaced", [])
    have_unplaced_files = {assignment for assignment, _ in unplaced}
    rows = []
    with course.gradebook() as book:
        worth = {
            name: sum(_worth_of_each_test(book, name).values()) for name in record["assignments"]
        }
        for key, student in record["students"].items():
            for name, work in student["work"].items():
                notes = [*work.get("doubts", []), *work.get("unread", []), *work["notes"]]
                marks = waiting = None
                if work["digest"]:
                    marks, _, waiting = score_of(book, key, name, work)
                    by_hand = [g for g in grades_of(book, key, name) if g.manual_score is not None]
                    if any(is_waiting(grade, work) for grade in by_hand):
                        notes.append(_OLD_MARKS)
                elif not notes and name in have_unplaced_files:
                    notes.append(_MAYBE)
                elif not notes:
                    notes.append("Nothing to mark was handed in.")
                row = _MarksRow(
                    student["label"], name, marks, worth[name], waiting, " ".join(notes)
                )
                rows.append(row)

    to_check = dict.fromkeys(row.student for row in rows if "CHECK:" in row.notes)
    for name, warning in unplaced:
        rows.append(_MarksRow("", name, None, worth.get(name), None, warning))
    report = write_file(course, record, "marks.csv", as_csv([_MarksRow._fields, *rows]))
    if to_check:
        report.append(f"CHECK the notes in marks.csv for {', '.join(to_check)}.")
    return report


def write_totals(
    course: Course, record: Record, scores: dict[str, dict[str, Score]], out_of: float
) -> list[str]:
    """Write totals.csv. ``scores`` goes by the student's key, and then by the assignment."""
    names = record["assignments"]
    rows: list[list[Cell]] = [
        ["student", "name", *names, "total", "out_of", "to_mark_by_hand", "feedback"]
    ]
    for key, student in record["students"].items():
        own = scores[key]
        row: list[Cell] = [student["label"], student["name"]]
        row += [own[name].total if has_marks(student, name) else None for name in names]
        if own:
            total = sum(score.total for score in own.values())
            waiting = sum(score.waiting for score in own.values())
            row += [total, out_of, waiting, f"feedback/{key}"]
        else:
            row += [None, out_of, None, None]
        rows.append(row)
    return write_file(course, record, "totals.csv", as_csv(rows))


def as_csv(rows: Sequence[Sequence[Cell]]) -> bytes:
    """Return a table for a spreadsheet, in which text stays text."""
    text = io.StringIO()
    writer = csv.writer(text)
    for row in rows:
        writer.writerow([_as_text(value) for value in row])
    return text.getvalue().encode("utf-8-sig", "replace")


def _as_text(value: Cell) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return protect(value)
    return f"{value:g}"


def write_file(course: Course, record: Record, name: str, data: bytes) -> list[str]:
    """Write a file for the instructor. An edited earlier version is kept under another name."""
    report = keep_if_edited(course, record, name)
    write_whole(course.root / name, data)
    record[name] = _digest(data)
    save_record(course.root, record)
    return report


def keep_if_edited(course: Course, record: Record, name: str) -> list[str]:
    """Rename a file that is not as the grader wrote it."""
    path = course.root / name
    if not path.exists() or _digest(path.read_bytes()) == record.get(name):
        return []
    kept = path.rename(_spare_name(path))
    return [f"You had edited {name}. That copy is now {kept.name}, and was not read."]


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _spare_name(path: Path) -> Path:
    number = 1
    while True:
        spare = path.with_stem(f"{path.stem}-edited-{number}")
        if not spare.exists():
            return spare
        number += 1
