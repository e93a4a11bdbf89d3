"""The site's scripts, and the Python that runs in its pages.

Everything from outside is pinned by its hash: npm's packages in package-lock.json, and
NumPy here. It is fetched once, into ``build/``.
"""

import hashlib
import json
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any
from urllib.request import urlopen

import nbformat
from filelock import FileLock
from refresh import ROOT

from bwo_teach.viz.figures import PREDICTIONS
from bwo_teach.viz.player import style

THEME, TOOLS = Path(__file__).parent, ROOT / "build" / "site-tools"
MODULES = TOOLS / "node_modules"
NUMPY = (
    "https://files.pythonhosted.org/packages/03/bb/"
    "0b255999cbec85fd50dbfcbc231f2a4c2ad074e5684621e172ecb3740c42/"
    "numpy-2.6.0-cp314-cp314-pyemscripten_2026_0_wasm32.whl"
)
NUMPY_SHA256 = "25d2d483a1f15de63ea4a840f2ba0995bcf6e752a51394d67d3460632022a7fc"
PYODIDE = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json"]
PYODIDE.append("python_stdlib.zip")
UNUSED_IN_NUMPY = r"/(tests|f2py|_examples|_pyinstaller|include)/|/RECORD|_tests\.|\.(pyi|h|a|pxd)$"
MOST_DATA_BYTES = 100_000  # a larger data file stays out of the page's Python


def loaded_by(lessons: list[Path]) -> dict[str, Path]:
    """Return the files of exercises that these lessons give to ``ex.load``, by the name given."""
    files: dict[str, Path] = {}
    for path in lessons:
        for cell in nbformat.read(path, as_version=4).cells:
            if cell.cell_type == "code":
                names = re.findall(r"""^ex\.load\(["'](.+)["']\)""", cell.source, re.MULTILINE)
                files |= {name: path.parent / name for name in names}
    return files


def data_files(folder: Path) -> dict[str, Path]:
    """Return the small tables and problems that lie beside the lessons, by name."""
    files = (file for kind in ("csv", "tsp", "txt") for file in sorted(folder.glob(f"*.{kind}")))
    return {file.name: file for file in files if file.stat().st_size <= MOST_DATA_BYTES}


def add_assets(
    site: Path, notebooks: dict[str, Any], exercises: dict[str, Any], lessons: list[Path]
) -> str:
    """Write the scripts and styles to a built site, and Python to its folder ``python``.

    Return the site's version, which changes with anything that a page fetches after it has opened.
    """
    wheel, static, python = _fetch(), site / "_static", site / "python"
    python.mkdir()
    for name in PYODIDE:
        shutil.copy(MODULES / "pyodide" / name, python)
    _pack_numpy(python / "numpy.zip", wheel)
    _pack_course(python / "course.zip", lessons)
    precompile = [THEME / "precompile.mjs", MODULES / "pyodide", python]
    subprocess.run(["node", *map(str, precompile)], check=True)
    _write_licences(site / "licences.txt", wheel)
    _bundle("worker", python, "esm")
    _bundle("editor", static, "esm")
    _bundle("slides", static, "iife")
    (static / "lessons.json").write_text(json.dumps(notebooks), encoding="utf-8")

    fetched = sorted(python.iterdir())
    sizes = {f"{file.name}?v={_digest([file])}": file.stat().st_size for file in fetched}
    scripts = [*sorted(THEME.glob("*/*.js")), *sorted(ROOT.glob("bwo_teach/viz/browser/*"))]
    version = _digest([*fetched, *scripts, static / "lessons.json"])
    (static / "version.txt").write_text(version, encoding="ascii")
    # This one is no module, because a page on a disk cannot load a module.
    _bundle("site", static, "iife", EXERCISES=exercises, SIZES=sizes, VERSION=version)
    for name, first in [
        ("site.css", style() + PREDICTIONS),
        ("slides.css", (MODULES / "reveal.js" / "dist" / "reveal.css").read_text("utf-8")),
    ]:
        (static / name).write_text(first + (THEME / name).read_text("utf-8"), encoding="utf-8")
    return version


def _digest(files: list[Path]) -> str:
    return hashlib.sha256(b"".join(map(Path.read_bytes, files))).hexdigest()[:12]


def _fetch() -> Path:
    """Install npm's packages, and return NumPy's wheel."""
    npm = shutil.which("npm")
    if npm is None:
        raise SystemExit("Building the site needs npm. Install Node.js, and run this again.")
    TOOLS.mkdir(parents=True, exist_ok=True)
    with FileLock(TOOLS / ".lock"):
        lock, done = (THEME / "package-lock.json").read_bytes(), TOOLS / "installed"
        if not done.exists() or done.read_bytes() != lock:
            for file in THEME.glob("package*.json"):
                shutil.copy(file, TOOLS)
            subprocess.run([npm, "ci", "--silent"], cwd=TOOLS, check=True)
            done.write_bytes(lock)
        wheel = TOOLS / NUMPY.rpartition("/")[2]
        if not wheel.exists():
            with urlopen(NUMPY, timeout=120) as reply:
                wheel.write_bytes(reply.read())
        if hashlib.sha256(wheel.read_bytes()).hexdigest() != NUMPY_SHA256:
            wheel.unlink()
            raise SystemExit("NumPy's wheel does not have its pinned hash. Run this again.")
    return wheel


def _pack_numpy(path: Path, wheel: Path) -> None:
    with zipfile.ZipFile(wheel) as archive:
        names = [name for name in archive.namelist() if not re.search(UNUSED_IN_NUMPY, name)]
        _write_zip(path, {name: archive.read(name) for name in names})


def write_course(folder: Path, lessons: list[Path]) -> None:
    """Fill a folder with the page's modules, the lessons' plans, and their data in ``lessons``."""
    home = lessons[0].parent
    beside = [package.parent for package in home.glob("*/__init__.py")]
    files = {
        file.relative_to(package.parent).as_posix(): file
        for package in [ROOT / "bwo_teach", THEME / "in_page", *beside]
        for file in package.glob("**/*.py")
    }
    files["bwo_teach/data/terrain.npz"] = ROOT / "bwo_teach" / "data" / "terrain.npz"
    for file in ROOT.glob("notebooks/checks/*.py"):  # where a wheel has them
        files[f"bwo_teach/lessons/checks/{file.name}"] = file
    data = data_files(home) | loaded_by(lessons)
    for name, file in (files | {f"lessons/{name}": file for name, file in data.items()}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(file, folder / name)
    (folder / "lessons").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as work:  # a lesson may write files
        shutil.copytree(folder / "lessons", work, dirs_exist_ok=True)
        trial = [sys.executable, "-P", THEME / "trial.py", folder, *map(Path.resolve, lessons)]
        subprocess.run(list(map(str, trial)), cwd=work, check=True)


def _pack_course(path: Path, lessons: list[Path]) -> None:
    with tempfile.TemporaryDirectory() as name:
        write_course(folder := Path(name), lessons)
        files = [f for f in sorted(folder.glob("**/*")) if f.is_file() and f.suffix != ".pyc"]
        contents = {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}
    _write_zip(path, contents | {"lessons/": b""})


def _write_zip(path: Path, contents: dict[str, bytes]) -> None:
    """Store no dates, so that the same contents give the same file, which a browser can keep."""
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in contents.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)


def _write_licences(path: Path, wheel: Path) -> None:
    texts = {file.stem: file.read_text("utf-8") for file in sorted(THEME.glob("licences/*"))}
    texts["Pyodide"] = f"Its source is at https://github.com/pyodide/pyodide.\n\n{texts['Pyodide']}"
    with zipfile.ZipFile(wheel) as archive:
        for name in (n for n in archive.namelist() if "/licenses/" in n and not n.endswith("/")):
            texts[name] = archive.read(name).decode()
    for file in sorted([*MODULES.glob("*/LICENSE*"), *MODULES.glob("@*/*/LICENSE*")]):
        texts[file.parent.relative_to(MODULES).as_posix()] = file.read_text("utf-8")
    parts = (f"{'=' * 80}\n{name}\n\n{text}" for name, text in texts.items())
    path.write_text("\n".join(parts), encoding="utf-8")


def _bundle(name: str, folder: Path, kind: str, **constants: Any) -> None:
    options = {
        "entryPoints": [str(THEME / "js" / f"{name}.js")],
        "outdir": str(folder),
        "format": kind,
        "bundle": True,
        "minify": True,
        "nodePaths": [str(MODULES)],
        "define": {key: json.dumps(value) for key, value in constants.items()},
    }
    script = "require('esbuild').buildSync(JSON.parse(process.argv[1]))"
    subprocess.run(["node", "-e", script, json.dumps(options)], cwd=TOOLS, check=True)
