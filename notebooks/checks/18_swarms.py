"""The checks, hints and solutions of lesson 18."""

from functools import partial
from itertools import repeat
from typing import Any

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from bwo_teach import minimize
from bwo_teach.exercises.authoring import (
    MAXIMIZING,
    POSSIBLE_CAUSE,
    USE_RNG,
    Answer,
    Code,
    Mistake,
    Number,
    Trial,
    agree,
    as_text,
    cause_of,
    describe_error,
    is_not_uniform,
    same_numbers,
)


def my_velocity(
    v: ndarray, x: ndarray, p: ndarray, g: ndarray, w: float, c: float, rng: Generator
) -> ndarray:
    r1, r2 = rng.random(x.shape), rng.random(x.shape)
    return w * v + c * r1 * (p - x) + c * r2 * (g - x)


def _velocity(answer: Answer, *given: Any) -> tuple[Trial, ndarray]:
    """Call the answer with v, x, p, g, w and c."""
    trial = Trial(answer, **dict(zip("vxpgwc", given, strict=True)), rng=0)
    velocity = trial.array(given[0].shape, "a velocity for each particle")
    trial.refuse(
        not isinstance(trial.answer, ndarray),
        "The result is not a NumPy array, but it will be the next `v`. Convert it with np.array.",
    )
    return trial, velocity


def _check_attraction(trial: Trial, r: ndarray, case: str, name: str) -> None:
    """Require that the random numbers which the result implies are independent and uniform."""
    found = f"When v = 0 and {case}, your result implies values of {name}"
    span = f"{found} from {r.min() + 0:.2f} to {r.max() + 0:.2f}"
    trial.refuse(
        np.allclose(r, 0),
        f"{found} that are all 0. {POSSIBLE_CAUSE} the term with {name} is missing.",
    )
    trial.refuse(
        r.max() <= 0,
        f"{span}. {POSSIBLE_CAUSE} the subtraction is reversed, so the particle is pushed away.",
    )
    trial.refuse(
        np.allclose(r, r[:, :1]),
        f"{found} that are equal in all coordinates of a particle. Draw a new random number for "
        "each coordinate of each particle.",
    )
    trial.refuse(
        np.allclose(r, r[:1]),
        f"{found} that are equal for all particles. Draw a new random number for each coordinate "
        "of each particle.",
    )
    trial.refuse(
        r.min() < -1e-9 or r.max() > 1 + 1e-9 or is_not_uniform(r.ravel()),
        f"{span}, with a mean of {r.mean():.2f}. They must be uniform from 0 to 1."
        + f" {POSSIBLE_CAUSE} the factor c is missing." * (not is_not_uniform(1.5 * r.ravel())),
    )


def check_velocity(answer: Answer) -> None:
    rng = np.random.default_rng(0)
    v, x, p = rng.integers(-9, 10, (3, 500, 6)).astype(float)
    g = np.array([12.0, -11, 15, 10, -14, 13])
    at_g, still = np.tile(g, (len(x), 1)), np.zeros(x.shape)
    for w in (0.7, 0.25):
        trial, velocity = _velocity(answer, v[:2], at_g[:2], at_g[:2], g, w, 1.5)
        if not same_numbers(velocity, w * v[:2]):
            trial.fail(
                "When x, p and g are the same point, there is no attraction, so the result must "
                "be w * v. Your result differs."
                + cause_of([velocity], {"you return the new position.": [g + w * v[:2]]}),
                right=w * v[:2],
            )
    trial, velocity = _velocity(answer, still, at_g, p, g, 0.7, 1.5)
    _check_attraction(trial, velocity / (1.5 * (p - g)), "x = g", "r1")
    trial.uses_rng()
    trial, velocity = _velocity(answer, still, x, x, g, 0.7, 1.5)
    _check_attraction(trial, velocity / (1.5 * (g - x)), "x = p", "r2")
    trial.uses_rng()
    trial, velocity = _velocity(answer, still, x, at_g, g, 0.7, 1.5)
    variance = np.var(velocity / (1.5 * (g - x)))
    trial.refuse(
        variance > 0.25,
        f"When v = 0 and p = g, your result implies that r1 + r2 has a variance of {variance:.2f}, "
        f"but it must be about 0.17. {POSSIBLE_CAUSE} r1 and r2 are the same random numbers.",
    )
    for w, c in [(0.4, 0.5), (1.0, 3.0)]:
        trial, velocity = _velocity(answer, v, x, p, g, w, c)
        mean = w * v + c * (p - x + g - x) / 2
        reach = np.abs(velocity - mean) / (c * (np.abs(p - x) + np.abs(g - x)) / 2)
        trial.refuse(
            not 0.8 < reach.max() < 1 + 1e-9,
            f"With w = {w} and c = {c}, your velocities do not have the range that the formula "
            "gives. Use the arguments w and c, and add the three terms with no other change.",
        )


def my_pso(f: Any, n: int, rng: Generator, new_velocity: Answer, w: float, c: float) -> None:
    x = rng.uniform(f.low, f.high, (n, len(f.low)))
    v = np.zeros(x.shape)
    p, p_values = x.copy(), f(x)
    while True:
        g = p[p_values.argmin()]
        v = new_velocity(v, x, p, g, w, c, rng)
        unclipped = x + v
        x = np.clip(unclipped, f.low, f.high)
        v = np.where(x == unclipped, v, 0)
        values = f(x)
        better = values < p_values
        p[better], p_values[better] = x[better], values[better]


_BOUNDS = np.array([[-9.0, 5], [-2, 11], [3, 7]])


def _rugged(points: ndarray) -> ndarray:
    return np.sin(points @ [3.0, 4.1, 5.3])


def _flight(
    answer: Answer, n: int, generations: int, w: float, c: float
) -> tuple[list[ndarray], list[list[ndarray]]]:
    """Run a PSO with velocities of our own choice.

    Return the points of each call of f, and v, x, p, g and the result of each call of new_velocity.
    """
    batches: list[ndarray] = []
    calls: list[list[ndarray]] = []
    ours = np.random.default_rng(1)

    def recorded(points: ndarray) -> ndarray:
        batches.append(points)
        return _rugged(points)

    def new_velocity(v: Any, x: Any, p: Any, g: Any, w: Any, c: Any, rng: Any) -> ndarray:
        shapes, wanted = [np.shape(one) for one in (v, x, p, g)], [(n, 3)] * 3 + [(3,)]
        if shapes != wanted:
            raise Mistake(
                f"new_velocity received v, x, p and g with the shapes {shapes}, but they must be "
                f"{wanted}. Pass the whole swarm at once. The global best g is one point."
            )
        if not same_numbers([w, c], settings) or not isinstance(rng, Generator):
            raise Mistake("Pass your arguments w, c and rng to new_velocity, in that order.")
        if len(calls) > generations:
            raise Mistake("Your function calls new_velocity more often than f. Call each once.")
        calls.append([np.array(one) for one in (v, x, p, g, ours.normal(0, 2, (n, 3)))])
        return calls[-1][-1].copy()

    method, settings = partial(answer, new_velocity=new_velocity, w=w, c=c), [w, c]
    options: dict[str, Any] = {"population_size": n, "max_iter": generations, "vectorized": True}
    try:
        minimize(recorded, _BOUNDS, method=method, rng=0, **options)
    except (NotImplementedError, Mistake):
        raise
    except (Exception, SystemExit) as error:
        raise Mistake(describe_error(answer, error), f"{n} particles in 3 dimensions") from None
    if any(len(batch) != n for batch in batches):
        raise Mistake(
            f"One call of f received a batch of {min(set(map(len, batches)) - {n})}, but n is "
            f"{n}. Evaluate all the particles with one call."
        )
    if len(batches) <= generations:
        raise Mistake(
            f"Your function stops by itself, after {len(batches) - 1} generations. Use a loop "
            "that never ends, because bt.minimize stops the loop when the budget is spent."
        )
    if len(calls) < generations:
        raise Mistake(
            f"Your function made {len(batches)} calls of f, but {len(calls)} of new_velocity. "
            f"{POSSIBLE_CAUSE} it evaluates some points twice, or it calls my_velocity in place "
            "of its argument new_velocity."
        )
    return batches, calls


def _require(got: list[ndarray], right: list[ndarray], what: str, **known: Any) -> None:
    """Compare one quantity in every generation. ``known`` has each slip's values and words."""
    for t, (one, other) in enumerate(zip(got, right, strict=False), 1):
        if not same_numbers(one, other):
            cause = cause_of(got, {words: wrong for wrong, words in known.values()})
            example = f"your value = {as_text(one)}\nthe right value = {as_text(other)}"
            raise Mistake(f"In generation {t}, {what}{cause}", example)


def _personal_bests(xs: list[ndarray], sign: int = 1, stale: bool = False) -> list[ndarray]:
    """With ``stale``, each position is compared with the value of the particle's first."""
    bests = [xs[0]]
    for x in xs[1:]:
        better = sign * _rugged(x) < sign * _rugged(xs[0] if stale else bests[-1])
        bests.append(np.where(better[:, None], x, bests[-1]))
    return bests


def check_pso(answer: Answer) -> None:
    for n, generations, w, c in [(5, 12, 0.6, 1.2), (8, 120, 0.3, 2.0)]:
        xs, calls = _flight(answer, n, generations, w, c)
        columns = zip(*calls[:generations], strict=True)
        given_v, given_x, given_p, given_g, drawn = map(list, columns)
        moved = [np.clip(x + v, *_BOUNDS.T) for x, v in zip(xs, drawn, strict=False)]
        _require(
            xs[1:],
            moved,
            "f received wrong positions. They must be x + v, with the new v, and clipped.",
        )
        zeros, ps = np.zeros(xs[0].shape), _personal_bests(xs)
        inside = [(x > _BOUNDS[:, 0]) & (x < _BOUNDS[:, 1]) for x in moved]
        _require(
            given_v,
            [zeros, *np.where(inside, drawn, 0)],
            "new_velocity received a wrong v. The velocities begin at 0. After that, v is the last "
            "result of new_velocity, with 0 in each coordinate where the position was clipped.",
            unclipped=([zeros, *drawn], "a clipped coordinate keeps its velocity."),
            forgotten=(repeat(zeros), "the new velocities are not stored in v."),
        )
        _require(given_x, xs, "new_velocity received an x that is not the positions given to f.")
        _require(
            given_p,
            ps,
            "new_velocity received a wrong p. It must be an array of its own, in which each row is "
            "the best position that its particle has visited.",
            shared=(xs, "p always follows x. If they are one array, begin with p = x.copy()."),
            never=(repeat(xs[0]), "the personal bests are never updated."),
            worst=(_personal_bests(xs, sign=-1), MAXIMIZING),
            stale=(_personal_bests(xs, stale=True), "the stored values are never replaced."),
        )
        _require(
            given_g,
            [p[_rugged(p).argmin()] for p in ps],
            "new_velocity received a wrong g. It must be the row of p with the lowest value.",
            worst=([p[_rugged(p).argmax()] for p in ps], MAXIMIZING),
            now=([x[_rugged(x).argmin()] for x in xs], "g is the best of the current positions."),
            once=(repeat(xs[0][_rugged(xs[0]).argmin()]), "g is chosen only once."),
        )
    start, again = (_flight(answer, 700, 1, 0.7, 1.5)[0][0] for _ in range(2))
    if not same_numbers(start, again):
        raise Mistake(f"The same seed gives different initial positions. {USE_RNG}")
    fractions = ((start - _BOUNDS[:, 0]) / np.ptp(_BOUNDS, axis=1)).ravel()
    if is_not_uniform(fractions) or len(np.unique(fractions.round(9))) < 2000:
        raise Mistake("The initial positions are not uniformly distributed in the search space.")


def my_weights(pheromone: ndarray, distances: ndarray, alpha: float, beta: float) -> ndarray:
    return pheromone**alpha * (1 / distances) ** beta


def check_weights(answer: Answer) -> None:
    rng = np.random.default_rng(0)
    cases = [
        {
            "pheromone": rng.integers(1, 9, (cities, cities)) / 2,
            "distances": rng.integers(2, 9, (cities, cities)) / 2,
            "alpha": alpha,
            "beta": beta,
        }
        for cities, alpha, beta in [(2, 1, 2), (3, 2, 3), (4, 0.5, 1), (3, 0, 2), (3, 1, 0)]
    ]
    agree(
        answer,
        my_weights,
        cases,
        "Raise the pheromone to the power alpha, and 1 / distance to the power beta. Multiply the "
        "two, entry by entry.",
        far=(
            lambda pheromone, distances, alpha, beta: pheromone**alpha * distances**beta,
            "your function favours long edges. Use 1 / distances.",
        ),
        exchanged=(
            lambda pheromone, distances, alpha, beta: pheromone**beta / distances**alpha,
            "the exponents alpha and beta are exchanged.",
        ),
        no_alpha=(
            lambda pheromone, distances, alpha, beta: pheromone / distances**beta,
            "your function does not use alpha.",
        ),
        added=(
            lambda pheromone, distances, alpha, beta: pheromone**alpha + 1 / distances**beta,
            "the two factors are added.",
        ),
    )


def my_pheromone(pheromone: ndarray, tours: ndarray, lengths: ndarray, rho: float) -> ndarray:
    following = np.hstack([tours[:, 1:], tours[:, :1]])
    deposits = np.zeros(pheromone.shape)
    np.add.at(deposits, (tours, following), 1 / lengths[:, None])  # counts every repeat
    return (1 - rho) * pheromone + deposits + deposits.T


def _updated(slip: str, pheromone: ndarray, tours: ndarray, lengths: ndarray, rho: float) -> Any:
    """Return the new pheromone, with one slip in the calculation."""
    starts, ends, deposits = tours, np.roll(tours, -1, axis=1), np.zeros(pheromone.shape)
    amounts = lengths[:, None] ** (1.0 if slip == "length" else -1.0)
    if slip == "open":
        starts, ends = starts[:, :-1], ends[:, :-1]
    if slip == "repeats":
        deposits[starts, ends] += amounts
    else:
        np.add.at(deposits, (starts, ends), amounts)
    deposits = deposits if slip == "direction" else deposits + deposits.T
    kept = {"rho": rho, "none": 1}.get(slip, 1 - rho)
    return kept * (pheromone + deposits) if slip == "order" else kept * pheromone + deposits


def check_pheromone(answer: Answer) -> None:
    rng = np.random.default_rng(0)
    given = [(np.ones((4, 4)), np.array([[0, 1, 2, 3], [0, 1, 3, 2]]), np.array([10.0, 20]), 0.2)]
    for cities, ants, rho in [(5, 1, 0.5), (6, 9, 0.9), (7, 3, 0.1)]:
        half, tours = rng.random((cities, cities)), rng.random((ants, cities)).argsort(axis=1)
        given.append((half + half.T, tours, rng.uniform(5, 30, ants), rho))
    names = "pheromone", "tours", "lengths", "rho"
    causes = {
        "direction": "your function deposits in only one direction. Add to the entries [i, j] "
        "and [j, i].",
        "open": "the edge from the last city back to the first city gets no deposit.",
        "repeats": "where several ants use one edge, only one deposit counts. With repeated "
        "indices, table[rows, columns] += amounts adds only once. Use np.add.at, or a loop.",
        "rho": "your function keeps the fraction rho. That is the fraction that evaporates.",
        "none": "no pheromone evaporates.",
        "order": "the new deposits evaporate too. Evaporate first, and then deposit.",
        "length": "an ant deposits its length L. It must deposit 1 / L.",
    }
    agree(
        answer,
        my_pheromone,
        [dict(zip(names, case, strict=True)) for case in given],
        "Multiply the pheromone by 1 - rho. Then, for each ant, add 1 / length to both directions "
        "of each edge of its tour.",
        **{slip: (partial(_updated, slip), cause) for slip, cause in causes.items()},
    )


EXERCISES = [
    Code(
        "pso_velocity",
        my_velocity,
        check_velocity,
        [
            "The formula works on whole arrays. In g - x, NumPy subtracts each row of x from the "
            "one point g.",
            "rng.random(x.shape) gives a random number for each coordinate of each particle. Call "
            "it twice: once for r1, and once for r2.",
        ],
    ),
    Code(
        "pso",
        my_pso,
        check_pso,
        [
            "Keep four arrays: x, v, p, and the values of the rows of p. The initial positions "
            "are rng.uniform(f.low, f.high, (n, len(f.low))).",
            "Begin each pass of a `while True` loop with g = p[p_values.argmin()]. Then find the "
            "new v, move with np.clip(x + v, f.low, f.high), and call f once.",
            "Keep x + v under a name of its own. The clipped positions differ from that array "
            "exactly where the velocity must become 0.",
            "The mask values < p_values says which rows to replace, both in p and in p_values.",
        ],
    ),
    Number(
        "ant_probability",
        0.75,
        [
            "Only C and D can be chosen. Work out the weight of each.",
            "The weight of C is 6 / 2**2. Divide it by the sum of the two weights.",
        ],
        "The weights of C and D are 1.5 and 0.5, and 1.5 / 2 = 0.75.",
        within=0.005,
        wrong={
            0.5: "you included B, or kept the old pheromone. A visited city has the weight 0.",
            0.6: "you divided by the distance. With β = 2, divide by its square.",
            1.5: "you gave the weight of C. Divide that weight by the sum of the weights.",
            0.4286: "you used only the pheromone. The distances count too.",
        },
    ),
    Code(
        "edge_weights",
        my_weights,
        check_weights,
        [
            "NumPy applies /, * and ** to every entry of a table, so you need no loop.",
            "The first factor is pheromone**alpha. The second is made from 1 / distances.",
        ],
    ),
    Code(
        "pheromone",
        my_pheromone,
        check_pheromone,
        [
            "Begin with new = (1 - rho) * pheromone, which is a new array.",
            "For one tour, following = np.roll(tour, -1) holds the city after each city. So "
            "new[tour, following] are the tour's edges, and new[following, tour] are the same "
            "edges in the other direction.",
            "Loop over the ants, and add 1 / length to both. To do without the loop, use "
            "np.add.at(new, (tours, following), 1 / lengths[:, None]), for each direction.",
        ],
    ),
]
