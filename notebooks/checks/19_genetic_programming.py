"""The checks, hints and solutions of lesson 19."""

from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from copy import deepcopy
from typing import Any, NoReturn

import numpy as np
from numpy import ndarray

from bwo_teach.exercises.authoring import (
    POSSIBLE_CAUSE,
    Answer,
    Code,
    Mistake,
    Number,
    Trial,
    as_text,
    same_numbers,
)

Tree = Any  # a number, a name, or a tuple of a function's name and its branches
Path = tuple[int, ...]

EXAMPLE = ("+", ("*", 2, "x"), ("sqrt", "x"))
DEEP = ("-", ("*", "x", ("+", ("sqrt", "x"), 2.5)), ("/", 8, ("-", "x", 3)))


def nodes(tree: Tree, path: Path = ()) -> list[tuple[Path, Tree]]:
    """Return every subtree with its path, as the lesson does."""
    branches = enumerate(tree[1:], start=1) if isinstance(tree, tuple) else ()
    return [(path, tree), *(n for i, branch in branches for n in nodes(branch, (*path, i)))]


def _is_tree(value: Any) -> bool:
    if isinstance(value, tuple):
        return len(value) > 1 and isinstance(value[0], str) and all(map(_is_tree, value[1:]))
    return isinstance(value, str | float) or (isinstance(value, int) and abs(value) < 1e30)


def _has_list(value: Any) -> bool:
    return isinstance(value, list) or (isinstance(value, tuple) and any(map(_has_list, value)))


def _written(value: Any) -> str:
    """Return a tree or a path as it is typed in Python."""
    try:
        return f"{value!r:.300}" if isinstance(value, tuple | list | str) else as_text(value)
    except ValueError:  # an enormous integer
        return as_text(value)


class _Call:
    """One call of an answer, whose example shows trees and paths as they are typed in Python."""

    def __init__(self, answer: Answer, **args: Any) -> None:
        self.args = args
        try:
            self.trial = Trial(answer, **args)
        except Mistake as mistake:
            endless = (
                f"\n{POSSIBLE_CAUSE} a base case is missing, or your function calls itself with "
                "the whole tree, and not with a branch."
            )
            self.fail(mistake.diagnosis + endless * ("RecursionError" in mistake.diagnosis))
        self.result = self.trial.answer

    def fail(self, diagnosis: str, right: Any = None) -> NoReturn:
        shown = {name: _written(value) for name, value in self.args.items() if not callable(value)}
        if "rng" in shown:
            shown["rng"] = f"np.random.default_rng({shown['rng']})"
        if "functions" in shown:
            pairs = (f"{name!r}: np.{f.__name__}" for name, f in self.args["functions"].items())
            shown["functions"] = f"{{{', '.join(pairs)}}}"
        if hasattr(self, "result"):
            shown["your result"] = _written(self.result)
        if right is not None:
            shown["the right result"] = _written(right)
        raise Mistake(diagnosis, "\n".join(f"{name} = {text}" for name, text in shown.items()))

    def tree(self) -> Tree:
        """Return the result, which must be one tree."""
        if _has_list(self.result):
            self.fail(
                "The result is a list, or contains a list, but a tree is made of tuples. "
                f"{POSSIBLE_CAUSE} a call of tuple(...) is missing."
            )
        if not _is_tree(self.result):
            self.fail(
                "The result is not one tree. A tree is a number, a name, or a tuple of a "
                "function's name and its branches."
            )
        return self.result


def my_evaluate(tree: Tree, data: dict[str, ndarray], functions: dict[str, Any]) -> Any:
    if isinstance(tree, tuple):
        arguments = [my_evaluate(branch, data, functions) for branch in tree[1:]]
        return functions[tree[0]](*arguments)
    return data[tree] if isinstance(tree, str) else tree


def _mirrored(tree: Tree) -> Tree:
    return (tree[0], *map(_mirrored, tree[:0:-1])) if isinstance(tree, tuple) else tree


def check_evaluate(answer: Answer) -> None:
    five = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "sqrt": np.sqrt}
    more = five | {"sin": np.sin, "max": np.maximum}
    x = {"x": np.array([1.0, 4.0, 9.0])}
    two = {"mass": np.array([2.0, 5.0, 7.0])} | x
    trees = ["x", 2, 0.5, ("+", "x", 1), ("-", "x", 1), ("sqrt", "x"), ("/", 1, 4), EXAMPLE, DEEP]
    cases: list[tuple[Tree, Any, Any]] = [(tree, x, five) for tree in trees]
    cases += [(("/", "mass", "x"), two, five), (("max", ("sin", "x"), 0.5), x, more)]
    for tree, data, functions in cases:
        call = _Call(answer, tree=tree, data=data, functions=functions)
        if _gives(call.result, right := my_evaluate(tree, data, functions)):
            continue
        known = {
            "the two arguments are exchanged. The first branch is the first argument.": [
                my_evaluate(_mirrored(t), d, fs) for t, d, fs in cases
            ],
            "your function treats every name as x. Look each name up in `data`.": [
                my_evaluate(t, dict.fromkeys(d, d["x"]), fs) for t, d, fs in cases
            ],
        }
        advice = "Apply the function at the root to the values of all its branches."
        if not isinstance(tree, tuple):
            advice = "So a base case is wrong. A name stands for data[name], a number for itself."
        results = _results(answer, cases)
        for words, wrong in known.items():
            if all(map(_gives, results, wrong)):
                advice = f"{POSSIBLE_CAUSE} {words}"
        call.fail(f"The result is not the value of the tree. {advice}", right)


def _gives(result: Any, values: Any) -> bool:
    return same_numbers(result, values) or same_numbers(result, values + np.zeros(3))


def _results(answer: Answer, cases: list[Any]) -> list[Any]:
    """Return the answer's result in each case, or None where it raises an error."""
    results: list[Any] = [None] * len(cases)
    for i, case in enumerate(cases):
        with suppress(Exception):
            results[i] = answer(*deepcopy(case))
    return results


def my_replace(tree: Tree, path: Path, new: Tree) -> Tree:
    if len(path) == 0:
        return new
    items = list(tree)
    items[path[0]] = my_replace(tree[path[0]], path[1:], new)
    return tuple(items)


def _replace_every(tree: Tree, old: Tree, new: Tree) -> Tree:
    if tree == old or not isinstance(tree, tuple):
        return new if tree == old else tree
    return (tree[0], *(_replace_every(branch, old, new) for branch in tree[1:]))


def check_replace(answer: Answer) -> None:
    cases = [
        (tree, path, new)
        for tree, new in [(EXAMPLE, 5), (DEEP, ("/", 3, "x")), ("x", ("sqrt", 2.0))]
        for path, _ in sorted(nodes(tree), key=lambda node: len(node[0]))
    ]
    known: dict[str, Answer] = {
        "the result of the inner call is never stored, so nothing changes.": (
            lambda tree, path, new: tree if path else new
        ),
        "your function returns only the new subtree, without the tree around it.": (
            lambda tree, path, new: new
        ),
        "your function follows only the first step of the path.": (
            lambda tree, path, new: my_replace(tree, path[:1], new)
        ),
        "your function replaces every equal subtree, and not only one of them.": (
            lambda tree, path, new: _replace_every(tree, dict(nodes(tree))[path], new)
        ),
    }
    for tree, path, new in cases:
        call, right = _Call(answer, tree=tree, path=path, new=new), my_replace(tree, path, new)
        if call.tree() == right:
            continue
        advice = "Position 0 is the function's name." if path else "The empty path means the root."
        results = [result if _is_tree(result) else None for result in _results(answer, cases)]
        for words, wrong in known.items():
            if results == _results(wrong, cases):
                advice = f"{POSSIBLE_CAUSE} {words}"
        call.fail(f"The result is not the right tree. {advice}", right)


def my_crossover(
    first: Tree,
    second: Tree,
    rng: np.random.Generator,
    nodes: Callable[..., Any],
    replace: Callable[..., Any],
) -> Tree:
    places, donations = nodes(first), nodes(second)
    path, _ = places[rng.integers(len(places))]
    _, subtree = donations[rng.integers(len(donations))]
    return replace(first, path, subtree)


def _children(first: Tree, second: Tree) -> dict[Tree, tuple[Path, Path]]:
    """Return every possible child, with the path that was chosen in each parent."""
    return {
        my_replace(first, path, subtree): (path, taken)
        for path, _ in nodes(first)
        for taken, subtree in nodes(second)
    }


def _chosen_paths(answer: Answer, first: Tree, second: Tree, count: int) -> list[tuple[Path, Path]]:
    """Make children, and return the two paths that each child reveals."""
    possible, chosen = _children(first, second), []
    for seed in range(count):
        call = _Call(answer, first=first, second=second, rng=seed, nodes=nodes, replace=my_replace)
        if (child := call.tree()) not in possible:
            exchanged = f" {POSSIBLE_CAUSE} the roles of the two parents are exchanged."
            call.fail(
                "The child is not the first parent with one subtree replaced by a subtree of the "
                "second parent." + exchanged * (child in _children(second, first))
            )
        if seed < 5 and len(possible) > 1:
            for _ in range(3):
                if _Call(answer, **call.args).tree() != child:
                    call.fail("The same seed gives different children. Draw only from `rng`.")
        chosen.append(possible[child])
    return chosen


def check_crossover(answer: Answer) -> None:
    first, second = ("+", ("sqrt", "x"), 1), ("/", 2, ("-", 3, 4))
    counts = Counter(_chosen_paths(answer, first, second, 900))
    example = f"first = {first!r}\nsecond = {second!r}"
    for side, (name, parent) in enumerate({"first": first, "second": second}.items()):
        for path, _ in nodes(parent):
            if all(pair[side] != path for pair in counts):
                raise Mistake(
                    f"In 900 children, the node at the path {path} of the {name} parent was never "
                    f"chosen. {POSSIBLE_CAUSE} the random position does not cover the whole list "
                    f"nodes({name}).",
                    example,
                )
    each = [counts[pair] for pair in _children(first, second).values()]
    if min(each) < 12 or max(each) > 90:
        raise Mistake(
            "These parents have 20 possible children, and each should appear about 45 times in "
            f"900. Your counts range from {min(each)} to {max(each)}. {POSSIBLE_CAUSE} the two "
            "choices are not independent, or some nodes have a higher probability than others.",
            example,
        )
    for one, other in [("x", second), (first, 2.0), ("x", 2.0)]:
        _chosen_paths(answer, one, other, 10)


def my_front(sizes: ndarray, errors: ndarray) -> list[int]:
    front, lowest = [], np.inf
    for row in np.lexsort((errors, sizes)):  # by size, and equal sizes by error
        if errors[row] < lowest:
            front.append(row)
            lowest = errors[row]
    return front


def _require_front(answer: Answer, sizes: ndarray, errors: ndarray) -> None:
    trial = Trial(answer, sizes=sizes, errors=errors)
    rows = trial.answer
    is_list = isinstance(rows, list | tuple) or (isinstance(rows, ndarray) and rows.ndim == 1)
    trial.refuse(
        not is_list
        or not all(np.issubdtype(type(row), np.integer) and 0 <= row < len(sizes) for row in rows),
        "The result must be a list of row numbers, and not a mask, sizes or errors.",
    )
    points = [(sizes[row], errors[row]) for row in rows]
    right = my_front(sizes, errors)
    for row, (size, error) in zip(rows, points, strict=True):
        better = (sizes <= size) & (errors <= error) & ((sizes < size) | (errors < error))
        if better.any():
            other = np.flatnonzero(better)[errors[better].argmin()]
            how = "is smaller, and has a lower error"
            if errors[other] == error:
                how = "is smaller, and has an equal error"
            elif sizes[other] == size:
                how = "has the same size, and a lower error"
            trial.fail(
                f"You returned row {row}, but row {other} dominates it: it {how}.", right=right
            )
    for row in right:
        if (sizes[row], errors[row]) not in points:
            trial.fail(f"Row {row} is missing, although no tree dominates it.", right=right)
    trial.refuse(
        len(points) > len(right),
        "Two of your rows have the same size and the same error. Return only one of them.",
    )
    trial.refuse(points != sorted(points), "The rows are right, but the smallest must come first.")


def check_front(answer: Answer) -> None:
    _require_front(answer, np.array([1, 3, 3, 5, 7]), np.array([0.9, 0.7, 0.5, 0.5, 0.2]))
    _require_front(answer, np.array([7, 1, 4, 4, 6]), np.array([2.0, 80.0, 3.0, 3.0, np.inf]))
    _require_front(answer, np.array([4]), np.array([0.0]))
    rng = np.random.default_rng(0)
    for count in (6, 8, 12, 20, 40, 60):
        sizes = rng.integers(1, 12, count)
        _require_front(answer, sizes, (3 / sizes + rng.random(count)).round(1))


EXERCISES = [
    Number(
        "tree_by_hand",
        22,
        [
            'Begin with the innermost tuple, ("+", "x", 2), and write its value beside its node.',
            "The root subtracts the value of its second branch from the value of its first branch.",
        ],
        "The first branch is 4 × (4 + 2) = 24, and the second branch is 8 / 4 = 2. "
        "So the root is 24 - 2 = 22.",
        wrong={
            -22: "you subtracted the first branch from the second branch.",
            23.5: 'you computed x / 8. The tree ("/", 8, "x") means 8 / x.',
            16: "you computed x × x + 2. The sum is a branch of the product, so add first.",
        },
    ),
    Code(
        "evaluate_tree",
        my_evaluate,
        check_evaluate,
        [
            "Write the two base cases first. The value of a name is data[tree], and the value of "
            "a number is the number itself.",
            "For a tuple, tree[0] is the name of the function, and tree[1:] holds the branches. "
            "Call my_evaluate on each branch, and collect the results in a list.",
            "If that list is called arguments, return functions[tree[0]](*arguments).",
        ],
    ),
    Code(
        "replace_subtree",
        my_replace,
        check_replace,
        [
            "The base case is the empty path. The whole tree is then replaced, so return `new`.",
            "Otherwise only one item of the tuple changes: the item at position path[0]. The rest "
            "of the path is path[1:].",
            "The new item is my_replace(tree[path[0]], path[1:], new). Store it in a list of the "
            "tree's items, and return that list as a tuple.",
        ],
    ),
    Code(
        "subtree_crossover",
        my_crossover,
        check_crossover,
        [
            "Each entry of nodes(tree) is a pair: a path, and the subtree at that path.",
            "A random entry of a list is entries[rng.integers(len(entries))]. Draw one entry for "
            "each parent.",
            "You need the path from the first parent's entry, and the subtree from the second "
            "parent's entry. Give both to `replace`.",
        ],
    ),
    Code(
        "size_front",
        my_front,
        check_front,
        [
            "Go through the trees from the smallest to the largest. When is a larger tree worth "
            "keeping?",
            "np.lexsort((errors, sizes)) gives the row numbers in order of size. Trees of equal "
            "size come in order of error.",
            "In that order, keep a row only if its error is lower than every error before it.",
        ],
    ),
]
