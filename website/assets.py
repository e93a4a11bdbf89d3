"""The site's scripts, and the Python that runs in its pages.

Everything from outside is pinned by its hash: npm's packages in package-lock.json, and
NumPy here. It is fetched once, into ``build/``.
"""

import hashlib
import io
import json
import re
import shutil
import subprocess
import zipfile
from pathlib import Path
from typing import Any
from urllib.request import urlopen

import nbformat
import numpy as np
from filelock import FileLock
from matplotlib import cbook
from refresh import ROOT

from bwo_teach.viz.figures import PREDICTIONS
from bwo_teach.viz.player import style

THEME, TOOLS = Path(__file__).parent, ROOT / "build" / "site-tools"
MODULES = TOOLS / "node_modules"
NUMPY = (
    "https://files.pythonhosted.org/packages/17/b2/"
    "61f2d05541958d904dd53fc991ad5f40211958b96a78fd79ecc5f3b18d3f/"
    "numpy-2.6.0rc1-cp314-cp314-pyemscripten_2026_0_wasm32.whl"
)
NUMPY_SHA256 = "e716de8a724cf127b8a0accf200d13cc1f985021dfa99894085ea60c16755da8"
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
    site: Path, notebooks: dict[str, Any], exercises: dict[str, Any], files: dict[str, Path]
) -> str:
    """Write the scripts and styles to a built site, and Python to its folder ``python``.

    ``files`` are those that a lesson's code may open, by name. Return the site's version, which
    changes with anything that a page fetches after it has opened.
    """
    wheel, static, python = _fetch(), site / "_static", site / "python"
    python.mkdir()
    for name in PYODIDE:
        shutil.copy(MODULES / "pyodide" / name, python)
    _pack_numpy(python / "numpy.zip", wheel)
    _pack_course(python / "course.zip", files)
    _write_licences(site / "licences.txt", wheel)
    _bundle("worker", python, "esm")
    _bundle("editor", static, "esm")
    _bundle("slides", static, "iife")
    (static / "lessons.json").write_text(json.dumps(notebooks), encoding="utf-8")

    fetched = sorted(python.iterdir())
    sizes = {f"{file.name}?v={_digest([file])}": file.stat().st_size for file in fetched}
    scripts = [*sorted(THEME.glob("js/*")), *sorted(ROOT.glob("bwo_teach/viz/browser/*"))]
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


def _pack_course(path: Path, for_lessons: dict[str, Path]) -> None:
    package = ROOT.glob("bwo_teach/**/*.py")
    files = {file.relative_to(ROOT).as_posix(): file for file in package}
    files |= {f"in_page/{file.name}": file for file in THEME.glob("in_page/*.py")}
    for file in ROOT.glob("notebooks/checks/*.py"):  # where a wheel has them
        files[f"bwo_teach/lessons/checks/{file.name}"] = file
    files |= {f"templates/{file.name}": file for file in ROOT.glob("notebooks/templates/*.py")}
    files |= {f"lessons/{name}": file for name, file in for_lessons.items()}
    contents = {name: file.read_bytes() for name, file in sorted(files.items())}
    _write_zip(path, contents | {"lessons/": b"", "in_page/terrain.npy": terrain()})


def terrain() -> bytes:
    """Return the grid of ``viz.terrain``, which the page cannot take from matplotlib."""
    with np.load(cbook.get_sample_data("jacksboro_fault_dem.npz", asfileobj=False)) as data:
        np.save(stored := io.BytesIO(), data["elevation"])
    return stored.getvalue()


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
