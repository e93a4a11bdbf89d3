"""Run a cell as a notebook would, after the cells above it, all in one namespace.

The learner's code is never analysed: each editor runs whole. Of the lesson's own cells, the page
runs the part that ``website/trial.py`` chose when the site was built.
"""

import ast
import linecache
import re
import sys
from types import ModuleType
from typing import Any, NamedTuple

from .reports import explain, page

CHECK = re.compile(r'\nex\.check\("(\w+)", (\w+)\)$')
RUN_IN_PAGE = "run-in-page"  # the tag of a long cell that an experiment or a film needs


class Cell(NamedTuple):
    """A code cell. An answer has the ``name`` of its exercise, and the ``variable`` it checks."""

    id: str
    source: str
    tags: list[str]
    name: str = ""
    variable: str = ""

    @classmethod
    def of(cls, cell: dict[str, Any]) -> "Cell":
        source, tags = "".join(cell["source"]), cell["metadata"].get("tags", [])
        if "experiment" not in tags and (check := CHECK.search(source)):
            return cls(cell["id"], source[: check.start()], tags, check[1], check[2])
        return cls(cell["id"], source, tags)

    @property
    def is_the_lessons(self) -> bool:
        return not self.name and "experiment" not in self.tags

    @property
    def file(self) -> str:
        """The name by which Python knows this code. A message quotes what is in the brackets."""
        if self.is_the_lessons:
            return f"[the lesson's code]{self.id}"
        title = f"your code for {self.variable}" if self.name else "your experiment"
        return f"[{title}]{self.id}"


class Lesson:
    """A lesson's variables, and a record of the cells that have run.

    ``plan`` gives each of the lesson's own cells, by its id, the ``code`` that the page runs, and
    the names that are ``left_out``, each with the package that it is from, or "".
    """

    def __init__(self, plan: dict[str, Any]) -> None:
        self.plan = plan
        sys.modules["__main__"] = ModuleType("__main__")
        self.scope = vars(sys.modules["__main__"])
        self.ran: dict[str, str] = {}  # each cell's text when it ran, by its id
        self.left_out: dict[str, str] = {}
        self.faults: dict[str, str] = {}  # the errors of the cells above, by their ids

    def catch_up(self, above: list[Cell], with_long_cells: bool) -> None:
        """Run each cell that is new or has changed, apart from the experiments."""
        for cell in above:
            if "experiment" in cell.tags or self.ran.get(cell.id) == cell.source:
                continue
            self.faults.pop(cell.id, None)
            try:
                if with_long_cells and RUN_IN_PAGE in cell.tags:
                    self.run(cell)
                else:
                    with page.not_listening():
                        self.run(cell) if cell.name else self._run_the_planned_part(cell)
            except BaseException as error:  # as in a notebook, the cells below can still run
                self.faults[cell.id] = _fault(cell, error)
            if cell.name:  # so that the lesson takes a broken answer for a blank one
                self.scope.setdefault(cell.variable, None)

    def run(self, cell: Cell, code: str | None = None) -> Any:
        """Run a cell, and return the value of its last line if that line is an expression."""
        self.ran[cell.id] = cell.source
        lines = cell.source.splitlines(keepends=True)
        linecache.cache[cell.file] = len(cell.source), None, lines, cell.file  # for tracebacks
        tree = ast.parse(cell.source if code is None else code, cell.file)
        match tree.body:
            case [*before, ast.Expr(value=last)]:
                exec(compile(ast.Module(before, []), cell.file, "exec"), self.scope)
                return eval(compile(ast.Expression(last), cell.file, "eval"), self.scope)
        return exec(compile(tree, cell.file, "exec"), self.scope)

    def _run_the_planned_part(self, cell: Cell) -> None:
        part = self.plan[cell.id]
        self.left_out |= part["left_out"]
        try:
            self.run(cell, part["code"])
        finally:
            for name in part["left_out"]:  # a half-made value must not pass for the notebook's
                self.scope.pop(name, None)


def _fault(cell: Cell, error: BaseException) -> str:
    if isinstance(error, SyntaxError):
        return f"{cell.variable} has a syntax error in line {error.lineno}."
    whose = f"Your code for {cell.variable}" if cell.name else "A cell of the lesson"
    return f"{whose} did not run to its end. {explain(error)}"
