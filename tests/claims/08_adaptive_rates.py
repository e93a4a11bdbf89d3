def differs(seed, frame, **switch):
    off = dict.fromkeys(["opposition", "father", "adaptive"], False)
    one, other = race(**off | switch, seed=seed).tracks.values()
    return not np.array_equal(one.population(frame), other.population(frame))


for seed in range(10):
    assert differs(seed, 0, opposition=True) and differs(seed, 1, adaptive=True)
    assert not differs(seed, -1)
assert not all(differs(seed, -1, father=True) for seed in range(10)), "it may never happen"
for group in runs.values():
    decades = np.log10(np.median([run.history["best"] for run in group], axis=0))
    assert decades[0] - decades[100] > 3 * (decades[100] - decades[-1]), "the steepest fall"

fixed = [bt.minimize(ackley, method=replace(bt.MBWO, rates=(0.83, 0.25)), rng=s) for s in range(20)]
wins = np.mean([[moving.fun < still.fun for still in fixed] for moving in runs["MBWO"]])
assert 0.35 < wins < 0.65, "the two rows overlap almost wholly"
