"""Test the lessons' claims on other random numbers: ``uv run tools/streams.py 1 2 3 [-k 05]``.

A stream replaces every seed of a lesson, and of its claims, by an unrelated one. Stream 0 is the
published one. A lesson that has passed on a stream is skipped until it or the package changes.
"""

import argparse
import hashlib
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from pathlib import Path

import nbformat
from refresh import LESSONS, ROOT

PASSED = ROOT / "build" / "streams"


def fingerprint(lesson: Path) -> str:
    """Return a short code that changes when anything that the lesson's claims run changes."""
    cells = nbformat.read(lesson, as_version=4).cells
    code = "\0".join(cell.source for cell in cells if cell.cell_type == "code")
    files = [
        *ROOT.glob(f"tests/claims/{lesson.stem}.py"),
        ROOT / "tests" / "evidence.py",
        *sorted(ROOT.glob("bwo_teach/**/*.py")),
        *sorted(ROOT.glob("notebooks/templates/*.py")),
    ]
    return hashlib.sha256(b"".join([code.encode(), *map(Path.read_bytes, files)])).hexdigest()[:12]


def holds(stream: int, lesson: Path) -> bool:
    """Run one lesson and its claims on one stream, and print the outcome."""
    record = PASSED / f"{lesson.stem}-{stream}-{fingerprint(lesson)}"
    if not record.exists():
        command = [sys.executable, "-m", "pytest", "-rp", "-n", "0", str(lesson)]
        command += ["-k", "not Every and not Right and not Worked", "--color=no"]
        environment = os.environ | {"BWO_TEACH_STREAM": str(stream), "OMP_NUM_THREADS": "1"}
        run = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
        measured = "::Its claims" in run.stdout
        if run.returncode != 0 or not measured:
            report = run.stdout.partition("short test summary")[0] + run.stderr
            print(f"{lesson.stem} FAILS on stream {stream}:\n{report}", flush=True)
            return False
        record.touch()
    print(f"{lesson.stem} holds on stream {stream}", flush=True)
    return True


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("streams", nargs="+", type=int, help="numbers of streams, such as 1 2 3")
    parser.add_argument("-k", nargs="+", default=[""], metavar="LESSON", help="only these lessons")
    arguments = parser.parse_args()
    chosen = [path for path in LESSONS if path.name.startswith(tuple(arguments.k))]
    chosen = [path for path in chosen if (ROOT / "tests" / "claims" / f"{path.stem}.py").exists()]
    if not chosen:
        parser.error(f"No lesson with claims starts with {arguments.k}. Give numbers such as 05.")
    PASSED.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        outcomes = list(pool.map(lambda job: holds(*job), product(arguments.streams, chosen)))
    sys.exit(0 if all(outcomes) else f"{outcomes.count(False)} of {len(outcomes)} failed.")
