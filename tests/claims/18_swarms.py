from itertools import permutations
from types import SimpleNamespace

# One particle, by hand.
drawn = iter(np.array([[[0.25, 0.5]], [[0.5, 0.25]]]))
by_hand = [np.array(one) for one in ([[2, -2]], [[1, 1]], [[0, 3]], [5, 3])]
fixed = SimpleNamespace(random=lambda shape: next(drawn))
assert our_velocity(*by_hand, 0.5, 2, fixed).tolist() == [[4.5, 2]]


# The film of the swarm.
def flights(w, c, runs=30):
    """Return each run's mean speeds, final error, and fraction of coordinates on a bound."""
    runs = [flight(our_pso, our_velocity, w, c, seed) for seed in range(runs)]
    speeds = [np.linalg.norm([v for _, v, _, _ in run], axis=2).mean(axis=1) for run in runs]
    on_a_bound = [np.mean([np.abs(x) == 5 for x, *_ in run[30:]]) for run in runs]
    return np.array(speeds), valley(np.array([run[-1][3] for run in runs])), np.array(on_a_bound)


speeds, errors, _ = flights(0.7, 1.5)
assert evidence.ratio(speeds[:, -1], speeds[:, 0]) < 0.1 and np.median(errors) < 1e-4
speeds, errors, _ = flights(0.1, 0.5, 100)
assert evidence.ratio(speeds[:, 10], speeds[:, 0]) < 0.25 and 0.02 < np.mean(errors > 0.01) < 0.8
speeds, _, on_a_bound = flights(1, 2.5)
assert (speeds[:, -1] > speeds[:, 0] / 2).all() and np.median(on_a_bound) > 0.1


# Stability. The recurrence of the second moments gives Poli's condition independently.
def growth(w, c):
    mean = 1 + w - c
    square = mean**2 + c**2 / 6
    return np.abs(
        np.linalg.eigvals([[square, -2 * w * mean, w**2], [mean, -w, 0], [1, 0, 0]])
    ).max()


def limit(w):
    return 12 * (1 - w**2) / (7 - 5 * w)


assert all(growth(w, 0.999 * limit(w)) < 1 < growth(w, 1.001 * limit(w)) for w in inertias[:20])
assert round(limit(0.7), 2) == 1.75
above = attractions[:, None] - limit(inertias).clip(0)
assert np.quantile(spreads[above < 0], 0.95) < 10 and spreads[above > 1].min() > 100
assert np.median(spreads[above > 1]) > 1e6
assert np.median(spreads[(above > 0) & (above < 0.1)]) < 30
for w in (0.1, 0.4, 0.7, 1):
    for c in (0.5, 1.5, 2.5):
        assert (swing(w, c, 1000)[1] < 5) == (c < limit(w))

# The rotation.
(pso_plain, de_plain, bwo_plain), (pso_turned, de_turned, bwo_turned) = (
    evidence.by_method(raced[raced["problem"] == name]).values() for name in problems
)
assert evidence.ratio(pso_turned, pso_plain) > 1e6 and np.median(pso_turned) > 0.01
assert evidence.ratio(de_plain, pso_plain) > 10 and np.median(pso_plain) < 1e-10
assert evidence.ratio(pso_turned, de_turned) > 1000 and evidence.beats(de_turned, pso_turned)
assert evidence.beats(de_plain, de_turned)
assert evidence.ratio(de_turned, de_plain) < evidence.ratio(pso_turned, pso_plain) / 1e4
assert min(evidence.ratio(bwo_plain, pso_plain), evidence.ratio(bwo_turned, de_turned)) > 1000
assert ex.passes("de", de)
best_settings = {"along the axes": (0.5, 1.5, 0.5, 0.9), "rotated": (0.6, 1.8, 0.7, 1)}
for name, (w, c, F, CR) in best_settings.items():
    two = {"PSO": partial(our_pso, new_velocity=our_velocity, w=w, c=c)}
    two["DE"] = partial(de, F=F, CR=CR)
    options = {"population_size": 20, "max_evals": 4000, "vectorized": True, "rng": 0}
    swarm, rival = evidence.by_method(bt.compare(two, problems[name], runs=30, **options)).values()
    if name == "rotated":
        assert evidence.beats(rival, swarm) and np.median(swarm) > 0.1
    else:
        assert np.median(swarm) < np.median(rival)
stuck = raced[(raced["problem"] == "along the axes") & raced["method"].str.startswith("PSO")]
assert all(np.abs(x).max() == 5 for x in stuck["x"][stuck["fun"] > 0.1])


def without_bounds(name):
    """Return PSO's errors when no bound can stop it, so that the bounds explain nothing."""
    errors, objective = [], problems[name][0]
    for seed in range(30):
        rng = np.random.default_rng(seed)
        x = p = rng.uniform(-5, 5, (20, 5))
        v = 0 * x
        for _ in range(199):
            v = our_velocity(v, x, p, p[objective(p).argmin()], 0.7, 1.5, rng)
            x = x + v
            p = np.where((objective(x) < objective(p))[:, None], x, p)
        errors.append(objective(p).min())
    return errors


free_plain, free_turned = (without_bounds(name) for name in problems)
assert evidence.ratio(free_turned, free_plain) > 1e6 and max(free_plain) < 0.1

for angle in np.radians(range(0, 91, 15)):
    along, across = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    steps = (-3 + 6 * np.random.default_rng(0).random((3000, 2))) * along
    better = np.mean((steps @ along) ** 2 + 100 * (steps @ across) ** 2 < 9)
    assert better > 0.99 if np.abs(along).max() == 1 else better < 0.4


def one_r(v, x, p, g, w, c, rng):
    r1, r2 = rng.random((2, len(x), 1))
    return w * v + c * r1 * (p - x) + c * r2 * (g - x)


method = {"one r": partial(our_pso, new_velocity=one_r, w=0.7, c=1.5)}
settings = {"population_size": 20, "max_evals": 4000, "vectorized": True, "rng": 0}
table = bt.compare(method, problems, runs=30, **settings)
one_plain, one_turned = (table["fun"][table["problem"] == name] for name in problems)
assert 1e-4 < evidence.ratio(one_turned, one_plain) < 1e4
assert evidence.beats(de_plain, one_plain) and evidence.beats(de_turned, one_turned)

# The pheromone, by hand and in the film.
two_tours = np.array([[0, 1, 2, 3], [0, 1, 3, 2]])
example = our_pheromone(np.ones((4, 4)), two_tours, np.array([10, 20]), 0.2)
assert np.allclose(example[[0, 2, 1, 3, 1, 2], [1, 3, 2, 0, 3, 0]], np.repeat([0.95, 0.9, 0.85], 2))


def concentration(rho, seed):
    """Return the fraction of the pheromone on the top tenth of the edges, in each generation."""
    options = {"rho": rho, "n": 25, "generations": 12}
    rng = np.random.default_rng(seed)
    tables = np.array(ant_system(distances, rng, our_weights, our_pheromone, **options)[1])
    amounts = np.sort(tables[:, *np.triu_indices(52, 1)])
    return amounts[:, -133:].sum(axis=1) / amounts.sum(axis=1)


slow, usual, fast = (np.array([concentration(r, s) for s in range(30)]) for r in (0.1, 0.5, 0.9))
assert evidence.beats(slow[:, 4], usual[:, 4]) and evidence.beats(usual[:, 4], fast[:, 4])
assert usual[:, -1].min() > 0.8

# The ablation study.
for runs, _ in colonies.values():
    assert (np.sort(runs) == np.arange(52)).all()
whole, no_pheromone, no_distances = (curve[:, -1] for curve in curves.values())
at_random = [
    length(np.random.default_rng(seed).random((2500, 52)).argsort(), distances).min()
    for seed in range(30)
]
assert 1.015 < np.median(whole) / 7542 < 1.045 and 1.25 < np.median(no_pheromone) / 7542 < 1.36
assert 2.7 < np.median(no_distances) / 7542 < 3.3 and evidence.ratio(no_distances, no_pheromone) > 2
assert 0.85 < evidence.ratio(no_distances, at_random) < 1.01
sample = length(np.random.default_rng(0).random((2500, 52)).argsort(), distances)
assert sample.std() < 0.07 * sample.mean()

# The rival. Costs are counts, and never times.
_, once, twenty = finals.values()
every = [two_opt(distances, nearest_neighbour(distances, first))[0] for first in range(52)]
every = length(np.array(every), distances)
assert 1.035 < np.median(every) / 7542 < 1.045 and every.min() > 7542 and set(once) <= set(every)
assert 1.014 < np.median(twenty) / 7542 < 1.03
assert abs(evidence.ratio(whole, twenty) - 1) < 0.02
assert costs["2-opt, 1 start"][0] < 25 and 200 < costs["2-opt, 20 starts"][0] < 300
tour = two_opt(distances, nearest_neighbour(distances, 0))[0]
neighbours = [[*tour[:i], *tour[i:j][::-1], *tour[j:]] for j in range(53) for i in range(j)]
assert length(np.array(neighbours), distances).min() == length(tour, distances)

tours, scans = zip(*(two_opt(distances, run[-1]) for run in colonies["ant system"][0]), strict=True)
polished, from_random, work = length(np.array(tours), distances), [], []
for seed in range(30):
    rng = np.random.default_rng(seed)
    found = [two_opt(distances, rng.permutation(52)) for _ in range(50)]
    from_random.append(min(length(tour, distances) for tour, _ in found))
    work.append(sum(count for _, count in found))
assert 0.955 < evidence.ratio(polished, whole) < 0.997 and np.sum(polished == 7542) >= 2
assert np.mean(scans) < 10 and 2200 < np.mean(work) < 2600
assert 0.975 < evidence.ratio(polished, from_random) < 1.025

# Another table of distances, on another scale, against a search of every tour.
places = np.random.default_rng(0).random((9, 2))
own = np.linalg.norm(places[:, None] - places, axis=2)
optimum = length(np.array([(0, *rest) for rest in permutations(range(1, 9))]), own).min()
rng = np.random.default_rng(0)
assert length(colony(own, rng)[-1], own) < 1.03 * optimum
assert restarts(own, rng, 9)[0] < 1.05 * optimum
