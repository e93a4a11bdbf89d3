"""The file that compare keeps: interrupts, kills, other settings and spreadsheets."""

import csv
import errno
import io
import shutil
import subprocess
import sys
import time
from dataclasses import replace
from pathlib import Path

import filelock
import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import bwo_teach as bt
from bwo_teach.experiments import load_runs

SMALL = {"runs": 3, "population_size": 6, "max_iter": 2, "rng": 7}
FORMAT_1 = Path(__file__).parent / "data" / "runs_format_1.csv"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "runs.csv"


def run(path, methods="bwo", problems="F1", **changes):
    return bt.compare(methods, problems, path=path, **SMALL | changes)


def test_a_file_cut_anywhere_resumes_to_the_same_file(path):
    methods = {"veuve noire é": "bwo"}
    expected, whole = run(path, methods, runs=2), path.read_bytes()
    ends = [i for i, byte in enumerate(whole) if byte == ord("\n")]
    near_an_end = {end + step for end in ends for step in range(-18, 60)}
    for length in sorted({*range(0, len(whole), 7), *near_an_end} & {*range(len(whole))}):
        path.write_bytes(whole[:length])
        assert_frame_equal(run(path, methods, runs=2), expected)
        assert path.read_bytes().split() == whole.split()


def test_an_interrupt_loses_and_repeats_no_finished_run(path, monkeypatch):
    from bwo_teach.experiments import comparison

    started, real = [], comparison._carry_out

    def interrupted(*args):
        started.append(1)
        if len(started) == 3:
            raise KeyboardInterrupt
        return real(*args)

    monkeypatch.setattr(comparison, "_carry_out", interrupted)
    with pytest.raises(KeyboardInterrupt):
        run(path)
    assert len(load_runs(path)) == 2
    resumed = run(path, verify=False)
    assert len(started) == 4
    assert_frame_equal(resumed, run(None))


def test_a_killed_process_resumes(path):
    options = {"runs": 300, "max_iter": 5, "rng": 7}
    code = f"import bwo_teach as bt; bt.compare('bwo', 'F1', path={str(path)!r}, **{options})"
    with subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not (path.exists() and path.stat().st_size > 2000):
            time.sleep(0.002)
        process.kill()
    assert len(load_runs(path)) > 0
    assert_frame_equal(
        bt.compare("bwo", "F1", path=path, **options), bt.compare("bwo", "F1", **options)
    )
    assert len(path.read_bytes().splitlines()) == 301


@pytest.mark.parametrize(
    "change, message",
    [
        ({"max_iter": 3}, "in this call, max_iter is 2 and 3"),
        ({"rng": 8, "population_size": 8}, "rng is 7 and 8; population_size is 6 and 8"),
        ({"methods": {"bwo": replace(bt.BWO, cr=0.5)}}, "resume=True"),
        ({"problems": {"F1": bt.benchmarks.get("F1").shifted(1)}}, "out of date"),
    ],
)
def test_other_settings_are_refused_by_name(path, change, message):
    run(path)
    before = path.read_bytes()
    with pytest.raises(ValueError, match=message):
        run(path, **change)
    assert path.read_bytes() == before


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-8", "cp1252", "utf-16"])
@pytest.mark.parametrize("separator", [";", "\t", ","])
def test_a_file_saved_by_a_spreadsheet_reads_the_same_and_grows(path, separator, encoding):
    methods = {"café; noir": "bwo"}
    run(path, methods)
    header, *rows = csv.reader(io.StringIO(path.read_text("utf-8-sig")))
    for row in rows:
        row[6:8] = [f"{float(cell):.2E}".replace(".", ",") for cell in row[6:8]]
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator).writerows([header, [""] * 12, *rows[::-1], []])
    assert_frame_equal(load_runs(path, encoding=encoding), run(None, methods))
    if encoding.startswith("utf-8"):
        assert_frame_equal(run(path, methods, runs=5), run(None, methods, runs=5))
        assert len(load_runs(path)) == 5
    else:
        with pytest.raises(ValueError, match="CSV UTF-8"):
            run(path, methods, runs=5)


def test_names_stay_text(path):
    names = ["=1+1", "+x", "-x", "@x", "007", "1-2", "MAR1", "true", "'quoted"]
    run(path, dict.fromkeys(names, "bwo"), runs=1)
    cells = [row["method"] for row in csv.DictReader(io.StringIO(path.read_text("utf-8-sig")))]
    assert cells == [f"'{name}" for name in names]
    assert set(load_runs(path)["method"]) == set(names)


@pytest.mark.parametrize(
    "old, new, message",
    [
        (b"settings", b"notes", "not a results file.*settings"),
        (b"\n4,bwo", b"\n5,bwo", "line 2: it has format 5.*Update"),
        (b"max_iter=2", b"max_iter=3", "line 2: .*have been changed"),
        (b",10,0,", b",ten,0,", "line 2: dim is 'ten'"),
    ],
)
def test_a_damaged_file_is_explained_and_left_alone(path, old, new, message):
    run(path)
    path.write_bytes(damaged := path.read_bytes().replace(old, new))
    with pytest.raises(ValueError, match=message):
        run(path)
    assert path.read_bytes() == damaged


def test_a_stored_format_1_file_opens_whole_and_grows(path):
    shutil.copy(FORMAT_1, path)
    stored = load_runs(path)
    assert len(stored) == 12 and set(stored["method"]) == {"bwo", "mbwo", "de", "ga"}
    grown = run(path, ["bwo", "de", "ga", "mbwo"], runs=4)
    assert_frame_equal(grown[grown["run"] < 3].reset_index(drop=True), stored)
    assert path.read_bytes().startswith(FORMAT_1.read_bytes())


def test_a_format_1_file_gains_curves_and_keeps_its_results(path):
    shutil.copy(FORMAT_1, path)
    with pytest.raises(ValueError, match="12 of the 12 runs.*without a curve"):
        load_runs(path, curves=True)
    run(path, ["bwo", "de", "ga", "mbwo"], curves=True)
    now, then = load_runs(path, curves=True), load_runs(FORMAT_1)
    assert_frame_equal(now.drop(columns=["curve", "x"]), then.drop(columns="x"))
    assert now["x"].notna().all() and then["x"].isna().all()
    assert len(path.read_bytes().splitlines()) == 13


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", ["runs_format_2.csv", "runs_format_3.csv"])
def test_a_stored_file_with_curves_opens_whole_and_grows(path, name):
    shutil.copy(original := FORMAT_1.with_name(name), path)
    stored = load_runs(path, curves=True)
    grown = run(path, ["bwo", "de"], runs=4, curves=True)
    assert len(stored) == 6 and len(load_runs(path)) == 8
    assert path.read_bytes().startswith(original.read_bytes())
    assert_frame_equal(grown[grown["run"] < 3].reset_index(drop=True), stored)


def test_a_stored_file_with_unchecked_runs_opens_whole_and_grows(path):
    shutil.copy(FORMAT_1.with_name("runs_unchecked.csv"), path)
    stored = load_runs(path, curves=True)
    assert len(stored) == 12 and b"unchecked=yes" in path.read_bytes()
    task = ["ga", "bwo"], {"noisy": (sum, [(-5, 5)] * 3), "F1": "F1"}
    run(path, *task, runs=4, resume=True, verify=False, curves=True)
    grown = load_runs(path, curves=True)
    assert_frame_equal(grown[grown["run"] < 3].reset_index(drop=True), stored)


def test_times_from_curves_of_earlier_formats_are_called_upper_bounds():
    runs = load_runs(FORMAT_1.with_name("runs_format_3.csv"), curves=True)
    with pytest.warns(UserWarning, match="upper bounds"):
        assert "end of the batch" in bt.stats.ert_table(runs, 100)


def test_a_long_curve_keeps_every_improvement_in_cells_that_a_spreadsheet_can_hold(path):
    def downhill(f, n, rng):
        for batch in np.sort(rng.random(9000))[::-1].reshape(-1, 30, 1):
            f(batch)

    problem = bt.Problem(lambda x: x[:, 0], [(0, 1)], minimum=0, vectorized=True)
    runs = bt.compare(downhill, problem, runs=2, rng=0, curves=True, path=path)
    header, *rows = csv.reader(io.StringIO(path.read_text("utf-8-sig")))
    assert len(rows) > 2 and max(len(cell) for row in rows for cell in row) < 32_767
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *sorted(rows)])
    assert_frame_equal(load_runs(path, curves=True), runs)
    assert bt.stats.ert(runs[:1], runs["curve"][0][4320, 1])["ert"].item() == 4321


def test_curves_are_the_best_so_far_and_come_back_from_the_file(path):
    row = run(path, "de", runs=1, max_iter=40, curves=True).iloc[0]
    f = bt.benchmarks.get("F1")
    history = bt.minimize(f, method="de", population_size=6, max_iter=40, rng=row["seed"]).history
    nfev, best = load_runs(path, curves=True)["curve"][0].T
    assert (best[nfev.searchsorted(history["nfev"], "right") - 1] == history["best"]).all()
    assert row["curve"][-1].tolist() == [row["nfev"], row["fun"]]


def on_call(number, action):
    """Return a problem that does something in the middle of an experiment."""
    calls = []

    def func(x):
        calls.append(1)
        if len(calls) == number:
            action()
        return (x**2).sum()

    return func, [(-1, 1)] * 3


def test_a_second_writer_is_refused(path):
    def intrude():
        code = f"import bwo_teach as bt; bt.compare('ga', 'F1', runs=1, path={str(path)!r})"
        said.append(subprocess.run([sys.executable, "-c", code], capture_output=True).stderr)

    said = []
    run(path, problems=on_call(60, intrude))
    assert b"Another experiment is writing" in said[0] and len(load_runs(path)) == 3


@pytest.mark.parametrize("action", ["rename", "delete", "save an older copy"])
def test_nothing_is_lost_if_the_file_goes_in_mid_run(path, action):
    def meddle():
        first_two = b"".join(path.read_bytes().splitlines(keepends=True)[:2])
        path.rename(path.with_name("other.csv")) if action == "rename" else path.unlink()
        if action == "save an older copy":
            path.write_bytes(first_two)

    expected = run(path, problems=on_call(80, meddle), runs=6)
    assert_frame_equal(load_runs(path), expected)


@pytest.mark.parametrize("own", ["checked on Monday", "2,pso,F1,10,0,,3.5", 'a "quote', "1,2,3"])
def test_a_users_own_last_row_is_kept(path, own):
    run(path, runs=2)
    path.write_bytes(before := path.read_bytes() + own.encode())
    with pytest.warns(UserWarning, match="no finished run is on line 4"):
        assert_frame_equal(run(path), run(None))
        assert len(load_runs(path)) == 3
    assert path.read_bytes().startswith(before + b"\r\n")


def test_a_users_own_column_outlives_the_repeat_for_curves(path):
    run(path)
    header, *rows = path.read_text("utf-8").splitlines()
    lines = [f"{header},note", *(f'{row},"odd\nrun"' for row in rows)]
    path.write_bytes("\n".join(lines).encode())
    run(path, curves=True)
    notes = [row["note"] for row in csv.DictReader(io.StringIO(path.read_text("utf-8-sig")))]
    assert notes == ["odd\nrun"] * 3


def test_a_run_that_finds_nothing_finite_is_recorded(path):
    narrow = (lambda x: x[0] if x[0] < 0.1 else float("nan"), [(0, 1)])
    for _ in range(2):
        with pytest.warns(UserWarning, match="of the 12 runs found nothing finite"):
            runs = run(path, problems=narrow, runs=12, max_iter=0, resume=True)
        assert 0 < (runs["fun"] == float("inf")).sum() < 12 and (runs["nfev"] == 6).all()


@pytest.mark.parametrize(
    "other, said",
    [
        ({"rng": 8}, "joins several experiments: rng is 7 and 8"),
        ({"methods": {"bwo": "ga"}, "curves": True}, "the result is .* for run 0"),
    ],
)
def test_two_files_joined_are_read_whole_and_not_resumed(path, other, said):
    second = path.with_name("second.csv")
    both = pd.concat([run(path), run(second, **other)])
    path.write_bytes(path.read_bytes() * 2 + second.read_bytes())
    with pytest.warns(UserWarning, match=said):
        assert sorted(load_runs(path)["fun"]) == sorted(both["fun"])
    with pytest.raises(ValueError, match="joins several experiments"):
        run(path)


def test_a_disk_without_locks_works_with_a_warning(path, monkeypatch):
    def refuse(*args, **options):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(filelock.FileLock, "acquire", refuse)
    with pytest.warns(UserWarning, match="cannot be locked"):
        assert len(run(path)) == len(load_runs(path)) == 3


def test_a_soft_lock_from_elsewhere_is_named_and_deleting_it_helps(path, monkeypatch):
    monkeypatch.setattr(filelock, "FileLock", filelock.SoftFileLock)
    (lock := path.with_name(".runs.csv.lock")).write_bytes(b"4242\nanother-host\n")
    with pytest.raises(ValueError, match="delete .*runs.csv.lock"):
        run(path)
    lock.unlink()
    assert len(run(path)) == 3
