"""Questions on NumPy: appendix A."""

from random import Random

from .question import Question, items, listed


def shape_after_a_sum(rng: Random) -> Question:
    shape, axis = tuple(rng.sample([2, 3, 4, 5, 6, 10, 20, 30], 3)), rng.randrange(3)
    method = rng.choice(["sum", "mean", "min"])

    def without(gone: int) -> tuple[int, ...]:
        return shape[:gone] + shape[gone + 1 :]

    slips = [(shape[axis : axis + 1], "you kept the named axis. That is the axis that disappears.")]
    if axis:
        slips.append((without(axis - 1), "you counted the axes from 1. They begin at 0."))
    return items(
        f"The array x has the shape {shape}. What is the shape of x.{method}(axis={axis})?",
        without(axis),
        "a shape, such as (7, 8)",
        "The axis that you name disappears from the shape.",
        f"Axis {axis} has the length {shape[axis]}. It disappears, which leaves {without(axis)}.",
        slips,
    )


def sorted_rows(rng: Random) -> Question:
    fitness = rng.sample(range(5, 30), 5)
    order = sorted(range(5), key=fitness.__getitem__)
    return items(
        f"What is np.argsort({fitness})?",
        order,
        "a list, such as [2, 0, 1]",
        "It returns the row numbers, in the order of their values.",
        f"The sorted values are {listed(sorted(fitness))}, which are in the rows {listed(order)}.",
        [
            ([order.index(row) for row in range(5)], "you gave the rank of each value."),
            (sorted(fitness), "you gave the sorted values, as np.sort does."),
            ([row + 1 for row in order], "you counted the rows from 1."),
        ],
    )
