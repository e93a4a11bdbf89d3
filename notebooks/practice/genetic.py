"""Questions on the genetic algorithm, routes and local search: lessons 13, 14 and 16."""

from math import exp
from random import Random

from .question import (
    LETTER,
    MINIMIZE,
    Question,
    choice,
    items,
    listed,
    number,
    plain,
    require,
    shuffled,
    spaced,
)

_TOUR = "a list of cities, such as [2, 0, 3, 1]"


def roulette_wheel(rng: Random) -> Question:
    scores, added = rng.sample(range(1, 13), 4), rng.choice([2, 5, 10, 20])
    best, total = max(scores), sum(scores)
    right = (best + added) / (total + 4 * added)
    return number(
        f"Four individuals have the scores {listed(scores)}, and a higher score is better. You add "
        f"{added} to every score. With what probability does one spin of the roulette wheel now "
        "draw the best individual?",
        right,
        "Divide the individual's new score by the sum of all the new scores.",
        f"The probability is {best + added} / {total + 4 * added} ≈ {right:.3f}. Before, it was "
        f"{best} / {total} ≈ {best / total:.3f}, so the constant has lowered the selection "
        "pressure.",
        [
            (best / total, "you used the old scores. A constant does change the wheel."),
            ((best + added) / (total + added), "you added the constant to the sum only once."),
        ],
        rounded=True,
    )


def tournament(rng: Random) -> Question:
    n, k, added = rng.randint(4, 6), rng.choice([2, 3]), rng.choice([10, 50, 100])
    values = rng.sample(range(1, 20), n)
    right = 1 - (1 - 1 / n) ** k
    return number(
        f"The individuals have the values {listed(values)}, which we minimize. You add {added} to "
        f"every value. A tournament draws {k} individuals, and may draw the same one again. With "
        "what probability does the best individual win it?",
        right,
        "The best individual wins whenever it is drawn. How likely is it never to be drawn?",
        f"The constant changes nothing, because a tournament uses only the order. Each draw misses "
        f"the best individual with the probability {n - 1}/{n}, so it wins with the probability "
        f"1 − ({n - 1}/{n})^{k} ≈ {right:.3f}.",
        [
            (k / n, "you drew without replacement, or counted a repeated draw twice."),
            (1 / n, "you gave the probability for a single draw."),
            (1 - right, "you gave the probability that it is never drawn."),
        ],
        rounded=True,
    )


def one_point_crossover(rng: Random) -> Question:
    one, other = ([rng.randint(0, 1) for _ in range(7)] for _ in range(2))
    cut = rng.randint(2, 5)
    child = one[:cut] + other[cut:]
    require(child not in (one, other))
    return items(
        f"One-point crossover cuts the two parents after {cut} genes. Give the child that begins "
        "with the first parent's genes.",
        child,
        'bits with spaces, in quotes, such as "0 1 1"',
        "The parents exchange the parts after the cut.",
        f"The child has {spaced(one[:cut])} from the first parent, and then "
        f"{spaced(other[cut:])} from the second.",
        [
            (other[:cut] + one[cut:], "you gave the other child."),
            (one[: cut + 1] + other[cut + 1 :], "you cut one gene too late."),
            (one[:cut] + other[:-cut], "you moved genes. Each gene keeps its position."),
        ],
        [["parent", "genes"], ["first", spaced(one)], ["second", spaced(other)]],
    )


def unchanged_by_mutation(rng: Random) -> Question:
    length, rate = rng.randint(4, 12), rng.choice([0.05, 0.1, 0.2, 0.25])
    right = (1 - rate) ** length
    require(right > 0.1)
    return number(
        f"Bit-flip mutation with the rate {rate} acts on a string of {length} bits. With what "
        "probability does the string stay unchanged?",
        right,
        "Each bit is flipped independently of the others.",
        f"Each bit stays with the probability {plain(1 - rate)}, so all of them stay with the "
        f"probability {plain(1 - rate)}^{length} ≈ {right:.3f}.",
        [
            (1 - rate, "you took the rate to be for the whole string. It is for each bit."),
            (1 - right, "you gave the probability that the string changes."),
            (rate * length, "you gave the mean number of flips."),
        ],
        rounded=True,
    )


def elitism(rng: Random) -> Question:
    values = rng.sample(range(1, 25), 8)
    old, children = values[:4], values[4:]
    right = sorted([min(old), *sorted(children)[:3]])
    return items(
        f"A GA minimizes. Its population has the values {listed(old)}, and the children have the "
        f"values {listed(children)}. It uses generational replacement, with elitism for one "
        "individual. Give the values of the next population, from the lowest to the highest.",
        right,
        "four numbers, such as [1, 4, 6, 9]",
        "The children replace the old population, with one exception.",
        f"The best old individual, with {min(old)}, takes the place of the worst child, with "
        f"{max(children)}. That leaves {listed(right)}.",
        [
            (sorted(children), "you left out the elitism."),
            (sorted(values)[:4], "you kept the best four of all. Only one old individual stays."),
            (sorted([max(old), *sorted(children)[1:]]), MINIMIZE),
        ],
    )


def random_keys(rng: Random) -> Question:
    keys = [key / 10 for key in rng.sample(range(1, 10), 5)]
    tour = sorted(range(5), key=keys.__getitem__)
    return items(
        f"The cities 0 to 4 have the random keys {listed(keys)}. Which tour do the keys stand for? "
        "Begin with the city that is visited first.",
        tour,
        _TOUR,
        "Visit the cities in the order of their keys, from the lowest key.",
        f"The sorted keys are {listed(sorted(keys))}, which belong to the cities {spaced(tour)}.",
        [
            ([tour.index(city) for city in range(5)], "you gave each key's rank, not the cities."),
            (tour[::-1], "you began with the highest key."),
        ],
    )


def order_crossover(rng: Random) -> Question:
    n = rng.choice([6, 7])
    first, second, i = shuffled(rng, range(n)), shuffled(rng, range(n)), rng.randint(1, 3)
    j = rng.randint(i + 2, n - 1)
    kept, read = first[i:j], second[j:] + second[:j]
    rest, from_start = ([city for city in tour if city not in kept] for tour in (read, second))
    child = rest[n - j :] + kept + rest[: n - j]
    return items(
        f"Cross these tours by order crossover, with the cuts i = {i} and j = {j}. So the child "
        f"keeps positions {i} to {j - 1} of the first parent, counted from 0. Give the child.",
        child,
        _TOUR,
        "Begin at position j, both when you read the second parent and when you fill the child.",
        f"Keep {spaced(kept)}. From position {j}, the second parent reads {spaced(read)}, which "
        f"leaves {spaced(rest)} without the kept cities. Write those from position {j} to the "
        f"end, and then from the start: {spaced(child)}.",
        [
            (rest[:i] + kept + rest[i:], "you filled the child from its start, and not from j."),
            (
                from_start[n - j :] + kept + from_start[: n - j],
                "you read the second parent from its start, and not from j.",
            ),
            (
                from_start[:i] + kept + from_start[i:],
                "you read and filled from the start. Both begin at position j.",
            ),
        ],
        [["parent", "tour"], ["first", spaced(first)], ["second", spaced(second)]],
    )


def new_edges(rng: Random) -> Question:
    tour, i = shuffled(rng, range(8)), rng.randint(1, 3)
    j = rng.randint(i + 4, 7)
    before, a, *inside, b, after = tour[i - 1 : j + 1]
    is_swap = rng.random() < 0.5
    new = [*tour[:i], b, *(inside if is_swap else inside[::-1]), a, *tour[j:]]
    edges = [f"{before}-{b}", *[f"{b}-{inside[0]}", f"{inside[-1]}-{a}"] * is_swap, f"{a}-{after}"]
    move = f"swaps cities {a} and {b}" if is_swap else f"reverses the part from city {a} to {b}"
    slips = [(2 * len(edges), "you counted the removed edges too.")]
    if is_swap:
        slips.append((2, "you counted the cities that move. Each of them has two edges."))
    else:
        slips.append((j - i + 1, "you counted the reversed edges. An edge has no direction."))
    return number(
        f"A mutation {move} in the tour {spaced(tour)}. How many edges of the new tour are not in "
        "the old tour?",
        len(edges),
        "Write down the new tour. An edge is the same in both directions.",
        f"The new tour is {spaced(new)}, with the new edges {listed(edges)}. A reversal changes "
        "two edges, and a swap up to four, which is why reversal suits a route better.",
        slips,
    )


def acceptance(rng: Random) -> Question:
    old, change = rng.randint(8, 30), rng.choice([-3, 1, 2, 3, 4, 5, 6])
    temperature = rng.choice([2, 4, 5, 8, 10])
    ratio = abs(change) / temperature
    if change < 0:
        right, why = 1.0, f"Δ = {change}, so the move is an improvement, and is always accepted."
        slips = [
            (exp(-ratio), "you treated the move as worse. We minimize."),
            (exp(ratio), "you used the formula for a worse move. A probability is at most 1."),
        ]
    else:
        right = exp(-ratio)
        why = (
            f"The move is worse by Δ = {change}, and exp(-{change} / {temperature}) ≈ {right:.3f}."
        )
        slips = [
            (exp(-change), "you did not divide Δ by T."),
            (exp(ratio), "you left out the minus sign. A probability is at most 1."),
            (1 - right, "you gave the probability of refusing the move."),
            (1, MINIMIZE),
        ]
    return number(
        f"Simulated annealing minimizes, at the temperature T = {temperature}. It tries a move "
        f"from the value {old} to the value {old + change}. With what probability does it accept?",
        right,
        "Is the move better or worse? A worse move is accepted with the probability exp(−Δ / T).",
        why,
        slips,
        rounded=True,
    )


def tabu_move(rng: Random) -> Question:
    values = dict(zip("ABCDE", rng.sample(range(30, 45), 5), strict=True))
    first, second, third, *_, worst = sorted(values, key=values.__getitem__)
    tabu, record = [first, second], values[first] + rng.choice([-2, -1, 0, 1, 2])
    aspires = values[first] < record
    if aspires:
        why = f"{first} is tabu, but {values[first]} beats the best value so far, {record}. So "
        why += f"the aspiration criterion allows {first}, which is the best move."
        slip = third, "you forgot the aspiration criterion."
    else:
        why = f"Neither tabu move gives a value below {record}, so both are forbidden. The best "
        why += f"of the other moves is {third}, with {values[third]}."
        slip = first, "you took a tabu move. It must be strictly better than the best so far."
    return items(
        f"Tabu search minimizes, and its best value so far is {record}. Which move does it take?",
        first if aspires else third,
        LETTER,
        "A tabu move is allowed only if it beats the best value so far.",
        why,
        [slip, (worst, MINIMIZE)],
        [
            ["move", *values],
            ["value after it", *values.values()],
            ["tabu?", *("yes" if move in tabu else "no" for move in values)],
        ],
    )


def np_hard(rng: Random) -> Question:
    task = rng.choice(["a knapsack of {} items", "a tour of {} cities", "a Max-Cut of {} guests"])
    right, why = rng.choice(
        [
            (
                "An exact solver may still solve this instance quickly.",
                "NP-hard describes the worst instances of a problem, so try an exact method "
                "first. If that fails, a local search may still beat the GA.",
            ),
            (
                "A local search may do better than a GA on it.",
                "NP-hard does not say which heuristic is best, and a local search often beats a "
                "GA. It also describes only the worst instances, so try an exact method first.",
            ),
        ]
    )
    return choice(
        rng,
        f"A colleague has {task.format(rng.randrange(15, 45, 5))}, and says: “This problem is "
        "NP-hard, so we need a GA.” Which objection is sound?",
        right,
        "What does NP-hard say about one instance, and about the choice of a method?",
        why,
        [
            ("No method can find the optimum of this instance.", "Many instances are easy."),
            (
                "A GA is sure to find the optimum only if it has elitism.",
                "Elitism keeps the best solution so far, which need not be the optimum.",
            ),
            (
                "None: on an NP-hard problem, a population beats a single searcher.",
                "Only an experiment can show that, and it often shows the opposite.",
            ),
        ],
    )


def one_fifth_rule(rng: Random) -> Question:
    sigma, factor = rng.choice([0.5, 1, 2, 3, 4, 5]), rng.choice([1.5, 2, 3])
    successes, failures = rng.randint(1, 3), rng.choice([4, 8, 12, 16])
    power = successes - failures // 4
    require(0 < abs(power) <= 2)
    return number(
        f"Under the one-fifth rule, each success multiplies the step size by {factor}. The step "
        f"size is now {sigma}. Of the next {successes + failures} steps, {failures} fail. What is "
        "the step size after those steps?",
        sigma * factor**power,
        "One success and four failures together leave the step size unchanged.",
        f"Every four failures undo one success, so the step size becomes {sigma} × "
        f"{factor}^{successes} / {factor}^{failures // 4} ≈ {sigma * factor**power:.3f}.",
        [
            (sigma / factor**power, "you let a success shrink the steps. It makes them grow."),
            (sigma * factor ** (successes - failures / 5), "you let five failures undo a success."),
            (sigma * factor**successes, "you left out the failures."),
        ],
        rounded=True,
    )
