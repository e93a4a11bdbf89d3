"""What a learner does on the site."""

import json
from pathlib import Path

from refresh import LESSONS

from bwo_teach.exercises.authoring import every_exercise


def stem_of(number):
    return next(path.stem for path in LESSONS if path.stem.startswith(number))


def editor(page, name):
    return page.locator(f":is(.bwo-exercise, .bwo-experiment)[data-name='{name}']")


def text_of(box):
    return "\n".join(box.locator(".cm-line").all_text_contents())


def write(page, name, code, key_by_key=False):
    """Put code over the editor's text, or type it, over the indentation that the editor offers."""
    box = editor(page, name)
    box.get_by_role("textbox").click()
    page.keyboard.press("Control+a")
    if not key_by_key:
        page.keyboard.insert_text(code)
        return box
    for number, line in enumerate(code.split("\n")):
        if number > 0:
            page.keyboard.press("Enter")
            page.keyboard.press("Shift+Home")
        page.keyboard.type(line)
    return box


def verdict_of(box):
    box.locator(".bwo-verdict:is([data-outcome=correct], [data-outcome=other])").wait_for()
    return box.locator(".bwo-verdict").inner_text()


def check(page, name, code):
    box = write(page, name, code)
    page.keyboard.press("Shift+Enter")
    box.get_by_role("button", name="Restart Python").wait_for()
    return verdict_of(box)


def run(page, name, code=None):
    """Run an experiment, and return all that it shows."""
    box = editor(page, name) if code is None else write(page, name, code)
    box.get_by_role("button", name="Run", exact=True).click()
    box.get_by_role("button", name="Restart Python").wait_for()
    return box.locator(".bwo-verdict").inner_text() + box.locator(".bwo-output").inner_text()


def load(page, answers):
    text = answers if isinstance(answers, bytes) else json.dumps(answers).encode()
    said = page.locator(".bwo-work [role=status]")
    said.evaluate("node => node.textContent = ''")
    file = {"name": "mine.json", "mimeType": "application/json", "buffer": text}
    page.locator(".bwo-work input").set_input_files(file)
    said.wait_for()
    return said.inner_text()


def saved(page, button="Save my answers"):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return Path(download.value.path()).read_text("utf-8")


def solutions():
    each = {
        n: {"text": e.source or str(e.number), "correct": False}
        for n, e in every_exercise().items()
    }
    return {"course": "bwo-teach", "format": 1, "answers": each}


def answers_file(**texts):
    each = {name: {"text": text, "correct": False} for name, text in texts.items()}
    return {"course": "bwo-teach", "format": 1, "answers": each}
