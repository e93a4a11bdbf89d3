"""With no settings given, a search and a comparison are right."""

import numpy as np
import pytest

import bwo_teach as bt


def climber(f, n, rng):
    while True:
        f(rng.uniform(f.low, f.high))


def test_every_method_gets_the_same_evaluations_unless_generations_are_asked_for():
    task = ["mbwo", "ga", "iwo", "de", climber], bt.benchmarks.get("F1", dim=1)
    assert set(bt.compare(*task, runs=1, rng=0)["nfev"]) == {10_000}
    assert set(bt.compare(*task, runs=1, rng=0, max_iter=3)["nit"]) == {3}


def test_a_one_point_method_gets_a_budget_of_evaluations():
    assert bt.minimize(bt.benchmarks.get("F1", dim=2), method=climber).nfev == 20_000


@pytest.mark.parametrize(
    "method, dim, size",
    [
        ("bwo", 5, 100),
        ("de", 2, 30),
        ("de", 30, 450),
        ("cma", 1, 6),
        ("cma", 5, 8),
        ("cma", 30, 14),
    ],
)
def test_each_method_takes_its_own_size(method, dim, size):
    f = bt.benchmarks.get("F1", dim)
    assert bt.minimize(f, method=method, max_iter=0).nfev == size
    runs = bt.compare([method, "ga"], f, runs=1, max_iter=0, population_size={"GA": 7})
    assert runs["nfev"].tolist() == runs["population_size"].tolist() == [size, 7]


def test_cma_can_solve_an_ill_conditioned_function_on_a_small_budget():
    runs = bt.compare("cma", bt.benchmarks.bbob(10, dim=5), runs=9, max_evals=2000, rng=0)
    assert runs["error"].min() < 1e-4  # about six runs in ten get there


@pytest.mark.parametrize(
    "func",
    [
        lambda x: 1e-14 * (x**2).sum(),
        lambda x: 1e-200 * (x**2).sum(),
        lambda x: 1e14 * (x**2).sum(),
        lambda x: (x**10).sum(),
        lambda x: 1e-14 * (x**2).sum() + 1000 * (x[0] > 1),  # small beside a penalty
        lambda x: 1 + 1e-9 * (x**2).sum(),
    ],
)
def test_cma_does_not_depend_on_the_size_of_the_values(func):
    result = bt.minimize(lambda x: func(x - 1.3), [(-5, 5)] * 3, method="cma", max_evals=900, rng=0)
    assert np.abs(result.x - 1.3).max() < 2e-3
