"""End each lesson's nbval run with tests of its controls, its claims and the right answers.

When BWO_TEACH_STREAM names a stream of random numbers, each lesson runs in full on that stream, and
its file in tests/claims/ measures what its prose says. Stream 0 is the published one. With no
stream, every cell still runs, but each large experiment makes only a few short runs.
"""

import os
from itertools import groupby
from pathlib import Path

import nbformat
import pytest
from lesson_parts import solutions_in
from nbval.plugin import IPyNbCell

TESTS = Path(__file__).with_name("tests")
STREAM = os.environ.get("BWO_TEACH_STREAM")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers already use every core


@pytest.hookimpl(tryfirst=True)  # before the cells are given their workers
def pytest_collection_modifyitems(items):
    extended = []
    for lesson, group in groupby(items, key=lambda item: item.parent):
        cells = list(group)
        if isinstance(cells[0], IPyNbCell):
            cells = with_tests(lesson, cells)
            for cell in cells:  # one worker, and so one kernel, for each lesson
                cell.add_marker(pytest.mark.xdist_group(lesson.path.stem))
        for test in cells:  # so that only one worker starts a file's browser or server
            if {"server", "lab", "show"} & set(getattr(test, "fixturenames", [])):
                test.add_marker(pytest.mark.xdist_group(test.path.stem))
        extended += cells
    items[:] = extended


def with_tests(lesson, cells):
    code = [cell.source for cell in lesson.nb.cells if cell.cell_type == "code"]

    def step(name, module, call):
        source = f"import sys; sys.path.append({str(TESTS)!r})\nimport {module}\n{call}"
        options = {"cell_num": len(code), "options": cells[-1].options}
        cell = nbformat.v4.new_code_cell(source)
        return IPyNbCell.from_parent(lesson, name=name, cell=cell, **options)

    explorers = sum(source.count("@viz.explore") for source in code)
    steps = [
        step("Preparation", "streams", f"streams.prepare({int(STREAM) if STREAM else None})"),
        *cells,
        step("Every control", "sweep", f"sweep.sweep({explorers})"),
    ]
    claims = TESTS / "claims" / f"{lesson.path.stem}.py"
    if STREAM and claims.exists():
        steps.append(step("Its claims", "evidence", claims.read_text("utf-8")))
    if "yours_or_ours" in "".join(code):
        call = f"right_answers.try_right_answers({code!r}, globals())"
        steps.append(step("Right answers", "right_answers", call))
    if solutions := solutions_in(lesson.nb):
        call = f"right_answers.try_solutions({solutions!r}, globals())"
        steps.append(step("Worked solutions", "right_answers", call))
    return steps
