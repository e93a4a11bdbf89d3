"""Master notebooks, in nbgrader's format, and the data files beside them."""

import re
import warnings
from copy import deepcopy
from pathlib import Path
from typing import Any, NamedTuple
from zlib import crc32

import nbformat
from nbformat import NotebookNode

MASTERS = Path(__file__).parents[1] / "masters"
ID_CELL = "student-id"  # the grade_id of the cell that sets STUDENT_ID
SETUP_CELL = "setup"  # the grade_id of the cell that makes the student's problem from that id
MARKER = "marker-only"  # the tag of a cell that only the marker sees
ID_LINE = re.compile(r"""^STUDENT_ID *= *(?:["'](.*?)["']|(\d+))""", re.MULTILINE)

_HIDDEN_TESTS = re.compile(r"#+ BEGIN HIDDEN.*END HIDDEN TESTS\n?", re.DOTALL)
_LEAST_LIKENESS = 0.45  # a notebook that is less like a master is not a copy of that master
_MEND_IT = "Mend it in nbgrader's Create Assignment panel, or move it out of that folder."


class Master(NamedTuple):
    """An assignment with its solutions. ``data`` gives each file beside it by its relative name."""

    name: str
    notebook: NotebookNode
    data: dict[str, Path]

    def without_marker_cells(self) -> NotebookNode:
        """Return the notebook that nbgrader is given."""
        notebook = deepcopy(self.notebook)
        notebook.cells = [cell for cell in notebook.cells if not is_for_marker(cell)]
        return notebook

    def data_named_in(self, cells: list[NotebookNode]) -> dict[str, Path]:
        """Return those of the files beside the master that these cells name."""
        text = "\n".join(cell.source for cell in cells)
        return {name: path for name, path in self.data.items() if _is_named(name, text)}


def _is_named(file: str, text: str) -> bool:
    """Say whether a notebook's text names this file or its folder, or imports it as a module."""
    path = Path(file)
    patterns = [rf"(?<![\w-]){re.escape(path.name)}\b"]
    if len(path.parts) > 1:
        patterns.append(rf"\b{re.escape(path.parts[0])}[/\"']")
    if path.suffix == ".py":
        patterns.append(rf"(import|from) {re.escape(path.stem)}\b")
    return any(re.search(pattern, text) for pattern in patterns)


def tags(cell: NotebookNode) -> Any:
    """Return a cell's nbgrader metadata."""
    found = cell.metadata.get("nbgrader")
    return found if isinstance(found, dict) else {}


def name_of(cell: NotebookNode) -> str:
    """Return a cell's grade_id, or "" if it has none."""
    return str(tags(cell).get("grade_id", ""))


def is_answer(cell: NotebookNode) -> bool:
    """Say whether the student is asked to fill in this cell, with code or with text."""
    return bool(tags(cell).get("solution"))


def is_written_answer(cell: NotebookNode) -> bool:
    """Say whether the student is asked to fill in this cell with text."""
    return is_answer(cell) and cell.cell_type == "markdown"


def is_graded(cell: NotebookNode) -> bool:
    """Say whether a cell is a test, or an answer that is marked by hand."""
    return bool(tags(cell).get("grade"))


def is_for_marker(cell: NotebookNode) -> bool:
    """Say whether a cell is kept from students."""
    return MARKER in cell.metadata.get("tags", [])


def checksum(cell: NotebookNode) -> str:
    """Return a short code for the text of a cell, as a student sees it."""
    text = _HIDDEN_TESTS.sub("", cell.source).strip()
    return f"{crc32(text.encode()):08x}"


def wordings(cell: NotebookNode) -> set[str]:
    """Return the checksums of a master's cell, as it is now and as earlier releases worded it."""
    return {checksum(cell), *cell.metadata.get("earlier_wordings", [])}


def unusable(master: Master, reason: str) -> ValueError:
    """Return the error for a master that can be read, but cannot be handed out or marked."""
    return ValueError(f"{master.name}.ipynb is not a usable master: {reason}")


def read_masters(folder: Path | None) -> dict[str, Master]:
    """Return the masters by name. With no folder, they are the course's own."""
    folder = folder or MASTERS
    data = _data_files(folder)
    masters = {}
    for path in sorted(folder.glob("*.ipynb")):
        notebook = _read_valid(path)
        _require_essential_cells(path, notebook.cells)
        masters[path.stem] = Master(path.stem, notebook, data)
    if not masters:
        raise ValueError(f"{folder} holds no notebooks. Give --masters the folder of your masters.")
    return masters


def _data_files(folder: Path) -> dict[str, Path]:
    data = {}
    for path in sorted(folder.rglob("*")):
        relative = path.relative_to(folder)
        is_hidden = any(part.startswith((".", "__pycache__")) for part in relative.parts)
        if path.is_file() and path.suffix != ".ipynb" and not is_hidden:
            data[relative.as_posix()] = path
    return data


def _read_valid(path: Path) -> NotebookNode:
    """Read a notebook, and require its metadata to be in nbgrader's current format."""
    from nbgrader import nbgraderformat as schema

    try:
        with warnings.catch_warnings(action="ignore"):
            notebook = nbformat.v4.upgrade(nbformat.read(path, as_version=4))
        schema.MetadataValidator().validate_nb(notebook)
    except schema.SchemaTooOldError:
        fix = f'Back it up, and run: nbgrader update "{path}"'
        raise ValueError(f"{path} is in an older format of nbgrader's. {fix}") from None
    except schema.SchemaTooNewError:
        raise ValueError(f"{path} is in a newer format of nbgrader's. Upgrade nbgrader.") from None
    except (ValueError, AttributeError, schema.ValidationError) as error:
        first_line = str(error).partition("\n")[0]
        raise ValueError(f"{path} is not a usable master ({first_line}). {_MEND_IT}") from None
    return notebook


def _require_essential_cells(path: Path, cells: list[NotebookNode]) -> None:
    if not any(is_graded(cell) or tags(cell).get("task") for cell in cells):
        raise ValueError(f"{path} is not a usable master (it has no graded cell). {_MEND_IT}")
    uses_an_id = any("STUDENT_ID" in cell.source for cell in cells)
    has_id_cell = any(name_of(cell) == ID_CELL and ID_LINE.search(cell.source) for cell in cells)
    if uses_an_id and not has_id_cell:
        raise ValueError(
            f'{path} uses STUDENT_ID, but has no id cell. It needs a cell with STUDENT_ID = "", '
            f"whose nbgrader id is {ID_CELL}. Copy the one in the course's masters."
        )


def assignment_of(notebook: NotebookNode, masters: dict[str, Master]) -> str:
    """Return which assignment a notebook is, judged by its content, or "" if it is none."""
    likeness = {name: _likeness(notebook, master) for name, master in masters.items()}
    closest = max(likeness, key=lambda name: likeness[name])
    return closest if likeness[closest] >= _LEAST_LIKENESS else ""


def _likeness(notebook: NotebookNode, master: Master) -> float:
    """Measure how much of a master is in a notebook.

    The two measures are the fraction of answers and tests whose labels are there, and the fraction
    of the prose that is there. Either measure is enough, and the smaller one breaks ties.
    """
    labels = {name_of(cell) for cell in notebook.cells}
    labels |= {cell.get("id") for cell in notebook.cells}
    texts = {checksum(cell) for cell in notebook.cells}

    tasks, prose = [], []
    for cell in master.notebook.cells:
        if is_answer(cell) or is_graded(cell):
            tasks.append(cell)
        elif cell.cell_type == "markdown":
            prose.append(cell)
    tasks_found = [cell for cell in tasks if name_of(cell) in labels or cell.id in labels]
    prose_found = [cell for cell in prose if wordings(cell) & texts]

    by_label = len(tasks_found) / max(len(tasks), 1)
    by_text = len(prose_found) / max(len(prose), 1)
    return max(by_label, by_text) + 0.1 * min(by_label, by_text)
