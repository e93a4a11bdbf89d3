"""Measure the sliders and the player: ``uv run --group browser tools/benchmark_lessons.py``.

A slider is moved there and back four times, and timed by the best time of its slower direction. To
see whether a change has cost time, name a commit: its lessons and package then take turns with
today's.
"""

import json
import shutil
import statistics
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from releases import ROOT, unpack

TIME_EACH_SLIDER = """
import gc, json, time
import ipywidgets as w

ended, seconds = time.time(), []
for explorer in [thing for thing in gc.get_objects() if type(thing).__name__ == "Explorer"]:
    control, turns = next(iter(explorer.controls.values())), []
    if isinstance(control, w.Dropdown):
        control.index, first = 1, control.index
        other, control.index = control.value, first
    elif isinstance(control, w.Checkbox):
        other = not control.value
    else:
        other = control.value + control.step
    for value in (other, control.value) * 4:
        began = time.perf_counter()
        control.value = value
        turns.append(time.perf_counter() - began)
    seconds.append(max(min(turns[0::2]), min(turns[1::2])))
print(json.dumps([ended, seconds]))
"""
BUSY_KERNEL = """
import time
import bwo_teach as bt
from bwo_teach import viz

f = bt.benchmarks.get("ackley", dim=2)

@viz.explore("A search", seed=viz.slider("Seed", 0, 9, 0))
def search(seed):
    return viz.film(f, bt.minimize(f, max_iter=30, rng=seed, record=True), zoom=True)
"""
COUNT_FRAMES = """async node => {
    const player = node.player, draw = player.draw;
    let frames = 0;
    player.draw = now => (frames++, draw.call(player, now));
    await new Promise(resolve => setTimeout(resolve, 8000));
    return frames / 8;
}"""


def times_of(lesson: Path, package: Path) -> tuple[float, list[float]]:
    """Return the seconds that a lesson takes to run, and that each of its sliders takes."""
    began = time.time()
    notebook = nbformat.read(lesson, as_version=4)
    notebook.cells.insert(
        0, nbformat.v4.new_code_cell(f"import sys; sys.path.insert(0, {str(package)!r})")
    )
    notebook.cells.append(nbformat.v4.new_code_cell(TIME_EACH_SLIDER))
    with tempfile.TemporaryDirectory() as folder:  # a lesson may write files
        shutil.copytree(lesson.parent, folder, dirs_exist_ok=True)
        NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
    ended, redraws = json.loads(notebook.cells[-1].outputs[-1].text)
    return ended - began, redraws


def sliders() -> None:
    sides = {"today": ROOT} | {commit: unpack(commit) for commit in sys.argv[1:]}
    times: dict[str, list[float]] = {name: [] for name in sides}
    for today in sorted(ROOT.glob("notebooks/*.ipynb")):
        for name, folder in sides.items():
            if (lesson := folder / "notebooks" / today.name).exists():
                run_all, redraws = times_of(lesson, folder)
                times[name] += redraws
                each = [round(1000 * seconds) for seconds in redraws]
                print(f"{today.stem}, {name}: runs in {run_all:.0f} s, sliders {each} ms")
    for name, seconds in times.items():
        middle, most = 1000 * statistics.median(seconds), 1000 * max(seconds)
        print(f"{name}: of {len(seconds)} sliders, median {middle:.0f} ms, slowest {most:.0f} ms")


def player() -> None:
    sys.path.append(str(ROOT / "tests"))
    from browser import chromium, jupyterlab, lesson_page

    cells = [BUSY_KERNEL, "end = time.time() + 30\nwhile time.time() < end: pass"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    with (
        tempfile.TemporaryDirectory() as name,
        chromium() as browser,
        jupyterlab(Path(name)) as lab,
    ):
        nbformat.write(notebook, Path(name, "course", "busy.ipynb"))
        with lesson_page(browser, lab, "busy.ipynb", wait=False) as page:
            live = page.locator("[data-bwo-screen] .bwo-player")
            live.get_by_role("button", name="Play").click()
            rate = live.evaluate(COUNT_FRAMES)
            status = page.evaluate(
                "jupyterapp.shell.currentWidget.sessionContext.session.kernel.status"
            )
    print(f"100 spiders with the zoom on: {rate:.0f} frames a second, with the kernel {status}")


if __name__ == "__main__":
    player()
    sliders()
