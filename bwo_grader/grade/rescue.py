"""Put a student's work into a clean copy of the assignment, together with the marker's cells."""

import ast
import re
from collections import defaultdict
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from nbgrader.utils import compute_checksum

from ..handout.master_notebooks import (
    ID_CELL,
    ID_LINE,
    SETUP_CELL,
    Master,
    checksum,
    is_answer,
    is_for_marker,
    is_graded,
    is_written_answer,
    name_of,
    tags,
    wordings,
)
from ..mark.pictures import show_pictures
from ..markers_cells import MARKERS_OWN
from .find_work import PLACEHOLDER, TOP, FoundWork, find_work

ADDED = "added-"  # how the id of each cell that the student added begins
STYLE_CELL = "page-style"
_LOOK_ELSEWHERE = "This cell was left empty, but the student wrote in other cells."
_LONGEST_ID = 64  # nbformat's limit for a cell's id
_START_OF_HTML_TAG = re.compile(r"<(?=[/!]?[a-zA-Z][\w-]*[\s/>])")


@dataclass
class Rescued:
    """A notebook that nbgrader can mark. The keys of the two dictionaries are cells' ids."""

    notebook: NotebookNode
    notes: list[str] = field(default_factory=list)
    figures: dict[str, list[Any]] = field(default_factory=dict)  # as the student saved them
    sources: dict[str, str] = field(default_factory=dict)  # run these in place of the master's


def rescue(work: NotebookNode, master: Master, complete: NotebookNode, student_id: str) -> Rescued:
    """Return ``complete`` with the student's answers and added cells, and the marker's key."""
    ours = deepcopy(complete.cells)
    found = find_work(work.cells, ours)
    models, keys_before = _models_and_keys(master)
    rescued = Rescued(new_notebook(metadata=deepcopy(complete.metadata)))
    cells = rescued.notebook.cells

    cells.append(new_markdown_cell("<style>td, th {padding: 2px 10px}</style>", id=STYLE_CELL))
    _append_added_cells(rescued, found.added[TOP])
    for place, cell in enumerate(ours):
        version = found.versions.get(place)
        cells.extend(keys_before[place])
        if name_of(cell) == ID_CELL:
            cell.source = _with_id((version or cell).source, student_id)
        elif is_written_answer(cell):
            cells.append(_guidance(models[place]))
            _fill_written_answer(cell, found, place)
        elif is_answer(cell):
            _fill_code_answer(rescued, cell, found, place)
        elif version and name_of(cell):
            _keep_changes_to_locked_cell(rescued, cell, version, models[place], found.added[place])
        elif version:  # the cell is neither locked nor an answer, so the student may change it
            is_new_text = cell.cell_type == "markdown" and checksum(version) not in wordings(cell)
            cell.source = _as_one_text([version]).source if is_new_text else version.source
        cells.append(cell)
        _append_added_cells(rescued, found.added[place])
    cells.extend(keys_before[len(ours)])
    _leave_empty_answers_to_the_marker(rescued.notebook, complete, models)
    return rescued


def _leave_empty_answers_to_the_marker(
    notebook: NotebookNode, complete: NotebookNode, models: list[NotebookNode]
) -> None:
    """nbgrader gives an untouched answer a final 0, which is right only if it is nowhere else."""
    issued = {cell.id: (cell, model) for cell, model in zip(complete.cells, models, strict=True)}
    untouched, has_own_text = [], False
    for cell in notebook.cells:
        if cell.id not in issued:
            has_own_text |= cell.id.startswith(ADDED)
            continue
        blank, model = issued[cell.id]
        if is_answer(cell) and is_graded(cell) and cell.source == blank.source:
            untouched.append(cell)
        elif cell.cell_type == "markdown":
            has_own_text |= checksum(cell) not in wordings(blank) | wordings(model)
    for cell in untouched if has_own_text else []:
        is_code = cell.cell_type == "code"
        cell.source = f"# {_LOOK_ELSEWHERE}\n{cell.source}" if is_code else f"*{_LOOK_ELSEWHERE}*"


def _models_and_keys(master: Master) -> tuple[list[NotebookNode], dict[int, list[NotebookNode]]]:
    """Return the master's ordinary cells, and the marker's cells that come before each place."""
    models: list[NotebookNode] = []
    keys_before = defaultdict(list)
    for cell in master.notebook.cells:
        if is_for_marker(cell):
            new_cell = new_code_cell if cell.cell_type == "code" else new_markdown_cell
            keys_before[len(models)].append(_for_the_marker(new_cell(cell.source), cell))
        else:
            models.append(cell)
    return models, keys_before


def _guidance(model: NotebookNode) -> NotebookNode:
    return _for_the_marker(new_markdown_cell(f"**For the marker.** {model.source}"), model)


def _for_the_marker(cell: NotebookNode, model: NotebookNode) -> NotebookNode:
    """Give a cell its model's pictures, and an id that keeps the cell out of the feedback."""
    cell.id = f"{MARKERS_OWN}{model.id}"[:_LONGEST_ID]
    if model.get("attachments"):
        cell.attachments = model.attachments
    return cell


def _append_added_cells(rescued: Rescued, added: list[NotebookNode]) -> None:
    """Append clean copies of a student's own cells, and keep the figures that they showed."""
    cells = rescued.notebook.cells
    for original in added:
        if original.cell_type == "code":
            cell = new_code_cell(original.source)
        else:
            cell = _as_one_text([original])
        cell.id = f"{ADDED}{len(cells)}"
        cells.append(cell)
        shown = [output.get("data", {}) for output in original.get("outputs", [])]
        rescued.figures[cell.id] = [data["image/png"] for data in shown if "image/png" in data]


def _with_id(source: str, student_id: str) -> str:
    """Return the id cell's code with this id in it. The student's other lines stay."""
    line = f"STUDENT_ID = {student_id!r}"
    replaced = ID_LINE.sub(lambda _: line, source)  # with a function, a backslash stays as it is
    if ID_LINE.search(replaced):
        return replaced
    return f"{line}\n{replaced}"


def _fill_code_answer(rescued: Rescued, cell: NotebookNode, found: FoundWork, place: int) -> None:
    if place in found.versions:
        cell.source = found.versions[place].source
        return
    cell.source = ""
    neighbours = found.added[place - 1] + found.added[place]
    if not any(neighbour.cell_type == "code" for neighbour in neighbours):
        rescued.notes.append(f"The cell {name_of(cell)} was deleted.")


def _fill_written_answer(cell: NotebookNode, found: FoundWork, place: int) -> None:
    """Make one written answer of the answer's cell and the text that was added after it."""
    parts = [added for added in found.added[place] if added.cell_type != "code"]
    if place in found.versions:
        parts.insert(0, found.versions[place])
    found.added[place] = [added for added in found.added[place] if added.cell_type == "code"]
    cell.source = PLACEHOLDER.sub("", _as_one_text(parts).source).strip() or cell.source


def _as_one_text(parts: list[NotebookNode]) -> NotebookNode:
    """Return cells as one Markdown cell, with their pictures. Any other HTML tag is only text."""
    texts = [new_markdown_cell(part.source) for part in parts]
    for text, part in zip(texts, parts, strict=True):
        text["attachments"] = part.get("attachments", {})
        show_pictures(text)
    source = "\n\n".join(text.source for text in texts)
    return new_markdown_cell(_START_OF_HTML_TAG.sub("<\N{ZERO WIDTH SPACE}", source))


def _keep_changes_to_locked_cell(
    rescued: Rescued,
    cell: NotebookNode,
    version: NotebookNode,
    model: NotebookNode,
    added: list[NotebookNode],
) -> None:
    """The master's cell stays. What the student wrote into it can become an added cell."""
    if version.source in model.metadata.get("earlier", []):
        rescued.sources[cell.id] = version.source  # an earlier release set this student's problem
        return
    if name_of(cell) == SETUP_CELL:
        own_code = _statements_with_new_names(version, cell)
        if own_code:
            added.insert(0, new_code_cell(own_code))
            return
    if _was_edited(version):
        rescued.notes.append(f"The cell {name_of(cell)} was edited; the master's was used.")
        if cell.cell_type == "markdown":
            own_lines = [line for line in version.source.splitlines() if line not in cell.source]
            added.insert(0, new_markdown_cell("\n".join(own_lines)))


def _was_edited(cell: NotebookNode) -> bool:
    try:
        return bool(tags(cell)["checksum"] != compute_checksum(cell))
    except (KeyError, TypeError, ValueError):  # without its metadata, an edit cannot be detected
        return False


def _statements_with_new_names(theirs: NotebookNode, ours: NotebookNode) -> str:
    """Return a student's statements that set names which our cell does not, such as imports."""
    try:
        our_names = _names_set_by(_parse(ours))
        statements = _parse(theirs).body
    except (SyntaxError, ValueError):
        return ""

    kept = []
    for statement in statements:
        names = _names_set_by(statement)
        is_import = isinstance(statement, ast.Import | ast.ImportFrom)
        sets_a_new_name = bool(names - our_names)
        could_change_the_problem = bool(names & our_names) and not is_import
        if sets_a_new_name and not could_change_the_problem:
            kept.append(ast.unparse(statement))
    return "\n".join(kept)


def _parse(cell: NotebookNode) -> ast.Module:
    python = TransformerManager().transform_cell(cell.source)  # translates %matplotlib and the like
    return ast.parse(python)


def _names_set_by(node: ast.AST) -> set[str]:
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return {node.name}
    if isinstance(node, ast.alias):
        return {node.asname or node.name}
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return {node.id}
    names = set()
    for child in ast.iter_child_nodes(node):
        names |= _names_set_by(child)
    return names
