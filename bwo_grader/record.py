"""round.json: who is in a round of grading, and what the gradebook cannot hold about their work."""

import hashlib
import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NotRequired, TypedDict

from bwo_teach.files import write_whole

from .identify.matching import YES, Match
from .identify.people import Person, Sender, bare_letters

RECORD = "round.json"

# The record's "students" holds a Student for each key. A key is the name of a student's folders,
# and the student's id in the gradebook. The record also holds the assignments' names, the options
# of the last run, and a digest of each file that the grader wrote for the instructor.
Record = dict[str, Any]


class Work(TypedDict):
    """One student's entry for one assignment."""

    digest: str  # of the file that was marked, or "" if none was
    notes: list[str]  # what happened while that file was marked
    doubts: NotRequired[list[str]]  # the reasons why the mark is not final
    unread: NotRequired[list[str]]  # a warning for each unreadable file
    was: NotRequired[str]  # the digest of a marked file that the instructor took away
    replaced: NotRequired[bool]  # whether a regrade has put any marks by hand in doubt
    set_aside: NotRequired[dict[str, str]]  # comments that a regrade has outdated, by cell
    attempt: NotRequired[int]  # as in an Origin
    zipped: NotRequired[bool]  # whether the student sent the notebook inside a zip
    address: NotRequired[str]  # the start of the name that a feedback file must have
    sender: NotRequired[Sequence[str]]  # the fields of a Sender


class Student(TypedDict):
    """One student's entry. ``label`` is their id as the instructor knows it."""

    label: str
    name: str
    work: dict[str, Work]  # by the assignment's name
    ids: NotRequired[list[str]]  # all their ids in the class list
    number: NotRequired[str]  # Moodle's or Canvas's own number for them
    is_not: NotRequired[list[str]]  # the ids of people whom the instructor has ruled out


def read_record(folder: Path) -> Record:
    """Return the record of the round in this folder."""
    try:
        return dict(json.loads((folder / RECORD).read_bytes()))
    except (OSError, ValueError):
        raise ValueError(
            f"{folder} holds no round of grading. Run bwo-teach grade first."
        ) from None


def save_record(folder: Path, record: Record) -> None:
    """Write the record. An interruption leaves the earlier record whole."""
    write_whole(folder / RECORD, json.dumps(record, indent=1).encode())


def sender_of(work: Work) -> Sender:
    """Return the sender of the file that was marked."""
    return Sender(*work.get("sender", []))


def has_marks(student: Student, assignment: str) -> bool:
    """Say whether a file of this student's has been marked for the assignment."""
    work = student["work"].get(assignment)
    return work is not None and bool(work["digest"])


def enrol(record: Record, people: list[Person], rows: list[Match]) -> dict[str, list[Match]]:
    """Give everyone an entry in the record, and return each student's rows, by their key.

    An earlier entry is dropped if its student is not in the class list, and has no file or mark.
    """
    students: dict[str, Student] = record["students"]
    assigned = [row for row in rows if row.student]
    labels = [person.id for person in people] + [row.student for row in assigned]
    key_of = _add_entries(students, labels)

    rows_of: dict[str, list[Match]] = {}
    for person in people:
        key = key_of[person.id.casefold()]
        students[key]["name"] = person.name
        students[key]["ids"] = sorted(person.ids)
        if person.number:
            students[key]["number"] = person.number
        rows_of[key] = []
    for row in assigned:
        key = key_of[row.student.casefold()]
        rows_of.setdefault(key, []).append(row)
        sent_it_themselves = row.counts == YES and not row.edited
        if sent_it_themselves and not people and not students[key]["name"]:
            students[key]["name"] = row.origin.sender.name

    kept = [key for key in students if key in rows_of or has_been_graded(students[key])]
    kept.sort(key=lambda key: students[key]["label"].casefold())
    record["students"] = {key: students[key] for key in kept}
    return {key: rows_of.get(key, []) for key in kept}


def _add_entries(students: dict[str, Student], labels: list[str]) -> dict[str, str]:
    """Add an entry for each new label. Return everyone's key, by their label in lower case."""
    key_of = {student["label"].casefold(): key for key, student in students.items()}
    for label in labels:
        if label.casefold() not in key_of:
            key = _folder_name(label)
            while key.casefold() in map(str.casefold, students):  # it was once another's label
                key += "_"
            key_of[label.casefold()], students[key] = key, Student(label=label, name="", work={})
    return key_of


def has_been_graded(student: Student) -> bool:
    """Say whether the grader has marked, or tried to mark, any file of this student's."""
    return any(work["digest"] or work["notes"] for work in student["work"].values())


def _folder_name(label: str) -> str:
    """Return the label if every system allows it as a folder's name, or else a safe substitute."""
    if re.fullmatch(r"[A-Za-z0-9]([\w.@-]{0,60}\w)?", label, re.ASCII):
        return label
    readable = bare_letters(label).encode("ascii", "ignore").decode()
    digest = hashlib.sha256(label.encode(errors="replace")).hexdigest()
    return f"{readable[:40]}_{digest[:6]}"
