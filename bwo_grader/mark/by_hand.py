"""What becomes of marks and comments given by hand, when a submission is graded again.

nbgrader's flag ``needs_manual_grade`` is the one record of what waits for the marker. The marking
pages show that flag, and ``export`` holds a mark back for as long as one is set.
"""

import shutil
from typing import Any, NamedTuple

import nbformat

from ..course import Course
from ..handout.master_notebooks import is_answer, is_graded, name_of
from ..record import Record, Work, has_marks


class Before(NamedTuple):
    """A submission as it stood before a regrade. All the keys are the names of cells."""

    automatic: dict[str, float | None]
    unconfirmed: set[str]
    answers: dict[str, str]


def grades_of(book: Any, key: str, assignment: str) -> list[Any]:
    """Return a student's grade in each cell, or nothing if they have never been graded."""
    from nbgrader.api import MissingEntry

    try:
        return list(book.find_submission_notebook(assignment, assignment, key).grades)
    except MissingEntry:
        return []


def is_waiting(grade: Any, work: Work) -> bool:
    """Say whether a cell has no mark, or has a mark by hand that a regrade has put in doubt."""
    if grade.manual_score is None:
        return grade.auto_score is None
    # Earlier releases left the flag set after every regrade, and so ``replaced`` must be set too.
    return bool(grade.needs_manual_grade and work.get("replaced"))


def before_grading(course: Course, key: str, assignment: str, work: Work) -> Before:
    with course.gradebook() as book:
        grades = grades_of(book, key, assignment)
        automatic = {grade.name: grade.auto_score for grade in grades}
        unconfirmed = {grade.name for grade in grades if is_waiting(grade, work)}
    answers = {name_of(cell): cell.source for cell in _answers(course, key, assignment)}
    return Before(automatic, unconfirmed, answers)


def after_grading(
    course: Course, key: str, assignment: str, work: Work, before: Before, is_another_copy: bool
) -> None:
    """Ask for each mark again whose grounds have changed, and set each such comment aside."""
    with course.gradebook() as book:
        grades = grades_of(book, key, assignment)
        moved = {g.name for g in grades if before.automatic.get(g.name) != g.auto_score}
        by_hand = [grade for grade in grades if grade.manual_score is not None]
        for grade in by_hand:
            grade.needs_manual_grade = is_another_copy or grade.name in moved | before.unconfirmed
        work["replaced"] = any(grade.needs_manual_grade for grade in by_hand)

        for cell in _answers(course, key, assignment):
            name = name_of(cell)
            comment = book.find_comment(name, assignment, assignment, key)
            is_rewritten = is_another_copy and before.answers.get(name) != cell.source
            # An answer with no mark of its own is marked by tests, which its comment may explain.
            has_other_marks = name in moved or (moved and not is_graded(cell))
            if comment.manual_comment and (is_rewritten or has_other_marks):
                work.setdefault("set_aside", {})[name] = comment.manual_comment
                work["notes"].append(f"Your earlier comment on {name} was set aside.")
                comment.manual_comment = None
        book.db.commit()


def _answers(course: Course, key: str, assignment: str) -> list[Any]:
    path = course.notebook("submitted", key, assignment)
    cells = nbformat.read(path, as_version=4).cells if path.exists() else []
    return [cell for cell in cells if is_answer(cell)]


def show_what_waits(course: Course, record: Record) -> None:
    """Make the marking pages list just those submissions and cells that ``export`` waits for."""
    with course.gradebook() as book:
        for name in record["assignments"]:
            for submission in book.notebook_submissions(name, name):
                key = submission.student.id
                student = record["students"].get(key)
                if student and has_marks(student, name):
                    for grade in submission.grades:
                        grade.needs_manual_grade = is_waiting(grade, student["work"][name])
                    continue
                # This work was taken from its student. The pages list only notebooks that exist.
                shutil.rmtree(course.notebook("autograded", key, name).parent, ignore_errors=True)
                for grade in submission.grades:
                    grade.needs_manual_grade &= grade.manual_score is not None
        book.db.commit()
