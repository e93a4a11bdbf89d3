"""Questions on lessons 00 to 08, which build MBWO."""

from math import exp
from random import Random

from .question import (
    LETTERS_IN_ANY_ORDER,
    MINIMIZE,
    POINT,
    Question,
    choice,
    items,
    listed,
    number,
    others,
    plain,
    require,
    spaced,
    term,
)


def grid_time(rng: Random) -> Question:
    dim, values, speed = rng.randint(3, 8), rng.choice([2, 3, 4, 5, 10]), rng.choice([2, 5, 10, 20])
    points = values**dim
    require(30 < points <= 100_000)
    return number(
        f"A grid search tries {values} values of each of {dim} variables. One evaluation takes "
        f"{speed} seconds. How many seconds does the search take?",
        points * speed,
        "Each new variable multiplies the number of points.",
        f"The grid has {values}^{dim} = {points:,} points, so the search takes "
        f"{points:,} × {speed} = {points * speed:,} seconds.",
        [
            (values * dim * speed, "you added the values of the variables. They multiply."),
            (dim**values * speed, "you exchanged the base and the exponent."),
            (points, "you gave the number of points, and not the time."),
        ],
    )


def hill_climber(rng: Random) -> Question:
    values, start = rng.sample(range(1, 40), 9), rng.randint(1, 7)

    def climb(sign: int) -> list[int]:
        path = [start]
        while True:
            near = [x for x in (path[-1] - 1, path[-1], path[-1] + 1) if 0 <= x < 9]
            best = min(near, key=lambda x: sign * values[x])
            if best == path[-1]:
                return path
            path.append(best)

    path = climb(1)
    require(len(path) > 2)
    return number(
        f"A hill climber minimizes the function in the table. It starts at x = {start}, measures "
        "one step to each side, and takes the best step. At which x does it stop?",
        path[-1],
        "The climber stops when neither neighbour has a lower value.",
        f"It goes through x = {listed(path)}. No neighbour of x = {path[-1]} is lower than "
        f"{values[path[-1]]}, so it stops at this local optimum, and never sees the minimum, "
        f"{min(values)}.",
        [
            (values.index(min(values)), "you gave the global optimum, which it cannot see."),
            (climb(-1)[-1], MINIMIZE),
            (path[1], "you stopped after one step. The climber goes on while it can improve."),
            (values[path[-1]], "you gave the value f(x), and not x."),
        ],
        [["x", *range(9)], ["f(x)", *values]],
    )


def place_a_spider(rng: Random) -> Question:
    low, width = 5 * rng.randint(-6, 12), rng.choice([20, 40, 50, 60, 80])
    high, u = low + width, rng.choice([0.1, 0.2, 0.25, 0.3, 0.4, 0.6, 0.7, 0.75, 0.8, 0.9])
    return number(
        f"A variable has the bounds {low} and {high}. Initialization draws the uniform random "
        f"number u = {u}. Which value does the variable get?",
        low + u * width,
        "Go the fraction u of the way from the lower bound to the upper bound.",
        f"low + u × (high − low) = {low} + {u} × {width} = {plain(low + u * width)}.",
        [
            (u * width, "you did not add the lower bound."),
            (low + u * high, "you multiplied u by the upper bound, and not by the range."),
            (high - u * width, "you started from the upper bound."),
        ],
    )


def regions_visited(rng: Random) -> Question:
    dim, more, size = rng.randint(4, 8), rng.randint(3, 7), rng.choice([10, 20, 30, 40, 50, 100])
    require(size < 2**dim)
    return number(
        f"Cut the range of every variable in half. With {dim} variables, {size} spiders can visit "
        f"some fraction of the regions, at most. How many spiders could visit the same fraction "
        f"with {dim + more} variables?",
        size * 2**more,
        "D variables make 2^D regions, and a spider visits one of them.",
        f"Each of the {more} new variables doubles the number of regions, so we need {size} × "
        f"2^{more} = {size * 2**more:,} spiders. This is the curse of dimensionality.",
        [
            (size * 2 * more, "you multiplied by 2 × (new variables). Each variable doubles."),
            (size * (dim + more) / dim, "you let the regions grow in proportion to D."),
            (2 ** (dim + more), "you gave the number of regions."),
        ],
    )


def _two_parents(rng: Random) -> tuple[tuple[int, ...], tuple[int, ...]]:
    mother = rng.randint(-4, 8), rng.randint(-4, 8)
    return mother, tuple(x + rng.choice([-8, -4, 4, 8]) for x in mother)


def twins(rng: Random) -> Question:
    m, p = _two_parents(rng)
    alpha = tuple(rng.sample([0.25, 0.5, 0.75], 2))

    def children(weights: tuple[float, ...]) -> tuple[tuple[float, ...], ...]:
        first = tuple(a * x + (1 - a) * y for a, x, y in zip(weights, m, p, strict=True))
        return first, tuple(x + y - z for x, y, z in zip(m, p, first, strict=True))

    first, second = children(alpha)
    sums = [f"{a} × {term(x)} + {1 - a} × {term(y)}" for a, x, y in zip(alpha, m, p, strict=True)]
    return items(
        f"The mother is at {m}, the father is at {p}, and α = {alpha}. Give the twins of BWO's "
        "crossover, y₁ and then y₂.",
        (first, second),
        "two points, such as [(1, 2), (3, -4)]",
        "In y₁ the mother has the weight α, and in y₂ the father has it.",
        f"y₁ = α m + (1 − α) p = ({sums[0]}, {sums[1]}) = {plain(first)}. The twins add up to "
        f"the sum of their parents, so y₂ = m + p − y₁ = {plain(second)}.",
        [
            ((second, first), "you exchanged the twins. In y₁, the mother has the weight α."),
            (children((alpha[0],) * 2), "you used one α for both variables. Each has its own."),
        ],
    )


def possible_child(rng: Random) -> Question:
    m, p = _two_parents(rng)
    (left, right), (bottom, top) = sorted([m[0], p[0]]), sorted([m[1], p[1]])
    points = [(rng.randint(left - 2, right + 2), rng.randint(bottom - 2, top + 2)) for _ in "abc"]
    replies = {"None of them": "Each variable has its own α, so children fill a rectangle."}
    for x, y in points:
        if not left <= x <= right:
            replies[f"{x, y}"] = f"No weighted average of {left} and {right} is {x}."
        elif not bottom <= y <= top:
            replies[f"{x, y}"] = f"No weighted average of {bottom} and {top} is {y}."
        else:
            require(x not in (left, right) and y not in (bottom, top))
    inside = [f"{point}" for point in points if f"{point}" not in replies]
    require(len(set(points)) == 3 and len(inside) <= 1 and (inside or rng.random() < 0.3))
    answer = inside[0] if inside else "None of them"
    return choice(
        rng,
        f"The parents are at {m} and {p}. Which of these points can BWO's crossover make?",
        answer,
        "Draw the parents' rectangle.",
        f"Each coordinate of a child lies between the parents' coordinates: the first from {left} "
        f"to {right}, and the second from {bottom} to {top}. "
        f"{f'Only {answer}' if inside else 'None of the points'} is in that rectangle.",
        others(replies, answer),
    )


def number_of_parents(rng: Random) -> Question:
    size, pc = rng.randrange(10, 65, 5), rng.choice([0.3, 0.4, 0.6, 0.7, 0.8, 0.9])
    half = round(pc * size / 2, 6)
    require(half % 1 != 0.5)
    pairs = round(half)
    return number(
        f"BWO has a population of N = {size}, and Pc = {pc}. How many spiders mate in one "
        "generation?",
        2 * pairs,
        "First find the number of pairs, round(Pc × N / 2).",
        f"Pc × N / 2 = {plain(half)}, which gives {pairs} pairs. So the best {2 * pairs} spiders "
        "mate.",
        [
            (pairs, "you gave the number of pairs."),
            (size - 2 * pairs, "you counted the spiders that do not mate."),
        ],
    )


def family_survivors(rng: Random) -> Question:
    brood, cr = rng.choice([4, 6, 8]), rng.choice([0.2, 0.25, 0.3, 0.4, 0.44, 0.6, 0.7])
    require(round(cr * brood, 6) % 1 != 0.5)
    k, names = round(cr * brood), "ABCDEFGH"[:brood]
    mother, father, *children = rng.sample(range(1, 30), brood + 2)
    require(mother < father)
    fitness = {"M": mother} | dict(zip(names, children, strict=True))
    order = sorted(fitness, key=fitness.__getitem__)
    alive = order[: k + 1]
    slips = [
        (order[:k], "you kept k spiders. The best k + 1 of the mother and her children survive."),
        (order[-k - 1 :], MINIMIZE),
        (order[: brood - k + 1], "you used Cr as the fraction that is eaten. It survives."),
    ]
    if "M" not in alive:
        slips.append((["M", *order[:k]], "you kept the mother. She must compete for her place."))
    if father < fitness[alive[-1]]:
        slips.append(([*order[:k], "P"], "you kept the father. In BWO he is always eaten."))
    return items(
        f"The table shows the fitness of a mother M, a father P and their {brood} children. With "
        f"Cr = {cr}, who survives BWO's cannibalism?",
        alive,
        LETTERS_IN_ANY_ORDER,
        "Find k, and then rank the mother together with her children.",
        f"The father is eaten, and k = round({cr} × {brood}) = {k}. From the fittest, the others "
        f"are {spaced(order)}. The best k + 1 = {k + 1} survive: {listed(alive)}.",
        slips,
        [["spider", "M", "P", *names], ["fitness", mother, father, *children]],
    )


def premature_convergence(rng: Random) -> Question:
    size, pc = rng.choice([20, 30, 40, 60]), rng.choice([0.3, 0.4, 0.5])
    larger, milder = f"Raise N to {3 * size}", f"Raise Pc to {plain(pc + 0.4)}"
    fewer = "The budget then pays for fewer generations."
    slower = "Weaker spiders then mate too, so early progress is slower."
    change, cost, reason = rng.choice(
        [
            (larger, fewer, "A larger population keeps its diversity for longer"),
            (milder, slower, "With more parents, the selection pressure is lower"),
        ]
    )
    return choice(
        rng,
        f"BWO runs with N = {size} and Pc = {pc}. After {rng.randint(8, 25)} generations its "
        "spiders are almost identical, far from the optimum, and most of the budget is left. "
        "Which change would delay this premature convergence, and at what cost?",
        f"{change}. {cost}",
        "Selection pressure uses up diversity.",
        f"{reason}, so the search explores for longer. {cost}",
        [
            (f"{change}. This has no cost.", "That change helps, but exploration is never free."),
            (
                rng.choice([f"Lower N to {size // 2}", f"Lower Pc to {plain(pc - 0.2)}"])
                + ". The search then makes fewer children in a generation.",
                "With fewer parents, the diversity is lost even sooner.",
            ),
            (
                "Double the budget. The run then takes twice as long.",
                "The population converges just as soon, and identical parents have identical "
                "children.",
            ),
        ],
    )


def reach_of_swaps(rng: Random) -> Question:
    *values, new = rng.sample(range(1, 10), 5)
    a, b, c, d = order = rng.sample(values, 4)
    require(sum(x != y for x, y in zip(values, order, strict=True)) > 2)
    replies = {
        f"{b, a, new, d}": f"A swap makes no new values, and the spider has no {new}.",
        f"{c, b, a, c}": f"A swap exchanges two values, so it cannot copy the {c}.",
        "None of them": "One swap is not enough, but a mutant can be mutated again.",
    }
    right = f"{a, b, c, d}"
    if rng.random() < 0.25:
        right, replies[f"{d, a, d, b}"] = "None of them", f"A swap cannot copy the {d}."
    return choice(
        rng,
        f"A spider is at {tuple(values)}, and all its variables have the same bounds. You may use "
        "swap mutation as often as you like, but no crossover. Which point can you reach?",
        right,
        "Does a swap change the values, or only their order?",
        f"Swaps can give every order of the values {listed(sorted(values))}, and nothing else. "
        f"{right} is such an order.",
        others(replies, right),
    )


def stuck_in_a_corner(rng: Random) -> Question:
    edge, x = rng.randint(3, 6), rng.randint(1, 9)
    y = rng.randint(1, edge - 1)
    require(x != edge)
    mutate = "No. It needs mutation, at the cost of an evaluation for each mutant."
    cross = "Yes. Crossover can make points there."
    replies = {
        mutate: "The optimum is in the rectangle that the spiders cover.",
        cross: f"Crossover never makes a first coordinate above {edge}.",
        "No. It needs more parents, at the cost of evaluating their children.": (
            "More parents cannot take a child out of the population's rectangle."
        ),
        "Yes. A bowl has no other local optimum, so every search gets there.": (
            "That reason is wrong: a search that cannot make points near the optimum stops short."
        ),
    }
    why = f"The optimum's first coordinate, {x}, is within that range, so a child can land there."
    if x > edge:
        why = f"Only mutation can reach {x}, as when a swap turns {y, x} into {x, y}."
    return choice(
        rng,
        f"BWO's spiders are spread over a rectangle, in which the first coordinate is from 0 to "
        f"{edge}, and the second is from 0 to 10. Both variables have the bounds 0 and 10. The "
        f"function is a bowl, with its optimum at {x, y}. Can BWO get there with Pm = 0?",
        mutate if x > edge else cross,
        "Can a child lie outside its parents' rectangle?",
        f"Crossover makes first coordinates from 0 to {edge}, and selection makes no new points. "
        f"{why}",
        others(replies, mutate if x > edge else cross),
    )


def generation_cost(rng: Random) -> Question:
    size, dim = rng.choice([20, 40, 60, 80, 200]), rng.choice([4, 6, 8, 10, 20])
    pc, pm = rng.choice([0.5, 0.6, 0.7, 0.8]), rng.choice([0.1, 0.2, 0.3, 0.4])
    pairs, mutants = round(pc * size / 2), round(pm * size)
    cost = pairs * dim + mutants
    return number(
        f"BWO runs with N = {size}, D = {dim}, Pc = {pc} and Pm = {pm}. No spider is evaluated "
        "twice. How many evaluations does one generation cost?",
        cost,
        "Count the new points. Each pair has D children, and there are Pm × N mutants.",
        f"There are {pc} × {size} / 2 = {pairs} pairs, and {pm} × {size} = {mutants} mutants. So "
        f"a generation costs {pairs} × {dim} + {mutants} = {cost} evaluations.",
        [
            (pairs * dim, "you counted only the children. Mutants are evaluated too."),
            (cost + pairs * dim, "you counted D children for each parent, and not for each pair."),
            (cost + size, "you counted the old spiders, whose fitness is already known."),
            (2 * pairs + mutants, "you gave each pair two children. A pair has D children."),
        ],
    )


def one_run(rng: Random) -> Question:
    low, high = sorted(rng.sample([0.1, 0.2, 0.3, 0.4, 0.5], 2))
    good, poor = rng.choice([0.002, 0.005, 0.008]), rng.choice([0.04, 0.1, 0.3])
    runs, length = rng.choice([30, 40, 50]), rng.choice([20, 50, 80])
    luck = "Very little: the lead may be luck."
    cost = f"Pm = {high} is ahead, but it has also spent more evaluations."
    fair = f"Pm = {high} is better on this function, at an equal cost."
    many = f"Every run with Pm = {high} ends below {good}, and every other run ends above {poor}."
    story, right, why = rng.choice(
        [
            (
                f"one run of {length},000 evaluations with each. The errors are {poor} and {good}.",
                luck,
                "Runs that differ only in their seeds can end orders of magnitude apart. So make "
                "many runs with each rate, and compare the medians.",
            ),
            (
                f"{runs} runs of {length} generations with each. {many}",
                cost,
                "So many runs rule out luck. But each mutant costs an evaluation, so the higher "
                "rate had the larger budget. Compare the rates at equal evaluations.",
            ),
            (
                f"{runs} runs of {length},000 evaluations with each. {many}",
                fair,
                "So many runs with no overlap rule out luck, and the budgets were equal. The "
                "result holds for this function and this budget.",
            ),
        ]
    )
    replies = {
        luck: f"Luck does not put {runs} runs ahead of {runs} others.",
        cost: "Both rates had the same number of evaluations.",
        fair: "That needs both many runs and equal evaluations.",
        f"Pm = {high} is the better rate for BWO in general.": "You have tried only one function.",
    }
    return choice(
        rng,
        f"You compare Pm = {low} with Pm = {high} on one function, and make {story} What follows?",
        right,
        "How many runs were there, and what did each of them cost?",
        why,
        others(replies, right),
    )


def opposite_point(rng: Random) -> Question:
    lows = rng.randint(-9, -1), 10 * rng.randint(1, 9)
    highs = rng.randint(2, 15), lows[1] + 10 * rng.randint(3, 9)
    x = rng.randint(lows[0] + 1, highs[0] - 1), rng.randrange(lows[1] + 5, highs[1], 5)
    rows = list(zip(lows, highs, x, strict=True))
    right = tuple(low + high - value for low, high, value in rows)
    sums = ", ".join(f"{low} + {high} − {term(value)}" for low, high, value in rows)
    return items(
        f"The lower bounds are {lows}, and the upper bounds are {highs}. What is the opposite of "
        f"the spider at {x}?",
        right,
        POINT,
        "The opposite is as far below the upper bound as the spider is above the lower bound.",
        f"The opposite is low + high − x = ({sums}) = {right}.",
        [
            ([-value for value in x], "you gave −x, which needs bounds that are centred on 0."),
            ([high - value for _, high, value in rows], "you did not add the lower bounds."),
            ([high - low - value for low, high, value in rows], "you subtracted the lower bounds."),
        ],
    )


def opposed_start(rng: Random) -> Question:
    high = rng.choice([10, 12, 20])
    best, spiders = rng.randint(1, high - 1), rng.sample(range(1, high), 3)
    opposites = [high - x for x in spiders]
    pool = sorted(spiders + opposites, key=lambda x: abs(x - best))
    require(len({abs(x - best) for x in pool}) == 6)
    return items(
        f"MBWO minimizes f(x) = |x − {best}|, with the bounds 0 and {high}, and N = 3. It draws "
        f"the random spiders {listed(spiders)}. Which spiders form its initial population? Give "
        "their positions, with the fittest first.",
        pool[:3],
        "three numbers, such as [4, 1, 7]",
        "Add the three opposites, and keep the best N of all six spiders.",
        f"The opposites are {listed(opposites)}. From the fittest, the six spiders are at "
        f"{listed(pool)}, with the values {listed(abs(x - best) for x in pool)}. The best three "
        f"are at {listed(pool[:3])}.",
        [
            (sorted(spiders, key=pool.index), "you left out the opposites."),
            (pool[:2:-1], MINIMIZE),
            ([abs(x - best) for x in pool[:3]], "you gave the fitness values, not the positions."),
        ],
    )


def choose_a_control(rng: Random) -> Question:
    size = rng.choice([20, 30, 40, 50, 60, 80])
    extra, times = rng.choice([("its opposite", 2), ("two reflections of it", 3)])
    total, runs = times * size, rng.choice([20, 30, 50])
    return choice(
        rng,
        f"A new initialization draws {size} random spiders, and for each spider it adds {extra}. "
        f"It keeps the best {size}. Over {runs} seeds, it beats plain initialization. Which "
        "control would show that the idea itself helps?",
        f"Draw {total} random spiders, and keep the best {size}.",
        "A control differs only in the one thing that you want to test.",
        f"The new method evaluates {total} spiders, and any extra spiders would help. So the "
        f"control must also evaluate {total}, and keep {size}, but draw all of them at random.",
        [
            (f"Draw {size} random spiders, on more seeds.", "That still costs fewer evaluations."),
            (f"Draw {total} random spiders, and keep all of them.", "That changes N as well."),
            (
                f"Draw {total + size} random spiders, and keep the best {size}.",
                "That control has more evaluations than the new method.",
            ),
        ],
    )


def saved_fathers(rng: Random) -> Question:
    families = {name: [rng.randint(1, 9) for _ in range(5)] for name in "ABCDE"}
    saved = [name for name, (father, *kids) in families.items() if father < min(kids)]
    ties = [name for name, (father, *kids) in families.items() if father <= min(kids)]
    some = [name for name, (father, *kids) in families.items() if father < max(kids)]
    require(saved)
    return items(
        "The table shows the fitness values of five families. Which fathers does MBWO save?",
        saved,
        LETTERS_IN_ANY_ORDER,
        "Compare each father with his fittest child.",
        "A father must be strictly fitter than all his children. The fittest children have the "
        f"values {listed(min(row[1:]) for row in families.values())}, so MBWO saves "
        f"{listed(saved)}.",
        [
            (ties, "you saved a father who only ties with a child. A tie is not enough."),
            (some, "you saved each father who beats some child. He must beat all of them."),
        ],
        [["family", "father", "his children"]]
        + [[name, row[0], spaced(row[1:], ", ")] for name, row in families.items()],
    )


def scheduled_rate(rng: Random) -> Question:
    low, high = rng.choice([0.2, 0.3, 0.4, 0.5]), rng.choice([0.7, 0.8, 0.9])
    t, ratio = rng.choice([20, 40, 50, 100, 200]), rng.choice([1.25, 1.5, 2, 2.5])
    moved, width = exp(-ratio), round(high - low, 6)
    return number(
        f"MBWO's schedule lowers Pc by the fraction exp(−T/t) of its range. Let that range be "
        f"{low} to {high}, and let the run have T = {plain(ratio * t)} generations. What is Pc in "
        f"generation t = {t}?",
        high - width * moved,
        "Pc begins at the top of its range.",
        f"T/t = {ratio}, and exp(-{ratio}) ≈ {moved:.3f}. So Pc ≈ {high} − {width} × {moved:.3f} "
        f"≈ {high - width * moved:.2f}. It is still near the top of its range.",
        [
            (high - width * exp(-1 / ratio), "you used the exponent −t/T. The paper has −T/t."),
            (low + width * moved, "you started from the bottom of the range, as Pm does."),
            (high - width / ratio, "you moved by the fraction t/T, as a linear schedule would."),
        ],
        rounded=True,
    )
