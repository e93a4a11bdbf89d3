"""Choose the part of each lesson's own code that the page runs, by trying it with NumPy alone.

A cell runs from its top, up to the first statement that draws, fails or takes long. Of the rest,
only the imports and the definitions run. The learner's cells are not tried, so nothing that is
chosen depends on them. Length is counted in calls, so that a busy machine makes the same choice.

``assets.py`` runs this file in a process of its own: ``python trial.py FOLDER LESSON ...``.
The folder holds what the page will have, and gets a plan for each lesson in ``in_page/plans``.
"""

import ast
import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

MOST_CALLS = 20_000  # in one statement. That is a few milliseconds.


def as_in_the_page(folder: Path) -> None:
    """From now on, import only from Python's own library, from NumPy and from this folder."""
    allowed = {*sys.stdlib_module_names, "numpy", *(path.name for path in folder.iterdir())}

    class Refuser:
        def find_spec(self, name: str, path: Any = None, target: Any = None) -> None:
            if name.partition(".")[0] not in allowed and not name.startswith("_sysconfigdata"):
                raise ModuleNotFoundError(name=name)

    sys.meta_path.insert(0, Refuser())
    sys.path.insert(0, str(folder))


class TakesLong(BaseException):
    """No ``except Exception`` in a lesson can catch this."""


@contextmanager
def _counted() -> Iterator[None]:
    calls = imports = 0

    def count(frame: FrameType, event: str, _: Any) -> None:
        nonlocal calls, imports
        if frame.f_code.co_name == "_find_and_load":  # an import must not be broken off
            imports += {"call": 1, "return": -1}.get(event, 0)
        elif not imports and event.endswith("call") and (calls := calls + 1) > MOST_CALLS:
            raise TakesLong

    sys.setprofile(count)
    try:
        yield
    finally:
        sys.setprofile(None)


def _statements_of(source: str) -> Iterator[ast.stmt]:
    """Leave out the assertions, and import each name alone, since some names need pandas."""
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.ImportFrom):
            for name in statement.names:
                yield ast.copy_location(ast.ImportFrom(statement.module, [name], 0), statement)
        elif not isinstance(statement, ast.Assert):
            yield statement


def _only_defines(statement: ast.stmt) -> bool:
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return not any("viz." in ast.unparse(each) for each in statement.decorator_list)
    is_import = isinstance(statement, ast.Import | ast.ImportFrom)
    return is_import or ast.unparse(statement).startswith("ex.load(")


def part_of(source: str, scope: dict[str, Any], may_run: bool) -> dict[str, Any]:
    """Try a cell. Return its code with the other lines blank, and the names that they would set."""
    from in_page.displays import figures

    from bwo_teach.exercises.dependencies import changes, writes

    lines, left_out = source.split("\n"), dict[str, str]()
    kept = [""] * len(lines)
    for statement in _statements_of(source):
        code, defines = compile(ast.Module([statement], []), "", "exec"), _only_defines(statement)
        has_run, package = False, ""
        try:
            if defines:
                exec(code, scope)
            elif may_run:
                with _counted():
                    exec(code, scope)
            has_run = (defines or may_run) and not figures
        except (Exception, TakesLong) as error:
            package = str(error.name) if defines and isinstance(error, ImportError) else ""
        figures.clear()
        if has_run and isinstance(statement, ast.ImportFrom):
            line = statement.lineno - 1
            kept[line] = f"{kept[line]}; {ast.unparse(statement)}".removeprefix("; ")
        elif has_run:
            first = min(n.lineno for n in [statement, *getattr(statement, "decorator_list", [])])
            kept[first - 1 : statement.end_lineno] = lines[first - 1 : statement.end_lineno]
        else:
            modules = {name for name, value in scope.items() if isinstance(value, ModuleType)}
            lost = changes(statement, modules) & (scope.keys() | writes(statement))
            left_out |= dict.fromkeys(lost, package)
            may_run = may_run and defines
    for name in left_out:
        scope.pop(name, None)
    return {"code": "\n".join(kept), "left_out": left_out}


def write_plans(folder: Path, lessons: list[Path]) -> None:
    as_in_the_page(folder)
    from in_page import prepare
    from in_page.lesson import RUN_IN_PAGE, Cell, Lesson
    from in_page.reports import page

    prepare(lambda message: None, "", "")
    (plans := folder / "in_page" / "plans").mkdir()
    for path in lessons:
        cells = [Cell.of(c) for c in json.loads(path.read_bytes())["cells"] if "outputs" in c]
        scope, plan = Lesson({}).scope, {}
        for cell in (cell for cell in cells if cell.is_the_lessons):
            with page.not_listening():
                plan[cell.id] = part_of(cell.source, scope, RUN_IN_PAGE not in cell.tags)
        (plans / f"{path.stem}.json").write_text(json.dumps(plan, sort_keys=True), encoding="utf-8")


if __name__ == "__main__":
    write_plans(Path(sys.argv[1]), list(map(Path, sys.argv[2:])))
