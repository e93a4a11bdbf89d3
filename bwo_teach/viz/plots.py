"""The pieces from which the lessons draw their figures."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from matplotlib.text import Text
from matplotlib.ticker import AutoLocator, LogFormatterSciNotation
from numpy import ndarray
from numpy.typing import ArrayLike

from ..arguments import check_name, warn
from ..arrays import quantiles
from .figures import new_figure
from .film import check_places
from .ground import as_objective, colours, grid, sample
from .style import INK, LINES, ROLES, VERMILION, series_styles

WIDTH = 8.6  # inches at 100 dots each: a figure fits a laptop's notebook unscaled


def panels(columns: int = 1, rows: int = 1, *, height: float = 3.5, **options: Any) -> Any:
    """Start a figure, and return its axes as ``plt.subplots`` does. End it with ``show``."""
    figure = new_figure(WIDTH if columns * rows > 1 else 6.8, height)
    options.setdefault("subplot_kw", {"axes_class": CourseAxes})
    axes = figure.subplots(rows, columns, **options)
    for ax in figure.axes:
        _dress(ax)
    return axes


def landscape(
    ax: Axes, func: Callable[..., Any], bounds: Any = None, *, vectorized: bool = False
) -> None:
    """Draw a 2-D function as a map: darker is lower."""
    f = as_objective(func, bounds, vectorized)
    draw_ground(ax, sample(f, f.low, f.high, 300), f.low, f.high)


def draw_ground(ax: Axes, values: np.ndarray, low: np.ndarray, high: np.ndarray) -> None:
    """Draw a function's values on a grid as a map."""
    extent = (low[0], high[0], low[1], high[1])
    ax.imshow(colours(values), extent=extent, origin="lower")
    ax.set(xlim=extent[:2], ylim=extent[2:], xlabel="$x_1$", ylabel="$x_2$")
    ax.set(aspect="auto", box_aspect=1)


def surface(ax: Any, func: Callable[..., Any], bounds: Any = None, label: str = "$f$") -> None:
    """Replace these axes by a 3-D view of a 2-D function that takes batches.

    A function that spans many orders of magnitude, such as Rosenbrock's, gets a logarithmic scale.
    """
    f = as_objective(func, bounds, True)
    values = sample(f, f.low, f.high, 54)
    if values.min() >= 0 and values.max() > 10_000 * (1 + values.min()):
        values, label = np.log10(1 + values), f"$\\log_{{10}}$(1 + {label})"
    solid = ax.figure.add_subplot(ax.get_subplotspec(), projection="3d", facecolor="white")
    ax.remove()
    x1, x2 = grid(f.low, f.high, len(values))
    solid.plot_surface(x1, x2, values, rstride=1, cstride=1, color="#b4c3d2", antialiased=False)
    solid.set(xlabel="$x_1$", ylabel="$x_2$", title=label)
    solid.locator_params(nbins=4)
    solid.locator_params(axis="z", nbins=2)
    solid.view_init(35, -70)
    solid.set_box_aspect((1, 1, 0.35), zoom=1.05)


def mark(ax: Axes, points: ArrayLike, role: str = "spider", label: str | None = None) -> None:
    """Draw points as: spider, mother, father, child, eaten, mutant, opposite, best or minimum.

    The legend shows ``label``, or else the role. For "minimum" it shows "global optimum".
    """
    role = check_name("role", role, ROLES)
    if label is None:
        label = "global optimum" if role == "minimum" else role
    x1, x2 = _on_a_map(points).T
    order = 3 + list(ROLES).index(role) / 10
    ax.plot(x1, x2, **ROLES[role], label=label, zorder=order)
    ax.set(xlabel=ax.get_xlabel() or "$x_1$", ylabel=ax.get_ylabel() or "$x_2$")


def _on_a_map(points: ArrayLike) -> np.ndarray:
    if np.size(points) > 0 and np.shape(points)[-1:] != (2,):
        raise ValueError(
            f"A map takes points of two variables, and these have shape {np.shape(points)}. "
            "Give a row for each point, or choose two columns: points[:, :2]."
        )
    return np.reshape(points, (-1, 2))


def links(ax: Axes, starts: ArrayLike, ends: ArrayLike) -> None:
    """Join each start to its end with a thin line."""
    starts, ends = _on_a_map(starts), _on_a_map(ends)
    gaps = np.full(starts.shape, np.nan)  # so that all the links are one line, which draws quickly
    x1, x2 = np.stack([starts, ends, gaps], axis=1).reshape(-1, 2).T
    ax.plot(x1, x2, color=INK, lw=0.7, alpha=0.6)


def box(ax: Axes, points: ArrayLike, label: str | None = None) -> None:
    """Outline the smallest axis-aligned rectangle that holds these points."""
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    ax.add_patch(Rectangle(low, *(high - low), fill=False, ls="--", ec=INK, label=label))


def legend(ax: Axes) -> None:
    """Put one legend for all of a figure's panels below them."""
    entries: dict[str, Any] = {}
    for panel in ax.figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    letters = sum(len(label) + 7 for label in entries)
    rows = 1 + int(letters / (13 * ax.figure.bbox.width / ax.figure.dpi))
    columns = max(1, math.ceil(len(entries) / rows))
    ax.figure.legend(
        entries.values(),
        entries,
        loc="outside lower center",
        frameon=False,
        ncols=columns,
        columnspacing=1.3,
    )


def bands(
    ax: Axes,
    curves: Mapping[str, ArrayLike],
    x: ArrayLike | None = None,
    floor: float | None = None,
    *,
    quartiles: bool = False,
) -> None:
    """Draw each label's runs (one in each row) as their median and interquartile range.

    With ``floor`` the scale is logarithmic, and lower values are drawn at the floor.
    With ``quartiles``, the rows are not runs but their three quartiles, lowest first.
    """
    for (label, runs), style in zip(curves.items(), series_styles(list(curves)), strict=True):
        rows = np.atleast_2d(runs)
        rows = rows if quartiles else quantiles(rows, [0.25, 0.5, 0.75])
        lower, median, upper = rows if floor is None else rows.clip(floor)
        if not np.isfinite(median).all():
            warn(f"The median of {label!r} is not finite everywhere, so its line has gaps.")
        steps = np.arange(len(median)) if x is None else x
        ax.plot(steps, median, color=style["color"], ls=style["ls"], lw=1.8, label=label)
        ax.fill_between(steps, lower, upper, color=style["color"], alpha=0.15, lw=0)
    ax.set_yscale("linear" if floor is None else "log")
    ax.locator_params(axis="x", integer=True)


def strips(ax: Axes, groups: Any, floor: float | None = None) -> None:
    """Draw a row for each label: a dot for every run, and a bar at their median.

    With ``floor`` the scale is logarithmic, and lower values are drawn at the floor.
    """
    labels = [label for label, _ in groups.items()]
    for row, style in enumerate(series_styles(labels)):
        values = np.asarray(groups[labels[row]], dtype=float).clip(floor or -np.inf)
        if hidden := np.count_nonzero(~np.isfinite(values)):
            warn(f"{hidden} runs of {labels[row]!r} are not finite. They count, but have no dot.")
        jitter = np.linspace(-0.2, 0.2, len(values))
        style["ls"] = "none"
        ax.plot(values, row + jitter, **style, ms=4.5, alpha=0.7, mew=0)
        ax.vlines(quantiles(values, [0.5]), row - 0.35, row + 0.35, color=INK, lw=1.2, zorder=1)
        places, counts = np.unique(values, return_counts=True)
        if counts.max(initial=0) >= 8:  # the largest stack of dots, which cover each other
            place = places[counts.argmax()], row
            ax.annotate(f"×{counts.max()}", place, (6, 4), textcoords="offset points", size=8)
    ax.set_yticks(range(len(labels)), [str(label) for label in labels])
    ax.set(ylim=(len(labels) - 0.5, -0.5), xscale="linear" if floor is None else "log")
    ax.grid(axis="x", color="#e8e8e8")
    if floor is not None:
        ax.xaxis.set_minor_formatter(LogFormatterSciNotation(minor_thresholds=(0.7, 0.1)))


def tour(ax: Axes, places: ArrayLike, order: ArrayLike, before: ArrayLike | None = None) -> None:
    """Draw a tour. ``places`` holds the cities' coordinates, and ``order`` their row numbers.

    Edges that the tour ``before`` does not have are marked, and so are cities that are left out.
    """
    places, order = check_places(places), np.asarray(order)
    if order.ndim != 1 or not np.isin(order, np.arange(len(places))).all():
        raise ValueError(f"order must be a list of integers from 0 to {len(places) - 1}.")
    order = order.astype(int)
    ax.plot(*places[[*order, *order[:1]]].T, ".-", color=INK, lw=0.9, ms=4)
    if before is not None and (new := sorted(_edges(order) - _edges(np.asarray(before)))):
        ends = np.insert(places[np.array(new)], 2, np.nan, axis=1).reshape(-1, 2)
        ax.plot(*ends.T, color=VERMILION, lw=2.4, label="new edge")
    if len(missed := np.delete(places, order, axis=0)):
        ax.plot(*missed.T, "x", color=VERMILION, label="not visited")
    ax.set(aspect=1, xticks=[], yticks=[])
    ax.spines[:].set_visible(False)


def _edges(order: ndarray) -> set[tuple[int, ...]]:
    return {tuple(edge) for edge in np.sort([order, np.roll(order, -1)], axis=0).T.tolist()}


def log_scale(ax: Axes, floor: float | None = None) -> None:
    """Give a chart of errors a logarithmic axis, which cannot reach 0 by itself.

    Values up to ``floor``, or else errors of 0, are drawn on a dotted line that says so.
    """
    lines = [np.asarray(line.get_ydata(), dtype=float) for line in ax.lines]
    bands = [
        np.asarray(path.vertices)[:, 1] for band in ax.collections for path in band.get_paths()
    ]
    heights = np.concatenate([*lines, *bands])
    lowest = heights[heights > 0].min(initial=1)
    level = floor or 10 ** max(np.floor(np.log10(lowest)) - 1, -307)
    for line, values in zip(ax.lines, lines, strict=True):
        line.set_ydata(values.clip(level))
    for values in bands:
        values.clip(level, out=values)
    if (heights <= level).any():
        ax.axhline(level, color=INK, lw=0.6, ls=":")
        words = "error 0" if floor is None else f"cut off at {floor:g}"
        ax.text(0.02, level, words, transform=ax.get_yaxis_transform(), va="bottom", size=7.5)
    ax.set_yscale("log")
    top = heights[np.isfinite(heights)].max(initial=level)
    ax.set_ylim(
        10 ** np.floor(np.log10(max(heights.min(), level)) - 0.02),
        10 ** np.ceil(np.log10(top) + 0.02),
    )


class CourseAxes(Axes):
    """Axes whose title is small enough for a row of panels, unless it is given a size."""

    def set_title(self, label: str, fontdict: Any = None, *args: Any, **options: Any) -> Text:
        if fontdict is None and mpl.rcParams["axes.titlesize"] == "large":
            fontdict = {"fontsize": 10.5, "fontweight": mpl.rcParams["axes.titleweight"]}
        return super().set_title(label, fontdict, *args, **options)


class TicksInView(AutoLocator):
    """Ticks are the slowest part of a figure, and matplotlib makes one beyond each end."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        (low, high), ticks = sorted([vmin, vmax]), np.asarray(super().tick_values(vmin, vmax))
        slack = 1e-10 * (high - low)
        return ticks[(ticks >= low - slack) & (ticks <= high + slack)]


def _dress(ax: Any) -> None:
    """Give axes the course's look, apart from whatever the user has set in ``rcParams``."""
    ax.set_prop_cycle(color=[line[0] for line in LINES])
    if ax.name == "rectilinear":
        ax.xaxis.set_major_locator(TicksInView())
        ax.yaxis.set_major_locator(TicksInView())
        ax.locator_params(nbins=5)
    for side in {"top", "right"} & set(ax.spines):
        ax.spines[side].set_visible(False)
    if mpl.rcParams["xtick.labelsize"] == "medium" and mpl.rcParams["font.size"] == 10:
        ax.tick_params(labelsize=9)
