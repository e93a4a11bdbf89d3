"""Ground: a 2-D function sampled on a grid and shaded, and real terrain as a function."""

import base64
import struct
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy import ndarray

from ..benchmarks import Benchmark
from ..problem import Objective, as_problem
from .style import GROUND

SHADES = 12
_ENDS = np.array([list(bytes.fromhex(colour[1:])) for colour in GROUND])
_COLOURS = np.column_stack(
    [np.interp(np.linspace(0, 2, 4 * SHADES - 3), [0, 1, 2], part) for part in _ENDS.T]
).astype(np.uint8)


def as_objective(func: Callable[..., Any], bounds: Any, vectorized: bool) -> Objective:
    """Wrap a function for drawing, or refuse it if it cannot be drawn as a map."""
    f = Objective(as_problem(func, bounds, vectorized), np.random.default_rng(0))
    if len(f.low) != 2:
        raise ValueError(f"A map needs two variables, and this has {len(f.low)}. Use dim=2.")
    if (f.high == f.low).any():
        raise ValueError("A map needs two variables that can move, and one is fixed by its bounds.")
    return f


def grid(low: ndarray, high: ndarray, size: int) -> Sequence[ndarray]:
    """Return x1 and x2 at the middle of each cell of a square grid, a row for each x2."""
    return np.meshgrid(*(low + (high - low) * (np.arange(size)[:, None] + 0.5) / size).T)


def sample(f: Objective, low: ndarray, high: ndarray, size: int) -> ndarray:
    """Return values on a grid, a row for each x2. A slow one-point function gets fewer."""
    size = size if f.vectorized else size // 4
    points = np.array(grid(low, high, size)).reshape(2, -1).T
    return f.evaluate(points).fitness.reshape(size, size)


def _levels(values: ndarray) -> ndarray:
    """Return the values at which the shade changes. They lie closest together at the low end."""
    some = values.ravel()[:: 1 + values.size // 12_000 * 2]
    finite = np.append(some[np.isfinite(some)], values.min() if np.isfinite(values.min()) else [])
    steps = np.unique(np.quantile(finite, np.linspace(0, 1, SHADES + 1) ** 2) if finite.size else 0)
    return steps if len(steps) > 1 else steps + np.array([0, 1 + abs(steps[0])])


def shade(values: ndarray) -> ndarray:
    """Return a number from 0 (lowest) to 1 (highest) for each value."""
    steps = _levels(values)
    bands = np.searchsorted(steps[1:-1], values) / max(1, len(steps) - 2)
    row = values[:: max(1, len(values) // 9)].clip(steps[0], steps[-1])
    turns = np.abs(np.diff(np.sign(np.diff(row)))).mean() / 2  # peaks and troughs per pixel
    if turns < 0.15:
        return bands
    # Ripples only a few pixels wide would beat against the bands and the screen's own pixels.
    smooth = np.interp(values, steps, np.linspace(0, 1, len(steps))).astype(np.float32)
    for _ in range(6):  # three times down the columns, and three along the rows
        padded = np.vstack([smooth[:1], smooth, smooth[-1:]])
        smooth = ((padded[:-2] + smooth + padded[2:]) / 3).T
    return smooth


def colours(values: ndarray) -> ndarray:
    """Return the shade of each value as red, green and blue."""
    return _COLOURS.take(_entries(values), axis=0)


def _entries(values: ndarray) -> ndarray:
    return (shade(values) * (len(_COLOURS) - 1)).round().astype(np.uint8)


def picture(values: ndarray) -> str:
    """Return the shaded values as the address of an image, with the highest x2 at the top."""
    rows = np.pad(_entries(values)[::-1], [(0, 0), (1, 0)])  # in a PNG, each row begins with a 0
    chunks = [  # written out, since a film must need only NumPy
        b"IHDR" + struct.pack(">IIBBBBB", values.shape[1], len(values), 8, 3, 0, 0, 0),
        b"PLTE" + _COLOURS.tobytes(),
        b"IDAT" + zlib.compress(rows.tobytes(), 3),
        b"IEND",
    ]
    png = b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


_SIDE = 30.0  # km: the grid is about this long in both directions


def terrain() -> Benchmark:
    """Return minus the height in metres, at (km east, km north): the optimum is the summit.

    The heights are the Jacksboro fault elevation grid (Tennessee), interpolated linearly.
    """
    with np.load(Path(__file__).parents[1] / "data" / "terrain.npz") as data:
        depth = -data["elevation"][::-1].T.astype(float)  # indexed by [east, north]
    last = np.array(depth.shape) - 1
    cells_per_km = last / _SIDE

    def formula(points: ndarray) -> ndarray:
        cells = (points * cells_per_km).clip(0, last)
        corner = cells.astype(int).clip(0, last - 1)
        (i, j), (u, v) = corner.T, (1 - (cells - corner)).T
        west = depth[i, j] * u * v + depth[i, j + 1] * u * (1 - v)
        return west + depth[i + 1, j] * (1 - u) * v + depth[i + 1, j + 1] * (1 - u) * (1 - v)

    summit = np.array(np.unravel_index(depth.argmin(), depth.shape)) / cells_per_km
    return Benchmark("terrain", "terrain", 2, [(0, _SIDE)] * 2, depth.min(), summit, formula)
