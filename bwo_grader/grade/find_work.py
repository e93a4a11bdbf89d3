"""Find a student's answers and added cells, wherever the student left them."""

import re
from collections import defaultdict
from typing import NamedTuple

from nbformat import NotebookNode

from ..handout.master_notebooks import (
    ID_CELL,
    ID_LINE,
    checksum,
    is_answer,
    is_written_answer,
    name_of,
    wordings,
)

PLACEHOLDER = re.compile(r"YOUR ANSWER HERE|# YOUR CODE HERE|raise NotImplementedError\(\)")
TOP = -1  # the place before the assignment's first cell


class FoundWork(NamedTuple):
    """A student's cells, by place. A place is the index of one of the assignment's cells."""

    versions: dict[int, NotebookNode]  # the student's version of the assignment's cell
    added: defaultdict[int, list[NotebookNode]]  # the student's own cells that belong after it


def find_work(theirs: list[NotebookNode], ours: list[NotebookNode]) -> FoundWork:
    """Place each of the student's cells, ``theirs``, among the assignment's cells, ``ours``."""
    found = _place_cells(theirs, ours)
    _adopt_unlabelled_text(found, ours)
    _move_misplaced_answers(found, ours)
    return found


def _place_cells(theirs: list[NotebookNode], ours: list[NotebookNode]) -> FoundWork:
    place_by_name = {name_of(cell): place for place, cell in enumerate(ours) if name_of(cell)}
    place_by_id = {cell.id: place for place, cell in enumerate(ours)}
    found = FoundWork(versions={}, added=defaultdict(list))
    current = TOP
    for cell in theirs:
        if name_of(cell) in place_by_name:
            place: int | None = place_by_name[name_of(cell)]
        elif cell.get("id") in place_by_id:
            place = place_by_id[cell.id]
        else:
            place = _place_by_content(cell, ours, found, current)

        if place is None:
            if cell.source.strip():
                found.added[current].append(cell)
        elif place not in found.versions:
            found.versions[place] = cell
            current = place
        elif is_answer(ours[place]):  # the student copied or split an answer's cell
            found.added[place].append(cell)
        elif cell.source.strip() and cell.source != found.versions[place].source:
            found.added[current].append(cell)  # a copy of another cell, with new content
    return found


def _place_by_content(
    cell: NotebookNode, ours: list[NotebookNode], found: FoundWork, current: int
) -> int | None:
    """Place a cell that has lost its labels. The next place that fits is preferred."""
    free = [place for place in range(len(ours)) if place not in found.versions]
    below = [place for place in free if place > current]
    above = [place for place in free if place < current]
    for place in below + above:
        if _looks_like(cell, ours[place]):
            return place
    return None


def _looks_like(cell: NotebookNode, ours: NotebookNode) -> bool:
    text = cell.source.strip()
    if name_of(ours) == ID_CELL:
        return cell.cell_type == "code" and bool(ID_LINE.search(text))
    if is_answer(ours):
        return _defines_function_of(cell, ours)
    return bool(text) and checksum(cell) in wordings(ours)


def _defines_function_of(cell: NotebookNode, answer: NotebookNode) -> bool:
    """Say whether a cell defines one of the functions that an answer's cell asks for."""
    return cell.cell_type == "code" and bool(_functions(cell) & _functions(answer))


def _functions(cell: NotebookNode) -> set[str]:
    return set(re.findall(r"^def (\w+)", cell.source, re.MULTILINE))


def _adopt_unlabelled_text(found: FoundWork, ours: list[NotebookNode]) -> None:
    """If a written answer is missing, take the cells that stand where the answer should be."""
    for place, cell in enumerate(ours):
        if is_written_answer(cell) and place not in found.versions:
            found.added[place] = found.added[place - 1]
            found.added[place - 1] = []


def _move_misplaced_answers(found: FoundWork, ours: list[NotebookNode]) -> None:
    """If a stub was left and its function written elsewhere, put that function before the test."""
    for place, answer in enumerate(ours):
        version = found.versions.get(place)
        is_filled_in = version is not None and not PLACEHOLDER.search(version.source)
        if not is_answer(answer) or is_filled_in:
            continue
        other_places = [other for other in found.added if other != place]
        for other in other_places:
            cells = found.added[other]
            found.added[place] += [cell for cell in cells if _defines_function_of(cell, answer)]
            found.added[other] = [cell for cell in cells if not _defines_function_of(cell, answer)]
