"""Every exercise by name. A name stays here even when no lesson sets it any more."""

import pkgutil
from importlib import import_module

from . import lessons
from .exercise import Exercise

EXERCISES: dict[str, Exercise] = {}
for _module in pkgutil.iter_modules(lessons.__path__):
    EXERCISES |= import_module(f"{lessons.__name__}.{_module.name}").EXERCISES
