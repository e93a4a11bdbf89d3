"""Read cells as numbers, with either decimal mark, and ask where they could mean two things."""

import math
import re
from collections import defaultdict
from pathlib import Path

Place = tuple[int, str]  # a cell's line and column

_ASK = "Say which is the decimal mark, with decimal=',' or decimal='.'."
_PADDED = re.compile(r"0\d+[.,]\d+")
_MONTH = re.compile(r"(0?[1-9]|1[0-2])\.(19|20)\d\d|(19|20)\d\d\.(0[1-9]|1[0-2])")


class Exact(str):
    """A number from a workbook, which no decimal mark can put in doubt."""


def is_number(cell: str) -> bool:
    """Say whether the cell is a finite number with one mark or the other."""
    return not (math.isnan(_number(cell, ".")) and math.isnan(_number(cell, ",")))


def read_numbers(
    path: Path, cells: dict[Place, str], separator: str, decimal: str | None
) -> dict[Place, float]:
    """Return each cell's value. One decimal mark holds for the whole table."""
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
    if decimal is None:
        _refuse_dates(path, cells, separator)
        doubtful = [place for place in cells if whole[0][place] != whole[-1][place]]
        # Beside 950, even the usual mark may separate thousands.
        hundreds = {name for (_, name), cell in cells.items() if re.fullmatch(r"-?\d{3}", cell)}
        for line, name in doubtful:
            cell = cells[line, name]
            if usual not in cell or not separator or (separator != "," and name in hundreds):
                raise ValueError(
                    f"{path}, line {line}: in {cell}, the mark could be a decimal mark or "
                    f"separate thousands. {_ASK}"
                )
    return whole[0]


def _refuse_dates(path: Path, cells: dict[Place, str], separator: str) -> None:
    columns: dict[str, dict[int, str]] = defaultdict(dict)
    for (line, name), cell in cells.items():
        if not isinstance(cell, Exact):
            columns[name][line] = cell
    for name, column in columns.items():
        months = all(map(_MONTH.fullmatch, column.values()))
        for line, cell in column.items():
            if _PADDED.fullmatch(cell) or (months and (separator == ";" or len(column) > 1)):
                raise ValueError(
                    f"{path}, line {line}: the column {name!r} holds {cell}, which may be a date "
                    "or a time. If so, put a plain number such as the count of months in its "
                    f"place. Is it a number? {_ASK}"
                )


def _number(cell: str, mark: str) -> float:
    """Return the cell's finite value with this decimal mark, or NaN."""
    if isinstance(cell, Exact):
        return float(cell)
    group = f"[{',' if mark == '.' else '.'} '\u2019\u00a0\u202f]"
    digits = rf"([1-9]\d{{0,2}}({group}\d{{3}})+|\d+)([{mark}]\d*)?|[{mark}]\d+"
    cell = cell.replace("\u2212", "-")
    if not re.fullmatch(rf"[-+]?({digits})([eE][-+]?\d+)?", cell):
        return math.nan
    value = float(re.sub(group, "", cell).replace(mark, "."))
    return value if math.isfinite(value) else math.nan
