"""The player, and the hunt by hand. The scripts in browser/ draw them, and need no kernel."""

import os
import re
import secrets
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure

from ..arrays import thinned
from .figures import (
    HeldLayout,
    finish_figure,
    newest_or_shown,
    private_figures,
    publish,
    remember,
    render,
    storing,
)
from .film import AnyFilm, for_script, packed
from .ground import as_objective, colours, grid, picture, sample
from .plots import panels
from .poster import poster
from .style import INK, ROLES

MOST_FRAMES = 60  # in a GIF
_FOLDER = Path(__file__).with_name("browser")
# Each imports only earlier ones.
_MODULES = ["scenes", "canvas", "stage", "tour", "sketch", "curve", "player", "hunt"]


def play(film: AnyFilm, alt: str) -> None:
    """Show a ``film`` in the player. ``alt`` describes it for a reader who cannot see it."""
    if not isinstance(film, AnyFilm):
        raise TypeError("play takes a film: viz.play(viz.film(f, result), 'what it shows').")
    page = "" if storing() else player_page(film, alt)
    publish(alt, render(poster(film)), page, film, player=True)
    remember(lambda: film)


def player_page(film: Any, alt: str, kind: str = "Player") -> str:
    """Return HTML that plays the film. Where scripts are stripped, its picture stays."""
    name = f"bwo-{secrets.token_hex(6)}"
    return (
        f'<div class="bwo-film {name}">{{picture}}<p>Run all cells to use this figure.</p></div>'
        f"<style>{style()}</style><script>(() => {{\n{script()}\n"
        f"const film = {film.to_json()};\n"
        f"mountWhenPresent({name!r}, (host) => new {kind}(host, {for_script(alt)}).load(film));\n"
        "})();</script>"
    )


@cache
def script(*more: str) -> str:
    """Return the player's modules, and any more, joined into one. That needs no bundler."""
    texts = [(_FOLDER / f"{name}.js").read_text("utf-8") for name in [*_MODULES, *more]]
    return re.sub(r"^import .*\n|^export (?!default)", "", "\n".join(texts), flags=re.MULTILINE)


@cache
def style() -> str:
    """Return the style sheet of the player and the sliders' screen."""
    return (_FOLDER / "player.css").read_text("utf-8")


def hunt(func: Callable[..., Any], alt: str, names: Sequence[str] = ("x₁", "x₂")) -> None:
    """Show a 2-D benchmark as a blank map. Each click evaluates it there, and is counted."""
    hidden = HiddenMap(func, names)
    still = hidden.still()
    page = "" if storing() else player_page(hidden, alt, "Hunt")
    publish(alt, render(still), page, hidden, hunt=True)
    remember(lambda: still)


class HiddenMap:
    """A function's values on a grid. The browser looks them up, and needs no kernel."""

    def __init__(self, func: Callable[..., Any], names: Sequence[str]) -> None:
        self.f, self.names = as_objective(func, None, True), list(map(str, names))
        self.values = sample(self.f, self.f.low, self.f.high, 200)

    def to_json(self) -> str:
        """Return everything that the browser needs. It is safe inside a <script>."""
        data = {
            "low": self.f.low.tolist(),
            "high": self.f.high.tolist(),
            "names": self.names,
            "roles": ROLES,
            "values": packed(self.values, "<f4"),
            "ground": picture(self.values),
        }
        return for_script(data)

    def still(self) -> Figure:
        """Draw the map as it is after a few measurements."""
        rows, columns = np.reshape(np.meshgrid([45, 100, 155], [20, 65, 110, 155]), (2, -1))
        x1, x2 = (x[rows, columns] for x in grid(self.f.low, self.f.high, len(self.values)))
        with private_figures():
            ax = panels(height=3.8)
            ax.scatter(x1, x2, 90, colours(self.values)[rows, columns] / 255, edgecolors=INK)
            for x, y, value in zip(x1, x2, self.values[rows, columns], strict=True):
                ax.annotate(f"{value:.4g}", (x, y), (7, 3), textcoords="offset points", size=8)
            ax.set(xlim=self.f.bounds[0], ylim=self.f.bounds[1], box_aspect=1, facecolor="#f3ead6")
            ax.set(xlabel=self.names[0], ylabel=self.names[1], title="After 12 evaluations")
            return finish_figure()


def save(path: str | os.PathLike[str]) -> None:
    """Save the figure that is being drawn, or else the last one that ``viz`` showed.

    The name ends in .pdf, .png or .svg. A figure that pyplot or pandas has shown cannot be saved.
    A figure with controls is saved at their current setting. A player is saved as its still
    picture, or with .gif as an animation of up to 60 generations, with no phases and no zoom.
    """
    path = Path(path).expanduser()
    kind = path.suffix.lower()
    if kind not in (".pdf", ".png", ".svg", ".gif"):
        raise ValueError(f"The name {path.name!r} must end in .pdf, .png or .svg, or .gif.")
    drawn = newest_or_shown()
    if drawn is None:
        raise ValueError("There is no figure to save. Begin one with viz.panels().")
    if kind == ".gif" and not isinstance(drawn, AnyFilm):
        raise ValueError("Only a film can be a GIF. Show one with viz.play, and then save it.")
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(drawn, AnyFilm) and kind == ".gif":
        _save_gif(drawn, path)
        return
    with mpl.rc_context({"pdf.fonttype": 42}):  # many publishers refuse the default, Type 3
        figure = poster(drawn) if isinstance(drawn, AnyFilm) else drawn
        figure.savefig(path, dpi=300)


def _save_gif(film: AnyFilm, path: Path) -> None:
    chosen = thinned(np.array(film.generations()), MOST_FRAMES)
    layout = HeldLayout()
    first, *rest = (layout.render(poster(film, generation)) for generation in chosen)
    milliseconds = [250] * len(rest) + [2000]
    first.save(path, "GIF", save_all=True, append_images=rest, duration=milliseconds, loop=0)
