"""The pieces from which the lessons draw their figures."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm
from matplotlib.patches import Circle, Rectangle
from numpy.typing import ArrayLike

from ..engine.argument_checks import check_name
from .ground import as_objective, grid, levels, sample, shade
from .output import new_figure
from .style import GROUND, INK, ROLES, THREAD, series_styles

WIDTH = 8.6  # inches at 100 dots each: a figure fits a laptop's notebook unscaled


def panels(columns: int = 1, rows: int = 1, *, height: float = 3.5, **options: Any) -> Any:
    """Start a figure, and return its axes as ``plt.subplots`` does. End it with ``show``."""
    figure = new_figure(WIDTH if columns * rows > 1 else 6.8, height)
    return figure.subplots(rows, columns, **options)


def landscape(
    ax: Axes,
    func: Callable[..., Any],
    bounds: Any = None,
    *,
    vectorized: bool = False,
    colorbar: str | None = None,
) -> None:
    """Draw a 2-D function as a map: darker is lower. ``colorbar`` labels a scale beside it."""
    f = as_objective(func, bounds, vectorized)
    values = sample(f, f.low, f.high, 300)
    extent = (f.low[0], f.high[0], f.low[1], f.high[1])
    ax.imshow(shade(values), cmap=GROUND, vmin=0, vmax=1, extent=extent, origin="lower")
    ax.set(xlim=extent[:2], ylim=extent[2:], xlabel="$x_1$", ylabel="$x_2$")
    ax.set(aspect="auto", box_aspect=1)
    if colorbar is not None:
        steps = levels(values)
        scale = ScalarMappable(BoundaryNorm(steps, GROUND.N), GROUND)
        place = ax.inset_axes((1.04, 0, 0.05, 1))
        ax.figure.colorbar(scale, place, label=colorbar, ticks=steps[::3], format="%.4g")


def surface(ax: Any, func: Callable[..., Any], bounds: Any = None, label: str = "$f$") -> None:
    """Replace these axes by a 3-D view of a 2-D function that takes batches."""
    f = as_objective(func, bounds, True)
    values = sample(f, f.low, f.high, 90)
    solid = ax.figure.add_subplot(ax.get_subplotspec(), projection="3d")
    ax.remove()
    x1, x2 = grid(f.low, f.high, len(values))
    solid.plot_surface(x1, x2, values, rcount=90, ccount=90, color="#b4c3d2", antialiased=False)
    solid.set(xlabel="$x_1$", ylabel="$x_2$", zlabel=label)
    solid.locator_params(nbins=4)
    solid.view_init(35, -70)
    solid.set_box_aspect((1, 1, 0.3), zoom=1.1)


def mark(ax: Axes, points: ArrayLike, role: str = "spider", label: str | None = None) -> None:
    """Draw points as: spider, mother, father, child, eaten, mutant, opposite, best or minimum."""
    role = check_name("role", role, ROLES)
    x1, x2 = np.reshape(points, (-1, 2)).T
    order = 3 + list(ROLES).index(role) / 10
    ax.plot(x1, x2, **ROLES[role], label=role if label is None else label, zorder=order)
    ax.set(xlabel=ax.get_xlabel() or "$x_1$", ylabel=ax.get_ylabel() or "$x_2$")


def threads(starts: ArrayLike, ends: ArrayLike) -> np.ndarray:
    """Return the x1 and x2 of one broken line that joins each start to its end."""
    a, b = np.reshape(starts, (-1, 2)), np.reshape(ends, (-1, 2))
    return np.stack([a, b, np.full(a.shape, np.nan)], axis=1).reshape(-1, 2).T


def links(ax: Axes, starts: ArrayLike, ends: ArrayLike) -> None:
    """Join each start to its end with a thin line."""
    ax.plot(*threads(starts, ends), **THREAD)


def box(ax: Axes, points: ArrayLike, label: str | None = None) -> None:
    """Outline the smallest box that holds these points."""
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    ax.add_patch(Rectangle(low, *(high - low), fill=False, ls="--", ec=INK, label=label))


def fog(ax: Axes, centre: tuple[float, float], radius: float) -> None:
    """Hide a map, apart from a circle."""
    ax.set_facecolor("#e4e4e4")
    for image in ax.images:
        image.set_clip_path(Circle(centre, radius, transform=ax.transData))


def legend(ax: Axes) -> None:
    """Put one legend for all of a figure's panels below them."""
    entries: dict[str, Any] = {}
    for panel in ax.figure.axes:
        handles, labels = panel.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
    ax.figure.legend(
        entries.values(), entries, loc="outside lower center", ncols=7, columnspacing=1.3
    )


def bands(
    ax: Axes,
    curves: Mapping[str, ArrayLike],
    x: ArrayLike | None = None,
    floor: float | None = None,
    *,
    quartiles: bool = False,
) -> None:
    """Draw each label's runs (one a row) as their median, with the middle half shaded.

    With ``floor`` the scale is logarithmic, and lower values are drawn at the floor.
    With ``quartiles``, the rows are not runs but their three quartiles, lowest first.
    """
    for (label, runs), style in zip(curves.items(), series_styles(list(curves)), strict=True):
        rows = np.atleast_2d(runs)
        rows = rows if quartiles else np.quantile(rows, [0.25, 0.5, 0.75], axis=0)
        lower, median, upper = rows if floor is None else rows.clip(floor)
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
        jitter = np.linspace(-0.2, 0.2, len(values))
        style["ls"] = "none"
        ax.plot(values, row + jitter, **style, ms=4.5, alpha=0.7, mew=0)
        ax.vlines(np.median(values), row - 0.35, row + 0.35, color=INK, lw=2, zorder=3)
    ax.set_yticks(range(len(labels)), [str(label) for label in labels])
    ax.set(ylim=(len(labels) - 0.5, -0.5), xscale="linear" if floor is None else "log")
    ax.grid(axis="x", color="#e8e8e8")
