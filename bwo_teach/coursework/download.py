"""Read a class's download as it comes: a folder or a zip, from Moodle, Canvas or Blackboard.

An archive is only ever read into memory, so no name in it can make a file anywhere.
"""

import io
import re
import time
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import nbformat
from nbformat import NotebookNode

from .master_notebooks import ID_LINE

MOST_BYTES = 2**30  # unpacked, with the archives inside it
_MOODLE = re.compile(r"(?P<name>.+)_(?P<number>\d+)_assignsubmission_[a-z]+_?.*")
_BLACKBOARD = re.compile(r".+_(?P<id>[^_]+)_attempt_(?P<order>\d{4}(-\d\d){5}).*")
_CANVAS = re.compile(r"(?P<name>[^_]+)_(LATE_)?(?P<number>\d+)_(?P<order>\d+)_.+")


class Sender(NamedTuple):
    """Who the download says handed a file in. Any part may be ""."""

    id: str = ""
    name: str = ""
    number: str = ""  # the platform's own


class Upload(NamedTuple):
    """A file. ``notebook`` is None if it is not a readable one. Later uploads sort last."""

    path: PurePosixPath
    sender: Sender
    order: tuple[int, int, float]
    notebook: NotebookNode | None

    @property
    def typed_id(self) -> str:
        """The id that the student typed into it."""
        cells = self.notebook.cells if self.notebook else []
        lines = (
            line for c in cells if c.cell_type == "code" for line in ID_LINE.finditer(c.source)
        )
        return next(filter(None, ((line[1] or line[2] or "").strip() for line in lines)), "")


def read_download(source: Path) -> tuple[list[Upload], list[Sender]]:
    """Return every file, and everyone who has a file or a folder."""
    if not source.exists():
        raise ValueError(f"There is nothing at {source}. Give the download, or a folder of it.")
    room = [MOST_BYTES]
    if source.is_dir():
        entries = list(_folder(source, room))
    else:
        try:
            entries = list(_archive(source, PurePosixPath(), room))
        except _DAMAGE as error:
            raise ValueError(
                f"{source} is not a readable zip ({error}). Download it again."
            ) from None

    entries = [entry for entry in entries if _is_visible(entry[0])]
    uploads = [
        Upload(path, Sender(), (0, 0, when), notebook)
        for path, when, notebook, is_file in entries
        if is_file
    ]
    skip = _wrapping_folders(uploads, source.is_dir())
    folders = [_sender(path / "file", skip)[0] for path, _, _, is_file in entries if not is_file]
    for i, upload in enumerate(uploads):
        sender, attempt = _sender(upload.path, skip)
        copy = re.search(r"(?:-| ?\()(\d{1,2})\)?$", upload.path.stem)
        order = (attempt, int(copy[1]) if copy else 0, upload.order[2])
        uploads[i] = upload._replace(sender=sender, order=order)
    return uploads, [s for s in dict.fromkeys([*folders, *(u.sender for u in uploads)]) if any(s)]


_Entry = tuple[PurePosixPath, float, NotebookNode | None, bool]  # the last: is it a file?
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError)


def _is_visible(path: PurePosixPath) -> bool:
    return not any(part.startswith((".", "__MACOSX")) for part in path.parts)


def _folder(root: Path, room: list[int]) -> Iterator[_Entry]:
    for file in sorted(root.rglob("*")):
        path = PurePosixPath(file.relative_to(root).as_posix())
        if not file.is_file():
            yield path, 0, None, False
        elif _is_visible(path):
            with file.open("rb") as stream:
                yield from _file(path, file.stat().st_mtime, stream.read(2**27), room)


def _archive(file: Path | io.BytesIO, inside: PurePosixPath, room: list[int]) -> Iterator[_Entry]:
    with zipfile.ZipFile(file) as archive:
        room[0] -= sum(member.file_size + 1000 for member in archive.infolist())
        if room[0] < 0:
            raise ValueError(
                f"{inside.name or 'The download'} unpacks to over {MOST_BYTES / 2**30:g} GiB, "
                "which "
                "is the limit. Unzip it yourself, remove the large files, and give the folder."
            )
        for member in archive.infolist():
            parts = [part for part in re.split(r"[/\\]", _name(member)) if part.strip(".")]
            path, when = inside.joinpath(*parts), time.mktime((*member.date_time, 0, 0, -1))
            if member.is_dir():
                yield path, when, None, False
            else:
                yield from _file(path, when, archive.read(member), room)


def _name(member: zipfile.ZipInfo) -> str:
    try:  # many programs write UTF-8 names without saying so
        return member.filename.encode("cp437").decode("utf-8")
    except UnicodeError:
        return member.filename


def _file(path: PurePosixPath, when: float, data: bytes, room: list[int]) -> Iterator[_Entry]:
    if path.suffix.lower() == ".zip" and str(path).lower().count(".zip") <= 2:
        try:
            yield from list(_archive(io.BytesIO(data), path, room))
            return
        except _DAMAGE:
            pass
    yield path, when, _notebook(data), True


def _notebook(data: bytes) -> NotebookNode | None:
    if b'"cells"' not in data:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):  # nbformat mends repeated cell ids
            notebook = nbformat.convert(nbformat.reader.reads(data.decode("utf-8-sig")), 4)
        whole = all(
            isinstance(c.source, str) and c.cell_type and c.metadata is not None
            for c in notebook.cells
        )
    except Exception:  # a damaged file can fail in any number of ways
        return None
    return notebook if whole else None


def _wrapping_folders(uploads: list[Upload], is_folder: bool) -> int:
    """Count the outer folders that hold the whole class, and are no student's own."""
    notebooks, depth = [upload for upload in uploads if upload.notebook], 0
    while notebooks and all(len(u.path.parts) > depth + 1 for u in notebooks):
        if len({u.path.parts[depth] for u in notebooks}) > 1:
            break
        ids = {u.typed_id.casefold() for u in notebooks} - {""}
        inner = {u.path.parts[depth + 1].casefold() for u in notebooks}
        if len(ids) < 2 and not (ids & inner and not is_folder):
            break
        depth += 1
    return depth


def _sender(path: PurePosixPath, skip: int) -> tuple[Sender, int]:
    for depth, part in enumerate(path.parts):
        patterns = [_MOODLE, _BLACKBOARD, _CANVAS] if depth <= skip else [_MOODLE, _BLACKBOARD]
        for pattern in patterns:
            if match := pattern.fullmatch(part):
                found = match.groupdict()
                sender = Sender(*(found.get(name, "") for name in Sender._fields))
                return sender, int(found.get("order", "0").replace("-", ""))
    return Sender(id=path.parts[skip] if len(path.parts) > skip + 1 else ""), 0
