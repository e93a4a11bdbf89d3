"""``bwo-teach start``: put the lessons in the learner's own folder, and open them."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
FIRST_LESSON = "00_start_here.ipynb"


def copy_lessons(folder: Path) -> list[str]:
    """Copy in whatever the folder lacks, and return a report. No file is ever replaced."""
    source = _PACKAGE / "lessons"  # where a wheel keeps them
    if not source.is_dir():
        source = _PACKAGE.parent / "notebooks"  # where a checkout does
    files = {path.name: path.read_bytes() for path in sorted(source.glob("[!.]*.*"))}
    return add_files(folder, files)


def add_files(folder: Path, files: dict[str, bytes]) -> list[str]:
    """Write those of ``files`` that ``folder`` lacks, and return a report."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder, which need not exist yet.")
    folder.mkdir(parents=True, exist_ok=True)
    added, kept = 0, []
    for name, content in files.items():
        path = folder / name
        if not (path.exists() or path.is_symlink()):
            draft = folder / f".{name}.part"  # so that an interrupt leaves no half-written file
            draft.write_bytes(content)
            draft.rename(path)
            added += 1
        elif not path.is_file() or path.read_bytes() != content:
            kept.append(f"Kept your {name}. For a fresh copy, rename yours and run this again.")
    return [f"Added {added} of {len(files)} files to {folder.resolve()}.", *kept]


def open_lab(folder: Path) -> None:
    """Run JupyterLab in ``folder``, at the first lesson, until the user stops it."""
    from jupyterlab.labapp import LabApp

    folder = folder.resolve()
    LabApp.launch_instance([str(folder / FIRST_LESSON), f"--ServerApp.root_dir={folder}"])
