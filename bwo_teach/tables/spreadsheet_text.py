"""Text tables as spreadsheets save them: any common encoding, any common separator."""

import codecs
import csv
import io
import re
from pathlib import Path
from typing import Any

SEPARATORS = [";", "\t", ",", "|"]

Rows = list[tuple[int, list[str]]]  # each row's line number and cells

_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook (.xlsx, .ods) or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel workbook (.xls)",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF",
}
_READ_AS_VALUE = re.compile(  # what a spreadsheet would turn into a formula, number or date
    r"[\W\d_]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d", re.I
)


def read_text(path: Path, encoding: str | None = None) -> tuple[str, str]:
    """Return a file's text, without any byte order mark, and its encoding."""
    if not path.is_file():
        raise FileNotFoundError(
            f"There is no file at {path.resolve()}. Check the name, or give the full path."
        )
    data = path.read_bytes()
    fix = "Save it from your spreadsheet as 'CSV UTF-8'."
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise ValueError(f"{path} is {kind}, not a text table. {fix}")
    for mark, marked in _MARKS.items():
        if data.startswith(mark):
            return data[len(mark) :].decode(marked, errors="replace"), marked
    if encoding is not None:
        try:
            return data.decode(encoding), encoding
        except (LookupError, UnicodeDecodeError) as error:
            raise ValueError(f"encoding={encoding!r} cannot read {path}: {error}. {fix}") from None
    if b"\0" in data.rstrip(b"\0"):
        raise ValueError(f"{path} holds zero bytes, so it is not text in a known encoding. {fix}")
    try:
        return data.decode("utf-8"), "utf-8"
    except UnicodeDecodeError:  # what Excel writes on Western Windows
        return data.decode("cp1252", errors="replace"), "cp1252"


def split_rows(text: str, separator: str) -> Rows:
    """Return the first line number and the cells of each row that is not empty.

    A quote that is never closed ends with its line, and does not swallow the rows below.
    """
    lines, rows, done = io.StringIO(text, newline="").readlines(), [], 0
    options: dict[str, Any] = {"delimiter": separator, "skipinitialspace": True}
    while done < len(lines):
        start = done
        reader = csv.reader((lines[i] for i in range(start, len(lines))), strict=True, **options)
        try:
            for cells in reader:
                rows.append((done + 1, cells))
                done = start + reader.line_num
        except csv.Error:
            try:
                rows.append((done + 1, next(csv.reader([lines[done]], **options))))
            except csv.Error as error:
                raise ValueError(f"Line {done + 1} is not a table row ({error}).") from None
            done += 1
    tidy = [(line, [cell.strip() for cell in cells]) for line, cells in rows]
    return [(line, cells) for line, cells in tidy if any(cells)]


def protect(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would not leave as text."""
    return f"'{text}" if _READ_AS_VALUE.match(text) else text


def unprotect(cell: str) -> str:
    """Undo ``protect``."""
    return cell.removeprefix("'")
