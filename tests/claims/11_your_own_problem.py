weak, strong = ((costs.ravel() + weight * violations).argmin() for weight in (10, 1000))
assert violations[weak] > 1.5 and violations[strong] < 0.01
assert np.allclose(day[["price", "helpers", "profit"]].astype(float), [8, 5, 610], rtol=1e-3)
assert day["feasible"].all()
assert 0 < costs.flat[cheapest] - by_scipy.fun < 1

found = evidence.by_method(siren_runs)
climbed = found["hill climber"]
assert all(evidence.beats(found[name], found["random search"]) for name in ("DE", "GA"))
assert evidence.beats(climbed, found["GA"]) and not evidence.beats(found["DE"], climbed)

table = fit(logistic, bounds, census["Year"].to_numpy(), census["Millions"].to_numpy())
assert np.allclose(*table.astype(float).loc[["curve_fit", "DE, best of 5"]].values, rtol=1e-3)

linear, logarithmic, random = tuned.values()
assert evidence.beats(*logarithmic.T) and evidence.beats(*random.T), "the winner's curse"
assert evidence.beats(logarithmic[:, 1], linear[:, 1])
assert evidence.overlap(logarithmic[:, 1], random[:, 1])


def best_of(*problem, **options):
    found = solve(*problem, runs=3, rng=0, **options).values()
    return min((run for run in found if run["feasible"]), key=lambda run: run["goal"])


assert np.isclose(best_of(goal, variables, inequalities)["goal"], 0.012665, rtol=1e-3)
sizes = {"radius": real(0.3, 2), "height": real(0.3, 2)}


def through_a_gate(width):
    def limits(radius, height):
        return dict(enumerate(tank(radius, height)[1])) | {"gate": 2 * radius - width}

    return best_of(lambda radius, height: tank(radius, height)[0], sizes, limits, budget=3000)


assert 0 < costs.flat[cheapest] - through_a_gate(9)["goal"] < 1
assert np.allclose(list(through_a_gate(1.4)["design"].values()), [0.7, 1.3], atol=0.01)
