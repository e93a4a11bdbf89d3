"""Time Python in the page: ``uv run --group browser tools/benchmark_site.py [OTHER_SITE ...]``.

It serves ``site/``, which must have been built, and any other built sites. They take turns.
Each lesson is opened in a new browser profile, and its first solution is checked twice.
"""

import statistics
import sys
import time
from collections import defaultdict
from contextlib import ExitStack
from typing import Any

from refresh import ROOT

from bwo_teach.exercises.authoring import find

LESSONS = ["01_initialization", "03_cannibalism", "05_black_widow", "13_genetic_algorithm"]


def times_on(page: Any) -> dict[str, float]:
    exercise = page.locator(".bwo-exercise").first
    exercise.get_by_role("textbox").click()
    began = time.perf_counter()
    page.keyboard.press("Control+a")
    page.keyboard.insert_text(find(exercise.get_attribute("data-name")).source)
    exercise.locator(".bwo-bar span:empty").wait_for(state="attached")
    ready, verdicts = time.perf_counter(), []
    for _ in range(2):
        page.keyboard.press("Shift+Enter")
        passed = "node => node.querySelector('[data-outcome=correct]')"
        page.wait_for_function(passed, arg=exercise.element_handle())
        verdicts.append(time.perf_counter())
    return {
        "Python is ready after": ready - began,
        "the first verdict comes after": verdicts[0] - began,
        "another check takes": verdicts[1] - verdicts[0],
    }


if __name__ == "__main__":
    sys.path.append(str(ROOT / "tests"))
    from browser import chromium, served

    seconds = defaultdict(list)
    with ExitStack() as stack:
        sites = {site: stack.enter_context(served(site)) for site in [ROOT / "site", *sys.argv[1:]]}
        browser = stack.enter_context(chromium())
        for lesson in LESSONS * 2:
            for site, address in sites.items():
                page = browser.new_page()  # with nothing in its cache
                page.goto(f"{address}notebooks/{lesson}.html")
                for what, taken in times_on(page).items():
                    seconds[site, what].append(taken)
                page.close()
    for (site, what), each in seconds.items():
        print(f"{site}: {what} {statistics.median(each):.2f} s (the median of {len(each)})")
