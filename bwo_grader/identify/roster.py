"""Read a class list, as a platform exports it or as a person saves it."""

import re
from argparse import Namespace
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from bwo_teach.files import Row, find_sheet, read_text, unprotect

from .people import Person, bare_letters

# Headings are compared as bare letters. If several could hold the id, the first here is taken.
_ID_HEADINGS = [
    "studentid",
    "studentnumber",
    "studentno",
    "sisuserid",
    "orgdefinedid",
    "idnumber",
    "idnummer",
    "matrikelnummer",
    "username",
    "anmeldename",
    "sisloginid",
    "userid",
    "login",
    "id",
]
_FULL_NAME_HEADINGS = ["fullname", "studentname", "student"]
_FIRST_NAME_HEADINGS = ["name", "firstname", "givenname", "forename", "vorname", "prenom"]
_LAST_NAME_HEADINGS = ["lastname", "surname", "familyname", "nachname", "nom"]

_NOBODY = re.compile(r"pointspossible|studenttest|teststudent|.*previewuser")  # platforms add these
_PARTICIPANT = re.compile(r"(?P<word>\D*)(?P<number>\d+)")  # such as "Participant 501"


class Roles(NamedTuple):
    """What the instructor has said about a class list. The role of any other column is inferred."""

    id_column: str | None = None
    name_column: list[str] | None = None
    number_column: str | None = None
    encoding: str | None = None

    @classmethod
    def of(cls, args: Namespace) -> "Roles":
        return cls(*(getattr(args, option) for option in cls._fields))


@dataclass
class Roster:
    """A class list: its table, the role of its columns, and its people."""

    separator: str = ","
    header: list[str] = field(default_factory=list)
    header_line: int = 1
    rows: list[Row] = field(default_factory=list)  # each has a cell under every heading
    text: str = ""  # the whole file
    encoding: str | None = None
    id_places: list[int] = field(default_factory=list)  # a person's id is the first that they have
    name_places: list[int] = field(default_factory=list)
    number_place: int | None = None  # of Moodle's or Canvas's own number for each person
    is_worksheet: bool = False  # whether it is Moodle's grading worksheet
    ids_are_typed: bool = False  # whether it has ids that students know, and type in a notebook
    people: list[Person] = field(default_factory=list)

    @cached_property
    def headings(self) -> list[str]:
        """The header's cells, as bare letters."""
        return [bare_letters(cell) for cell in self.header]

    @property
    def is_from_brightspace(self) -> bool:
        return self.headings[-1] == "endoflineindicator"

    @property
    def about_columns(self) -> list[Row]:
        """Canvas's rows that describe the columns, such as "Points Possible"."""
        if self.number_place is None or self.is_worksheet:
            return [row for row in self.rows if bare_letters(row.cells[0]) == "pointspossible"]
        return list(takewhile(lambda row: not row.cells[self.number_place or 0], self.rows))

    @property
    def maximum_place(self) -> int | None:
        """The column "Maximum Grade" of Moodle's worksheet, which follows the column of marks."""
        places = _columns_of_one_number(self) if self.is_worksheet else []
        return places[-1] if places else None

    @property
    def identity(self) -> set[int]:
        """The columns that say whose a row is. In Canvas's export, they go up to Section."""
        places = {*self.id_places, *self.name_places}
        places.update(i for i, heading in enumerate(self.headings) if heading in _ID_HEADINGS)
        if self.number_place is not None:
            places.update([self.number_place, *range(self.number_place)])
        if self.number_place is not None and "section" in self.headings:
            places.update(range(self.headings.index("section") + 1))
        return places

    def column(self, place: int) -> list[str]:
        return [row.cells[place] for row in self.rows]

    def place_of(self, heading: str) -> int:
        """Return the place of a column that the instructor has named."""
        if bare_letters(heading) not in self.headings:
            raise ValueError(f"There is no column {heading!r}. The headings are {self.header}.")
        return self.headings.index(bare_letters(heading))

    def explanation(self) -> list[str]:
        """Say which role each column was given, and how to change that."""
        names = " and ".join(repr(self.header[place]) for place in self.name_places) or "no column"
        lines = [
            f"The ids are from the column {self.header[self.id_places[0]]!r}. "
            "If that is wrong, give --id-column.",
            f"The names are from {names}. If that is wrong, give --name-column.",
        ]
        if self.number_place is None:
            return [
                *lines,
                "No column has Moodle's or Canvas's numbers. If one has, give --number-column.",
            ]
        whose = (
            "It is Moodle's worksheet, with its" if self.is_worksheet else "It has the platform's"
        )
        return [
            *lines,
            f"{whose} numbers for students in {self.header[self.number_place]!r}. "
            "If that is wrong, give --number-column, which may be 'none'.",
        ]


def read_roster(path: Path, roles: Roles | None = None) -> Roster:
    """Return everyone in a CSV file. Someone with no id in its column goes by their next id."""
    roles = roles or Roles()
    named = [roles.id_column, roles.number_column]
    roster = _read_table(
        path, roles.encoding, _ID_HEADINGS + [bare_letters(one) for one in named if one]
    )
    _find_numbers(roster, roles.number_column)
    _find_ids(path, roster, roles.id_column)
    roster.name_places = list(map(roster.place_of, roles.name_column or [])) or _name_places(roster)
    roster.people = _people_in(roster)
    _require_distinct_ids(path, roster.people)
    return roster


def with_earlier_id_column(path: Path, roles: Roles, earlier: str | None) -> Roles:
    """Keep the column of ids that was chosen for an earlier list, if this list has it too."""
    if roles.id_column or not earlier:
        return roles
    heading = bare_letters(earlier)
    has_it = heading in _read_table(path, roles.encoding, [*_ID_HEADINGS, heading]).headings
    return roles._replace(id_column=earlier) if has_it else roles


def as_number(cell: str) -> float | None:
    """Return the number in a cell, with either decimal mark, or None."""
    return float(cell.replace(",", ".")) if re.fullmatch(r"\d+([.,]\d+)?", cell) else None


def _read_table(path: Path, encoding: str | None, id_headings: list[str]) -> Roster:
    """The header is the first row that has a heading of ids, or else the very first row."""
    text = read_text(path, encoding, ", or give --encoding, such as cp1252 or utf-16")
    sheet = find_sheet(text, lambda cells: any(bare_letters(c) in id_headings for c in cells))
    sheet = sheet or find_sheet(text, any)
    if sheet is None or not sheet.rows:
        raise ValueError(f"{path} lists no students. Export the class list again.")
    rows = [_tidy(row, len(sheet.header.cells)) for row in sheet.rows]
    return Roster(sheet.separator, sheet.header.cells, sheet.header.line, rows, text, encoding)


def _tidy(row: Row, width: int) -> Row:
    """Pad a short row, and remove the marks that a spreadsheet or Brightspace puts before ids."""
    cells = [unprotect(cell).removeprefix("#") for cell in row.cells]
    padding = [""] * (width - len(cells))
    return Row(row.line, cells + padding)


def _find_numbers(roster: Roster, heading: str | None) -> None:
    """Find the platform's own numbers: Moodle's "Participant 501", or Canvas's column ID."""
    if heading and heading.casefold() == "none":
        return
    if heading:
        roster.number_place = roster.place_of(heading)
        roster.is_worksheet = _are_participants(roster.column(roster.number_place))
    elif _is_worksheet(roster):
        roster.number_place, roster.is_worksheet = 0, True
    elif "id" in roster.headings:
        has_sis = {"sisuserid", "sisloginid"} & set(roster.headings)
        if has_sis or (roster.headings[:2] == ["student", "id"] and "section" in roster.headings):
            roster.number_place = roster.headings.index("id")


def _is_worksheet(roster: Roster) -> bool:
    """Recognize Moodle's worksheet, whose headings can be in any language.

    Its first column alone is not enough, since "Group 1" and "ab1234" have the same form.
    """
    if roster.headings[0] in _ID_HEADINGS and roster.headings[0] != "id":  # "ID" is German Moodle's
        return False
    has_its_columns = roster.headings[0] == "identifier" or _columns_of_one_number(roster)
    return bool(has_its_columns) and _are_participants(roster.column(0))


def _are_participants(cells: list[str]) -> bool:
    """Say whether every cell has the same word, and a number of its own."""
    parts = [_PARTICIPANT.fullmatch(cell) for cell in cells]
    words = {part["word"] if part else "" for part in parts}
    return len(words) == 1 and "" not in words and len(set(cells)) == len(cells)


def _columns_of_one_number(roster: Roster) -> list[int]:
    """Return the places of the columns that have the same number, such as 20.00, in every row."""
    columns = {place: set(roster.column(place)) for place in range(1, len(roster.header))}
    same = {place: cells.pop() for place, cells in columns.items() if len(cells) == 1}
    return [place for place, cell in same.items() if re.fullmatch(r"\d+[.,]\d+", cell)]


def _find_ids(path: Path, roster: Roster, heading: str | None) -> None:
    """Students do not know the platform's own numbers, so those are the last choice."""
    places = [roster.place_of(heading)] if heading else []
    for wanted in _ID_HEADINGS:
        headed = [place for place, found in enumerate(roster.headings) if found == wanted]
        places += [p for p in headed if p != roster.number_place and any(roster.column(p))]
    roster.ids_are_typed = any(place != roster.number_place for place in places)
    places += _columns_of_addresses(roster)
    if roster.number_place is not None:
        places.append(roster.number_place)
    if not places:
        raise ValueError(
            f"{path} has no column of ids. Its headings are {roster.header}. "
            "Name the one that holds the ids with --id-column."
        )
    roster.id_places = places


def _columns_of_addresses(roster: Roster) -> list[int]:
    """Return the places of the columns in which most cells are email addresses."""
    places = []
    for place in range(len(roster.header)):
        addresses = [cell for cell in roster.column(place) if "@" in cell]
        if len(addresses) > len(roster.rows) / 2:
            places.append(place)
    return places


def _name_places(roster: Roster) -> list[int]:
    if roster.is_worksheet and len(roster.header) > 1:
        # The names come second, unless the marking is anonymous: then the status does.
        says_name = re.search("nam|naam|nom|navn", roster.headings[1])
        vary = len(set(roster.column(1))) > max(3, len(roster.rows) / 2)
        return [1] if says_name or vary or _columns_of_addresses(roster) else []

    filled = {h: place for place, h in enumerate(roster.headings) if any(roster.column(place))}
    full = [filled[heading] for heading in _FULL_NAME_HEADINGS if heading in filled]
    parts = [filled[h] for h in _FIRST_NAME_HEADINGS + _LAST_NAME_HEADINGS if h in filled]
    return full[:1] or parts


def _people_in(roster: Roster) -> list[Person]:
    """Return a person for each row. Rows that say exactly the same are one person."""
    people, about_columns = {}, roster.about_columns
    for row in roster.rows:
        parts = dict.fromkeys(row.cells[place] for place in roster.name_places)
        name = " ".join(filter(None, parts))
        ids = [row.cells[place] for place in roster.id_places if row.cells[place]] or [name]
        is_nobody = any(_NOBODY.fullmatch(bare_letters(text)) for text in [name, *ids])
        if ids[0] and not is_nobody and row not in about_columns:
            person = Person(ids[0], name, _spellings(ids), _number_in(roster, row), row.line)
            people[person.id, person.name, person.ids, person.number] = person
    return list(people.values())


def _number_in(roster: Roster, row: Row) -> str:
    """Return Moodle's or Canvas's own number for a person, or "" in any other class list."""
    cell = "" if roster.number_place is None else row.cells[roster.number_place]
    participant = _PARTICIPANT.fullmatch(cell)
    return participant["number"] if participant else ""


def _spellings(ids: list[str]) -> frozenset[str]:
    """Return the ids in lower case. An email address also counts without its domain."""
    without_domains = [id.partition("@")[0] for id in ids]
    return frozenset(id.casefold() for id in ids + without_domains)


def _require_distinct_ids(path: Path, people: list[Person]) -> None:
    counts = Counter(person.id.casefold() for person in people)
    for id, count in counts.items():
        if count > 1:
            raise ValueError(f"{path} gives the id {id} to two people. Correct it.")
