"""Sliders, choices and switches, and ``explore``, which ties them to a picture."""

import html
import secrets
import time
from collections.abc import Callable, Iterable
from functools import update_wrapper
from numbers import Integral
from types import FunctionType
from typing import Any

import anywidget
import ipywidgets as w
import numpy as np
import pandas as pd
import traitlets
from IPython import get_ipython
from IPython.display import display
from matplotlib.figure import Figure

from .figures import (
    HeldLayout,
    finish_figure,
    private_figures,
    publish,
    quick_png,
    remember,
    render,
    storing,
)
from .film import AnyFilm
from .player import player_page, script, style
from .poster import poster

_by_cell: dict[Any, tuple[Any, list["Explorer"]]] = {}  # a cell's last run, and what that made


def slider(label: str, low: float, high: float, value: float, step: float = 1) -> w.Widget:
    """Return a slider. It gives integers if all four of its numbers are integers."""
    whole = all(isinstance(number, Integral) for number in (low, high, value, step))
    kind = w.IntSlider if whole else w.FloatSlider
    return kind(
        value=value,
        min=low,
        max=high,
        step=step,
        continuous_update=False,
        **_labelled(label),
        layout={"width": f"{230 + 7 * len(label)}px"},
    )


def choice(label: str, options: Iterable[Any]) -> w.Widget:
    """Return a dropdown, open at the first option. The drawing is given the option itself.

    If every option is a pair (text, value), the text is shown and the drawing is given the value.
    """
    options = list(options)
    if not options:
        raise ValueError(f"The choice {label!r} has no options. Give at least one.")
    if not all(isinstance(o, tuple | list) and len(o) == 2 and type(o[0]) is str for o in options):
        options = [(str(option), option) for option in options]
    return w.Dropdown(options=options, **_labelled(label), layout={"width": "max-content"})


def switch(label: str, on: bool = False) -> w.Widget:
    """Return a checkbox."""
    return w.Checkbox(bool(on), description=label, indent=False, layout={"width": "auto"})


def explore(alt: str, /, **controls: w.Widget) -> Callable[[Any], Any]:
    """Decorate a function to show what it draws, and redraw it whenever a control moves.

    The function has an argument for each control. It draws a figure, or returns a ``film``.
    The function sees the notebook's variables as they were when its cell ran. If a later cell
    still changes the picture, through a shared object, the figure shows a warning.

    Examples
    --------
    ::

        @viz.explore("A line", slope=viz.slider("Slope", -3, 3, 1))
        def line(slope):
            viz.panels().plot([0, 1], [0, slope])
    """

    def decorate(draw: Any) -> Any:
        explorer = Explorer(with_its_own_variables(draw), controls, alt)
        _replace_the_cells_old_explorers(explorer, alt)
        explorer.display()
        return draw

    return decorate


def with_its_own_variables(draw: Any) -> Any:
    """Return a copy of ``draw`` that sees a snapshot of the notebook's variables.

    Arrays and tables of under a million numbers are copied, and so are lists and dicts, three
    deep. Any other object is shared, and its methods see the notebook as it is now.
    """
    if not isinstance(draw, FunctionType):
        return draw
    notebook = draw.__globals__
    snapshot: dict[str, Any] = {}

    def copy(value: Any, depth: int = 0) -> Any:
        if isinstance(value, FunctionType) and value.__globals__ is notebook:
            return _with_globals(value, snapshot)
        if type(value) is dict and depth < 3:
            return {key: copy(item, depth + 1) for key, item in value.items()}
        if type(value) in (list, tuple) and depth < 3:
            return type(value)(copy(item, depth + 1) for item in value)
        if isinstance(value, np.ndarray | pd.Series | pd.DataFrame) and value.size < 1_000_000:
            return value.copy()
        return value

    for name, value in list(notebook.items()):
        snapshot[name] = copy(value)
    return copy(draw)


def _with_globals(function: Any, variables: dict[str, Any]) -> Any:
    """Return a function with the same code, which looks up its global names in ``variables``."""
    twin = FunctionType(
        function.__code__, variables, argdefs=function.__defaults__, closure=function.__closure__
    )
    twin.__kwdefaults__ = function.__kwdefaults__
    return update_wrapper(twin, function)


def _labelled(label: str) -> dict[str, Any]:
    """Return the options that show a control's label in full. With no tooltip it shows "null"."""
    return {"description": label, "tooltip": label, "style": {"description_width": "initial"}}


def _replace_the_cells_old_explorers(explorer: "Explorer", alt: str) -> None:
    """A widget lives until it is closed, so a cell that is run again must close its old ones."""
    request = getattr(get_ipython(), "parent_header", None) or {}
    cell = request.get("metadata", {}).get("cellId") or alt
    run = request.get("header", {}).get("msg_id") or object()
    last_run, explorers = _by_cell.get(cell, (run, []))
    while last_run != run and explorers:
        explorers.pop().close()
    _by_cell[cell] = run, [*explorers, explorer]


_CHANGED = (
    "The same settings no longer give the same picture. A later cell has changed something that "
    "this figure uses, or the figure uses random numbers with no seed. Run its cell again."
)


class Screen(anywidget.AnyWidget):
    """Shows a picture or a film, and says so while the controls are ahead of it."""

    _esm, _css = script("screen"), style()
    name = traitlets.Unicode().tag(sync=True)
    alt = traitlets.Unicode().tag(sync=True)
    picture = traitlets.Bytes().tag(sync=True)
    film = traitlets.Unicode().tag(sync=True)
    problem = traitlets.Unicode().tag(sync=True)
    drawn_for = traitlets.Dict().tag(sync=True)  # each control's position, by its widget's id


class Explorer(w.VBox):
    """Controls above one picture or player. The picture is swapped in place, so never flickers."""

    def __init__(self, draw: Callable[..., Any], controls: dict[str, w.Widget], alt: str) -> None:
        self.draw, self.controls, self._layout = draw, controls, HeldLayout()
        began = time.perf_counter()
        self._first = self.drawn_with(**self._values())
        self.screen = Screen(name=secrets.token_hex(6), alt=alt)
        encoded = _encoded(self._first)
        self._opening = self._values(), hash(encoded)
        self._checked_at: int | None = None
        self._caution = ""
        self._send(encoded, self._positions())
        quick = time.perf_counter() - began < 0.3  # a slow picture waits for the drag to end
        wrapping = w.Layout(flex_flow="row wrap", grid_gap="0 18px")
        super().__init__([w.HBox(list(controls.values()), layout=wrapping), self.screen])
        for control in controls.values():
            if control.has_trait("continuous_update"):
                control.continuous_update = quick
            control.observe(self._redraw, "value")

    def drawn_with(self, **values: Any) -> Any:
        """Return the film or the picture for these values of the controls."""
        drawn = self._film_or_figure(values)
        return drawn if isinstance(drawn, AnyFilm) else self._layout.render(drawn)

    def display(self) -> None:
        """Show the widget, and below it a copy that takes its place once the kernel has gone."""
        first, self._first = self._first, None  # it is not needed again
        alt, page = self.screen.alt, ""
        is_film = isinstance(first, AnyFilm)
        if not storing():
            display(self)
            values = ", ".join(f"{c.description}: {c.value}" for c in self.controls.values())
            live = f'[data-bwo-screen="{self.screen.name}"]'
            page = (
                f'<div class="bwo-copy" data-bwo-copy="{self.screen.name}">'
                f'<p class="bwo-note">{html.escape(values).replace("{", "&#123;")}. '
                "The controls are off: run the cells to use these.</p>"
                f"{player_page(first, alt) if is_film else '{picture}'}</div><style>{_DEAD_WIDGET}"
                f'body:has({live}) [data-bwo-copy="{self.screen.name}"] {{display: none}}</style>'
            )
        picture = render(poster(first)) if is_film else first
        publish(alt, picture, page, self, interactive=True, player=is_film)
        remember(lambda: self._film_or_figure(self._values()))

    def __repr__(self) -> str:
        """JupyterLab shows this in the widget's place, in a notebook that it does not trust."""
        return "To use this figure's controls, run all cells."

    def close(self) -> None:
        """Let go of the film and the data. The controls stay, since others may share them."""
        if self.comm is not None and hasattr(self, "screen"):
            for control in self.controls.values():
                control.unobserve(self._redraw, "value")
            self.screen.close()
            self.screen.film, self.screen.picture = "", b""
            del self.draw
        super().close()

    def _film_or_figure(self, values: dict[str, Any]) -> AnyFilm | Figure:
        with private_figures():
            drawn = self.draw(**values)
            return drawn if isinstance(drawn, AnyFilm) else finish_figure()

    def _look_for_changes(self) -> None:
        """Once after any cell has run, see if the opening settings still give their picture."""
        cells_run = getattr(get_ipython(), "execution_count", 0)
        values, picture = self._opening
        if cells_run != self._checked_at:
            same = hash(_encoded(self.drawn_with(**values))) == picture
            self._checked_at = cells_run
            self.screen.problem = self._caution = "" if same else _CHANGED

    def _values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def _positions(self) -> dict[str, Any]:
        return {c.model_id: getattr(c, "index", c.value) for c in self.controls.values()}

    def _send(self, encoded: tuple[str, bytes], positions: dict[str, Any]) -> None:
        with self.screen.hold_sync():
            self.screen.film, self.screen.picture = encoded
            self.screen.problem, self.screen.drawn_for = self._caution, positions

    def _redraw(self, _: Any) -> None:
        positions = self._positions()
        try:
            self._send(_encoded(self.drawn_with(**self._values())), positions)
            self._look_for_changes()  # afterwards, so that the learner does not wait for it
        except Exception as error:  # JupyterLab would only log it, out of sight
            problem = f"The picture below is out of date. {type(error).__name__}: {error}"
            self.screen.problem, self.screen.drawn_for = problem, positions
            raise


def _encoded(drawn: Any) -> tuple[str, bytes]:
    """Return a screen's ``film`` and ``picture``."""
    return (drawn.to_json(), b"") if isinstance(drawn, AnyFilm) else ("", quick_png(drawn))


# Hide JupyterLab's "model not found" when the output below it is a copy.
_DEAD_WIDGET = (
    ".jp-OutputArea-child:not(:has([data-bwo-screen])):has(+ .jp-OutputArea-child .bwo-copy)"
    " {display: none} .bwo-copy .bwo-note {font-style: italic; margin: 0.3em 0}"
)
