pits = bt.benchmarks.get("rastrigin", dim=2)
crowds = np.random.default_rng(0).uniform(-5.12, 5.12, (1000, 400, 2))
central = np.mean([np.abs(crowd[pits(crowd).argmin()]).max() < 0.5 for crowd in crowds])
assert 1 / 8 < central < 1 / 4, "about one time in six"
assert share_visited(100, 10, np.random.default_rng(0)) < 0.1
assert all(np.ptp(g.newborn.points, axis=0).min() > 5 for g in run.generations), "still scattered"
assert np.abs(run.generations[-1].after.points).max() < 1.5, "the kept spiders close in"
