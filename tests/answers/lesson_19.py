"""Answers to the exercises of lesson 19."""

import numpy as np


def evaluate_by_cases(tree, data, functions):
    if isinstance(tree, str):
        return data[tree]
    if isinstance(tree, int | float):
        return np.full(len(next(iter(data.values()))), tree)
    left = evaluate_by_cases(tree[1], data, functions)
    if len(tree) == 2:
        return functions[tree[0]](left)
    return functions[tree[0]](left, evaluate_by_cases(tree[2], data, functions))


def evaluator(leaf=lambda tree, data: data.get(tree, tree), step=1):
    def evaluate(tree, data, functions):
        if type(tree) is not tuple:
            return leaf(tree, data)
        name, *branches = tree
        return functions[name](*(evaluate(branch, data, functions) for branch in branches[::step]))

    return evaluate


def evaluate_for_ever(tree, data, functions):
    return evaluate_for_ever(tree, data, functions)


def replace_by_slices(tree, path, new):
    if not path:
        return new
    i = path[0]
    return tree[:i] + (replace_by_slices(tree[i], path[1:], new),) + tree[i + 1 :]


def replace_by_loops(tree, path, new):
    above = []
    for i in path:
        above.append((tree, i))
        tree = tree[i]
    for parent, i in reversed(above):
        new = (*parent[:i], new, *parent[i + 1 :])
    return new


def replace_by_value(tree, path, new):
    old = tree
    for i in path:
        old = old[i]

    def copy(part):
        if part == old:
            return new
        return (part[0], *map(copy, part[1:])) if isinstance(part, tuple) else part

    return copy(tree)


def cross_by_shuffling(first, second, rng, nodes, replace):
    donations, places = nodes(second), nodes(first)
    rng.shuffle(donations)
    rng.shuffle(places)
    return replace(first, places[0][0], donations[0][1])


def crosser(draw):
    def cross(first, second, rng, nodes, replace):
        i, j = draw(rng, np.array([len(nodes(first)), len(nodes(second))]))
        return replace(first, nodes(first)[i][0], nodes(second)[j][1])

    return cross


def front_by_dominance(sizes, errors):
    kept = {}
    for row, (size, error) in enumerate(zip(sizes, errors, strict=True)):
        if not ((sizes <= size) & (errors <= error) & ((sizes < size) | (errors < error))).any():
            kept[size] = row
    return [kept[size] for size in sorted(kept)]


def front_by_size(sizes, errors):
    rows = []
    for size in np.unique(sizes):
        row = np.where(sizes == size, errors, np.inf).argmin()
        if not rows or errors[row] < errors[rows[-1]]:
            rows.append(row)
    return np.array(rows)


def records(order, errors, ties=False):
    before = np.minimum.accumulate([np.inf, *errors[order]])[:-1]
    return order[errors[order] <= before if ties else errors[order] < before]


RIGHT = {
    "evaluate_tree": [evaluate_by_cases, evaluator()],
    "replace_subtree": [replace_by_slices, replace_by_loops],
    "subtree_crossover": [
        cross_by_shuffling,
        crosser(lambda rng, n: (rng.random(2) * n).astype(int)),
    ],
    "size_front": [front_by_dominance, front_by_size],
}

WRONG = {
    "evaluate_tree": {
        "a base case is wrong": evaluator(lambda tree, data: tree),
        "arguments are exchanged": evaluator(step=-1),
        "every name as x": evaluator(lambda t, data: data["x"] if isinstance(t, str) else t),
        "a base case is missing": evaluate_for_ever,
    },
    "replace_subtree": {
        "empty path means": lambda tree, path, new: tree,
        "never stored": lambda tree, path, new: tree if path else new,
        "only the new subtree": lambda tree, path, new: new,
        "only the first step": lambda tree, path, new: replace_by_slices(tree, path[:1], new),
        "every equal subtree": replace_by_value,
        "made of tuples": lambda t, path, new: (
            list(replace_by_loops(t, path, new)) if path else new
        ),
    },
    "subtree_crossover": {
        "parents are exchanged": lambda a, b, *rest: cross_by_shuffling(b, a, *rest),
        "not one tree": lambda *args: (cross_by_shuffling(*args), cross_by_shuffling(*args)),
        "() of the first parent": crosser(lambda rng, n: rng.integers(1, n)),
        "(2, 2) of the second parent": crosser(lambda rng, n: rng.integers(n[0], size=2)),
        "not independent": crosser(lambda rng, n: (rng.random() * n).astype(int)),
        "same seed": crosser(lambda rng, n: np.random.default_rng().integers(n)),
    },
    "size_front": {
        "has an equal error": lambda s, e: records(np.lexsort((e, s)), e, ties=True),
        "has the same size": lambda s, e: records(np.argsort(s, kind="stable"), e),
        "is missing": lambda s, e: [e.argmin()],
        "smallest must come first": lambda s, e: sorted(front_by_size(s, e)),
        "not a mask": lambda s, e: np.isin(np.arange(len(s)), front_by_size(s, e)),
    },
}
