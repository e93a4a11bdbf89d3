"""What Python tells the page while it works.

Stop ends the whole worker, so everything that should survive a Stop is sent at once: printed text,
progress, and the name of the learner's function that is running.
"""

import io
import json
import re
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from types import CodeType, FrameType
from typing import Any

from bwo_teach.arrays import Columns

MOST_LETTERS = 20_000  # of what one task prints, so that an endless loop cannot fill the memory
SECONDS_BETWEEN_LOOKS = 0.25


class Page(io.TextIOBase):
    """The page, to which one can send messages, and print."""

    def __init__(self) -> None:
        self.post: Callable[[str], None] = lambda message: None
        self.room, self.is_listening = MOST_LETTERS, True
        self.in_view = ""  # Python's name for the code of the editor whose button was pressed

    def send(self, **message: Any) -> None:
        self.post(json.dumps(message, allow_nan=False))

    def show(self, **display: Any) -> None:
        if self.is_listening:
            self.send(show=display)

    def write(self, text: str) -> int:
        if self.is_listening and self.room > 0 and text:
            shown, self.room = text[: self.room], self.room - len(text)
            self.show(printed=shown if self.room > 0 else f"{shown}\n(The rest is not shown.)\n")
        return len(text)

    def close(self) -> None:
        """Stay open, even if a learner's code closes ``sys.stdout``."""

    @contextmanager
    def not_listening(self) -> Iterator[None]:
        self.is_listening = False
        try:
            with redirect_stdout(self), redirect_stderr(self):
                yield
        finally:
            self.is_listening = True


page = Page()


def explain(error: BaseException) -> str:
    """Return an error, with the last line of the learner's or the lesson's that led to it."""
    if isinstance(error, SyntaxError) and error.text:
        return f"{type(error).__name__}: {error.msg}\nLine {error.lineno} is: {error.text.strip()}"
    words = f"{type(error).__name__}: {str(error):.1000}"
    frames = traceback.extract_tb(error.__traceback__)
    if isinstance(error, ModuleNotFoundError):
        words = needs_a_notebook(str(error.name))
        called = {frame.name for frame in frames}
        if "read_table" in called:
            words += " Here, read_array takes the same arguments, and returns (numbers, names)."
        elif "_workbook" in called:
            words = "This page cannot read a workbook. Save the table as a CSV file."
    elif isinstance(error, FileNotFoundError):
        words += "\nTo give this page a file from your computer, press Add a data file."
    elif isinstance(error, AttributeError) and isinstance(error.obj, Columns):
        words += (
            "\nThis page has no pandas, so a table is a dict of arrays. For example, use "
            'runs["fun"][runs["method"] == "mbwo"], or bt.stats.summary(runs).'
        )
    elif isinstance(error, RecursionError):
        words += "\nA function calls itself without end, or more than about 1,000 calls deep."
    elif isinstance(error, ValueError) and "closed file" in str(error):
        words += "\nYour code closes a file that is still needed, such as sys.stdout."

    in_cells = [frame for frame in frames if frame.filename.startswith("[")]
    learners = [frame for frame in in_cells if _is_the_learners(frame.filename)]
    for frame in (learners or in_cells)[-1:]:
        words += f"\nLine {frame.lineno} of {_title_of(frame.filename)} is: {frame.line}"
    return words


def needs_a_notebook(module: str) -> str:
    package = module.partition(".")[0]
    return f"This page has only Python and NumPy. For {package}, use the notebook."


def _is_the_learners(file: str) -> bool:
    return file.startswith("[your")


def _title_of(file: str) -> str:
    title = file[1:].partition("]")[0].replace("experiment", "earlier experiment")
    return "this code" if file == page.in_view else title


@contextmanager
def called_files() -> Iterator[set[str]]:
    """Collect the file of each function that is called. That needs Python 3.12, as the page has."""
    files: set[str] = set()
    if (monitoring := vars(sys).get("monitoring")) is None:
        yield files
        return

    def note(code: CodeType, offset: int) -> Any:
        files.add(code.co_filename)
        return monitoring.DISABLE

    tool, event = monitoring.COVERAGE_ID, monitoring.events.PY_START
    monitoring.use_tool_id(tool, "the page")
    monitoring.register_callback(tool, event, note)
    monitoring.set_events(tool, event)
    try:
        yield files
    finally:
        monitoring.set_events(tool, 0)
        monitoring.free_tool_id(tool)


class LoopWatcher:
    """Watches the loops in the learner's code, and says which function has not returned."""

    def __init__(self) -> None:
        self.looked, self.frames = 0.0, list[FrameType]()

    def start(self) -> None:
        if sys.version_info >= (3, 12):
            monitoring = sys.monitoring
            monitoring.use_tool_id(monitoring.DEBUGGER_ID, "the page")
            monitoring.register_callback(monitoring.DEBUGGER_ID, monitoring.events.JUMP, self.look)
            monitoring.set_events(monitoring.DEBUGGER_ID, monitoring.events.JUMP)

    def look(self, code: CodeType, *offsets: int) -> Any:
        if not _may_be_watched(code):
            return vars(sys)["monitoring"].DISABLE
        if time.monotonic() < self.looked + SECONDS_BETWEEN_LOOKS:
            return None
        stack = [frame for frame, _ in traceback.walk_stack(sys._getframe(1))]  # innermost first
        lasting = [frame for frame in stack if frame in self.frames and _describe(frame)]
        if lasting:
            page.send(running=_describe(lasting[0]))
        self.looked, self.frames = time.monotonic(), stack
        return None


def _may_be_watched(code: CodeType) -> bool:
    """The answers from other lessons, which ``ex.my_mbwo`` collects, are run from strings."""
    return code.co_filename == "<string>" or _is_the_learners(code.co_filename)


def _describe(frame: FrameType) -> str:
    """Return the words for a frame of the learner's code, or "" for any other frame."""
    file, name = frame.f_code.co_filename, frame.f_code.co_name
    if _is_the_learners(file):
        inside = "" if name.startswith("<") else f", in the function {name}"
        return f"line {frame.f_lineno} of {_title_of(file)}{inside}"
    what = "a loop" if name.startswith("<") else f"the function {name}"
    lesson = re.match(r"(\d\d)_", frame.f_globals.get("__name__", ""))
    return f"{what}, in your code for lesson {lesson[1]}" if file == "<string>" and lesson else ""
