"""Appendix C: its questions, a learner's sets, and the printed paper."""

import html
import re
import subprocess
import sys
from itertools import islice
from random import Random

import nbformat
import practice
import pytest
from marks import IN_FULL
from practice.kinds import KINDS
from practice.layout import address_in_jupyter
from practice.question import LETTERS_IN_ANY_ORDER, Unsuitable, draw, items, number
from practice.sets import Section, chosen_lessons, questions
from practice.sheet import mark
from practice_answers import LOWERED, solve
from refresh import ROOT
from test_numpy_alone import ONLY_NUMPY

from bwo_teach.cli import main

EVERY_KIND = [kind for lesson in KINDS.values() for kinds in lesson.values() for kind in kinds]
SECTIONS = [Section(lesson, heading) for lesson in KINDS for heading in KINDS[lesson]]


def typed(question, written):
    """Turn an answer of the key into what a learner would type."""
    written = written.translate(LOWERED)
    return float(written) if question.form == "a number" else written


@pytest.mark.parametrize("kind", EVERY_KIND, ids=lambda kind: kind.__name__)
def test_each_kind_against_an_independent_calculation(kind):
    drawn = [draw(kind, Random(seed)) for seed in range(2000 if IN_FULL else 100)]
    for question in drawn:
        assert mark(question, solve(kind.__name__, question))[0], question
        assert mark(question, typed(question, question.key))[0], question
        assert question.slips
        for slip, cause in question.slips:
            is_right, reply = mark(question, typed(question, slip))
            assert not is_right and cause in reply, (question, slip)
        everything = " ".join([question.text, question.exercise.why, *question.choices])
        assert not re.search(r"\d\.\d{5}|e-\d|[{}]", everything), "a number is unfit for paper"
    assert len({(question.text, str(question.table)) for question in drawn}) >= 15
    rights = {next((c[4:] for c in q.choices if c.startswith(q.key)), q.key) for q in drawn}
    assert len(rights) > 1


def test_numbers_at_which_a_slip_gives_the_right_answer_are_refused():
    with pytest.raises(Unsuitable):
        number("?", 0.5, "", "", [(0.51, "a slip")], rounded=True)
    with pytest.raises(Unsuitable):
        items("?", (1, 2), "a point", "", "", [([1.0, 2.0], "a slip")])


def test_every_lesson_has_questions():
    lessons = {path.stem for path in (ROOT / "notebooks").glob("[0-9AB]*_*.ipynb")}
    assert set(KINDS) == {lesson for lesson in lessons if not "22" <= lesson < "A"}
    assert len(set(EVERY_KIND)) == len(EVERY_KIND) >= 40


@pytest.mark.parametrize("section", SECTIONS, ids=lambda s: f"{s.lesson[:2]} {s.heading}")
def test_each_link_leads_to_one_heading_of_the_core(section):
    """If this fails, correct the heading in notebooks/practice/kinds.py."""
    cells = nbformat.read(ROOT / "notebooks" / f"{section.lesson}.ipynb", as_version=4).cells
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    found, part = [], ""
    for level, heading in re.findall(r"^(##+) (.*)", prose, re.MULTILINE):
        part = heading if level == "##" else part
        if re.sub(r"^\d+\. ", "", heading) == section.heading:
            found.append((heading, part))
    assert len(found) == 1 and "(optional)" not in found[0][1]
    assert address_in_jupyter(section).partition("#")[2] == found[0][0].replace(" ", "-")


@pytest.mark.parametrize("text", ["00-02, 13, B", "0 - 2 13 b", "B,13,00–02,01"])
def test_ways_to_name_lessons(text):
    assert [name[:2] for name in chosen_lessons(text)] == ["00", "01", "02", "13", "B_"]


@pytest.mark.parametrize("text", ["", "22", "05-02", "00-99", "C", "ants", "A-B", 5, ["05"]])
def test_lessons_that_do_not_exist_are_refused(text):
    with pytest.raises(ValueError, match="Name the lessons in quotes"):
        practice.new_set(text)


@pytest.mark.parametrize(
    "seed, answers",
    [("7", {1: ...}), (7, [1, 2]), (7, {}), (7, {0: 1}), (7, {"1": 1}), (7, {10**9: 1})],
)
def test_a_set_that_is_written_wrongly_is_refused(seed, answers):
    with pytest.raises(ValueError, match="such as"):
        practice.quiz("02", seed, answers)


def test_a_set_mixes_its_lessons_and_repeats_no_kind_early():
    lessons = chosen_lessons("00-05, 13")
    count = sum(len(kinds) for lesson in lessons for kinds in KINDS[lesson].values())
    drawn = list(islice(questions(lessons, "1"), count))
    assert sorted(section.lesson for section, _ in drawn[:7]) == lessons
    assert len({question.exercise.hints[0] for _, question in drawn}) == count


def test_a_new_set_prints_a_cell_that_always_gives_the_same_questions(capsys):
    def run(code):
        exec(code, {"practice": practice})
        return capsys.readouterr().out

    cells = {run('practice.new_set("00-05, 13", count=4)') for _ in range(5)}
    assert len(cells) > 1 and len({run(cell).partition("\n")[2] for cell in cells}) == len(cells)
    cell = cells.pop()
    assert run(cell) == run(cell) and run(cell).count("\nQuestion ") == 4
    assert (
        run(cell).split("Question 3.")[1]
        == run(cell.replace("2: ...,", "")).split("Question 3.")[1]
    )


def test_answers_are_marked_and_help_is_given_only_on_request(capsys):
    drawn = [q for _, q in islice(questions(chosen_lessons("all"), "practice 5"), 5)]
    slip, cause = drawn[1].slips[0]
    answers = {1: typed(drawn[0], drawn[0].key), 2: typed(drawn[1], slip), 3: "Hint", 4: "show"}
    practice.quiz("all", 5, answers | {5: ...})
    title, *shown = capsys.readouterr().out.split("\n\nQuestion ")
    assert "1 of 5 right" in title and "✓" in shown[0] and cause in shown[1]
    assert [q.exercise.why in text for q, text in zip(drawn, shown, strict=True)] == [1, 0, 0, 1, 0]
    assert [q.exercise.hints[0] in text for q, text in zip(drawn, shown, strict=True)][2:] == [
        1,
        0,
        0,
    ]


@pytest.mark.parametrize("answer", ["A, C and D", "dca", ["C", "A", "D"], {"a", "c", "d"}])
def test_letters_may_be_typed_in_many_ways(answer):
    question = items("?", ["A", "C", "D"], LETTERS_IN_ANY_ORDER, "", "", [])
    assert mark(question, answer)[0] and not mark(question, "A C")[0]


@pytest.mark.parametrize("odd", [print, {}, [[]], "<b>", float("nan"), [10**400], True, 1j, b"a"])
def test_an_odd_answer_is_wrong_and_stops_nothing(odd):
    for kind in EVERY_KIND:
        is_right, reply = mark(draw(kind, Random(0)), odd)
        assert not is_right and reply.startswith("✗")


def test_the_questions_reach_a_learner_and_need_only_numpy(tmp_path):
    assert main(["start", str(tmp_path), "--copy-only"]) == 0
    (tmp_path / "02_procreation.ipynb").write_text("{", encoding="utf-8")
    script = ONLY_NUMPY.replace('"numpy"', '"numpy", "practice"') + (
        "import practice\n"
        "practice.quiz('all', 1, dict.fromkeys(range(1, 101), 'show'))\n"
        "section = practice.sets.Section('02_procreation', 'Parent selection')\n"
        "assert practice.layout.address_in_jupyter(section) == '02_procreation.ipynb'"
    )
    command = [sys.executable, "-X", "utf8", "-c", script]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert ran.returncode == 0 and ran.stdout.count("The answer is") == 100, ran.stderr


def exam(folder, *options):
    status = main(["exam", "00-05,", "13", "--folder", str(folder), *options])
    return status, [path.read_text("utf-8") for path in sorted(folder.glob("*.html"))]


def test_the_paper_is_seeded_and_its_key_is_apart(tmp_path):
    options = ["--seed", "918273", "--questions", "9", "--title", "<i>Test</i> & more"]
    status, (key, paper) = exam(tmp_path / "one", *options)
    assert status == 0 and exam(tmp_path / "two", *options)[1] == [key, paper]
    assert exam(tmp_path / "three", "--seed", "2", *options[2:])[1][1] != paper
    assert "<i>" not in paper + key and "918273" in key and "918273" not in paper
    for _, question in islice(questions(chosen_lessons("00-05 13"), "exam 918273"), 9):
        assert html.escape(question.text) in paper
        assert html.escape(question.exercise.why) in key
        assert html.escape(question.exercise.why) not in paper


def test_the_paper_replaces_no_file(tmp_path, capsys):
    exam(tmp_path, "--seed", "1")
    key, paper = sorted(tmp_path.iterdir())
    key.write_text("my notes", encoding="utf-8")
    paper.unlink()
    assert exam(tmp_path, "--seed", "1") == (1, ["my notes"])
    assert "already exists" in capsys.readouterr().err
    assert exam(tmp_path / "new", "--seed", "1", "--questions", "0") == (1, [])
