"""Write a table in Markdown or LaTeX, so that every label stays the text that it was."""

import re
import textwrap
from itertools import groupby
from typing import Any, NamedTuple

from ..arguments import check_name

LINES, LETTERS = 44, 11  # what fits on A4 with LaTeX's own margins: on a page, and in a column
DETAILED_LINES = 38  # fewer, because a detailed table has a longer caption

_LABEL = r"[A-Za-z0-9:._-]+"
_LATEX = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after a row's \\, these two would be read as its options
    "*": "{*}",
    "`": r"\textasciigrave{}",
}
_GREEK = (  # in Unicode's order, with a dash for a letter that LaTeX has no name for
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho - sigma "
    "tau upsilon phi chi psi omega"
)
_LATEX |= {chr(0x3B1 + i): f"$\\{name}$" for i, name in enumerate(_GREEK.split()) if name != "-"}


class Cell(NamedTuple):
    """A number as text, whether it is in bold, and a mark to follow it."""

    text: str
    bold: bool = False
    mark: str = ""
    pad: int = 0  # how many digits shorter the mark is than others in its column


def is_latex(format: str, label: str | None) -> bool:
    """Check a table's format and label, and say whether LaTeX is wanted."""
    if label is not None and not (isinstance(label, str) and re.fullmatch(_LABEL, label)):
        raise ValueError(
            "label may contain only the letters a to z and A to Z, digits and the characters "
            f": . _ -, as in 'tab:results'. LaTeX may fail on {label!r}."
        )
    return check_name("format", format, ["markdown", "latex"]) == "latex"


def markdown(header: list[Any], rows: list[list[Any]], note: str) -> str:
    """Return the table, and a note below it. The first column is text, and the rest are numbers."""
    head, *body = ([_markdown(cell) for cell in row] for row in [header, *rows])
    rule = [":--", *["--:"] * (len(head) - 1)]
    lines = [f"| {' | '.join(row)} |" for row in [head, rule, *body]]
    return "\n".join([*lines, "", _markdown(note), ""])


def latex(header: list[Any], rows: list[list[Any]], note: str, label: str | None) -> str:
    """Return the same in LaTeX, in parts that fit a page. Each repeats the first two columns."""
    cells = [cell for row in rows for cell in row if isinstance(cell, Cell)]
    width = 3 if any(len(c.text) > len("1.00e+00") for c in cells) else 4
    height = max(1, LINES // max(_height(row[0]) for row in rows))
    parts = []
    for left in range(2, len(header), width):
        for top in range(0, len(rows), height):
            part = [[*row[:2], *row[left : left + width]] for row in [header, *rows[top:][:height]]]
            parts.append(_tabular(part[0], list(map(_line, part[1:]))))
    return _floats(parts, note, label)


def latex_in_blocks(header: list[Any], rows: list[list[Any]], note: str, label: str | None) -> str:
    """Return a table in which the first two columns, problem and D, become each block's title."""
    height = max(1, (DETAILED_LINES - 2) // max(_height(row[2]) for row in rows))
    pages: list[list[str]] = []
    room = 0.0
    for (problem, dim), group in groupby(rows, key=lambda row: row[:2]):
        title = rf"\rule{{0pt}}{{3.5ex}}\textit{{{_latex(problem)}}}, $D = {dim}$\strut"
        title = rf"\rlap{{\parbox[t]{{\linewidth}}{{\raggedright {title}}}}} \\"
        members = [row[2:] for row in group]
        for top in range(0, len(members), height):
            block = members[top : top + height]
            needed = 1.5 + len(str(problem)) // 50 + sum(_height(row[0]) for row in block)
            if needed > room:
                pages.append([])
                room = DETAILED_LINES
            pages[-1] += [title, *map(_line, block)]
            room -= needed
    return _floats([_tabular(header[2:], body) for body in pages], note, label)


def _floats(parts: list[list[str]], note: str, label: str | None) -> str:
    """Put each part in a table of its own. Only the first has the caption and the label."""
    caption = [rf"\caption{{{_latex(note)}}}"]
    if label is not None:
        caption.append(rf"\label{{{label}}}")
    tables = []
    for i, part in enumerate(parts, start=1):
        tables += [r"\begin{table}", r"\centering", *caption, *part, "\\end{table}\n"]
        if i % 18 == 0:  # LaTeX fails if too many tables wait for a page
            tables.append(r"\clearpage")
        caption = [r"\caption{Continued from the previous table.}"]
    return "\n".join(tables)


def _tabular(header: list[Any], body: list[str]) -> list[str]:
    """Return the lines of a tabular that is as wide as the text."""
    layout = rf"@{{\extracolsep{{\fill}}}}l{'r' * (len(header) - 1)}@{{}}"
    rule = r"\noalign{\vskip2pt\hrule\vskip2pt}"
    return [
        r"\fontsize{8}{10}\selectfont \tabcolsep=1.5pt \medmuskip=0mu",
        rf"\begin{{tabular*}}{{\linewidth}}{{{layout}}}",
        *(rule, _line(header), rule, *body, rule),
        r"\end{tabular*}",
    ]


def _line(row: list[Any]) -> str:
    cells = [_narrow(row[0], "right"), *(_narrow(cell, "left") for cell in row[1:])]
    return rf"{' & '.join(cells)} \\"


def _height(label: Any) -> int:
    return max(1, len(textwrap.wrap(str(label), LETTERS)))


def _narrow(cell: Any, ragged: str) -> str:
    """Return a cell in LaTeX. A long label is wrapped, within a word if need be."""
    if isinstance(cell, Cell) or len(str(cell)) <= LETTERS:
        return _latex(cell)
    words = (textwrap.wrap(word, LETTERS) for word in str(cell).split())
    text = " ".join(r"\allowbreak{}".join(map(_latex, pieces)) for pieces in words)
    return rf"\parbox[t]{{58pt}}{{\ragged{ragged} {text}\strut}}"


def _markdown(cell: Any) -> str:
    if not isinstance(cell, Cell):
        text = " ".join(str(cell).split())
        text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return re.sub(r"([\\`*_\[\]|$~^@]|:(?=\S))", r"\\\1", text)
    text = f"**{cell.text}**" if cell.bold else cell.text
    return f"{text} ({cell.mark})" if cell.mark else text


def _latex(cell: Any) -> str:
    if not isinstance(cell, Cell):
        text = " ".join(str(cell).split()).translate(str.maketrans(_LATEX))
        return re.sub("-(?=-)", "-{}", text)  # two hyphens would become a dash
    digits, _, power = cell.text.replace(",", "{,}").replace("inf", r"\infty").partition("e")
    text = rf"{digits} \times 10^{{{int(power)}}}" if power else digits
    text = rf"{{\boldmath${text}$}}" if cell.bold else f"${text}$"
    text = text if cell.pad == 0 else rf"{text}\phantom{{{'0' * cell.pad}}}"
    return rf"{text}\,(${cell.mark}$)" if cell.mark else text
