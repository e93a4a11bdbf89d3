"""A drawing function that keeps seeing its notebook as it was when its cell ran."""

import copy
from contextlib import suppress
from dataclasses import is_dataclass
from functools import partial
from types import CellType, CodeType, FunctionType, MethodType
from typing import Any

import numpy as np
import pandas as pd


def snapshot(draw: Any) -> Any:
    """Return a copy of ``draw``, with copies of the helpers and data that it reaches."""
    inner = draw
    while isinstance(inner, partial | MethodType):
        inner = inner.func if isinstance(inner, partial) else inner.__func__
    return _Copier(inner.__globals__).copy(draw) if isinstance(inner, FunctionType) else draw


class _Copier:
    def __init__(self, live: dict[str, Any]) -> None:
        self.live, self.done = live, dict[int, Any]()
        past = ("In", "Out", "_", "__", "___", "_oh")  # IPython's, which hold every old output
        self.frozen = {name: value for name, value in live.items() if name not in past}

    def copy(self, thing: Any) -> Any:
        if id(thing) not in self.done:
            self.done[id(thing)] = thing  # until its copy exists, in case it holds itself
            self.done[id(thing)] = self._copy(thing)
        return self.done[id(thing)]

    def _copy(self, thing: Any) -> Any:
        if isinstance(thing, np.ndarray | pd.Series | pd.DataFrame):
            return thing.copy() if thing.size < 1_000_000 else thing
        if type(thing) in (list, tuple):
            return type(thing)(map(self.copy, thing))
        if type(thing) is dict:
            return {key: self.copy(value) for key, value in thing.items()}
        if isinstance(thing, partial):
            return partial(
                self.copy(thing.func), *self.copy(thing.args), **self.copy(thing.keywords)
            )
        if isinstance(thing, MethodType):
            return MethodType(self.copy(thing.__func__), self.copy(thing.__self__))
        if isinstance(thing, FunctionType):
            return self._function(thing) if thing.__globals__ is self.live else thing
        if isinstance(thing, type):
            return self._class(thing) if self._is_theirs(thing) else thing
        if (self._is_theirs(type(thing)) or is_dataclass(thing)) and hasattr(thing, "__dict__"):
            return self._instance(thing)
        return thing

    def _is_theirs(self, kind: type) -> bool:
        plain = type(kind) is type and not issubclass(kind, tuple | BaseException)
        return plain and kind.__module__ == self.live.get("__name__")

    def _function(self, function: FunctionType) -> FunctionType:
        cells = function.__closure__ and tuple(map(self._cell, function.__closure__))
        twin = FunctionType(function.__code__, self.frozen, None, function.__defaults__, cells)
        twin.__kwdefaults__, twin.__name__ = function.__kwdefaults__, function.__name__
        vars(twin).update(vars(function))
        self.done[id(function)] = twin
        codes = [function.__code__]
        for code in codes:
            codes += [inner for inner in code.co_consts if isinstance(inner, CodeType)]
            for name in self.frozen.keys() & set(code.co_names):
                self.frozen[name] = self.copy(self.live[name])
        return twin

    def _cell(self, cell: CellType) -> CellType:
        with suppress(ValueError):  # the cell is empty
            if isinstance(cell.cell_contents, FunctionType):
                return CellType(self.copy(cell.cell_contents))
        return cell

    def _class(self, kind: type) -> type:
        """Return a subclass whose methods see the frozen notebook."""
        twin = self.done[id(kind)] = type(kind.__name__, (kind,), {"__module__": kind.__module__})
        for name in dir(kind):
            owner = next((base for base in kind.__mro__ if name in vars(base)), object)
            if isinstance(method := vars(owner).get(name), FunctionType):
                setattr(twin, name, self.copy(method))
        return twin

    def _instance(self, thing: Any) -> Any:
        parts = {name: self.copy(part) for name, part in vars(thing).items()}
        twin = copy.copy(thing)
        vars(twin).update(parts)
        object.__setattr__(twin, "__class__", self.copy(type(thing)))
        return twin
