"""The column of a platform's gradebook that gets the marks: can it take them, and out of what?"""

import math
import re
from typing import NamedTuple

from ..identify.roster import Roster, as_number

# How Blackboard and Brightspace give a column's maximum in its heading.
_MAXIMUM = re.compile(r"(?:Total Pts|MaxPoints): ?(\d+(?:[.,]\d+)?)", re.IGNORECASE)
# A total that Blackboard or Moodle computes, and a column that does not hold points.
_NOT_POINTS = re.compile(
    r"Pts: up to|\btotal \(real\)|[( ](Percentage|Letter|Complete/Incomplete)[)\]]", re.IGNORECASE
)


class Target(NamedTuple):
    """The column's place, and the factor by which our marks are scaled."""

    place: int
    factor: float = 1
    explanation: str = ""


def find_target(
    roster: Roster, column: str, worth: float, out_of: float | None, scale: bool
) -> Target:
    """Find the column for marks that are out of ``worth``, or refuse it."""
    place = _place_of(column, roster)
    heading = roster.header[place]
    _require_a_column_of_points(roster, place)
    maximum, source = (out_of, "--out-of") if out_of is not None else _maximum(roster, place)
    if maximum is None:
        if scale:
            raise ValueError(f"The file gives no maximum for {heading!r}. Give it with --out-of.")
        return Target(
            place,
            explanation=f"CHECK: the marks are out of {worth:g}, and the file gives no maximum for "
            f"{heading!r}. If the platform's is another, give --out-of with --scale.",
        )
    if not 0 < maximum < math.inf:
        raise ValueError(f"{heading!r} is out of {maximum:g}, by {source}. It must be above 0.")

    words = f"The column {heading!r} is out of {maximum:g}, by {source}."
    if math.isclose(maximum, worth):
        return Target(place, explanation=words)
    if not scale:
        raise ValueError(
            f"{words} Our marks are out of {worth:g}. Give --scale to convert them, or change the "
            "maximum on the platform and export its file again. If that maximum was misread, give "
            "the right one with --out-of. No gradebook was written."
        )
    return Target(place, maximum / worth, f"{words} Each mark is scaled from {worth:g} to that.")


def _place_of(column: str, roster: Roster) -> int:
    """Find a column by its whole heading, or else by the start of just one heading."""
    wanted = column.strip().casefold()
    headings = [cell.casefold() for cell in roster.header]
    places = [i for i, heading in enumerate(headings) if heading == wanted]
    if not places:
        first_words = re.compile(rf"{re.escape(wanted)}\W")
        places = [i for i, heading in enumerate(headings) if first_words.match(heading)]
    if len(places) != 1 or places[0] in roster.identity:
        raise ValueError(
            f"--column {column!r} must name one column of marks. The headings are {roster.header}."
        )
    return places[0]


def _require_a_column_of_points(roster: Roster, place: int) -> None:
    heading, fault = roster.header[place], ""
    if any(row.cells[place].startswith("(") for row in roster.about_columns):  # "(read only)"
        fault = "Canvas computes that column, and marks it as read only"
    elif _NOT_POINTS.search(heading):
        fault = "the platform computes that column, or does not hold points in it"
    elif roster.is_from_brightspace and "points grade" not in heading.casefold():
        fault = "Brightspace takes marks only in a column whose heading has 'Points Grade'"
    elif roster.maximum_place is not None and place != roster.maximum_place - 1:
        fault = (
            f"Moodle's worksheet takes marks only in {roster.header[roster.maximum_place - 1]!r}"
        )
    if fault:
        raise ValueError(f"{heading!r} cannot take marks: {fault}. Give --column another heading.")


def _maximum(roster: Roster, place: int) -> tuple[float | None, str]:
    """Return the column's maximum, and where the file says so."""
    for row in roster.about_columns:
        if (points := as_number(row.cells[place])) is not None:
            return points, f"the row {row.cells[0]!r}"
    if roster.maximum_place is not None:
        heading = roster.header[roster.maximum_place]
        return as_number(roster.rows[0].cells[roster.maximum_place]), f"the column {heading!r}"
    if in_heading := _MAXIMUM.search(roster.header[place]):
        return as_number(in_heading[1]), "its heading"
    return None, ""
