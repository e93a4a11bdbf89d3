"""Run one cell of a lesson, after only those earlier statements that the cell needs.

A lesson is never run whole, so NumPy alone is enough. Each of the learner's earlier cells has its
own namespace, so that a scratch line in an answer cannot replace one of the lesson's variables.
"""

import ast
import builtins
import linecache
import re
from collections.abc import Callable, Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from bwo_teach.exercises.assemble import changes, needed_by, reads, writes

CHECK = re.compile(r'\nex\.check\("(\w+)", (\w+)\)$')
IN_VIEW, OF_THE_LESSON = "[this code]", "[the lesson's code]"  # names of files, for messages

Scope = dict[str, Any]


@dataclass(eq=False)
class LearnersCell:
    """An answer or an experiment. Only an answer has a ``variable``, which its check looks at."""

    name: str
    variable: str | None
    source: str
    syntax_error: SyntaxError | None = None
    scope: Scope = field(default_factory=dict)
    done: list[ast.stmt] = field(default_factory=list)

    @property
    def title(self) -> str:
        return self.variable or "your earlier experiment"


@dataclass(eq=False)
class Step:
    """One statement of the lesson, or all that sets one name in a learner's cell."""

    reads: set[str]
    changes: set[str]
    replaces: set[str]  # the names whose earlier values no longer matter after this step
    run: Callable[[Scope], None]
    owner: LearnersCell | None = None


class Lesson:
    """A notebook, seen from the cell at ``place``."""

    def __init__(self, notebook: dict[str, Any], stem: str, place: int) -> None:
        cells = [cell for cell in notebook["cells"][:place] if cell["cell_type"] == "code"]
        parts = [as_learners(cell, stem) or _parse(cell["source"]) for cell in cells]
        self.reserved = set(dir(builtins))  # the names that a learner's cell cannot pass on
        for part in parts:
            if isinstance(part, LearnersCell):
                self.reserved.add(part.variable or "")
            else:
                self.reserved.update(*map(writes, part))

        self.steps: list[Step] = []
        for cell, part in zip(cells, parts, strict=True):
            if isinstance(part, LearnersCell):
                self.steps += self._learners_steps(part)
            else:
                self.steps += [_lessons_step(statement, cell["id"]) for statement in part]
                _remember(f"{OF_THE_LESSON}{cell['id']}", cell["source"])

        cell = notebook["cells"][place]
        self.own = as_learners(cell, stem)
        source, self.file = cell["source"], f"{OF_THE_LESSON}{cell['id']}"
        if self.own:
            source, self.file = self.own.source, IN_VIEW
        _remember(self.file, source)
        self.statements = _parse(source, self.file)
        self.needed = _steps_for(free_names(self.statements) | {"ex.load"}, self.steps)
        self.used = list(dict.fromkeys(step.owner for step in self.needed if step.owner))
        self.scope: Scope = {"__name__": "__main__"}

    def run_what_is_needed(self) -> None:
        for step in self.needed:
            step.run(self.scope)

    def run_the_cell(self) -> Any:
        """Return the value of the cell's last line, if that line is an expression."""
        match self.statements:
            case [*before, ast.Expr(value=last)]:
                _execute(before, self.file, self.scope)
                return eval(compile(ast.Expression(last), self.file, "eval"), self.scope)
        return _execute(self.statements, self.file, self.scope)

    def _learners_steps(self, cell: LearnersCell) -> list[Step]:
        file = f"[your code for {cell.variable}]" if cell.variable else f"[{cell.title}]"
        _remember(file, cell.source)
        try:
            statements = _parse(cell.source, file)
            names = set[str]().union(*map(writes, statements))
        except SyntaxError as error:  # each name that the cell would set is then None
            statements, cell.syntax_error = [], error
            names = set(re.findall(r"^(?:def )?(\w+) ?[(=]", cell.source, re.MULTILINE))
        names -= self.reserved
        if cell.variable:
            names.add(cell.variable)

        def run(name: str, chosen: list[ast.stmt], scope: Scope) -> None:
            for other, value in scope.items():
                if other != cell.variable:
                    cell.scope.setdefault(other, value)
            new = [statement for statement in chosen if statement not in cell.done]
            cell.done += new
            _execute(new, file, cell.scope)
            scope[name] = cell.scope.get(name)

        steps = []
        for name in sorted(names):
            chosen = needed_by({name}, statements, [])
            steps.append(Step(free_names(chosen), {name}, {name}, partial(run, name, chosen), cell))
        return steps


def as_learners(cell: dict[str, Any], stem: str) -> LearnersCell | None:
    """Return the cell as an answer or an experiment, or None if it is the lesson's own code."""
    if "experiment" in cell["metadata"].get("tags", []):
        return LearnersCell(f"{stem.partition('_')[0]}_{cell['id']}", None, cell["source"])
    if check := CHECK.search(cell["source"]):
        return LearnersCell(check[1], check[2], cell["source"][: check.start()])
    return None


def _lessons_step(statement: ast.stmt, cell_id: str) -> Step:
    changed = changes(statement, {"np", "op", "viz", "ex", "bt"})
    if ast.unparse(statement).startswith("ex.load("):  # every task needs an instructor's checks
        changed = {"ex.load"}
    is_certain = not isinstance(statement, ast.Expr | ast.For | ast.While | ast.If)
    run = partial(_execute, [statement], f"{OF_THE_LESSON}{cell_id}")
    return Step(free_names([statement]), changed, changed if is_certain else set(), run)


def _steps_for(names: set[str], steps: list[Step]) -> list[Step]:
    """Go back through the steps, and take each one that changes a name that is still wanted."""
    wanted, chosen = set(names), []
    for step in reversed(steps):
        if step.changes & wanted:
            chosen.append(step)
            wanted = (wanted - step.replaces) | step.reads
    if not wanted <= names:  # a function may use a name that is set only below it
        return _steps_for(names | wanted, steps)
    return chosen[::-1]


class _AsGenerators(ast.NodeTransformer):
    def visit_ListComp(self, node: Any) -> ast.expr:
        self.generic_visit(node)
        item = ast.Tuple([node.key, node.value]) if isinstance(node, ast.DictComp) else node.elt
        return ast.GeneratorExp(item, node.generators)

    visit_SetComp = visit_DictComp = visit_ListComp


def _reads(statement: ast.stmt) -> set[str]:
    """Since Python 3.12, a comprehension's variable looks like a global. A generator's does not."""
    return reads(_AsGenerators().visit(deepcopy(statement)))


def free_names(statements: list[ast.stmt]) -> set[str]:
    """Return the names that these statements read before they set them."""
    free, bound = set[str](), set[str]()
    set_anywhere = set[str]().union(*map(writes, statements))

    def visit(block: list[ast.stmt]) -> None:
        for statement in block:
            match statement:
                case ast.For(target=target, iter=items):
                    visit([ast.Expr(items)])
                    bound.update(writes(target))
                    visit(statement.body + statement.orelse)
                case ast.If(test=test) | ast.While(test=test):
                    visit([ast.Expr(test), *statement.body, *statement.orelse])
                case ast.FunctionDef(decorator_list=decorators, args=args):
                    defaults = [value for value in args.defaults + args.kw_defaults if value]
                    visit([ast.Expr(value) for value in decorators + defaults])
                    free.update(_reads(statement) - set_anywhere)  # its body runs later
                case ast.AugAssign():
                    free.update((_reads(statement) | writes(statement)) - bound)
                case _:
                    free.update(_reads(statement) - bound)
            bound.update(writes(statement))

    visit(statements)
    return free


def _parse(source: str, file: str = OF_THE_LESSON) -> list[ast.stmt]:
    """Give each imported name a statement of its own, since some names cannot be imported here."""
    statements = list[ast.stmt]()
    for statement in ast.parse(source, file).body:
        if isinstance(statement, ast.ImportFrom):
            each = (ast.ImportFrom(statement.module, [name], 0) for name in statement.names)
            statements += [ast.copy_location(one, statement) for one in each]
        else:
            statements.append(statement)
    return statements


def _remember(file: str, source: str) -> None:
    """Let a traceback quote the lines of this code."""
    linecache.cache[file] = len(source), None, source.splitlines(keepends=True), file


def _execute(statements: Iterable[ast.stmt], file: str, scope: Scope) -> None:
    exec(compile(ast.Module(list(statements), []), file, "exec"), scope)
