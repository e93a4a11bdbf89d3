"""The steps that take the marker's own cells out of feedback, and keep the comments as typed.

The settings in every folder of grades name these classes by their paths.
"""

import html
from typing import Any

from nbgrader.preprocessors import NbGraderPreprocessor

MARKERS_OWN = "marker-"  # how the id of each cell that only the marker sees begins


class ClearMarkersCells(NbGraderPreprocessor):
    """Drops the key and the guidance, and the tracebacks that would quote hidden tests."""

    def preprocess(self, nb: Any, resources: Any) -> Any:
        nb.cells = [cell for cell in nb.cells if not cell.id.startswith(MARKERS_OWN)]
        for out in (out for cell in nb.cells for out in cell.get("outputs", [])):
            if out.output_type == "error":
                out.traceback = [f"{out.ename}: {out.evalue}"]
        return nb, resources


class CommentsAsText(NbGraderPreprocessor):
    """nbgrader shows a comment as Markdown, which would take the stars out of ``d**2``."""

    def preprocess(self, nb: Any, resources: Any) -> Any:
        for marking in (cell.metadata.get("nbgrader", {}) for cell in nb.cells):
            if text := (marking.get("comment") or "").strip():
                safe = html.escape(text, quote=False).replace("$", "&#36;")
                marking["comment"] = f'\n\n<pre style="white-space: pre-wrap">{safe}</pre>'
        return nb, resources
