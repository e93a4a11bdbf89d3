"""The ``bwo-teach`` program."""

import argparse
import hashlib
import json
import os
import sys
from contextlib import suppress
from pathlib import Path

from bwo_grader.commands import add_commands

from . import __version__
from .files import LESSONS, add_missing, course_files

_PACKAGE = Path(__file__).parent
_ORIGINS = ".bwo-teach.json"  # in the learner's folder: which version each file was copied from
FIRST_LESSON = "00_start_here.ipynb"


def main(argv: list[str] | None = None) -> int:
    """Run a subcommand, and return the exit status."""
    for stream in (sys.stdout, sys.stderr):  # a name that the console cannot show is no error
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    args = _parser().parse_args(argv)
    try:
        args.run(args)
    except (ValueError, OSError) as error:
        print(f"bwo-teach: {error}", *getattr(error, "__notes__", []), file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("bwo-teach: interrupted.", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bwo-teach", description="A hands-on course on Black Widow Optimization."
    )
    parser.add_argument("--version", action="version", version=f"bwo-teach {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    about = "copy the lessons to a folder and open JupyterLab; your changes there are kept"
    start = commands.add_parser("start", help=about, description=about)
    start.add_argument("folder", nargs="?", type=_path, default="bwo-course", help=_DEFAULT)
    start.add_argument("--copy-only", action="store_true", help="do not open JupyterLab")
    start.set_defaults(run=_start)

    about = "rerun the paper's Table 3; after an interrupt, the same command resumes"
    table3 = commands.add_parser("table3", help=about, description=about)
    table3.add_argument("folder", nargs="?", type=_path, default="table3", help=_DEFAULT)
    table3.add_argument("--runs", type=int, default=20, help=_DEFAULT)
    budget = table3.add_mutually_exclusive_group()
    budget.add_argument("--max-iter", type=int, default=500, help=_DEFAULT)
    budget.add_argument(
        "--max-evals", type=int, help="give every run this many evaluations instead"
    )
    table3.add_argument(
        "--jobs", type=int, default=-1, help="worker processes (default: all cores)"
    )
    table3.add_argument("--only", nargs="+", metavar="F", help="only these functions, e.g. F1 F13")
    table3.add_argument(
        "--reading",
        choices=["text", "program"],
        default="text",
        help="the paper's six methods as its text describes them (the default), or the three BWO "
        "variants as in the inventor's MATLAB program",
    )
    table3.set_defaults(run=_table3)

    about = "write a paper of appendix C's questions, and its key, to print from a browser"
    exam = commands.add_parser("exam", help=about, description=about)
    exam.add_argument("lessons", nargs="+", help="such as 00-05 13 B, or all")
    exam.add_argument("--seed", type=int, required=True, help="the same seed gives the same paper")
    exam.add_argument("--questions", type=int, default=12, help=_DEFAULT)
    exam.add_argument("--title", default="Evolutionary algorithms", help=_DEFAULT)
    exam.add_argument("--folder", type=_path, default=".", help="(default: the current folder)")
    exam.set_defaults(run=_exam)

    add_commands(commands)
    return parser


_DEFAULT = "(default: %(default)s)"


def _path(text: str) -> Path:
    return Path(text).expanduser()  # Windows' shells, and quotes, leave a ~ as it is


def _start(args: argparse.Namespace) -> None:
    print(*copy_lessons(args.folder), sep="\n", flush=True)
    if not args.copy_only:
        open_lab(args.folder)


def _table3(args: argparse.Namespace) -> None:
    from .paper import rerun

    rerun(args.folder, args.runs, args.max_iter, args.max_evals, args.jobs, args.only, args.reading)
    print(f"The runs are in {args.folder / 'runs.csv'}.")


def _exam(args: argparse.Namespace) -> None:
    sys.path.insert(0, str(LESSONS))  # the questions are kept beside the lessons
    from practice.exam import write_exam

    lessons = " ".join(args.lessons)
    paper, key = write_exam(args.folder, lessons, args.seed, args.questions, args.title)
    print(f"The paper is {paper}, and its key is {key}. Print them from a browser.")


def copy_lessons(folder: Path) -> list[str]:
    """Copy in whatever the folder lacks, and return a report. No file is ever replaced."""
    files = {name: path.read_bytes() for name, path in course_files(LESSONS).items()}
    added = add_missing(folder, files)

    origins: dict[str, str] = {}
    with suppress(OSError, ValueError, TypeError):
        origins |= json.loads((folder / _ORIGINS).read_bytes())
    report = [f"Added {len(added)} of {len(files)} files to {folder.resolve()}."]
    for name, content in files.items():
        path, newest = folder / name, digest(content)
        theirs = digest(path.read_bytes()) if path.is_file() else ""
        if theirs == newest:
            origins[name] = newest
        elif theirs == origins.get(name):
            report.append(
                f"A newer {name} exists, and you have not edited yours. "
                "To get the newer file, delete your copy and run this command again."
            )
        elif origins.get(name, newest) != newest:
            report.append(
                f"Kept your {name}, which you have edited. A newer version exists. "
                "To get it too, rename your copy and run this command again."
            )
        else:
            report.append(f"Kept your {name}. For a fresh copy, rename yours and run this again.")
    with suppress(OSError):  # a read-only folder can still be opened
        (folder / _ORIGINS).write_text(json.dumps(origins, indent=1), encoding="utf-8")
    return report


def digest(content: bytes) -> str:
    """Return a code for a file. Running and saving a notebook does not change it; editing does."""
    with suppress(ValueError, KeyError, TypeError):
        sources = ["".join(cell["source"]).strip() for cell in json.loads(content)["cells"]]
        content = "\0".join(filter(None, sources)).encode()
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:16]


def open_lab(folder: Path) -> None:
    """Run JupyterLab in ``folder``, at the first lesson, until the user stops it."""
    from jupyterlab.labapp import LabApp

    folder = folder.resolve()
    paths = [str(_PACKAGE / "data" / "jupyter"), os.environ.get("JUPYTER_CONFIG_PATH")]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, paths))  # no nbgrader menus
    LabApp.launch_instance([str(folder / FIRST_LESSON), f"--ServerApp.root_dir={folder}"])
