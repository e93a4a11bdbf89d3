"""The paper's Table 3: as printed, as we stored our runs of it, and run again.

data/README.md gives the credit.
"""

import json
import math
import platform
import time
from contextlib import suppress
from decimal import Decimal
from importlib.metadata import version
from pathlib import Path
from typing import Any

import pandas as pd

from . import __version__, benchmarks
from .arguments import check_name
from .experiments import compare, load_runs
from .experiments.workers import in_parallel
from .files import write_whole
from .optimize import minimize

__all__ = ["impossible", "limits", "printed", "stored_curves", "stored_runs"]

READINGS = {
    "text": ["bwo", "abwo", "mbwo", "ga", "bbo", "iwo"],
    "program": ["bwo-matlab", "abwo-matlab", "mbwo-matlab"],
}
FIGURES = {4: ("F13", 10), 5: ("F3", 20), 6: ("F15", 30), 7: ("F19", 2)}
SEED = 2022  # the paper's year
_CURVE = ["problem", "dim", "method"]
_DATA = Path(__file__).parent / "data"
_STATISTICS = ["best", "mean", "median", "std"]


def printed() -> pd.DataFrame:
    """Return Table 3, indexed by problem, dim and method.

    ``best``, ``mean``, ``median`` and ``std`` are text, exactly as printed. ``impossible`` says
    why no 20 numbers could have those four statistics, and is empty if we see no reason.
    """
    table = pd.read_csv(_DATA / "printed.csv", dtype=dict.fromkeys(_STATISTICS, str))
    table["problem"], table["method"] = table["function"], table["algorithm"].str.lower()
    table = table.set_index(["problem", "dim", "method"])[_STATISTICS]
    return table.assign(impossible=[impossible(*row) for row in table.to_numpy()])


def stored_runs(*, equal_evaluations: bool = False, reading: str = "text") -> pd.DataFrame:
    """Return our run of the whole experiment, in the form that ``compare`` returns.

    Each run had the paper's 500 generations, or with ``equal_evaluations``, 100,000 evaluations.
    ``reading="text"`` gives the paper's six methods, and ``"program"`` the three "-matlab" ones.
    """
    return load_runs(
        _folder("equal_evaluations" if equal_evaluations else "table3", reading) / "runs.csv"
    )


def stored_curves(*, reading: str = "text") -> pd.DataFrame:
    """Return the quartiles of those runs' error at each generation, for Figures 4 to 7."""
    return pd.read_csv(_folder("table3", reading) / "curves.csv")


def _folder(name: str, reading: str) -> Path:
    is_text = check_name("reading", reading, ["text", "program"]) == "text"
    return _DATA / (name if is_text else f"{name}_program")


def limits(text: str) -> tuple[float, float]:
    """Return the lowest and the highest value that a printed number can stand for.

    The margin is one unit of the last digit in each direction, because the paper sometimes
    truncates and sometimes rounds. The paper prints any value below 10E-50 as 0.
    """
    value = Decimal(text)
    unit = Decimal(1).scaleb(int(value.as_tuple().exponent)) if value else Decimal("10E-50")
    return float(value - unit), float(value + unit)


def impossible(best: str, mean: str, median: str, std: str, n: int = 20) -> str:
    """Say why no ``n`` numbers have these printed statistics, or return "" if we see no reason.

    Each number may be anywhere within its ``limits``. The variance may divide by n or by n - 1.
    """
    (b0, b1), (a0, a1), (m0, m1), (s0, s1) = map(limits, (best, mean, median, std))
    below = (n - 1) // 2  # how many numbers can lie below the middle
    rules = {
        "mean below best": a1 < b0,
        "median below best": m1 < b0,
        "mean too low for median": a1 < (below * b0 + (n - below) * m0) / n,
        "std too large": s0 > (a1 - b0) * math.sqrt(n),  # reached when all but one are the best
        "std too small": s1 < max((a0 - b1) / math.sqrt(n - 1), a0 - m1, m0 - a1),
    }
    return next((reason for reason, broken in rules.items() if broken), "")


def rerun(
    folder: Path,
    runs: int,
    max_iter: int,
    max_evals: int | None,
    n_jobs: int,
    only: list[str] | None,
    reading: str,
) -> None:
    """Write runs.csv, curves.csv and provenance.json. A second call resumes or adds to them.

    ``max_evals`` replaces the paper's equal generations by equal evaluations, with no curves.
    """
    began = time.monotonic()
    dims: dict[Any, Any] = benchmarks.table()["dims"].to_dict() | {"F3-one-term": (10, 20, 30)}
    ids = dict.fromkeys(dims if only is None else [benchmarks.get(name).id for name in only])
    problems = [benchmarks.get(name, dim) for name in ids for dim in dims[name]]
    path = folder / "runs.csv"
    earlier = load_runs(path) if path.is_file() else pd.DataFrame(columns=_CURVE)
    results = compare(
        READINGS[reading],
        problems,
        runs=runs,
        max_iter=max_iter if max_evals is None else None,
        max_evals=max_evals,
        rng=SEED,
        n_jobs=n_jobs,
        path=path,
    )

    drawn = results[pd.MultiIndex.from_frame(results[["problem", "dim"]]).isin(FIGURES.values())]
    curves = [_curves(drawn, max_iter, n_jobs)] if len(drawn) > 0 and max_evals is None else []
    _save_curves(folder / "curves.csv", curves, earlier)

    limit = f"--max-iter {max_iter}" if max_evals is None else f"--max-evals {max_evals}"
    command = f"bwo-teach table3 --runs {runs} {limit} --jobs {n_jobs}"
    if reading != "text":
        command += f" --reading {reading}"
    if only is not None:
        command += f" --only {' '.join(ids)}"
    provenance: dict[str, Any] = {
        "command": command,
        "seed": SEED,
        "runs": len(results),
        "minutes": None if len(earlier) > 0 else round((time.monotonic() - began) / 60, 1),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "bwo-teach": __version__,
        **{name: version(name) for name in ("numpy", "pandas", "joblib")},
    }
    record = folder / "provenance.json"
    if len(earlier) > 0 and record.is_file():
        with suppress(ValueError):  # it was edited, or cut short
            last = json.loads(record.read_bytes())
            calls = [*last.pop("earlier", []), last]
            provenance["earlier"] = [call for call in calls if call.get("command") != command]
    record.write_text(json.dumps(provenance, indent=2) + "\n", "utf-8")


def _save_curves(path: Path, curves: list[pd.DataFrame], earlier_runs: pd.DataFrame) -> None:
    """Write new curves, and keep the old ones whose runs are still in runs.csv."""
    if path.is_file():
        old = pd.read_csv(path)
        if not set(_CURVE) <= set(old):
            raise ValueError(f"{path} lacks the columns {_CURVE}. Move it away, and run again.")
        curves = [old.merge(earlier_runs[_CURVE].drop_duplicates()), *curves]
    if curves:
        table = pd.concat(curves).drop_duplicates([*_CURVE, "generation"], keep="last")
        text = table.to_csv(index=False, float_format="%.4g", lineterminator="\n")
        write_whole(path, text.encode())


def _curves(results: pd.DataFrame, max_iter: int, n_jobs: int) -> pd.DataFrame:
    """Replay these runs, and return the quartiles of their error at each generation."""
    runs = results[[*_CURVE, "seed"]].reset_index().assign(max_iter=max_iter)
    errors = pd.concat(in_parallel(_errors, runs.to_dict("records"), n_jobs))
    errors = errors.sort_values("index", kind="stable")  # workers finish in any order
    groups = errors.groupby([*_CURVE, "generation"], sort=False)["error"]
    fractions = {"lower": 0.25, "median": 0.5, "upper": 0.75}
    return pd.DataFrame({name: groups.quantile(q) for name, q in fractions.items()}).reset_index()


def _errors(run: dict[str, Any]) -> pd.DataFrame:
    f = benchmarks.get(run["problem"], run["dim"])
    history = minimize(f, method=run["method"], max_iter=run["max_iter"], rng=run["seed"]).history
    return history[["generation"]].assign(error=history["best"] - f.minimum, **run)
