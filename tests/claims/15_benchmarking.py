from bwo_teach.stats.samples import TARGETS, hitting_times


def fractions(runs):
    return runs.assign(fraction=np.isfinite(hitting_times(runs, TARGETS)).mean(axis=1))


assert len(stored) == 6 * 24 * 3 * 3 and (stored["nfev"] == 1000 * stored["dim"]).all()
reached = fractions(stored).pivot_table("fraction", "method", "dim")
both_forms = reached.loc[["MBWO", "repaired MBWO"]]
weaker_rival = reached.loc[["DE", "CMA-ES"]].min()
assert (weaker_rival - both_forms.max() > 0.1).all(), "well below"
assert (both_forms.max() < 0.5 * weaker_rival)[[5, 10]].all(), "fewer than half as many"
assert (reached.loc["GA"] - both_forms.max()).between(0, 0.06).all(), "slightly better"
assert abs(reached[2]["DE"] - reached[2]["CMA-ES"]) < 0.1
assert reached[10]["random search"] < reached[10]["MBWO"] < 0.25
assert list(reached.index[reached[10] > 0.5]) == ["CMA-ES"]
group = pd.cut(everyone["function"], [0, 5, 9, 14, 19, 24], labels=False)
by = fractions(everyone).pivot_table("fraction", "method", group).loc[reached.index]
assert set((by.loc["CMA-ES"] - by.loc["MBWO"]).nlargest(2).index) == {1, 2}
assert by[[3, 4]].max().max() < 0.5

exact = bt.stats.ert(nine, 1e-4)["ert"].item()
assert np.isclose(exact, our_ert(times_of_nine(1e-4), 1000))
assert np.allclose(dots, [np.mean(hitting_times(nine, TARGETS) <= n) for n in dots.index])
stories = [list(gaussians(25, np.random.default_rng(seed))) for seed in range(30)]
lengths, directions = np.linalg.eigh([generations[-1][1] for generations in stories])
assert np.mean(lengths[:, 1] > 100 * lengths[:, 0]) > 0.9, "a thin ellipse"
assert np.mean(np.abs(directions[:, :, 1].sum(axis=1)) > 1.4) > 0.9, "along the valley"
assert np.median([np.abs(generations[-1][0] - 1.5).max() for generations in stories]) < 0.2

suite = [bt.benchmarks.bbob(f, instance, 5) for f in range(1, 25) for instance in (1, 2)]
pairs = {"20": "mbwo-gauss", "100": "mbwo-gauss", "DE 20": "de", "DE 100": "de"}
each = {label: int(label.split()[-1]) for label in pairs}
ends = fractions(bt.compare(pairs, suite, runs=1, population_size=each, **settings))
ends = ends.groupby("method")["fraction"].mean()
assert abs(ends["20"] - ends["100"]) < 0.07 < ends["DE 20"] - ends["DE 100"]

two_sizes = {"20": 20, "100": 100}
small = bt.compare(
    dict.fromkeys(two_sizes, "mbwo-gauss"), turned, runs=30, population_size=two_sizes, **settings
)
assert (small.groupby(["problem", "method"])["error"].median() > 1e-5).all()
small["early"] = [curve[curve[:, 0] <= 500, 1][-1] for curve in small["curve"]]
early = [evidence.by_method(part, "early") for _, part in small.groupby("problem")]
assert np.mean([evidence.effect(one["20"], one["100"]) for one in early]) > 0.65, "usually sooner"
