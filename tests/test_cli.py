"""The bwo-teach program, apart from coursework."""

import json

import pandas as pd
import pytest
from refresh import LESSONS

import bwo_teach as bt
from bwo_teach import cli
from bwo_teach.cli import main
from bwo_teach.experiments import load_runs


@pytest.mark.parametrize("flag, text", [("--version", bt.__version__), ("--help", "table3")])
def test_flags(flag, text, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([flag])
    assert text in capsys.readouterr().out


def test_start_adds_what_is_missing_and_keeps_what_was_changed(tmp_path, capsys):
    folder = tmp_path / "my course"
    assert main(["start", str(folder), "--copy-only"]) == 0
    first, second, *rest = sorted(folder.glob("*.ipynb"))
    assert len(rest) == len(LESSONS) - 2 and (folder / "us_population.csv").exists()
    first.write_bytes(b"my work")
    second.unlink()
    main(["start", str(folder), "--copy-only"])
    assert first.read_bytes() == b"my work" and second.exists()
    assert f"Kept your {first.name}" in capsys.readouterr().out


def test_start_refuses_a_file(tmp_path, capsys):
    (tmp_path / "notes").touch()
    assert main(["start", str(tmp_path / "notes")]) == 1
    assert "is a file" in capsys.readouterr().err


def test_table3_writes_runs_curves_and_provenance_and_resumes(tmp_path, capsys):
    command = ["table3", str(tmp_path), "--only", "F19", "--jobs", "1", "--max-iter"]
    assert main([*command, "3", "--runs", "2"]) == main([*command, "3", "--runs", "3"]) == 0
    assert len(load_runs(tmp_path / "runs.csv")) == 18
    assert len((tmp_path / "curves.csv").read_bytes().splitlines()) == 1 + 6 * 4
    provenance = json.loads((tmp_path / "provenance.json").read_bytes())
    assert "--runs 3 --max-iter 3" in provenance["command"] and "numpy" in provenance
    assert main([*command, "4"]) == 1
    assert "max_iter is 3 and 4" in capsys.readouterr().err


def test_table3_gives_the_same_curves_on_workers(tmp_path):
    for jobs in "12":
        options = ["--only", "F19", "--max-iter", "2", "--runs", "2", "--jobs", jobs]
        assert main(["table3", str(tmp_path / jobs), *options]) == 0
    assert (tmp_path / "1/curves.csv").read_bytes() == (tmp_path / "2/curves.csv").read_bytes()


def test_table3_keeps_the_curves_of_earlier_calls(tmp_path):
    command = ["table3", str(tmp_path), "--jobs", "1", "--max-iter", "2", "--runs", "1", "--only"]
    main([*command, "F19"])
    first = (tmp_path / "curves.csv").read_bytes()
    main([*command, "F3"])
    main([*command, "F19", "--reading", "program"])
    assert (tmp_path / "curves.csv").read_bytes().startswith(first)
    methods = pd.read_csv(tmp_path / "curves.csv").groupby("problem")["method"].nunique()
    assert methods.to_dict() == {"F19": 9, "F3": 6}
    assert len(json.loads((tmp_path / "provenance.json").read_bytes())["earlier"]) == 2

    (tmp_path / "runs.csv").unlink()
    main([*command, "F3"])
    assert set(pd.read_csv(tmp_path / "curves.csv")["problem"]) == {"F3"}


def test_a_tilde_means_home(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    main(["start", "~/course", "--copy-only"])
    main(["table3", "~/t", "--only", "F19", "--jobs", "1", "--max-iter", "1", "--runs", "1"])
    assert len(load_runs("~/t/runs.csv")) == 6 and (tmp_path / "course").is_dir()


def test_after_an_upgrade_start_tells_an_untouched_lesson_from_an_edited_one(tmp_path, monkeypatch):
    def save(path, source, count=None):
        cell = {"source": [source], "execution_count": count}
        path.write_text(json.dumps({"cells": [cell]}), encoding="utf-8")

    monkeypatch.setattr(cli, "LESSONS", tmp_path / "lessons")
    (ours := tmp_path / "lessons").mkdir()
    for name in "abc":
        save(ours / f"{name}.ipynb", "old")
    cli.copy_lessons(theirs := tmp_path / "theirs")
    save(theirs / "a.ipynb", "old", count=7)
    for name in "bc":
        save(theirs / f"{name}.ipynb", "my answer")
    for name in "ab":
        save(ours / f"{name}.ipynb", "new")

    for _ in range(2):
        _, a, b, c = cli.copy_lessons(theirs)
        assert "A newer a.ipynb exists, and you have not edited" in a
        assert "which you have edited. A newer version exists" in b and "newer" not in c
    assert "my answer" in (theirs / "b.ipynb").read_text("utf-8")
