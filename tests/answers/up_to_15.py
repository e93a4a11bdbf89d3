"""Answers to the exercises of lessons 00 to 15, and of the appendices."""

import math
import statistics
from dataclasses import replace
from functools import partial

import numpy as np

import bwo_teach as bt
from bwo_teach import operators as op


def wins_by_ranks(a, b):
    """Mann and Whitney's U. Nothing here needs SciPy, so the site's Python can run it too."""
    both = np.sort([*a, *b])
    ranks = (np.searchsorted(both, a) + np.searchsorted(both, a, "right") + 1) / 2
    return ranks.sum() - len(a) * (len(a) + 1) / 2


def scatter_loop(n, low, high, rng):
    return [[rng.uniform(a, b) for a, b in zip(low, high, strict=True)] for _ in range(n)]


def pair_by_popping(n, rng):
    rows = list(range(n))
    pairs = [sorted(rows.pop(rng.integers(len(rows))) for _ in "mf") for _ in range(n // 2)]
    return [m for m, _ in pairs], [f for _, f in pairs]


def breed_loop(mothers, fathers, brood, rng):
    families = []
    for m, f in zip(mothers, fathers, strict=True):
        alphas = [rng.random(len(m)) for _ in range(brood // 2)]
        families.append([c for a in alphas for c in (a * m + (1 - a) * f, a * f + (1 - a) * m)])
    return families


def breeder(draw):
    def breed(mothers, fathers, brood, rng):
        a = draw(rng, len(mothers), brood // 2, mothers.shape[1])
        m, f = mothers[:, None], fathers[:, None]
        return np.hstack([a * m + (1 - a) * f, a * f + (1 - a) * m])

    return breed


def eat_loop(families, cr):
    keep = max(1, round(cr * (len(families[0]) - 1))) + 1
    return [[i in np.argsort(row)[:keep] for i in range(len(row))] for row in families]


def eater(sign=1, extra=1, least=1):
    def eat(fitness, cr):
        k = max(least, round(cr * (fitness.shape[1] - 1)))
        return (sign * fitness).argsort(axis=1).argsort(axis=1) + 1 <= k + extra

    return eat


def swapper(replace=False, copy=True):
    def swap(spiders, low, high, rng):
        mutants = spiders.copy() if copy else spiders
        for row in mutants:
            i, j = rng.choice(len(row), 2, replace=replace)
            row[i], row[j] = row[j], row[i]
        return mutants

    return swap


def swap_arrays(spiders, low, high, rng):
    columns = rng.random(spiders.shape).argsort(axis=1)[:, :2]
    mutants = spiders.copy()
    np.put_along_axis(mutants, columns, np.take_along_axis(spiders, columns[:, ::-1], 1), 1)
    return mutants


def forgets_return(spiders, low, high):
    np.add(low, high - spiders)


def rates(moved, pm=0.25):
    return 0.83 - 0.23 * moved, pm + 0.25 * moved


def nudger(clip=True, by_range=True, log=True, top=0.3):
    def nudge(spiders, low, high, rng):
        scale = np.exp(rng.uniform(np.log(1e-6), np.log(top), (len(spiders), 1)))
        scale = scale if log else rng.uniform(1e-6, 0.3, scale.shape)
        chosen = np.eye(len(low))[rng.integers(len(low), size=len(spiders))]
        moved = spiders + chosen * rng.normal(0, scale) * (high - low if by_range else 1)
        return moved.clip(low, high) if clip else moved

    return nudge


def nudge_loop(spiders, low, high, rng):
    mutants = np.array(spiders)
    for row in mutants:
        step = rng.normal() * 10 ** rng.uniform(-6, math.log10(0.3))
        i = rng.integers(len(row))
        row[i] = min(max(row[i] + step * (high[i] - low[i]), low[i]), high[i])
    return mutants


def de_with_arrays(f, n, rng):
    x = f.low + rng.random((n, len(f.low))) * (f.high - f.low)
    fx = f(x)
    while True:
        a, b, c = x[(rng.random((n, n)) + np.eye(n)).argsort(axis=1)[:, :3].T]
        keep = rng.random(x.shape) >= 0.9
        keep[range(n), rng.integers(x.shape[1], size=n)] = False
        y = np.where(keep, x, a + 0.7 * (b - c)).clip(f.low, f.high)
        fy = f(y)
        x, fx = np.where((fy <= fx)[:, None], y, x), np.minimum(fx, fy)


def de_variant(sort=False, one_mask=False, generations=10**9, pick=None):
    def de(f, n, rng):
        x = rng.uniform(f.low, f.high, (n, len(f.low)))
        fx = f(x)
        for _ in range(generations):
            if sort:
                x, fx = x[fx.argsort()], np.sort(fx)
            rows = (rng.random((n, n)) + np.eye(n)).argsort(axis=1)[:, :3].T
            a, b, c = x[rows if pick is None else pick(n)]
            takes = np.zeros(x.shape, bool) | (rng.random(x.shape[one_mask:]) < 0.9)
            takes[range(n), rng.integers(x.shape[1], size=n)] = True
            y = np.where(takes, a + 0.7 * (b - c), x).clip(f.low, f.high)
            fy = f(y)
            x, fx = np.where((fy <= fx)[:, None], y, x), np.minimum(fx, fy)

    return de


def tester(runs=12, budget=lambda total: {"max_evals": total // 25}, seed=lambda i: i):
    def test(one, other, f, total):
        return [
            np.array(
                [bt.minimize(f, method=m, rng=seed(i), **budget(total)).fun for i in range(runs)]
            )
            - f.minimum
            for m in (one, other)
        ]

    return test


def stall(sign=-1, limited=True, least=140):
    def plan(price, helpers):
        served = min(300 - 20 * price, 30 * helpers if limited else 999)
        g = np.array([1 - served / least, 200 * helpers - served * price])
        return sign * (served * (price - 1.5) - 60 * helpers), g

    return plan


def towards_the_best(spiders, low, high, rng, state, size=0.5):
    spiders += size * rng.random() * (state.points[0] - spiders)
    return spiders.tolist()


def generation_with_arrays(x, f, brood, pc, pm, cr, rng):
    m, p = op.pair_up(maters := op.count_maters(len(x), pc), rng)
    mutants = swap_arrays(x[rng.choice(maters, round(pm * len(x)), replace=False)], 0, 0, rng)
    families = np.hstack([x[m, None], op.procreate(x[m], x[p], brood, rng)])
    lives = op.cannibalize(np.array([[f(one) for one in family] for family in families]), cr)
    return sorted([*mutants, *families[lives]], key=f)[: len(x)]


def swap_neighbours(spiders, low, high, rng):
    mutants = spiders.copy()
    for row in mutants:
        i = rng.integers(len(row) - 1)
        row[[i, i + 1]] = row[[i + 1, i]]
    return mutants


def generation_with_a_reserve(x, f, brood, pc, pm, cr, rng):
    pool = generation_with_arrays(x, f, brood, pc, pm, cr, rng)
    return sorted([*pool, *x[op.count_maters(len(x), pc) :]][: len(x)], key=f)


def wheel_by_sums(scores, count, rng):
    return [
        int(np.searchsorted(np.cumsum(scores), rng.uniform(0, sum(scores)))) for _ in range(count)
    ]


def contests(best=min, replace=True):
    def select(values, count, k, rng):
        entrants = (rng.choice(len(values), k, replace=replace) for _ in range(count))
        return [best(some, key=values.__getitem__) for some in entrants]

    return select


def cutter(first=1, beyond=0):
    def cross(one, other, rng):
        head = np.arange(len(one)) < rng.integers(first, len(one) + beyond)
        return [list(np.where(head, other, one)), list(np.where(head, one, other))]

    return cross


def pairing(pc=0.9, mate=1, copies_too=True, coin=lambda rng: rng.random()):
    def breed(parents, crossover, mutate, rng):
        children = []
        for i in range(0, len(parents), 2):
            if coin(rng) < pc:
                children += [mutate(c, rng) for c in crossover(parents[i], parents[i + mate], rng)]
            else:
                children += [mutate(p, rng) if copies_too else p for p in parents[i : i + 2]]
        return children

    return breed


def breed_in_two_passes(parents, crossover, mutate, rng):
    children = parents.copy()
    for i in 2 * np.flatnonzero(rng.random(len(parents) // 2) >= 0.1):
        children[i], children[i + 1] = crossover(parents[i], parents[i + 1], rng)
    return np.array([mutate(child, rng) for child in children[::-1]])


def elitist(elite=np.argmin, loser=np.argmax, strings_too=True):
    def replace(population, values, children, child_values):
        i, rest = elite(values), np.arange(len(children)) != loser(child_values)
        strings = [population[i], *children[rest]] if strings_too else children
        return strings, [values[i], *child_values[rest]]

    return replace


def nudge_with_state(points, low, high, rng, state):
    return nudge_loop(points, state.low, state.high, rng)


def order_crosser(read=lambda j: j):
    def cross(mother, father, i, j):
        n, child, free = len(mother), list(mother), j
        for place in (father[(read(j) + k) % n] for k in range(n)):
            if place not in mother[i:j]:
                child[free % n], free = place, free + 1
        return child

    return cross


def reverse_in_place(tour, i, j):
    tour[i:j] = tour[i:j][::-1]
    return tour


def ert_by_loop(times, budget):
    won = [time for time in times if time <= budget]
    return (sum(won) + budget * (len(times) - len(won))) / len(won) if won else math.inf


def sampler(generator=lambda rng: rng, generations=10**9, spread=1):
    def search(f, n, rng):
        rng = generator(rng)
        for _ in range(generations):
            f(spread * rng.uniform(f.low, f.high, (n, len(f.low))))

    return search


RIGHT = {
    "ert": [ert_by_loop],
    "ecdf": [lambda t, budgets: list(np.searchsorted(np.sort(t, None), budgets, "right") / t.size)],
    "method": [
        sampler(),
        partial(lambda f, n, rng, spread: sampler(spread=spread)(f, n, rng), spread=0.5),
        replace(bt.MBWO, mutate=nudge_with_state),
        "ga",
    ],
    "roulette": [wheel_by_sums],
    "tournament": [contests()],
    "one_point": [cutter()],
    "bit_flip": [lambda bits, rate, rng: [bool(b) != (rng.random() < rate) for b in bits]],
    "children": [breed_in_two_passes, pairing()],
    "elitism": [elitist()],
    "log_scale": [
        lambda u, low, high: math.exp(math.log(low) + u * math.log(high / low)),
        lambda u, low, high: 10 ** np.interp(u, [0, 1], np.log10([low, high])),
        lambda u, low, high: low ** (1 - u) * high**u,
    ],
    "order_crossover": [order_crosser()],
    "reversal": [lambda tour, i, j: [*tour[:i], *reversed(tour[i:j]), *tour[j:]]],
    "whole_generation": [generation_with_a_reserve],
    "de": [de_with_arrays, de_variant(sort=True)],
    "fair_test": [tester()],
    "stall": [stall()],
    "next_sigma": [lambda sigma, won: sigma * math.exp((won - 0.2) / 3)],
    "de_mutation": [lambda x, size, rng: [x[0] + size * (rng.choice(x) - one) for one in x]],
    "any_mutation": [towards_the_best, lambda x, low, high, rng: x],
    "start_bug": [lambda x, y, f: sorted([*x, *y], key=f)[: len(x)]],
    "program_rule": [op.cannibalize_matlab],
    "worst": [lambda runs: runs.pivot_table("error", "problem", "method", "max")],
    "sphere": [lambda x: [sum(v * v for v in p) for p in x], lambda x: np.einsum("ij,ij->i", x, x)],
    "initialize": [scatter_loop, lambda n, a, b, rng: b - (b - a) * rng.random((len(a), n)).T],
    "count_maters": [
        lambda n, pc: 2 * int(np.clip(np.rint(pc * n / 2), 1, n // 2)),
        lambda n, pc: min(range(2, n + 1, 2), key=lambda even: abs(even - pc * n)),
    ],
    "pair_up": [pair_by_popping, lambda n, rng: np.sort(rng.permutation(n).reshape(-1, 2)).T],
    "procreate": [breed_loop, breeder(lambda rng, *shape: 1 - rng.random(shape))],
    "cannibalize": [eat_loop, eater()],
    "select": [
        lambda f, n: sorted(range(len(f)), key=f.item)[:n],
        lambda f, n: np.argsort(-f)[::-1][:n],
    ],
    "swap": [swapper(), swap_arrays, op.swap],
    "opposite": [lambda x, a, b: [b - (p - a) for p in x], lambda x, a, b: 2 * ((a + b) / 2) - x],
    "save_father": [
        lambda f, c: [all(dad < kid for kid in kids) for dad, kids in zip(f, c, strict=True)],
        lambda f, c: ~(f >= c.T).any(axis=0),
    ],
    "adaptive_rates": [
        lambda t, T: rates(1 / math.e ** (T / t)),
        lambda t, T: np.array([0.83, 0.25]) + np.array([-0.23, 0.25]) * np.exp(-T / t),
    ],
    "summarize_bug": [
        lambda v: [
            f(v.tolist()) for f in (min, statistics.mean, statistics.median, statistics.stdev)
        ],
        lambda v: (np.sort(v)[0], v.sum() / len(v), np.quantile(v, 0.5), np.cov(v) ** 0.5),
    ],
    "effect_size": [
        lambda a, b: np.mean([1 if x < y else 0.5 * (x == y) for x in a for y in b]),
        lambda a, b: wins_by_ranks(b, a) / len(a) / len(b),
    ],
    "gaussian_step": [nudger(), nudge_loop, nudge_with_state, op.gaussian_step],
    "violation": [
        lambda g: [sum(v for v in row if v > 0) for row in g],
        lambda g: (g + abs(g)).sum(axis=1) / 2,
    ],
}

WRONG = {
    "ert": {
        "failed runs spent": lambda t, b: t[np.isfinite(t)].mean(),
        "by the number of runs": lambda t, b: np.minimum(t, b).mean(),
        "return np.inf": lambda t, b: np.minimum(t, b).sum() / max(1, np.isfinite(t).sum()),
    },
    "ecdf": {
        "exactly the budget": lambda t, bs: [(t < b).mean() for b in bs],
        "a count": lambda t, bs: [(t <= b).sum() for b in bs],
    },
    "method": {
        "stops by itself": sampler(generations=100),
        "Two different seeds": sampler(lambda rng: np.random.default_rng(0)),
        "different searches": sampler(lambda rng: np.random.default_rng()),
        "left the search space": sampler(spread=2),
        "Unknown method": "no such method",
        "mutate=lambda": replace(bt.MBWO, mutate=lambda points, low, high, rng: 1 / 0),
    },
    "log_scale": {
        "is linear": lambda u, low, high: low + u * (high - low),
        "returns 10**u": lambda u, low, high: 10**u,
        "is reversed": lambda u, low, high: high * (low / high) ** u,
        "starts at 1": lambda u, low, high: (high / low) ** u,
        "as exponents": lambda u, low, high: 10 ** (low + u * (high - low)),
        "returns the logarithm": lambda u, low, high: math.log(low) + u * math.log(high / low),
        "two bases": lambda u, low, high: 10 ** (math.log(low) + u * math.log(high / low)),
        "rounds the result": lambda u, low, high: round(low * (high / low) ** u, 10),
    },
    "roulette": {
        "favours low": lambda s, count, rng: wheel_by_sums(1 / (s + 1e-9), count, rng),
        "not the values": lambda s, count, rng: rng.choice(s, count, p=s / s.sum()),
        "next to each other": lambda s, count, rng: sorted(wheel_by_sums(s, count, rng)),
        "subtracts": lambda s, count, rng: wheel_by_sums(s - s.min(), count, rng),
    },
    "tournament": {
        "maximizing": contests(best=max),
        "never win": lambda v, n, k, rng: [list(v).index(min(rng.choice(v, k))) for _ in range(n)],
        "drawn twice": contests(replace=False),
        "Use k": lambda v, count, k, rng: contests()(v, count, 2, rng),
        "not sorted": lambda v, count, k, rng: rng.integers(len(v), size=(count, k)).min(axis=1),
        "position among": lambda v, count, k, rng: rng.choice(v, (count, k)).argmin(axis=1),
    },
    "one_point": {
        "not at an end": cutter(first=0),
        "same probability": cutter(beyond=-1),
        "one cut for both": lambda a, b, rng: [cutter()(a, b, rng)[k] for k in (0, 1)],
    },
    "bit_flip": {
        "independently": lambda bits, rate, rng: bits ^ (rng.random() < rate),
        "should flip": lambda b, rate, rng: np.where(rng.random(len(b)) < rate, 1, b),
        "0 or 1": lambda b, rate, rng: np.where(rng.random(len(b)) < rate, ~b, b),
    },
    "children": {
        "for each pair.": pairing(pc=1),
        "is below 0.9": pairing(pc=0.1),
        "used twice": pairing(mate=0),
        "exactly once": pairing(copies_too=False),
        "different answers": pairing(coin=lambda rng: np.random.default_rng().random()),
        "given one child": lambda parents, crossover, mutate, rng: mutate(parents, rng),
    },
    "elitism": {
        "maximizing": elitist(np.argmax, np.argmin),
        "worst old individual is kept": elitist(elite=np.argmax),
        "best child is replaced": elitist(loser=np.argmin),
        "same row as its value": elitist(strings_too=False),
        "no old individual": lambda population, values, *children: children,
    },
    "order_crossover": {
        "second parent from position 0": order_crosser(read=lambda j: 0),
        "exchanged": lambda m, f, i, j: order_crosser()(f, m, i, j),
        "never visits": lambda m, f, i, j: [*f[:i], *m[i:j], *f[j:]],
    },
    "reversal": {
        "in place": reverse_in_place,
        "position j too": lambda t, i, j: reverse_in_place(t.copy(), i, j + 1),
    },
    "de": {
        "many trial vectors": de_variant(one_mask=True),
        "after 100 generations": de_variant(generations=100),
        "a, b and c at random": de_variant(pick=lambda n: (np.arange(n) + [[1], [2], [3]]) % n),
    },
    "fair_test": {
        "Too few runs": tester(runs=3),
        "first the errors of `one`": lambda *given: tester()(*given)[::-1],
        "both of the methods": lambda one, _, f, total: tester()(one, one, f, total),
        "same number of evaluations": tester(budget=lambda total: {"max_iter": 3}),
        "more than `total`": tester(budget=lambda total: {"max_evals": total}),
        "same seed": tester(seed=lambda i: 0),
        "a fixed seed": tester(seed=lambda i: None),
    },
    "stall": {
        "is the profit": stall(sign=1),
        "helpers can serve": stall(limited=False),
        "fewer than 140": stall(least=100),
    },
    "next_sigma": {
        "when 50%": lambda sigma, won: sigma * (2 if won else 0.5),
        "fixed factor": lambda sigma, won: sigma + 0.4 if won else sigma * 0.9,
    },
    "de_mutation": {
        "in place": lambda points, size, rng: np.multiply(points, size, out=points),
        "nothing to tune": lambda points, size, rng: points,
        "at one point": lambda points, size, rng: points + size / np.ptp(points, axis=0),
    },
    "sphere": {
        "all the points together": lambda x: (x**2).sum(),
        "down the columns": lambda x: (x**2).sum(axis=0),
        "squares the sum": lambda x: x.sum(axis=1) ** 2,
    },
    "initialize": {
        "outside the search space": lambda n, a, b, rng: a + b * rng.random((n, len(a))),
        "diagonal": lambda n, a, b, rng: a + (b - a) * rng.random((n, 1)),
        "never uses": lambda n, a, b, rng: np.random.default_rng(0).uniform(a, b, (n, len(a))),
        "different answers": lambda n, a, b, rng: np.random.default_rng().uniform(
            a, b, (n, len(a))
        ),
    },
    "count_maters": {
        "counts pairs": lambda n, pc: round(pc * n / 2),
        "nearest integer": lambda n, pc: 2 * int(pc * n / 2),
        "at least 1": lambda n, pc: 2 * round(pc * n / 2),
    },
    "pair_up": {
        "mother has a higher row number": lambda n, rng: rng.permutation(n).reshape(2, -1),
        "mates twice": lambda n, rng: np.sort(rng.integers(n, size=(2, n // 2)), axis=0),
        "never uses": lambda n, rng: (np.arange(0, n, 2), np.arange(1, n, 2)),
    },
    "procreate": {
        "alpha is a scalar": breeder(lambda rng, pairs, twins, _: rng.random((pairs, twins, 1))),
        "its own mother and father": lambda m, f, *rest: op.procreate(m, f[:1], *rest),
        "used again": breeder(lambda rng, _, twins, dim: rng.random((1, twins, dim))),
        "outside its parents' rectangle": breeder(lambda rng, *shape: rng.normal(size=shape)),
    },
    "cannibalize": {
        "maximizing": eater(sign=-1),
        "1 - cr": lambda x, cr: op.cannibalize(x, 1 - cr),
        "one too few": eater(extra=0),
        "at least 1": eater(least=0),
    },
    "select": {
        "maximizing": lambda f, n: np.argsort(-f)[:n],
        "returns the fitness values": lambda f, n: np.sort(f)[:n],
        "fittest first": lambda f, n: np.argsort(f)[:n][::-1],
    },
    "swap": {
        "with itself": swapper(replace=True),
        "swapped only 4": swap_neighbours,
        "in place": swapper(copy=False),
        "original spider does not": lambda x, a, b, rng: x[::-1],
    },
    "opposite": {
        "through the origin": lambda x, a, b: -x,
        "forget `return`": forgets_return,
        "bounds of its own": lambda x, a, b: a[0] + b[0] - x,
        "uses the width": lambda x, a, b: b - a - x,
        "raised ZeroDivisionError": lambda x, a, b: 1 / 0,
    },
    "save_father": {
        "at least one child": lambda f, c: f < c.max(axis=1),
        "maximizing": lambda f, c: f > c.max(axis=1),
        "only ties": lambda f, c: f <= c.min(axis=1),
    },
    "adaptive_rates": {
        "upside down": lambda t, T: rates(math.exp(-t / T)),
        "misprinted": lambda t, T: rates(math.exp(-T / t), pm=0.5),
        "straight line": lambda t, T: rates(t / T),
    },
    "summarize_bug": {
        "maximizing": lambda v: (v.max(), v.mean(), np.median(v), v.std(ddof=1)),
        "before the median": lambda v: (v.min(), np.median(v), v.mean(), v.std(ddof=1)),
        "variance": lambda v: (v.min(), v.mean(), np.median(v), v.var(ddof=1)),
    },
    "effect_size": {
        "maximizing": lambda a, b: wins_by_ranks(a, b) / len(a) / len(b),
        "ties as losses": lambda a, b: (a[:, None] < b).mean(),
        "not np.isclose": lambda a, b: np.where(
            np.isclose(a[:, None], b), 0.5, a[:, None] < b
        ).mean(),
        "returns a count": lambda a, b: wins_by_ranks(b, a),
    },
    "gaussian_step": {
        "outside the search space": nudger(clip=False),
        "proportional to the range": nudger(by_range=False),
        "exponent e is uniform": nudger(log=False),
        "upper limit": nudger(top=10**0.3),
    },
    "violation": {
        "cancels the violation": lambda g: g.sum(axis=1),
        "penalized too": lambda g: abs(g).sum(axis=1),
        "counts the violated": lambda g: (g > 0).sum(axis=1),
    },
}
