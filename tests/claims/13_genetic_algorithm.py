plain, lifted = takeover_curves(0, 3), takeover_curves(1000, 3)
assert [name for name in plain if (plain[name] != lifted[name]).any()] == ["roulette"]


def mean_fraction(select, added, generation):
    scores = np.arange(1.0, 51) + added
    return np.mean([selection_alone(select, scores, s, generation)[-1] >= 45 for s in range(300)])


assert mean_fraction(our_roulette, 1000, 12) < 0.2 < 0.4 < mean_fraction(our_roulette, 0, 12)
by_size = [
    mean_fraction(lambda scores, n, rng, k=k: our_tournament(-scores, n, k, rng), 0, 2)
    for k in range(1, 7)
]
assert abs(by_size[0] - 0.1) < 0.02 and by_size == sorted(by_size)
tracks = (track for seed in range(30) for track in takeover(contest_label, seed).tracks.values())
assert any(t.fitness[t.frames[-1]["members"][0]] > t.frames[-1]["best"] for t in tracks)

for schemes in replacement.values():
    assert not any((np.diff(runs) > 0).any() for runs in list(schemes.values())[1:])
forgetful = np.array([best_over_time(20, 4 / 50, seed) for seed in range(30)])
assert (np.diff(forgetful) > 0).any() and np.median(forgetful, axis=0)[300:].min() > 8

results = ga_and_climber(runs=30)
results["time"] = [curve[curve[:, 1].argmin(), 0] for curve in results["curve"]]
results["early"] = [curve[curve[:, 0] <= 1000][-1, 1] for curve in results["curve"]]
ga, climber = evidence.by_method(results.query("problem == 'OneMax'"), "time").values()
assert 300 < np.median(climber) < 550 and 2400 < np.median(ga) < 3600
bags = results.query("problem == 'knapsack'")
early_ga, early_climber = evidence.by_method(bags, "early").values()
late_ga, late_climber = evidence.by_method(bags).values()
assert evidence.ratio(early_ga, early_climber) > 2
assert 0 < np.median(late_ga) - np.median(late_climber) < np.median(early_ga - early_climber) / 2


sizes = {str(k): make_ga(random_bits, our_one_point, one_flip_on_average, k) for k in (1, 8)}
early = bt.compare(sizes, (knapsack, fifty_bits), runs=30, max_evals=1000, vectorized=True, rng=0)
none, strong = evidence.by_method(early).values()
assert evidence.beats(early_ga, none) and evidence.ratio(early_ga, strong) > 1.5

assert unfairness(np.array([2, 0, 0, 1, 2, 1, 0, 2, 2, 1, 0, 2])) == 0, "a fair division exists"

plain_ga, plain_climber, tuned_climber, tuned_ga = evidence.by_method(retried).values()
assert evidence.beats(tuned_ga, plain_ga) and evidence.beats(tuned_ga, plain_climber)


def many_climbers(flips, count=500):
    """The lesson's climber, with a row for each run. These close races need many runs."""
    rng = np.random.default_rng([2, flips])
    strings = rng.integers(2, size=(count, 50))
    for _ in range(4999):
        children = strings ^ (rng.random(strings.shape) < flips / 50)
        strings = np.where((knapsack(children) <= knapsack(strings))[:, None], children, strings)
    return knapsack(strings)


more_plain, more_tuned = many_climbers(1), many_climbers(2)
assert evidence.overlap(more_plain, plain_climber) and evidence.overlap(more_tuned, tuned_climber)
tuned = four_settings["GA, tuned"]
more_ga = bt.compare(tuned, bag, runs=100, max_evals=5000, vectorized=True, rng=2)["fun"]
assert evidence.beats(more_ga, more_tuned) and evidence.beats(more_tuned, more_plain)
