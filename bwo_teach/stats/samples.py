"""The table of runs, checked and split into each method's sample on each problem.

The samples, their summary and their curves need only NumPy, so the site's pages use them too.
"""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy import ndarray

from ..arguments import check_name, warn
from ..arrays import as_table, quantiles, thinned
from ..problem import ROUNDING

if TYPE_CHECKING:
    import pandas as pd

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
Runs = dict[str, ndarray]  # the columns that the statistics read


def check_runs(runs: Any, column: str = "fun") -> Runs:
    """Return the columns of a table with a row for each run. It may be a list of dicts."""
    needed, labels = ["method", *PROBLEM, column], ["method", *PROBLEM, "instance", "run", "seed"]
    names = [*labels, column, "nfev", *(["error", "curve"] if column == "fun" else [])]
    if hasattr(runs, "columns"):  # this way, each of pandas' empty cells becomes None or NaN
        runs = runs.filter(set(names)).to_dict("list")
    elif isinstance(runs, list):
        runs = {n: [row.get(n) for row in runs] for n in names if any(n in row for row in runs)}
    if not isinstance(runs, dict) or not set(needed) <= set(runs) or len(runs[column]) == 0:
        raise ValueError(
            f"runs must be a table from compare, with rows, and the columns {needed}. For a score "
            "with another name, such as a hypervolume, pass column and higher_is_better."
        )
    table = {name: np.fromiter(runs[name], dtype=object) for name in names if name in runs}
    for name in {*labels, column} & set(table):
        table[name][table[name] != table[name]] = None
    if any(None in table[n] for n in needed) or np.array(runs[column]).dtype.kind not in "fiub":
        raise ValueError(f"runs has empty cells, or text in {column}. Read a file with load_runs.")
    identities = set(zip(*(table[name] for name in labels if name in table), strict=True))
    if "run" in table and len(identities) < len(table["run"]):
        raise ValueError(
            "runs holds the same run twice, which would overstate the evidence. If it joins two "
            "experiments, give their methods different labels, or analyse each alone."
        )
    return table | {n: table[n].astype(float) for n in {column, "error", "nfev"} & set(table)}


def split(runs: Runs, *names: str) -> dict[Any, Runs]:
    """Group the runs by their values in these columns, in the order of first appearance."""
    rows: dict[Any, list[int]] = {}
    for row, key in enumerate(zip(*(runs[name] for name in names), strict=True)):
        rows.setdefault(key if len(names) > 1 else key[0], []).append(row)
    return {key: {name: runs[name][own] for name in runs} for key, own in rows.items()}


def has_errors(runs: Runs) -> bool:
    """Say whether every run's problem has a known minimum."""
    return "error" in runs and not np.isnan(runs["error"]).any()


def by_problem(runs: Any, column: str | None, higher_is_better: bool | None) -> Groups:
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
    for problem, part in split(runs, *PROBLEM).items():
        of = column or "fun"
        values = sizes = sign * part[of]
        if column is None and sign == 1 and has_errors(part):
            of, values = "error", errors_of(part)
        order = values.argsort()
        values = values.copy()
        for lower, higher in zip(order, order[1:], strict=False):
            rounding = 1e-12 * max(abs(sizes[lower]), abs(sizes[higher]))
            if np.isfinite(rounding) and values[higher] - values[lower] <= rounding:
                values[higher] = values[lower]
        methods = part["method"]
        samples = {name: values[methods == name] for name in dict.fromkeys(methods)}
        groups[problem] = Samples(of, sign, samples)
    return groups


def summary(
    runs: "pd.DataFrame", *, column: str | None = None, higher_is_better: bool | None = None
) -> "pd.DataFrame":
    """Describe each method's runs on each problem.

    The statistics describe ``error`` where the problem's minimum is known, and otherwise ``fun``:
    the column ``of`` says which. The interquartile range is from ``lower`` to ``upper``. An error
    that rounding has made negative counts as 0.
    """
    return summary_of(by_problem(runs, column, higher_is_better))


def summary_of(groups: Groups) -> "pd.DataFrame":
    rows, index = [], [*PROBLEM, "method"]
    for problem, (of, sign, samples) in groups.items():
        for method, values in samples.items():
            scores, best, worst = sign * values, sign * values.min(), sign * values.max()
            with np.errstate(invalid="ignore"):
                moments = scores.mean(), scores.std(ddof=1) if len(scores) > 1 else np.nan
            quartiles = quantiles(scores, [0.25, 0.5, 0.75])
            rows.append((*problem, method, of, len(scores), best, *quartiles, worst, *moments))
    names = [*index, "of", "runs", "best", "lower", "median", "upper", "worst", "mean", "std"]
    return as_table(dict(zip(names, zip(*rows, strict=True), strict=True)), index)


def quartile_curves(runs: Runs) -> dict[str, ndarray]:
    """Return four rows for each method on one problem: evaluations, and the quartiles of the best
    by then. A run that has ended keeps its last value. With a known minimum, these are errors."""
    found = {}
    for method, own in split(runs, "method").items():
        curves = own["curve"]
        nfev = np.unique(np.concatenate([curve[:, 0] for curve in curves]))
        nfev = thinned(nfev[nfev >= max(curve[0, 0] for curve in curves)], 1000)
        best = np.array([c[np.searchsorted(c[:, 0], nfev, "right") - 1, 1] for c in curves])
        if has_errors(runs):  # each run has its own minimum, since a label may join instances
            with np.errstate(invalid="ignore"):
                best = best - np.nan_to_num(own["fun"] - own["error"])[:, None]
        found[method] = np.vstack([nfev, quantiles(best, [0.25, 0.5, 0.75])])
    return found


def errors_of(runs: Runs) -> ndarray:
    """Return the errors of runs on one problem, or refuse them if they do not fit its minimum."""
    name, fun, error = runs["problem"][0], runs["fun"], runs["error"]
    if (error < -ROUNDING * abs(fun).clip(1)).any():
        raise ValueError(
            f"A run on {name} is {-error.min():.3g} below that problem's minimum. So the minimum "
            "is wrong, and so are all its errors. Correct the column error, or drop it."
        )
    for part in split(runs, "instance").values() if "instance" in runs else [runs]:
        fun, own = (part[of][np.isfinite(part["fun"])] for of in ("fun", "error"))
        slack = 1e-14 * (abs(fun) + abs(own))
        if (fun - own - slack).max(initial=-np.inf) > (fun - own + slack).min(initial=np.inf):
            raise ValueError(
                f"On {name}, fun minus error differs between runs. If the runs are on several "
                "instances, number those in a column `instance`, as bt.stats.join_instances does. "
                "If you have edited fun, drop the column error."
            )
    return error.clip(0)  # only rounding can have made an error negative


def unequal_budgets(runs: Runs) -> str:
    """Describe the first problem on which the methods' mean evaluations differ by over 5%."""
    if "nfev" in runs:
        known = {name: values[~np.isnan(runs["nfev"])] for name, values in runs.items()}
        for (problem, dim), part in split(known, *PROBLEM).items():
            spent = {name: own["nfev"].mean() for name, own in split(part, "method").items()}
            most, least = max(spent, key=spent.__getitem__), min(spent, key=spent.__getitem__)
            if spent[most] > 1.05 * spent[least]:
                return (
                    f"on {problem} (D = {dim}), {most!r} spent {spent[most]:,.0f} "
                    f"evaluations per run, and {least!r} {spent[least]:,.0f}"
                )
    return ""


def find_label(groups: Groups, method: str) -> str:
    """Return the label of a method that is named in any letter case."""
    names = list(dict.fromkeys(name for part in groups.values() for name in part.values))
    return method if method in names else check_name("method", method, map(str, names))


def join_instances(runs: "pd.DataFrame") -> "pd.DataFrame":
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


def ert(runs: "pd.DataFrame", target: float) -> "pd.DataFrame":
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


def hitting_times(runs: "pd.DataFrame", targets: Any) -> ndarray:
    """Return the evaluations after which each run (a row) had reached each target, or infinity."""
    problems = split(check_runs(runs), *PROBLEM)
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
    for part in problems.values():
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
