"""Solve each kind of practice question again, from nothing but the words that a learner reads.

Each function bears its kind's name. It gets the text, the numbers in the text, and the table. It
uses the package, a library, a lesson's solution or brute force, and never the question's code. For
a question with choices, it returns a test that exactly one choice must pass.
"""

import ast
import itertools
import re

import numpy as np
from scipy import stats

import bwo_teach as bt
from bwo_teach import operators as op
from bwo_teach.exercises.authoring import find

LOWERED = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")


def numbers_in(text):
    found = re.findall(r"(?<![\w/])-?\d+(?:\.\d+)?", re.sub(r"(?<=\d),(?=\d{3})", "", text))
    return [ast.literal_eval(number) for number in found]


def solve(name, question):
    """Return the answer to a question, as a learner would type it."""
    text = question.text.translate(LOWERED)
    table = [[cell.translate(LOWERED) for cell in row] for row in question.table]
    answer = globals()[name](text, numbers_in(text), table)
    if not question.choices:
        return answer
    passed = [option for option in question.choices if answer(option[4:].translate(LOWERED))]
    (chosen,) = passed or [option for option in question.choices if "None of them" in option]
    return chosen[1]


def body(table):
    return np.array([row[1:] for row in table[1:]], dtype=float)


def names(table, chosen):
    """Return the headings of the chosen columns."""
    return np.array(table[0][1:])[chosen].tolist()


def saying(*words):
    return lambda option: all(word in option.lower() for word in words)


class Draws:
    """A generator that returns the given numbers, in turn."""

    def __init__(self, *values):
        self.values = iter(values)

    def random(self, shape):
        return np.broadcast_to(next(self.values), shape).copy()

    def uniform(self, low, high, shape):
        return low + self.random(shape) * (high - low)


def grid_time(text, n, table):
    return sum(n[2] for _ in itertools.product(range(n[0]), repeat=n[1]))


def hill_climber(text, n, table):
    values, x = np.r_[np.inf, body(table)[0], np.inf], n[0] + 1
    for _ in values:
        x += values[x - 1 : x + 2].argmin() - 1
    return x - 1


def place_a_spider(text, n, table):
    return stats.uniform.ppf(n[2], n[0], n[1] - n[0])


def regions_visited(text, n, table):
    return n[1] / 2 ** n[0] * 2 ** n[2]


def twins(text, n, table):
    return op.procreate(np.array([n[:2]]), np.array([n[2:4]]), 2, Draws(n[4:6]))[0]


def possible_child(text, n, table):
    m, p = np.array(n[:2]), np.array(n[2:])
    return lambda option: (
        "(" in option and all(abs((numbers_in(option) - p) / (m - p) - 0.5) <= 0.5)
    )


def number_of_parents(text, n, table):
    return op.count_maters(*n)


def family_survivors(text, n, table):
    alive = op.cannibalize(np.delete(body(table), 1, axis=1), n[1])[0]
    return names(table, np.insert(alive, 1, False))


def premature_convergence(text, n, table):
    return lambda option: option.startswith("Raise") and "no cost" not in option


def reach_of_swaps(text, n, table):
    return lambda option: tuple(numbers_in(option)) in itertools.permutations(n)


def stuck_in_a_corner(text, n, table):
    return saying("needs mutation") if n[6] > n[1] else saying("crossover can")


def generation_cost(text, n, table):
    size, dim, pc, pm = n
    method = bt.BlackWidow(rates=(pc, pm))
    f = bt.benchmarks.get("sphere", dim)
    return bt.minimize(f, method=method, population_size=size, max_iter=1, rng=0).nfev - size


def one_run(text, n, table):
    if "one run" in text:
        return saying("luck")
    return saying("spent more") if "generations" in text else saying("equal cost")


def opposite_point(text, n, table):
    return op.opposite(np.array(n[4:]), np.array(n[:2]), np.array(n[2:4]))


def opposed_start(text, n, table):
    best, low, high, size, *spiders = n
    pool = np.r_[spiders, op.opposite(np.array(spiders), low, high)]
    return pool[op.select(abs(pool - best), size)]


def saved_fathers(text, n, table):
    rows = np.array([numbers_in(" ".join(row)) for row in table[1:]])
    return np.array([row[0] for row in table[1:]])[op.save_father(rows[:, 0], rows[:, 1:])]


def scheduled_rate(text, n, table):
    low, high, total, t = n
    return np.interp(op.adaptive_rates(t, total)[0], [0.6, 0.83], [low, high])


def sample_deviation(text, n, table):
    return np.std(n, ddof=1)


def distance_to_a_paper(text, n, table):
    ours, theirs = ([float(f"1e{cell[2:]}") for cell in row[1:]] for row in table[1:])
    return np.abs(np.log10(np.divide(ours, theirs))).mean()


def effect_size(text, n, table):
    first, second = map(numbers_in, text.split("The second"))
    return stats.mannwhitneyu(second, first, method="asymptotic")[0] / len(first) / len(second)


def meaning_of_p(text, n, table):
    return saying("is significant") if n[1] < 0.05 else saying("could be luck")


def family_wise_error(text, n, table):
    return stats.binom.sf(0, *n)


def holm_adjustment(text, n, table):
    return bt.stats.holm(n[:-1])[n.index(n[-1])]


def mean_rank(text, n, table):
    return stats.rankdata(body(table), axis=1).mean(axis=0)[table[0].index(text[-2]) - 1]


def unfair_experiment(text, n, table):
    remedies = {"generations": "equal eval", "once": "many runs", "centre": "move", "forty": "tune"}
    needed = [remedy for fault, remedy in remedies.items() if fault in text]
    assert len(needed) == 2
    return saying(*needed)


def next_benchmark(text, n, table):
    return saying("rotate") if "on its own" in text else saying("shift")


def expected_running_time(text, n, table):
    runs, budget, *times = n
    return find("ert").model(np.array(times + [np.inf] * (runs - len(times))), budget)


def ecdf_value(text, n, table):
    times = [float(cell.replace("never", "inf")) for row in table[1:] for cell in row[1:]]
    return stats.percentileofscore(times, n[0], kind="weak") / 100


def total_violation(text, n, table):
    least, most, cap, _, x, y = n
    return np.clip([least - (x + y), x * y - most, x - cap], 0, None).sum()


def feasibility_order(text, n, table):
    cost, violation = body(table).T
    fitness = np.where(violation > 0, 1000 + violation, np.arcsinh(cost))
    return [table[1 + row][0] for row in fitness.argsort()]


def penalty_weight(text, n, table):
    cost, violation = body(table).T
    weights = np.arange(2000) / 100
    winners = (cost + (weights[:, None] + 1e-6) * violation).argmin(axis=1)
    return weights[violation[winners] == 0][0]


def trial_vector(text, n, table):
    target, a, b, c = np.reshape(n[:12], (4, 3))
    return np.where(np.isin([1, 2, 3], n[13:15]), a + n[12] * (b - c), target)


def shrinking_steps(text, n, table):
    return lambda option: np.isclose(numbers_in(option)[0], n[0] * n[2]) and "difference" in option


def tuning_and_testing(text, n, table):
    if "on those problems" in text:
        return saying("fitted")
    return saying("guided") if "changes her operator" in text else saying("nothing")


def roulette_wheel(text, n, table):
    scores = np.add(n[:4], n[4])
    return (scores / scores.sum()).max()


def tournament(text, n, table):
    *values, _, size = n
    return np.mean([min(drawn) == min(values) for drawn in itertools.product(values, repeat=size)])


def one_point_crossover(text, n, table):
    one, other = (numbers_in(row[1]) for row in table[1:])
    return np.where(np.arange(len(one)) < n[0], one, other)


def unchanged_by_mutation(text, n, table):
    return stats.binom.pmf(0, n[1], n[0])


def elitism(text, n, table):
    children = np.array(n[4:])
    children[children.argmax()] = min(n[:4])
    return np.sort(children)


def random_keys(text, n, table):
    return np.argsort(n[2:])


def order_crossover(text, n, table):
    first, second = (np.array(numbers_in(row[1])) for row in table[1:])
    assert n[2:4] == [n[0], n[1] - 1]
    return find("order_crossover").model(first, second, n[0], n[1])


def new_edges(text, n, table):
    a, b, *tour = n
    i, j, new = tour.index(a), tour.index(b), np.array(tour)
    moved = [i, j] if "swaps" in text else list(range(i, j + 1))
    new[moved] = new[moved[::-1]]
    old, new = ({*map(frozenset, zip(t, np.roll(t, 1), strict=True))} for t in (tour, new))
    return len(new - old)


def acceptance(text, n, table):
    return stats.expon.sf(n[2] - n[1], scale=n[0])


def tabu_move(text, n, table):
    values = np.array(table[1][1:], dtype=float)
    allowed = (np.array(table[2][1:]) == "no") | (values < n[0])
    return names(table, np.where(allowed, values, np.inf).argmin())


def np_hard(text, n, table):
    return lambda option: " may " in option


def fronts(points):
    """Return the front of each point: 1 more than the last front among those that dominate it."""
    beats = (points[:, None] <= points).all(axis=2) & (points[:, None] < points).any(axis=2)
    front = np.ones(len(points))
    for _ in points:
        front = 1 + (beats * front[:, None]).max(axis=0)
    return front


def second_front(text, n, table):
    return names(table, fronts(body(table).T) == 2)


def crowding_distance(text, n, table):
    column = table[0].index(re.search(r"of (\w)\?", text)[1]) - 1
    assert (fronts(body(table).T) == 1).all()
    return find("crowding_distance").model(body(table).T)[column]


def nsga2_survivors(text, n, table):
    points = body(table).T
    first = np.flatnonzero(fronts(points) == 1)
    return names(table, first[np.argsort(-find("crowding_distance").model(points[first]))[:3]])


def hypervolume(text, n, table):
    squares = itertools.product(range(n[0]), range(n[1]))
    return sum((square >= body(table).T).all(axis=1).any() for square in squares)


def reach_of_weighted_sums(text, n, table):
    w = np.linspace(0, 1, 2001)
    winners = (np.c_[w, 1 - w] @ body(table)).argmin(axis=1)
    return names(table, ~np.isin(range(4), winners))


def particle_step(text, n, table):
    x, v, p, g, w, c, r1, r2 = n
    return x + np.dot([w, c * r1, c * r2], [v, p - x, g - x])


def separable_test(text, n, table):
    return saying("rotate the") if "separable" in text else saying("add separable")


def ant_choice(text, n, table):
    pheromone, distance = body(table)
    visited, goal = (re.search(rf"{words} (\w)", text)[1] for words in ("from city", "on to"))
    weights = pheromone ** n[0] * (1 / distance) ** n[1] * (np.array(table[0][1:]) != visited)
    return (weights / weights.sum())[table[0].index(goal) - 1]


def pheromone_update(text, n, table):
    tours = np.array([[0, 1, 2, 3], [0, 1, 3, 2], [0, 2, 1, 3]])  # two of them use the edge 0-1
    return find("pheromone").model(np.full((4, 4), float(n[0])), tours, np.array(n[2:]), n[1])[0, 1]


def hidden_work(text, n, table):
    return saying("read the distances") if n[1] else saying("only from the lengths")


def tree_value(text, n, table):
    def formula(tree):
        return f"({formula(tree[1])}{tree[0]}{formula(tree[2])})" if type(tree) is tuple else tree

    return eval(formula(ast.literal_eval(re.search(r"\(.*\)", text)[0])), {"x": n[-1]})


def size_of_a_child(text, n, table):
    first, second = map(
        ast.literal_eval, re.search(r"is (.*), and the second is (.*?)\. ", text).groups()
    )
    return len(re.findall(r"[-+*x\d]", str([first[0], first[1], second[1]])))


def parsimony(text, n, table):
    return table[1 + (body(table) @ [n[0], 1]).argmin()][0]


def overfitting(text, n, table):
    (row,) = np.flatnonzero(body(table)[:, 2] > 2 * body(table)[:, 1])
    return table[1 + row][0]


def did_evolution_help(text, n, table):
    return saying("random" if "guessing" in text else "climber", f" {n[0] * n[1]} ", "many seeds")


def new_mean(text, n, table):
    points = np.array([numbers_in(cell) for cell in table[0][1:]])
    return points[op.select(body(table)[0], n[0])].mean(axis=0)


def self_adapted_step(text, n, table):
    dim, sigma, normal = n[0], n[1], n[-1]
    return stats.lognorm.ppf(stats.norm.cdf(normal), 1 / np.sqrt(2 * dim), scale=sigma)


def rank_mu_update(text, n, table):
    steps = np.reshape(n[1:5], (2, 2))
    return np.average([n[0], (steps.T @ steps / 2)[0, 1]], weights=[1 - n[5], n[5]])


def controller_force(text, n, table):
    return n[1] * np.tanh(np.dot(n[2:5], n[6:]))


def cost_of_trials(text, n, table):
    return np.mean([(np.arange(n[0]) >= kept).sum() for kept in (n[1], n[2], n[0], n[0])])


def winners_curse(text, n, table):
    return saying("above") if "that it sees" in text else saying("about")


def shape_after_a_sum(text, n, table):
    return eval(re.search(r"x\.\w+\(.*\)", text)[0], {"x": np.zeros(n[:3])}).shape


def sorted_rows(text, n, table):
    return np.argsort(n)


def one_fifth_rule(text, n, table):
    factor, sigma, steps, failures = n
    return sigma * np.prod([factor] * (steps - failures) + [factor**-0.25] * failures)


def logarithmic_scale(text, n, table):
    return np.geomspace(n[0], n[1], 101)[round(100 * n[2])]


def choose_a_control(text, n, table):
    evaluated = n[0] * (3 if "two reflections" in text else 2)
    return lambda option: numbers_in(option) == [evaluated, n[1]]
