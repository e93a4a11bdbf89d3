"""Rewrite the lists, the links and the times of the lessons: ``uv run tools/contents.py``."""

import re
import tomllib
from itertools import pairwise
from pathlib import Path
from typing import Any

import nbformat
from lesson_parts import write_times

ROOT = Path(__file__).resolve().parents[1]
TABLE = re.compile(r"^\| Part \| The question \| Lessons \|\n(\|.*\n?)*", re.MULTILINE)
LAST_LINKS = re.compile(r"^\*\*(Next|Back to|Where you stand).*\n*", re.MULTILINE)
ROUTE = re.compile(r"^\*\*The second route:\*\* .*", re.MULTILINE)
PROGRESS = (
    '**Where you stand.** <span class="live" data-site="The list of lessons shows which exercises '
    'you have passed.">Save this notebook, and run `ex.progress()` in a new cell.</span> To test '
    "what you remember, try [appendix C](C_practice.ipynb)."
)
HOURS = re.compile(r"about \d+ hours")

Headings = dict[str, tuple[str, int]]  # each lesson's title and minutes


def parts_of(root: Path) -> list[dict[str, Any]]:
    """Return the parts of the course. Every notebook must be in exactly one."""
    path = root / "notebooks" / "contents.toml"
    parts = tomllib.loads(path.read_text("utf-8"))["part"]
    listed = [lesson for part in parts for lesson in part["lessons"]]
    present = [file.stem for file in path.parent.glob("[0-9A-Z]*_*.ipynb")]
    for lesson in sorted({*listed, *present}):
        if lesson not in present:
            raise SystemExit(f"{path} lists {lesson}, but there is no {lesson}.ipynb beside it.")
        if listed.count(lesson) != 1:
            raise SystemExit(f'List "{lesson}" exactly once in {path}, in the lessons of a part.')
    return parts


def up_to_date(root: Path) -> dict[Path, str]:
    """Return the text that the README and each lesson should have."""
    parts = parts_of(root)
    paths = {name: root / "notebooks" / f"{name}.ipynb" for p in parts for name in p["lessons"]}
    notebooks = {name: nbformat.read(path, as_version=4) for name, path in paths.items()}
    for name in (name for p in parts if not p.get("keeps_its_time") for name in p["lessons"]):
        write_times(notebooks[name])
    headings = {name: _heading(name, notebook) for name, notebook in notebooks.items()}
    in_order = [name for part in parts if not part.get("optional") for name in part["lessons"]]
    contents = tomllib.loads((root / "notebooks" / "contents.toml").read_text("utf-8"))
    by_number = {name.partition("_")[0]: name for name in paths}
    second_route = [by_number[number] for number in contents["second_route"]]

    def with_lists(text: str, folder: str) -> str:
        route = " → ".join(_link(name, headings, folder) for name in second_route)
        text = ROUTE.sub(lambda _: f"**The second route:** {route}", text)
        return TABLE.sub(lambda _: _table(parts, headings, folder), text)

    for name, notebook in notebooks.items():
        if notebook.cells[-1].cell_type != "markdown":
            notebook.cells.append(nbformat.v4.new_markdown_cell())
        last, links = notebook.cells[-1], _links_onward(name, in_order, second_route, headings)
        if name != "C_practice":
            links = f"{PROGRESS}\n\n{links}"
        last.source = f"{LAST_LINKS.sub('', last.source).strip()}\n\n{links}".strip()
    for cell in notebooks[in_order[0]].cells:
        cell.source = with_lists(cell.source, "")

    hours = round(sum(headings[name][1] for name in in_order) / 60)
    readme = HOURS.sub(f"about {hours} hours", (root / "README.md").read_text("utf-8"), count=1)
    texts = {paths[name]: nbformat.writes(notebook) + "\n" for name, notebook in notebooks.items()}
    return texts | {root / "README.md": with_lists(readme, "notebooks/")}


def _links_onward(name: str, first: list[str], second: list[str], headings: Headings) -> str:
    """Return the link to the next lesson, and another link if the second route goes elsewhere."""
    following, other = (dict(pairwise(route)).get(name) for route in (first, second))
    links = f"**Back to** [the map of the course]({first[0]}.ipynb)."
    if following:
        links = f"**Next:** [{headings[following][0]}]({following}.ipynb)"
    if other and other != following:
        links += f"\n\n**Next on the second route:** [{headings[other][0]}]({other}.ipynb)"
    return links


def _heading(name: str, notebook: Any) -> tuple[str, int]:
    """Return a lesson's title and its minutes."""
    found = re.match(r"# ([^\n]+).*?Time:\*\* (\d+) minutes", notebook.cells[0].source, re.DOTALL)
    if not found:
        raise SystemExit(
            f"{name}.ipynb must begin with a Markdown cell that has a title, such as "
            '"# 90 · Ants", and further down its time, such as "**Time:** 45 minutes".'
        )
    return found[1], int(found[2])


def _link(name: str, headings: Headings, folder: str) -> str:
    short_title = re.split(r":|(?<=\?)", headings[name][0])[0].replace(" · ", " ")
    return f"[{short_title}]({folder}{name}.ipynb)"


def _table(parts: list[dict[str, Any]], headings: Headings, folder: str) -> str:
    rows = ["| Part | The question | Lessons |", "|---|---|---|"]
    for part in parts:
        links = " · ".join(_link(name, headings, folder) for name in part["lessons"])
        rows.append(f"| {part['title']} | {part['question']} | {links} |")
    return "\n".join(rows) + "\n"


if __name__ == "__main__":
    for path, text in up_to_date(ROOT).items():
        if path.read_text("utf-8") != text:
            path.write_text(text, encoding="utf-8", newline="\n")
            print(f"Rewrote {path.relative_to(ROOT)}.")
