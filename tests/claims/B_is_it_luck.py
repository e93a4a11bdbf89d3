assert abs(as_large.mean() - stats.mannwhitneyu(new, old).pvalue) < 0.01 and observed == 29 / 36
assert np.allclose([low, high], duel[["low", "high"]].iloc[0], atol=0.03)
assert abs(plain - 0.64) < 0.05 and with_holm < 0.06
assert share_found(0.9, 20, 1) > 0.95 and share_found(0.71, 20, 1) < 0.8
assert abs(share_found(0.71, 30, 1) - 0.8) < 0.06 and abs(share_found(0.64, 70, 1) - 0.8) < 0.06
assert share_found(0.56, 200, 1) < 0.8 and share_found(0.71, 20, 49) < 0.5
