"""Build the site from the stored lessons and guides: ``uv run --group site tools/build_site.py``.

It replaces ``site/``. Any warning, such as a broken internal link, fails the build.
"""

import base64
import html
import io
import re
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from PIL import Image
from refresh import LESSONS, ROOT
from sphinx.cmd.build import main as sphinx

from bwo_teach.exercises.catalog import EXERCISES

CONTENTS = {
    "Lessons": [f"notebooks/{path.stem}" for path in LESSONS],
    "For learners": ["docs/install", "notebooks/glossary", "notebooks/troubleshooting"],
    "Guides": ["docs/teaching", "docs/paper", "docs/own_method", "docs/experiments", "docs/api"],
    "About": ["CONTRIBUTING", "bwo_teach/data/README"],
}
BANNER = """\
:::{note}
This is the reading copy. To move the sliders and check your answers,
[run the course](../docs/install.md).
:::"""


def build(root: Path, site: Path) -> int:
    """Build the site of the checkout at ``root``, and return Sphinx's exit status."""
    with tempfile.TemporaryDirectory() as name:
        source, figures = Path(name, "source"), Path(name, "figures")
        figures.mkdir()
        for pattern in ("*.md", "docs/*.*", "notebooks/*.md", "bwo_teach/data/*.md"):
            for path in root.glob(pattern):
                copy = source / path.relative_to(root)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(path, copy)
        for path in root.glob("notebooks/[0-9][0-9]_*.ipynb"):
            page = reading_copy(nbformat.read(path, as_version=4), figures)
            nbformat.write(page, source / "notebooks" / path.name)
        with open(
            (source / "README.md").rename(source / "index.md"), "a", encoding="utf-8"
        ) as index:
            for caption, pages in CONTENTS.items():
                print(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n", file=index)
                print(*pages, "```", sep="\n", file=index)
        built = Path(name, "built")
        options = ["-qW", "-c", root / "docs" / "theme", "-d", Path(name, "cache"), source, built]
        status = sphinx([str(option) for option in options])
        if status == 0:
            shutil.copytree(figures, built / "figures")
            shutil.rmtree(site, ignore_errors=True)
            shutil.move(built, site)
    return status


def reading_copy(lesson: NotebookNode, figures: Path) -> NotebookNode:
    """Return the lesson with alt text on its figures, and folded solutions after its checks."""
    cells = []
    for cell in lesson.cells:
        cells.append(cell)
        for number, output in enumerate(cell.get("outputs", [])):
            if "image/png" in output.get("data", {}):
                output.data = {"text/html": _figure(output, figures / f"{cell.id}-{number}.png")}
        check = re.search(r'^ex\.check\("(\w+)"', cell.source, re.MULTILINE)
        if check and cell.cell_type == "code":
            cell.outputs = []
            cells.append(nbformat.v4.new_markdown_cell(_folded_help(check[1])))
    cells.insert(1, nbformat.v4.new_markdown_cell(BANNER))
    lesson.cells = cells
    return lesson


def _figure(output: NotebookNode, path: Path) -> str:
    data = base64.b64decode(output.data["image/png"])
    path.write_bytes(data)
    picture, still = Image.open(io.BytesIO(data)), ""
    if getattr(picture, "is_animated", False):
        picture.save(path.with_name(f"still-{path.name}"))
        still = f'<source media="(prefers-reduced-motion)" srcset="../figures/still-{path.name}">'
    alt = html.escape(output.metadata["image/png"]["alt"])
    image = f'<img class="dark-light" src="../figures/{path.name}" alt="{alt}">'
    return f"<picture>{still}{image}</picture>"


def _folded_help(name: str) -> str:
    exercise = EXERCISES[name]

    def plain(text: str) -> str:
        return re.sub(r"([^\w\s]|_)", r"\\\1", text)

    parts = {f"Hint {i}": plain(hint) for i, hint in enumerate(exercise.hints, start=1)}
    code = f"\n\n```python\n{exercise.source}```" if exercise.source else ""
    parts["Solution"] = plain(exercise.why) + code
    folds = (
        f"<details><summary>{title}</summary>\n\n{text}\n\n</details>"
        for title, text in parts.items()
    )
    return "\n\n".join(folds)


if __name__ == "__main__":
    sys.exit(build(ROOT, ROOT / "site"))
