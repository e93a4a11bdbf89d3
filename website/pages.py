"""Turn a lesson into a page of the site, on which its figures and exercises work."""

import ast
import base64
import html
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output
from PIL import Image

from bwo_teach.exercises.authoring import Exercise, Number, find

NEED_PANDAS = {"worst"}
CHECK = re.compile(r'^ex\.check\("(\w+)", (\w+)', re.MULTILINE)
ASIDE = (
    '<p class="bwo-aside" id="in-the-notebook-{cell}"><em>{why} <a href="#bwo-work">download this '
    "lesson</a>, and open it in JupyterLab.</em></p>"
)
NO_SCRIPT = (
    "The editors and the figures' controls need this site's script, which has not run. Allow "
    "JavaScript, and reload the page. If this line stays, the server may be sending .js files "
    "with a type other than text/javascript."
)


def exercises_of(lesson: NotebookNode, stem: str) -> list[dict[str, Any]]:
    """Return all that a learner can write on the page: its name, its cell and its kind."""
    found = []
    for place, cell in enumerate(lesson.cells):
        check = CHECK.search(cell.source)
        if _has_tag(cell, "experiment"):
            found.append({"name": _name_of(cell, stem), "cell": place, "kind": "experiment"})
        elif check and check[1] not in NEED_PANDAS:
            number = getattr(find(check[1]), "number", None)
            kind = "code" if number is None else "number"
            details = {"kind": kind, "variable": check[2], "number": number}
            found.append({"name": check[1], "cell": place, **details})
    return found


def _has_tag(cell: NotebookNode, tag: str) -> bool:
    return cell.cell_type == "code" and tag in cell.metadata.get("tags", [])


def _name_of(experiment: NotebookNode, stem: str) -> str:
    """Return the name under which a learner's version is kept, such as "05_investigate"."""
    return f"{stem.partition('_')[0]}_{experiment.id}"


def without_outputs(lesson: NotebookNode) -> dict[str, Any]:
    """Return a lesson as a learner downloads it."""
    blank: dict[str, Any] = {"outputs": [], "execution_count": None}
    return {**lesson, "cells": [{**c, **(blank if "outputs" in c else {})} for c in lesson.cells]}


def reading_copy(
    lesson: NotebookNode, stem: str, ran: NotebookNode, figures: Path, terms: list[str]
) -> NotebookNode:
    """Return the lesson as a page. Its figures with controls are those of ``ran``.

    A search for one of ``terms`` finds this page first.
    """
    fresh, cells = {cell.id: cell.get("outputs") for cell in ran.cells}, []
    states = {
        id: [o.get("metadata", {}).get("states") for o in out or []] for id, out in fresh.items()
    }
    live = [
        i for i, c in enumerate(lesson.cells) if any(s and s["live"] for s in states.get(c.id, []))
    ]
    with_our_code = set(_results_of_answers(lesson)) - set(live)
    heading, in_the_notebook = "", dict[str, int]()
    for place, cell in enumerate(lesson.cells):
        if cell.cell_type == "markdown":
            heading = [heading, *re.findall(r"^## (?:\d+\. )?(.*)", cell.source, re.MULTILINE)][-1]
            cell.source = _as_part_of_a_prediction(_without_a_kernel(cell.source))
            cell.source = re.sub("<summary>.*?</summary>", _with_formulas, cell.source)
            cells.append(cell)
            continue
        if why := _why_in_the_notebook(cell, place in with_our_code):
            cells.append(new_markdown_cell(ASIDE.format(cell=place, why=why)))
            in_the_notebook.setdefault(heading, place)
        if check := CHECK.search(cell.source):
            blank = cell.source[: check.start()].rstrip()
            cells.append(new_markdown_cell(_exercise(check[1], blank, place)))
            cells.append(new_markdown_cell(_folded_help(find(check[1]))))
            continue
        outputs = fresh[cell.id] if any(states.get(cell.id, [])) else cell.outputs
        cell.outputs = [
            _figure(out, figures / f"{stem[:2]}-{cell.id}-{number}.png", place)
            for number, out in enumerate(outputs)
            if not _says_whose_code(cell, out)
        ]
        if _has_tag(cell, "experiment"):  # its stored output follows, until the learner runs it
            editor = _editor("bwo-experiment", _name_of(cell, stem), cell.source, place)
            cells.append(new_markdown_cell(editor))
            cell.metadata.tags = ["experiment", "remove-input"]
        elif cell.metadata.get("jupyter", {}).get("source_hidden"):
            cell.metadata.tags = ["hide-input"]
            cell.metadata.mystnb = {"code_prompt_show": _label_of_a_fold(cell.source)}
        cells.append(cell)

    index = "".join(f"\n\n```{{index}} ! {term}\n```" for term in terms)
    top = f"<p>{NO_SCRIPT}</p>{_list_of_parts(in_the_notebook)}"
    cells.insert(1, new_markdown_cell(f'<div class="bwo-work" id="bwo-work">{top}</div>{index}'))
    lesson.cells = [*cells, new_markdown_cell('<div class="bwo-reminder"></div>')]
    return lesson


def _results_of_answers(lesson: NotebookNode) -> Iterator[int]:
    """Yield the place of each cell that calls ``ex.yours_or_ours``, or a function that does."""
    callers = {"yours_or_ours"}
    for place, cell in enumerate(lesson.cells):
        for statement in ast.parse(cell.source).body if cell.cell_type == "code" else []:
            if not callers & set(re.findall(r"(\w+)\(", ast.unparse(statement))):
                continue
            if isinstance(statement, ast.FunctionDef) and not statement.decorator_list:
                callers.add(statement.name)
            else:
                yield place


def _why_in_the_notebook(cell: NotebookNode, was_made_with_our_code: bool) -> str:
    """Return the start of a sentence that sends the learner to the notebook, or ""."""
    check = CHECK.search(cell.source)
    if _has_tag(cell, "notebook") or (check and check[1] in NEED_PANDAS):
        return "The next cell needs more than NumPy, so it cannot run on this page. To change it,"
    if was_made_with_our_code and not _has_tag(cell, "experiment"):
        return "On this page, what follows was made with our code. To use yours,"
    return ""


def _list_of_parts(cells: dict[str, int]) -> str:
    links = [f'<a href="#in-the-notebook-{i}">{html.escape(name)}</a>' for name, i in cells.items()]
    words = (
        "<p>Every editor runs on this page. A few other cells that you may want to change, or to "
        "run with your answers, need pandas, matplotlib or SciPy, and so need the notebook. "
        "A note marks each of them, in: "
        f"{'; '.join(links)}.</p>"
    )
    return words if links else ""


def _label_of_a_fold(source: str) -> str:
    """A folded cell begins with a comment that says what is in it, such as a solution."""
    first_line = source.partition("\n")[0]
    comment = first_line[1:].strip() if first_line.startswith("#") else ""
    return f"Code: {comment}".replace("{", "{{").replace("}", "}}") if comment else "Show this code"


def _as_part_of_a_prediction(text: str) -> str:
    """Enclose a prediction's choices, figure and replies, as the style sheet needs them."""
    if "I said (a)" in text:
        return f'<div class="bwo-replies"><div>\n\n{text}\n\n</div></div></div>'
    return text.replace("**Predict:**", '<div class="bwo-prediction">\n\n**Predict:**')


def _with_formulas(summary: re.Match[str]) -> str:
    """JupyterLab typesets a formula inside HTML, and Sphinx does not."""
    return re.sub(r"\$(.+?)\$", lambda formula: convert(html.unescape(formula[1])), summary[0])


def _says_whose_code(cell: NotebookNode, output: NotebookNode) -> bool:
    """A stored line such as "yours is not written yet" may be untrue of the page's reader."""
    return output.output_type == "stream" and (
        "my_mbwo" in cell.source or "this uses our version" in output.text
    )


def _without_a_kernel(text: str) -> str:
    """Replace what a lesson marks as being about running it, by its ``data-site`` or by nothing."""
    live = r'(> )?<span class="live"(?: data-site="([^"]*)")?>.*?</span>'
    text = re.sub(live, lambda span: span[2] or "", text, flags=re.DOTALL)
    return re.sub(r"\.ipynb#\w+", lambda link: link[0].lower(), text)  # as Sphinx names headings


def _figure(output: NotebookNode, path: Path, cell: int) -> NotebookNode:
    if "image/png" not in output.get("data", {}):
        return output
    path.write_bytes(base64.b64decode(output.data["image/png"]))
    alt = html.escape(output.metadata["image/png"]["alt"])
    states = html.escape(json.dumps(output.metadata.get("states")))
    width, height = Image.open(path).size  # so that the page does not jump when the image comes
    loading = f'loading="lazy" width="{width}" height="{height}"'
    image = f'<img class="dark-light" {loading} src="../figures/{path.name}" alt="{alt}">'
    page = f'<div class="bwo-figure" data-cell="{cell}" data-states="{states}">{image}</div>'
    return new_output("display_data", {"text/html": page})


def _exercise(name: str, blank: str, cell: int) -> str:
    exercise = find(name)
    if isinstance(exercise, Number):
        key = html.escape(json.dumps({"replies": exercise.replies(), "why": exercise.why}))
        return (
            f'<form class="bwo-answer" data-name="{name}" data-key="{key}">'
            '<label>Your answer <input autocomplete="off"></label> <button>Check</button>'
            '<p role="status"></p></form>'
        )
    if name in NEED_PANDAS:
        return f"```python\n{blank}\n```"
    return _editor("bwo-exercise", name, blank, cell)


def _editor(kind: str, name: str, blank: str, cell: int) -> str:
    """Return code as text, which the page's script replaces by an editor."""
    text = html.escape(blank).replace("\n", "&#10;")
    top = f'<div class="{kind}" data-name="{name}" data-cell="{cell}" data-blank="{text}">'
    return f"{top}\n\n```python\n{blank}\n```\n\n</div>"


def _folded_help(exercise: Exercise) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"(`[^`]+`)|([^\w\s]|_)", lambda found: found[1] or f"\\{found[2]}", text)

    def fold(title: str, text: str) -> str:
        return f"<details><summary>{title}</summary>\n\n{text}\n\n</details>"

    hints = ""
    for number, hint in reversed(list(enumerate(exercise.hints, start=1))):  # each holds the next
        hints = fold(f"Hint {number} of {len(exercise.hints)}", f"{escaped(hint)}\n\n{hints}")
    code = f"\n\n```python\n{exercise.source}```" if exercise.source else ""
    return f"{hints}\n\n{fold('Solution', escaped(exercise.why) + code)}"
