"""Each student's feedback, as a page and as a notebook, and the zip that a platform takes back."""

import io
import re
import shutil
import zipfile
from collections.abc import Collection
from copy import deepcopy
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from nbgrader.converters import GenerateFeedback
from nbgrader.preprocessors import NbGraderPreprocessor

from ..course import Course, feedback_settings
from ..grade.rescue import ADDED, STYLE_CELL
from ..handout.master_notebooks import is_answer, name_of, tags
from ..identify.people import is_called
from ..identify.platforms import is_from_canvas
from ..mark.pictures import STYLE, show_pictures
from ..record import Record, Work, has_marks
from ..reports import write_file
from .final_marks import FinalMark, groups_of, note_upload, remove_upload

NOT_FINAL = "**This feedback is not final.** The marking is not finished, and the mark may change."
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_FRAME = re.compile(r"Cell In\[(\d+)\], line (\d+).*?^-*> *\2 ([^\n]*)", re.DOTALL | re.MULTILINE)


def write_feedback(
    course: Course, record: Record, assignment: str, final: Collection[str], scaled_to: float | None
) -> dict[str, NotebookNode]:
    """Write every student's page. Return the same feedback as notebooks, by the student's key."""
    marked = {key for key, student in record["students"].items() if has_marks(student, assignment)}
    lost = [key for key in marked if not course.notebook("autograded", key, assignment).exists()]
    if lost:
        labels = " ".join(sorted(record["students"][key]["label"] for key in lost))
        raise ValueError(
            f"A marked notebook of {assignment} is missing from {course.root / 'autograded'}. "
            f"Grade its download again with --student {labels}. Marks by hand stay."
        )
    keeper = _KeepAsNotebook()
    if marked:
        without_secrets = feedback_settings().preprocessors
        steps = [_ForTheStudent(final, scaled_to), *without_secrets, keeper]
        course.run(GenerateFeedback, assignment, preprocessors=steps)
    for folder in course.root.glob(f"feedback/*/{assignment}"):
        if folder.parent.name not in marked:  # the instructor took this work from its student
            shutil.rmtree(folder)
    return keeper.notebooks


class _ForTheStudent(NbGraderPreprocessor):
    """Shows the pictures, names the student's line in each error, and says if it is not final."""

    def __init__(self, final: Collection[str], scaled_to: float | None) -> None:
        super().__init__()
        self._final, self._scaled_to = final, scaled_to

    def preprocess(self, nb: NotebookNode, resources: Any) -> Any:
        own = [cell for cell in nb.cells if is_answer(cell) or cell.id.startswith(ADDED)]
        by_count = {str(cell.execution_count): cell for cell in own if cell.cell_type == "code"}
        for cell in nb.cells:
            show_pictures(cell)
            if cell.id == STYLE_CELL:
                cell.source += STYLE
            for output in cell.get("outputs", []):
                if output.output_type == "error":
                    output.evalue += _own_line(output.traceback, by_count)
        if self._scaled_to:
            words = f"In the gradebook, this mark is converted to be out of {self._scaled_to:g}."
            nb.cells.insert(0, new_markdown_cell(words, id="scaled"))
        if resources["nbgrader"]["student"] not in self._final:
            nb.cells.insert(0, new_markdown_cell(NOT_FINAL, id="not-final"))
        return nb, resources


def _own_line(traceback: list[str], own_cells: dict[str, NotebookNode]) -> str:
    """Quote a traceback's last line of the student's. The other lines may be hidden tests."""
    for entry in reversed(traceback):
        frame = _FRAME.search(_COLOUR.sub("", entry))
        if frame and frame[1] in own_cells:
            name = name_of(own_cells[frame[1]])
            place = f"your answer {name}" if name else "a cell that you added"
            return f"\nIt came from line {frame[2]} of {place}: {frame[3].strip()}"
    return ""


class _KeepAsNotebook(NbGraderPreprocessor):
    """Keeps a copy in which the marks and comments are cells, which any viewer shows."""

    def __init__(self) -> None:
        super().__init__()
        self.notebooks: dict[str, NotebookNode] = {}

    def preprocess(self, nb: NotebookNode, resources: Any) -> Any:
        about = resources["nbgrader"]
        title = f"# Feedback: {about['score']:g} of {about['max_score']:g}"
        cells = [new_markdown_cell(title, id="feedback-total")]
        for cell in deepcopy([cell for cell in nb.cells if cell.id != STYLE_CELL]):
            marking, cell.metadata = tags(cell), {}
            remarks = []
            if "score" in marking:
                remarks.append(f"**Mark: {marking['score']:g} of {marking['points']:g}.**")
            if (marking.get("comment") or "").strip():
                remarks.append(f"**Comment:**\n\n{marking['comment'].strip()}")
            cells.append(cell)
            if remarks:
                cells.append(new_markdown_cell("\n\n".join(remarks), id=f"feedback-{len(cells)}"))
        kernel = {name: nb.metadata[name] for name in ["kernelspec"] if name in nb.metadata}
        self.notebooks[about["student"]] = nbformat.v4.new_notebook(cells=cells, metadata=kernel)
        return nb, resources


def zip_feedback(
    course: Course,
    record: Record,
    assignment: str,
    finals: dict[str, FinalMark],
    notebooks: dict[str, NotebookNode],
    kept: Collection[str],
) -> list[str]:
    """Name each file as Moodle or Canvas named its student's. A group's one file reaches all."""
    files, report = {}, []
    for members in groups_of(record, assignment).values():
        labels = ", ".join(record["students"][key]["label"] for key in members)
        senders = [key for key in members if not _was_sent_by_another(record, key, assignment)]
        if not any(key in finals for key in members):
            continue
        if not all(key in finals for key in members):
            fault = "one file reaches the whole group, and not every member's mark is final"
        elif len({tuple(finals[key].by_cell) for key in members}) > 1:
            fault = "one file reaches the whole group, and the members' marks differ"
        elif any(finals[key].label in kept for key in members):
            fault = "the platform keeps another mark than the feedback shows"
        elif not senders:
            fault = "the platform would deliver it to the student who sent that file"
        else:
            key = max(members, key=lambda member: len(finals[member].comments))
            page = course.root / "feedback" / key / assignment / f"{assignment}.html"
            work = record["students"][senders[0]]["work"][assignment]
            files.update(_as_expected(work, page.read_bytes(), notebooks[key]))
            if any(set(finals[other].comments) - set(finals[key].comments) for other in members):
                report.append(f"CHECK: {labels} all get the comments for {finals[key].label}.")
            continue
        report.append(f"NO FEEDBACK FILE for {labels}: {fault}.")

    name = f"upload/{assignment}-feedback.zip"
    if not files:
        return report + remove_upload(course, record, name)
    report += write_file(course, record, name, _zipped(files))
    note_upload(course, record, assignment, name)
    return [*report, f"The feedback to upload is in {course.root / name}."]


def _as_expected(work: Work, page: bytes, notebook: NotebookNode) -> dict[str, bytes]:
    """Canvas names a feedback file after the student's own file, so it must be of that type."""
    start = f"{work['address']}feedback"
    if not is_from_canvas(work["address"]):
        return {f"{start}.html": page}
    text = nbformat.writes(notebook).encode(errors="replace")
    if work.get("zipped"):
        return {f"{start}.zip": _zipped({"feedback.ipynb": text})}
    return {f"{start}.ipynb": text}


def _zipped(files: dict[str, bytes]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def _was_sent_by_another(record: Record, key: str, assignment: str) -> bool:
    """Say whether the platform knows this student's file as another student's."""
    students = record["students"]
    _, name, number = students[key]["work"][assignment]["sender"]
    namesakes = [other for other, student in students.items() if is_called(student["name"], name)]
    senders = [other for other in namesakes if students[other].get("number") == number] or namesakes
    return bool(senders) and key not in senders
