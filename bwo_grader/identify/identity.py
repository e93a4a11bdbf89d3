"""Each person stays one student, with their marks, when the class list changes.

A student's key, which names their folders and their entry in the gradebook, never changes. Their
label does: it is always their id in the present class list.
"""

import shutil
from collections import defaultdict
from typing import Any

from ..course import Course
from ..record import Record, Student, has_been_graded, has_marks, sender_of
from .matching import DOUBT, YES, Match, short_checksum
from .people import Person, Sender, could_be, is_called, names_agree, with_id

NOBODY = "none"


def recognize(record: Record, people: list[Person], told: list[list[str]]) -> dict[str, Person]:
    """Return the row of the class list that is each known student's, by the student's key.

    ``told`` holds the pairs of ``--same``. If a student with marks is in doubt, this refuses.
    """
    students: dict[str, Student] = record["students"]
    found = _as_told(students, people, told)
    for key, student in students.items():
        if key not in found and len(fits := _by_evidence(student, people)) == 1:
            found[key] = fits[0]

    # Two lists may have no id in common, as two of Moodle's worksheets do. Then a name must serve.
    lists_share_ids = any("ids" in students[key] for key in found)
    newcomers = [person for person in people if person not in found.values()]
    doubts = {}
    for key, student in students.items():
        if key in found:
            continue
        name, unlike = student["name"], student.get("is_not", [])
        alike = [person for person in newcomers if _may_be(student, person)]
        candidates = [
            p for p in dict.fromkeys(alike + _by_id(student, people)) if p.id not in unlike
        ]
        namesakes = [person for person in candidates if is_called(person.name, name)]
        is_unique = sum(is_called(other["name"], name) for other in students.values()) == 1
        if len(namesakes) == 1 and is_unique and not lists_share_ids:
            found[key] = namesakes[0]
        elif candidates and has_been_graded(student):
            doubts[key] = namesakes or candidates
    if doubts:
        lines = [_question(students[key], candidates) for key, candidates in doubts.items()]
        raise ValueError(
            "The class list does not show who these students are, and they have marks. Nothing was "
            "changed.\n" + "\n".join(lines) + f"\nIf one is not in this list, give {NOBODY} as the "
            "new id. A class list that has the earlier ids in any column also settles it."
        )
    return found


def _as_told(
    students: dict[str, Student], people: list[Person], told: list[list[str]]
) -> dict[str, Person]:
    key_of = {student["label"].casefold(): key for key, student in students.items()}
    found = {}
    for old, new in told:
        key, fits = key_of.get(old.casefold()), with_id(people, new)
        if key is None and fits and fits[0].id.casefold() in key_of:
            continue  # an earlier run of the same command has done it
        if key is None or (len(fits) != 1 and new.casefold() != NOBODY):
            raise ValueError(
                f"--same {old} {new}: the first must be an id in marks.csv, and the second an id "
                f"in the class list, or {NOBODY}."
            )
        if fits:
            found[key] = fits[0]
        else:
            students[key]["is_not"] = [person.id for person in people]
    return found


def _by_evidence(student: Student, people: list[Person]) -> list[Person]:
    """Return whoever has one of the student's ids, or is the sender of the student's work."""
    people = [person for person in people if person.id not in student.get("is_not", [])]
    if "ids" in student:
        return [p for p in _by_id(student, people) if names_agree(p.name, student["name"])]
    # The student was graded with no class list. What the platform said outweighs a typed id.
    senders = [sender_of(work) for work in student["work"].values()]
    own = [one for one in senders if one.id or is_called(student["name"], one.name)]
    by_sender = {person for sender in own for person in could_be(people, sender)}
    return list(by_sender) if own else _by_id(student, people)


def _by_id(student: Student, people: list[Person]) -> list[Person]:
    ids = {student["label"].casefold(), *student.get("ids", [])}
    by_label = [person for person in people if person.id.casefold() == student["label"].casefold()]
    is_unchanged = any(person.name == student["name"] for person in by_label)
    return by_label if is_unchanged else [person for person in people if person.ids & ids]


def _may_be(student: Student, newcomer: Person) -> bool:
    return names_agree(newcomer.name, student["name"])


def _question(student: Student, candidates: list[Person]) -> str:
    others = " or ".join(f"{person.id} ({person.name})" for person in candidates[:3])
    label = student["label"]
    return (
        f'Is {label} ({student["name"]}) now {others}? If so: --same "{label}" "{candidates[0].id}"'
    )


def with_earlier_ids(
    record: Record, people: list[Person], found: dict[str, Person]
) -> list[Person]:
    """Let each person keep their earlier ids, from which their problems may have been made."""
    taken = {id for person in people for id in person.ids}
    earlier: dict[Person, set[str]] = defaultdict(set)
    for key, person in found.items():
        student = record["students"][key]
        earlier[person] |= {student["label"].casefold(), *student.get("ids", [])} - taken
    return [person._replace(ids=person.ids | earlier[person]) for person in people]


def relabel(record: Record, people: list[Person], found: dict[str, Person]) -> dict[str, str]:
    """Give each student their id in the class list. Return each new label, by the old one."""
    taken, renamed = {person.id.casefold() for person in people}, {}
    for key, student in record["students"].items():
        old = student["label"]
        if key in found:
            student["label"] = found[key].id
        elif old.casefold() in taken:  # the id is now someone else's
            student["label"] = f"{old} (earlier)"
        renamed[old.casefold()] = student["label"]
    return renamed


def settled_senders(record: Record, people: list[Person], list_is_given: bool) -> dict[Sender, str]:
    """Return the label of each sender whom an earlier class list showed, and this one may not.

    The student may since have left, changed their name, or been joined by a namesake. A list
    that is given again may be a correction, so it decides if someone new could be the sender.
    """
    decisions = record.get("drafted", {}).items()
    matched = {
        key.partition(" ")[0] for key, decision in decisions if decision and decision[2] == YES
    }
    known, settled = {student["label"] for student in record["students"].values()}, {}
    for student in record["students"].values():
        for work in student["work"].values() if "ids" in student else []:
            sender = sender_of(work)
            fits = [person.id for person in could_be(people, sender)]
            list_decides = fits == [student["label"]] or (list_is_given and set(fits) - known)
            if sender.is_known and short_checksum(work["digest"]) in matched and not list_decides:
                settled[sender] = student["label"]
    return settled


def former_students(record: Record, found: dict[str, Person]) -> list[Person]:
    """Return those who have been graded, and are not in the class list any more."""
    gone = [one for key, one in record["students"].items() if key not in found]
    return [Person(one["label"], one["name"], frozenset()) for one in gone if has_been_graded(one)]


def follow_senders(record: Record, rows: list[Match]) -> None:
    """With no class list, the platform's sender decides whose a file is, and not the typed id."""
    students = [student for student in record["students"].values() if has_been_graded(student)]
    for row in rows:
        sender = row.origin.sender
        if row.counts != YES or not sender.name:
            continue
        namesakes = [one for one in students if is_called(one["name"], sender.name)]
        same = [one for one in namesakes if sender in map(sender_of, one["work"].values())]
        holders = [one for one in students if one["label"].casefold() == row.student.casefold()]
        if len(same) == 1:
            if same != holders:
                row.student, row.why = same[0]["label"], "The same sender has sent work before."
        elif holders and holders[0]["name"] and holders[0] not in namesakes:
            row.counts, row.why = DOUBT, f"It has the id of {holders[0]['name']}. Give --roster."
        elif namesakes and not holders:
            row.counts, row.why = DOUBT, f"Is its sender {namesakes[0]['label']}? Give --roster."


def work_to_join(course: Course, record: Record) -> dict[tuple[str, str], tuple[str, str]]:
    """Where two entries have one label, choose whose work stays. Refuse to lose a mark by hand.

    Return the keys (to, from), by the label and the assignment.
    """
    keys_of = defaultdict(list)
    for key, student in record["students"].items():
        keys_of[student["label"]].append(key)
    moves = {}
    for label, keys in keys_of.items():
        for name in record["assignments"] if len(keys) > 1 else []:
            marked = [key for key in keys if has_marks(record["students"][key], name)]
            versions = {record["students"][key]["work"][name]["digest"] for key in marked}
            with course.gradebook() as book:
                by_hand = [key for key in marked if _has_marks_by_hand(book, key, name)]
            if len(by_hand) > 1 or len(versions) > 1:
                raise ValueError(
                    f"{' and '.join(marked)} are both {label}, and each has marks of their own in "
                    f"{name}. Nothing was changed. To keep one apart, give its id and {NOBODY} "
                    "to --same."
                )
            if marked:
                moves[label, name] = keys[0], (by_hand or marked)[0]
    return moves


def join(course: Course, record: Record, moves: dict[tuple[str, str], tuple[str, str]]) -> None:
    """Leave one entry for each label, with the work that ``work_to_join`` chose."""
    students: dict[str, Student] = record["students"]
    for (_, name), (to, source) in moves.items():
        if to == source:
            continue
        students[to]["work"][name] = students[source]["work"].pop(name)
        with course.gradebook() as book:
            if any(one.student_id == to for one in book.assignment_submissions(name)):
                book.remove_submission(name, to)
            book.find_submission(name, source).student = book.update_or_create_student(to)
            book.db.commit()
        for step in ("submitted", "autograded"):
            old, new = (course.notebook(step, key, name).parent for key in (source, to))
            shutil.rmtree(new, ignore_errors=True)
            new.parent.mkdir(exist_ok=True)
            old.rename(new)
    first = {student["label"]: key for key, student in reversed(students.items())}
    record["students"] = {key: students[key] for key in students if key in first.values()}


def _has_marks_by_hand(book: Any, key: str, assignment: str) -> bool:
    submission = book.find_submission_notebook(assignment, assignment, key)
    marks = (grade.manual_score is not None or grade.extra_credit for grade in submission.grades)
    return any(marks) or any(comment.manual_comment for comment in submission.comments)
