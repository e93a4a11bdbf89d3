"""Show a learner which exercises have passed, and where to go on."""

import html
import os
import sys
import tomllib
from itertools import dropwhile, takewhile
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from ..files import LESSONS
from .saved import SavedExercise, Status, read_exercises
from .ticks import notebook_shell

_MARKS = dict(zip(Status, "○??✗✓", strict=True))
_LEGEND = [
    "Follow a link, and then choose Run > Run All Above Selected Cell. Only saved work is shown.",
    "Each check has a mark: ✓ passed, ✗ tried, ○ untouched (or its bug is still there).",
    "? means that no saved verdict is known for the present code. (Brackets) mean optional.",
]


class _Text(NamedTuple):
    """Some words, and the place to which they link, if any."""

    words: str
    link: str = ""

    def as_html(self) -> str:
        words = html.escape(self.words)
        return f'<a href="{html.escape(self.link)}">{words}</a>' if self.link else words


class _Lesson(NamedTuple):
    path: Path
    exercises: list[SavedExercise]
    fault: str = ""

    def is_begun(self) -> bool:
        return any(exercise.status >= Status.UNCHECKED for exercise in self.exercises)

    def still_open(self) -> list[SavedExercise]:
        return [e for e in self.exercises if not e.is_optional and e.status < Status.PASSED]

    def next_question(self, words: str = "") -> _Text:
        """Link to the first open exercise. If that has several parts, name the part."""
        heading, name, cell_id, *_ = self.still_open()[0]
        parts = sum(exercise.heading == heading for exercise in self.exercises)
        return self.link(words + heading + (f" ({name})" if parts > 1 else ""), cell_id)

    def link(self, words: str = "", cell_id: str = "") -> _Text:
        anchor = f"#cell-id={cell_id}" if cell_id else ""
        return _Text(
            words or self.path.stem.replace("_", " "), quote(self.path.as_posix()) + anchor
        )


def progress(folder: str | os.PathLike[str] = ".") -> None:
    """Show each lesson's exercises as passed, tried or untouched, and where to go on.

    It reads the lessons as they are saved in ``folder``. It runs none of their code, and changes
    nothing. A check counts as passed only while its cell, and the cells that it uses, are the same
    as when the check ran.
    """
    if sys.platform == "emscripten":
        raise ValueError("On this site, the list of lessons shows which exercises have passed.")
    contents = tomllib.loads((LESSONS / "contents.toml").read_text("utf-8"))
    names = [name for part in contents["part"] for name in part["lessons"]]
    folder = Path(folder).expanduser().resolve()
    if not any((folder / f"{name}.ipynb").exists() for name in names):
        raise FileNotFoundError(
            f'There are no lessons in {folder}. Give their folder: ex.progress("~/bwo-course")'
        )
    if folder.anchor == Path.cwd().anchor:  # a link is relative to the notebook that shows it
        folder = Path(os.path.relpath(folder))
    lessons = {name.partition("_")[0]: _read(folder / f"{name}.ipynb") for name in names}
    first = [name for p in contents["part"] if not p.get("optional") for name in p["lessons"]]
    routes = {"first": first, "second": contents["second_route"]}
    onward = [
        [_Text(f"On the {which} route:"), _onward([lessons[n.partition("_")[0]] for n in route])]
        for which, route in routes.items()
    ]
    _show(onward, [_row(lesson) for lesson in lessons.values() if lesson.exercises or lesson.fault])


def _read(path: Path) -> _Lesson:
    try:
        return _Lesson(path, read_exercises(path))
    except FileNotFoundError:
        return _Lesson(path, [], "This file is missing. bwo-teach start copies it in again.")
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return _Lesson(path, [], "This file is not a readable notebook. See troubleshooting.md.")


def _onward(route: list[_Lesson]) -> _Text:
    """Find the end of the first unbroken run of begun lessons, and the next open exercise."""
    route = [lesson for lesson in route if lesson.is_begun() or lesson.still_open()]
    begun = list(takewhile(_Lesson.is_begun, dropwhile(lambda one: not one.is_begun(), route)))
    start = route.index(begun[-1]) if begun else 0
    for lesson in route[start:] + route[:start]:
        if not lesson.is_begun():
            return lesson.link(f"begin {lesson.link().words}")
        if lesson.still_open():
            return lesson.next_question(f"go on with {lesson.link().words}, at ")
    return _Text("no core exercise is left in the lessons that could be read.")


def _row(lesson: _Lesson) -> list[_Text]:
    """Return a lesson's name, a mark for each exercise, and the first that is still open."""
    marks = [
        f"({_MARKS[e.status]})" if e.is_optional else _MARKS[e.status] for e in lesson.exercises
    ]
    note = _Text(lesson.fault)
    if lesson.is_begun():
        note = lesson.next_question() if lesson.still_open() else _Text("done")
    return [lesson.link(), _Text(" ".join(marks)), note]


def _show(onward: list[list[_Text]], rows: list[list[_Text]]) -> None:
    rows = [[_Text("Lesson"), _Text("Exercises"), _Text("First open exercise")], *rows]
    lines = [" ".join(text.words for text in line) for line in onward] + _LEGEND
    lines += [f"{a.words:<28}{b.words:<24}{c.words}".rstrip() for a, b, c in rows]
    plain = "\n".join(lines)
    if not (shell := notebook_shell()):
        print(plain)
        return
    page = "".join(f"<p>{a.as_html()} <b>{b.as_html()}</b></p>" for a, b in onward)
    page += f"<p>{'<br>'.join(map(html.escape, _LEGEND))}</p><table>"
    for row in rows:
        tag = "th" if row is rows[0] else "td"
        cells = (f'<{tag} style="text-align: left">{text.as_html()}</{tag}>' for text in row)
        page += f"<tr>{''.join(cells)}</tr>"
    shell.display_pub.publish({"text/plain": plain, "text/html": f"{page}</table>"})
