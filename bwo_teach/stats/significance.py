"""Significance tests on one problem, and across problems."""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy import ndarray
from numpy.typing import ArrayLike
from scipy.stats import rankdata

from ..arguments import check_rate, check_rng, warn
from ..arrays import quantiles
from . import p_values
from .samples import PROBLEM, Groups, by_problem, find_label


def duels(
    runs: pd.DataFrame,
    method: str,
    *,
    alpha: float = 0.05,
    rng: Any = 0,
    column: str | None = None,
    higher_is_better: bool | None = None,
) -> pd.DataFrame:
    """Test one method against each other method, on each problem.

    Returns
    -------
    DataFrame
        Indexed by problem, dim and rival. The effect size is ``A``, the probability that
        a run of ``method`` beats a run of the rival, with ties as half. ``low`` and ``high`` are
        its bootstrap confidence interval, at level 1 - ``alpha``. The interval is too narrow
        for few runs, and has no width if ``A`` is 0 or 1. ``p`` is from the two-sided Wilcoxon
        rank-sum (Mann-Whitney) test, and is exact, even with ties, for up to 100 runs in all.
        ``p_holm`` is the Holm-adjusted p-value, with all rows of this table as the family.
        ``verdict`` is "better", "worse" or "unclear", by ``p_holm``.
    """
    return duels_of(by_problem(runs, column, higher_is_better), method, alpha, rng)


def duels_of(groups: Groups, method: str, alpha: float, rng: Any = 0) -> pd.DataFrame:
    """Return the ``duels`` of samples that have been checked."""
    rng, alpha = check_rng(rng), check_rate("alpha", alpha)
    rows = {}
    least = []  # the smallest p-value that each test could have given
    for key, (a, b) in _matches(groups, method).items():
        wins, p = _wins(a, b), p_values.mann_whitney(a, b)
        # Drawing runs again, with replacement, gives each run a new weight.
        mine, theirs = (rng.multinomial(n, np.full(n, 1 / n), 2000) / n for n in wins.shape)
        low, high = np.quantile(((mine @ wins) * theirs).sum(axis=1), [alpha / 2, 1 - alpha / 2])
        rows[key] = {"A": wins.mean(), "low": low, "high": min(high, 1), "p": p}
        least.append(min(p, 2 / math.comb(len(a) + len(b), len(a))))
    if too_few := min(least) * len(least) > alpha:
        warn(
            f"Too few runs: the smallest possible p-value is p = {min(least):.2g}, or "
            f"{min(1, min(least) * len(least)):.2g} after adjustment for {len(least)} tests. So no "
            f"result can be significant at the {alpha:g} level. Make more runs."
        )
    result = pd.DataFrame.from_dict(rows, orient="index").rename_axis([*PROBLEM, "rival"])
    result = _with_verdict(result, result["A"] > 0.5, alpha)
    result.attrs["too_few_runs"] = bool(too_few)
    return result


def overall(
    runs: pd.DataFrame,
    method: str,
    *,
    alpha: float = 0.05,
    column: str | None = None,
    higher_is_better: bool | None = None,
) -> pd.DataFrame:
    """Ask whether one method tends to beat each of the others, across the problems.

    Returns
    -------
    DataFrame
        A row for each rival. ``won``, ``tied`` and ``lost`` count the problems by their medians.
        ``p`` is from the two-sided Wilcoxon signed-rank test on the values of ``A`` - 0.5, and is
        exact for up to 100 problems. ``p_holm`` and ``verdict`` are as in ``duels``. The test
        assumes independent problems. One function in several dimensions breaks that assumption.
    """
    matches, alpha = (
        _matches(by_problem(runs, column, higher_is_better), method),
        check_rate("alpha", alpha),
    )
    rows, leads, least = {}, [], []
    for rival in dict.fromkeys(key[-1] for key in matches):
        pairs = [pair for key, pair in matches.items() if key[-1] == rival]
        scores = [_wins(quantiles(a, [0.5]), quantiles(b, [0.5])).item() for a, b in pairs]
        lean = np.round([_wins(a, b).mean() - 0.5 for a, b in pairs], 12)
        lean = lean[lean != 0]
        rows[rival] = {
            "won": scores.count(1),
            "tied": scores.count(0.5),
            "lost": scores.count(0),
            "p": p_values.wilcoxon(lean),
        }
        signed_ranks = np.sign(lean) * rankdata(np.abs(lean))
        leads.append(signed_ranks.sum() > 0)
        least.append(min(1, 2 * 0.5 ** len(lean)))
    if min(least) * len(least) > alpha:
        warn(
            f"Too few problems that are not ties: the p-value cannot go below {min(least):g}, or "
            f"{min(1, min(least) * len(least)):g} after adjustment. So no result can be "
            f"significant at the {alpha:g} level. Add problems, or report each problem separately."
        )
    result = pd.DataFrame.from_dict(rows, orient="index").rename_axis("rival")
    return _with_verdict(result, np.array(leads), alpha)


def friedman(
    runs: pd.DataFrame,
    *,
    alpha: float = 0.05,
    column: str | None = None,
    higher_is_better: bool | None = None,
) -> tuple[pd.Series, float]:
    """Return each method's mean rank (1 is best) by its medians, and Friedman's p-value.

    For up to 30 problems, this is a permutation test. If there are over 99,999 permutations, it
    samples that many, and p is at least 1e-5. For more problems, p is from the chi-squared test.
    """
    groups = by_problem(runs, column, higher_is_better)
    methods = dict.fromkeys(name for part in groups.values() for name in part.values)
    for problem, part in groups.items():
        if missing := [name for name in methods if name not in part.values]:
            raise ValueError(f"{missing[0]!r} has no runs on {problem}. Ranks need every method.")
    ranks = pd.DataFrame(part.medians() for part in groups.values()).rank(axis=1)
    n, k = ranks.shape
    if k < 3:
        raise ValueError("Friedman's test needs three methods or more. For two, use overall.")
    least = float(math.factorial(min(k, 20))) ** (1 - n)  # every problem ranks them alike
    if least > check_rate("alpha", alpha):
        warn(
            f"Too few problems: with {n}, Friedman's p-value cannot go below {least:.2g}, so it "
            f"cannot be significant at the {alpha:g} level. Add problems, or report each problem."
        )
    p = p_values.friedman(ranks.to_numpy())
    return ranks.mean().sort_values().rename("mean rank").rename_axis("method"), p


def holm(p: ArrayLike) -> Any:
    """Return Holm-adjusted p-values, in the order given. A Series stays a Series.

    The adjustment limits the family-wise error rate: the probability of any false positive.
    """
    values = np.asarray(p, dtype=float)
    if values.ndim != 1 or not ((values >= 0) & (values <= 1)).all():
        raise ValueError("holm takes a list of p-values, each from 0 to 1.")
    order, adjusted = values.argsort(), np.empty(len(values))
    adjusted[order] = np.maximum.accumulate(values[order] * np.arange(len(values), 0, -1))
    adjusted = adjusted.clip(max=1)
    return pd.Series(adjusted, p.index) if isinstance(p, pd.Series) else adjusted


def _matches(groups: Groups, method: str) -> dict[Any, tuple[ndarray, ndarray]]:
    method = find_label(groups, method)
    matches = {
        (*problem, rival): (part.values[method], values)
        for problem, part in groups.items()
        for rival, values in part.values.items()
        if method in part.values and rival != method
    }
    if not matches:
        raise ValueError(f"No other method shares a problem with {method!r}. Compare two or more.")
    return matches


def _wins(a: ndarray, b: ndarray) -> ndarray:
    """Return a row for each run of a and a column for each of b: 1, 0.5 or 0 for a."""
    return np.where(a[:, None] == b, 0.5, a[:, None] < b)


def _with_verdict(result: pd.DataFrame, leads: Any, alpha: float) -> pd.DataFrame:
    adjusted = holm(result["p"])
    verdict = np.where(adjusted > alpha, "unclear", np.where(leads, "better", "worse"))
    return result.assign(p_holm=adjusted, verdict=verdict)
