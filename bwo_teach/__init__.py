"""The package of the bwo-teach course on Black Widow Optimization.

It holds the helpers that the lessons call. The whole path of a search is in five files:

1. ``operators.py``: each step of the paper as one short function.
2. ``black_widow.py``: one generation made from those steps, and the presets BWO, ABWO and MBWO.
3. ``optimize.py``: ``minimize``, which repeats generations until the budget is spent.
4. ``problem.py``: your function, called in batches and counted.
5. ``rivals.py``: the methods to compare with.

``own_code.py`` runs your own method or operator, and ``arguments.py`` checks your input.
``experiments/``, ``stats/``, ``tables.py`` and ``viz/`` run experiments, analyse their results,
read your data and draw figures. ``exercises/`` runs the checks of the lessons' exercises.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import benchmarks, operators
from .black_widow import ABWO, BWO, MBWO, MBWO_GAUSS, BlackWidow, Generation
from .optimize import Result, minimize
from .problem import Population, Problem
from .tables import read_table

if TYPE_CHECKING:
    from . import stats, viz
    from .experiments import compare

__version__ = "0.3.0"
__all__ = [
    "ABWO",
    "BWO",
    "MBWO",
    "MBWO_GAUSS",
    "BlackWidow",
    "Generation",
    "Population",
    "Problem",
    "Result",
    "benchmarks",
    "compare",
    "minimize",
    "operators",
    "read_table",
    "stats",
    "viz",
]


def __getattr__(name: str) -> Any:
    """Import what needs pandas when it is first used. All the rest runs on NumPy alone."""
    if name == "compare":
        return import_module(".experiments", __name__).compare
    if name in ("experiments", "stats", "viz"):
        return import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
