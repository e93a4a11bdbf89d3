"""What every search promises, and what the presets achieve."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, strategies as st
from marks import IN_FULL
from scipy.optimize import Bounds

import bwo_teach as bt

SEEDS = range(20 if IN_FULL else 7)
NAMES = ["bwo", "abwo", "mbwo", "mbwo-gauss", "ga", "bbo", "iwo", "random"]
NAMES += ["bwo-matlab", "abwo-matlab", "mbwo-matlab"]
LANDSCAPES = {
    "bowl": lambda x: ((x - 1) ** 2).sum(axis=1),
    "terraces": lambda x: np.floor(x).sum(axis=1),
    "flat": lambda x: np.zeros(len(x)),
    "holes": lambda x: np.where(np.arange(len(x)) % 3 == 1, np.nan, x.sum(axis=1)),
}
rate = st.sampled_from([0, 1]) | st.floats(0, 1)
widow = st.builds(
    lambda preset, pc, pm, cr, brood: replace(preset, rates=(pc, pm), cr=cr, brood=brood),
    st.sampled_from([bt.BWO, bt.MBWO]), rate, rate, rate, st.none() | st.integers(1, 5),
)  # fmt: skip
side = st.tuples(st.floats(-1e3, 1e3), st.sampled_from([0, 1e-6, 1, 0.3, 777.7]))
boxes = st.lists(side.map(lambda s: (s[0], s[0] + s[1])), min_size=1, max_size=7)
boxes = boxes.filter(lambda box: any(low < high for low, high in box))


@pytest.mark.parametrize("landscape", LANDSCAPES)
@given(
    method=st.sampled_from(NAMES) | widow,
    box=boxes,
    n=st.integers(4, 15),
    extra=st.none() | st.integers(1, 60),
    seed=st.integers(0, 99),
)
@example(method="mbwo", box=[(0, 1)], n=4, extra=None, seed=0)
@example(method=replace(bt.BWO, rates=(0, 0), cr=0), box=[(2, 2), (2, 3)], n=4, extra=1, seed=0)
@example(method=replace(bt.BWO, rates=(1, 1), cr=1), box=[(0, 1), (5, 90)], n=5, extra=9, seed=0)
def test_invariants(landscape, method, box, n, extra, seed):
    points, values = [], []

    def func(x):
        points.append(x.copy())
        values.append(LANDSCAPES[landscape](x))
        return values[-1]

    cap = None if extra is None else 2 * n + extra
    budget = {"max_iter": 5} if cap is None else {"max_evals": cap}
    options = {"method": method, "population_size": n, "rng": seed, "vectorized": True, **budget}
    result = bt.minimize(func, box, record=True, **options)

    seen, (low, high) = np.vstack(points), np.transpose(box)
    assert ((low <= seen) & (seen <= high)).all()
    assert result.nfev == len(seen) == result.history["nfev"].iloc[-1] == (cap or result.nfev)
    assert result.fun == np.nanmin(np.concatenate(values)) == result.history["best"].iloc[-1]
    assert (seen == result.x).all(axis=1).any()
    assert result.history["best"].is_monotonic_decreasing
    for generation in result.generations:
        assert generation.after.points.shape == (n, len(box))
        assert list(generation.after.fitness) == sorted(generation.after.fitness)
    again = bt.minimize(LANDSCAPES[landscape], box, **options)
    assert again.history.equals(result.history) and (again.x == result.x).all()


def test_one_generation_by_hand():
    """Four spiders on f = x1 + 10 x2. The best two mate, with every alpha a half."""
    method = replace(
        bt.BWO,
        initialize=lambda *_: np.array([[9.0, 9], [4, 2], [8, 8], [2, 0]]),
        procreate=lambda m, f, brood, rng: np.stack([(m + f) / 2] * brood, axis=1),
        rates=(0.5, 0.5),
    )
    options = {"method": method, "population_size": 4, "max_iter": 1, "record": True}
    result = bt.minimize(lambda x: x[0] + 10 * x[1], [(0, 9)] * 2, **options)
    # The mother, one child and both mutants; the father and the two idle spiders are gone.
    assert result.generations[0].after.points.tolist() == [[2, 0], [3, 1], [0, 2], [2, 4]]
    assert result.nfev == 8


@pytest.mark.parametrize("name, bar", [("F1", 1e-8), ("F13", 1e-2)])
def test_mbwo_with_the_papers_settings(name, bar):
    f = bt.benchmarks.get(name, dim=10)
    assert np.median([bt.minimize(f, rng=seed).fun for seed in SEEDS]) < bar


@pytest.mark.parametrize("name, printed", [("F1", 9.7e-21), ("F10", 1.1e-13), ("F13", 4.2e-10)])
def test_the_programs_reading_gives_the_papers_medians_in_30_dimensions(name, printed):
    f = bt.benchmarks.get(name, dim=30)
    median = np.median([bt.minimize(f, method="mbwo-matlab", rng=seed).fun for seed in SEEDS])
    assert printed / 100 < median < printed * 100


@pytest.mark.parametrize("name", ["sphere", "ackley"])
def test_the_repair_gains_a_hundredfold_off_the_diagonal(name):
    f = bt.benchmarks.get(name, dim=10).shifted(rng=0)
    runs = bt.compare(["mbwo", "mbwo-gauss"], f, runs=7, max_evals=100_000, rng=0)
    median = runs.groupby("method")["error"].median()
    assert median["mbwo"] > 100 * median["mbwo-gauss"]


def test_a_users_function_one_point_at_a_time_and_vectorized():
    def oven(x):
        return np.abs(x[..., 0] - 212) / 100 + np.abs(x[..., 1] - 0.35)

    options = {"max_iter": 60, "rng": 0}
    single = bt.minimize(oven, [(150, 250), (0, 1)], **options)
    batched = bt.minimize(oven, Bounds([150, 0], [250, 1]), vectorized=True, **options)
    assert single.history.equals(batched.history) and (single.x == batched.x).all()
    assert np.allclose(single.x, [212, 0.35], rtol=0.01)


def test_the_schedule_follows_the_share_of_max_evals():
    history = bt.minimize(bt.benchmarks.get("F1"), max_evals=20_000, rng=0).history
    spent = history["nfev"].iloc[29]
    assert history["pc"].iloc[30] == bt.operators.adaptive_rates(spent, 20_000)[0] < 0.82


def test_default_budget_and_callback():
    f = bt.benchmarks.get("F1", dim=2)
    assert bt.minimize(f, population_size=4).nit == 500
    assert bt.minimize(f, population_size=4, max_evals=5000).nit > 500
    assert bt.minimize(f, callback=lambda so_far: so_far.nit == 3).nit == 3


def test_noise_comes_from_the_runs_seed():
    one, other = (bt.minimize(bt.benchmarks.get("F14"), max_iter=3, rng=1) for _ in range(2))
    assert one.fun == other.fun


def test_minimize_loads_no_plotting_or_widget_code():
    code = (
        "import sys, bwo_teach as bt; bt.minimize(sum, [(0, 1)], max_iter=1); "
        "print({'matplotlib', 'ipywidgets', 'IPython', 'PIL'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
