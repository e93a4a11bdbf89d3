"""Run lessons and store their outputs: ``uv run tools/refresh.py [05 08 ...]``.

A widget or a player is stored as a still picture, so that a lesson reads with no kernel.
"""

import os
import re
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

from bwo_teach.files import add_missing, course_files

ROOT = Path(__file__).resolve().parents[1]
LESSONS = sorted((ROOT / "notebooks").glob("[0-9A-Z]*_*.ipynb"))
_WIDGET = "application/vnd.jupyter.widget-view+json"


def execute(path: Path, cells: list[Any] | None = None) -> Any:
    """Run a lesson, or these cells in its place, and return it with outputs that need no kernel."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = notebook.cells if cells is None else cells
    with tempfile.TemporaryDirectory() as folder:  # a lesson may write files
        files = course_files(path.parent)
        add_missing(Path(folder), {name: file.read_bytes() for name, file in files.items()})
        client = NotebookClient(
            notebook,
            store_widget_state=False,
            record_timing=False,
            coalesce_streams=True,
            resources={"metadata": {"path": folder}},
        )
        client.execute(env=os.environ | {"BWO_TEACH_STORE": "1"})
    for cell in notebook.cells:
        if cell.cell_type == "code":  # what is left of widgets now is progress bars
            cell.outputs = [out for out in cell.outputs if _WIDGET not in out.get("data", {})]
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    return notebook


def refresh(path: Path) -> str:
    """Rewrite one lesson's outputs, and return a line of its measurements."""
    began = time.perf_counter()
    notebook = execute(path)
    seconds = time.perf_counter() - began
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")
    sizes = ", ".join(f"{value:g} {name}" for name, value in measure(notebook).items())
    return f"{path.stem}: {sizes}, {path.stat().st_size / 1e6:.2f} MB, {seconds:.0f} s"


def measure(notebook: Any) -> dict[str, float]:
    """Count figures, exercises, and the lines of the code cells that are not folded."""
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    lines = [len(cell.source.splitlines()) for cell in code if "jupyter" not in cell.metadata]
    return {
        "figures": sum("image/png" in out.get("data", {}) for c in code for out in c.outputs),
        "exercises": len(re.findall(r"^### Exercise", prose, re.MULTILINE)),
        "median cell": statistics.median(lines),
        "longest cell": max(lines),
    }


if __name__ == "__main__":
    chosen = [path for path in LESSONS if path.name.startswith(tuple(sys.argv[1:]) or "")]
    if not chosen:
        sys.exit(f"No lesson starts with {sys.argv[1:]}. Give numbers such as 05, or none for all.")
    for lesson in chosen:
        print(refresh(lesson), flush=True)
