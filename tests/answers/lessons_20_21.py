"""Answers to the exercises of lessons 20 and 21."""

import numpy as np


def recombine_in_lists(table, values, mu):
    return sum(table[i] for i in sorted(range(len(values)), key=values.__getitem__)[:mu]) / mu


def steps_by_loop(shape, n, rng):
    factor = np.linalg.cholesky(shape)
    return np.array([factor @ rng.normal(size=len(shape)) for _ in range(n)])


def round_steps(shape, n, rng):
    return rng.normal(size=(n, len(shape)))


def products(steps):
    return sum(np.outer(step, step) for step in steps)


def lost_by_loop(history, size=abs, columns=3, steps=200):
    carts = history.swapaxes(0, 1)
    return np.array([steps - sum(max(size(row[:columns])) < 1 for row in cart) for cart in carts])


def generation_with(keep=lambda rows: rows[: len(rows) // 4], width=None):
    def generation(mean, sigma, n, f, rng):
        points = mean + rng.normal(0, sigma, (n, width or len(mean)))
        return np.mean(points[keep(np.argsort(f(points)))], axis=0)

    return generation


def network_with(squash=np.tanh):
    def network(weights, observations):
        sums = [np.einsum("ni,ni->n", weights[:, 6 * j :][:, :6], observations) for j in range(4)]
        return 10 * np.tanh(sum(weights[:, 24 + j] * squash(sums[j]) for j in range(4)))

    return network


RIGHT = {
    "recombine": [recombine_in_lists],
    "step_sizes": [lambda sigma, n, dim, rng: rng.lognormal(np.log(sigma), (2 * dim) ** -0.5, n)],
    "shaped_steps": [
        lambda shape, n, rng: rng.multivariate_normal(np.zeros(len(shape)), shape, n),
        steps_by_loop,
    ],
    "new_shape": [lambda shape, steps, c: shape + c * (products(steps) / len(steps) - shape)],
    "cart_force": [lambda w, o: np.tanh(np.einsum("ni,ni->n", w, o)) * 10],
    "lost_steps": [lost_by_loop],
    "next_mean": [generation_with()],
    "network_force": [network_with()],
}

WRONG = {
    "recombine": {
        "maximizing": lambda table, values, mu: recombine_in_lists(table, -values, mu),
        "not sorted": lambda table, values, mu: table[:mu].mean(axis=0),
        "axis=0": lambda table, values, mu: table[values.argsort()[:mu]].mean(),
    },
    "step_sizes": {
        "not positive": lambda sigma, n, dim, rng: sigma + rng.normal(size=n),
        "are equal": lambda sigma, n, dim, rng: np.full(n, sigma * rng.lognormal()),
        "lacks its 2": lambda sigma, n, dim, rng: sigma * rng.lognormal(0, dim**-0.5, n),
        "normal distribution": lambda sigma, n, dim, rng: sigma * np.exp(rng.random(n)),
    },
    "shaped_steps": {
        "Z @ A.T": lambda c, n, rng: round_steps(c, n, rng) @ np.linalg.cholesky(c),
        "C itself": lambda c, n, rng: round_steps(c, n, rng) @ c,
        "only the diagonal": lambda c, n, rng: round_steps(c, n, rng) * c.diagonal() ** 0.5,
    },
    "new_shape": {
        "does not divide": lambda shape, steps, c: (1 - c) * shape + c * products(steps),
        "np.cov": lambda shape, steps, c: (1 - c) * shape + c * np.cov(steps, rowvar=False),
    },
    "cart_force": {
        "before the sum": lambda w, o: 10 * np.tanh(w * o).sum(axis=1),
        "axis=1": lambda w, o: 10 * np.tanh(np.sum(w * o)),
    },
    "lost_steps": {
        "np.abs": lambda history: lost_by_loop(history, size=np.array),
        "all six": lambda history: lost_by_loop(history, columns=6),
        "shorter than 200": lambda history: lost_by_loop(history, steps=len(history)),
    },
    "next_mean": {
        "maximizing": generation_with(lambda rows: rows[::-1][: len(rows) // 4]),
        "best offspring alone": generation_with(lambda rows: rows[:1]),
        "number of its own": generation_with(width=1),
    },
    "network_force": {"no tanh": network_with(squash=np.array)},
}
