"""Earlier commits, taken from git, for trying beside today's code."""

import io
import subprocess
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def unpack(commit: str) -> Path:
    """Return a folder that holds that commit's files."""
    full = subprocess.check_output(["git", "rev-parse", commit], cwd=ROOT, text=True).strip()
    folder = ROOT / "build" / f"commit_{full[:12]}"
    if not folder.exists():
        archive = subprocess.check_output(["git", "archive", "--format=zip", full], cwd=ROOT)
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder
