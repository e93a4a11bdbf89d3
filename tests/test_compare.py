"""Experiments: seeds, budgets and workers."""

import importlib
import os
import signal
import subprocess
import sys
from dataclasses import replace

import nbformat
import numpy as np
import pytest
from joblib import Parallel, delayed, parallel_config
from marks import slow
from nbclient import NotebookClient
from own_methods import pso
from pandas.testing import assert_frame_equal

import bwo_teach as bt
from bwo_teach.optimize import METHODS

SMALL = {"runs": 3, "population_size": 10, "max_evals": 205, "rng": 7}
KEY = ["method", "problem", "dim", "run"]


def test_a_run_does_not_depend_on_workers_order_or_company():
    few = bt.compare(["bwo", "de"], ["F1", "F14"], **SMALL)
    more = bt.compare(["ga", "de", "bwo"], ["F14", "F1", "F10"], n_jobs=2, **SMALL)
    assert_frame_equal(few, few[KEY].merge(more))
    assert more["seed"].is_unique and len(more) == 27
    assert not few["fun"].equals(
        bt.compare(["bwo", "de"], ["F1", "F14"], **SMALL | {"rng": 8})["fun"]
    )


@pytest.mark.parametrize(
    "method, preset, label",
    [
        (replace(bt.MBWO, cr=0.3), replace(bt.MBWO, cr=0.3), "mbwo(cr=0.3)"),
        (replace(bt.BWO, cr=0.3, brood=4), replace(bt.BWO, brood=4), "bwo(cr=0.3, brood=4)"),
        (pso, pso, "pso"),
    ],
)
def test_a_new_preset_changes_no_label_and_no_seed(monkeypatch, method, preset, label):
    before = bt.compare(method, "F1", **SMALL)
    monkeypatch.setitem(METHODS, "new", preset)
    assert_frame_equal(bt.compare(method, "F1", **SMALL), before)
    assert set(before["method"]) == {label}


def test_a_rows_seed_replays_it():
    row = bt.compare("mbwo", "F10", **SMALL).iloc[2]
    f = bt.benchmarks.get("F10")
    assert bt.minimize(f, population_size=10, max_evals=205, rng=row["seed"]).fun == row["fun"]


@pytest.mark.parametrize("method", ["de", "random", "iwo", "mbwo"])
def test_evaluations_are_counted_in_points(method):
    values = []

    def func(x):
        values.extend((x**2).sum(axis=1))
        return values[-len(x) :]

    row = bt.compare(method, (func, [(-1, 2)] * 4), vectorized=True, **SMALL | {"runs": 1}).iloc[0]
    assert row["nfev"] == len(values) == 205
    assert row["fun"] == min(values)


def test_de_spends_its_budget_on_a_plateau():
    runs = bt.compare("de", (lambda x: 1.0, [(0, 1)] * 2), runs=1, max_evals=1000)
    assert runs["nfev"].item() == 1000


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_an_error_names_its_run(n_jobs):
    broken = {"mine": (lambda x: {}["key"], [(0, 1)])}
    with pytest.raises(
        KeyError, match=r"run \d of the method 'ga' on the problem 'mine'.*seed \d+"
    ):
        bt.compare("ga", broken, n_jobs=n_jobs, **SMALL)


def test_workers_see_an_edited_module(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    for value in (1, 22):
        (tmp_path / "edited.py").write_bytes(f"def f(x): return {value}".encode())
        module = importlib.reload(importlib.import_module("edited"))
        assert set(bt.compare("ga", (module.f, [(0, 1)]), n_jobs=2, **SMALL)["fun"]) == {value}


def test_workers_can_write_to_a_large_array_and_leave_the_users_own_pool_alone():
    work = np.zeros(200_000)

    def func(x):
        work[:2] = x
        return work[:2].sum()

    with Parallel(2) as parallel:
        assert parallel(delayed(abs)(-i) for i in range(3)) == [0, 1, 2]
        assert len(bt.compare("ga", (func, [(0, 1)] * 2), n_jobs=2, **SMALL)) == 3
        assert parallel(delayed(abs)(-i) for i in range(3)) == [0, 1, 2]


ENDLESS = """
import os, time
import bwo_teach as bt

def slow(x):
    os.write(1, b"%d\\n" % os.getpid())
    time.sleep(600)

bt.compare("ga", (slow, [(0, 1)]), n_jobs=2)
"""


@pytest.mark.skipif(os.name != "posix", reason="Windows has no SIGTERM")
def test_the_workers_end_when_the_experiment_is_terminated():
    with subprocess.Popen([sys.executable, "-c", ENDLESS], stdout=subprocess.PIPE) as experiment:
        workers = {int(experiment.stdout.readline()) for _ in range(2)}
        experiment.terminate()
        try:  # the workers share the pipe, so it closes only when the last of them has ended
            experiment.communicate(timeout=60)
        except subprocess.TimeoutExpired:
            for worker in workers:
                os.kill(worker, signal.SIGKILL)
            pytest.fail("The workers outlived the experiment.")
    assert len(workers - {experiment.pid}) == 2


def test_runs_that_are_copies_of_each_other_are_pointed_out():
    with pytest.warns(UserWarning, match="not independent: run 1 .* identical to run 0"):
        bt.compare(lambda f, n, rng: pso(f, n, np.random.default_rng(0)), "F1", **SMALL)


@pytest.mark.filterwarnings("error")
def test_runs_that_merely_end_alike_are_not():
    problems = {"flat": (lambda x: 1.0, [(0, 1)] * 2), "slope": (sum, [(0, 1)] * 2)}
    assert set(bt.compare(pso, problems, **SMALL)["fun"]) == {0, 1}


def test_too_many_runs_are_refused():
    with pytest.raises(ValueError, match="runs=1000000000 .* limit is 500,000"):
        bt.compare("ga", "F1", runs=10**9)


def test_progress_shows_in_a_terminal(capsys):
    bt.compare("bwo", "F1", **SMALL)
    assert "0/3" in capsys.readouterr().err


NOTEBOOK = """
from dataclasses import replace
import bwo_teach as bt

centre = 0.3
def mine(x):
    return ((x - centre) ** 2).sum()
def reverse(spiders, low, high, rng):
    return spiders[:, ::-1]

task = {"reversed": replace(bt.BWO, mutate=reverse)}, (mine, [(0, 1)] * 3)
stored = {"n_jobs": 2, "path": "runs.csv", "resume": True}
here = bt.compare(*task, runs=4, max_iter=3, rng=0)
assert bt.compare(*task, runs=4, max_iter=3, rng=0, **stored).equals(here)
"""


@slow
def test_functions_from_a_notebook_reach_workers_and_resume_in_a_new_kernel(tmp_path):
    saved = []
    for _ in range(2):
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(NOTEBOOK)])
        NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
        saved.append((tmp_path / "runs.csv").read_bytes())
    assert saved[0] == saved[1]
    assert "application/vnd.jupyter.widget-view+json" in notebook.cells[0].outputs[0].data


def test_on_a_dask_cluster(tmp_path):
    distributed = pytest.importorskip("distributed", reason="the 'dask' extra is not installed")
    task = ["bwo", "de"], {"own": (lambda x: abs(x).sum(), [(-1, 1)] * 3), "F1": "F1"}
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.Client(**options) as client, parallel_config(backend="dask"):
        there = bt.compare(*task, n_jobs=-1, path=tmp_path / "runs.csv", **SMALL)
        assert client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.n_tasks) > 0
    assert_frame_equal(there, bt.compare(*task, **SMALL))
