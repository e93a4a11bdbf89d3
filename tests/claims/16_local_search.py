def final_values(first):
    """The film's experiment, with enough runs to show a difference in the averages."""
    f, rng = bt.benchmarks.get("rastrigin", dim=2), np.random.default_rng(0)
    points = rng.uniform(-5, 5, (300, 2))
    for step in range(1001):
        trials = np.clip(points + rng.normal(0, 0.25, points.shape), -5.12, 5.12)
        moves = f(trials) - f(points) <= first * 0.1 ** (step / 1000) * rng.exponential(size=300)
        points[moves] = trials[moves]
    return f(points)


warm = final_values(10)
assert evidence.beats(warm, final_values(0)) and evidence.beats(warm, final_values(1000))


def last_steps(tenure, seed):
    method = partial(tabu_search, tenure=tenure, trace=(trace := []))
    bt.minimize(quarrels, [(0, 1)] * 50, method=method, max_evals=5000, vectorized=True, rng=seed)
    return trace[-50:]


assert all(len(set(last_steps(0, seed))) <= 2 for seed in range(30)), "back and forth"
assert evidence.beats(*([np.mean(last_steps(t, seed)) for seed in range(30)] for t in (7, 40)))

ga, restarted, tabu, annealed = evidence.by_method(seated).values()
assert evidence.beats(annealed, ga) and evidence.beats(annealed, restarted)
assert evidence.beats(tabu, ga) and 1 <= np.median(ga) - np.median(annealed) < 10

ga, no_crossover, restarted, annealed, segments = evidence.by_method(trapped).values()
assert all(evidence.beats(ga, other) for other in (no_crossover, restarted, annealed))
assert evidence.effect(ga, annealed) > 0.8, "a wide margin"
assert evidence.effect(segments, ga) > 0.5 and segments.mean() < ga.mean()
order = np.random.default_rng(0).permutation(48)
two = {name: on_the_traps[name] for name in ("GA", "climber, new segments")}
shuffled = race(two, lambda strings: traps(strings[:, order]), 48, n=400)
assert all(map(evidence.beats, (ga, segments), evidence.by_method(shuffled).values()))

assert (np.mean(times, axis=1) < [our_level_bound(n) for n in lengths]).all()
assert (
    0.65
    < times[-1].mean() / our_level_bound(100)
    < 0.87
    < 1
    < times[-1].max() / our_level_bound(100)
)

fixed = [runs[:, -1, 1] for runs in list(histories.values())[:2]]
for grow in (1.1, 1.5, 3):  # the ends of what the exercise allows
    rule = 1, lambda sigma, won, grow=grow: sigma * (grow if won else grow**-0.25)
    errors = [evolution_strategy(*rule, np.random.default_rng(seed))[-1][1] for seed in range(30)]
    assert min(evidence.ratio(other, errors) for other in fixed) > 100, grow

optima = np.array([[3, 2], [-2.805, 3.131], [-3.779, -3.283], [3.584, -1.848]])
for rival, usual in [("the nearest", [4]), ("the worst", [1, 2])]:
    ends = [steady_state(rival, np.random.default_rng(seed))[-1] for seed in range(30)]
    kept = [(np.linalg.norm(end[:, None] - optima, axis=2) < 0.2).any(axis=0).sum() for end in ends]
    assert np.isin(kept, usual).sum() > 15, kept
