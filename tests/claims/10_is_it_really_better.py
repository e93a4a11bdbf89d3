from scipy import stats

ranks = pd.DataFrame({case: found for case, (found, _) in tests.items()})
assert all(p < 0.05 for _, p in tests.values())
assert ranks["equal generations"].idxmin() == "mbwo"
assert abs(ranks.loc["mbwo"] - ranks.loc["ga"])["equal evaluations"] < 0.2
assert lean["verdict"].tolist() == ["better", "unclear"]
assert mbwo_against_bwo(program)["verdict"] == "unclear"
assert (per_problem["bwo"]["equal generations"]["verdict"] == "better").sum() < 5
assert ((effect["low"] < 0.5) & (effect["high"] > 0.5)).mean() > 0.5
assert not (effect["verdict"] == "better").groupby(level=0).all().any()

one, other = np.random.default_rng(0).normal(size=(2, 4000, 40))
p = stats.mannwhitneyu(one - 2**0.5 * stats.norm.ppf(0.71), other, axis=1).pvalue
assert 0.6 < np.mean(12 * p <= 0.05) < 0.73, "about two times in three"

assert histories["MBWO"][0]["nfev"].max() > 10 * histories["GA"][0]["nfev"].max()
equal = bt.compare(["ga", "mbwo"], ackley_30, runs=30, max_evals=10_000, rng=0)
assert evidence.beats(*evidence.by_method(equal).values())


def percent_surviving(where, seed):
    (title,) = swap_at_work(f"{where} the diagonal", seed).tracks
    return int(title.split()[3].removesuffix("%"))


on, off = ([percent_surviving(where, seed) for seed in range(30)] for where in ("on", "off"))
assert np.median(on) >= 10 and np.median(off) <= 5 and evidence.beats(off, on)

middle = pd.concat([moved, moved_too, repaired]).groupby(["method", "problem"])["error"].median()
for method in ("mbwo", "mbwo-matlab"):
    assert middle[method, "off the diagonal"] > 200 * middle[method, "at the centre"]
assert (middle[label] < 0.01).all()
assert middle["mbwo", "off the diagonal"] > 200 * middle[label, "off the diagonal"]
centred = pd.concat([moved, repaired]).query("problem == 'at the centre'")
further = bt.compare(["mbwo", "mbwo-gauss"], ackley, runs=30, max_evals=100_000, rng=11)
sixty = np.hstack([list(evidence.by_method(runs).values()) for runs in (centred, further)])
assert evidence.overlap(*sixty), "no clear advantage"  # thirty runs can show one by luck
# DE has no schedule, so with the lesson's whole budget it could only get further.
by_de_too = bt.compare("de", places, runs=30, max_evals=50_000, rng=10)
assert by_de_too.groupby("problem")["error"].median().max() < repaired["error"].min() / 100
verdicts = [list(found["verdict"]) for found in per_problem["bwo"].values()]
assert [(one.count("better"), one.count("worse")) for one in verdicts] == [(3, 0), (3, 3)]


def repair_and_de(f):
    runs = bt.compare(
        ["mbwo-gauss", "de"], f, runs=30, population_size=100, max_evals=20_000, rng=0
    )
    return evidence.by_method(runs, "error").values()


bowl = bt.benchmarks.get("F4").shifted(rng=0)
bowls = [bt.benchmarks.get("F4").shifted(rng=seed) for seed in range(30)]
separable, rotated = (  # a new rotation for each run, because the factor depends on the rotation
    [bt.minimize(f, method="mbwo-gauss", max_evals=20_000, rng=0).fun - f.minimum for f in some]
    for some in (bowls, [f.rotated(rng=seed) for seed, f in enumerate(bowls)])
)
de, de_rotated = (
    bt.compare("de", f, runs=30, population_size=100, max_evals=20_000, rng=0)["error"]
    for f in (bowl, bowl.rotated(rng=0))
)
assert evidence.beats(separable, rotated) and evidence.ratio(rotated, separable) > 3
assert np.median([de, de_rotated], 1).max() < 1e-5
assert evidence.beats(*repair_and_de(bt.benchmarks.get("F10").shifted(rng=0).rotated(rng=0)))
