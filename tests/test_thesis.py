"""Problems with a minimum, BBOB, CMA-ES, settings by method and dimension, ERT and ECDF."""

import ioh
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from PIL import Image

import bwo_teach as bt
from bwo_teach import viz
from bwo_teach.experiments import load_runs
from bwo_teach.viz.figures import finish_figure

BOX = [(-5, 5)] * 2
SETTINGS = {
    "population_size": {"CMA": 8, "de": lambda dim: 5 * dim, "mbwo": 20},
    "max_evals": lambda dim: 100 * dim,
    "runs": 2,
    "rng": 0,
    "curves": True,
}


def bowl(x, floor):
    return floor + ((x - 1.3) ** 2).sum()


def test_a_problem_brings_its_minimum_arguments_and_whole_numbers():
    problem = bt.Problem(bowl, BOX, minimum=79.59, args=(79.5,), integrality=[True, False])
    runs = bt.compare("de", problem, runs=2, population_size=10, max_evals=600, rng=0)
    assert set(runs["problem"]) == {"bowl"} and runs["error"].abs().max() < 1e-6
    for row in runs.itertuples():
        again = bt.minimize(problem, method="de", population_size=10, max_evals=600, rng=row.seed)
        assert row.x[0] == 1 and bowl(row.x, 79.5) == row.fun and (again.x == row.x).all()
    assert viz.film(problem, bt.minimize(problem, max_iter=2, record=True)).minimum == 79.59
    with pytest.raises(TypeError, match="has its own"):
        bt.minimize(problem, args=(1,))


def test_a_benchmark_and_a_problem_are_not_a_function_and_its_box():
    assert len(small([bt.benchmarks.bbob(1, dim=2), bt.Problem(sum, BOX)])) == 2


def test_a_wrong_minimum_is_an_error_that_names_the_problem():
    def problem(minimum):
        return bt.Problem(bowl, BOX, minimum=minimum, args=(1000,), name="oven")

    assert bt.minimize(problem(1000 + 1e-10), method="cma", max_iter=60, rng=0).fun < 1000 + 1e-10
    with pytest.raises(ValueError, match="'oven' has minimum=1000.1"):
        bt.minimize(problem(1000.1), rng=0)
    with pytest.raises(ValueError, match="'kiln' has minimum"):
        bt.compare("de", {"kiln": problem(1000.1)}, n_jobs=2)


@pytest.mark.parametrize("function", range(1, 25))
def test_a_bbob_function_has_its_minimum_at_its_optimum(function):
    f, other = (bt.benchmarks.bbob(function, instance, 3) for instance in (2, 3))
    points = np.random.default_rng(0).uniform(-5, 5, (200, 3))
    assert f(f.argmin) == f.minimum < f(points).min() and (f(points) != other(points)).all()


def test_bbobs_sphere_and_slope_follow_their_published_formulas():
    points = np.random.default_rng(0).uniform(-5, 5, (20, 3))
    sphere, slope = bt.benchmarks.bbob(1, 2, 3), bt.benchmarks.bbob(5, 2, 3)
    assert np.allclose(sphere(points) - sphere.minimum, ((points - sphere.argmin) ** 2).sum(axis=1))
    steepness = np.sign(slope.argmin) * 10 ** np.linspace(0, 1, 3)
    assert np.allclose(
        slope(points) - slope.minimum, (5 * abs(steepness) - steepness * points).sum(1)
    )


@pytest.mark.parametrize(
    "bounds", [[(0, 1)], [(2, 2), (0, 1e-3), (-1e6, 1e6)], [(-5, 5)] * 12], ids=len
)
def test_cma_keeps_to_its_box_budget_and_generator(bounds, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    seen, (low, high) = [], np.transpose(bounds)
    before = np.random.get_state()[1].copy(), np.random.get_state()[2]  # noqa: NPY002

    def holes(x):
        seen.append(x)
        return np.nan if len(seen) % 7 == 0 else x.sum()

    def run(seed):
        seen.clear()
        return bt.minimize(holes, bounds, method="cma", population_size=6, max_evals=777, rng=seed)

    assert np.array_equal(run(0).curve, run(0).curve) and run(0).curve[0, 1] != run(1).curve[0, 1]
    assert len(seen) == 777 and (np.clip(seen, low, high) == seen).all()
    assert list(tmp_path.iterdir()) == [] and capsys.readouterr() == ("", "")
    assert all(map(np.array_equal, before, np.random.get_state()[1:3]))  # noqa: NPY002


def test_cma_doubles_its_population_and_solves_a_slanting_valley():
    flat = bt.minimize(lambda x: 1.0, BOX, method="cma", population_size=6, max_evals=400, rng=0)
    assert list(dict.fromkeys(np.diff(flat.curve[:, 0], prepend=0)))[:4] == [6, 12, 24, 48]
    f = bt.benchmarks.bbob(10, dim=5)
    run = bt.minimize(f, method="cma", population_size=8, max_evals=3000, rng=0)
    assert run.fun - f.minimum < 1e-8


def test_settings_by_method_and_dimension_are_stored_resumed_and_spread(tmp_path):
    two, three = (bt.benchmarks.bbob(8, dim=dim) for dim in (2, 3))
    methods, path = ["cma", "de", "mbwo"], tmp_path / "runs.csv"
    whole = bt.compare(methods, [two, three], **SETTINGS)
    assert (whole["nfev"] == 100 * whole["dim"]).all()
    assert whole["population_size"][::2].tolist() == [8, 10, 20, 8, 15, 20]
    bt.compare(methods[:2], two, path=path, **SETTINGS)
    assert_frame_equal(bt.compare(methods, [two, three], path=path, n_jobs=2, **SETTINGS), whole)
    by_key = whole.sort_values(["method", "problem", "dim", "run"], ignore_index=True)
    assert_frame_equal(load_runs(path, curves=True), by_key)
    for change, words in [
        (
            {"population_size": 8},
            "population_size is 10 and 8, for method 'de' and dim 2",
        ),
        ({"max_evals": 200}, "max_evals is 300 and 200, for dim 3"),
    ]:
        with pytest.raises(ValueError, match=words):
            bt.compare(methods, [two, three], path=path, **SETTINGS | change)


@pytest.mark.parametrize("batch", [1, 10])
def test_ert_and_ecdf_against_iohs_own_logger(batch):
    theirs = ioh.get_problem(1, 1, 2)
    log = ioh.logger.Store([ioh.logger.trigger.ALWAYS], [ioh.logger.property.RAWYBEST])
    theirs.attach_logger(log)

    def shrinking(f, n, rng):
        best, value = rng.uniform(f.low, f.high), np.inf
        try:
            while True:
                points = (best + 0.003**f.progress * rng.normal(size=(batch, 2))).clip(-5, 5)
                values = f(points)
                if values.min() < value:
                    best, value = points[values.argmin()], values.min()
        finally:
            theirs.reset()

    problem = bt.Problem(theirs, BOX, minimum=theirs.optimum.y, name="sphere")
    runs = bt.compare(shrinking, problem, runs=8, max_evals=200, rng=0, curves=True)
    logged = log.data()["None"][1][2][1].values()
    errors = np.array([[entry["raw_y_best"] for entry in run.values()] for run in logged])
    assert errors.shape == (8, 200)

    def times(target):
        reached = errors <= target
        return np.where(reached.any(axis=1), reached.argmax(axis=1) + 1, np.inf)

    rates = []
    for target in (1, 1e-3, 1e-5, 1e-6, 1e-12):
        row, won = bt.stats.ert(runs, target).iloc[0], np.isfinite(times(target)).sum()
        assert row["successes"] == won
        assert row["ert"] == (times(target).clip(max=200).sum() / won if won else np.inf)
        rates.append(row["success_rate"])
    assert {0, 1} < set(rates)
    nfev, shares = viz.ecdf(runs)[0].lines[0].get_data()
    finish_figure()
    every = np.array([times(target) for target in 10 ** np.linspace(2, -8, 51)])
    assert np.allclose(shares, [np.mean(every <= n) for n in nfev]) and nfev[-1] == 200


def test_instances_under_one_label_are_compared_by_their_errors():
    problems = [bt.benchmarks.bbob(1, instance, 2) for instance in range(1, 7)]
    options = {"runs": 1, "population_size": 10, "max_evals": 600, "rng": 0, "curves": True}
    joined = bt.compare(["de", "random"], problems, **options).assign(problem="f1")
    with pytest.raises(ValueError, match="column `instance`"):
        bt.stats.duels(joined, "de")
    joined["instance"] = joined.index // 2
    assert bt.stats.duels(joined, "de")["A"].item() == 1
    assert bt.stats.ert(joined, 1e-6)["successes"].tolist() == [6, 0]
    rounding = np.where(joined["method"] == "de", 0, 6e-14)
    solved = joined.assign(fun=joined["fun"] - joined["error"] + rounding, error=rounding)
    assert bt.stats.duels(solved, "de")["A"].item() == 0.5
    assert viz.convergence(joined)[0].lines[0].get_ydata()[-1] < 1e-6
    finish_figure()


@pytest.mark.filterwarnings("error")
def test_joined_instances_are_compared_but_an_edit_is_refused():
    problems = [*(bt.benchmarks.bbob(1, instance, 2) for instance in range(8, 14)), "F1"]
    options = {"runs": 2, "population_size": 10, "max_evals": 600, "rng": 0, "curves": True}
    runs = bt.compare(["de", "random"], problems, **options)
    joined = bt.stats.join_instances(runs)
    assert list(joined["problem"].unique()) == ["bbob-f1", "F1"]
    assert_frame_equal(joined.drop(columns=["problem", "instance"]), runs.drop(columns="problem"))
    assert_frame_equal(bt.stats.join_instances(joined), joined)
    joined = joined.query("problem == 'bbob-f1'")
    assert set(joined["instance"]) == set(range(8, 14))
    assert bt.stats.duels(joined, "de")["A"].item() == 1
    medians = joined.groupby("method")["error"].median()
    assert bt.stats.summary(joined)["median"].tolist() == pytest.approx(medians.tolist())
    assert "over 12 runs" in bt.stats.table(joined, "de", detailed=True)
    assert "(12/12) | inf (0/12)" in bt.stats.ert_table(joined, 1e-6)
    for draw in (viz.ecdf, viz.convergence):
        draw(joined), finish_figure()
    with pytest.raises(ValueError, match="edited fun"):
        bt.stats.summary(joined.assign(fun=joined["fun"] + joined["run"]))


def test_the_ecdf_has_cocos_axis():
    runs = small([bt.benchmarks.bbob(1, dim=dim) for dim in (2, 5)])
    (plain, _), (scaled, _) = ((viz.ecdf(runs, per_dim=p), finish_figure()) for p in (False, True))
    for dim, before, after in zip((2, 5), plain, scaled, strict=True):
        assert np.array_equal(before.lines[0].get_xydata() / [dim, 1], after.lines[0].get_xydata())
        assert after.get_xlabel() == "evaluations / D"


@pytest.mark.parametrize("dims", [[2], [2, 3]])
def test_many_problems_fit_a_page(dims):
    suite = [bt.benchmarks.bbob(f, dim=dim) for dim in dims for f in range(1, 25)]
    runs = bt.compare(["ga", "random"], suite, runs=1, max_evals=300, rng=0, curves=True)
    for draw, count in [(viz.convergence, len(suite)), (viz.ecdf, len(dims))]:
        assert len(draw(runs)) == count
        assert (finish_figure().get_size_inches() < [8.27, 11.69]).all()


def test_a_film_is_saved_as_a_gif(tmp_path):
    f = bt.benchmarks.get("sphere", dim=2)
    viz.panels()  # left open, as in a script
    viz.play(viz.film(f, bt.minimize(f, max_iter=3, rng=0, record=True)), "A search.")
    viz.save(tmp_path / "talk.gif")
    assert Image.open(tmp_path / "talk.gif").n_frames == 4
    viz.panels()
    with pytest.raises(ValueError, match="Only a film"):
        viz.save(tmp_path / "figure.gif")
    finish_figure(), finish_figure()


def small(problem="F1", **options):
    return bt.compare("ga", problem, **{"runs": 1, "max_evals": 200, "curves": True} | options)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: small(population_size={"de": 20}), "size for 'de', which is not one"),
        (lambda: small(max_evals={"ga": 200}), "function of the dimension"),
        (lambda: small(max_evals=lambda dim: dim / 3), "max_evals must be an integer"),
        (lambda: small((ioh.get_problem(1, 1, 2), BOX), n_jobs=2), "bt.benchmarks.bbob"),
        (lambda: bt.stats.ert(small(curves=False), 1), "curves=True"),
        (lambda: bt.stats.ert(small((sum, BOX)), 1), "'sum' has no known minimum"),
        (lambda: bt.stats.ert(small(), -1), "at least 0"),
        (lambda: bt.stats.ert(small(), [1, 2]), "one target"),
        (lambda: viz.ecdf(pd.concat([small(), small("F2").assign(method="b")])), "has no run on"),
        (lambda: bt.benchmarks.bbob(25), "from 1 to 24"),
        (lambda: bt.benchmarks.bbob(1, dim=1), "dim must be at least 2"),
        (lambda: bt.Problem(sum, BOX, minimum=[0, 0]), "one finite number"),
    ],
)
def test_bad_input(call, words):
    with pytest.raises((TypeError, ValueError), match=words):
        call()
