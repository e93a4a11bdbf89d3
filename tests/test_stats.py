"""``bt.stats`` against cases worked by hand, and against SciPy."""

import numpy as np
import pandas as pd
import pytest
import scipy.stats

import bwo_teach as bt
from bwo_teach import paper


def runs_of(**problems):
    rows = [
        {"method": method, "problem": problem, "dim": 2, "run": i, "fun": float(value)}
        for problem, methods in problems.items()
        for method, values in methods.items()
        for i, value in enumerate(values)
    ]
    return pd.DataFrame(rows).assign(error=np.nan)


CLEAR = runs_of(p={"a": range(1, 11), "b": range(101, 111), "c": np.arange(1, 11) + 0.5})


def test_summary_with_infinite_runs():
    row = bt.stats.summary(runs_of(p={"a": [3, 1, 2, np.inf, np.inf]})).iloc[0]
    assert row[["of", "runs", "best", "lower", "median", "upper"]].tolist() == [
        *("fun", 5, 1, 2, 3, np.inf)
    ]


def test_holm_by_hand():
    assert bt.stats.holm([0.04, 0.01, 0.03, 0.5]) == pytest.approx([0.09, 0.04, 0.09, 0.5])


def test_duels_by_hand_and_against_scipy():
    b, c = (row for _, row in bt.stats.duels(CLEAR, "a").iterrows())
    assert (b["A"], b["verdict"], c["A"], c["verdict"]) == (1, "better", 0.55, "unclear")
    assert b["p_holm"] == 2 * b["p"]
    mine, theirs = np.arange(1, 11), np.arange(1, 11) + 0.5
    assert c["p"] == pytest.approx(scipy.stats.mannwhitneyu(mine, theirs).pvalue)
    interval = scipy.stats.bootstrap(
        (mine, theirs),
        lambda x, y: (x[:, None] < y).mean(),
        vectorized=False,
        method="percentile",
        random_state=0,
    ).confidence_interval
    assert [c["low"], c["high"]] == pytest.approx(list(interval), abs=0.03)


def test_rounding_is_no_win():
    runs = runs_of(p={"a": [-186.7309088310239] * 9, "b": [-186.7309088310238] * 9})
    assert bt.stats.duels(runs, "a").iloc[0][["A", "p"]].tolist() == [0.5, 1]


def test_across_problems_against_scipy():
    runs = paper.stored_runs().query("dim == 30 and method in ['bbo', 'iwo', 'mbwo']")
    medians = runs.groupby(["problem", "method"])["fun"].median().unstack()
    ranks, p = bt.stats.friedman(runs)
    assert ranks.to_dict() == medians.rank(axis=1).mean().to_dict()
    assert p == pytest.approx(scipy.stats.friedmanchisquare(*medians.T.to_numpy()).pvalue)

    row = bt.stats.overall(runs, "mbwo").loc["iwo"]
    lean = bt.stats.duels(runs, "mbwo").xs("iwo", level="rival")["A"] - 0.5
    assert row["won"] == (medians["mbwo"] < medians["iwo"]).sum()
    assert row["p"] == pytest.approx(scipy.stats.wilcoxon(lean.round(9)).pvalue)


def test_a_test_that_could_never_pass_says_so():
    five = runs_of(**{name: {"a": [1, 2, 3], "b": [4, 5, 6]} for name in "pqrst"})
    with pytest.warns(UserWarning, match="Too few runs.*p = 0.1"):
        assert set(bt.stats.duels(five, "a")["verdict"]) == {"unclear"}
    with pytest.warns(UserWarning, match="cannot go below 0.0625"):
        assert bt.stats.overall(five, "a")["p"].item() >= 0.0625
    with pytest.warns(UserWarning, match="Too few problems"):
        bt.stats.friedman(CLEAR)


def test_the_table_marks_the_best_and_the_significant():
    assert "| p | 2 | **5.50e+00** | 1.06e+02 (-) | 6.00e+00 (=) |" in bt.stats.table(CLEAR, "a")
    latex = bt.stats.table(CLEAR, "b", format="latex")
    assert r"p & 2 & {\boldmath$5.50$}\,($+$) & $1.06 \times 10^{2}$ &" in latex


def test_labels_stay_text():
    runs = runs_of(**{"[x]|<b>": {r"50%_a&\b": [1], "$*y*$": [2]}})
    assert r"| \[x\]\|&lt;b&gt; |" in (markdown := bt.stats.table(runs))
    assert r"| 50%\_a&amp;\\b | \$\*y\*\$ |" in markdown
    assert r"50\%\_a\&\textbackslash{}b & \${*}y{*}\$" in bt.stats.table(runs, format="latex")


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: bt.stats.duels(CLEAR, "d"), "Unknown method 'd'"),
        (lambda: bt.stats.duels(pd.concat([CLEAR, CLEAR]), "a"), "same run twice"),
        (lambda: bt.stats.summary(CLEAR[["fun"]]), "table from compare"),
        (lambda: bt.stats.friedman(runs_of(p={"a": [1]}, q={"b": [1]})), "'b' has no runs"),
        (lambda: bt.stats.holm([0.1, np.nan]), "from 0 to 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
