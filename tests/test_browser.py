"""Lessons in JupyterLab, in a real browser, and what is left of one on the next day."""

import shutil

import nbformat
import pytest
from browser import chromium, jupyterlab, lesson_page, predict, scroll_to
from marks import IN_FULL
from refresh import LESSONS, ROOT

from website.figure_cells import moving_figures, needed_by

SCREEN = "[data-bwo-screen]"
PIXELS = """async screen => {
    await new Promise(done => setTimeout(done, 300));
    const shown = screen.querySelector("canvas, img"), canvas = document.createElement("canvas");
    for (let tries = 5; shown.decode && tries; tries--) {  // a new picture breaks off a decoding
        if (await shown.decode().then(() => true, () => false)) break;
    }
    [canvas.width, canvas.height] = [shown.width, shown.height];
    canvas.getContext("2d").drawImage(shown, 0, 0);
    return canvas.toDataURL();
}"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        from playwright.sync_api import expect

        expect.set_options(timeout=60_000)
        yield browser


@pytest.fixture(scope="module")
def lab(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    (settings := folder / "labconfig").mkdir()
    shutil.copy(ROOT / "binder" / "overrides.json", settings / "default_setting_overrides.json")
    with jupyterlab(folder) as server:
        yield server, folder / "course"


def expect(locator):
    from playwright.sync_api import expect

    return expect(locator)


def small_lesson(folder, name, *cells):
    """Write a notebook. A cell may be given as text, which is Markdown if it begins with #."""
    make = nbformat.v4.new_code_cell, nbformat.v4.new_markdown_cell
    cells = [make[cell[0] == "#"](cell) if isinstance(cell, str) else cell for cell in cells]
    notebook = nbformat.v4.new_notebook(cells=cells)
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, folder / name)
    return name


def figures_of(path):
    cells = [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]
    return [o.metadata for cell in cells for o in cell.outputs if "image/png" in o.get("data", {})]


def redrawn(screen, control, *keys):
    before = screen.evaluate(PIXELS)
    control.focus()
    for key in keys:
        control.page.keyboard.press(key, delay=150)
    for _ in range(100):
        if (now := screen.evaluate(PIXELS)) != before:
            return screen.evaluate(PIXELS) or now
    raise AssertionError("the control did not change the picture")


def plays(player):
    scroll_to(player)
    start = player.evaluate(PIXELS)
    player.get_by_role("button", name="Play").press("Enter")
    expect(player.get_by_label("Frame", exact=True)).not_to_have_value("0")
    player.get_by_label("Frame", exact=True).press("End")
    assert player.evaluate(PIXELS) != start and len(start) > 5000
    assert player.locator(".bwo-stage canvas").first.bounding_box()["width"] >= 320 + 39


# Between them, these have every kind of control and of player. nbval moves the others' controls.
SOME = [p for p in LESSONS if p.name.startswith(("00", "08", "14", "17"))]
CHOSEN = LESSONS if IN_FULL else SOME


@pytest.mark.parametrize("path", CHOSEN, ids=lambda path: path.stem)
def test_lesson(browser, lab, path):
    notebook = nbformat.read(path, as_version=4)
    if path.name[:2] >= "03" and moving_figures(notebook):  # leave long experiments to nbval
        notebook.cells = [notebook.cells[i] for i in needed_by(notebook, moving_figures(notebook))]
    nbformat.write(notebook, lab[1] / path.name)
    figures = figures_of(lab[1] / path.name)
    with lesson_page(browser, lab[0], path.name) as page:
        expect(page.locator(SCREEN)).to_have_count(sum(f.get("interactive", 0) for f in figures))
        errors = page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
        assert errors.all_text_contents() == []
        assert page.locator(".jupyter-widgets-error-widget").count() == 0
        cut = "labels => labels.filter(x => x.scrollWidth > x.clientWidth).map(x => x.textContent)"
        assert page.locator(".widget-label").evaluate_all(cut) == []
        assert page.get_by_text("Nbgrader").count() == 0

        predict(page)
        players = page.locator(".bwo-player:not(.bwo-copy *)")
        expect(players).to_have_count(sum(f.get("player", 0) for f in figures))
        for player in players.all():
            plays(player)
        for hunt in page.locator(".bwo-hunt").all():
            counts_clicks(hunt)
        for widget in page.locator(".jp-OutputArea-output", has=page.locator(SCREEN)).all()[:1]:
            there_and_back_by_keyboard(widget)
        assert [fault for fault in page.faults if "bwo" in fault.lower() or "blob:" in fault] == []


def test_a_prediction_takes_one_choice_and_holds_back_its_result_even_before_a_run(browser, lab):
    lesson = next(path for path in LESSONS if "bwo-choices" in path.read_text("utf-8"))
    cells = nbformat.read(lesson, as_version=4).cells
    first = next(place for place, cell in enumerate(cells) if "bwo-choices" in cell.source)
    name = small_lesson(lab[1], "predict.ipynb", *cells[first : first + 3])
    with lesson_page(browser, lab[0], name, run=False) as page:
        figure, reply = (
            page.locator(".jp-OutputArea img"),
            page.locator("summary", has_text="I said (a)"),
        )
        choices, ticked = page.locator(".bwo-choices summary"), page.locator(".bwo-choices [open]")
        for part in (figure.first, reply):
            expect(part).to_be_attached()
            expect(part).to_be_hidden()
        for choice in (choices.first, choices.nth(1)):
            choice.click()
        expect(ticked).to_contain_text("(b)")
        page.reload()
        expect(ticked).to_contain_text("(b)")
        expect(figure.first).to_be_visible()
        scroll_to(reply)
        expect(reply).to_be_visible()


def test_with_binders_settings_closing_a_notebook_ends_its_kernel(browser, lab):
    (url, token), name = lab[0], small_lesson(lab[1], "closed.ipynb", "1")
    with lesson_page(browser, lab[0], name) as page:
        kernel = page.evaluate("jupyterapp.shell.currentWidget.sessionContext.session.kernel.id")
        assert page.request.get(address := f"{url}api/kernels/{kernel}?token={token}").ok
        page.evaluate("jupyterapp.commands.execute('docmanager:save')")
        with page.expect_response(lambda reply: reply.request.method == "DELETE"):
            page.locator(".lm-TabBar-tab", has_text=name).locator("[class*=CloseIcon]").click()
        assert page.request.get(address).status == 404


def counts_clicks(hunt):
    scroll_to(hunt)
    for x in (100, 200, 100):
        hunt.locator("canvas").click(position={"x": x, "y": 150})
    for key in ("ArrowUp", "Enter"):
        hunt.page.keyboard.press(key)
    expect(hunt).to_contain_text("Evaluations: 3.")


def there_and_back_by_keyboard(widget):
    """After Run All, the first widget must redraw from its own data, not from a later cell's."""
    screen, control = widget.locator(SCREEN), widget.locator(".noUi-handle, select").first
    scroll_to(widget)
    control.hover()
    own = screen.evaluate(PIXELS)
    moves = [["ArrowRight"], ["ArrowLeft"]]
    if control.evaluate("x => x.tagName") == "SELECT":
        moves = [["ArrowDown"], ["ArrowUp"]]
    there, back = (redrawn(screen, control, *keys) for keys in moves)
    assert there != own == back


def test_after_a_save_and_a_new_server_every_figure_shows_and_every_player_plays(browser, tmp_path):
    lesson, pictures = LESSONS[0], ".jp-OutputArea img"
    figures = figures_of(lesson)
    with jupyterlab(tmp_path) as server:
        with lesson_page(
            browser, server, lesson.name, run=False
        ) as page:  # a fresh, untrusted copy
            expect(page.locator(pictures)).to_have_count(len(figures))
        with lesson_page(browser, server, lesson.name) as page:
            page.evaluate("jupyterapp.commands.execute('docmanager:save')")
    with (
        jupyterlab(tmp_path) as server,
        lesson_page(browser, server, lesson.name, run=False) as page,
    ):
        n_players = sum(f.get("player", 0) for f in figures)
        expect(page.locator(".bwo-hunt")).to_have_count(1)
        expect(page.locator(".bwo-player")).to_have_count(n_players)
        expect(page.locator(pictures)).to_have_count(len(figures) - n_players - 1)
        predict(page)
        for picture in page.locator(pictures).all():
            scroll_to(picture)
            expect(picture).to_be_visible()
        for note in page.locator(".bwo-copy").all():
            scroll_to(note)
            expect(note.get_by_text("run the cells to use these")).to_be_visible()
            expect(page.get_by_text("model not found").locator("visible=true")).to_have_count(0)
        for player in page.locator(".bwo-player").all():
            plays(player)


SLOW = """
import gc, time
import bwo_teach as bt
from bwo_teach import viz

@viz.explore("A search", seed=viz.slider("Seed", 0, 9, 0))
def search(seed):
    time.sleep(2 * seed)
    f = bt.benchmarks.get("F1", dim=2)
    return viz.film(f, bt.minimize(f, max_iter=3, rng=seed, record=True))
"""
COUNT = "gc.collect(); sum(type(x).__name__ == 'Screen' and x.film != '' for x in gc.get_objects())"


def test_a_widget_says_when_it_is_working_or_dead_and_a_rerun_frees_the_old_one(browser, lab):
    with lesson_page(browser, lab[0], small_lesson(lab[1], "slow.ipynb", SLOW, COUNT)) as page:
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        expect(page.locator(".jp-OutputArea-executeResult pre")).to_have_text("1")
        screen = page.locator(SCREEN)
        scroll_to(screen)
        page.locator(".noUi-handle").press("ArrowRight")
        expect(screen.get_by_text("Working…")).to_be_visible()
        expect(screen.get_by_text("Working…")).to_have_count(0)

        page.sent.clear()
        screen.get_by_role("button", name="Play").click()
        expect(screen.locator(".bwo-caption")).to_have_text("Generation 3")
        assert page.sent == []

        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
        expect(
            page.get_by_text("run the cells to use these").locator("visible=true")
        ).to_have_count(1)


def test_jupyterlabs_keys_work_in_the_player_and_a_slider_sees_a_shutdown(browser, lab):
    with lesson_page(
        browser, lab[0], name := small_lesson(lab[1], "keys.ipynb", SLOW, "1")
    ) as page:
        screen = page.locator(SCREEN)
        scroll_to(screen)
        screen.get_by_role("button", name="Next frame").click()
        with page.expect_response(lambda r: r.request.method == "PUT" and name in r.url):
            page.keyboard.press("Control+s")
        page.keyboard.press("Shift+Enter")
        page.wait_for_function("jupyterapp.shell.currentWidget.content.activeCellIndex === 1")

        expect(page.locator(".jp-InputPrompt").first).to_have_text("[3]:")
        page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
        scroll_to(screen)
        page.locator(".noUi-handle").press("ArrowRight")
        expect(screen.get_by_text("run the cells to use these")).to_be_visible()
        expect(screen.get_by_text("Working…")).to_be_hidden()


FILMS = """
import bwo_teach as bt
from bwo_teach import viz

f = bt.benchmarks.get("F1", dim=2)
film = viz.film(f, bt.minimize(f, method="bwo", population_size=8, max_iter=9, rng=0, record=True))
"""
SHOWS = ["viz.play(film, 'A film')", "_ = viz.explore('A film', n=viz.switch('N'))(lambda n: film)"]
STATE = """() => {
    const notebook = jupyterapp.shell.currentWidget.content;
    return [notebook.activeCellIndex, notebook.widgets.map(cell => cell.model.toJSON().metadata)];
}"""


def test_each_control_of_a_player_has_the_keys_after_a_click(browser, lab):
    cells = [FILMS, "# One", SHOWS[0], "# Two", SHOWS[1], "# Three", "viz.hunt(f, 'A map')"]
    with lesson_page(browser, lab[0], small_lesson(lab[1], "controls.ipynb", *cells)) as page:
        players = page.locator(":is(.bwo-player, .bwo-hunt):not(.bwo-copy *)")
        expect(players).to_have_count(3)
        for player in players.all():
            for control in player.locator("button, input, canvas[tabindex]").all():
                page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 0")
                scroll_to(player)
                control.click()
                before = page.evaluate(STATE)
                for key in ["ArrowLeft", "ArrowLeft", "ArrowDown", "d", "d", "m", "Space", "Enter"]:
                    page.keyboard.press(key)
                assert page.evaluate(STATE) == before, control.evaluate("x => x.outerHTML")
                expect(control).to_be_focused(timeout=1000)
            for slider in player.get_by_label("Frame", exact=True).all():
                slider.click()
                for key, frame in [
                    ("Home", 0),
                    ("ArrowRight", 1),
                    ("ArrowRight", 2),
                    ("ArrowLeft", 1),
                ]:
                    page.keyboard.press(key)
                    assert slider.input_value() == str(frame)
