"""Master notebooks, in nbgrader's format, and the students' copies that are made from them."""

from copy import deepcopy
from importlib.util import find_spec
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from .start import add_files

MASTERS = Path(__file__).parent / "masters"


def read_masters(folder: Path | None) -> dict[str, NotebookNode]:
    """Return the master notebooks by name. With no folder, they are the course's own."""
    if not (find_spec("nbgrader") and find_spec("psutil")):
        raise ValueError(
            "Assignments need the 'grading' extra. Run: python -m pip install nbgrader psutil"
        )
    from nbgrader.nbgraderformat import ValidationError
    from nbgrader.preprocessors import CheckCellMetadata

    masters = {}
    for path in sorted((folder or MASTERS).glob("*.ipynb")):
        try:
            master = nbformat.read(path, as_version=4)
            CheckCellMetadata().preprocess(master, {})
            if not any(cell.metadata.get("nbgrader", {}).get("grade") for cell in master.cells):
                raise ValueError("it has no graded cell")
            student_copy(master)
        except (ValueError, RuntimeError, ValidationError) as error:
            reason = error.__context__ or error
            raise ValueError(
                f"{path} is not a usable master ({reason}). Mend it in nbgrader's cell toolbar, "
                "or move it out of that folder."
            ) from None
        masters[path.stem] = master
    if not masters:
        raise ValueError(f"{folder} holds no notebooks. Give --masters the folder of your masters.")
    return masters


def student_copy(master: NotebookNode) -> NotebookNode:
    """Return a master without its solutions, hidden tests and outputs."""
    from nbgrader import preprocessors as steps

    notebook = deepcopy(master)
    for step in (
        steps.LockCells,
        steps.ClearSolutions,
        steps.ClearOutput,
        steps.ClearHiddenTests,
        steps.ClearMarkScheme,
        steps.ComputeChecksums,
    ):
        notebook, _ = step().preprocess(notebook, {})
    return notebook


def release(folder: Path, masters: Path | None) -> list[str]:
    """Write the students' copies to ``folder``, and return a report. No file is replaced."""
    copies = {f"{name}.ipynb": student_copy(nb) for name, nb in read_masters(masters).items()}
    return add_files(folder, {name: nbformat.writes(nb).encode() for name, nb in copies.items()})
