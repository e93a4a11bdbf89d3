"""Tie a passed check to the code that it judged.

A cell that is edited and saved, but not run, keeps its old "Correct". So a passed check also leaves
an empty output, whose metadata hold a fingerprint of the code. The notebook saves it, unseen.
"""

import ast
import hashlib
import sys
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from .dependencies import changes, linked, parse, reads, writes

KEY = "bwo_teach_passed"


def notebook_shell() -> Any:
    """Return the shell that runs a notebook's cells, or None outside a notebook."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return shell if hasattr(shell, "kernel") else None


def leave_tick(name: str) -> None:
    """Record that the running cell has passed this exercise."""
    if shell := notebook_shell():
        tick = {name: fingerprint(shell.history_manager.input_hist_raw)}
        shell.display_pub.publish({"text/plain": ""}, {KEY: tick})


def fingerprint(cells: Sequence[str]) -> str:
    """Return a code for the last cell, together with the earlier cells whose names it uses.

    The cells are those that a kernel has run, or those of a saved notebook. Comments, spacing and
    unused imports do not count.
    """

    def needs(place: int) -> Iterator[int]:
        for statement in statements(cells[place]):
            # A function looks a name up when it is called, and so finds the latest value.
            end = len(cells) if isinstance(statement, ast.FunctionDef) else place + 1
            for name in reads(statement):
                yield from _cells_that_set(name, cells[:end])

    used = [statements(cells[place]) for place in linked([len(cells) - 1], needs)]
    names = {name for cell in used for statement in cell for name in reads(statement)}

    def counts(statement: ast.stmt) -> bool:
        is_import = isinstance(statement, ast.Import | ast.ImportFrom)
        return not is_import or bool(writes(statement) & {"*", *names})

    code = {tuple(map(ast.unparse, filter(counts, cell))) for cell in used}
    return hashlib.sha256(repr(sorted(code)).encode()).hexdigest()[:16]


def _cells_that_set(name: str, cells: Sequence[str]) -> list[int]:
    """Return the last cell that gives ``name`` a value, and later cells that change that value."""
    found = []
    for place in reversed(range(len(cells))):
        for statement in statements(cells[place]) if name in cells[place] else []:
            if name in changes(statement, {"np", "op", "bt", "ex", "viz"}):
                found.append(place)
                if not _updates(statement, name):
                    return found
    return found


def _updates(statement: ast.stmt, name: str) -> bool:
    """Say whether a statement builds on the old value, as ``k[0] = 1`` and ``k += 1`` do."""
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return False
    return isinstance(statement, ast.AugAssign) or name in reads(statement)


@cache
def statements(cell: str) -> list[ast.stmt]:
    """Return a cell's statements. A cell with a syntax error has none."""
    try:
        return parse(cell)
    except (SyntaxError, ValueError):
        return []
