first, last = run.generations[0].before.points, run.generations[-1].after.points
assert np.ptp(last[:18], axis=0).max() < 0.1 and (last[18:] == first[18:]).all(), "18 and 12"
assert run.x[0] < 0 < run.x[1]
for x2 in (-2, 0, 2):
    for pm in np.arange(7) / 10:
        (track,) = rescue(pm, x2).tracks.values()
        assert (track.population(-1)[0, 0] > 1) == (pm > 0), "any Pm gets them out"
assert rescue(0.4, -2).tracks.popitem()[1].frames[1]["best"] < 1, "the rescue is immediate"

moved = bt.benchmarks.get("sphere", dim=10).shifted(rng=0)
swap, none = (np.median(curves(moved, m), axis=0)[-1] for m in (bt.BWO, no_mutation))
assert swap > none / 10, "little or none of the advantage is left"
