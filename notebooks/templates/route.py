"""Find a short round trip through your places (lesson 14).

The search is simulated annealing, with two savings that make it suit thousands of places. A move
joins a place to one of its near neighbours, and only the edges that it changes are measured.
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray
from numpy.typing import ArrayLike

from bwo_teach import viz
from bwo_teach.arguments import check_count

from .places import check_size, from_coordinates, from_degrees, from_matrix, from_tsplib
from .runs import Row, Run, Seed, make_runs, rows_of

__all__ = ["from_coordinates", "from_degrees", "from_matrix", "from_tsplib", "plan"]

NEAR = 8  # the neighbours of each place that a move may join it to
STAGES = 100  # of the cooling schedule


class Shortest(NamedTuple):
    """The shortest tour that was found, as row numbers that begin with 0, and its length."""

    total: float
    tour: ndarray


class Route(Shortest):
    """It unpacks as ``total, tour``. In ``runs``, ``fun`` is the length of a run's best tour."""

    runs: list[Row]


def plan(
    names: Any,
    distances: ArrayLike,
    positions: ArrayLike | None = None,
    budget: int | None = None,
    *,
    runs: int | None = None,
    film: bool = True,
    rng: Seed = None,
) -> Route:
    """Search for the shortest tour that visits each place once, and print it.

    ``distances[i, j]`` is for the trip from place i to place j, and may be ``np.inf`` where there
    is no road. ``budget`` is the number of moves that each run tries: by default 1,000 for each
    place. There are five runs, or one for over 1,000 places.
    """
    names, matrix = list(map(str, names)), check_distances(distances)
    n = len(matrix)
    if len(names) != n or (positions is not None and np.shape(positions) != (n, 2)):
        raise ValueError(f"Give a name, and any pair of coordinates, for each of the {n} places.")
    budget = 1000 * n if budget is None else check_count("budget", budget, 1)
    runs = (5 if n <= 1000 else 1) if runs is None else check_count("runs", runs, 1)

    # A missing road becomes longer than any whole tour, so a search avoids it if it can.
    finite = np.where(matrix < np.inf, matrix, 1 + n * matrix[matrix < np.inf].max())
    done = make_runs([("annealing", partial(anneal, finite))] * runs, budget, rng)
    totals = {run: length(run.best[-1], matrix) for run in done}
    winner = min(done, key=lambda run: length(run.best[-1], finite))
    tour = np.roll(winner.best[-1], -winner.best[-1].argmin())
    print("The runs gave:", ", ".join(f"{total:.7g}" for total in sorted(totals.values())))
    if totals[winner] == np.inf:
        raise ValueError(
            "No run found a tour that uses only existing roads. There may be none. If a place may "
            "be passed twice, give the shortest journey between every two places."
        )
    stops = [names[i] for i in [*tour, 0]]
    print("The best tour:", " → ".join(stops if n <= 100 else [*stops[:20], "…", *stops[-5:]]))
    start, end = max(zip(tour, np.roll(tour, -1), strict=True), key=lambda edge: matrix[edge])
    print(f"Its longest edge: {names[start]} → {names[end]}, of length {matrix[start, end]:.7g}")
    if film and positions is not None:
        film_tours(winner.best, matrix, np.asarray(positions, dtype=float))
    route = Route(totals[winner], tour)
    route.runs = rows_of(done, "route", n, lambda run: {"fun": totals[run]})
    return route


def check_distances(table: Any) -> ndarray:
    """Return a table of distances as an array, or say what is wrong with it."""
    if hasattr(table, "columns") and set(table.columns) == set(table.index):
        table = table[table.index]  # in a DataFrame, put the columns in the order of the rows
    matrix = np.array(table, dtype=float)
    if matrix.ndim != 2 or len(matrix) != matrix.shape[1] or len(matrix) < 3:
        raise ValueError(f"Give a square table for 3 places or more, not the shape {matrix.shape}.")
    check_size(len(matrix))
    np.fill_diagonal(matrix, 0)
    if not (matrix >= 0).all():
        raise ValueError("A distance is negative or NaN. Where there is no road, write np.inf.")
    if np.triu(matrix).any() != np.tril(matrix).any():
        raise ValueError("Only one half of the table is filled in. Give table + table.T.")
    return matrix


def length(tour: ndarray, matrix: ndarray) -> float:
    """Return the length of a tour, with the trip back to its start."""
    return float(matrix[tour, np.roll(tour, -1)].sum())


def nearest_neighbour(matrix: ndarray, first: int) -> ndarray:
    """Return the tour that always goes to the nearest unvisited place."""
    tour, unvisited = [first], np.ones(len(matrix), dtype=bool)
    while len(tour) < len(matrix):
        unvisited[tour[-1]] = False
        tour.append(int(np.where(unvisited, matrix[tour[-1]], np.inf).argmin()))
    return np.array(tour)


def anneal(matrix: ndarray, run: Run) -> None:
    """Make one run. ``run.best`` is a list with the best tour so far after each stage."""
    n, rng = len(matrix), run.rng
    tour = Tour(matrix, nearest_neighbour(matrix, int(rng.integers(n))))
    run.best, shortest = [tour.order], tour.total
    edges = matrix[tour.order, np.roll(tour.order, -1)]
    first_temperature = np.median(edges[edges > 0]) / 2 if edges.any() else 0
    while True:
        temperature = first_temperature * 0.05**run.progress
        count = run.spend(run.budget // STAGES + 1)
        run.best.append(run.best[-1])
        moves = rng.integers([n, len(tour.near[0]), 3, 2 * NEAR], size=(count, 4)).tolist()
        # A move that is worse by d is accepted with the probability exp(-d / temperature).
        allowances = (temperature * rng.exponential(size=count)).tolist()
        for (a, neighbour, kind, end), allowed in zip(moves, allowances, strict=True):
            c = tour.near[a][neighbour]
            if kind < 2 and tour.is_symmetric:
                tour.try_reversal(a, c, 1 if kind else -1, allowed)
            else:
                tour.try_exchange(a, c, end, allowed)
            if tour.total < shortest:
                run.best[-1], shortest = tour.order, tour.total


class Tour:
    """An order of the places. A move is made only if it adds less than ``allowed``."""

    def __init__(self, matrix: ndarray, order: ndarray) -> None:
        self.n, self.distance = len(order), matrix.item
        self.is_symmetric = np.array_equal(matrix, matrix.T)
        ranked = (np.argsort(row, kind="stable")[: NEAR + 1].tolist() for row in matrix)
        self.near = [[j for j in row if j != i][:NEAR] for i, row in enumerate(ranked)]
        self.total, self.position = length(order, matrix), np.empty(self.n, dtype=int)
        self.become(order, change=0)

    def become(self, order: ndarray, change: float) -> None:
        self.order, self.total = order, self.total + change
        self.position[order] = np.arange(self.n)

    def after(self, place: int, steps: int = 1) -> int:
        return self.order.item((self.position.item(place) + steps) % self.n)

    def steps(self, start: int, end: int) -> int:
        return (self.position.item(end) - self.position.item(start)) % self.n

    def starting_at(self, place: int) -> ndarray:
        i = self.position.item(place)
        return np.concatenate([self.order[i:], self.order[:i]])

    def try_reversal(self, a: int, c: int, direction: int, allowed: float) -> None:
        """The 2-opt move: the edges a-b and c-e become a-c and b-e."""
        d, b, e = self.distance, self.after(a, direction), self.after(c, direction)
        change = d(a, c) + d(b, e) - d(a, b) - d(c, e)
        if change < allowed and c != b and e != a:
            first, last = (b, c) if direction == 1 else (a, e)
            order, size = self.starting_at(first), self.steps(first, last) + 1
            order[:size] = order[:size][::-1]
            self.become(order, change)

    def try_exchange(self, a: int, c: int, end: int, allowed: float) -> None:
        """Exchange two segments, and keep their directions: a [b..p] [c..e] f, a [c..e] [b..p] f.

        The number ``end`` chooses f: a near neighbour of p, or else a place soon after c.
        """
        d, b, p = self.distance, self.after(a), self.after(c, -1)
        f = self.near[p][end] if end < len(self.near[p]) else self.after(c, 1 + end % 3)
        e = self.after(f, -1)
        change = d(a, c) + d(e, b) + d(p, f) - d(a, b) - d(p, c) - d(e, f)
        if change < allowed and 0 < (i := self.steps(b, c)) < (j := self.steps(b, f)):
            order = self.starting_at(b)
            self.become(np.concatenate([order[i:j], order[:i], order[j:]]), change)


def film_tours(tours: list[ndarray], matrix: ndarray, positions: ndarray) -> None:
    """Film a run's best tour so far. A large problem gets fewer frames."""
    count = min(len(tours), max(2, 20_000 // len(matrix)))
    tours = [tours[i] for i in np.linspace(0, len(tours) - 1, count).round().astype(int)]
    corners = np.array([positions.min(axis=0), positions.max(axis=0)])
    centre, half = corners.mean(axis=0), 0.55 * np.ptp(corners, axis=0).max() or 1
    film = viz.animate(
        [{"best tour so far": {"path": positions[[*tour, tour[0]]]}} for tour in tours],
        np.column_stack([centre - half, centre + half]),
        names=["", ""],
        fixed={"city": {"points": positions}},
        measure=("length", [length(tour, matrix) for tour in tours]),
        unit="moment",
    )
    viz.play(film, "The best of the runs shortens a tour through your places.")
