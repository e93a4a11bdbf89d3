"""Whether the runs in a file still belong to the methods and problems that now bear their labels.

Code is not compared, because no reading of it sees everything that it depends on. Behaviour is.
"""

import hashlib
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray

from ..engine.argument_checks import warn
from ..engine.budget import Budget
from ..engine.interface import BoxedFunction
from .entries import Problem
from .probes import STANDARD_BOX, STANDARD_SIZE, agree, fixed_points, tiny_search, values_at
from .rows import Row, pack, unpack
from .store import EXPERIMENT, RunFile

Place = tuple[str, int]  # a problem's label and dimension


class Evidence:
    """How this call's methods and problems behave. Each is probed once, when first asked about."""

    def __init__(
        self, methods: dict[str, Any], problems: dict[Place, Problem], options: dict[str, Any]
    ) -> None:
        self.methods, self.problems, self.vectorized = methods, problems, options["vectorized"]
        self._size = options["population_size"], Budget(options["max_iter"], options["max_evals"])
        self._known: dict[Any, ndarray] = {}
        self._settings: dict[Any, dict[str, str]] = {}

    def settings(self, label: str, place: Place) -> dict[str, str]:
        """Return what a row stores about its method and its problem."""
        box = self.problems[place].bounds
        if (label, place) not in self._settings:
            self._settings[label, place] = {
                "box": _code(box),
                "method": pack([self.search(label, STANDARD_BOX), self.search(label, box)]),
                "problem": pack(self.values(place)),
            }
        return self._settings[label, place]

    def values(self, place: Place) -> ndarray:
        """Return a problem's values at the fixed points, and then its known minimum."""
        if place not in self._known:
            problem = self.problems[place]
            self._known[place] = np.append(
                self.evaluate(place, fixed_points(problem.bounds)), problem.minimum
            )
        return self._known[place]

    def evaluate(self, place: Place, points: ndarray, seed: int = 0) -> ndarray:
        """Return a problem's values at any points."""
        try:
            return values_at(self.problems[place], points, self.vectorized, seed)
        except Exception as error:
            error.add_note(f"This came from the problem {place[0]!r}, at a point in its bounds.")
            raise

    def search(self, label: str, box: Any, again: bool = False) -> ndarray:
        """Return the outcome of a method's tiny search in this box."""
        key = (label, box is STANDARD_BOX or _code(box))
        size = STANDARD_SIZE if box is STANDARD_BOX else self._size
        if again or key not in self._known:
            self._known[key] = tiny_search(self.methods[label], box, *size)
        return self._known[key]


def refuse_other_settings(file: RunFile, settings: dict[str, str]) -> None:
    """Refuse a file with another seed, population or budget."""
    differences = {
        f"{name} is {row['settings'].get(name)} in the file and {settings[name]} in this call"
        for row in file.rows.values()
        for name in EXPERIMENT
        if row["settings"].get(name) != settings[name]
    }
    if differences:
        raise ValueError(
            f"{file.path} holds runs made with other settings: {'; '.join(sorted(differences))}. "
            "Use the same settings, or another path. The file was not changed."
        )


def refuse_stale(file: RunFile, evidence: Evidence, replay: Callable[[Row], Row]) -> None:
    """Refuse a file whose runs this call would not reproduce. Warn where we cannot tell."""
    by_method, by_problem, by_pair = defaultdict(list), defaultdict(list), defaultdict(list)
    for row in file.rows.values():
        label, place = row["method"], (row["problem"], row["dim"])
        if row["format"] > 1:
            by_method[label].append(row)
            by_problem[place].append(row)
        elif label in evidence.methods and place in evidence.problems:
            by_pair[label, place].append(row)

    verdicts = [_judge_method(m, by_method[m], evidence) for m in evidence.methods]
    verdicts += [_judge_problem(p, by_problem[p], evidence) for p in evidence.problems]
    replayed: set[Any] = set()
    for pair, rows in by_pair.items():
        if not replayed.issuperset(pair):  # once for each method and each problem is enough
            verdicts.append(_judge_by_replay(rows, replay))
            replayed.update(pair)

    if changes := [verdict.change for verdict in verdicts if verdict.change]:
        raise ValueError(
            f"{file.path} holds runs that are out of date: {'; '.join(changes)}. Use another path "
            "or another label, or delete those rows. If you are sure that nothing has changed, "
            "pass verify=False. The file was not changed."
        )
    if doubts := [verdict.doubt for verdict in verdicts if verdict.doubt]:
        warn(
            f"Reusing the runs in {file.path}, but {'; '.join(doubts)}. So a small change to it "
            "would go unnoticed: after any edit, use another path."
        )


class _Verdict(NamedTuple):
    change: str = ""
    doubt: str = ""


def _judge_method(label: str, rows: list[Row], evidence: Evidence) -> _Verdict:
    trials = {}  # each stored outcome, once, with the box that it was found in
    for row in rows:
        standard, own = unpack(row["settings"]["method"]).reshape(2, -1)
        trials[standard.tobytes(), ""] = standard, STANDARD_BOX
        problem = evidence.problems.get((row["problem"], row["dim"]))
        if problem is not None and _code(problem.bounds) == row["settings"]["box"]:
            trials[own.tobytes(), row["settings"]["box"]] = own, problem.bounds
    for stored, box in trials.values():
        now = evidence.search(label, box)
        if not np.allclose(now, stored, rtol=1e-9, atol=0, equal_nan=True):
            if not agree(evidence.search(label, box, again=True), now).all():
                return _Verdict(doubt=f"the method {label!r} does not take all its chance from rng")
            return _Verdict(f"the method {label!r} has other operators, rates or code")
    if trials and all(np.isnan(stored).all() for stored, _ in trials.values()):
        return _Verdict(doubt=f"the method {label!r} could not be tried on a test function")
    return _Verdict()


def _judge_problem(place: Place, rows: list[Row], evidence: Evidence) -> _Verdict:
    if not rows:
        return _Verdict()
    problem, name = evidence.problems[place], f"the problem {place[0]!r}"
    if any(row["settings"]["box"] != _code(problem.bounds) for row in rows):
        return _Verdict(f"{name} has other bounds")
    points, now = fixed_points(problem.bounds), evidence.values(place)
    # Near a minimum, large terms cancel, and leave rounding error of their own size.
    slack = min(1e-14 * np.abs(now[:-1]).min(), 1e-9)
    trials: list[tuple[ndarray, float, float]] = []
    for stored in map(unpack, {row["settings"]["problem"] for row in rows}):
        if not agree(now[-1], stored[-1], slack):
            return _Verdict(f"{name} has other values: its minimum was {stored[-1]:g}")
        trials += zip(points, stored[:-1], now[:-1], strict=True)
    seeded = isinstance(problem.func, BoxedFunction)  # then noise is the same at the fixed points
    exact = len(trials) if seeded else 0

    ends = sorted((row for row in rows if row["point"] is not None), key=lambda row: row["fun"])
    ends = [ends[i] for i in sorted({(len(ends) - 1) * k // 3 for k in range(4)}) if ends]
    if ends:
        found = np.array([row["point"] for row in ends])
        values = evidence.evaluate(place, found)
        trials += zip(found, [row["fun"] for row in ends], values, strict=True)

    noisy = False
    for i, (point, was, is_now) in enumerate(trials):
        if agree(np.array(is_now), np.array(was), slack):
            continue
        if i < exact or not _within_noise(evidence, place, point, was, is_now):
            where = np.array2string(point, precision=4, threshold=6, separator=", ")
            return _Verdict(f"{name} has other values: at {where} it was {was}, and is {is_now}")
        noisy = True
    return _Verdict(doubt=f"{name} is noisy" if noisy and not seeded else "")


def _within_noise(evidence: Evidence, place: Place, point: ndarray, was: float, now: float) -> bool:
    """Say whether the value at a point varies enough, from call to call, to explain a gap."""
    repeats = np.append(evidence.evaluate(place, np.tile(point, (4, 1)), seed=1), now)
    if agree(repeats, repeats[:1]).all():
        return False
    if not np.isfinite([*repeats, was]).all():  # it sometimes fails
        return True
    return bool(abs(was - np.median(repeats)) <= 30 * np.ptp(repeats))


def _judge_by_replay(rows: list[Row], replay: Callable[[Row], Row]) -> _Verdict:
    """Format 1 stored nothing to compare with but the results, so one of its runs is repeated."""
    pair = f"the method {rows[0]['method']!r} on the problem {rows[0]['problem']!r}"
    # The worst runs say most. Up to three are tried, since a last digit can change one's path.
    for row in sorted(rows, key=lambda row: -row["fun"])[:3]:
        again = replay(row)
        if again["nfev"] == row["nfev"] and np.isclose(again["fun"], row["fun"], 1e-9, 0):
            return _Verdict()
    if replay(row)["fun"] != again["fun"]:
        return _Verdict(doubt=f"{pair} is noisy")
    return _Verdict(f"{pair} gave {row['fun']} in run {row['run']}, and now gives {again['fun']}")


def _code(box: Any) -> str:
    text = " ".join(f"{end + 0.0:.12g}" for pair in box for end in pair)
    return hashlib.sha256(text.encode()).hexdigest()[:8]
