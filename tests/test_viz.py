"""The player and the sliders, and that the sweep of the lessons can fail."""

import base64
import io
import json
import shutil
import subprocess
import sys
import textwrap
import warnings
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from own_methods import pso, simplex
from PIL import Image

import bwo_teach as bt
from bwo_teach import viz
from bwo_teach.optimize import METHODS
from bwo_teach.viz import filmed_search
from bwo_teach.viz.controls import Explorer, with_its_own_variables
from bwo_teach.viz.figures import HeldLayout, finish_figure, render
from bwo_teach.viz.poster import poster
from bwo_teach.viz.style import series_styles
from website.states import _offered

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
    assert np.ptp(np.asarray(render(poster(film)))) > 200


def test_a_large_search_is_thinned_and_says_so():
    f = bt.benchmarks.get("F1", dim=30)
    film = viz.film(f, bt.minimize(f, max_iter=300, rng=0, record=True))
    data = json.loads(film.to_json())
    assert "too large" in data["noPhases"] and data["tracks"][0]["frames"][-1]["generation"] == 300
    assert len(film.to_json()) < 12 * filmed_search.MOST_NUMBERS


@pytest.mark.parametrize(
    "runs, message",
    [
        (search(record=False), "record=True"),
        (search(bt.benchmarks.get("F1", 3)), "takes 2 variables"),
        (np.zeros((10, 2)), r"shape \(2,\), and not \(n, 2\)"),
        ([search()] * 3, "one or two searches, not 3"),
        (None, "cannot be made of None"),
    ],
)
def test_a_film_says_what_it_needs(runs, message):
    with pytest.raises((ValueError, TypeError), match=message):
        viz.film(F, runs)


@pytest.mark.parametrize("save, shown", [(plt.savefig, False), (viz.save, False), (viz.save, True)])
def test_a_figure_is_saved_before_or_after_it_is_shown(tmp_path, save, shown):
    viz.panels().plot([0, 1])
    if shown:
        viz.show("A line.")
        assert plt.get_fignums() == []
    save(tmp_path / "a.png")
    save(tmp_path / "a.pdf")
    assert np.ptp(np.asarray(Image.open(tmp_path / "a.png").convert("L"))) > 200
    assert (tmp_path / "a.pdf").stat().st_size > 3000


def test_a_dark_style_changes_nothing():
    def draw():
        ax = viz.panels()
        viz.landscape(ax, F)
        viz.mark(ax, [0, 0])
        ax.set_title("A title")
        viz.legend(ax)
        return np.asarray(render(finish_figure()), dtype=int)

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
    assert render(finish_figure()).size == (200, 100)


def test_a_drawing_keeps_its_variables_and_says_if_a_shared_object_changes_it(monkeypatch):
    source = """
        scale, data = 2, {'a': np.ones(3)}
        def helper(): return scale * data['a'].sum()
        class Model: slope = 1
        def draw(x): viz.panels().plot([x, helper() * Model.slope])
    """
    exec(textwrap.dedent(source), notebook := {"np": np, "viz": viz})
    monkeypatch.setattr("bwo_teach.viz.controls.get_ipython", lambda: shell)
    shell, slider = type("Shell", (), {"execution_count": 1}), viz.slider("x", 0, 2, 1)
    screen = Explorer(with_its_own_variables(notebook["draw"]), {"x": slider}, "a line").screen
    first = screen.picture
    for cell, changes in [
        ("scale = 5; data['a'][:] = 10; helper = 0", False),
        ("Model.slope = 3", True),
    ]:
        exec(cell, notebook)
        shell.execution_count += 1
        slider.value, slider.value = 2, 1
        assert (screen.picture != first) == ("A later cell" in screen.problem) == changes


def test_save_takes_what_was_shown_last_even_a_player_or_a_slider(tmp_path):
    def saved():
        viz.save(tmp_path / "a.svg")
        return (tmp_path / "a.svg").read_text("utf-8")

    viz.panels().set_title("earlier")
    viz.show("A title.")
    viz.panels().set_title("earlier, and closed")
    plt.close()
    viz.play(viz.film(F, search()), "A search.")
    assert "Initial population" in saved() and "earlier" not in saved()
    word = viz.choice("Word", ["one", "other"])
    viz.explore("A word.", word=word)(lambda word: viz.panels().set_title(f"the {word}"))
    word.index = 1
    assert "the other" in saved()


@pytest.mark.parametrize("options", [[(1, 2), (3, 4)], [(1, 2, 3), "a"], [[0, 1], [1, 0]]])
def test_a_choice_gives_each_option_as_it_is(options):
    control = viz.choice("Pick", options)
    first, control.index = control.value, 1
    assert [first, control.value] == options


@pytest.mark.parametrize(
    "numbers, kind",
    [
        ((0, np.int64(9), 1), int),
        (np.array([0, 9, 1, 2], dtype=np.uint8), int),
        ((0, np.float32(9), 1), float),
        ((0, 9, 1, 0.5), float),
    ],
)
def test_a_slider_gives_integers_if_all_its_numbers_are_integers(numbers, kind):
    assert type(viz.slider("n", *numbers).value) is kind


def test_numpys_truth_values_and_counts_serve_as_options():
    options = {"phases": np.True_, "zoom": np.True_, "diagonal": np.True_, "still": np.int8(1)}
    data = json.loads(viz.film(F, search(), **options).to_json())
    assert [data[name] for name in options] == [True, True, True, 1]
    assert viz.switch("on", np.True_).value is True


def test_a_choice_of_labelled_values_gives_the_values():
    assert viz.choice("Speed", [("Slow", 1), ("Fast", 9)]).value == 1


def test_a_title_has_the_size_that_it_is_given():
    usual, large = viz.panels(2)
    usual.set(title="a")
    large.set_title("b", fontsize=12)
    render(finish_figure())
    assert [ax.title.get_fontsize() for ax in (usual, large)] == [10.5, 12]


def test_a_sliders_axes_hold_still_unless_their_labels_need_the_room():
    def place(top, title="a title"):
        ax = viz.panels()
        ax.set(ylim=(0, top), ylabel="height", title=title)
        ax.ticklabel_format(style="plain")
        pixels = np.asarray(layout.render(finish_figure()))
        assert pixels[[0, -1]].min() == pixels[:, [0, -1]].min() == 255  # nothing is cut off
        return ax.get_position().bounds

    layout = HeldLayout()
    first = place(5)
    assert place(50) == first != place(5e9)
    assert place(5, "a very long title " * 9) != first == place(5)


def test_a_film_is_refused_if_its_landscape_is_not_the_one_searched():
    def bowl(x, centre=0):
        return ((x - centre) ** 2).sum()

    run = search(bowl, bounds=[(-5, 5)] * 2, args=(3,))
    with pytest.raises(ValueError, match="not the landscape that the run searched"):
        viz.film(bowl, run)
    with warnings.catch_warnings(action="error"):
        film = viz.film(bowl, run, args=(3,))
    png = base64.b64decode(json.loads(film.to_json())["ground"].partition(",")[2])
    shades = np.asarray(Image.open(io.BytesIO(png)).convert("L"))
    assert shades[20, 80] == shades.min() < shades[80, 20]


def test_runs_that_failed_count_in_a_median_and_what_cannot_be_drawn_is_said():
    ax = viz.panels()
    viz.bands(ax, {"runs": [[1, 1], [2, 2], [np.inf, np.nan]]})
    assert list(ax.lines[0].get_ydata()) == [2, 2]
    with pytest.warns(UserWarning, match="1 runs of 'a' are not finite"):
        viz.strips(ax, {"a": [1, 2, np.inf]})
    with pytest.raises(ValueError, match=r"two variables.*\(3, 10\)"):
        viz.mark(ax, np.zeros((3, 10)))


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


@pytest.mark.parametrize(
    "last, floor, drawn, note",
    [
        (1e-40, None, 1e-40, []),
        (0, None, 0.1, ["error 0"]),
        (1e-9, 1e-3, 1e-3, ["cut off at 0.001"]),
    ],
)
def test_convergence_cuts_nothing_off_in_silence(last, floor, drawn, note):
    run = {"method": "a", "problem": "p", "dim": 2, "fun": last, "error": last}
    runs = pd.DataFrame([run | {"curve": np.array([[1, 5], [9, last]])}])
    (ax,) = viz.convergence(runs, floor=floor)
    assert ax.get_ylim()[0] < ax.lines[0].get_ydata()[-1] == drawn
    assert [text.get_text() for text in ax.texts] == note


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
    (tmp_path / "tests").mkdir()
    for name in ("conftest.py", "tests/streams.py", "tests/sweep.py"):
        shutil.copy(Path(__file__).parents[1] / name, tmp_path / name)
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(BROKEN)])
    nbformat.write(notebook, tmp_path / "broken.ipynb")
    command = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env"]
    command += ["-o", f"pythonpath={(Path(__file__).parents[1] / 'tools').as_posix()!r}"]
    output = subprocess.run(command, cwd=tmp_path, capture_output=True).stdout
    assert b"1 failed, 2 passed" in output and b"ZeroDivisionError" in output


@pytest.mark.parametrize("named", [[], ["mbwo", "de"], ["iwo", "cma", "bwo", "ga", "random"]])
def test_no_two_of_many_methods_have_the_same_line(named):
    styles = series_styles([*named, *map(str, range(30))])
    assert len({(style["color"], style["ls"]) for style in styles}) == len(styles)
