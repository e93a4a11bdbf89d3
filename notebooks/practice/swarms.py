"""Questions on particles and ants: lesson 18."""

from random import Random

from .question import Question, choice, listed, number, others, plain, require, spaced, term


def particle_step(rng: Random) -> Question:
    x, p, g = rng.sample(range(-4, 10), 3)
    v, w, c = rng.choice([-4, -2, 2, 4, 6]), rng.choice([0.5, 0.7]), 2
    r1, r2 = rng.sample([0.25, 0.5, 0.75], 2)
    pull = c * r1 * (p - x) + c * r2 * (g - x)
    new = w * v + pull
    return number(
        f"In one dimension, a particle has x = {x} and v = {v}. Its personal best is p = {p}, and "
        f"the global best is g = {g}. PSO has w = {w} and c = {c}, and draws r₁ = {r1} and "
        f"r₂ = {r2}. What is the particle's new position?",
        x + new,
        "The new velocity is w v + c r₁ (p − x) + c r₂ (g − x).",
        f"The new velocity is {w} × {term(v)} + {c} × {r1} × {term(p - x)} + {c} × {r2} × "
        f"{term(g - x)} = {plain(new)}. So the new position is {x} + {term(new)} = "
        f"{plain(x + new)}.",
        [
            (new, "you gave the new velocity. Add it to the position."),
            (x + v + pull, "you left out the inertia weight w."),
            (x + w * v - pull, "you used x − p and x − g, which push the particle away."),
            (x + v, "you moved by the old velocity."),
        ],
    )


def separable_test(rng: Random) -> Question:
    count, dim, runs = rng.randint(4, 12), rng.choice([5, 10, 20]), rng.choice([25, 30, 50])
    rotate = "PSO's steps suit valleys along the axes. Rotate the functions."
    align = "PSO's steps do not suit slanting valleys. Add separable functions."
    result, kind, right, effect = rng.choice(
        [
            ("PSO beats DE", "separable", rotate, "separable functions flatter it"),
            ("DE beats PSO", "rotated", align, "rotated functions show only its weak side"),
        ]
    )
    replies = {
        rotate: "The functions are already rotated.",
        align: "The functions are already separable.",
        "PSO is drawn to the centre of the search space. Move the optima.": (
            "The functions are already shifted."
        ),
        "The two methods' generations differ in cost. Give them equal generations.": (
            "Equal evaluations are the fair measure, and the paper used them."
        ),
    }
    return choice(
        rng,
        f"A paper finds that {result} on {count} shifted, {kind} ellipsoids of {dim} variables. "
        f"Both were tuned alike, and made {runs} runs at equal evaluations. Why may the result "
        "not hold on other valleys, and what would you test?",
        right,
        "PSO draws a random number for each coordinate.",
        "With a random number for each coordinate, PSO's steps fill a rectangle whose sides "
        f"follow the axes. So it is not rotation invariant, and {effect}.",
        others(replies, right),
    )


def ant_choice(rng: Random) -> Question:
    pheromone = {city: rng.choice([1, 2, 3, 4, 6, 8]) for city in "BCDE"}
    distance = {city: rng.choice([1, 2, 2, 4]) for city in "BCDE"}
    visited, goal = rng.sample("BCDE", 2)
    free = [city for city in "BCDE" if city != visited]

    def weights(beta: int, cities: list[str]) -> list[float]:
        return [pheromone[city] / distance[city] ** beta for city in cities]

    def share(beta: int, cities: list[str]) -> float:
        return weights(beta, [goal])[0] / sum(weights(beta, cities))

    sums = [f"{pheromone[city]} / {distance[city]}²" for city in free]
    require(share(2, free) > 0.1)
    return number(
        f"An ant has come from city {visited} to city A, and has visited no other city. The table "
        f"describes the edges from A. With α = 1 and β = 2, what is the probability that the ant "
        f"goes on to {goal}?",
        share(2, free),
        "The weight of an unvisited city is pheromone / distance².",
        f"The weights of {listed(free)} are {listed(sums)}, or {listed(weights(2, free))}. So the "
        f"probability is {plain(weights(2, [goal])[0])} / {plain(sum(weights(2, free)))} ≈ "
        f"{share(2, free):.3f}.",
        [
            (share(2, list("BCDE")), "you included the visited city, whose weight is 0."),
            (share(1, free), "you divided by the distance. With β = 2, divide by its square."),
            (share(0, free), "you used only the pheromone."),
        ],
        [["city", *"BCDE"], ["pheromone", *pheromone.values()], ["distance", *distance.values()]],
        rounded=True,
    )


def pheromone_update(rng: Random) -> Question:
    tau, rho = rng.choice([0.5, 1, 2, 3]), rng.choice([0.1, 0.2, 0.3, 0.4])
    lengths = rng.sample([4, 5, 10, 20, 25, 50], 3)
    deposit = 1 / lengths[0] + 1 / lengths[1]
    right = (1 - rho) * tau + deposit
    return number(
        f"An edge has the pheromone τ = {tau}, and the evaporation is ρ = {rho}. Two ants use the "
        f"edge, in tours of length {listed(lengths[:2])}. A third ant does not use it, and its "
        f"tour has the length {lengths[2]}. How much pheromone is on the edge after the update?",
        right,
        "First the fraction ρ evaporates. Then each ant deposits 1 / L on the edges of its tour.",
        f"The new amount is (1 − {rho}) × {tau} + "
        f"{spaced((f'1/{length}' for length in lengths[:2]), ' + ')} = {plain(right)}.",
        [
            (rho * tau + deposit, "you kept the fraction ρ. That is the fraction that disappears."),
            ((1 - rho) * (tau + deposit), "you let the new deposits evaporate too."),
            (right + 1 / lengths[2], "you counted the ant that did not use the edge."),
            (tau + deposit, "you left out the evaporation."),
        ],
    )


def hidden_work(rng: Random) -> Question:
    cities, budget = rng.randrange(40, 200, 10), rng.choice([2000, 5000, 8000])
    beta = rng.choice([0, 0, 2, 3, 5])
    unfair = "No: the ants also read the distances. Compare them with 2-opt, at equal time."
    fair = "Yes: both methods learn only from the lengths of whole tours."
    replies = {
        unfair: "With β = 0, an ant ignores the distances when it chooses a city.",
        fair: f"With β = {beta}, an ant uses the distances at every step.",
        "No: the pheromone gives the ants extra facts. Test them again with α = 0.": (
            "The pheromone comes from evaluated tours, and a GA learns from those too."
        ),
        "Yes: equal evaluations always mean equal knowledge of the problem.": (
            "A method can look inside a problem without evaluating a whole solution."
        ),
    }
    why = "With β = 0, an ant chooses by pheromone alone, which comes from the lengths of tours."
    if beta:
        why = (
            f"With β = {beta}, an ant uses the distances at every step, and evaluations do not "
            "count that. A fair baseline, such as nearest neighbour with 2-opt, gets the same "
            "knowledge and the same time."
        )
    return choice(
        rng,
        f"A paper compares an ant system, with α = 1 and β = {beta}, and a GA with order "
        f"crossover. Each run evaluates {budget} tours of {cities} cities. Do the two methods get "
        "the same information about the problem?",
        unfair if beta else fair,
        "An ant gives a city the weight pheromone^α × (1 / distance)^β.",
        why,
        others(replies, unfair if beta else fair),
    )
