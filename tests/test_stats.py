"""``bt.stats`` against cases worked by hand, and against SciPy."""

import shutil
import subprocess
import warnings
from functools import partial
from itertools import product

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
    assert c["p"] == pytest.approx(scipy.stats.mannwhitneyu(mine, theirs, method="exact").pvalue)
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
    runs = paper.stored_runs().query("method in ['bbo', 'iwo', 'mbwo']").drop(columns="nfev")
    runs = runs.query("dim > 2")  # in two dimensions, medians tie to within rounding
    medians = runs.groupby(["problem", "dim", "method"])["fun"].median().unstack()
    ranks, p = bt.stats.friedman(runs)
    assert ranks.to_dict() == medians.rank(axis=1).mean().to_dict()
    assert p == pytest.approx(scipy.stats.friedmanchisquare(*medians.T.to_numpy()).pvalue)

    row = bt.stats.overall(runs, "mbwo").loc["iwo"]
    lean = bt.stats.duels(runs, "mbwo").xs("iwo", level="rival")["A"] - 0.5
    assert row["won"] == (medians["mbwo"] < medians["iwo"]).sum()
    assert row["p"] == pytest.approx(scipy.stats.wilcoxon(lean.round(9)).pvalue, abs=0.005)


EVERY_SHUFFLE = scipy.stats.PermutationMethod(n_resamples=np.inf)


@pytest.mark.filterwarnings("ignore:Too few")
@pytest.mark.parametrize("seed", range(8))
def test_small_samples_with_ties_against_every_shuffle(seed):
    rng = np.random.default_rng(seed)
    a, b = (rng.integers(2 + seed, size=rng.integers(4, 8)) for _ in "ab")
    p = bt.stats.duels(runs_of(p={"a": a, "b": b}), "a")["p"].item()
    assert p == pytest.approx(scipy.stats.mannwhitneyu(a, b, method=EVERY_SHUFFLE).pvalue)

    runs = runs_of(**{f"p{i}": dict(zip("ab", rng.random((2, 2)), strict=True)) for i in range(11)})
    lean = (bt.stats.duels(runs, "a")["A"] - 0.5).loc[lambda x: x != 0].to_numpy()
    ranks = np.sign(lean) * scipy.stats.rankdata(abs(lean))
    signs = np.array(list(product([-1, 1], repeat=len(ranks))))
    exact = np.mean(abs(signs @ ranks) >= abs(ranks.sum()))
    assert bt.stats.overall(runs, "a")["p"].item() == pytest.approx(exact)


def test_three_narrow_leads_that_an_approximation_would_pass():
    successes = runs_of(p={"a": [0] * 5 + [1] * 2, "b": [0] + [1] * 6})
    assert bt.stats.duels(successes, "a")["p"].item() == pytest.approx(0.1026, abs=1e-4)
    wins = runs_of(**{f"p{i}": {"a": [i >= 11], "b": [0.5]} for i in range(14)})
    assert bt.stats.overall(wins, "a")["p"].item() == pytest.approx(0.0574, abs=1e-4)
    orders = {"p": "abc", "q": "abc", "r": "bac", "s": "bac"}
    ranks = runs_of(**{p: {m: [order.index(m)] for m in "abc"} for p, order in orders.items()})
    assert bt.stats.friedman(ranks)[1] == pytest.approx(0.069, abs=1e-3)


@pytest.mark.parametrize("name", ["summary", "friedman", "duels", "overall", "table"])
def test_unequal_budgets_get_a_warning(name):
    runs = pd.concat([CLEAR.assign(problem=problem) for problem in "pqrstuvw"]).assign(nfev=5100)
    call = partial(getattr(bt.stats, name), **{"method": "a"} if name[0] in "dot" else {})
    with warnings.catch_warnings(action="error"):
        call(runs)
    runs.loc[(runs["method"] == "a") & (runs["problem"] == "r"), "nfev"] = 61_129
    with pytest.warns(UserWarning, match="unequal budgets: on r .*'a' spent 61,129 .* 5,100"):
        call(runs)


def test_a_table_states_the_budgets():
    assert "Each run had 900 evaluations." in bt.stats.table(CLEAR.assign(nfev=900))
    assert "The budgets are not known." in bt.stats.table(CLEAR)
    with pytest.warns(UserWarning, match="unequal"):
        table = bt.stats.table(CLEAR.assign(nfev=np.repeat([900, 50, 900], 10)))
    assert "not equal. Evaluations in a run: a 900; b 50; c 900." in table
    table = bt.stats.table(CLEAR.assign(nfev=[200, 5000] * 10 + [np.nan] * 10))
    assert "a 200 to 5,000; b 200 to 5,000; c not known." in table


def test_an_error_is_negative_only_if_the_minimum_is_wrong():
    runs = runs_of(p={"a": [-186.73]})
    assert "**0**" in bt.stats.table(runs.assign(error=-2.27e-13))
    zeros = runs_of(p={"a": [-4e-16] * 9, "b": [0] * 9}).eval("error = fun")
    assert "| **0** | **0** (=) |" in bt.stats.table(zeros, "a")
    with pytest.raises(ValueError, match="minimum is wrong"):
        bt.stats.table(runs.assign(error=-0.01))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("detailed", [False, True])
@pytest.mark.parametrize(
    "size, methods, problems, scale", [(10, 4, 4, 1e-50), (12, 4, 48, 1e7), (10, 9, 60, -1e-150)]
)
def test_the_latex_fits_an_a4_page(tmp_path, size, methods, problems, scale, detailed):
    labels = [f"mbwo(mutate=my_gaussian_step, cr=0.{i})" for i in range(methods)]
    sample = {label: scale * np.arange(20 * i + 10, 20 * i + 22) for i, label in enumerate(labels)}
    runs = runs_of(**{f"F{i} shifted rotated": sample for i in range(problems)}).assign(dim=1000)
    table = bt.stats.table(runs, labels[1], format="latex", detailed=detailed, label="tab:my_1")
    compile_on_a4(tmp_path, table, size)
    assert (tmp_path / "a.aux").read_bytes().count(rb"\newlabel{tab:my_1}{{1}") == 1
    if detailed:
        assert table.count("cr=0.") - table.split(r"\label")[0].count("cr=0.") == methods * problems
    else:
        assert table.count(r"\times") == methods * problems


def compile_on_a4(folder, table, size):
    top = rf"\documentclass[a4paper,{size}pt]{{article}}\begin{{document}}"
    (folder / "a.tex").write_text(rf"{top}{table}\end{{document}}", encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "a.tex"]
    log = subprocess.run(command, cwd=folder, capture_output=True, check=True).stdout
    assert b"Overfull" not in log and b"too large" not in log


def timed(problems, budget=1000):
    """Runs that reach an error of 0 after the given evaluations. None is a run that never does."""
    runs = runs_of(
        **{
            p: {m: [t is None for t in times] for m, times in of.items()}
            for p, of in problems.items()
        }
    )
    times = [t for methods in problems.values() for some in methods.values() for t in some]
    curves = [np.array([[1, 1], [t or budget, t is None], [budget, t is None]]) for t in times]
    return runs.assign(error=runs["fun"], nfev=budget, curve=curves)


def test_the_ert_table_by_hand():
    runs = timed({"p": {"a": [100, 300], "b": [500, None]}, "q": {"a": [None], "b": [None]}})
    table = bt.stats.ert_table(runs, 1e-8)
    assert "| p | 2 | **200** (2/2) | 1,500 (1/2) |\n| q | 2 | inf (0/1) | inf (0/1) |" in table
    assert "at most 1e-08" in table and "Each run had 1,000 evaluations." in table


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("size, time", [(10, 999_999), (12, 999_999), (10, 10**9)])
def test_the_ert_table_fits_an_a4_page(tmp_path, size, time):
    methods = {f"a long name {i}": [time] * 30 for i in range(5)}
    runs = timed({f"bbob-f{i}-i15": methods for i in range(50)}, budget=time).assign(dim=200)
    compile_on_a4(tmp_path, bt.stats.ert_table(runs, 0, format="latex", label="tab:ert"), size)
    assert rb"\newlabel{tab:ert}{{1}" in (tmp_path / "a.aux").read_bytes()


def test_a_detailed_table_by_hand():
    table = bt.stats.table(CLEAR, "a", detailed=True)
    assert table.splitlines()[:5] == [
        "| Problem | D | Method | Median | Q1 | Q3 | A | Adjusted p |",
        "| :-- | --: | --: | --: | --: | --: | --: | --: |",
        "| p | 2 | a | **5.50** | 3.25 | 7.75 |  |  |",
        "| p | 2 | b | 106 | 103 | 108 | 1.00 | 2.2e-05 (-) |",  # 2 * 2 / C(20, 10)
        "| p | 2 | c | 6 | 3.75 | 8.25 | 0.55 | 0.739 (=) |",
    ]
    assert "a run of a beats" in table and "for 2 comparisons" in table
    assert "| Q1 | Q3 |\n" in bt.stats.table(CLEAR, detailed=True)


def test_a_test_that_could_never_pass_says_so():
    five = runs_of(**{name: {"a": [1, 2, 3], "b": [4, 5, 6]} for name in "pqrst"})
    with pytest.warns(UserWarning, match="Too few runs.*p = 0.1"):
        assert set(bt.stats.duels(five, "a")["verdict"]) == {"unclear"}
    with pytest.warns(UserWarning, match="cannot go below 0.0625"):
        assert bt.stats.overall(five, "a")["p"].item() >= 0.0625
    with pytest.warns(UserWarning, match="Too few problems"):
        bt.stats.friedman(CLEAR)


def test_so_does_its_tables_caption():
    runs = bt.compare(["ga", "random"], "F1", runs=2, max_evals=200, rng=0)
    with pytest.warns(UserWarning, match="Too few runs"):
        assert "too few for any test" in bt.stats.table(runs, "ga")


def test_the_table_marks_the_best_and_the_significant():
    assert "| p | 2 | **5.50** | 106 (-) | 6 (=) |" in bt.stats.table(CLEAR, "a")
    latex = bt.stats.table(CLEAR, "b", format="latex")
    assert r"{\boldmath$5.50$}\,($+$) & $106$ &" in latex


@pytest.mark.parametrize(
    "values, shown",
    [
        ((59, 61), "**59** | 61"),
        ((7542, 7544.37), "**7542** | 7544"),
        ((0.83091, 0.83124), "**0.8309** | 0.8312"),
        ((-2.5e-9, 3e12), "**-2.50e-09** | 3.00e+12"),
        ((1, np.inf), "**1** | inf"),
    ],
)
def test_numbers_are_written_as_people_write_them(values, shown):
    assert f"| {shown} |" in bt.stats.table(runs_of(p={"a": values[:1], "b": values[1:]}))


def test_a_score_for_which_higher_is_better():
    runs = pd.concat([CLEAR.assign(problem=problem) for problem in "pqrstuvw"])
    scored = runs.assign(volume=200 - runs["fun"]).drop(columns=["fun", "error"])
    how = {"column": "volume", "higher_is_better": True}
    for test in (bt.stats.duels, bt.stats.overall):
        assert test(scored, "a", **how).equals(test(runs, "a"))
    assert bt.stats.friedman(scored, **how)[0].equals(bt.stats.friedman(runs)[0])
    row = bt.stats.summary(scored, **how).iloc[0]
    assert row[["of", "best", "lower", "upper", "worst"]].tolist() == [
        "volume",
        199,
        192.25,
        196.75,
        190,
    ]
    table = bt.stats.table(scored, "a", **how)
    assert "| **194.5** | 94.50 (-) | 194 (=) |" in table
    assert "Median volume" in table and "The highest median" in table
    with pytest.raises(TypeError, match="higher_is_better"):
        bt.stats.table(scored, column="volume")


def test_a_table_names_each_benchmark_and_the_population_sizes():
    problems = {"F10": "F10", "F1": (sum, [(0, 1)]), "hard": bt.benchmarks.bbob(8, dim=2)}
    table = bt.stats.table(bt.compare(["ga", "de"], problems, runs=1, max_evals=300))
    names = [line.split(" | ")[0] for line in table.splitlines()[2:5]]
    assert names == ["| F10 (Rastrigin)", "| F1", "| hard (Rosenbrock)"]
    assert "set to: ga 100; de 15 to 150." in table
    assert "F13 (Ackley)" in bt.stats.table(paper.stored_runs().query("method == 'ga'"))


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
        (lambda: bt.stats.table(CLEAR, format="latex", label="50% {"), "label may contain only"),
        (lambda: bt.stats.holm([0.1, np.nan]), "from 0 to 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
