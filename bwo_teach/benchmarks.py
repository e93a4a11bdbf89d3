"""The paper's 19 test functions, with shifted and rotated copies, and the BBOB suite.

Our copy of the paper lacks its Table 1. The paper's text names eight of the functions; the other
eleven, and all bounds, are inferred from its results. ``table()`` says which.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy import ndarray, pi
from numpy.random import Generator
from numpy.typing import ArrayLike

from .arguments import check_count, check_memory, check_name, check_rng

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Benchmark", "bbob", "get", "table"]

# Each formula takes an (n, D) array, and returns n values.


def _i(x: ndarray) -> ndarray:
    """Return the variables' numbers, counted from 1."""
    return np.arange(1, x.shape[1] + 1)


def sphere(x: ndarray) -> ndarray:
    return (x**2).sum(axis=1)


def powell_sum(x: ndarray) -> ndarray:
    return (np.abs(x) ** (_i(x) + 1)).sum(axis=1)


def rosenbrock(x: ndarray) -> ndarray:
    return (100 * (x[:, 1:] - x[:, :-1] ** 2) ** 2 + (x[:, :-1] - 1) ** 2).sum(axis=1)


def rosenbrock_one_term(x: ndarray) -> ndarray:
    """Keep only the last term of Rosenbrock's sum: a guess at what the paper's F3 computed."""
    return rosenbrock(x[:, -2:])


def hyper_ellipsoid(x: ndarray) -> ndarray:
    return (_i(x)[::-1] * x**2).sum(axis=1)  # the double sum counts variable j D - j + 1 times


def schwefel_2_22(x: ndarray) -> ndarray:
    return np.abs(x).sum(axis=1) + np.abs(x).prod(axis=1)


def sum_of_squares(x: ndarray) -> ndarray:
    return (_i(x) * x**2).sum(axis=1)


def dixon_price(x: ndarray) -> ndarray:
    return (x[:, 0] - 1) ** 2 + (_i(x)[1:] * (2 * x[:, 1:] ** 2 - x[:, :-1]) ** 2).sum(axis=1)


def schwefel_2_23(x: ndarray) -> ndarray:
    return ((x**2) ** 5).sum(axis=1)


def schwefel_2_26(x: ndarray) -> ndarray:
    # The formula falls below its minimum beyond ±500, where a shifted or rotated copy reaches.
    # There, the value at the bound plus the squared overshoot takes its place.
    inside = x.clip(-500, 500)
    waves = (inside * np.sin(np.sqrt(np.abs(inside)))).sum(axis=1)
    return 418.9829 * x.shape[1] - waves + sphere(x - inside)


def rastrigin(x: ndarray) -> ndarray:
    return 10 * x.shape[1] + (x**2 - 10 * np.cos(2 * pi * x)).sum(axis=1)


def salomon(x: ndarray) -> ndarray:
    r = np.sqrt(sphere(x))
    return 1 - np.cos(2 * pi * r) + 0.1 * r


def periodic(x: ndarray) -> ndarray:
    return 1 + sphere(np.sin(x)) - 0.1 * np.exp(-sphere(x))


def ackley(x: ndarray) -> ndarray:
    funnel = -20 * np.exp(-0.2 * np.sqrt((x**2).mean(axis=1)))
    return funnel - np.exp(np.cos(2 * pi * x).mean(axis=1)) + 20 + np.e


def xin_she_yang_1(x: ndarray, rng: np.random.Generator) -> ndarray:
    return (rng.random(x.shape) * np.abs(x) ** _i(x)).sum(axis=1)


def griewank(x: ndarray) -> ndarray:
    return sphere(x) / 4000 - np.cos(x / np.sqrt(_i(x))).prod(axis=1) + 1


def drop_wave(x: ndarray) -> ndarray:
    return -(1 + np.cos(12 * np.sqrt(sphere(x)))) / (0.5 * sphere(x) + 2)


def schaffer_2(x: ndarray) -> ndarray:
    return 0.5 + (np.sin(x[:, 0] ** 2 - x[:, 1] ** 2) ** 2 - 0.5) / (1 + 0.001 * sphere(x)) ** 2


def shubert(x: ndarray) -> ndarray:
    j = np.arange(1, 6)
    return (j * np.cos((j + 1) * x[:, :, None] + j)).sum(axis=2).prod(axis=1)


def cross_in_tray(x: ndarray) -> ndarray:
    ridge = np.sin(x).prod(axis=1) * np.exp(np.abs(100 - np.sqrt(sphere(x)) / pi))
    return -1e-4 * (np.abs(ridge) + 1) ** 0.1


class _Row(NamedTuple):
    title: str
    formula: Callable[..., ndarray]
    low: float
    high: float
    minimum: float | None = 0.0  # None: it depends on D
    argmin: Any = 0.0  # every coordinate, the whole point, or a function of i = 1...D


_ROWS = {
    "F1": _Row("Sphere", sphere, -5.12, 5.12),
    "F2": _Row("Powell sum", powell_sum, -1, 1),
    "F3": _Row("Rosenbrock", rosenbrock, -5, 10, argmin=1.0),
    "F4": _Row("Hyper-ellipsoid", hyper_ellipsoid, -65.536, 65.536),
    "F5": _Row("Schwefel 2.22", schwefel_2_22, -10, 10),
    "F6": _Row("Sum of squares", sum_of_squares, -10, 10),
    "F7": _Row("Dixon-Price", dixon_price, -10, 10, argmin=lambda i: 2 ** (2.0 ** (1 - i) - 1)),
    "F8": _Row("Schwefel 2.23", schwefel_2_23, -10, 10),
    "F9": _Row("Schwefel 2.26", schwefel_2_26, -500, 500, None, 420.96874636),
    "F10": _Row("Rastrigin", rastrigin, -5.12, 5.12),
    "F11": _Row("Salomon", salomon, -100, 100),
    "F12": _Row("Periodic", periodic, -10, 10, 0.9),
    "F13": _Row("Ackley", ackley, -32.768, 32.768),
    "F14": _Row("Xin-She Yang 1", xin_she_yang_1, -5, 5),
    "F15": _Row("Griewank", griewank, -600, 600),
    "F16": _Row("Drop-wave", drop_wave, -5.12, 5.12, -1.0),
    "F17": _Row("Schaffer 2", schaffer_2, -100, 100),
    "F18": _Row("Shubert", shubert, -10, 10, None, (-1.4251284283, -0.8003211005)),
    "F19": _Row("Cross-in-tray", cross_in_tray, -10, 10, None, 1.3494066172),
    "F3-one-term": _Row("Rosenbrock", rosenbrock_one_term, -5, 10, argmin=1.0),  # not in the paper
}
_NAMED_BY_PAPER = {"F1", "F3", "F7", "F12", "F13", "F15", "F17", "F19"}
_ONLY_2D = {"F16", "F17", "F18", "F19"}


@dataclass(frozen=True, eq=False)
class Benchmark:
    """A test function. Call it with one point, or with an (n, D) array of points.

    Attributes
    ----------
    id, name : str
        Such as "F10" and "rastrigin". A copy's id and name end in "shifted" or "rotated".
    dim : int
        The number of variables.
    bounds : list of (low, high)
        The search space.
    minimum : float
        The lowest value in the search space.
    argmin : ndarray
        The global optimum: a point with that value. F18 and F19 have several global optima.
    """

    id: str
    name: str
    dim: int
    bounds: list[tuple[float, float]] = field(repr=False)
    minimum: float
    argmin: ndarray = field(repr=False)
    _formula: Callable[..., ndarray] = field(repr=False)
    _home: ndarray | None = field(default=None, repr=False)  # a copy's argmin before it moved
    _turn: ndarray | None = field(default=None, repr=False)
    _watcher: Callable[[ndarray], None] | None = field(default=None, repr=False)

    def __call__(self, x: ArrayLike, rng: Generator | None = None) -> Any:
        """Return the value at ``x``. Only the noisy F14 uses ``rng``."""
        x = np.asarray(x, dtype=float)
        if x.ndim not in (1, 2) or x.shape[-1] != self.dim:
            fix = "For another number of variables, pass dim to benchmarks.get."
            if x.ndim > 2:
                fix = f"Give it one table at a time, or reshape the array to (-1, {self.dim})."
            raise ValueError(
                f"{self.name} takes shape ({self.dim},) or (n, {self.dim}), not {x.shape}. {fix}"
            )
        z = x.reshape(-1, self.dim)
        if self._home is not None:
            z = z - self.argmin
            z = (z if self._turn is None else z @ self._turn) + self._home
        noisy = self._formula is xin_she_yang_1
        values = self._formula(z, check_rng(rng)) if noisy else self._formula(z)
        if self._watcher is not None:
            self._watcher(values)
        return values if x.ndim == 2 else float(values[0])

    def watched(self, watcher: Callable[[ndarray], None]) -> "Benchmark":
        """Return a copy that calls ``watcher`` with the values of each batch that it evaluates."""
        return replace(self, _watcher=watcher)

    def shifted(
        self, offset: ArrayLike | None = None, *, rng: int | Generator | None = None
    ) -> "Benchmark":
        """Return a copy whose landscape is shifted, in the same search space.

        ``offset`` is one number for each variable, or one number for all. Without ``offset``, the
        global optimum moves to a random place in the middle 80% of each range.
        """
        low, high = np.transpose(self.bounds)
        if offset is None:
            argmin = low + (high - low) * check_rng(rng).uniform(0.1, 0.9, self.dim)
        elif np.shape(offset) in [(), (self.dim,)]:
            argmin = self.argmin + np.asarray(offset, dtype=float)
        else:
            raise ValueError(f"offset has shape {np.shape(offset)}. Give 1 or {self.dim} numbers.")
        if not ((low <= argmin) & (argmin <= high)).all():
            raise ValueError(
                f"offset moves the optimum to {argmin}, outside the bounds {self.bounds[0]}. "
                "Use a smaller offset, or one in the other direction."
            )
        return self._copy("shifted", argmin=argmin)

    def rotated(
        self,
        angle: float | None = None,
        *,
        rng: int | Generator | None = None,
        matrix: ArrayLike | None = None,
    ) -> "Benchmark":
        """Return a copy whose landscape is rotated about its global optimum.

        The rotation is random, unless you give an orthogonal ``matrix``, or for a 2-D function
        an ``angle`` in degrees.
        """
        if matrix is not None:
            turn = np.array(matrix, dtype=float)
            if turn.shape != (self.dim,) * 2 or not np.allclose(turn @ turn.T, np.eye(self.dim)):
                raise ValueError(f"matrix must be orthogonal, and {self.dim} by {self.dim}.")
        elif angle is None:
            check_memory(4 * self.dim**2, f"A rotation with dim={self.dim}", "Lower dim.")
            turn = np.eye(1) if self.dim == 1 else _random_rotation(self.dim, check_rng(rng))
        elif self.dim == 2 and np.isfinite(angle):
            cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
            turn = np.array([[cos, -sin], [sin, cos]])
        else:
            raise ValueError("angle must be finite, and needs dim=2. Otherwise use rotated(rng=1).")
        return self._copy("rotated", _turn=turn if self._turn is None else turn @ self._turn)

    def _copy(self, how: str, **changes: Any) -> "Benchmark":
        home = self.argmin if self._home is None else self._home
        return replace(
            self, id=f"{self.id} {how}", name=f"{self.name} {how}", _home=home, **changes
        )


def _random_rotation(dim: int, rng: Generator) -> ndarray:
    """Draw a rotation, each as likely as any other. SciPy's differs from version to version."""
    q, r = np.linalg.qr(rng.normal(size=(dim, dim)))
    q *= np.sign(np.diag(r))  # QR leaves each column's sign open
    q[0] *= np.linalg.slogdet(q)[0]  # turn a reflection into a rotation
    return q


def get(name: str, dim: int | None = None) -> Benchmark:
    """Return a test function by id ("F10") or name ("rastrigin"), in any letter case.

    ``dim`` is 10 unless given. F16 to F19 exist only with ``dim=2``.
    """
    ids = {_name(row): key for key, row in _ROWS.items()} | {key: key for key in _ROWS}
    tidy = re.sub(r"[\s_.]+", "-", name.strip()) if isinstance(name, str) else name
    key = ids[check_name("benchmark", tidy, ids)]
    row = _ROWS[key]
    if dim is None:
        dim = 2 if key in _ONLY_2D else 10
    dim = check_count("dim", dim, 2 if key.startswith("F3") else 1)
    check_memory(100 * dim, f"A population with dim={dim}", "Lower dim.")
    if key in _ONLY_2D and dim != 2:
        raise ValueError(f"{key} ({_name(row)}) has two variables. Use dim=2, not dim={dim}.")

    place = row.argmin(np.arange(1, dim + 1)) if callable(row.argmin) else row.argmin
    argmin = np.full(dim, place, dtype=float)
    minimum = float(row.formula(argmin[None])[0]) if row.minimum is None else row.minimum
    bounds = [(float(row.low), float(row.high))] * dim
    return Benchmark(key, _name(row), dim, bounds, minimum, argmin, row.formula)


def table() -> "pd.DataFrame":
    """Return our reconstruction of the paper's Table 1, indexed by id.

    ``inferred`` is True where the paper's text does not name the function.
    """
    import pandas as pd

    rows = {
        key: {
            "name": _name(row),
            "low": row.low,
            "high": row.high,
            "dims": (2,) if key in _ONLY_2D else (10, 20, 30),
            "inferred": key not in _NAMED_BY_PAPER,
        }
        for key, row in _ROWS.items()
        if key != "F3-one-term"
    }
    return pd.DataFrame.from_dict(rows, orient="index")


def _name(row: _Row) -> str:
    return row.formula.__name__.replace("_", "-")


def title_of(label: str) -> str:
    """Return the name in print for an id such as "F10 shifted" or "bbob-f8-i1", or else ""."""
    if bbob_id := re.match(r"bbob-f([1-9]|1\d|2[0-4])-i", label):
        return _problem(int(bbob_id[1]), 1, 2).meta_data.name
    row = _ROWS.get(label.partition(" ")[0])
    return row.title if row else ""


def titles_in(runs: "pd.DataFrame") -> dict[Any, str]:
    """Return the title of each problem in a table of runs, such as "F10 (Rastrigin)"."""
    titles = {}
    for (label, dim), part in runs.groupby(["problem", "dim"], sort=False, observed=True):
        names = {name for name in part.get("benchmark", []) if isinstance(name, str) and name}
        name = names.pop() if len(names) == 1 else ""
        titles[label, dim] = (
            str(label) if name.lower() in str(label).lower() else f"{label} ({name})"
        )
    return titles


def bbob(function: int, instance: int = 1, dim: int = 10) -> Benchmark:
    """Return one of the 24 functions of the BBOB suite, with its minimum, and bounds of -5 and 5.

    Each ``instance``, from 1 to 100,000, is the same function with its own shift and rotation, and
    its own minimum. ``dim`` is from 2 to 200. The id is such as "bbob-f8-i1".
    """
    function = _within_limits("function", function, 1, 24)
    instance = _within_limits("instance", instance, 1, 100_000)
    dim = _within_limits("dim", dim, 2, 200)
    problem, label = _problem(function, instance, dim), f"bbob-f{function}-i{instance}"
    name, best = f"{problem.meta_data.name} ({label})", problem.optimum
    formula = partial(_values, (function, instance, dim))
    return Benchmark(label, name, dim, [(-5.0, 5.0)] * dim, best.y, np.array(best.x), formula)


def _within_limits(name: str, value: Any, least: int, most: int) -> int:
    if (value := check_count(name, value, least)) > most:
        raise ValueError(f"BBOB's {name} must be from {least} to {most:,}, not {value}.")
    return value


def _values(key: tuple[int, ...], points: ndarray) -> ndarray:
    return np.array(_problem(*key)(points) if len(points) else [], dtype=float)


@lru_cache(maxsize=64)
def _problem(function: int, instance: int, dim: int) -> Any:
    """One of ioh's problems cannot be sent to a worker, so each process makes its own."""
    import ioh

    return ioh.get_problem(function, instance, dim, ioh.ProblemClass.BBOB)
