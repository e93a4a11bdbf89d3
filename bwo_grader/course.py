"""A folder that nbgrader can work in, and nbgrader's own steps run on that folder."""

import logging
import re
import shutil
import sqlite3
import warnings
from contextlib import closing
from functools import cache
from importlib.util import find_spec
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import nbformat
from nbformat import NotebookNode
from traitlets.config import Config, PyFileConfigLoader

from bwo_teach.files import write_whole

from .handout.master_notebooks import Master, name_of, tags

SETTINGS = Path(__file__).with_name("nbgrader_config.py")
_OUR_SETTINGS = re.compile(rb'"""bwo-teach\'s settings.*?_hook = keep_only_the_page', re.DOTALL)


class Assignment(NamedTuple):
    """An assignment that the gradebook knows."""

    master: Master
    issued: NotebookNode  # as the students get it
    complete: NotebookNode  # the students' copy, with the hidden tests put back


class Course:
    """nbgrader's usual layout: source, release, submitted, autograded, feedback, gradebook.db."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        if set(str(self.root)) & set("[]*?"):
            raise ValueError(f"nbgrader cannot work in {self.root}. Use a path with no [ ] * or ?.")
        self.database = self.root / "gradebook.db"

    def configure(self) -> None:
        """End the folder's settings with ours, so that nbgrader's own buttons keep the secrets."""
        (self.root / "exchange").mkdir(parents=True, exist_ok=True)
        path = self.root / SETTINGS.name
        ours = SETTINGS.read_bytes()
        current = path.read_bytes() if path.exists() else b""
        if not current.endswith(ours):
            instructors_own = _OUR_SETTINGS.sub(b"", current).rstrip()
            write_whole(path, instructors_own + b"\n" + ours)

    def gradebook(self) -> Any:
        """Return the gradebook, as a context manager."""
        from nbgrader.api import Gradebook

        _start_database(self.database)
        return Gradebook(f"sqlite:///{self.database}")

    def notebook(self, step: str, student: str, name: str) -> Path:
        """Return the path at which one of nbgrader's steps keeps an assignment."""
        return self.root / step / student / name / f"{name}.ipynb"

    def add(self, master: Master) -> Assignment:
        """Enter an assignment in the gradebook, or bring it up to date."""
        from nbgrader.converters import GenerateAssignment

        self._write_source(master)
        _start_database(self.database)
        self.run(GenerateAssignment, master.name)
        issued = nbformat.read(self.notebook("release", ".", master.name), as_version=4)
        _clear_for_students(issued)
        return Assignment(master, issued, self._with_hidden_tests(issued, master.name))

    def _write_source(self, master: Master) -> None:
        source = self.notebook("source", ".", master.name)
        shutil.rmtree(source.parent, ignore_errors=True)
        source.parent.mkdir(parents=True)
        for name, path in master.data.items():
            copy = source.parent / name
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy)
        autotests = _usual_autotests()
        if autotests.name not in master.data and autotests.exists():
            shutil.copyfile(autotests, self.root / autotests.name)
        nbformat.write(master.without_marker_cells(), source)

    def _with_hidden_tests(self, issued: NotebookNode, name: str) -> NotebookNode:
        with self.gradebook() as book:
            stored = book.find_notebook(name, name).source_cells
            sources = {cell.name: cell.source for cell in stored}
        complete = nbformat.from_dict(issued)  # a deep copy
        for cell in complete.cells:
            if tags(cell).get("locked"):
                cell.source = sources.get(name_of(cell), cell.source)
        return complete

    def run(self, converter: Any, name: str, student: str = "*", **settings: Any) -> None:
        """Run one of nbgrader's converters. Its failure becomes a ValueError with the reason."""
        from nbgrader.converters import NbGraderException
        from nbgrader.coursedir import CourseDirectory

        place = CourseDirectory(root=str(self.root), assignment_id=name, student_id=student)
        if converter.__name__ == "GenerateFeedback":  # and not any other notebook in its folder
            place.notebook_id = name
        config = Config({"ClearSolutions": {"enforce_metadata": True}})
        config.GenerateFeedback = feedback_settings()
        errors = BufferingHandler(capacity=1000)
        log = logging.Logger("nbgrader", logging.ERROR)
        log.addHandler(errors)

        preprocessors_log = logging.getLogger("traitlets")
        usual_level = preprocessors_log.level
        try:
            preprocessors_log.setLevel(logging.CRITICAL)
            with warnings.catch_warnings(action="ignore"):
                converter(coursedir=place, config=config, log=log, force=True, **settings).start()
        except NbGraderException as error:
            messages = [record.getMessage().strip() for record in errors.buffer]
            raise ValueError(_reason(error, messages)) from None
        finally:
            preprocessors_log.setLevel(usual_level)


def feedback_settings() -> Config:
    """Return the settings that keep the secrets out of feedback."""
    return PyFileConfigLoader(str(SETTINGS)).load_config().GenerateFeedback


def require_nbgrader() -> None:
    """Say how to get nbgrader, if it is missing."""
    if not find_spec("nbgrader"):
        raise ValueError(
            "Assignments need the 'grading' extra. Run: python -m pip install nbgrader"
        )


def _start_database(path: Path) -> None:
    """Write the schema's version into a new database. nbgrader then adds its tables.

    In an empty database nbgrader would write the version itself, by running the program alembic.
    That takes seconds, and fails unless the user has activated their environment.
    """
    with closing(sqlite3.connect(path)) as database:
        has_tables = database.execute("SELECT 1 FROM sqlite_master WHERE type = 'table'").fetchall()
        if has_tables:
            return
        version = _schema_version()
        database.execute("BEGIN")
        database.execute("CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL)")
        database.execute("INSERT INTO alembic_version (version_num) VALUES (?)", [version])
        database.commit()


@cache
def _schema_version() -> str | None:
    from alembic.script import ScriptDirectory
    from nbgrader.dbutil import ALEMBIC_DIR

    return ScriptDirectory(ALEMBIC_DIR).get_current_head()


def _usual_autotests() -> Path:
    """Return the templates for AUTOTEST with which nbgrader starts a new course."""
    import nbgrader

    return Path(nbgrader.__file__).parent / "docs" / "source" / "user_guide" / "autotests.yml"


def _clear_for_students(issued: NotebookNode) -> None:
    """Remove what nbgrader leaves in the students' copy, but students should not get."""
    issued.metadata.pop("widgets", None)
    for cell in issued.cells:
        cell.metadata.pop("earlier", None)
        # A picture that the text no longer shows was part of a model answer or of a mark scheme.
        text = unquote(cell.source)
        pictures = cell.pop("attachments", {})
        shown = {name: data for name, data in pictures.items() if f"attachment:{name}" in text}
        if shown:
            cell.attachments = shown


def _reason(error: Exception, messages: list[str]) -> str:
    """Return the most useful explanation of a failure, given the messages that nbgrader logged."""
    for message in reversed(messages):  # nbgrader runs any master that has an AUTOTEST
        if message.startswith("Runtime error from the kernel"):
            type_and_text = [line for line in message.splitlines()[1:3] if line]
            return f"running its own solutions and tests raised {': '.join(type_and_text)}"
    for message in messages:
        if message.startswith("Traceback"):
            return message.splitlines()[-1]
    return " ".join(str(error).split())
