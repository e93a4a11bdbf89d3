"""The lesson of docs/own_exercises.md, added to a copy of the course as that guide says."""

import re
import shutil

import nbformat
from refresh import ROOT

GUIDE = (ROOT / "docs" / "own_exercises.md").read_text("utf-8")
CHECKS, *CELLS = re.findall(r"```python\n(.*?)\n```", GUIDE, re.DOTALL)


def add_the_lesson(root):
    for folder in ("docs", "notebooks", "bwo_teach/data"):
        shutil.copytree(ROOT / folder, root / folder)
    for name in ("README.md", "CONTRIBUTING.md"):
        shutil.copy(ROOT / name, root)
    title = nbformat.v4.new_markdown_cell("# 90 · The median\n\n**Time:** 20 minutes.")
    lesson = nbformat.v4.new_notebook(cells=[title, *map(nbformat.v4.new_code_cell, CELLS)])
    nbformat.write(lesson, root / "notebooks" / "90_median.ipynb")
    (root / "notebooks" / "90_median.py").write_text(CHECKS, encoding="utf-8")
    with (root / "notebooks" / "contents.toml").open("a", encoding="utf-8") as contents:
        contents.write('[[part]]\ntitle = "Ours"\nquestion = "Why?"\nlessons = ["90_median"]\n')
    return root
