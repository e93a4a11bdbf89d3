"""A film: searches, or any drawings, as data that the player draws in the browser."""

import base64
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
from numpy import ndarray
from numpy.typing import ArrayLike

from ..arguments import check_count
from ..optimize import Result
from ..problem import Objective, Problem, as_problem
from .filmed_search import FilmedSearch
from .ground import as_objective, picture, sample
from .style import BLUE, INK, ROLES, VERMILION

Layers = Mapping[str, Mapping[str, ArrayLike]]

_SHAPES = {"points": (2,), "path": (2,), "lines": (2, 2)}  # of one row
_MARKERS = ["spider", "child", "best", "mutant"]  # for the first layer of points, the second, ...
_PENS = [(BLUE, []), (VERMILION, [6, 3]), (INK, [1, 3])]  # and the same for paths and lines


def film(
    func: Callable[..., Any] | Problem,
    runs: Any,
    bounds: Any = None,
    *,
    vectorized: bool = False,
    args: Any = (),
    phases: bool = False,
    zoom: bool = False,
    diagonal: bool = False,
    names: Sequence[str] | None = None,
    still: int | None = None,
    places: Any = None,
    spiders: bool | None = None,
) -> "Film":
    """Prepare one or two searches for ``play`` or ``explore``.

    Two variables are shown on a map, and any other number as parallel coordinates.

    Parameters
    ----------
    func, bounds, vectorized, args
        As in ``minimize``. A result has its own bounds. A ``func`` that does not give the values
        that a result recorded is refused, unless it is noisy.
    runs
        A result made with ``record=True``, or a list with an array of points for each
        generation. For two side by side, a dict of those by label.
    phases, zoom : bool
        Whether the player opens showing each phase, and zoomed in on the population.
    diagonal : bool
        Whether a map shows the line on which both coordinates are equal.
    names : list of str, optional
        A name for each variable.
    still : int, optional
        The generation that the still picture shows, if not the last.
    places : array of shape (D, 2), optional
        The coordinates of cities. Each point must then be a tour, and the best so far is drawn.
    spiders : bool, optional
        Whether the labels say "spider" or "individual". By default they say "spider" only if
        every run is a result of a ``BlackWidow`` method.
    """
    if isinstance(runs, list | tuple) and runs and all(isinstance(run, Result) for run in runs):
        runs = {f"run {i}": run for i, run in enumerate(runs, start=1)}
    runs = runs if isinstance(runs, Mapping) else {"": runs}
    if len(runs) not in (1, 2):
        raise ValueError(f"A film shows one or two searches, not {len(runs)}.")
    results = [run for run in runs.values() if isinstance(run, Result)]
    if bounds is None and results:
        bounds = results[0].bounds
        if not np.array_equal(bounds, results[-1].bounds):
            raise ValueError("The runs have different bounds. Give film the bounds to show.")
    f = Objective(as_problem(func, bounds, vectorized, args), np.random.default_rng(0))
    if names is None:
        lowered = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
        names = [f"x{i + 1}".translate(lowered) for i in range(len(f.low))]
    if isinstance(names, str) or len(names) != len(f.low):
        raise ValueError(f"names must be a list of {len(f.low)} names, one for each variable.")
    tracks = {str(k): FilmedSearch.of(run, f, places is not None) for k, run in runs.items()}
    for result in results:
        _refuse_another_landscape(f, result)
    if spiders is None:
        spiders = all(isinstance(run, Result) and run.spiders for run in runs.values())
    options: dict[str, Any] = {
        "spiders": bool(spiders),
        "phases": bool(phases),
        "zoom": bool(zoom),
        "diagonal": bool(diagonal),
        "names": list(map(str, names)),
        "still": None if still is None else check_count("still", still, 0),
    }
    if places is not None:
        options["places"] = check_places(places).tolist()
        for track in tracks.values():
            check_tours(np.array(track.points), len(options["places"]))
    return Film(f, tracks, getattr(func, "argmin", None), getattr(func, "minimum", None), options)


def _refuse_another_landscape(f: Objective, run: Result) -> None:
    """Ask ``f`` for a few points that the run evaluated: some initial points, and its best."""
    start = run.generations[0].before
    then = np.append(start.fitness[-4:], run.fun)
    points = np.vstack([start.points[-4:], run.x])
    now, again = f.evaluate(points).fitness, f.evaluate(points).fitness
    rounding = 1e-12 * np.abs(then[np.isfinite(then)]).max()
    agree = np.isclose(now, then, rtol=1e-9, atol=rounding)
    if not agree.all() and np.array_equal(now, again):  # a noisy func differs each time
        i = agree.argmin()
        raise ValueError(
            f"This is not the landscape that the run searched: at a point where the run found "
            f"{then[i]:.10g}, func gives {now[i]:.10g}. Give film the func and the args that you "
            "gave minimize."
        )


class Film:
    """The searches, their landscape, and how the player opens."""

    def __init__(
        self,
        f: Objective,
        tracks: dict[str, FilmedSearch],
        argmin: Any,
        minimum: float | None,
        options: dict[str, Any],
    ) -> None:
        self.f, self.tracks, self.options = f, tracks, options
        self.argmin, self.minimum = argmin, minimum
        self.places = options.get("places")
        self.is_map = len(f.low) == 2 and bool((f.high > f.low).all()) and not self.places
        self.ground = sample(f, f.low, f.high, 400) if self.is_map else None
        self.width = np.where(f.high > f.low, f.high - f.low, 1)

    def fractions(self, points: Any) -> ndarray:
        """Return each coordinate as a fraction of its variable's range."""
        return (points - self.f.low) / self.width

    def generations(self) -> list[int]:
        """Return the generations that have a frame."""
        return sorted({frame["generation"] for t in self.tracks.values() for frame in t.frames})

    def to_json(self) -> str:
        """Return everything that the player needs. It is safe inside a <script>."""
        reasons = [track.no_phases for track in self.tracks.values() if track.no_phases]
        data = self.options | {
            "low": self.f.low.tolist(),
            "high": self.f.high.tolist(),
            "argmin": None if self.argmin is None else np.ravel(self.argmin).tolist(),
            "minimum": None if self.minimum is None else float(self.minimum),
            "ground": None if self.ground is None else picture(self.ground),
            "noPhases": reasons[0] if reasons else "",
            "roles": ROLES,
            "tracks": [self._track(label, track) for label, track in self.tracks.items()],
        }
        return for_script(data)

    def _track(self, label: str, track: FilmedSearch) -> dict[str, Any]:
        views: list[dict[str, Any]] = [{"window": [0, 0, 1]}]
        frames = []
        for i, frame in enumerate(track.frames):
            fractions = self.fractions(track.population(max(i - 1, 0)))
            current = views[-1]["window"]
            window = _window(fractions if self.is_map else _as_two_columns(fractions), current)
            if window != current:
                views.append({"window": window})
                if self.is_map and window[2] < 1:
                    corner = self.f.low + self.width * window[:2]
                    ground = sample(self.f, corner, corner + self.width * window[2], 96)
                    views[-1]["ground"] = picture(ground)
            frames.append(
                {k: v for k, v in frame.items() if k != "best"} | {"view": len(views) - 1}
            )
        return {
            "label": label,
            "points": packed(track.points, "<f8"),
            "fitness": packed(track.fitness, "<f8"),
            "parents": packed(track.parents, "<i4"),
            "best": packed([frame["best"] for frame in track.frames], "<f8"),
            "frames": frames,
            "views": views,
        }


def _window(fractions: ndarray, current: list[float]) -> list[float]:
    """Return a square around the fitter half: left, bottom and side, as fractions of the ranges.

    The current one is kept for as long as it serves, so that the view does not jitter.
    """
    fractions = fractions[: len(fractions) // 2 + 1].clip(0, 1)
    low, high = fractions.min(axis=0), fractions.max(axis=0)
    side = float(np.clip(1.6 * (high - low).max(), 1e-6, 1)) if len(fractions) > 1 else 1.0
    corner = np.array(current[:2])
    if side > current[2] / 3 and (low >= corner).all() and (high <= corner + current[2]).all():
        return current
    return [*np.clip((low + high - side) / 2, 0, 1 - side).tolist(), side]


def _as_two_columns(fractions: ndarray) -> ndarray:
    """Parallel coordinates zoom on one scale, which must hold the lowest and highest values."""
    half = fractions[: len(fractions) // 2 + 1]
    return np.repeat(np.resize([half.min(), half.max()], len(fractions))[:, None], 2, axis=1)


def for_script(data: Any) -> str:
    """Return JSON that is safe inside a <script>."""
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def packed(numbers: Any, kind: str) -> str:
    """Return numbers as text, which the browser's ``unpack`` reads."""
    return base64.b64encode(np.asarray(numbers, dtype=kind).tobytes()).decode()


def check_places(places: ArrayLike) -> ndarray:
    """Return the places as an array with two coordinates in each row."""
    places = np.asarray(places, dtype=float)
    if places.shape[1:] != (2,) or not np.isfinite(places).all():
        raise ValueError(f"places must be finite, and of shape (n, 2). It has {places.shape}.")
    return places


def check_tours(tours: ndarray, n: int) -> None:
    """Refuse rows that do not visit each of ``n`` cities once."""
    for row in tours:
        if not np.array_equal(np.sort(row), np.arange(n)):
            visited = np.isin(np.arange(n), row).sum()
            raise ValueError(
                f"With places, each point must be a tour: the numbers 0 to {n - 1}, each once. "
                f"One point has {len(row)} numbers, and visits {visited} of the {n} cities."
            )


def animate(
    frames: Sequence[Layers],
    limits: ArrayLike,
    *,
    names: Sequence[str] = ("x", "y"),
    title: str = "",
    fixed: Layers | None = None,
    ground: Callable[..., Any] | None = None,
    measure: tuple[str, ArrayLike] | None = None,
    unit: str = "generation",
) -> "Sketch":
    """Prepare a film of points, paths and lines, for ``play`` or ``explore``.

    Parameters
    ----------
    frames : list of dict
        One dict for each generation, from each layer's label to its drawing. A drawing is
        ``{"points": (n, 2) array}``, ``{"path": (n, 2) array}``, or ``{"lines": (n, 2, 2) array}``
        with the two ends of each line. Lines may also have ``"widths"``, in pixels.
    limits : [(left, right), (bottom, top)]
        The region that is shown.
    names, title : str
        The names of the two axes, and the text above the picture.
    fixed : dict, optional
        Layers that are the same in every frame.
    ground : callable, optional
        A function of an (n, 2) array of points, which is drawn as a map behind the layers.
    measure : (str, list of float), optional
        A name, and a number for each frame. They are drawn as a curve beside the picture.
    unit : str
        What one frame is called, in the caption and below the curve.
    """
    if len(frames) == 0 or any(list(frame) != list(frames[0]) for frame in frames):
        raise ValueError("Give at least one frame, and give every frame the same labels.")
    if measure is not None and np.shape(measure[1]) != (len(frames),):
        raise ValueError(f"measure must be a name and {len(frames)} numbers, one for each frame.")
    region = np.asarray(limits, dtype=float)
    if region.shape != (2, 2) or not np.isfinite(region).all() or (np.diff(region) <= 0).any():
        raise ValueError(f"limits must be finite [(left, right), (bottom, top)], not {limits!r}.")
    if isinstance(names, str) or len(names) != 2:
        raise ValueError("names must be a list of two names, one for each axis.")
    layers = [_layer(label, [drawing]) for label, drawing in (fixed or {}).items()]
    layers += [_layer(label, [frame[label] for frame in frames]) for label in frames[0]]
    _add_styles(layers)
    low, high = region.T
    names = list(map(str, names))
    values = None if ground is None else sample(as_objective(ground, region, True), low, high, 200)
    return Sketch(layers, len(frames), low, high, names, str(title), values, measure, str(unit))


def _layer(label: str, drawings: list[Mapping[str, ArrayLike]]) -> dict[str, Any]:
    """Return a layer's kind, and its checked coordinates and widths in each frame."""
    kind = next((kind for kind in _SHAPES if kind in drawings[0]), "")
    places, widths = [], []
    for drawing in drawings:
        rows = np.asarray(drawing.get(kind, np.nan), dtype=float)
        if not kind or (rows.size > 0 and rows.shape[1:] != _SHAPES[kind]):
            raise ValueError(
                f'The layer {label!r} must be {{"points": ...}} or {{"path": ...}} with shape '
                '(n, 2), or {"lines": ...} with shape (n, 2, 2).'
            )
        places.append(rows.reshape(-1, *_SHAPES[kind]))
        widths.append(np.broadcast_to(drawing.get("widths", 1.5), len(rows)))
    return {"label": str(label), "kind": kind, "places": places, "widths": widths}


def _add_styles(layers: list[dict[str, Any]]) -> None:
    """Give each layer of points a marker, and each other layer a colour and a dash."""
    marked = [layer for layer in layers if layer["kind"] == "points"]
    for layer, role in zip(marked, cycle(_MARKERS)):
        layer["marker"] = ROLES[role]
    stroked = [layer for layer in layers if layer["kind"] != "points"]
    for layer, pen in zip(stroked, cycle(_PENS)):
        layer["colour"], layer["dash"] = pen


@dataclass(eq=False, repr=False)
class Sketch:
    """A film whose frames are layers of drawings. A fixed layer has a single frame."""

    layers: list[dict[str, Any]]
    count: int  # of the frames
    low: np.ndarray
    high: np.ndarray
    names: list[str]
    title: str
    ground: np.ndarray | None  # the values of the map behind the layers
    measure: tuple[str, ArrayLike] | None
    unit: str

    def generations(self) -> list[int]:
        """Return the generations that have a frame."""
        return list(range(self.count))

    def to_json(self) -> str:
        """Return everything that the player needs. It is safe inside a <script>."""
        name, values = self.measure or ("", np.zeros(self.count))
        track = {"label": self.title, "frames": [{"generation": i} for i in self.generations()]}
        data = {
            "layers": [self._packed(layer) for layer in self.layers],
            "low": self.low.tolist(),
            "high": self.high.tolist(),
            "names": self.names,
            "ground": None if self.ground is None else picture(self.ground),
            "measure": name,
            "unit": self.unit,
            "minimum": None,
            "tracks": [track | {"best": packed(values, "<f8")}],
        }
        return for_script(data)

    def _packed(self, layer: dict[str, Any]) -> dict[str, Any]:
        """Give each coordinate as a fraction of the region, to three decimals."""
        fractions = [(rows - self.low) / (self.high - self.low) for rows in layer["places"]]
        places = [packed(rows.clip(-99, 99).round(3), "<f4") for rows in fractions]
        widths = [
            packed(row.round(1), "<f4") for row in layer["widths"] if layer["kind"] == "lines"
        ]
        return layer | {"places": places, "widths": widths}


AnyFilm = Film | Sketch  # what the player can play
