"""Stored runs of one's own code are reused only on request, and a replay guards every reuse."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from own_methods import pso
from pandas.testing import assert_frame_equal

import bwo_teach as bt
from bwo_teach import operators as op

BOX = [(-5, 5)] * 3


def bowl(x):
    return ((x - 1) ** 2).sum()


@pytest.fixture
def run(tmp_path):
    def run(problem=(bowl, BOX), method="mbwo", label="p", **options):
        options = {"runs": 2, "population_size": 20, "max_iter": 10, "rng": 1} | options
        return bt.compare({"m": method}, {label: problem}, path=tmp_path / "r.csv", **options)

    return run


@pytest.mark.parametrize(
    "own, kind",
    [
        ({}, "problem 'p'"),
        ({"problem": bt.Problem(bowl, BOX, minimum=0)}, "problem 'p'"),
        ({"problem": "F1", "method": pso}, "method 'm'"),
        ({"problem": "F1", "method": replace(bt.MBWO, cr=0.1)}, "method 'm'"),
    ],
)
def test_ones_own_code_needs_resume(run, own, kind, tmp_path, capsys):
    first, stored = run(**own), (tmp_path / "r.csv").read_bytes()
    with pytest.raises(ValueError, match=f"your own {kind}.*resume=True.*new path"):
        run(**own, verify=False)
    assert (tmp_path / "r.csv").read_bytes() == stored
    assert_frame_equal(run(**own, runs=3, resume=True)[:2], first)
    assert "Reused 2 of the 3 runs" in capsys.readouterr().out


@pytest.mark.parametrize("later", [{"method": pso, "label": "another"}, {"method": "mbwo"}])
def test_so_does_any_call_that_would_add_to_its_label(run, later):
    run("F1", pso)
    with pytest.raises(ValueError, match="your own method 'm'"):
        run("F1", **later)


@pytest.mark.filterwarnings("error")
def test_built_in_methods_on_built_in_problems_need_nothing(tmp_path):
    problems = [*bt.benchmarks.table().index, bt.benchmarks.get("F1").shifted(rng=0)]
    problems.append(bt.benchmarks.bbob(1, dim=2))
    options = {"runs": 2, "max_iter": 3, "path": tmp_path / "r.csv"}
    first = bt.compare({"The spiders": bt.BWO}, problems, **options)
    assert_frame_equal(bt.compare({"The spiders": "bwo"}, problems, **options), first)
    assert len(bt.compare(pso, "F1", **options)) == 2  # a new label has no stored runs


@pytest.mark.parametrize(
    "edit",
    [
        {"problem": (lambda x: bowl(x) * 1.000001, BOX)},
        {"problem": (lambda x: bowl(x) + (bowl(x) > 50), BOX)},  # only the worst points
        {"problem": (bowl, [(-5, 5), (-5, 5), (-5, 6)])},
        {"method": replace(bt.MBWO, rates=op.printed_rates)},
        {"method": pso},
    ],
)
def test_the_replay_catches_an_edit(run, edit):
    first = run()
    with pytest.raises(ValueError, match="out of date: run . of the method 'm'.*verify=False"):
        run(**edit, resume=True)
    assert_frame_equal(run(**edit, resume=True, verify=False), first)


def test_rewording_is_no_edit_and_the_replay_costs_one_run(run):
    def logged(x):
        log.append(x)
        return sum((v - 1) * (v - 1) for v in x[::-1]) * (1 + 4e-16)

    log = []
    first = run(runs=5, max_evals=100)
    assert_frame_equal(run((logged, BOX), runs=5, max_evals=100, resume=True), first)
    assert len(log) == 100


def test_a_noisy_problem_gains_curves_in_place_of_its_old_rows(run, tmp_path):
    chance = np.random.default_rng(0)
    noisy = (lambda x: bowl(x) + chance.normal(), BOX)
    run(noisy)
    with pytest.raises(ValueError, match="noisy.*verify=False"):
        run(noisy, resume=True)
    again = run(noisy, resume=True, verify=False, curves=True)
    assert_frame_equal(bt.experiments.load_runs(tmp_path / "r.csv", curves=True), again)


@pytest.mark.parametrize("name", [f"runs_format_{number}.csv" for number in (1, 2, 3)])
@pytest.mark.parametrize("method, offset", [(bt.MBWO, 0), (bt.BWO, 0.01)])
def test_files_of_earlier_releases_are_checked_too(tmp_path, name, method, offset):
    path = shutil.copy(Path(__file__).parent / "data" / name, tmp_path)
    problem = {"F1": bt.benchmarks.get("F1").shifted(offset)}
    with pytest.raises(ValueError, match="'bwo' on the problem 'F1' .* gave"):
        bt.compare({"bwo": method}, problem, population_size=6, max_iter=2, path=path)
