"""MBWO assembled from the operators that a learner wrote, and saved, in the lessons."""

import ast
import io
import json
import os
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import operators
from ..arguments import name_of
from ..black_widow import MBWO, BlackWidow
from .dependencies import changes, linked, parse, reads, writes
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
            statements += parse(source)
        except SyntaxError:
            broken_cells.append(source)

    # The function's helpers are taken as they were when it was last defined or checked.
    end = 0
    for place, statement in enumerate(statements, start=1):
        is_its_check = ast.unparse(statement).startswith("ex.check(") and name in reads(statement)
        if is_its_check or name in writes(statement):
            end = place
    chosen = _needed_by(name, statements, end)

    needed_names = {name}.union(*map(reads, chosen))
    if any(f"def {one}(" in source for one in needed_names for source in broken_cells):
        raise NoAnswer(f"a cell that {name} needs, as saved in {notebook.name}, has a syntax error")
    scope = _run(chosen, notebook)
    if name not in scope:
        raise NoAnswer(f"{notebook.name}, as saved, has no function named {name}")
    return scope[name]


def _needed_by(name: str, statements: list[ast.stmt], end: int) -> list[ast.stmt]:
    """Return the statements that must run to set this name, in their order.

    From the place ``end`` on, a statement counts only if no earlier one sets the same name.
    """
    imports = [one for one in statements if isinstance(one, ast.Import | ast.ImportFrom)]
    modules = {"np", "op"}.union(*map(writes, imports))
    set_before = set().union(*map(writes, statements[:end]))
    gives = [changes(one, modules) for one in statements[:end]]
    gives += [changes(one, modules) - set_before for one in statements[end:]]

    def setters(names: set[str]) -> list[int]:
        return [place for place, given in enumerate(gives) if given & names]

    first = setters({name, "*"})  # import * sets any name
    return [statements[i] for i in linked(first, lambda place: setters(reads(statements[place])))]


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
