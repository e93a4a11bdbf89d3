"""Compare a student's entry in the record with the matching, and decide what must be marked."""

from ..identify.copies import is_older
from ..identify.matching import DOUBT, NO, YES, Match, short_checksum
from ..identify.people import bare_letters, has_id_like
from ..identify.platforms import is_from_canvas
from ..identify.roster import Roster
from ..record import Record, Work, sender_of


def update_work(
    record: Record,
    work: Work,
    assignment: str,
    own_rows: list[Match],
    all_rows: list[Match],
    again: bool,
) -> Match | None:
    """Bring one student's entry for one assignment up to date, and return any file to mark.

    Work that has marks is marked again only if ``again`` is true, or the instructor chose a copy.
    """
    marked = short_checksum(work["digest"])
    counting = next((row for row in own_rows if row.counts == YES and row.upload), None)
    if _was_taken_away(marked, own_rows, all_rows):
        work["was"] = work["digest"]
        work["digest"] = ""
        work["notes"] = []

    work["doubts"] = [row.warning for row in own_rows if row.counts == DOUBT]
    for row in _later_from_same_sender(work, counting, all_rows):
        is_unsettled = row.counts != NO and row.checksum != marked
        if is_unsettled and row.assignment == assignment and row not in own_rows:
            work["doubts"].append(
                f"CHECK: the same sender has since sent {row.file}. To credit that file to this "
                "student, copy its row in the matching table, with their id and yes."
            )
    for row in own_rows:
        is_elsewhere = row.counts == YES and not row.upload and row.checksum != marked
        if is_elsewhere and work["digest"] and not is_older(record, row, work):
            work["doubts"].append(
                f"CHECK: {row.file}, in another download, is not the copy that was marked. "
                "Grade that download with --student."
            )
    unreadable = [row.file for row in own_rows if _is_unreadable(row)]
    work["unread"] = [f"CHECK: {file} is not a readable notebook." for file in unreadable]

    if counting is None:
        return None
    is_another_copy = counting.checksum != marked
    if again or not work["digest"] or (is_another_copy and counting.edited):
        return counting
    if is_another_copy:
        work["doubts"].append(
            f"CHECK: {counting.file} is not the copy that was marked. If it is the later copy, "
            "use --student. If it is not, put no in the matching table."
        )
    else:
        remember_origin(work, counting)
    return None


def remember_origin(work: Work, row: Match) -> None:
    """Keep what is needed to send the mark and the feedback back to the platform."""
    work["address"] = address = row.origin.address
    work["sender"] = row.origin.sender
    if row.origin.attempt:
        work["attempt"] = row.origin.attempt
    work.pop("zipped", None)
    if is_from_canvas(address) and ".zip/" in row.file.partition(address)[2].lower():
        work["zipped"] = True


def _was_taken_away(marked: str, own_rows: list[Match], all_rows: list[Match]) -> bool:
    """Say whether the instructor's edit has taken the marked file from this student."""
    is_still_theirs = any(row.checksum == marked and row.counts == YES for row in own_rows)
    was_edited = any(row.checksum == marked and row.edited for row in all_rows)
    return was_edited and not is_still_theirs


def _later_from_same_sender(
    work: Work, counting: Match | None, all_rows: list[Match]
) -> list[Match]:
    """Find later files by their sender. A group's or a namesake's file need not bear this id."""
    sender = counting.origin.sender if counting else sender_of(work)
    if not sender.is_known:
        return []
    same_sender = [row for row in all_rows if row.origin.sender == sender]
    if counting is None:
        return same_sender
    return [row for row in same_sender if row.origin.attempt > counting.origin.attempt]


def _is_unreadable(row: Match) -> bool:
    """Say whether this is an unreadable file that the instructor has not yet dealt with."""
    return row.counts == NO and not row.edited and bool(row.upload and not row.upload.notebook)


def problem_id(row: Match, all_rows: list[Match], roster: Roster) -> tuple[str, list[str]]:
    """Return the id from which a file's problem is made, and any warning about that id.

    It is the typed id if that is the student's own or their group's, and otherwise the official id.
    """
    assert row.upload
    typed = row.upload.typed_id
    counting = [other for other in all_rows if other.counts == YES and other.upload]
    group = [other.student for other in counting if _is_same_group(row, other)]
    owners = [person.id for person in roster.people if has_id_like(person, typed)]

    is_an_official_id = any(bare_letters(typed) == bare_letters(member) for member in group)
    is_another_own_id = any(owner in group for owner in owners)
    if is_an_official_id or is_another_own_id:
        return typed, []
    if not typed:
        return group[0], []

    if roster.people and not roster.ids_are_typed and not owners:
        # This class list cannot say whose id it is, so the typed id is trusted.
        typed_it = {one.student for one in counting if one.upload and one.upload.typed_id == typed}
        outsiders = sorted(typed_it - set(group))
        if outsiders:
            return typed, [f"CHECK: {outsiders[0]} typed the same id, {typed!r}."]
        return typed, []

    whose = f", which is {owners[0]}'s" if owners else ""
    return group[0], [f"CHECK: the notebook's id is {typed!r}{whose}. {group[0]!r} was used."]


def _is_same_group(row: Match, other: Match) -> bool:
    """Students are a group if Canvas or the instructor has credited the same file to each."""
    are_from_canvas = is_from_canvas(row.origin.address) and is_from_canvas(other.origin.address)
    by_canvas = are_from_canvas and row.origin.attempt == other.origin.attempt
    by_instructor = row.edited and other.edited and row.checksum == other.checksum
    return other is row or by_canvas or by_instructor
