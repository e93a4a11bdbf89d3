"""Tables for a paper."""

import math
from typing import Any

import numpy as np
import pandas as pd

from ..benchmarks import titles_in
from .samples import PROBLEM, by_problem, check_runs, ert, find_label, summary_of, unequal_budgets
from .significance import duels_of
from .typeset import Cell, is_latex, latex, latex_in_blocks, markdown

_MARKS = {"worse": "+", "better": "-", "unclear": "="}  # a duel's verdict, from the rival's side


def table(
    runs: pd.DataFrame,
    method: str | None = None,
    *,
    format: str = "markdown",
    alpha: float = 0.05,
    detailed: bool = False,
    label: str | None = None,
    column: str | None = None,
    higher_is_better: bool | None = None,
) -> str:
    """Return a table of medians for a paper, as "markdown" or "latex", with its caption.

    The best median on each problem is in bold. The caption states the budgets and the population
    sizes. With ``method``, each rival is marked by its ``duels`` with that method.

    With ``detailed``, each method has a row of its own, with its quartiles. A rival's row also has
    the effect size A, from the side of ``method``, and the Holm-adjusted p-value.

    The LaTeX needs no package, and a table too large for a page is continued in further tables.
    ``label``, such as "tab:results", is the table's name in LaTeX. Markdown ignores it.
    """
    in_latex, groups = is_latex(format, label), by_problem(runs, column, higher_is_better)
    runs, figures = pd.DataFrame(runs), summary_of(groups)
    methods = list(figures.index.unique("method"))
    what = {"error": "error", "fun": "final value"}
    measures = (what.get(name, name) for name in sorted(set(figures["of"])))
    note = f"Median {' or, where the minimum is unknown, '.join(measures)}"
    note += f" over {_span(figures['runs'])} runs"
    if detailed:
        note += ", with the lower and upper quartiles (Q1, Q3)"
    end, where = (
        "highest" if higher_is_better else "lowest",
        "on each problem" if detailed else "in each row",
    )
    note += (
        f". {_budgets_in_words(runs)}{_sizes_in_words(runs)} The {end} median {where} is in bold."
    )

    tests: dict[Any, Any] = {}
    if method is not None:
        results = duels_of(groups, method, alpha)
        tests = results.to_dict("index")
        note += _tests_in_words(find_label(groups, method), alpha, len(tests), detailed)
        if results.attrs["too_few_runs"]:
            note += " The runs are too few for any test to be significant."

    cells: dict[Any, list[Any]] = {}
    for problem, part in groups.items():
        medians = part.medians()
        digits = _digits_to_tell_apart(set(medians.values()))
        for name in sorted(medians, key=methods.index):
            key = (*problem, name)
            median, *quartiles = (
                _number(figures[which][key], digits) for which in ("median", "lower", "upper")
            )
            is_best = medians[name] == min(medians.values()) < np.inf
            mark = _MARKS[tests[key]["verdict"]] if key in tests else ""
            cells[key] = [Cell(median, is_best, "" if detailed else mark), *map(Cell, quartiles)]
            if key in tests:
                effect, p = tests[key]["A"], tests[key]["p_holm"]
                shown = f"{p:.3f}" if p >= 0.001 else f"{p:.1e}"
                cells[key] += [Cell(f"{effect:.2f}"), Cell(shown, mark=mark)]
            elif tests:
                cells[key] += ["", ""]
    if detailed:
        header = ["Problem", "D", "Method", "Median", "Q1", "Q3"]
        header += ["A", "Adjusted p"] if tests else []
        titles = titles_in(runs)
        rows = [[titles[key[:2]], *key[1:], *row] for key, row in cells.items()]
    else:
        header, rows = _side_by_side(runs, {key: row[0] for key, row in cells.items()})
    if not in_latex:
        return markdown(header, rows, note)
    return (latex_in_blocks if detailed else latex)(header, rows, note, label)


def _digits_to_tell_apart(values: set[float]) -> int:
    """Return the fewest significant digits, from 3 to 6, with which these values look different."""
    enough = (n for n in (3, 4, 5) if len({_number(value, n) for value in values}) == len(values))
    return next(enough, 6)


def _number(value: float, digits: int) -> str:
    """Return 59 as "59", and 0.8312 as "0.831". A very large or small number has an exponent."""
    if value != 0 and not 1e-3 <= abs(value) < 1e7:
        return f"{value:.{digits - 1}e}"
    decimals = 0 if value == round(value) else digits - 1 - math.floor(math.log10(abs(value)))
    return f"{value + 0.0:.{max(decimals, 0)}f}"


def ert_table(
    runs: pd.DataFrame, target: float, *, format: str = "markdown", label: str | None = None
) -> str:
    """Return a table of each ``ert`` to this target, with the successes out of the runs.

    The lowest ERT on each problem is in bold, and the caption states the target and the budgets.
    ``format`` and ``label`` are as in ``table``.
    """
    in_latex, times = is_latex(format, label), ert(runs, target)
    lowest = times["ert"].groupby(PROBLEM, observed=True).transform("min")
    counts = times["successes"].astype(str) + "/" + times["runs"].astype(str)
    longest = counts.str.len().max()
    cells = {}
    for key, time, least, count in zip(times.index, times["ert"], lowest, counts, strict=True):
        cells[key] = Cell(f"{time:,.0f}", time == least < np.inf, count, longest - len(count))
    note = (
        f"Expected running time (ERT), in evaluations, to reach an error of at most {target:g}. "
        "In parentheses: successful runs / all runs. The ERT is infinite if no run succeeded. "
        f"{_budgets_in_words(runs)}{_sizes_in_words(runs)} The lowest ERT in each row is in bold."
    )
    if any(curve[0, 0] > 1 for curve in runs["curve"]):
        note += " Some times are counted to the end of the batch that reached the target."
    header, rows = _side_by_side(runs, cells)
    return latex(header, rows, note, label) if in_latex else markdown(header, rows, note)


def _side_by_side(runs: pd.DataFrame, cells: dict[Any, Cell]) -> tuple[list[str], list[list[Any]]]:
    """Return a header, and a row for each problem with a column for each method."""
    methods = list(runs["method"].unique())
    rows = [
        [title, dim, *(cells.get((problem, dim, name), "") for name in methods)]
        for (problem, dim), title in titles_in(runs).items()
    ]
    return ["Problem", "D", *methods], rows


def _tests_in_words(method: str, alpha: float, count: int, detailed: bool) -> str:
    effect = (
        f" The effect size A (Vargha-Delaney) is the probability that a run of {method} beats a "
        "run of the row's method, with ties counted as half."
    )
    comparisons = "comparisons" if count > 1 else "comparison"
    marks = (
        f" Marks: significantly better (+) or worse (-) than {method}, or not significantly "
        f"different (=), by two-sided Wilcoxon rank-sum (Mann-Whitney) tests at the {alpha:g} "
        f"level, with Holm's adjustment for {count} {comparisons}."
    )
    return effect + marks if detailed else marks


def _budgets_in_words(runs: pd.DataFrame) -> str:
    if "nfev" not in runs or runs["nfev"].isna().all():
        return "The budgets are not known."
    counts = runs.groupby(PROBLEM, observed=True)["nfev"].nunique()
    if runs["nfev"].notna().all() and (counts == 1).all():
        alike = "" if runs["nfev"].nunique() == 1 else ", equal for all methods on each problem"
        return f"Each run had {_span(runs['nfev'])} evaluations{alike}."
    methods = runs.groupby("method", sort=False, observed=True)["nfev"]
    each = (f"{name} {'not known' if n.isna().any() else _span(n)}" for name, n in methods)
    unfair = (
        "The budgets were not equal. "
        if unequal_budgets(check_runs(runs.dropna(subset="nfev"), "nfev"))
        else ""
    )
    return f"{unfair}Evaluations in a run: {'; '.join(each)}."


def _sizes_in_words(runs: pd.DataFrame) -> str:
    if "population_size" not in runs:
        return ""
    methods = runs.groupby("method", sort=False, observed=True)["population_size"]
    each = (f"{name} {'not known' if n.isna().any() else _span(n)}" for name, n in methods)
    return f" The population size was set to: {'; '.join(each)}."


def _span(counts: pd.Series) -> str:
    return " to ".join(dict.fromkeys(f"{count:,.0f}" for count in (counts.min(), counts.max())))
