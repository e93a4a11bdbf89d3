"""The steps of the site's build.

The states of each lesson's figures are kept in ``build/states`` until the lesson or the package
changes.
"""

import hashlib
import re
import shutil
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbformat
from refresh import ROOT, execute
from sphinx.cmd.build import main as sphinx

from bwo_teach import exercises as ex
from contents import parts_of

from .assets import add_assets, loaded_by
from .figure_cells import moving_figures, needed_by
from .pages import exercises_of, reading_copy, without_outputs
from .search import mend_search
from .slides import write_slides

STATES = Path(__file__).with_name("states.py")
TEMPLATES = sorted(ROOT.glob("notebooks/templates/*.py"))
GUIDES = {
    "For learners": [
        "docs/install",
        "notebooks/glossary",
        "notebooks/troubleshooting",
        "notebooks/templates/README",
        "notebooks/real_libraries",
    ],
    "Guides": [
        "docs/teaching",
        "docs/grading",
        "docs/own_exercises",
        "docs/site",
        "docs/paper",
        "docs/own_method",
        "docs/pictures",
        "docs/experiments",
        "docs/results_file",
        "docs/speed",
        "docs/api",
    ],
    "About": ["CHANGELOG", "CONTRIBUTING", "bwo_teach/data/README"],
}
WELCOME = (
    "**[Begin with lesson 00](notebooks/00_start_here.ipynb), here on this site.** You write "
    "the code in the page, with nothing installed."
)


def states_of(lesson: Path) -> Path:
    """Return a folder with the lesson as it ran, and a file for each state of its figures."""
    inputs = [STATES, *sorted(ROOT.glob("bwo_teach/**/*.py")), *TEMPLATES]
    cells = nbformat.read(lesson, as_version=4).cells
    code = "\0".join(cell.source for cell in cells if cell.cell_type == "code")
    digest = hashlib.sha256(b"".join([code.encode(), *map(Path.read_bytes, inputs)]))
    home = ROOT / "build" / "states" / lesson.stem
    folder = home / digest.hexdigest()[:12]
    if not (folder / "lesson.ipynb").exists():
        shutil.rmtree(home, ignore_errors=True)
        (folder / "figures").mkdir(parents=True)
        notebook, chosen = nbformat.read(lesson, as_version=4), []
        for place in needed_by(notebook, moving := moving_figures(notebook)):
            if place in moving:
                uses = "".join(cells[i].source for i in needed_by(notebook, [place]))
                given = str(folder / "figures"), "yours_or_ours" in uses or "my_mbwo" in uses
                record = f"import runpy; runpy.run_path({str(STATES)!r})['record_into']{given!r}"
                chosen.append(nbformat.v4.new_code_cell(record))
            chosen.append(notebook.cells[place])
        ran = execute(lesson, chosen)
        nbformat.write(ran, folder / "lesson.ipynb")
    return folder


def build(root: Path, site: Path) -> int:
    """Build the site of the checkout at ``root``, and return Sphinx's exit status."""
    parts = {part["title"]: [f"notebooks/{x}" for x in part["lessons"]] for part in parts_of(root)}
    lessons = sorted(root / f"{page}.ipynb" for pages in parts.values() for page in pages)
    for file in loaded_by(lessons).values():
        ex.load(file)
    with ProcessPoolExecutor(2) as pool:
        states = list(pool.map(states_of, lessons))
    with tempfile.TemporaryDirectory() as name:
        source, figures = Path(name, "source"), Path(name, "figures")
        for page in (page for pages in GUIDES.values() for page in pages):
            for path in [*root.glob(f"{page}.md"), *root.glob(f"{page}.rst")]:
                (source / page).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(path, source / path.relative_to(root))
        for folder in (source / "docs", source / "notebooks"):
            folder.mkdir(parents=True, exist_ok=True)
        shutil.copy(root / "docs" / "search.gif", source / "docs")
        if (about := source / "notebooks" / "templates" / "README.md").exists():
            _add_templates(about)
        for path, folder in zip(lessons, states, strict=True):
            shutil.copytree(folder / "figures", figures, dirs_exist_ok=True)
            lesson, ran = (nbformat.read(p, as_version=4) for p in (path, folder / "lesson.ipynb"))
            terms = terms_of(root, path.stem.partition("_")[0])
            copy = reading_copy(lesson, path.stem, ran, figures, terms)
            copy.metadata.setdefault("language_info", {"name": "python"})  # if it was never run
            nbformat.write(copy, source / "notebooks" / path.name)
        with open(source / "index.md", "w", encoding="utf-8") as index:
            index.write(front_page((root / "README.md").read_text("utf-8"), lessons))
            for caption, pages in (parts | GUIDES).items():
                print(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n", file=index)
                print(*pages, "```", sep="\n", file=index)
        built = Path(name, "built")
        options = ["-qW", "-c", Path(__file__).parent, "-d", Path(name, "cache"), source, built]
        status = sphinx([str(option) for option in options])
        if status == 0:
            shutil.copytree(figures, built / "figures")
            _finish(built, lessons)
            shutil.rmtree(site, ignore_errors=True)
            shutil.move(built, site)
    return status


def _add_templates(about: Path) -> None:
    """Offer each template for download, and show its code at the end of the templates' page."""
    with open(about, "a", encoding="utf-8") as page:
        print("\n## The code", file=page)
        for file in TEMPLATES:
            shutil.copy(file, about.parent)
            print(f"\n### {file.name}\n\n```{{literalinclude}} {file.name}\n```", file=page)


def front_page(readme: str, lessons: list[Path]) -> str:
    """Put the way into lesson 00 below the title, and leave out the README's links to this site."""
    if any(path.stem == "00_start_here" for path in lessons):
        readme = readme.replace("\n", f"\n\n{WELCOME}\n", 1)
    instead = "To work in JupyterLab in place of this site, install the course."
    return re.sub(r"<!-- links -->.*<!-- /links -->", instead, readme, flags=re.DOTALL)


def terms_of(root: Path, number: str) -> list[str]:
    """Return the glossary's terms that this lesson is the first to explain."""
    glossary = (root / "notebooks" / "glossary.md").read_text("utf-8")
    rows = re.findall(rf"^\| (.*?) \|.*\| {number}[ ,][\w ,]*\|$", glossary, re.MULTILINE)
    return [term for row in rows for term in re.split("[,;] ", row)]


def _finish(built: Path, paths: list[Path]) -> None:
    """Add the scripts, the notebooks and the slides, and mend some things of the theme's."""
    lessons = {path.stem: nbformat.read(path, as_version=4) for path in paths}
    exercises = {stem: exercises_of(lesson, stem) for stem, lesson in lessons.items()}
    notebooks = {stem: without_outputs(lesson) for stem, lesson in lessons.items()}
    with ProcessPoolExecutor(1) as pool:
        pages = [built / "notebooks" / f"{stem}.html" for stem in lessons]
        slides = pool.map(write_slides, pages, [built / "slides"] * len(pages))
        version = add_assets(built, notebooks, exercises, paths)
        list(slides)  # which raises any error
    mend_search(built / "_static" / "searchtools.js")

    # The theme has its icons as fonts too, which are far smaller than this script.
    for unused in [*built.glob("_static/**/*.map"), *built.glob("_static/scripts/fontawesome.js*")]:
        unused.unlink(missing_ok=True)
    shutil.rmtree(built / "_static" / "locales")
    for page in built.glob("**/*.html"):
        text = page.read_text("utf-8")
        text = re.sub(r"<script [^>]*fontawesome\.js[^>]*></script>", "", text)
        text = re.sub(r'(_static/(site|slides)\.(js|css))[^"]*"', rf'\1?v={version}"', text)
        # MyST-NB names a fold differently from the words on it, so voice control cannot open it.
        page.write_text(text.replace(' aria-label="Toggle hidden content"', ""), encoding="utf-8")
