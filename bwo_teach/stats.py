"""Statistics on the table that ``compare`` returns. Lower values are better throughout.

Every test uses only the order of the runs, so one disastrous or infinite run cannot sway it.
Values that agree to 12 digits count as ties: such a difference is rounding, and not merit.
"""

import math
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy import ndarray
from numpy.typing import ArrayLike

from .engine.argument_checks import check_name, check_rate, check_rng, warn
from .tables.typeset import Cell, typeset

__all__ = ["duels", "friedman", "holm", "overall", "summary", "table"]

_PROBLEM = ["problem", "dim"]
Groups = dict[tuple[str, int], dict[str, ndarray]]


def summary(runs: pd.DataFrame) -> pd.DataFrame:
    """Describe each method's runs on each problem.

    The figures are of ``error`` where the problem's minimum is known, and otherwise of ``fun``:
    the column ``of`` says which. ``lower`` and ``upper`` are the quartiles.
    """
    rows = {}
    for problem, part in _checked(runs).groupby(_PROBLEM, sort=False, observed=True):
        of = "error" if "error" in part and part["error"].notna().all() else "fun"
        for method, values in part.groupby("method", sort=False, observed=True)[of]:
            ranked = quantiles(values, [0, 0.25, 0.5, 0.75, 1])
            row = dict(zip(["best", "lower", "median", "upper", "worst"], ranked, strict=True))
            with np.errstate(invalid="ignore"):
                row |= {"mean": values.mean(), "std": values.std()}
            rows[(*problem, method)] = {"of": of, "runs": len(values), **row}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis([*_PROBLEM, "method"])


def duels(runs: pd.DataFrame, method: str, *, alpha: float = 0.05, rng: Any = 0) -> pd.DataFrame:
    """Play one method against each of the others, on each problem.

    Returns
    -------
    DataFrame
        Indexed by problem, dim and rival. ``A`` is the share of all pairs of runs that ``method``
        wins, a tie counting half. ``low`` and ``high`` bound its bootstrap interval, of level
        1 - ``alpha``, which is too narrow for few runs and has no width if ``A`` is 0 or 1.
        ``p`` is from the two-sided Mann-Whitney test, and ``p_holm`` is corrected for all the
        rows of this table. ``verdict`` is "better", "worse" or "unclear", by ``p_holm``.
    """
    groups, rng, alpha = _groups(runs), check_rng(rng), check_rate("alpha", alpha)
    rows, least = {}, []
    for key, (a, b) in _matches(groups, method).items():
        wins = _wins(a, b)
        # Drawing runs again, with replacement, gives each run a new weight.
        mine, theirs = (rng.multinomial(n, np.full(n, 1 / n), 2000) / n for n in wins.shape)
        low, high = np.quantile(((mine @ wins) * theirs).sum(axis=1), [alpha / 2, 1 - alpha / 2])
        rows[key] = {"A": wins.mean(), "low": low, "high": min(high, 1), "p": _mann_whitney(a, b)}
        least.append(_least_p(len(a), len(b)))
    least = np.minimum(least, [row["p"] for row in rows.values()]).tolist()  # ties can do better
    if min(least) * len(least) > alpha:
        warn(
            f"Too few runs: even a method that won every match would get p = {min(least):.2g}, "
            f"or {min(1, min(least) * len(least)):.2g} once corrected for {len(least)} tests. "
            f'That cannot pass {alpha:g}, so "unclear" says nothing. Make more runs.'
        )
    result = pd.DataFrame.from_dict(rows, orient="index").rename_axis([*_PROBLEM, "rival"])
    return _with_verdict(result, result["A"] > 0.5, alpha)


def overall(runs: pd.DataFrame, method: str, *, alpha: float = 0.05) -> pd.DataFrame:
    """Ask whether one method tends to beat each of the others, across the problems.

    Returns
    -------
    DataFrame
        A row for each rival. ``won``, ``tied`` and ``lost`` count the problems by their medians.
        ``p`` is from Wilcoxon's signed-rank test of whether the values of ``A`` lean to one side
        of a half. ``p_holm`` and ``verdict`` are as in ``duels``. The test takes the problems to
        be independent, which one function in several dimensions is not.
    """
    from scipy import stats

    matches, alpha = _matches(_groups(runs), method), check_rate("alpha", alpha)
    rows, leads, least = {}, [], []
    for rival in dict.fromkeys(key[-1] for key in matches):
        pairs = [pair for key, pair in matches.items() if key[-1] == rival]
        gaps = np.array([_wins(quantiles(a, [0.5]), quantiles(b, [0.5])).item() for a, b in pairs])
        lean = np.round([_wins(a, b).mean() - 0.5 for a, b in pairs], 12)
        lean = lean[lean != 0]
        p = stats.wilcoxon(lean).pvalue if len(lean) > 1 else 1.0
        rows[rival] = {
            "won": sum(gaps == 1),
            "tied": sum(gaps == 0.5),
            "lost": sum(gaps == 0),
            "p": p,
        }
        leads.append(np.sum(np.sign(lean) * stats.rankdata(np.abs(lean))) > 0)
        least.append(min(1, 2 * 0.5 ** len(lean)))
    if min(least) * len(least) > alpha:
        warn(
            f"Too few problems that are not ties: Wilcoxon's test cannot go below {min(least):g}, "
            f"or {min(1, min(least) * len(least)):g} once corrected, so it cannot pass {alpha:g}. "
            "Add problems, or report the duels."
        )
    result = pd.DataFrame.from_dict(rows, orient="index").rename_axis("rival")
    result["p"] = np.maximum(result["p"], least)  # SciPy's approximation can undercut the floor
    return _with_verdict(result, np.array(leads), alpha)


def friedman(runs: pd.DataFrame, *, alpha: float = 0.05) -> tuple[pd.Series, float]:
    """Return each method's mean rank (1 is best) by its medians, and the p of Friedman's test."""
    from scipy import stats

    groups = _groups(runs)
    methods = runs["method"].unique()
    for problem, part in groups.items():
        if missing := [name for name in methods if name not in part]:
            raise ValueError(f"{missing[0]!r} has no runs on {problem}. Ranks need all of them.")
    medians = pd.DataFrame([_medians(part) for part in groups.values()])
    n, k = medians.shape
    if k < 3:
        raise ValueError("Friedman's test needs three methods or more. For two, use overall.")
    ranks = medians.rank(axis=1)
    least = max(stats.chi2.sf(n * (k - 1), k - 1), float(math.factorial(min(k, 20))) ** (1 - n))
    if least > check_rate("alpha", alpha):
        warn(
            f"Too few problems: Friedman's test on {n} cannot go below {least:.2g}, so it cannot "
            f"pass {alpha:g}. Add problems, or report the duels."
        )
    all_tied = (ranks.nunique(axis=1) == 1).all()
    p = 1.0 if all_tied else max(stats.friedmanchisquare(*ranks.T.to_numpy()).pvalue, least)
    return ranks.mean().sort_values().rename("mean rank").rename_axis("method"), float(p)


def holm(p: ArrayLike) -> Any:
    """Correct p-values by Holm's rule, keeping their order. A Series stays a Series."""
    values = np.asarray(p, dtype=float)
    if values.ndim != 1 or not ((values >= 0) & (values <= 1)).all():
        raise ValueError("holm takes a list of p-values, each from 0 to 1.")
    order, corrected = values.argsort(), np.empty(len(values))
    corrected[order] = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    corrected = corrected.clip(max=1)
    return pd.Series(corrected, p.index) if isinstance(p, pd.Series) else corrected


def table(
    runs: pd.DataFrame, method: str | None = None, *, format: str = "markdown", alpha: float = 0.05
) -> str:
    """Return a table of medians for a paper, as "markdown" or "latex", with its caption.

    The lowest median on each problem is in bold. With ``method``, each rival is marked by its
    ``duels`` with that method. The LaTeX needs no package.
    """
    format = check_name("format", format, ["markdown", "latex"])
    figures, groups = summary(runs), _groups(runs)
    methods = list(figures.index.unique("method"))
    verdicts: Any = {} if method is None else duels(runs, method, alpha=alpha)["verdict"]
    marks = {"worse": "+", "better": "-", "unclear": "="}  # from the rival's side
    rows = []
    for problem, part in groups.items():
        medians = _medians(part)
        cells: list[Any] = [problem[0], problem[1]]
        for name in methods:
            key, best = (*problem, name), medians.get(name) == min(medians.values()) < np.inf
            value = figures["median"].get(key)
            cells.append(
                "" if value is None else Cell(value, best, marks.get(verdicts.get(key), ""))
            )
        rows.append(cells)

    what = {"error": "error", "fun": "final value"}
    of = " or, where the minimum is unknown, ".join(what[x] for x in sorted(set(figures["of"])))
    counts = " to ".join(map(str, sorted({figures["runs"].min(), figures["runs"].max()})))
    note = f"Median {of} over {counts} runs. The lowest in each row is in bold."
    if method is not None:
        note += (
            f" Marks: better than (+), worse than (-) or not told apart from (=) "
            f"{_method(groups, method)}, by Mann-Whitney tests with Holm's correction over the "
            f"whole table, at the {alpha:g} level."
        )
    return typeset(["Problem", "D", *methods], rows, note, format)


def quantiles(values: ArrayLike, shares: list[float]) -> ndarray:
    """Return what ``np.quantile`` does down the first axis, even where values are infinite."""
    ranked = np.sort(np.asarray(values, dtype=float), axis=0)
    places = np.multiply(shares, len(ranked) - 1)
    below, above = ranked[np.floor(places).astype(int)], ranked[np.ceil(places).astype(int)]
    weight = (places % 1).reshape(-1, *[1] * (ranked.ndim - 1))
    with np.errstate(invalid="ignore"):
        return np.where(below == above, below, (1 - weight) * below + weight * above)


def _checked(runs: Any) -> pd.DataFrame:
    needed = ["method", *_PROBLEM, "fun"]
    if not isinstance(runs, pd.DataFrame) or not set(needed) <= set(runs) or runs.empty:
        raise ValueError(f"runs must be a table from compare, with rows, and the columns {needed}.")
    if runs[needed].isna().any(axis=None) or not pd.api.types.is_numeric_dtype(runs["fun"]):
        raise ValueError("runs has empty cells, or text in fun. Read a file with load_runs.")
    if (
        "run" in runs
        and runs.duplicated([c for c in [*needed[:3], "run", "seed"] if c in runs]).any()
    ):
        raise ValueError(
            "runs holds the same run twice, which would overstate the evidence. If it joins two "
            "experiments, give their methods different labels, or analyse each alone."
        )
    return runs


def _groups(runs: pd.DataFrame) -> Groups:
    """Return the final values by problem and method, with near-equal ones made equal."""
    groups: dict[Any, dict[str, ndarray]] = {}
    for problem, part in _checked(runs).groupby(_PROBLEM, sort=False, observed=True):
        values, places = np.unique(part["fun"].to_numpy(dtype=float), return_inverse=True)
        for i in range(1, len(values)):
            if math.isclose(values[i], values[i - 1], rel_tol=1e-12):
                values[i] = values[i - 1]
        methods = part["method"].to_numpy()
        groups[problem] = {name: values[places][methods == name] for name in pd.unique(methods)}
    return groups


def _medians(part: dict[str, ndarray]) -> dict[str, float]:
    return {name: quantiles(values, [0.5])[0] for name, values in part.items()}


def _method(groups: Groups, method: str) -> str:
    names = list(dict.fromkeys(name for part in groups.values() for name in part))
    return method if method in names else check_name("method", method, map(str, names))


def _matches(groups: Groups, method: str) -> dict[tuple[str, int, str], tuple[ndarray, ndarray]]:
    method = _method(groups, method)
    matches = {
        (*problem, rival): (part[method], values)
        for problem, part in groups.items()
        for rival, values in part.items()
        if method in part and rival != method
    }
    if not matches:
        raise ValueError(f"No other method shares a problem with {method!r}. Compare two or more.")
    return matches


def _wins(a: ndarray, b: ndarray) -> ndarray:
    """Return a row for each run of a and a column for each of b: 1, 0.5 or 0 for a."""
    return (a[:, None] < b) + 0.5 * (a[:, None] == b)


def _mann_whitney(a: ndarray, b: ndarray) -> float:
    from scipy import stats

    ranks = stats.rankdata(np.concatenate([a, b]))
    if np.ptp(ranks) == 0:
        return 1.0
    p = stats.mannwhitneyu(ranks[: len(a)], ranks[len(a) :]).pvalue
    floor = min(1, 2 / math.comb(len(ranks), len(a)))  # SciPy's approximation can undercut it
    return max(float(p), floor)


@cache
def _least_p(n: int, m: int) -> float:
    """Return the p of n runs that all beat m others."""
    return _mann_whitney(np.arange(n), n + np.arange(m))


def _with_verdict(result: pd.DataFrame, leads: Any, alpha: float) -> pd.DataFrame:
    corrected = holm(result["p"])
    verdict = np.where(corrected > alpha, "unclear", np.where(leads, "better", "worse"))
    return result.assign(p_holm=corrected, verdict=verdict)
