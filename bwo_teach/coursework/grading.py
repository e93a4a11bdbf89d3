"""``bwo-teach grade``: a folder of submissions in, a table of marks and feedback out."""

import csv
from pathlib import Path

from nbformat import NotebookNode
from tqdm import tqdm

from ..engine.argument_checks import check_count, check_name
from ..tables.spreadsheet_text import protect
from .release import read_masters
from .submission import Marked, mark, points

COLUMNS = ["student", "assignment", "marks", "out_of", "to_mark_by_hand", "notes"]


def grade_folder(
    submissions: Path, out: Path, masters: Path | None, names: list[str] | None, timeout: int
) -> Path:
    """Mark ``submissions/<id>/<assignment>.ipynb`` into a new folder, and return the CSV's path.

    Without ``names``, every assignment that anyone handed in is marked for everyone.
    """
    check_count("--timeout", timeout, 1)
    known = read_masters(masters)
    students = sorted(path for path in submissions.glob("[!.]*") if path.is_dir())
    handed_in = [name for name in known if any(_copies(folder, name) for folder in students)]
    if not handed_in:
        raise ValueError(
            f"{submissions} holds no submissions. Give each student a folder named by their id, "
            f"as in {submissions / 'ab1234' / next(iter(known))}.ipynb."
        )
    names = [check_name("assignment", name.removesuffix(".ipynb"), known) for name in names or []]
    names = list(dict.fromkeys(names)) or handed_in
    if out.resolve().is_relative_to(submissions.resolve()):
        raise ValueError(f"{out} is inside {submissions}. Give --out a folder elsewhere.")
    if out.is_file() or any(out.glob("*")):
        raise ValueError(f"{out} is in use, and may hold your marks. Give --out a new folder.")
    for stray in sorted(submissions.glob("*.ipynb")):
        print(f"{stray} is in no student's folder, and is not marked.")

    (out / "feedback").mkdir(parents=True)
    with open(out / "marks.csv", "x", encoding="utf-8-sig", newline="") as file:
        table = csv.writer(file)
        table.writerow(COLUMNS)
        for folder in tqdm(students, unit="student", leave=False):
            pages = []
            for name in names:
                marked = _mark_folder(folder, name, known[name], timeout)
                worth, by_hand = points(known[name]), points(known[name], by_hand=True)
                earned = sum(worth[test] for test, error in marked.failures.items() if not error)
                figures = [earned, sum(worth.values()), sum(by_hand[n] for n in marked.written)]
                notes = protect(" ".join(marked.notes))
                table.writerow(
                    [protect(folder.name), protect(name), *(f"{x:g}" for x in figures), notes]
                )
                file.flush()
                pages.append(_feedback(name, marked, earned, worth, by_hand))
            page = "\n\n".join([f"Feedback for {folder.name}", *pages]) + "\n"
            feedback = out / "feedback" / f"{folder.name}.txt"
            feedback.write_text(page, encoding="utf-8", errors="backslashreplace")
    return out / "marks.csv"


def _copies(folder: Path, name: str) -> list[Path]:
    """Return the notebook with this name, or else those such as "name (1).ipynb"."""
    visible = [
        path
        for path in sorted(folder.rglob("*.ipynb"))
        if not any(part.startswith(".") for part in path.relative_to(folder).parts)
    ]
    exact = [path for path in visible if path.stem == name]
    return exact or [path for path in visible if name.lower() in path.stem.lower()]


def _mark_folder(folder: Path, name: str, master: NotebookNode, timeout: int) -> Marked:
    copies = _copies(folder, name)
    if len(copies) == 1:
        return mark(copies[0], master, folder.name, timeout)
    note = f"There is no {name}.ipynb."
    if copies:
        listed = ", ".join(path.relative_to(folder).as_posix() for path in copies)
        note = f"There are several copies ({listed}). Leave one, and mark again."
    return Marked(dict.fromkeys(points(master), "Not run."), [note])


def _feedback(
    name: str, marked: Marked, earned: float, worth: dict[str, float], by_hand: dict[str, float]
) -> str:
    lines = [f"{name}: {earned:g} of {sum(worth.values()):g} automatic marks", *marked.notes, ""]
    for test, error in marked.failures.items():
        lines.append(f"{test}: {0 if error else worth[test]:g} of {worth[test]:g}. {error}".strip())
    for question, value in by_hand.items():
        answer = marked.written.get(question, "Not attempted.")
        lines += ["", f"{question}: to be marked by hand, out of {value:g}.", answer]
    return "\n".join(lines)
