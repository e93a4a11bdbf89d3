from scipy import stats

ranks = pd.DataFrame({case: found for case, (found, _) in tests.items()})
assert all(p < 0.05 for _, p in tests.values())
assert abs(ranks.loc["mbwo"] - ranks.loc["ga"])["text", "equal evaluations"] < 0.2
assert ranks["program", "equal evaluations"].nsmallest(2).index.tolist() == ["mbwo", "bwo"]
assert lean["verdict"].tolist() == ["better", "unclear"] * 2
for reading in ("text", "program"):
    pair = stored[reading, "equal generations"].query("method in ['mbwo', 'bwo']")
    assert (bt.stats.duels(pair, "mbwo")["verdict"] == "better").sum() < 5
    found = effects(ablation[reading])
    assert ((found["low"] < 0.5) & (found["high"] > 0.5)).mean() > 0.5
    assert (found["verdict"] == "better").sum() < 3
    assert found.loc["F9: R", "A"] < 0.5, "the new rates do harm"

one, other = np.random.default_rng(0).normal(size=(2, 4000, 40))
p = stats.mannwhitneyu(one - 2**0.5 * stats.norm.ppf(0.71), other, axis=1).pvalue
assert 0.6 < np.mean(12 * p <= 0.05) < 0.73, "about two times in three"

for seed in range(10):
    on, off = (
        int(next(iter(swap_at_work(f"{where} the diagonal", seed).tracks)).split()[3][:-1])
        for where in ("on", "off")
    )
    assert on >= 10 and off <= 5, (seed, on, off)
middle = moved.groupby(["problem", "method"])["error"].median()
assert (middle["off the diagonal"] > 100 * middle["at the centre"]).all()
assert gain["off the diagonal"] > 100 and yardstick["error"].max() < repaired["error"].min()
