"""The page's stand-ins for the course's controls, figures and progress bar.

The package computes the numbers. Each stand-in sends them on, and the page draws them.
"""

import builtins
import math
import pprint
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any, NamedTuple, cast

import numpy as np

import bwo_teach as bt
from bwo_teach import viz
from bwo_teach.arrays import Columns
from bwo_teach.viz.film import Film, Sketch

from .reports import page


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


def show(value: Any) -> None:
    """Show the value of a cell's last line."""
    if isinstance(value, Columns) and "curve" in value:
        show(bt.stats.summary(cast(Any, value)))
        _convergence(value)
    elif isinstance(value, Columns):
        header, *rows = _cells_of(value)
        title = "The columns lower and upper are the quartiles." if "lower" in value else "A table."
        page.show(table={"title": title, "header": header, "rows": rows})
    elif isinstance(value, Film | Sketch):
        page.show(film=value.to_json(), alt="Your film.")
    elif isinstance(value, str):
        print(repr(value))
    elif value is not None:
        print(pprint.pformat(value, width=96, compact=True, sort_dicts=False))


def _cells_of(table: Columns) -> list[list[str]]:
    """Return a table's header and rows as text, without its columns of arrays."""
    columns = [
        [name, *(f"{value:.5g}" if isinstance(value, float) else str(value) for value in values)]
        for name, values in table.items()
        if values.dtype != object
    ]
    return [list(row) for row in zip(*columns, strict=True)]


def _as_text(table: Columns) -> str:
    rows = _cells_of(table)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.rjust, row, widths)) for row in rows)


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
    vars(comparison).update(progress_bar=_progress_bar)
    options.update(curves=True, n_jobs=1)
    return comparison.compare(*arguments, **options)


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


def _convergence(runs: Any, *, floor: float | None = None) -> None:
    from bwo_teach.stats.samples import PROBLEM, check_runs, has_errors, quartile_curves, split

    if not isinstance(runs, Columns) or "curve" not in runs:
        raise TypeError(f"This takes the result of bt.compare, and not a {type(runs).__name__}.")
    for (problem, dim), part in split(check_runs(runs), *PROBLEM).items():
        title, is_log = f"{problem}, D = {dim}", has_errors(part)
        bands = {
            name: rows.T[np.isfinite(rows).all(0)] for name, rows in quartile_curves(part).items()
        }
        heights = np.concatenate([rows[:, 1:].ravel() for rows in bands.values()])
        level = floor or heights[heights > 0].min(initial=1) / 10
        if is_log:
            for rows in bands.values():
                rows[:, 1:] = np.log10(rows[:, 1:].clip(level))
            if (heights <= level).any():
                title += f", with {'lower errors' if floor else 'errors of 0'} drawn at {level:.0e}"
        series = [{"label": method, "rows": rows.tolist()} for method, rows in bands.items()]
        page.show(curves={"title": title, "isLog": is_log, "series": series})


def _slider(label: str, low: float, high: float, value: float, step: float = 1) -> Control:
    steps = math.floor((high - low) / step + 1e-9)
    return Control([round(low + i * step, 10) for i in range(steps + 1)], value)


def _choice(label: str, options: Any) -> Control:
    return Control(values := list(options), values[0])


def _explore(alt: str, /, **controls: Control) -> Callable[..., Any]:
    def decorate(draw: Callable[..., Any]) -> Callable[..., Any]:
        figures.append(Figure(draw, controls, alt))
        return draw

    return decorate


def stand_in() -> None:
    """Put the stand-ins in the place of the package's functions."""
    vars(bt).update(compare=_compare)
    vars(builtins).update(display=show)
    Columns.__str__ = _as_text  # type: ignore[method-assign, assignment]
    vars(viz).update(
        slider=_slider,
        choice=_choice,
        switch=lambda label, on=False: Control([False, True], on),
        explore=_explore,
        play=lambda film, alt: figures.append(Figure(lambda: film, {}, alt)),
        convergence=_convergence,
        show=lambda alt: None,
    )
