"""A user's files: finding them, reading them as spreadsheets save them, and writing safely."""

import csv
import io
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

__all__ = [
    "LESSONS",
    "Row",
    "Sheet",
    "course_files",
    "add_missing",
    "find_sheet",
    "protect",
    "read_text",
    "unprotect",
    "write_whole",
]

_PACKAGE = Path(__file__).parent
# A wheel keeps the lessons inside the package, and a checkout keeps them beside it.
LESSONS = _PACKAGE / "lessons" if (_PACKAGE / "lessons").is_dir() else _PACKAGE.parent / "notebooks"

TOP = 1000  # the rows among which a header must be
_READ_AS_VALUE = re.compile(  # what a spreadsheet would turn into a formula, number or date
    r"[\W\d_]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d", re.I
)


def existing_file(path: str | os.PathLike[str]) -> Path:
    """Return the path of a file that is there, with any ``~`` spelt out."""
    path = Path(path).expanduser()
    if not path.is_file():
        raise FileNotFoundError(
            f"There is no file at {path.resolve()}. Check the name, or give the full path."
        )
    return path


def write_whole(path: Path, content: bytes) -> None:
    """Write a file in one step that cannot half happen."""
    path = path.resolve()  # so that a link stays a link
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    draft.write_bytes(content)
    draft.replace(path)


def course_files(folder: Path) -> dict[str, Path]:
    """Return the lessons, their data and their packages, by their paths within this folder."""
    patterns = ["[!.]*.*", "templates/[!.]*.*", "practice/[!.]*.*"]
    files = [file for pattern in patterns for file in folder.glob(pattern)]
    return {file.relative_to(folder).as_posix(): file for file in sorted(files) if file.is_file()}


def add_missing(folder: Path, files: dict[str, bytes]) -> list[str]:
    """Write those of ``files`` that ``folder`` lacks, and return their names."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder, which need not exist yet.")
    folder.mkdir(parents=True, exist_ok=True)
    missing = [n for n in files if not ((folder / n).exists() or (folder / n).is_symlink())]
    for name in missing:
        (folder / name).parent.mkdir(exist_ok=True)
        write_whole(folder / name, files[name])
    return missing


def read_text(path: Path, encoding: str | None, fix: str) -> str:
    """Return a file's text. It is UTF-8 unless ``encoding`` says otherwise."""
    try:
        return existing_file(path).read_bytes().decode(encoding or "utf-8")
    except (LookupError, UnicodeDecodeError) as error:
        raise ValueError(
            f"{path} cannot be read as {encoding or 'UTF-8'} text ({error}). "
            f"Save it from your spreadsheet as 'CSV UTF-8'{fix}."
        ) from None


class Row(NamedTuple):
    """A row of a table, and the line on which it starts."""

    line: int
    cells: list[str]


class Sheet(NamedTuple):
    """A table's rows, without the empty ones, and divided at its header."""

    separator: str
    above: list[Row]
    header: Row
    rows: list[Row]


def find_sheet(text: str, is_header: Callable[[list[str]], bool]) -> Sheet | None:
    """Split a text at the separator that gives the widest header, or return None if none does."""
    top = "".join(io.StringIO(text, newline="").readlines()[:TOP])
    found = (at_header(split_rows(top, mark), is_header, mark) for mark in ";\t,|")
    widths = {sheet.separator: len(sheet.header.cells) for sheet in found if sheet}
    if not widths:
        return None
    separator = max(widths, key=lambda mark: widths[mark])
    return at_header(split_rows(text, separator), is_header, separator)


def at_header(
    rows: list[Row], is_header: Callable[[list[str]], bool], separator: str
) -> Sheet | None:
    """Divide rows at the first header. Where the header stands again below, it is left out."""
    for i, header in enumerate(rows[:TOP]):
        if is_header(header.cells):
            below = [row for row in rows[i + 1 :] if row.cells != header.cells]
            return Sheet(separator, rows[:i], header, below)
    return None


def split_rows(text: str, separator: str) -> list[Row]:
    """Return each row that is not empty, without any byte order mark.

    A quote that is never closed ends with its line, and does not swallow the rows below.
    """
    lines = io.StringIO(text.replace("\ufeff", ""), newline="").readlines()
    options: dict[str, Any] = {"delimiter": separator, "skipinitialspace": True}
    rows = []
    done = 0  # the lines that have been read
    while done < len(lines):
        start = done
        reader = csv.reader((lines[i] for i in range(start, len(lines))), strict=True, **options)
        try:
            for cells in reader:
                rows.append(Row(done + 1, cells))
                done = start + reader.line_num
        except csv.Error:  # read that one line leniently, and go on below it
            try:
                cells = next(csv.reader([lines[done].rstrip()], **options))
            except csv.Error as error:
                raise ValueError(f"Line {done + 1} is not a table row ({error}).") from None
            done += 1
            rows.append(Row(done, cells))
    tidy = (Row(line, [cell.strip(" \t\u00a0") for cell in cells]) for line, cells in rows)
    return [row for row in tidy if any(row.cells)]


def protect(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would not leave as text."""
    return f"'{text}" if _READ_AS_VALUE.match(text) else text


def unprotect(cell: str) -> str:
    """Undo ``protect``."""
    return cell.removeprefix("'")
