"""Write a table in Markdown or LaTeX, so that every label stays the text that it was."""

import math
import re
from typing import Any, NamedTuple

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
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho - sigma "
)
_GREEK += "tau upsilon phi chi psi omega"
_LATEX |= {chr(0x3B1 + i): f"$\\{name}$" for i, name in enumerate(_GREEK.split()) if name != "-"}


class Cell(NamedTuple):
    """A number, whether it is in bold, and a mark to follow it."""

    value: float
    bold: bool
    mark: str


def typeset(header: list[Any], rows: list[list[Any]], note: str, format: str) -> str:
    """Return the table, and a note below it. The first column is text, and the rest are numbers."""
    write = _latex if format == "latex" else _markdown
    head, *body = ([write(cell) for cell in row] for row in [header, *rows])
    if format == "markdown":
        rule = [":--", *["--:"] * (len(head) - 1)]
        lines = [f"| {' | '.join(row)} |" for row in [head, rule, *body]]
        return "\n".join([*lines, "", write(note), ""])
    head_line, *lines = (" & ".join(row) + r" \\" for row in [head, *body])
    return "\n".join(
        [
            r"\begin{table}",
            r"\centering",
            rf"\caption{{{write(note)}}}",
            rf"\begin{{tabular}}{{l{'r' * (len(head) - 1)}}}",
            *(r"\hline", head_line, r"\hline", *lines, r"\hline"),
            r"\end{tabular}",
            "\\end{table}\n",
        ]
    )


def _markdown(cell: Any) -> str:
    if not isinstance(cell, Cell):
        text = " ".join(str(cell).split())
        text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
        return re.sub(r"([\\`*_\[\]|$~^@]|:(?=\S))", r"\\\1", text)
    text = f"{cell.value:.2e}"
    text = f"**{text}**" if cell.bold else text
    return f"{text} ({cell.mark})" if cell.mark else text


def _latex(cell: Any) -> str:
    if not isinstance(cell, Cell):
        text = "".join(
            _LATEX.get(character, character) for character in " ".join(str(cell).split())
        )
        return re.sub("-(?=-)", "-{}", text)  # two hyphens would become a dash
    text = r"\infty" if cell.value > 0 else r"-\infty"
    if math.isfinite(cell.value):
        digits, power = f"{cell.value:.2e}".split("e")
        text = rf"{digits} \times 10^{{{int(power)}}}" if int(power) else digits
    text = rf"{{\boldmath${text}$}}" if cell.bold else f"${text}$"
    return rf"{text}\,(${cell.mark}$)" if cell.mark else text
