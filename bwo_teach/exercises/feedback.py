"""Judge an answer, and tell the learner the verdict."""

import inspect
import io
import sys
import textwrap
import warnings
from collections import Counter
from contextlib import redirect_stdout, suppress
from enum import Enum, auto
from typing import Any, NamedTuple, TextIO

import numpy as np

from ..arguments import name_of
from .authoring import Code, Mistake, Number, find
from .ticks import leave_tick

_hints_given: Counter[str] = Counter()
# The code of each learner's function, as it was when a result was last computed with it.
_in_use: dict[str, Any] = {}


def check(name: str, answer: Any) -> None:
    """Say whether an answer is right, or what is wrong. A wrong answer does not stop Run All."""
    verdict = judge(name, answer, show_printing=True)
    _say(str(verdict))
    code = getattr(answer, "__code__", None)
    if code and _in_use.get(name_of(answer), code) != code:
        _say(
            f"You have changed {name_of(answer)}. The results below still come from the earlier "
            "version. To update the results, run their cells again, and let each cell finish."
        )
    if verdict.outcome is Outcome.CORRECT:
        leave_tick(verdict.name)


def yours_or_ours(name: str, answer: Any, what: str = "") -> tuple[Any, str]:
    """Return your answer if it passes its check, or else our version, and print which was chosen.

    The second result is a label, which says ``what`` the function is and who wrote it, such as
    "DE (your code)". Store the label inside your results, as a key or a column. Then running a
    cell again cannot attach the label to the results of other code.
    """
    verdict = judge(name, answer)
    exercise = find(verdict.name)
    if not isinstance(exercise, Code):
        raise ValueError(f"The answer to {name!r} is a number, so there is no function to choose.")
    if verdict.outcome is Outcome.CORRECT:
        if isinstance(answer, str):  # the name of one of the package's methods
            _say(f'This uses YOUR choice, the method "{answer}".')
            return answer, f"{what} (your choice)" if what else "your choice"
        _in_use[name_of(answer)] = getattr(answer, "__code__", None)
        _say(f"This uses YOUR {name_of(answer)}.")
        return answer, f"{what} (your code)" if what else "your code"
    _in_use.pop(name_of(answer), None)
    blank = verdict.outcome is Outcome.BLANK
    reason = "is not written yet" if blank else f"does not pass its check. {verdict.fault}"
    _say(f"For {verdict.name}, this uses our version, because yours {reason.rstrip('.')}.")
    return exercise.model, f"{what} (our code)" if what else "our code"


def passes(name: str, answer: Any) -> bool:
    """Say, without printing, whether an answer is right."""
    return judge(name, answer).outcome is Outcome.CORRECT


def hint(name: str) -> None:
    """Show the next hint."""
    name, hints = find(name).name, find(name).hints
    if not hints:
        _say(f'This exercise has no hints. For the solution, run ex.solution("{name}")')
        return
    _hints_given[name] = given = min(_hints_given[name] + 1, len(hints))
    for number, words in enumerate(hints[:given], start=1):
        _say(f"Hint {number} of {len(hints)}: {words}")
    _say(
        "Run this cell again for the next hint."
        if given < len(hints)
        else f'Next: ex.solution("{name}")'
    )


def solution(name: str) -> None:
    """Show the solution. You can paste its code into a cell, and run it unchanged."""
    exercise = find(name)
    if not exercise.source:
        _say(exercise.why)
        return
    for line in textwrap.wrap(exercise.why, 94):
        print(f"# {line}")
    print(exercise.source, end="")


def _say(words: str) -> None:
    for line in words.splitlines():
        indent = " " * 8 if line.startswith(" ") else ""
        print(textwrap.fill(line, 96, subsequent_indent=indent, break_on_hyphens=False))


class Outcome(Enum):
    """The possible results of a check."""

    CORRECT = auto()
    WRONG = auto()
    BLANK = auto()
    UNMENDED = auto()  # the answer still has the bug that its find-the-bug exercise began with


class Verdict(NamedTuple):
    """An outcome, with the diagnosis, an input that shows the fault, and any printed text."""

    name: str
    outcome: Outcome
    diagnosis: str = ""
    example: str = ""
    printed: str = ""

    def __str__(self) -> str:
        match self.outcome:
            case Outcome.CORRECT:
                return f"Correct. {find(self.name).why}".strip()
            case Outcome.BLANK:
                return "Not attempted yet."
            case Outcome.UNMENDED:  # the diagnosis would give away the answer
                lines = ["Not attempted yet, or the bug is still there."]
            case Outcome.WRONG:
                lines = [f"Not right yet. {self.diagnosis}"]
        if self.example:
            lines += ["This example shows the problem:", textwrap.indent(self.example, "    ")]
        return "\n".join([*lines, f'For a hint, run ex.hint("{self.name}").'])

    @property
    def fault(self) -> str:
        """What is wrong, in one line."""
        if self.outcome is Outcome.UNMENDED:
            return "The bug is still there."
        return self.diagnosis.partition("\n")[0]


class _FirstLines(io.StringIO):
    """Keeps the first 12 lines that an answer prints, since a check calls it many times.

    It passes each on to ``screen`` at once, so that even an endless loop shows what it prints.
    """

    def __init__(self, screen: TextIO | None) -> None:
        super().__init__()
        self.screen, self.line, self.count = screen, "", 0

    def write(self, text: str) -> int:
        if self.count < 12:
            *ended, rest = (self.line + text).split("\n")
            self.line = rest[:200]
            for line in ended[: 12 - self.count]:
                super().write(f"{line[:200]}\n")
                if self.screen:
                    title = "" if self.count else "Your function's first printed lines:\n"
                    print(title + line[:200], file=self.screen, flush=True)
                self.count += 1
        return len(text)


def judge(name: str, answer: Any, show_printing: bool = False) -> Verdict:
    """Run an exercise's check on an answer."""
    exercise, printed = find(name), _FirstLines(sys.stdout if show_printing else None)
    name = exercise.name
    if answer is None or answer is ...:
        return Verdict(name, Outcome.BLANK)
    try:
        with redirect_stdout(printed), warnings.catch_warnings(action="ignore"):
            try:
                if isinstance(exercise, Number):
                    exercise.check(answer)
                else:
                    _check_code(exercise, answer)
            finally:
                printed.write("\n" if printed.line else "")
    except NotImplementedError:
        return Verdict(name, Outcome.BLANK)
    except Mistake as mistake:
        outcome, diagnosis = Outcome.WRONG, mistake.diagnosis
        if _does_nothing(answer):
            return Verdict(name, Outcome.BLANK)
        if isinstance(exercise, Code) and exercise.planted and exercise.planted in diagnosis:
            outcome = Outcome.UNMENDED
        return Verdict(name, outcome, diagnosis, mistake.example, printed.getvalue())
    return Verdict(name, Outcome.CORRECT, printed=printed.getvalue())


def _check_code(exercise: Code, answer: Any) -> None:
    if exercise.only_functions and not callable(answer):
        raise Mistake(
            "The answer must be a function. Pass the name of the function, with no parentheses "
            "after the name."
        )
    returned = exercise.check(answer)
    if returned is False or returned is np.False_:  # otherwise this wrong answer would pass
        raise TypeError(
            f"The check of {exercise.name!r} returns False. It must return nothing for a right "
            "answer, and raise a Mistake for a wrong answer."
        )


def _does_nothing(answer: Any) -> bool:
    """Say whether a function is still empty, as it is when its body is ``...`` or ``pass``.

    An empty function has no local variables, and accepts meaningless arguments without printing
    or returning anything. A real attempt would use those arguments, and raise an error.
    """
    printed = io.StringIO()
    with suppress(Exception, SystemExit), redirect_stdout(printed):
        parameters = inspect.signature(answer).parameters
        if set(answer.__code__.co_varnames) <= set(parameters):
            returned = answer(*(object() for _ in parameters))
            return (returned is None or returned is ...) and not printed.getvalue()
    return False
