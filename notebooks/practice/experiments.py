"""Questions on experiments and their statistics: lessons 09, 10 and 15, and appendix B."""

from itertools import accumulate
from math import inf, sqrt
from random import Random

from .question import (
    Question,
    choice,
    listed,
    number,
    plain,
    require,
    shuffled,
    spaced,
)

_RIVALS = ["BWO", "MBWO", "a GA", "an earlier variant"]


def sample_deviation(rng: Random) -> Question:
    values = [rng.randint(1, 12) for _ in range(rng.choice([4, 5]))]
    n, total = len(values), sum(values)
    require(total % n == 0)
    squares = [(value - total // n) ** 2 for value in values]
    variance = sum(squares) / (n - 1)
    return number(
        f"Some runs end with the values {listed(values)}. What is their sample standard "
        "deviation, as a table of results would print it?",
        sqrt(variance),
        "Add the squared differences from the mean, and divide by n − 1.",
        f"The mean is {total // n}, and the squared differences add up to {spaced(squares, ' + ')} "
        f"= {sum(squares)}. So s = √({sum(squares)} / {n - 1}) ≈ {sqrt(variance):.2f}.",
        [
            (sqrt(sum(squares) / n), "you divided by n. The sample's formula divides by n − 1."),
            (variance, "you gave the variance. Take its square root."),
        ],
        rounded=True,
    )


def distance_to_a_paper(rng: Random) -> Question:
    ours, theirs = ([rng.randint(-12, -1) for _ in range(4)] for _ in range(2))
    gaps = [a - b for a, b in zip(ours, theirs, strict=True)]
    total = sum(map(abs, gaps))
    return number(
        "The table shows our median and a paper's median on four problems. Measure each gap in "
        "orders of magnitude. What is the distance between the two algorithms?",
        total / 4,
        "A gap is log₁₀(our median / the paper's median). The distance is the mean of |gap|.",
        f"The gaps are the differences of the exponents: {listed(gaps)}. The mean of their "
        f"absolute values is {total} / 4 = {plain(total / 4)}.",
        [
            (abs(sum(gaps)) / 4, "you let positive and negative gaps cancel. Use |gap|."),
            (total, "you gave the sum of the gaps, and not their mean."),
        ],
        [
            ["problem", *"PQRS"],
            ["our median", *(f"10^{power}" for power in ours)],
            ["the paper's", *(f"10^{power}" for power in theirs)],
        ],
    )


def effect_size(rng: Random) -> Question:
    first, second = (sorted(rng.sample(range(1, 13), n)) for n in rng.choice([(3, 4), (4, 4)]))
    wins = [sum(x < y for y in second) for x in first]
    ties, pairs = len(set(first) & set(second)), len(first) * len(second)
    a = (sum(wins) + ties / 2) / pairs
    return number(
        f"The first method's errors are {listed(first)}. The second method's errors are "
        f"{listed(second)}. What is the effect size A for the first method?",
        a,
        "Compare every run with every run of the other method. A tie is half a win.",
        f"Of the {pairs} pairs, the first method wins {spaced(wins, ' + ')} = {sum(wins)}, and "
        f"ties {ties}. So A = ({sum(wins)} + {ties} / 2) / {pairs} ≈ {a:.3f}.",
        [
            (1 - a, "you computed A for the second method. The lower error wins."),
            (sum(wins) / pairs, "you counted a tie as a loss. It is half a win."),
            ((sum(wins) + ties) / pairs, "you counted a tie as a whole win. It is half a win."),
        ],
        rounded=True,
    )


def meaning_of_p(rng: Random) -> Question:
    p = rng.choice([0.004, 0.01, 0.02, 0.03, 0.08, 0.15, 0.3, 0.4])
    percent, runs = f"{plain(100 * p)}%", rng.choice([8, 10, 15, 20, 30])
    significant = "The lead is significant, but p does not say how large it is."
    unproven = "The lead could be luck, but the methods may still differ."
    right, other = (significant, unproven) if p < 0.05 else (unproven, significant)
    return choice(
        rng,
        f"You compare two methods, with {runs} runs each. One of them leads, and a single rank-sum "
        f"test gives p = {p}. At the usual significance level, which statement is right?",
        right,
        "The p-value is calculated on the assumption that the methods are the same.",
        f"If the methods were the same, luck would give a lead at least this large in {percent} "
        f"of such experiments. That is {'below' if p < 0.05 else 'above'} the level of 5%. {right}",
        [
            (other, "Compare p with 0.05. A small p-value is significant."),
            (
                f"The probability that the methods are the same is {percent}.",
                "The p-value is not the probability that the null hypothesis is true.",
            ),
            (
                "The test shows that the methods are equally good.",
                "A test cannot show that. It may have too little power to find a difference.",
            ),
        ],
    )


def family_wise_error(rng: Random) -> Question:
    tests, level = rng.randint(3, 18), rng.choice([0.02, 0.05, 0.1])
    none = (1 - level) ** tests
    return number(
        f"You make {tests} independent tests between two identical methods, each at the "
        f"significance level {level}, with no correction. What is the family-wise error rate?",
        1 - none,
        "First find the probability that no test gives a false positive.",
        f"No test gives a false positive with the probability {plain(1 - level)}^{tests} ≈ "
        f"{none:.3f}. So at least one does with the probability 1 − {none:.3f} = {1 - none:.3f}.",
        [
            (none, "you gave the probability of no false positive."),
            (tests * level, "you gave the expected number of false positives."),
            (level, "you gave the probability for one test."),
        ],
        rounded=True,
    )


def holm_adjustment(rng: Random) -> Question:
    m = rng.choice([4, 5])
    ps = sorted(x / 1000 for x in rng.sample([2, 4, 5, 8, 10, 12, 15, 20, 25, 30, 40, 45], m))
    products = [p * (m - i) for i, p in enumerate(ps)]
    adjusted, i = list(accumulate(products, max)), rng.randrange(1, m)
    slips = [
        (ps[i] * m, "you multiplied by the number of tests. Only the smallest p gets that factor."),
        (ps[i] * (i + 1), "you gave the largest factor to the largest p-value."),
    ]
    if adjusted[i] > products[i] + 1e-9:
        slips.append((products[i], "you forgot that adjusted p-values must not decrease."))
    return number(
        f"Some tests give the p-values {listed(shuffled(rng, ps))}. After Holm's correction, what "
        f"is the adjusted p-value of the test with p = {ps[i]}?",
        adjusted[i],
        "Sort the p-values. Multiply the smallest by the number of tests, and the next by 1 less.",
        f"Multiply the sorted p-values by {listed(range(m, 0, -1))}, which gives "
        f"{listed(products)}. The p-value {ps[i]} is number {i + 1}, and the largest product up "
        f"to there is {plain(adjusted[i])}.",
        slips,
    )


def mean_rank(rng: Random) -> Question:
    errors = [[x * scale for x in rng.sample(range(1, 10), 3)] for scale in (0.1, 1, 10, 100)]
    errors, method = shuffled(rng, errors), rng.randrange(3)
    ranks = [sorted(row).index(row[method]) + 1 for row in errors]
    return number(
        "The table shows the median errors of three methods on four problems. What is the mean "
        f"rank of method {'XYZ'[method]}?",
        sum(ranks) / 4,
        "Rank the methods on each problem separately. The lowest error has rank 1.",
        f"Its ranks are {listed(ranks)}, and their mean is {sum(ranks)} / 4 = "
        f"{plain(sum(ranks) / 4)}.",
        [
            (4 - sum(ranks) / 4, "you gave rank 1 to the highest error."),
            (sum(ranks), "you gave the sum of the ranks."),
            (sum(row[method] for row in errors) / 4, "you averaged the errors, and not the ranks."),
        ],
        [["problem", *"XYZ"], *([name, *row] for name, row in zip("PQRS", errors, strict=True))],
    )


def unfair_experiment(rng: Random) -> Question:
    budget, runs = rng.choice([10, 20, 50]), rng.choice([25, 30, 50])
    parts = {  # each remedy, with the sentence that needs it, the one that does not, and a reason
        "give both methods equal evaluations": (
            f"Each run lasts {10 * budget} generations, and the new method has the larger broods.",
            f"Each run gets {budget},000 evaluations.",
            "Generations can differ in cost.",
        ),
        "test the difference over many runs": (
            "Each method runs once on each function.",
            f"Each method makes {runs} runs on each function, and a corrected test compares them.",
            "One run may be luck.",
        ),
        "move the optima": (
            "Every optimum is at the centre of the search space.",
            "Every optimum is shifted to a random place.",
            "A method may be biased towards the centre.",
        ),
        "tune both methods alike": (
            "The authors tried forty settings of their method, and one of the rival.",
            "The authors tried six settings of each method, on other functions.",
            "Tuning alone can decide a race.",
        ),
    }
    first, second, fine, also_fine = shuffled(rng, parts)
    story = " ".join(part[0 if name in (first, second) else 1] for name, part in parts.items())

    def both(*remedies: str) -> str:
        return ", and ".join(name for name in parts if name in remedies).capitalize() + "."

    def needless(remedy: str) -> str:
        return f"The authors have no need to {remedy}. {parts[remedy][1]}"

    return choice(
        rng,
        f"A paper finds that its new method beats {rng.choice(_RIVALS)}. {story} The experiment "
        "has two faults. How would you mend them?",
        both(first, second),
        "Ask of each sentence whether it could give one method an advantage, or hide luck.",
        f"{parts[first][2]} {parts[second][2]} So {first}, and {second}.",
        [
            (both(first, fine), needless(fine)),
            (both(second, also_fine), needless(also_fine)),
            (both(fine, also_fine), needless(fine)),
        ],
    )


def next_benchmark(rng: Random) -> Question:
    shift, rotate = "Shift each optimum to a random place.", "Rotate each function."
    count, dim = rng.randint(6, 15), rng.choice([10, 20, 30])
    where = rng.choice(["the origin", f"({(x := rng.randint(1, 5))}, {x}, …, {x})"])
    facts, right, why, other, reply = rng.choice(
        [
            (
                f"Their variables interact, and every optimum is at {where}.",
                shift,
                "Every optimum is on the diagonal, where all coordinates are equal. A method that "
                "is drawn to the centre, or that copies values between variables, profits from "
                "that. Shifting takes the help away.",
                rotate,
                "The variables already interact. Look at where the optima are.",
            ),
            (
                "The optima are at random places, and each variable can be optimized on its own.",
                rotate,
                "The functions are separable, which helps a method that changes one coordinate "
                "at a time. A rotation makes the variables interact, and takes that help away.",
                shift,
                "The optima are already at random places.",
            ),
        ]
    )
    return choice(
        rng,
        f"A method solves {count} benchmark functions of {dim} variables, in all of its 30 runs. "
        f"{facts} Which further test is most likely to reveal a weakness?",
        right,
        "What do all these functions have in common that a real problem would not?",
        why,
        [
            (other, reply),
            ("Make 300 runs on each function.", "More runs would all get the same help."),
            ("Multiply each function by 1,000.", "That leaves the order of all points unchanged."),
        ],
    )


def expected_running_time(rng: Random) -> Question:
    budget, failed = rng.choice([1000, 2000, 5000]), rng.randint(1, 4)
    times = sorted(rng.sample(range(100, budget, 100), rng.choice([2, 4, 5])))
    total, runs = sum(times) + failed * budget, len(times) + failed
    return number(
        f"Each of {runs} runs has a budget of {budget} evaluations. The successful runs reach the "
        f"target after {listed(times)} evaluations, and the others never do. What is the ERT?",
        total / len(times),
        "A failed run has spent its whole budget.",
        f"All the runs together spent {sum(times)} + {failed} × {budget} = {total} evaluations, "
        f"for {len(times)} successes. So the ERT is {total} / {len(times)} = "
        f"{plain(total / len(times))}.",
        [
            (sum(times) / len(times), "you left out the evaluations of the failed runs."),
            (total / runs, "you divided by all the runs. Divide by the successful runs."),
        ],
    )


def ecdf_value(rng: Random) -> Question:
    runs, budget = rng.choice([3, 4]), rng.randrange(150, 750, 100)
    rows = [sorted(rng.sample([*range(100, 1000, 100), inf, inf, inf], 3)) for _ in range(runs)]
    times = [time for row in rows for time in row]
    reached, ever = sum(time <= budget for time in times), sum(time < inf for time in times)
    require(reached)
    return number(
        "The table shows the running times of some runs, for three targets. What is the value of "
        f"their ECDF at a budget of {budget} evaluations?",
        reached / len(times),
        "Count the (run, target) pairs that are reached within the budget.",
        f"There are {runs} × 3 = {len(times)} pairs. The number reached within {budget} "
        f"evaluations is {reached}, so the ECDF is {reached} / {len(times)} ≈ "
        f"{reached / len(times):.3f}.",
        [
            (reached / ever, "you left out the pairs that are never reached. They count too."),
            (ever / len(times), "you counted every reached target, even after the budget."),
        ],
        [["run", "error ≤ 1", "error ≤ 0.1", "error ≤ 0.01"]]
        + [[i, *("never" if t == inf else t for t in row)] for i, row in enumerate(rows, 1)],
        rounded=True,
    )
