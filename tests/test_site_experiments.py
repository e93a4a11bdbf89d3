"""The Investigate exercises and the templates, in the page."""

import json
import re
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from learner import editor, load, run, saved, solutions, write
from lesson_parts import solutions_in
from marks import slow
from refresh import LESSONS, ROOT

import bwo_teach as bt

IN_PAGE = """
import json, pathlib, sys
from website.trial import as_in_the_page
as_in_the_page(folder := pathlib.Path(sys.argv[1]))
import in_page
shown = []
in_page.prepare(lambda message: shown.append(json.loads(message)), folder / "lessons", sys.argv[2])
for line in sys.stdin:
    shown.clear()
    in_page.tasks.state.clear()
    reply = json.loads(in_page.carry_out(line))
    reply["shown"] = [one["show"] for one in shown if "show" in one]
    print(json.dumps(reply), flush=True)
"""
NEEDS = "If this needs a long cell above it, tag that cell run-in-page."


@pytest.fixture(scope="module")
def ask(tmp_path_factory):
    """Give a task to the page's own code, in this Python with only NumPy to import."""
    from website.assets import write_course

    write_course(folder := tmp_path_factory.mktemp("page"), LESSONS)
    command = [sys.executable, "-c", IN_PAGE, folder, tmp_path_factory.mktemp("work")]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=ROOT, **pipes) as python:

        def ask(do, stem, lesson, cell, **more):
            task = {"do": do, "lessons": {stem: lesson}, "stem": stem, "cell": cell, **more}
            print(json.dumps(task), file=python.stdin, flush=True)
            return json.loads(python.stdout.readline())

        yield ask


def experiments_of(lesson):
    return [i for i, c in enumerate(lesson.cells) if "experiment" in c.metadata.get("tags", [])]


def try_out(ask, number, code):
    path = next(path for path in LESSONS if path.name.startswith(number))
    lesson = nbformat.read(path, as_version=4)
    lesson.cells[place := experiments_of(lesson)[0]].source = code
    return ask("experiment", path.stem, lesson, place)


@pytest.mark.xdist_group("in_page")
@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
@slow
def test_every_experiment_runs_and_every_solution_passes_with_numpy_alone(ask, path):
    lesson = nbformat.read(path, as_version=4)
    for place, cell in enumerate(lesson.cells):
        if re.search("^#+ (.*Investigate|A template)", cell.source, re.M):
            later = (c for c in lesson.cells[place:] if c.cell_type == "code")
            later = (c for c in later if c.id != "import-template")
            assert next(c for c in later if "jupyter" not in c.metadata).metadata.tags
    for place in experiments_of(lesson):
        cell, below = lesson.cells[place], nbformat.v4.new_notebook(cells=lesson.cells[place:][:2])
        for source in [cell.source, *solutions_in(below)]:
            source = re.sub(r"in range\(\d0+\)", "in range(2)", source)  # fewer runs
            cell.source = re.sub(r"\b(runs|budget)=[\d_]+", shorter, source)
            reply = ask("experiment", path.stem, lesson, place)
            assert reply.get("error") is None and reply["shown"], NEEDS
            assert "did not run" not in str(reply["shown"])

    answers = solutions()["answers"]
    for place, cell in enumerate(lesson.cells):
        check = re.search(r'\nex\.check\("(\w+)".*$', cell.source)
        if check and "def " in cell.source and check[1] != "worst":
            cell.source = answers[check[1]]["text"] + check[0]
            assert ask("check", path.stem, lesson, place).get("correct"), check[1]
        elif is_a_live_film(cell):
            opening = [0] * len(re.findall(r"=viz\.(slider|choice|switch)\(", cell.source))
            reply = ask("film", path.stem, lesson, place, chosen=opening)
            assert reply.get("error") is None and "did not run" not in str(reply["shown"]), NEEDS


def is_a_live_film(cell):
    is_a_film = any(output.get("metadata", {}).get("player") for output in cell.get("outputs", []))
    return is_a_film and "yours_or_ours" in cell.source


def shorter(setting):
    return "runs=1" if setting[1] == "runs" else "budget=500"


@pytest.mark.xdist_group("in_page")
def test_a_comparison_has_the_figures_of_the_notebook(ask):
    code = 'bt.compare(["bwo", "ga"], ["F1", (sum, [(0, 1)] * 3)], runs=5, max_evals=500, rng=0)'
    shown, first_curves, _ = try_out(ask, "05", code)["shown"]
    theirs = bt.stats.summary(eval(code)).reset_index()
    assert shown["table"]["header"] == list(theirs)
    ours = np.array(shown["table"]["rows"])
    assert ours[:, :4].tolist() == theirs.iloc[:, :4].astype(str).to_numpy().tolist()
    assert np.allclose(ours[:, 4:].astype(float), theirs.iloc[:, 4:], rtol=1e-4)
    assert first_curves["curves"]["series"][0]["rows"][-1][2] == pytest.approx(
        np.log10(theirs["median"][0])
    )


@pytest.mark.xdist_group("in_page")
@pytest.mark.parametrize(
    "code, words",
    [
        ("viz.panels()", "For matplotlib, use the notebook"),
        ("bt.read_table('capitals.csv', ['Latitude'])", "read_array takes the same arguments"),
        ("bt.compare('bwo', 'F1', runs=1, max_iter=1).groupby('method')", "dict of arrays"),
        ("bt.compare('bwo', 'F1', path='runs.csv')", "cannot keep a results file"),
        ("bt.minimize(rastrigin, method='cma')", "For cma"),
        ("pd.Series([1])", "For pandas"),
        ("len(by_rate)", "sets by_rate in lines that this page leaves out"),
        ("open('mine.csv')", "Add a data file"),
        ("for trace in [1]:\n    trace += 1\n    1 / (trace - 2)", "Line 3 of this code"),
    ],
)
def test_what_the_page_lacks_is_named(ask, code, words):
    assert words in try_out(ask, "05", code)["error"]


def test_a_comparison_shows_its_progress_a_table_and_curves_and_is_kept(visit):
    page = visit("13")
    box = write(page, "13_investigate", "bt.compare('bwo', 'F10', runs=5, max_evals=300_000)")
    box.get_by_role("button", name="Run", exact=True).click()
    box.get_by_text("of 5 runs are done").wait_for()
    box.locator("table").wait_for()
    assert "bwo" in box.locator("tbody").inner_text()
    blank = "c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.every(x => !x)"
    page.wait_for_function(f"c => !({blank})(c)", arg=box.locator(".bwo-chart").element_handle())

    code = "bt.compare({'<img src=x>': 'de'}, 'F1', runs=2, max_evals=500)"
    assert "<img src=x>" in run(page, "13_investigate", code) and box.locator("img").count() == 0
    assert json.loads(saved(page))["answers"]["13_investigate"]["text"] == code
    notebook = nbformat.reads(saved(page, "Download this lesson"), as_version=4)
    assert [cell.source for cell in notebook.cells if cell.id == "investigate"] == [code]
    page.reload()
    assert code in box.get_by_role("textbox").inner_text()
    assert "loaded" in load(page, json.loads(saved(page)))


def test_a_template_reads_the_learners_own_file_and_plays_a_film(visit):
    page = visit("14")
    box = editor(page, "14_template")
    table = "Our towns\n\nTown;X;Y\nÅs;0;0\nB;4,5;0\nC;0;3,5\nD;4,5;3,5\n".encode()
    file = {"name": "my towns.csv", "mimeType": "text/csv", "buffer": table}
    with page.expect_file_chooser() as chooser:
        box.get_by_role("button", name="Add a data file").click()
    chooser.value.set_files(file)
    code = 'plan(*from_coordinates("my towns.csv", "x", "y", "town", keep_totals=True))'
    said = run(page, "14_template", code)
    assert "gave: 16, 16" in said and "Ås → " in said
    box.get_by_role("button", name="Next frame").click()
    assert box.locator(".bwo-caption").inner_text() == "Moment 1"


def test_a_practice_question_links_to_its_section(visit):
    page = visit("C_")
    run(page, "C_my-set", "practice.quiz('13', number=5, answers={1: 'show'})")
    with page.expect_popup() as opened:
        editor(page, "C_my-set").locator("pre a").first.click()
    opened.value.wait_for_load_state()
    assert "/13_" in opened.value.url and opened.value.locator("section:target").count() == 1
