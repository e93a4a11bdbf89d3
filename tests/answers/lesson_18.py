"""Answers to the exercises of lesson 18."""

import numpy as np


def velocity_by_rows(v, x, p, g, w, c, rng):
    new = w * v
    for i in range(len(x)):
        for best in (g, p[i]):
            new[i] += rng.uniform(0, c, len(g)) * (best - x[i])
    return new


def velocity_with(draw):
    def velocity(v, x, p, g, w, c, rng):
        r1, r2 = draw(rng, *x.shape)
        return w * v + c * (r1 * (p - x) + r2 * (g - x))

    return velocity


def pso_by_rows(f, n, rng, new_velocity, w, c):
    x = f.low + (f.high - f.low) * rng.random((len(f.low), n)).T
    v, p, remembered = 0 * x, x.copy(), [np.inf] * n
    g, lowest = None, np.inf
    while True:
        for i, value in enumerate(f(x)):
            if value <= remembered[i]:
                p[i], remembered[i] = x[i], value
            if value < lowest:
                g, lowest = x[i].copy(), value
        v = new_velocity(v=v, x=x, p=p, g=g, w=w, c=c, rng=rng)
        x += v
        v[(x < f.low) | (x > f.high)] = 0
        np.clip(x, f.low, f.high, out=x)


def pso_with(slip=""):
    def pso(f, n, rng, new_velocity, w, c):
        x = rng.uniform(f.low, f.high, (n, len(f.low)))
        v, p = np.zeros_like(x), x
        values = remembered = f(x)
        while True:
            g = x[np.argmin(values)] if slip == "current" else p[np.argmin(remembered)]
            new = new_velocity(v, x, p, g, w, c, rng)
            x = np.clip(x + (v if slip == "old" else new), f.low, f.high)
            inside = (x != f.low) & (x != f.high)
            v = {"forgets": v, "pushes": new}.get(slip, new * inside)
            values = f(x)
            old = f(p) if slip == "twice" else remembered
            better = {"higher": values > old, "never": values > 9, "always": values < 9}
            better = better.get(slip, values < old)
            p, remembered = np.where(better[:, None], x, p), np.where(better, values, old)

    return pso


def weights_by_rows(pheromone, distances, alpha, beta):
    return [
        (row**alpha / far**beta).tolist() for row, far in zip(pheromone, distances, strict=True)
    ]


def pheromone_by_edges(pheromone, tours, lengths, rho):
    new = pheromone - rho * pheromone
    for tour, length in zip(tours, lengths, strict=True):
        for k in range(len(tour)):
            new[tour[k - 1], tour[k]] += 1 / length
            new[tour[k], tour[k - 1]] += 1 / length
    return new.tolist()


def pheromone_with(back=1, first=0):
    def update(pheromone, tours, lengths, rho):
        new = (1 - rho) * pheromone
        for tour, length in zip(tours, lengths, strict=True):
            before, after = np.roll(tour, 1)[first:], tour[first:]
            new[before, after] += 1 / length
            new[after, before] += back / length
        return new

    return update


def pheromone_buffered(pheromone, tours, lengths, rho):
    new, following = (1 - rho) * pheromone, np.roll(tours, -1, axis=1)
    new[tours, following] += 1 / lengths[:, None]
    new[following, tours] += 1 / lengths[:, None]
    return new


independent = velocity_with(lambda rng, n, dim: rng.random((n, dim, 2)).transpose(2, 0, 1))

RIGHT = {
    "pso_velocity": [velocity_by_rows, independent],
    "pso": [pso_by_rows, pso_with()],
    "edge_weights": [weights_by_rows],
    "pheromone": [pheromone_by_edges, pheromone_with()],
}

WRONG = {
    "pso_velocity": {
        "all coordinates of a": velocity_with(lambda rng, n, dim: rng.random((2, n, 1))),
        "equal for all particles": velocity_with(lambda rng, n, dim: rng.random((2, dim))),
        "same random numbers": velocity_with(lambda rng, n, dim: [rng.random((n, dim))] * 2),
        "pushed away": velocity_with(lambda rng, n, dim: -rng.random((2, n, dim))),
        "factor c is missing": lambda v, x, p, g, w, c, rng: independent(v, x, p, g, w, 1, rng),
        "Use the arguments": lambda v, x, p, g, w, c, rng: independent(v, x, p, g, w, 1.5, rng),
        "r1 is missing": lambda v, x, p, *rest: independent(v, x, x, *rest),
        "new position": lambda v, x, *rest: x + independent(v, x, *rest),
    },
    "pso": {
        "best of the current positions": pso_with("current"),
        "f received wrong positions": pso_with("old"),
        "not stored in v": pso_with("forgets"),
        "keeps its velocity": pso_with("pushes"),
        "some points twice": pso_with("twice"),
        "maximizing": pso_with("higher"),
        "never updated": pso_with("never"),
        "always follows x": pso_with("always"),
    },
    "edge_weights": {
        "long edges": lambda p, d, alpha, beta: weights_by_rows(p, 1 / d, alpha, beta),
        "are exchanged": lambda p, d, alpha, beta: weights_by_rows(p, d, beta, alpha),
        "does not use alpha": lambda p, d, alpha, beta: weights_by_rows(p, d, 1, beta),
        "entry by entry": lambda p, d, alpha, beta: p**alpha @ (1 / d) ** beta,
    },
    "pheromone": {
        "only one direction": pheromone_with(back=0),
        "back to the first city": pheromone_with(first=1),
        "only one deposit counts": pheromone_buffered,
        "keeps the fraction rho": lambda p, t, lengths, rho: pheromone_with()(
            p, t, lengths, 1 - rho
        ),
        "deposits its length": lambda p, t, lengths, rho: pheromone_with()(p, t, 1 / lengths, rho),
    },
}
