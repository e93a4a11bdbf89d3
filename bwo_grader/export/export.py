"""``bwo-teach export``: totals, feedback, and the files that a platform takes back."""

from argparse import Namespace
from collections.abc import Iterator

from bwo_teach.arguments import check_name

from ..course import Course, require_nbgrader
from ..identify.roster import Roles, read_roster
from ..mark.by_hand import show_what_waits
from ..record import Record, has_marks, read_record
from ..reports import score_of, write_file, write_marks, write_totals
from .final_marks import (
    Standing,
    note_export,
    note_upload,
    remove_outdated_uploads,
    remove_upload,
    standing_of,
)
from .target_column import find_target
from .upload import filled


def export(args: Namespace) -> Iterator[str]:
    """Write totals.csv, each student's feedback, and the folder ``upload``. Yield a report."""
    require_nbgrader()
    from .feedback import write_feedback, zip_feedback

    record = read_record(args.folder)
    course = Course(args.folder)
    names = record["assignments"]
    to_upload = _assignment_to_upload(args, names)
    course.configure()
    show_what_waits(course, record)
    yield from remove_outdated_uploads(course, record)

    with course.gradebook() as book:
        worth = {name: book.find_assignment(name).max_score for name in names}
        scores = {
            key: {
                name: score_of(book, key, name, work)
                for name, work in student["work"].items()
                if work["digest"]
            }
            for key, student in record["students"].items()
        }
    yield from write_marks(course, record)
    yield from write_totals(course, record, scores, out_of=sum(worth.values()))
    standings = {name: standing_of(course, record, name, args.above_maximum) for name in names}
    for name, standing in standings.items():
        yield from _what_to_look_at(record, name, standing)

    upload = None
    if args.gradebook:
        roster = read_roster(args.gradebook, Roles.of(args))
        yield from roster.explanation()
        target = find_target(roster, args.column, worth[to_upload], args.out_of, args.scale)
        if not roster.is_worksheet:
            _claim_column(course, record, to_upload, roster.header[target.place])
        yield target.explanation
        marks = list(standings[to_upload].final.values())
        upload = filled(roster, target, marks, args.overwrite, args.keep_column)
        yield from upload.report
        scaled_to = None if target.factor == 1 else target.factor * worth[to_upload]
        record.setdefault("scaled_to", {})[to_upload] = scaled_to

    for name, standing in standings.items():
        scaled_to = record.get("scaled_to", {}).get(name)
        notebooks = write_feedback(course, record, name, standing.final, scaled_to)
        # Only the platform's gradebook shows whose feedback may go out with it.
        if upload and name == to_upload:
            report = zip_feedback(course, record, name, standing.final, notebooks, upload.kept)
            yield from report + _write_upload(args, course, record, name, upload.data)
        elif not _gradebooks_of(record, name):
            yield from zip_feedback(course, record, name, standing.final, notebooks, set())
        else:
            yield f"For {name}, upload/ is written only with --gradebook."
        note_export(course, record, name)
    totals, feedback = args.folder / "totals.csv", args.folder / "feedback"
    yield f"The totals are in {totals}, and the feedback in {feedback}."


def _assignment_to_upload(args: Namespace, names: list[str]) -> str:
    """Check the options for a platform's gradebook, and return the assignment that they mean."""
    if not names:
        raise ValueError(f"Nothing has been graded in {args.folder}. Run bwo-teach grade first.")
    if bool(args.gradebook) != bool(args.column):
        raise ValueError(
            "Give both --gradebook, the platform's file, and --column, the one to fill."
        )
    if args.gradebook and len(names) > 1 and not args.assignment:
        raise ValueError(f"Say whose marks go in that column: --assignment {' or '.join(names)}.")
    return check_name("assignment", (args.assignment or names[0]).removesuffix(".ipynb"), names)


def _claim_column(course: Course, record: Record, assignment: str, heading: str) -> None:
    """Refuse a column for which another assignment's marks are waiting in ``upload``."""
    columns = record.setdefault("columns", {})
    for other in (name for name in columns if name != assignment and columns[name] == heading):
        for file in _gradebooks_of(record, other):
            if (course.root / file).exists():
                raise ValueError(
                    f"{file} has the marks of {other} for the column {heading!r}. Correct --column "
                    "or --assignment. If that file was the mistake, delete it."
                )
    columns[assignment] = heading


def _what_to_look_at(record: Record, assignment: str, standing: Standing) -> Iterator[str]:
    for key, reason in standing.withheld.items():
        label = record["students"][key]["label"]
        yield f"NOT FINAL: {label}, {assignment}: {reason}. It is not sent."
    for key, oddities in standing.unusual.items():
        if oddities:
            final = standing.final[key]
            yield f"UNUSUAL: {final.label} has {final.mark:g} in {assignment}. {' '.join(oddities)}"


def _gradebooks_of(record: Record, assignment: str) -> list[str]:
    """Return each file of marks that has been made for a platform, even if it was since removed."""
    made = record.get("uploads", {}).items()
    return [file for file, (name, _) in made if name == assignment and not file.endswith(".zip")]


def _write_upload(
    args: Namespace, course: Course, record: Record, assignment: str, data: bytes
) -> list[str]:
    """Write the platform's file, and remove any that was made from another of its exports."""
    students = record["students"].values()
    absent = [student["label"] for student in students if not has_marks(student, assignment)]
    report = [f"No mark for: {', '.join(absent)}."] if absent else []
    name = f"upload/{assignment}-{args.gradebook.name}"
    for other in _gradebooks_of(record, assignment):
        if other != name:
            report += remove_upload(course, record, other)
    report += write_file(course, record, name, data)
    note_upload(course, record, assignment, name)
    return [*report, f"Upload {args.folder / name}."]
