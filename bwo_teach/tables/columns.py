"""``read_table``: columns of numbers from a table as people really save it."""

import os
from pathlib import Path

import pandas as pd

from ..engine.argument_checks import warn
from .header import find_in_text, find_in_workbook, plain
from .numbers import read_numbers
from .rows import check_shape, sort_out
from .spreadsheet_text import Rows


def read_table(
    path: str | os.PathLike[str],
    columns: list[str],
    *,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Read the named columns of a text table, or of an .xlsx workbook, as numbers.

    Cells may be separated by commas, semicolons, tabs, bars or spaces. Empty rows and other
    columns are ignored. Lines above the header are skipped with a printed note, and units, totals,
    comments and footers with a warning. Any other cell that is empty or is not a number raises a
    ValueError that names its line.

    Parameters
    ----------
    path : str or Path
        The file.
    columns : list of str
        The names in its header, in any letter case.
    decimal : "." or ",", optional
        The decimal mark. It is needed only where the numbers could be read in two ways.
    encoding : str, optional
        Such as "cp1250". It is needed only if the text is not Unicode or Western European.
    sheet : str, optional
        A workbook's sheet. It is needed only if several have these columns.
    """
    path = Path(path).expanduser()
    if isinstance(columns, str) or not columns or not all(isinstance(c, str) for c in columns):
        raise TypeError(f"columns must be a list of names such as ['x', 'y'], not {columns!r}.")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal must be '.' or ',', not {decimal!r}.")
    names = [plain(name) for name in columns]
    is_workbook = path.suffix.lower() in (".xlsx", ".xlsm") and path.is_file()
    table = find_in_workbook(path, columns, sheet) if is_workbook else None
    table = table or find_in_text(path, columns, encoding)
    places = [table.header.index(name) for name in names]

    rows, skipped = sort_out(table.below, places, table.separator)
    if not rows:
        raise ValueError(f"{path} has no rows of numbers below its header.")
    check_shape(path, table, rows, places)
    cells = {
        (line, name): row[i] if i < len(row) else ""
        for line, row in rows
        for name, i in zip(columns, places, strict=True)
    }
    numbers = read_numbers(path, cells, table.separator, decimal)

    if table.above:
        print(f"{path.name}: skipped {_lines(table.above)} above the header.")
    if skipped:
        reasons = "; ".join(f"{_lines(some)} as {why}" for why, some in skipped.items())
        warn(f"{path}: skipped {reasons}. If that is data, correct or relabel it in the file.")
    result = pd.DataFrame({name: [numbers[line, name] for line, _ in rows] for name in columns})
    if _ends_with_sums(result):
        warn(
            f"{path}, line {rows[-1][0]} is the sum of the rows above. If it is a total, delete it."
        )
    return result


def _lines(rows: Rows) -> str:
    first = " ".join(cell for cell in rows[0][1] if cell)
    text = repr(first if len(first) <= 40 else f"{first[:37]}...")
    if len(rows) == 1:
        return f"line {rows[0][0]} ({text})"
    if len(rows) <= 5:
        return f"lines {', '.join(str(line) for line, _ in rows)} ({text}, ...)"
    return f"{len(rows)} lines from {rows[0][0]} to {rows[-1][0]} ({text}, ...)"


def _ends_with_sums(table: pd.DataFrame) -> bool:
    last, sums = table.iloc[-1], table.iloc[:-1].sum()
    return len(table) > 2 and bool(((last - sums).abs() < 1e-9 * last.abs()).all())
