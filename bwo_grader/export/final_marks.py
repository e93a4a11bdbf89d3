"""Which marks are final, which of them are unusual, and whether ``upload/`` is still true."""

import hashlib
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..course import Course
from ..identify.people import Sender
from ..identify.platforms import delivery_of
from ..mark.by_hand import is_waiting
from ..record import Record, Work, save_record, sender_of
from ..reports import keep_if_edited


class FinalMark(NamedTuple):
    """A mark that is ready to send, with all that is known about its student."""

    label: str
    name: str
    mark: float
    ids: Sequence[str] = ()
    sender: Sender = Sender()
    by_cell: Sequence[tuple[str, float]] = ()
    comments: Sequence[tuple[str, str]] = ()


class Standing(NamedTuple):
    """One assignment's marks, by the student's key."""

    final: dict[str, FinalMark]
    withheld: dict[str, str]  # the reason
    unusual: dict[str, list[str]]


def standing_of(course: Course, record: Record, assignment: str, above_maximum: bool) -> Standing:
    """Sort the marks. A mark above the maximum is final only if ``above_maximum`` allows that."""
    standing = Standing({}, {}, {})
    with course.gradebook() as book:
        for key, student in record["students"].items():
            work = student["work"].get(assignment)
            if work and work.get("doubts"):
                standing.withheld[key] = "see marks.csv"
            if not work or work.get("doubts") or not work["digest"]:
                continue
            submission = book.find_submission_notebook(assignment, assignment, key)
            total = book.find_submission(assignment, key).score
            if any(is_waiting(grade, work) for grade in submission.grades):
                standing.withheld[key] = "answers are unmarked"
            elif total > submission.max_score + 1e-9 and not above_maximum:
                standing.withheld[key] = (
                    f"extra credit makes it {total:g} of {submission.max_score:g}. Empty the box "
                    "for extra credit in bwo-teach mark, or give --above-maximum"
                )
            else:
                comments = [(c.name, c.manual_comment) for c in submission.comments]
                standing.final[key] = FinalMark(
                    label=student["label"],
                    name=student["name"],
                    mark=total,
                    ids=student.get("ids", []),
                    sender=sender_of(work),
                    by_cell=sorted((grade.name, grade.score) for grade in submission.grades),
                    comments=sorted(
                        (name, text) for name, text in comments if (text or "").strip()
                    ),
                )
                standing.unusual[key] = _oddities(submission, work, total)
    for members in groups_of(record, assignment).values():
        marks = {key: standing.final[key].mark for key in members if key in standing.final}
        if len(set(marks.values())) > 1:
            for key in marks:
                standing.unusual[key].append("Another member of the group has another mark.")
    return standing


def _oddities(submission: Any, work: Work, total: float) -> list[str]:
    found = ["The mark is 0."] if total == 0 else []
    for grade in submission.grades:
        if grade.extra_credit:
            found.append(f"{grade.name} has {grade.extra_credit:g} of extra credit.")
        if grade.auto_score is not None and grade.manual_score not in (None, grade.auto_score):
            found.append(
                f"In {grade.name}, your {grade.manual_score:g} replaces the automatic "
                f"{grade.auto_score:g}."
            )
    for comment in submission.comments:
        is_scored = any(
            g.name == comment.name and g.manual_score is None for g in submission.grades
        )
        if comment.auto_comment and is_scored and total > 0:
            found.append(f"{comment.name} was left empty, and has 0.")
    if submission.flagged:
        found.append("You flagged it.")
    if "_LATE_" in work.get("address", ""):
        found.append("Canvas says that it was late. No penalty was taken off here.")
    return [*found, *work.get("unread", []), *work["notes"]]


def groups_of(record: Record, assignment: str) -> dict[str, list[str]]:
    """Return the keys of the students whose marked work is one and the same delivery."""
    groups: dict[str, list[str]] = {}
    for key, student in record["students"].items():
        work = student["work"].get(assignment, {})
        if work.get("digest") and work.get("address"):
            groups.setdefault(delivery_of(work["address"]), []).append(key)
    return groups


def note_upload(course: Course, record: Record, assignment: str, file: str) -> None:
    """Remember from which marks a file in ``upload`` was made."""
    record.setdefault("uploads", {})[file] = [assignment, _fingerprint(course, record, assignment)]
    save_record(course.root, record)


def note_export(course: Course, record: Record, assignment: str) -> None:
    """Remember from which marks the totals and the feedback were made."""
    record.setdefault("exported", {})[assignment] = _fingerprint(course, record, assignment)
    save_record(course.root, record)


def after_a_change(course: Course, record: Record) -> list[str]:
    """Remove outdated uploads, and say if the other results of ``export`` are out of date too."""
    report = remove_outdated_uploads(course, record)
    exported = record.get("exported", {}).items()
    if any(then != _fingerprint(course, record, name) for name, then in exported):
        report.append("totals.csv and the feedback are out of date. Run bwo-teach export again.")
    return report


def remove_outdated_uploads(course: Course, record: Record) -> list[str]:
    """Remove each file of ours in ``upload`` whose marks or comments have changed since."""
    report = []
    for file in [name for name in record if name.startswith("upload/")]:
        assignment, then = record.get("uploads", {}).get(file, [None, None])
        if assignment is None or then != _fingerprint(course, record, assignment):
            report += remove_upload(course, record, file)
    return report


def remove_upload(course: Course, record: Record, file: str) -> list[str]:
    report = keep_if_edited(course, record, file)
    if (course.root / file).exists():
        (course.root / file).unlink()
        report.append(f"Removed {file}, which may be out of date.")
    record.pop(file, None)
    save_record(course.root, record)
    return report


def _fingerprint(course: Course, record: Record, assignment: str) -> str:
    finals = standing_of(course, record, assignment, above_maximum=True).final
    works = [record["students"][key]["work"][assignment] for key in finals]
    facts = [(final.label, final.by_cell, final.comments) for final in finals.values()]
    copies = [(work["digest"], work.get("address")) for work in works]
    return hashlib.sha256(repr([facts, copies]).encode(errors="replace")).hexdigest()
