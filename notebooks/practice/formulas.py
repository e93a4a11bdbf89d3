"""Questions on genetic programming: lesson 19."""

import operator
from random import Random
from typing import Any

from .question import (
    LETTER,
    Question,
    choice,
    items,
    listed,
    number,
    others,
    plain,
    require,
    shuffled,
    term,
)

_FUNCTIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul}


def _tree(rng: Random, functions: int) -> Any:
    """Return a random tree with this number of functions."""
    if not functions:
        return rng.choice(["x", "x", "x", 2, 3, 4, 5])
    left = rng.randrange(functions)
    return rng.choice("+-*"), _tree(rng, left), _tree(rng, functions - 1 - left)


def _written(tree: Any) -> str:
    return repr(tree).replace("'", '"')


def _value(tree: Any, x: int, steps: list[str], backwards: bool = False) -> int:
    """Return the value of a tree, and add each calculation to ``steps``."""
    if not isinstance(tree, tuple):
        return x if tree == "x" else tree
    a, b = (_value(branch, x, steps, backwards) for branch in tree[1:])
    value = _FUNCTIONS[tree[0]](*((b, a) if backwards else (a, b)))
    steps.append(f"{a} {dict(zip('+-*', '+−×', strict=True))[tree[0]]} {term(b)} = {value}")
    return value


def tree_value(rng: Random) -> Question:
    tree, x, steps = _tree(rng, 4), rng.randint(2, 6), list[str]()
    value = _value(tree, x, steps)
    require(abs(value) < 100 and '"x"' in _written(tree))
    return number(
        f"What is the value of the tree {_written(tree)} when x = {x}?",
        value,
        "Draw the tree, and work upwards from the leaves.",
        f"From the leaves to the root, the steps are {listed(steps)}.",
        [(_value(tree, x, [], backwards=True), "you subtracted the first branch from the second.")],
    )


def size_of_a_child(rng: Random) -> Question:
    kept, removed, other, inserted = (rng.randint(0, 2) for _ in range(4))
    first = rng.choice("+-*"), _tree(rng, kept), _tree(rng, removed)
    second = rng.choice("+-*"), _tree(rng, inserted), _tree(rng, other)
    whole, out, new = 2 * (kept + removed) + 3, 2 * removed + 1, 2 * inserted + 1
    require(removed != inserted)
    return number(
        f"The first parent is {_written(first)}, and the second is {_written(second)}. Subtree "
        "crossover chooses the second branch of the first parent's root, and the first branch of "
        "the second parent's root. What is the size of the child?",
        whole - out + new,
        "The child is the first parent, with its chosen subtree replaced. Count all its nodes.",
        f"The child is {_written((*first[:2], second[1]))}. Its size is the first parent's, minus "
        f"the removed nodes, plus the inserted nodes: {whole} − {out} + {new} = "
        f"{whole - out + new}.",
        [
            (whole + new, "you did not remove the first parent's subtree."),
            (kept + inserted + 2, "you counted only the leaves. The functions are nodes too."),
        ],
    )


def parsimony(rng: Random) -> Question:
    sizes = rng.randrange(3, 8, 2), rng.randrange(9, 20, 2), rng.randrange(25, 62, 2)
    errors = [error / 100 for error in sorted(rng.sample(range(5, 95, 5), 3), reverse=True)]
    price = rng.choice([0.002, 0.01, 0.02, 0.05])
    trees = dict(zip("ABC", shuffled(rng, zip(sizes, errors, strict=True)), strict=True))
    values = {name: round(error + price * size, 6) for name, (size, error) in trees.items()}
    require(len(set(values.values())) == 3)
    winner = min(values, key=values.__getitem__)
    slips = [
        (min(trees, key=lambda name: trees[name][1]), "you left out the penalty."),
        (min(trees, key=trees.__getitem__), "you chose by size alone. The error counts too."),
    ]
    return items(
        f"GP uses parsimony pressure, with a penalty of {price} for each node. Which tree wins?",
        winner,
        LETTER,
        "Add the penalty times the size to each error.",
        f"The values of error + {price} × size are {listed(values.values())}. The lowest belongs "
        f"to {winner}.",
        [slip for slip in slips if slip[0] != winner],
        [["tree", "size", "training error"], *([name, *row] for name, row in trees.items())],
    )


def overfitting(rng: Random) -> Question:
    poor, good, low = rng.randint(70, 95), rng.randint(18, 25), rng.randint(3, 10)
    rows = [
        (rng.choice([3, 5]), poor, poor + rng.randint(1, 4)),
        (rng.choice([9, 11, 13]), good, good + rng.randint(1, 4)),
        (rng.randrange(35, 70, 2), low, rng.randint(40, 65)),
    ]
    small, middle, large = names = shuffled(rng, "ABC")
    table = sorted([n, size, a / 100, b / 100] for n, (size, a, b) in zip(names, rows, strict=True))
    return items(
        "GP has found three formulas for some noisy data. Which of them overfits?",
        large,
        LETTER,
        "Compare each formula's two errors.",
        f"The held-out error of {large}, {plain(rows[2][2] / 100)}, is far above its training "
        f"error, {plain(low / 100)}. So {large} has fitted the noise, and {middle} is the better "
        "choice.",
        [
            (small, "you chose the highest error. That formula is poor on both sets of data."),
            (middle, "you chose the best formula. Its two errors are close together."),
        ],
        [["formula", "size", "training error", "held-out error"], *table],
    )


def did_evolution_help(rng: Random) -> Question:
    size, generations = rng.choice([50, 100, 200]), rng.choice([10, 20, 30])
    budget = size * generations
    guess = f"Compare it with the best of {budget} random trees, over many seeds."
    climb = f"Compare it with a hill climber that tries {budget} trees, over many seeds."
    claim, right, why = rng.choice(
        [
            ("evolution does better than guessing", guess, "Random search only guesses"),
            ("a population is worth its cost", climb, "A hill climber improves a single tree"),
        ]
    )
    replies = {
        guess: "A single tree that is improved step by step might beat random search just as well.",
        climb: "A hill climber also improves a tree step by step, so it is not guessing.",
        right.replace(str(budget), str(size)): "That baseline has a far smaller budget than GP.",
        right.replace("over many seeds", "on the same seed"): "One run may be luck.",
    }
    return choice(
        rng,
        f"GP finds a good formula, in {generations} generations of {size} trees, which include "
        f"the initial population. Which experiment would test whether {claim}?",
        right,
        "The baseline should lack only the thing that you want to test.",
        f"{why}, so it is the right baseline. It needs GP's budget of {generations} × {size} = "
        f"{budget} evaluations, and many seeds to rule out luck.",
        others(replies, right),
    )
