"""Tell a table's rows of data from its units, totals and notes, and notice cells that slipped."""

import re
from collections import defaultdict
from pathlib import Path

from .header import Table
from .numbers import is_number
from .spreadsheet_text import Rows, split_rows

_TOTAL = "(sub)?total[es]?|totaal|sum|summ[ae]|som|som[am]e?|suma|gesamt\\w*|insgesamt|razem|ogółem"
_TOTAL += "|celkem|součet|итого|всего|合计|合計"
_SUMMARY = "mean|average|avg|median|std|stdev|sd|mittelwert|durchschnitt|moyenne|media|promedio"
_SUMMARY += "|średnia|průměr"
_EXTREME = "min|max|minimum|maximum|count|n"  # also names, so they count only beside the others
_MISSING = re.compile(r"n/?a|nan|null|none|[-+]?inf\w*|missing|#.*[!?]|#n/a|#error", re.I)


def sort_out(rows: Rows, places: list[int], separator: str) -> tuple[Rows, dict[str, Rows]]:
    """Return the rows that should be data, and the others by what they seem to be."""

    def numbers_in(cells: list[str]) -> int:
        return sum(is_number(cells[i]) for i in places if i < len(cells))

    whole = [i for i, (_, cells) in enumerate(rows) if numbers_in(cells) == len(places)]
    if not whole:
        return rows, {}
    words = f"{_TOTAL}|{_SUMMARY}"
    if any(_is_labelled(cells, words) for _, cells in rows):
        words += f"|{_EXTREME}"
    summaries = {i for i, (_, cells) in enumerate(rows) if _is_labelled(cells, words)}
    if summaries.issuperset(whole):  # a table of summaries
        summaries = set()
    whole = [i for i in whole if i not in summaries]
    begins_with_number = is_number(_first(rows[whole[0]][1]))

    data: Rows = []
    skipped: dict[str, Rows] = defaultdict(list)
    for i, (line, cells) in enumerate(rows):
        count, kind = numbers_in(cells), ""
        if i in summaries:
            kind = "a total or summary"
        elif count == len(places) or any(_MISSING.fullmatch(cell) for cell in cells):
            pass
        elif _first(cells).startswith(("#", "//", "%")) and i > 0:
            kind = "a comment"
        elif i < whole[0] and _is_units(cells, places, begins_with_number):
            kind = "units or notes"
        elif i > whole[-1] and _is_footer(cells, count, begins_with_number, separator):
            kind = "a footer"
        (skipped[kind] if kind else data).append((line, cells))
    return data, skipped


def _first(cells: list[str]) -> str:
    return next(cell for cell in cells if cell)


def _is_labelled(cells: list[str], words: str) -> bool:
    label = _first(cells)
    if len(label.split()) <= 3 and re.search(rf"(^|\s)({words})([\s:.]|$)", label, re.I):
        return True
    return any(re.fullmatch(f"(grand )?({_TOTAL}):?", cell, re.I) for cell in cells)


def _is_units(cells: list[str], places: list[int], begins_with_number: bool) -> bool:
    """Units such as "s", "(kg)", "1/h" or "10^3 t" are words, but "1O" and "3 kg" are slips."""
    if _first(cells).startswith("#"):
        return True
    wanted = [cells[i] for i in places if i < len(cells)]
    if not any(wanted) and begins_with_number and is_number(_first(cells)):
        return False
    return not any(re.match(r"(?!1/|10\^|1000s? )[-+<>~]?[.,]?\d", cell) for cell in wanted)


def _is_footer(cells: list[str], numbers: int, begins_with_number: bool, separator: str) -> bool:
    label = _first(cells)
    if is_number(label):
        return False
    is_prose = re.match(r"[\W_]*[^\W\d_]{2}", label) is not None
    if separator == " ":  # prose falls into many cells, and any of them may be a number
        return is_prose or numbers == 0
    alone = sum(map(bool, cells)) == 1 and separator != ""
    return (is_prose and (begins_with_number or numbers == 0)) or alone


def check_shape(path: Path, table: Table, rows: Rows, places: list[int]) -> None:
    """Refuse a row whose cells may not be under their own headings, or that hides other rows."""
    width, separator = len(table.header), table.separator
    lengths = {len(cells) for _, cells in rows}
    for line, cells in rows:
        slipped = any(cells[width:]) or (separator == " " and len(cells) < width)
        if separator == "," and len(cells) > min(width, *lengths):
            digits = r"\d+" if len(cells) > width and len(lengths) > 1 else r"\d{3}(\.\d+)?"
            pairs = zip(cells[: max(places) + 1], cells[1:], strict=False)
            slipped |= any(re.fullmatch(rf"[-+]?\d{{1,3}},{digits}", f"{a},{b}") for a, b in pairs)
        if slipped:
            raise ValueError(
                f"{path}, line {line}: {len(cells)} cells under a header of {width}. If a comma "
                "inside a number, or a gap, has moved them, save the table with semicolons."
            )
        inner = "\n".join(part for cell in cells for part in cell.splitlines()[1:])
        for _, hidden in split_rows(inner, separator) if inner and separator else []:
            if max(places) < len(hidden) and all(is_number(hidden[i]) for i in places):
                raise ValueError(
                    f"{path}, line {line}: a quotation mark opens here, and takes in the rows of "
                    "numbers below. Close it on this line, or delete it."
                )
