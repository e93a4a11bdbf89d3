"""Whose each file in a download is, and which copy counts. No notebook is run."""

import sys
import zipfile

import nbformat
import pytest

from bwo_teach.coursework import download
from bwo_teach.coursework.collect import assignment_of, collect, newest
from bwo_teach.coursework.master_notebooks import read_masters
from bwo_teach.coursework.roster import read_roster

ROSTERS = [
    "id,name\nab1,Zoë van Ng\ncd2,Al Bo\nef3,Cy Do\n",
    "Class list\n\nFirst name;Surname;ID number\nZoë;van Ng;ab1\n;;\nAl;Bo;cd2\nCy;Do;ef3",
    "Student,ID,SIS User ID\n  Points Possible,,\n"
    '"van Ng, Zoë",71,ab1\n"Bo, Al",72,cd2\n"Do, Cy",73,ef3\n',
    "Last Name\tFirst Name\tUsername\nvan Ng\tZoe\tab1\nBo\tAl\tcd2\nDo\tCy\tef3\n",
]
LAYOUTS = {
    "moodle": [
        "Zoë van Ng_5_assignsubmission_file_/a.ipynb",
        "Al Bo_6_assignsubmission_file/a.ipynb",
    ],
    "flat moodle": [
        "Zoë van Ng_5_assignsubmission_file_a.ipynb",
        "Al Bo_6_assignsubmission_file_a.ipynb",
    ],
    "canvas": ["vanngzoe_71_456_a-1.ipynb", "boal_LATE_72_457_my_work.ipynb"],
    "blackboard": [
        "Task 1_ab1_attempt_2026-01-02-10-11-12_a.ipynb",
        "Task 1_cd2_attempt_2026-01-02-10-11-13_a.txt",
    ],
    "folders": ["ab1/a.ipynb", "cd2/work/a.ipynb"],
    "wrapped": ["class/ab1/a.ipynb", "class/cd2/a.ipynb"],
    "loose": ["class/one.ipynb", "class/two.ipynb"],
}


def notebook(student, *more):
    cells = [nbformat.v4.new_code_cell(s) for s in (f'STUDENT_ID = "{student}"', *more)]
    return nbformat.writes(nbformat.v4.new_notebook(cells=cells))


def gather(tmp_path, files, roster=None, unzip=False):
    with zipfile.ZipFile(source := tmp_path / "download.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
        if unzip:
            archive.extractall(source := tmp_path / "unzipped")
    (tmp_path / "roster.csv").write_bytes((roster or "").encode())
    students, _ = collect(source, read_roster(tmp_path / "roster.csv") if roster else [])
    return {student.label: student for student in students}


@pytest.mark.parametrize("unzip", [False, True])
@pytest.mark.parametrize("roster", [None, *ROSTERS])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_notebook_finds_its_student(tmp_path, layout, roster, unzip):
    if unzip and "moodle" in layout and sys.getfilesystemencoding() == "ascii":
        pytest.skip("this locale cannot name a file with an accent")
    files = dict(zip(LAYOUTS[layout], map(notebook, ["ab1", "cd2"]), strict=True))
    students = gather(tmp_path, files | {"__MACOSX/x/._a.ipynb": "junk"}, roster, unzip)
    found = {label: [u.typed_id for u in s.uploads] + s.notes for label, s in students.items()}
    assert found == {"ab1": ["ab1"], "cd2": ["cd2"]} | ({"ef3": []} if roster else {})


def test_two_who_claim_one_id_are_both_kept_and_flagged_unless_a_roster_settles_it(tmp_path):
    files = dict.fromkeys(LAYOUTS["moodle"], notebook("ab1"))
    students = gather(tmp_path, files)
    assert list(students) == ["ab1 (Al Bo)", "ab1 (Zoë van Ng)"]
    assert all("claim the same id" in student.notes[0] for student in students.values())
    assert len({student.key for student in students.values()}) == 2
    assert [len(s.uploads) for s in gather(tmp_path, files, ROSTERS[0]).values()] == [1, 1, 0]


def test_a_stranger_who_types_an_enrolled_id_is_flagged(tmp_path):
    students = gather(tmp_path, {"dropped_108_9_a.ipynb": notebook("ef3")}, ROSTERS[2])
    assert students["ef3"].notes == ["CHECK: dropped is not in the roster, but typed this id."]


@pytest.mark.parametrize(
    "old, new",
    [
        ("ab1/a1.ipynb", "ab1/a1-1.ipynb"),
        ("ab1/a1 (2).ipynb", "ab1/a1 (10).ipynb"),
        ("ab1/draft.ipynb", "ab1/done.ipynb"),
        ("ng_7_998_a-1.ipynb", "ng_7_1002_b.ipynb"),
        ("T_ab1_attempt_2026-01-02-10-11-12_b.ipynb", "T_ab1_attempt_2026-01-03-09-00-00_a.ipynb"),
    ],
)
def test_the_newest_copy_counts_with_a_note(tmp_path, old, new):
    files = {new: notebook("ab1"), old: notebook("ab1", "raise NotImplementedError()")}
    chosen, notes = newest(gather(tmp_path, files)["ab1"].uploads)
    assert str(chosen.path) == new and notes == [
        f"Of 2 copies the newest was marked: {chosen.path.name}."
    ]


def test_an_assignment_is_known_by_its_content(tmp_path):
    pytest.importorskip("nbgrader", reason="the 'grading' extra is not installed")
    masters = read_masters(None)
    names = list(masters)
    files = {
        f"ab1/{names[i - 1]}.ipynb": nbformat.writes(masters[n].notebook)
        for i, n in enumerate(names)
    }
    uploads = gather(tmp_path, files | {"ab1/notes.ipynb": notebook("ab1")})["ab1"].uploads
    assert [assignment_of(upload, masters) for upload in uploads] == [*names, None]


def test_an_archive_writes_nothing_and_a_huge_one_is_refused(tmp_path, monkeypatch):
    students = gather(
        tmp_path, {"../../ab1/a.ipynb": notebook("ab1"), "/cd2/a.ipynb": notebook("cd2")}
    )
    assert list(students) == ["ab1", "cd2"]
    assert {path.name for path in tmp_path.iterdir()} == {"download.zip", "roster.csv"}
    monkeypatch.setattr(download, "MOST_BYTES", 10**6)
    with pytest.raises(ValueError, match="which is the limit"):
        gather(tmp_path, {"ab1/zeros": bytes(2 * 10**6)})


@pytest.mark.parametrize(
    "roster, message",
    [
        ("name\nAl\n", "no column of ids"),
        ("id,name\na,Al\nA,Bo\n", "two people"),
        ("id,name\na,Al\n,Bo\n", "line 3: Bo has no id"),
    ],
)
def test_a_faulty_roster_is_refused(tmp_path, roster, message):
    with pytest.raises(ValueError, match=message):
        gather(tmp_path, {}, roster)
