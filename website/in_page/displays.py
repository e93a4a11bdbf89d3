"""The page's stand-ins for those of the course's functions that need pandas or matplotlib.

Each sends plain data, which the page draws with its own code.
"""

import math
import pprint
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray

import bwo_teach as bt
from bwo_teach import viz
from bwo_teach.arrays import quantiles
from bwo_teach.benchmarks import Benchmark
from bwo_teach.viz.film import Film, Sketch

from .reports import page

TERRAIN = Path(__file__).with_name("terrain.npy")  # the site's build puts it here


class Control(NamedTuple):
    """The values of a slider, a list or a switch, and the value with which it opens."""

    values: list[Any]
    first: Any


class Figure(NamedTuple):
    """What makes a film, and its controls."""

    draw: Callable[..., Any]
    controls: dict[str, Control]
    alt: str


figures: list[Figure] = []  # those that a task's code has asked for, and that are not yet shown


class Comparison(dict[str, ndarray]):
    """What ``compare`` returns in the page: a dict from the name of each column to its array."""

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(
            f"On this page, compare returns a dict of arrays, which has no {name}. To see the "
            'results, use bt.stats.summary(runs), or runs["fun"][runs["method"] == "mbwo"].'
        )

    def by_problem(self) -> Iterator[tuple[str, str, dict[str, ndarray]]]:
        """Yield each problem's title, the column that describes it, and each method's rows."""
        for problem, dim in dict.fromkeys(zip(self["problem"], self["dim"], strict=True)):
            here = (self["problem"] == problem) & (self["dim"] == dim)
            column = "fun" if np.isnan(self["error"][here]).any() else "error"
            methods = dict.fromkeys(self["method"][here])
            rows = {str(name): np.flatnonzero(here & (self["method"] == name)) for name in methods}
            yield f"{problem}, D = {dim}", column, rows


class Summary(NamedTuple):
    """What ``bt.stats.summary`` returns in the page: a table for each problem."""

    tables: list[dict[str, Any]]

    def __str__(self) -> str:
        lines = []
        for table in self.tables:
            lines.append(table["title"])
            width = max(len(row[0]) for row in [table["header"], *table["rows"]])
            for label, *cells in [table["header"], *table["rows"]]:
                lines.append(label.ljust(width) + "".join(cell.rjust(12) for cell in cells))
        return "\n".join(lines)


def show(value: Any) -> None:
    """Show the value of a cell's last line."""
    if isinstance(value, Comparison):
        show(_summary(value))
        _convergence(value)
    elif isinstance(value, Summary):
        for table in value.tables:
            page.show(table=table)
    elif isinstance(value, Film | Sketch):
        page.show(film=value.to_json(), alt="Your film.")
    elif value is not None:
        print(pprint.pformat(value, width=96, compact=True, sort_dicts=False))


def show_figures() -> None:
    """Show each film that was asked for, at the opening values of its controls."""
    while figures:
        draw, controls, alt = figures.pop(0)
        if controls:
            print("An experiment on this page has no controls, so this is the opening setting.")
        film = draw(**{name: control.first for name, control in controls.items()})
        if not isinstance(film, Film | Sketch):
            raise TypeError("The page can play only a film, from viz.film or viz.animate.")
        page.show(film=film.to_json(), alt=str(alt))


def _compare(*arguments: Any, **options: Any) -> Any:
    from bwo_teach.experiments import comparison

    if options.get("path") is not None:
        raise ValueError("This page cannot keep a results file. Leave out path, or use a notebook.")
    vars(comparison).update(as_table=_as_comparison, progress_bar=_progress_bar)
    options.update(curves=True, n_jobs=1)
    return comparison.compare(*arguments, **options)


def _as_comparison(rows: list[dict[str, Any]], curves: bool) -> Comparison:
    from bwo_teach.experiments.results_file import COLUMNS

    runs = Comparison({name: np.array([row[name] for row in rows]) for name in COLUMNS})
    runs["x"] = np.fromiter((row["x"] for row in rows), dtype=object)
    runs["population_size"] = np.array([int(row["settings"]["population_size"]) for row in rows])
    runs["curve"] = np.fromiter((row["curve"] for row in rows), dtype=object)
    return runs


@contextmanager
def _progress_bar(total: int, done: int) -> Iterator[Any]:
    told = 0.0

    def update() -> None:
        nonlocal done, told
        done += 1
        if time.monotonic() > told + 0.1:
            told = time.monotonic()
            page.send(progress=f"{done} of {total} runs are done…")

    yield SimpleNamespace(update=update)
    page.send(progress="")


def _summary(runs: Comparison) -> Summary:
    header = ["method", "median", "lower", "upper", "best", "worst", "mean", "std", "runs"]
    header.append("evaluations")
    tables = []
    for title, column, methods in _checked(runs).by_problem():
        rows = []
        for method, chosen in methods.items():
            values = runs[column][chosen]
            values = values.clip(0) if column == "error" else values  # as rounding can undershoot
            with np.errstate(invalid="ignore"):
                spread = values.std(ddof=1) if len(values) > 1 else math.nan
            figures = [*quantiles(values, [0.5, 0.25, 0.75, 0, 1]), values.mean(), spread]
            rows.append([method, *(f"{figure:.5g}" for figure in figures), str(len(values))])
            rows[-1].append(f"{np.median(runs['nfev'][chosen]):,.0f}")
        what = "error" if column == "error" else "value"
        title += f": the final {what}. The columns lower and upper are the quartiles."
        tables.append({"title": title, "header": header, "rows": rows})
    return Summary(tables)


def _convergence(runs: Comparison, *, floor: float | None = None) -> None:
    for title, column, methods in _checked(runs).by_problem():
        is_log, bands = column == "error", {}
        for method, chosen in methods.items():
            curves = runs["curve"][chosen]
            start, end = max(c[0, 0] for c in curves), max(c[-1, 0] for c in curves)
            nfev = np.linspace(start, end, 200)
            best = np.array([c[np.searchsorted(c[:, 0], nfev, "right") - 1, 1] for c in curves])
            if is_log:
                best = best - (runs["fun"] - runs["error"])[chosen, None]
            rows = np.column_stack([nfev, *quantiles(best, [0.25, 0.5, 0.75])])
            bands[method] = rows[np.isfinite(rows).all(axis=1)]
        heights = np.concatenate([rows[:, 1:].ravel() for rows in bands.values()])
        level = floor or heights[heights > 0].min(initial=1) / 10
        if is_log:
            for rows in bands.values():
                rows[:, 1:] = np.log10(rows[:, 1:].clip(level))
            if (heights <= level).any():
                title += f", with {'lower errors' if floor else 'errors of 0'} drawn at {level:.0e}"
        series = [{"label": method, "rows": rows.tolist()} for method, rows in bands.items()]
        page.show(curves={"title": title, "isLog": is_log, "series": series})


def _checked(runs: Any) -> Comparison:
    if not isinstance(runs, Comparison):
        raise TypeError(f"This takes the result of bt.compare, and not a {type(runs).__name__}.")
    return runs


def _terrain() -> Benchmark:
    """Return ``viz.terrain()`` from its stored grid, interpolated as SciPy does it."""
    depth = -np.load(TERRAIN)[::-1].T.astype(float)  # indexed by [east, north]
    last, side = np.array(depth.shape) - 1, 30.0

    def formula(points: ndarray) -> ndarray:
        cells = (points * last / side).clip(0, last)
        corner = np.minimum(cells.astype(int), last - 1)
        (i, j), (u, v) = corner.T, (cells - corner).T
        south = (1 - u) * depth[i, j] + u * depth[i + 1, j]
        north = (1 - u) * depth[i, j + 1] + u * depth[i + 1, j + 1]
        return (1 - v) * south + v * north

    deepest = np.array(np.unravel_index(depth.argmin(), depth.shape)) * side / last
    return Benchmark("terrain", "terrain", 2, [(0, side)] * 2, depth.min(), deepest, formula)


def _slider(label: str, low: float, high: float, value: float, step: float = 1) -> Control:
    steps = math.floor((high - low) / step + 1e-9)
    return Control([round(low + i * step, 10) for i in range(steps + 1)], value)


def _choice(label: str, options: Any) -> Control:
    return Control(values := list(options), values[0])


def _explore(alt: str, /, **controls: Control) -> Callable[..., None]:
    return lambda draw: figures.append(Figure(draw, controls, alt))


class _Stats:
    summary = staticmethod(_summary)

    def __getattr__(self, name: str) -> Any:
        raise ModuleNotFoundError(name="pandas")


def stand_in() -> None:
    """Put the stand-ins in the place of the package's functions."""
    vars(bt).update(compare=_compare, stats=_Stats())
    vars(viz).update(
        slider=_slider,
        choice=_choice,
        switch=lambda label, on=False: Control([False, True], on),
        explore=_explore,
        play=lambda film, alt: figures.append(Figure(lambda: film, {}, alt)),
        convergence=_convergence,
        show=lambda alt: None,
        terrain=_terrain,
    )
