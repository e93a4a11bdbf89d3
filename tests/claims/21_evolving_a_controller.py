generator = np.random.default_rng


def energy(state):
    """Of a cart with two uniform rods, from mechanics and not from the lesson's equations."""
    angles, speed, turning = state[1:3], state[3], state[4:]
    mass, half = MASSES[:, 0], HALF_LENGTHS[:, 0]
    moving = speed**2 / 2 + speed * half * turning * np.cos(angles) + 2 / 3 * (half * turning) ** 2
    return speed**2 / 2 + mass @ (moving + 9.8 * half * np.cos(angles))


state = first = np.array([[0, 0.3, -0.2, 0.5, 0, 1]])
for _ in range(20_000):
    state = advance(state, 2.0, seconds=2e-5)
assert np.isclose(energy(state[0]) - energy(first[0]), 2.0 * state[0, 0], rtol=1e-3), "work done"

assert (judge(np.array(list(by_hand.values()))) > 0).mean() > 0.97
assert np.ptp(trials(generator(0))(twelve_times)) > 10, "the twelve trials differ"

es, averaging, single = balanced.values()
assert np.mean(es > 0.9) > 0.75 and np.mean(es == 1) > 0.5
assert np.mean((winners["ES"][:, 1] < 0) & (winners["ES"][:, 2] > 0)) > 0.9
assert evidence.beats(-es, -averaging) and evidence.beats(-es, -single)
assert np.mean(averaging) > np.mean(single) + 0.15
perfect = single[believed == 0]
assert perfect.min() < 0.25 and perfect.max() > 0.75
early = np.array([evolve(trials(rng), 6, rng)[2] for rng in map(generator, range(30))])
assert np.median((judge(early) == 0).mean(axis=1)) < 0.1

networks = [
    evolve(trials(rng, our_network), 28, rng, sigma=0.5, n=20)[-1]
    for rng in map(generator, range(30))
]
assert np.mean((judge(np.array(networks), our_network) == 0).mean(axis=1) > 0.9) > 0.5

narrow = np.array([evolve(same_trial, 6, generator(seed))[-1] for seed in range(30)])
assert evidence.beats(-es, -(judge(narrow) == 0).mean(axis=1))
fixed_start = np.array([0, np.radians(4), 0, 0, 0, 0])
leaning = np.array([evolve(same_trial, 6, generator(seed))[-1] for seed in range(30)])
assert np.median((judge(leaning) == 0).mean(axis=1)) > 0.9
fixed_start = np.zeros(6, dtype=int)
idle = np.array([evolve(same_trial, 6, generator(seed))[-1] for seed in range(5)])
assert not same_trial(idle).any() and (judge(idle) == 0).mean() < 0.2
