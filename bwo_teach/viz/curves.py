"""The curves of an experiment: its convergence, and the fraction of targets that it reaches."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import EngFormatter
from numpy.typing import ArrayLike

from ..arguments import warn
from ..benchmarks import titles_in
from ..stats.samples import (
    PROBLEM,
    TARGETS,
    check_runs,
    has_errors,
    hitting_times,
    quartile_curves,
    split,
)
from .plots import legend, log_scale, panels
from .style import as_text, series_styles

PAGE = (8.0, 10.5)  # inches: no figure here is larger, so each fits A4


def convergence(runs: pd.DataFrame, *, floor: float | None = None) -> Any:
    """Draw the best so far against evaluations, from ``compare(..., curves=True)``.

    Each problem gets a panel. Each method's line is the median of its runs, and the shaded band is
    their interquartile range. Where the minimum is known, the scale is logarithmic. An error of 0,
    or any error below ``floor``, is drawn on a dotted line with a label.
    The figure fits an A4 page, on which up to 48 panels can be read. Returns the axes.
    """
    if not isinstance(runs, pd.DataFrame) or "curve" not in runs or runs.empty:
        raise ValueError("convergence takes the table from compare(..., curves=True), with rows.")
    problems, styles = split(check_runs(runs), *PROBLEM), _styles(runs)
    axes, crowded = _page(len(problems)), len(problems) > 12
    measures, titles = [], titles_in(runs)
    for ax, ((problem, dim), part) in zip(axes, problems.items(), strict=True):
        known = has_errors(part)
        early = []  # the very first points may be far worse, and would flatten a linear scale
        for method, (nfev, lower, median, upper) in quartile_curves(part).items():
            ax.step(nfev, median, where="post", **styles[method])
            early.append(upper[max(0, nfev.searchsorted(nfev[-1] / 50, "right") - 1)])
            colour = styles[method]["color"]
            ax.fill_between(nfev, lower, upper, step="post", color=colour, alpha=0.15, lw=0)
        title = f"{titles[problem, dim]}, D = {dim}"
        if len(problems) > 24:
            title = f"{problem}\nD = {dim}"
        elif len(problems) > 2:
            title = title.replace(" (", "\n(")
        ax.set(title=as_text(title), xlim=(0, None))
        if known:
            log_scale(ax, floor)
        elif np.isfinite(early).all() and max(early) > (lowest := part["fun"].min()):
            ax.set_ylim(lowest - 0.05 * (max(early) - lowest), 1.05 * max(early) - 0.05 * lowest)
        ax.xaxis.set_major_formatter(EngFormatter(sep=""))
        ax.locator_params(axis="x", nbins=2 if crowded else 5)
        measures.append("error of the best so far" if known else "best value so far")
        if crowded:
            ax.title.set(fontsize=8, wrap=True)
            ax.tick_params(labelsize=7, pad=1)
            ax.minorticks_off()
        else:
            ax.set(xlabel="evaluations", ylabel=measures[-1])
    if crowded:
        what = ", or where the minimum is not known, the ".join(sorted(set(measures), reverse=True))
        axes[0].figure.suptitle(f"Against evaluations: the {what}", fontsize=10)
    legend(axes[0])
    return axes


def ecdf(runs: pd.DataFrame, targets: ArrayLike | None = None, *, per_dim: bool = False) -> Any:
    """Draw the fraction of targets that each method has reached, against evaluations.

    This is the empirical cumulative distribution function (ECDF) of the times to the targets. It
    needs ``compare(..., curves=True)``, on problems whose minimum is known. Each dimension gets a
    panel, in which every problem counts equally. ``targets`` are bounds on the error: by default
    BBOB's 51, from 100 down to 1e-8. With ``per_dim``, the horizontal axis is COCO's: evaluations
    divided by the dimension D.

    Unlike COCO's plots, this one has no simulated restarts, so a curve ends with its method's
    longest run. Returns the axes.
    """
    times = hitting_times(runs, TARGETS if targets is None else targets)
    runs = runs.reset_index(drop=True)
    dims, styles = runs.groupby("dim"), _styles(runs)
    for _, part in dims:
        _refuse_other_problems(part)
    axes = _page(len(dims), height=3.4)
    for ax, (dim, part) in zip(axes, dims, strict=True):
        count = part["problem"].nunique()
        unit = part["dim"].iloc[0] if per_dim else 1
        for method, rows in part.groupby("method", sort=False):
            # Each target that a run reaches lifts the curve. Every problem has the same weight.
            own = times[rows.index]
            weights = 1 / rows.groupby("problem")["fun"].transform("size").to_numpy() / count
            lifts = np.repeat(weights / own.shape[1], own.shape[1])
            end = max(curve[-1, 0] for curve in rows["curve"])
            nfev, place = np.unique([*own.ravel(), 1, end], return_inverse=True)
            fraction = np.bincount(place, [*lifts, 0, 0]).cumsum()
            shown = nfev <= end
            ax.step(nfev[shown] / unit, fraction[shown], where="post", **styles[method])
        noun = "problems" if count > 1 else "problem"
        ax.set(title=f"D = {dim}: {count} {noun}", xscale="log", ylim=(0, 1.02))
        ax.set_xlabel("evaluations / D" if per_dim else "evaluations")
        ax.set_ylabel(f"fraction of {times.shape[1]} targets reached")
        ax.set_xlim(left=1)
    legend(axes[0])
    return axes


def _refuse_other_problems(runs: pd.DataFrame) -> None:
    counts = runs.groupby(["method", "problem"], observed=True).size().unstack(fill_value=0)
    missing = np.argwhere(counts.to_numpy() == 0)
    if len(missing) > 0:
        row, column = missing[0]
        raise ValueError(
            f"{counts.index[row]!r} has no run on {counts.columns[column]!r} (D = "
            f"{runs['dim'].iloc[0]}), so its curve could not be compared with the others. "
            "Run the method on that problem too, or leave out that problem's rows."
        )


def _page(count: int, height: float = 2.8) -> Any:
    """Start a figure with so many panels, which fits a page."""
    if count > 48:
        warn(f"{count} panels are hard to read on one page. Draw some rows at a time, or viz.ecdf.")
    columns = 2 if count == 4 else min(count, max(3, math.ceil(math.sqrt(count / 1.5))))
    rows = math.ceil(count / columns)
    axes = panels(columns, rows, height=min(0.6 + height * rows, PAGE[1]), squeeze=False).ravel()
    axes[0].figure.set_figwidth(min(axes[0].figure.get_figwidth(), PAGE[0]))
    for ax in axes[count:]:
        ax.remove()
    return axes[:count]


def _styles(runs: pd.DataFrame) -> dict[Any, dict[str, Any]]:
    methods = list(runs["method"].unique())
    return {
        method: {"color": style["color"], "ls": style["ls"], "label": as_text(method)}
        for method, style in zip(methods, series_styles(methods), strict=True)
    }
