"""Try each way to install the course, from nothing: ``uv run tools/ways_in.py [WAY ...]``.

Each starts from a fresh clone of the last commit, in a temporary folder. This script needs Linux,
git, uv and micromamba, and takes some minutes for each way.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.request import urlopen

ROOT = Path(__file__).resolve().parents[1]
NEWEST_PYTHON = "3.15"
CLEAN = {name: value for name, value in os.environ.items() if name != "VIRTUAL_ENV"}
ASCII = "env LC_ALL=C PYTHONUTF8=0 PYTHONCOERCECLOCALE=0"
CONDA = "micromamba run -p ../env"


def sh(command: str, folder: Path) -> None:
    print(f"$ {command}", flush=True)
    subprocess.run(command, shell=True, check=True, cwd=folder, env=CLEAN)


def opens_lesson_00(command: str, folder: Path) -> None:
    """Run a command that starts JupyterLab, and see which page it gives the browser."""
    print(f"$ {command}", flush=True)
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        settings = {"ServerApp": {"allow_root": True, "ip": "127.0.0.1"}}
        (home / "jupyter_server_config.json").write_text(json.dumps(settings), encoding="utf-8")
        env = CLEAN | {"JUPYTER_CONFIG_DIR": name, "JUPYTER_RUNTIME_DIR": name}
        opener = home / "browser"
        opener.write_text(f'#!/bin/sh\ncat "${{1#file://}}" > {name}/page\n', encoding="utf-8")
        opener.chmod(0o755)
        env["BROWSER"] = str(opener)
        server = subprocess.Popen(shlex.split(command), cwd=folder, env=env)
        try:
            page = home / "page"
            while not (page.exists() and page.stat().st_size):
                assert server.poll() is None, "JupyterLab did not start"
                time.sleep(0.5)
            url = page.read_text("utf-8").split("url=")[1].split('"')[0]
            assert "/00_start_here.ipynb" in url, url
            assert urlopen(url, timeout=60).status == 200
        finally:
            server.terminate()
            server.wait()


def uv(clone: Path) -> None:
    opens_lesson_00("uv run jupyter lab notebooks/00_start_here.ipynb", clone)
    sh("uv run pytest -q", clone)


def conda(clone: Path) -> None:
    sh("micromamba create -qy -p ../env -f environment.yml", clone)
    sh(f"{CONDA} python -m pip install -q --no-deps -e .", clone)
    sh(f"{CONDA} python -m pytest -q", clone)


def binder(clone: Path) -> None:
    """Check the recipe, and replay its steps on Binder's Python and Jupyter. No image is built."""
    sh("uv venv -q ../r2d && uv pip install -q -p ../r2d jupyter-repo2docker", clone)
    sh("../r2d/bin/repo2docker --no-build --user-id 1000 --user-name learner . > ../recipe", clone)
    recipe = (clone.parent / "recipe").read_text("utf-8")
    assert "binder/environment.yml" in recipe and "binder/postBuild" in recipe
    minor = re.findall(r"environment-2epy-2d3-2e(\d+)", recipe)[0]  # the base that it chose
    lock = next(clone.parent.glob(f"r2d/**/environment.py-3.{minor}-linux-64.lock"))
    core = r"/(i?python|jupyterlab(?:_widgets)?|jupyter_server|ipykernel|ipywidgets|notebook)"
    pins = map("=".join, re.findall(core + r"-(\d[^-]*)", lock.read_text("utf-8")))
    sh(f"micromamba create -qy -p ../env -c conda-forge {' '.join(pins)}", clone)
    sh("micromamba env update -qy -p ../env --file binder/environment.yml", clone)
    sh(f"{CONDA} jupyter --version", clone)
    sh(f"{CONDA} binder/postBuild", clone)
    sh(f"{CONDA} python -m pip install -q playwright", clone)
    sh(f"{CONDA} python -m pytest -qs notebooks tests/test_browser.py", clone)
    for lesson in sorted(clone.glob("notebooks/*.ipynb")):
        kernel = subprocess.Popen(
            [*CONDA.split(), "jupyter", "execute", lesson], cwd=clone, env=CLEAN
        )
        _, status, usage = os.wait4(kernel.pid, 0)
        print(f"{lesson.stem} peaks at {usage.ru_maxrss / 1024:.0f} MiB", flush=True)
        assert status == 0 and usage.ru_maxrss * 1024 < 1e9


def wheel(clone: Path) -> None:
    sh("uv build -q --out-dir ../dist", clone)
    _pip(clone, str(next(clone.parent.glob("dist/*.whl"))))


def git(clone: Path) -> None:
    _pip(clone, f"git+{clone.as_uri()}")


def _pip(clone: Path, source: str) -> None:
    outside = clone.parent
    sh(f"uv venv -q --seed env && env/bin/pip install -q {source} && rm -rf {clone.name}", outside)
    sh("env/bin/bwo-teach --version && env/bin/bwo-teach --help", outside)
    opens_lesson_00("env/bin/bwo-teach start", outside)
    sh("env/bin/bwo-teach table3 --only F19 --runs 2", outside)
    sh(
        "env/bin/pip install -q nbval pytest-xdist nbgrader && env/bin/bwo-teach assignments",
        outside,
    )
    lessons = "-n auto --dist loadfile --nbval-lax --nbval-current-env bwo-course"
    sh(f"OPENBLAS_NUM_THREADS=1 env/bin/pytest -q {lessons}", outside)


def wheels(clone: Path) -> None:
    """The locked versions install with no compiler on each common system. Nothing is run."""
    systems = ["x86_64-apple-darwin", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"]
    systems += ["aarch64-pc-windows-msvc", "x86_64-manylinux_2_28", "aarch64-manylinux_2_28"]
    sh("micromamba create -qy -p ../env -c conda-forge python=3.13", clone)
    check = "uv sync -q --locked --dry-run --no-build --no-install-project -p ../env/bin/python"
    for system in systems:
        sh(f"{check} --python-platform {system}", clone)


def oldest(clone: Path) -> None:
    """The lowest versions that pyproject.toml allows, in a locale that is not UTF-8."""
    sh("uv sync -q --python 3.11 --resolution lowest-direct", clone)
    sh(f"{ASCII} .venv/bin/python -m pytest -q", clone)


def newest(clone: Path) -> None:
    sh(f"micromamba create -qy -p ../env -c conda-forge python={NEWEST_PYTHON}", clone)
    sh("uv sync -q --python ../env/bin/python --upgrade", clone)
    sh(".venv/bin/python -V && .venv/bin/python -m pytest -q", clone)


if __name__ == "__main__":
    ways = {way.__name__: way for way in (uv, conda, binder, wheel, git, wheels, oldest, newest)}
    if not set(sys.argv[1:]) <= set(ways):
        sys.exit(f"Choose from: {', '.join(ways)}.")
    own = str(Path(sys.executable).parent)  # this checkout's environment must not help
    CLEAN["PATH"] = os.pathsep.join(p for p in CLEAN["PATH"].split(os.pathsep) if p != own)
    for way in sys.argv[1:] or ways:
        with tempfile.TemporaryDirectory() as place:
            sh(f"git clone -q {shlex.quote(str(ROOT))} clone", Path(place))
            ways[way](Path(place, "clone"))
        print(f"== {way}: works", flush=True)
