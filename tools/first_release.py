"""Version 0.1, taken from git, for measuring beside today's code."""

import importlib
import io
import subprocess
import sys
import zipfile
from pathlib import Path
from types import ModuleType

COMMIT = "40f62fd"
ROOT = Path(__file__).resolve().parents[1]
FOLDER = ROOT / "build" / "version_0_1"


def unpack() -> Path:
    """Return a folder that holds that version's files."""
    if not FOLDER.exists():
        archive = subprocess.check_output(["git", "archive", "--format=zip", COMMIT], cwd=ROOT)
        zipfile.ZipFile(io.BytesIO(archive)).extractall(FOLDER)
    return FOLDER


def load() -> ModuleType:
    """Import its package under another name, so that both can run in one process."""
    sys.path.append(str(unpack().parent))
    return importlib.import_module(f"{FOLDER.name}.bwo_teach")
