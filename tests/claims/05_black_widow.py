for seed in range(20):
    package = bt.minimize(rastrigin, method="bwo", population_size=40, max_iter=30, rng=seed)
    assert (bwo(our_generation, rastrigin, 40, 30, seed)[-1][0] == package.x).all()
plane = bt.benchmarks.get("rastrigin", dim=2)  # here the reserve is needed
package = bt.minimize(plane, method=with_rates(Pm=0.1), population_size=30, max_iter=9, rng=0)
assert (bwo(our_generation, plane, 30, 9, 0, brood=2, pm=0.1)[-1][0] == package.x).all()


def astray(name, pm, width):
    f = bt.benchmarks.get(name, dim=2)
    ends = [bwo(generation, f, 30, 20, seed, pm=pm)[-1][0] for seed in range(10)]
    return (np.abs(ends - f.argmin).max(axis=1) > width).sum()


assert all(astray("schwefel-2-26", pm, 100) >= 3 for pm in (0, 0.2, 0.4))
assert astray("rastrigin", 0, 0.5) > astray("rastrigin", 0.4, 0.5)
usual = np.median(final_errors(with_rates()))
assert min(final_errors(with_rates(Pm=0))) > usual
for change in ({"Pm": 0.6}, {"Pc": 0.2}, {"Cr": 0.1}):
    assert np.median(final_errors(with_rates(**change))) < usual
