"""What the site's Python does. It runs in Pyodide, which here has only NumPy.

``tasks`` checks an answer, runs an experiment or makes a film. ``lesson`` runs the cells
above it, ``reports`` talks to the page, and ``displays`` stands in for what would draw.
"""

from .tasks import carry_out, prepare

__all__ = ["carry_out", "prepare"]
