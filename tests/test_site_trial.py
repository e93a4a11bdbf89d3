"""The build's choice of the lesson's own code that the page runs."""

import json

import nbformat

from website.assets import write_course

CELLS = {
    "imports": "import pandas as pd\nfrom bwo_teach import paper, viz\nimport drills",
    "quick": "seen = set()\nseen.add(drills.SEVEN)\nassert False\npd.Series([1])",
    "long": "n = 3\nfound = {}\nfor i in range(10**9):\n    found[i] = abs(i)\ndef twice(x): ...",
    "draws": "ax = viz.panels()\nafter = 1",
    "needs-long": "first = found[0]",
    "answer": 'def mine(): ...\nex.check("sphere", mine)',
    "needs-answer": "result = mine()",
}


def test_a_cell_runs_until_it_draws_fails_or_takes_long(tmp_path):
    (tmp_path / "drills").mkdir()
    (tmp_path / "drills" / "__init__.py").write_bytes(b"SEVEN = 7")
    cells = [nbformat.v4.new_code_cell(source, id=id) for id, source in CELLS.items()]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), lesson := tmp_path / "90_own.ipynb")
    write_course(folder := tmp_path / "page", [lesson])
    plan = json.loads((folder / "in_page" / "plans" / "90_own.json").read_bytes())
    assert {id: (part["code"].split("\n"), part["left_out"]) for id, part in plan.items()} == {
        "imports": (
            ["", "from bwo_teach import viz", "import drills"],
            {"pd": "pandas", "paper": "pandas"},
        ),
        "quick": (["seen = set()", "seen.add(drills.SEVEN)", "", ""], {}),
        "long": (["n = 3", "found = {}", "", "", "def twice(x): ..."], {"found": "", "i": ""}),
        "draws": (["", ""], {"ax": "", "after": ""}),
        "needs-long": ([""], {"first": ""}),
        "needs-answer": ([""], {"result": ""}),
    }
