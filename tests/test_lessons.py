"""The committed notebooks keep to the style guide, and read well with no kernel."""

import ast
import re
from collections import Counter

import nbformat
import pytest
from lesson_parts import parts_of, sittings_of, solutions_in, write_times
from refresh import LESSONS, ROOT, measure

from bwo_teach import exercises as ex
from bwo_teach.exercises.authoring import find
from bwo_teach.exercises.dependencies import reads, writes
from bwo_teach.files import course_files
from contents import up_to_date


@pytest.fixture(params=LESSONS, ids=lambda path: path.stem)
def lesson(request):
    return nbformat.read(request.param, as_version=4)


def test_shape(lesson):
    size = measure(lesson)
    assert size["median cell"] <= 8 and size["longest cell"] <= 25
    assert len(nbformat.writes(lesson)) < 1.5e6
    for words in ("Goals", "You need", "Time"):
        assert words in lesson.cells[0].source, f"The first cell must contain {words!r}."
    for words in ("## Recap", "Further reading"):
        assert words in lesson.cells[-1].source, f"The last cell must contain {words!r}."


def test_drawing_is_folded_and_our_version_comes_after_the_learners(lesson):
    seen = ""
    for cell in (cell for cell in lesson.cells if cell.cell_type == "code"):
        if re.search(r"^(@viz.explore|def our_)|viz.panels", cell.source, re.M):
            assert cell.metadata.jupyter.source_hidden and cell.source.startswith("# ")
        assert all(f"def my_{name}(" in seen for name in re.findall(r"def our_(\w+)", cell.source))
        seen += cell.source


def test_a_fold_that_only_draws_runs_no_search(lesson):
    for cell in lesson.cells:
        if cell.source.startswith("# This cell only draws"):
            assert not re.search(r"minimize|compare\(|yours_or_ours", cell.source), cell.source


def test_no_cell_can_show_an_old_result_of_the_learners_code(lesson):
    """The cell that takes the learner's function also shows the result. No other cell reads it."""
    cells = [ast.parse(cell.source).body for cell in lesson.cells if cell.cell_type == "code"]
    bound = [{name for statement in cell for name in writes(statement)} for cell in cells]
    read = [{name for statement in cell for name in reads(statement)} for cell in cells]
    from_other_cells = set().union(*map(set.difference, read, bound))
    for statement in (statement for cell in cells for statement in cell):
        if "yours_or_ours" in ast.unparse(statement) and not isinstance(statement, ast.FunctionDef):
            assert not writes(statement) & from_other_cells


def test_no_letter_is_the_usual_answer_to_a_prediction():
    prose = "".join(path.read_text("utf-8") for path in LESSONS)
    right = Counter(re.findall(r'I said \((\w)\)</summary>\\n",\s+"\\n",\s+"Yes', prose))
    assert len(right) == 3 and max(right.values()) <= 0.45 * right.total()


def test_each_prediction_is_followed_by_its_figure_and_a_reply_to_each_choice(lesson):
    """The style sheet that holds a figure back relies on this order of cells."""
    for place, cell in enumerate(lesson.cells):
        if "**Predict:**" in cell.source:
            figure, replies = lesson.cells[place + 1 : place + 3]
            choices = re.findall(r"<summary>\((\w)\)", cell.source)
            assert cell.source.endswith("</div>") and "bwo-choices" in cell.source
            assert any("image/png" in output.get("data", {}) for output in figure.outputs)
            assert choices and choices == re.findall(r"I said \((\w)\)", replies.source)
            assert not re.search("^#", replies.source, re.M), "a hidden heading cannot be linked"


def test_running_a_cell_again_cannot_change_what_another_reads(lesson):
    cells = [ast.parse(cell.source).body for cell in lesson.cells if cell.cell_type == "code"]
    bound = [{name for statement in cell for name in writes(statement)} for cell in cells]
    for cell, own in zip(cells, bound, strict=True):
        for name in {name for statement in cell for name in reads(statement)} - own:
            assert sum(name in names for names in bound) <= 1, name


def test_every_widget_has_a_stored_picture_with_alt_text(lesson):
    """If this fails after you ran and saved a lesson, run tools/refresh.py on it."""
    assert "widgets" not in lesson.metadata
    for cell in (cell for cell in lesson.cells if cell.cell_type == "code"):
        pictures = [out for out in cell.outputs if "image/png" in out.get("data", {})]
        assert len(pictures) >= len(re.findall(r"^@?viz\.(explore|play|show)", cell.source, re.M))
        assert all(len(out.metadata["image/png"]["alt"]) > 20 for out in pictures)
        assert not any(
            out.output_type == "error" or out.get("name") == "stderr" for out in cell.outputs
        )


def test_links_stay_inside_the_lessons_folder(lesson):
    prose = "\n".join(cell.source for cell in lesson.cells if cell.cell_type == "markdown")
    links = set(re.findall(r"\]\((?!https:)([^)#]+)", prose))
    assert links and links <= set(course_files(ROOT / "notebooks"))


def test_every_exercise_starts_unsolved_and_its_solution_has_its_cells_name(lesson):
    for file in re.findall(r'^ex\.load\("(.+)"\)', "\n".join(c.source for c in lesson.cells), re.M):
        ex.load(ROOT / "notebooks" / file)
    for cell in lesson.cells:
        if check := re.search(r'^ex\.check\("(\w+)", (\w+)', cell.source, re.M):
            source = find(check[1]).source
            assert cell.outputs[0].text.startswith("Not attempted")
            assert not source or re.search("^def .*", cell.source, re.M)[0] in source


def test_no_sitting_takes_over_an_hour_and_no_core_needs_an_optional_cell(lesson):
    assert max(sittings_of(lesson)) <= 60
    in_the_core, optional = set(), set()
    for part in parts_of(lesson):
        for cell in map(ast.parse, part.code):
            bound = {name for statement in cell.body for name in writes(statement)}
            (optional if part.is_optional else in_the_core).update(bound)
            read = {name for statement in cell.body for name in reads(statement)}
            assert part.is_optional or not read & optional - in_the_core, part.heading


def test_the_times_follow_the_stated_rule():
    def cell(source, folded=False):
        metadata = {"jupyter": {"source_hidden": folded}}
        return nbformat.v4.new_code_cell(source, metadata=metadata)

    text = nbformat.v4.new_markdown_cell
    cells = [
        text("**Time:** 1 minutes."),
        text("## One\n\n" + "word " * 300 + "<details><summary>a</summary>\nunseen</details>"),
        cell("a = 1\n\n" * 8),
        cell("@viz.explore()\n" + "a = 1\n" * 50, folded=True),
        text("### Exercise 1 · Investigate (optional)\n\nTry."),
        text("## Two\n\n**Sitting 2 begins here.**\n\nNow."),
        cell('years = ...\nex.check("grid_years", years)'),
        cell('def my_one_point(): ...\nex.check("one_point", my_one_point)'),  # ours has two lines
    ]
    notebook = nbformat.v4.new_notebook(cells=cells)
    write_times(notebook)
    write_times(notebook)
    assert notebook.cells[5].source.endswith("here.** *About 10 minutes.*\n\nNow.")
    notes = [
        re.search(r"\*About (\d+)", c.source)[1] for c in notebook.cells if "About" in c.source
    ]
    assert notes == [str(3 + 2 + 2), "15", str(3 + 4 + 3)]
    assert (
        "25 minutes by our estimate, in sittings of 10 and 15, and 20 m" in notebook.cells[0].source
    )


def test_every_investigation_is_optional_and_has_a_worked_solution(lesson):
    prose = "\n".join(cell.source for cell in lesson.cells)
    assert all(rest == " (optional)" for rest in re.findall("### Exercise.*Investigate(.*)", prose))
    starters = [cell for cell in lesson.cells if cell.id.startswith("investigate")]
    assert len(starters) == len(solutions_in(lesson))


@pytest.mark.parametrize("title", ["The first route", "The second route", "Three classes"])
def test_a_teaching_plan_adds_up_and_leaves_time_to_teach(title):
    minutes = {}
    for path in LESSONS:
        sittings, number = sittings_of(nbformat.read(path, as_version=4)), path.name.split("_")[0]
        letters = "ab" if len(sittings) > 1 else [""]
        minutes |= {number + x: length for x, length in zip(letters, sittings, strict=True)}
    plan = (
        (ROOT / "docs" / "teaching.md").read_text("utf-8").split(f"### {title}")[1].split("##")[0]
    )
    weeks = re.findall(r"^\| \d+\. .*?\|(.*?)\|(.*?)\|", plan, re.M)
    assert len(weeks) in (3, 12)
    for in_class, at_home in weeks:
        assert sum(int(item.split()[0]) for item in in_class.split("·")) == 90
        assert int(re.search(r"(\d+) you", in_class)[1]) >= 30
        for length, name in re.findall(r"(\d+) (?:lesson|appendix) (\w+)", in_class + at_home):
            assert int(length) == minutes[name], name


def test_the_lists_and_links_follow_the_table_of_contents():
    """If this fails, run tools/contents.py."""
    assert [
        path.name for path, text in up_to_date(ROOT).items() if path.read_text("utf-8") != text
    ] == []
