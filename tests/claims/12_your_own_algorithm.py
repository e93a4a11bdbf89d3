ends = np.array([[t.frames[-1]["best"] for t in race(seed).tracks.values()] for seed in range(10)])
assert (ends[:, 0] > 100 * ends[:, 1]).sum() > 5 and (ends[:, 1] < 1e-6).all()
spread = checked.groupby("method")["error"].agg(["min", "median", "max"])
assert spread.loc["SciPy's DE", "min"] < spread.loc[whose_de, "max"]
assert abs(np.log10(spread.loc["SciPy's DE", "median"] / spread.loc[whose_de, "median"])) < 1
assert spread.loc["repaired MBWO", "min"] > spread.loc[whose_de, "max"]
assert np.median(errors["one-fifth rule"], 0)[-1] < 1e-6 * np.median(errors["by the clock"], 0)[-1]
assert (folder / "convergence.pdf").stat().st_size > 10_000
