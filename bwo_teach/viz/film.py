"""The frames of a search. What stands still is drawn once, and the points are stamped on it."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from ..engine.objective import Objective
from ..optimize import Result
from .ground import as_objective, sample, shade
from .plots import WIDTH
from .scenes import PHASES, Scene, Track
from .style import GROUND, INK, ROLES, THREAD, series_styles

Moment = tuple[int, str | None]  # a generation, and a phase or None


def film(
    func: Callable[..., Any],
    runs: Any,
    bounds: Any = None,
    *,
    vectorized: bool = False,
    phases: bool = False,
    zoom: bool = False,
) -> "Film":
    """Prepare one or two searches of a 2-D function for ``play`` or ``explore``.

    Parameters
    ----------
    func, bounds, vectorized
        As in ``minimize``. A result brings its own bounds.
    runs
        A result made with ``record=True``, or a list with an array of points for each
        generation. For two side by side, a dict of those by label.
    phases, zoom : bool
        Whether the player opens showing each phase, and zoomed in on the spiders.
    """
    runs = runs if isinstance(runs, Mapping) else {"": runs}
    if len(runs) not in (1, 2):
        raise ValueError(f"A film shows one or two searches, not {len(runs)}.")
    first = next(iter(runs.values()))
    if bounds is None and isinstance(first, Result):
        bounds = first.bounds
    f = as_objective(func, bounds, vectorized)
    tracks = {str(label): Track.of(run, f) for label, run in runs.items()}
    return Film(
        f, tracks, getattr(func, "argmin", None), getattr(func, "minimum", None), phases, zoom
    )


class Film:
    """Maps of one or two searches, with their convergence curves."""

    def __init__(
        self,
        f: Objective,
        tracks: dict[str, Track],
        argmin: Any,
        minimum: float | None,
        phases: bool,
        zoom: bool,
    ) -> None:
        self.f, self.tracks, self.zoom = f, list(tracks.values()), zoom
        self.has_phases = all(track.has_phases for track in self.tracks)
        self.phases = phases and self.has_phases
        self.figure = Figure((WIDTH, 3.9 if len(tracks) == 1 else 3.4), dpi=100, facecolor="white")
        self.canvas: Any = FigureCanvasAgg(self.figure)
        if len(tracks) == 1:
            *places, chart = (0.1, 0.21, 0.313, 0.69), (0.56, 0.21, 0.42, 0.69)
        else:
            *places, chart = ((left, 0.24, 0.24, 0.607) for left in (0.078, 0.402, 0.748))
        self.maps = [
            _Map(self.figure.add_axes(place), label, argmin)
            for place, label in zip(places, tracks, strict=True)
        ]
        self._draw_curves(self.figure.add_axes(chart), list(tracks), minimum)
        self._draw_key(argmin is not None)
        self.caption = self.figure.text(0.01, 0.95, "", weight="bold", animated=True)
        self.canvas.draw()
        self._blank = self.canvas.copy_from_bbox(self.figure.bbox)
        self._windows: list[tuple[float, ...]] = []

    def moments(self, phases: bool) -> list[Moment]:
        """List the frames: one for each generation, or one for each of its phases."""
        length = max(len(track.populations) for track in self.tracks)
        steps: list[Any] = list(PHASES) if phases and self.has_phases else [None]
        return [(0, None), *((g, phase) for g in range(1, length) for phase in steps)]

    def frame(self, moment: Moment, zoom: bool) -> Image.Image:
        """Draw one frame."""
        generation, phase = moment
        low, high = self.f.low, self.f.high
        whole = (low[0], high[0], low[1], high[1])
        self._lay_ground([t.window(generation, low, high) if zoom else whole for t in self.tracks])
        for track, panel, dot, curve in zip(
            self.tracks, self.maps, self._dots, self._curves, strict=True
        ):
            panel.stamp(track.scene(generation, phase))
            now = min(generation - (phase not in (None, "next")), len(curve) - 1)
            dot.set_data([now], [curve[now]])
            self.figure.draw_artist(dot)
        step = f", {phase}: {PHASES[phase]}" if phase else ""
        self.caption.set_text(f"Generation {generation}{step}" if generation else "The start")
        self.figure.draw_artist(self.caption)
        size = self.canvas.get_width_height()
        return Image.frombuffer(
            "RGBX", size, self.canvas.buffer_rgba(), "raw", "RGBX", 0, 1
        ).convert("RGB")

    def excerpt(self, most: int = 16) -> list[Image.Image]:
        """Return the opening frames, for a reader with no kernel."""
        return [self.frame(moment, self.zoom) for moment in self.moments(self.phases)[:most]]

    def _lay_ground(self, windows: list[tuple[float, ...]]) -> None:
        if windows != self._windows:
            self.canvas.restore_region(self._blank)
            for panel, window in zip(self.maps, windows, strict=True):
                panel.draw_ground(self.f, window)
            self._windows, self._ground = windows, self.canvas.copy_from_bbox(self.figure.bbox)
        self.canvas.restore_region(self._ground)

    def _draw_curves(self, ax: Axes, labels: list[str], minimum: float | None) -> None:
        self._curves, self._dots = [], []
        for label, track, style in zip(labels, self.tracks, series_styles(labels), strict=True):
            style = style if label else {"color": INK, "marker": "o"}
            best = np.minimum.accumulate(
                [population.fitness[0] for population in track.populations]
            )
            curve = best if minimum is None else (best - minimum).clip(1e-16)
            ax.plot(curve, **style, label=label)[0].set_marker("")
            self._curves.append(curve)
            self._dots += ax.plot([], [], **style, ms=8, mec="white", animated=True)
        ax.set(xlabel="generation", ylabel="best value")
        if minimum is not None:
            bottom, top = min(map(min, self._curves)), max(map(max, self._curves))
            decades = 10 ** np.floor(np.log10(bottom / 1.2)), 10 ** np.ceil(np.log10(top * 1.2))
            ax.set(yscale="log", ylabel="error of the best", ylim=decades)
            ax.minorticks_off()
        ax.locator_params(axis="x", integer=True, nbins=5)
        if len(labels) > 1:
            ax.legend(loc="lower center", bbox_to_anchor=(0.5, 0.98), ncols=2, columnspacing=0.8)

    def _draw_key(self, has_minimum: bool) -> None:
        roles = ["spider"]
        if self.has_phases:
            roles += ["mother", "father", "child", "eaten", "mutant"]
        roles += ["best", "minimum"] if has_minimum else ["best"]
        handles = [Line2D([], [], **ROLES[role]) for role in roles]
        self.figure.legend(
            handles, roles, loc="lower center", ncols=8, handletextpad=0, borderaxespad=0
        )


class _Map:
    def __init__(self, ax: Axes, label: str, argmin: Any) -> None:
        self.ax, self.label = ax, label
        self.fixed = {} if argmin is None else {"minimum": np.reshape(argmin, (1, 2))}
        ax.set(animated=True, xlabel="$x_1$", ylabel="$x_2$")
        ax.yaxis.labelpad = 0
        ax.locator_params(nbins=4)
        ax.ticklabel_format(scilimits=(-2, 4))
        self.image = ax.imshow([[0]], GROUND, vmin=0, vmax=1, origin="lower", aspect="auto")
        (self.lines,) = ax.plot([], [], **THREAD)
        self.marks = {role: ax.plot([], [], **style)[0] for role, style in ROLES.items()}

    def draw_ground(self, f: Objective, window: Any) -> None:
        self.image.set_data(shade(sample(f, window[::2], window[1::2], 240)))
        self.image.set_extent(window)
        self.ax.set(xlim=window[:2], ylim=window[2:])
        times = (f.high[0] - f.low[0]) / (window[1] - window[0])
        title = f"{self.label} ×{times:,.0f}" if times > 1.5 else self.label
        self.ax.set_title(title, loc="right", pad=3)
        for line in (self.lines, *self.marks.values()):
            line.set(data=([], []), clip_on=bool(times > 1.5))  # show markers on a wall whole
        self.ax.draw_artist(self.ax)

    def stamp(self, scene: Scene) -> None:
        self.lines.set_data(scene.lines)
        self.ax.draw_artist(self.lines)
        roles = scene.roles | self.fixed
        for role, line in self.marks.items():
            if role in roles:
                line.set_data(roles[role].T)
                self.ax.draw_artist(line)
