"""Seed the property tests, and build the site for the tests that need it."""

import os
from pathlib import Path

import pytest
from browser import chromium, served
from filelock import FileLock
from hypothesis import settings
from learner import stem_of

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def build():
    pytest.importorskip("myst_nb", reason="site tests need: uv run --all-groups pytest")
    from website.build import build

    return build


@pytest.fixture(scope="session")
def site(build, tmp_path_factory):
    """The site that BWO_TEACH_SITE names, which must be up to date, or else a new one."""
    if folder := os.environ.get("BWO_TEACH_SITE"):
        return Path(folder).resolve()
    shared = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:  # one worker builds the site for all of them
        shared = shared.parent
    with FileLock(shared / "site.lock"):
        if not (shared / "site").exists():
            assert build(Path(__file__).parents[1], shared / "site") == 0
    return shared / "site"


@pytest.fixture
def small_course(build, tmp_path, monkeypatch):
    """A clone whose only lesson is the one in the guide to one's own exercises."""
    from own_lesson import add_the_lesson

    from bwo_teach.exercises import authoring as catalog

    catalog.every_exercise()
    monkeypatch.setattr(catalog, "_by_file", dict(catalog._by_file))
    monkeypatch.setattr("website.build.GUIDES", {})
    root = add_the_lesson(tmp_path / "clone")
    for lesson in root.glob("notebooks/*.ipynb"):
        if lesson.stem != "90_median":
            lesson.unlink()
    contents = (root / "notebooks" / "contents.toml").read_text("utf-8")
    (root / "notebooks" / "contents.toml").write_bytes(contents[contents.rindex("[[") :].encode())
    (root / "README.md").write_bytes(b"# Our course\n")
    (root / "NOTES.md").write_bytes(b"# A stray file, which is not on the site\n")
    return root


@pytest.fixture(scope="module")
def server(site):
    with served(site) as address, chromium() as browser:
        yield address, browser


@pytest.fixture
def visit(server):
    """Open a lesson by its number, in one browser profile. No other host may be asked."""
    address, browser = server
    window = {"viewport": {"width": 1366, "height": 768}, "reduced_motion": "reduce"}
    context, faults = browser.new_context(**window), []
    context.on("request", lambda r: r.url.startswith((address, "blob:")) or faults.append(r.url))
    context.set_default_timeout(90_000)

    def visit(number, folder="notebooks"):
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.goto(f"{address}{folder}/{stem_of(number)}.html")
        return page

    visit.context = context
    yield visit
    context.close()
    assert faults == []
