"""Find the parts of a lesson, and estimate their times by the rule that lesson 00 states.

A part runs from a ``##`` heading, or from any heading that ends in "(optional)", to the next such
heading. To begin a new sitting, write "**Sitting 2 begins here.**" below a part's heading.
"""

import math
import re
from dataclasses import dataclass, field
from typing import Any

from bwo_teach.exercises.authoring import every_exercise

WORDS_A_MINUTE, LINES_A_MINUTE = 100, 4
STILL_FIGURE, LIVE_FIGURE = 1, 2
WORK_IT_OUT, WRITE_A_FUNCTION, EACH_LINE_OF_IT, INVESTIGATE = 3, 4, 1.5, 15

HEADING = re.compile(r"^(## .*|### .*\(optional\))$", re.MULTILINE)
NOTE = re.compile(r"\A(\s*\*\*Sitting \d begins here\.\*\*)?(\s*\*About \d+ minutes?\.\*)?")
TIME = re.compile(r"\*\*Time:\*\* \d+ minutes[^.\n]*")
FOLDED_TEXT = re.compile(r"<details><summary>[^<]*</summary>\n.*?</details>", re.DOTALL)


@dataclass
class Part:
    heading: str
    is_optional: bool = False
    begins_a_sitting: bool = False
    minutes: float = 0
    code: list[str] = field(default_factory=list)


def parts_of(notebook: Any) -> list[Part]:
    """Return a lesson's parts. The first is its opening, which has no heading."""
    parts, section_is_optional = [Part("", begins_a_sitting=True)], False
    for cell in notebook.cells:
        if cell.cell_type == "code":
            parts[-1].minutes += _code_minutes(cell)
            parts[-1].code.append(cell.source)
        elif cell.cell_type == "markdown":
            before, *rest = HEADING.split(cell.source)
            parts[-1].minutes += _text_minutes(before)
            for heading, text in zip(rest[::2], rest[1::2], strict=True):
                if heading.startswith("## "):
                    section_is_optional = heading.endswith("(optional)")
                is_optional = section_is_optional or heading.startswith("###")
                minutes = _text_minutes(NOTE.sub("", text)) + INVESTIGATE * (
                    "Investigate" in heading
                )
                parts.append(Part(heading, is_optional, "**Sitting" in text[:12], minutes))
    return parts


def sittings_of(notebook: Any) -> list[int]:
    """Return the minutes of each sitting of the core, rounded up to a multiple of five."""
    sittings: list[float] = []
    for part in parts_of(notebook):
        if part.begins_a_sitting:
            sittings.append(0)
        sittings[-1] += 0 if part.is_optional else part.minutes
    return [_rounded_up(minutes) for minutes in sittings]


def write_times(notebook: Any) -> None:
    """Put the times below the headings, and their sums into the first cell."""
    parts, sittings = parts_of(notebook), sittings_of(notebook)
    later, sitting = iter(parts[1:]), 1
    for cell in (cell for cell in notebook.cells if cell.cell_type == "markdown"):
        pieces = HEADING.split(cell.source)
        for place in range(2, len(pieces), 2):
            part = next(later)
            minutes, sitting = max(1, round(part.minutes)), sitting + part.begins_a_sitting
            note = f"**Sitting {sitting} begins here.** " * part.begins_a_sitting
            note += f"*About {minutes} minute{'s' * (minutes > 1)}.*"
            if part.heading != "## Recap":
                pieces[place] = f"\n\n{note}{NOTE.sub('', pieces[place])}"
        cell.source = "".join(pieces)

    time = f"**Time:** {sum(sittings)} minutes by our estimate"
    if len(sittings) > 1:
        time += f", in sittings of {', '.join(map(str, sittings[:-1]))} and {sittings[-1]}"
    if optional := sum(part.minutes for part in parts if part.is_optional):
        time += f", and {_rounded_up(optional)} more for the optional parts"
    notebook.cells[0].source = TIME.sub(time, notebook.cells[0].source)


def solutions_in(notebook: Any) -> list[str]:
    """Return the code of the worked solutions to the Investigate exercises."""
    prose = "\n".join(cell.source for cell in notebook.cells)
    return re.findall(r"A worked solution</summary>\s+```python\n(.*?)```", prose, re.DOTALL)


def _text_minutes(text: str) -> float:
    seen = re.sub(
        r"\*\*(Next|Back to|Where you stand).*|<[^>]*>|\]\([^)]*\)", "", FOLDED_TEXT.sub("", text)
    )
    return sum(bool(re.search(r"\w", word)) for word in seen.split()) / WORDS_A_MINUTE


def _code_minutes(cell: Any) -> float:
    if check := re.search(r'^ex\.check\("(\w+)"', cell.source, re.MULTILINE):
        exercise = every_exercise().get(check[1])  # an instructor's own exercise is not loaded
        if "def " not in cell.source:
            return WORK_IT_OUT
        body = exercise.source.partition("def ")[2] if exercise else cell.source
        return WRITE_A_FUNCTION + EACH_LINE_OF_IT * (_lines(body) - 1)
    is_folded = cell.metadata.get("jupyter", {}).get("source_hidden")
    live = len(re.findall(r"^@?viz\.(explore|play|hunt)", cell.source, re.MULTILINE))
    still = len(re.findall(r"^viz\.show", cell.source, re.MULTILINE))
    reading = 0 if is_folded else _lines(cell.source) / LINES_A_MINUTE
    return reading + LIVE_FIGURE * live + STILL_FIGURE * still


def _lines(code: str) -> int:
    return sum(bool(line.strip()) for line in code.splitlines())


def _rounded_up(minutes: float) -> int:
    return 5 * math.ceil(minutes / 5)
