"""``ex.progress`` tells the truth about saved notebooks."""

import copy
import json
import re

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from refresh import LESSONS

from bwo_teach import exercises as ex
from bwo_teach.cli import copy_lessons
from bwo_teach.exercises.saved import Status, read_exercises
from bwo_teach.exercises.ticks import KEY, fingerprint

IMPORTS = "import numpy as np\nfrom bwo_teach import exercises as ex"
HELPER = "def total(low, high):\n    return scale * (low + high)"
ANSWER = (
    "def my_opposite(spiders, low, high):\n    return total(low, high) - spiders\n\n\n"
    'ex.check("opposite", my_opposite)'
)


@pytest.fixture(scope="module")
def ran():
    """A lesson as a real kernel leaves it, with a passed, a tried and a blank exercise."""
    cells = [new_code_cell(code) for code in (IMPORTS, "scale = 1", HELPER, "unrelated = 5")]
    for number, code in enumerate(
        [ANSWER, 'x = 8\nex.check("opposite_point", x)', 'x = ...\nex.check("saved_count", x)'], 1
    ):
        cells += [new_markdown_cell(f"### Exercise {number} · Implement"), new_code_cell(code)]
    return NotebookClient(new_notebook(cells=cells)).execute()


def statuses(notebook, folder):
    nbformat.write(notebook, folder / "06_opposition.ipynb")
    return [exercise.status for exercise in read_exercises(folder / "06_opposition.ipynb")]


def test_passed_tried_and_untouched(ran, tmp_path):
    assert statuses(ran, tmp_path) == [Status.PASSED, Status.TRIED, Status.UNTOUCHED]
    assert ran.cells[5].outputs[0].text.startswith("Correct.")


@pytest.mark.parametrize(
    "old, new, still_counts",
    [
        ("- spiders", "+ spiders", False),
        ("low + high", "high", False),
        ("scale = 1", "scale = 2", False),
        ("- spiders", "- (spiders", False),
        (HELPER, "", False),
        ("unrelated = 5", "def total(low, high):\n    return 0", False),
        ("unrelated = 5", "scale += 1", False),
        ("unrelated = 5", "from math import hypot as total", False),
        ("unrelated = 5", "unrelated = 6", True),
        ("unrelated = 5", "%timeit total(1, 2)", True),
        ("import numpy as np", "import math\nimport numpy as np", True),
        (" - spiders", "-spiders  # Equation 2", True),
    ],
)
def test_a_tick_belongs_to_the_code_that_was_judged(ran, tmp_path, old, new, still_counts):
    edited = copy.deepcopy(ran)
    assert sum(old in cell.source for cell in edited.cells) == 1
    for cell in edited.cells:
        cell.source = cell.source.replace(old, new)
    assert statuses(edited, tmp_path)[0] == (Status.PASSED if still_counts else Status.UNCHECKED)


def test_what_a_kernel_ran_earlier_counts_only_if_the_answer_still_uses_it():
    saved = fingerprint(["scale = 1", HELPER, ANSWER])
    assert fingerprint(["scale = 2", HELPER, ANSWER, "print(", "scale = 1", ANSWER]) == saved
    stale = ["a = 1", "b = a", "a = 2", "check(b)"]
    assert fingerprint(stale) != fingerprint(["a = 2", "b = a", "check(b)"])
    assert fingerprint(["k = [1]", "k[0] += 1", "f(k)"]) != fingerprint(
        ["k = [2]", "k[0] += 1", "f(k)"]
    )


def test_a_verdict_from_an_older_release_or_none_at_all_is_not_guessed(ran, tmp_path):
    older = copy.deepcopy(ran)
    del older.cells[5].outputs[1]
    older.cells[7].outputs = []
    older.cells[9].source = older.cells[9].source.replace("...", "1")
    assert statuses(older, tmp_path) == [Status.UNCHECKED] * 3


def test_cells_that_the_learner_added(ran, tmp_path):
    added = copy.deepcopy(ran)
    added.cells.append(added.cells.pop(2))  # the helper now stands below the answer
    added.cells += [new_code_cell(f'ex.check("{name}", 1)') for name in ("oposite", "opposite")]
    assert statuses(added, tmp_path) == statuses(ran, tmp_path)


def test_a_name_that_a_later_cell_sets_does_not_spoil_a_tick(ran, tmp_path):
    longer = copy.deepcopy(ran)
    longer.cells[1].source = "scale = int(1)"
    longer.cells[5].outputs[1].metadata[KEY]["opposite"] = fingerprint(
        [cell.source for cell in longer.cells[:6] if cell.cell_type == "code"]
    )
    longer.cells.append(new_code_cell("int = 3"))
    assert statuses(longer, tmp_path)[0] == Status.PASSED


@pytest.fixture
def course(tmp_path):
    copy_lessons(tmp_path)
    return tmp_path


def report(folder, capsys):
    before = {path: path.read_bytes() for path in folder.glob("*.*") if path.is_file()}
    ex.progress(folder)
    assert before == {path: path.read_bytes() for path in folder.glob("*.*") if path.is_file()}
    return capsys.readouterr().out


@pytest.mark.parametrize("keep_outputs", [True, False], ids=["as committed", "from the site"])
def test_a_new_course_is_not_begun(course, capsys, keep_outputs):
    for path in [] if keep_outputs else course.glob("*.ipynb"):
        notebook = json.loads(path.read_bytes())
        notebook["cells"] = [cell | {"outputs": []} for cell in notebook["cells"]]
        path.write_text(json.dumps(notebook), encoding="utf-8")
    lines = report(course, capsys).splitlines()
    assert all("begin 00" in line for line in lines[:2])
    assert not any("Exercise " in line or "✓" in line for line in lines[6:])
    assert any("?" in line for line in lines[6:]) != keep_outputs


def test_every_check_of_the_course_is_found():
    for path in LESSONS:
        assert len(read_exercises(path)) == path.read_text("utf-8").count('"ex.check(')


def write_lesson(path, *parts):
    """Write a lesson from headings, and from True or False for a passed or a blank exercise."""
    cells = []
    for number, part in enumerate(parts):
        if isinstance(part, str):
            cells.append(new_markdown_cell(part))
            continue
        code = f'x = {1 if part else "..."}\nex.check("e{number}", x)\nopen("ran", "w")'
        tick = new_output("display_data", metadata={KEY: {f"e{number}": fingerprint([code])}})
        cells += [new_markdown_cell(f"### Exercise {number}"), new_code_cell(code)]
        cells[-1].outputs = [tick] * part
    nbformat.write(new_notebook(cells=cells), path)


def test_where_to_go_on_follows_each_route_and_skips_what_is_optional(course, capsys, monkeypatch):
    monkeypatch.chdir(course)
    write_lesson(course / "00_start_here.ipynb", True, "## 2. More (optional)", False)
    genetic = ["## 1. Aside (optional)", False, "## 2. Core", True, False]
    write_lesson(course / "13_genetic_algorithm.ipynb", *genetic)
    first, second, _, _, _, _, start, *_ = report(course, capsys).splitlines()
    assert "begin 01" in first and "13 genetic algorithm, at Exercise 4" in second
    assert start.split()[-3:] == ["✓", "(○)", "done"]

    write_lesson(course / "01_initialization.ipynb", True, False)
    write_lesson(course / "02_procreation.ipynb", True, True, False)
    assert "02 procreation, at Exercise 2" in report(course, capsys).splitlines()[0]


def test_an_exercise_with_several_parts_leads_to_the_question_of_its_open_part(course, capsys):
    lesson = nbformat.read(path := course / "05_black_widow.ipynb", as_version=4)
    first, second, third, *_ = (i for i, c in enumerate(lesson.cells) if "ex.check(" in c.source)
    for place in (first, second):
        (name,) = re.findall(r'ex\.check\("(\w+)', lesson.cells[place].source)
        code = fingerprint([c.source for c in lesson.cells[: place + 1] if c.cell_type == "code"])
        lesson.cells[place].outputs = [new_output("display_data", metadata={KEY: {name: code}})]
    nbformat.write(lesson, path)
    assert (
        report(course, capsys).splitlines()[0].endswith("Exercise 2 · Implement (family_survivors)")
    )
    assert read_exercises(path)[2].cell_id == lesson.cells[third - 1].id


@pytest.mark.parametrize(
    "content", [b"", b"\xff\xfe", b"[]", b'{"cells": 3}', b'{"cells": [{"cell_type": "code"}]}']
)
def test_a_damaged_or_missing_lesson_is_named_and_the_rest_are_shown(course, capsys, content):
    (course / "02_procreation.ipynb").write_bytes(content)
    (course / "03_cannibalism.ipynb").unlink()
    rows = {line[:2]: line for line in report(course, capsys).splitlines()}
    assert "not a readable" in rows["02"] and "missing" in rows["03"] and "○" in rows["04"]


def test_a_folder_with_no_lessons_is_refused(tmp_path):
    with pytest.raises(FileNotFoundError, match="Give their folder"):
        ex.progress(tmp_path)
