"""Small operations on arrays that NumPy lacks."""

from typing import Any

import numpy as np
from numpy import ndarray
from numpy.typing import ArrayLike


def as_array(given: Any) -> ndarray:
    """Like ``np.asarray``, but a masked entry becomes NaN, and not the number under the mask."""
    if type(given) is ndarray:
        return given
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        return np.where(given.mask, np.nan, given.data)
    if isinstance(given, list | tuple):
        nested = np.ma.MaskedArray | list | tuple
        given = [as_array(item) if isinstance(item, nested) else item for item in given]
    return np.asarray(given)


def inside(points: ndarray, low: ndarray, high: ndarray, fault: str, fix: str) -> ndarray:
    """Return a copy of the points, or refuse them if one is out by more than rounding error."""
    clipped = points.clip(low, high)
    if not np.count_nonzero(clipped != points):  # the usual case, and the quickest test for it
        return clipped
    slack = 1e-12 * np.maximum(np.abs(low), np.abs(high))
    within = (points >= low - slack) & (points <= high + slack)
    if not within.all():
        where = tuple(np.argwhere(~within)[0])
        i, value = where[-1], points[where]
        fix = "Look for a 0/0, or for a sum with infinity." if np.isnan(value) else fix
        raise ValueError(
            f"{fault}: variable {i} is {value:g}, outside ({low[i]:g}, {high[i]:g}). {fix}"
        )
    return clipped


def read_only(array: ndarray) -> ndarray:
    """Return a copy that raises an error if it is written to."""
    copy = array.copy()
    copy.flags.writeable = False
    return copy


def quantiles(values: ArrayLike, fractions: list[float]) -> ndarray:
    """Return what ``np.quantile`` does down the first axis, even where values are infinite.

    NaN ranks last, as infinity, just as it does in a search.
    """
    ranked = np.sort(np.fmin(np.asarray(values, dtype=float), np.inf), axis=0)
    places = np.multiply(fractions, len(ranked) - 1)
    below = ranked[np.floor(places).astype(int)]
    above = ranked[np.ceil(places).astype(int)]
    weight = (places % 1).reshape(-1, *[1] * (ranked.ndim - 1))
    with np.errstate(invalid="ignore"):
        return np.where(below == above, below, (1 - weight) * below + weight * above)


def thinned(rows: ndarray, most: int) -> ndarray:
    """Return at most so many of the rows, evenly spaced, with the first and the last."""
    places = np.linspace(0, len(rows) - 1, min(len(rows), most))
    return rows[places.round().astype(int)]


class Columns(dict[str, ndarray]):
    """A table where there is no pandas, as in the site's pages: an array for each column."""


def as_table(columns: dict[str, Any], index: list[str] | None = None) -> Any:
    """Return a pandas table, or ``Columns`` if pandas is not installed."""
    try:
        import pandas as pd
    except ImportError:
        return Columns({name: np.asarray(values) for name, values in columns.items()})
    table = pd.DataFrame(columns, copy=False)
    return table.set_index(index) if index else table
