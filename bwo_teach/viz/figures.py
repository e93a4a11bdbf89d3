"""The course's figures beside pyplot's: starting one, finding it again, and saving it."""

import os
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from IPython.display import display
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import same_color, to_rgb
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import AutoLocator, FixedLocator
from PIL import Image

from .style import INK


class _Drawing(threading.local):
    """JupyterLab can run a slider's callback while a cell is running, in another thread."""

    private = False  # whether figures are being kept out of pyplot's shared list
    figure: Figure | None = None  # begun, and not yet shown
    shown: Figure | None = None
    others: tuple[int, ...] = ()  # pyplot's figures from before this one was begun


_drawing = _Drawing()
_layouts: dict[Any, list[Any]] = {}  # where the axes went, in sliders' figures of each form


class Sheet(Figure):
    """A figure that stays dark on white under any style, since the course's markers need that."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._thread = threading.get_ident()

    def draw(self, renderer: Any) -> None:
        if mpl.rcParams["axes.titlesize"] == "large":  # the default, which is too wide for us
            for title in (ax.title for ax in self.axes if ax.title.get_fontsize() == 12):
                title.set_fontsize(10.5)
        usual = mpl.rcParams["text.color"]
        if sum(to_rgb(usual)) > 1.5:
            for ax in [inner for outer in self.axes for inner in (outer, *outer.child_axes)]:
                ax.tick_params(which="both", colors=INK)
                ax.spines[:].set_color(INK)
                if same_color(ax.get_facecolor(), mpl.rcParams["axes.facecolor"]):
                    ax.set_facecolor("white")
                if (legend := ax.get_legend()) is not None:
                    legend.get_frame().set_facecolor("white")
            for text in self.findobj(Text):
                if same_color(text.get_color(), usual):
                    text.set_color(INK)
        super().draw(renderer)

    def savefig(self, *args: Any, **options: Any) -> None:
        options.setdefault("facecolor", "white")
        super().savefig(*args, **options)

    def _ipython_display_(self) -> None:
        if threading.get_ident() == self._thread:  # a slider's thread must leave it alone
            from .output import publish

            titles = [ax.get_title() or ax.get_ylabel() for ax in self.axes]
            publish(f"A figure: {'; '.join(titles)}", _render(self))
            if _drawing.figure is self:
                _drawing.figure, _drawing.shown = None, self


class _Shown(Figure):
    """Takes a shown figure's place in pyplot, so that ``plt.savefig`` still saves that figure."""

    def savefig(self, *args: Any, **options: Any) -> None:
        if self.axes or _drawing.shown is None:
            super().savefig(*args, **options)
        else:
            _drawing.shown.savefig(*args, **options)

    def _ipython_display_(self) -> None:
        if self.axes:  # pyplot has drawn on it, so it is now an ordinary figure
            self.__class__ = Figure  # type: ignore[assignment]
            display(self)


@contextmanager
def private_figures() -> Iterator[None]:
    """Keep the figures begun in here away from pyplot, and from any that were begun outside."""
    outside = _drawing.private, _drawing.figure, _drawing.shown, _drawing.others
    _drawing.private, _drawing.figure, _drawing.others = True, None, _numbers()
    try:
        yield
    finally:
        _drawing.private, _drawing.figure, _drawing.shown, _drawing.others = outside


def new_figure(width: float, height: float) -> Figure:
    """Start the figure that ``show`` or a slider will display."""
    options: dict[str, Any] = {"dpi": 100, "layout": "constrained", "facecolor": "white"}
    if _drawing.private:
        _drawing.figure = Sheet(figsize=(width, height), **options)
    else:
        import matplotlib.pyplot as plt

        if plt.get_fignums() and isinstance(plt.gcf(), _Shown) and not plt.gcf().axes:
            plt.close()
        _drawing.figure = plt.figure(figsize=(width, height), FigureClass=Sheet, **options)
    _drawing.others = _numbers()
    return _drawing.figure


def take_picture() -> Image.Image:
    """Finish the newest figure, whether ``new_figure`` or pyplot began it."""
    figure = _current()
    if figure is None:
        raise ValueError("Nothing was drawn. Begin with ax = viz.panels(), or return a film.")
    _drawing.figure, _drawing.shown = None, figure
    if getattr(figure, "canvas", None) is not None and figure.canvas.manager is not None:
        import matplotlib.pyplot as plt

        plt.close(figure)
        if not _drawing.private:
            plt.figure(FigureClass=_Shown)
    return _render(figure)


def save(path: str | os.PathLike[str]) -> None:
    """Save the figure that is being drawn, or else the last one shown, as .pdf, .png or .svg."""
    path, figure = Path(path).expanduser(), _current() or _drawing.shown
    if figure is None:
        raise ValueError("There is no figure to save. Begin one with viz.panels().")
    if path.suffix.lower() not in (".pdf", ".png", ".svg"):
        raise ValueError(f"The name {path.name!r} must end in .pdf, .png or .svg.")
    path.parent.mkdir(parents=True, exist_ok=True)
    with mpl.rc_context({"pdf.fonttype": 42}):  # many publishers refuse the default, Type 3
        figure.savefig(path, dpi=300)


def _numbers() -> tuple[int, ...]:
    plt = sys.modules.get("matplotlib.pyplot")
    return () if plt is None else tuple(plt.get_fignums())


def _current() -> Figure | None:
    numbers = _numbers()
    if _drawing.private:  # a running cell's figure is none of a slider's business
        numbers = tuple(number for number in numbers if number not in _drawing.others)
    if numbers:
        figure = sys.modules["matplotlib.pyplot"].gcf()
        if figure.axes and not (_drawing.private and isinstance(figure, Sheet)):
            return figure
    return _drawing.figure


def _what_sets_the_layout(figure: Figure) -> Any:
    """Return all that takes up room around a figure's axes, or None if that is not simple."""
    if figure.texts or any(
        ax.child_axes or ax.get_legend() or ax.name == "3d" for ax in figure.axes
    ):
        return None
    parts: list[Any] = [figure.bbox.bounds, mpl.rcParams["font.size"]]
    parts += [text.get_text() for legend in figure.legends for text in legend.get_texts()]
    for ax in figure.axes:
        parts += [ax.get_position(original=True).bounds, ax.get_box_aspect(), ax.get_aspect()]
        parts += [bool(ax.get_title()), ax.get_title().count("\n"), len(ax.texts)]
        for axis in (ax.xaxis, ax.yaxis):
            labels = axis.get_major_formatter().format_ticks(list(axis.get_majorticklocs()))
            parts += [axis.get_label_text(), max(map(len, labels), default=0)]
    return tuple(parts)


@lru_cache(maxsize=8)
def _canvas(size: Any, thread: int) -> FigureCanvasAgg:
    """A canvas remembers the formulas that it has typeset, so one is kept for each size."""
    return FigureCanvasAgg(Figure())


def _render(figure: Figure) -> Image.Image:
    own, canvas = figure.canvas, _canvas(figure.bbox.bounds, threading.get_ident())
    blank, canvas.figure = canvas.figure, figure
    figure.set_canvas(canvas)
    try:
        _draw(figure)
    finally:
        canvas.figure = blank
        figure.set_canvas(own)
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def _draw(figure: Figure) -> None:
    key = _what_sets_the_layout(figure) if _drawing.private and isinstance(figure, Sheet) else None
    if key in _layouts:  # working it out takes longer than drawing does
        figure.set_layout_engine("none")
        for ax, (place, title_height) in zip(figure.axes, _layouts[key], strict=True):
            ax.set_position(place)
            font, colour = ax.title.get_fontproperties(), ax.title.get_color()
            ax.set_title(ax.get_title(), loc="center", y=title_height, font=font, color=colour)
            _only_ticks_in_view(ax.xaxis)
            _only_ticks_in_view(ax.yaxis)
    figure.canvas.draw()
    if key is not None and key not in _layouts and len(_layouts) < 2000:
        _layouts[key] = [
            (ax.get_position(original=True), ax.title.get_position()[1]) for ax in figure.axes
        ]


def _only_ticks_in_view(axis: Axis) -> None:
    """A tick is slow to make, and matplotlib makes one beyond each end of an axis."""
    if type(axis.get_major_locator()) is AutoLocator:
        (low, high), places = sorted(axis.get_view_interval()), axis.get_majorticklocs()
        slack = 1e-10 * (high - low)
        axis.set_major_locator(
            FixedLocator([x for x in places if low - slack <= x <= high + slack])
        )
