"""Text tables as spreadsheets save them: any common encoding, any common separator."""

import codecs
import csv
import io
import re
from pathlib import Path

SEPARATORS = [";", "\t", ",", "|"]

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


def read_text(path: Path) -> tuple[str, str]:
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
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data[len(mark) :].decode(encoding, errors="replace"), encoding
    if b"\0" in data.rstrip(b"\0"):
        raise ValueError(f"{path} holds zero bytes, so it is not text in a known encoding. {fix}")
    try:
        return data.decode("utf-8"), "utf-8"
    except UnicodeDecodeError:  # what Excel writes on Western Windows
        return data.decode("cp1252", errors="replace"), "cp1252"


def split_rows(text: str, separator: str) -> list[tuple[int, list[str]]]:
    """Return the line number and the cells of each row that is not empty."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    try:
        rows = [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise ValueError(f"Line {reader.line_num} is not a table row ({error}).") from None
    return [(line, cells) for line, cells in rows if any(cells)]


def protect(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would not leave as text."""
    return f"'{text}" if _READ_AS_VALUE.match(text) else text


def unprotect(cell: str) -> str:
    """Undo ``protect``."""
    return cell.removeprefix("'")
