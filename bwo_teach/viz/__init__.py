"""Pictures, sliders and the search player. The algorithm needs none of this."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .film import animate, film
from .ground import terrain

if TYPE_CHECKING:
    from .controls import choice, explore, slider, switch
    from .curves import convergence, ecdf
    from .figures import show
    from .player import hunt, play, save
    from .plots import bands, box, landscape, legend, links, mark, panels, strips, surface, tour

__all__ = [
    "animate",
    "bands",
    "box",
    "choice",
    "convergence",
    "ecdf",
    "explore",
    "film",
    "hunt",
    "landscape",
    "legend",
    "links",
    "mark",
    "panels",
    "play",
    "save",
    "show",
    "slider",
    "strips",
    "surface",
    "switch",
    "terrain",
    "tour",
]


def __getattr__(name: str) -> Any:
    """Import what draws when it is first used, so that ``film`` runs on NumPy alone."""
    if name in __all__:
        for part in ("figures", "plots", "player", "curves", "controls"):
            if hasattr(module := import_module(f".{part}", __name__), name):
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
