"""Questions on evolution strategies and controllers: lessons 20 and 21."""

from math import exp, tanh
from random import Random

from .question import (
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


def new_mean(rng: Random) -> Question:
    points = [(rng.randint(-4, 9), rng.randint(-4, 9)) for _ in range(5)]
    require(len(set(points)) == 5)
    old, *offspring = points
    old_value, *values = rng.sample(range(1, 30), 5)
    ranked = [point for _, point in sorted(zip(values, offspring, strict=True))]
    require(old_value < sorted(values)[1])

    def mean(chosen: list[tuple[int, int]]) -> tuple[float, ...]:
        return tuple(sum(column) / len(chosen) for column in zip(*chosen, strict=True))

    return items(
        f"An evolution strategy minimizes, with (μ, λ) selection and μ = 2. Its mean is at {old}, "
        f"where the value is {old_value}. The table shows its offspring. What is the new mean?",
        mean(ranked[:2]),
        POINT,
        "Select the best μ offspring, and take their average.",
        f"The old mean does not compete. The best two offspring are {listed(ranked[:2])}, and "
        f"their average is {plain(mean(ranked[:2]))}.",
        [
            (mean([old, ranked[0]]), "you let the old mean compete. In comma selection it cannot."),
            (mean(ranked), "you averaged all the offspring. Select the best μ first."),
            (mean(ranked[2:]), MINIMIZE),
        ],
        [["offspring", *offspring], ["value", *values]],
    )


def self_adapted_step(rng: Random) -> Question:
    dim, sigma = rng.choice([2, 8, 50]), rng.choice([0.5, 2, 3, 4, 5])
    normal, tau = rng.choice([-2, -1.5, -1, 1, 1.5, 2]), (2 * dim) ** -0.5
    right = sigma * exp(tau * normal)
    return number(
        f"A self-adaptive strategy has D = {dim} variables, the step size σ = {sigma}, and the "
        f"learning rate τ = 1 / √(2D). An offspring draws the normal number N = {normal}. What is "
        "this offspring's step size?",
        right,
        "The step size is multiplied by a factor that is always positive.",
        f"τ = 1 / √{2 * dim} = {plain(tau)}, so the step size is σ exp(τ N) = {sigma} × "
        f"exp({plain(tau * normal)}) ≈ {right:.3f}.",
        [
            (sigma + tau * normal, "you added τ N. Multiply σ by exp(τ N)."),
            (sigma * exp(normal), "you left out the learning rate."),
            (exp(tau * normal), "you gave the factor. Multiply σ by it."),
        ],
        rounded=True,
    )


def rank_mu_update(rng: Random) -> Question:
    steps = [(rng.choice([-3, -2, -1, 1, 2, 3]), rng.choice([-2, -1, 1, 2, 4])) for _ in range(2)]
    old, c = rng.choice([-0.5, 0.5, 1]), rng.choice([0.1, 0.2, 0.4])
    products = [x * y for x, y in steps]
    measured = sum(products) / 2
    right = (1 - c) * old + c * measured
    return number(
        f"A covariance matrix has C₁₂ = {old}. The two selected steps are {listed(steps)}. What is "
        f"C₁₂ after the rank-μ update, with the rate c = {c}?",
        right,
        "Average s₁ s₂ over the selected steps, and move the fraction c of the way towards that.",
        f"The products s₁ s₂ are {listed(products)}, with the average {plain(measured)}. So C₁₂ "
        f"becomes {plain(1 - c)} × {term(old)} + {c} × {term(measured)} = {plain(right)}.",
        [
            (right + c * measured, "you did not divide the sum of the products by μ."),
            (c * old + (1 - c) * measured, "you exchanged c and 1 − c."),
            (old + c * measured, "you did not multiply the old entry by 1 − c."),
        ],
    )


def controller_force(rng: Random) -> Question:
    weights = tuple(rng.choice([-2, -1, 1, 2, 3]) for _ in range(3))
    seen = tuple(rng.choice([-0.5, -0.2, -0.1, 0.1, 0.2, 0.4]) for _ in range(3))
    pairs = list(zip(weights, seen, strict=True))
    total = round(sum(w * o for w, o in pairs), 6)
    require(abs(total) < 1.6)
    return number(
        f"A linear controller gives a force from -10 to 10 newtons, by means of tanh. Its first "
        f"three weights are {weights}, and the others are 0. The first three observations are "
        f"{seen}. What is the force?",
        10 * tanh(total),
        "The force is 10 tanh of the weighted sum of the observations.",
        f"The weighted sum is {spaced((f'{term(w)} × {term(o)}' for w, o in pairs), ' + ')} = "
        f"{plain(total)}. So the force is 10 tanh({plain(total)}) ≈ {10 * tanh(total):.2f} N.",
        [
            (10 * total, "you left out the tanh."),
            (tanh(total), "you left out the factor 10."),
            (10 * sum(tanh(w * o) for w, o in pairs), "you took the tanh of each term. Add first."),
        ],
        rounded=True,
    )


def cost_of_trials(rng: Random) -> Question:
    early, late = sorted(rng.sample(range(10, 200, 10), 2))
    total = 400 - early - late
    return number(
        f"A controller makes four trials of 200 steps. It keeps everything within the limits for "
        f"{early} steps in one trial, for {late} steps in another, and to the end in the other "
        "two. What is its mean cost?",
        total / 4,
        "The cost of a trial is the number of steps that it loses.",
        f"The costs are {200 - early}, {200 - late}, 0 and 0, and their mean is "
        f"{plain(total / 4)}. Such partial credit lets selection tell poor controllers apart.",
        [
            (200 - total / 4, "you averaged the steps that it kept. The cost is the steps lost."),
            (total / 2, "you left out the two perfect trials, whose cost is 0."),
            (100, "you gave a failed trial the cost 200. It gets credit for its good steps."),
        ],
    )


def winners_curse(rng: Random) -> Question:
    tried, cost = rng.choice([500, 1000, 2000]), rng.randint(2, 15)
    above = f"Probably above {cost}, since that score was chosen partly for its luck."
    near = f"About {cost}, since that score is a fair measurement."
    story, right, why = rng.choice(
        [
            (
                f"The lowest cost that it sees is {cost}.",
                above,
                "The best of many noisy scores is nearly always too optimistic, which is the "
                "winner's curse. So judge the winner on new trials, and report that score.",
            ),
            (
                f"Afterwards, its winner has a mean cost of {cost} on 500 new starts.",
                near,
                "The new starts played no part in choosing the winner, so their mean is free of "
                "the winner's curse. It is the score that you should report.",
            ),
        ]
    )
    replies = {
        above: "That score comes from new starts, which played no part in the choice.",
        near: "The score was the best of many, so its trial probably had an easy start.",
        f"Probably below {cost}, since a mean of many trials has less noise.": (
            "Less noise brings a score nearer to the truth, and not nearer to 0."
        ),
        f"At most {cost}, since an elitist search never gets any worse.": (
            "Elitism keeps the best measurement, which says nothing about other starts."
        ),
    }
    return choice(
        rng,
        f"A hill climber tries {tried} controllers, each in one trial from a random start. {story} "
        "What mean cost should you expect of the winner on further new starts?",
        right,
        "Did that score play a part in choosing the winner?",
        why,
        others(replies, right),
    )
