"""``read_table``: columns of numbers from a table as people really save it."""

import math
import os
import re
from difflib import get_close_matches
from pathlib import Path

import pandas as pd

from .spreadsheet_text import SEPARATORS, read_text, split_rows

_Rows = list[tuple[int, list[str]]]


def read_table(
    path: str | os.PathLike[str], columns: list[str], *, decimal: str | None = None
) -> pd.DataFrame:
    """Read the named columns of a text table as numbers.

    Cells may be separated by commas, semicolons, tabs, bars or spaces. Lines above the header,
    empty rows and other columns are ignored. Nothing else is: a cell that is empty or is not a
    number raises a ValueError that names its line.

    Parameters
    ----------
    path : str or Path
        The file.
    columns : list of str
        The names in its header, in any letter case.
    decimal : "." or ",", optional
        The decimal mark. It is needed only where the numbers could be read both ways.
    """
    path = Path(path).expanduser()
    if isinstance(columns, str) or not columns or not all(isinstance(c, str) for c in columns):
        raise TypeError(f"columns must be a list of names such as ['x', 'y'], not {columns!r}.")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")
    separator, header, rows = _find_header(path, columns)
    if not rows:
        raise ValueError(f"{path} has no rows below its header.")

    cells = {}
    for line, row in rows:
        if any(row[len(header) :]) or (separator == " " and len(row) < len(header)):
            raise ValueError(
                f"{path}, line {line}: {len(row)} cells under a header of {len(header)}. "
                "If decimal commas or a gap caused that, save the table with semicolons."
            )
        for name in columns:
            cells[line, name] = (row + [""] * len(header))[header.index(_plain(name))]
    numbers = _read_numbers(path, cells, separator, decimal)
    return pd.DataFrame({name: [numbers[line, name] for line, _ in rows] for name in columns})


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


def _find_header(path: Path, columns: list[str]) -> tuple[str, list[str], _Rows]:
    text, _ = read_text(path)
    seen: set[str] = set()
    for separator in [*SEPARATORS, " "]:
        rows = split_rows(text.replace("\t", " ") if separator == " " else text, separator)
        for i, (line, cells) in enumerate(rows[:200]):
            if separator == " ":  # a label such as "#" or "Data:" is not a column
                cells = [cell for cell in cells[cells[0].endswith((":", "#")) :] if cell]
            header = [_plain(cell.lstrip("#")) for cell in cells]
            counts = [header.count(_plain(name)) for name in columns]
            if min(counts) > 0 and max(counts) > 1:
                raise ValueError(f"{path}, line {line}: two columns have one name. Rename one.")
            if min(counts) > 0:
                below = [(n, row) for n, row in rows[i + 1 :] if row != cells]
                if separator == " ":
                    below = [(n, [cell for cell in row if cell]) for n, row in below]
                return separator, header, below
            seen.update(cells)
    close = {match for name in columns for match in get_close_matches(name, seen, 1)}
    nearest = f"The nearest names in it are {sorted(close)}. " if close else ""
    raise ValueError(
        f"{path} has no header row with all of the columns {columns}. {nearest}"
        "Give the names as the file spells them, or add a header row to it."
    )


def _read_numbers(
    path: Path, cells: dict[tuple[int, str], str], separator: str, decimal: str | None
) -> dict[tuple[int, str], float]:
    usual = "," if separator == ";" else "."
    marks = [decimal] if decimal else sorted(".,", key=lambda mark: mark != usual)
    readings = [{place: _number(cell, mark) for place, cell in cells.items()} for mark in marks]
    failures = [[place for place in cells if math.isnan(read[place])] for read in readings]
    whole = [read for read, failed in zip(readings, failures, strict=True) if not failed]
    if not whole:
        line, name = place = min(failures, key=len)[0]
        fault = (
            f"holds {cells[place]!r}, not a number like the rest" if cells[place] else "is empty"
        )
        raise ValueError(
            f"{path}, line {line}: the column {name!r} {fault}. Correct it, or delete the row."
        )
    doubtful = [cells[place] for place in cells if whole[0][place] != whole[-1][place]]
    if any(usual not in cell for cell in doubtful):
        raise ValueError(
            f"{path}: in numbers such as {doubtful[0]}, the mark could be a decimal mark or "
            "separate thousands. Say which is the decimal mark, with decimal=',' or decimal='.'."
        )
    return whole[0]


def _number(cell: str, mark: str) -> float:
    """Return the cell's finite value with this decimal mark, or NaN."""
    group = f"[{',' if mark == '.' else '.'} '\u00a0\u202f]"
    digits = rf"([1-9]\d{{0,2}}({group}\d{{3}})+|\d+)([{mark}]\d*)?|[{mark}]\d+"
    cell = cell.replace("\u2212", "-")
    if not re.fullmatch(rf"[-+]?({digits})([eE][-+]?\d+)?", cell):
        return math.nan
    value = float(re.sub(group, "", cell).replace(mark, "."))
    return value if math.isfinite(value) else math.nan
