ends = np.array([[t.frames[-1]["best"] for t in race(seed).tracks.values()] for seed in range(30)])
assert np.mean(ends[:, 0] > 100 * ends[:, 1]) > 0.5 and np.median(ends[:, 1]) < 1e-6
own, by_scipy, repaired = evidence.by_method(checked, "error").values()
assert evidence.overlap(own, by_scipy)
assert min(evidence.ratio(repaired, own), evidence.ratio(repaired, by_scipy)) > 100

study(our_operator, "Ours", name="version-1")
folder = Path("thesis", "version-1")
assert (folder / "convergence.pdf").stat().st_size > 10_000
assert "\\label{tab:version-1}" in (folder / "table.tex").read_text("utf-8")
for problem, runs in bt.experiments.load_runs(folder / "runs.csv").groupby("problem"):
    errors = evidence.by_method(runs, "error")
    if problem.startswith("F10"):
        assert evidence.ratio(errors["DE"], errors["repaired MBWO"]) > 2
    else:
        assert all(evidence.beats(errors["DE"], errors[m]) for m in ("MBWO", "repaired MBWO"))
