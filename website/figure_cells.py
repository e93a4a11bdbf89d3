"""Which of a lesson's cells its moving figures need. The rest, its long experiments, can wait."""

import ast
from collections.abc import Iterable

from nbformat import NotebookNode

from bwo_teach.exercises.dependencies import linked, reads, writes


def moving_figures(lesson: NotebookNode) -> list[int]:
    """Return the places of the cells that show a figure with controls, a player or a hunt."""
    starts = ("@viz.explore(", "viz.play(", "viz.hunt(")
    return [
        place
        for place, cell in enumerate(lesson.cells)
        if cell.cell_type == "code" and any(f"\n{start}" in f"\n{cell.source}" for start in starts)
    ]


def names_of(source: str) -> tuple[set[str], set[str]]:
    """Return the names that one of our cells sets, and those that it takes from other cells."""
    body = ast.parse(source).body
    sets = set[str]().union(*map(writes, body))
    return sets, set[str]().union(*map(reads, body)) - sets


def needed_by(lesson: NotebookNode, places: Iterable[int]) -> list[int]:
    """Return these places, and those of the cells that set a name which they need.

    In a lesson, a name that another cell reads is set in one cell only.
    """
    names = [names_of(cell.source if cell.cell_type == "code" else "") for cell in lesson.cells]
    return linked(
        places, lambda me: (i for i, (sets, _) in enumerate(names) if sets & names[me][1])
    )
