def lone_pairs(shift, seed):
    f = bt.benchmarks.get("sphere", dim=2).shifted([shift, 0])
    _, counts = np.unique(
        np.abs(opposed_start(10, f, np.random.default_rng(seed))[:, 0]), return_counts=True
    )
    return (counts == 1).sum()


assert all(lone_pairs(0, seed) == 0 for seed in range(10)), "kept or dropped together"
for shift in (3, 3.25, 3.5, 3.75, 4):
    assert sum(lone_pairs(shift, seed) > 5 for seed in range(10)) > 5

centred = bt.benchmarks.get("sphere")
assert np.allclose(opposed_start(100, centred, np.random.default_rng(0)).mean(axis=0), 0)
elsewhere = centred.shifted(rng=0)
opposed, control = (
    np.linalg.norm(start(elsewhere, np.random.default_rng(0)).mean(axis=0) - elsewhere.argmin)
    for start in list(starts.values())[1:]
)
assert 0.8 < opposed / control < 1.25, "about as far"
