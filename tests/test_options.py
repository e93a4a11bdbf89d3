"""``args``, ``x0``, ``integrality``, the forms of ``bounds``, missing values and early ends."""

import numpy as np
import pandas as pd
import pytest
from own_methods import pso

import bwo_teach as bt
from bwo_teach.optimize import METHODS

BOX = [(-5, 5)] * 3
EVERY_METHOD = pytest.mark.parametrize("method", [*METHODS, pso])
SMALL = {"population_size": 12, "max_iter": 6, "rng": 0}


def distance(x, centre=0):
    return ((x - centre) ** 2).sum(axis=-1)


@pytest.mark.parametrize("args", [(2,), [2], 2, np.full(3, 2)])
@pytest.mark.parametrize("vectorized", [False, True])
def test_args(args, vectorized):
    got = bt.minimize(distance, BOX, args=args, vectorized=vectorized, **SMALL)
    assert got.fun == bt.minimize(lambda x: distance(x, 2), BOX, **SMALL).fun


@pytest.mark.parametrize(
    "func, args",
    [(lambda x, a: 0, ()), (lambda x, *, a: 0, ()), (lambda x: 0, (1,)), (lambda: 0, ())],
)
def test_the_wrong_number_of_arguments_is_told_about_args(func, args):
    with pytest.raises(TypeError, match=r"args=\(a, b\)") as caught:
        bt.minimize(func, BOX, args=args)
    assert "vectorized" not in caught.value.__notes__[0]


@EVERY_METHOD
def test_x0_is_the_first_point_and_is_never_lost(method):
    seen, guess = [], [1.25, -3, 7]

    def func(x):
        seen.append(x)
        return distance(x, guess)

    result = bt.minimize(func, [(-5, 5), (-5, 5), (7, 7)], method=method, x0=guess, **SMALL)
    assert seen[0].tolist() == result.x.tolist() == guess and result.nfev == len(seen)


def test_with_x0_a_plain_function_still_gets_the_values_of_its_own_points():
    def mine(f, n, rng):
        assert f.x0.tolist() == [0, 0, 0] and f(np.ones((2, 3))).tolist() == [3, 3]

    assert bt.minimize(distance, BOX, method=mine, x0=[0, 0, 0]).nfev == 3


@EVERY_METHOD
def test_whole_variables_are_whole_and_in_the_box(method):
    seen, box = [], [(-2.5, 3.9), (0, 1), (1.5, 2.5)]

    def func(x):
        seen.append(x)
        return distance(x, 0.3)

    result = bt.minimize(func, box, method=method, integrality=[True, False, True], **SMALL)
    first, second, third = np.transpose(seen)
    assert set(first) <= {-2, -1, 0, 1, 2, 3} and set(third) == {2} and len(set(second)) > 9
    assert (
        result.fun == distance(result.x, 0.3) and result.bounds.tolist() == np.array(box).tolist()
    )


def test_each_whole_value_is_as_likely_as_another():
    options = {"method": "random", "population_size": 6000, "max_iter": 1, "rng": 0}
    result = bt.minimize(sum, [(0, 2)], integrality=True, record=True, **options)
    _, counts = np.unique(result.generations[0].newborn.points, return_counts=True)
    assert counts == pytest.approx([2000] * 3, rel=0.07)


@pytest.mark.parametrize(
    "func, vectorized",
    [
        (lambda X: np.ma.sqrt(X[:, 0]) + 1, True),
        (lambda X: list(np.ma.sqrt(X[:, 0]) + 1), True),
        (lambda X: pd.array([1 + v**0.5 if v > 0 else pd.NA for v in X[:, 0]]), True),
        (lambda x: np.ma.sqrt(x[0]) + 1, False),
        (lambda x: np.ma.sqrt(x[:1]) + 1, False),
    ],
)
def test_a_masked_or_missing_value_ranks_last(func, vectorized):
    result = bt.minimize(func, BOX, vectorized=vectorized, **SMALL)
    assert result.x[0] >= 0 and result.fun == pytest.approx(1 + result.x[0] ** 0.5)


RANGES = {"heat": (150, 250), "time": (0, 1)}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "bounds",
    [
        RANGES.values(),
        iter(RANGES.values()),
        zip([150, 0], [250, 1], strict=True),
        pd.Series(RANGES),
        pd.DataFrame(RANGES).T,
        np.array([[150, 250], [0, 1]]),
    ],
)
def test_the_forms_of_bounds(bounds):
    assert bt.minimize(sum, bounds, **SMALL).bounds.tolist() == [[150, 250], [0, 1]]


@pytest.mark.parametrize(
    "bounds",
    [
        (np.full(2, -5.0), np.full(2, 5.0)),
        [[-5, -5], [5, 5]],
        (np.array([0, 1]), np.array([5, 9])),
        ([0, 0], [5, 9]),
    ],
)
def test_two_arrays_of_ends_are_refused(bounds):
    with pytest.raises(ValueError, match=r"pair for each variable.*zip\(low, high\)"):
        bt.minimize(sum, bounds, **SMALL)


@pytest.mark.parametrize("method", ["mbwo", "de", pso])
@pytest.mark.parametrize("last", [5, 100])
def test_an_interrupt_says_where_the_best_so_far_is(method, last):
    values = []

    def slow(x):
        if len(values) == last:
            raise KeyboardInterrupt
        values.append(distance(x))
        return values[-1]

    with pytest.raises(KeyboardInterrupt) as caught:
        bt.minimize(slow, BOX, method=method, population_size=12, rng=0)
    best = caught.value.best_so_far
    assert best.fun == min(values) == distance(best.x) and best.nfev == last
    assert str(best.x.tolist()) in caught.value.__notes__[0]
