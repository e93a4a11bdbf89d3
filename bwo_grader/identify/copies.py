"""Which of a student's copies came first, when they came in different downloads.

The record lists every file in the order in which the grader first saw it, and keeps the platform's
attempt of each copy that was marked.
"""

from ..record import Record, Work
from .matching import NO, YES, Match, short_checksum


def first_seen(record: Record, checksum: str) -> float:
    """Return a number that is larger for a file that came later, and largest for a new file."""
    keys = enumerate(record.get("drafted", {}))
    return next((i for i, key in keys if key.startswith(f"{checksum} ")), float("inf"))


def is_older(record: Record, row: Match, work: Work) -> bool:
    """Say whether a row's file came before the copy that was marked."""
    marked = short_checksum(work["digest"])
    if not work["digest"] or row.checksum == marked:
        return False
    if row.origin.attempt and work.get("attempt"):
        return row.origin.attempt < work["attempt"]
    return first_seen(record, row.checksum) < first_seen(record, marked)


def set_older_copies_aside(record: Record, drafted: list[Match]) -> None:
    """Do not let a copy count if a later copy of that student's has been marked."""
    students = {student["label"].casefold(): student for student in record["students"].values()}
    for row in drafted:
        work = students.get(row.student.casefold(), {}).get("work", {}).get(row.assignment)
        if work and row.counts == YES and is_older(record, row, work):
            row.counts = NO
            row.why = "A later copy has been marked. To go back to this copy, put yes."
