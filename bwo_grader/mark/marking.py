"""``bwo-teach mark``: nbgrader's pages for marking by hand."""

import os
from collections import Counter
from pathlib import Path

from ..course import Course, require_nbgrader
from ..export.final_marks import after_a_change
from ..record import Record, read_record
from .by_hand import show_what_waits


def open_formgrader(folder: Path) -> list[str]:
    """Serve nbgrader's pages for marking by hand, until the user stops the server."""
    require_nbgrader()
    from .marking_server import serve

    record = read_record(folder)
    course = Course(folder)
    course.configure()
    name_students(course, record)
    show_what_waits(course, record)
    os.chdir(folder)  # nbgrader reads its settings from the current folder
    print("The marking pages open in your browser. To finish, press Ctrl-C twice here.")
    serve(course)
    return after_a_change(course, read_record(course.root))


def name_students(course: Course, record: Record) -> None:
    """Give everyone both names, because nbgrader's pages show "None" for a missing name."""
    names = Counter(student["name"] for student in record["students"].values())
    with course.gradebook() as book:
        for student in book.students:
            entry = record["students"].get(student.id, {})
            first, last = _first_and_last(entry.get("name") or student.id)
            has_a_namesake = entry.get("name") and names[entry["name"]] > 1
            student.first_name = f"{first} ({entry['label']})" if has_a_namesake else first
            student.last_name = last
        book.db.commit()


def _first_and_last(name: str) -> tuple[str, str]:
    if "," in name:
        last, _, first = name.partition(",")
    else:
        first, _, last = name.rpartition(" ")
    return first.strip(), last.strip()
