"""On the site, nothing of the learner's is lost, and Python says truly what went wrong."""

import json
import time

import psutil
import pytest
from learner import (
    answers_file,
    check,
    editor,
    load,
    run,
    saved,
    solutions,
    text_of,
    verdict_of,
    write,
)

OPPOSITE = "def my_opposite(spiders, low, high):\n    return low + high - spiders"


def done(page):
    return page.locator(".current > a .bwo-done").first.text_content().strip()


def press(box, name):
    box.get_by_role("button", name=name, exact=True).click()


def test_undo_changes_only_its_own_editor_and_brings_the_tick_back(visit):
    page = visit("06")
    page.on("dialog", lambda dialog: dialog.accept())
    other = write(page, "start_bug", "x = 1")
    assert check(page, "opposite", OPPOSITE).startswith("Correct.")
    press(other, "Start again")
    page.keyboard.press("Control+z")
    assert text_of(other) == "x = 1"
    for elsewhere in ("article h1", ".bwo-answer input"):
        page.locator(elsewhere).click()
        page.keyboard.press("Control+z")
        assert text_of(box := editor(page, "opposite")) == OPPOSITE and done(page) == "1 of 3 done"
    press(box, "Start again")
    assert done(page) == "" and not box.locator(".bwo-verdict").inner_text()
    press(box, "Undo")
    assert text_of(box) == OPPOSITE and done(page) == "1 of 3 done"
    press(box, "Redo")
    assert "..." in text_of(box)


def test_a_verdict_is_about_the_code_in_view_and_names_the_function_at_fault(visit):
    page, right = visit("05"), solutions()
    calls = (
        "def my_generation(spiders, f, brood, pc, pm, cr, rng):\n"
        "    n, m = len(spiders), op.count_maters(len(spiders), pc)\n"
        "    survivors = my_survivors(my_families(spiders[:m], brood, rng), f, cr)\n"
        "    pool = np.vstack([survivors, my_mutants(spiders[:m], f, round(pm * n), rng)])\n"
        "    return my_next(pool, spiders[m:], f, n)"
    )
    said = check(page, "whole_generation", calls)
    assert "my_families is not written yet" in said and "Not right" not in said
    box = editor(page, "whole_generation")
    right["answers"]["whole_generation"]["text"] = calls
    load(page, right)
    assert box.get_by_text("What follows is about the earlier version").is_visible()
    press(box, "Check")
    assert verdict_of(box).startswith("Correct.") and done(page) == "1 of 7 done"
    load(page, right)
    assert done(page) == "1 of 7 done"

    write(page, "mutants", "def my_mutants(:")
    assert done(page) == "" and "Check it again" in box.locator(".bwo-verdict").inner_text()
    press(box, "Check")
    assert "Correct" not in verdict_of(box)
    assert "my_mutants has a syntax error in line 1" in box.inner_text()

    page.on("dialog", lambda dialog: dialog.accept())
    assert check(page, "mutants", "my_mutants = lambda *given: 3").startswith("Not right yet.")
    load(page, right)
    assert not editor(page, "mutants").locator(".bwo-verdict").inner_text()


def test_no_run_is_harmed_by_an_earlier_one(visit):
    page = visit("06")
    write(page, "opposite", OPPOSITE)
    for damage, words in [
        ("np.random.default_rng = np.allclose = 0; np.seterr(all='raise')", ""),
        ("import sys; sys.stdout.close(); sys.__stdout__.close(); print('open')", "open"),
        ("import os; os.remove('berlin52.csv'); os.chdir('/'); np.fft.fft([1, 2])", "array"),
        ("def f(): f()\n\nf()", "calls itself"),
        ("import sys; sys.setrecursionlimit(10**6); f = lambda x: sum(map(f, [x])); f(0)", "deep"),
        ("import os; os._exit(0)", "has been restarted"),
    ]:
        said = run(page, "06_investigate", damage)
        assert words in said and "connection" not in said
        press(box := editor(page, "opposite"), "Check")
        assert verdict_of(box).startswith("Correct.")
    assert "53" in run(page, "06_investigate", "len(open('berlin52.csv').readlines())")
    assert len({run(page, "06_investigate", "np.random.rand()") for _ in range(2)}) == 2


def test_stop_names_the_endless_loop_of_an_earlier_lesson(visit):
    page = visit("08")
    endless = "def my_swap(spiders, low, high, rng):\n    while True:\n        pass"
    load(page, answers_file(swap=endless, opposite=OPPOSITE))
    figure = page.locator(".bwo-figure", has_text="Run with my code")
    page.evaluate(
        """() => { const post = Worker.prototype.postMessage;
            Worker.prototype.postMessage = function (...given) {
                this.addEventListener("message", ({ data }) => window.looping ||= data.running);
                post.apply(this, given);
            } }"""
    )
    press(figure, "Run with my code")
    page.wait_for_function("window.looping")
    press(figure, "Stop")
    figure.get_by_text("the function my_swap, in your code for lesson 04").wait_for()


def test_a_learner_who_comes_back_finds_the_open_exercise_and_no_output_of_other_code(visit):
    page = visit("05")
    go_on = page.get_by_role("button", name="Go to my first open exercise")
    stored = page.locator(".tag_experiment")
    assert go_on.count() == 0 and stored.is_visible()
    mine = answers_file(**{"05_investigate": "print(1)"})
    mine["answers"]["generation_cost"] = {"text": "340", "correct": True}
    load(page, mine)
    page.reload()
    page.locator(".cm-editor").last.wait_for()
    go_on.click()
    first = page.locator(".bwo-exercise").first
    assert first.locator(":focus").count() == 1 and 0 < first.bounding_box()["y"] < 700
    assert stored.is_hidden()


def test_a_verdict_comes_into_view_on_a_phone(visit):
    page = visit("06")
    page.set_viewport_size({"width": 375, "height": 500})
    check(page, "opposite", OPPOSITE.replace("low + high ", "") + "\n#" * 25)
    top = "document.querySelector('[data-outcome=other]').getBoundingClientRect().top"
    page.wait_for_function(f"{top} > 0 && {top} < 450")


def test_python_starts_whatever_type_the_server_gives_its_files(visit):
    def as_text(route):
        route.fulfill(response=route.fetch(), content_type="text/plain")

    visit.context.route(lambda url: "/python/" in url or "editor.js" in url, as_text)
    assert check(visit("06"), "opposite", OPPOSITE).startswith("Correct.")


def test_a_new_version_of_the_site_is_named_and_does_not_harm_a_page_that_has_loaded(visit):
    loaded, fresh = visit("06"), visit("07")
    assert check(loaded, "opposite", OPPOSITE).startswith("Correct.")
    visit.context.route("**/version.txt", lambda route: route.fulfill(body="another"))
    assert "updated since you opened this page" in check(fresh, "save_father", "x = 1")
    press(editor(loaded, "opposite"), "Restart Python")
    assert check(loaded, "opposite", OPPOSITE).startswith("Correct.")


@pytest.mark.parametrize("status, words", [(None, "Check your connection"), (404, "error 404")])
def test_a_file_that_does_not_come_is_named_and_can_be_tried_again(visit, status, words):
    page = visit("06")
    page.route("**/numpy.zip*", lambda r: r.fulfill(status=status) if status else r.abort())
    said = check(page, "opposite", OPPOSITE)
    assert "numpy.zip" in said and words in said
    page.unroute_all()
    assert check(page, "opposite", OPPOSITE).startswith("Correct.")


THE_COPY = """async () => {
    const done = asked => new Promise(resolve => asked.onsuccess = () => resolve(asked.result));
    const database = await done(indexedDB.open("keyval-store"));
    const store = database.transaction("keyval").objectStore("keyval");
    return (await done(store.get("bwo-teach-answers")))?.text ?? "";
}"""


def test_an_answer_survives_a_browser_that_is_killed_a_moment_later(server, tmp_path):
    address, browser = server

    def open_the_lesson():
        context = browser.browser_type.launch_persistent_context(tmp_path, **browser.options)
        context.pages[0].goto(f"{address}notebooks/05_black_widow.html")
        return context.pages[0]

    page = open_the_lesson()
    page.get_by_label("Your answer").press_sequentially("340")
    deadline = time.monotonic() + 30
    while '"340"' not in page.evaluate(THE_COPY):  # localStorage reaches the disk seconds later
        assert time.monotonic() < deadline, "IndexedDB got no copy"
    ours = [p for p in psutil.Process().children(True) if str(tmp_path) in " ".join(p.cmdline())]
    for process in ours:
        process.kill()
    psutil.wait_procs(ours, timeout=5)
    page = open_the_lesson()
    page.wait_for_function("document.querySelector('.bwo-answer input').value === '340'")
    assert json.loads(saved(page))["answers"]["generation_cost"]["text"] == "340"
    page.context.close()
