"""A figure's life: starting it, finding it again, and showing it as a PNG with its alt text."""

import base64
import html
import io
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython import get_ipython
from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import same_color, to_rgb
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.transforms import Bbox
from PIL import Image, ImageColor

from .film import AnyFilm
from .style import COLOURS, INK

# Every figure carries this style sheet, which hides it until the prediction above it is made.
PREDICTIONS = (Path(__file__).parent / "browser" / "prediction.css").read_text("utf-8")

# Each is given the film or the explorer that is shown, and returns more metadata for its output.
describers: list[Callable[[Any], dict[str, Any]]] = []


class _Drawing(threading.local):
    """What ``show`` and ``save`` must know to find a figure, kept for each thread.

    JupyterLab can run a slider's callback in another thread, while a cell is drawing. So a slider
    draws in private: its figures stay out of pyplot's list, which all threads share.
    """

    begun: Figure | None = None  # by new_figure, and not yet shown
    get_shown: Callable[[], Figure | AnyFilm] | None = None  # returns what was shown last
    left_open: Figure | None = None  # a figure that was begun before that, and never shown
    private = False
    not_ours: tuple[int, ...] = ()  # in private: the numbers that pyplot's list held already


_drawing = _Drawing()


class CourseFigure(Figure):
    """A figure that is dark on white under any style, and has alt text even without ``show``."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._thread = threading.get_ident()

    def draw(self, renderer: Any) -> None:
        _ink_on_white(self)
        super().draw(renderer)

    def savefig(self, *args: Any, **options: Any) -> None:
        options.setdefault("facecolor", "white")
        super().savefig(*args, **options)

    def _ipython_display_(self) -> None:
        if threading.get_ident() == self._thread:  # a slider's thread must leave it alone
            titles = [ax.get_title() or ax.get_ylabel() for ax in self.axes]
            publish(f"A figure: {'; '.join(titles)}", render(self))
            if _drawing.begun is self:
                _drawing.begun = None
            remember(lambda: self)


def new_figure(width: float, height: float) -> Figure:
    """Start the figure that ``show`` or a slider will display."""
    make = CourseFigure if _drawing.private else partial(plt.figure, FigureClass=CourseFigure)
    _drawing.begun = make(figsize=(width, height), dpi=100, layout="constrained", facecolor="white")
    return _drawing.begun


@contextmanager
def private_figures() -> Iterator[None]:
    """Keep the figures begun in here away from pyplot, and from any that were begun outside."""
    outside = _drawing.private, _drawing.begun, _drawing.not_ours
    _drawing.private = True
    _drawing.begun = None
    _drawing.not_ours = tuple(plt.get_fignums())
    try:
        yield
    finally:
        _drawing.private, _drawing.begun, _drawing.not_ours = outside


def finish_figure() -> Figure:
    """Close and return the newest figure, whether ``new_figure`` or pyplot began it."""
    figure = _newest()
    _drawing.begun = None
    if figure is None:
        raise ValueError("Nothing was drawn. Begin with ax = viz.panels(), or return a film.")
    plt.close(figure)
    return figure


def remember(shown: Callable[[], Figure | AnyFilm]) -> None:
    """Tell ``save`` how to get what has just been displayed."""
    _drawing.get_shown = shown
    if not plt.fignum_exists(getattr(_drawing.begun, "number", -1)):
        _drawing.begun = None  # it has been closed, so what is shown now is newer
    _drawing.left_open = _newest()


def show(alt: str) -> None:
    """Display the figure just drawn. ``alt`` describes it for a reader who cannot see it.

    Like ``plt.show``, it closes the figure. To save it afterwards, use ``save``.
    """
    figure = finish_figure()
    publish(alt, render(figure))
    remember(lambda: figure)


def newest_or_shown() -> Figure | AnyFilm | None:
    """Return the figure that was begun last, or the figure or film shown since then."""
    figure = _newest()
    if _drawing.get_shown and figure in (None, _drawing.left_open):
        return _drawing.get_shown()
    return figure


def _newest() -> Figure | None:
    """Return pyplot's current figure if this thread drew in it, and otherwise the one begun."""
    if set(plt.get_fignums()).difference(_drawing.not_ours):
        figure = plt.gcf()
        # In private, new_figure adds nothing to pyplot's list, so another thread began this one.
        of_a_running_cell = _drawing.private and isinstance(figure, CourseFigure)
        if figure.axes and not of_a_running_cell:
            return figure
    return _drawing.begun


def _ink_on_white(figure: Figure) -> None:
    """Under a dark style, turn the figure dark on white, since the course's markers need that."""
    usual = mpl.rcParams["text.color"]
    if sum(to_rgb(usual)) <= 1.5:
        return
    for ax in [inner for outer in figure.axes for inner in (outer, *outer.child_axes)]:
        ax.tick_params(which="both", colors=INK)
        ax.spines[:].set_color(INK)
        if same_color(ax.get_facecolor(), mpl.rcParams["axes.facecolor"]):
            ax.set_facecolor("white")
        if (legend := ax.get_legend()) is not None:
            legend.get_frame().set_facecolor("white")
    for text in figure.findobj(Text):
        if same_color(text.get_color(), usual):
            text.set_color(INK)


def render(figure: Figure, canvas: FigureCanvasAgg | None = None) -> Image.Image:
    """Return a figure's pixels. A canvas that is used again remembers the formulas it typeset."""
    own, canvas = figure.canvas, canvas or FigureCanvasAgg(Figure())
    canvas.figure = figure
    figure.set_canvas(canvas)
    try:
        canvas.draw()
    finally:
        figure.set_canvas(own)
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def publish(
    alt: str, picture: Image.Image, page: str = "{picture}", source: Any = None, **about: Any
) -> None:
    """Display a picture, inside the HTML ``page`` wherever that can be shown."""
    png = base64.b64encode(small_png(picture)).decode()
    data = {"image/png": png, "text/plain": f"[Figure: {alt}]"}
    if not storing():  # JupyterLab passes alt text to a screen reader only from HTML
        image = f'<img alt="{html.escape(alt)}" src="data:image/png;base64,{png}">'
        data["text/html"] = page.replace("{picture}", image, 1) + f"<style>{PREDICTIONS}</style>"
    if source is not None:
        for describe in describers:
            about |= describe(source)
    if get_ipython() is None:  # in a script, display would print all of the above
        print(data["text/plain"])
        return
    display(data, metadata={"image/png": {"alt": alt}, **about}, raw=True)


def storing() -> bool:
    """Say whether outputs are being made for readers without a kernel, by tools/refresh.py."""
    return "BWO_TEACH_STORE" in os.environ


def quick_png(picture: Image.Image) -> bytes:
    """Return a PNG for a slider's answer, where time matters more than size."""
    file = io.BytesIO()
    picture.save(file, "PNG", compress_level=1)
    return file.getvalue()


def small_png(picture: Image.Image) -> bytes:
    """Return a PNG in at most 256 colours. Pillow alone would tint the flat ones."""
    from scipy.spatial import KDTree

    pixels = np.asarray(picture)
    # Number the picture's colours, choose a palette, and give each colour its nearest entry.
    codes, found = pd.factorize((pixels @ np.array([65536, 256, 1], dtype=np.int32)).ravel())
    colours = (found[:, None] >> [16, 8, 0] & 255).astype(np.uint8)
    commonest = colours[np.argsort(-np.bincount(codes), kind="stable")[:92]]
    ours = np.array([ImageColor.getrgb(colour) for colour in COLOURS])
    others = Image.fromarray(colours[None]).quantize(155).getpalette() or []
    palette = np.resize(np.vstack([ours, commonest, np.reshape(others, (-1, 3))]), (256, 3))
    nearest = KDTree(palette).query(colours)[1].astype(np.uint8)
    image = Image.fromarray(nearest[codes].reshape(pixels.shape[:-1]))
    image.putpalette(palette.astype(np.uint8).tobytes())
    file = io.BytesIO()
    image.save(file, "PNG")
    return file.getvalue()


class HeldLayout:
    """The layout of a slider's first figure. A later figure that does not fit gets its own.

    That holds the axes still, and it is quicker: working out a layout takes longer than drawing.
    """

    def __init__(self) -> None:
        self._canvas = FigureCanvasAgg(Figure())
        self._places: list[Bbox] | None = None

    def render(self, figure: Figure) -> Image.Image:
        """Return the figure's pixels."""
        engine = figure.get_layout_engine()
        if isinstance(engine, ConstrainedLayoutEngine):
            if self._places is None:
                ConstrainedLayoutEngine(w_pad=0.11, h_pad=0.07).execute(figure)
                self._places = [ax.get_position(original=True) for ax in figure.axes]
            if len(self._places) == len(figure.axes):
                figure.set_layout_engine("none")
                for ax, place in zip(figure.axes, self._places, strict=True):
                    ax.set_position(place)
                    ax.set_in_layout(True)
                picture = render(figure, self._canvas)
                if self._fits(figure):
                    return picture
                figure.set_layout_engine(engine)
            for ax in figure.axes:
                ax.title.set_wrap(True)
        return render(figure, self._canvas)

    def _fits(self, figure: Figure) -> bool:
        """Say whether the panels, with their labels, are in the figure and clear of each other."""
        renderer = self._canvas.get_renderer()
        parts = [_room(ax, renderer) for ax in figure.axes]
        parts += [part.get_window_extent(renderer) for part in [*figure.legends, *figure.texts]]
        inside = all(figure.bbox.contains(*corner) for box in parts for corner in box.corners())
        return inside and not any(a.overlaps(b) for a, b in combinations(parts, 2))


def _room(ax: Any, renderer: Any) -> Bbox:
    """Return the room that drawn axes take up. A label, even if empty, is beyond the ticks."""
    title = ax.title if ax.get_title() else None
    labels = [title, *ax.texts, ax.get_legend()]
    if ax.axison:
        labels += [ax.xaxis.label, ax.yaxis.label]
    boxes = [part.get_window_extent(renderer) for part in labels if part is not None]
    return Bbox.union([ax.bbox, *boxes, *(_room(inner, renderer) for inner in ax.child_axes)])
