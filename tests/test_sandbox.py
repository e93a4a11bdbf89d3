"""A careless notebook reaches nothing of the instructor's, and costs only its own marks."""

import os
import socket
import subprocess
import time
import uuid
from pathlib import Path

import numpy
from marks import confined, slow
from nbformat.v4 import new_code_cell
from test_coursework import grade, hand_in, marked_cells, tiny_work

from bwo_grader.grade.sandbox import Sandbox
from bwo_grader.handout.master_notebooks import MASTERS
from bwo_teach.cli import main

RIGHT = "def f0(): return 'ab1'"


def graded_with(tmp_path, *sources, options=()):
    """Grade a right answer below these added cells. Return its row, and what each cell showed."""
    work = tiny_work(tmp_path, "a", "ab1", [RIGHT])
    work.cells[1:1] = map(new_code_cell, sources)
    hand_in(tmp_path / "in" / "ab1" / "a.ipynb", work)
    row = grade(tmp_path / "in", "--masters", tmp_path / "masters", *options)["ab1", "a"]
    cells = marked_cells(tmp_path, "ab1", "a").values()
    shown = {cell.source: str(cell.outputs) for cell in cells if cell.cell_type == "code"}
    return row, [shown[source] for source in sources]


def is_running(word):
    def command(process):
        try:
            return process.read_bytes()
        except OSError:  # it has just ended
            return b""

    return any(word.encode() in command(path) for path in Path("/proc").glob("[0-9]*/cmdline"))


@confined
def test_a_notebook_has_only_python_and_its_own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("MY_PASSWORD", "hush-hush")
    hand_in(mine := tmp_path / "mine.txt", "hush-hush")
    hand_in(tmp_path / "masters" / "answers.txt", "hush-hush")
    name = uuid.uuid4().hex
    with socket.create_server(("127.0.0.1", 0)) as server:
        refused = [
            f"print(open({str(mine)!r}).read())",
            "print(open('answers.txt').read())",
            f"print(open({str(MASTERS / 'a1_build_bwo.ipynb')!r}).read())",
            f"open({str(tmp_path / 'grades' / 'round.json')!r}, 'w')",
            f"import numpy; open(numpy.__path__[0] + '/{name}', 'w')",
            f"import socket; socket.create_connection({server.getsockname()}, 5)",
        ]
        allowed = [
            "import os; print(os.environ)",
            "open('backup.ipynb', 'w').write('{}')",
            "import subprocess, sys\n"
            f"subprocess.Popen([sys.executable, '-c', 'import time; time.sleep(60) # {name}'],\n"
            "    start_new_session=True)",
            "from bwo_teach import viz; viz.panels().plot([0, 1]); viz.show('A line.')",
            "from IPython.display import HTML; HTML('<script>hush' + '-hush</script>')",
        ]
        row, shown = graded_with(tmp_path, *refused, *allowed)
    assert ["'error'" in one for one in shown] == [True] * len(refused) + [False] * len(allowed)
    assert row["marks"] == "1" and "hush-hush" not in "".join(shown) and "image/png" in shown[-2]
    assert [path.name for path in tmp_path.glob("grades/**/*.ipynb")] == ["a.ipynb"] * 4
    deadline = time.monotonic() + 10
    while is_running(name):
        assert time.monotonic() < deadline, "The student's process outlived grade."


@confined
def test_a_private_folder_inside_pythons_own_is_hidden(tmp_path):
    (tmp_path / "tmp").mkdir()
    inside = Path(numpy.__path__[0], "linalg")
    for private, is_seen in [([], True), ([inside], False)]:
        command = [*Sandbox(private).command(tmp_path), "ls", inside]
        assert bool(subprocess.run(command, capture_output=True, check=True).stdout) == is_seen


@confined
@slow
def test_each_limit_is_named_with_its_cell(tmp_path):
    row, shown = graded_with(
        tmp_path,
        "while True: print('again' * 100_000, flush=True)",
        "print('long' * 10**6)",
        "with open('big', 'wb') as file: file.truncate(10**9)",
        "import numpy as np\nkept = []\nwhile True: kept.append(np.empty(10**7))",  # it stays full
    )
    limits = ["100 MB of output", "2 MB for a cell", "100 MB for a file", "2 GiB of memory"]
    for limit, outputs in zip(limits, shown, strict=True):
        assert limit in outputs and limit in row["notes"] and len(outputs) < 1000
    assert row["marks"] == "1" and 'begins "while True: print(' in row["notes"]


def test_with_no_sandbox_grade_needs_a_flag(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    hand_in(tmp_path / "in" / "ab1" / "a.ipynb", tiny_work(tmp_path, "a", "ab1", [RIGHT]))
    options = ["--out", str(tmp_path / "grades"), "--masters", str(tmp_path / "masters")]
    assert main(["grade", str(tmp_path / "in"), *options]) == 1
    assert "--unconfined. Each student's code can then read" in capsys.readouterr().err
    assert not (tmp_path / "grades").exists()

    row, (shown,) = graded_with(tmp_path, "import os; print(os.getcwd())", options=["--unconfined"])
    assert row["marks"] == "1" and str(tmp_path) not in shown and os.getcwd() not in shown


def test_export_ignores_a_stray_notebook_and_names_a_missing_one(tmp_path, capsys):
    graded_with(tmp_path)
    marked = tmp_path / "grades" / "autograded" / "ab1" / "a" / "a.ipynb"
    hand_in(marked.with_stem("backup"), marked.read_text("utf-8"))
    assert main(["export", str(tmp_path / "grades")]) == 0
    marked.unlink()
    assert main(["export", str(tmp_path / "grades")]) == 1
    assert "--student ab1" in capsys.readouterr().err
