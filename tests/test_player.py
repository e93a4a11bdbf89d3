"""The player by itself, in a page with no kernel."""

import re

import numpy as np
import pytest
from browser import chromium
from own_methods import pso

import bwo_teach as bt
from bwo_teach import viz
from bwo_teach.viz.player import HiddenMap, player_page
from bwo_teach.viz.poster import poster

F = bt.benchmarks.get("sphere", dim=2).shifted([2.83, -2])
PLAYER = "document.querySelector('.bwo-player').player"
SPY = """<script>
    window.written = [];
    const fillText = CanvasRenderingContext2D.prototype.fillText;
    CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
        written.push(text);
        fillText.call(this, text, ...rest);
    };
</script>"""


@pytest.fixture(scope="module")
def show():
    with chromium() as browser:

        def show(film, kind="Player", **options):
            page = browser.new_page(**{"viewport": {"width": 940, "height": 700}} | options)
            page.on("pageerror", lambda error: faults.append(error.stack))
            page.set_content(SPY + player_page(film, "A search.", kind))
            return page

        faults = []
        yield show
        assert faults == []


def search(f=F, **options):
    return bt.minimize(
        f, **{"population_size": 6, "max_iter": 2, "rng": 0, "record": True} | options
    )


def text_at(page, frame):
    return page.evaluate(f"written = []; {PLAYER}.show({frame}, false); {PLAYER}.draw(0); written")


def places(page, frame, share):
    """Return each point's place on the screen, part of the way into a frame."""
    return page.evaluate(
        f"""() => {{
            const player = {PLAYER};
            player.show({frame - 1}, false);
            player.show({frame}, true);
            player.draw(player.began + {share} * player.duration);
            return Object.fromEntries(player.stages[0].spots.map(spot => [spot.id, spot.path[0]]));
        }}"""
    )


def test_children_and_mutants_travel_from_their_parents(show):
    film = viz.film(F, search(method="bwo"), phases=True)
    page, track = show(film), film.tracks[""]
    start = places(page, 1, 1)
    for frame, role in [(2, "children"), (4, "mutants")]:
        early, middle, late = (places(page, frame, share) for share in (0, 0.35, 1))
        for i in track.frames[1][role]:
            assert any(early[str(i)] == start.get(str(parent)) for parent in track.parents[i])
            assert middle[str(i)] == pytest.approx(np.add(early[str(i)], late[str(i)]) / 2)


def test_with_reduced_motion_nothing_travels(show):
    page = show(viz.film(F, search(), phases=True), reduced_motion="reduce")
    assert places(page, 2, 0) == places(page, 2, 1)


def test_pointing_or_the_arrow_keys_name_a_spider_and_its_parents(show):
    run = search(method="bwo")
    page, step = show(viz.film(F, run, phases=True)), run.generations[0]
    assert set("ABCDEF") <= set(" ".join(text_at(page, 0)).split())
    x, y = places(page, 2, 1)["6"]
    page.wait_for_timeout(1000)
    page.locator(".bwo-stage canvas").hover(position={"x": x, "y": y})
    tip = page.get_by_text("G, child at").inner_text()
    assert f"fitness {step.children.fitness[0]:.6g}" in tip
    assert f"mother: {'ABCDEF'[step.mothers[0]]}\nfather: {'ABCDEF'[step.fathers[0]]}" in tip
    page.locator(".bwo-stage canvas").press("ArrowRight")
    page.get_by_text("G, child at").wait_for(state="detached")


@pytest.mark.parametrize("in_view", [True, False])
@pytest.mark.parametrize("kind", ["Player", "Hunt"])
def test_every_canvas_follows_a_theme_that_changes_while_the_page_is_hidden(show, kind, in_view):
    page = show(viz.film(F, search()) if kind == "Player" else HiddenMap(F, "xy"), kind)
    axes_are = """shade => [...document.querySelectorAll(":not(.bwo-key *) > canvas")].every(c => {
        const { data } = c.getContext("2d").getImageData(0, c.height - 15, c.width, 15);
        const ink = data.filter((_, i) => i % 4 === 0 && data[i + 3] > 100);
        return ink.length > 0 && ink.every(red => red === shade);
    })"""
    page.wait_for_function(axes_are, arg=0, timeout=10_000)
    page.evaluate(f"document.body.style.height = '9000px'; scrollTo(0, {0 if in_view else 5000})")
    page.wait_for_timeout(300)
    page.evaluate(  # as JupyterLab does it
        """for (const style of [{ display: "none" }, { color: "white" }, { display: "" }]) {
            Object.assign(document.body.style, style);
            document.body.offsetWidth;
        }"""
    )
    page.evaluate("scrollTo(0, 0)")
    page.wait_for_function(axes_are, arg=255, timeout=10_000)


@pytest.mark.parametrize(
    "method, phases",
    [
        (
            "bwo",
            "parent selection (mate), crossover (born), brood selection (eaten), "
            "mutation (mutated), replacement (next)",
        ),
        ("ga", "parent selection, crossover, survivor selection, mutation, replacement"),
        ("random", "sampling, replacement"),
    ],
)
def test_phases_have_their_standard_names_and_only_bwo_has_spiders(show, method, phases):
    film = viz.film(F, search(method=method), phases=True)
    page = show(film)
    for frame, phase in enumerate(phases.split(", "), start=1):
        text_at(page, frame)
        assert page.inner_text(".bwo-caption").startswith(f"Generation 1, {phase}: ")
    player, still = page.inner_text(".bwo-player"), poster(film).legends[0].get_texts()
    for words in (player, str(list(still))):
        assert ("spider" in words, "individual" in words) == (method == "bwo", method != "bwo")
    assert "Zoom in on the population" in player


def test_populations_are_spiders_only_if_the_film_is_told_so(show):
    assert "individual" in show(viz.film(F, [[[1, 1]]])).inner_text(".bwo-key")
    assert "spider" in show(viz.film(F, [[[1, 1]]], spiders=True)).inner_text(".bwo-key")


def test_stacked_spiders_are_counted(show):
    assert "×18" in text_at(show(viz.film(F, [[[1, 1]] * 18 + [[-3, 2]]])), 0)


def test_zoomed_axes_give_real_coordinates_and_names(show):
    run = search(method=pso, population_size=30, max_iter=90)
    page = show(viz.film(F, run, zoom=True, names=["km east", "km north"]))
    written = text_at(page, 90)
    assert sum(bool(re.fullmatch(r"2\.8[23]\d{3,}", text)) for text in written) >= 2
    assert {"km east", "km north"} <= set(written)
    assert float(page.locator(".bwo-series-0").inner_text().split()[-1]) == pytest.approx(
        run.fun, rel=0.01
    )
    assert "shows only the points" in page.locator("label:has(:disabled)").inner_text()


@pytest.mark.parametrize("dim", [1, 2, 3, 30])
@pytest.mark.parametrize("method", ["mbwo", "ga", "random", "de"])
def test_every_frame_is_drawn_on_a_phone(show, dim, method):
    f = bt.benchmarks.get("rastrigin", dim)
    runs = {"<b>one</b>": search(f, method=method, max_evals=17), "two": search(f, method=method)}
    phone = {"viewport": {"width": 390, "height": 800}, "device_scale_factor": 3}
    page = show(viz.film(f, runs, phases=True, zoom=True), **phone)
    frames = range(page.evaluate(f"{PLAYER}.moments.length"))
    assert len(frames) > 2 and all("generation" in text_at(page, frame) for frame in frames)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator("canvas").first.evaluate("x => x.width / x.clientWidth") == 3
    assert page.get_by_text("<b>one</b>").count() == 2
    page.close()


def test_a_film_of_tours_draws_the_best_so_far_and_refuses_what_is_no_tour(show):
    places = np.random.default_rng(0).random((12, 2))

    def length(tour):
        stops = places[tour.astype(int)]
        return np.linalg.norm(stops - np.roll(stops, 1, axis=0), axis=1).sum()

    def shuffling(f, n, rng):
        while True:
            f(rng.permutation(12))

    run = search(length, bounds=[(0, 11)] * 12, method=shuffling, max_iter=1500)
    film = viz.film(length, run, places=places)
    (track,) = film.tracks.values()
    assert (track.population(-1) == run.x).all() and len(track.frames) <= 601
    page, picture = show(film), "canvas => canvas.toDataURL()"
    first = page.locator(".bwo-stage canvas").evaluate(picture)
    text_at(page, len(track.frames) - 1)
    assert page.locator(".bwo-stage canvas").evaluate(picture) != first
    assert f"{run.fun:.4f}"[:5] in page.locator(".bwo-series").inner_text()
    with pytest.raises(ValueError, match="visits .* of the 12 cities"):
        viz.film(length, search(length, bounds=[(0, 11)] * 12), places=places)


def sketch(**options):
    frames = [
        {
            "a": {"points": [[i, 1], [np.nan, 0]]},
            "<b>": {"lines": [[[0, 0], [i, 2]]], "widths": [i]},
            "c": {"path": [[0, 0], [1, np.inf], [2, 2], [3, i]]},
        }
        for i in range(3)
    ]
    return viz.animate(frames, [(0, 4), (0, 3)], fixed={"d": {"points": []}}, **options)


@pytest.mark.parametrize("options", [{}, {"measure": ("size", [3, np.inf, 1]), "ground": F}])
def test_a_sketch_plays_with_its_key_and_its_measure(show, options):
    page = show(film := sketch(**options))
    pixels = "canvas => canvas.toDataURL()"
    first = page.locator(".bwo-stage canvas").evaluate(pixels)
    page.get_by_label("Frame", exact=True).press("End")
    assert ("size" in text_at(page, 2)) == bool(options) == (len(poster(film).axes) == 3)
    assert page.locator(".bwo-stage canvas").evaluate(pixels) != first
    assert page.locator(".bwo-key span").all_inner_texts() == ["d", "a", "<b>", "c"]


@pytest.mark.parametrize(
    "frames, words",
    [
        ([], "at least one frame"),
        ([{"a": {"points": [[0, 0]]}}, {"b": {"points": [[0, 0]]}}], "same labels"),
        ([{"a": {"points": [0, 1]}}], "shape"),
        ([{"a": {"dots": [[0, 1]]}}], "must be"),
    ],
)
def test_a_malformed_sketch_is_refused(frames, words):
    with pytest.raises(ValueError, match=words):
        viz.animate(frames, [(0, 1), (0, 1)])


def test_a_sketch_needs_finite_limits_and_two_names():
    with pytest.raises(ValueError, match="finite"):
        viz.animate([{}], [(0, np.inf), (0, 1)])
    with pytest.raises(ValueError, match="two names"):
        viz.animate([{}], [(0, 1), (0, 1)], names="time")
