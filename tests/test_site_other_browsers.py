"""A check, a film and a stored answer, in Firefox and in WebKit. Selenium drives them."""

import os
import shutil
import subprocess
from contextlib import contextmanager
from importlib import import_module

import pytest
from browser import served
from learner import stem_of

from bwo_teach.exercises.authoring import find

# With this set, a missing browser is a failure, and not a skip.
MUST_RUN = bool(os.environ.get("BWO_TEACH_OTHER_BROWSERS"))
webdriver = (
    import_module("selenium.webdriver") if MUST_RUN else pytest.importorskip("selenium.webdriver")
)


def program(*names):
    path = next(filter(None, map(shutil.which, names)), None)
    return path or (pytest.fail if MUST_RUN else pytest.skip)(f"{names[0]} is not on the PATH")


@contextmanager
def firefox(env):
    options = webdriver.FirefoxOptions()
    options.binary_location = program("firefox-esr", "firefox")
    options.add_argument("--headless")
    service = webdriver.FirefoxService(program("geckodriver"), env=env)
    with webdriver.Firefox(options, service) as driver:
        yield driver


@contextmanager
def webkit(env):
    path, screen = program("WebKitWebDriver"), [program("Xvfb"), "-displayfd", "1"]
    with subprocess.Popen(screen, stdout=subprocess.PIPE, text=True) as xvfb:
        try:
            display = {"DISPLAY": f":{xvfb.stdout.readline().strip()}"}
            service = webdriver.WebKitGTKService(path, env=env | display)
            with webdriver.WebKitGTK(webdriver.WebKitGTKOptions(), service) as driver:
                yield driver
        finally:
            xvfb.terminate()


@pytest.mark.parametrize("browser", [firefox, webkit])
def test_a_check_a_film_and_a_stored_answer(site, browser, tmp_path):
    from selenium.webdriver.support.wait import WebDriverWait

    def shown(selector, words=""):
        def found(_):
            script = "return [...document.querySelectorAll(arguments[0])]"
            script += ".find(node => node.textContent.includes(arguments[1]))"
            return driver.execute_script(script, selector, words)

        node = WebDriverWait(driver, 90, 0.1).until(found, f"no {selector} says {words!r}")
        driver.execute_script(
            "arguments[0].scrollIntoView({block: 'center', behavior: 'instant'})", node
        )
        return node

    keys, box = webdriver.Keys, "[data-name=procreate]"
    # An editor indents each new line, so the solution is typed as one.
    answer = f"exec({find('procreate').source!r})"
    with served(site) as address, browser(os.environ | {"HOME": str(tmp_path)}) as driver:
        driver.get(f"{address}notebooks/{stem_of('02')}.html")
        editor = shown(f"{box} .cm-content")
        editor.click()
        editor.send_keys(keys.CONTROL, "a")
        editor.send_keys(answer)
        shown(f"{box} button", "Check").click()
        assert shown(f"{box} .bwo-verdict", ".").text.startswith("Correct.")

        driver.execute_script(
            "document.querySelectorAll('.bwo-choices > :first-child').forEach(x => x.open = true)"
        )
        shown("button", "Run with my code").click()
        shown(".bwo-title", "(your code)")
        film = ".bwo-figure:has(.bwo-bar)"
        before = shown(f"{film} .bwo-caption").text
        shown(f"{film} [aria-label='Next frame']").click()
        assert shown(f"{film} .bwo-caption").text != before

        driver.refresh()
        shown(f"{box} .bwo-verdict", "This answer has passed its check.")
        shown(f"{box} .cm-content", "my_procreate")
