"""Sliders, choices and switches, and ``explore``, which ties them to a picture."""

import html
import secrets
import time
from collections.abc import Callable, Iterable
from typing import Any

import anywidget
import ipywidgets as w
import traitlets
from IPython import get_ipython
from IPython.display import display

from .figures import private_figures, take_picture
from .film import Film
from .output import publish, quick_png, storing
from .player import player_page, script, style
from .poster import poster
from .snapshot import snapshot
from .states import record_states

_by_cell: dict[Any, tuple[Any, list["Explorer"]]] = {}  # a cell's last run, and what that made


def slider(label: str, low: float, high: float, value: float, step: float = 1) -> w.Widget:
    """Return a slider. It gives whole numbers if all four of its numbers are whole."""
    whole = all(isinstance(number, int) for number in (low, high, value, step))
    return (w.IntSlider if whole else w.FloatSlider)(
        value=value,
        min=low,
        max=high,
        step=step,
        continuous_update=False,
        **_labelled(label),
        layout={"width": f"{230 + 7 * len(label)}px"},
    )


def choice(label: str, options: Iterable[Any]) -> w.Widget:
    """Return a dropdown. The first option is chosen."""
    return w.Dropdown(options=list(options), **_labelled(label), layout={"width": "max-content"})


def switch(label: str, on: bool = False) -> w.Widget:
    """Return a checkbox."""
    return w.Checkbox(on, description=label, indent=False, layout={"width": "auto"})


def explore(alt: str, /, **controls: w.Widget) -> Callable[[Any], Any]:
    """Decorate a function to show what it draws, and redraw it whenever a control moves.

    The function has an argument for each control. It draws a figure, or returns a ``film``.
    It keeps seeing the notebook's variables as they were when its cell ran.

    Examples
    --------
    ::

        @viz.explore("A line", slope=viz.slider("Slope", -3, 3, 1))
        def line(slope):
            viz.panels().plot([0, 1], [0, slope])
    """

    def decorate(draw: Any) -> Any:
        explorer = Explorer(snapshot(draw), controls, alt)
        _replace_the_cells_old_explorers(explorer, alt)
        explorer.display()
        return draw

    return decorate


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
        self.draw, self.controls = draw, controls
        began = time.perf_counter()
        self._first = self.drawn_with(**self._values())
        self.screen = Screen(name=secrets.token_hex(6), alt=alt)
        self._send(self._first, self._positions())
        quick = time.perf_counter() - began < 0.3  # a slow picture waits for the drag to end
        wrapping = w.Layout(flex_flow="row wrap", grid_gap="0 18px")
        super().__init__([w.HBox(list(controls.values()), layout=wrapping), self.screen])
        for control in controls.values():
            if control.has_trait("continuous_update"):
                control.continuous_update = quick
            control.observe(self._redraw, "value")

    def drawn_with(self, **values: Any) -> Any:
        """Return the film or the picture for these values of the controls."""
        with private_figures():
            drawn = self.draw(**values)
            return drawn if isinstance(drawn, Film) else take_picture()

    def display(self) -> None:
        """Show the widget, and below it a copy that takes its place once the kernel has gone."""
        first, alt, is_film = self._first, self.screen.alt, isinstance(self._first, Film)
        page = self._first = ""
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
        states = record_states(self.drawn_with, self.controls)
        picture = poster(first) if is_film else first
        publish(alt, picture, page, interactive=True, player=is_film, **states)

    def close(self) -> None:
        """Let go of the film and the data. The controls stay, since others may share them."""
        if self.comm is not None and hasattr(self, "screen"):
            for control in self.controls.values():
                control.unobserve(self._redraw, "value")
            self.screen.close()
            self.screen.film, self.screen.picture = "", b""
            del self.draw
        super().close()

    def _values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.controls.items()}

    def _positions(self) -> dict[str, Any]:
        return {c.model_id: getattr(c, "index", c.value) for c in self.controls.values()}

    def _send(self, drawn: Any, positions: dict[str, Any]) -> None:
        is_film = isinstance(drawn, Film)
        film, picture = (drawn.to_json(), b"") if is_film else ("", quick_png(drawn))
        with self.screen.hold_sync():
            self.screen.film, self.screen.picture = film, picture
            self.screen.problem, self.screen.drawn_for = "", positions

    def _redraw(self, _: Any) -> None:
        positions = self._positions()
        try:
            self._send(self.drawn_with(**self._values()), positions)
        except Exception as error:  # JupyterLab would only log it, out of sight
            problem = f"The picture below is out of date. {type(error).__name__}: {error}"
            self.screen.problem, self.screen.drawn_for = problem, positions
            raise


# Hide JupyterLab's "model not found" when the output below it is a copy.
_DEAD_WIDGET = (
    ".jp-OutputArea-child:not(:has([data-bwo-screen])):has(+ .jp-OutputArea-child .bwo-copy)"
    " {display: none} .bwo-copy .bwo-note {font-style: italic; margin: 0.3em 0}"
)
