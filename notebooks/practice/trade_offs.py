"""Questions on several objectives: lesson 17."""

from random import Random

from .question import (
    LETTER,
    LETTERS_IN_ANY_ORDER,
    Question,
    items,
    listed,
    number,
    plain,
    require,
    shuffled,
    spaced,
)

Designs = dict[str, tuple[int, int]]


def _front(rng: Random, size: int, top: int = 11) -> list[tuple[int, int]]:
    """Return non-dominated points, in the order of the first objective."""
    f1, f2 = (sorted(rng.sample(range(1, top + 1), size)) for _ in range(2))
    return list(zip(f1, reversed(f2), strict=True))


def _named(rng: Random, points: list[tuple[int, int]]) -> Designs:
    return dict(zip("ABCDEF", shuffled(rng, points), strict=False))


def _table_of(designs: Designs) -> list[list[object]]:
    f1, f2 = zip(*designs.values(), strict=True)
    return [["design", *designs], ["f₁", *f1], ["f₂", *f2]]


def _non_dominated(designs: Designs, sign: int = 1) -> list[str]:
    def dominates(a: tuple[int, int], b: tuple[int, int]) -> bool:
        return a != b and sign * a[0] <= sign * b[0] and sign * a[1] <= sign * b[1]

    return [n for n, b in designs.items() if not any(dominates(a, b) for a in designs.values())]


def _crowding(front: list[tuple[int, int]], i: int) -> tuple[float, str]:
    """Return the crowding distance of an inner point of a sorted front, and its calculation."""
    width, height = front[-1][0] - front[0][0], front[0][1] - front[-1][1]
    (left, top), (right, bottom) = front[i - 1], front[i + 1]
    distance = (right - left) / width + (top - bottom) / height
    return distance, f"({right} − {left}) / {width} + ({top} − {bottom}) / {height}"


def second_front(rng: Random) -> Question:
    designs = _named(rng, [(rng.randint(1, 9), rng.randint(1, 9)) for _ in range(6)])
    require(len(set(designs.values())) == 6)
    first = _non_dominated(designs)
    rest = {name: point for name, point in designs.items() if name not in first}
    second = _non_dominated(rest)
    require(len(first) > 1 and len(second) > 1)
    return items(
        "Both objectives are minimized. Sort these designs into fronts. Which are in front 2?",
        second,
        LETTERS_IN_ANY_ORDER,
        "Draw the points. Set the non-dominated designs aside, and look again.",
        f"No design dominates {listed(first)}, so they form front 1. Without them, "
        f"{listed(second)} are non-dominated, and form front 2.",
        [
            (first, "you gave front 1."),
            (list(rest), "you gave all the dominated designs. Some belong to a later front."),
        ],
        _table_of(designs),
    )


def crowding_distance(rng: Random) -> Question:
    front, i = _front(rng, 5), rng.randint(1, 3)
    designs = _named(rng, front)
    name = next(name for name in designs if designs[name] == front[i])
    distance, calculation = _crowding(front, i)
    gaps = front[i + 1][0] - front[i - 1][0] + front[i - 1][1] - front[i + 1][1]
    return number(
        f"These designs form one front. What is the crowding distance of {name}?",
        distance,
        "For each objective, divide the gap between its two neighbours by the range.",
        f"Its neighbours are at {front[i - 1]} and {front[i + 1]}. So its crowding distance is "
        f"{calculation} ≈ {distance:.3f}.",
        [
            (gaps, "you did not divide each gap by its objective's range."),
            (distance / 2, "you averaged the two fractions. Add them."),
        ],
        _table_of(designs),
        rounded=True,
    )


def nsga2_survivors(rng: Random) -> Question:
    front = _front(rng, 4, top=9)
    x, y = rng.choice(front)
    designs = _named(rng, [*front, (x + rng.randint(0, 2), y + rng.randint(1, 2))])
    require(len(set(designs.values())) == 5)
    name = {point: name for name, point in designs.items()}
    (dominated,) = set(designs) - set(_non_dominated(designs))
    ends = [name[front[0]], name[front[3]]]
    inner = sorted((*_crowding(front, i), name[front[i]]) for i in (1, 2))
    (small, _, loser), (large, _, winner) = inner
    require(large - small > 0.05)
    distances = [f"{who} has {calculation} ≈ {size:.2f}" for size, calculation, who in inner]
    return items(
        "Both objectives are minimized. Which three of these designs does NSGA-II keep?",
        [*ends, winner],
        LETTERS_IN_ANY_ORDER,
        "Compare the fronts first, and then the crowding distances within a front.",
        f"Only {dominated} is dominated, so the other four form front 1. Its ends, {listed(ends)}, "
        f"have infinite crowding distances. {listed(distances)}, so {winner} gets the last place.",
        [
            ([*ends, loser], "you preferred the smaller crowding distance. The larger one wins."),
            ([*ends, dominated], "you kept a dominated design. The front comes before crowding."),
        ],
        _table_of(designs),
    )


def hypervolume(rng: Random) -> Question:
    front, reference = _front(rng, 3, top=7), (rng.randint(9, 10), rng.randint(9, 10))
    x, y = rng.choice(front)
    extra = x + 1, y + 1
    edges = [x for x, _ in front] + [reference[0]]
    strips = [(edges[i + 1] - x, reference[1] - y) for i, (x, y) in enumerate(front)]
    areas = [width * height for width, height in strips]
    return number(
        "Both objectives are minimized. What is the hypervolume of these designs, with the "
        f"reference point {reference}?",
        sum(areas),
        "Leave out any dominated design, and cut the region into vertical strips.",
        f"The design at {extra} is dominated, and adds nothing. The strips begin at f₁ = "
        f"{listed(edges[:3])}, and their areas add up to "
        f"{spaced((f'{w} × {h}' for w, h in strips), ' + ')} = {sum(areas)}.",
        [
            (
                sum((reference[0] - x) * (reference[1] - y) for x, y in front),
                "you added whole rectangles. Count the area where they overlap only once.",
            ),
            (sum(areas[:2]), "you left out the last strip, which ends at the reference point."),
        ],
        _table_of(_named(rng, [*front, extra])),
    )


def reach_of_weighted_sums(rng: Random) -> Question:
    front = _front(rng, 4, top=10)
    designs = _named(rng, front)
    name = {point: name for name, point in designs.items()}
    lines = []  # each inner point, with two points on either side, and their line's height there
    for i, j, k in [(0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)]:
        (x0, y0), (x, y), (x1, y1) = front[i], front[j], front[k]
        height = y0 + (y1 - y0) * (x - x0) / (x1 - x0)
        require(abs(y - height) >= 0.5)  # so that a sketch can decide
        if y > height:
            lines.append((front[j], name[front[i]], name[front[k]], height))
    require(len({line[0] for line in lines}) == 1)
    point, left, right, height = lines[0]
    return items(
        "Both objectives are minimized, and none of these designs dominates another. Which one "
        "can a weighted sum never choose, whatever its weight?",
        name[point],
        LETTER,
        "Draw the points, and look for a part of the front that bulges towards the upper right.",
        f"At f₁ = {point[0]}, the line from {left} to {right} has the height "
        f"{plain(round(height, 2))}. {name[point]} lies above that line, in a concave part of the "
        f"front, so {left} or {right} always has a lower sum.",
        [
            (name[front[0]], "you chose an end. It wins when nearly all the weight is on f₁."),
            (name[front[3]], "you chose an end. It wins when nearly all the weight is on f₂."),
        ],
        _table_of(designs),
    )
