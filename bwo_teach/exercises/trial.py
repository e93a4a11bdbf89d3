"""One call of a learner's function, and the faults that any answer can have."""

import copy
import inspect
import traceback
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy import ndarray

Answer = Callable[..., Any]
MAXIMIZING = "It is maximizing. Here lower is fitter."


class Mistake(Exception):
    """What is wrong with an answer, and a small input on which it shows."""

    def __init__(self, diagnosis: str, example: str = "") -> None:
        super().__init__(diagnosis)
        self.diagnosis, self.example = diagnosis, example


class Trial:
    """Call ``func`` on copies of ``args``, followed by a generator if there is a ``seed``."""

    def __init__(self, func: Answer, *, seed: int | None = None, **args: Any) -> None:
        self.func, self.args, self.seed = func, args, seed
        self.answer = None
        self.answer = self._call()
        self.refuse(self.answer is None, "It returns None. Did you forget `return`?")
        if seed is not None:
            self.refuse(
                not _identical(self.answer, self._call()),
                "The same seed gives different answers. Draw every random number from `rng`, "
                "not from np.random or from a new generator.",
                show=False,
            )

    def refuse(self, wrong: Any, diagnosis: str, show: bool = True) -> None:
        """Raise a Mistake, with this call as its example, if ``wrong`` is true."""
        if wrong:
            lines = [f"{name} = {_text(value)}" for name, value in self.args.items()]
            if self.seed is not None:
                lines.append(f"rng = np.random.default_rng({self.seed})")
            if show and self.answer is not None:
                lines.append(f"your answer = {_text(self.answer)}")
            raise Mistake(diagnosis, "\n".join(lines))

    def array(self, shape: tuple[int, ...], meaning: str) -> ndarray:
        """Return the answer as an array of numbers, which must have this shape."""
        try:
            array = np.asarray(self.answer)
        except ValueError:
            array = np.array(None)
        self.refuse(array.dtype.kind not in "fiub", f"It must return numbers: {meaning}.")
        self.refuse(array.shape != shape, f"The shape is {array.shape}, not {shape}: {meaning}.")
        self.refuse(not np.isfinite(array).all(), "The answer holds NaN or infinity.")
        return array

    def mask(self, shape: tuple[int, ...], meaning: str) -> ndarray:
        """Return the answer as True or False for each entry."""
        array = self.array(shape, meaning)
        self.refuse(not np.isin(array, [0, 1]).all(), f"It must return True or False: {meaning}.")
        return array.astype(bool)

    def expect(self, right: Any, otherwise: str, *known: tuple[Any, str]) -> None:
        """Require this answer. ``known`` pairs each familiar wrong answer with its diagnosis."""
        if not _close(self.answer, right):
            diagnosis = next((why for wrong, why in known if _close(self.answer, wrong)), otherwise)
            self.refuse(True, diagnosis)

    def _call(self) -> Any:
        given = copy.deepcopy(self.args)
        rng = [] if self.seed is None else [np.random.default_rng(self.seed)]
        try:
            answer = self.func(*given.values(), *rng)
            answer = list(answer) if inspect.isgenerator(answer) else answer
        except NotImplementedError:
            raise
        except (Exception, SystemExit) as error:
            file = getattr(getattr(self.func, "__code__", None), "co_filename", None)
            own = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
            where = f"\nThe line is: {own[-1].line}" if own and own[-1].line else ""
            self.refuse(True, f"It raised {type(error).__name__}: {error}{where}")
        for name, value in self.args.items():
            self.refuse(
                isinstance(value, ndarray) and not np.array_equal(value, given[name]),
                f"It changes its input `{name}` in place, which the caller still needs. "
                f"Work on {name}.copy().",
            )
        return answer


def _identical(one: Any, other: Any) -> bool:
    try:
        return np.array_equal(np.asarray(one, float), np.asarray(other, float), equal_nan=True)
    except (TypeError, ValueError):
        return True  # not numbers at all: the check of its shape says so more clearly


def _close(answer: Any, right: Any) -> bool:
    try:
        return np.shape(answer) == np.shape(right) and np.allclose(answer, right, 1e-7, 1e-9)
    except (TypeError, ValueError):
        return False


def _text(value: Any) -> str:
    if callable(value):
        return value.__doc__ or value.__name__
    if isinstance(value, tuple | list):
        return f"({', '.join(map(_text, value[:8]))}{', ...' * (len(value) > 8)})"
    if isinstance(value, ndarray):
        text = np.array2string(
            value, precision=3, separator=", ", threshold=60, suppress_small=True
        )
        return " ".join(text.split())
    return f"{value:.6g}" if isinstance(value, float) else str(value)
