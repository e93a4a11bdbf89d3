"""Pictures, sliders and the search player. The algorithm needs none of this."""

from .controls import choice, explore, slider, switch
from .convergence import convergence
from .figures import save
from .film import film
from .output import show
from .player import play
from .plots import bands, box, fog, landscape, legend, links, mark, panels, strips, surface
from .terrain import terrain

__all__ = [
    "bands",
    "box",
    "choice",
    "convergence",
    "explore",
    "film",
    "fog",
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
]
