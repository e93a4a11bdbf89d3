"""``bwo-teach grade``: read a download, and fill nbgrader's gradebook."""

from argparse import Namespace
from pathlib import Path

from tqdm import tqdm

from bwo_teach.arguments import check_count, check_name
from bwo_teach.files import unprotect

from ..course import Assignment, Course, require_nbgrader
from ..export.final_marks import after_a_change
from ..handout.master_notebooks import MASTERS, Master, read_masters, unusable
from ..identify.copies import set_older_copies_aside
from ..identify.download import Upload, read_download
from ..identify.identity import (
    follow_senders,
    former_students,
    join,
    recognize,
    relabel,
    settled_senders,
    with_earlier_ids,
    work_to_join,
)
from ..identify.matching import DOUBT, Match, draft, short_checksum
from ..identify.matching_table import TABLE, retire, settle
from ..identify.platforms import decide, origins
from ..identify.roster import Roles, Roster, read_roster, with_earlier_id_column
from ..mark.by_hand import after_grading, before_grading, show_what_waits
from ..mark.marking import name_students
from ..record import RECORD, Record, Work, enrol, read_record, save_record
from ..reports import write_marks
from .sandbox import Sandbox, required_sandbox
from .student_work import problem_id, remember_origin, update_work


def grade(args: Namespace) -> list[str]:
    """Match a download's files to students, mark those that count, and return a report.

    Work that has marks is marked again only if ``--student`` or an edit of the table asks for it.
    """
    require_nbgrader()
    check_count("--timeout", args.timeout, 1)
    record = _open_round(args)
    course = Course(args.out)
    masters_folder = Path(record["masters"]) if record["masters"] else MASTERS
    masters = read_masters(masters_folder)
    private = [masters_folder, args.out, args.submissions]
    sandbox = None if args.unconfined else required_sandbox(private)
    roster = Roster()
    if record["roster"]:
        roster = read_roster(Path(record["roster"]), Roles(*map(record.get, Roles._fields)))

    rows = _match(args, course, record, roster, masters)
    in_doubt = [row for row in rows if row.counts == DOUBT]
    names = _assignments_to_mark(args.assignment, masters, rows)
    record["assignments"] = list(dict.fromkeys(record["assignments"] + names))
    record["unplaced"] = [[row.assignment, row.warning] for row in in_doubt if not row.student]
    rows_of = enrol(record, roster.people, rows)
    to_mark_again = _keys_of(args.student, record)
    save_record(args.out, record)

    course.configure()
    assignments = {name: _add(course, masters[name]) for name in names}
    not_again = []
    for key in tqdm(rows_of, unit="student", leave=False):
        for name in names:
            work = record["students"][key]["work"].setdefault(name, Work(digest="", notes=[]))
            own_rows = [row for row in rows_of[key] if row.assignment in (name, "")]
            was = short_checksum(work["digest"])
            row = update_work(record, work, name, own_rows, rows, again=key in to_mark_again)
            if row:
                student_id, warnings = problem_id(row, rows, roster)
                _mark(course, assignments[name], key, work, row, student_id, args.timeout, sandbox)
                work["notes"] += warnings
                if work["digest"] and row.checksum != was:
                    retire(args.out, record, rows, row, was)
            elif key in to_mark_again and work["digest"]:
                not_again.append(f"{record['students'][key]['label']} ({name})")
            save_record(args.out, record)
    name_students(course, record)
    show_what_waits(course, record)

    report = [row.warning for row in in_doubt]
    if not_again:
        report.append(
            f"Not marked again, since no copy in this download counts: {', '.join(not_again)}. "
            "Give the download that holds their copy, or put yes for one in the matching table."
        )
    report += write_marks(course, record)
    report += after_a_change(course, record)
    report.append(f"The automatic marks for {', '.join(names)} are in {args.out / 'marks.csv'}.")
    if in_doubt:
        report.append(f"Settle each ? in {args.out / TABLE}, and run this command again.")
    elif doubts := _doubts(record):
        report += doubts
    else:
        report.append(f'Next: bwo-teach mark "{args.out}"')
    return report


def _doubts(record: Record) -> list[str]:
    """Return each reason why a student's mark cannot be final yet."""
    return [
        f"{student['label']}: {doubt}"
        for student in record["students"].values()
        for work in student["work"].values()
        for doubt in work.get("doubts", [])
    ]


def _open_round(args: Namespace) -> Record:
    """Return the folder's record, or a new record. An option that is left out keeps its value."""
    if args.out.resolve().is_relative_to(args.submissions.resolve()):
        raise ValueError(f"{args.out} is inside {args.submissions}. Give --out a folder elsewhere.")
    if args.student or (args.out / RECORD).is_file():
        record = read_record(args.out)
    elif args.out.is_file() or any(args.out.glob("*")):
        raise ValueError(f"{args.out} is in use, and may hold your marks. Give --out a new folder.")
    else:
        record = {"format": 1, "assignments": [], "students": {}}

    roles = Roles.of(args)
    if args.roster:
        roles = with_earlier_id_column(args.roster, roles, record.get("id_column"))
    for option, value in roles._asdict().items():
        if value or args.roster:  # the other columns of an earlier class list do not carry over
            record[option] = value
    for option, path in [("masters", args.masters), ("roster", args.roster)]:
        if path:
            record[option] = str(path.resolve())
        else:
            record.setdefault(option, None)
    return record


def _match(
    args: Namespace, course: Course, record: Record, roster: Roster, masters: dict[str, Master]
) -> list[Match]:
    """Write the table of files and students, and say how it was made."""
    uploads = read_download(args.submissions)
    found = recognize(record, roster.people, args.same) if roster.people else {}
    roster.people = with_earlier_ids(record, roster.people, found)
    renamed = relabel(record, roster.people, found)
    present = {student["label"] for student in record["students"].values()}
    if args.student:  # this very list may have given them a new id
        args.student = [s if s in present else renamed.get(s.casefold(), s) for s in args.student]
    moves = work_to_join(course, record)
    platform = _platform_option(args, record) or decide(uploads)
    their_origins = origins(uploads, platform, _known_ids(roster, uploads))
    settled = settled_senders(record, roster.people, list_is_given=bool(args.roster))
    drafted = draft(uploads, their_origins, roster.people, masters, settled)
    if not any(row.assignment for row in drafted):
        raise ValueError(
            f"{args.submissions} holds no submissions of {', '.join(masters)}. Give the platform's "
            "download, or give each student a folder named by their id."
        )
    if not roster.people:
        follow_senders(record, drafted)
    set_older_copies_aside(record, drafted)
    everyone = roster.people and roster.people + former_students(record, found)
    rows = settle(args.out, record, drafted, everyone, masters, renamed)
    join(course, record, moves)
    save_record(args.out, record)

    print(f"The download is read as: {platform}. If that is wrong, give --platform.")
    if roster.people:
        print(*roster.explanation(), sep="\n")
    if changes := [f"{old} is now {new}" for old, new in renamed.items() if old != new.casefold()]:
        some = ", ".join(changes[:5]) + (", and so on" if len(changes) > 5 else "")
        print(f"Some students have new ids, and keep their marks: {some}.")
    print(f"Each file and its student are in {args.out / TABLE}.", flush=True)
    return rows


def _platform_option(args: Namespace, record: Record) -> str | None:
    """Return ``--platform`` as it was last given for this download, and remember it."""
    platforms = record.setdefault("platforms", {})
    download = str(args.submissions.resolve())
    platforms[download] = args.platform or platforms.get(download)
    return platforms[download]


def _known_ids(roster: Roster, uploads: list[Upload]) -> set[str]:
    if roster.people:
        return {id for person in roster.people for id in person.ids}
    return {upload.typed_id.casefold() for upload in uploads}


def _assignments_to_mark(
    asked: list[str] | None, masters: dict[str, Master], rows: list[Match]
) -> list[str]:
    """Return the assignments that ``--assignment`` names, or else all those in the download."""
    if asked:
        return [check_name("assignment", name.removesuffix(".ipynb"), masters) for name in asked]
    in_download = {row.assignment for row in rows if row.upload}
    return [name for name in masters if name in in_download]


def _keys_of(asked: list[str] | None, record: Record) -> set[str]:
    """Return the keys of the students whom ``--student`` names."""
    key_of = {student["label"]: key for key, student in record["students"].items()}
    if asked == ["all"]:
        return set(key_of.values())
    labels = [check_name("student", unprotect(label), key_of) for label in asked or []]
    return {key_of[label] for label in labels}


def _add(course: Course, master: Master) -> Assignment:
    try:
        return course.add(master)
    except ValueError as error:
        raise unusable(master, str(error)) from None


def _mark(
    course: Course,
    assignment: Assignment,
    key: str,
    work: Work,
    row: Match,
    student_id: str,
    timeout: int,
    sandbox: Sandbox | None,
) -> None:
    """Mark one file into the gradebook, and bring the student's entry up to date."""
    from .autograde import autograde
    from .runner import Conditions

    assert row.upload and row.upload.notebook
    name = assignment.master.name
    before = before_grading(course, key, name, work)
    is_another_copy = (work["digest"] or work.get("was")) != row.upload.digest
    conditions = Conditions(timeout, sandbox)
    try:
        outcome = autograde(course, assignment, row.upload.notebook, key, student_id, conditions)
    except ValueError as error:
        work["digest"] = ""
        work["notes"] = [f"CHECK: nbgrader could not mark it ({error})."]
        return
    work["digest"] = row.upload.digest
    work["notes"] = outcome.notes
    after_grading(course, key, name, work, before, is_another_copy)
    remember_origin(work, row)
