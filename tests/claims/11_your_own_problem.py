assert gap.min().min() > -1e-12 and gap.median()["mbwo-gauss"] < 0.001
assert abs(polished.fun - 0.012665) < 1e-6
for exponent in range(-4, 5):
    worst = constraints(np.array([design(10.0**exponent, seed) for seed in range(10)])).max(axis=1)
    assert (worst > 1e-6).all() if exponent <= -3 else exponent < 0 or (worst <= 1e-6).all()
assert np.allclose(fits["then polished"], fits["curve_fit"], rtol=1e-3)

ranges = dict(reversed(ranges.items()))
assert np.isclose(squared_error(fits["curve_fit"][::-1]), summary["squared error"].min())
assert solve("mbwo-gauss", 0)["helpers"] == "3"


def goal(thickness, bolts):
    return 900 * thickness + 0.4 * bolts


def limits(thickness, bolts):
    return {"too weak": 0.03 - thickness * bolts}


variables, whole, maximize = {"thickness": (0.001, 0.02), "bolts": (2, 20)}, ["bolts"], False
plate = solve("mbwo-gauss", 0)
shown = [float(plate[name]) for name in ("thickness", "bolts", "goal")]
assert np.allclose(shown, [0.00375, 8, 6.575], rtol=1e-3) and plate["feasible"], plate
