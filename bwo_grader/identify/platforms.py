"""Which platform made a download, and who, according to that platform, sent each file."""

import re
from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from os.path import commonprefix
from typing import NamedTuple

from .download import Upload
from .people import Sender

PATTERNS = {  # each must fit the start of a file's name, or of the name of one of its folders
    "moodle": r"(?P<name>.+)_(?P<number>\d+)_assignsubmission_[a-z]+(_|$)",
    "brightspace": r"(?P<number>\d+)-\d+ - (?P<name>.+?) - (?P<attempt>.+?\d{4} [\d:]+( [AP]M)?)",
    "blackboard": r"(?P<id>.+_.+?)_attempt_(?P<attempt>\d{4}(-\d\d){5})",
    "canvas": r"(?P<name>[^_]+)_(LATE_)?(?P<number>\d+|(?<=^anon_)[^_]+)_(?P<attempt>\d+)_",
}
_TAKE_FEEDBACK = ("moodle", "canvas")  # these accept a zip of feedback files


class Origin(NamedTuple):
    """What a file's name says about the file.

    ``attempt`` is larger for a later attempt, and 0 if it is unknown. A feedback file whose name
    starts with ``address`` goes back to the sender.
    """

    sender: Sender = Sender()
    attempt: int = 0
    address: str = ""


def is_from_canvas(address: str) -> bool:
    """Say whether an origin's address is Canvas's. The only other kind is Moodle's."""
    return bool(address) and "_assignsubmission_" not in address


def delivery_of(address: str) -> str:
    """Return what the files of one group share. Canvas gives their file once for each member."""
    return address.split("_")[-2] if is_from_canvas(address) else address


def decide(uploads: list[Upload]) -> str:
    """Return the platform whose names most of the notebooks have."""
    notebooks = [upload for upload in uploads if upload.notebook]
    for platform in PATTERNS:
        if _fits_most(notebooks, platform):
            return platform
    depth = _outer_folders(notebooks)
    if any(len(upload.folders) > depth for upload in notebooks):
        return "folders"
    return "loose"


def _fits_most(notebooks: list[Upload], platform: str) -> bool:
    results = [_parse_name(upload, platform) for upload in notebooks]
    parsed = [result for result in results if result]
    if platform == "canvas":
        # Canvas's names have no fixed word, but each number belongs to a single attachment.
        numbers = {result["attempt"] for result in parsed}
        attachments = {(result["attempt"], result.string[result.end() :]) for result in parsed}
        if len(numbers) < len(attachments):
            return False
    return len(parsed) > len(notebooks) / 2


def _parse_name(upload: Upload, platform: str) -> re.Match[str] | None:
    """Match the platform's pattern to the first part of the file's path that it fits."""
    for part in upload.path.parts:
        parsed = re.match(PATTERNS[platform], part)
        if parsed:
            return parsed
    return None


def origins(uploads: list[Upload], platform: str, ids: Collection[str]) -> list[Origin]:
    """Return each file's origin. ``ids`` are the known ids, in lower case."""
    if platform == "loose":
        return [Origin() for _ in uploads]
    if platform == "folders":
        depth = _outer_folders([upload for upload in uploads if upload.notebook])
        return [_origin_by_folder(upload, depth) for upload in uploads]

    results = [_parse_name(upload, platform) for upload in uploads]
    usernames = {}
    if platform == "blackboard":
        usernames = _usernames({result["id"] for result in results if result}, ids)
    return [
        _origin_by_name(upload, parsed, platform, usernames) if parsed else Origin()
        for upload, parsed in zip(uploads, results, strict=True)
    ]


def _origin_by_folder(upload: Upload, depth: int) -> Origin:
    if len(upload.folders) > depth:
        return Origin(Sender(id=upload.folders[depth]))
    return Origin()


def _origin_by_name(
    upload: Upload, parsed: re.Match[str], platform: str, usernames: dict[str, str]
) -> Origin:
    fields = defaultdict(str, parsed.groupdict())
    sender = Sender(usernames.get(fields["id"], ""), fields["name"], fields["number"])
    address = ""
    if platform in _TAKE_FEEDBACK:
        address = parsed[0]
        if address in upload.path.parts:  # it is the whole name of a folder
            address += "/"
    return Origin(sender, _attempt(fields["attempt"]), address)


def _attempt(text: str) -> int:
    """Return a number that is larger for a later attempt, or 0 for a date in an unknown form."""
    # Brightspace writes a date such as "Oct 2, 2026 1130 PM", often with no colon in the time.
    with_colon = re.sub(r" (\d?\d):?(\d\d) (?=[AP]M)", r" \1:\2 ", text)
    try:
        date = datetime.strptime(with_colon, "%b %d, %Y %I:%M %p")
        digits = f"{date:%Y%m%d%H%M}"
    except ValueError:
        digits = text.replace("-", "")  # Blackboard's date, or Canvas's number
    return int(digits) if digits.isdecimal() else 0


def _usernames(prefixes: set[str], ids: Collection[str]) -> dict[str, str]:
    """Return the username in each of Blackboard's prefixes, which have the form TASK_USERNAME."""
    by_first_word = defaultdict(list)
    for prefix in prefixes:
        by_first_word[prefix.partition("_")[0]].append(prefix)
    usernames = {}
    for of_one_task in by_first_word.values():
        usernames.update(_usernames_of_one_task(of_one_task, ids))
    return usernames


def _usernames_of_one_task(prefixes: list[str], ids: Collection[str]) -> dict[str, str]:
    """Split prefixes that share their task. Both the task and a username may contain a "_".

    If the task could end in several places, the split that gives the most known ids is taken.
    If two splits tie, no username is returned.
    """
    words = {prefix: prefix.split("_") for prefix in prefixes}
    longest_task = commonprefix([own[:-1] for own in words.values()])
    splits, scores = [], []
    for task_length in range(1, len(longest_task) + 1):
        usernames = {prefix: "_".join(own[task_length:]) for prefix, own in words.items()}
        known = [name for name in usernames.values() if name.casefold() in ids]
        splits.append(usernames)
        scores.append(len(known))
    best = max(scores)
    if scores.count(best) > 1:
        return {}
    return splits[scores.index(best)]


def _outer_folders(notebooks: list[Upload]) -> int:
    """Count the folders that hold the whole class, and so do not belong to a student."""
    shared = commonprefix([upload.folders for upload in notebooks])
    ids = {upload.typed_id.casefold() for upload in notebooks if upload.typed_id}
    all_lie_deeper = all(len(upload.folders) > len(shared) for upload in notebooks)
    if len(ids) > 1 or (all_lie_deeper and not ids):
        return len(shared)

    # All the work may be one student's. Then one of the shared folders is that student's own.
    for depth, name in enumerate(shared):
        if name.casefold() in ids:
            return depth
    return 0
