"""The CSV file in which ``compare`` keeps finished runs. docs/results_file.md gives its format."""

import base64
import codecs
import csv
import errno
import io
import math
import os
import re
import struct
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy import ndarray

from ..arguments import warn
from ..arrays import as_table
from ..benchmarks import title_of
from ..files import Row, Sheet, find_sheet, protect, read_text, unprotect, write_whole

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 4
KEY = ["method", "problem", "dim", "run"]
COLUMNS = [*KEY, "seed", "fun", "error", "nfev", "nit"]
HEADER = ["format", *COLUMNS, "settings", "exact"]
PIECE = 30_000  # characters, because a spreadsheet's cell holds only 32,767

# Within one experiment, each setting may differ only between runs that differ in these.
_SCOPES = {
    "rng": [],
    "population_size": ["method", "dim"],
    "max_iter": ["dim"],
    "max_evals": ["dim"],
}
_IS_WHOLE = re.compile(r"x[0-9a-f]{32}(.* check=[0-9a-f]{8})?")

Run = dict[str, Any]


def load_runs(
    path: str | os.PathLike[str], *, curves: bool = False, encoding: str | None = None
) -> "pd.DataFrame":
    """Read the runs that ``compare(..., path=path)`` has finished, without running any.

    With ``curves``, the table has that column of ``compare`` too. A file that joins several
    experiments is read whole, with a warning. ``encoding`` is for a file that a spreadsheet has
    saved in another encoding than UTF-8.
    """
    path = Path(path).expanduser()
    text = read_text(path, encoding, ", or pass encoding=, such as 'cp1252' or 'utf-16'")
    runs, others = _runs_in(path, _sheet_of(path, text))
    if others:
        warn(f"{path}: no finished run is on line {', '.join(map(str, others[:10]))}.")
    if differences := conflicts(runs):
        warn(f"{path} joins several experiments: {'; '.join(differences[:3])}. All are read.")
    if curves and (lacking := sum(run["curve"] is None for run in runs)):
        raise ValueError(
            f"{lacking} of the {len(runs)} runs in {path} were stored without a curve. "
            "Call compare again with curves=True, and it will repeat only those runs."
        )
    return table_of(runs, curves).sort_values(KEY, ignore_index=True)


def table_of(runs: list[Run], curves: bool) -> "pd.DataFrame":
    """Return runs as ``compare`` does."""
    table: dict[str, Any] = {name: [run[name] for run in runs] for name in COLUMNS}
    for name in ["curve", "x"] if curves else ["x"]:
        table[name] = np.fromiter((run[name] for run in runs), dtype=object)
    table["population_size"] = [int(run["settings"]["population_size"]) for run in runs]
    return as_table(table | {"benchmark": list(map(_benchmark_of, runs))})


def _benchmark_of(run: Run) -> str:
    if run["format"] >= 4:
        return title_of(run["settings"].get("benchmark", ""))
    is_own = math.isnan(run["error"]) or "problem" in run["settings"].get("own", "")
    return "" if is_own else title_of(run["problem"])


def key_of(run: Run) -> tuple[Any, ...]:
    """Return what tells one run from another."""
    return tuple(run[name] for name in KEY)


def describe(run: Run) -> str:
    """Return the words by which a message names a run."""
    return (
        f"run {run['run']} of the method {run['method']!r} on the problem {run['problem']!r} "
        f"(dim {run['dim']}, seed {run['seed']})"
    )


def conflicts(runs: Iterable[Run]) -> list[str]:
    """Return whatever shows that these runs are not all of one experiment."""
    seen: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)  # a dict is an ordered set
    for run in runs:
        for name, scope in _SCOPES.items():
            where = " and ".join(f"{key} {run[key]!r}" for key in scope)
            seen[name, where and f", for {where}"][run["settings"].get(name, "")] = None
        if "fun" in run:
            seen["the result", f", for {describe(run)}"][repr(run["fun"])] = None
    return [
        f"{name} is {' and '.join(values)}{where}"
        for (name, where), values in seen.items()
        if len(values) > 1
    ]


class ResultsFile:
    """The finished runs in a file, by their keys. New runs are appended in the file's dialect."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._replaced: set[tuple[str, ...]] = (
            set()
        )  # the cells of the rows that `add` has superseded
        self._read()

    def _read(self) -> None:
        data = self.path.read_bytes() if self.path.exists() else b""
        self._as_we_left_it = self._stamp()
        self._torn = re.split(b"[\r\n]", data)[-1]  # a last line that has no line break
        self._sheet = Sheet(",", [], Row(1, HEADER), [])
        self._lead = codecs.BOM_UTF8 + self._encoded([HEADER])  # what precedes the next run
        if self._lead.startswith(data):  # empty, or cut off before its first run
            self._torn = data
        else:
            try:  # this decoder waits for the rest of a letter that a kill has cut in two
                text = codecs.getincrementaldecoder("utf-8")().decode(data)
            except UnicodeDecodeError:
                raise ValueError(
                    f"{self.path} is not in UTF-8. Save it from your spreadsheet as 'CSV UTF-8'."
                ) from None
            self._sheet, self._lead = _sheet_of(self.path, text), b""
        self.stored = _runs_in(self.path, self._sheet)[0]
        self.runs = {key_of(run): run for run in self.stored}

    def add(self, run: Run) -> None:
        """Keep a finished run. It takes the place of one with the same key that lacks a curve."""
        runs = [run]
        if self._stamp() != self._as_we_left_it:  # renamed, deleted or saved by someone else
            earlier = self.runs
            self._read()
            if conflicts([*earlier.values(), *self.stored]):
                raise ValueError(f"Another experiment's file has replaced {self.path}.")
            runs = [*(earlier[key] for key in earlier if key not in self.runs), run]
        data = self._lead + self._encoded(row for one in runs for row in self._rows_of(one))
        # A run that was cut off is usually the first to be repeated, and then completes its line.
        data = data.removeprefix(self._torn) if data.startswith(self._torn) else b"\r\n" + data
        try:
            with self.path.open("ab") as file:
                file.write(data)
        except PermissionError as error:
            error.add_note("If a spreadsheet has this file open, close it and run again.")
            raise
        self._lead, self._torn, self._as_we_left_it = b"", b"", self._stamp()
        if key_of(run) in self.runs:
            self._replaced.add(tuple(filter(None, self.runs[key_of(run)]["cells"])))
        self.runs.update({key_of(one): one for one in runs})

    def drop_replaced_rows(self) -> None:
        """Take out the rows that ``add`` has superseded, in one step that cannot half happen."""
        if self._replaced:
            self._read()
            _, above, header, rows = self._sheet
            rows = [row for row in rows if tuple(filter(None, row.cells)) not in self._replaced]
            kept = (row.cells for row in [*above, header, *rows])
            write_whole(self.path, codecs.BOM_UTF8 + self._encoded(kept))

    def _stamp(self) -> tuple[int, ...]:
        status = self.path.stat() if self.path.exists() else None
        return (status.st_ino, status.st_size, status.st_mtime_ns) if status else ()

    def _encoded(self, rows: Iterable[list[Any]]) -> bytes:
        text = io.StringIO()
        csv.writer(text, delimiter=self._sheet.separator).writerows(rows)
        return text.getvalue().encode()

    def _rows_of(self, run: Run) -> Iterator[list[Any]]:
        """Yield a row for each piece of a long `exact` cell, and then the run's own row."""
        names = [name.lower() for name in self._sheet.header.cells]
        cells = _to_cells(run, decimal="," if self._sheet.separator == ";" else ".")
        exact = cells["exact"]
        if len(exact) > PIECE:
            pieces = [exact[i : i + PIECE] for i in range(0, len(exact), PIECE)]
            for piece in pieces:
                yield [f"piece[{piece}]" if name == "exact" else "" for name in names]
            cells["exact"] = f"{exact[:33]} pieces={'-'.join(map(_checksum, pieces))}{exact[-15:]}"
        # A row that takes another's place keeps the user's own columns.
        row = self.runs.get(key_of(run), run).get("cells", [""] * len(names))
        yield [cells.get(name, cell) for name, cell in zip(names, row, strict=False)] + row[
            len(names) :
        ]


def _sheet_of(path: Path, text: str) -> Sheet:
    sheet = find_sheet(text, lambda cells: set(HEADER) <= {cell.lower() for cell in cells})
    if sheet is None:
        raise ValueError(
            f"{path} is not a results file of compare, whose columns are {', '.join(HEADER)}. If a "
            "spreadsheet removed one, or put each row into one cell, restore the file. Otherwise "
            "choose another path."
        )
    return sheet


def _runs_in(path: Path, sheet: Sheet) -> tuple[list[Run], list[int]]:
    """Return the finished runs, each once, and the lines that hold something else."""
    names = [name.lower() for name in sheet.header.cells]
    rows = [Row(line, cells + [""] * (len(names) - len(cells))) for line, cells in sheet.rows]
    exact = {line: cells[names.index("exact")] for line, cells in rows}
    pieces = {_checksum(text[6:-1]): text[6:-1] for text in exact.values() if text[:6] == "piece["}
    runs: dict[tuple[Any, ...], Run] = {}
    others = []
    for line, cells in rows:
        named = dict(zip(names, cells, strict=False))
        is_cut_off = " check=" not in exact[line] and not named["format"].startswith("1")
        if is_cut_off or not _IS_WHOLE.fullmatch(exact[line]):
            others += [] if exact[line].startswith("piece[") else [line]
            continue
        try:
            run: Run = _from_cells(named, pieces) | {"cells": cells}
        except ValueError as error:
            raise ValueError(f"{path}, line {line}: {error}") from None
        # The same result again is a copy, unless it adds a curve.
        same = (*key_of(run), run["fun"], *map(run["settings"].get, _SCOPES))
        if same not in runs or run["curve"] is not None:
            runs[same] = run
    return list(runs.values()), others


def _to_cells(run: Run, decimal: str) -> dict[str, Any]:
    if "as_stored" in run:  # a stored run is written again as it was
        return dict(run["as_stored"])
    cells = run | {name: protect(run[name]) for name in ("method", "problem")}
    for name in ("fun", "error"):
        cells[name] = "" if math.isnan(run[name]) else repr(run[name]).replace(".", decimal)
    cells["settings"] = " ".join(f"{name}={value}" for name, value in run["settings"].items())
    exact = "x" + struct.pack(">dd", run["fun"], run["error"]).hex()
    if run["x"] is not None:
        exact += f" point={_as_text(run['x'].astype('>f8').tobytes())}"
    if run["curve"] is not None:
        exact += f" steps={_as_text(zlib.compress(run['curve'].T.astype('>f8').tobytes()))}"
    exact += f" trace={run['trace']}"
    cells["exact"] = f"{exact} check={_checksum(cells['settings'] + ' ' + exact)}"
    return {name: cells[name] for name in HEADER}


def _from_cells(cells: dict[str, str], pieces: dict[str, str]) -> Run:
    fix = "Undo the edit, or delete the row and its run will be done again."
    run: Run = {name: unprotect(cells[name]) for name in ("method", "problem")}
    for name in ("format", "dim", "run", "seed", "nfev", "nit"):
        digits = re.fullmatch(r"(\d+)([.,]00?)?", cells[name])
        if digits is None:
            raise ValueError(f"{name} is {cells[name]!r}, not a plain integer. {fix}")
        run[name] = int(digits[1])
    if run["format"] > FORMAT:
        raise ValueError(f"it has format {run['format']}, not {FORMAT}. Update bwo-teach.")

    exact = cells["exact"]
    if in_pieces := re.search(r" pieces=(\S+)", exact):
        exact = "".join(pieces.get(name, "") for name in in_pieces[1].split("-"))
    checked, _, check = exact.partition(" check=")
    run["settings"] = dict(re.findall(r"(\w+)=(\S+)", cells["settings"]))
    is_changed = run["format"] > 1 and check != _checksum(f"{cells['settings']} {checked}")
    if is_changed or not (
        run["method"] and run["problem"] and set(_SCOPES) <= set(run["settings"])
    ):
        raise ValueError(f"its labels, settings or exact cell have been changed. {fix}")

    # A spreadsheet rounds the numbers that it saves, so they are read from the `exact` text.
    run["fun"], run["error"] = struct.unpack(">dd", bytes.fromhex(exact[1:33]))
    parts = dict(re.findall(r"(\w+)=(\S+)", exact))
    run["x"] = _numbers(_as_bytes(parts["point"])) if "point" in parts else None
    run["curve"] = None
    if "steps" in parts:
        run["curve"] = _numbers(zlib.decompress(_as_bytes(parts["steps"]))).reshape(2, -1).T
    elif "curve" in parts:  # formats 2 and 3
        run["curve"] = _numbers(_as_bytes(parts["curve"])).reshape(-1, 2)
    run["trace"] = parts.get("trace") if run["format"] >= 4 else None
    return run | {"as_stored": {name: cells[name] for name in HEADER} | {"exact": exact}}


def _as_text(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def _as_bytes(text: str) -> bytes:
    return base64.urlsafe_b64decode(text + "==")


def _numbers(data: bytes) -> ndarray:
    return np.frombuffer(data, dtype=">f8").astype(float)


def _checksum(text: str) -> str:
    return f"{zlib.crc32(text.encode()):08x}"


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Refuse to go on if another experiment has this file. Warn if the disk cannot tell."""
    from filelock import FileLock, Timeout

    if path.is_dir():
        raise ValueError(f"path={str(path)!r} is a folder. Name a file, such as 'runs.csv'.")
    real = path.resolve()
    real.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(real.with_name(f".{real.name}.lock"), timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise ValueError(
            f"Another experiment is writing to {path}. Wait for it, stop it, or use another path. "
            "On a shared disk, a lock can remain after an experiment was killed. If you are sure "
            f"that no experiment is running on any computer, delete {lock.lock_file}"
        ) from None
    except (NotImplementedError, OSError) as error:
        if getattr(error, "errno", None) not in (errno.EACCES, errno.EROFS):  # no one can write
            warn(f"{path} cannot be locked ({error}). Run one experiment on it at a time.")
    try:
        yield
    finally:
        lock.release()
