ends = np.array([[t.frames[-1]["best"] for t in race(seed).tracks.values()] for seed in range(30)])
assert np.mean(ends[:, 0] > 100 * ends[:, 1]) > 0.5 and np.median(ends[:, 1]) < 1e-6
own, by_scipy, repaired = evidence.by_method(checked, "error").values()
assert evidence.overlap(own, by_scipy)
assert min(evidence.ratio(repaired, own), evidence.ratio(repaired, by_scipy)) > 100

study(our_mutation, "Ours", name="version-1")
folder = Path("thesis", "version-1")
assert (folder / "convergence.pdf").stat().st_size > 10_000
assert "\\label{tab:version-1}" in (folder / "table.tex").read_text("utf-8")
for problem, runs in bt.experiments.load_runs(folder / "runs.csv").groupby("problem"):
    ours, ga = (runs["error"][runs["method"] == name] for name in ("Ours", "GA"))
    assert evidence.ratio(ga, ours) < 1 if problem.startswith("F10") else evidence.beats(ours, ga)


def flipped(points, size, rng):
    return points + (our_mutation(points, size, rng) - points) * rng.choice([-1, 1], points.shape)


pair = {"ours": de_with(our_mutation, 0.7), "control": de_with(flipped, 0.7)}
both = bt.compare(pair, test[:2], runs=30, population_size=40, max_evals=10_000, rng=2)
for _, runs in both.groupby("problem"):
    assert evidence.ratio(*reversed(evidence.by_method(runs, "error").values())) > 10
assert ex.passes("de_mutation", rand_1)
