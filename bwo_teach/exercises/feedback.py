"""What a learner is told about an answer."""

import dis
import math
import textwrap
from collections import Counter
from numbers import Real
from typing import Any

from ..engine.argument_checks import check_name
from .catalog import EXERCISES, Exercise
from .trial import Mistake

CORRECT, BLANK = "Correct.", "Not attempted yet."
_hints_given: Counter[str] = Counter()


def check(name: str, answer: Any) -> None:
    """Say whether an answer is right, and if it is not, what is wrong. It never stops Run All."""
    _say(verdict(name, answer))


def passes(name: str, answer: Any) -> bool:
    """Say, without printing, whether an answer is right."""
    return verdict(name, answer).startswith(CORRECT)


def hint(name: str) -> None:
    """Show the next hint."""
    name = check_name("exercise", name, EXERCISES)
    hints = EXERCISES[name].hints
    _hints_given[name] = given = min(_hints_given[name] + 1, len(hints))
    for number, text in enumerate(hints[:given], start=1):
        _say(f"Hint {number} of {len(hints)}: {text}")
    _say("Run this again for the next." if given < len(hints) else f'Next: ex.solution("{name}")')


def solution(name: str) -> None:
    """Show the solution. An operator's is the source code that the package runs."""
    exercise = EXERCISES[check_name("exercise", name, EXERCISES)]
    if exercise.why:
        _say(exercise.why)
    if exercise.source:
        print("from numpy import ndarray")
        imports = {
            "math.": "import math",
            "Generator": "from numpy.random import Generator",
            "Callable": "from collections.abc import Callable",
        }
        for use, line in imports.items():
            if use in exercise.source:
                print(line)
        print(f"\n{exercise.source}")


def verdict(name: str, answer: Any) -> str:
    """Return the text that ``check`` prints."""
    name = check_name("exercise", name, EXERCISES)
    exercise = EXERCISES[name]
    if _is_blank(answer):
        return BLANK
    try:
        if not exercise.function:
            _check_number(exercise, answer)
        elif callable(answer):
            exercise.checker(answer)
        else:
            raise Mistake("The answer is a function. Pass its name, with no brackets after it.")
    except NotImplementedError:
        return BLANK
    except Mistake as mistake:
        text = f"Not right yet. {mistake.diagnosis}"
        if exercise.planted and mistake.diagnosis.startswith(exercise.planted):
            text = f"{BLANK[:-1]}, or the planted bug is still there."  # naming it would spoil it
        if mistake.example:
            text += f"\nIt shows with:\n{textwrap.indent(mistake.example, '    ')}"
        return f'{text}\nFor a hint, run ex.hint("{name}").'
    return f"{CORRECT} {exercise.why}".strip()


def _check_number(exercise: Exercise, answer: Any) -> None:
    value: Any = answer.item() if getattr(answer, "size", None) == 1 else answer
    if not isinstance(value, Real):
        raise Mistake(f"The answer is one number, without quotes or commas, not {answer!r}.")
    fits_a_float = value < 1e300 and not value < -1e300  # a huge int would overflow in isclose
    for number, diagnosis in [(exercise.number, ""), *exercise.wrong]:
        if fits_a_float and math.isclose(value, number, abs_tol=exercise.within):
            if diagnosis:
                raise Mistake(diagnosis)
            return
    raise Mistake(f"{answer} is too {'low' if value < exercise.number else 'high'}.")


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


def _say(text: str) -> None:
    for line in text.splitlines():
        indent = " " * 8 if line.startswith(" ") else ""
        print(textwrap.fill(line, 96, subsequent_indent=indent, break_on_hyphens=False))
