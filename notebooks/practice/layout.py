"""Write a question as plain text or as HTML, and link to its section."""

import json
import re
from contextlib import suppress
from html import escape
from pathlib import Path

from .question import Question
from .sets import Section


def as_plain_text(question: Question) -> str:
    widths = [max(map(len, column)) for column in zip(*question.table, strict=True)]
    rows = ["   ".join(map(str.ljust, row, widths)).rstrip() for row in question.table]
    return "\n".join([question.text, *(f"    {row}" for row in rows), *question.choices])


def as_html(label: str, question: Question) -> str:
    page = f"<p><b>{escape(label)}</b> {escape(question.text)}</p>"
    if question.table:
        rows = [
            "".join(f"<td>{escape(cell)}</td>" if i else f"<th>{escape(cell)}</th>" for cell in row)
            for i, row in enumerate(question.table)
        ]
        page += f'<table style="margin-left: 2em"><tr>{"</tr><tr>".join(rows)}</tr></table>'
    if question.choices:
        page += f'<p style="margin-left: 2em">{"<br>".join(map(escape, question.choices))}</p>'
    return page


def address_on_the_site(section: Section) -> str:
    """The site names a heading by its words alone, in lower case."""
    return f"{section.lesson}.html#{'-'.join(re.findall('[a-z0-9]+', section.heading.lower()))}"


def address_in_jupyter(section: Section) -> str:
    """JupyterLab's name for a heading includes its number, so we look in the learner's notebook."""
    name = f"{section.lesson}.ipynb"
    with suppress(OSError, ValueError, KeyError, TypeError):  # then we link to the lesson's top
        for cell in json.loads((Path(__file__).parents[1] / name).read_bytes())["cells"]:
            pattern = rf"^##+ ((?:\d+\. )?{re.escape(section.heading)})$"
            if found := re.search(pattern, "".join(cell["source"]), re.MULTILINE):
                return f"{name}#{found[1].replace(' ', '-')}"
    return name
