"""Rounds of coursework, on synthetic submissions and on those of earlier releases.

Each submission starts a kernel. So one submission holds several independent faults, and a test of
the grader's machinery uses a tiny master.
"""

import base64
import csv
import io
import json
import os
import shutil
import zipfile
from copy import deepcopy
from functools import cache
from pathlib import Path
from typing import NamedTuple

import nbformat
import pytest
from marks import CAN_CONFINE, slow
from nbformat.v4 import new_code_cell, new_markdown_cell
from traitlets.config import PyFileConfigLoader

from bwo_grader.course import Course
from bwo_grader.handout.master_notebooks import read_masters
from bwo_teach.cli import main
from bwo_teach.coursework import draw

pytest.importorskip("nbgrader", reason="the 'grading' extra is not installed")
A1, A2, A3, A4, A5, CAPSTONE = OURS = read_masters(None)
SECRETS = ("For the marker", "HIDDEN", "alert(")
PIXEL = {"image/png": base64.b64encode(b"a secret picture").decode()}


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    """Give a function that returns the students' copy of one of the course's assignments."""
    course = Course(tmp_path_factory.mktemp("issued"))
    add_once = cache(lambda name: course.add(OURS[name]))
    return lambda name: deepcopy(add_once(name).issued)


@pytest.fixture(scope="module")
def solved(issued):
    def solved(name, student, **changes):
        """Return a copy with right answers. A change is a source, an (old, new), or None."""
        notebook = issued(name)
        models = {cell.id: cell.source for cell in OURS[name].notebook.cells}
        for cell in notebook.cells:
            if cell.metadata.nbgrader.solution:
                cell.source = models[cell.id] if cell.cell_type == "code" else "My essay."
            if cell.id == "student-id":
                cell.source = f'STUDENT_ID = "{student}"'
            change = changes.pop(cell.id.replace("-", "_"), cell.source)
            if isinstance(change, tuple):
                assert change[0] in cell.source
                change = cell.source.replace(*change)
            cell.source = change
        assert not changes, "these name no cell"
        notebook.cells = [cell for cell in notebook.cells if cell.source is not None]
        return notebook

    return solved


def hand_in(path, notebook):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(
        (notebook if isinstance(notebook, str) else nbformat.writes(notebook)).encode()
    )


def table(path):
    return list(csv.DictReader(io.StringIO(path.read_text("utf-8-sig"))))


def try_to_grade(root, out, *options):
    anywhere = [] if CAN_CONFINE else ["--unconfined"]
    return main(["grade", str(root), "--out", str(out), *map(str, options), *anywhere])


def grade(root, *options):
    def files():
        return {path: path.read_bytes() for path in [root, *root.rglob("*")] if path.is_file()}

    before, out = files(), root.with_name("grades")
    assert try_to_grade(root, out, *options) == 0
    assert files() == before
    return {(row["student"], row["assignment"]): row for row in table(out / "marks.csv")}


def one_master(tmp_path, name, with_key=True):
    """Return a folder with one of the course's masters. Its key is often its slowest cell."""
    master = deepcopy(OURS[name].notebook)
    if not with_key:
        master.cells = [cell for cell in master.cells if cell.id != "key"]
    hand_in(tmp_path / "masters" / f"{name}.ipynb", master)
    return tmp_path / "masters"


def marked_cells(tmp_path, student, name):
    path = Course(tmp_path / "grades").notebook("autograded", student, name)
    return {cell.id: cell for cell in nbformat.read(path, as_version=4).cells}


def feedback_of(folder, student):
    return (folder / "feedback" / student / A1 / f"{A1}.html").read_text("utf-8")


def moodle_download(tmp_path, notebooks):
    with zipfile.ZipFile(tmp_path / "moodle.zip", "w") as archive:
        for sender, notebook in notebooks.items():
            archive.writestr(f"{sender}_assignsubmission_file_/x.ipynb", nbformat.writes(notebook))
    return tmp_path / "moodle.zip"


def class_list(tmp_path):
    text = "Name;ID\nNg, Zoë;007\nAl Bo;ab2\n=Cy;c3\n"
    (tmp_path / "class.csv").write_bytes(text.encode("cp1252"))
    return tmp_path / "class.csv"


ESSAY = "My essay. <script>window.ran = 1</script>"


def test_the_whole_round(tmp_path, issued, solved, capsys):
    masters = one_master(tmp_path, A1)
    assert main(["assignments", str(tmp_path / "out"), "--masters", str(masters)]) == 0
    handed_out = (tmp_path / "out" / f"{A1}.ipynb").read_text("utf-8")
    assert not any(secret in handed_out for secret in ("HIDDEN", "SOLUTION", "marker", "Look for"))

    sent = {"Zoë Ng_7": solved(A1, "007", survivors="survivors = [0]"), "Al Bo_8": issued(A1)}
    options = ["--roster", class_list(tmp_path), "--encoding", "cp1252", "--masters", masters]
    rows = grade(moodle_download(tmp_path, sent), *options)
    marks = {s: (row["marks"], row["to_mark_by_hand"]) for (s, _), row in rows.items()}
    assert marks == {"'007": ("14", "4"), "ab2": ("0", "0"), "c3": ("", "")}
    key = marked_cells(tmp_path, "007", A1)["marker-key"]
    assert "Reach 0.5: best" in "".join(output.text for output in key.outputs)

    out = tmp_path / "grades"
    with Course(out).gradebook() as book:  # as the marking page does
        essay = book.find_grade("reach-report", A1, A1, "007")
        essay.manual_score, essay.needs_manual_grade = 2.5, False
        book.db.commit()
    with (out / "marks.csv").open("ab") as file:
        file.write(b"my own note")
    sent["Zoë Ng_7"] = solved(A1, "007", reach_report=ESSAY)
    row = grade(moodle_download(tmp_path, sent), "--student", "'007")["'007", A1]
    assert (row["marks"], row["to_mark_by_hand"]) == ("16", "4") and "older copy" in row["notes"]
    assert (out / "marks-edited-1.csv").read_bytes().endswith(b"my own note")

    with Course(out).gradebook() as book:  # as the Resolve button does
        book.find_grade("reach-report", A1, A1, "007").needs_manual_grade = False
        book.db.commit()
    assert main(["export", str(out)]) == 0 and "NOT FINAL" not in capsys.readouterr().out
    totals = [(row["name"], row["total"], row["out_of"]) for row in table(out / "totals.csv")]
    assert totals == [("Ng, Zoë", "18.5", "20"), ("Al Bo", "0", "20"), ("'=Cy", "", "20")]
    feedback = feedback_of(out, "007")
    assert "18.5 / 20.0" in feedback and "My essay." in feedback
    assert not any(secret in feedback for secret in (*SECRETS, "<script>window.ran"))


RELEASED = Path(__file__).parent / "data" / "released"
RELEASES = ["40f62fd", "087685f", "98d1076", "0a8b245"]
# The marks for the tests, and those by hand.
WORTH = {A1: (16, 4), A2: (16, 4), A3: (12, 8), A4: (12, 8), A5: (12, 8), CAPSTONE: (4, 36)}


def masters_with_short_keys(tmp_path):
    """Return a folder of the course's masters, whose keys run every line on a small budget."""
    for name in OURS:
        master = deepcopy(OURS[name].notebook)
        (key,) = (cell for cell in master.cells if cell.id == "key")
        key.source = key.source.replace("max_evals=BUDGET", "max_evals=min(BUDGET, 300)")
        hand_in(tmp_path / "masters" / f"{name}.ipynb", master)
    return tmp_path / "masters"


def submissions_of(commit):
    return sorted((RELEASED / f"{commit}_submissions" / "ab1234").iterdir())


@pytest.mark.parametrize("commit", RELEASES)
@slow
def test_a_releases_notebooks_get_full_marks_on_their_own_problems(tmp_path, commit):
    """A notebook that a later release has unchanged is marked only with that later release."""
    later_releases = RELEASES[RELEASES.index(commit) + 1 :]
    later = {path.read_bytes() for other in later_releases for path in submissions_of(other)}
    expected = []
    for path in submissions_of(commit):
        if path.read_bytes() not in later:
            hand_in(tmp_path / "in" / "ab1234" / path.name, path.read_text("utf-8"))
            tests, by_hand = map(str, WORTH[path.stem])
            expected.append(["ab1234", path.stem, tests, tests, by_hand, ""])
    options = ["--masters", masters_with_short_keys(tmp_path)] if later_releases else []
    assert [list(row.values()) for row in grade(tmp_path / "in", *options).values()] == expected

    if any(row[1] == CAPSTONE for row in expected):
        setup = marked_cells(tmp_path, "ab1234", CAPSTONE)["setup"].source
        assert (".rotated(rng=" in setup) == (commit == "40f62fd")


@pytest.mark.parametrize("again", [False, True])
def test_a_releases_folder_of_grades_keeps_its_marks_by_hand(tmp_path, again):
    shutil.unpack_archive(RELEASED / "087685f_grades.zip", out := tmp_path / "grades")
    if again:
        grade(
            shutil.copytree(RELEASED / "087685f_submissions", tmp_path / "in"), "--assignment", A1
        )
    assert main(["export", str(out)]) == 0
    assert [(row["total"], row["out_of"]) for row in table(out / "totals.csv")] == [("18.5", "20")]
    assert "Say how many runs." in feedback_of(out, "ab1234")


def test_a_releases_folder_of_grades_keeps_its_matching(tmp_path, capsys):
    """The instructor has credited ab1234's file to cd5678 too, and marked only ab1234's essay."""
    shutil.unpack_archive(RELEASED / "98d1076_grades.zip", out := tmp_path / "grades")
    kept = ["matching.csv", "round.json"]
    before = {name: (out / name).read_bytes() for name in kept}
    assert b"cd5678,yes,You chose this." in before["matching.csv"]

    grade(shutil.copytree(RELEASED / "98d1076_submissions", tmp_path / "in"), "--assignment", A1)
    assert main(["export", str(out)]) == 0
    report = capsys.readouterr().out
    assert "NOT FINAL: cd5678" in report and "NOT FINAL: ab1234" not in report
    assert "You had edited" not in report
    totals = [(row["student"], row["total"]) for row in table(out / "totals.csv")]
    assert totals == [("ab1234", "18.5"), ("cd5678", "16")]
    assert "Say how many runs." in feedback_of(out, "ab1234")
    assert (out / "matching.csv").read_bytes() == before["matching.csv"]
    then, now = json.loads(before["round.json"]), json.loads((out / "round.json").read_bytes())
    assert (now["students"], now["drafted"]) == (then["students"], then["drafted"])


@pytest.fixture
def stored_round(tmp_path):
    """Two students on Canvas, marked by hand and exported, and a third who sent nothing."""
    shutil.unpack_archive(RELEASED / "0a8b245_round.zip", tmp_path)
    return tmp_path


def test_a_releases_round_gives_the_same_upload_again(stored_round):
    out, roster = stored_round / "grades", stored_round / "canvas.csv"
    before = {name: (out / name).read_bytes() for name in ["totals.csv", f"upload/{A1}-canvas.csv"]}
    grade(stored_round / "download", "--roster", roster)
    assert main(["export", str(out), "--gradebook", str(roster), "--column", "Assignment 1"]) == 0
    assert {name: (out / name).read_bytes() for name in before} == before
    assert [row["total"] for row in table(out / "totals.csv")] == ["18.5", "20", ""]
    assert "Say how many runs." in feedback_of(out, "ab1234")


def test_nbgraders_own_feedback_keeps_the_secrets_with_a_releases_settings(tmp_path):
    from nbgrader.apps import NbGraderAPI

    shutil.unpack_archive(RELEASED / "98d1076_grades.zip", out := tmp_path / "grades")
    marked = Course(out).notebook("autograded", "ab1234", A1).read_text("utf-8")
    assert all(secret in marked for secret in SECRETS)

    with (out / "nbgrader_config.py").open("ab") as file:
        file.write(b"c.CourseDirectory.course_id = 'mine'\n")
    Course(out).configure()  # as each of our commands does first
    assert b"bwo_teach.coursework" not in (out / "nbgrader_config.py").read_bytes()
    config = PyFileConfigLoader(str(out / "nbgrader_config.py")).load_config()
    assert config.CourseDirectory.course_id == "mine"
    result = NbGraderAPI(config=config).generate_feedback(A1, "ab1234")  # as its button does
    assert result["success"], result
    feedback = feedback_of(out, "ab1234")
    assert "18.5 / 20.0" in feedback and "Say how many runs." in feedback
    assert not any(secret in feedback for secret in SECRETS)


IN_PLACE = """def reflect(x, low, high):
    x[:] = high - np.abs((x - low) % (2 * (high - low)) - (high - low))
    np.log(np.zeros(1))  # and it warns
    return x"""
BORROWED = """def black_widow(f, low, high, budget, rng):
    x = latin_start(4, low, high, rng)
    reflect(wide_children(x, x, 0, rng)[0], low, high)
    options = {"population_size": 20, "max_evals": budget, "vectorized": True, "rng": rng}
    return bt.minimize(f, list(zip(low, high)), method="mbwo", **options).x"""
UNCOUNTED = """def black_widow(f, low, high, budget, rng):
    x = latin_start(4, low, high, rng)
    reflect(wide_children(x, x, 0, rng)[0], low, high)
    options = {"population_size": 20, "max_evals": 5000, "vectorized": True, "rng": rng}
    x = bt.minimize(my_problem, list(zip(low, high)), method="mbwo", **options).x
    f(x[None])
    return x"""
LABELS = "runs = bt.compare({'old': RIVAL, 'new': CLAIMED}, {'c': centred, 's': shifted}, "
BY_SCIPY = """from scipy.stats import permutation_test
def permutation_p(a, b):
    gap = lambda a, b: abs(np.median(a) - np.median(b))
    return permutation_test((a, b), gap, alternative="greater").pvalue"""
SWAP = "my_method = replace(BASELINE, mutate=lambda *args: bt.operators.swap(*args))"
BY_SLOTS = {  # another design: a slot for each exam, and a repair
    "representation": """
def random_genotype(rng):
    return rng.integers(SLOTS, size=EXAMS)

def decode(genotype):
    table = []
    for slot in genotype.tolist():
        table.append(next(s % 8 for s in range(slot, slot + 8) if table.count(s % 8) < ROOMS))
    return np.array(table)
""",
    "mutation": """
def mutate(genotype, rng):
    return np.where(rng.random(EXAMS) < 0.07, random_genotype(rng), genotype)
""",
    "crossover": "def crossover(m, f, rng): return np.where(rng.random(EXAMS) < 0.5, m, f)",
}
NO_DESIGN = {
    "mutation": "def mutate(genotype, rng): return random_genotype(rng)",
    "crossover": "def crossover(mother, father, rng): return np.roll(mother, 1)",
}
NO_SEARCH = {
    "two_objectives": ("distances.min(axis=1).mean()", "distances.min(axis=0).mean()"),
    "archive": ("(old <= values).all()", "(old < values).all()"),
    "short_list": ("np.argmin(widths * heights)", "np.argmin(widths)"),
    "front_search": ("spent < 50", "spent < budget"),
}
NO_RNG = ("    slices =", "    rng = np.random.default_rng(0)\n    slices =")
OWN_RATE = "STUDENT_ID, CR = 'x', 0\nsurvivors = np.argsort(FAMILY)[:2]"  # right if CR stayed 0


class Case(NamedTuple):
    """``failures`` has each test that must fail, with words from its error. The rest must pass."""

    name: str
    changes: dict
    marks: int
    failures: dict = {}
    note: str = ""


CASES = {
    "jose": Case(
        A1,
        {
            "student_id": 'STUDENT_ID = "José"\nK = 12',
            "setup": ("import numpy as np", "import numpy as np, math, sys"),
            "survivors": ("12", "math.floor(K)"),
            "optimizer": ("    n = 40", "    n = 40\n    print(n, file=sys.stderr)"),
            "reflect": IN_PLACE,
        },
        16,
    ),
    "borrower": Case(
        A1,
        {"student_id": 'STUDENT_ID = "friend"', "survivors": OWN_RATE, "optimizer": BORROWED},
        9,
        {
            "test-survivors": "The number of survivors is wrong",
            "test-contract": "Write the loop yourself",
            "test-quality": "Write the loop yourself",
        },
        "CHECK: the notebook's id is 'friend'. 'borrower' was used.",
    ),
    "uncounted": Case(
        A1,
        {"survivors": None, "test_latin": None, "optimizer": UNCOUNTED},
        9,
        {
            "test-survivors": "'survivors' is not defined",
            "test-contract": "Write the loop yourself",
            "test-quality": "Write the loop yourself",
        },
        "The cell survivors was deleted.",
    ),
    "overspent": Case(
        A1,
        {"survivors": "survivors = [0]", "test_survivors": "pass", "optimizer": ("[:budget]", "")},
        9,
        {
            "test-survivors": "The number of survivors is wrong",
            "test-contract": "on a budget of",
            "test-quality": "need the contract",
        },
        "The cell test-survivors was edited; the master's was used.",
    ),
    "wrong-point": Case(
        A1,
        {"latin": NO_RNG, "optimizer": ("return spiders[0]", "return low")},
        8,
        {
            "test-latin": "Use rng",
            "test-contract": "The best point was lost",
            "test-quality": "need the contract",
        },
    ),
    "lambda": Case(A2, {"method": ("=half_opposite", "=lambda *args: half_opposite(*args)")}, 16),
    "renamer": Case(
        A3,
        {
            "experiment": f"{LABELS}max_evals=BUDGET, rng=SEED)",
            "permutation": BY_SCIPY,
            "verdicts": ("u < len(a) * len(b) / 2", "a.mean() < b.mean()"),
        },
        6,
        {"test-permutation": "Write the test yourself", "test-verdicts": "The pairings decide"},
    ),
    "slots": Case(
        A4,
        BY_SLOTS | {"points": "def points(timetable, takes): return 7"},  # costs only its own marks
        10,
        {"test-points": "The points of"},
    ),
    "no-design": Case(
        A4,
        NO_DESIGN,
        6,
        {
            "test-mutation": "more than 5 exams move",
            "test-crossover": "inherit too little",
            "test-quality": "is over 85%",
        },
    ),
    "depots": Case(A5, {}, 12),
    "no-noise": Case(
        A5,
        {"two_objectives": "def distance_and_noise(plan, houses): return 1, 0"},
        10,
        {"test-two-objectives": "has the values"},
    ),
    "no-search": Case(
        A5,
        NO_SEARCH,
        2,
        {
            "test-two-objectives": "has the values",
            "test-archive": "remain",
            "test-short-list": "remain",
            "test-front-quality": "is not higher",
        },
    ),
    "swap": Case(CAPSTONE, {"method": SWAP}, 0, {"test-method": "Your operator does nothing"}),
}


@pytest.mark.parametrize("student", CASES)
@slow
def test_an_answer_gets_the_marks_that_it_has_earned(tmp_path, solved, student):
    case = CASES[student]
    hand_in(tmp_path / "in" / student / "work.ipynb", solved(case.name, student, **case.changes))
    masters = one_master(tmp_path, case.name, with_key=False)
    row = grade(tmp_path / "in", "--masters", masters)[student, case.name]

    errors = {}
    for name, cell in marked_cells(tmp_path, student, case.name).items():
        for output in cell.get("outputs", []):
            if output.output_type == "error":
                errors[name] = output.evalue
    assert errors.keys() == case.failures.keys(), errors
    for name, words in case.failures.items():
        assert words in errors[name]
    assert (int(row["marks"]), row["notes"]) == (case.marks, case.note)


@pytest.mark.parametrize("lost", [[], ["metadata"], ["metadata", "id"]])
def test_misplaced_work_is_found_whole(tmp_path, solved, lost):
    work = solved(A1, "ab1", reach_report="YOUR ANSWER HERE")
    split = deepcopy(work.cells[-1])
    split.source, split.id = "First half.", "split"
    reflect = next(cell for cell in work.cells if cell.id == "reflect")
    work.cells += [split, new_code_cell(reflect.source), new_markdown_cell("Second half.")]
    reflect.source = "def reflect(points, low, high):\n    raise NotImplementedError()"
    for i, cell in enumerate(work.cells):
        cell.update({key: {"metadata": {}, "id": f"new-{i}"}[key] for key in lost})
    hand_in(tmp_path / "in" / "ab1" / "Untitled.ipynb", work)
    row = grade(tmp_path / "in", "--masters", one_master(tmp_path, A1, with_key=False))["ab1", A1]
    assert (row["marks"], row["to_mark_by_hand"], row["notes"]) == ("16", "4", "")
    essay = marked_cells(tmp_path, "ab1", A1)["reach-report"].source
    assert essay == "First half.\n\nSecond half."


def tagged(cell, name, points=None, **kinds):
    flags = dict.fromkeys(["grade", "solution", "locked", "task"], False) | kinds
    cell.metadata.nbgrader = flags | {"grade_id": name, "schema_version": 3}
    cell.metadata.nbgrader.update({} if points is None else {"points": points})
    return cell


def notebook_of(cells):
    notebook = nbformat.v4.new_notebook(cells=cells)
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "", "language": "python"}
    return notebook


def tiny_work(tmp_path, name, student, answers):
    """Write a master with a task for each answer, and return a submission with these answers.

    Task i is worth 2 ** i marks, and asks for a function fi that returns the student's id.
    """
    cells = [tagged(new_code_cell('STUDENT_ID = ""'), "student-id")]
    for i in range(len(answers)):
        model = f"### BEGIN SOLUTION\ndef f{i}(): return STUDENT_ID\n### END SOLUTION"
        test = new_code_cell(f"assert f{i}() == STUDENT_ID")
        cells.append(tagged(new_code_cell(model), f"{name}-{i}", solution=True))
        cells.append(tagged(test, f"test-{name}-{i}", 2**i, grade=True, locked=True))
    notebook = notebook_of(cells)
    hand_in(tmp_path / "masters" / f"{name}.ipynb", notebook)

    notebook.cells[0].source = f'STUDENT_ID = "{student}"'
    for cell, answer in zip(notebook.cells[1::2], answers, strict=True):
        cell.source = answer
    return notebook


@slow
def test_a_crash_and_an_endless_loop_cost_only_their_own_marks(tmp_path):
    answers = [
        "def f0(): return 'ab1'",
        "import os; os._exit(1)",
        "def f2():\n    while True:\n        print('again')",
        "def f3(): return 'ab1'",
    ]
    hand_in(tmp_path / "in" / "ab1" / "a.ipynb", tiny_work(tmp_path, "a", "ab1", answers))
    row = grade(tmp_path / "in", "--masters", tmp_path / "masters", "--timeout", 2)["ab1", "a"]
    assert int(row["marks"]) == 1 + 8
    assert "In a-1: It made Python exit or crash" in row["notes"]
    assert "In test-a-2: Stopped after 2 s" in row["notes"]


@slow
def test_a_cell_that_ignores_an_interrupt_is_left_out(tmp_path, monkeypatch):
    monkeypatch.setattr("bwo_grader.grade.runner.PATIENCE", 1)
    deaf = "import signal, time\nsignal.signal(signal.SIGINT, signal.SIG_IGN)\ntime.sleep(600)"
    answers = ["def f0(): return 'ab1'", deaf, "def f2(): return 'ab1'"]
    hand_in(tmp_path / "in" / "ab1" / "a.ipynb", tiny_work(tmp_path, "a", "ab1", answers))
    row = grade(tmp_path / "in", "--masters", tmp_path / "masters", "--timeout", 2)["ab1", "a"]
    assert int(row["marks"]) == 1 + 4
    assert row["notes"] == "In a-1: It ran for over 2 s, and could not be interrupted."


def test_a_kernel_that_dies_as_it_starts_is_started_again(tmp_path, monkeypatch):
    from nbgrader.preprocessors import Execute

    failures, usual = (
        [RuntimeError("Kernel died before replying to kernel_info")],
        Execute.preprocess,
    )

    def unlucky(*given):
        if failures:
            raise failures.pop()
        return usual(*given)

    monkeypatch.setattr(Execute, "preprocess", unlucky)
    hand_in(
        tmp_path / "in/ab1/a.ipynb", tiny_work(tmp_path, "a", "ab1", ["def f0(): return 'ab1'"])
    )
    assert grade(tmp_path / "in", "--masters", tmp_path / "masters")["ab1", "a"]["marks"] == "1"
    assert not failures


def test_a_later_download_joins_the_same_round_and_any_id_of_ones_own_counts(tmp_path):
    (tmp_path / "class.csv").write_bytes(b"Username,Student ID,Name\nwl2,s5,Wei\nar1,s6,Ana\n")
    options = ["--roster", tmp_path / "class.csv", "--masters", tmp_path / "masters"]
    for name, sender in [("first", "wl2"), ("second", "ar1")]:
        work = tiny_work(tmp_path, name, "wl2", ["def f0(): return 'wl2'"])
        hand_in(tmp_path / name / f"Task_{sender}_attempt_2026-01-02-10-11-12_a.ipynb", work)
        rows = grade(tmp_path / name, *options)
    assert (rows["s5", "first"]["marks"], rows["s5", "first"]["notes"]) == ("1", "")
    assert rows["s6", "second"]["marks"] == "0"
    assert "CHECK: the notebook's id is 'wl2', which is s5's" in rows["s6", "second"]["notes"]
    assert grade(tmp_path / "second") == rows


def test_a_new_gradebook_has_the_version_that_nbgraders_upgrades_start_from(tmp_path, monkeypatch):
    from alembic.runtime.migration import MigrationContext
    from alembic.script import ScriptDirectory
    from nbgrader.dbutil import ALEMBIC_DIR

    monkeypatch.setenv("PATH", str(tmp_path))  # as when the environment has not been activated
    with Course(tmp_path).gradebook() as book, book.engine.connect() as connection:
        assert book.students == []
        version = MigrationContext.configure(connection).get_current_revision()
    assert [version] == ScriptDirectory(ALEMBIC_DIR).get_heads()


@pytest.fixture
def own_master(tmp_path):
    answer = "### BEGIN SOLUTION\nx = int(open('data.csv').read())\n### END SOLUTION"
    cells = [
        tagged(new_markdown_cell("Read data.csv into x."), "task", 5, task=True, locked=True),
        tagged(new_code_cell(answer), "answer", solution=True),
        tagged(new_code_cell("### AUTOTEST x"), "auto", 2, grade=True, locked=True),
        tagged(new_code_cell("min(x, 4)"), "partial", 4, grade=True, locked=True),
        tagged(
            new_markdown_cell("![](attachment:key.png)", attachments={"key.png": PIXEL}),
            "essay",
            1,
            grade=True,
            solution=True,
        ),
    ]
    master = notebook_of(cells)
    for name, content in {"data.csv": "7", "answers.txt": "7"}.items():
        hand_in(tmp_path / "masters" / name, content)

    def release():
        hand_in(tmp_path / "masters" / "own.ipynb", master)
        return main(["assignments", str(tmp_path / "out"), "--masters", str(tmp_path / "masters")])

    return master, release


def test_an_instructors_own_master_is_treated_as_nbgrader_would(tmp_path, own_master, monkeypatch):
    monkeypatch.setenv("PATH", os.defpath)  # as when the environment has not been activated
    assert own_master[1]() == 0
    assert {path.name for path in (tmp_path / "out").iterdir()} == {"own.ipynb", "data.csv"}
    work = nbformat.read(tmp_path / "out" / "own.ipynb", 4)
    assert PIXEL["image/png"] not in nbformat.writes(work)
    for student, answer in {
        "blank": work.cells[1].source,
        "part": "x = 3",
        "right": "x = int(open('data.csv').read())",
    }.items():
        work.cells[1].source = answer
        hand_in(tmp_path / "in" / student / "own.ipynb", work)
    rows = grade(tmp_path / "in", "--masters", tmp_path / "masters").values()
    assert [(row["marks"], row["to_mark_by_hand"]) for row in rows] == [
        ("0", "5"),
        ("3", "5"),
        ("6", "5"),
    ]


@pytest.mark.parametrize(
    "cell, change, message",
    [
        (3, {"source": "assert x == 8"}, "its own solutions and tests raised AssertionError"),
        (2, {"source": "assert x == 8"}, "its own solutions lose marks in auto"),
        (0, {"source": "Your id is STUDENT_ID."}, "has no id cell"),
        (1, {"schema_version": 1}, "nbgrader update"),
        (1, {"solution": False}, "own.ipynb is not a usable master"),
    ],
)
def test_a_faulty_master_is_refused(tmp_path, own_master, capsys, cell, change, message):
    master, release = own_master
    (master.cells[cell] if "source" in change else master.cells[cell].metadata.nbgrader).update(
        change
    )
    assert release() == 1 and message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_a_class_goes_from_a_download_to_an_upload(tmp_path, own_master, capsys):
    """A late copy, a group, and two namesakes; then a file is taken away from its student."""
    master, release = own_master
    del master.cells[4], master.cells[0]  # nothing is marked by hand
    master.cells[1].source = "assert x == 7"  # with an AUTOTEST, each command would run the master
    assert release() == 0
    work, root, out = (
        nbformat.read(tmp_path / "out" / "own.ipynb", 4),
        tmp_path / "in",
        tmp_path / "grades",
    )
    for file, x in {
        "leeann_11_801_own": 1,
        "leeann_LATE_11_900_own": 7,
        "team1_12_802_own": 2,
        "wangwei_14_803_own": 3,
    }.items():
        work.cells[0].source = f"x = {x}"
        hand_in(root / f"{file}.ipynb", work)
    people = ["Lee, Ann", "Ruiz, M", "Do, Cy", "Wang, Wei", "Wang, Wei"]
    ids = ["a_lee", "m.ruiz", "007", "w1", "w2"]
    lines = [f'"{name}",{11 + i},{ids[i]},{{}}\r\n' for i, name in enumerate(people)]
    book = "Student,ID,SIS User ID,Own (55)\r\n    Points Possible,,,6.00\r\n" + "".join(lines)
    (sheet := tmp_path / "canvas.csv").write_bytes(book.format("", "", "", "EX", "").encode())

    def marks(*options):
        return {student: row["marks"] for (student, _), row in grade(root, *options).items()}

    def edit(change):
        rows = [new for row in table(out / "matching.csv") for new in change(row)]
        with (out / "matching.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, rows[0], delimiter=";")
            writer.writeheader(), writer.writerows(rows)

    first = marks("--roster", sheet, "--masters", tmp_path / "masters")
    assert first == {"'007": "", "a_lee": "6", "m.ruiz": "", "w1": "3", "w2": ""}
    assert "CHECK: team1_12_802_own.ipynb is not marked" in capsys.readouterr().out
    both = [{"student": student, "counts": "Yes"} for student in ("m.ruiz", "007")]
    edit(lambda row: [row | one for one in both] if row["counts"].endswith("?") else [row])
    assert marks() == first | {"'007": "2", "m.ruiz": "2"} == marks()

    export = ["export", str(out), "--gradebook", str(sheet), "--column", "own"]
    assert main(export) == 0 and "KEPT: w1" in capsys.readouterr().out
    upload = out / "upload" / "own-canvas.csv"
    assert [row["Own (55)"] for row in table(upload)] == ["6.00", "6", "2", "2"]
    assert (out / "feedback" / "m.ruiz" / "own").is_dir() and not list(
        out.glob("feedback/*/*/*.txt")
    )
    assert sorted(zipfile.ZipFile(out / "upload" / "own-feedback.zip").namelist()) == [
        f"{start}_feedback.ipynb" for start in ("leeann_LATE_11_900", "team1_12_802")
    ]

    edit(lambda row: [row | {"student": "w2"} if row["student"] == "w1" else row])
    assert [marks()[student] for student in ("w1", "w2")] == ["", "3"]
    assert main(export) == 0 and "NOT PLACED: w2" in capsys.readouterr().out  # 14 is w1's number
    assert not (out / "feedback" / "w1" / "own").exists()

    work.cells[0].source = "x = 4"
    hand_in(root / "team1_12_950_own.ipynb", work)
    marks()
    assert not list(out.glob("upload/*"))
    assert main(export) == 0 and [row["ID"] for row in table(upload)] == ["", "11"]
    with zipfile.ZipFile(out / "upload" / "own-feedback.zip") as archive:
        assert archive.namelist() == ["leeann_LATE_11_900_feedback.ipynb"]
    assert main([*export, "--assignment", "onw"]) == 1 and "mean 'own'" in capsys.readouterr().err


def test_grade_refuses_to_touch_earlier_marks_or_the_submissions(tmp_path, capsys):
    (root := tmp_path / "in").mkdir()
    for out, message in [
        (tmp_path / "new", "a folder named by their id"),
        (tmp_path, "may hold your marks"),
        (root / "out", "is inside"),
    ]:
        assert try_to_grade(root, out) == 1
        assert message in capsys.readouterr().err


def test_a_students_numbers_depend_on_their_id_alone():
    start_of_its_sha_256 = 0xFFC4D67559A7
    assert draw("ab1234", "topic", 1)[0] == start_of_its_sha_256 / 2**48
    assert (draw(" AB1234", "topic", 5) == draw("ab1234", "topic", 5)).all()
    assert (draw("ab1235", "topic", 5) != draw("ab1234", "topic", 5)).all()
    with pytest.raises(ValueError, match="Put your id"):
        draw("", "topic", 1)
