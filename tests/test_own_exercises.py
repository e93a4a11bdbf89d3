"""An instructor's own exercises, as the guide describes them."""

import pytest
from own_lesson import CELLS, CHECKS, add_the_lesson

from bwo_teach import exercises as ex
from bwo_teach.exercises import authoring as catalog
from contents import up_to_date


@pytest.fixture(autouse=True)
def file(tmp_path, monkeypatch):
    catalog.every_exercise()
    monkeypatch.setattr(catalog, "_by_file", dict(catalog._by_file))
    monkeypatch.chdir(tmp_path)
    (path := tmp_path / "90_median.py").write_text(CHECKS, encoding="utf-8")
    return path


def test_the_guides_example(capsys):
    exec("\n".join(CELLS), scope := {})
    assert capsys.readouterr().out == "Not attempted yet.\n" * 2
    ex.solution("median")
    exec(capsys.readouterr().out, scope := {})
    assert ex.passes("median", scope["my_median"]) and ex.passes("median_by_hand", 4)
    ex.check("median", lambda values: values.mean())
    assert "returns the mean" in " ".join(capsys.readouterr().out.split())


def test_an_exercise_that_is_not_loaded_yet_is_told_so():
    with pytest.raises(ValueError, match="calls ex.load"):
        ex.check("median", ...)


def test_loading_again_takes_an_edit(file):
    ex.load(file)
    file.write_text(CHECKS.replace("        4,", "        40,"), encoding="utf-8")
    ex.load(file.name)
    assert ex.passes("median_by_hand", 40)


@pytest.mark.parametrize(
    "name, words", [("Sphere", ", and .*00_start"), ("median_by_hand", ". Rename")]
)
def test_a_duplicate_name_is_refused_and_nothing_is_replaced(file, name, words):
    file.write_text(CHECKS.replace('Code("median"', f'Code("{name}"'), encoding="utf-8")
    with pytest.raises(ValueError, match=f"named '{name}'{words}"):
        ex.load(file)
    assert ex.passes("sphere", lambda x: (x**2).sum(axis=1))
    assert "median_by_hand" not in catalog.every_exercise()


@pytest.mark.parametrize(
    "definition",
    [
        "def double(x): return 2 * x",
        "def double(x):  # twice\n    return 2 * x",
        "def double(\n    x: float,\n    by: int = 2,\n) -> float:\n    # why\n    return by * x",
        "import math as m\ndef double(x):\n    'Twice x.'\n    return m.sqrt(4) * x",
    ],
)
def test_a_solution_can_be_pasted_however_it_is_written(file, definition):
    exercises = "EXERCISES = [Code('double', double, print, [])]"
    file.write_text(f"{CHECKS}\n{definition}\n{exercises}\n", encoding="utf-8")
    ex.load(file)
    exec(catalog.find("double").source, scope := {})
    assert scope["double"](4) == 8


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("    agree(answer,", "    return False\n    agree(answer,", "returns False"),
        ('["Sort the four values first."]', '"Sort them."', "must be a list"),
    ],
)
def test_an_authors_slip_is_an_error(file, old, new, words):
    file.write_text(CHECKS.replace(old, new), encoding="utf-8")
    with pytest.raises(TypeError, match=words):
        ex.load(file)
        ex.check("median", lambda values: 99)


def test_a_new_lesson_enters_every_list(tmp_path):
    root = add_the_lesson(tmp_path / "clone")
    linking = {
        path.name[:2] for path, text in up_to_date(root).items() if "90_median.ipynb" in text
    }
    assert len(linking) == 3 and {"00", "RE"} < linking  # and the lesson before it
