"""Find the row that names a table's columns, in a text file or in a workbook."""

import unicodedata
import warnings
import zipfile
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from .numbers import Exact, is_number
from .spreadsheet_text import SEPARATORS, Rows, read_text, split_rows

_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "mac_roman", "cp932", "gbk"]


class Table(NamedTuple):
    """A header, and the rows on each side. A workbook, or a lone column, has the separator ""."""

    separator: str
    above: Rows
    line: int
    header: list[str]
    below: Rows
    has_numbers: bool


def plain(name: str) -> str:
    """Return a name without the differences that people do not mean."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().lstrip("#").split())


def find_in_text(path: Path, columns: list[str], encoding: str | None) -> Table:
    """Return the table that has these columns, whatever separates its cells."""
    text, used = read_text(path, encoding)
    tables = _tables_in(text, columns)
    if tables:
        return _checked(path, tables[0], columns)

    hint = ""
    if used == "cp1252" and encoding is None:
        data = path.read_bytes()
        fits = (e for e in _CODE_PAGES if _tables_in(data.decode(e, "replace"), columns))
        if (found := next(fits, None)) is not None:
            raise ValueError(
                f"{path} is not in UTF-8, and its header has the columns {columns} only in another "
                f"encoding. Pass encoding={found!r}, or save it as 'CSV UTF-8'."
            )
        hint = " It is not in UTF-8: if letters look wrong, pass encoding=, such as 'cp1250'."
    rows = [row for separator in [*SEPARATORS, " "] for row in split_rows(text, separator)[:500]]
    raise ValueError(_no_header(path, columns, rows) + hint)


def find_in_workbook(path: Path, columns: list[str], sheet: str | None) -> Table | None:
    """Return the table that has these columns, or None if the file is text under another name."""
    if not path.read_bytes().startswith(b"PK"):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and other things we skip
            options: dict[str, Any] = {"header": None, "dtype": object, "na_filter": False}
            frames = pd.read_excel(path, sheet_name=None, engine="openpyxl", **options)
    except (zipfile.BadZipFile, KeyError, OSError, ValueError, SyntaxError) as error:
        raise ValueError(f"{path} is not a readable workbook ({error}). Save it again.") from None
    if sheet is not None and sheet not in frames:
        raise ValueError(f"{path} has no sheet {sheet!r}. Choose from: {', '.join(frames)}.")
    sheets = {name: _rows_of(frames[name]) for name in frames if sheet in (None, name)}
    found = {name: table for name in sheets if (table := _find(sheets[name], columns, ""))}
    found = {name: table for name, table in found.items() if table.has_numbers} or found
    if len(found) > 1:
        raise ValueError(f"{path} has these columns on the sheets {list(found)}. Pass sheet=.")
    if not found:
        raise ValueError(_no_header(path, columns, [r for s in sheets.values() for r in s[:500]]))
    return _checked(path, found.popitem()[1], columns)


def _rows_of(frame: pd.DataFrame) -> Rows:
    def text(cell: Any) -> str:
        if isinstance(cell, int | float) and not isinstance(cell, bool):
            return Exact(cell) if cell == cell else "#ERROR"
        return str(cell).strip()

    rows = [(i, list(map(text, cells))) for i, cells in enumerate(frame.to_numpy(), start=1)]
    return [row for row in rows if any(row[1])]


def _tables_in(text: str, columns: list[str]) -> list[Table]:
    """Return a table for each separator that gives one, the likeliest first."""
    tables = []
    for separator in [*SEPARATORS, " "]:
        rows = split_rows(text.replace("\t", " ") if separator == " " else text, separator)
        if separator == " ":
            rows = [(line, [cell for cell in cells if cell]) for line, cells in rows]
        if table := _find(rows, columns, separator):
            alone = len(table.header) == 1 and all(len(cells) == 1 for _, cells in table.below)
            tables.append(table._replace(separator="") if alone else table)
            if table.has_numbers:
                break
    return sorted(tables, key=lambda table: not table.has_numbers)


def _find(rows: Rows, columns: list[str], separator: str) -> Table | None:
    """A title may name the columns too, so take the last such row before the first numbers."""
    names = [plain(name) for name in columns]
    found: list[int] = []
    header: list[str] = []
    has_numbers = False
    for i, (_, cells) in enumerate(rows):
        if separator == " " and cells[0].endswith((":", "#")):  # "#" or "Data:" is not a column
            cells = cells[1:]
        fits = separator != " " or len(cells) == len(header)
        if found and fits and all(is_number("".join(cells[header.index(n) :][:1])) for n in names):
            has_numbers = True
            break
        if set(names) <= set(row := [plain(cell) for cell in cells]):
            found.append(i)
            header = row
    if not found:
        return None
    line, cells = rows[found[-1]]
    below = [row for row in rows[found[-1] + 1 :] if row[1] != cells]
    return Table(separator, rows[: found[-1]], line, header, below, has_numbers)


def _checked(path: Path, table: Table, columns: list[str]) -> Table:
    if any(table.header.count(plain(name)) > 1 for name in columns):
        raise ValueError(f"{path}, line {table.line}: two columns have one name. Rename one.")
    return table


def _no_header(path: Path, columns: list[str], rows: Rows) -> str:
    seen = {cell for _, cells in rows for cell in cells}
    close = {match for name in columns for match in get_close_matches(name, seen, 1)}
    nearest = f"The nearest names in it are {sorted(close)}. " if close else ""
    return (
        f"{path} has no header row with all of the columns {columns}. {nearest}"
        "Give the names as the file spells them, or add a header row to it."
    )
