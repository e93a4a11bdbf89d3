"""Whose each file in a download is, which copy counts, and where a mark goes."""

import zipfile
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from bwo_grader.export.final_marks import FinalMark
from bwo_grader.export.target_column import find_target
from bwo_grader.export.upload import filled
from bwo_grader.handout.master_notebooks import Master, assignment_of, read_masters
from bwo_grader.identify import download
from bwo_grader.identify.matching import draft
from bwo_grader.identify.matching_table import settle
from bwo_grader.identify.people import Sender
from bwo_grader.identify.platforms import decide, origins
from bwo_grader.identify.roster import Roles, read_roster

ANSWER = new_code_cell(id="answer", metadata={"nbgrader": {"solution": True, "grade_id": "answer"}})
MASTERS = {"task": Master("task", new_notebook(cells=[ANSWER]), {})}
PLAIN = "id,name\nab1,Zoë van Ng\ncd2,Al Bo\nef3,Cy Do\n"
CANVAS = (
    "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),A1 (9)\n  Points Possible,,,,,20,20\n"
    '"van Ng, Zoë",71,ab1,zng,S,14.50,\n"Bo, Al",72,cd2,abo,S,,\n"Do, Cy",73,,ef3,S,,\n'
    '"Student, Test",99,,0a1b,S,,\n'
)
BLACKBOARD = (
    '"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"A1 [Total Pts: 20] |55"\r\n'
    '"van Ng"\t"Zoe"\t"zng"\t"ab1"\t"Needs Grading"\r\n"Bo"\t"Al"\t"abo"\t"cd2"\t""\r\n'
    '"Do"\t"Cy"\t"ef3"\t""\t""\r\n"X_PreviewUser"\t"X"\t"x_previewuser"\t""\t""\r\n'
)
BRIGHTSPACE = (
    "OrgDefinedId,Username,Last Name,First Name,A1 Points Grade <Numeric>,End-of-Line Indicator\n"
    "#ab1,#zng,van Ng,Zoë,,#\n#cd2,#abo,Bo,Al,,#\n#ef3,#cdo,Do,Cy,,#"
)
WORKSHEET = (
    'ID,"Vollständiger Name",E-Mail-Adresse,Status,Bewertung,Bestwertung\n'
    'Teilnehmer/in5,"Zoë van Ng",ab1@uni.example,"Abgegeben,\nspät",,"20,00"\n'
    'Teilnehmer/in6,"Al Bo",cd2@uni.example,,,"20,00"\n'
)
SEMICOLONS = "Class list\n\nFirst name;Surname;ID number\nZoë;van Ng;ab1\n;;\nAl;Bo;cd2\nCy;Do;ef3"
LAYOUTS = {
    "moodle": ["Zoë van Ng_5_assignsubmission_file_/a", "Al Bo_6_assignsubmission_file/a"],
    "moodle, flat": ["Zoë van Ng_5_assignsubmission_file_a", "Al Bo_6_assignsubmission_file_a"],
    "canvas": ["vanngzoe_71_456_a-1", "boal_LATE_72_457_my_work"],
    "blackboard": [f"Task_1_{id}_attempt_2026-01-02-10-11-12_a" for id in ("ab1", "cd2")],
    "brightspace": [
        f"4{len(n)}-777 - {n} - Oct 2, 2026 1130 PM/a" for n in ("Zoë van Ng", "Al Bo")
    ],
    "folders": ["ab1/a", "cd2/work/a"],
    "folders, wrapped": ["class/ab1/a", "class/cd2/a"],
    "loose": ["class/a1_2026_10_ada", "class/a1_2026_10_ben"],
}


def notebook(student, answer="pass"):
    cells = [
        new_code_cell(f'STUDENT_ID = "{student}"', id="id"),
        new_code_cell(answer, id="answer"),
    ]
    return nbformat.writes(new_notebook(cells=cells))


def people_in(tmp_path, roster):
    (tmp_path / "roster.csv").write_bytes((roster or "").encode())
    return read_roster(tmp_path / "roster.csv").people if roster else []


def match(tmp_path, files, roster=None, days=()):
    """Return the platform and the rows. ``files`` lack ".ipynb", and ``days`` are in March."""
    with zipfile.ZipFile(source := tmp_path / "download.zip", "w") as archive:
        for (name, content), day in zip(files.items(), days or [1] * len(files), strict=True):
            archive.writestr(zipfile.ZipInfo(f"{name}.ipynb", (2026, 3, day, 0, 0, 0)), content)
    uploads, people = download.read_download(source), people_in(tmp_path, roster)
    ids = {id for person in people for id in person.ids} or {u.typed_id for u in uploads}
    platform = decide(uploads)
    return platform, draft(uploads, origins(uploads, platform, ids), people, MASTERS)


def said(*args, **options):
    return [f"{row.student} {row.counts}" for row in match(*args, **options)[1]]


@pytest.mark.parametrize(
    "roster", [None, PLAIN, CANVAS, BLACKBOARD, BRIGHTSPACE, SEMICOLONS], ids=range(6)
)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_notebook_finds_its_student(tmp_path, layout, roster):
    files = dict(zip(LAYOUTS[layout], map(notebook, ["ab1", "cd2"]), strict=True))
    assert said(tmp_path, files | {"__MACOSX/x/._a": "junk"}, roster) == ["ab1 yes", "cd2 yes"]
    assert layout.startswith(match(tmp_path, files)[0])
    assert [p.id for p in people_in(tmp_path, roster)] == ["ab1", "cd2", "ef3"] * bool(roster)


WANGS = 'Student,ID,SIS User ID,Quiz\n"Wang, Wei",1,w1,14.50\n"Wang, Wei",2,w2,\n'


@pytest.mark.parametrize(
    "files, roster, expected",
    [
        ({"wangwei_2_8_a": "", "wangwei_1_9_a": ""}, WANGS, ["w2 yes", "w1 yes"]),
        ({"Wei Wang_5_assignsubmission_file/a": "w2"}, WANGS, ["w2 ?"]),
        ({"Wei Wang_5_assignsubmission_file/a": ""}, WANGS, [" ?"]),
        ({f"Wei Wang_{n}_assignsubmission_file/a": "w2" for n in (5, 6)}, WANGS, ["w2 ?"] * 2),
        ({"Participant_1450_assignsubmission_file/a": ""}, WANGS, [" ?"]),
        ({"anon_aB3dE_801_a": "w1", "anon_x9_802_a": ""}, WANGS, ["w1 ?", " ?"]),
        ({"team1_2_801_a": "w1"}, WANGS, ["w2 ?"]),
        (
            {"Participant_6_assignsubmission_file/a": ""},
            "Identifier,Grade\nParticipant 6,",
            ["Participant 6 yes"],
        ),
        ({"Al Bo_6_assignsubmission_file/a": "x"}, WORKSHEET, ["cd2@uni.example yes"]),
        (dict.fromkeys(LAYOUTS["moodle"], "ab1"), None, ["ab1 ?"] * 2),
        (dict.fromkeys(LAYOUTS["moodle"], "ab1"), PLAIN, ["ab1 yes", "cd2 yes"]),
        (
            {f"T_1_{x}_lee_attempt_2026-01-02-10-11-12_a": f"{x}_lee" for x in "ab"},
            None,
            ["a_lee yes", "b_lee yes"],
        ),
        ({"hw_2026_10_ada": "ada", "hw_2026_11_ben": "ben"}, None, [" ?"] * 2),
        ({"class/ab1/a": "", "class/cd2/a": ""}, None, ["ab1 yes", "cd2 yes"]),
        ({"a": "", "b": "zz"}, PLAIN, [" ?"] * 2),
        ({"../../ab1/a": "ab1", "/cd2/a": "cd2"}, None, ["ab1 yes", "cd2 yes"]),
    ],
)
def test_only_what_is_certain_is_filled_in(tmp_path, files, roster, expected):
    assert said(tmp_path, {name: notebook(id) for name, id in files.items()}, roster) == expected


@pytest.mark.parametrize(
    "one, other, days, counts",
    [
        ("ab1/assignment-1", "ab1/assignment-1-fixed", [1, 5], "no yes"),
        ("ab1/a (1)", "ab1/a_final", [1, 5], "no yes"),
        ("ab1/a (10)", "ab1/a (2)", [1, 5], "? ?"),
        ("ab1/a", "ab1/a-1", [1, 1], "? ?"),
        ("ng_7_998_a-1", "ng_7_1002_b", [5, 1], "no yes"),
        (*(f"T_ab1_attempt_2026-01-0{d}-10-11-12_a" for d in (2, 3)), [1, 1], "no yes"),
        (
            *(f"4-7 - Z - Oct {when}/a" for when in ("9, 2026 1130 PM", "10, 2026 105 AM")),
            [1, 1],
            "no yes",
        ),
    ],
)
def test_a_later_copy_counts_if_nothing_says_otherwise(tmp_path, one, other, days, counts):
    def of(first, second):
        files = {one: notebook("ab1", first), other: notebook("ab1", second)}
        return [row.counts for row in match(tmp_path, files, days=days)[1]]

    assert of("1", "2") == counts.split() and sorted(of("1", "1")) == ["no", "yes"]
    assert of("1", "raise NotImplementedError()") == ["?", "?"]


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("'?", "yes", "two files count for ab1"),
        ("'?", "perhaps", "line 2: counts must be"),
        ("ab1,'?", "ab9,yes", "'ab9' is not one id"),
        ("checksum", "", "lacks its header"),
    ],
)
def test_a_faulty_edit_is_refused_and_kept(tmp_path, old, new, words):
    _, rows = match(tmp_path, {"ab1/a": notebook("ab1", "1"), "ab1/b": notebook("ab1")}, PLAIN)
    given = tmp_path, {}, rows, people_in(tmp_path, PLAIN), MASTERS
    settle(*given)
    path = tmp_path / "matching.csv"
    path.write_bytes(edited := path.read_bytes().replace(old.encode(), new.encode()))
    with pytest.raises(ValueError, match=words):
        settle(*given)
    assert path.read_bytes() == edited


def test_a_choice_settles_the_copies_beside_it_but_not_one_that_comes_later(tmp_path):
    files, record = {f"ab1/{name}": notebook("ab1", name) for name in "abc"}, {}

    def counts(how_many):
        _, rows = match(tmp_path, dict(list(files.items())[:how_many]))
        return [row.counts for row in settle(tmp_path, record, rows, [], MASTERS)]

    assert counts(2) == ["?", "?"]
    path = tmp_path / "matching.csv"
    path.write_bytes(path.read_bytes().replace(b"'?", b"yes", 1))
    assert counts(2) == counts(2) == ["yes", "no"]
    assert counts(3) == counts(3) == ["yes", "no", "?"]


def test_an_earlier_releases_copy_is_known_by_its_text_when_its_labels_are_lost():
    pytest.importorskip("nbgrader", reason="the 'grading' extra is not installed")
    masters = read_masters(None)
    copies = list(Path(__file__).parent.glob("data/released/*_submissions/*/*.ipynb"))
    assert {path.stem for path in copies} == set(masters)
    for path in copies:
        notebook = nbformat.read(path, as_version=4)
        for cell in notebook.cells:
            cell.metadata, cell.id = {}, "lost"
        assert assignment_of(notebook, masters) == path.stem


def test_an_assignment_is_known_by_its_content():
    pytest.importorskip("nbgrader", reason="the 'grading' extra is not installed")
    masters = read_masters(None)
    notebooks = [*(master.notebook for master in masters.values()), MASTERS["task"].notebook]
    assert [assignment_of(one, masters) for one in notebooks] == [*masters, ""]


def test_a_huge_archive_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(download, "MOST_BYTES", 10**6)
    with pytest.raises(ValueError, match="which is the limit"):
        match(tmp_path, {"ab1/zeros": bytes(2 * 10**6)})


@pytest.mark.parametrize(
    "roster, message",
    [
        ("name\nAl\n", "--id-column"),
        ("id,name\na,Al\nA,Bo\n", "two people"),
        ("id,name\n", "lists no students"),
    ],
)
def test_a_faulty_roster_is_refused(tmp_path, roster, message):
    with pytest.raises(ValueError, match=message):
        people_in(tmp_path, roster)


SPANISH = (
    "Identificador,Nombre completo,Estado,Calificación,Calificación máxima\n"
    'Participante5,Zoë van Ng,Enviado,,"20,00"\nParticipante6,Al Bo,Enviado,,"20,00"\n'
)
NO_SIS = 'Student,ID,Section,A1 (9)\nPuntos posibles,,,20\n"Bo, Al",72,S,\n'


@pytest.mark.parametrize(
    "roster, roles, last",
    [
        (SPANISH, {}, ("Participante6", "Al Bo", "6")),
        (
            SPANISH,
            {"number_column": "none", "id_column": "identificador"},
            ("Participante6", "", ""),
        ),
        (WORKSHEET.replace("@", "."), {}, ("Teilnehmer/in6", "Al Bo", "6")),
        (NO_SIS, {}, ("72", "Bo, Al", "72")),
        ("Group,Name,ID\nGroup 1,Cy Do,c1\nGroup 2,Al Bo,a2\n", {}, ("a2", "Al Bo", "")),
        ("id,name\nab1,Cy Do\nab2,Al Bo\n", {}, ("ab2", "Al Bo", "")),
        (
            "id,who,nr\na2,Al Bo,7\n",
            {"name_column": ["Who"], "number_column": "nr"},
            ("a2", "Al Bo", "7"),
        ),
    ],
    ids=range(7),
)
def test_each_columns_role_is_inferred_and_said_or_is_set(tmp_path, roster, roles, last):
    (path := tmp_path / "roster.csv").write_bytes(roster.encode())
    found = read_roster(path, Roles(**roles))
    assert (found.people[-1].id, found.people[-1].name, found.people[-1].number) == last
    assert all("Puntos" not in person.id for person in found.people)
    assert all(
        f"--{role}-column" in "".join(found.explanation()) for role in ("id", "name", "number")
    )


def test_a_canvas_groups_file_counts_for_each_member_and_a_moodle_teams_number_for_none(tmp_path):
    group = dict.fromkeys(["vanngzoe_71_801_hw", "boal_72_801_hw"], notebook("ab1"))
    assert match(tmp_path, group, CANVAS)[0] == "canvas"
    assert said(tmp_path, group, CANVAS) == ["ab1 yes", "cd2 yes"]
    assert said(tmp_path, group) == ["ab1 ?", "ab1 ?"]
    assert said(tmp_path, {"Team A_6_assignsubmission_file/a": notebook("")}, SPANISH) == [" ?"]


def upload(path, column, marks, overwrite=False, worth=20, out_of=None, scale=False, **roles):
    roster = read_roster(path, Roles(**roles))
    return filled(roster, find_target(roster, column, worth, out_of, scale), marks, overwrite)


MOODLE = (
    "Identifier,Full name,Grade,Maximum Grade,Last modified (grade),Feedback comments\n"
    "Participant 5,Zoë van Ng,,20.00,-,An old comment\nParticipant 6,Al Bo,3.00,20.00,-,\n"
)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text, column, expected",
    [
        (
            CANVAS,
            "A1",
            "Student,ID,SIS User ID,SIS Login ID,Section,A1 (9)\n  Points Possible,,,,,20\n"
            '"van Ng, Zoë",71,ab1,zng,S,18.5\n',
        ),
        (BLACKBOARD, "a1", BLACKBOARD.partition('"Needs')[0] + '"18.5"\r\n'),
        (BRIGHTSPACE, "A1 Points Grade", BRIGHTSPACE.partition("Zoë,")[0] + "Zoë,18.5,#\n"),
        (WORKSHEET, "Bewertung", WORKSHEET.partition('spät",')[0] + 'spät","18,5","20,00"\n'),
        (
            MOODLE,
            "Grade",
            "Identifier,Full name,Grade,Maximum Grade,Last modified (grade)\n"
            "Participant 5,Zoë van Ng,18.5,20.00,-\n",
        ),
    ],
    ids=range(5),
)
def test_an_upload_has_only_our_marks_and_the_cells_that_identify_them(
    tmp_path, text, column, expected, encoding
):
    (path := tmp_path / "book.csv").write_bytes(text.encode(encoding))
    students = [FinalMark("ab1", "Zoë van Ng", 18.5), FinalMark("72", "Di Wu", 3)]
    given = {"encoding": None if encoding.startswith("utf-8") else encoding}
    data, report, _ = upload(path, column, students, **given)
    assert data == expected.encode(encoding) and "NOT PLACED: 72" in "".join(report)
    path.write_bytes(data)
    students = [FinalMark("ab1", "Zoë van Ng", 7)]
    for overwrite, word in [(False, "KEPT"), (True, "REPLACED")]:
        data, report, _ = upload(path, column, students, overwrite, **given)
        assert report[0].startswith(word) and ("Zo" in data.decode(encoding)) == overwrite
    with pytest.raises(ValueError, match="must name one column"):
        upload(path, "A", students, **given)


@pytest.mark.parametrize(
    "text, column",
    [
        (CANVAS, "A1"),
        (BLACKBOARD, "A1"),
        (BRIGHTSPACE.replace("<Numeric>", "<Numeric MaxPoints:20>"), "A1"),
        (MOODLE, "Grade"),
    ],
    ids=range(4),
)
def test_another_maximum_is_refused_or_scaled(tmp_path, text, column):
    (path := tmp_path / "book.csv").write_bytes(text.encode())
    students = [FinalMark("ab1", "Zoë van Ng", 5)]
    with pytest.raises(ValueError, match=r"out of 20.*out of 6\. Give --scale"):
        upload(path, column, students, worth=6)
    assert b"16.67" in upload(path, column, students, worth=6, scale=True)[0]
    assert b"83.33" in upload(path, column, students, worth=6, scale=True, out_of=100)[0]


@pytest.mark.parametrize(
    "text, column",
    [
        (CANVAS.replace("20,20", "(read only),20"), "Quiz"),
        (BLACKBOARD.replace("Pts: 20", "Pts: up to 20"), "A1"),
        (BRIGHTSPACE.replace("A1 Points Grade", "Calculated Final Grade"), "Calculated"),
        (MOODLE, "Maximum Grade"),
        ("First name,Surname,ID number,Course total (Real)\nAl,Bo,a1,-\n", "Course total"),
    ],
    ids=range(5),
)
def test_a_column_that_the_platform_computes_is_refused(tmp_path, text, column):
    (path := tmp_path / "book.csv").write_bytes(text.encode())
    with pytest.raises(ValueError, match="cannot take marks"):
        upload(path, column, [])


def test_a_row_that_moodle_has_locked_is_kept(tmp_path):
    text = SPANISH.replace("máxima", "máxima,Cambiable").replace('00"', '00",No')
    (path := tmp_path / "book.csv").write_bytes(text.encode())
    assert upload(path, "Calificación", [FinalMark("x", "Al Bo", 3)], overwrite=True).kept == {"x"}


def test_a_mark_is_not_placed_if_its_id_and_its_senders_number_are_of_two_namesakes(tmp_path):
    (path := tmp_path / "book.csv").write_bytes(WANGS.encode())
    for number, said in [("2", "Marks in 'Quiz': 1"), ("1", "NOT PLACED")]:
        student = FinalMark("w2", "wangwei", 3, sender=Sender(name="wangwei", number=number))
        assert said in upload(path, "Quiz", [student])[1][0]
