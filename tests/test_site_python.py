"""The site from a server, where Python runs in the page."""

import json
import os
import re
import shutil
import string
import sys
from pathlib import Path
from zipfile import ZipFile

import nbformat
import pytest
from browser import predict, served
from learner import answers_file, check, editor, load, run, saved, solutions, text_of, write
from marks import IN_FULL
from nbclient import NotebookClient
from refresh import LESSONS, ROOT
from test_site import FAULTS

KEPT = Path(__file__).parent / "data" / "answers_format_1.json"
OPPOSITE = "def my_opposite(spiders, low, high):\n    return low + high - spiders"


def test_an_editor_prints_explains_stops_and_keeps_the_text(visit):
    asked = []
    visit.context.on("request", lambda request: asked.append(request.url))
    page = visit("06")
    page.locator(".cm-editor").first.wait_for()
    assert not any("/python/" in url for url in asked)

    assert text_of(write(page, "opposite", OPPOSITE, key_by_key=True)) == OPPOSITE
    noisy = "print('<img src=x onerror=alert(1)>')\n" + OPPOSITE.replace("low + high ", "")
    assert check(page, "opposite", noisy).startswith("Not right yet.")
    assert "<img src=x" in page.locator(".bwo-printed").first.inner_text()
    assert page.locator(".bwo-exercise img").count() == 0
    assert "The line is: return lo + high" in check(
        page, "opposite", OPPOSITE.replace("low +", "lo +")
    )
    assert "Line 2 is: return low +" in check(
        page, "opposite", OPPOSITE.removesuffix(" high - spiders")
    )
    assert "Line 1 of this code is: 1 / 0" in check(page, "opposite", f"1 / 0\n{OPPOSITE}")
    assert "only Python and NumPy" in check(page, "opposite", "import pandas")

    exercise = write(page, "opposite", "while True: print('again')")
    exercise.get_by_role("button", name="Check").click()
    exercise.get_by_text("The rest is not shown").wait_for()
    exercise.get_by_role("button", name="Stop").click()
    exercise.get_by_text("Stopped.").wait_for()
    assert "again" in exercise.locator(".bwo-printed").inner_text()
    assert "while True" in exercise.get_by_role("textbox").inner_text()
    assert check(page, "opposite", OPPOSITE).startswith("Correct.")
    if axe := os.environ.get("BWO_TEACH_AXE"):
        page.add_script_tag(path=axe)
        assert page.evaluate(FAULTS) == []
    page.keyboard.press("Escape")
    page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.textContent") == "Check"

    page.close()
    page = visit("06")
    page.get_by_text("This answer has passed its check.").wait_for()
    assert "low + high" in page.get_by_role("textbox", name="opposite").inner_text()
    assert page.locator(".bwo-done", has_text="1 of 3 done").count() == 1


def test_an_instructors_own_lesson_is_on_their_site_with_its_checks(server, build, small_course):
    assert build(small_course, site := small_course / "site") == 0
    with served(site) as address:
        page = server[1].new_page()
        page.set_default_timeout(90_000)
        page.goto(f"{address}notebooks/90_median.html")
        assert "the mean" in check(page, "median", "def my_median(values): return values.mean()")
        assert check(page, "median", "my_median = np.median").startswith("Correct.")
        page.close()


def test_every_printable_character_can_be_typed(visit):
    page = visit("06")
    for name in ("opposite", "06_investigate"):
        box = write(page, name, line := f"# {string.printable.strip()}", key_by_key=True)
        assert box.get_by_role("textbox").inner_text().startswith(line)


VERDICTS = """
import sys; sys.path.append("answers.zip")
from answers import RIGHT, WRONG
from bwo_teach.exercises.feedback import judge
verdicts = []
for name in sorted({*RIGHT, *WRONG} - {"worst"}):
    for answer in [*RIGHT.get(name, []), *[*WRONG.get(name, {}).values()][:3]]:
        verdicts.append(f"{name}: {str(judge(name, answer)).splitlines()[0][:30]}".strip())
print(*verdicts, sep="\\n")
"""


def test_the_pages_verdicts_are_those_of_the_notebook(visit, tmp_path, monkeypatch, capsys):
    """The page has another Python and another NumPy. They judge the answers in answers/."""
    shutil.make_archive(tmp_path / "answers", "zip", Path(__file__).parent, "answers")
    monkeypatch.setattr("sys.path", list(sys.path))
    exec(VERDICTS, {})
    expected = capsys.readouterr().out.splitlines()
    page = visit("00")
    load(page, answers_file(**{"00_investigate": VERDICTS}))
    editor(page, "00_investigate").locator("input").set_input_files(tmp_path / "answers.zip")
    page.get_by_text("Your code can now open").wait_for()
    page.set_default_timeout(300_000)
    assert run(page, "00_investigate").splitlines() == expected and len(expected) > 150


@pytest.mark.parametrize(
    "number, label",
    [
        ("05", "BWO (your code)"),
        ("08", "10 of its 10"),
        *((number, "(your code)") for number in (["12", "14", "17"] if IN_FULL else ["17"])),
    ],
)
def test_the_learners_code_drives_the_film(visit, number, label):
    page = visit(number)
    figure = page.locator(".bwo-figure", has_text="Run with my code")
    figure.scroll_into_view_if_needed()
    figure.locator(".bwo-title", has_text="(our code)").first.wait_for()
    assert load(page, solutions()).startswith("Answers loaded")
    figure.get_by_role("button", name="Run with my code").click()
    figure.locator(".bwo-title", has_text=label).first.wait_for()
    points = "node => node.querySelector('.bwo-player').player.film.tracks[0].points"
    for slider in figure.locator(".bwo-settings input").all()[:1]:
        before, handle = figure.evaluate(points), figure.element_handle()
        slider.press("ArrowRight")
        page.wait_for_function(f"([f, was]) => ({points})(f) !== was", arg=[handle, before])


def test_a_download_runs_and_passes_as_a_notebook(visit):
    page = visit("03")
    load(page, solutions())
    notebook = nbformat.reads(saved(page, "Download this lesson"), as_version=4)
    nbformat.validate(notebook)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download all").click()
    archive = ZipFile(download.value.path())
    assert archive.namelist() == [path.name for path in LESSONS]
    assert nbformat.reads(archive.read(LESSONS[3].name).decode(), as_version=4) == notebook
    NotebookClient(notebook, resources={"metadata": {"path": ROOT / "notebooks"}}).execute()
    checks = [cell for cell in notebook.cells if "\nex.check(" in cell.source]
    assert [cell.outputs[0].text[:8] for cell in checks] == ["Correct."] * 4


def test_a_file_of_answers_goes_out_and_in_and_a_bad_one_loses_nothing(visit):
    page, kept = visit("00"), json.loads(KEPT.read_bytes())
    load(page, KEPT.read_bytes())
    assert page.get_by_label("Your answer").input_value() == "3170"
    for bad, words in [
        (KEPT.read_bytes()[:-9], "cut short"),
        (LESSONS[0].read_bytes(), "not a file of this course"),
        (b" " * 3_000_000, "over 2 MB"),
        (kept | {"format": 2}, "format 2"),
        (kept | {"answers": {"swap": {"text": "x", "correct": False}, "sphere": 1}}, "damaged"),
    ]:
        assert words in load(page, bad)
    page.on("dialog", lambda dialog: dialog.dismiss())
    other = kept | {"answers": {"sphere": {"text": "another", "correct": False}}}
    assert "Yours were kept for: sphere" in load(page, other)
    assert json.loads(saved(page)) == kept


@pytest.mark.parametrize(
    "script, words",
    [
        ("Storage.prototype.setItem = () => { throw new DOMException('full') }", "will not store"),
        ("localStorage.setItem('bwo-teach-answers', '{')", "cannot be read"),
    ],
)
def test_a_browser_that_cannot_keep_answers_says_so(visit, script, words):
    page = visit("00")
    page.evaluate(f"() => {{ {script} }}")
    page.get_by_label("Your answer").fill("12")
    assert words in page.locator(".bwo-work .bwo-trouble").inner_text()
    assert json.loads(saved(page))["answers"]["grid_years"]["text"] == "12"


EMPTY_OR_TOO_LONG = """() => [...document.querySelectorAll(".slides > *")].flatMap((slide, i) => {
    location.hash = `#/${i}`;
    dispatchEvent(new Event("hashchange"));
    const parts = [...slide.querySelectorAll(":scope > :not(.bwo-topic, .bwo-aside, h1, h2, h3)")];
    const isEmpty = !parts.some(x => x.innerText.trim() || x.querySelector("img, canvas"));
    const isTooLong = slide.scrollHeight > slide.clientHeight + 1;
    return !slide.matches(".present") || isEmpty || isTooLong ? [`${i}: ${slide.innerHTML}`] : [];
})"""


def go_to_the_slide_of(node):
    node.wait_for(state="attached")
    slide = node.evaluate("x => [...x.closest('.slides').children].indexOf(x.closest('section'))")
    node.page.evaluate(f"location.hash = '#/{slide}'")
    return slide


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_no_slide_has_a_prediction_with_its_answer_or_two_figures(site, path):
    from bs4 import BeautifulSoup

    deck = BeautifulSoup((site / "slides" / f"{path.stem}.html").read_bytes(), "html.parser")
    slides = [slide.get_text() for slide in deck.select(".slides > section")]
    assert slides and not any("Predict:" in text and "I said" in text for text in slides)
    assert not deck.select(".bwo-figure ~ .bwo-figure")


def test_slides_fit_keep_their_topics_and_have_their_figures_alive(visit):
    for number in [path.stem for path in LESSONS] if IN_FULL else ["11", "15", "16"]:
        page = visit(number, "slides")
        page.locator(".reveal.ready").wait_for()
        assert page.evaluate(EMPTY_OR_TOO_LONG) == [], number
        page.close()
    page = visit("13", "slides")
    topics = page.locator(".bwo-topic").all_text_contents()
    assert sum(topic.startswith("Exercise 7") for topic in topics) <= 2
    assert sum(topic.startswith("Exercise 6") for topic in topics) <= 2
    replies = page.locator("section", has_text="I said (a)").all_text_contents()
    assert replies and all("We asked:" in text for text in replies)
    page = visit("05", "slides")
    page.locator(".reveal.ready").wait_for()
    while page.locator("section.present .bwo-figure[data-states*='.js']").count() == 0:
        page.keyboard.press("ArrowRight")
    page.locator("section.present").get_by_role("button", name="Next frame").click()
    assert "Generation 1" in page.inner_text("section.present .bwo-caption")


def test_back_search_and_a_phone(visit, server):
    predict(page := visit("01"))
    slider = page.locator(".bwo-settings input[type=range]").first
    slider.press("End")
    page.goto(f"{server[0]}search.html?q=p-value")
    assert "B_is_it_luck" in page.locator("ul.search li a").first.get_attribute("href")
    page.get_by_text("Search finished").wait_for()
    for link in page.locator("ul.search li a").evaluate_all("all => all.map(a => a.href)"):
        assert re.search(r"\bp.value", page.request.get(link).text(), re.IGNORECASE), link
    page.go_back()
    shown = slider.evaluate("x => JSON.parse(x.closest('.bwo-figure').dataset.states).controls[0]")
    assert shown["values"][int(slider.input_value())] == slider.get_attribute("aria-valuetext")

    page = visit("08")
    page.set_viewport_size({"width": 375, "height": 667})
    figure = page.locator(".bwo-figure", has_text="Save the father")
    figure.scroll_into_view_if_needed()
    maps = figure.locator(".bwo-stage").last.bounding_box()
    assert maps["y"] + maps["height"] - figure.bounding_box()["y"] < 560
    page.locator(".secondary-toggle").locator("visible=true").click()
    page.locator("dialog[open] a", has_text="Recap").click()
    assert page.locator("dialog[open]").count() == 0


@pytest.mark.parametrize("control", [".cm-content", ".bwo-answer input", ".bwo-settings input"])
def test_the_page_keys_turn_a_slide_from_any_control_and_the_arrows_do_not(visit, control):
    page = visit("05", "slides")
    node = page.locator(control).first
    for key, step in [("PageDown", 1), ("PageUp", -1)]:
        slide = go_to_the_slide_of(node)
        node.click()
        value = node.evaluate("x => x.value")
        page.keyboard.press(key)
        page.wait_for_url(f"**#/{slide + step}")
        assert node.evaluate("x => x.value") == value
    go_to_the_slide_of(node)
    node.click()
    page.keyboard.press("ArrowLeft")
    assert node.is_visible()


def test_the_arrows_turn_a_slide_after_a_click_on_a_choice_a_fold_or_a_button(visit):
    page = visit("03", "slides")
    for control in [".bwo-choices summary", "section > details > summary", ".bwo-answer button"]:
        slide = go_to_the_slide_of(node := page.locator(control).first)
        node.click()
        page.keyboard.press("ArrowRight")
        page.wait_for_url(f"**#/{slide + 1}")


def test_a_prediction_takes_one_choice_and_a_reload_keeps_it(visit):
    page = visit("03")
    prediction = page.locator(".bwo-prediction").first
    for choice in prediction.locator(".bwo-choices summary").all()[:2]:
        choice.click()
    for _ in range(2):
        prediction.locator("[open]", has_text="I said (b)").wait_for()
        ticked, reply = prediction.locator("[open] > summary").all_inner_texts()
        assert ticked.startswith("(b)") and reply == "I said (b)"
        page.reload()


def swipe(page, start, by, steps=8):
    touch = page.context.new_cdp_session(page)
    for kind, part in [
        ("Start", 0),
        *(("Move", i / steps) for i in range(1, steps + 1)),
        ("End", None),
    ]:
        at = [] if part is None else [{"x": start[0] + part * by[0], "y": start[1] + part * by[1]}]
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": at})


def middle_of(node):
    node.scroll_into_view_if_needed()
    box = node.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_finger_scrolls_the_lake_taps_it_and_drags_a_slider(server):
    address, browser = server
    page = browser.new_page(viewport={"width": 375, "height": 667}, has_touch=True, is_mobile=True)
    page.goto(f"{address}notebooks/00_start_here.html")
    page.locator(".bwo-figure").first.scroll_into_view_if_needed()
    page.touchscreen.tap(*(lake := middle_of(page.locator(".bwo-hunt canvas"))))
    top = page.evaluate("scrollY")
    swipe(page, lake, (0, -150))
    page.wait_for_function(f"scrollY > {top} + 50")
    assert page.inner_text(".bwo-hunt .bwo-caption").startswith("Evaluations: 1.")

    page.goto(f"{address}slides/00_start_here.html")
    slider = page.locator(".bwo-settings input").first
    slide = go_to_the_slide_of(slider)
    swipe(page, middle_of(slider), (-90, 0))
    assert page.url.endswith(f"#/{slide}") and slider.input_value() == "0"
    slide = go_to_the_slide_of(page.locator(".slides h1"))
    swipe(page, (300, 300), (-200, 0), steps=50)  # slowly
    page.wait_for_url(f"**#/{slide + 1}")

    page.goto(f"{address}notebooks/14_routes.html")
    rows = page.locator("table", has_text="Positions 0 to 7").locator("td:last-child code")
    assert len({round(row.bounding_box()["height"]) for row in rows.all()}) == 1
    page.close()


@pytest.mark.parametrize(
    "query, lesson",
    [("(1%2B1)", "13"), ("optimisation", "0"), ("neighborhood", "16"), ("my_procreate", "02")],
)
def test_search_finds_a_lesson_and_shows_no_solution(visit, server, query, lesson):
    page = visit("00")
    page.goto(f"{server[0]}search.html?q={query}")
    page.get_by_text("Search finished").wait_for()
    page.wait_for_load_state("networkidle")
    links = [link.get_attribute("href") for link in page.locator("ul.search li a").all()]
    assert any(re.match(f"notebooks/{lesson}", link) for link in links)
    assert "alpha" not in page.inner_text("ul.search")


def test_the_site_is_small_and_its_way_in_is_on_the_first_screen(site, server):
    assert sum(file.stat().st_size for file in site.rglob("*") if file.is_file()) < 60e6
    address, browser = server
    largest = sorted(site.glob("notebooks/[0-9]*.html"), key=lambda file: file.stat().st_size)[-2:]
    for path in [
        *(f"notebooks/{file.name}" for file in [*largest, *site.glob("notebooks/00*")]),
        "index.html",
    ]:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(address + path, wait_until="networkidle")
        loaded = page.evaluate("performance.getEntries().map(x => x.encodedBodySize ?? 0)")
        assert sum(loaded) < 2e6, path
        if path == "index.html":
            assert page.get_by_role("link", name="Begin with lesson 00").bounding_box()["y"] < 400
            assert "no link to its site" not in page.inner_text("article")
        page.close()
