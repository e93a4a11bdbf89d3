"""Put marks into a part of a platform's own gradebook.

A platform takes every mark in the file, and the marks that we did not give may be out of date. So
only our rows and our column are written, with the cells that identify them, byte for byte.
"""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import NamedTuple

from ..identify.people import (
    Person,
    bare_letters,
    could_be,
    is_called,
    names_agree,
    with_id,
    with_name,
    with_number,
)
from ..identify.roster import Roster, as_number
from .final_marks import FinalMark
from .target_column import Target

_NO_MARK = ("", "needsgrading", "needsmarking")  # as bare letters, so "-" is also no mark


class _Cell(NamedTuple):
    """A cell as the file has it, with any quotes, and its position in the file's text."""

    text: str
    start: int
    end: int


class _Candidates(NamedTuple):
    """The rows of the gradebook that could be one student's."""

    people: list[Person]
    by_name_alone: bool = False


class Filled(NamedTuple):
    """The file to upload, a report, and the students whose cell keeps what the platform has."""

    data: bytes
    report: list[str]
    kept: set[str]


def filled(
    roster: Roster,
    target: Target,
    marks: list[FinalMark],
    overwrite: bool = False,
    also_keep: Sequence[str] = (),
) -> Filled:
    """Put each mark into its student's cell."""
    _require_the_right_worksheet(roster, marks)
    text = roster.text
    rows = _cells_by_line(text, roster.separator)
    decimal_sign = _decimal_sign(rows)

    candidates = [_candidates(final, roster.people) for final in marks]
    report, kept = [], set()
    new_cells = {}  # by line
    for final, found, line in zip(marks, candidates, _own_lines(candidates), strict=True):
        who = f"{final.label} ({final.name})" if final.name else final.label
        mark = f"{_scaled(final.mark, target.factor):g}"
        if line is None or target.place >= len(rows[line]):
            report.append(f"NOT PLACED: {who} has no one row of their own. The mark is {mark}.")
            continue

        cell = rows[line][target.place]
        old = cell.text.strip(' "')
        is_same = as_number(old) == float(mark)
        if not is_same and _is_locked(roster, rows[line]):
            report.append(f"KEPT: Moodle has locked the mark of {who}, who has {mark} here.")
            kept.add(final.label)
            continue
        if not is_same and bare_letters(old) not in _NO_MARK:
            if not overwrite:
                difference = f"{who} has {old} there, and {mark} here"
                report.append(f"KEPT: {difference}. --overwrite replaces it.")
                kept.add(final.label)
                continue
            report.append(f"REPLACED: {who} had {old} there, and gets {mark}.")
        in_style = _in_style_of(cell, mark.replace(".", decimal_sign), roster.separator)
        new_cells[line] = cell.text if is_same else in_style
        if found.by_name_alone:
            report.append(f"CHECK: {who} was placed by name alone.")

    places = _places_to_write(roster, target.place, also_keep)
    report.append(f"Marks in {roster.header[target.place]!r}: {len(new_cells)}.")
    if left_out := [name for i, name in enumerate(roster.header) if i not in places]:
        report.append(f"Left out: {left_out}. If the platform needs one, give --keep-column.")
    lines = [roster.header_line, *(row.line for row in roster.about_columns), *sorted(new_cells)]
    written = "\ufeff" if text.startswith("\ufeff") else ""
    for line in lines:
        cells = [cell.text.removeprefix("\ufeff") for cell in rows[line]]
        if line in new_cells:
            cells[target.place] = new_cells[line]
        written += roster.separator.join(cells[i] for i in places if i < len(cells))
        written += "\r\n" if "\r\n" in text else "\n"
    return Filled(written.encode(roster.encoding or "utf-8"), report, kept)


def _require_the_right_worksheet(roster: Roster, marks: list[FinalMark]) -> None:
    """Moodle numbers its participants anew for each assignment. A group has a number of its own."""
    own = [final.sender for final in marks if is_called(final.name, final.sender.name)]
    numbers = {sender.number for sender in own if sender.number}
    if roster.is_worksheet and numbers and not numbers & {one.number for one in roster.people}:
        raise ValueError(
            f"This worksheet has none of the participants who handed in this assignment, such as "
            f"{min(numbers)}, so it is another assignment's. Give --gradebook the right worksheet, "
            "or correct --assignment. No gradebook was written."
        )


def _scaled(mark: float, factor: float) -> float:
    """A converted mark has two decimals. A half is rounded up, as in a spreadsheet."""
    if factor == 1:
        return mark
    return float(Decimal(f"{mark * factor:.9f}").quantize(Decimal("0.01"), ROUND_HALF_UP))


def _is_locked(roster: Roster, row: list[_Cell]) -> bool:
    """In Moodle's worksheet, "Grade can be changed" follows the column of the maximum."""
    if roster.maximum_place is None or roster.maximum_place + 1 >= len(row):
        return False
    return bare_letters(row[roster.maximum_place + 1].text) in ("no", "nein", "non", "nee", "nao")


def _places_to_write(roster: Roster, ours: int, also_keep: Sequence[str]) -> list[int]:
    places = {*roster.identity, ours, *map(roster.place_of, also_keep)}
    if roster.is_from_brightspace:
        places.add(len(roster.header) - 1)  # the mark at the end of each line
    if roster.is_worksheet:
        # Moodle needs the column "Last modified (grade)". Only those after it can hold feedback.
        about_the_grade = f"({roster.header[ours].casefold()})"
        found = [i for i, name in enumerate(roster.header) if about_the_grade in name.casefold()]
        places.update(range(found[-1] + 1 if found else len(roster.header)))
    return sorted(places)


def _cells_by_line(text: str, separator: str) -> dict[int, list[_Cell]]:
    """Return the cells of each row, by the line on which the row starts."""
    rows = {}
    start, line = 0, 1
    while start < len(text):
        rows[line] = _row_at(text, start, separator)
        end = rows[line][-1].end
        next_start = end + 2 if text.startswith("\r\n", end) else end + 1
        line_breaks = re.findall(r"\r\n?|\n", text[start:next_start])  # a quoted cell can have some
        line += len(line_breaks)
        start = next_start
    return rows


def _row_at(text: str, start: int, separator: str) -> list[_Cell]:
    quoted = r' *"(?:[^"]|"")*"'
    unquoted = rf"[^{re.escape(separator)}\r\n]*"
    pattern = re.compile(f"\ufeff?(?:{quoted})?{unquoted}")
    cells = []
    while True:
        found = pattern.match(text, start)
        assert found  # the pattern also matches an empty cell
        cells.append(_Cell(found[0], found.start(), found.end()))
        if not text.startswith(separator, found.end()):
            return cells
        start = found.end() + 1


def _decimal_sign(rows: dict[int, list[_Cell]]) -> str:
    """Return a comma if the file writes all its decimal numbers with one, or else a point."""
    signs = set()
    for row in rows.values():
        for cell in row:
            number = re.fullmatch(r'"?\d+(?P<sign>[.,])\d+"?', cell.text)
            if number:
                signs.add(number["sign"])
    return "," if signs == {","} else "."


def _in_style_of(cell: _Cell, mark: str, separator: str) -> str:
    needs_quotes = cell.text.startswith('"') or separator in mark
    return f'"{mark}"' if needs_quotes else mark


def _own_lines(candidates: list[_Candidates]) -> list[int | None]:
    """Return each student's line, or None unless one row fits them and is no one else's."""
    lines = [found.people[0].line if len(found.people) == 1 else None for found in candidates]
    claims = Counter(lines)
    return [line if claims[line] == 1 else None for line in lines]


def _candidates(final: FinalMark, people: list[Person]) -> _Candidates:
    """Look for a student's row by their id, then by the platform's number, and then by name."""
    sender = final.sender
    by_number = with_number(could_be(people, sender), sender.number)
    # A group's file can bear the number of another member, so the names must agree too.
    by_number = [person for person in by_number if names_agree(person.name, final.name)]

    by_id = _with_any_id(people, [final.label], final.name)
    if not by_id:
        by_id = _with_any_id(people, final.ids, final.name)
    if by_id:
        # If the id and the number point to two namesakes, then both of them are candidates.
        namesakes = {
            person
            for person in by_number
            if any(is_called(person.name, other.name) for other in by_id)
        }
        return _Candidates(list(by_id | namesakes))

    is_the_sender = is_called(final.name, sender.name) or not final.name.strip()
    if by_number and is_the_sender:
        return _Candidates(by_number)
    return _Candidates(with_name(people, final.name), by_name_alone=True)


def _with_any_id(people: list[Person], ids: Sequence[str], name: str) -> set[Person]:
    """Return whoever has one of these ids, unless they have quite another name."""
    found = {person for id in ids for person in with_id(people, id)}
    return {person for person in found if names_agree(person.name, name)}
