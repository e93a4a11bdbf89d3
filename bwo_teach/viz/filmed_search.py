"""One search for the player: every point once, with its parents, and who is in each frame."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy import ndarray

from ..black_widow import Generation
from ..optimize import Result
from ..problem import Objective, Population

MOST_NUMBERS = 400_000  # in one search, which keeps a saved player to a few megabytes
MOST_LEADERS = 600  # frames in a film of the best point alone
_GIVE = (
    "Give a result of minimize made with record=True, or an array of points for each generation."
)


@dataclass
class FilmedSearch:
    """A point's id is its row in ``points``. A frame is a generation, and lists ids by role."""

    points: list[ndarray] = field(default_factory=list)
    fitness: list[float] = field(default_factory=list)
    parents: list[tuple[int, int]] = field(default_factory=list)  # -1 stands for none
    frames: list[dict[str, Any]] = field(default_factory=list)
    no_phases: str = ""  # why this search cannot be shown phase by phase

    @classmethod
    def of(cls, run: Any, f: Objective, only_the_best: bool = False) -> "FilmedSearch":
        """Read a recorded Result, or a list with an array of points for each generation."""
        filmed = cls()
        if isinstance(run, Result):
            steps = _generations_of(run, len(f.low))
            batches = [steps[0].before, *(step.newborn for step in steps)]
            best = run.curve[:, 1]
        else:
            batches = [f.evaluate(points) for points in _arrays(run, len(f.low))]
            best = np.minimum.accumulate([batch.fitness.min() for batch in batches])

        if only_the_best:
            filmed.no_phases = "only the best tour is drawn"
            filmed._add_leaders(batches)
        elif not isinstance(run, Result):
            filmed.no_phases = "this search did not record its phases"
            filmed._add_populations(batches, best)
        elif not any(map(_has_phases, steps)):
            filmed.no_phases = "this method shows only the points that it tries"
            filmed._add_populations(batches, best, rows_carry_on=True)
        elif sum(step.newborn.points.size + len(step.lives) for step in steps) > MOST_NUMBERS:
            filmed.no_phases = "this search is too large: film fewer generations"
            filmed._add_populations([batches[0], *(step.after for step in steps)], best)
        else:
            filmed._add_populations(batches[:1], best)
            for number, step in enumerate(steps, start=1):
                filmed._add_generation(number, step, best[number])
        return filmed

    def population(self, frame: int) -> ndarray:
        """Return a frame's points, fittest first."""
        return np.array([self.points[i] for i in self.frames[frame]["members"]])

    def _add(self, point: ndarray, fitness: float, parents: tuple[int, int]) -> int:
        self.points.append(point)
        self.fitness.append(fitness)
        self.parents.append(parents)
        return len(self.points) - 1

    def _by_place(self, ids: list[int]) -> dict[bytes, list[int]]:
        places = defaultdict(list)
        for i in reversed(ids):
            places[self.points[i].tobytes()].append(i)
        return places

    def _add_leaders(self, batches: list[Population]) -> None:
        """Keep only the best point so far, in each generation or in an even choice of them."""
        leader, last = batches[0], len(batches) - 1
        for number, batch in enumerate(batches):
            leader = leader.join(batch).best(1)
            if number % (1 + last // MOST_LEADERS) == 0 or number == last:
                point, best = leader.points[0], leader.fitness[0]
                if not self.points or best < self.fitness[-1]:
                    self._add(point, best, (-1, -1))
                members = [len(self.points) - 1]
                self.frames.append({"generation": number, "members": members, "best": best})

    def _add_populations(
        self, populations: list[Population], best: ndarray, rows_carry_on: bool = False
    ) -> None:
        """With ``rows_carry_on``, each point glides from the one that was in its row before."""
        size = sum(p.points.size + 3 * len(p.points) for p in populations)
        last = len(populations) - 1
        ids: list[int] = []
        for number in sorted({*range(0, last, 1 + size // MOST_NUMBERS), last}):
            points, fitness = populations[number]
            earlier, ids = ids, []
            places = self._by_place(earlier)
            # The initial population is kept sorted, so its rows are no longer the method's own.
            moves = rows_carry_on and len(self.frames) > 1 and len(earlier) == len(points)
            for row, point in enumerate(points):
                same = places[point.tobytes()]
                origin = earlier[row] if moves else -1
                ids.append(same.pop() if same else self._add(point, fitness[row], (origin, -1)))
            members = [ids[row] for row in fitness.argsort(kind="stable")]
            self.frames.append({"generation": number, "members": members, "best": best[number]})

    def _add_generation(self, number: int, step: Generation, best: float) -> None:
        old = self.frames[-1]["members"]
        mothers, fathers, originals = (
            [old[row] for row in rows] for rows in (step.mothers, step.fathers, step.originals)
        )
        n_children = len(step.children.points)
        pairs = list(zip(mothers, fathers, strict=True)) or [(-1, -1)]
        parents = [pairs[i * len(pairs) // n_children] for i in range(n_children)]
        parents += [(original, -1) for original in originals]
        new = [self._add(*each) for each in zip(*step.newborn, parents, strict=True)]

        # Clones share a place. Of those, the ones that lived are the ones that go on.
        lives = dict(zip(old + new, step.lives, strict=True))
        places = self._by_place(sorted(lives, key=lambda i: not lives[i]))
        members = []
        for point, fitness in zip(*step.after, strict=True):
            same = places[point.tobytes()]  # empty if a learner's `select` takes a row twice
            members.append(same.pop() if same else self._add(point, fitness, (-1, -1)))
        children, mutants = new[:n_children], new[n_children:]
        self.frames.append(
            {
                "generation": number,
                "members": members,
                "best": best,
                "mothers": mothers,
                "fathers": fathers,
                "children": children,
                "mutants": mutants,
                "eaten": [i for i in mothers + fathers + children if not lives[i]],
            }
        )


def _generations_of(run: Result, dim: int) -> tuple[Generation, ...]:
    if not run.generations:
        raise ValueError("This result has no generations. Use record=True, and max_iter > 0.")
    if len(run.x) != dim:
        raise ValueError(f"This result has {len(run.x)} variables, and the function has {dim}.")
    return run.generations


def _has_phases(step: Generation) -> bool:
    """A plain function's generations have no parents, and none of the old points survive."""
    return len(step.mothers) > 0 or bool(step.lives[: len(step.before.points)].any())


def _arrays(run: Any, dim: int) -> list[ndarray]:
    try:
        arrays = [np.array(points, dtype=float) for points in run]
    except (TypeError, ValueError):
        raise TypeError(f"A film cannot be made of {run!r:.60}. {_GIVE}") from None
    for array in arrays or [np.empty(0)]:
        if array.shape[1:] != (dim,) or len(array) == 0:
            raise ValueError(f"A generation has shape {array.shape}, and not (n, {dim}). {_GIVE}")
        if not np.isfinite(array).all():
            raise ValueError("A generation has a point with NaN or infinity in it.")
    return arrays
