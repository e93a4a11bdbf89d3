"""Find a formula that fits a table of data, by genetic programming (lesson 19).

A tree is a number, the name of a column, or a tuple of a function's name and its arguments. Each
tree t is scored as a + b * t, with the best a and b. The constants inside the most promising trees
are fitted too.
"""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import count
from typing import Any

import numpy as np
from numpy import ndarray
from numpy.random import Generator

from bwo_teach.arguments import check_count

from .runs import Row, Run, Seed, make_runs, rows_of

__all__ = ["FUNCTIONS", "evaluate", "find_formulas", "formula"]

Tree = Any
Functions = Mapping[str, Callable[..., Any]]

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "sqrt": np.sqrt,
}
POPULATION, LARGEST = 100, 40  # trees, and nodes in one tree
PRICE = 0.003  # of a node, as a fraction of the output's standard deviation


class Formulas(list[Tree]):
    """The best tree of each size, smallest first, without any that a smaller tree beats.

    In ``runs``, ``fun`` is the held-out error of the tree that a run liked best.
    """

    runs: list[Row]


def find_formulas(
    table: Any,
    inputs: Sequence[str],
    output: str,
    generations: int = 20,
    *,
    functions: Functions = FUNCTIONS,
    runs: int = 3,
    rng: Seed = None,
) -> Formulas:
    """Search for formulas that give the column ``output`` from the columns ``inputs``.

    ``table`` is a dict of columns, or a DataFrame. A random quarter of its rows is held out. Each
    run has 200 evaluations for each generation: about half for new trees, and half for constants.
    Each printed formula is exactly the one that was scored, and that is returned.
    """
    generator = np.random.default_rng(rng)
    test, train = split(table, inputs, output, functions, generator)
    budget = 2 * POPULATION * check_count("generations", generations, 1)
    arities = {name: arity(name, function) for name, function in functions.items()}
    plan = [("GP", partial(evolve, train, arities))] * check_count("runs", runs, 1)
    with np.errstate(all="ignore"):
        done = make_runs(plan, budget, generator)
        candidates = [(n, *best) for run in done for n, best in run.best.items()]
        found, lines, lowest = Formulas(), [], np.inf
        for n, _, tree in sorted(candidates, key=lambda candidate: candidate[:2]):
            final = rounded(train.scaled(tree), train)
            if train.error(final) < 0.99 * lowest - 1e-9 * train.spread:  # a gain worth its nodes
                lowest = train.error(final)
                lines.append([len(found), n, lowest, test.error(final)])
                found.append(final)

        def held_out(run: Run) -> Row:
            n = min(run.best, key=lambda n: run.best[n][0] + PRICE * train.spread * n)
            return {"fun": test.error(train.scaled(run.best[n][1]))}

        found.runs = rows_of(done, output, len(inputs), held_out)
    print("row  size  training  held-out  formula")
    for (row, n, seen, unseen), tree in zip(lines, found, strict=True):
        print(f"{row:3} {n:5} {seen:9.3g} {unseen:9.3g}  {formula(tree)}")
    return found


def evaluate(tree: Tree, data: Mapping[str, Any], functions: Functions = FUNCTIONS) -> Any:
    """Return a tree's values. ``data`` has a number, or an array, for each column's name."""
    if isinstance(tree, tuple):
        function = functions.get(tree[0]) or FUNCTIONS.get(tree[0])
        if function is None:
            raise ValueError(f"This tree uses {tree[0]!r}. Pass the `functions` of the search.")
        return function(*[evaluate(branch, data, functions) for branch in tree[1:]])
    return data[tree] if isinstance(tree, str) else np.float64(tree)


def formula(tree: Tree) -> str:
    """Return a tree as text, with every digit of its constants."""
    if not isinstance(tree, tuple):
        return tree if isinstance(tree, str) else repr(float(tree)).removesuffix(".0")
    parts = [formula(branch) for branch in tree[1:]]
    if len(parts) == 2 and not tree[0].isidentifier():
        return f"({parts[0]} {tree[0]} {parts[1]})"
    inside = ", ".join(parts)
    return tree[0] + (inside if len(parts) == 1 and inside[0] == "(" else f"({inside})")


class Data:
    """Some rows of the table: the input columns by name, and the output ``y``."""

    def __init__(self, columns: dict[str, ndarray], y: ndarray, functions: Functions) -> None:
        self.columns, self.y, self.functions = columns, y, functions
        self.spread = float(y.std()) or 1

    def values(self, tree: Tree) -> ndarray:
        return evaluate(tree, self.columns, self.functions) + np.zeros(len(self.y))

    def error(self, tree: Tree) -> float:
        """Return the root mean square error of a tree as it stands."""
        return root_mean_square(self.values(tree) - self.y)

    def line(self, t: ndarray) -> tuple[float, float]:
        """Return the a and b for which a + b * t fits best."""
        mean_t, mean_y = t.mean(), self.y.mean()
        centred = t - mean_t
        varies = np.abs(centred).max() > 1e-11 * abs(mean_t)  # by more than rounding errors
        b = centred @ (self.y - mean_y) / (centred @ centred) if varies else 0.0
        return float(mean_y - b * mean_t), float(b)

    def scaled(self, tree: Tree) -> Tree:
        a, b = self.line(self.values(tree))
        return ("+", a, ("*", b, tree))

    def misses(self, tree: Tree) -> ndarray:
        """Return by how much the scaled tree misses each row."""
        a, b = self.line(t := self.values(tree))
        return a + b * t - self.y


def root_mean_square(misses: ndarray) -> float:
    result = float(np.sqrt(misses @ misses / len(misses)))
    return result if result < np.inf else np.inf  # NaN also becomes infinity


def split(
    table: Any, inputs: Sequence[str], output: str, functions: Functions, rng: Generator
) -> list[Data]:
    """Return the held-out data and the training data."""
    if isinstance(inputs, str) or not inputs or not {*inputs, output} <= set(table):
        raise ValueError(f"Give a list of inputs and an output, from the columns {list(table)}.")
    if output in inputs:
        raise ValueError(f"The output, {output!r}, must not be one of the inputs.")
    rows = np.column_stack([table[name] for name in [*inputs, output]]).astype(float)
    if len(rows) < 8 or not np.isfinite(rows).all():
        raise ValueError("The table needs at least 8 rows, and a finite number in every cell.")
    parts = (part.T.copy() for part in np.split(rng.permutation(rows), [len(rows) // 4]))
    return [Data(dict(zip(map(str, inputs), p[:-1], strict=True)), p[-1], functions) for p in parts]


def arity(name: str, function: Callable[..., Any]) -> int:
    """Return the number of arguments that a function needs."""
    if isinstance(function, np.ufunc):
        return function.nin
    parameters = inspect.signature(function).parameters.values()
    needed = sum(parameter.default is parameter.empty for parameter in parameters)
    try:
        with np.errstate(all="ignore"):
            takes_arrays = np.shape(function(*[np.array([1.0, 2.0])] * needed)) == (2,)
    except (TypeError, ValueError):
        takes_arrays = False
    if not takes_arrays:
        raise TypeError(
            f"The function {name!r} must take arrays, and return an array. Write it with NumPy's "
            "functions, such as np.sin and np.where, in place of math.sin and `if`."
        )
    return needed


def nodes(tree: Tree, path: tuple[int, ...] = ()) -> list[tuple[tuple[int, ...], Tree]]:
    """Return every subtree, with its path."""
    found = [(path, tree)]
    if isinstance(tree, tuple):
        for position in range(1, len(tree)):
            found += nodes(tree[position], (*path, position))
    return found


def replace(tree: Tree, path: tuple[int, ...], new: Tree) -> Tree:
    """Return a tree like ``tree``, but with the subtree ``new`` at this path."""
    if not path:
        return new
    i = path[0]
    return (*tree[:i], replace(tree[i], path[1:], new), *tree[i + 1 :])


def constants(tree: Tree) -> list[float]:
    return [part for _, part in nodes(tree) if isinstance(part, float)]


def with_constants(tree: Tree, values: Iterator[float]) -> Tree:
    """Return the tree with other constants, in the order of ``constants``."""
    if isinstance(tree, tuple):
        return (tree[0], *[with_constants(branch, values) for branch in tree[1:]])
    return tree if isinstance(tree, str) else float(next(values))


def rounded(tree: Tree, data: Data) -> Tree:
    """Return the tree with as few digits in its constants as keep its error."""
    allowed = 1.001 * data.error(tree) + 1e-10 * data.spread
    for digits in range(3, 17):
        shorter = with_constants(tree, (float(f"{x:.{digits}g}") for x in constants(tree)))
        if data.error(shorter) <= allowed:
            return shorter
    return tree


def pick(options: Sequence[Any], rng: Generator) -> Any:
    return options[int(rng.random() * len(options))]


def random_tree(names: list[str], arities: dict[str, int], depth: int, rng: Generator) -> Tree:
    """Grow a tree from its root, with at most ``depth`` levels below the root."""
    if depth == 0 or rng.random() < 0.2:
        return pick(names if rng.random() < 0.6 else [1.0, 2.0, 3.0, 4.0, 5.0], rng)
    name = pick(list(arities), rng)
    return (name, *[random_tree(names, arities, depth - 1, rng) for _ in range(arities[name])])


def evolve(data: Data, arities: dict[str, int], run: Run) -> None:
    """Make one run. ``run.best`` has the lowest error of each size, with its tree."""
    rng, grow = run.rng, partial(random_tree, list(data.columns), arities, rng=run.rng)
    scores: dict[Tree, float] = {}  # the error, plus the price of the nodes

    def misses(tree: Tree) -> ndarray:
        run.spend()
        result, n = data.misses(tree), len(nodes(tree))
        error, best = root_mean_square(result), run.best or {}
        scores[tree] = error + PRICE * data.spread * n
        if n not in best or error < best[n][0]:
            run.best = best | {n: (error, tree)}
        return result

    def child_of(mother: Tree, father: Tree) -> Tree:
        subtree = pick(nodes(father), rng)[1] if rng.random() < 0.8 else grow(2)
        child = replace(mother, pick(nodes(mother), rng)[0], subtree)
        return child if len(nodes(child)) <= LARGEST else grow(3)

    trees, tried = [grow(3) for _ in range(POPULATION)], set()
    for generation in count(1):
        for tree in trees:
            misses(tree)
        trees = sorted(dict.fromkeys(trees), key=scores.__getitem__)
        for i, tree in enumerate(trees):  # fit the best trees whose shapes are new
            shape = with_constants(tree, iter([0.0] * LARGEST))
            is_affordable = run.nfev < POPULATION * (2 * generation - 0.5)
            if is_affordable and constants(tree) and shape not in tried:
                tried.add(shape)
                trees[i] = fit_constants(tree, misses)
        trees.sort(key=scores.__getitem__)
        parents = rng.integers(len(trees), size=(POPULATION - 1, 2, 5)).min(axis=2)  # tournaments
        trees = [trees[0], *(child_of(trees[one], trees[other]) for one, other in parents)]


def fit_constants(tree: Tree, misses: Callable[[Tree], ndarray]) -> Tree:
    """Improve a tree's constants by the Gauss-Newton method, which treats the misses as linear."""

    def misses_at(values: ndarray) -> ndarray:
        return misses(with_constants(tree, iter(values)))

    values = np.array(constants(tree))
    now = misses_at(values)
    for _ in range(10):
        nudges = 1e-6 * (np.abs(values) + 1e-6)
        slopes = np.transpose([misses_at(values + nudge) - now for nudge in np.diag(nudges)])
        if not np.isfinite(slopes).all():
            break
        step = -nudges * np.linalg.lstsq(slopes, now, rcond=1e-6)[0]
        for size in (1, 0.3, 0.03):
            then = misses_at(values + size * step)
            if root_mean_square(then) < 0.99 * root_mean_square(now):
                values, now = values + size * step, then
                break
        else:  # no step helped
            break
    return with_constants(tree, iter(values))
