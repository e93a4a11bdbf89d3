"""The table of runs, checked and split into each method's sample on each problem."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy import ndarray

from ..arguments import check_name, warn
from ..arrays import quantiles
from ..problem import ROUNDING

PROBLEM = ["problem", "dim"]
TARGETS = 10 ** np.linspace(2, -8, 51)  # BBOB's: five for each order of magnitude


class Samples(NamedTuple):
    """The runs on one problem: each method's values of the column ``of``, times ``sign``.

    The sign is -1 for a score that is maximized, so that a lower value is always better.
    """

    of: str
    sign: int
    values: dict[str, ndarray]

    def medians(self) -> dict[str, float]:
        return {name: quantiles(values, [0.5])[0] for name, values in self.values.items()}


Groups = dict[Any, Samples]  # by problem and dimension


def check_runs(runs: Any, column: str = "fun") -> pd.DataFrame:
    """Return a table with one row for each run. It may be given as a list of dicts."""
    runs = pd.DataFrame(runs) if isinstance(runs, list) else runs
    needed = ["method", *PROBLEM, column]
    if not isinstance(runs, pd.DataFrame) or not set(needed) <= set(runs) or runs.empty:
        raise ValueError(
            f"runs must be a table from compare, with rows, and the columns {needed}. For a score "
            "with another name, such as a hypervolume, pass column and higher_is_better."
        )
    if runs[needed].isna().any(axis=None) or not pd.api.types.is_numeric_dtype(runs[column]):
        raise ValueError(f"runs has empty cells, or text in {column}. Read a file with load_runs.")
    identity = [c for c in ["method", *PROBLEM, "instance", "run", "seed"] if c in runs]
    if "run" in runs and runs.duplicated(identity).any():
        raise ValueError(
            "runs holds the same run twice, which would overstate the evidence. If it joins two "
            "experiments, give their methods different labels, or analyse each alone."
        )
    return runs


def by_problem(runs: pd.DataFrame, column: str | None, higher_is_better: bool | None) -> Groups:
    """Return the samples that the statistics compare, with near-equal values made equal."""
    if column is not None and higher_is_better is None:
        raise TypeError(f"Say how to read {column!r}, with higher_is_better=True or False.")
    runs = check_runs(runs, column or "fun")
    if unequal := unequal_budgets(runs):
        warn(
            f"The methods had unequal budgets: {unequal}. A method may win only because it had "
            "more evaluations. For a fair test, leave out max_iter, and restart any method that "
            "stops early."
        )
    sign, groups = -1 if higher_is_better else 1, {}
    for problem, part in runs.groupby(PROBLEM, sort=False, observed=True):
        of = column or "fun"
        values = sizes = sign * part[of].to_numpy(dtype=float)
        if column is None and sign == 1 and "error" in part and part["error"].notna().all():
            of, values = "error", errors_of(part)
        order = values.argsort()
        values = values.copy()
        for lower, higher in zip(order, order[1:], strict=False):
            rounding = 1e-12 * max(abs(sizes[lower]), abs(sizes[higher]))
            if np.isfinite(rounding) and values[higher] - values[lower] <= rounding:
                values[higher] = values[lower]
        methods = part["method"].to_numpy()
        groups[problem] = Samples(of, sign, {m: values[methods == m] for m in pd.unique(methods)})
    return groups


def errors_of(runs: pd.DataFrame) -> ndarray:
    """Return the errors of runs on one problem, or refuse them if they do not fit its minimum."""
    name, fun, error = runs["problem"].iloc[0], runs["fun"], runs["error"]
    if (error < -ROUNDING * fun.abs().clip(1)).any():
        raise ValueError(
            f"A run on {name} is {-error.min():.3g} below that problem's minimum. So the minimum "
            "is wrong, and so are all its errors. Correct the column error, or drop it."
        )
    slack = 1e-14 * (fun.abs() + error.abs())
    instance = runs["instance"].fillna(0).to_numpy() if "instance" in runs else np.zeros(len(runs))
    minima = pd.DataFrame({"low": fun - error - slack, "high": fun - error + slack}).groupby(
        instance
    )
    if (minima["low"].max() > minima["high"].min()).any():
        raise ValueError(
            f"On {name}, fun minus error differs between runs. If the runs are on several "
            "instances, number those in a column `instance`, as bt.stats.join_instances does. If "
            "you have edited fun, drop the column error."
        )
    return error.clip(0).to_numpy(dtype=float)  # only rounding can have made an error negative


def unequal_budgets(runs: pd.DataFrame) -> str:
    """Describe the first problem on which the methods' mean evaluations differ by over 5%."""
    if "nfev" in runs:
        spent: Any = runs.groupby([*PROBLEM, "method"], sort=False, observed=True)["nfev"].mean()
        for (problem, dim), row in spent.unstack("method").iterrows():
            if row.max() > 1.05 * row.min():
                return (
                    f"on {problem} (D = {dim}), {row.idxmax()!r} spent {row.max():,.0f} "
                    f"evaluations per run, and {row.idxmin()!r} {row.min():,.0f}"
                )
    return ""


def find_label(groups: Groups, method: str) -> str:
    """Return the label of a method that is named in any letter case."""
    names = list(dict.fromkeys(name for part in groups.values() for name in part.values))
    return method if method in names else check_name("method", method, map(str, names))


def join_instances(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the runs with all instances of each BBOB function under one problem label.

    "bbob-f8-i3" becomes "bbob-f8", with 3 in the new column ``instance``. Other problems keep
    their labels. No value changes: each instance has its own minimum, so the statistics and the
    figures compare the runs by ``error``, and your own code should do the same.
    """
    check_runs(runs)
    pattern, labels = r"^(bbob-f\d+)-i(\d+)", runs["problem"].astype(str)
    instances = labels.str.extract(pattern)[1].astype("Int64")
    if "instance" in runs:  # some were joined before
        instances = instances.where(instances.notna(), runs["instance"])
    return runs.assign(problem=labels.str.replace(pattern, r"\1", regex=True), instance=instances)


def ert(runs: pd.DataFrame, target: float) -> pd.DataFrame:
    """Return the expected running time (ERT) to an error of at most ``target``.

    ERT = (evaluations of all runs) / (number of successful runs), or infinity with no success.
    A successful run counts its evaluations up to the first that reached the target.
    An unsuccessful run counts all its evaluations. The runs need ``curves=True``.

    Returns
    -------
    DataFrame
        Indexed by problem, dim and method: ``ert``, ``successes``, ``runs`` and ``success_rate``.
    """
    if np.ndim(target) != 0:
        raise TypeError(f"ert takes one target, such as 1e-8, not {target!r}.")
    times = hitting_times(runs, [target])[:, 0]
    reached, budgets = np.isfinite(times), [curve[-1, 0] for curve in runs["curve"]]
    each = runs.assign(spent=np.where(reached, times, budgets), successes=reached, runs=1)
    groups = each.groupby([*PROBLEM, "method"], sort=False, observed=True)
    sums = groups[["spent", "successes", "runs"]].sum()
    sums.insert(0, "ert", sums.pop("spent") / sums["successes"])
    sums["success_rate"] = sums["successes"] / sums["runs"]
    return sums.rename_axis(columns=f"error <= {target:g}")


def hitting_times(runs: pd.DataFrame, targets: Any) -> ndarray:
    """Return the evaluations after which each run (a row) had reached each target, or infinity."""
    check_runs(runs)
    bounds = np.asarray(targets)
    is_list = bounds.dtype.kind in "fiu" and bounds.ndim == 1 and len(bounds) > 0
    if not (is_list and all(bounds >= 0)):
        raise ValueError(
            f"A target is a bound on the error: a number of at least 0, such as 1e-8. "
            f"ecdf takes a list of them. These cannot be used: {targets!r:.80}."
        )
    if "curve" not in runs or not all(isinstance(curve, ndarray) for curve in runs["curve"]):
        raise ValueError(
            "A target needs each run's curve. Use compare or load_runs, with curves=True."
        )
    unknown = runs[runs["error"].isna()] if "error" in runs else runs
    if len(unknown) > 0:
        raise ValueError(
            f"The problem {unknown['problem'].iloc[0]!r} has no known minimum, so its runs have no "
            "error to set a target for. Give compare a bt.Problem(func, bounds, minimum=...)."
        )
    for _, part in runs.groupby(PROBLEM, observed=True):
        errors_of(part)
    if coarse := sum(curve[0, 0] > 1 for curve in runs["curve"]):
        warn(
            f"{coarse} of these curves hold only the end of each batch, as those stored before "
            "version 0.3 do. Their times are upper bounds. For exact times, use a new path."
        )
    times = np.full((len(runs), len(bounds)), np.inf)
    for row, (curve, fun, error) in enumerate(runs[["curve", "fun", "error"]].to_numpy()):
        if np.isfinite(fun):
            reached = (curve[:, 1] - fun + error)[:, None] <= bounds
            times[row] = np.where(reached.any(axis=0), curve[reached.argmax(axis=0), 0], np.inf)
    return times
