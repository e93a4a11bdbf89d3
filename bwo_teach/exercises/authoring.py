"""All that is needed to write an exercise. The course's own checks use nothing else.

A diagnosis begins with what was measured. The check cannot see why the code behaves as it does,
so a cause comes afterwards, and is introduced by ``POSSIBLE_CAUSE``.
"""

import ast
import copy
import inspect
import os
import runpy
import textwrap
import traceback
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial, wraps
from numbers import Real
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numpy import ndarray

from ..arguments import check_name
from ..arrays import read_only
from ..files import LESSONS, existing_file
from ..own_code import State, passing_state

__all__ = [
    "MAXIMIZING",
    "POSSIBLE_CAUSE",
    "USE_RNG",
    "Answer",
    "Code",
    "Mistake",
    "Number",
    "Trial",
    "agree",
    "as_operator",
    "as_text",
    "cause_of",
    "describe_error",
    "find",
    "is_not_uniform",
    "same_numbers",
    "search_spaces",
]

Answer = Callable[..., Any]
POSSIBLE_CAUSE = "A possible cause:"
MAXIMIZING = "your function is maximizing. In this course we minimize, so a lower value is better."
USE_RNG = "Draw every random number from `rng`, and not from np.random or a new generator."


@dataclass(frozen=True)
class Number:
    """An exercise whose answer is a number.

    ``why`` explains the right answer, ``within`` is the largest error that is accepted, and
    ``wrong`` gives a possible cause of each common wrong answer.
    """

    name: str
    number: float
    hints: list[str]
    why: str
    within: float = 0
    wrong: dict[float, str] = field(default_factory=dict)
    source = ""

    def __post_init__(self) -> None:
        _require_a_list(self.name, self.hints)

    def check(self, answer: Any) -> None:
        """Raise a ``Mistake`` if the answer is wrong."""
        value: Any = answer
        if getattr(answer, "size", None) == 1 and hasattr(answer, "item"):
            value = answer.item()
        if not isinstance(value, Real) or isinstance(value, bool) or value != value:
            given = f'"{as_text(answer)}"' if isinstance(answer, str) else as_text(answer)
            raise Mistake(
                f"The answer must be one number, without quotes or commas. You gave {given}."
            )
        for number, near, diagnosis in self.replies():
            if not value < number - near and value <= number + near:
                if diagnosis:
                    raise Mistake(diagnosis)
                return
        raise Mistake(f"{as_text(value)} is too {'low' if value < self.number else 'high'}.")

    def replies(self) -> list[tuple[float, float, str]]:
        """Return each known answer, its tolerance, and its diagnosis, which is "" if it is right.

        An answer gets the diagnosis of the first entry that it matches.
        """
        known = [(number, 0.0, cause) for number, cause in self.wrong.items()]
        known.append((self.number, max(self.within, 1e-9 * abs(self.number)), ""))
        if 0 < self.number < 1:
            percent = "you gave a percentage. Give a fraction from 0 to 1."
            known.append((100 * self.number, 100 * self.within, percent))
        for number, cause in self.wrong.items() if self.within else ():
            near = max(self.within, 0.01 * abs(number))
            known.append((number, min(near, 0.1 * abs(number)), cause))
        return [(number, near, self._diagnosis(number, cause)) for number, near, cause in known]

    def _diagnosis(self, number: float, cause: str) -> str:
        direction = "low" if number < self.number else "high"
        return f"Your answer is too {direction}. {POSSIBLE_CAUSE} {cause}" if cause else ""


@dataclass(frozen=True)
class Code:
    """An exercise whose answer is a function.

    ``model`` is the solution, under the name that the lesson's cell uses. ``check`` is given an
    answer, and raises a ``Mistake`` if the answer is wrong. In a find-the-bug exercise, ``planted``
    holds the words that diagnose the planted bug. If ``only_functions`` is False, ``check`` itself
    decides which kinds of answer it accepts.
    """

    name: str
    model: Callable[..., Any]
    check: Callable[..., Any]
    hints: list[str]
    why: str = ""
    planted: str = ""
    only_functions: bool = True

    def __post_init__(self) -> None:
        _require_a_list(self.name, self.hints)
        if not inspect.isfunction(self.model) or self.model.__name__ == "<lambda>":
            raise TypeError(f"The solution of {self.name!r} must be a function written with def.")

    @property
    def source(self) -> str:
        """The solution as a learner would write it: with its imports, and no annotations."""
        text = textwrap.dedent(inspect.getsource(self.model))
        (function,) = ast.parse(text).body
        assert isinstance(function, ast.FunctionDef)
        for node in ast.walk(function.args):
            if isinstance(node, ast.arg):
                node.annotation = None
        first_line = f"def {function.name}({ast.unparse(function.args)}):\n"
        return f"{self._imports(function)}\n\n{first_line}{_body(function, text)}".lstrip()

    def _imports(self, function: ast.FunctionDef) -> str:
        """Return a line for each module that the solution uses."""
        used = {node.id for node in ast.walk(function) if isinstance(node, ast.Name)}
        lines = []
        for name, value in self.model.__globals__.items():
            if name in used and inspect.ismodule(value):
                package, _, module = value.__name__.rpartition(".")
                line = f"from {package} import {module}" if package else f"import {module}"
                lines.append(f"{line}\n" if name == module else f"{line} as {name}\n")
        return "".join(lines)


def _body(function: ast.FunctionDef, text: str) -> str:
    """Return the lines of a function below its signature, with their comments."""
    lines, first = text.splitlines(keepends=True), function.body[0]
    start = first.lineno - 1
    if lines[start][: first.col_offset].strip():  # the body is on the signature's line
        return f"    {lines[start][first.col_offset :]}"
    while lines[start - 1].lstrip().startswith("#"):
        start -= 1
    return "".join(lines[start:])


Exercise = Number | Code


def _require_a_list(name: str, hints: list[str]) -> None:
    if isinstance(hints, str):
        raise TypeError(f"The hints of {name!r} must be a list, such as [{hints!r}].")


_by_file: dict[Path, list[Exercise]] = {}


def load(path: str | os.PathLike[str]) -> None:
    """Add the exercises of a Python file of your own, which lists them as ``EXERCISES``.

    Loading a file again replaces that file's exercises. Two exercises with one name are an error.
    """
    path = existing_file(path).resolve()
    _load_the_course()
    others = {file: own for file, own in _by_file.items() if file != path}
    taken = {exercise.name.lower(): file for file, own in others.items() for exercise in own}
    _by_file[path] = _read(path, taken)


def every_exercise() -> dict[str, Exercise]:
    """Return the course's exercises, and those that have been loaded, by name."""
    _load_the_course()
    return {exercise.name: exercise for own in _by_file.values() for exercise in own}


def find(name: str) -> Exercise:
    """Return the exercise with this name."""
    exercises = every_exercise()
    try:
        return exercises[check_name("exercise", name, exercises)]
    except ValueError as error:
        fix = "If your instructor wrote this exercise, first run the cell that calls ex.load."
        raise ValueError(f"{str(error).partition('Choose from')[0]}{fix}") from None


def _load_the_course() -> None:
    if not _by_file:
        taken: dict[str, Path] = {}
        files = sorted((LESSONS / "checks").resolve().glob("*.py"))
        _by_file.update({path: _read(path, taken) for path in files})


def _read(path: Path, taken: dict[str, Path]) -> list[Exercise]:
    """Return a file's exercises, and add their names to ``taken``."""
    exercises = runpy.run_path(str(path), run_name=path.stem).get("EXERCISES")
    if not isinstance(exercises, list) or not all(isinstance(e, Number | Code) for e in exercises):
        raise TypeError(f"{path.name} must set EXERCISES to a list of Number and Code objects.")
    for exercise in exercises:
        key = exercise.name.lower()
        if taken.get(key) == path:
            raise ValueError(f"{path.name} has two exercises named {exercise.name!r}. Rename one.")
        if key in taken:
            raise ValueError(
                f"{path.name} has an exercise named {exercise.name!r}, and "
                f"{taken[key]} already has one. Give the new one another name."
            )
        taken[key] = path
    return exercises


class Mistake(Exception):
    """What is wrong with an answer, and a small input that shows the fault."""

    def __init__(self, diagnosis: str, example: str = "") -> None:
        super().__init__(diagnosis)
        self.diagnosis, self.example = diagnosis, example


class Trial:
    """Call ``func`` on copies of ``args``. An argument named ``rng`` is given as its seed."""

    def __init__(self, func: Answer, /, *, may_overwrite: bool = False, **args: Any) -> None:
        self.func, self.args, self._may_overwrite = func, args, may_overwrite
        self.answer: Any = None
        self.drew = False
        self.answer = self._call()
        self.refuse(self.answer is None, "Your function returns None. Did you forget `return`?")

    def repeats(self) -> "Trial":
        """Require that the same seed gives the same answer."""
        again = self._call()
        if same_numbers(again, again) and not same_numbers(self.answer, again):
            self.fail(f"The same seed gives different answers. {USE_RNG}", show=False)
        return self

    def uses_rng(self) -> "Trial":
        """Require that the function draws its random numbers from ``rng``."""
        self.repeats()
        if not self.drew:
            self.fail(
                "Your function never uses `rng`, so the seed has no effect on the result. "
                f"{USE_RNG}"
            )
        return self

    def refuse(self, wrong: Any, diagnosis: str) -> None:
        """Raise a Mistake if ``wrong`` is true."""
        if wrong:
            self.fail(diagnosis)

    def fail(self, diagnosis: str, show: bool = True, right: Any = None) -> NoReturn:
        """Raise a Mistake, with this call as its example."""
        lines = [
            f"rng = np.random.default_rng({value})"
            if name == "rng"
            else f"{name} = {as_text(value)}"
            for name, value in self.args.items()
        ]
        if show and self.answer is not None:
            lines.append(f"your result = {as_text(self.answer)}")
        if right is not None:
            lines.append(f"the right result = {as_text(right)}")
        raise Mistake(diagnosis, "\n".join(lines))

    def array(self, shape: tuple[int, ...], meaning: str) -> ndarray:
        """Return the answer as an array of numbers, which must have this shape."""
        try:
            array = np.asarray(self.answer)
        except ValueError:
            self.fail(
                f"The parts of the result differ in length. The result must have shape {shape}: "
                f"{meaning}."
            )
        self.refuse(
            array.dtype.kind not in "fiub",
            f"The result is not an array of real numbers. The result must have shape {shape}: "
            f"{meaning}.",
        )
        self.refuse(
            array.shape != shape,
            f"The result has shape {array.shape}, but must have shape {shape}: {meaning}.",
        )
        self.refuse(not np.isfinite(array).all(), "The result contains NaN or infinity.")
        return array

    def mask(self, shape: tuple[int, ...], meaning: str) -> ndarray:
        """Return the answer as True or False for each entry."""
        array = self.array(shape, meaning)
        self.refuse(
            not np.isin(array, [0, 1]).all(),
            f"The result must contain only True and False: {meaning}.",
        )
        return array.astype(bool)

    def _call(self) -> Any:
        given = copy.deepcopy(self.args)
        if "rng" in given:
            given["rng"] = np.random.default_rng(given["rng"])
        try:
            answer = self.func(*given.values())
            if inspect.isgenerator(answer):
                raise Mistake(
                    "Your function returns a Python generator. Return an array, and do not use "
                    "`yield`."
                )
        except (NotImplementedError, Mistake):
            raise
        except (Exception, SystemExit) as error:
            self.fail(describe_error(self.func, error))
        if "rng" in given:
            fresh = np.random.default_rng(self.args["rng"])
            self.drew = given["rng"].bit_generator.state != fresh.bit_generator.state
        for name, value in self.args.items():
            if isinstance(value, ndarray) and not self._may_overwrite:
                self.refuse(
                    not np.array_equal(value, given[name]),
                    f"Your function changes its input `{name}` in place, but the caller still "
                    f"needs the original values. Work on {name}.copy().",
                )
        return answer


def as_operator(role: str, answer: Answer, **state: Any) -> Answer:
    """Return an answer as ``minimize`` calls the operator in this role, such as "mutate".

    If the answer has a parameter named ``state``, it receives a ``State`` with these attributes.
    """
    for name in ("low", "high", "points", "fitness"):
        state[name] = read_only(state[name])
    try:
        operator = passing_state(role, answer, lambda: State(**state))
    except TypeError as error:
        raise Mistake(str(error)) from None
    return wraps(answer)(partial(operator))


def describe_error(func: Any, error: BaseException) -> str:
    """Say which error a learner's code raised, and on which of the learner's own lines."""
    func = inspect.unwrap(func)
    while isinstance(func, partial):
        func = inspect.unwrap(func.func)
    file = getattr(getattr(func, "__code__", None), "co_filename", None)
    own = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    lines = [f"Your code raised {type(error).__name__}: {str(error):.300}"]
    lines += [f"{note:.300}" for note in getattr(error, "__notes__", [])]  # they name an operator
    if own and own[-1].line:
        lines.append(f"The line is: {own[-1].line}")
    return "\n".join(lines)


def agree(
    answer: Answer, model: Answer, cases: Iterable[dict[str, Any]], task: str, **known: Any
) -> None:
    """Require the model's answer in every case.

    Each of ``known`` is a common wrong function, with a description of its mistake. A diagnosis
    first reports how the result differs from the model's. If the answer matches a known function
    in every case, that mistake is offered as a possible cause. Otherwise the ``task`` is restated.
    """
    trials: list[Trial] = []
    for case in cases:
        try:
            trials.append(Trial(answer, **case))
        except Mistake:
            if all(same_numbers(t.answer, model(*t.args.values())) for t in trials):
                raise
    for trial in trials:
        right = model(*trial.args.values())
        if not same_numbers(trial.answer, right):
            difference = _difference(trial.answer, right)
            for wrong, cause in known.values():
                if all(_does_as(wrong, other) for other in trials):
                    trial.fail(f"{difference} {POSSIBLE_CAUSE} {cause}", right=right)
            trial.fail(f"{difference} {task}", right=right)


def cause_of(results: Sequence[Any], known: Mapping[str, Iterable[Any]]) -> str:
    """Name a slip only if it explains every result. ``known`` gives each slip's results."""
    for words, wrong in known.items():
        if all(map(same_numbers, results, wrong)):
            return f" {POSSIBLE_CAUSE} {words}"
    return ""


def _does_as(function: Answer, trial: Trial) -> bool:
    try:
        return same_numbers(trial.answer, function(*trial.args.values()))
    except (ValueError, IndexError, ArithmeticError):
        return False


def _difference(answer: Any, right: Any) -> str:
    """Say how a result differs from the right one."""
    wanted = np.asarray(right, dtype=float)
    try:
        got = np.asarray(answer)
        got = got if got.dtype.kind in "USc" else got.astype(float)
    except (TypeError, ValueError, OverflowError):
        got = np.array("")
    if got.dtype.kind != "f":
        return f"The result is not {_form(wanted)}."
    if got.shape != wanted.shape:
        return f"The result is {_form(got)}, but must be {_form(wanted)}."
    if wanted.size == 1:
        return f"The result is {got.item():.8g}, but must be {wanted.item():.8g}."
    wrong = np.sum(~np.isclose(got, wanted, 1e-7, 1e-9))
    return f"The result is wrong in {wrong} of {wanted.size} entries."


def _form(array: ndarray) -> str:
    return f"a numeric array of shape {array.shape}" if array.ndim else "one real number"


def same_numbers(one: Any, other: Any) -> bool:
    """Say whether two answers are the same numbers, apart from rounding errors."""
    try:
        a, b = np.asarray(one), np.asarray(other)
        if a.dtype.kind in "USc":
            return False
        return a.shape == b.shape and np.allclose(a.astype(float), b.astype(float), 1e-7, 1e-9)
    except (TypeError, ValueError, OverflowError):
        return False


def search_spaces(count: int, least: int = 1) -> list[tuple[ndarray, ndarray, np.random.Generator]]:
    """Return the bounds of asymmetric search spaces, each with a generator for making inputs."""
    found = []
    for seed in range(count):
        rng = np.random.default_rng(seed)
        low = rng.integers(-20, 20, [3, 2, 5, least, 4][seed % 5]).astype(float)
        found.append((low, low + rng.integers(2, 30, len(low)), rng))
    return found


def is_not_uniform(fractions: ndarray) -> bool:
    """Say whether 2,000 or more numbers are clearly not uniform from 0 to 1."""
    return bool(np.abs(np.sort(fractions) - np.linspace(0, 1, len(fractions))).max() > 0.07)


def as_text(value: Any) -> str:
    """Return a value as text, in a few lines at most."""
    if inspect.isroutine(value) or inspect.isclass(value):
        shown = value.__doc__ or value.__name__
    elif isinstance(value, tuple | list):
        shown = f"({', '.join(map(as_text, value[:8]))}{', ...' if len(value) > 8 else ''})"
    elif isinstance(value, ndarray):
        shown = np.array2string(value, precision=4, separator=", ", threshold=60)
    elif hasattr(value, "columns"):  # a pandas DataFrame
        shown = str(value.head(8).to_dict("list"))
    elif isinstance(value, int) and abs(value) > 1e30:
        shown = "a number with over 30 digits"
    else:
        shown = f"{value:.6g}" if isinstance(value, float) else str(value)
    shown = " ".join(shown[:5000].split())
    return shown if len(shown) <= 400 else f"{shown[:400]} ..."
