"""The page "Moving to a real library": its code, and what it says about each library."""

import os
import random
import re
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from marks import IN_FULL
from scipy import optimize

PAGE = (Path(__file__).parents[1] / "notebooks" / "real_libraries.md").read_text("utf-8")
SETUP, *PROGRAMS, OPTUNA = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
CODE = dict(zip(["bwo_teach", "scipy", "pymoo", "deap"], PROGRAMS, strict=True))
# With a volume of exactly 2, the cost is 60 pi r^2 + 160 / r. Its derivative is 0 at this radius.
RADIUS = (4 / (3 * np.pi)) ** (1 / 3)
HEIGHT, MINIMUM = 2 / (np.pi * RADIUS**2), 240 / RADIUS
SEEDS = 30 if IN_FULL else 2

pytestmark = pytest.mark.filterwarnings("ignore:A class named")  # DEAP's, on a second run


def need(library):
    """Skip the test without this library, except in CI, which installs every group."""
    if os.environ.get("CI"):
        return import_module(library)
    return pytest.importorskip(library, reason="run: uv run --group libraries pytest")


def run(code, seed):
    """Return the program's variables, and how often it evaluated the cost."""
    names, calls = {"print": lambda *_: None}, []
    exec(SETUP, names)
    cost = names["cost"]
    names |= {"SEED": seed, "cost": lambda x: calls.append(x) or cost(x)}
    exec(code, names)
    return names, len(calls) - 1  # one call is the last line's


def test_the_stated_numbers():
    assert all(text in PAGE for text in (f"{RADIUS:.3f} m", f"{HEIGHT:.3f} m", f"{MINIMUM:.1f}."))
    names, _ = run("", 0)
    assert names["cost"](names["HIGH"]) < 1760


@pytest.mark.parametrize("library", CODE)
def test_each_program_finds_the_optimum_with_each_seed(library):
    need(library)
    answers = []
    for seed in [*range(SEEDS), 0]:
        names, evaluations = run(CODE[library], seed)
        radius, height = names["x"]
        assert np.pi * radius**2 * height >= 2 and height <= 2 * radius
        assert names["cost"](names["x"]) == pytest.approx(MINIMUM, rel=0.01)
        assert evaluations <= 10_000
        answers.append((radius, height))
    assert answers[0] == answers[-1] != answers[1]


def test_what_it_says_about_scipy():
    options = {"popsize": 7, "maxiter": 4, "tol": 0, "polish": False, "seed": 0}
    assert optimize.differential_evolution(sum, [(0, 1)] * 3, **options).nfev == 5 * 7 * 3
    at_least_one = {"type": "ineq", "fun": lambda x: x[0] - 1}
    assert optimize.minimize(sum, [3], constraints=at_least_one).x == pytest.approx(1)

    names, _ = run(CODE["bwo_teach"], 0)
    tight = [(0.3, 0.76), (0.3, 1.15)]  # which holds the optimum, and few other feasible designs
    results = [
        optimize.differential_evolution(names["objective"], tight, seed=i) for i in range(30)
    ]
    assert sum(result.success and names["violation"](result.x) > 0 for result in results) > 15


def test_what_it_says_about_pymoo():
    need("pymoo")
    names, _ = run(CODE["pymoo"].replace("10_000", "150"), 0)
    algorithm = names["result"].algorithm
    assert algorithm.evaluator.n_eval == 200
    operators = algorithm.mating.crossover, algorithm.mating.mutation
    assert [type(operator).__name__ for operator in operators] == ["SBX", "PM"]
    names["HIGH"] = [0.5, 0.5]
    result = names["minimize"](names["Tank"](), names["GA"](pop_size=10), ("n_gen", 3), seed=0)
    assert result.X is None and result.algorithm.evaluator.n_eval == 30


def test_deaps_blend_with_alpha_0_is_our_crossover():
    need("deap")
    from deap import tools

    random.seed(0)
    twins = np.array([tools.cxBlend([0, 0], [1, 1], alpha=0) for _ in range(2000)])
    assert np.allclose(twins.sum(axis=1), 1) and abs(np.corrcoef(twins[:, 0].T)[0, 1]) < 0.1
    assert np.quantile(twins[:, 0], [0, 0.25, 1]) == pytest.approx([0, 0.25, 1], abs=0.03)


@pytest.mark.filterwarnings("ignore:.*constraints_func")  # Optuna calls it experimental
def test_optuna_comes_near_the_optimum_in_100_evaluations():
    need("optuna")
    runs = [run(OPTUNA, seed) for seed in range(max(SEEDS, 5))]
    assert all(calls == 100 and names["violation"](names["x"]) == 0 for names, calls in runs)
    assert np.median([names["cost"](names["x"]) for names, _ in runs]) < 1.05 * MINIMUM
