"""Which of a lesson's cells its moving figures need. The rest, its long experiments, can wait."""

import ast
from collections.abc import Iterable

from nbformat import NotebookNode

from bwo_teach.exercises.assemble import reads, writes


def moving_figures(lesson: NotebookNode) -> list[int]:
    """Return the places of the cells that show a figure with controls, a player or a hunt."""
    starts = ("@viz.explore(", "viz.play(", "viz.hunt(")
    return [
        place
        for place, cell in enumerate(lesson.cells)
        if cell.cell_type == "code" and any(f"\n{start}" in f"\n{cell.source}" for start in starts)
    ]


def needed_by(lesson: NotebookNode, places: Iterable[int]) -> list[int]:
    """Return these places, and those of the earlier cells that set a name which they read."""
    needed, names = set(places), set[str]()
    for place, cell in reversed(list(enumerate(lesson.cells))):
        body = ast.parse(cell.source).body if cell.cell_type == "code" else []
        written = {name for statement in body for name in writes(statement)}
        if place in needed or written & names:
            needed.add(place)
            names |= {name for statement in body for name in reads(statement)}
            names -= written
    return sorted(needed)
