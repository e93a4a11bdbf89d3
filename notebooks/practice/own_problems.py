"""Questions on constraints and differential evolution: lessons 11 and 12."""

from random import Random

from .question import (
    LETTERS_IN_ORDER,
    Question,
    choice,
    items,
    listed,
    number,
    others,
    plain,
    require,
    shuffled,
)


def total_violation(rng: Random) -> Question:
    x, y = rng.randint(2, 9), rng.randint(2, 9)
    least, most, cap = rng.randint(5, 18), rng.randint(8, 50), rng.randint(2, 8)
    g = [least - x - y, x * y - most, x - cap]
    violation = sum(max(0, value) for value in g)
    require(violation and all(g))
    return number(
        f"A design must satisfy x + y ≥ {least}, x y ≤ {most} and x ≤ {cap}. Write each "
        f"constraint as g ≤ 0, without rescaling it. What is the total violation at x = {x}, "
        f"y = {y}?",
        violation,
        "A constraint that holds adds nothing, however much room it has.",
        f"The constraints are {least} − x − y ≤ 0, x y − {most} ≤ 0 and x − {cap} ≤ 0, with the "
        f"values {listed(g)}. Only positive values count, so the total violation is {violation}.",
        [
            (sum(g), "you let a satisfied constraint make up for a violated one."),
            (sum(map(abs, g)), "you added |g|. A satisfied constraint adds 0."),
            (violation - g[0], "you did not turn the ≥ constraint around."),
        ],
    )


def _designs(rng: Random) -> dict[str, tuple[int, int]]:
    """Return the cost and the violation of two feasible designs and two infeasible designs."""
    violations = shuffled(rng, [0, 0, *rng.sample([1, 2, 4, 5], 2)])
    return dict(zip("ABCD", zip(rng.sample(range(2, 20), 4), violations, strict=True), strict=True))


def _table_of(designs: dict[str, tuple[int, int]]) -> list[list[object]]:
    return [["design", "cost", "total violation"], *([n, *row] for n, row in designs.items())]


def feasibility_order(rng: Random) -> Question:
    designs = _designs(rng)
    order = sorted(designs, key=lambda name: designs[name][::-1])
    return items(
        "Order these designs by the feasibility rules, with the best design first.",
        order,
        LETTERS_IN_ORDER,
        "First separate the feasible designs from the infeasible designs.",
        f"The feasible designs come first, by cost: {listed(order[:2])}. The infeasible designs "
        f"follow, by total violation alone: {listed(order[2:])}.",
        [
            (sorted(designs, key=designs.__getitem__), "you ordered the designs by cost alone."),
            (
                sorted(designs, key=lambda name: (designs[name][1] > 0, designs[name][0])),
                "you compared the infeasible designs by cost. Only their violation counts.",
            ),
        ],
        _table_of(designs),
    )


def penalty_weight(rng: Random) -> Question:
    designs = _designs(rng)
    best = min(cost for cost, violation in designs.values() if not violation)
    rivals = [(cost, violation) for cost, violation in designs.values() if violation]
    limits = [(best - cost) / violation for cost, violation in rivals]
    require(min(limits) > 0)
    conditions = [f"{cost} + {violation} w > {best}" for cost, violation in rivals]
    return number(
        "A penalty function minimizes cost + w × (total violation). Above which weight w does it "
        "choose the same winner among these designs as the feasibility rules do?",
        max(limits),
        "With its penalty, each infeasible design must be worse than the best feasible design.",
        f"The feasibility rules choose the feasible design with the cost {best}. It wins if "
        f"{listed(conditions)}, so w must be above {listed(limits)}. Both hold above "
        f"{plain(max(limits))}.",
        [(min(limits), "you ruled out only one of the two infeasible designs.")],
        _table_of(designs),
    )


def trial_vector(rng: Random) -> Question:
    target, a, b, c = (tuple(rng.randint(-4, 8) for _ in range(3)) for _ in range(4))
    scale, taken = rng.choice([0.5, 0.5, 0.6, 0.8]), sorted(rng.sample([1, 2, 3], 2))
    step = tuple(x - y for x, y in zip(b, c, strict=True))
    require(all(step))

    def mutant(factor: float) -> tuple[float, ...]:
        return tuple(x + factor * d for x, d in zip(a, step, strict=True))

    def trial(v: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(v[j] if j + 1 in taken else target[j] for j in range(3))

    return items(
        f"In DE/rand/1/bin, the target is {target}. The other members are a = {a}, b = {b} and "
        f"c = {c}, and F = {scale}. Crossover takes coordinates {listed(taken)}, counted from 1, "
        "from the mutant. The bounds are far away. What is the trial vector?",
        trial(mutant(scale)),
        "a point, such as (1.5, -2, 0)",
        "The mutant is a + F (b − c). The trial's other coordinate comes from the target.",
        f"b − c = {step}, so the mutant is {a} + {scale} × {step} = {plain(mutant(scale))}. With "
        f"the remaining coordinate from the target, the trial is {plain(trial(mutant(scale)))}.",
        [
            (mutant(scale), "you gave the mutant. Cross it with the target."),
            (trial(mutant(-scale)), "you used c − b."),
            (trial(mutant(1)), "you left out the scale factor F."),
        ],
    )


def shrinking_steps(rng: Random) -> Question:
    scale, early = rng.choice([0.4, 0.5, 0.7, 0.8]), rng.choice([2, 4, 5, 10])
    late = rng.choice([0.01, 0.02, 0.05, 0.1])
    return choice(
        rng,
        f"DE runs with F = {scale}. Early in the run, two members are typically {early} apart. "
        f"Late in the run, they are {late} apart. How long is a typical step from the base vector "
        "to the mutant then, and why?",
        f"{plain(scale * late)}, because a step is a scaled difference of two members.",
        "The mutant is a + F (b − c).",
        f"The step is F (b − c), with the length {scale} × {late} = {plain(scale * late)}. It "
        "shrinks as the population converges, so DE needs no schedule.",
        [
            (
                f"{plain(scale * late)}, because a schedule has lowered F during the run.",
                "The length is right, but F never changes.",
            ),
            (
                f"{plain(scale * early)}, because the initial population sets the step size.",
                "Each step uses the members of the current population.",
            ),
            (f"{scale}, because F is the length of every step.", "F multiplies a difference."),
        ],
    )


def tuning_and_testing(rng: Random) -> Question:
    settings, count = rng.choice([8, 12, 20, 40]), rng.randint(3, 6)
    sound = "Nothing: the reported problems played no part in any choice."
    same = "The setting is fitted to the reported problems, and to their luck."
    spent = "The test problems guided a change, so they have become training problems."
    story, right, why = rng.choice(
        [
            (
                "She reports the best setting's results on those problems.",
                same,
                "The best of many settings fits the problems and the seeds that chose it, so its "
                "results there are too good. She needs separate test problems.",
            ),
            (
                "The best setting loses on four test problems, so she changes her operator until "
                "it wins there, and reports that win.",
                spent,
                "Once the test problems have guided a change, they no longer test anything. She "
                "needs new test problems.",
            ),
            (
                "She runs the best setting on four other problems, where it wins twice and loses "
                "twice, and reports all four results.",
                sound,
                "The training problems chose the setting, and other problems judged it. A fair "
                "report includes the losses.",
            ),
        ]
    )
    replies = {
        sound: "Look again at which problems guided her choices.",
        same: "The problems that she reports did not choose the setting.",
        spent: "She changed nothing after seeing results on test problems.",
        "She tried too few settings.": "More settings would not make her report any more honest.",
    }
    return choice(
        rng,
        f"A student tries {settings} settings of her operator on {count} problems. {story} What is "
        "wrong with her method?",
        right,
        "Did the problems in her report play a part in any of her choices?",
        why,
        others(replies, right),
    )


def logarithmic_scale(rng: Random) -> Question:
    low, width = rng.randint(-3, 0), rng.choice([4, 5])
    steps = rng.randint(1, width - 1)
    u, bottom, top = steps / width, 10.0**low, 10.0 ** (low + width)
    return number(
        f"A hyperparameter has a logarithmic scale, with the bounds {plain(bottom)} and "
        f"{plain(top)}. Which value does u = {u} stand for?",
        10.0 ** (low + steps),
        "Go the fraction u of the way from the lower exponent to the upper exponent.",
        f"The exponents of the bounds are {low} and {low + width}. So the value has the exponent "
        f"{low} + {u} × {width} = {low + steps}, and is {plain(10.0 ** (low + steps))}.",
        [
            (bottom + u * (top - bottom), "you used a linear scale."),
            (10.0**steps, "you did not start from the lower bound."),
        ],
    )
