# The formula's front: no beam of the grid is below it, and the grid comes close to it.
def excess(values):
    """Return how much more each beam bends than the best beam of the same mass, as a fraction."""
    return values[:, 1] / np.interp(values[:, 0], *beam_front.T) - 1


assert excess(beam_grid).min() > -1e-3
assert np.allclose(-np.diff(np.interp([3.2, 4.2, 8.6, 9.6], *beam_front.T))[::2], [17, 0.1], 0.2)
assert np.argwhere(our_dominance(beam(five))).tolist() == [[0, 1], [2, 3]]
assert np.allclose(beam(five)[::2] @ [0.9, 0.1], [4.6, 5.4, 7.3], atol=0.05)
assert np.allclose(beam(five)[::2] @ [0.7, 0.3], [5.7, 5.0, 6.0], atol=0.05)
assert (lowest_within(beam(five), 6) == beam(five)[2]).all()
assert our_crowding(four).tolist() == [np.inf, 1, 1.375, np.inf]
assert hypervolume(np.array([[1, 4], [3, 2]]), (5, 5)) == 8
assert ex.passes("hypervolume_by_hand", hypervolume(np.c_[[1, 2, 4, 5], [5, 3, 4, 1]], (7, 6)))

assert {tuple(lowest_sum(zdt2_grid, w)) for w in ten_weights} == {(0, 1), (1, 0)}
on_the_beam = np.array([lowest_sum(beam_grid, w) for w in ten_weights])
assert len(np.unique(on_the_beam, axis=0)) == 10 and excess(on_the_beam).max() < 1e-3
for limit in np.linspace(0.1, 0.9, 9):
    assert np.allclose(lowest_within(zdt2_grid, limit), [limit, 1 - limit**2])
assert np.sum(np.diff(1 * np.isnan(zdt_front(3)[:, 0])) == 1) == 5, "ZDT3 has five pieces"
assert abs(hypervolume(zdt_front(1), (1.1, 1.1)) - 0.877) < 0.002


def first_and_last(f, dim=3, budget=1640, **parts):
    method = with_variation(our_nsga2), fitness_from(**parts), f, dim, budget
    histories = [evolve(*method, np.random.default_rng(seed))[0] for seed in range(30)]
    return [history[0][1] for history in histories], [history[-1][1] for history in histories]


def largest_gaps(populations):
    return [np.diff(np.sort([0, *values[:, 0], 1])).max() for values in populations]


def dominated(populations):
    return np.median([our_dominance(values).any(axis=0).mean() for values in populations])


ends = {}
for number in (1, 2, 3):
    starts, ends[number] = first_and_last(partial(zdt, number=number))
    assert dominated(starts) > 0.6 and dominated(ends[number]) == 0
_, uncrowded = first_and_last(partial(zdt, number=1), crowding=lambda rows: np.zeros(len(rows)))
assert evidence.ratio(largest_gaps(uncrowded), largest_gaps(ends[1])) > 2
assert np.median(largest_gaps(ends[2])) < 0.15
in_pieces = with_variation(our_nsga2), fitness_from(), partial(zdt, number=3), 3, 1640
lasts = (evolve(*in_pieces, np.random.default_rng(seed))[0][-1][1] for seed in range(300))
assert any(values[:, 0].max() < 0.8 for values in lasts), "some runs lose the last piece"
assert dominated(np.random.default_rng(0).random((30, 40, 8))) < 0.2, "many objectives"

_, beams = first_and_last(lambda u: beam(20 + 40 * u), dim=2, budget=2000)
assert max(np.median(excess(values)) for values in [found, *beams]) < 0.02

# The fair test. The signs are changed, because `evidence` prefers low values.
bound, equal, unequal = ([-np.array(runs) for runs in scores[name].values()] for name in optima)
for nsga, spiders, climbers, _ in (bound, equal, unequal):
    assert np.median(nsga) < np.median(climbers)
    assert evidence.beats(nsga, spiders) and evidence.beats(climbers, spiders)
assert np.median(bound[1]) == np.median(bound[3]) == 0
assert np.median(bound[2]) - np.median(bound[0]) < 0.06
assert abs(np.median(equal[0]) + 0.83) < 0.02
assert np.median(equal[3]) - np.median(equal[1]) > 0.3
assert abs(np.median(equal[1]) - np.median(unequal[1])) < 0.1
for optimum, n, step in [(0, 20, 0.4), (0.3, 10, 0.2)]:  # the best settings of the two leaders

    def tuned_nsga2(f, rng, n=n):
        return evolve(with_variation(our_nsga2), fitness_from(), f, 10, 2000, rng, n)[1]

    tuned_climbers = partial(ten_climbers, step=step)
    assert evidence.beats(thirty_runs(tuned_climbers, optimum), thirty_runs(tuned_nsga2, optimum))


def wider(mothers, fathers, brood, rng):
    half = (mothers - fathers) / 2
    return op.procreate(mothers + half, fathers - half, brood, rng).clip(0, 1)


repaired = as_search(partial(widow, crossover=wider), fitness_from())
at_the_bound, inside = (-np.array(thirty_runs(repaired, optimum)) for optimum in (0, 0.3))
assert np.allclose(-np.median([at_the_bound, inside], axis=1), [0.85, 0.83], atol=0.02)
assert abs(np.median(at_the_bound) - np.median(bound[0])) < 0.03

stiff_enough = [one for one in designs if one["stiffness"] >= 100]
assert stiff_enough[0]["mass"] == min(one["mass"] for one in stiff_enough), "the first is lightest"

volumes = [[run["hypervolume"] for run in race.runs[i : i + 30]] for i in (0, 30)]
assert evidence.beats(volumes[1], volumes[0]), "NSGA-II has the larger hypervolumes"
