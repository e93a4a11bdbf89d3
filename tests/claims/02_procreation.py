assert np.abs(history[-1]).max() < 1.5 and np.ptp(history[-1], axis=0).max() < 0.2, "in the middle"
assert shifted(history[-1]).min() > shifted(history[0]).min(), "the best gets worse"
spreads = np.array([spiders.var(axis=0).mean() for spiders in history])
assert abs(np.mean(spreads[1:] / spreads[:-1]) - 2 / 3) < 0.06
