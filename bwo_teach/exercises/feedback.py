"""What a learner is told about an answer."""

import ast
import dis
import inspect
import io
import textwrap
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from numbers import Real
from typing import Any

from ..engine.argument_checks import check_name, name_of
from .catalog import EXERCISES
from .exercise import Code, Number
from .trial import Mistake, text

CORRECT, BLANK = "Correct.", "Not attempted yet."
last_correct: dict[str, Any] = {}
_hints_given: Counter[str] = Counter()


def check(name: str, answer: Any) -> None:
    """Say whether an answer is right, and if it is not, what is wrong. It never stops Run All."""
    name, printed = check_name("exercise", name, EXERCISES), io.StringIO()
    said = verdict(name, answer, printed)
    if said.startswith(CORRECT):
        last_correct[name] = answer
    if lines := printed.getvalue().splitlines():  # the check calls a function many times
        print(
            "Your function's first printed lines:", *(line[:200] for line in lines[:12]), sep="\n"
        )
    _say(said)


def yours_or_ours(name: str, answer: Any) -> tuple[Callable[..., Any], str]:
    """Return your function if it passes, or else ours, with a label. It prints which it is."""
    exercise, said = EXERCISES[check_name("exercise", name, EXERCISES)], verdict(name, answer)
    if not isinstance(exercise, Code):
        raise ValueError(f"The answer to {name!r} is a number, so there is no function to choose.")
    if said.startswith(CORRECT):
        _say(f"This uses YOUR {name_of(answer)}.")
        return answer, "your code"
    reason = "is not written yet" if said == BLANK else f"is refused: {diagnosis_in(said)}"
    _say(f"This uses OUR STAND-IN, because yours {reason.rstrip('.')}.")
    return exercise.model, "our stand-in"


def diagnosis_in(said: str) -> str:
    """Return just the fault that a verdict names."""
    return said.splitlines()[0].removeprefix("Not right yet. ")


def passes(name: str, answer: Any) -> bool:
    """Say, without printing, whether an answer is right."""
    return verdict(name, answer).startswith(CORRECT)


def hint(name: str) -> None:
    """Show the next hint."""
    name = check_name("exercise", name, EXERCISES)
    hints = EXERCISES[name].hints
    _hints_given[name] = given = min(_hints_given[name] + 1, len(hints))
    for number, words in enumerate(hints[:given], start=1):
        _say(f"Hint {number} of {len(hints)}: {words}")
    _say("Run this again for the next." if given < len(hints) else f'Next: ex.solution("{name}")')


def solution(name: str) -> None:
    """Show the solution. Its code runs as it stands, if you paste it into a cell."""
    exercise = EXERCISES[check_name("exercise", name, EXERCISES)]
    if not exercise.source:
        _say(exercise.why)
        return
    for line in textwrap.wrap(exercise.why, 94):
        print(f"# {line}")
    print(exercise.source, end="")


def verdict(name: str, answer: Any, printed: io.StringIO | None = None) -> str:
    """Return the text that ``check`` prints."""
    name = check_name("exercise", name, EXERCISES)
    exercise = EXERCISES[name]
    if _is_blank(answer):
        return BLANK
    try:
        if isinstance(exercise, Number):
            _check_number(exercise, answer)
        elif callable(answer):
            with (
                redirect_stdout(printed or io.StringIO()),
                warnings.catch_warnings(action="ignore"),
            ):
                exercise.check(answer)
        else:
            raise Mistake("The answer is a function. Pass its name, with no brackets after it.")
    except NotImplementedError:
        return BLANK
    except Mistake as mistake:
        said = f"Not right yet. {mistake.diagnosis}"
        if isinstance(exercise, Code) and mistake.diagnosis.startswith(exercise.planted or "\0"):
            said = f"{BLANK[:-1]}, or the planted bug is still there."  # naming it would spoil it
        if _returns_inside_a_loop(answer):
            said = "Not right yet. Its `return` is inside a loop, which then runs only once."
        if mistake.example:
            said += f"\nIt shows with:\n{textwrap.indent(mistake.example, '    ')}"
        return f'{said}\nFor a hint, run ex.hint("{name}").'
    return f"{CORRECT} {exercise.why}".strip()


def _check_number(exercise: Number, answer: Any) -> None:
    value: Any = answer
    if getattr(answer, "size", None) == 1 and hasattr(answer, "item"):
        value = answer.item()
    if not isinstance(value, Real) or isinstance(value, bool) or value != value:
        given = f'"{text(answer)}"' if isinstance(answer, str) else text(answer)
        raise Mistake(f"The answer is one number, without quotes or commas, not {given}.")
    for number, near, diagnosis in exercise.replies():
        if not value < number - near and value <= number + near:
            if diagnosis:
                raise Mistake(diagnosis)
            return
    raise Mistake(f"{text(value)} is too {'low' if value < exercise.number else 'high'}.")


def _returns_inside_a_loop(answer: Any) -> bool:
    with suppress(OSError, TypeError, SyntaxError):
        tree = ast.parse(textwrap.dedent(inspect.getsource(answer)))
        loops = (node for node in ast.walk(tree) if isinstance(node, ast.For | ast.While))
        return any(isinstance(line, ast.Return) for loop in loops for line in loop.body)
    return False


def _is_blank(answer: Any) -> bool:
    """Say whether this is ``...``, or a function with only ``...`` or ``pass`` for a body."""
    if not hasattr(answer, "__code__"):
        return answer is None or answer is ...
    return all(
        step.opname in ("RESUME", "NOP", "RETURN_VALUE", "COPY_FREE_VARS")
        or (
            step.opname in ("LOAD_CONST", "RETURN_CONST", "LOAD_COMMON_CONSTANT")
            and step.argrepr in ("None", "Ellipsis")
        )
        for step in dis.get_instructions(answer)
    )


def _say(words: str) -> None:
    for line in words.splitlines():
        indent = " " * 8 if line.startswith(" ") else ""
        print(textwrap.fill(line, 96, subsequent_indent=indent, break_on_hyphens=False))
