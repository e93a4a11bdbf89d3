"""Statistics on the table that ``compare`` returns, or on a list with a dict for each run.

By default they compare the runs' ``error``, or ``fun`` where the minimum is unknown, and lower is
better. For a score of your own, such as a hypervolume, give ``summary``, ``duels``, ``overall``,
``friedman`` and ``table`` its ``column``, and ``higher_is_better=True`` or ``False``.

Every test uses only the ranks of the runs, so one very bad or infinite run cannot dominate it.
Values that agree to 12 digits count as ties, because so small a difference is rounding error.
The tests, ``summary`` and ``table`` warn if the methods' numbers of evaluations on a problem,
``nfev``, differ by more than 5%.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .samples import ert, join_instances, summary

if TYPE_CHECKING:
    from .report import ert_table, table
    from .significance import duels, friedman, holm, overall

__all__ = [
    "duels",
    "ert",
    "ert_table",
    "friedman",
    "holm",
    "join_instances",
    "overall",
    "summary",
    "table",
]


def __getattr__(name: str) -> Any:
    """Import what needs pandas and SciPy when it is first used."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    part = ".report" if name in ("table", "ert_table") else ".significance"
    return getattr(import_module(part, __name__), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
