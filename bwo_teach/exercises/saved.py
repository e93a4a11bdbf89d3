"""Read from a saved notebook how far each of its exercises has come. None of its code is run."""

import ast
import json
import re
from collections.abc import Iterator
from enum import IntEnum
from pathlib import Path
from typing import Any, NamedTuple

from ..files import LESSONS
from .ticks import KEY, fingerprint, statements

_CHECK = re.compile(r"""^[^#\n]*\bex\.check\(\s*["'](\w+)["']""", re.MULTILINE)


class Status(IntEnum):
    """What a saved cell shows. If several cells check one exercise, the highest status counts."""

    UNTOUCHED = 0
    UNKNOWN = 1  # a find-the-bug cell with no output, which has code even if nobody has touched it
    UNCHECKED = 2  # an answer with no verdict that is known to belong to it
    TRIED = 3
    PASSED = 4


class SavedExercise(NamedTuple):
    """A check, with the heading under which it stands, and the id of the text just above it."""

    heading: str
    name: str
    cell_id: str
    is_optional: bool
    status: Status


def read_exercises(path: Path) -> list[SavedExercise]:
    """Return the exercises of a saved lesson, in their order."""
    cells = json.loads(path.read_bytes())["cells"]
    code = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    checks = [LESSONS / "checks" / f"{path.stem}.py", path.with_suffix(".py")]
    known = "".join(file.read_text("utf-8") for file in checks if file.is_file())
    found: dict[str, SavedExercise] = {}
    for place, (section, heading, cell_id, cell) in enumerate(_code_cells(cells)):
        for name in _CHECK.findall(code[place]):
            is_first = heading not in [exercise.heading for exercise in found.values()]
            if name in found or f'"{name}"' in known or (is_first and "Exercise" in heading):
                status = _status(name, code, place, cell["outputs"], heading)
                is_optional = "(optional)" in section + heading or "Investigate" in heading
                new = SavedExercise(heading, name, cell_id, is_optional, status)
                old = found.get(name, new)
                found[name] = old._replace(status=max(old.status, status))
    return list(found.values())


def _code_cells(cells: list[Any]) -> Iterator[tuple[str, str, str, Any]]:
    """Yield each code cell, after its section, its nearest heading and the id of the text above."""
    section = heading = cell_id = ""
    for cell in cells:
        if cell["cell_type"] == "code":
            yield section, heading, cell_id, cell
        elif cell["cell_type"] == "markdown":
            cell_id = cell.get("id", "")
            for level, words in re.findall(r"^(##+) (.*\S)", "".join(cell["source"]), re.MULTILINE):
                section, heading = words if level == "##" else section, words


def _status(name: str, code: list[str], place: int, outputs: list[Any], heading: str) -> Status:
    """Return the status of the cell ``code[place]``, which has these outputs."""
    ticks = [output.get("metadata", {}).get(KEY, {}).get(name) for output in outputs]
    said = "".join("".join(output.get("text", "")) for output in outputs)
    above, below = code[: place + 1], code[place + 1 :]  # a helper may also stand below
    if any(ticks) and (fingerprint(above) in ticks or fingerprint(below + above) in ticks):
        return Status.PASSED
    if _is_blank(code[place]) or "the bug is still there" in said:
        return Status.UNTOUCHED
    if "Not right yet" in said or any(output["output_type"] == "error" for output in outputs):
        return Status.TRIED
    return Status.UNKNOWN if "Find the bug" in heading and not outputs else Status.UNCHECKED


def _is_blank(cell: str) -> bool:
    """Say whether a cell sets something, and everything that it sets is still just ``...``."""
    answers: list[ast.AST] = []
    for statement in statements(cell):
        if isinstance(statement, ast.FunctionDef):
            answers += statement.body[bool(ast.get_docstring(statement)) :]
        elif isinstance(statement, ast.Assign):
            answers.append(statement.value)
    return {ast.unparse(answer) for answer in answers} == {"..."}
