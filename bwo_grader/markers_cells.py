"""The step that takes the marker's own cells out of a student's feedback.

The settings in every folder of grades name this class by its path.
"""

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
