"""A learner's own method as a plain function, and operators that see the search."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from own_methods import annealing, pso, simplex
from pandas.testing import assert_frame_equal

import bwo_teach as bt
from bwo_teach import operators as op

F = bt.benchmarks.get("sphere", dim=3).shifted(rng=0)


@pytest.mark.parametrize("method", [pso, annealing, simplex, "de"])
@pytest.mark.parametrize("cap", [11, 37, 100])
def test_the_package_counts_caps_and_remembers(method, cap):
    values = []

    def func(x):
        values.append(F(x))
        return values[-1]

    result = bt.minimize(func, F.bounds, method=method, population_size=10, max_evals=cap, rng=0)
    assert result.nfev == len(values) == cap == result.history["nfev"].iloc[-1]
    assert result.fun == min(values) == F(result.x) == result.history["best"].iloc[-1]
    assert result.history["best"].is_monotonic_decreasing


def test_each_call_is_a_generation_and_progress_runs_from_0_to_1():
    seen = []

    def mine(f, n, rng):
        while True:
            seen.append(f.progress)
            assert f(np.empty((0, 3))).shape == (0,)
            assert isinstance(f(f.low), float)

    result = bt.minimize(F, method=mine, max_iter=4, record=True)
    assert (result.nit, result.nfev, len(result.generations)) == (4, 5, 4)
    assert seen == [0, 0, 0.25, 0.5, 0.75, 1]


def test_returning_or_a_callback_ends_it_early():
    assert bt.minimize(F, method=simplex, max_evals=10**9, rng=0).message == "The method returned."
    assert bt.minimize(F, method=pso, callback=lambda now: now.nit == 3).nit == 3


def test_except_exception_does_not_outlive_the_budget_and_a_bare_except_is_pointed_out():
    def careful(f, n, rng, catch):
        for _ in range(9):
            with suppress(catch):
                f(f.low)

    assert bt.minimize(F, method=partial(careful, catch=Exception), max_iter=2).nfev == 3
    with pytest.warns(UserWarning, match="careful caught the exception"):
        assert bt.minimize(F, method=partial(careful, catch=BaseException), max_iter=2).nfev == 3


def test_a_method_that_reuses_its_arrays_does_not_change_the_record():
    def thrifty(f, n, rng):
        x = np.array([F.argmin] * n)
        f(x)[:] = -1
        x[:] = 0
        f(x)

    result = bt.minimize(F, method=thrifty, record=True)
    assert result.fun == 0 and (result.x == F.argmin).all()
    assert (result.generations[0].before.fitness == 0).all()


@pytest.mark.parametrize(
    "body, message",
    [
        (lambda f: f(f.high + 1), "method mine left the search space: variable 0 is 6.12.*np.clip"),
        (lambda f: f(f.low * np.nan), "method mine left the search space.*0/0"),
        (lambda f: f(np.zeros((3, 5))), r"method mine gave f shape \(3, 5\)"),
        (lambda f: f("here"), "method mine gave f 'here'"),
        (lambda f: None, "method mine returned without evaluating"),
    ],
)
def test_a_fault_names_the_method(body, message):
    def mine(f, n, rng):
        body(f)

    with pytest.raises((ValueError, TypeError), match=message):
        bt.minimize(F, method=mine)


def test_an_operator_given_as_the_method_is_explained():
    with pytest.raises(TypeError, match=r"swap must take three.*replace\(bt.MBWO"):
        bt.minimize(F, method=op.swap)


def test_scipy_does_not_hide_the_objectives_error():
    with pytest.raises(TypeError, match="returned None"):
        bt.minimize(lambda x: None, F.bounds, method="de")


def test_in_compare_and_on_workers():
    def blind(f, n, rng):
        while True:
            f(rng.uniform(f.low, f.high, (n, len(f.low))))

    task = {"methods": [blind, "de"], "problems": F, "runs": 3, "max_evals": 5000, "rng": 0}
    runs = bt.compare(**task)
    assert_frame_equal(bt.compare(**task, n_jobs=2), runs)
    worst = runs.groupby("method")["error"].max()
    assert bt.compare(**task | {"methods": pso})["error"].max() < worst["blind"] / 100


def wide_blend(mothers, fathers, brood, rng, state):
    alpha = rng.uniform(-0.5, 1.5, (len(mothers), brood, mothers.shape[1]))
    children = alpha * mothers[:, None] + (1 - alpha) * fathers[:, None]
    return np.clip(children, state.low, state.high)


def decaying_step(spiders, low, high, rng, *, state):
    size = 0.1 * (1 - state.t / state.T) * (high - low)
    return np.clip(spiders + size * rng.standard_normal(spiders.shape), low, high)


def towards_the_best(spiders, state, low, high, rng):
    return spiders + rng.random((len(spiders), 1)) * (state.points[0] - spiders)


def rates_by_diversity(t, T, state=None):
    spread = (state.points.std(axis=0) / (state.high - state.low)).mean()
    return 0.6, 0.2 if spread > 0.05 else 0.6


@pytest.mark.parametrize(
    "change",
    [
        {"procreate": wide_blend},
        {"mutate": decaying_step},
        {"mutate": towards_the_best},
        {"rates": rates_by_diversity},
    ],
)
def test_operators_that_take_state_search(change):
    history = bt.minimize(F, method=replace(bt.BWO, **change), max_iter=40, rng=0).history
    assert history["best"].iloc[-1] < history["best"].iloc[0] / 10


def test_state_shows_the_search_and_cannot_be_changed():
    seen = []

    def select(fitness, n, state):
        seen.append(state)
        return op.select(fitness, n)

    result = bt.minimize(F, method=replace(bt.BWO, select=select), max_iter=3, record=True)
    assert [(s.t, s.T) for s in seen] == [(0, 3), (1, 3), (2, 3), (3, 3)]
    assert seen[0].points.shape == (0, 3)
    assert (seen[3].points == result.generations[1].after.points).all()
    assert (seen[3].fitness == result.generations[1].after.fitness).all()
    for array in (seen[1].low, seen[1].high, seen[1].points, seen[1].fitness):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


@pytest.mark.parametrize(
    "change, message",
    [
        ({"procreate": lambda m, f, b, rng: op.procreate(m, f, b, rng) * 9}, "parameter `state`"),
        ({"mutate": lambda spiders, state: spiders}, r"given \(spiders, low, high, rng\)"),
        ({"mutate": op.opposite}, r"mutate=opposite takes \(spiders, low, high\)"),
        ({"mutate": lambda x, *_: np.ma.masked_greater(x, 0)}, "mutate=lambda.*nan"),
    ],
)
def test_an_operators_fault_says_how_to_mend_it(change, message):
    with pytest.raises((ValueError, TypeError), match=message):
        bt.minimize(F, method=replace(bt.BWO, **change), max_iter=2)


def test_the_order_in_which_select_returns_its_rows_does_not_matter():
    unsorted = replace(bt.BWO, select=lambda fitness, n: op.select(fitness, n)[::-1])
    got, expected = (bt.minimize(F, method=m, max_iter=3, rng=0) for m in (unsorted, bt.BWO))
    assert got.fun == expected.fun and got.history.equals(expected.history)


def test_fun_is_the_best_value_even_if_no_population_held_it():
    worst = replace(bt.BWO, select=lambda fitness, n: fitness.argsort()[-n:])
    result = bt.minimize(F, method=worst, max_iter=3, rng=0, record=True)
    assert result.fun == F(result.x) == min(g.newborn.fitness.min() for g in result.generations)
    assert result.fun < result.history["best"].min()
