"""The built site in Chromium, opened from a disk."""

import os
import re
from pathlib import Path
from urllib.request import url2pathname

import pytest
from browser import chromium, predict
from refresh import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")  # within MyST
# All lessons are built from the same parts, so axe-core reads pages that have each part among them.
FOR_AXE = {
    "light": ("index", "00", "05", "11", "17", "A_", "glossary", "grading", "site", "api"),
    "dark": ("index", "05", "09"),
}
FAULTS = """async () => {
    const { violations } = await axe.run({ preload: false });
    return violations.filter(v => ["serious", "critical"].includes(v.impact))
        .flatMap(v => v.nodes.map(node => `${v.id}: ${node.html.slice(0, 120)}`));
}"""
RAW_FORMULAS = """() => {
    const copy = document.querySelector("article").cloneNode(true);
    copy.querySelectorAll("pre, code, .sig, .output").forEach(node => node.remove());
    return copy.textContent.match(/.{0,30}[$].{0,30}/g) ?? [];
}"""
# Whatever scrolls sideways, apart from code and pictures, must say so.
CUT_OFF = """() => [...document.querySelectorAll("article :is(div, pre)")].filter(node =>
    node.scrollWidth > node.clientWidth + 1 && getComputedStyle(node).overflowX === "auto"
    && node.checkVisibility() && node.matches(".output *, :has(table, math)")
    && !node.closest(".bwo-figure")
    && !node.previousElementSibling?.matches(".bwo-wide:not([hidden])"))"""


def note_missing_files(page, faults):
    def note(request):
        if request.failure != "net::ERR_ABORTED":  # leaving a page ends what it was loading
            faults.append(request.url)

    page.on("requestfailed", note)


@pytest.mark.parametrize("width, theme", [(1366, "light"), (375, "dark")])
def test_every_page_stands_alone_fits_and_passes_axe(site, width, theme):
    axe, faults = os.environ.get("BWO_TEACH_AXE"), []
    with chromium() as browser:
        page = browser.new_page(viewport={"width": width, "height": 768}, color_scheme=theme)
        note_missing_files(page, faults)
        for path in [site / "index.html", *site.glob("[dn]*/*.html")]:
            page.goto(path.as_uri())
            assert page.evaluate("document.documentElement.scrollWidth") <= width, path.name
            for source, alt in page.evaluate("[...document.images].map(x => [x.src, x.alt])"):
                assert alt and Path(url2pathname(source.removeprefix("file://"))).exists()
            assert page.get_by_text("Show this code").count() == 0, "a fold says what it holds"
            assert page.locator("article details[open]").count() == 0
            assert page.evaluate(RAW_FORMULAS) == [], path.name
            page.wait_for_function(f"({CUT_OFF})().length === 0")
            if path.name.startswith("02"):
                assert page.locator("math").count() > 10
                assert page.locator("details", has_text="def my_procreate").count() > 0
            for figure in page.locator(".bwo-figure").all():  # its text is in the page's colour
                behind = "node => getComputedStyle(node.closest('.output')).backgroundColor"
                assert figure.evaluate(behind) == "rgba(0, 0, 0, 0)"
            if axe and path.name.startswith(FOR_AXE[theme]):
                page.add_script_tag(path=axe)
                faults += [f"{path.name}: {fault}" for fault in page.evaluate(FAULTS)]
    assert not faults, "\n".join(faults)
    if not axe:
        pytest.skip("all but axe-core passed; set BWO_TEACH_AXE to the path of axe.min.js")


@pytest.fixture
def page():
    with chromium() as browser:
        yield browser.new_page(reduced_motion="reduce")  # so that no test waits for a scroll


def test_every_control_changes_its_figure(site, page):
    shown = """figure => { const player = figure.querySelector(".bwo-player")?.player;
        return player ? JSON.stringify(player.film).length : figure.querySelector("img").src }"""
    errors, moved, fixed = [], 0, 0
    page.on("pageerror", lambda error: errors.append(error))
    note_missing_files(page, errors)
    for path in site.glob("notebooks/[0-9A-Z]*.html"):
        page.goto(path.as_uri())
        assert not re.search(r"Run All|Shift\+Enter|Binder", page.inner_text("article")), path.name
        assert "python -m http.server" in page.inner_text(".bwo-work")
        held = page.locator(".bwo-prediction :is(.bwo-figure, .bwo-replies p)")
        assert not any(part.is_visible() for part in held.all())
        predict(page)
        assert all(part.is_visible() for part in page.locator(".bwo-figure").all())
        live = page.locator(""".bwo-figure[data-states*='"live": true']""")
        fixed += live.filter(has_text="(fixed on this page)").count()
        for figure in page.locator(".bwo-figure:has(.bwo-settings :is(input, select))").all():
            figure.scroll_into_view_if_needed()
            if ".js" in figure.get_attribute("data-states"):
                figure.locator(".bwo-player").wait_for()
            before = figure.evaluate(shown)
            for control in figure.locator(".bwo-settings :is(input, select)").all():
                if control.get_attribute("type") == "checkbox":
                    control.click()
                else:
                    value = control.input_value()
                    control.press("End")
                    if control.input_value() == value:
                        control.press("Home")
            handle = figure.element_handle()
            page.wait_for_function(f"([f, was]) => ({shown})(f) !== was", arg=[handle, before])
            moved += 1
    lessons = [path.read_text("utf-8") for path in ROOT.glob("notebooks/*.ipynb")]
    assert not errors and moved + fixed == sum(text.count("@viz.explore") for text in lessons)


def test_a_number_is_checked_in_the_page(site, page):
    page.goto((site / "notebooks" / "05_black_widow.html").as_uri())
    for answer, reply in [
        ("340", "Correct."),
        ("300", "Mutants are"),
        ("320", "too low"),
        ("3,4", "Type one number"),
        ("680/2", "Correct."),
    ]:
        page.get_by_label("Your answer").fill(answer)
        page.get_by_role("button", name="Check").click()
        assert reply in page.inner_text(".bwo-answer p")


def test_a_broken_link_fails_the_build(small_course, build, tmp_path):
    with (small_course / "README.md").open("a", encoding="utf-8") as readme:
        readme.write("\n[A link](docs/gone.md)\n")
    assert build(small_course, tmp_path / "site") != 0 and not (tmp_path / "site").exists()
