"""MBWO assembled from the operators that a learner wrote, and saved, in the lessons."""

import ast
import io
import json
import os
import symtable
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import operators
from ..arguments import name_of
from ..black_widow import MBWO, BlackWidow
from .feedback import Outcome, judge

_PARTS = {  # exercise: its lesson, and the field of BlackWidow that it fills
    "initialize": ("01_initialization", "initialize"),
    "count_maters": ("02_procreation", "count_maters"),
    "pair_up": ("02_procreation", "pair_up"),
    "procreate": ("02_procreation", "procreate"),
    "cannibalize": ("03_cannibalism", "cannibalize"),
    "select": ("03_cannibalism", "select"),
    "swap": ("04_mutation", "mutate"),
    "opposite": ("06_opposition", "opposite"),
    "save_father": ("07_saving_the_father", "father_lives"),
    "adaptive_rates": ("08_adaptive_rates", "rates"),
}


def my_mbwo(variables: Mapping[str, Any], folder: str | os.PathLike[str] = ".") -> BlackWidow:
    """Return MBWO made of your own operators, and print where each one came from.

    Each operator is the function ``my_NAME`` of this notebook (pass ``globals()``). If this
    notebook has no such function, the operator is the last ``my_NAME`` in its own lesson, as saved
    in ``folder``. If your function fails its check, the package's operator is used, and the printed
    list gives the reason.

    Only the name counts: it does not matter which function ``ex.check`` was given. A saved
    statement is run only if ``my_NAME`` needs it. No notebook is changed.
    """
    parts = {}
    for name, (lesson, field) in _PARTS.items():
        notebook = Path(folder).expanduser() / f"{lesson}.ipynb"
        try:
            parts[field], whose = _own_operator(name, variables, notebook)
        except NoAnswer as reason:
            whose = f"the package's ({reason})"
        print(f"lesson {lesson[:2]}  {name:<15} {whose}")
    return replace(MBWO, **parts)


def _own_operator(name: str, variables: Mapping[str, Any], notebook: Path) -> tuple[Any, str]:
    """Return the learner's right answer and where it is from, or raise ``NoAnswer``."""
    variable = f"my_{name}"
    if variable in variables:
        answer, place = variables[variable], "as last run in this notebook"
    else:
        answer, place = saved_function(notebook, variable), f"as saved in {notebook.name}"

    verdict = judge(name, answer)
    if verdict.outcome is Outcome.BLANK:
        raise NoAnswer(f"{variable} is not attempted yet, {place}")
    if verdict.outcome is not Outcome.CORRECT:
        raise NoAnswer(f"{variable} fails its check, {place}: {verdict.fault}")
    if answer is getattr(MBWO, _PARTS[name][1]) or name_of(answer) == f"our_{name}":
        raise NoAnswer(f"{variable} is only another name for {name_of(answer)}, {place}")
    return answer, f"YOURS: {variable}, {place}"


class NoAnswer(Exception):
    """Why a saved notebook gives no function."""


def saved_function(notebook: Path, name: str) -> Any:
    """Return what the notebook last assigns to ``name``, or raise ``NoAnswer``."""
    statements, broken_cells = [], []
    for source in _code_cells(notebook):
        try:
            statements += _parse(source)
        except SyntaxError:
            broken_cells.append(source)

    # The function's helpers are taken as they were when it was last defined or checked.
    end = 0
    for place, statement in enumerate(statements, start=1):
        is_its_check = ast.unparse(statement).startswith("ex.check(") and name in reads(statement)
        if is_its_check or name in writes(statement):
            end = place
    chosen = needed_by({name}, statements[:end], statements[end:])

    needed_names = {name}.union(*map(reads, chosen))
    if any(f"def {one}(" in source for one in needed_names for source in broken_cells):
        raise NoAnswer(f"a cell that {name} needs, as saved in {notebook.name}, has a syntax error")
    scope = _run(chosen, notebook)
    if name not in scope:
        raise NoAnswer(f"{notebook.name}, as saved, has no function named {name}")
    return scope[name]


def _code_cells(notebook: Path) -> list[str]:
    try:
        cells = json.loads(notebook.read_bytes())["cells"]
        return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]
    except FileNotFoundError:
        raise NoAnswer(f"there is no {notebook.name} in this folder") from None
    except (OSError, ValueError, KeyError, TypeError):
        raise NoAnswer(f"{notebook.name} is not a readable notebook") from None


def _run(statements: list[ast.stmt], notebook: Path) -> dict[str, Any]:
    scope: dict[str, Any] = {"np": np, "op": operators, "__name__": notebook.stem}
    for code in map(ast.unparse, statements):
        try:
            with redirect_stdout(io.StringIO()):
                exec(code, scope)
        except Exception as error:
            line = code.splitlines()[0]
            raise NoAnswer(f"in {notebook.name}, `{line:.50}` raised {error!r:.80}") from None
    return scope


def _parse(source: str) -> list[ast.stmt]:
    try:
        from IPython.core.inputtransformer2 import TransformerManager
    except ImportError:  # then no cell holds IPython's own syntax
        return ast.parse(source).body

    if source.startswith(("%%time\n", "%%capture")):  # these run their cell as usual
        source = source.partition("\n")[2]
    source = "\n".join(line.removeprefix("%time ") for line in source.splitlines())
    return ast.parse(TransformerManager().transform_cell(source)).body


def needed_by(names: set[str], before: list[ast.stmt], after: list[ast.stmt]) -> list[ast.stmt]:
    """Return the statements that must run to set these names, in their order.

    A statement in ``after`` counts only if no statement in ``before`` sets the same name.
    """
    statements = before + after
    imports = [one for one in statements if isinstance(one, ast.Import | ast.ImportFrom)]
    modules = {"np", "op"}.union(*map(writes, imports))
    set_before = set().union(*map(writes, before))
    gives = [changes(one, modules) for one in before]
    gives += [changes(one, modules) - set_before for one in after]
    takes = list(map(reads, statements))
    return [statements[i] for i in linked(names | {"*"}, gives, takes)]  # import * sets any name


def linked(names: set[str], gives: list[set[str]], takes: list[set[str]]) -> list[int]:
    """Return the places that give these names, then those that give what they take, and so on."""
    places = [place for place, given in enumerate(gives) if given & names]
    more = names.union(*(takes[place] for place in places))
    return places if more == names else linked(more, gives, takes)


def changes(statement: ast.stmt, modules: set[str]) -> set[str]:
    """Return the names that a statement sets. A call such as ``k.fill(2)`` may change ``k``."""
    match statement:
        case ast.Expr(ast.Call(ast.Attribute(ast.Name(owner)))) if owner not in modules:
            return {owner}
    return writes(statement)


def reads(statement: ast.stmt) -> set[str]:
    """Return the notebook's names that a statement, or a function in it, looks up."""
    try:
        scopes = [symtable.symtable(ast.unparse(statement), "", "exec")]
    except SyntaxError:
        return set()
    for scope in scopes:
        scopes += scope.get_children()
    symbols = (symbol for scope in scopes for symbol in scope.get_symbols())
    # A name that is only counted up, as in `global calls; calls += 1`, is not "referenced".
    used = (s for s in symbols if s.is_global() and (s.is_referenced() or s.is_declared_global()))
    return {symbol.get_name() for symbol in used}


def writes(node: ast.AST) -> set[str]:
    """Return the names that a statement binds, or whose contents it changes."""
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return {name}
        case ast.alias():
            return {node.asname or node.name.partition(".")[0]}
        case ast.Name(id=name, ctx=ast.Store()):
            return {name}
        case ast.Subscript(value=ast.Name(id=name), ctx=ast.Store()):
            return {name}
        case ast.Attribute(value=ast.Name(id=name), ctx=ast.Store()):
            return {name}
        case ast.Attribute(value=ast.Name(id=name), attr="append" | "extend"):  # as in a loop
            return set() if name == "np" else {name}
        case ast.Lambda() | ast.comprehension():
            return set()
    return {name for child in ast.iter_child_nodes(node) for name in writes(child)}
