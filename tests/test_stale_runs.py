"""Stored runs are reused only while the method and the problem behave as they did."""

from dataclasses import replace

import numpy as np
import pytest
from own_methods import pso, simplex
from pandas.testing import assert_frame_equal

import bwo_teach as bt
from bwo_teach import operators as op

BOX = [(-5, 5)] * 3


@pytest.fixture
def run(tmp_path):
    def run(func=bowl, method="mbwo", box=BOX, label="mine", **options):
        options = {"runs": 2, "population_size": 20, "max_iter": 30, "rng": 1} | options
        return bt.compare({"m": method}, {label: (func, box)}, path=tmp_path / "r.csv", **options)

    return run


def bowl(x):
    return ((x - 1) ** 2).sum()


@pytest.mark.parametrize(
    "edited",
    [
        lambda x: bowl(x) + 1e-8,
        lambda x: bowl(x) * 1.000001,
        lambda x: bowl(x[::-1] + 0.001),
        lambda x: bowl(x) + 100 * (x[1] > 4.5),
        lambda x: max(bowl(x), 0.5),
        lambda x: np.nan if x[0] < -4 else bowl(x),
    ],
)
def test_an_edited_problem_is_refused(run, edited):
    first = run()
    with pytest.raises(ValueError, match="problem 'mine' has other values: at .*verify=False"):
        run(edited)
    assert_frame_equal(run(edited, verify=False), first)


def test_other_bounds_are_refused(run):
    run()
    with pytest.raises(ValueError, match="has other bounds"):
        run(box=[(-5, 5), (-5, 5), (-5, 6)])


@pytest.mark.filterwarnings("error")
def test_logging_rewording_and_rounding_are_no_change_and_cost_few_evaluations(run):
    first, log = run(), []

    def logged(x):
        log.append(x)
        return sum((v - 1) * (v - 1) for v in x[::-1]) * (1 + 4e-16)

    assert_frame_equal(run(logged), first)
    assert len(log) <= 12


@pytest.mark.parametrize(
    "before, after",
    [
        (bt.MBWO, replace(bt.MBWO, father_lives=op.eat_father)),
        (bt.MBWO, replace(bt.MBWO, rates=op.printed_rates)),
        (bt.BWO, replace(bt.BWO, rates=(0.601, 0.4))),
        (bt.BWO, replace(bt.BWO, mutate=lambda *args: 0.9999 * op.swap(*args))),
        (pso, lambda f, n, rng: pso(f, n + 1, rng)),
        (simplex, pso),
    ],
)
def test_an_edited_method_is_refused_even_on_a_new_problem(run, before, after):
    run(method=before)
    run(method=before)
    with pytest.raises(ValueError, match="method 'm' has other"):
        run(method=after, label="another")


def test_a_change_inside_the_package_is_seen(run, monkeypatch):
    run(method="bwo-matlab")
    monkeypatch.setattr(op, "cannibalize", lambda fitness, cr: np.ones(fitness.shape, dtype=bool))
    with pytest.raises(ValueError, match="method 'm' has other"):
        run(method="bwo-matlab")


def test_a_noisy_problem_resumes_with_a_warning_unless_it_has_changed_beyond_its_noise(run):
    noise = np.random.default_rng(0)
    first = run(lambda x: bowl(x) + noise.normal(0, 0.01))
    with pytest.warns(UserWarning, match="'mine' is noisy"):
        assert_frame_equal(run(lambda x: bowl(x) + noise.normal(0, 0.01)), first)
    with pytest.raises(ValueError, match="other values"):
        run(lambda x: 2 * bowl(x) + noise.normal(0, 0.01))


def test_a_method_with_its_own_chance_resumes_with_a_warning(run):
    chance = np.random.default_rng(0)
    first = run(method=lambda f, n, rng: pso(f, n, chance))
    with pytest.warns(UserWarning, match="does not take all its chance from rng"):
        assert_frame_equal(run(method=lambda f, n, rng: pso(f, n, chance)), first)


@pytest.mark.filterwarnings("error")
def test_every_benchmark_resumes_in_silence(tmp_path):
    task = {"methods": "bwo", "problems": list(bt.benchmarks.table().index), "max_iter": 20}
    first = bt.compare(**task, runs=2, path=tmp_path / "r.csv")
    assert_frame_equal(bt.compare(**task, runs=2, path=tmp_path / "r.csv"), first)
