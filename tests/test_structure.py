"""The helpers, the checks and the grader keep to their own places."""

import ast
from importlib import import_module

import pytest
from refresh import LESSONS, ROOT


def imports_in(pattern):
    """Yield each file, with each module and name that it imports by an absolute path."""
    for path in ROOT.glob(pattern):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from ((path.name, alias.name, None) for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                yield from ((path.name, node.module, alias.name) for alias in node.names)


@pytest.mark.parametrize("pattern", ["bwo_grader/**/*.py", "notebooks/[ct]*/*.py"])
def test_only_public_names_of_the_helpers_are_imported(pattern):
    used = [(m, name) for _, m, name in imports_in(pattern) if m.startswith("bwo_teach") and name]
    private = [
        (m, name) for m, name in used if name not in getattr(import_module(m), "__all__", [])
    ]
    assert used and not private


def test_only_the_entry_point_imports_the_grader():
    found = imports_in("bwo_teach/**/*.py")
    assert {file for file, module, _ in found if module.startswith("bwo_grader")} == {"cli.py"}


def test_each_file_of_checks_bears_the_name_of_a_lesson():
    files = {path.stem for path in ROOT.glob("notebooks/checks/*.py")}
    assert files and files <= {path.stem for path in LESSONS}
