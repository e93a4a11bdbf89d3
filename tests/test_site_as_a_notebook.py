"""The page runs a learner's code as a notebook does."""

import json
import subprocess
import sys

from learner import answers_file, editor, load, run, write

from bwo_teach.exercises.authoring import find

SHIFTS = b"day,staff\nMon,3\nTue,5\n"
# Each program has a part for an answer, for an experiment below it, and for one below that.
PROGRAMS = [
    (
        "import csv\nwith open('shifts.csv') as file:\n    for row in csv.DictReader(file):\n"
        "        day, winner = row['day'], row",
        "try:\n    east = int('x')\nexcept ValueError:\n    east = column = 7\nprint(day, winner)",
        "print(east, column, row)",
    ),
    (
        "seen, prices = set(), {}\nfor k in range(3):\n    seen.add(k)\nprices.update(a=1)",
        "deck = np.arange(6)\nnp.random.default_rng(0).shuffle(deck)\nseen.discard(1)",
        "print(seen, prices, deck)",
    ),
    (
        "def fill(box):\n    box += [1]\nfill(alias := (things := []))",
        "fill(alias)\ndel fill\nglobals()['made'] = 4\nexec('more = made + 1')",
        "print(things, more, 'fill' in globals())",
    ),
    (
        "from dataclasses import dataclass\n@dataclass\nclass Shift:\n    hours: int = 8",
        "import pickle\nfrom math import *\nmatch Shift(4):\n    case Shift(hours): pass",
        "print(pickle.loads(pickle.dumps(Shift(hours))), floor(tau), __name__)",
    ),
    (
        "calls = 0\ndef count():\n    global calls\n    calls += 1\n    return later",
        "later = 'set below'\nsquares = (n * n for n in range(9))\nprint(count(), next(squares))",
        "print(count(), calls, next(squares))",
    ),
    (
        "import random",
        "random.seed(1)\nnp.random.seed(2)\nwith open('out.txt', 'w') as f:\n    f.write('kept')",
        "print(random.random(), np.random.rand(), open('out.txt').read())",
    ),
    ("sum = 3", "half = 'before the error'\nprint(sum)\n1 / 0\nhalf = 'after'", "print(half, sum)"),
    (
        "",
        "f = bt.benchmarks.get('sphere', 2)\nbest = bt.minimize(f, method='de', max_iter=5, rng=0)",
        "print(f'{best.fun:.6g}', best.nfev, f'{viz.terrain()([3.3, 17.1]):.9g}')",
    ),
]
IN_IPYTHON = """
import contextlib, io, json, sys
from IPython.core.interactiveshell import InteractiveShell
shell, printed = InteractiveShell.instance(), []
shell.showtraceback = lambda *given, **options: None
for cells in json.load(sys.stdin):
    shell.reset()
    shell.run_cell("import numpy as np, bwo_teach as bt; from bwo_teach import viz")
    for cell in cells:
        with contextlib.redirect_stdout(io.StringIO()) as text:
            shell.run_cell(cell)
        printed.append(text.getvalue())
print(json.dumps(printed))
"""


def test_varied_programs_print_what_they_print_in_ipython(visit, tmp_path, monkeypatch):
    (tmp_path / "shifts.csv").write_bytes(SHIFTS)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    command, given = [sys.executable, "-c", IN_IPYTHON], json.dumps(PROGRAMS)
    printed = json.loads(subprocess.check_output(command, input=given, text=True, cwd=tmp_path))

    page = visit("11")
    page.on("dialog", lambda dialog: dialog.accept())
    editor(page, "11_template").locator("input").set_input_files(tmp_path / "shifts.csv")
    page.get_by_text("Your code can now open").wait_for()
    for number, (answer, first, second) in enumerate(PROGRAMS):
        load(
            page, answers_file(log_scale=answer, **{"11_template": first, "11_investigate": second})
        )
        for place, name in enumerate(["11_template", "11_investigate"], start=1):
            run(page, name)
            shown = editor(page, name).locator(".bwo-output").inner_text()
            assert shown.split() == printed[3 * number + place].split()
        assert shown.strip()


def test_an_experiment_runs_once_and_holds_up_nothing_below_it(visit):
    page = visit("11")
    assert "run that one first" in run(page, "11_investigate", "print(log)")
    run(page, "11_template", "open('log', 'a').write('ran '); log = []")
    for _ in range(2):
        said = run(page, "11_investigate", "log.append(1); print(open('log').read(), log)")
        assert said.split() == ["ran", "[1]"]
    assert len({run(page, "11_investigate", "np.random.rand()") for _ in range(2)}) == 2

    box = write(page, "11_template", "while True: print('again')")
    page.keyboard.press("Shift+Enter")
    box.get_by_text("The rest is not shown").wait_for()
    box.get_by_role("button", name="Stop").click()
    assert run(page, "11_investigate", "6 * 7").strip() == "42"


def test_a_check_sees_no_experiment(visit):
    page = visit("19")
    page.on("dialog", lambda dialog: dialog.accept())
    run(page, "19_investigate", "np.array = np.lexsort = None")
    for damage in ["while True: pass", "def ("]:
        load(page, answers_file(size_front=find("size_front").source, **{"19_investigate": damage}))
        (box := editor(page, "size_front")).get_by_role("button", name="Check").click()
        box.get_by_text("Correct.").wait_for()
