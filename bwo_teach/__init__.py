"""The helper package of the bwo-teach course on Black Widow Optimization.

A good order in which to read the source:

1. ``operators.py``: each step of the paper as one short function.
2. ``black_widow.py``: one generation made from those steps, and the presets BWO, ABWO and MBWO.
3. ``optimize.py``: ``minimize``, which repeats generations until the budget is spent.
4. ``benchmarks/`` and ``rivals.py``: what the algorithm is tested on, and against.

``engine/`` counts evaluations, keeps the history and checks input. The rest runs experiments,
draws pictures and marks exercises.
"""

from importlib.metadata import version

from . import benchmarks, operators, stats
from .black_widow import ABWO, BWO, MBWO, MBWO_GAUSS, BlackWidow
from .engine.records import Generation, Population
from .experiments import compare
from .optimize import Result, minimize

__version__ = version("bwo-teach")
__all__ = [
    "ABWO",
    "BWO",
    "MBWO",
    "MBWO_GAUSS",
    "BlackWidow",
    "Generation",
    "Population",
    "Result",
    "benchmarks",
    "compare",
    "minimize",
    "operators",
    "stats",
]
