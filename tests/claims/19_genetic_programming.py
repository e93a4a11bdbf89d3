generator = np.random.default_rng
assert size(example) == 6 and size(truth) == 11
assert all(our_evaluate(t, {"x": 9}, FUNCTIONS) == at_nine[path] for path, t in nodes(example))
assert our_replace(example, (1, 2), 5) == ("+", ("*", 2, 5), ("sqrt", "x"))

# The planets
assert np.allclose(predicted, period[6:], rtol=0.01) and round(distance[8] / distance[5]) == 4
assert round(six_planets(law), 1) == 0.1
by_gp, by_chance = (fractions[-1] for fractions in succeeded.values())
assert min(by_gp, by_chance) > 0.5 and abs(by_gp - by_chance) < 1 / 3
rng = generator(0)
errors = np.array([six_planets(random_tree(["x"], 3, rng)) for _ in range(30_000)])
assert 1 / 900 < np.isclose(errors, six_planets(law)).mean() < 1 / 150

# The fair test
evolved, climbed, drawn = final_errors.values()
assert evidence.beats(evolved, drawn) and 1.5 < evidence.ratio(drawn, evolved) < 3.2
assert 0.7 < evidence.ratio(climbed, evolved) < 1.4
deeper = [random_search(f, generator(seed), depth=5)[-1] for seed, f in enumerate(training)]
assert evidence.beats(evolved, deeper) and evidence.ratio(deeper, evolved) > 1.5

# Bloat
growth, progress = np.median(mean_sizes, axis=0), np.median(best_errors, axis=0)
assert 6.5 < growth[0] < 8 and growth[14] > 11 and growth[-1] > 20
assert np.mean([sizes[-1] > sizes[19] for sizes in mean_sizes]) > 0.6
assert 0 < progress[19] - progress[-1] < 0.1 * (progress[0] - progress[-1])
parents = long_runs[0][0]
pairs = rng.integers(100, size=(10_000, 2))
children = [our_crossover(parents[i], parents[j], rng, nodes, our_replace) for i, j in pairs]
assert abs(np.mean(list(map(size, children))) - mean_sizes[0][0]) < 0.3


# Overfitting
def both_errors(count, seed):
    f = error_on(*measurements(count, seed))
    best = gp(f, ["x"], generator(seed), 20)[-1][0]
    return f(best), held_out[seed](best)


assert abs(np.median([f(truth) for f in held_out]) - 0.2) < 0.02
seen, unseen = np.transpose([both_errors(5, seed) for seed in range(30)])
assert np.mean(seen < 0.2) > 1 / 3 and evidence.beats(seen, unseen)
assert 0.08 < np.median(seen) < 0.21 and 0.23 < np.median(unseen) < 0.42
seen, unseen = np.transpose([both_errors(40, seed) for seed in range(30)])
assert 0.85 < np.median(unseen / seen) < 1.25

# Parsimony pressure
lean, bloated = ([size(run[-1][0]) for run in runs] for runs in (lean_runs, long_runs))
assert evidence.beats(lean, bloated) and 9 <= np.median(lean) <= 16
_, on_training, on_held_out = pd.Series(medians(lean_runs)) / pd.Series(medians(long_runs))
assert 0.95 < on_training < 1.5 and 0.75 < on_held_out < 1.25
starved = pd.Series(medians(runs_with_penalty(0.3)))
assert starved["size"] == 1 and (starved / pd.Series(medians(lean_runs))).iloc[1:].min() > 2.5

# The front
early, late, changes = [], [], []
for seed in range(30):
    trees = trees_in([long_runs[seed], lean_runs[seed]])
    sizes, errors = np.array([(size(tree), training[seed](tree)) for tree in trees]).T
    rows = np.array(our_front(sizes, errors))
    knee = rows[sizes[rows] <= 13][-1]
    early.append(errors[rows[0]] - errors[knee])
    late.append(errors[knee] - errors[rows[-1]])
    changes.append(held_out[seed](trees[rows[-1]]) - held_out[seed](trees[knee]))
assert evidence.ratio(early, late) > 10 and np.median(changes) > -0.02 and max(changes) > 0

# Escape velocity is sqrt(2 G M / r), here with M in 1e24 kg, the diameter in km, and km/s.
assert round(np.sqrt(4 * 6.6743e-11 * 1e24 / 1e3) / 1e3, 1) == 516.7
moon, right = {"mass": 0.073, "diameter": 3475}, 0
for seed in range(12):
    trees = find_formulas(my_table, ["mass", "diameter"], "escape", rng=seed)
    tree = [tree for tree in trees if size(tree) <= 4 + 4][-1]  # with the nodes of the scaling
    constant = our_evaluate(tree, {"mass": 1.0, "diameter": 1.0}, FUNCTIONS)
    right += abs(constant - 516.7) < 10 and abs(our_evaluate(tree, moon, FUNCTIONS) - 2.4) < 0.15
assert right > 6

# With no noise
generators = [generator([1, seed]) for seed in range(100)]
by_gp = sum(clean(gp(clean, ["x"], rng, generations=20)[-1][0]) < 1e-9 for rng in generators)
by_climbing = sum(climber(clean, rng, budget=2000, depth=1)[-1] < 1e-9 for rng in generators)
assert by_gp > 1.6 * by_climbing and by_gp - by_climbing > 18, (by_gp, by_climbing)
