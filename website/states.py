"""A figure at a few dozen settings of its controls, computed ahead for the site.

This runs in a lesson's own kernel. ``build.py`` calls ``record_into`` before each figure.
"""

import base64
import gzip
import hashlib
import io
import math
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import ipywidgets as w
import numpy as np
from PIL import Image

from bwo_teach.viz import figures

MOST_STATES = 42


def settings_of(control: Any) -> list[Any]:
    """Return every value that a control can take."""
    if isinstance(control, w.Dropdown):
        return [value for _, value in control.options]
    if isinstance(control, w.Checkbox):
        return [False, True]
    steps = math.floor((control.max - control.min) / control.step + 1e-9)
    return [round(control.min + i * control.step, 10) for i in range(steps + 1)]


def record_into(folder: str, live: bool) -> None:
    """From now on, write the states of each player and each figure with controls to a folder.

    With ``live``, a film is made in the page at any setting, so only its first is written.
    """
    figures.describers[:] = [partial(_record, Path(folder), live)]


def _record(folder: Path, live: bool, shown: Any) -> dict[str, Any]:
    controls, files = getattr(shown, "controls", {}), []
    live = live and bool(shown.screen.film if controls else True)
    offered = {name: settings_of(c) for name, c in controls.items()} if live else _offered(controls)
    for values in [[c.value for c in controls.values()]] if live else product(*offered.values()):
        setting = dict(zip(offered, values, strict=True))
        drawn: Any = shown.drawn_with(**setting) if hasattr(shown, "controls") else shown
        is_film = hasattr(drawn, "to_json")
        data = _as_script(drawn) if is_film else _as_webp(drawn)
        files.append(hashlib.sha256(data).hexdigest()[:16] + (".js" if is_film else ".webp"))
        (folder / files[-1]).write_bytes(data)
    described = [
        {
            "label": control.description,
            "kind": {w.Dropdown: "choice", w.Checkbox: "switch"}.get(type(control), "slider"),
            "values": [f"{v:g}" if isinstance(v, float) else str(v) for v in offered[name]],
            "first": offered[name].index(control.value),
        }
        for name, control in controls.items()
    ]
    return {"states": {"controls": described, "files": files, "live": live}}


def _as_webp(picture: Image.Image) -> bytes:
    """The same pixels as a lesson's stored PNG, in about a fifth less room."""
    few_colours = Image.open(io.BytesIO(figures.small_png(picture)))
    few_colours.save(file := io.BytesIO(), "WEBP", lossless=True, method=1, quality=25)
    return file.getvalue()


def _as_script(film: Any) -> bytes:
    packed = gzip.compress(film.to_json().encode(), compresslevel=6, mtime=0)
    return b'bwoFilmArrived("%s");' % base64.b64encode(packed)


def _offered(controls: dict[str, Any]) -> dict[str, list[Any]]:
    """Share the states among the controls. Each keeps its opening value, and then gets its ends.

    A lesson may name any entry of a list, so lists are served first, the longest before the others.
    """
    every = {name: settings_of(control) for name, control in controls.items()}
    counts = dict.fromkeys(controls, 1)
    lists = [name for name, control in controls.items() if isinstance(control, w.Dropdown)]
    for name in sorted(lists, key=lambda name: -len(every[name])):
        counts[name] = min(len(every[name]), MOST_STATES // math.prod(counts.values()))
    for _ in range(MOST_STATES):
        for name, count in counts.items():
            if (
                count < len(every[name])
                and math.prod(counts.values()) // count * (count + 1) <= MOST_STATES
            ):
                counts[name] += 1
    offered = {}
    for name, values in every.items():
        spread = np.linspace(0, len(values) - 1, counts[name]).round().astype(int)
        chosen, opening = [values[i] for i in spread], controls[name].value
        if opening not in chosen:
            place = (
                np.searchsorted(values, opening) if opening not in values else values.index(opening)
            )
            inner = slice(1, -1) if len(spread) > 2 else slice(None)
            chosen[np.abs(spread[inner] - place).argmin() + (inner.start or 0)] = opening
        offered[name] = chosen
    return offered
