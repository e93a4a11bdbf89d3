"""matching.csv: the matching as the instructor sees it, and changes it.

The record of the round remembers the decision that the grader last wrote for each file. A row that
differs from that decision is an edit. The remembered decision then becomes None, which means that
the instructor decides about this file from now on.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path

from bwo_teach.files import find_sheet, read_text, unprotect, write_whole

from ..record import Record
from ..reports import as_csv
from .copies import first_seen
from .matching import DOUBT, NO, YES, Match
from .people import Person, with_id

TABLE = "matching.csv"
COLUMNS = ["file", "assignment", "student", "counts", "why", "checksum"]

_Decisions = dict[str, list[str] | None]  # by each file's key


def settle(
    folder: Path,
    record: Record,
    drafted: list[Match],
    people: list[Person],
    assignments: Collection[str],
    renamed: Mapping[str, str] = {},
) -> list[Match]:
    """Apply the instructor's edits to the drafted rows, write the table, and return its rows.

    ``renamed`` gives each student's present id, by their earlier id in lower case.
    """
    path = folder / TABLE
    decisions: _Decisions = record.setdefault("drafted", {})
    saved = _read(path, decisions) if path.exists() else {}
    files_seen = set(saved)
    for row in (row for rows_of_a_file in saved.values() for row in rows_of_a_file):
        row.student = renamed.get(row.student.casefold(), row.student)
    for decision in filter(None, decisions.values()):
        decision[1] = renamed.get(decision[1].casefold(), decision[1])

    rows = []
    newly_chosen: set[tuple[str, str]] = set()
    for row in drafted:
        key = _key(row)
        saved_rows = saved.pop(key, [])
        if not _is_edit(saved_rows, decisions.get(key)):
            rows.append(row)
            continue
        edits = [replace(one, upload=row.upload, origin=row.origin) for one in saved_rows]
        edits = [_accepted(path, edit, people, assignments) for edit in edits]
        rows += edits
        if decisions.get(key) is not None:
            newly_chosen.update(edit.slot for edit in edits if edit.counts == YES)
        decisions[key] = None

    # A new choice also settles the other copies that the instructor saw beside the chosen one.
    for row in rows:
        if not row.edited and row.slot in newly_chosen and _key(row) in files_seen:
            row.counts = NO
            row.why = "You chose another."
            row.edited = True
            decisions[_key(row)] = None

    _allow_one_file_for_each_slot(path, rows)
    for row in rows:
        if not row.edited:
            decisions[_key(row)] = _decision(row)
    rows += _rows_of_other_downloads(path, saved, drafted, record)
    _write(path, rows)
    return rows


def retire(folder: Path, record: Record, rows: list[Match], marked: Match, was: str) -> None:
    """A new copy has been marked. Do not let the copy with the checksum ``was`` count again."""
    for row in rows:
        if row.slot == marked.slot and row.checksum == was and row.counts == YES:
            row.counts = NO
            row.why = "Another copy has been marked in its place."
            record["drafted"][_key(row)] = None
    _write(folder / TABLE, rows)


def _key(row: Match) -> str:
    return f"{row.checksum} {row.file}"


def _decision(row: Match) -> list[str]:
    return [row.assignment, row.student, row.counts]


def _is_edit(saved_rows: list[Match], decision: list[str] | None) -> bool:
    """Say whether the instructor has changed or copied a file's row. Deleting it undoes an edit."""
    if not saved_rows:
        return False
    return len(saved_rows) > 1 or _decision(saved_rows[0]) != decision


def _accepted(path: Path, row: Match, people: list[Person], assignments: Collection[str]) -> Match:
    """Return an edited row, or refuse it if its file counts but cannot be marked."""
    if row.counts != YES:
        return replace(row, edited=True)

    fits = with_id(people, row.student)
    if not (row.upload and row.upload.notebook):
        fault = "it is not a readable notebook. Make it no"
    elif row.assignment not in assignments:
        fault = f"its assignment must be one of {list(assignments)}"
    elif not row.student:
        fault = "it has no student. Give their id"
    elif people and len(fits) != 1:
        fault = f"{row.student!r} is not one id of the class list"
    else:
        student = fits[0].id if fits else row.student
        return replace(row, student=student, why="You chose this.", edited=True)
    raise ValueError(f"In {path}, {row.file} counts, but {fault}. Nothing was marked.")


def _allow_one_file_for_each_slot(path: Path, rows: list[Match]) -> None:
    """Where different files count for one slot, put in doubt those that were not chosen."""
    counting = defaultdict(list)
    for row in rows:
        if row.counts == YES:
            counting[row.slot].append(row)

    for rivals in counting.values():
        versions = {row.checksum for row in rivals}
        chosen_versions = {row.checksum for row in rivals if row.edited}
        if len(versions) == 1:
            continue
        if len(chosen_versions) > 1:
            raise ValueError(
                f"In {path}, two files count for {rivals[0].student} in {rivals[0].assignment}. "
                "Change one of them to no."
            )
        for row in rivals:
            if not row.edited:
                row.counts = DOUBT
                row.why = "You chose another file for this student."


def _rows_of_other_downloads(
    path: Path, saved: dict[str, list[Match]], drafted: list[Match], record: Record
) -> list[Match]:
    """Return the saved rows that stay in the table, although this download lacks their files."""
    came_at = {(row.file, row.assignment): first_seen(record, row.checksum) for row in drafted}
    kept = []
    for key, saved_rows in saved.items():
        decision = record["drafted"][key]
        if decision is None:  # the instructor decided about this file in an earlier run
            kept += saved_rows
            continue
        for row in saved_rows:
            if came_at.get((row.file, row.assignment), -1) > first_seen(record, row.checksum):
                continue  # this download has a new version of the file
            if row.counts == YES and _decision(row) != decision:
                raise ValueError(
                    f"In {path} you have edited {row.file}, which is not in this download. "
                    "First run grade on the download that holds it."
                )
            kept.append(row)
    return kept


def _write(path: Path, rows: list[Match]) -> None:
    table = [COLUMNS]
    for row in rows:
        table.append([getattr(row, column) for column in COLUMNS])
    write_whole(path, as_csv(table))


def _read(path: Path, known_keys: Collection[str]) -> dict[str, list[Match]]:
    """Return the rows of each file, by the file's key."""
    saved = defaultdict(list)
    for line, cells in _read_cells(path):
        row = Match(
            file=cells.get("file", ""),
            checksum=cells.get("checksum", ""),
            assignment=cells.get("assignment", ""),
            student=cells.get("student", ""),
            counts=cells.get("counts", "").casefold() or DOUBT,
            why=cells.get("why", ""),
        )
        keys = _possible_keys(row, known_keys)
        if len(keys) != 1 or row.counts not in (YES, NO, DOUBT):
            raise ValueError(
                f"{path}, line {line}: counts must be yes, no or ?, and the file and its "
                "checksum must stay as they were. For a group, copy a whole row."
            )
        row.file = keys[0].partition(" ")[2]
        saved[keys[0]].append(row)
    return saved


def _read_cells(path: Path) -> list[tuple[int, dict[str, str]]]:
    """Return each row's line number and its cells by heading, however a spreadsheet saved them."""
    text = read_text(path, None, "")
    sheet = find_sheet(text, lambda cells: set(COLUMNS) <= set(map(str.casefold, cells)))
    if sheet is None:
        raise ValueError(
            f"{path} lacks its header: {', '.join(COLUMNS)}. Restore it, or delete the file."
        )
    headings = [cell.casefold() for cell in sheet.header.cells]
    return [(line, _by_heading(headings, cells)) for line, cells in sheet.rows]


def _by_heading(headings: list[str], cells: list[str]) -> dict[str, str]:
    return {heading: unprotect(cell) for heading, cell in zip(headings, cells, strict=False)}


def _possible_keys(row: Match, known_keys: Collection[str]) -> list[str]:
    if _key(row) in known_keys:
        return [_key(row)]
    # A spreadsheet's encoding may have spoilt the file's name, but not its checksum.
    return [key for key in known_keys if key.startswith(f"{row.checksum} ")]
