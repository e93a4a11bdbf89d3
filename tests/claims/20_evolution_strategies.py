generator = np.random.default_rng
assert all(np.median(errors) > 1 for errors in evidence.by_method(stalled).values())


def ends(strategy, condition, sigma, **parts):
    """Return the errors, the spreads and the means of 30 runs, with the settings of the films."""
    f, start = valley(2, condition), np.array([4.0, -3.5])
    runs = [islice(strategy(f, start, sigma, 20, generator(s), **parts), 40) for s in range(30)]
    runs = [list(run) for run in runs]
    kept = [[run[min(g, len(run) - 1)] for g in range(40)] for run in runs]
    means, spreads = (np.array([[one[i] for one in run] for run in kept]) for i in (0, 2))
    return np.median(f(means), axis=0), spreads


assert ends(fixed_size, 1, 0.05, recombine=our_recombine)[0][-1] > 10, "still on its way"
for size in (0.5, 1.5):
    errors, _ = ends(fixed_size, 1, size, recombine=our_recombine)
    assert 1e-3 < errors[25:].min() < errors[25:].max() < 1, "it jitters"

errors, spreads = ends(self_adaptive, 1, 0.05, **our_parts)
widths = np.sqrt(np.median(spreads[:, :, 0, 0], axis=0))
assert widths.max() > 0.25 and widths[-1] < 0.01 and errors[-1] < 1e-4
errors, spreads = ends(self_adaptive, 1000, 0.05, **our_parts)
assert errors[-1] > 1 and np.median(spreads[:, -1, 0, 0]) < 0.1**2

errors, spreads = ends(with_shape, 1000, 0.5, steps=our_steps, new_shape=our_new_shape, **our_parts)
lengths, directions = np.linalg.eigh(spreads[:, -1])
steepest = valley(2, 1000)(np.array([-2, 3]) + directions[:, :, 1])
assert errors[-1] < 1e-4 and np.median(lengths[:, 1] / lengths[:, 0]) > 100
assert np.median(steepest) < 5, "the long axis lies along the floor"

without, shaped, pycma = evidence.by_method(finals).values()
assert np.median(without) > 1 and evidence.ratio(without, shaped) > 1e4
assert evidence.beats(pycma, shaped) and np.median(shaped) < 1e-4

two = {"12": 12, "200": 200}
settings = {"runs": 30, "max_evals": 8000, "population_size": two, "rng": 0}
small, large = evidence.by_method(
    bt.compare(dict.fromkeys(two, our_strategy), bumpy, **settings), "error"
).values()
assert evidence.beats(large, small)
