"""Whose each file is, and which copy counts. What is not certain is left to the instructor."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import NamedTuple

from ..handout.master_notebooks import Master, assignment_of
from .download import Upload
from .people import Person, Sender, bare_letters, could_be, with_id, with_number
from .platforms import Origin, is_from_canvas

YES, NO, DOUBT = "yes", "no", "?"

_BLANK = re.compile("raise NotImplementedError|^YOUR ANSWER HERE$")
_CLEARLY_LATER = 60  # seconds


@dataclass
class Match:
    """A row of matching.csv. ``upload`` is its file, if the file is in this download."""

    file: str
    checksum: str
    assignment: str
    student: str
    counts: str
    why: str
    upload: Upload | None = None
    origin: Origin = Origin()
    edited: bool = False

    @property
    def slot(self) -> tuple[str, str]:
        """The student and the assignment. Only one file can count for each slot."""
        return self.student.casefold(), self.assignment

    @property
    def warning(self) -> str:
        """What the instructor is told while the file is in doubt."""
        return f"CHECK: {self.file} is not marked. {self.why}"


class _Sent(NamedTuple):
    upload: Upload
    origin: Origin


class _Owner(NamedTuple):
    """A student's id or "", whether that id is certain, and the reason."""

    student: str
    is_certain: bool
    why: str


def short_checksum(digest: str) -> str:
    """Return a file's checksum in the table. The "x" keeps it as text in a spreadsheet."""
    return f"x{digest[:8]}"


def draft(
    uploads: list[Upload],
    origins: list[Origin],
    people: list[Person],
    masters: dict[str, Master],
    settled: Mapping[Sender, str] = {},
) -> list[Match]:
    """Return a row for each notebook, and for the other files of anyone who sent no notebook.

    ``settled`` gives the student of each sender who need not be looked for again.
    """
    rows = []
    senders_of: dict[str, set[Sender]] = defaultdict(set)
    for files in _grouped_by_sender(uploads, origins):
        sender = files[0].origin.sender
        if sender in settled:
            owner = _Owner(settled[sender], True, "An earlier class list showed whose it is.")
        else:
            owner = _whose(files[0].origin, _typed_ids(files), people)
        if sender.is_known and owner.is_certain:
            senders_of[owner.student.casefold()].add(sender)
        notebooks = [file for file in files if _is_meant_as_notebook(file.upload)]
        rows += [_row(file, owner, masters) for file in notebooks or files]

    copies_for = defaultdict(list)
    for row in rows:
        if row.counts != YES:
            continue
        if len(senders_of[row.student.casefold()]) > 1:
            row.counts = DOUBT
            row.why = f"Two senders both seem to be {row.student}."
        else:
            copies_for[row.slot].append(row)
    for copies in copies_for.values():
        if len(copies) > 1:
            _choose(copies)
    return rows


def _is_meant_as_notebook(upload: Upload) -> bool:
    return bool(upload.notebook) or upload.path.suffix.lower() == ".ipynb"


def _grouped_by_sender(uploads: list[Upload], origins: list[Origin]) -> list[list[_Sent]]:
    """Group the files by their sender, or else by their typed id. Other notebooks stand alone."""
    groups: dict[Sender | str | PurePosixPath, list[_Sent]] = defaultdict(list)
    for upload, origin in zip(uploads, origins, strict=True):
        file = _Sent(upload, origin)
        if origin.sender.is_known:
            groups[origin.sender].append(file)
        elif upload.typed_id:
            groups[upload.typed_id.casefold()].append(file)
        elif _is_meant_as_notebook(upload):
            groups[upload.path].append(file)
    return list(groups.values())


def _typed_ids(files: list[_Sent]) -> list[str]:
    """Return the different ids in these files. Letter case makes no difference."""
    typed = [file.upload.typed_id for file in files]
    distinct = {id.casefold(): id for id in typed if id}
    return sorted(distinct.values())


def _row(file: _Sent, owner: _Owner, masters: dict[str, Master]) -> Match:
    upload = file.upload
    assignment = _assignment(upload, masters)
    if not upload.notebook:
        counts, why = NO, "It is not a readable notebook."
    elif not assignment:
        counts, why = NO, "It is not one of the assignments."
    elif owner.is_certain:
        counts, why = YES, owner.why
    else:
        counts, why = DOUBT, owner.why
    checksum = short_checksum(upload.digest)
    return Match(
        str(upload.path), checksum, assignment, owner.student, counts, why, upload, file.origin
    )


def _assignment(upload: Upload, masters: dict[str, Master]) -> str:
    """Return a file's assignment, judged by its content or else by its name, or ""."""
    if upload.notebook:
        by_content = assignment_of(upload.notebook, masters)
        if by_content:
            return by_content
    for name in masters:
        if bare_letters(name) in bare_letters(upload.path.stem):
            return name
    return ""


def _whose(origin: Origin, typed: list[str], people: list[Person]) -> _Owner:
    if people:
        return _whose_in_class(origin, typed, people)
    sender = origin.sender
    if sender.id:
        return _Owner(sender.id, True, "The download gives the id.")
    if len(typed) == 1:
        return _Owner(typed[0], True, "The id is the one typed in the notebook.")
    if typed:
        return _Owner("", False, f"It has several ids: {', '.join(typed)}.")
    if sender.name:
        return _Owner(sender.name, True, "No id is typed, so the name is used. Give --roster.")
    return _Owner("", False, "It has no id.")


def _whose_in_class(origin: Origin, typed: list[str], people: list[Person]) -> _Owner:
    """Find a sender in the class list. A typed id decides only if the platform names nobody."""
    sender = origin.sender
    who = sender.id or f"{sender.name} {sender.number}".strip()
    by_sender = could_be(people, sender) if who else []
    by_typed_id = list({person for id in typed for person in with_id(people, id)})

    if len(by_sender) == 1:
        person = by_sender[0]
        return _Owner(person.id, True, f"{who} is {person.name or person.id} in the class list.")
    if len(by_typed_id) == 1 and not who:
        person = by_typed_id[0]
        return _Owner(person.id, True, f"It has the id of {person.name or person.id}.")

    if by_sender:
        why = f"{who} could be {' or '.join(person.id for person in by_sender)}."
        is_a_namesake = len(by_typed_id) == 1 and by_typed_id[0] in by_sender
        likely = by_typed_id if is_a_namesake else []
    else:
        why = f"{who or 'Its id'} is not in the class list: is it a group, anonymous, or a guest?"
        # Canvas gives a group's file the number of a member. Moodle gives it the group's number.
        by_number = with_number(people, sender.number) if is_from_canvas(origin.address) else []
        likely = by_number or by_typed_id
    suggestion = likely[0].id if len(likely) == 1 else ""
    return _Owner(suggestion, False, f"{why} It has the id {typed}.")


def _choose(copies: list[Match]) -> None:
    """Let the latest copy count, if all the evidence agrees on which copy that is."""
    candidates = _last_attempt(copies)
    latest = max(candidates, key=lambda row: _file_of(row).time)
    doubt = _doubt_about_the_order(latest, candidates)
    if not doubt and any(_blanks(row) < _blanks(latest) for row in copies):
        doubt = "An earlier one has more answers."

    for row in copies:
        if doubt:
            row.counts = DOUBT
            row.why = f"{row.student} sent {len(copies)} copies. {doubt}"
        elif row is latest:
            row.why += f" Of {len(copies)} copies, none is later."
        else:
            row.counts = NO
            row.why = f"{latest.file} is later, or the same."


def _file_of(row: Match) -> Upload:
    assert row.upload  # every drafted row has its file
    return row.upload


def _last_attempt(copies: list[Match]) -> list[Match]:
    """Return the copies of the last attempt, or all the copies if an attempt is unknown."""
    attempts = [row.origin.attempt for row in copies]
    if not all(attempts):
        return copies
    return [row for row in copies if row.origin.attempt == max(attempts)]


def _doubt_about_the_order(latest: Match, candidates: list[Match]) -> str:
    """Return a reason to doubt that the copy with the latest time is the last version, or ""."""
    file = _file_of(latest)
    stem, number = _copy_number(file)
    doubt = ""
    for row in candidates:
        other = _file_of(row)
        if other.digest == file.digest:
            continue
        other_stem, other_number = _copy_number(other)
        if other.time > file.time - _CLEARLY_LATER:
            doubt = "Their times do not say which is later."
        elif other_stem == stem and other_number > number:
            doubt = "Their names and their times disagree on which is later."
    return doubt


def _copy_number(upload: Upload) -> tuple[str, int]:
    """Return ("a1", 2) for "a1 (2)" or "a1-2", as browsers and platforms name a copy."""
    numbered = re.fullmatch(r"(?P<stem>.*?)(?:-| ?\()(?P<number>\d{1,2})\)?", upload.path.stem)
    if numbered:
        return numbered["stem"], int(numbered["number"])
    return upload.path.stem, 0


def _blanks(row: Match) -> int:
    """Count the cells that have not been answered."""
    return len([cell for cell in _file_of(row).cells if _BLANK.search(cell.source)])
