"""The lessons' exercises: a check, hints one at a time, and the solution, each on request."""

from .assemble import my_mbwo
from .authoring import load
from .feedback import check, hint, passes, solution, yours_or_ours
from .overview import progress

__all__ = ["check", "hint", "load", "my_mbwo", "passes", "progress", "solution", "yours_or_ours"]
