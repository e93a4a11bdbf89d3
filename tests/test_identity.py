"""A person stays one student, with their marks, whatever happens to the class list."""

import shutil

import pytest
from marks import slow
from test_coursework import A1, RELEASED, grade, hand_in, table, tiny_work, try_to_grade

from bwo_grader.course import Course
from bwo_grader.identify.identity import recognize
from bwo_grader.identify.roster import read_roster
from bwo_teach.cli import main

MARKS = ["18.5", "20"]  # Ada Quill's and Cy Dunn's, with their marks by hand


@pytest.fixture
def stored(tmp_path):
    """A round that was graded by SIS User ID, marked by hand and exported."""
    shutil.unpack_archive(RELEASED / "0a8b245_round.zip", tmp_path)
    return tmp_path


def totals(folder):
    assert main(["export", str(folder / "grades")]) == 0
    return {row["student"]: row["total"] for row in table(folder / "grades" / "totals.csv")}


def uploaded(folder):
    book = ["--gradebook", str(folder / "canvas.csv"), "--column", "Assignment 1"]
    assert main(["export", str(folder / "grades"), *book]) == 0
    rows = table(folder / "grades" / "upload" / f"{A1}-canvas.csv")[1:]
    return [row["Assignment 1 (55)"] for row in rows]


def test_another_column_of_ids(stored):
    given = ["--roster", stored / "canvas.csv", "--id-column", "SIS Login ID"]
    grade(stored / "download", *given)
    assert totals(stored) == {"aquill": "18.5", "cdunn": "20", "efox": ""}
    rows = table(stored / "grades" / "matching.csv")
    assert {row["student"] for row in rows} == {"aquill", "cdunn"}
    assert not any("You chose" in row["why"] for row in rows) and uploaded(stored) == MARKS


def test_a_list_with_other_ids_keeps_each_students_own_problem(stored):
    hand_in(stored / "other.csv", "id,name\ncd5678,Ada Quill\nx2,Cy Dunn\nab1234,New Comer\n")
    grade(stored / "download", "--roster", stored / "other.csv")
    assert totals(stored) == {"cd5678": "18.5", "x2": "20", "ab1234": ""}

    hand_in(stored / "third.csv", "id,name\ny1,Ada Quill\ny2,Cy Dunn\n")
    shutil.unpack_archive(RELEASED / "0a8b245_round.zip", stored / "again")
    rows = grade(stored / "again" / "download", "--roster", stored / "third.csv", "--student", "y1")
    assert (rows["y1", A1]["marks"], rows["y1", A1]["notes"]) == ("16", "")


def test_a_doubt_is_refused_before_anything_is_written_and_same_settles_it(stored, capsys):
    def files():
        return {path: path.read_bytes() for path in stored.glob("grades/**/*") if path.is_file()}

    hand_in(roster := stored / "other.csv", "id,name\nab1234,Ada Quill\nzz9,Cy Dunn\n")
    before = files()
    assert try_to_grade(stored / "download", stored / "grades", "--roster", roster) == 1
    assert '--same "cd5678" "zz9"' in capsys.readouterr().err and files() == before
    for _ in range(2):
        grade(stored / "download", "--roster", roster, "--same", "cd5678", "zz9")
    assert totals(stored) == {"ab1234": "18.5", "zz9": "20"}


@pytest.mark.parametrize("marked_by_hand_twice", [False, True])
def test_a_student_whom_an_earlier_release_split_in_two_is_joined(stored, marked_by_hand_twice):
    """That release graded the round again by SIS Login ID, which made two entries of each."""
    shutil.rmtree(stored / "grades")
    shutil.unpack_archive(RELEASED / "0a8b245_split.zip", stored)
    given = ["--roster", stored / "canvas.csv", "--id-column", "SIS Login ID"]
    if marked_by_hand_twice:
        with Course(stored / "grades").gradebook() as book:
            book.find_grade("reach-report", A1, A1, "aquill").manual_score = 1
            book.db.commit()
        assert try_to_grade(stored / "download", stored / "grades", *given) == 1
        return
    grade(stored / "download", *given)
    assert totals(stored) == {"aquill": "18.5", "cdunn": "20", "efox": ""}
    assert uploaded(stored) == MARKS


def test_first_no_list_and_then_one(tmp_path):
    """Ana types two different ids, and Luis types hers."""
    for task, file, typed in [
        ("a", "ruizana_11_801", "ana"),
        ("b", "ruizana_11_901", "aruiz"),
        ("b", "gilluis_12_902", "ana"),
    ]:
        work = tiny_work(tmp_path, task, typed, ["def f0(): return STUDENT_ID"])
        hand_in(tmp_path / task / f"{file}_work.ipynb", work)
    grade(tmp_path / "a", "--masters", tmp_path / "masters")
    (luis,) = (tmp_path / "b").glob("gilluis*")
    luis.rename(tmp_path / luis.name)
    assert set(grade(tmp_path / "b")) == {("ana", "a"), ("ana", "b")}

    (tmp_path / luis.name).rename(luis)
    hand_in(tmp_path / "class.csv", "id,name\ns1,Ana Ruiz\nana,Luis Gil\n")
    grade(tmp_path / "b", "--roster", tmp_path / "class.csv")
    assert totals(tmp_path) == {"s1": "2", "ana": "1"}


def test_the_column_of_ids_stays_in_force_for_a_later_list_that_has_it(stored):
    grade(stored / "download", "--roster", stored / "canvas.csv", "--id-column", "SIS Login ID")
    shutil.copy(stored / "canvas.csv", stored / "later.csv")
    assert ("aquill", A1) in grade(stored / "download", "--roster", stored / "later.csv")
    hand_in(stored / "other.csv", "id,name\ny1,Ada Quill\ny2,Cy Dunn\n")
    assert ("y1", A1) in grade(stored / "download", "--roster", stored / "other.csv")


@pytest.fixture
def moodle(tmp_path):
    """Between two assignments, Fay leaves, Eve marries, and a second Ada Quill joins."""
    classes = {
        "a": [("Ada Quill", 501, "aq"), ("Eve Voss", 502, "ev"), ("Fay Young", 503, "fy")],
        "b": [("Ada Quill", 601, "new"), ("Ada Quill", 602, "aq"), ("Eve Wren", 603, "ev")],
    }
    for task, people in classes.items():
        lines = ["Identifier,Full name,Email address,Grade,Maximum Grade"]
        for name, number, id in people:
            lines.append(f"Participant {number},{name},{id}@u.test,,0.625")
            work = tiny_work(tmp_path, task, id, ["def f0(): return STUDENT_ID"])
            hand_in(tmp_path / task / f"{name}_{number}_assignsubmission_file" / "w.ipynb", work)
        hand_in(tmp_path / f"{task}.csv", "\n".join(lines))
        given = ["--roster", tmp_path / f"{task}.csv", "--masters", tmp_path / "masters"]
        grade(tmp_path / task, *given)
    return tmp_path


@slow
def test_an_earlier_download_keeps_its_students_and_its_worksheet(moodle, capsys):
    grade(moodle / "a", "--student", "ev@u.test")
    assert "CHECK" not in capsys.readouterr().out
    expected = {"aq@u.test": "2", "ev@u.test": "2", "fy@u.test": "1", "new@u.test": "1"}
    assert totals(moodle) == expected
    grade(moodle / "a", "--student", "aq@u.test", "--roster", moodle / "b.csv")
    assert "CHECK" not in capsys.readouterr().out and totals(moodle) == expected

    export = ["export", str(moodle / "grades"), "--assignment", "a", "--column", "Grade", "--scale"]
    assert main([*export, "--gradebook", str(moodle / "a.csv")]) == 0
    assert main([*export, "--gradebook", str(moodle / "b.csv")]) == 1
    assert "another assignment's" in capsys.readouterr().err
    rows = table(moodle / "grades" / "upload" / "a-a.csv")
    assert [row["Grade"] for row in rows] == ["0.63"] * 3  # a half is rounded up


@slow
def test_one_column_does_not_take_two_assignments(moodle, capsys):
    hand_in(book := moodle / "book.csv", "id,name,One,Two\naq@u.test,Ada Quill,,\n")
    for name, column, status in [("a", "One", 0), ("b", "One", 1), ("b", "Two", 0)]:
        options = ["--gradebook", str(book), "--assignment", name, "--column", column]
        assert main(["export", str(moodle / "grades"), *options]) == status
    assert "has the marks of a for the column 'One'" in capsys.readouterr().err


@pytest.mark.parametrize(
    "roster, expected",
    [
        ("id,name\na,Al Bo\nc,Cy Do\nn,New Comer", ["a", "c"]),
        ("id,name\na,Al Bo\nn,New Comer", ["a", None]),  # one leaves, and one joins
        ("id,name\na,Al Bo\nc,Cy Married", ["a", "c"]),
        ("id,name\nc,Al Bo\na,Cy Do", ["c", "a"]),  # numbered again
        (
            "Identifier,Full name\nParticipant 7,Cy Do\nParticipant 8,Al Bo",
            ["Participant 8", "Participant 7"],
        ),
        ("id,name\nx,Al Bo\ny,Al Bo\nz,Cy Do", "--same"),
        ("id\nx\ny", "--same"),
        ("id,name\na,Al Bo\nc,Quite Another", "--same"),
    ],
)
def test_who_is_who(tmp_path, roster, expected):
    work = {"hw": {"digest": "1", "notes": []}}
    known = {"a": "Al Bo", "c": "Cy Do"}
    students = {id: {"label": id, "name": known[id], "ids": [id], "work": work} for id in known}
    hand_in(tmp_path / "class.csv", roster)
    task = {"students": students}, read_roster(tmp_path / "class.csv").people
    if expected == "--same":
        with pytest.raises(ValueError, match="--same"):
            recognize(*task, [])
        assert not {"a", "c"} & set(recognize(*task, [["a", "none"], ["c", "none"]]))
    else:
        found = recognize(*task, [])
        assert [found[key].id if key in found else None for key in known] == expected
