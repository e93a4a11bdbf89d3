"""``read_table``: columns of numbers, from a table as people really save it."""

import math
import os
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable, Collection
from decimal import Decimal
from difflib import get_close_matches
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy import ndarray

from .files import Row, Sheet, at_header, existing_file, find_sheet, read_text, split_rows

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["read_array", "read_table"]

MOST_BYTES = 20_000_000

_GROUPING = {".": ", '\u2019\u00a0\u202f", ",": ". '\u2019\u00a0\u202f"}  # between thousands
_NUMBER = {  # by the decimal mark. With a 0 in front, 01.2020 is a date, and not a number
    mark: re.compile(
        rf"(?!0\d+[.,])[-+\u2212]?((\d+|[1-9]\d{{0,2}}([{group}]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)"
        r"([eE][-+\u2212]?\d+)?"
    )
    for mark, group in _GROUPING.items()
}
_FOR_FLOAT = {
    mark: str.maketrans(f"{mark}\u2212", ".-", group) for mark, group in _GROUPING.items()
}
_SUMMARY = re.compile(r"((grand |sub ?)?totals?|sum|mean|average):?", re.IGNORECASE)


class _Exact(str):
    """A number from a workbook, which no decimal mark can put in doubt."""


def read_table(path: str | os.PathLike[str], columns: list[str], **options: Any) -> "pd.DataFrame":
    """Read the named columns of a text table, or of an .xlsx workbook, as numbers.

    The file may hold 20 MB, and its header must be in its first 1,000 lines. Cells may be
    separated by commas, semicolons, tabs, bars or spaces. Titles above the header, empty rows,
    comments such as ``# paused`` and other columns are ignored. Every other row must be data: if
    it lacks a number, or looks like a total, a ValueError names its line.

    Parameters
    ----------
    path : str or Path
        The file.
    columns : list of str
        The names in its header, in any letter case.
    decimal : "." or ",", optional
        The decimal mark. It is needed only where the numbers could be read in two ways.
    encoding : str, optional
        Such as "cp1250" or "utf-16", for a text file that is not in UTF-8.
    sheet : str, optional
        A workbook's sheet. It is needed only if several have these columns.
    index : str, optional
        A column of names, such as "Town". It is read as text, and becomes the table's index.
    keep_totals : bool, optional
        True reads the rows that look like a total or a mean as data, and False leaves them out.
    skip_lines : list of int
        Lines to leave out, such as a row of units or a note below the table. The first line is 1.
    """
    import pandas as pd

    numbers, names = read_array(path, columns, **options)
    rows = pd.Index(names, name=options["index"]) if options.get("index") else None
    return pd.DataFrame(numbers, rows, list(dict.fromkeys(columns)))


def read_array(
    path: str | os.PathLike[str],
    columns: list[str],
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    index: str | None = None,
    keep_totals: bool | None = None,
    skip_lines: Collection[int] = (),
) -> tuple[ndarray, list[str]]:
    """Read a file as ``read_table`` does. For a text table, this needs only NumPy.

    Return an array with a column for each of ``columns``, and a list with the name of each row.
    Without ``index``, the names are empty.
    """
    if isinstance(columns, str) or not columns or not all(isinstance(c, str) for c in columns):
        raise TypeError(f"columns must be a list of names such as ['x', 'y'], not {columns!r}.")
    if not isinstance(index, str | None):
        raise TypeError(f"index must be the name of one column, such as 'Town', not {index!r}.")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")
    path, columns = existing_file(path), list(dict.fromkeys(columns))
    wanted = columns if index is None else [*columns, index]
    table = _open(path, wanted, encoding, sheet)
    rows = [row for row in table.rows if row.line not in skip_lines and not _is_comment(row)]
    if not rows:
        raise ValueError(f"{path} has no rows of numbers below its header.")
    cells = _cells_under(path, table, rows, wanted)
    numbers = _numbers(path, rows, cells[:, : len(columns)], table.separator, decimal)

    totals = [] if keep_totals else _possible_totals(rows, numbers)
    is_data = ~np.isin(np.arange(len(rows)), totals)
    empty = np.column_stack([np.isnan(numbers), cells[:, len(columns) :] == ""])
    for i, j in np.argwhere(empty & is_data[:, None])[:1]:
        fault = f"holds {cells[i, j]!r}, not a number like the rest" if cells[i, j] else "is empty"
        raise ValueError(
            f"{path}, line {rows[i].line}: the column {wanted[j]!r} {fault}. Correct the cell, "
            f"or leave the row out with skip_lines={sorted([*skip_lines, rows[i].line])}."
        )
    if totals:
        _settle_totals(path, rows, totals, keep_totals)
    names = cells[is_data, -1] if index else [""] * is_data.sum()
    return numbers[is_data], list(map(str, names))


def _open(path: Path, wanted: list[str], encoding: str | None, sheet: str | None) -> Sheet:
    """Return the table whose header has all the wanted names."""

    def is_header(cells: list[str]) -> bool:
        return set(map(_caseless, wanted)) <= set(map(_caseless, cells))

    _check_size(path, path.stat().st_size)
    if path.suffix.lower() in (".xlsx", ".xlsm") and zipfile.is_zipfile(path):
        sheets = _workbook(path, sheet)
        found = {name: at_header(rows, is_header, "") for name, rows in sheets.items()}
        names = [name for name, table in found.items() if table]
        if len(names) > 1:
            raise ValueError(f"{path} has these columns on the sheets {names}. Pass sheet=.")
        table = found[names[0]] if names else None
        seen = [cell for rows in sheets.values() for row in rows[:50] for cell in row.cells]
    else:
        text = read_text(path, encoding, ", or pass encoding=, such as 'cp1252' or 'utf-16'")
        table = find_sheet(text, is_header) or _split_at_spaces(text, is_header)
        seen = re.split(r"[;,|\t\r\n\ufeff]", text[:5000])
    if table is None:
        close = {match for name in wanted for match in get_close_matches(name, seen, 1, 0.5)}
        nearest = f"The nearest names in it are {sorted(close)}. " if close else ""
        raise ValueError(
            f"{path} has no header row with all of the columns {wanted}, in its first 1,000 "
            f"lines. {nearest}Give the names as the file spells them, or add a header row to it."
        )
    return table


def _split_at_spaces(text: str, is_header: Callable[[list[str]], bool]) -> Sheet | None:
    """Prose falls into cells too, so here a header must stand directly above its numbers."""
    rows = []
    for line, cells in split_rows(text.replace("\t", " "), " "):
        cells = list(filter(None, cells))
        if cells[0].endswith(("#", ":")) and is_header(cells[1:]):  # "Data:" is not a column
            cells = cells[1:]
        rows.append(Row(line, [" ".join(cells)] if cells[0] == "#" else cells))
    table = at_header(rows, is_header, " ")
    while table and table.rows and not any(map(_is_number, table.rows[0].cells)):
        if not (lower := at_header(table.rows, is_header, " ")):
            break
        table = lower
    return table


def _workbook(path: Path, sheet: str | None) -> dict[str, list[Row]]:
    """Return the rows of the named sheet, or of every sheet."""
    import pandas as pd

    def text(cell: Any) -> str:
        return _Exact(cell) if type(cell) in (int, float) else str(cell).strip()

    with zipfile.ZipFile(path) as archive:
        _check_size(path, sum(x.file_size for x in archive.infolist() if ".xml" in x.filename))
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and other things we skip
            frames = pd.read_excel(path, None, header=None, dtype=object, na_filter=False)
    except (zipfile.BadZipFile, KeyError, OSError, ValueError, SyntaxError) as error:
        raise ValueError(f"{path} is not a readable workbook ({error}). Save it again.") from None
    if sheet not in (None, *frames):
        raise ValueError(f"{path} has no sheet {sheet!r}. Choose from: {', '.join(frames)}.")
    sheets = {}
    for name in frames if sheet is None else [sheet]:
        rows = (Row(i, list(map(text, row))) for i, row in enumerate(frames[name].to_numpy(), 1))
        sheets[name] = [row for row in rows if any(row.cells)]
    return sheets


def _check_size(path: Path, size: int) -> None:
    if size > MOST_BYTES:
        raise ValueError(
            f"{path} holds {size / 1e6:,.1f} MB of text, and the limit is 20 MB. "
            "Save just the columns that you need, or use pandas.read_csv or pandas.read_excel."
        )


def _caseless(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().lstrip("#").split())


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith("# ") and not any(row.cells[1:])


def _is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _NUMBER.values())


def _cells_under(path: Path, table: Sheet, rows: list[Row], wanted: list[str]) -> ndarray:
    """Return the wanted columns as text. Refuse a row whose cells may be under wrong headings."""
    header, separator = list(map(_caseless, table.header.cells)), table.separator
    if any(header.count(_caseless(name)) > 1 for name in wanted):
        raise ValueError(
            f"{path}, line {table.header.line}: two columns have one name. Rename one."
        )
    places, width = [header.index(_caseless(name)) for name in wanted], len(header)
    # A comma in a number, or a gap between spaces, moves the later cells of its row.
    lengths = {len(cells) for _, cells in rows if len(cells) > max(places)}
    may_slip = separator == " " or (separator == "," and len(lengths) > 1)
    for line, cells in rows:
        if any(cells[width:]) or (may_slip and max(places) < len(cells) != width):
            raise ValueError(
                f"{path}, line {line}: {len(cells)} cells under a header of {width}. If a comma "
                "inside a number, or a gap, has moved them, save the table with semicolons. "
                f"If the row is not data, pass skip_lines=[{line}]."
            )
        if separator and any(separator in cell and re.search("[\r\n]", cell) for cell in cells):
            raise ValueError(
                f"{path}, line {line}: a quotation mark opens here, and takes in other rows. If it "
                "is a ditto mark, write the value out. If it begins a note, put that on one line."
            )
    padded = (cells + [""] * width for _, cells in rows)
    return np.array([[cells[place] for place in places] for cells in padded], dtype=object)


def _numbers(
    path: Path, rows: list[Row], cells: ndarray, separator: str, decimal: str | None
) -> ndarray:
    """Return each cell's value, or NaN for text. One decimal mark holds for the whole table."""
    read = np.vectorize(_value, otypes=[float])
    if decimal is not None:
        return read(cells, decimal)
    point, comma = read(cells, "."), read(cells, ",")
    if (gaps := np.isnan(point).sum() - np.isnan(comma).sum()) != 0:
        return comma if gaps > 0 else point  # the mark with which more cells are numbers
    for i, j in np.argwhere(np.abs(point - comma) > 0):
        if separator != "," or "," in cells[i, j]:  # between commas, a point is the decimal mark
            raise ValueError(
                f"{path}, line {rows[i].line}: in {cells[i, j]}, the mark could be a decimal mark "
                "or separate thousands. Name the decimal mark, with decimal=',' or decimal='.'."
            )
    return point


def _value(cell: str, mark: str) -> float:
    if isinstance(cell, _Exact):
        return float(cell)
    value = float(cell.translate(_FOR_FLOAT[mark])) if _NUMBER[mark].fullmatch(cell) else math.nan
    return value if math.isfinite(value) else math.nan


def _possible_totals(rows: list[Row], numbers: ndarray) -> list[int]:
    """Return the rows that are called a total or a mean, or whose numbers could be one.

    The last row may sum up all the others. A row with a label may also sum up all the rows above
    it, those since the last total, or from the top of the table those below it.
    """
    found: list[int] = []
    values, digits = numbers.tolist(), _last_digits(numbers)
    sums, count = np.zeros(numbers.shape[1]), 0  # of the data so far
    sums_before, count_before = sums, count  # the same, at the last total
    for i, (_, cells) in enumerate(rows):
        labels = [cell for cell in cells if cell and not _is_number(cell)]
        is_last = i == len(rows) - 1
        groups = [(sums, count), (sums - sums_before, count - count_before)]
        if i == 0:
            groups = [(np.nansum(numbers[1:], axis=0), len(rows) - 1)]
        could_be = (labels or is_last) and any(
            _sums_up(values[i], total.tolist(), n, digits, or_mean=is_last and bool(labels))
            for total, n in groups
        )
        if could_be or any(map(_SUMMARY.fullmatch, labels)):
            found.append(i)
            sums_before, count_before = sums, count
        else:
            sums, count = sums + numbers[i], count + 1
    return found


def _sums_up(
    row: list[float], sums: list[float], n: int, digits: list[float], or_mean: bool
) -> bool:
    """Say whether each number of a row is its column's sum over ``n`` rows, or perhaps its mean."""
    matches = []
    for value, total, digit in zip(row, sums, digits, strict=True):
        if n > 1 and not math.isnan(value):
            # A sheet rounds the cells that it saves, so each may be off by half its last digit.
            slack = min(digit * (n + 1) / 2, abs(value) / 100) + 1e-9 * abs(value)
            is_mean = or_mean and abs(value - total / n) <= min(digit, slack) + 1e-9 * abs(value)
            matches.append(abs(value - total) <= slack or is_mean)
    return len(matches) > 0 and all(matches) and any(sums)


def _last_digits(numbers: ndarray) -> list[float]:
    """Return the worth of each column's last decimal, such as 0.01, or 0 if it has no decimals."""
    digits = []
    for column in numbers[-20:].T:
        powers = [int(Decimal(str(x)).as_tuple().exponent) for x in column if x % 1 > 0]
        digits.append(10.0 ** min(powers) if powers else 0)
    return digits


def _settle_totals(path: Path, rows: list[Row], totals: list[int], keep: bool | None) -> None:
    """Refuse rows that may be totals, unless the user has said that they are."""
    lines = [rows[i].line for i in totals]
    named = ", ".join(f"line {rows[i].line} ({' '.join(rows[i].cells)!r:.40})" for i in totals[:10])
    if keep is None:
        raise ValueError(
            f"{path}: {named} may be a total or a mean of other rows. Pass keep_totals=False to "
            "leave out such rows, or keep_totals=True to read them as data."
        )
    if 0 < totals[-1] < len(rows) - 1:
        raise ValueError(
            f"{path}, line {rows[totals[-1] + 1].line}: this row follows the last total, so it may "
            f"be data or a statistic. Pass keep_totals=True, and list the rows that are not data, "
            f"as in skip_lines={lines}."
        )
    print(f"{path.name}: left out {named}, as keep_totals=False asks.")
