"""The grader's commands. Each imports its module only when it runs, so --help is quick."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any

_DEFAULT = "(default: %(default)s)"
_MASTERS = "a folder of your own master notebooks"


def add_commands(commands: Any) -> None:
    """Add the grader's commands to the subparsers of the ``bwo-teach`` program."""
    _add_assignments(commands)
    _add_grade(commands)
    _add_mark(commands)
    _add_export(commands)


def _add_assignments(commands: Any) -> None:
    about = "check the assignments, and write the students' copies"
    parser = commands.add_parser("assignments", help=about, description=about)
    parser.add_argument("folder", nargs="?", type=_path, default="assignments", help=_DEFAULT)
    parser.add_argument("--masters", type=_path, help=_MASTERS)
    parser.set_defaults(run=_assignments)


def _add_grade(commands: Any) -> None:
    about = "give the automatic marks; this runs the students' code"
    parser = commands.add_parser("grade", help=about, description=about)
    parser.add_argument("submissions", type=_path, help="the class's download: a zip or a folder")
    parser.add_argument("--out", type=_path, default="grades", help=f"a new folder {_DEFAULT}")
    parser.add_argument("--roster", type=_path, help="a CSV file of the class's ids and names")
    parser.add_argument(
        "--platform",
        type=str.lower,
        choices=["moodle", "canvas", "blackboard", "brightspace", "folders", "loose"],
        help="what made the download, if its names do not show it",
    )
    parser.add_argument("--assignment", nargs="+", metavar="NAME", help="mark only these")
    parser.add_argument(
        "--student", nargs="+", metavar="ID", help="mark these again, or 'all'; marks by hand stay"
    )
    parser.add_argument("--timeout", type=int, default=120, help=f"seconds for a cell {_DEFAULT}")
    parser.add_argument(
        "--unconfined",
        action="store_true",
        help="run the students' code with no sandbox: it can then read and change all your files",
    )
    _add_roles(parser)
    parser.add_argument(
        "--same",
        nargs=2,
        action="append",
        default=[],
        metavar=("OLD", "NEW"),
        help="a student's earlier id, and their id in a new class list, or 'none'",
    )
    parser.add_argument("--masters", type=_path, help=_MASTERS)
    parser.set_defaults(run=_grade)


def _add_mark(commands: Any) -> None:
    about = "mark the written answers by hand, in the browser"
    parser = commands.add_parser("mark", help=about, description=about)
    parser.add_argument("folder", nargs="?", type=_path, default="grades", help=_DEFAULT)
    parser.set_defaults(run=_mark)


def _add_export(commands: Any) -> None:
    about = "write the totals and the feedback, and fill in a platform's gradebook"
    parser = commands.add_parser("export", help=about, description=about)
    parser.add_argument("folder", nargs="?", type=_path, default="grades", help=_DEFAULT)
    parser.add_argument("--gradebook", type=_path, help="the platform's gradebook or worksheet")
    parser.add_argument("--column", help="the heading of its column to fill")
    parser.add_argument("--assignment", metavar="NAME", help="whose marks, if there are several")
    parser.add_argument("--overwrite", action="store_true", help="replace marks that differ")
    parser.add_argument("--scale", action="store_true", help="convert to the column's maximum")
    parser.add_argument("--out-of", type=float, metavar="N", help="the column's maximum")
    parser.add_argument(
        "--above-maximum", action="store_true", help="send marks that extra credit lifts above it"
    )
    parser.add_argument(
        "--keep-column", nargs="+", default=[], metavar="HEADING", help="write these columns too"
    )
    _add_roles(parser)
    parser.set_defaults(run=_export)


def _add_roles(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoding", help="of a class list that is not in UTF-8, such as utf-16")
    parser.add_argument("--id-column", metavar="HEADING", help="the column that holds the ids")
    parser.add_argument(
        "--name-column", nargs="+", metavar="HEADING", help="the column or columns of the names"
    )
    parser.add_argument(
        "--number-column",
        metavar="HEADING",
        help="the column of Moodle's or Canvas's own numbers for the students, or 'none'",
    )


def _print(lines: Iterable[str]) -> None:
    for line in lines:
        print(line, flush=True)


def _path(text: str) -> Path:
    return Path(text).expanduser()


def _assignments(args: argparse.Namespace) -> None:
    from .handout.release import release

    _print(release(args.folder, args.masters))


def _grade(args: argparse.Namespace) -> None:
    from .grade.grading import grade

    _print(grade(args))


def _mark(args: argparse.Namespace) -> None:
    from .mark.marking import open_formgrader

    _print(open_formgrader(args.folder))


def _export(args: argparse.Namespace) -> None:
    from .export.export import export

    _print(export(args))
