"""A still picture of a film, for pages that run no scripts, such as GitHub's."""

from string import ascii_uppercase
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from .figures import finish_figure, private_figures
from .film import AnyFilm, Film, Sketch
from .filmed_search import FilmedSearch
from .plots import draw_ground, legend, log_scale, mark, panels, tour
from .style import INK, ORANGE, ROLES, as_text


def poster(film: AnyFilm, generation: int | None = None) -> Figure:
    """Draw a film's still picture, or with ``generation`` just that one, as a frame of a GIF."""
    with private_figures():
        if isinstance(film, Sketch):
            _draw_sketch(film, generation)
        else:
            _draw_searches(film, generation)
        return finish_figure()


def _draw_searches(film: Film, generation: int | None) -> None:
    """Draw one search's start and end, or the ends of two, and the convergence curve."""
    last = film.options["still"] if generation is None else generation
    views = [(label, track, _frame(track, last)) for label, track in film.tracks.items()]
    if len(views) == 1 and generation is None:
        label, track, _ = views[0]
        views.insert(0, (label, track, 0))  # the initial population
    *axes, chart = panels(len(views) + 1, height=2.8 if film.places else 3.4)
    for ax, (label, track, frame) in zip(axes, views, strict=True):
        if film.places:
            tour(ax, film.places, track.population(frame)[0])
        elif film.is_map:
            _map(ax, film, track.population(frame))
        else:
            _lanes(ax, film, track.population(frame))
        members = track.frames[frame]["members"]
        if film.is_map and len(members) <= 8 and not track.no_phases and max(members) < 26:
            for i in members:  # the player's letters
                ax.annotate(ascii_uppercase[i], track.points[i], (6, 5), textcoords="offset points")
        when = f"generation {track.frames[frame]['generation']}" if frame else "initial population"
        ax.set_title(as_text(label) if len(film.tracks) > 1 else when.capitalize())
    _convergence(chart, film)
    if generation is not None:
        chart.axvline(generation, color=INK, lw=0.8)
        chart.set_title(f"Generation {generation}" if len(views) > 1 else "")
    elif last is not None:
        for ax in axes if len(film.tracks) > 1 else []:
            ax.set_title(f"{ax.get_title()}\n{when}")


def _convergence(chart: Axes, film: Film) -> None:
    styles = [("-", INK), ("--", ORANGE)]
    for (label, track), (dash, colour) in zip(film.tracks.items(), styles, strict=False):
        x, best = np.transpose([(frame["generation"], frame["best"]) for frame in track.frames])
        own = np.array([track.fitness[frame["members"][0]] for frame in track.frames])
        if film.minimum is not None:
            best, own = best - film.minimum, own - film.minimum
        chart.plot(x, best, dash, color=colour, label=as_text(label))
        if (own > best).any():
            chart.plot(x, own, ":", color=colour, lw=1, label="this generation's best")
    chart.set(xlabel="generation", ylabel="best value so far")
    if film.minimum is not None:
        chart.set_ylabel("error of the best so far")
        log_scale(chart)
        chart.minorticks_off()
    chart.locator_params(axis="x", integer=True, nbins=4)
    legend(chart)


def _draw_sketch(film: Sketch, generation: int | None) -> None:
    """Draw the first frame and the last, and the curve of any measure."""
    shown = sorted({0, film.count - 1}) if generation is None else [generation]
    columns = len(shown) if film.measure is None else len(shown) + 1
    axes = np.atleast_1d(panels(columns, height=3.4))
    for ax, frame in zip(axes, shown, strict=False):
        if film.ground is not None:
            draw_ground(ax, film.ground, film.low, film.high)
        for layer in film.layers:
            _draw_layer(ax, layer, min(frame, len(layer["places"]) - 1))
        (left, bottom), (right, top), (x, y) = film.low, film.high, map(as_text, film.names)
        ax.set(xlim=(left, right), ylim=(bottom, top), xlabel=x, ylabel=y, box_aspect=1)
        ax.set_title(as_text(f"{film.unit} {frame}".capitalize()))
    if film.measure is not None:
        axes[-1].plot(film.measure[1], color=INK)
        axes[-1].set(xlabel=as_text(film.unit), ylabel=as_text(film.measure[0]))
    axes[0].figure.suptitle(as_text(film.title), size=10.5)
    legend(axes[0])


def _draw_layer(ax: Axes, layer: dict[str, Any], frame: int) -> None:
    places, label = layer["places"][frame], as_text(layer["label"])
    if layer["kind"] == "points":
        ax.plot(*places.T, **layer["marker"], label=label)
        return
    pen = {"color": layer["colour"], "ls": (0, layer["dash"]) if layer["dash"] else "-"}
    if layer["kind"] == "path":
        ax.plot(*places.T, **pen, label=label)
    else:
        ax.add_collection(LineCollection(places, lw=0.7 * layer["widths"][frame], **pen))
        ax.plot([], [], **pen, label=label)


def _frame(track: FilmedSearch, last: int | None) -> int:
    """Return the place of the last frame, or of the last one up to that generation."""
    return sum(last is None or frame["generation"] <= last for frame in track.frames) - 1


def _map(ax: Axes, film: Film, points: np.ndarray) -> None:
    assert film.ground is not None
    draw_ground(ax, film.ground, film.f.low, film.f.high)
    mark(ax, points, label=None if film.options["spiders"] else "individual")
    mark(ax, points[0], "best")
    rest = points[:500]
    while len(rest) > 0:  # count the points of each cluster that looks like one point
        stacked = (np.abs(rest - rest[0]) < 0.015 * (film.f.high - film.f.low)).all(axis=1)
        if stacked.sum() >= max(3, len(points) / 12):
            tab = {"fc": "white", "ec": "none", "pad": 1}
            ax.annotate(
                f"×{stacked.sum()}", tuple(rest[0]), (8, -15), textcoords="offset points", bbox=tab
            )
        rest = rest[~stacked]
    if film.argmin is not None:
        mark(ax, film.argmin, "minimum")
    if film.options["diagonal"]:
        ax.plot(*film.f.bounds, color=INK, ls=":", lw=1)
    ax.set(xlabel=as_text(film.options["names"][0]), ylabel=as_text(film.options["names"][1]))


def _lanes(ax: Axes, film: Film, points: np.ndarray) -> None:
    x = np.arange(1, len(film.width) + 1)
    ax.plot(x, film.fractions(points[:200]).T, ".-", color=INK, lw=0.5, ms=1, alpha=0.3)
    if film.argmin is not None:
        ax.plot(x, film.fractions(film.argmin), **ROLES["minimum"], label="global optimum")
    noun = "spider" if film.options["spiders"] else "individual"
    ax.set(xlabel=f"variable (one line per {noun})", ylabel="fraction of the range", ylim=(0, 1))
    ax.locator_params(axis="x", integer=True)
