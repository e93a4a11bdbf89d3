"""What each frame of a search shows: which points, in which roles."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray

from ..engine.objective import Objective
from ..engine.records import Generation, Population
from ..optimize import Result
from .plots import threads

PHASES = {
    "mate": "the best spiders pair up",
    "born": "each pair has children",
    "eaten": "cannibalism thins each family",
    "mutated": "copies of some parents mutate",
    "next": "the best survivors go on",
}


class Scene(NamedTuple):
    """Points by role, and the lines between them."""

    roles: dict[str, ndarray]
    lines: ndarray = np.empty((2, 0))


@dataclass
class Track:
    """One search: its populations, fittest first, and its phases if they were recorded."""

    populations: list[Population]
    generations: tuple[Generation, ...] = ()

    @property
    def has_phases(self) -> bool:
        """Whether this search has parents and children to show."""
        return any(len(step.mothers) > 0 for step in self.generations)

    @classmethod
    def of(cls, run: Any, f: Objective) -> "Track":
        """Read a recorded Result, or a list with an array of points for each generation."""
        if isinstance(run, Result):
            if not run.generations:
                raise ValueError("This result has no generations to show. Use record=True.")
            steps = run.generations
            return cls([steps[0].before, *(step.after for step in steps)], steps)
        arrays = [np.asarray(points, dtype=float) for points in run or []]
        if not arrays or any(a.shape[1:] != (2,) or len(a) == 0 for a in arrays):
            raise ValueError("Give a result of minimize, or a list of arrays of shape (n, 2).")
        return cls([f.evaluate(points).best(len(points)) for points in arrays])

    def scene(self, generation: int, phase: str | None) -> Scene:
        """Return one phase of a generation, or with None, its outcome and its mutants."""
        ended = generation >= len(self.populations)
        points = self.populations[-1 if ended else generation].points
        outcome = {"spider": points, "best": points[:1]}
        if ended or generation == 0 or phase == "next" or not self.generations:
            return Scene(outcome)
        step = self.generations[generation - 1]
        if phase is None:
            return Scene(outcome | {"mutant": step.mutants.points})
        return _phase(step, phase)

    def window(self, generation: int, low: ndarray, high: ndarray) -> tuple[float, ...]:
        """Return (low1, high1, low2, high2) around the fitter half of a generation's parents."""
        points = self.populations[min(max(generation - 1, 0), len(self.populations) - 1)].points
        points = points[: len(points) // 2 + 1]
        share = np.clip(1.6 * (np.ptp(points, axis=0) / (high - low)).max(), 1e-6, 1)
        half = 2 ** np.ceil(np.log2(share)) * (high - low) / 2
        centre = np.clip((points.min(axis=0) + points.max(axis=0)) / 2, low + half, high - half)
        return tuple(np.column_stack([centre - half, centre + half]).ravel())


def _phase(step: Generation, phase: str) -> Scene:
    n, born = len(step.before.points), len(step.children.points)
    points = np.concatenate([step.before.points, step.children.points])
    role = np.array(["spider"] * n + ["child"] * born, dtype=object)
    role[step.fathers], role[step.mothers] = "father", "mother"
    lines = threads(points[step.mothers], points[step.fathers])
    if phase == "mate":
        role[n:] = ""
    elif phase != "born":
        dead = ~step.lives[: n + born]
        role[dead & (role != "spider")] = "eaten" if phase == "eaten" else ""
        lines = lines[:, :0]
    roles = {name: points[role == name] for name in set(role) - {""}}
    if phase == "mutated":
        roles["mutant"] = step.mutants.points
        lines = threads(points[step.originals], step.mutants.points)
    return Scene(roles, lines)
