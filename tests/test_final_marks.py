"""From marking by hand to an upload: only a right mark, and its own feedback, goes out."""

import base64
import html
import io
import re
import shutil
import zipfile
from copy import deepcopy

import nbformat
import pytest
from browser import chromium, jupyterlab
from nbformat.v4 import new_code_cell, new_markdown_cell
from PIL import Image
from test_coursework import A1, RELEASED, grade, hand_in, notebook_of, table, tagged

from bwo_grader.course import Course
from bwo_teach.cli import main

CANVAS = (
    "Student,ID,SIS User ID,Section,Quiz (1),HW (2)\n Points Possible,,,,5,7\n"
    '"Ruiz, Ana",11,ar1,S,4,\n"Gil, Luis",12,lg2,S,3,\n"Do, Cy",13,cd3,S,2,EX\n'
)
RIGHT, WRONG = "def f():\n    return STUDENT_ID", "\ndef f():\n    return 1 / 0"
HIDDEN = "### BEGIN HIDDEN TESTS\nsecret = f()\nassert secret == STUDENT_ID\n### END HIDDEN TESTS"
MASTER = notebook_of(
    [
        tagged(new_code_cell('STUDENT_ID = ""'), "student-id"),
        tagged(new_code_cell(f"### BEGIN SOLUTION\n{RIGHT}\n### END SOLUTION"), "f", solution=True),
        tagged(new_code_cell(HIDDEN), "test-f", 3, grade=True, locked=True),
        new_markdown_cell("## Report"),
        tagged(new_markdown_cell("A secret guide."), "report", 4, grade=True, solution=True),
    ]
)


def work(student, code=RIGHT, report="My report."):
    notebook = deepcopy(MASTER)
    sources = [f'STUDENT_ID = "{student}"', code, "", "## Report", report]
    for cell, source in zip(notebook.cells, sources, strict=True):
        cell.source = source
    return notebook


class Round:
    """A class on Canvas, with one small assignment."""

    def __init__(self, folder, capsys):
        self.folder, self.out, self.capsys = folder, folder / "grades", capsys
        hand_in(folder / "masters" / "hw.ipynb", MASTER)
        hand_in(folder / "canvas.csv", CANVAS)

    def grade(self, download, *options, **files):
        for name, notebook in files.items():
            hand_in(self.folder / download / f"{name}_hw.ipynb", notebook)
        given = ["--roster", self.folder / "canvas.csv", "--masters", self.folder / "masters"]
        rows = grade(self.folder / download, *given, *options)
        return {student: row for (student, _), row in rows.items()}

    def mark(self, student, cell, score, comment=None, extra=None):
        with Course(self.out).gradebook() as book:
            found = book.find_grade(cell, "hw", "hw", student)
            found.manual_score, found.extra_credit, found.needs_manual_grade = score, extra, False
            if comment:
                book.find_comment(
                    cell.removeprefix("test-"), "hw", "hw", student
                ).manual_comment = comment
            book.db.commit()

    def export(self, *options):
        self.capsys.readouterr()
        book = ["--gradebook", str(self.folder / "canvas.csv"), "--column", "HW"]
        assert main(["export", str(self.out), *book, *options]) == 0
        rows = table(self.out / "upload" / "hw-canvas.csv")[1:]
        return {row["SIS User ID"]: row["HW (2)"] for row in rows}, self.capsys.readouterr().out

    def page_of(self, student):
        return (self.out / "feedback" / student / "hw" / "hw.html").read_text("utf-8")

    def waiting_on_the_pages(self):
        with Course(self.out).gradebook() as book:
            return {
                s.student.id for s in book.notebook_submissions("hw", "hw") if s.needs_manual_grade
            }


@pytest.fixture
def hw(tmp_path, capsys):
    return Round(tmp_path, capsys)


def test_a_group_gets_one_notebook_of_feedback_with_no_secret_and_odd_marks_are_listed(hw):
    group, above = work("lg2"), work("cd3", WRONG, "YOUR ANSWER HERE")
    above.cells.insert(3, new_markdown_cell("My report, above its heading."))
    rows = hw.grade("in", ruizana_11_801=group, gilluis_12_801=group, docy_LATE_13_802=above)
    assert [(row["marks"], row["to_mark_by_hand"], row["notes"]) for row in rows.values()] == [
        ("3", "4", ""),
        ("0", "4", ""),
        ("3", "4", ""),
    ]
    hw.mark("ar1", "report", 4, "Well argued.")
    hw.mark("cd3", "report", 2, extra=10)
    sent, said = hw.export()
    assert sent == {"ar1": "7"} and "12 of 7" in said and "NO FEEDBACK FILE for ar1, lg2" in said
    assert "not final" in hw.page_of("lg2") and "not final" not in hw.page_of("ar1")
    assert not (archive := hw.out / "upload" / "hw-feedback.zip").exists()

    hw.mark("lg2", "report", 4)
    assert "NO FEEDBACK FILE for cd3" in hw.export("--above-maximum")[1]  # who has EX there
    newer = ["--gradebook", str(shutil.copy(hw.folder / "canvas.csv", hw.folder / "newer.csv"))]
    assert main(["export", str(hw.out), *newer, "--column", "HW", "--out-of", "14", "--scale"]) == 0
    assert [path.name for path in hw.out.glob("upload/*.csv")] == ["hw-newer.csv"]
    assert "converted to be out of 14" in hw.page_of("ar1")

    sent, said = hw.export("--above-maximum", "--overwrite")
    assert sent == {"ar1": "7", "lg2": "7", "cd3": "12"} and "REPLACED: cd3 (Do, Cy) had EX" in said
    assert "UNUSUAL: cd3 has 12" in said and "extra credit" in said and "late" in said
    with zipfile.ZipFile(archive) as files:
        texts = {name: files.read(name).decode() for name in files.namelist()}
    assert list(texts) == ["ruizana_11_801_feedback.ipynb", "docy_LATE_13_802_feedback.ipynb"]
    for text in texts.values():
        nbformat.validate(nbformat.reads(text, as_version=4))
        assert "secret" not in text
    for_the_group, for_cy = texts.values()
    assert "Feedback: 7 of 7" in for_the_group and "Well argued." in for_the_group
    assert "of your answer f: return 1 / 0" in for_cy and "of your answer f" in hw.page_of("cd3")


def test_an_uploads_files_are_made_together_and_a_comment_stays_text(hw):
    comment = "use d**2 not d*2, and x**2\n\n# $1 <b> $2"
    hw.grade("in", ruizana_11_801=work("ar1"), docy_13_802=work("cd3"))
    for student in ("ar1", "cd3"):
        hw.mark(student, "report", 4, comment)
    assert hw.export("--out-of", "14", "--scale")[0] == {"ar1": "14"}  # cd3 has EX there
    before = {path: path.read_bytes() for path in hw.out.glob("upload/*")}
    assert main(["export", str(hw.out)]) == 0
    assert {path: path.read_bytes() for path in hw.out.glob("upload/*")} == before
    assert "converted to be out of 14" in hw.page_of("ar1")

    with zipfile.ZipFile(hw.out / "upload" / "hw-feedback.zip") as archive:
        (name,) = archive.namelist()
        notebook = nbformat.reads(archive.read(name).decode(), as_version=4)
    for text in (hw.page_of("ar1"), notebook.cells[-1].source):
        assert comment in map(html.unescape, re.findall(r"<pre style.*?>(.*?)</pre>", text, re.S))

    hw.mark("ar1", "report", 3)
    assert main(["export", str(hw.out)]) == 0 and not list(hw.out.glob("upload/*"))


def test_an_untouched_answer_is_a_final_0_only_if_the_student_wrote_nowhere_else(hw):
    in_the_heading = work("lg2", report="YOUR ANSWER HERE")
    in_the_heading.cells[3].source += "\n\nMy report."
    blank = work("ar1", report="YOUR ANSWER HERE")
    rows = hw.grade("in", ruizana_11_801=blank, gilluis_12_802=in_the_heading)
    assert [rows[student]["to_mark_by_hand"] for student in ("ar1", "lg2")] == ["0", "4"]
    assert "report was left empty" in hw.export()[1]


def test_a_regrade_keeps_the_later_copy_and_asks_again_only_for_what_it_has_outdated(hw):
    hw.grade("first", ruizana_11_801=work("ar1", WRONG), gilluis_12_802=work("lg2"))
    hw.mark("ar1", "test-f", 1.5, "Do not divide by 0.")
    for student in ("ar1", "lg2"):
        hw.mark(student, "report", 2, "A fair report.")
    assert "your 1.5 replaces the automatic 0" in hw.export()[1]

    hw.grade("second", "--student", "ar1", ruizana_11_900=work("ar1"))
    assert not list(hw.out.glob("upload/*")) and hw.waiting_on_the_pages() == {"ar1"}
    assert "the feedback are out of date" in hw.capsys.readouterr().out
    rows = hw.grade("first", "--student", "all")
    assert "--student" not in rows["ar1"]["notes"] and hw.waiting_on_the_pages() == {"ar1"}
    assert "Not marked again" in hw.capsys.readouterr().out
    assert hw.export()[0] == {"lg2": "5"}
    assert "Do not divide" not in hw.page_of("ar1") and "A fair report." in hw.page_of("ar1")

    hw.mark("ar1", "test-f", None)
    hw.mark("ar1", "report", 2)
    assert hw.export()[0] == {"ar1": "5", "lg2": "5"} and not hw.waiting_on_the_pages()


def test_an_older_copy_with_the_same_name_is_not_marked_again(hw):
    """Moodle's names have no attempt, so only the order of the downloads tells the copies apart."""
    for download, code in [("first", WRONG), ("second", RIGHT)]:
        path = hw.folder / download / "Ana Ruiz_5_assignsubmission_file" / "hw.ipynb"
        hand_in(path, work("ar1", code))
    hw.grade("first")
    assert "is not the copy" in hw.grade("second")["ar1"]["notes"]
    assert "another download" in hw.grade("first")["ar1"]["notes"]
    hw.grade("second", "--student", "ar1")
    row = hw.grade("first", "--student", "all")["ar1"]
    assert (row["marks"], row["notes"]) == ("3", "")
    hw.mark("ar1", "report", 4)
    hw.export()
    with zipfile.ZipFile(hw.out / "upload" / "hw-feedback.zip") as archive:
        assert archive.namelist() == ["Ana Ruiz_5_assignsubmission_file/feedback.html"]


def wide_picture():
    Image.new("RGB", (3000, 40)).save(data := io.BytesIO(), "png")
    return {"image/png": base64.b64encode(data.getvalue()).decode()}


def test_the_marking_page_saves_only_what_was_meant_and_says_when_it_cannot(hw):
    essay = work("ar1", report='<img src="attachment:my plot.png"> <script>window.ran = 1</script>')
    essay.cells[4].attachments = {"my plot.png": wide_picture()}
    hw.grade("in", ruizana_11_801=essay)
    (server := hw.folder / "server").mkdir()
    (server / "nbgrader_config.py").write_bytes(b"get_config().CourseDirectory.root = '/another'")
    with chromium() as browser:
        page, alerts = browser.new_page(), []
        page.on("dialog", lambda dialog: (alerts.append(dialog.message), dialog.accept()))
        with jupyterlab(server, "mark", str(hw.out)) as (url, token):
            page.goto(f"{url}?token={token}")
            page.goto(f"{url}formgrader/manage_submissions/hw")
            assert page.url.endswith("/gradebook") and "Manage" not in page.inner_text("body")
            autograde = f"{url}formgrader/api/submission/hw/ar1/autograde?token={token}"
            assert page.request.post(autograde).status in (403, 404)
            for link in ("hw", "hw", "Submission #1"):
                page.locator("#main-table").get_by_role("link", name=link).click()
                page.wait_for_load_state("networkidle")
            page.get_by_text("A secret guide.").wait_for()
            assert 100 < page.locator(".rendered_html img").bounding_box()["width"] < 1280
            assert page.evaluate("window.ran") is None

            page.locator("input#test-f").click()
            for keys in ("Try 2 runs", "40", "2,5", "Try 10 runs"):
                page.keyboard.type(keys)
                page.keyboard.press("Tab")
                page.wait_for_function("!$.active")
                if keys == "40":
                    page.locator("input#report").click()
            assert [alert.split(" was")[0] for alert in alerts] == ['"Try 2 runs"', '"40"']
            page.locator("input#test-f").click()
            page.keyboard.type("1")
            page.keyboard.press("Tab")
            page.get_by_text("the automatic mark, which is 3").wait_for()
            page.wait_for_function("!$.active")
        page.locator("input#report").click()
        page.keyboard.press("Backspace")
        page.keyboard.press("Tab")
        page.get_by_text("NOT saved").wait_for()
    assert hw.export()[0] == {"ar1": "3.5"} and "Try 10 runs" in hw.page_of("ar1")


def test_resolve_is_reached_with_the_keyboard(hw):
    hw.grade("first", ruizana_11_801=work("ar1"))
    hw.mark("ar1", "report", 2)
    hw.grade("second", "--student", "ar1", ruizana_11_900=work("ar1", report="A new report."))
    assert hw.waiting_on_the_pages() == {"ar1"}
    with Course(hw.out).gradebook() as book:
        key = book.find_submission_notebook("hw", "hw", "ar1").id
    with chromium() as browser, jupyterlab(hw.folder, "mark", str(hw.out)) as (url, token):
        page = browser.new_page()
        page.goto(f"{url}?token={token}")
        page.goto(f"{url}formgrader/submissions/{key}/", wait_until="networkidle")
        page.locator("input#report").click()
        focus = []
        for keys in ("Tab", "Tab", "Shift+Tab", "Tab"):
            page.keyboard.press(keys)
            focus.append(
                page.evaluate("document.activeElement.id || document.activeElement.innerText")
            )
        assert focus == ["Resolve", "report-comment", "report", "Resolve"]
        with page.expect_response(lambda response: response.request.method == "PUT"):
            page.keyboard.press("Enter")
    assert hw.export()[0] == {"ar1": "5"}


def test_a_releases_folder_opens_in_the_marking_pages(tmp_path):
    shutil.unpack_archive(RELEASED / "98d1076_grades.zip", out := tmp_path / "grades")
    with Course(out).gradebook() as book:
        key = book.find_submission_notebook(A1, A1, "cd5678").id
    with chromium() as browser, jupyterlab(tmp_path, "mark", str(out)) as (url, token):
        page = browser.new_page()
        page.goto(f"{url}?token={token}")
        page.goto(f"{url}formgrader/submissions/{key}/", wait_until="networkidle")
        page.locator("input#reach-report").click()
        with page.expect_response(lambda response: response.request.method == "PUT"):
            page.keyboard.type("2,5")
            page.keyboard.press("Tab")
    with Course(out).gradebook() as book:
        assert book.find_grade("reach-report", A1, A1, "cd5678").manual_score == 2.5
