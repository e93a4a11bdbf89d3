"""The player and the sliders, and that the sweep of the lessons can fail."""

import json
import shutil
import subprocess
import sys
import textwrap
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
from own_methods import pso, simplex
from PIL import Image

import bwo_teach as bt
from bwo_teach import viz
from bwo_teach.optimize import METHODS
from bwo_teach.viz import track
from bwo_teach.viz.controls import Explorer
from bwo_teach.viz.figures import take_picture
from bwo_teach.viz.poster import poster
from bwo_teach.viz.snapshot import snapshot
from bwo_teach.viz.states import _offered

F = bt.benchmarks.get("rastrigin", dim=2)


@pytest.fixture(autouse=True)
def no_figures():
    yield
    plt.close("all")


def search(f=F, **options):
    return bt.minimize(
        f, **{"population_size": 8, "max_iter": 5, "rng": 0, "record": True} | options
    )


@pytest.mark.parametrize("method", [*METHODS, pso, simplex])
def test_a_film_holds_each_population_and_the_best_so_far(method):
    run = search(method=method, max_evals=45)
    (filmed,) = viz.film(F, run).tracks.values()
    assert [frame["best"] for frame in filmed.frames] == run.history["best"].tolist()
    for number, generation in enumerate(run.generations, start=1):
        assert (filmed.population(number) == generation.after.points).all()


def test_a_film_knows_each_points_parents():
    (filmed,) = viz.film(F, search(method="bwo")).tracks.values()
    for frame in filmed.frames[1:]:
        for child in frame["children"]:
            parents = np.array([filmed.points[i] for i in filmed.parents[child]])
            assert (
                np.abs(filmed.points[child] - parents).sum(axis=0)
                <= np.ptp(parents, axis=0) + 1e-12
            ).all()
        for mutant in frame["mutants"]:
            assert (filmed.points[mutant][::-1] == filmed.points[filmed.parents[mutant][0]]).all()


@pytest.mark.parametrize(
    "runs, bounds",
    [
        (np.random.default_rng(0).random((5, 10, 2)), None),
        ([search(), search(rng=1)], None),
        (search(bounds=[(1, 1), (-5, 5)]), None),
        ({"</script>": search()}, [(-1, 1), (0, 2)]),
    ],
)
def test_other_things_that_can_be_filmed(runs, bounds):
    film = viz.film(F, runs, bounds)
    assert json.loads(film.to_json())["tracks"] and "<" not in film.to_json()
    assert np.ptp(np.asarray(poster(film))) > 200


def test_a_large_search_is_thinned_and_says_so():
    f = bt.benchmarks.get("F1", dim=30)
    film = viz.film(f, bt.minimize(f, max_iter=300, rng=0, record=True))
    data = json.loads(film.to_json())
    assert "too large" in data["noPhases"] and data["tracks"][0]["frames"][-1]["generation"] == 300
    assert len(film.to_json()) < 12 * track.MOST_NUMBERS


@pytest.mark.parametrize(
    "runs, message",
    [
        (search(record=False), "record=True"),
        (search(bt.benchmarks.get("F1", 3)), "3"),
        (np.zeros((10, 2)), r"shape \(2,\), and not \(n, 2\)"),
        ([search()] * 3, "one or two searches, not 3"),
        (None, "cannot be made of None"),
    ],
)
def test_a_film_says_what_it_needs(runs, message):
    with pytest.raises((ValueError, TypeError), match=message):
        viz.film(F, runs)


@pytest.mark.parametrize("save", [plt.savefig, viz.save])
@pytest.mark.parametrize("shown", [False, True])
def test_a_figure_is_saved_before_or_after_it_is_shown(tmp_path, save, shown):
    viz.panels().plot([0, 1])
    if shown:
        viz.show("A line.")
    save(tmp_path / "a.png")
    save(tmp_path / "a.pdf")
    assert np.ptp(np.asarray(Image.open(tmp_path / "a.png").convert("L"))) > 200
    assert (tmp_path / "a.pdf").stat().st_size > 3000


def test_a_dark_style_changes_nothing():
    def draw():
        ax = viz.panels()
        viz.landscape(ax, F, colorbar="f")
        viz.mark(ax, [0, 0])
        ax.set_title("A title")
        viz.legend(ax)
        return np.asarray(take_picture(), dtype=int)

    usual = draw()
    with plt.style.context("dark_background"):
        assert np.abs(draw() - usual).max() < 60


def test_importing_and_drawing_change_no_setting():
    code = (
        "import matplotlib as m; m.use('agg'); old = dict(m.rcParams); from bwo_teach import viz; "
        "viz.panels(); assert dict(m.rcParams) == old"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_an_abandoned_figure_is_not_shown_in_place_of_a_later_one():
    viz.panels()
    plt.subplots(figsize=(2, 1), dpi=100)
    assert take_picture().size == (200, 100)


def test_a_drawing_keeps_its_own_data_through_every_kind_of_helper():
    notebook = {"__name__": "notebook", "np": np, "partial": partial}
    source = """
        scale, data = 2, np.ones(3)
        def helper(): return scale * data.sum()
        class Model:
            def value(self): return helper()
        model, table = Model(), {"a": partial(lambda k: k * helper(), 1)}
        def draw(): return [helper(), model.value(), Model().value(), table["a"]()]
    """
    exec(textwrap.dedent(source), notebook)
    frozen = snapshot(notebook["draw"])
    exec("scale = 5; data[:] = 10", notebook)
    assert frozen() == [6] * 4 and notebook["draw"]() == [150] * 4


def test_the_sites_states_hold_each_opening_value_and_then_the_ends():
    offered = _offered({"a": viz.slider("a", 0, 1, 0.44, 0.02), "b": viz.switch("b", on=True)})
    assert offered["b"] == [False, True] and len(offered["a"]) == 21
    assert {0, 0.44, 1} <= set(offered["a"]) and offered["a"] == sorted(offered["a"])
    crowd = _offered({name: viz.slider(name, 0, 9, 4) for name in "abcdef"})
    assert crowd["f"] == [4] and all(4 in values for values in crowd.values())


def test_convergence_draws_the_median_run():
    runs = bt.compare("ga", "F1", runs=3, max_evals=900, rng=0, curves=True)
    (ax,) = viz.convergence(runs)
    assert ax.lines[0].get_xydata()[-1].tolist() == [900, runs["error"].median()]


def test_bands_draw_the_median_of_runs_or_the_given_one():
    ax = viz.panels()
    viz.bands(ax, {"runs": [[1, 1], [2, 9], [3, 4], [8, 5], [9, 6]]})
    viz.bands(ax, {"given": [[0, 0], [1, 2], [9, 9]]}, quartiles=True)
    assert [list(line.get_ydata()) for line in ax.lines] == [[3, 5], [1, 2]]
    assert np.ptp(ax.collections[1].get_paths()[0].vertices[:, 1]) == 9


def test_a_callbacks_error_is_shown():
    def draw(x):
        viz.panels().plot([0, {1: 1}[x if x == 1 else "<i>"]])

    explorer = Explorer(draw, {"x": viz.slider("x", 0, 2, 1)}, "a line")
    with pytest.raises(KeyError):
        explorer.controls["x"].value = 2
    assert "out of date. KeyError: '<i>'" in explorer.screen.problem


BROKEN = """
from bwo_teach import viz

@viz.explore("A line", x=viz.slider("x", 0, 2, 1))
def line(x):
    viz.panels().plot([0, 1 / x])
"""


def test_the_sweep_fails_on_a_callback_that_breaks_at_one_end(tmp_path):
    for name in ("conftest.py", "sweep.py"):
        shutil.copy(Path(__file__).with_name(name), tmp_path)
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(BROKEN)])
    nbformat.write(notebook, tmp_path / "broken.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True).stdout
    assert b"1 failed, 1 passed" in output and b"ZeroDivisionError" in output
