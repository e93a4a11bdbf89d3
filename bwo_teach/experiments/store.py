"""The CSV file in which ``compare`` keeps finished runs. docs/experiments.md gives its format."""

import csv
import io
import math
import os
import re
import struct
from pathlib import Path
from typing import Any

import pandas as pd

from ..tables.spreadsheet_text import SEPARATORS, protect, read_text, split_rows, unprotect

FORMAT = 1
KEY = ["method", "problem", "dim", "run"]
COLUMNS = [*KEY, "seed", "fun", "error", "nfev", "nit"]
_HEADER = ["format", *COLUMNS, "settings", "exact"]
_WHOLE = ["format", "dim", "run", "seed", "nfev", "nit"]

Row = dict[str, Any]


def load_runs(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read the runs that ``compare(..., path=path)`` has finished, without running any."""
    read_text(Path(path))  # refuses a missing file, which compare would create
    table = pd.DataFrame(list(RunFile(path).rows.values()), columns=COLUMNS)
    return table.sort_values(KEY, ignore_index=True)


def key_of(row: Row) -> tuple[Any, ...]:
    """Return what tells one run from another."""
    return tuple(row[name] for name in KEY)


class RunFile:
    """The finished runs in a file. New ones are appended in the file's own dialect."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).expanduser()
        self.rows: dict[tuple[Any, ...], Row] = {}
        self._header, self._separator, self._encoding = _HEADER, ",", "utf-8"
        self._lead = "\ufeff" + ",".join(_HEADER) + "\r\n"  # what must precede the next row
        self._keep: int | None = None  # the length to cut the file to first, if its end is torn
        if self.path.is_dir():
            raise ValueError(f"path={str(path)!r} is a folder. Name a file, such as 'runs.csv'.")
        if self.path.exists() and self._lead.encode().startswith(self.path.read_bytes()):
            self._keep = 0  # empty, or killed before its first run was written
        elif self.path.exists():
            self._read()

    def append(self, row: Row) -> None:
        """Add a finished run, and hand it to the operating system at once."""
        cells = row | {name: protect(row[name]) for name in ("method", "problem")}
        cells["format"] = FORMAT
        cells["settings"] = " ".join(f"{name}={value}" for name, value in row["settings"].items())
        cells["exact"] = "x" + struct.pack(">dd", row["fun"], row["error"]).hex()
        for name in ("fun", "error"):
            text = "" if math.isnan(row[name]) else repr(row[name])
            cells[name] = text.replace(".", ",") if self._separator == ";" else text
        line = io.StringIO()
        csv.writer(line, delimiter=self._separator).writerow(cells.get(n) for n in self._header)
        try:
            data = (self._lead + line.getvalue()).encode(self._encoding)
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("ab") as file:
                if self._keep is not None:
                    file.truncate(self._keep)
                file.write(data)
        except UnicodeEncodeError:
            raise ValueError(
                f"{self.path} is saved as {self._encoding}, which cannot hold the names "
                f"{key_of(row)[:2]}. Save it as 'CSV UTF-8'."
            ) from None
        except PermissionError as error:
            error.add_note("If a spreadsheet has this file open, close it and run again.")
            raise
        self._lead, self._keep = "", None
        self.rows[key_of(row)] = row

    def _read(self) -> None:
        text, self._encoding = read_text(self.path)
        rows = self._rows_below_header(text)
        last_line = re.split(r"[\r\n]", text)[-1]  # empty if the file ends in a line break
        self._lead, self._keep = "\r\n" if last_line else "", None
        if rows and last_line.strip(self._separator + " ") and not self._is_whole(rows[-1][1]):
            rows.pop()  # a kill tore this row, so its run is done again
            data, ends = self.path.read_bytes(), [end.encode(self._encoding) for end in "\r\n"]
            self._lead, self._keep = "", max(data.rfind(end) + len(end) for end in ends)
        for line, cells in rows:
            try:
                row = _parse(dict(zip(self._header, cells, strict=False)))
            except ValueError as error:
                raise ValueError(f"{self.path}, line {line}: {error}") from None
            self.rows.setdefault(key_of(row), row)

    def _rows_below_header(self, text: str) -> list[tuple[int, list[str]]]:
        fewest = _HEADER
        for self._separator in SEPARATORS:
            rows = split_rows(text, self._separator)
            for i, (_, cells) in enumerate(rows[:10]):
                self._header = [cell.lower() for cell in cells]
                missing = [name for name in _HEADER if name not in self._header]
                if not missing:
                    return [row for row in rows[i + 1 :] if row[1][1:] != cells[1:]]
                fewest = min(fewest, missing, key=len)
        raise ValueError(
            f"{self.path} is not a results file of compare: its header lacks the columns "
            f"{', '.join(fewest)}. If a spreadsheet removed them, or put each row into one cell, "
            "restore the file. Otherwise choose another path."
        )

    def _is_whole(self, cells: list[str]) -> bool:
        return len(cells) >= len(self._header) and len(cells[self._header.index("exact")]) >= 33


def _parse(cells: dict[str, str]) -> Row:
    fix = "Undo the edit, or delete the row and its run will be done again."
    row: Row = {}
    for name in _WHOLE:
        digits = re.fullmatch(r"(\d+)([.,]00?)?", cells.get(name, ""))
        if digits is None:
            raise ValueError(f"{name} is {cells.get(name, '')!r}, not a plain whole number. {fix}")
        row[name] = int(digits[1])
        if row["format"] != FORMAT:
            raise ValueError(f"it has format {row['format']}, not {FORMAT}. Update bwo-teach.")
    for name, pattern in [
        ("method", ".+"),
        ("problem", ".+"),
        ("settings", r"rng=\d+( \w+=\w+)+"),
        ("exact", "x[0-9a-f]{32}"),
    ]:
        if not re.fullmatch(pattern, cells.get(name, "")):
            raise ValueError(f"its {name} cell is missing or damaged. {fix}")
    # A spreadsheet rounds the numbers that it saves, so they are read from the `exact` text.
    row["fun"], row["error"] = struct.unpack(">dd", bytes.fromhex(cells["exact"][1:]))
    row["settings"] = dict(item.split("=") for item in cells["settings"].split())
    return row | {name: unprotect(cells[name]) for name in ("method", "problem")}
