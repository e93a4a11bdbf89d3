"""Bad input gets an error that names the cause and the fix."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import bwo_teach as bt

BOX = [(-5, 5)] * 3


def bowl(x):
    return (x**2).sum()


@pytest.mark.parametrize(
    "change, message",
    [
        ({"bounds": [(0, 1), (5, -5)]}, r"bounds\[1\].*lower bound first"),
        ({"bounds": [(0, np.inf)]}, r"bounds\[0\].*finite"),
        ({"bounds": [(np.nan, 1)]}, r"bounds\[0\].*finite"),
        ({"bounds": [(0, 1), (0,)]}, "rows of unequal length.*pair for each variable"),
        ({"bounds": (-5, 5)}, r"\[\(-5, 5\)\] \* dim"),
        ({"bounds": None}, "bounds is missing"),
        ({"bounds": {"a": (0, 1)}}, r"ranges.values\(\)"),
        ({"bounds": ([0, 0, 0], [1, 1, 1])}, r"zip\(low, high\)"),
        ({"bounds": np.ma.masked_equal([(0, 1)], 1)}, r"bounds\[0\].*finite"),
        ({"x0": [0, 0]}, "x0 is .*each of the 3 variables"),
        ({"x0": [0, 6, 0]}, "x0 is out of bounds: variable 1"),
        ({"integrality": [True, False]}, "integrality.*each of the 3"),
        ({"integrality": [0, 1, 2]}, "integrality.*True and False"),
        ({"integrality": True, "bounds": [(0.2, 0.8)]}, r"bounds\[0\].*there is none"),
        ({"func": bt.benchmarks.get("F1", 3), "args": (1,)}, "Leave out args"),
        ({"method": bt.BlackWidow}, r"replace\(bt.MBWO"),
        ({"method": "de", "population_size": 4}, "population_size.*at least 5"),
        ({"population_size": 3}, "population_size must be at least 4"),
        ({"max_evals": 200}, "max_evals=200 leaves no search after the 200"),
        ({"method": "de", "max_evals": 45}, "no search after the 45.*population_size"),
        ({"method": "random", "max_evals": 99}, "max_evals=99 leaves no search"),
        ({"method": lambda f, n, rng: f(np.zeros((n, 3))), "max_evals": 100}, "leaves no search"),
        ({"integrality": [1]}, "each of the 3"),
        ({"callback": lambda best: 12}, "callback returned 12"),
        ({"max_iter": 2.5}, "max_iter must be an integer"),
        ({"method": "mwbo"}, "Did you mean 'mbwo'"),
        ({"rng": -1}, "rng must be"),
        ({"func": 3.0}, "func must be a function"),
        ({"func": lambda x: np.nan}, "nothing finite"),
        ({"func": lambda x: None}, "returned None"),
        ({"func": lambda x: "1.5"}, "returned text"),
        ({"func": lambda x: x}, "3 numbers for one point"),
        ({"func": lambda x: x.sum(axis=1)}, "(?s)axis.*vectorized=True"),
        ({"vectorized": True}, "(?s)a single number.*vectorized=False"),
        ({"func": lambda x: x[0] + x[1], "vectorized": True}, "(?s)shape.*vectorized=False"),
        ({"func": sum, "vectorized": True, "bounds": [(0, 1)] * 200}, "vectorized=False"),
        ({"population_size": 10**9}, "population_size=1000000000.*GiB"),
        ({"max_iter": 10**7, "record": True}, "GiB.*record=True"),
    ],
)
def test_minimize_refuses(change, message):
    with pytest.raises((ValueError, TypeError), match=message):
        bt.minimize(**{"func": bowl, "bounds": BOX, "max_iter": 2} | change)


@pytest.mark.parametrize(
    "change, message",
    [
        ({"rates": (1.2, 0.4)}, "Pc in rates must be from 0 to 1"),
        ({"rates": 0.6}, r"pair \(Pc, Pm\)"),
        ({"cr": 44}, "cr must be from 0 to 1"),
        ({"mutate": "swap"}, "mutate must be a function"),
        ({"mutate": lambda x, *_: x + 100}, "operator mutate=.*left the search space"),
        ({"mutate": lambda x, *_: x[:, 0]}, "operator mutate=.*shape"),
        ({"procreate": lambda *_: None}, "operator procreate=.*`return`"),
        ({"select": lambda fitness, n: np.sort(fitness)[:n]}, "operator select=.*row numbers"),
        ({"rates": lambda t, T: (0.6, 4)}, "operator rates=.*Pm"),
        ({"count_maters": lambda n, pc: 7}, "operator count_maters=.*even"),
    ],
)
def test_a_bad_part_is_named(change, message):
    with pytest.raises((ValueError, TypeError), match=message):
        bt.minimize(bowl, BOX, method=replace(bt.BWO, **change), max_iter=2)


@pytest.mark.parametrize("vectorized", [False, True])
def test_overwriting_the_argument_changes_nothing(vectorized):
    def careless(x):
        value = (x**2).sum(axis=-1)
        x[...] = 99
        return value

    got = bt.minimize(careless, BOX, max_iter=5, rng=0, vectorized=vectorized)
    assert (got.x == bt.minimize(bowl, BOX, max_iter=5, rng=0).x).all()


def test_the_objectives_own_exception_arrives():
    def broken(x):
        raise KeyError("my own")

    with pytest.raises(KeyError, match="my own") as caught:
        bt.minimize(broken, BOX)
    assert caught.traceback[-1].name == "broken"


@pytest.mark.parametrize(
    "func, words",
    [
        (lambda x: (x[0] ** 2, x[1] ** 2), "2 numbers for one point"),
        (lambda x: (x.sum(), x.max(), x.min()), "3 numbers for one point"),
        (lambda x: (x.sum(), x.max()), "2 numbers for one point"),
        (lambda x: np.arange(9)[x].sum(), r"astype\(int\)"),
        (lambda x: [4, 5, 6][x[0]], r"astype\(int\)"),
    ],
)
@pytest.mark.parametrize("dim", [2, 3])
def test_a_first_call_that_fails_is_explained(func, words, dim):
    with pytest.raises((ValueError, TypeError, IndexError), match=words):
        bt.minimize(func, [(0, 2)] * dim, integrality=True)


@pytest.mark.parametrize("number", [float, np.float32, np.float64, np.uint8, np.int64])
def test_a_count_may_be_any_number_with_an_integer_value(number):
    def experiment(count):
        problems = [bt.benchmarks.get("F1", count(3)), bt.benchmarks.bbob(*map(count, (1, 2, 3)))]
        sizes = {"runs": count(2), "population_size": count(100), "n_jobs": count(1)}
        budget = {"max_iter": count(2), "max_evals": lambda dim: count(250)}
        return bt.compare(replace(bt.BWO, brood=count(4)), problems, rng=0, **sizes, **budget)

    assert_frame_equal(experiment(number), experiment(int))
    with pytest.raises(TypeError, match="brood must be an integer"):
        replace(bt.BWO, brood=np.float32(4.5))


@pytest.mark.parametrize("method", ["de", "cma", "mbwo"])
def test_x0_may_be_on_a_bound(method):
    for low, high in product([0.1, 0.2, 0.3, 0.7, -0.3], [0.9, 1.1, 2, 3.3, 7]):
        options = {"x0": [low, high], "population_size": 6, "max_iter": 1, "method": method}
        assert bt.minimize(lambda x: x[0] - x[1], [(low, high)] * 2, **options).fun == low - high
