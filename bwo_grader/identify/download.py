"""Read a class's download as it comes: a folder or a zip.

An archive is only ever read into memory, so no name in it can create a file anywhere.
"""

import hashlib
import io
import re
import time
import warnings
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import nbformat
from nbformat import NotebookNode

from ..handout.master_notebooks import ID_LINE

MOST_BYTES = 2**30  # the limit on the unpacked size, with the archives inside the download
_MOST_BYTES_OF_A_FILE = 2**27  # no more than this is read of a file in a folder
_BYTES_OF_AN_ENTRY = 1000  # so that a huge number of empty files also reaches the limit
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, NotImplementedError)


class Upload(NamedTuple):
    """A file. ``notebook`` is None unless it is a readable notebook. Copies share a ``digest``."""

    path: PurePosixPath
    time: float
    notebook: NotebookNode | None
    digest: str

    @property
    def folders(self) -> tuple[str, ...]:
        """The names of the folders that hold the file, from the outermost inwards."""
        return self.path.parts[:-1]

    @property
    def cells(self) -> list[NotebookNode]:
        """The notebook's cells. Any other file has none."""
        return self.notebook.cells if self.notebook else []

    @property
    def typed_id(self) -> str:
        """The id that the student typed into the notebook, or ""."""
        sources = [cell.source for cell in self.cells if cell.cell_type == "code"]
        for source in sources:
            for in_quotes, as_number in ID_LINE.findall(source):
                typed = (in_quotes or as_number).strip()
                if typed:
                    return typed
        return ""


def read_download(source: Path) -> list[Upload]:
    """Return every file that is not hidden."""
    if not source.exists():
        raise ValueError(f"There is nothing at {source}. Give the download, or a folder of it.")
    reader = _Reader()
    try:
        if source.is_dir():
            uploads = reader.folder(source)
        else:
            uploads = reader.archive(source, PurePosixPath())
    except _DAMAGE as error:
        raise ValueError(f"{source} is not a readable zip ({error}). Download it again.") from None
    return [upload for upload in uploads if _is_visible(upload.path)]


class _Reader:
    """Reads folders and archives, and keeps count of the bytes that the archives unpack to."""

    def __init__(self) -> None:
        self.unpacked = 0

    def folder(self, root: Path) -> list[Upload]:
        uploads = []
        for file in sorted(root.rglob("*")):
            path = PurePosixPath(file.relative_to(root).as_posix())
            if file.is_file() and _is_visible(path):
                with file.open("rb") as stream:
                    data = stream.read(_MOST_BYTES_OF_A_FILE)
                uploads += self.file(path, file.stat().st_mtime, data)
        return uploads

    def archive(self, file: Path | io.BytesIO, own_path: PurePosixPath) -> list[Upload]:
        uploads = []
        with zipfile.ZipFile(file) as archive:
            members = archive.infolist()
            self.unpacked += sum(member.file_size + _BYTES_OF_AN_ENTRY for member in members)
            if self.unpacked > MOST_BYTES:
                raise ValueError(
                    f"{own_path.name or 'The download'} unpacks to over {MOST_BYTES / 2**30:g} GiB,"
                    " which is the limit. Unzip it, remove the large files, and give the folder."
                )
            for member in members:
                if not member.is_dir():
                    path = own_path.joinpath(*_path_parts(member))
                    modified = time.mktime((*member.date_time, 0, 0, -1))
                    uploads += self.file(path, modified, archive.read(member))
        return uploads

    def file(self, path: PurePosixPath, modified: float, data: bytes) -> list[Upload]:
        """Return the files inside an archive, or else the one file."""
        nesting = str(path).lower().count(".zip")
        if path.suffix.lower() == ".zip" and nesting <= 2:
            try:
                return self.archive(io.BytesIO(data), path)
            except _DAMAGE:
                pass  # a student's damaged archive is listed like any other unreadable file
        notebook = _as_notebook(data)
        if notebook:  # two copies then have one digest, however their JSON was laid out
            data = nbformat.writes(notebook).encode(errors="replace")
        return [Upload(path, modified, notebook, hashlib.sha256(data).hexdigest())]


def _is_visible(path: PurePosixPath) -> bool:
    return not any(part.startswith((".", "__MACOSX")) for part in path.parts)


def _path_parts(member: zipfile.ZipInfo) -> list[str]:
    """Return the parts of a member's path, without any "." or ".."."""
    try:  # many programs write UTF-8 names without saying so
        name = member.filename.encode("cp437").decode("utf-8")
    except UnicodeError:
        name = member.filename
    return [part for part in re.split(r"[/\\]", name) if part.strip(".")]


def _as_notebook(data: bytes) -> NotebookNode | None:
    if b'"cells"' not in data:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):  # nbformat mends repeated cell ids
            as_saved = nbformat.reader.reads(data.decode("utf-8-sig"))
            notebook = nbformat.convert(as_saved, 4)
        is_whole = all(_is_whole(cell) for cell in notebook.cells)
    except Exception:  # a damaged file can fail in any number of ways
        return None
    return notebook if is_whole else None


def _is_whole(cell: NotebookNode) -> bool:
    return isinstance(cell.source, str) and bool(cell.cell_type) and cell.metadata is not None
