"""Checks on what a user passes in. Each error names the argument and says how to fix it."""

import inspect
import sys
import warnings
from collections.abc import Callable, ItemsView, Iterable, Mapping
from difflib import get_close_matches
from functools import partial
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy import ndarray

from .arrays import as_array, inside

__all__ = ["check_count", "check_name"]

MOST_BYTES = 2**30  # for one search: half of what Binder allows a session

_PAIRS = "Give one (low, high) pair for each variable, such as bounds=[(-5, 5), (0, 100)]."
_ZIP = "If you have arrays of lower and upper bounds, write bounds=list(zip(low, high))."


def check_count(name: str, value: Any, least: int) -> int:
    """Return ``value`` as an int. A float with an integer value, such as 1e5, is accepted."""
    whole = isinstance(value, Integral) or (isinstance(value, Real) and float(value).is_integer())
    if not whole or isinstance(value, bool):
        raise TypeError(f"{name} must be an integer of at least {least}, not {value!r}.")
    if int(value) < least:
        raise ValueError(f"{name} must be at least {least}, not {value}.")
    return int(value)


def check_rate(name: str, value: Any) -> float:
    """Return ``value`` as a float from 0 to 1."""
    if not isinstance(value, Real):
        raise TypeError(f"{name} must be a number from 0 to 1, not {value!r}.")
    if not 0 <= float(value) <= 1:
        raise ValueError(f"{name} must be from 0 to 1 (write 40% as 0.4), not {value}.")
    return float(value)


def check_rates(rates: Any) -> tuple[float, float]:
    """Return ``rates`` as a pair (Pc, Pm)."""
    try:
        pc, pm = rates
    except (TypeError, ValueError):
        raise TypeError(f"rates must be a pair (Pc, Pm) like (0.6, 0.4), not {rates!r}.") from None
    return check_rate("Pc in rates", pc), check_rate("Pm in rates", pm)


def check_axes(operator: str, meaning: str, axes: int, **arrays: Any) -> None:
    """Refuse an operator's argument that is not an array with so many axes."""
    for name, array in arrays.items():
        if getattr(array, "ndim", None) != axes:
            got = f"has shape {array.shape}" if hasattr(array, "shape") else "is not a NumPy array"
            raise ValueError(f"In op.{operator}, `{name}` {got}. It must be {meaning}.")


def check_name(what: str, name: Any, known: Iterable[str]) -> str:
    """Return the entry of ``known`` that is ``name``, in any letter case."""
    by_lower = {entry.lower(): entry for entry in known}
    choices = f"Choose from: {', '.join(by_lower.values())}."
    if not isinstance(name, str):
        raise TypeError(f"The {what} must be a name in quotes, not {name!r}. {choices}")
    key = name.strip().lower()
    if key in by_lower:
        return by_lower[key]
    close = " or ".join(repr(by_lower[match]) for match in get_close_matches(key, by_lower))
    guess = f"Did you mean {close}? " if close else ""
    raise ValueError(f"Unknown {what} {name!r}. {guess}{choices}")


def check_rng(rng: Any) -> np.random.Generator:
    """Return a generator from a seed, a generator or None."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be None, an integer of at least 0 or a NumPy Generator, not {rng!r}."
        ) from None


def check_memory(numbers: float, size: str, fix: str) -> None:
    """Refuse a job that would hold so many numbers, of 8 bytes each, that it passes the limit."""
    if 8 * numbers > MOST_BYTES:
        raise ValueError(
            f"{size} would need about {8 * numbers / 2**30:,.1f} GiB of memory, "
            f"and the limit is 1 GiB. {fix}"
        )


def check_bounds(bounds: Any) -> tuple[ndarray, ndarray]:
    """Return the arrays ``low`` and ``high`` from pairs or a ``scipy.optimize.Bounds``."""
    box = _read_pairs(bounds)
    low, high = box.T.copy()
    finite = (np.abs(box) < 1e300).all(axis=1)
    for bad, fix in [
        (~finite, "both bounds must be finite numbers, below 1e300."),
        (low > high, f"put the lower bound first. {_ZIP}"),
    ]:
        if bad.any():
            i = int(bad.argmax())
            raise ValueError(f"bounds[{i}] is ({low[i]:g}, {high[i]:g}): {fix}")
    if (low == high).all():
        raise ValueError(f"bounds allows only one point, so there is no search. {_PAIRS} {_ZIP}")
    if box.shape == (2, 2) and (box[0] < box[1]).all() and high[0] != low[1]:
        # Some libraries take (low, high) as two arrays, which in 2-D also looks like two pairs.
        match None if isinstance(bounds, ndarray) else bounds:  # NumPy 2.6's arrays match [a, b]
            case [ndarray(), ndarray()] | tuple([list(), list()]):
                raise ValueError(
                    f"bounds can be read in two ways. For one pair for each variable, write a "
                    f"list of tuples: bounds={list(map(tuple, box.tolist()))}. {_ZIP}"
                )
    return low, high


def _read_pairs(bounds: Any) -> ndarray:
    if bounds is None:
        raise TypeError(f"bounds is missing. {_PAIRS}")
    if isinstance(bounds, Mapping | ItemsView | set | frozenset):
        raise TypeError(
            f"bounds is a {type(bounds).__name__}, and must hold just the pairs, in the order of "
            f"the variables. For a dict of ranges, pass ranges.values(). {_PAIRS}"
        )
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    try:
        rows = bounds.to_numpy() if hasattr(bounds, "to_numpy") else bounds  # a table of pandas
        box = as_array(list(rows)).astype(float)
    except (TypeError, ValueError):
        raise ValueError(
            f"bounds has rows of unequal length, or holds something other than numbers. {_PAIRS}"
        ) from None
    if box.shape == (2,):
        pair = f"({box[0]:g}, {box[1]:g})"
        raise ValueError(f"bounds is a single pair. For dim variables, write [{pair}] * dim.")
    if box.shape[1:] != (2,) or len(box) == 0:
        raise ValueError(f"bounds has shape {box.shape}. {_PAIRS} {_ZIP}")
    return box


def check_integrality(integrality: Any, low: ndarray, high: ndarray) -> ndarray:
    """Return the numbers of the variables that must be integers."""
    flags = as_array(False if integrality is None else integrality)
    if flags.shape not in [(), low.shape] or not set(flags.flat) <= {False, True}:
        raise ValueError(
            f"integrality={integrality!r} cannot be used. Give a list of True and False, with an "
            f"entry for each of the {len(low)} variables, or just True for all."
        )
    (whole,) = np.broadcast_to(flags, low.shape).nonzero()
    for i in whole:
        if np.ceil(low[i]) > high[i]:
            raise ValueError(
                f"integrality asks for an integer in bounds[{i}], ({low[i]:g}, {high[i]:g}), "
                "and there is none. Widen that range."
            )
    return whole


def check_x0(x0: Any, low: ndarray, high: ndarray) -> ndarray:
    """Return the user's initial guess as one point in the search space."""
    point = np.atleast_1d(as_array(x0))
    if point.shape != low.shape or point.dtype.kind not in "fiub":
        raise ValueError(f"x0 is {x0!r}. Give a number for each of the {len(low)} variables.")
    return inside(
        point.astype(float), low, high, "x0 is out of bounds", "Move x0, or widen bounds."
    )


def accepts(function: Callable[..., Any], count: int, *names: str) -> bool:
    """Say whether a function can be called with ``count`` arguments, and these by name."""
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):  # a compiled function need not say what it takes
        return True
    try:
        signature.bind(*range(count), **dict.fromkeys(names))
    except TypeError:
        return False
    return True


def name_of(thing: Any) -> str:
    """Return the name by which the user knows a function or an object."""
    if isinstance(thing, partial):
        return name_of(thing.func)
    return str(getattr(thing, "__name__", type(thing).__name__)).strip("<>")


def warn(message: str) -> None:
    """Give a warning that points at the user's own line, not at one of ours."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("bwo_teach."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
