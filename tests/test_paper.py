"""The printed table, the rule that audits it, and our stored runs."""

import numpy as np
import pytest
from hypothesis import given, strategies as st

import bwo_teach as bt
from bwo_teach import paper
from bwo_teach.paper import READINGS


@given(st.lists(st.floats(-1e6, 1e6).map(lambda x: round(x, 9)), min_size=20, max_size=20))
def test_real_statistics_are_never_flagged(values):
    figures = min(values), np.mean(values), np.median(values), np.std(values, ddof=1)
    assert paper.impossible(*(f"{x:.2E}" for x in figures)) == ""


@pytest.mark.parametrize(
    "row, reason",
    [
        ("2.00 1.00 2.00 0.10", "mean below best"),
        ("2.00 3.00 1.00 2.00", "median below best"),
        ("0 1.00 5.00 2.00", "mean too low for median"),
        ("0 1.00 0 4.60", "std too large"),
        ("0 1.00 0 4.47", ""),
        ("0 1.00 0 0.50", "std too small"),
    ],
)
def test_each_rule(row, reason):
    assert paper.impossible(*row.split()) == reason


def test_the_table_is_whole_and_as_printed():
    table = paper.printed()
    assert len(table) == 49 * 6 and table.index.is_unique
    assert (table == "565E+00").to_numpy().any()


@pytest.mark.parametrize("reading", READINGS)
@pytest.mark.parametrize("budget", [{"max_iter": 500}, {"max_evals": 100_000}])
def test_the_stored_runs_are_whole_and_come_from_this_code(budget, reading):
    stored = paper.stored_runs(equal_evaluations="max_evals" in budget, reading=reading)
    sizes = stored.query("problem != 'F3-one-term'").groupby(["problem", "dim", "method"]).size()
    problems = paper.printed().index.droplevel("method")
    assert set(sizes.index) == {(*problem, m) for problem in problems for m in READINGS[reading]}
    assert (sizes == 20).all()
    assert set(paper.stored_curves(reading=reading)["method"]) == set(READINGS[reading])
    # The sphere needs only + and *, so these runs should be the same on any processor.
    live = bt.compare(READINGS[reading], "F1", runs=1, rng=2022, **budget)
    both = live.merge(stored, on=["method", "problem", "dim", "run", "seed", "nfev"])
    assert len(both) == len(live) and np.allclose(both["fun_x"], both["fun_y"], atol=0)
